"""Turn delimited text, Markdown or JSON into rows of cells."""

import csv
import io
import json
import re
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass
from functools import cache, partial
from itertools import chain, repeat
from pathlib import Path
from typing import Any

from nominate_openreview.core.errors import InputError
from nominate_openreview.files.decoding import LARGEST_FILE

Rows = Iterator[Sequence[Any]]
"""Every row, empty ones too. A cell is text, or a JSON value."""

HEAD = 2**16
"""How many characters at the start of a file are examined to tell its format."""

_STRETCH = 2**14
_LINE_END = re.compile(r"\r\n?|\n")
_ROW_ID = re.compile(r"(?=\D*\d)[^\s~@]+")
_JSON_START = re.compile(r'\s*(\[\s*[\[{\]]|\{\s*["}])')
_BY_COLUMN = re.compile(r'\s*\{\s*"[^"]*"\s*:\s*(\{\s*"\d+")\s*:\s*[^\s{]')
_JSON_VALUE = r'\s*:\s*(?:\{\s*"value"\s*:\s*)?("[^"]*"|\d+)'
_SPACE = re.compile(r"\s*")
_WRAPPERS = ("papers", "people", "notes", "submissions", "rows", "records", "items", "data")
_RULE = re.compile(r"(?=[ \t:+-]*\|)[ \t|:+]*+-[ \t|:+-]*+")
_PIPE = re.compile(r"(?<!\\)\|")
_LINK = re.compile(r"\[([^\[\]]*)\]\((https?://[^\s()]*|mailto:[^\s()]*)\)")
_EMPHASIS = re.compile(r"(?<![\w\\*])(\*\*|__|`)(?=[^\s,;])(.+?)(?<=\S)\1")
_BIBLIOGRAPHIES = {
    "BibTeX": re.compile(r"(?m)^[ \t]*@[A-Za-z]+\s*[{(]\s*[^\s,]*\s*,\s*[\w-]+\s*="),
    "RIS": re.compile(r"(?m)^TY  - [A-Z]+\s"),
    "EndNote": re.compile(r"(?m)^%0 [A-Z][\w ]+\s+%[A-Z] "),
}
_REMARK_LINE = re.compile(r"(?m)^\s*(?:[%#]|//|@(?i:string|comment|preamble)).*")


@dataclass(frozen=True)
class Sheet:
    """One way to read a file: a worksheet, a table among prose, or text split at one delimiter."""

    rows: Callable[[], Rows]
    name: str = ""
    first_row: int = 1
    ragged: str = ""
    """What to do about a row with more cells than headings, if that is a fault."""


def is_json(text: str, path: Path) -> bool:
    """Whether to read a file as JSON. Its name counts too, so that damaged JSON is reported."""
    return bool(_JSON_START.match(text)) or path.suffix.lower() in (".json", ".jsonl", ".ndjson")


def refuse_bibliography(text: str, path: Path) -> None:
    """Refuse a file of references, whatever its name. A table may hold one in a cell."""
    for kind, pattern in _BIBLIOGRAPHIES.items():
        if entry := pattern.search(text, 0, HEAD):
            before = _REMARK_LINE.sub("", text[: entry.start()])
            if not re.search(r'["|\t]', before):
                raise InputError(
                    f"{path} is a {kind} file, and {kind} is not read. Export the papers as CSV "
                    "from your reference manager, or write a table with the headings title,authors."
                )


def text_sheets(text: str, path: Path) -> list[Sheet]:
    """Every reading of text that might hold the table."""
    csv.field_size_limit(max(csv.field_size_limit(), LARGEST_FILE))
    tables = _markdown(text) if any(map(_RULE.fullmatch, text[:HEAD].splitlines())) else []
    ragged = "Put quotes around a cell with a comma."
    # A Markdown table may also be part of an abstract in a CSV file.
    return tables + [
        Sheet(partial(_delimited, text, sign, path), ragged=ragged)
        for sign in (",;\t" if tables else ",;\t|")
    ]


def _delimited(text: str, delimiter: str, path: Path) -> Rows:
    return chain.from_iterable(_stretches(text, delimiter, path))


def _stretches(text: str, delimiter: str, path: Path) -> Iterator[list[list[str]]]:
    """The rows, a stretch of text at a time. Only a stretch with odd quotes is read row by row."""
    start = number = 0
    while start < len(text):
        end = found.end() if (found := _LINE_END.search(text, start + _STRETCH)) else len(text)
        stretch = text[start:end]
        if '"' not in stretch and "\r" not in (stretch := stretch.replace("\r\n", "\n")):
            # Twice as fast as the csv module.
            lines = stretch.removesuffix("\n").split("\n")
            start = end
            number += len(lines)
            yield list(map(str.split, lines, repeat(delimiter)))
            continue
        # Strict, because an unclosed quote would otherwise swallow the rows after it in silence.
        reader = csv.reader(
            io.StringIO(stretch, newline=""),
            delimiter=delimiter,
            skipinitialspace=True,
            strict=True,
        )
        with suppress(csv.Error):
            if len(rows := list(reader)) == reader.line_num:
                start = end
                number += len(rows)
                yield rows
        while start < end:
            number += 1
            cells, start = _loosely_quoted(text, start, delimiter)
            if not cells or _swallows_a_row(cells, delimiter):
                raise InputError(
                    f"{path}, row {number}: the quotes do not pair up. "
                    'Put quotes around the whole cell, and write a quote inside it as "".'
                )
            yield [cells]


@cache
def _cell_pattern(delimiter: str) -> re.Pattern[str]:
    d = re.escape(delimiter)
    return re.compile(
        rf' *+(?:"((?:[^"]++|"")*+)"[^\S\r\n{d}]*'
        # R and Spark put a backslash before a quote.
        rf'|"((?:[^"\\\r\n]|\\.)*+)" *'
        # A quotation may open a cell that is not itself in quotes.
        rf'|("[^"\r\n\t]*(?<!{d})"(?:[^"\r\n{d}]|"[^"\r\n{d}]*")*+|(?!")[^\r\n{d}]*))'
        rf"({d}|\r\n?|\n|\Z)"
    )


def _loosely_quoted(text: str, start: int, delimiter: str) -> tuple[list[str], int]:
    """A row and where it ends, allowing clear slips in quoting. An unclear row has no cells."""
    cells = []
    pattern = _cell_pattern(delimiter)
    while found := pattern.match(text, start):
        doubled, escaped, bare, after = found.groups("")
        cells.append(bare or doubled.replace('""', '"') or escaped.replace('\\"', '"'))
        start = found.end()
        if after != delimiter:
            return cells, start
    return [], start


def _swallows_a_row(cells: list[str], delimiter: str) -> bool:
    """Whether a stray quote was closed by another in a later row, which is valid CSV by chance."""
    for place, cell in enumerate(cells):
        lines = _LINE_END.split(cell) if delimiter in cell else []
        if len(lines) < 2:
            continue
        # The first line would end this row, and the last begin another.
        spare = (
            lines[0].count(delimiter) - len(cells[place + 1 :]),
            lines[-1].count(delimiter) - place,
        )
        opening, found, rest = lines[1].partition(delimiter)
        ids = all(map(_ROW_ID.fullmatch, (cells[0].partition(delimiter)[0], opening)))
        prose = rest.startswith(" ") and any(spare)
        if min(spare) >= 0 and (delimiter == "\t" or (ids and found and not prose)):
            return True
    return False


def _markdown(text: str) -> list[Sheet]:
    """The tables of a page. Those with the same headings are one."""
    lines = text.replace("\r\n", "\n").replace("\r", "\n").split("\n")
    rules = [place for place, found in enumerate(map(_RULE.fullmatch, lines)) if found]
    starts = {
        place - 1: _markdown_header(lines[place - 1])
        for place in rules
        if place and "|" in lines[place - 1]
        # A row of dashes further down is a row of empty cells.
        if place < 2 or "|" not in lines[place - 2]
    }
    for place in rules:
        lines[place] = "|"
    headers = dict.fromkeys(starts.values())
    return [
        Sheet(
            partial(_markdown_rows, lines, starts, header),
            name=f"table {number}" if len(headers) > 1 else "",
            ragged="Write a pipe inside a cell as \\|.",
        )
        for number, header in enumerate(headers, start=1)
    ]


def _markdown_header(line: str) -> tuple[str, ...]:
    return tuple(cell.strip() for cell in _markdown_cells(line.rstrip().removesuffix("|")))


def _markdown_rows(
    lines: list[str], starts: dict[int, tuple[str, ...]], header: tuple[str, ...]
) -> Rows:
    ours = unbroken = False
    for place, line in enumerate(lines):
        if place in starts:
            ours = starts[place] == header
            unbroken = True
        unbroken = unbroken and "|" in line
        inside = ours and (unbroken or line.lstrip().startswith("|"))
        yield _markdown_cells(line, header) if inside else ()


def _markdown_cells(line: str, header: Sequence[str] = ()) -> list[str]:
    line = line.strip().removeprefix("|")
    if not (
        "*" in line or "](" in line or "\\" in line or "<" in line or "`" in line or "__" in line
    ):
        return line.split("|")
    cells = []
    for cell, heading in zip(_PIPE.split(line), chain(header, repeat("")), strict=False):
        # In a column of links the address is what counts, and elsewhere the words.
        wants_address = re.search(r"(?i)forum|link|url|openreview|profile", heading)
        cell = _EMPHASIS.sub(r"\2", _LINK.sub(r"\2" if wants_address else r"\1", cell))
        cells.append(re.sub(r"\\([|*_~#&\[\]<>])", r"\1", re.sub(r"<br ?/?>", "\n", cell)))
    return cells


def json_sheet(text: str, path: Path, mapped_column: str, known: Callable[[str], bool]) -> Sheet:
    """A list of objects or of rows, one object a line, or an object keyed by id or by heading.

    `mapped_column` names the values of an object that maps ids straight to values.
    """
    records = _records(_parse(text, path), mapped_column, known)
    if isinstance(records, Sheet):
        return records
    kinds = set(map(type, records))
    if kinds <= {list}:
        return Sheet(partial(iter, records))
    if kinds != {dict}:
        number = next(n for n, record in enumerate(records, 1) if not isinstance(record, dict))
        raise InputError(f"{path}, row {number}: expected an object with an id.")
    return record_sheet(records)


def json_size(
    text: str, beyond: int, locate: Callable[[list[str]], dict[str, list[int]]]
) -> tuple[int, int]:
    """Lower bounds on the papers and the rows in JSON text, found without parsing it."""
    if len(text) < 10 * beyond:
        return 0, 0
    if first := _BY_COLUMN.match(text):
        # Each column opens with the same row label.
        columns = text.split(first[1])
        names = [column[-200:].rpartition('"')[0].rpartition('"')[2] for column in columns[:-1]]
        places = locate(names)
        ids = columns[1 + place[0]] if (place := places.get("id") or places.get("title")) else ""
        return len(set(re.findall('"' + _JSON_VALUE, f'"{ids}'))), 0
    keys = list(dict.fromkeys(re.findall(r'"([^"\\]{1,80})"\s*:', text[:HEAD])))
    if len(keys) > 100 and text.count("{") == 1:  # Ids mapped straight to values.
        return text.count('":') - text.count('\\":'), 0
    found = {column: f'"{keys[at[0]]}"' for column, at in locate(keys).items()}
    key = found.get("id") or found.get("title")
    # An author may be an object with an id too, but a row has only one list of authors.
    marker = found.get("authorids") or found.get("authors") or key
    rows = text.count(marker) if marker else 0
    if rows <= beyond or not key:
        return rows, rows
    return min(len(set(re.findall(re.escape(key) + _JSON_VALUE, text))), rows), rows


def record_sheet(records: list[dict[str, Any]], name: str = "", header_row: int = 0) -> Sheet:
    """Objects as rows, with the fields of an OpenReview note lifted out of `content`."""
    for record in records:
        if isinstance(record.get("content"), dict):
            record.update(record.pop("content"))
    header = list(dict.fromkeys(chain.from_iterable(records)))
    return Sheet(
        lambda: chain([header], ([*map(record.get, header)] for record in records)),
        name,
        header_row,
    )


def _parse(text: str, path: Path) -> list[Any]:
    def without_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
        record = dict(pairs)
        if len(record) < len(pairs):
            key = Counter(key for key, _ in pairs).most_common(1)[0][0]
            raise InputError(f"{path}: the key {key!r} appears twice in one object. Keep one.")
        return record

    decoder = json.JSONDecoder(object_pairs_hook=without_repeats)
    values = []
    position = 0
    try:
        while (space := _SPACE.match(text, position)) and space.end() < len(text):
            value, position = decoder.raw_decode(text, space.end())
            values.append(value)
    except InputError:
        raise
    except (ValueError, RecursionError) as error:
        raise InputError(
            f"{path} is not valid JSON: {error}. Fix the file at that place."
        ) from error
    return values


def _records(
    values: list[Any], mapped_column: str, known: Callable[[str], bool]
) -> list[Any] | Sheet:
    if len(values) != 1 or not isinstance(values[0], dict):
        return values[0] if len(values) == 1 and isinstance(values[0], list) else values
    whole = values[0]
    headed = len(whole) < 1000 and any(map(known, whole))
    if headed and all(_is_column(column, known) for column in whole.values()):
        labels = list(dict.fromkeys(chain.from_iterable(whole.values())))
        return _column_sheet({k: [*map(v.get, labels)] for k, v in whole.items()}, labels)
    if isinstance(whole.get("columns"), list) and isinstance(whole.get("data"), list):
        return [whole["columns"], *whole["data"]]
    for key in _WRAPPERS:
        if isinstance(whole.get(key), list | dict):
            return _records([whole[key]], mapped_column, known)
    kinds = set(map(type, whole.values()))
    if headed and kinds == {list} and len(set(map(len, whole.values()))) == 1 < len(whole):
        return _column_sheet(whole, [])
    if headed and any(key.strip().lower() in ("id", "forum", "number", "title") for key in whole):
        return values
    if dict not in kinds:
        return _column_sheet({mapped_column: list(whole.values())}, list(whole))
    heading = _label_heading(list(whole))
    return [
        {heading: key, **value} if isinstance(value, dict) else {heading: key, mapped_column: value}
        for key, value in whole.items()
    ]


def _is_column(value: Any, known: Callable[[str], bool]) -> bool:
    """Whether a value maps row labels to cells, as pandas writes a column."""
    return isinstance(value, dict) and "value" not in value and not known(next(iter(value), ""))


def _label_heading(labels: list[str]) -> str:
    """The heading for row labels. Plain numbers get a weak one, so that any other id wins."""
    return "key" if all(map(str.isdecimal, labels)) else "id"


def _column_sheet(columns: dict[str, list[Any]], labels: list[str]) -> Sheet:
    if labels and not ("title" in columns and "0" in labels):
        columns = {_label_heading(labels): labels} | columns
    return Sheet(lambda: chain([list(columns)], zip(*columns.values(), strict=True)), first_row=0)
