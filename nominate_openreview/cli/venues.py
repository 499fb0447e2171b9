"""The `venues` command."""

import json
from collections.abc import Iterable, Mapping
from datetime import UTC, datetime
from typing import Annotated

from typer import Argument

from nominate_openreview.assess.venues import (
    full_id,
    known_venues,
    rules_for,
    short_name,
    suggestion,
    through_arr,
)
from nominate_openreview.cli import console
from nominate_openreview.cli.options import ConfigFile, Exit, ShortFormat
from nominate_openreview.core.errors import InputError
from nominate_openreview.core.rules import Rules
from nominate_openreview.files.config import load_settings
from nominate_openreview.report.text import Block, Lines
from nominate_openreview.report.venues import venue_view, venues_view

OneVenue = Annotated[
    str | None,
    Argument(metavar="[VENUE]", help="Show this venue in full: icml2027, its id or its address."),
]


def venues(
    venue: OneVenue = None, config: ConfigFile = None, format: ShortFormat = "table"
) -> Exit:
    """List the venues whose rules are known, or show the rules of one.

    \b
    Examples:
      nominate-or venues
      nominate-or venues icml2027
    """
    overrides = load_settings(config).venues
    if venue is None:
        known = known_venues(overrides)
        shown = list(known.values())
        named = [(short_name(key), rules) for key, rules in known.items()]
        blocks = venues_view(named, datetime.now(UTC))
    else:
        rules, blocks = _one_venue(venue, overrides)
        shown = [rules]
    console.result(_as_json(shown) if format == "json" else console.laid_out(blocks))
    return Exit.DONE


def _one_venue(asked: str, overrides: Mapping[str, Rules]) -> tuple[Rules, list[Block]]:
    blocks: list[Block] = []
    if arr := through_arr(asked, overrides):
        blocks.append(Lines([f"{arr.explanation} These are the rules of its newest known cycle."]))
        asked = arr.cycle
    venue = full_id(asked, overrides)
    rules = rules_for(venue, overrides).rules
    if not (rules.are_known or rules.configured):
        advice = suggestion(venue) or "To list the known venues, run: nominate-or venues"
        raise InputError(f"No rules are known for {venue}. {advice}")
    return rules, [*blocks, *venue_view(venue, rules)]


def _as_json(shown: Iterable[Rules]) -> str:
    listed = [rules.model_dump(mode="json") for rules in shown]
    return json.dumps({"format_version": 1, "venues": listed}, indent=1) + "\n"
