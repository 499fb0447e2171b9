"""Phrases that several views share."""

from collections.abc import Sequence
from datetime import datetime
from typing import TypeVar

from nominate_openreview.core.plan import Assessment
from nominate_openreview.core.rules import Rules
from nominate_openreview.core.words import count, local_time, time_left

Side = TypeVar("Side")

ASSUMED = "The risks are assumptions from a prior, not measurements of anyone."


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


def deadline_line(deadline: datetime) -> str:
    """When the nomination locks, on the user's clock."""
    return f"Deadline: {local_time(deadline)} ({time_left(deadline)})"


def standing(person: Assessment) -> str:
    """Whether someone may be named, and the evidence."""
    checked = "not checked" if person.eligibility == "unchecked" else person.eligibility
    status = f"{person.barred}, {checked}" if person.barred else checked
    return f"{status}: {person.evidence}" if person.evidence else status


def duty(rules: Rules, person: Assessment) -> str:
    """What a reviewer owes the venue."""
    reviews = rules.must_review_reviews if person.must_review else None
    reviews = reviews or rules.nominee_reviews
    return f"review at least {count(reviews, 'paper')}" if reviews else "review for the venue"
