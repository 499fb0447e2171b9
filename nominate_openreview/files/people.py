"""Read the people file: what the user knows that no profile shows."""

import re
import unicodedata
from collections.abc import Callable, Iterable
from decimal import Decimal
from functools import partial
from itertools import repeat
from pathlib import Path
from typing import Any

from nominate_openreview.core.errors import Diagnostics, InputError
from nominate_openreview.core.memory import collector_paused
from nominate_openreview.core.settings import PersonRow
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
)
# fmt: on

_FIELDS = [name for name in PersonRow._fields if name in LAYOUT.columns and name != "id"]
_OPPOSITES = {"qualified": ("unqualified",), "available": ("unavailable", "on_leave", "away")}
_NUMBER = re.compile(r"\+?(\d+[.,]?\d*|[.,]\d+)([eE][-+]?\d{1,3})?")
_WHOLE = re.compile(r"\+?(\d{1,9})([.,]0{1,2})?")


@collector_paused()
def read_people(
    path: Path, diagnostics: Diagnostics, encoding: str | None = None
) -> tuple[PersonRow, ...]:
    """One record a row. Rows about one person are reconciled once their aliases are known."""
    table = Table(path, LAYOUT, diagnostics, encoding)
    if not table.has("id"):
        raise table.lacks("ids or names")
    for heading in table.unread(LAYOUT.columns):
        another_id = heading_key(heading) in LAYOUT.columns["id"]
        if not another_id and heading_key(heading) not in ("note", "notes", "comment", "comments"):
            table.warn(f"the column {heading!r} is not read.{table.hint(heading, _FIELDS)}")
    table.read()
    facts = [column for column in LAYOUT.columns if table.has(column) and column != "id"]
    table.require("id", facts, "no id. Say whom the row is about.")

    ids, place = cells.each_person(table["id"]), f"{table.name}, row "
    columns = {name: _values(table, name) for name in _FIELDS}
    columns |= {"id": ids, "source": [f"{place}{number}" for number in table.numbers]}
    fields = [
        columns.get(name) or repeat(PersonRow._field_defaults.get(name))
        for name in PersonRow._fields
    ]
    rows = tuple(map(tuple.__new__, repeat(PersonRow), zip(*fields, strict=False))) if ids else ()
    sources = {name: table.source(name, *_OPPOSITES.get(name, ())) for name in _FIELDS}
    table.finish(count(len(set(ids)), "person", "people"), {"ids": table.source("id")} | sources)
    return rows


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
