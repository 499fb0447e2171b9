"""Phrases that several views share."""

from collections.abc import Sequence
from typing import TypeVar

from nominate_openreview.audit.schedule import duties, lock
from nominate_openreview.core.plan import Assessment, Plan
from nominate_openreview.core.words import both_times, time_left

Side = TypeVar("Side")

ASSUMED = "The risks are assumptions, not measurements."


def loss(papers: float) -> str:
    """An expected number of papers, never rounded to nothing."""
    return f"{papers:.1e}" if 0 < abs(papers) < 0.0005 else f"{papers:.3f}"


def named(people: Sequence[str]) -> str:
    """Whom a paper names."""
    return ", ".join(people) or "nobody"


def titled(label: str, title: str) -> str:
    """A paper in a row of a table."""
    return f"{label} {title}".strip()


def side_by_side(present: Side | None, planned: Side) -> dict[str, Side]:
    """The plan under its heading, after the present nominations if there are any."""
    return {"Now": present, "Planned": planned} if present else {"Planned": planned}


def venue_name(plan: Plan) -> str:
    """The venue as people say it. Borrowed rules carry another year's name."""
    venue = (plan.venue or "").removesuffix("/Conference")
    return plan.rules.name if plan.venue in plan.rules.ids[:1] and plan.rules.sources else venue


def lock_line(plan: Plan, *, counting: bool = True) -> list[str]:
    """When the nomination locks, if that is known. A file that is kept cannot count down."""
    event = lock(plan.rules, plan.form)
    if event.due is None:
        return []
    doubt = f" (unconfirmed: {event.unconfirmed})" if event.unconfirmed else ""
    left = f": {time_left(event.due)}" if counting else ""
    return [f"Nominations lock {both_times(event.due)}{left}{doubt}."]


def standing(person: Assessment) -> str:
    """Whether someone may be named, and the evidence."""
    checked = "not checked" if person.eligibility == "unchecked" else person.eligibility
    status = f"{person.barred}, {checked}" if person.barred else checked
    return f"{status}: {person.evidence}" if person.evidence else status


def duty(plan: Plan, person: Assessment) -> str:
    """What a reviewer owes the venue. It reads on from "must"."""
    owed = [event.told for event in duties(plan.rules, plan.form, must_review=person.must_review)]
    return "; ".join(owed) or "review for the venue"
