"""Which conference or journal a venue text names. Only whole names do: ICMLA is not ICML."""

import re
import tomllib
from collections.abc import Iterator, Sequence
from functools import cache, lru_cache
from importlib.resources import files
from typing import NamedTuple

Words = tuple[str, ...]


class PageLimits(NamedTuple):
    """How long papers are at a conference whose side tracks appear under its own name."""

    side_track_at_most: int
    main_track_at_least: int
    until: int | None = None
    """The last year to which these limits apply."""


class Outlet(NamedTuple):
    """A conference series or a journal."""

    name: str
    journal: bool
    decided: int | None
    main_volumes: int | None
    pages: tuple[PageLimits, ...]
    extended_abstracts_count: bool


class Named(NamedTuple):
    """The outlets in a text. A joint conference has several."""

    outlets: tuple[Outlet, ...] = ()
    sure: bool = True
    """False if words stand beside the name that may make it another event."""


class _Spellings(NamedTuple):
    acronyms: dict[Words, Outlet]
    conferences: dict[Words, Outlet]
    journals: dict[Words, Outlet]


ORDINAL = (
    r"\d+(?:st|nd|rd|th)|first|second|third|(?:four|fif|six|seven|eigh|nine?|ten|eleven|twelf)th|"
    r"(?:thir|four|fif|six|seven|eigh|nine)teenth|(?:twen|thir|for|fif|six|seven)t(?:y|ieth)"
)
_LONGEST_TEXT = 400
_WORD = re.compile(r"3dv?|\d+(?:st|nd|rd|th)\b|[^\W\d_]+|\d+")
_BREAK = re.compile(r"[:;,()\[\]|]|\s[-\u2013\u2014]+\s")
_SILENT = re.compile(
    r"\d+|amp|ieee|acm|cvf|rsj|the|of|on|in|and|for|from|an?|accepted|by|volume|vol|no|issue|pp"
)
# Words that can stand in a conference's name without making it another.
_DECORATION = re.compile(
    rf"{ORDINAL}|[ivxl]+|proceedings?|proc|annual|main|track|findings|long|short|full|papers?|"
    r"part|posters?|oral|spotlight|regular|datasets|benchmarks|sigsoft|isca|pmlr|lncs|online"
    r"|virtual|highlight"
)
# Words that say nothing outside a name, though they may belong to one.
_FILLER = {
    *((word,) for word in ("conference", "conf", "international", "joint", "meeting", "symposium")),
    ("research",),
    ("technical",),
    ("computer", "society"),
    ("human", "language", "technologies"),
    ("association", "computational", "linguistics"),
    ("machine", "learning", "research"),
    ("lecture", "notes", "computer", "science"),
}
_DATE = re.compile(
    r"\b(jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)[a-z]*\.? \d|"
    r"\d (jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)",
    re.IGNORECASE,
)


def name_keys(text: str) -> set[Words]:
    """What a venue outside the table is known by: its whole name, or an acronym in brackets."""
    return {_key(part) for part in (text, *re.findall(r"\(([^()]*)\)", text))} - {()}


@lru_cache(maxsize=4096)
def named(text: str) -> Named:
    """The outlets that a venue text names, be it DBLP's acronym or a publisher's long title."""
    text = text[:_LONGEST_TEXT]
    if journal := _journal(text):
        return journal
    found, rest = _conferences(text)
    if not found and re.match(r"(?i)findings of the association for comp", text):
        return named("ACL")
    # The acronym tells most exactly which of a family it is, so it goes first.
    acronyms = [outlet for words, outlet in found if words in _spellings().acronyms]
    spelled_out = [outlet for words, outlet in found if words not in _spellings().acronyms]
    outlets = tuple(dict.fromkeys([*acronyms, *spelled_out]))
    if not rest or set(acronyms) & set(spelled_out):
        return Named(outlets)
    # "Conference on Machine Learning, Big Data and Cloud (MLBDC)" goes on to be another.
    if not acronyms and re.search(r"\band\b|&|\b[A-Z]{4,}\b", " ".join(rest)):
        return Named()
    # Beside a date, the other words are the place.
    return Named(outlets, sure=not outlets or _DATE.search(text) is not None)


def mentions_conference(text: str) -> bool:
    """Whether a known conference is named anywhere in a text, whatever stands around it."""
    words = _key(text[:_LONGEST_TEXT])
    return any(outlet for start in range(len(words)) for _, outlet in _names_at(words[start:]))


def _words(text: str) -> Words:
    # Crossref has "Thirty-ThirdInternational".
    text = text.casefold().replace("international", " international")
    words = _WORD.findall(re.sub(r"[*\u2217] ?sem\b", "starsem", text))
    return tuple(word for word in words if not _SILENT.fullmatch(word))


def _key(text: str) -> Words:
    return tuple(word for word in _words(text) if not _DECORATION.fullmatch(word))


@cache
def _spellings() -> _Spellings:
    table = tomllib.loads(files(__package__).joinpath("outlets.toml").read_text("utf-8"))
    known = _Spellings({}, {}, {})
    for name, facts in table.items():
        journal = "titles" in facts and "names" not in facts
        outlet = Outlet(
            name=name,
            journal=journal,
            decided=facts.get("decided"),
            main_volumes=facts.get("main_volumes"),
            pages=tuple(PageLimits(**limits) for limits in facts.get("pages", ())),
            extended_abstracts_count=facts.get("extended_abstracts_count", False),
        )
        short = [name, *facts.get("short", ())]
        titles = facts.get("titles", [])
        known.journals.update({_words(t): outlet for t in titles + (short if journal else [])})
        if not journal:
            known.acronyms.update({_key(text): outlet for text in short})
            known.conferences.update({_key(t): outlet for t in short + facts.get("names", [])})
    return known


def _journal(text: str) -> Named | None:
    """A short title must be the whole text: `Language, Cognition` is neither of its halves."""
    if whole := _journal_called(text):
        return Named((whole,))
    parts = [(part, _journal_called(part)) for part in _BREAK.split(text) if _words(part)]
    for part, journal in parts:
        sure = all(other is journal for _, other in parts)
        if journal and (sure or len(_words(part)) > 3):
            return Named((journal,), sure)
    return None


def _journal_called(title: str) -> Outlet | None:
    journals = _spellings().journals
    words = _words(title)
    if words in journals or (len(words) == 1 and "." not in title):
        return journals.get(words)
    return next((journals[full] for full in journals if _abbreviates(words, full)), None)


def _abbreviates(words: Words, title: Words) -> bool:
    return len(words) == len(title) and all(
        whole.startswith(word) and (len(word) > 2 or word == "j")
        for word, whole in zip(words, title, strict=True)
    )


def _conferences(text: str) -> tuple[list[tuple[Words, Outlet]], list[str]]:
    """The names that fill whole parts of a text, and the parts that are something else."""
    parts = [(part, key) for part in _BREAK.split(text) if (key := _key(part))]
    found: list[tuple[Words, Outlet]] = []
    rest = []
    while parts:
        # A name may run over a comma or a colon.
        for size in range(len(parts), 0, -1):
            names = _split(tuple(word for _, key in parts[:size] for word in key))
            if names is not None:
                found += names
                break
        else:
            rest.append(parts[0][0])
        parts = parts[size:]
    return found, rest


@lru_cache(maxsize=4096)
def _split(words: Words) -> Sequence[tuple[Words, Outlet]] | None:
    """The names that these words consist of, or None if any word is left over."""
    if not words:
        return ()
    for name, outlet in _names_at(words):
        if (others := _split(words[len(name) :])) is not None:
            return ((name, outlet), *others) if outlet else others
    return None


def _names_at(words: Words) -> Iterator[tuple[Words, Outlet | None]]:
    """The names and fillers with which these words begin, longest first."""
    conferences = _spellings().conferences
    for size in range(len(words), 0, -1):
        if words[:size] in conferences or words[:size] in _FILLER:
            yield words[:size], conferences.get(words[:size])
