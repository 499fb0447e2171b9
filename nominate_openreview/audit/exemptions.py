"""What the exemptions on a venue's form mean."""

import re
from collections.abc import Iterable, Mapping

from nominate_openreview.core.rules import Ground, Rules

_USUAL_WORDS: Mapping[Ground, str] = {
    "full": r"\bcap\b|\blimit\b|maximum|other (submissions|papers)",
    "unavailable": r"leave|unavailable",
    "organiser": r"\bS?ACs?\b|area chair|organi[sz]|\bchairs?\b",
    "unqualified": r"unqualified|not qualified|\bno.* qualif",
}


def grounds_of(claim: str, rules: Rules) -> tuple[Ground, ...]:
    """What an exemption claims, by the venue's rules. Empty if its meaning is not known."""
    wording = _plain(claim)
    known = [start for start in rules.exemption_grounds if wording.startswith(_plain(start))]
    return rules.exemption_grounds[max(known, key=len)] if known else ()


def option_for(ground: Ground, options: Iterable[str], rules: Rules) -> str | None:
    """The form's option that seems to claim a ground. A guess, so only for the authors to read."""
    for option in options:
        grounds = grounds_of(option, rules)
        if ground in grounds or (not grounds and re.search(_USUAL_WORDS[ground], option, re.I)):
            return option
    return None


def _plain(text: str) -> str:
    return " ".join(text.casefold().split())
