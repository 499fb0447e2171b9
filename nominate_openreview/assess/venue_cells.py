"""Tell whether the venue that a row of a table gives is clearly not the one being checked."""

import re
from dataclasses import dataclass, field
from functools import cache

from nominate_openreview.assess import outlets
from nominate_openreview.assess.venues import full_id, presets
from nominate_openreview.core.errors import InputError
from nominate_openreview.core.identity import id_in

_ARR = "arr"
# Includes conferences that take only some papers from ARR, because a doubtful row must stay.
_REVIEWED_BY_ARR = {"acl", "emnlp", "naacl", "eacl", "ijcnlp-aacl", "coling", "conll", "hlt"}
# Common targets that no qualification rule lists, and which labs often write without a year.
_FURTHER_VENUES = {
    "accv", "bmvc", "collas", "ecai", "ecml", "miccai", "midl", "mlsys", "nature", "recsys", "rlc",
    "siggraph", "wacv",
}  # fmt: skip
_NOT_VENUES = {
    "arxiv",
    "biorxiv",
    "asap",
    "todo",
    "wip",
    "phd",
    "msc",
    "openreview",
    "fall",
    "spring",
}
_MONTH = re.compile(
    r"jan(uary)?|feb(ruary)?|mar(ch)?|apr(il)?|may|june?|july?|aug(ust)?|sep(t|tember)?"
    r"|oct(ober)?|nov(ember)?|dec(ember)?"
)
_BEFORE_A_DATE = {"deadline", "due", "ddl", "submitted", "by", "in"}
_DOUBT = re.compile(
    r"(?i)[?\uff1f]|://|\b(or|tb[acd]|maybe|perhaps|probably|not|next|after|from|ex(?=-)|was|if|else"
    r"|re-?sub\w*|prev\w*|former\w*|original\w*|backup|fallback|missed)\b"
)
_WORKSHOP = re.compile(r"(?i)workshop|\bws\b|@")
_ROLLING_REVIEW = re.compile(r"(?i)\b(acl[\W_]*)?(arr(?![a-z])|rolling review)")
_DATE = r"\d{4}-\d\d-\d\d|\d\d?[/.-]\d\d?(?:[/.-]\d+)?(?!\d)|\d+(?:st|nd|rd|th)\b"
_WORD = re.compile(rf"{_DATE}|3[dD][vV]|[^\W\d_]+|\d+")


@dataclass
class _Mention:
    """A series that a text names, and the years that it gives for it."""

    series: str
    years: set[int] = field(default_factory=set)
    is_known: bool = True


def is_other_venue(venue: str, cell: str) -> bool:
    """Whether a cell clearly means another venue or year than the venue with this id.

    A paper that is left out is not checked, so every doubt counts as "no".
    """
    text = id_in(cell)[:400]
    if _DOUBT.search(text) or f"{text.casefold()}/".startswith(f"{venue.casefold()}/"):
        return False
    own_series = {mention.series for mention in _mentions(venue, set())}
    if _WORKSHOP.search(text):
        if not own_series:
            return False  # Its name may be any of the words.
        if not _WORKSHOP.search(venue) and not re.search(r"(?i)[+&/] |\b(main|and)\b", text):
            return True
    may_have_any_name = not own_series or _WORKSHOP.search(venue)
    if not own_series:
        own_words = {word.casefold() for word in _WORD.findall(venue) if word.isalpha()}
        own_series = own_words - {"conference", "workshop", "cc", "org", "com", "net"}
    elif _ARR in own_series:
        own_series = {_ARR}
    mentions = _mentions(text, own_series)
    if may_have_any_name and not all(mention.is_known for mention in mentions):
        return False
    if _ARR in own_series and _months(text) and any(m.series == _ARR for m in mentions):
        mentions = [mention for mention in mentions if mention.series == _ARR]
    return bool(mentions) and not any(_fits(m, text, own_series, venue) for m in mentions)


def _fits(mention: _Mention, text: str, own_series: set[str], venue: str) -> bool:
    """Whether one mention in the text may be the venue."""
    found = re.search(r"(?<!\d)20\d\d(?!\d)", venue)
    years = {int(found[0])} if found else set()
    if mention.series == _ARR and own_series & _REVIEWED_BY_ARR:
        years |= {year - 1 for year in years}
    elif _ARR in own_series and mention.series in (_ARR, *_REVIEWED_BY_ARR):
        if mention.series == _ARR and _months(text) and _months(venue):
            if _months(text).isdisjoint(_months(venue)):
                return False
        else:
            years |= {year + 1 for year in years}  # A cycle may lead to next year's conference.
    elif mention.series not in own_series or _is_another_cycle(text, venue):
        return False
    return not years or not mention.years or not years.isdisjoint(mention.years)


def _is_another_cycle(text: str, venue: str) -> bool:
    given, own = (set(re.findall(r"(?i)cycle[\W_]*(\d)\b", each)) for each in (text, venue))
    return bool(given and own) and given.isdisjoint(own)


def _months(text: str) -> set[str]:
    return {word[:3] for word in _WORD.findall(text.casefold()) if _MONTH.fullmatch(word)}


def _mentions(text: str, own_series: set[str]) -> list[_Mention]:
    """The series in a text, by acronym or by their long name."""
    words = _WORD.findall(_ROLLING_REVIEW.sub(" ARR ", text))
    mentions: list[_Mention] = []
    loose_years: set[int] = set()
    follows_name = False
    is_date = False
    for word, following in zip(words, [*words[1:], ""], strict=False):
        key = word.casefold()
        known = key if key in own_series else _known_series(word)
        series = known or (key if _is_other_acronym(word, following) else None)
        if series:
            is_date = False
            if not mentions or mentions[-1].series != series:
                mentions.append(_Mention(series, is_known=bool(known)))
        elif key in _BEFORE_A_DATE or _MONTH.fullmatch(key):
            # In "ICLR, due September 2026" the year is not the conference's.
            is_date = is_date or key in _BEFORE_A_DATE or not _ROLLING_REVIEW.search(text)
        elif not is_date and (year := _year(word, following, may_be_short=follows_name)):
            (mentions[-1].years if mentions else loose_years).add(year)
        follows_name = bool(series) or (follows_name and word.isdecimal())
    if not mentions and (long_name := outlets.named(text)).sure:
        mentions = [_Mention(outlet.name.casefold()) for outlet in long_name.outlets]
    if loose_years:  # The year comes first, as in "2026 ICML".
        every_year = loose_years.union(*(mention.years for mention in mentions))
        for mention in mentions:
            mention.years = every_year
    return mentions


def _year(word: str, following: str, *, may_be_short: bool) -> int | None:
    if re.fullmatch(r"20\d\d", word):
        return int(word)
    if may_be_short and re.fullmatch(r"[1-3]\d", word) and not _months(following):
        return 2000 + int(word)
    return None


def _known_series(word: str) -> str | None:
    """The series that an acronym stands for."""
    key = word.casefold()
    if key in _acronyms():
        return key
    if len(key) < 3:
        return None
    for outlet in outlets.named(word).outlets:
        if not outlet.name.istitle() or not outlet.journal:  # "Language" is also just a word.
            return outlet.name.casefold()
    return None


def _is_other_acronym(word: str, following: str) -> bool:
    """Whether a word that we do not know is written like a venue: in capitals, before a year."""
    key = word.casefold()
    if key in _NOT_VENUES or key in _BEFORE_A_DATE or _MONTH.fullmatch(key):
        return False
    if sum(map(str.isupper, word)) < 3 or not re.fullmatch(r"(20)?[1-3]\d", following):
        return False
    try:
        full_id(f"{word} {following}")
    except InputError:  # A slip of the finger away from a known venue.
        return False
    return True


@cache
def _acronyms() -> set[str]:
    with_presets = {re.split(r"\W", preset.name)[0].casefold() for preset in presets()}
    return with_presets | _FURTHER_VENUES
