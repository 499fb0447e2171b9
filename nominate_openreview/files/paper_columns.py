"""Decide which columns of a papers table hold the ids, the titles and the authors."""

import re
from collections import defaultdict

from nominate_openreview.files import cells
from nominate_openreview.files.table import Layout, Table, heading_key, plain_heading

AUTHOR_LISTS = ("authorids", "authors")
PERSON_COLUMNS = ("email", "name", "first", "last")
"""They describe the author in a table that has one row for each author."""
STATUS_COLUMNS = ("venueid", "venue", "status", "decision")
FLAG_COLUMNS = ("deleted", "withdrawn", "desk-rejected")

# fmt: off
_NUMBERS = ("number", "papernumber", "submissionnumber", "paperno", "submissionno")
LAYOUT = Layout(
    columns={
        "id": (
            "id", "forum", "forumid", "paperid", "submissionid", "noteid", "forumurl", "forumlink",
            *_NUMBERS, "#", "no", "uid", "pid", "key", "url", "link", "paper", "submission",
        ),
        "number": _NUMBERS,
        "authorids": (
            "authorids", "authorid", "authorsids", "profileids", "profileid", "authoremails",
            "authoremail",
        ),
        "authors": ("authors", "author", "authornames", "authorname", "authorlist", "allauthors"),
        "title": (
            "title", "papertitle", "submissiontitle", "workingtitle", "papername", "articletitle",
            "documenttitle", "projecttitle",
        ),
        "nominee": (
            "nominee", "nominees", "currentnominee", "presentnominee", "current", "nominated",
            "nominatedreviewer", "reciprocalreviewingauthor", "reciprocalreviewer",
            "reciprocalreviewers", "serveasreviewer", "reviewernomination",
            "reciprocalreviewernomination", "reciprocalreviewingauthors", "servicecontributor",
            "servicecontributors", "nominatedreviewers", "nominatedauthor", "reviewernominee",
        ),
        "email": ("email", "emailaddress"),
        "name": ("name", "fullname"),
        "first": ("first", "firstname", "givenname"),
        "last": ("last", "lastname", "familyname", "surname"),
        "role": ("iscontact", "role", "contact"),
        "project": ("project", "projectname"),
        "venueid": ("venueid",),
        "venue": (
            "venue", "targetvenue", "submissionvenue", "venuename", "venueyear", "conference",
            "targetconference", "conferencename", "conf", "submittedto", "submittingto", "target",
            "conferencejournal", "journalconference",
        ),
        "year": ("venueyear", "conferenceyear", "year"),
        "status": ("status", "paperstatus", "submissionstatus", "state"),
        "decision": ("decision",),
        "deleted": ("deleted", "isdeleted", "ddate"),
        "withdrawn": ("withdrawn", "iswithdrawn"),
        "desk-rejected": ("deskrejected", "isdeskrejected", "deskreject"),
    },
    required=(("id",), AUTHOR_LISTS, (*AUTHOR_LISTS, "email", "name", "last")),
    mapped_column="authorids",
    example="id,title,authorids",
    minor=frozenset([*PERSON_COLUMNS, "role", "project", "year", *STATUS_COLUMNS, *FLAG_COLUMNS]),
    by_content={"id": r"\S*/(forum|pdf)\?(\S*&)?id=\S+"},
    most_papers=500_000,
)
# fmt: on

_JOURNAL_HEADINGS = {"volume", "issue", "journal", "publisher", "issn", "booktitle"}
_VAGUE_ID_HEADINGS = {"paper", "submission", "url", "link"}
"""Trackers also use these for a tick, or for a word such as "PDF"."""
_PART_OF_AUTHORS = re.compile(
    r"(?:(?P<rest>co|(?:other|additional|remaining|further|contributing|middle)(?:co)?)"
    r"|co(?:first|senior)|first|1st|lead|leading|main|primary|corresponding|contact|submitting"
    r"|student|senior|last|(?P<ordinal>second|third|fourth|fifth|sixth|\d+(?:nd|rd|th)))?"
    r"authors?(?:number)?(?P<number>\d*)"
    r"(?:names?|(?P<ids>(?:profile|openreview)?ids?|emails?))?\d*"
)


def choose_columns(table: Table) -> dict[str, list[str]]:
    """Settle what the headings leave open, before the rows are read.

    Returns the columns to join for each author list that is spread over several.
    """
    headings = set(map(plain_heading, table.headings))
    if plain_heading(table.heading("number")) == "number" and headings & _JOURNAL_HEADINGS:
        _drop_issue_number(table)
    parts = _author_parts(table)
    if not table.has("title"):
        _find_title(table, has_list=bool(parts) or any(map(table.has, AUTHOR_LISTS)))
    if table.has("title") and plain_heading(table.heading("id")) in _VAGUE_ID_HEADINGS:
        _drop_labels_as_ids(table)
    return parts


def join_authors(table: Table, parts: dict[str, list[str]]) -> None:
    """Make one author list out of the columns that `choose_columns` returned."""
    for author_list, columns in parts.items():
        parsed = [table.parse(column, cells.as_plain_list) for column in columns]
        rows = zip(*parsed, strict=True)
        table[author_list] = ["; ".join(filter(None, row)) for row in rows]


def is_plural(heading: str) -> bool:
    """Whether a heading such as "Authors" or "Author(s)" promises a list."""
    return heading_key(heading).endswith("s") or plain_heading(heading).endswith("s")


def _drop_issue_number(table: Table) -> None:
    """In a list of publications, "Number" is the issue of a journal."""
    if table.has("title") and "/forum?" not in "".join(table.sample("id")):
        if table.heading("id") == table.heading("number"):
            table.drop("id")
        table.drop("number")


def _author_parts(table: Table) -> dict[str, list[str]]:
    """Find columns such as "First author" and "Other authors" that together list everyone."""
    matches: dict[str, dict[int, re.Match[str]]] = defaultdict(dict)
    for place, heading in enumerate(table.headings):
        if match := _PART_OF_AUTHORS.fullmatch(plain_heading(heading)):
            matches["authorids" if match["ids"] else "authors"][place] = match
    parts = {}
    for author_list, columns in matches.items():
        rest = [place for place, match in columns.items() if match["rest"]]
        counted = any(match["number"] or match["ordinal"] for match in columns.values())
        places = list(columns)
        if table.has(author_list) and is_plural(table.heading(author_list)):
            # A corresponding author is in that list already, perhaps in another spelling.
            places = sorted({table.headings.index(table.heading(author_list)), *rest})
        places.sort(key=lambda place: _byline_rank(columns.get(place)))
        # Without a column for the other authors, or with nothing else, somebody is missing.
        if len(places) > 1 and (counted or 0 < len(rest) < len(places)):
            parts[author_list] = [f"author column {place}" for place in places]
            for column, place in zip(parts[author_list], places, strict=True):
                table.use(column, place)
            table.use(author_list, places[0])
    if parts.keys() == {"authors"} and not is_plural(table.heading("authorids")):
        table.drop("authorids")  # One email beside several columns of names is the contact's.
    return parts


def _byline_rank(match: re.Match[str] | None) -> int:
    """The lead author comes first and the senior author last, wherever their columns stand."""
    if match and match[0].startswith(("senior", "last", "cosenior")):
        return 2
    return 1 if match and (match["rest"] or match["ordinal"]) else 0


def _find_title(table: Table, *, has_list: bool) -> None:
    """Notion heads its titles "Name", and a tracker may head them "Project"."""
    if not has_list:
        return
    plural = any(is_plural(table.heading(column)) for column in AUTHOR_LISTS)
    rows = zip(table.sample("name"), table.sample("authors"), strict=True)
    name_is_author = any(name and name in authors for name, authors in rows)
    if table.has("name") and not name_is_author and (plural or not _has_real_ids(table)):
        table.use("title", table.headings.index(table.heading("name")))
        table.drop("name")
    elif table.has("project") and not table.has("id"):
        table.use("title", table.headings.index(table.heading("project")))


def _has_real_ids(table: Table) -> bool:
    """Whether "Name" may be an author's, because ids are there to tell the papers apart."""
    return table.has("id") and not table.has("authors")


def _drop_labels_as_ids(table: Table) -> None:
    """A tick or a word that stands beside several titles is not an id."""
    titles_of = defaultdict(set)
    for label, title in zip(table.sample("id"), table.sample("title"), strict=True):
        if label and title and not cells.is_placeholder(label):
            titles_of[label.lower()].add(title.casefold())
    is_shared = any(len(titles) > 1 for titles in titles_of.values())
    are_ticks = titles_of.keys() <= cells.YES | cells.NO
    if is_shared and (are_ticks or not any(map(str.isdecimal, titles_of))):
        table.drop("id")
