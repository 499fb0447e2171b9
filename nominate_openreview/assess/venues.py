"""Find the rules of a venue among the presets and the user's config."""

import re
import tomllib
from collections.abc import Mapping
from functools import cache
from importlib.resources import files
from typing import Any, NamedTuple

from nominate_openreview.core.errors import did_you_mean
from nominate_openreview.core.identity import id_in
from nominate_openreview.core.rules import Rules

_YEAR = re.compile(r"/(\d{4})(?=/|$)")


class VenueRules(NamedTuple):
    """The rules in force, and what the user should know about where they came from."""

    rules: Rules
    warnings: list[str]


@cache
def presets() -> tuple[Rules, ...]:
    """Every preset in the package."""
    entries = sorted(files(__package__).joinpath("presets").iterdir(), key=lambda file: file.name)
    return tuple(Rules.model_validate(tomllib.loads(file.read_text("utf-8"))) for file in entries)


def full_id(venue: str) -> str:
    """The id that a short id or a page address stands for, by convention and without asking."""
    venue = id_in(venue.strip()).strip("/")
    return f"{venue}/Conference" if re.search(r"/\d{4}$", venue) else venue


def rules_for(venue: str | None, overrides: Mapping[str, Rules]) -> VenueRules:
    """A preset, or the newest of its series, with the config laid over it."""
    if venue is None:
        return VenueRules(Rules(), [])
    rules, warnings = _preset_for(venue)
    mine = [custom for key, custom in overrides.items() if _fits(venue, full_id(key))]
    if rules is None and not mine:
        hint = did_you_mean(venue, (known for preset in presets() for known in preset.ids))
        warnings.append(
            f"No rules are known for {venue}, so none are applied: no qualification and no cap. "
            f"Read its call for papers, and add its rules under [venues] in a config.{hint}"
        )
    rules = rules or Rules(name=venue, ids=(venue,))
    for custom in mine:
        rules = _overrule(rules, custom)
    if not rules.nominates:
        warnings.append(f"{rules.name} has no nominee to choose, so there is nothing to nominate.")
    return VenueRules(rules, [*warnings, *rules.notes])


def known_venues(overrides: Mapping[str, Rules]) -> list[Rules]:
    """The presets and the config's own venues, as they would be applied."""
    ids = [*(preset.ids[0] for preset in presets()), *map(full_id, overrides)]
    found = (rules_for(venue, overrides).rules for venue in ids)
    return list({rules.name: rules for rules in found}.values())


def _preset_for(venue: str) -> tuple[Rules | None, list[str]]:
    for preset in presets():
        if any(_fits(venue, pattern) for pattern in preset.ids):
            return preset, []
    series = [preset for preset in presets() if preset.series and _fits(venue, preset.series)]
    newest = max(series, key=lambda preset: _year(preset.ids[0]), default=None)
    if newest is None or _year(venue) <= _year(newest.ids[0]):
        return None, []
    return newest, [
        f"There is no preset for {venue}, so it borrows the rules of {newest.name}. "
        "Check them against this year's call for papers."
    ]


def _overrule(rules: Rules, custom: Rules) -> Rules:
    said = custom.model_dump(exclude_unset=True)
    merged: dict[str, Any] = rules.model_dump()
    if merged["qualification"] and said.get("qualification"):
        # The preset's wording would misdescribe a rule that has been changed.
        del merged["qualification"]["text"]
        said["qualification"] = merged["qualification"] | said["qualification"]
    merged["unconfirmed"] = {k: why for k, why in rules.unconfirmed.items() if k not in said}
    return Rules.model_validate(merged | said)


def _fits(venue: str, pattern: str) -> bool:
    return re.fullmatch(re.escape(pattern).replace(r"\*", "[^/]*"), venue, re.I) is not None


def _year(venue: str) -> int:
    found = _YEAR.search(venue)
    return int(found[1]) if found else 0
