"""Read .xlsx workbooks."""

import io
import warnings
import zipfile
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from decimal import Decimal
from functools import partial
from pathlib import Path
from typing import Any

import openpyxl

from nominate_openreview.core.errors import InputError

LARGEST_UNPACKED = 500 * 2**20

Rows = Iterator[tuple[int, list[str]]]


def worksheets(content: bytes, path: Path) -> dict[str, Callable[[], Rows]]:
    """A reader for each visible worksheet."""
    with _reading(path):
        unpacked = sum(part.file_size for part in zipfile.ZipFile(io.BytesIO(content)).infolist())
        if unpacked > LARGEST_UNPACKED:
            raise InputError(
                f"{path} unpacks to more than the limit of {LARGEST_UNPACKED // 2**20} MB. "
                "Save the sheet you need as CSV."
            )
        values, formulas = (
            openpyxl.load_workbook(io.BytesIO(content), read_only=True, data_only=data_only)
            for data_only in (True, False)
        )
    return {
        sheet.title: partial(_rows, sheet, formulas[sheet.title], path)
        for sheet in values.worksheets
        if sheet.sheet_state == "visible"
    }


def _rows(values: Any, formulas: Any, path: Path) -> Rows:
    with _reading(path):
        # Some writers state a sheet's size wrongly, and openpyxl would cut the rows to fit.
        values.reset_dimensions()
        formulas.reset_dimensions()
        rows = zip(values.iter_rows(), formulas.iter_rows(values_only=True), strict=True)
        for number, (cells, written) in enumerate(rows, start=1):
            yield number, list(map(_text, cells, written))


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
