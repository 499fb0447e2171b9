"""Read the people file: what the user knows that no profile shows."""

import re
import unicodedata
from collections.abc import Callable, Iterable
from dataclasses import replace
from decimal import Decimal
from functools import partial
from itertools import repeat
from pathlib import Path
from typing import Any

from nominate_openreview.core.errors import Diagnostics, InputError
from nominate_openreview.core.memory import collector_paused
from nominate_openreview.core.settings import FACT_COLUMNS, PersonRow
from nominate_openreview.core.words import count
from nominate_openreview.files import cells
from nominate_openreview.files.table import Layout, Table, heading_key

# fmt: off
LAYOUT = Layout(
    columns={
        "id": (
            "id", "profileid", "authorid", "personid", "openreviewid", "username", "profile",
            "profileurl", "openreviewprofile", "email", "emailaddress", "person", "author", "name",
            "fullname", "member", "key",
        ),
        "name": ("name", "fullname", "authorname", "person", "author", "member"),
        "risk": ("risk", "riskpercent", "probability", "p"),
        "qualified": ("qualified", "isqualified", "eligible"),
        "available": ("available", "isavailable"),
        "organiser": ("organiser", "organizer", "isorganiser", "isorganizer", "areachair"),
        "must_review": ("mustreview",),
        "max_papers": ("maxpapers", "maximumpapers", "max", "maximum"),
        "nominated_elsewhere": ("nominatedelsewhere", "nominationselsewhere", "elsewhere"),
        "rounds_done": ("roundsdone",),
        "rounds_missed": ("roundsmissed",),
        "position": ("position", "jobtitle"),
        "agreed": ("agreed", "hasagreed"),
        "unqualified": ("unqualified", "notqualified", "ineligible", "noteligible"),
        "unavailable": ("unavailable", "isunavailable", "notavailable"),
        "on_leave": ("onleave", "isonleave", "leave", "onparentalleave", "parentalleave"),
        "away": ("away", "absent", "onsabbatical", "sabbatical"),
    },
    required=(("id",),),
    mapped_column="risk",
    example="id,risk",
    minor=frozenset({"name"}),
)
# fmt: on

_REMARKS = ("note", "notes", "comment", "comments", "lookup", "candidates")
"""Headings of columns that are there for people to read."""
_OPPOSITES = {"qualified": ("unqualified",), "available": ("unavailable", "on_leave", "away")}
_MOST_EXPLAINED = 3
_NUMBER = re.compile(r"\+?(\d+[.,]?\d*|[.,]\d+)([eE][-+]?\d{1,3})?")
_WHOLE = re.compile(r"\+?(\d{1,9})([.,]0{1,2})?")


@collector_paused()
def read_people(
    path: Path, diagnostics: Diagnostics, encoding: str | None = None
) -> tuple[PersonRow, ...]:
    """Read each row. Rows about one person are joined later, once their aliases are known."""
    table = Table(path, LAYOUT, diagnostics, encoding)
    if not table.has("id"):
        raise table.lacks("ids or names")
    for heading in table.unread(LAYOUT.columns):
        another_id = heading_key(heading) in LAYOUT.columns["id"]
        if not another_id and heading_key(heading) not in _REMARKS:
            table.warn(f"the column {heading!r} is not read.{table.hint(heading, FACT_COLUMNS)}")
    table.read()
    has_names = _has_names(table)
    if has_names:
        _fill_missing_ids(table)
    facts = [column for column in LAYOUT.columns if column not in ("id", "name")]
    table.require("id", filter(table.has, facts), "no id. Say whom the row is about.")

    ids = cells.each_person(table["id"])
    place = f"{table.name}, row "
    columns = {name: _values(table, name) for name in FACT_COLUMNS}
    columns |= {"id": ids, "source": [f"{place}{number}" for number in table.numbers]}
    if has_names:
        columns["name"] = [name or None for name in cells.each_person(table["name"])]
    fields = [
        columns.get(name) or repeat(PersonRow._field_defaults.get(name))
        for name in PersonRow._fields
    ]
    rows = tuple(map(tuple.__new__, repeat(PersonRow), zip(*fields, strict=False))) if ids else ()
    sources = {name: table.source(name, *_OPPOSITES.get(name, ())) for name in FACT_COLUMNS}
    # A column under its own heading needs no explaining, and `init` writes a dozen of them.
    plain = [name for name, source in sources.items() if source == f"from {name!r}"]
    if len(plain) > _MOST_EXPLAINED:
        sources = {name: source for name, source in sources.items() if name not in plain}
        sources["and"] = f"{len(plain)} columns under their own headings"
    who = {"ids": table.source("id"), "names": table.source("name") if has_names else ""}
    table.finish(count(len(set(ids)), "person", "people"), who | sources)
    return rows


def read_cells(path: Path, encoding: str | None) -> tuple[list[dict[str, str]], list[str]]:
    """Every row's cells by heading, to be copied, and the facts that have a column.

    Each row has an `id` and a `name`, whatever the file calls those columns.
    """
    others = Table(path, LAYOUT, Diagnostics(), encoding).unread(LAYOUT.columns)
    extra = {f"other {heading}": (heading_key(heading),) for heading in others}
    layout = replace(LAYOUT, columns={**LAYOUT.columns, **extra}, minor=LAYOUT.minor.union(extra))
    table = Table(path, layout, Diagnostics(), encoding)
    table.read()
    ids = ["" if cells.is_placeholder(cell) else cell for cell in cells.each_person(table["id"])]
    columns = {"id": ids, "name": table["name"] if _has_names(table) else [""] * len(ids)}
    for column in layout.columns:
        if table.has(column) and column not in ("id", "name"):
            columns.setdefault(table.heading(column), table[column])
    rows = zip(*columns.values(), strict=True)
    facts = [column for column in FACT_COLUMNS if table.has(column)]
    return [dict(zip(columns, row, strict=True)) for row in rows if any(row)], facts


def _has_names(table: Table) -> bool:
    """Whether there is a column of names besides the one that identifies people."""
    return table.has("name") and table.heading("name") != table.heading("id")


def _fill_missing_ids(table: Table) -> None:
    """Let a row whose id is empty, or still "TBD", be about the person with that name."""
    ids = table["id"]
    unknown = cells.placeholder_rows(ids)
    if unknown or not all(ids):
        table["id"] = [
            who if who and row not in unknown else name
            for row, (who, name) in enumerate(zip(ids, table["name"], strict=True))
        ]


def _values(table: Table, column: str) -> Iterable[Any]:
    """What a column says of each person, or nothing if the file lacks it."""
    if column in _OPPOSITES:
        return _with_opposites(table, column)
    if not table.has(column):
        return ()
    if column == "risk":
        return _risks(table)
    parsers: dict[str, Callable[[str], Any]] = {
        "position": str,
        "organiser": cells.yes_or_no,
        "must_review": cells.yes_or_no,
        "agreed": _answer,
    }
    return table.parse(column, parsers.get(column, _whole_number))


def _answer(text: str) -> bool | None:
    """Yes or no. Anything else, such as "asked", means that the person has not answered."""
    return cells.yes_or_no(text) if text.lower() in cells.YES | cells.NO else None


def _with_opposites(table: Table, column: str) -> list[bool | None]:
    """`on leave` is `available` reversed. Someone who is not on leave may still be unavailable."""
    opposites = list(filter(table.has, _OPPOSITES[column]))
    if not opposites and not table.has(column):
        return []
    said = table.parse(column, cells.yes_or_no)
    values = said.copy()
    for opposite in opposites:
        for row, denied in enumerate(table.parse(opposite, cells.yes_or_no)):
            if denied and said[row]:
                table.complain(row, opposite, f"disagrees with {table.heading(column)}. Keep one.")
            if denied or (denied is False and values[row] is None):
                values[row] = not denied
    return values


def _risks(table: Table) -> Iterable[float | None]:
    heading = unicodedata.normalize("NFKC", table.heading("risk")).lower()
    in_percent = "%" in heading or "percent" in heading
    # Risks seldom repeat, so a column of plain decimals is converted as a whole.
    if not in_percent and not "".join(table["risk"]).encode().translate(None, b"0123456789.e-"):
        try:
            given = list(map(float, filter(None, table["risk"])))
            if min(given) >= 0 and max(given) <= 1:
                return (
                    given
                    if all(table["risk"])
                    else [float(c) if c else None for c in table["risk"]]
                )
        except ValueError:
            pass
    return table.parse("risk", partial(_probability, in_percent=in_percent))


def _probability(text: str, *, in_percent: bool) -> float:
    """`0.05`, `0,05` or `5%`. A bare `5` is refused: it could mean several things."""
    digits = unicodedata.normalize("NFKC", text).removesuffix("%").strip()
    if not _NUMBER.fullmatch(digits):
        raise InputError(f"{text!r} is not a probability. Write it as 0.05 or 5%.")
    scale = 100 if in_percent or text.endswith(("%", "\uff05")) else 1
    value = float(Decimal(digits.replace(",", ".")) / scale)
    if value > 1:
        hint = f"If you mean percent, write {text}%." if scale == 1 and value <= 100 else ""
        raise InputError(
            f"{text} is more than a certainty. {hint or 'Write 0 to 1, or up to 100%.'}"
        )
    return value


def _whole_number(text: str) -> int:
    """A count, perhaps with the `.0` that a spreadsheet gives it."""
    match = _WHOLE.fullmatch(text)
    if not match:
        raise InputError(f"{text!r} is not a count. Write a whole number such as 0 or 2.")
    return int(match[1])
