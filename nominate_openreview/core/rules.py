"""A venue's rules, as a preset or a config states them."""

from typing import Annotated, Literal

from pydantic import BeforeValidator, Field

from nominate_openreview.core.record import Count, Record
from nominate_openreview.core.terms import Sanction

Stage = Literal["undergraduate", "student", "phd", "postdoc", "researcher", "faculty", "leader"]

# TOML has no null, and a config must be able to lift a preset's bound.
Bound = Annotated[
    Annotated[int, Field(ge=1, strict=True)] | None,
    BeforeValidator(lambda value: None if value == "none" else value),
]


class Route(Record):
    """One way to qualify."""

    papers: Count = 1
    first_author: Count = 0
    in_all: Count = 0
    """Archival papers anywhere, the listed ones included."""
    stages: tuple[Stage, ...] = ()
    """Career stages that show the degree this route needs. Any other leaves it unknown."""


class QualificationRule(Record):
    """Who may be named. With no routes, profiles cannot settle it."""

    text: str = "the configured rule"
    routes: tuple[Route, ...] = ()
    venues: tuple[str, ...] = ()
    other_venues: Literal["never", "journals-maybe", "maybe", "count"] = "never"
    too_late: tuple[str, ...] = ()
    """Editions such as `NeurIPS 2026`, decided after the deadline."""
    best_available: bool = False
    """A paper with nobody qualified names someone anyway."""


class Rules(Record):
    """Everything a venue demands of nominations. The default is a venue that demands nothing."""

    name: str = ""
    ids: tuple[str, ...] = ()
    series: str | None = None
    """Later venues that match this pattern borrow the preset."""
    nominates: bool = True
    sanction: Sanction = "named"
    fields: tuple[str, ...] = ()
    exemption_field: str | None = None
    not_exempt: str | None = None
    """How the exemption field's ordinary answer begins."""
    companions: tuple[str, ...] = ()
    """Other fields that speak about the nominee."""
    qualification: QualificationRule | None = None
    cap: Bound = None
    cap_waivable: bool = False
    must_review_from: Bound = None
    all_qualified_review: bool = False
    paper_quota: Bound = None
    unqualified_quota: Bound = None
    nominee_reviews: Bound = None
    must_review_reviews: Bound = None
    notes: tuple[str, ...] = ()
    sources: tuple[str, ...] = ()
    unconfirmed: dict[str, str] = Field(default_factory=dict)

    @property
    def takes_best_available(self) -> bool:
        """A paper with nobody qualified names someone anyway."""
        return self.qualification is not None and self.qualification.best_available
