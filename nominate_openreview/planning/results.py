"""What the workflows find, other than a plan, as the renderers take it."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Literal, NamedTuple

from pydantic import AwareDatetime

from nominate_openreview.audit.schedule import Event
from nominate_openreview.core.findings import Finding
from nominate_openreview.core.model import Model
from nominate_openreview.core.people import Service
from nominate_openreview.core.plan import (
    Assessment,
    Plan,
    PlannedPaper,
    RiskFigures,
    Scenario,
    SharedPlan,
)
from nominate_openreview.core.portfolio import Paper, Task
from nominate_openreview.core.receipt import Outcome
from nominate_openreview.core.rules import Rules
from nominate_openreview.core.terms import Sanction

OFFLINE = (
    "Qualification was not checked, since this ran offline: everyone counts as qualified unless "
    "the people file says not. Add --look-up to check it."
)


class Reason(NamedTuple):
    """For a table cell, and in full."""

    short: str
    full: str


class Pick(NamedTuple):
    """One paper's nominee, spelled as the paper spells them, and why."""

    paper: Paper
    nominee: str | None
    changed: bool
    reason: Reason
    runner_up: str | None
    stability: float | None


class Check(Model):
    """What `check` found. After `--fix`, what is left."""

    format_version: Literal[1] = 1
    kind: Literal["audit"] = "audit"
    venue: str | None
    papers: int
    deadline: AwareDatetime | None
    findings: tuple[Finding, ...]
    warnings: tuple[str, ...]
    not_checked: tuple[str, ...] = ()
    """People who bear on the result, and whose look-up failed."""
    deadlines: tuple[Event, ...] = ()
    duties: tuple[Event, ...] = ()
    tasks: tuple[Task, ...] | None = None
    """The user's own. None if they were not, or could not be, read."""
    outcomes: tuple[Outcome, ...] = ()
    stopped: str | None = None
    receipt: str | None = None

    @property
    def is_clear(self) -> bool:
        """Nothing was found, and nothing failed that could hide a finding."""
        return not (self.findings or self.not_checked)


class Answer(Model):
    """Whether a venue would accept one person as a nominee."""

    id: str
    name: str
    status: Literal["qualified", "unqualified", "unknown"]
    evidence: str
    profile: Literal["active", "inactive", "missing"] | None
    profile_lacks: tuple[str, ...]
    obstacle: str | None
    """What rules them out besides their qualification, and how they can mend it."""
    past_service: tuple[Service, ...]


class Answers(Model):
    """What `who` found."""

    format_version: Literal[1] = 1
    kind: Literal["who"] = "who"
    venue: str
    rules: Rules
    people: tuple[Answer, ...]
    warnings: tuple[str, ...]


Family = Literal["present", "habit", "baseline", "variant", "sweep", "repairs", "plan"]


class Strategy(Model):
    """One way of nominating, scored under both sanctions."""

    name: str
    family: Family
    limit: int | None = None
    changes: int
    unserved: int
    breaks_rules: bool
    optimal: bool | None = None
    named: RiskFigures
    authored: RiskFigures
    rung: Scenario
    """As on a plan's ladder: under the sanction in force, with broken papers as lost."""
    same_as: str
    """The first strategy that ends with the same nominees."""


class Comparison(Model):
    """What `compare` found."""

    format_version: Literal[1] = 1
    kind: Literal["comparison"] = "comparison"
    venue: str | None
    sanction: Sanction
    strategies: tuple[Strategy, ...]
    trade_off: str
    warnings: tuple[str, ...]
    recommended: str
    """The name of a strategy."""


@dataclass(frozen=True)
class Alternative:
    """What naming one author would cost, once the rest is solved again."""

    person: Assessment
    chosen: bool = False
    obstacle: str | None = None
    extra_cost: float | None = None
    other_changes: int = 0
    more_unserved: int = 0


@dataclass(frozen=True)
class PaperExplanation:
    """Why a paper names whom it does."""

    paper: PlannedPaper
    alternatives: list[Alternative]
    stability: float | None = None
    stability_draws: int = 0


class LabOutcome(NamedTuple):
    """How a lab's nominations turn out under one way of working."""

    cap_breaches: int
    largest_load: int
    expected_loss: float
    unserved: int


class Difference(NamedTuple):
    """A paper whose nominee is not the one that was agreed."""

    label: str
    was: str | None
    now: str | None
    new: bool
    tell: list[str]


@dataclass(frozen=True)
class LabSummary:
    """What the whole lab may see."""

    plan: SharedPlan
    members: Mapping[str, SharedPlan]
    groups: Mapping[str, list[str]]
    missing: Sequence[str]
    since_agreed: Sequence[Difference] | None


@dataclass(frozen=True)
class LabPlan:
    """One venue's joint plan. All but `summary` is for the admin alone."""

    plan: Plan
    summary: LabSummary
    together: LabOutcome
    alone: LabOutcome | None
