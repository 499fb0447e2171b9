"""Read whom a nomination field means. People type ids, addresses, emails and names into it."""

import re
from collections import defaultdict
from collections.abc import Callable, Iterable, Mapping, Sequence
from difflib import SequenceMatcher, get_close_matches
from string import digits
from typing import NamedTuple

from nominate_openreview.core.identity import (
    Directory,
    Named,
    bare_words,
    id_in,
    is_profile_id,
    name_in,
    normal_id,
)
from nominate_openreview.core.portfolio import Paper

_ADDRESS = re.compile(r"[^\s(<\[,;]*/profile\?(?:\([^\s)]*\)|[^\s()>\],;])*")
_ID = r"(?<![A-Za-z0-9_@.])~(?:\([^\s~()]*\)|[^\s~@,;()<>\[\]])*\d"
_EMAIL = r"[^\s,;:()<>\[\]\"'][^\s,;:()<>\[\]\"]*@[\w.-]*\w"
_ID_OR_EMAIL = re.compile(f"{_ID}|{_EMAIL}")
_ID_WITHOUT_TILDE = re.compile(r"[^\s@]+_[^\s@]+\d")
_ORCID = re.compile(r"(\d{4}-){3}\d{3}[\dX]")
_AFFILIATION = re.compile(
    r"\b(universi|institut|college|school|academy|department|laborator|labs?\b|research)", re.I
)
_ASIDE = re.compile(r"\([^)]*\)|\[[^\]]*\]")
_AND = re.compile(r"(?:\s(?:and|or|\+)\s|[&/,;\n])(?![^(\[]*[)\]])", re.IGNORECASE)
"""What stands between two people, unless it is inside brackets."""
_ANOTHER_IN_BRACKETS = re.compile(r"[(\[]\s*(?:and|or)\s([^()\[\]]*)[)\]]", re.IGNORECASE)
_NEAR = 0.84
"""How alike two words must be for one to be a slip of the finger."""


def ids_in(text: str) -> list[str]:
    """The profile ids and emails that stand anywhere in some text."""
    return list(dict.fromkeys(map(normal_id, _ID_OR_EMAIL.findall(_without_addresses(text)))))


def _without_addresses(text: str) -> str:
    """The text with each profile's address replaced by its id."""
    return _ADDRESS.sub(lambda address: f" {id_in(address[0])} ", text).strip()


class Stranger(NamedTuple):
    """A nominee who is not in the paper's author list as written."""

    could_be: tuple[str, ...] = ()
    """The authors whom this may still mean. Empty if it is surely somebody else."""
    meant: str | None = None
    """The author whose id was mistyped."""


class NomineeReader:
    """Matches what a nomination field holds to a paper's authors."""

    def __init__(self, directory: Directory, people: Mapping[str, Named]) -> None:
        self._directory = directory
        self._people = people

    def nominees(self, paper: Paper) -> list[str]:
        """Whom a paper nominates, by one id each. Text that fits no author is kept as it is."""
        plain = self._directory.identify_all(paper.current)
        if all(text in paper.authors for text in paper.current):
            return plain
        authors = self._directory.identify_all(paper.authors)
        # A field is split at its commas, so one person may arrive in several parts.
        together = ", ".join(paper.current)
        if not ids_in(together) and not _looks_like_id(together):
            author = self._by_short_name(together, authors)
            if author:
                return author
        parts = [part for text in paper.current for part in self._parts(text, authors)]
        readings = {part: self._read(part, authors) for part in parts}
        if not any(readings.values()):
            return plain
        found = [who for people in readings.values() for who in people]
        readings = {
            part: people
            for part, people in readings.items()
            if not self._only_describes(part, people, found, authors)
        }
        unread = [part for part, people in readings.items() if not people]
        nominees = []
        for part, people in readings.items():
            # "Marsh, Zed" is one stranger, although "Marsh" alone would be Bo Marsh.
            is_fragment = unread and len(_words(part)) == 1 and not self._is_id(part, authors)
            if part in unread or is_fragment:
                nominees.append(self._directory.identify(part))
            else:
                nominees += people
        return list(dict.fromkeys(nominees))

    def stranger(
        self, who: str, authors: Sequence[str], *, has_profile: bool | None, aliases_known: bool
    ) -> Stranger:
        """What can be said of a nominee who is none of these authors.

        `has_profile` is None if nobody looked. `aliases_known` is false if a profile could not be
        read, so that any id may be another id of an author.
        """
        if is_profile_id(who) and not aliases_known:
            return Stranger(could_be=tuple(authors))
        if not has_profile and (meant := _mistyped(who, authors, missing=has_profile is False)):
            return Stranger(meant=meant)
        if _is_email(who):
            # OpenReview does not say whose address it is, and one person may have several.
            return Stranger(could_be=tuple(authors))
        if _looks_like_id(who):
            authors = [author for author in authors if not is_profile_id(author)]
        return Stranger(could_be=tuple(a for a in authors if self._may_be(who, a)))

    def namesakes(self, people: Iterable[str], everyone: Iterable[str]) -> dict[str, list[str]]:
        """For each of some people, the others whose name could be theirs, as `B. Marsh` could."""
        by_word = defaultdict(list)
        for other in everyone:
            for name in self._names(other):
                for word in name:
                    if len(name) > 1 and len(word) > 1:
                        by_word[word].append((other, name))
        namesakes = {}
        for who in people:
            others = {
                other
                for own in self._names(who)
                for word in own
                for other, name in by_word.get(word, ())
                if len(own) > 1 and (_abbreviates(own, name) or _abbreviates(name, own))
            }
            namesakes[who] = sorted(others - {who})
        return namesakes

    def _parts(self, text: str, authors: Sequence[str]) -> list[str]:
        """The text, cut into a part for each person."""
        if self._directory.identify(text) in authors or self._by_whole_name(text, authors):
            return [text]
        listed = _ANOTHER_IN_BRACKETS.sub(r";\1", _without_addresses(text))
        parts = (part.strip() for part in _AND.split(listed))
        return [part for part in parts if part] or [text]

    def _only_describes(
        self, part: str, people: Sequence[str], found: Sequence[str], authors: Sequence[str]
    ) -> bool:
        """Whether a part gives the name, email or affiliation of someone in another part."""
        if not people:
            ids = list(filter(is_profile_id, found))
            return bool(_AFFILIATION.search(part) or self._by_name(part, ids))
        if len(people) > 1 or people[0] in authors or not _is_email(people[0]):
            return False
        own = _words(people[0].partition("@")[0])
        named = (name for who in found if who in authors for name in self._names(who))
        return any(_abbreviates(own, name) or "".join(own) == "".join(name) for name in named)

    def _is_id(self, part: str, authors: Sequence[str]) -> bool:
        return self._directory.identify(part) in authors or bool(ids_in(part))

    def _read(self, part: str, authors: Sequence[str]) -> list[str]:
        """Whom one part of a field means. Empty for words that fit no author."""
        whole = self._directory.identify(part)
        if whole in authors:
            return [whole]
        written = self._directory.identify_all(ids_in(part))
        if not written and _looks_like_id(part):
            return [whole]
        words = _ASIDE.sub(" ", _ID_OR_EMAIL.sub(" ", part))
        if not written:
            return self._by_name(words, authors) or self._by_name(part, authors)
        if len(written) == 1 and _is_email(written[0]) and written[0] not in authors:
            # In "Bo Marsh <bo@uni.example>" the name says whose address it is.
            return self._by_name(words, authors) or written
        return written

    def _by_whole_name(self, text: str, authors: Sequence[str]) -> list[str]:
        words = _words(text)
        return self._only(
            authors, lambda name: name == words, lambda name: sorted(name) == sorted(words)
        )

    def _by_short_name(self, text: str, authors: Sequence[str]) -> list[str]:
        words = _words(text)
        return self._by_whole_name(text, authors) or self._only(
            authors, lambda name: _abbreviates(words, name)
        )

    def _by_name(self, text: str, authors: Sequence[str]) -> list[str]:
        """The one author whom a name fits, even if it is shortened or has a title added."""
        words = _words(text)
        return self._by_whole_name(text, authors) or self._only(
            authors,
            lambda name: _abbreviates(words, name),
            lambda name: len(name) > 1 and set(name) <= set(words),
        )

    def _only(self, authors: Sequence[str], *tests: Callable[[list[str]], bool]) -> list[str]:
        """The author who alone passes the first test that any author passes."""
        for fits in tests:
            found = [who for who in authors if any(map(fits, self._names(who)))]
            if found:
                return found if len(found) == 1 else []
        return []

    def _may_be(self, who: str, author: str) -> bool:
        """Whether names leave it open that a nominee is this author, as with a nickname."""
        if (_is_email(author) or is_profile_id(author)) and not self._has_name(author):
            return True  # An id need not resemble its owner's name.
        if _ORCID.search(who):
            return True
        return any(
            _resemble(own, theirs) for own in self._names(who) for theirs in self._names(author)
        )

    def _has_name(self, who: str) -> bool:
        person = self._people.get(who)
        return bool(person and person.name)

    def _names(self, who: str) -> list[list[str]]:
        """The words of each name that a person is known by."""
        person = self._people.get(who)
        spellings = [who, person.name, *person.aliases] if person else [who]
        names = (name_in(spelling).partition("@")[0] for spelling in spellings)
        return [words for words in map(_words, names) if words]


def _words(text: str) -> list[str]:
    return bare_words(text).split()


def _is_email(text: str) -> bool:
    return "@" in text and not is_profile_id(text)


def _looks_like_id(text: str) -> bool:
    return text.startswith("~") or _ID_WITHOUT_TILDE.fullmatch(text) is not None


def _resemble(one: Sequence[str], other: Sequence[str]) -> bool:
    """Whether two names could be one: by a shared word, initials, spacing or another script."""
    if any(map(str.isascii, one)) != any(map(str.isascii, other)):
        return True
    if len(other) > 1:
        forms = (other, other[::-1], [word[0] for word in other])
        if "".join(one) in map("".join, forms):
            return True
    return any(get_close_matches(word, other, 1, _NEAR) for word in one if len(word) > 1)


def _abbreviates(short: Sequence[str], full: Sequence[str]) -> bool:
    """Whether one name is another with words left out or cut to initials: `B. Marsh`, `Marsh`."""
    left = list(full)
    whole_words = [word for word in short if len(word) > 1]
    for word in sorted(short, key=len, reverse=True):
        match = next((each for each in left if word in (each, each[0])), None)
        if match is None:
            return False
        left.remove(match)
    return bool(whole_words)


def _mistyped(text: str, authors: Sequence[str], *, missing: bool) -> str | None:
    """The one author whose id some text nearly is.

    Another number or another letter may make somebody else's id. So a well-formed id differs in
    case and accents alone, unless it is known to be `missing` from OpenReview.
    """
    if not _looks_like_id(text):
        return None
    typed = bare_words(text)
    ids = {author: bare_words(author) for author in authors if is_profile_id(author)}
    tests: list[Callable[[str], bool]] = [lambda right: right == typed]
    if missing or not is_profile_id(text):
        tests.append(lambda right: right.rstrip(digits) == typed.rstrip(digits))
        tests.append(lambda right: SequenceMatcher(None, right, typed).ratio() >= _NEAR)
    for fits in tests:
        found = [author for author, right in ids.items() if fits(right)]
        if found:
            return found[0] if len(found) == 1 else None
    return None
