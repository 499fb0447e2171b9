"""Find a table's header, and read it by column with errors that say where."""

import re
import sys
import unicodedata
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from difflib import get_close_matches
from functools import cached_property, lru_cache
from itertools import compress, islice
from operator import itemgetter
from pathlib import Path
from typing import Any, NamedTuple, TypeVar

from nominate_openreview.core.errors import Diagnostics, InputError, did_you_mean
from nominate_openreview.core.words import listing
from nominate_openreview.files import sheets
from nominate_openreview.files.cells import clean, clean_all, literal, text_of
from nominate_openreview.files.decoding import decode, read_bytes
from nominate_openreview.files.sheets import Sheet

Value = TypeVar("Value")

MOST_ROWS = 5_000_000
_HEADER_WITHIN = 50
_BLOCK = 2_000
_ZIP = b"PK\x03\x04"
_OLD_OFFICE = b"\xd0\xcf\x11\xe0"
_REMARK = re.compile(r"\s*[(\[].*[)\]]\W*$", re.DOTALL)


def heading_key(heading: str) -> str:
    """A heading without its case, spacing and punctuation."""
    text = unicodedata.normalize("NFKC", heading[:200]).casefold().strip()
    return text if text == "#" else re.sub(r"[\W_]+", "", text.replace("#", "number"))


def plain_heading(heading: str) -> str:
    """Like `heading_key`, but also without a note's wrappers or a remark in brackets."""
    return _readings(heading)[-1]


@lru_cache(maxsize=1024)
def _readings(heading: str) -> list[str]:
    """Three keys for a heading: as it is, without a note's wrappers, and without its remark."""
    if heading.startswith(("{", "[")) and len(heading) > 20:
        return [""]  # A cell of data, which may well hold the name of a field.
    whole = heading_key(heading)
    brief = heading_key(_REMARK.sub("", unicodedata.normalize("NFKC", heading[:400])))
    return [whole, *(key.removeprefix("content").removesuffix("value") for key in (whole, brief))]


@dataclass(frozen=True)
class Layout:
    """The columns of one kind of table. Each lists its spellings, the best first."""

    columns: Mapping[str, tuple[str, ...]]
    required: tuple[tuple[str, ...], ...]
    """The row that has a column from most of these groups is the header."""
    mapped_column: str
    example: str
    minor: frozenset[str] = frozenset()
    """Columns with everyday headings, which say little about whether a row is the header."""
    by_content: Mapping[str, str] = field(default_factory=dict)
    """Patterns by which a column is known under any heading."""
    most_papers: int = MOST_ROWS

    @cached_property
    def _spellings(self) -> frozenset[str]:
        return frozenset(key for spellings in self.columns.values() for key in spellings)

    def knows(self, heading: str) -> bool:
        """Whether a heading is a spelling of some column."""
        return not self._spellings.isdisjoint(_readings(heading))

    def locate(self, header: Sequence[str]) -> dict[str, list[int]]:
        """The places of each known column in a row. A column has several if they fit equally."""
        fits: dict[str, dict[tuple[bool, int, int], list[int]]] = {}
        for place, heading in enumerate(header):
            for stage, key in enumerate(_readings(heading)):
                if key not in self._spellings:
                    continue
                for column, spellings in self.columns.items():
                    if key in spellings:
                        rank = (stage == 2, spellings.index(key), stage)
                        fits.setdefault(column, {}).setdefault(rank, []).append(place)
        return {column: ranked[min(ranked)] for column, ranked in fits.items()}

    def score(self, header: Sequence[str]) -> tuple[int, int, int]:
        """How much a row looks like the header."""
        found = self.locate(header).keys()
        groups = sum(not found.isdisjoint(group) for group in self.required)
        return groups, len(found - self.minor), len(found)

    def key_place(self, header: Sequence[str]) -> int | None:
        """The place of the column that tells one paper from the next, if the row is a header."""
        found = self.locate(header)
        places = found.get("id") or found.get("title")
        return places[0] if places and len(found) > 1 else None


class _Header(NamedTuple):
    score: tuple[int, ...]
    sheet: Sheet
    number: int
    cells: list[str]


class Table:
    """A file's table, held by column so that plain columns need no work for each cell."""

    def __init__(
        self, path: Path, layout: Layout, diagnostics: Diagnostics, encoding: str | None
    ) -> None:
        self.path = path
        self._layout = layout
        self._diagnostics = diagnostics
        self._problems: list[tuple[int, str]] = []
        self._blank: list[str] = []
        self._use_header(self._find_header(self._sheets(encoding)))
        content = next((at for at, h in enumerate(self._header) if h.lower() == "content"), None)
        if content is not None and any(cell[:1] == "{" for cell in self._sampled(content)):
            self._use_header(self._find_header([self._unpacked(content)]))
        self.numbers: list[int] = []
        """The number of each row that is held."""
        self._columns: dict[str, list[str]] = {}

    def has(self, column: str) -> bool:
        """Whether the file has a column."""
        return column in self._places

    def heading(self, column: str) -> str:
        """A column's heading as the file spells it, or nothing if the file lacks the column."""
        return self._header[self._places[column]] if column in self._places else ""

    @property
    def headings(self) -> Sequence[str]:
        """All headings, as the file spells them."""
        return self._header

    def sample(self, column: str) -> list[str]:
        """A column's first cells, which can be seen before `read`."""
        return self._sampled(self._places.get(column, sys.maxsize))

    def use(self, column: str, place: int) -> None:
        """Have `read` take a column from this place in the header."""
        self._places[column] = place

    def drop(self, column: str) -> None:
        """Have `read` ignore a column, because it does not hold what its heading suggests."""
        self._places.pop(column, None)

    def lacks(self, what: str) -> InputError:
        """The error for a table without a column that it needs."""
        seen = listing((repr(heading[:40]) for heading in self._header if heading), most=20)
        cause = f": no column holds {what}. The headings are {seen}. Rename one, or begin"
        return InputError(
            f"{self.path}{cause if seen else ' has no header. Begin'} the table with a line "
            f"such as: {self._layout.example}"
        )

    def unread(self, used: Iterable[str]) -> dict[str, dict[int, str]]:
        """The headings other than those of the columns used, with their first cells by row."""
        places = {self._places.get(column) for column in used}
        return {
            heading: dict(enumerate(self._sampled(place), start=self._header_row + 1))
            for place, heading in enumerate(self._header)
            if heading_key(heading) and place not in places
        }

    def hint(self, heading: str, wanted: Iterable[str]) -> str:
        """A sentence naming the missing column of which a heading may be a misspelling."""
        missing = [column for column in wanted if not self.has(column)]
        key = plain_heading(heading)
        return did_you_mean(key, get_close_matches(key, missing, cutoff=0.8))

    def read(self) -> None:
        """Read the known columns. Nothing is parsed until the table is within its limits."""
        raw: dict[int, list[Any]] = {place: [] for place in self._places.values()}
        key = self._places.get("id", self._places.get("title", 0))
        keys: set[str] = set()
        most = allowed = self._layout.most_papers
        for numbers, block in self._blocks():
            self.numbers += numbers
            for place, cells in raw.items():
                cells += map(itemgetter(place), block)
            # Counting starts once there are too many rows for each to be a paper.
            if len(self.numbers) > most:
                keys.update(map(str, raw[key][-len(block) if keys else 0 :]))
            if len(keys) > allowed:
                papers = len(set(map(str.strip, keys)) - {"", "None"})
                self._require_within_limits(papers=papers)
                allowed = most + len(keys) - papers
        cleaned = {place: clean_all(raw.pop(place)) for place in list(raw)}
        self._columns = {column: cleaned[place] for column, place in self._places.items()}

    def __getitem__(self, column: str) -> list[str]:
        """A column's cells. Missing values are empty text."""
        if column not in self._columns and len(self._blank) != len(self.numbers):
            self._blank = [""] * len(self.numbers)
        return self._columns.get(column, self._blank)

    def __setitem__(self, column: str, cells: list[str]) -> None:
        self._columns[column] = cells

    def keep(self, wanted: Sequence[object]) -> None:
        """Drop the rows that are not wanted."""
        if not all(wanted):
            self.numbers = list(compress(self.numbers, wanted))
            self._columns = {k: list(compress(v, wanted)) for k, v in self._columns.items()}

    def require(self, column: str, beside: Iterable[str], problem: str, instead: str = "") -> None:
        """Drop the rows where a column is empty. That is an error if a cell `beside` is filled.

        If the file lacks the column, the error names the column `instead`.
        """
        if not all(self[column]):
            others = [self[other] for other in beside]
            for row, cell in enumerate(self[column]):
                if not cell and any(other[row] for other in others):
                    self.complain(row, column if self.has(column) else instead, problem)
            self.keep(self[column])

    def parse(self, column: str, parser: Callable[[str], Value]) -> list[Value | None]:
        """Parse a column. An empty cell gives None, and so does a wrong one, which is reported."""
        cells = self[column]
        values: dict[str, Value] = {}
        problems = {}
        for cell in filter(None, dict.fromkeys(cells)):
            try:
                values[cell] = parser(cell)
            except InputError as error:
                problems[cell] = str(error)
        if problems:
            for row, cell in enumerate(cells):
                if cell in problems:
                    self.complain(row, column, problems[cell])
        return list(map(values.get, cells))

    @property
    def name(self) -> str:
        """The file, and the sheet if it has sheets."""
        return f"{self.path}, {self._sheet.name}" if self._sheet.name else str(self.path)

    def complain(self, row: int, column: str, problem: str) -> None:
        """Note a problem in one of the rows held, and carry on."""
        self._problems.append((self.numbers[row], f", column {self.heading(column)}: {problem}"))

    def warn(self, warning: str) -> None:
        """Say something about the table as a whole."""
        self._diagnostics.warnings.append(f"{self.name}: {warning}")

    def finish(self, found: str, sources: Mapping[str, str]) -> None:
        """Report the problems in the order of their rows, and say what was understood."""
        self._diagnostics.errors += [
            f"{self.name}, row {number}{problem}"
            for number, problem in sorted(self._problems, key=itemgetter(0))
        ]
        columns = ", ".join(f"{what} {source}" for what, source in sources.items() if source)
        self._diagnostics.notes.append(f"{self.name}: {found}; {columns}.")

    def source(self, *columns: str) -> str:
        """`from 'Author Names'`, for those of the columns that the file has."""
        headings = [repr(self.heading(column)) for column in columns if self.has(column)]
        return f"from {listing(headings)}" if headings else ""

    def _sheets(self, encoding: str | None) -> list[Sheet]:
        """Every reading that might hold the table. The content decides, not the file's name."""
        path = self.path
        layout = self._layout
        content = read_bytes(path)
        if content.startswith(_OLD_OFFICE):
            raise InputError(
                f"{path} is an old or encrypted workbook. Save it as plain .xlsx or CSV."
            )
        if content.startswith(_ZIP):
            from nominate_openreview.files.workbooks import count_keys, worksheets

            self._require_within_limits(
                papers=count_keys(content, path, layout.most_papers, layout.key_place)
            )
            return worksheets(content, path)
        text = decode(content, path, self._diagnostics.warnings, encoding)
        del content
        sheets.refuse_bibliography(text, path)
        if sheets.is_json(text, path):
            self._require_within_limits(*sheets.json_size(text, layout.most_papers, layout.locate))
            return [sheets.json_sheet(text, path, layout.mapped_column, layout.knows)]
        if text.count("\n") > MOST_ROWS + _HEADER_WITHIN:
            self._require_within_limits(rows="".join(text.split('"')[::2]).count("\n") - 1)
        return sheets.text_sheets(text, path)

    def _require_within_limits(self, papers: int = 0, rows: int = 0) -> None:
        if rows > MOST_ROWS:
            raise InputError(f"{self.path} has more than {MOST_ROWS:,} rows. Split it.")
        if papers > (most := self._layout.most_papers):
            raise InputError(f"{self.path} has more than the limit of {most:,} papers. Split it.")

    def _find_header(self, readings: list[Sheet]) -> _Header:
        found = []
        failures = []
        for sheet in readings:
            rows = (row for row in enumerate(sheet.rows(), sheet.first_row) if any(row[1]))
            try:
                for number, row in islice(rows, _HEADER_WITHIN):
                    cells = [clean(text_of(cell)) for cell in row]
                    score = self._layout.score(cells)
                    # Where no heading is known, the first row of several cells is shown.
                    found.append(_Header((*score, min(len(cells), 2)), sheet, number, cells))
            except InputError as error:  # Often just the wrong delimiter.
                failures.append(error)
        best = max(found, key=itemgetter(0), default=_Header((0,), Sheet(lambda: iter(())), 0, []))
        if failures and len(failures) == len(readings) and not any(best.score[:3]):
            raise failures[0]
        complete = [header for header in found if header.score[0] == best.score[0] > 0]
        other_sheets = {
            h.sheet.name: h.score[:2] for h in complete if h.sheet.name != best.sheet.name
        }
        if tied := [name for name, score in other_sheets.items() if score == best.score[:2]]:
            raise InputError(
                f"{self.path} has this kind of table in {listing([best.sheet.name, *tied])}. "
                "Hide or remove all but one."
            )
        if other_sheets:
            self._diagnostics.warnings.append(
                f"{self.path}: {best.sheet.name} was read, and not {listing(other_sheets)}."
            )
        return best

    def _use_header(self, header: _Header) -> None:
        _, self._sheet, self._header_row, self._header = header
        while self._header and not self._header[-1]:
            self._header.pop()
        self._places = {}
        for column, (place, *duplicates) in self._layout.locate(self._header).items():
            if duplicates and column not in self._layout.minor:
                both = listing(dict.fromkeys(repr(self._header[at]) for at in (place, *duplicates)))
                raise InputError(f"{self.path} has two columns {both}. Keep one.")
            self._places[column] = place
        self._sample = list(islice(self._body(), 200)) if self._places else []
        for column, pattern in self._layout.by_content.items():
            if self.has(column):
                continue
            for place in range(len(self._header)):
                cells = list(filter(None, self._sampled(place)))
                if cells and all(re.fullmatch(pattern, cell) for cell in cells):
                    self._places.setdefault(column, place)

    def _body(self) -> sheets.Rows:
        return islice(self._sheet.rows(), self._header_row - self._sheet.first_row + 1, None)

    def _sampled(self, place: int) -> list[str]:
        return clean_all([row[place] if place < len(row) else "" for row in self._sample])

    def _unpacked(self, content: int) -> Sheet:
        """The table with the fields of each note's `content` cell as columns."""
        self.numbers = []
        self._places["content"] = content
        self.read()
        records: list[dict[str, Any]] = []
        for row, (number, cell) in enumerate(zip(self.numbers, self["content"], strict=True)):
            fields = literal(cell) if cell else {}
            if not isinstance(fields, dict):
                self.complain(row, "content", "the note is cut short or damaged. Export it again.")
                continue
            records += ({} for _ in range(self._header_row + len(records) + 1, number))
            records.append({self.heading(c): self[c][row] for c in self._places})
            records[-1][self.heading("content")] = None
            records[-1]["content"] = fields
        return sheets.record_sheet(records, self._sheet.name, self._header_row)

    def _blocks(self) -> Iterable[tuple[Sequence[int], list[Sequence[Any]]]]:
        """The rows of data, some thousands at a time, each at least as wide as the header."""
        rows = self._body()
        start = self._header_row + 1
        width = len(self._header)
        place = min(self._places.values())
        again = re.compile(rf"{re.escape(self._header[place])}\s*(\0|\Z)")
        while block := list(islice(rows, _BLOCK)):
            numbers: Sequence[int] = range(start, start + len(block))
            start += len(block)
            self._require_within_limits(rows=start - self._header_row - 1)
            lengths = set(map(len, block))
            if min(lengths) < width or any(
                any(map(itemgetter(at), block)) if min(lengths) > at else True
                for at in range(width, max(lengths))
            ):
                block = list(map(self._fit_to_header, numbers, block))
            first_cells = _run_together(block, 0)
            key_cells = _run_together(block, place) if place else first_cells
            if "\0# " in first_cells or "\0```" in first_cells or again.search(key_cells):
                wanted = [self._is_data(row, place) for row in block]
                numbers = list(compress(numbers, wanted))
                block = list(compress(block, wanted))
            if block:
                yield numbers, block

    def _fit_to_header(self, number: int, row: Sequence[Any]) -> Sequence[Any]:
        width = len(self._header)
        overflows = self._sheet.ragged and len(row) > width and any(map(clean, row[width:]))
        if overflows and not _is_comment(row):
            self._problems.append((number, f": more cells than headings. {self._sheet.ragged}"))
            row = ()
        return row if len(row) >= width else [*row, *[""] * (width - len(row))]

    def _is_data(self, row: Sequence[Any], place: int) -> bool:
        """Whether a row is neither a comment nor a repeated header, which joined files have."""
        again = self._header[place] in str(row[place]) and all(
            clean(text_of(row[at])) == self._header[at] for at in self._places.values()
        )
        return not (again or _is_comment(row))


def _run_together(block: list[Sequence[Any]], place: int) -> str:
    """The text of a column with a NUL before each cell, to be searched in one go."""
    try:
        return "\0" + "\0".join(map(itemgetter(place), block))
    except TypeError:  # JSON has neither comments nor repeated headers.
        return ""


def _is_comment(row: Sequence[Any]) -> bool:
    return isinstance(row[0], str) and row[0].startswith(("# ", "```"))
