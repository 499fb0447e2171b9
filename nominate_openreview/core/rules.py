"""A venue's rules, as a preset or a config states them."""

from datetime import date, datetime, time
from hashlib import sha256
from typing import Annotated, Literal

from pydantic import AwareDatetime, BeforeValidator, Field

from nominate_openreview.core.model import Count, Model
from nominate_openreview.core.terms import Sanction
from nominate_openreview.core.words import AOE

Stage = Literal["undergraduate", "student", "phd", "postdoc", "researcher", "faculty", "leader"]
ProfilePart = Literal[
    "orcid", "dblp", "acl_anthology", "homepage", "affiliation", "history", "advisors"
]
PROFILE_PARTS: dict[ProfilePart, str] = {
    "orcid": "an ORCID",
    "dblp": "a DBLP link",
    "acl_anthology": "an ACL Anthology link",
    "homepage": "a homepage",
    "affiliation": "a current position",
    "history": "5 years of career history",
    "advisors": "advisors",
}
Ground = Literal["unqualified", "full", "organiser", "unavailable"]
"""Why a paper may be exempt: no author is qualified, or all who are qualified are at the cap, are
organisers, or are on leave."""

# TOML has no null, and a config must be able to lift a preset's bound.
Bound = Annotated[
    Annotated[int, Field(ge=1, strict=True)] | None,
    BeforeValidator(lambda value: None if value == "none" else value),
]


# A bare day means its last minute, as in a call for papers.
Deadline = Annotated[
    AwareDatetime | None,
    BeforeValidator(
        lambda day: datetime.combine(day, time(23, 59), AOE) if type(day) is date else day
    ),
]


class Route(Model):
    """One way to qualify."""

    papers: Count = 1
    first_author: Count = 0
    in_all: Count = 0
    """Archival papers anywhere, the listed ones included."""
    stages: tuple[Stage, ...] = ()
    """Career stages that show the degree this route needs. An earlier student stage fails it,
    and any other leaves it unknown."""


class QualificationRule(Model):
    """Who may be nominated. With no routes, a profile cannot show who qualifies."""

    text: str = "the configured rule"
    routes: tuple[Route, ...] = ()
    venues: tuple[str, ...] = ()
    other_venues: Literal["never", "journals-maybe", "maybe", "count"] = "never"
    too_late: tuple[str, ...] = ()
    """Editions such as `NeurIPS 2026`, decided after the deadline."""
    recent: tuple[str, ...] = ()
    """Editions such as `CVPR 2026`. Qualifying by these alone must be declared in `recent_box`."""
    best_available: bool = False
    """A paper on which nobody is qualified still nominates an author."""
    assumed: bool = False
    """The rule is our assumption, or is based on another year's."""
    primary_author: bool = False
    """The venue says "primary author", and reading that as `first_author` is our interpretation."""

    @property
    def asks_for_degree(self) -> bool:
        """Whether the career stage can change a verdict."""
        return any(route.stages for route in self.routes)

    @property
    def fingerprint(self) -> str:
        """Identifies what the rule asks for, however it is worded. Exports store it."""
        routes = sorted((r.papers, r.first_author, r.in_all, sorted(r.stages)) for r in self.routes)
        lists = [sorted(names) for names in (self.venues, self.too_late, self.recent)]
        return sha256(ascii((routes, self.other_venues, lists)).encode()).hexdigest()[:16]


class Dates(Model):
    """What a venue has announced. The dates on its live form take precedence."""

    abstract: Deadline = None
    paper: Deadline = None
    lock: Deadline = None
    """When the nomination can no longer be changed."""


class Duty(Model):
    """Something that a nominee must do after being nominated."""

    text: str
    """Continues the sentence "A nominee must"."""
    hours_after_deadline: Count | None = None
    """When it is due, counted from the paper deadline."""


class Rules(Model):
    """Everything a venue demands of nominations. The default is a venue that demands nothing."""

    name: str = ""
    ids: tuple[str, ...] = ()
    series: str | None = None
    """The preset also applies, unconfirmed, to later venues that match this pattern."""
    nominates: bool = True
    sanction: Sanction = "named"
    fields: tuple[str, ...] = ()
    exemption_field: str | None = None
    not_exempt: str | None = None
    """How the exemption field's ordinary answer begins."""
    exemption_grounds: dict[str, tuple[Ground, ...]] = Field(default_factory=dict)
    """What each of the form's exemptions means, by how its text begins."""
    companions: tuple[str, ...] = ()
    """Other fields that speak about the nominee."""
    recent_box: str | None = None
    """The companion that is ticked when the nominee qualifies by `recent` editions alone."""
    resend: tuple[str, ...] = ()
    """Optional answers that the venue's script wants back with every edit."""
    non_authors: bool = False
    """Someone who did not write a paper may be nominated on it."""
    accepts_organisers: bool = False
    """Area chairs and other organisers may be nominated."""
    organisers_qualify: bool = False
    """Being an organiser is enough to qualify, with or without papers."""
    exempt_at_cap: bool = False
    """An exemption is also right when every qualified author is at the cap."""
    nobody_to_name: str = ""
    """What the venue offers a paper that has no eligible author, as a sentence of advice."""
    needs_profile: Literal["nobody", "nominee", "authors"] = "nobody"
    profile_parts: tuple[ProfilePart, ...] = ()
    """What makes a profile complete."""
    qualification: QualificationRule | None = None
    cap: Bound = None
    cap_waivable: bool = False
    must_review_from: Bound = None
    all_qualified_review: bool = False
    paper_quota: Bound = None
    unqualified_quota: Bound = None
    """Papers an author may have on which nobody is qualified."""
    unqualified_author_quota: Bound = None
    """Papers that an unqualified author may have."""
    first_author_quota: Bound = None
    nominee_reviews: Bound = None
    must_review_reviews: Bound = None
    dates: Dates = Dates()
    duties: tuple[Duty, ...] = ()
    llm_policy: str = ""
    """What the venue tells reviewers about using language models, as a sentence."""
    checker: str = ""
    """The address of the venue's own check of nominations."""
    notes: tuple[str, ...] = ()
    sources: tuple[str, ...] = ()
    unconfirmed: dict[str, str] = Field(default_factory=dict)
    """For each key that the venue's own pages do not confirm, a phrase that says why."""
    not_found: tuple[str, ...] = ()
    """The keys about which nothing was found, so that their values are mere defaults."""
    borrowed: bool = False
    """These rules were written for an earlier edition."""
    configured: tuple[str, ...] = ()
    """The keys that the user's config has set."""

    def doubt(self, key: str) -> str:
        """Why one of these rules may not be the venue's. Empty if it is confirmed."""
        if self.borrowed and key not in self.configured:
            source = "an earlier year" if "name" in self.configured else self.name
            return f"based on the rule of {source}"
        return self.unconfirmed.get(key, "")

    @property
    def qualification_is_assumed(self) -> bool:
        """Whether the rule on who qualifies is assumed, or is based on another year's."""
        if self.qualification is None:
            return False
        is_earlier = self.borrowed and "qualification" not in self.configured
        return self.qualification.assumed or is_earlier

    @property
    def are_known(self) -> bool:
        """Whether a preset or the user's config says what the venue demands."""
        if self.sources or not self.nominates:
            return True
        demands = {"qualification", "cap", "needs_profile", "nominates"}
        return not demands.isdisjoint(self.configured)

    @property
    def takes_best_available(self) -> bool:
        """Whether a paper on which nobody is qualified still nominates an author."""
        return self.qualification is not None and self.qualification.best_available
