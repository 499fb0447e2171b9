"""Who is who, and which paper is which: across the server, exports, tables and what users type."""

import re
import unicodedata
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from functools import cached_property
from itertools import chain
from typing import Protocol, TypeVar
from urllib.parse import parse_qs, urlsplit

from nominate_openreview.core.errors import Diagnostics, InputError, did_you_mean
from nominate_openreview.core.people import Person
from nominate_openreview.core.portfolio import Paper
from nominate_openreview.core.words import listing

AnyPaper = TypeVar("AnyPaper", bound=Paper)

_PROFILE_ID = re.compile(r"~\S*\d")
_FORUM_ID = re.compile(r"(?=.*[a-z])(?=.+[A-Z])[A-Za-z0-9_-]{10,11}")
"""Ids that OpenReview draws at random, which two tables do not share by chance."""


class NoSuchPaperError(InputError):
    """No paper fits what the user typed."""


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


def bare_words(text: str) -> str:
    """The words of a text, without case, accents or punctuation."""
    letters = (c for c in unicodedata.normalize("NFKD", text) if not unicodedata.combining(c))
    return " ".join(re.split(r"[\W_]+", "".join(letters).casefold().translate(_STROKED))).strip()


_STROKED = str.maketrans("\u00f8\u0142\u0111\u0131", "oldi")
"""Letters whose accent Unicode does not take apart."""


def name_key(name: str) -> str:
    """One spelling for a name, whatever its case and accents, and for "Surname, Given" too."""
    surname, _, given = name.partition(",")
    return bare_words(f"{given} {surname}")


def _are_normal(spellings: Iterable[str]) -> bool:
    together = "".join(spellings)
    return together.isascii() and "@" not in together


class _Ids(dict[str, str]):
    def __missing__(self, spelling: str) -> str:
        key = normal_id(spelling)
        return self.get(key, key)


class Directory:
    """Maps every spelling of a person to one id."""

    def __init__(self, people: Iterable[Named], papers: Iterable[Paper] = ()) -> None:
        written = list(dict.fromkeys(chain.from_iterable(paper.authors for paper in papers)))
        normal = written if _are_normal(written) else list(map(normal_id, written))
        self._ids = _Ids(zip(normal, normal, strict=True))
        self._one_spelling_each = bool(written) and normal is written
        self._names = {}
        for person in people:
            self._names[person.id] = person.name
            self._one_spelling_each &= not person.aliases
            for spelling in (person.id, *person.aliases):
                self._ids[normal_id(spelling)] = person.id
        self.identify = self._ids.__getitem__
        """The person behind an id."""

    def identify_all(self, spellings: Iterable[str]) -> list[str]:
        """The people behind some ids, once each, in order."""
        return list(dict.fromkeys(map(self.identify, spellings)))

    def same(self, these: Iterable[str], those: Iterable[str]) -> bool:
        """The same people, under any aliases and in any order."""
        return set(map(self.identify, these)) == set(map(self.identify, those))

    def spelling(self, person: str, authors: Sequence[str]) -> str | None:
        """How an author list spells a person: by profile id if it has both kinds."""
        if self._one_spelling_each and person in authors:
            return person
        wanted = self.identify(person)
        found = [author for author in authors if self.identify(author) == wanted]
        return next(filter(is_profile_id, found), found[0]) if found else None

    def matches(self, text: str) -> list[str]:
        """Whom a user may mean by an id, an address or a whole name."""
        known = self._ids.get(text) or self._ids.get(normal_id(id_in(text)))
        if known:
            return [known]
        return sorted(self._loosely.get(_loose(id_in(text))) or self._by_name(text))

    def fits(self, text: str) -> list[str]:
        """Like `matches`, but part of a name will do. An id is never taken for part of another."""
        found = self.matches(text)
        wanted = bare_words(text)
        if found or not wanted or is_profile_id(id_in(text)) or "@" in text:
            return found
        names = self._name_index
        for pattern in (rf"\b{wanted}\b", rf"\b{wanted}", wanted if len(wanted) > 2 else "$^"):
            fitting = filter(re.compile(pattern).search, names)
            if found := sorted({who for name in fitting for who in names[name]}):
                break
        return found

    def find(self, text: str) -> str:
        """The one person whom a user means."""
        found = self.fits(text)
        if len(found) > 1:
            raise InputError(f"{text!r} fits {listing(found)}. Use the id of the one you mean.")
        if not found:
            raise InputError(f"{text!r} is not an author of these papers.{self.suggest(text)}")
        return found[0]

    def suggest(self, text: str) -> str:
        """A sentence that suggests the most similar id, if there is one."""
        return did_you_mean(text, self._ids)

    def namesakes(self) -> list[list[str]]:
        """Groups of profiles that have the same name."""
        groups = (sorted(filter(is_profile_id, people)) for people in self._name_index.values())
        return sorted(map(list, {tuple(group) for group in groups if len(group) > 1}))

    def profiles_called(self, name: str) -> list[str]:
        """The profile ids that have exactly this name."""
        return sorted(filter(is_profile_id, self._name_index.get(name_key(name), ())))

    def _by_name(self, name: str) -> set[str]:
        return self._name_index.get(name_key(name), set()) if " " in name or "," in name else set()

    @cached_property
    def _name_index(self) -> dict[str, set[str]]:
        index = defaultdict(set)
        for spelling, person in self._ids.items():
            for name in (name_in(spelling).partition("@")[0], self._names.get(person)):
                if name:
                    index[name_key(name)].add(person)
        return dict(index)

    @cached_property
    def _loosely(self) -> dict[str, set[str]]:
        index = defaultdict(set)
        for spelling, person in self._ids.items():
            for form in (spelling, spelling.lstrip("~"), name_in(spelling)):
                index[_loose(form)].add(person)
            if name := self._names.get(person):
                index[_loose(name)].add(person)
        return index


def merge_people(views: Iterable[Person]) -> list[Person]:
    """One person for each set of views that share an id. Earlier views are trusted more."""
    group_of: dict[str, list[tuple[int, Person]]] = {}
    for place, view in enumerate(views):
        groups = [group_of.get(key, []) for key in map(normal_id, (view.id, *view.aliases))]
        joined = sorted({place: view, **dict(chain(*groups))}.items())
        for _, member in joined:
            group_of.update(dict.fromkeys(map(normal_id, (member.id, *member.aliases)), joined))
    distinct = {group[0][0]: [view for _, view in group] for group in group_of.values()}
    return sorted(map(_one_person, distinct.values()), key=lambda person: person.id)


def _one_person(views: list[Person]) -> Person:
    best = max(views, key=_how_much_is_known)
    verdicts = [view.qualification for view in views if view.qualification]
    spellings = {spelling for view in views for spelling in (view.id, *view.aliases)}
    return best.revised(
        name=best.name or next((view.name for view in views if view.name), ""),
        aliases=sorted(spellings - {best.id}),
        # Only a person's own export can show their role.
        organiser=any(view.organiser for view in views),
        role_failure=max(view.role_failure for view in views),
        qualification=min(verdicts, key=lambda verdict: verdict.failed, default=None),
    )


def _how_much_is_known(view: Person) -> tuple[bool, ...]:
    has_profile = bool(view.profile and view.profile.found)
    return has_profile, is_profile_id(view.id), bool(view.profile), bool(view.profile_failure)


def is_full_name(text: str) -> bool:
    """Whether a cell holds a person's name, and no id, email or address."""
    if text.isascii() and " " not in text:
        return False
    return not any(sign in text for sign in ("~", "@", "id="))


def with_names(
    people: Sequence[Person], papers: Sequence[Paper], diagnostics: Diagnostics
) -> list[Person]:
    """Add the names in the papers as aliases of the ids that they fit, so nobody counts twice.

    An author's name that fits several ids is an error. A nominee's is left to the audit.
    """
    written = set(chain.from_iterable(paper.authors + paper.current for paper in papers))
    linked = {alias for person in people if is_profile_id(person.id) for alias in person.aliases}
    names = sorted(filter(is_full_name, written - linked))
    if not names:
        return list(people)
    ids = [Person(id=normal_id(spelling)) for spelling in sorted(filter(is_profile_id, written))]
    directory = Directory([*ids, *people])
    authors = set(chain.from_iterable(paper.authors for paper in papers))
    views = list(people)
    first_spelling: dict[str, str] = {}
    for name in sorted(names, key=lambda name: name not in authors):
        fitting = directory.profiles_called(name)
        if len(fitting) < 2:
            key = name_key(name) or name
            owner = fitting[0] if fitting else first_spelling.setdefault(key, name)
            if owner != name:
                views.append(Person(id=owner, aliases=(name,)))
        elif name in authors:
            where = next(paper for paper in papers if name in paper.authors)
            diagnostics.errors.append(
                f"Paper {where.id}: {name!r} fits {listing(fitting)}. Use the id."
            )
    return merge_people(views)


class PaperIndex:
    """Finds, among some papers, the one that another source means."""

    def __init__(self, directory: Directory, papers: Iterable[Paper] = ()) -> None:
        self._directory = directory
        self._by_key: dict[str, list[Paper]] = defaultdict(list)
        self.add(papers)

    def add(self, papers: Iterable[Paper]) -> None:
        """Add papers to those that can be found."""
        for paper in papers:
            for key in self._keys(paper):
                self._by_key[key].append(paper)

    def find(self, paper: Paper) -> Iterator[Paper]:
        """The papers that could be the same one, the surest first."""
        near = (other for key in self._keys(paper) for other in self._by_key.get(key, ()))
        return (other for other in near if self._same(paper, other))

    def _keys(self, paper: Paper) -> list[str]:
        title = bare_words(paper.title)
        keys = [_own_id(paper)]
        if paper.number:
            keys.append(str(paper.number))
        if title:
            keys.append(f" {title}")  # The space keeps a title apart from any id.
        return keys

    def _same(self, one: Paper, other: Paper) -> bool:
        if is_forum_id(one) and is_forum_id(other):
            return one.id == other.id
        titled = bool(one.title and other.title)
        same_title = titled and bare_words(one.title) == bare_words(other.title)
        same_authors = self._directory.same(one.authors, other.authors)
        if one.id == other.id and (is_forum_id(one) or is_forum_id(other)):
            return True
        own = _own_id(one)
        others = _own_id(other)
        if own == others or (one.number is not None and one.number == other.number):
            # Two tables may both count from 1, so the title or the authors must agree as well.
            return same_title if titled else same_authors
        # A table's own 1, 2, 3 are submission numbers only if the title says so.
        numbered = own == str(other.number) or others == str(one.number)
        return same_title and (same_authors or numbered)


def _own_id(paper: Paper) -> str:
    """The id without the name of its table, which a lab puts before ids that collide."""
    return paper.id.rpartition(":")[2]


def is_forum_id(paper: Paper) -> bool:
    """Whether a paper's id is OpenReview's own, and not one that a table made up."""
    apart_from_number = paper.number is not None and not paper.id.endswith(str(paper.number))
    return (
        ":" not in paper.id
        and len(paper.id) >= 10
        and (apart_from_number or _FORUM_ID.fullmatch(paper.id) is not None)
    )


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
        raise NoSuchPaperError(
            f"No paper fits {text!r}. Use an id, a number or part of a title.{hint}"
        )
    return found[0]
