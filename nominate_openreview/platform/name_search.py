"""Search for profiles by name, and read whom people have worked with."""

import threading
from collections.abc import Callable, Iterable
from datetime import UTC, datetime
from functools import partial
from typing import Any, Generic, TypeVar

from nominate_openreview.core.errors import PlatformError
from nominate_openreview.core.identity import is_profile_id, name_key, normal_id
from nominate_openreview.core.names import Candidate, NameSearch
from nominate_openreview.platform.cache import Cache
from nominate_openreview.platform.client import Client
from nominate_openreview.platform.overlap import overlapped
from nominate_openreview.platform.profile_fields import person_of
from nominate_openreview.platform.profiles import PROFILE_AGE, WANTING_AGE
from nominate_openreview.platform.replies import (
    DeadLoginError,
    Json,
    MalformedError,
    RateLimitError,
    SessionError,
)
from nominate_openreview.platform.values import author_ids, dig, items, text

Answer = TypeVar("Answer")

_SEARCH = "/profiles/search"
_PAGE_SIZE = 20
"""As many as OpenReview's own author picker asks for."""
_FAILURES_IN_A_ROW = 3


def search_names(client: Client, names: Iterable[str], *, refresh: bool) -> dict[str, NameSearch]:
    """The profiles with exactly each name, in one request for each name that is not cached.

    A failed search has a `failure`, and is not cached. Only a dead login raises.
    """
    NameSearch.model_rebuild()  # Otherwise several threads would build it at once.
    Candidate.model_rebuild()
    cache = Cache(client, "names", NameSearch, refresh=refresh)
    keys = {name: name_key(name) for name in names}
    spellings = {key: name for name, key in keys.items()}
    searches = {}
    for key in spellings:
        kept = cache.get(key, PROFILE_AGE)
        if kept and not kept.candidates:
            kept = cache.get(key, WANTING_AGE)
        if kept:
            searches[key] = kept
    wanted = [name for key, name in spellings.items() if key not in searches]
    reader = _Reader(client, _SEARCH, partial(_search, client))
    for name, answer in reader.read(wanted, "Searching for names").items():
        if isinstance(answer, PlatformError):
            searches[keys[name]] = NameSearch(complete=False, failure=str(answer))
        else:
            searches[keys[name]] = answer
            cache.put(keys[name], answer)
    return {name: searches[key] for name, key in keys.items()}


def candidates_by_id(client: Client, ids: Iterable[str]) -> dict[str, Candidate]:
    """The profile behind each id that has one, in one request. A failure raises."""
    wanted = sorted(set(ids))
    candidates = [_candidate(client, profile) for profile in client.search_profiles(wanted)]
    owners = {alias: each for each in candidates for alias in (*each.aliases, each.id)}
    return {spelling: owners[spelling] for spelling in wanted if spelling in owners}


def colleagues(client: Client, ids: Iterable[str], *, refresh: bool) -> dict[str, set[str]]:
    """The ids of each person's coauthors and relations. Anyone whose look-up fails is left out."""
    cache = Cache(client, "colleagues", list[str], refresh=refresh)
    kept = {who: cache.get(who, PROFILE_AGE) for who in sorted(set(ids))}
    known = {who: set(people) for who, people in kept.items() if people is not None}
    try:
        profiles = candidates_by_id(client, kept.keys() - known.keys())
    except DeadLoginError:
        raise
    except PlatformError:
        return known
    reader = _Reader(client, "/notes", partial(_coauthors, client))
    for who, coauthors in reader.read(list(profiles), "Reading lists of coauthors").items():
        if not isinstance(coauthors, PlatformError):
            known[who] = coauthors.union(profiles[who].relations)
            cache.put(who, sorted(known[who]))
    return known


def _coauthors(client: Client, who: str) -> set[str]:
    query = {"content.authorids": who, "select": "id,content.authorids,content.authors"}
    authors = (author for note in client.get_all("/notes", query) for author in author_ids(note))
    return set(map(normal_id, filter(is_profile_id, authors)))


def _search(client: Client, name: str) -> NameSearch:
    surname, _, given = name.partition(",")
    words = " ".join(f"{given} {surname}".lower().split())
    query = {"fullname": words, "es": "true", "limit": _PAGE_SIZE, "offset": 0}
    reply = client.read("GET", _SEARCH, False, params=query)
    if reply.get("searchUnavailable"):
        raise PlatformError("OpenReview's search is unavailable. Try again in a few minutes.")
    profiles = reply.get("profiles")
    if not isinstance(profiles, list) or not all(text(dig(each, "id")) for each in profiles):
        raise MalformedError("no list of profiles")
    # The search is fuzzy, so most of what it returns may have other names.
    is_exact = [name_key(name) in _name_keys(profile) for profile in profiles]
    candidates = {
        profile["id"]: _candidate(client, profile)
        for profile, exact in zip(profiles, is_exact, strict=True)
        if exact
    }
    total = reply.get("count")
    is_cut = total > len(profiles) if isinstance(total, int) else len(profiles) >= _PAGE_SIZE
    # If the exact matches come first and looser ones follow, later pages hold only looser ones.
    is_ranked = any(is_exact) and not all(is_exact) and is_exact == sorted(is_exact, reverse=True)
    return NameSearch(candidates=tuple(candidates.values()), complete=is_ranked or not is_cut)


def _name_keys(profile: Json) -> set[str]:
    names = items(dig(profile, "content", "names"))
    return {name_key(text(dig(name, "fullname")) or _joined_parts(name)) for name in names}


def _joined_parts(name: Any) -> str:
    """Old profiles give a name in parts."""
    return " ".join(text(dig(name, part)) for part in ("first", "middle", "last"))


def _candidate(client: Client, profile: Json) -> Candidate:
    person = person_of(profile, client.account)
    history = person.profile.history if person.profile and person.profile.history else ()
    entries = [each for each in items(dig(profile, "content", "history")) if isinstance(each, dict)]
    year = datetime.now(UTC).year
    post, entry = max(
        zip(history, entries, strict=False),
        key=lambda pair: (pair[0].is_held_in(year), pair[0].start or 0),
        default=(None, {}),
    )
    institution = entry.get("institution")
    relations = items(dig(profile, "content", "relations"))
    usernames = (text(dig(relation, "username")) for relation in relations)
    return Candidate(
        id=person.id,
        name=person.name,
        aliases=tuple(filter(is_profile_id, person.aliases)),
        position=post.position if post else "",
        institution=text(dig(institution, "name")) or text(dig(institution, "domain")),
        relations=tuple(map(normal_id, filter(is_profile_id, usernames))),
    )


class _Reader(Generic[Answer]):
    """Makes many reads of one route at once. It stops at the reserve, or if they keep failing."""

    def __init__(self, client: Client, path: str, ask: Callable[[str], Answer]) -> None:
        self._client = client
        self._route = f"{client.server.url}{path}"
        self._ask = ask
        self._lock = threading.Lock()
        self._in_flight = 0
        self._failures = 0
        self._given_up: PlatformError | None = None

    def read(self, keys: list[str], activity: str) -> dict[str, Answer | PlatformError]:
        """The answer for each key, or the error that took its place."""
        # Until the route has shown its quota, one request goes alone.
        alone = 0 if self._route in self._client.transport.quotas else 1
        answers: dict[str, Answer | PlatformError] = {}
        for batch in (keys[:alone], keys[alone:]):
            for key, answer in overlapped(self._read_one, batch):
                answers[key] = answer
                self._client.progress(f"{activity}: {len(answers)} of {len(keys)}")
        return answers

    def _read_one(self, key: str) -> Answer | PlatformError:
        with self._lock:
            if self._given_up:
                return self._given_up
            try:
                self._client.transport.leave_reserve(self._route, self._in_flight)
            except PlatformError as error:
                return error
            self._in_flight += 1
        try:
            answer = self._ask(key)
        except DeadLoginError:
            raise
        except PlatformError as error:
            with self._lock:
                self._failures += 1
                is_lasting = isinstance(error, RateLimitError | SessionError)
                if is_lasting or self._failures >= _FAILURES_IN_A_ROW:
                    self._given_up = error
            return error
        else:
            self._failures = 0
            return answer
        finally:
            with self._lock:
                self._in_flight -= 1
