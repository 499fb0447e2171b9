"""Read a table of papers, which has one row for each paper or one row for each author."""

import re
from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from contextlib import suppress
from itertools import chain, compress, repeat
from pathlib import Path
from typing import Any, NamedTuple

from pydantic import TypeAdapter

from nominate_openreview.core.errors import Diagnostics, InputError
from nominate_openreview.core.identity import Directory, is_profile_id, name_in, normal_id
from nominate_openreview.core.memory import collector_paused
from nominate_openreview.core.nominees import ids_in
from nominate_openreview.core.portfolio import Paper
from nominate_openreview.core.words import count, listing
from nominate_openreview.files import cells, paper_rows
from nominate_openreview.files.paper_columns import (
    AUTHOR_LISTS,
    LAYOUT,
    PERSON_COLUMNS,
    choose_columns,
    is_plural,
    join_authors,
)
from nominate_openreview.files.table import Table, heading_key

People = tuple[str, ...]


class PapersTable(NamedTuple):
    """What a table holds."""

    papers: tuple[Paper, ...]
    venues: set[str]
    """The venues that its rows give, as written. Empty text stands for a row that gives none."""


def read_papers(
    path: Path, diagnostics: Diagnostics, encoding: str | None = None
) -> tuple[Paper, ...]:
    """The papers of a table, whatever their venue. Problems go to `diagnostics`."""
    return read_table(path, diagnostics, encoding).papers


@collector_paused()
def read_table(
    path: Path,
    diagnostics: Diagnostics,
    encoding: str | None = None,
    is_other_venue: Callable[[str], bool] | None = None,
) -> PapersTable:
    """Read a table, leaving out each row for whose venue `is_other_venue` is true."""
    table = Table(path, LAYOUT, diagnostics, encoding)
    author_parts = choose_columns(table)
    lists = [column for column in AUTHOR_LISTS if table.has(column)]
    if not (lists or any(map(table.has, ("email", "name", "last")))):
        raise table.lacks("the authors")
    if not (table.has("id") or table.has("title")):
        raise table.lacks("the papers' ids or titles")
    table.read()
    venues = paper_rows.row_venues(table)
    if is_other_venue:
        paper_rows.leave_out_other_venues(table, venues, is_other_venue)
    _refuse_lost_people(table, [*lists, *chain(*author_parts.values()), "nominee"])
    join_authors(table, author_parts)
    id_source = paper_rows.assign_ids(table, lists or PERSON_COLUMNS)
    if not lists:
        _join_person_columns(table)
    paper_rows.leave_out_ended(table)

    reader = _Reader(table)
    papers = reader.papers()
    people = set(chain.from_iterable(paper.authors for paper in papers))
    if "@" in "".join(table["authorids"] + table["authors"]):
        people = set(map(normal_id, people))
    reader.warn_of_guesses(people)
    reader.warn_of_unread_columns(chain(*author_parts.values()))
    author_columns = [
        part
        for column in lists
        if any(table[column])
        for part in author_parts.get(column, [column])
    ]
    sources = {
        "ids": id_source,
        "submission numbers": table.source("number") if any(table["number"]) else "",
        "titles": table.source("title"),
        "authors": table.source(*(author_columns if lists else PERSON_COLUMNS)),
        "nominees": table.source("nominee") or "not given",
    }
    table.finish(
        f"{count(len(papers), 'paper')}, {count(len(people), 'person', 'people')}", sources
    )
    return PapersTable(papers, set(venues))


def _refuse_lost_people(table: Table, columns: Sequence[str]) -> None:
    """Some exports write "[object Object]" for each person. The other author list may be whole."""
    for column in columns:
        lost = cells.lost_values(table[column])
        if not lost:
            continue
        table[column] = ["" if row in lost else cell for row, cell in enumerate(table[column])]
        other = {"authorids": "authors", "authors": "authorids"}.get(column)
        for row, text in lost.items():
            if not (other and table[other][row]):
                what = "nominees" if column == "nominee" else "authors"
                raise InputError(
                    f"{table.name}, row {table.numbers[row]}, column {table.heading(column)}: "
                    f"the export has lost its {what}, and says {text!r} in their place. "
                    "Export it again with names or profile ids, or type them into this column."
                )


def _join_person_columns(table: Table) -> None:
    """Where a row is one author, use their email, or else their name."""
    # Beside a list of authors under some unknown heading, an email is just the contact's.
    if not table.has("last") and len(set(table["id"])) == len(table["id"]):
        raise table.lacks("the authors")
    table.keep([heading_key(role) not in ("contactonly", "nonauthor") for role in table["role"]])
    names = zip(table["name"], table["first"], table["last"], strict=True)
    table["authors"] = [name or f"{first} {last}".strip() for name, first, last in names]
    table["authorids"] = table["email"]


class _Reader:
    """Turns the rows that are left into papers."""

    def __init__(self, table: Table) -> None:
        self._table = table
        self._lists = cells.NameLists()
        # Names are parsed only where ids are missing.
        self._names = table["authors"]
        if any(self._names):
            pairs = zip(table["authorids"], self._names, strict=True)
            table["authors"] = ["" if ids.strip("[]") else names for ids, names in pairs]
        self._authors = cells.plain_lists(table["authorids"]) or []
        if not self._authors or any(table["authors"]):
            self._lists.study(chain(table["authorids"], table["authors"]))
            by_id, by_name = (table.parse(column, self._lists.split) for column in AUTHOR_LISTS)
            self._authors = [ids or names or () for ids, names in zip(by_id, by_name, strict=True)]
        self._namesakes = self._lists.namesakes()
        # Without ids, one title twice under "authors" may as well be two papers.
        plural = any(is_plural(table.heading(column)) for column in AUTHOR_LISTS)
        self._one_each = max(map(len, self._authors), default=0) <= 1
        self._row_per_author = self._one_each and (table.has("id") or not plural)
        self._ticks_without_name = 0
        lists = zip(table["authorids"], table["authors"], strict=True)
        self._is_cut_short = [cells.is_cut_short(names or ids) for ids, names in lists]

    def papers(self) -> tuple[Paper, ...]:
        """One paper for each id, in the order of their first rows."""
        table = self._table
        ids = table["id"]
        # Fields that no column gives are left to their defaults, which costs less.
        fields: dict[str, list[Any]] = {"id": ids, "authors": self._authors}
        if table.has("title"):
            fields["title"] = table["title"]
        if table.has("number"):
            fields["number"] = table.parse("number", _number)
        if any(self._is_cut_short):
            fields["has_more_authors"] = self._is_cut_short
        groups: Iterable[Sequence[int]] = zip(range(len(ids)))
        if len(set(ids)) < len(ids):
            rows_of = defaultdict(list)
            for row, paper in enumerate(ids):
                rows_of[paper].append(row)
            groups = list(rows_of.values())
            fields = {
                name: [_merged(name, column, rows) for rows in groups]
                for name, column in fields.items()
            }
        elif not table.has("nominee"):
            groups = ()
        current = list(map(self._current, groups, fields["authors"]))
        if table.has("nominee"):
            fields["current"] = [people or () for people in current]
        if None in current or not table.has("nominee"):
            known = [table.has("nominee") and people is not None for people in current]
            fields["current_known"] = known or [False] * len(ids)
        values = map(zip, repeat(list(fields)), zip(*fields.values(), strict=True))
        return TypeAdapter(tuple[Paper, ...]).validate_python(map(dict, values))

    def _current(self, rows: Sequence[int], authors: People) -> People | None:
        """Whom a paper's rows nominate, or None if they do not say who."""
        marks = self._table["nominee"]
        named = {row: self._nominees(row, rows, authors, marks[row]) for row in rows if marks[row]}
        if len(rows) > 1:
            self._require_agreement(rows, named)
        if None in named.values():
            return None
        return tuple(dict.fromkeys(chain.from_iterable(filter(None, named.values()))))

    def _nominees(self, row: int, rows: Sequence[int], authors: People, cell: str) -> People | None:
        """The nominees as the author list spells them, or None if the cell does not say who."""
        if cell in authors:
            return (cell,)
        if cell.lower() in cells.NO or cells.is_placeholder(cell):
            return ()
        if cell.lower() in cells.YES:
            self._ticks_without_name += len(self._authors[row]) != 1
            return self._authors[row] if len(self._authors[row]) == 1 else None
        try:
            if whole := "," in cell and self._author_called(cell, rows, authors):
                return (whole,)
            # Someone who is not an author is kept: they may have left the paper.
            texts = self._lists.split(cell)
            people = tuple(self._author_called(text, rows, authors) or text for text in texts)
            if not set(people) <= set(authors) and len(texts) <= 2:
                return self._name_with_id(cell, texts, rows, authors) or people
            return people
        except InputError as error:
            self._table.complain(row, "nominee", str(error))
            return ()

    def _name_with_id(
        self, cell: str, texts: People, rows: Sequence[int], authors: People
    ) -> People:
        """The one person in a cell that has both a name and an id or email, or else nobody."""
        ids = ids_in(cell)
        if len(ids) != 1:
            return ()
        (key,) = ids
        name = " ".join(word for word in re.split(r"[\s()<>\[\]]+", cell) if not ids_in(word))
        name = name.strip(" ,;:|/-\u2013\u2014")
        by_id = self._author_called(key, rows, authors)
        by_name = self._author_called(name, rows, authors) if name else None
        words_of_id = _words(name_in(key).partition("@")[0])
        is_alike = any(word in "".join(words_of_id) for word in _words(name) if len(word) > 1)
        if not name or (len(texts) == 2 and not is_alike):
            return ()
        if by_id:
            return (by_id,)
        if by_name and not ids_in(by_name):
            # An id that spells the author's name is linked to them later, and can be looked up.
            is_linked = is_profile_id(key) and set(words_of_id) == set(_words(by_name))
            return (key if is_linked else by_name,)
        # An email often cannot be matched to an author, so the name beside it is kept too.
        return (key if is_profile_id(key) else cell,)

    def _author_called(self, text: str, rows: Sequence[int], authors: People) -> str | None:
        if text in authors:
            return text
        directory = Directory((), [Paper(id="", authors=authors)])
        if text.startswith("~"):
            # An id that is only nearly right stays as it is typed, for the audit to report.
            return directory.spelling(text, authors)
        found = directory.matches(text) or directory.matches(_given_name_first(text))
        if not found:
            wanted = _given_name_first(text).casefold()
            pairs = chain.from_iterable(map(self._named_authors, rows))
            found = list(
                {who: 0 for name, who in pairs if _given_name_first(name).casefold() == wanted}
            )
        if len(found) > 1:
            raise InputError(f"{text!r} fits {listing(found)}. Use the id.")
        return directory.spelling(found[0], authors) if found else None

    def _named_authors(self, row: int) -> list[tuple[str, str]]:
        """Each author of a row with their name, if a column of names runs beside the ids."""
        authors = names = self._authors[row]
        with suppress(InputError):
            lists = cells.NameLists()
            lists.study([self._names[row]])
            beside = lists.split(self._names[row])
            names = beside if len(beside) == len(authors) else authors
        return list(zip(names, authors, strict=True))

    def _require_agreement(self, rows: Sequence[int], named: dict[int, People | None]) -> None:
        table = self._table
        authors = self._authors
        titles = table["title"]
        values_by_column: dict[str, dict[int, object]] = {
            "title": {row: titles[row].casefold().split() for row in rows if titles[row]},
            "nominee": {
                row: set(people)
                for row, people in named.items()
                if people and not (self._row_per_author and people == authors[row])
            },
        }
        if not self._row_per_author:
            column = "authorids" if table.has("authorids") else "authors"
            values_by_column[column] = {row: set(map(normal_id, authors[row])) for row in rows}
        for column, values in values_by_column.items():
            first = next(iter(values), 0)
            for row in (row for row, value in values.items() if value != values[first]):
                paper = table["id"][row] if table.has("id") else repr(titles[row])
                problem = f"disagrees with row {table.numbers[first]} about paper {paper}."
                table.complain(row, column, f"{problem} Keep one.")

    def warn_of_guesses(self, people: set[str]) -> None:
        """Say where the lists could have been read in another way."""
        table = self._table
        lists = self._lists
        if self._namesakes:
            table.warn(
                f"{listing(self._namesakes)}: each name appears with different affiliations, "
                "and was read as one person. If it is two people, use their ids or emails."
            )
        if lists.doubtful and any(" " in person for person in people):
            table.warn(
                f"{listing(map(repr, lists.doubtful))}: read as two people each. "
                "If that is one person, put the given name first."
            )
        if cut := list(map(str, compress(table.numbers, self._is_cut_short))):
            table.warn(f"the authors are cut short in row {listing(cut)}. List them all.")
        if self._ticks_without_name:
            table.warn(
                f"the column {table.heading('nominee')!r} says yes but does not say who, for "
                f"{count(self._ticks_without_name, 'paper')}. Write the nominee's id or name there."
            )

    def warn_of_unread_columns(self, author_parts: Iterable[str]) -> None:
        """Name the columns that were ignored and look as if they mattered."""
        table = self._table
        nominees_read = any(table["nominee"])
        used = LAYOUT.columns.keys() - {*PERSON_COLUMNS, "role"} | set(author_parts)
        for heading, sample in table.unread(used).items():
            key = heading_key(heading)
            if (
                key.endswith("readers")
                or key in ("current", "runnerup")
                or not any(sample.values())
            ):
                continue
            hint = table.hint(heading, ("nominee", "title", "authorids"))
            like_nominee = "nominee" in LAYOUT.locate([heading]) or (
                not nominees_read and re.search("nomin|reciprocal|reviewer", key)
            )
            if not nominees_read and not self._one_each and self._holds_an_author(sample):
                hint = (
                    " It holds an author of each paper. If that is the nominee, name it 'nominee'."
                )
            elif LAYOUT.knows(heading):
                hint = ""
            if hint or like_nominee or re.search(r"exempt|coauthor|otherauthor|^author\d", key):
                table.warn(f"the column {heading!r} is not read.{hint}")

    def _holds_an_author(self, sample: dict[int, str]) -> bool:
        """Whether nearly every filled cell holds one of its row's authors."""
        rows = {number: row for row, number in enumerate(self._table.numbers[: len(sample)])}
        filled = [
            (rows[number], cell) for number, cell in sample.items() if cell and number in rows
        ]
        misses = 0
        lists = cells.NameLists()
        for row, cell in filled:
            try:
                named = lists.split(cell)
                text = named[0] if len(named) == 1 else cell
                misses += not self._author_called(text, [row], self._authors[row])
            except InputError:
                misses += 1
            if misses > len(filled) / 5:
                return False
        return bool(filled)


def _merged(field: str, column: list[Any], rows: Sequence[int]) -> Any:
    """One value for a paper's rows: all their authors, or the first value of any other field."""
    if field == "authors":
        return tuple(dict.fromkeys(chain.from_iterable(column[row] for row in rows)))
    return next((column[row] for row in rows if column[row]), column[rows[0]])


def _number(text: str) -> int | None:
    digits = cells.paper_id(text).removeprefix("#")
    return int(digits) if digits.isdecimal() and len(digits) < 10 else None


def _words(text: str) -> list[str]:
    return re.findall(r"[^\W\d_]+", text.casefold())


def _given_name_first(name: str) -> str:
    surname, _, given = name.partition(", ")
    return f"{given} {surname}".strip()
