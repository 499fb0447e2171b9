"""What the workflows find, other than a plan, as the renderers take it."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Literal, NamedTuple

from pydantic import AwareDatetime

from nominate_openreview.audit.causes import CAUSES
from nominate_openreview.audit.schedule import Event
from nominate_openreview.core.findings import Cause, Doubt, Finding, PaperStatus
from nominate_openreview.core.model import Model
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
from nominate_openreview.core.terms import Sanction


class Reason(NamedTuple):
    """Why a paper gets its nominee: a short code, whose spelling is public, and a sentence."""

    code: str
    text: str


class Pick(NamedTuple):
    """One paper's nominee, spelled as the paper spells them, and why."""

    paper: Paper
    nominee: str | None
    changed: bool
    reason: Reason
    runner_up: str | None
    stability: float | None


class PaperResult(Model):
    """One paper's status in a check."""

    paper: str
    status: PaperStatus
    causes: tuple[Cause, ...]
    number: int | None
    title: str
    current: tuple[str, ...]
    doubts: tuple[Doubt, ...]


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
    """People who affect the result, and whose look-up failed."""
    deadlines: tuple[Event, ...] = ()
    duties: tuple[Event, ...] = ()
    tasks: tuple[Task, ...] | None = None
    """The user's own. None if they were not, or could not be, read."""
    outcomes: tuple[Outcome, ...] = ()
    stopped: str | None = None
    receipt: str | None = None
    results: tuple[PaperResult, ...] = ()

    def needs_attention(self, *, strict: bool = False) -> bool:
        """Whether there is a finding or a check that failed, or with `strict` any unknown paper."""
        causes = {cause for result in self.results for cause in result.causes}
        is_incomplete = any(strict or CAUSES[cause].is_failed_check for cause in causes)
        return bool(self.findings or self.not_checked) or is_incomplete


class Checks(Model):
    """What `check` found at every venue where the user has a live submission."""

    format_version: Literal[1] = 1
    kind: Literal["audits"] = "audits"
    checks: tuple[Check, ...]
    errors: dict[str, str]
    """The venues that could not be read, each with the reason."""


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
    """As in a plan's scenarios: under the sanction in force, with failing papers as lost."""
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
    """What nominating one author would cost, once the rest is solved again."""

    person: Assessment
    chosen: bool = False
    obstacle: str | None = None
    extra_cost: float | None = None
    other_changes: int = 0
    more_unserved: int = 0


@dataclass(frozen=True)
class PaperExplanation:
    """Why a paper gets its nominee."""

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
