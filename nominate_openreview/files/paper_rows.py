"""Give each row of a papers table its paper's id, and drop the rows that need no nominee."""

import re
from collections import defaultdict
from collections.abc import Callable, Sequence
from functools import partial

from nominate_openreview.core.words import count, listing
from nominate_openreview.files import cells
from nominate_openreview.files.paper_columns import FLAG_COLUMNS, STATUS_COLUMNS, is_plural
from nominate_openreview.files.table import Table

# The whole of a status, the last step of a venue id, or the end of a venue's name.
_ENDED = re.compile(
    r"(?:.*/|.* (?=\S+(?: \S+)? submission$))??(withdrawn?|desk[ _-]?reject(?:ed)?|deleted)"
    r"(?:[ _]\w*submission| by .*| ?\(.*)?",
    re.IGNORECASE,
)


def row_venues(table: Table) -> list[str]:
    """Each row's venue as the table writes it, with the year if that has a column of its own."""
    if not (table.has("venueid") or table.has("venue")):
        return []
    venues: list[str] = []
    columns = (table[column] for column in ("id", "title", "venueid", "venue", "year"))
    first_rows: dict[str, tuple[str, str]] = {}
    for paper, title, venue_id, venue, year in zip(*columns, strict=True):
        text = venue_id or venue
        if text and year and not re.search(r"\d\d", text):
            text = f"{text} {year}"
        if text and paper and not cells.is_placeholder(paper):
            first_rows[paper] = title, text
        elif not text and paper in first_rows and title in ("", first_rows[paper][0]):
            text = first_rows[paper][1]  # A further row of the same paper.
        venues.append(text)
    return venues


def leave_out_other_venues(
    table: Table, venues: Sequence[str], is_other_venue: Callable[[str], bool]
) -> None:
    """Drop the rows of other venues. Their numbers and titles may repeat those of this venue."""
    others = set(filter(is_other_venue, set(venues) - {""}))
    if not others:
        return
    labels: dict[tuple[str, str], str] = {}
    rows = zip(table.numbers, table["id"], table["title"], venues, strict=True)
    for number, paper, title, venue in rows:
        if venue in others:
            name = title[:60] or paper or f"row {number}"
            key = name if cells.is_placeholder(paper) else paper or name
            labels.setdefault((key, venue), f"{name} ({venue[:60]})")
    table.keep([venue not in others for venue in venues])
    verb = "it is" if len(labels) == 1 else "they are"
    table.warn(
        f"{count(len(labels), 'paper')} left out, because {verb} for another venue or year: "
        f"{listing(labels.values())}."
    )


def assign_ids(table: Table, author_columns: Sequence[str]) -> str:
    """Give each row its paper's id, and say where the ids came from."""
    beside = ("title", *author_columns, "nominee")
    no_id = _clear_placeholders(table, "id") | _clear_words_among_numbers(table)
    untitled = _clear_placeholders(table, "title")
    if not table.has("title") or any(is_plural(table.heading(c)) for c in author_columns):
        untitled |= {row for row in no_id if not table["title"][row]}
    if untitled:  # A row with nothing but placeholders is not a paper.
        for column in (*author_columns, "nominee"):
            _clear_placeholders(table, column)
        untitled = {row for row in untitled if any(table[column][row] for column in author_columns)}
    sources = []
    if any(table["id"]) or not (table.has("title") or no_id):
        sources.append(table.source("id"))
    # A paper that is not submitted yet has no number or address, but its title will do.
    if not all(table["id"]) and (table.has("title") or no_id):
        are_addresses = all("://" in paper for paper in table["id"] if paper)
        _fill_ids(table, untitled, counting=are_addresses)
        table.require("id", beside, "no title or id. Give the paper one.", "title")
        sources.append("counted from 1" if are_addresses else "from the row number")
    table.require("id", beside, "no paper id. Give one on every row.")
    joined = "".join(table["id"])
    if not joined.isascii() or any(sign in joined for sign in ".=+#"):
        table["id"] = [paper or "" for paper in table.parse("id", cells.paper_id)]
        table.keep(table["id"])
    if " " in joined:
        _leave_out_remarks(table, beside)
    return " or ".join(sources)


def _clear_placeholders(table: Table, column: str) -> set[int]:
    """Empty the cells that say "TBD" or the like, and return their rows."""
    rows = cells.placeholder_rows(table[column])
    _clear(table, column, rows)
    return rows


def _clear_words_among_numbers(table: Table) -> set[int]:
    """Among numbers, a word that stands beside several titles is a lab's own placeholder."""
    ids = table["id"]
    if not table.has("title") or "".join(ids).isdecimal() or len(set(ids)) == len(ids):
        return set()
    titles_of = defaultdict(set)
    for paper, title in zip(ids, table["title"], strict=True):
        if paper and title and not re.search(r"\d", paper):
            titles_of[paper].add(title.casefold())
    words = {paper for paper, titles in titles_of.items() if len(titles) > 1}
    others = set(ids) - titles_of.keys() - {""}
    are_numbers = bool(others) and all(paper.lstrip("#").isdecimal() for paper in others)
    if not are_numbers and table.heading("id") != table.heading("number"):
        return set()
    rows = {row for row, paper in enumerate(ids) if paper in words}
    _clear(table, "id", rows)
    return rows


def _clear(table: Table, column: str, rows: set[int]) -> None:
    if rows:
        table[column] = ["" if row in rows else cell for row, cell in enumerate(table[column])]


def _fill_ids(table: Table, untitled: set[int], *, counting: bool) -> None:
    """Rows with one title share an id, and each `untitled` row is a paper of its own.

    A new id is the paper's place in the table if `counting`. Otherwise it names the row, so that
    it cannot be taken for one of the numbers beside it.
    """
    keys: list[str | int] = [" ".join(title.casefold().split()) for title in table["title"]]
    for row in untitled:
        keys[row] = row + 1
    ids: dict[str | int, str] = {}
    for key, number in zip(keys, table.numbers, strict=True):
        if key and key not in ids:
            ids[key] = str(len(ids) + 1) if counting else f"row-{number}"
    ids |= {key: paper for key, paper in zip(keys, table["id"], strict=True) if key and paper}
    table["id"] = [paper or ids.get(key, "") for paper, key in zip(table["id"], keys, strict=True)]


def _leave_out_remarks(table: Table, beside: Sequence[str]) -> None:
    """Drop a line of words among ids that have no spaces, such as a total or a section heading."""
    rows = zip(table["id"], *(table[column] for column in beside), strict=True)
    wanted = [" " not in paper or any(rest) for paper, *rest in rows]
    if not all(wanted) and any(" " not in paper for paper in table["id"]):
        lines = [repr(text[:40]) for text, ok in zip(table["id"], wanted, strict=True) if not ok]
        table.warn(f"lines with no title or authors were not read as papers: {listing(lines)}.")
        table.keep(wanted)


def leave_out_ended(table: Table) -> None:
    """Drop withdrawn, desk-rejected and deleted papers, which need no nominee."""
    columns = [column for column in (*STATUS_COLUMNS, *FLAG_COLUMNS) if table.has(column)]
    if not columns:
        return
    # How each row's paper ended: None if the row does not say, and empty if it says "live".
    endings: list[str | None] = [None] * len(table.numbers)
    for column in columns:
        parser = _ending if column in STATUS_COLUMNS else partial(_ending_if_set, column)
        yields_to_venue_id = column in STATUS_COLUMNS[1:]
        stated = zip(table.parse(column, parser), table["venueid"], strict=True)
        for row, (ending, venue_id) in enumerate(stated):
            if ending is not None and not endings[row] and not (venue_id and yields_to_venue_id):
                endings[row] = ending
    ended = {paper: ending for paper, ending in zip(table["id"], endings, strict=True) if ending}
    if not ended:
        return
    # Rows that share an id are one paper, but rows that only share a title may be two.
    if table.has("id"):
        rows = zip(table["id"], endings, strict=True)
        endings = [ended.get(paper) if ending is None else ending for paper, ending in rows]
    titles = dict(zip(reversed(table["id"]), reversed(table["title"]), strict=True))
    table.keep([not ending for ending in endings])
    labels = (f"{titles[paper][:60] or paper} ({ending})" for paper, ending in ended.items())
    table.warn(f"{count(len(ended), 'paper')} left out: {listing(labels)}.")


def _ending(status: str) -> str:
    match = _ENDED.fullmatch(status[-200:])
    names = {"wit": "withdrawn", "des": "desk-rejected", "del": "deleted"}
    return names[match[1][:3].lower()] if match else ""


def _ending_if_set(ending: str, flag: str) -> str:
    """A flag is set by a yes, by the word itself, or by the date on which it happened."""
    if cells.is_placeholder(flag):
        return ""
    is_set = _ending(flag) or re.search(r"\d{4}|\d/\d", flag) or cells.yes_or_no(flag)
    return ending if is_set else ""
