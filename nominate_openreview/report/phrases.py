"""Phrases that several views share."""

import os
import re
import shlex
from collections.abc import Callable, Iterable, Sequence
from datetime import UTC, datetime
from typing import TypeVar

from nominate_openreview.audit.schedule import duties, lock
from nominate_openreview.core.identity import is_forum_id, is_profile_id
from nominate_openreview.core.plan import Assessment, Plan, PlannedPaper, person_label
from nominate_openreview.core.rules import Rules
from nominate_openreview.core.words import both_times, time_left
from nominate_openreview.report.text import printable

Side = TypeVar("Side")

ASSUMED = "The risks are assumptions, not measurements."

_WHY = {
    "mends a problem": "fixes a problem",
    "named several": "had several nominees",
    "named already": "already a nominee",
    "reviews anyway": "must review anyway",
    "joint lowest": "equal lowest risk",
    "spreads load": "spreads the load",
    "all full": "all at their limit",
    "nobody eligible": "no eligible author",
    "last resort": "may not qualify",
    "least at stake": "best overall",
}
"""The codes of reasons that do not read well as they are."""

_PLAIN_WORD = re.compile(r"[\w./:=+-]+")
_SPECIAL_IN_QUOTES = re.compile(r'["$`\\!%]')


def loss(papers: float) -> str:
    """An expected number of papers, never rounded to nothing."""
    return f"{papers:.1e}" if 0 < abs(papers) < 0.0005 else f"{papers:.3f}"


def people_words(people: Sequence[str], label: Callable[[str], str] = person_label) -> str:
    """Whom a paper nominates."""
    return ", ".join(map(label, people)) or "nobody"


def label_in(plan: Plan) -> Callable[[str], str]:
    """A function that shows any spelling of a person with the name that a plan has for them."""

    def label(spelling: str) -> str:
        person = plan.assessment(spelling)
        # A paper's own spelling of an id is the one that its form takes.
        is_alias = spelling != person.id and is_profile_id(spelling)
        return person_label(spelling, person.name) if is_alias else person.label

    return label


def why_words(code: str) -> str:
    """The code of a pick's reason, for people to read."""
    return _WHY.get(code, code)


def titled(label: str, title: str) -> str:
    """A paper's number or id, and its title."""
    return f"{label} {title}".strip()


def capitalised(clause: str) -> str:
    """A clause as the start of a sentence. An id or a name keeps its spelling."""
    first, _, _ = clause.partition(" ")
    return clause[0].upper() + clause[1:] if first in ("it", "the") else clause


def side_by_side(current: Side | None, planned: Side) -> dict[str, Side]:
    """The plan under its heading, after the current nominations if there are any."""
    return {"Now": current, "Planned": planned} if current else {"Planned": planned}


def name_of(venue: str, rules: Rules) -> str:
    """A venue as people say it. Rules that are based on another year carry that year's name."""
    is_its_own = venue in rules.ids[:1] and (rules.sources or not rules.nominates)
    return rules.name if is_its_own else venue.removesuffix("/Conference")


def venue_name(plan: Plan) -> str:
    """A plan's venue as people say it. Empty if it has none."""
    return name_of(plan.venue or "", plan.rules)


def is_online(plan: Plan, paper: PlannedPaper) -> bool:
    """Whether a paper's id leads to it on OpenReview. A table's own ids lead nowhere."""
    is_from_a_lab_table = plan.account is None or plan.audience == "colleagues"
    return is_forum_id(paper) or (bool(plan.server) and not is_from_a_lab_table)


def is_submitted(plan: Plan) -> bool:
    """Whether the papers seem to be on OpenReview already, and not only in a table."""
    has_numbers = all(paper.number is not None for paper in plan.papers)
    return bool(plan.server) or has_numbers or any(map(is_forum_id, plan.papers))


def field_name(plan: Plan) -> str:
    """The nomination field as the form shows it."""
    key = plan.form.field or next(iter(plan.rules.fields), None)
    return f'the field "{key.replace("_", " ").title()}"' if key else "the reviewer field"


def lock_line(plan: Plan, *, counting: bool = True) -> list[str]:
    """When nominations close, if that is known. A file that is kept cannot count down."""
    event = lock(plan.rules, plan.form)
    if event.due is None:
        return []
    doubt = ", unconfirmed" if event.unconfirmed else ""
    if counting and event.due < datetime.now(UTC):
        return [f"Nominations closed {both_times(event.due)}{doubt}"]
    left = f", in {time_left(event.due)}" if counting else ""
    return [f"Nominations close {both_times(event.due)}{left}{doubt}"]


def eligibility_words(person: Assessment) -> str:
    """Whether someone may be nominated, and the evidence."""
    checked = "not checked" if person.eligibility == "unchecked" else person.eligibility
    status = f"{person.barred}, {checked}" if person.barred else checked
    return f"{status}: {person.evidence}" if person.evidence else status


def duty(plan: Plan, person: Assessment) -> str:
    """What a reviewer owes the venue. It reads on from "must"."""
    owed = duties(plan.rules, plan.form, must_review=person.must_review)
    return "; ".join(event.clause for event in owed) or "review for the venue"


def command_line(arguments: Iterable[object], *, windows: bool = os.name == "nt") -> str:
    """A command of this program, quoted so that it can be pasted into the user's shell."""
    words = (_quoted(str(argument), windows=windows) for argument in arguments)
    return printable(" ".join(["nominate-or", *words]))


def _quoted(word: str, *, windows: bool) -> str:
    """Prefer double quotes, which mean the same in bash, PowerShell and cmd."""
    if _PLAIN_WORD.fullmatch(word.replace("\\", "/") if windows else word):
        return word
    if not _SPECIAL_IN_QUOTES.search(word):
        return f'"{word}"'
    if not windows:
        return shlex.quote(word)
    if "$" in word or "`" in word:  # PowerShell would expand these between double quotes.
        return "'{}'".format(word.replace("'", "''"))
    return '"{}"'.format(word.replace('"', '""'))
