"""Tell which venue is meant, and find its rules among the presets and the user's config."""

import re
import tomllib
from collections.abc import Collection, Mapping
from difflib import get_close_matches
from functools import cache
from importlib.resources import files
from typing import Any, NamedTuple

from nominate_openreview.assess.outlets import named
from nominate_openreview.core.errors import InputError
from nominate_openreview.core.identity import id_in
from nominate_openreview.core.rules import Rules

_YEAR = re.compile(r"/(\d{4})(?=/|$)")
# Not calendar.month_name, which follows the locale.
_MONTHS = (
    "January", "February", "March", "April", "May", "June", "July", "August", "September",
    "October", "November", "December",
)  # fmt: skip
_SYNONYMS = {"nips": "neurips", "sigkdd": "kdd", "aclarr": "arr", "aclrollingreview": "arr"}
_FILLER = re.compile("the|conference|main|research|track|cycle|round|c|st|nd|cc|org")
# Real venues that are one letter away from a preset's.
_LOOKALIKES = {
    "acml", "eaai", "ecml", "iaai", "icar", "icer", "iclp", "icls", "icmc", "icme", "icmi", "icmla",
    "icmlc", "icmr", "icpr", "icsr", "ijcar", "pkdd", "eurips", "accv", "eccb", "eccc", "iccc",
    "iccd", "icce", "iccp", "iccs", "icmv", "icvs", "ijcv",
}  # fmt: skip
_THROUGH_ARR = {name.lower(): name for name in ("ACL", "EMNLP", "NAACL", "EACL", "AACL")} | {
    "ijcnlp": "IJCNLP-AACL",
    "ijcnlpaacl": "IJCNLP-AACL",
    "aaclijcnlp": "IJCNLP-AACL",
    "naaclhlt": "NAACL",
}
_FIRST_YEAR_OF_ARR_ONLY = 2024
_OF_ONE_EDITION = {"dates", "recent_box", "exemption_grounds", "checker"}
_CYCLES = {"1": 1, "first": 1, "one": 1, "2": 2, "second": 2, "two": 2}


class VenueRules(NamedTuple):
    """The rules in force, and what the user should know about where they came from."""

    rules: Rules
    warnings: list[str]


class ThroughArr(NamedTuple):
    """A conference whose papers are submitted to ARR."""

    explanation: str
    cycle: str
    """The id of ARR's newest known cycle."""


class _Spoken(NamedTuple):
    """A venue's name as people say it, in its parts."""

    name: str
    year: int | None
    month: str | None
    cycle: int | None
    garbled: bool
    """It has a number or a month that cannot be read."""


@cache
def presets() -> tuple[Rules, ...]:
    """Every preset in the package. Those of one series come oldest first."""
    return tuple(map(Rules.model_validate, _tables().values()))


@cache
def _tables() -> dict[str, dict[str, Any]]:
    """The preset files, each laid over the earlier one that it is `based_on`."""
    tables: dict[str, dict[str, Any]] = {}
    for file in sorted(files(__package__).joinpath("presets").iterdir(), key=lambda f: f.name):
        table = tomllib.loads(file.read_text("utf-8"))
        base = tables[table.pop("based_on")] if "based_on" in table else {}
        doubts = base.get("unconfirmed", {}) | table.get("unconfirmed", {})
        tables[file.name.removesuffix(".toml")] = base | table | {"unconfirmed": doubts}
    for table in tables.values():
        table["unconfirmed"] |= dict.fromkeys(table.get("not_found", ()), "not found")
    return tables


@cache
def _series() -> dict[str, str]:
    """The pattern of each series' ids, by its name in lower case."""
    known = (table for table in _tables().values() if "series" in table)
    return {re.split(r"\W", table["name"])[0].lower(): table["series"] for table in known}


def full_id(venue: str, known: Collection[str] = ()) -> str:
    """The id that a short id, a page address or a spoken name stands for, without asking.

    A name that is ambiguous or nearly right raises, unless it is among the `known` of a config.
    """
    venue = id_in(venue.strip()).strip("/")
    written = f"{venue}/Conference" if re.search(r"/\d{4}$", venue) else venue
    if re.search(r"\w\.\w.*/", venue):
        return _in_proper_case(written)
    if through_arr(venue, known):
        raise InputError(suggestion(venue))
    spoken = _spoken(venue)
    meant = _meant(spoken)
    if len(meant) == 1 and _is_complete(spoken):
        return meant[0]
    if not meant or "/" in venue or any(_fits(venue, key.strip()) for key in known):
        return written
    vague = spoken.name in _series() and not spoken.garbled
    fault = "could mean several venues" if vague else "is not a known venue"
    raise InputError(f"{venue!r} {fault}. {suggestion(venue)} A venue's full id always works.")


def through_arr(text: str, known: Collection[str] = ()) -> ThroughArr | None:
    """Where to turn for a name such as `acl2027`, unless it is among the `known` of a config."""
    spoken = _spoken(text)
    conference = _THROUGH_ARR.get(spoken.name)
    if conference is None or "/" in text or any(_fits(text.strip(), key.strip()) for key in known):
        return None
    if spoken.year and spoken.year < _FIRST_YEAR_OF_ARR_ONLY:
        return None
    newest = [preset for preset in presets() if preset.series == _series()["arr"]][-1]
    explanation = f"Papers for {conference} are submitted to ACL Rolling Review (ARR)."
    return ThroughArr(explanation, newest.ids[0])


def short_name(venue: str) -> str:
    """A short way to type a venue, such as `icml2027`. Its id, if it has none."""
    venue = re.sub(r"_Track\*$", "_Track_Cycle_1", venue)
    for name, pattern in _series().items():
        if parts := _match(venue, pattern):
            words = re.sub(r"^_Cycle_", "cycle", "".join(parts[1:])).lower()
            short = f"{name}{parts[0]}-{words}".rstrip("-")
            spoken = _spoken(short)
            if _is_complete(spoken) and _meant(spoken) == [venue]:
                return short
    return venue


def suggestion(text: str) -> str:
    """A sentence that names the known venues which `text` may stand for, or nothing."""
    text = id_in(text.strip()).strip("/")
    # In an id, the series' name comes just before the year.
    bare = re.sub(r"^(?:.*/)?(\w+)(?:\.\w+)?/(?=\d{4}\b)", r"\1 ", text)
    if arr := through_arr(bare.replace("/", " ")):
        example = short_name(arr.cycle)
        return f"{arr.explanation} Give the ARR cycle that you submit to, such as {example}."
    meant = _meant(_spoken(bare))
    if not meant and not _is_real(_spoken(bare).name):
        ids = {each.casefold(): each for preset in presets() for each in preset.ids}
        near = get_close_matches(text.casefold(), [i for i in ids if "*" not in i], 1, cutoff=0.9)
        meant = [ids[each] for each in near]
    others = [venue for venue in meant if venue != text]
    return f"Did you mean {' or '.join(others)}?" if others else ""


def _spoken(text: str) -> _Spoken:
    name = ""
    year = month = cycle = None
    garbled = False
    for word in re.findall(r"[^\W\d_]+|[0-9]+", text.casefold()):
        months = [each for each in _MONTHS if len(word) > 2 and each.lower().startswith(word)]
        if re.fullmatch(r"(20)?[1-9][0-9]", word) and not year:
            year = 2000 + int(word[-2:])
        elif months and not month:
            month = months[0]
        elif word in _CYCLES and not cycle:
            cycle = _CYCLES[word]
        elif _FILLER.fullmatch(word):
            continue
        elif name and (word.isdigit() or _is_near_month(word)):
            garbled = True
            year = year or _year_near(word)
        else:
            name += word
    return _Spoken(_SYNONYMS.get(name, name), year, month, cycle, garbled)


def _year_near(typed: str) -> int | None:
    years = {_year(table["ids"][0]) for table in _tables().values()}
    return max((year for year in years if _one_slip(typed, str(year))), default=None)


def _is_near_month(word: str) -> bool:
    return len(word) > 3 and any(_one_slip(word, month.lower()) for month in _MONTHS)


def _is_complete(spoken: _Spoken) -> bool:
    pattern = _series().get(spoken.name)
    if not pattern or not spoken.year or spoken.garbled:
        return False
    return bool(spoken.month) or not pattern.endswith("/*")


def _meant(spoken: _Spoken) -> list[str]:
    """The ids of the series with this name, or else of those that are one typing mistake away."""
    names = [spoken.name] if spoken.name in _series() else []
    # A name of three letters is close to too many others, and COLT is no misspelling of COLM.
    telling = len(spoken.name) > 3 or (spoken.year and (spoken.month or spoken.cycle))
    if not names and telling and not _is_real(spoken.name):
        names = [name for name in _series() if _one_slip(spoken.name, name)]
    return [venue for name in names for venue in _editions(_series()[name], spoken)]


def _is_real(name: str) -> bool:
    return name in _LOOKALIKES or bool(named(name).outlets)


def _editions(pattern: str, spoken: _Spoken) -> list[str]:
    newest = [table for table in _tables().values() if table.get("series") == pattern][-1]
    venue = pattern.replace("*", str(spoken.year or _year(newest["ids"][0])), 1)
    if venue.endswith("/*"):
        return [venue[:-1] + (spoken.month or newest["ids"][0].rpartition("/")[2])]
    if venue.endswith("*"):
        return [f"{venue[:-1]}_Cycle_{n}" for n in (1, 2) if spoken.cycle in (None, n)]
    return [venue]


def _one_slip(typed: str, name: str) -> bool:
    """One letter added, lost or changed, or two neighbours swapped."""
    pairs = enumerate(zip(typed, name, strict=False))
    at = next((i for i, (a, b) in pairs if a != b), min(len(typed), len(name)))
    a, b = typed[at:], name[at:]
    return a[1:] in (b, b[1:]) or a == b[1:] or a[1::-1] + a[2:] == b


def _in_proper_case(venue: str) -> str:
    """OpenReview's ids are case-sensitive, so correct the case of those that are known."""
    for pattern in _series().values():
        # The one conference that wrote its own id in lower case.
        if (found := _match(venue, pattern)) and venue != "ICLR.cc/2017/conference":
            parts = (part.title() if part.islower() or part.isupper() else part for part in found)
            return pattern.replace("*", "{}").format(*parts)
    return venue


def rules_for(venue: str | None, overrides: Mapping[str, Rules]) -> VenueRules:
    """The venue's preset, or the newest of its series, with what the config changes."""
    if venue is None:
        return VenueRules(Rules(), [])
    rules = _preset_for(venue)
    warnings = []
    mine = [custom for key, custom in overrides.items() if _fits(venue, full_id(key, [key]))]
    if rules is None and not mine:
        warnings.append(
            f"No rules are known for {venue}, so qualifications and limits are not checked. "
            "Read its call for papers, and add its rules under [venues] in a config. "
            f"{suggestion(venue)}".rstrip()
        )
    elif rules and rules.borrowed:
        warnings.append(
            f"The rules of {venue} are not known, so those of {rules.name} are used. "
            "Check them against this year's call for papers."
        )
    rules = rules or Rules(name=venue, ids=(venue,))
    for custom in mine:
        rules = _overrule(rules, custom)
    if not rules.nominates:
        warnings.append(
            f"{rules.name} does not ask for a reciprocal reviewer, so there is nothing to nominate."
        )
    return VenueRules(rules, [*warnings, *rules.notes])


def known_venues(overrides: Mapping[str, Rules]) -> dict[str, Rules]:
    """The presets and the config's own venues as they would be applied, each under one id."""
    ids = [*(preset.ids[0] for preset in presets()), *(full_id(key, [key]) for key in overrides)]
    found = {venue: rules_for(venue, overrides).rules for venue in ids}
    distinct = {(rules.name, rules.borrowed): venue for venue, rules in found.items()}
    return {venue: found[venue] for venue in distinct.values()}


def _preset_for(venue: str) -> Rules | None:
    for preset in presets():
        if any(_fits(venue, pattern) for pattern in preset.ids):
            return preset
    series = [preset for preset in presets() if preset.series and _fits(venue, preset.series)]
    if not series or _year(venue) < _year(series[-1].ids[0]):
        return None
    carried_over = series[-1].model_dump(
        exclude={
            **dict.fromkeys(_OF_ONE_EDITION, True),
            "unconfirmed": _OF_ONE_EDITION,
            "qualification": {"too_late", "recent"},
        }
    )
    return Rules.model_validate(carried_over | {"borrowed": True})


def _overrule(rules: Rules, custom: Rules) -> Rules:
    said = custom.model_dump(exclude_unset=True)
    merged = rules.model_dump()
    settled = said.keys() - {"unconfirmed", "configured"}
    if merged["qualification"] and said.get("qualification"):
        # These describe the preset's rule, and not the one that the user has stated.
        for key in ("text", "assumed", "primary_author"):
            del merged["qualification"][key]
        said["qualification"] = merged["qualification"] | said["qualification"]
    if "dates" in said:
        if any(day and key not in said["dates"] for key, day in merged["dates"].items()):
            settled.remove("dates")
        said["dates"] = merged["dates"] | said["dates"]
    doubts = {key: why for key, why in rules.unconfirmed.items() if key not in settled}
    said["unconfirmed"] = doubts | custom.unconfirmed
    said["not_found"] = [key for key in rules.not_found if key not in settled]
    said["not_found"] += custom.not_found
    said["configured"] = sorted({*rules.configured, *settled})
    return Rules.model_validate(merged | said)


def _match(venue: str, pattern: str) -> tuple[str, ...] | None:
    """What stands in a venue's id where the pattern has stars, if it fits."""
    found = re.fullmatch(re.escape(pattern).replace(r"\*", "([^/]*)"), venue, re.IGNORECASE)
    return found.groups() if found else None


def _fits(venue: str, pattern: str) -> bool:
    return _match(venue, pattern) is not None


def _year(venue: str) -> int:
    found = _YEAR.search(venue)
    return int(found[1]) if found else 0
