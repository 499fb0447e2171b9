"""People's accepted papers: one request per person and API, from a quota the browser shares."""

import re
import threading
from collections import Counter
from collections.abc import Iterator
from contextlib import contextmanager
from datetime import timedelta

from nominate_openreview.core.errors import PlatformError
from nominate_openreview.core.identity import Directory, is_profile_id, name_in, normal_id
from nominate_openreview.core.people import Person, Publication
from nominate_openreview.platform.cache import Cache
from nominate_openreview.platform.client import Client
from nominate_openreview.platform.replies import Json, RateLimitError, SessionError
from nominate_openreview.platform.transport import RESERVE, Quota
from nominate_openreview.platform.values import (
    author_ids,
    content_value,
    dig,
    items,
    moment,
    text,
    texts,
)

__all__ = ["RESERVE", "Publications", "publication_in"]

_FAILURES_IN_A_ROW = 3
_SELECT = (
    "id,pdate,invitations,content.title,content.venue,content.venueid,"
    "content.authorids,content.authors,content._bibtex"
)


class Publications:
    """Reads publications through the cache, and stops asking a host that should be left alone."""

    def __init__(self, client: Client, *, refresh: bool) -> None:
        self._client = client
        self._cache = Cache(client, "publications", list[Publication], refresh=refresh)
        self._hosts = {"v2": client.server.url}
        if client.server.v1_url:
            self._hosts["v1"] = client.server.v1_url
        self._failures: Counter[str] = Counter()
        self._given_up: dict[str, PlatformError] = {}
        self._in_flight: Counter[str] = Counter()
        self._answered: set[str] = set()
        self._turns = threading.Condition()
        Publication.model_rebuild()  # Now, or several threads would build it at once.

    @property
    def apis(self) -> list[str]:
        """The APIs to ask, the likelier first."""
        return list(self._hosts)

    def kept(self, person: Person, api: str, max_age: timedelta) -> list[Publication] | None:
        """What an earlier look-up found, if it is recent enough."""
        papers = self._cache.get(f"{self._hosts[api]} {api} {person.id}", max_age)
        # An entry that does not say whether pages are known would let side tracks count.
        if papers and not all("pages" in paper.model_fields_set for paper in papers):
            return None
        return papers

    def fetch(self, person: Person, api: str) -> list[Publication]:
        """Ask the server. A failure raises: it is never an empty list."""
        query = {"content.authorids": person.id} | ({"select": _SELECT} if api == "v2" else {})
        with self._turn(api):
            notes = self._client.get_all("/notes", query, v1=api == "v1")
        found = [paper for note in notes if (paper := publication_in(note, person))]
        self._cache.put(f"{self._hosts[api]} {api} {person.id}", found)
        return found

    @contextmanager
    def _turn(self, api: str) -> Iterator[None]:
        """Wait for a turn to ask a host. Raises if it keeps failing or only the reserve is left."""
        with self._turns:
            # Until a host has shown its quota, one request goes alone.
            self._turns.wait_for(
                lambda: not self._in_flight[api] or api in self._answered or self._quota(api)
            )
            if api in self._given_up:
                raise self._given_up[api]
            self._client.transport.leave_reserve(f"{self._hosts[api]}/notes", self._in_flight[api])
            self._in_flight[api] += 1
        try:
            yield
            self._failures[api] = 0
        except PlatformError as error:
            self._failures[api] += 1
            lasting = isinstance(error, RateLimitError | SessionError)
            if lasting or self._failures[api] >= _FAILURES_IN_A_ROW:
                self._given_up.setdefault(api, error)
            raise
        finally:
            with self._turns:
                self._in_flight[api] -= 1
                self._answered.add(api)
                self._turns.notify_all()

    def _quota(self, api: str) -> Quota | None:
        return self._client.transport.quotas.get(f"{self._hosts[api]}/notes")


_NOT_ACCEPTED = re.compile(
    r"submission\b|submitted|reject|withdrawn|under.review|decision.pending|retracted|"
    r"invite to workshop",
    re.IGNORECASE,
)
_PAGE_RANGE = re.compile(
    r'(?:^|[,\n])\s{0,40}pages\s*=\s*[{"]?\s*'
    r'(?P<first>[0-9]{1,7})\s*[-\u2010-\u2015]+\s*(?P<last>[0-9]{1,7})\s*(?:[}",]|$)',
    re.IGNORECASE,
)


def publication_in(note: Json, person: Person) -> Publication | None:
    """The publication that a note describes, or None if it was not accepted anywhere."""
    invitations = texts(note.get("invitations")) or texts(note.get("invitation"))
    venue = text(content_value(note, "venue"))
    venue_id = text(content_value(note, "venueid"))
    published = moment(note.get("pdate"))
    origin = " ".join([*invitations, venue_id]).lower()
    imported = re.search(r"dblp\.org|public_article|orcid\.org", origin) is not None
    uploaded = "openreview.net/archive" in origin
    if _NOT_ACCEPTED.search(venue) or (not imported and _NOT_ACCEPTED.search(venue_id)):
        return None
    if not (imported or uploaded or venue_id):
        # Early venues set no id, and mark acceptance by a publication date or a venue text.
        home, _, name = "".join(invitations[:1]).partition("/-/")
        if not (published or venue) or re.search("withdrawn|reject", name, re.IGNORECASE):
            return None
        venue_id = home
    mine = (person.id, *person.aliases)
    names = {name.casefold() for name in (person.name, *map(name_in, mine))}
    if imported and venue.casefold() in names:
        # ORCID gives a record's source for want of a venue, and the source may be its owner.
        venue = ""
    if "/arxiv.org/" in origin:
        venue = venue or "arXiv"
    return Publication(
        title=text(content_value(note, "title")),
        venue=venue,
        venue_id=venue_id,
        source="import" if imported else "self" if uploaded else "openreview",
        published=published,
        first_author=_is_first_author(note, person),
        pages=_page_count(text(content_value(note, "_bibtex"))),
    )


def _is_first_author(note: Json, person: Person) -> bool | None:
    """Whether the person comes first, by id or else by name. None if the list does not show it."""
    mine = {person.id, *person.aliases}
    ids = [normal_id(each) for each in author_ids(note)]
    names = [
        text(dig(author, "fullname")) or text(author)
        for author in items(content_value(note, "authors"))
    ]
    # Some imports list only the ids that are known, and those show no position.
    if ids and len(names) in (0, len(ids)):
        if not mine.isdisjoint(ids):
            return ids[0] in mine
        if is_profile_id(ids[0]):
            return False
    directory = Directory([person])
    # Marks after a name point to footnotes.
    is_named = [bool(directory.matches(name.rstrip("*\u2217\u2020\u2021 "))) for name in names]
    if not any(is_named):
        return None
    if is_named[0] and any(is_named[1:]):
        return None
    return is_named[0]


def _page_count(bibtex: str) -> int | None:
    """How many pages the range in a BibTeX entry covers. None if it gives no range."""
    found = _PAGE_RANGE.search(bibtex)
    if found is None:
        return None
    pages = int(found["last"]) - int(found["first"]) + 1
    return pages if pages > 0 else None
