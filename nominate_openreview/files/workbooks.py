"""Read .xlsx workbooks."""

import io
import re
import warnings
import zipfile
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from decimal import Decimal
from functools import partial
from pathlib import Path
from typing import Any

from nominate_openreview.core.errors import InputError
from nominate_openreview.files.sheets import HEAD, Rows, Sheet

LARGEST_UNPACKED = 500 * 2**20

_VALUE = rb"(?:<v>|<is><t[^>]*>)([^<]+)<"


def worksheets(content: bytes, path: Path) -> list[Sheet]:
    """Each visible worksheet."""
    import openpyxl

    with _reading(path):
        values, formulas = (
            openpyxl.load_workbook(io.BytesIO(content), read_only=True, data_only=data_only)
            for data_only in (True, False)
        )
    return [
        Sheet(partial(_rows, sheet, formulas[sheet.title], path), f"sheet {sheet.title}")
        for sheet in values.worksheets
        if sheet.sheet_state == "visible"
    ]


def count_keys(
    content: bytes, path: Path, beyond: int, key_place: Callable[[list[str]], int | None]
) -> int:
    """Count the different values in the key column. Returns 0 if they cannot exceed `beyond`.

    `key_place` finds that column in a header. This scans the XML, as openpyxl is far too slow.
    """
    with _reading(path):
        archive = zipfile.ZipFile(io.BytesIO(content))
        if sum(part.file_size for part in archive.infolist()) > LARGEST_UNPACKED:
            raise InputError(
                f"{path} unpacks to more than the limit of {LARGEST_UNPACKED // 2**20} MB. "
                "Save the sheet you need as CSV."
            )
        for part in archive.infolist():
            if part.filename.startswith("xl/worksheets/") and part.file_size > 40 * beyond:
                xml = archive.read(part)
                hidden = re.search(rb'state="(hidden|veryH)', archive.read("xl/workbook.xml"))
                if not hidden and xml.count(b"</row>") > beyond:
                    return _count_keys(archive, xml, key_place)
    return 0


def _count_keys(
    archive: zipfile.ZipFile, xml: bytes, key_place: Callable[[list[str]], int | None]
) -> int:
    strings: list[bytes] = []
    if b't="s"' in xml[:HEAD]:
        with archive.open("xl/sharedStrings.xml") as file:
            strings = file.read(64 * HEAD).split(b"<si>")[1:]  # Headings are among the first.
    rows: dict[bytes, dict[bytes, str]] = {}
    for column, row, kind, value in re.findall(
        rb'<c r="([A-Z]+)(\d+)"([^>]*)>' + _VALUE, xml[:HEAD]
    ):
        if b't="s"' in kind and int(value) < len(strings):
            value = re.sub(rb"<[^>]*>", b"", strings[int(value)])
        rows.setdefault(row, {})[column] = value.decode(errors="replace")
    for above, cells in enumerate(rows.values(), start=1):
        if (place := key_place(list(cells.values()))) is not None:
            # Equal text has one number among the shared strings, so numbers can be counted.
            pattern = rb'<c r="%b\d+"[^>]*>' % list(cells)[place] + _VALUE
            return len(set(re.findall(pattern, xml)[above:]))
    return 0


def _rows(values: Any, formulas: Any, path: Path) -> Rows:
    with _reading(path):
        # Some writers state a sheet's size wrongly, and openpyxl would cut the rows to fit.
        values.reset_dimensions()
        formulas.reset_dimensions()
        rows = zip(values.iter_rows(), formulas.iter_rows(values_only=True), strict=True)
        for cells, written in rows:
            yield list(map(_text, cells, written))


def _text(cell: Any, written: object) -> str:
    value = cell.value
    if value is None:
        # A formula that was never calculated must not pass for an empty cell.
        return str(written) if written is not None and cell.data_type == "n" else ""
    if isinstance(value, bool) or not isinstance(value, int | float):
        return str(value)
    if "%" in cell.number_format:
        return f"{Decimal(repr(value)) * 100}%"
    return str(int(value)) if value == int(value) else repr(value)


@contextmanager
def _reading(path: Path) -> Iterator[None]:
    try:
        warnings.filterwarnings("ignore", module="openpyxl")  # About styles, which go unused.
        yield
    except InputError:
        raise
    except Exception as error:  # openpyxl raises whatever its zip and XML layers do.
        raise InputError(
            f"{path} is not a workbook that can be read ({error}). Save it again as .xlsx or CSV."
        ) from error
