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

_ADDRESS = re.compile(r"[^\s(<\[]*/profile\?[^\s)>\]]*")
_ID_OR_EMAIL = re.compile(r"(?<![\w@.])~[^\s~@,;()<>\[\]]*\d|[^\s,;:()<>\[\]\"]+@[\w.-]*\w")
_ID_WITHOUT_TILDE = re.compile(r"[^\s@]+_[^\s@]+\d")
_ASIDE = re.compile(r"\([^)]*\)|\[[^\]]*\]")
_AND = re.compile(r"\s(?:and|or)\s|[&/+,\n]", re.IGNORECASE)
_NEAR = 0.84
"""How alike two words must be for one to be a slip of the finger."""


def ids_in(text: str) -> list[str]:
    """The profile ids and emails that stand anywhere in some text."""
    plain = _ADDRESS.sub(lambda address: f" {id_in(address[0])} ", text)
    return list(dict.fromkeys(map(normal_id, _ID_OR_EMAIL.findall(plain))))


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
        found = dict.fromkeys(who for text in paper.current for who in self._read(text, authors))
        ids = [who for who in found if is_profile_id(who)]
        # A field is split at its commas, so "Dee Larch, ~Dee_Larch1" arrives as two parts.
        return [w for w in found if w in authors or ids_in(w) or not self._by_name(w, ids)]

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

    def _read(self, text: str, authors: Sequence[str]) -> list[str]:
        whole = self._directory.identify(text)
        if whole in authors:
            return [whole]
        written = self._directory.identify_all(ids_in(text))
        if not written and _looks_like_id(text):
            return [whole]
        words = _ID_OR_EMAIL.sub(" ", _ADDRESS.sub(" ", text))
        if written:
            # In "Bo Marsh <bo@uni.example>" the name says whose address it is.
            is_lone_email = len(written) == 1 and _is_email(written[0])
            if is_lone_email and written[0] not in authors:
                return self._by_name(words, authors) or written
            return written
        if author := self._by_name(words, authors, among_words=False):
            return author
        parts = [part.strip() for part in _AND.split(_ASIDE.sub(" ", words)) if part.strip()]
        found = [self._by_name(part, authors) for part in parts]
        if not any(found):
            return [whole]
        return [who for part, fit in zip(parts, found, strict=True) for who in fit or [part]]

    def _by_name(self, text: str, authors: Sequence[str], *, among_words: bool = True) -> list[str]:
        """The one author whom a name fits. With `among_words`, a title or a place may be added."""
        words = _words(text)
        tests: list[Callable[[list[str]], bool]] = [
            lambda name: sorted(name) == sorted(words),
            lambda name: _abbreviates(words, name),
        ]
        if among_words:
            tests.append(lambda name: len(name) > 1 and set(name) <= set(words))
        for fits in tests:
            found = [who for who in authors if any(map(fits, self._names(who)))]
            if found:
                return found if len(found) == 1 else []
        return []

    def _may_be(self, who: str, author: str) -> bool:
        """Whether names leave it open that a nominee is this author, as with a nickname."""
        if _is_email(author) and not self._has_name(author):
            return True
        if is_profile_id(author) and not self._has_name(author):
            return True  # An id need not resemble its owner's name.
        own = {word for name in self._names(who) for word in name}
        theirs = {word for name in self._names(author) for word in name}
        if any(map(str.isascii, own)) != any(map(str.isascii, theirs)):
            return True  # The same name may be written in another script.
        return any(get_close_matches(word, theirs, 1, _NEAR) for word in own if len(word) > 1)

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
