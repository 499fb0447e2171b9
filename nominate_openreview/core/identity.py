"""Telling when two spellings are one person, and finding what a user means."""

import re
import unicodedata
from collections import defaultdict
from collections.abc import Iterable, Sequence
from functools import cached_property
from typing import Protocol, TypeVar
from urllib.parse import parse_qs, urlsplit

from nominate_openreview.core.errors import InputError, did_you_mean
from nominate_openreview.core.portfolio import Paper
from nominate_openreview.core.words import listing

AnyPaper = TypeVar("AnyPaper", bound=Paper)

_PROFILE_ID = re.compile(r"~\S*\d")


class Named(Protocol):
    """Anything that stands for a person."""

    @property
    def id(self) -> str: ...
    @property
    def name(self) -> str: ...
    @property
    def aliases(self) -> Sequence[str]: ...


def is_profile_id(text: str) -> bool:
    """Whether OpenReview would take the text as a profile id."""
    return _PROFILE_ID.fullmatch(text) is not None


def normal_id(text: str) -> str:
    """One spelling per id. Case matters in a profile id, and not in an email."""
    if not text.isascii():
        text = unicodedata.normalize("NFC", text)
    return text.lower() if "@" in text else text


def id_in(text: str) -> str:
    """The id in a profile, forum or venue address; other text is left alone."""
    if "id=" in text and "?" in text:
        query = parse_qs(urlsplit("?" + text.partition("?")[2]).query.replace("+", "%2B"))
        return query.get("id", [text])[0].strip()
    return text


def name_in(person: str) -> str:
    """`Ada Quill` from `~Ada_Quill1`."""
    return person[1:].rstrip("0123456789").replace("_", " ") if is_profile_id(person) else person


def _loose(text: str) -> str:
    return " ".join(unicodedata.normalize("NFKC", text).casefold().split())


class Directory:
    """Maps every spelling of a person to one id."""

    def __init__(self, people: Iterable[Named], papers: Iterable[Paper] = ()) -> None:
        self._names = {}
        self._ids = {}
        for person in people:
            self._names[person.id] = person.name
            for spelling in (person.id, *person.aliases):
                self._ids[normal_id(spelling)] = person.id
        for paper in papers:
            for author in map(normal_id, paper.authors):
                self._ids.setdefault(author, author)

    def identify(self, spelling: str) -> str:
        """The person behind an id."""
        key = normal_id(spelling)
        return self._ids.get(key, key)

    def identify_all(self, spellings: Iterable[str]) -> list[str]:
        """The people behind some ids, once each, in order."""
        return list(dict.fromkeys(map(self.identify, spellings)))

    def spelling(self, person: str, authors: Iterable[str]) -> str | None:
        """How an author list spells a person: by profile id if it has both kinds."""
        wanted = self.identify(person)
        found = [author for author in authors if self.identify(author) == wanted]
        return min(found, key=lambda author: not is_profile_id(author), default=None)

    def matches(self, text: str) -> list[str]:
        """Whom a user may mean by an id, an address or a name."""
        key = normal_id(id_in(text))
        if key in self._ids:
            return [self._ids[key]]
        return sorted(self._loosely.get(_loose(key), ()))

    def find(self, text: str) -> str:
        """The one person whom a user means."""
        found = self.matches(text)
        if len(found) > 1:
            raise InputError(f"{text!r} fits {listing(found)}. Use the id of the one you mean.")
        if not found:
            raise InputError(f"{text!r} is not an author of these papers.{self.suggest(text)}")
        return found[0]

    def suggest(self, text: str) -> str:
        """A sentence naming the nearest id."""
        return did_you_mean(text, self._ids)

    @cached_property
    def _loosely(self) -> dict[str, set[str]]:
        index = defaultdict(set)
        for spelling, person in self._ids.items():
            for form in (spelling, spelling.lstrip("~"), name_in(spelling)):
                index[_loose(form)].add(person)
            if name := self._names.get(person):
                index[_loose(name)].add(person)
        return index


def papers_called(papers: Sequence[AnyPaper], text: str) -> list[AnyPaper]:
    """The papers with this id, forum address or number."""
    key = id_in(text.strip())
    number = key.removeprefix("#")
    return [paper for paper in papers if paper.id == key] or [
        paper for paper in papers if paper.number is not None and str(paper.number) == number
    ]


def find_paper(papers: Sequence[AnyPaper], text: str) -> AnyPaper:
    """The one paper that a user means by an id, a number or part of a title."""
    wanted = _loose(text)
    found = papers_called(papers, text)
    # A mistyped number must not land on a paper that has those digits in its title.
    if not found and wanted and not wanted.removeprefix("#").isdigit():
        found = [paper for paper in papers if wanted == _loose(paper.title)] or [
            paper for paper in papers if wanted in _loose(paper.title)
        ]
    if len(found) > 1:
        labels = listing(paper.label for paper in found)
        raise InputError(f"{text!r} fits the papers {labels}. Use a number or an id.")
    if not found:
        hint = did_you_mean(text, (paper.id for paper in papers))
        raise InputError(f"No paper fits {text!r}. Use an id, a number or part of a title.{hint}")
    return found[0]
