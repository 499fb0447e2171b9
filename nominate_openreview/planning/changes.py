"""What changed at a venue from one round of a watch to the next."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from datetime import datetime, timedelta
from typing import Literal, NamedTuple

from nominate_openreview.audit.schedule import Event
from nominate_openreview.core.findings import Cause, Doubt, Finding, Kind
from nominate_openreview.core.plan import Plan, PlannedPaper
from nominate_openreview.core.portfolio import Task
from nominate_openreview.core.rules import Rules
from nominate_openreview.planning.results import Check

PATIENCE = 3
"""A failure is reported once it has lasted this many rounds."""

DUE_SOON = timedelta(hours=24)

TaskStage = Literal["open", "due soon", "overdue", "done"]


class ReasonKey(NamedTuple):
    """Identifies a reason, however it is worded."""

    code: Kind | Cause
    person: str | None


Reasons = Mapping[ReasonKey, Finding | Doubt]


def reasons_by_paper(plan: Plan) -> dict[str, Reasons]:
    """For each paper, the rules that it breaks and what could not be checked."""
    reasons: dict[str, dict[ReasonKey, Finding | Doubt]] = {paper.id: {} for paper in plan.papers}
    for finding in plan.findings:
        for key in reasons.keys() & finding.papers:
            reasons[key][ReasonKey(finding.kind, finding.person)] = finding
    for paper in plan.papers:
        for doubt in paper.doubts:
            reasons[paper.id][ReasonKey(doubt.cause, next(iter(doubt.people), None))] = doubt
    return dict(reasons)


@dataclass(frozen=True)
class PaperState:
    """A paper as it was last reported."""

    paper: PlannedPaper
    nominees: frozenset[str]
    reasons: frozenset[ReasonKey]
    rounds_held: int = 0
    """For how many rounds a failed look-up has kept this state from being replaced."""


@dataclass(frozen=True)
class VenueState:
    """A venue as it was last reported."""

    papers: Mapping[str, PaperState] = field(default_factory=dict)
    deadlines: Sequence[Event] = ()
    tasks: Mapping[str, tuple[Task, TaskStage]] = field(default_factory=dict)
    rounds_without_tasks: int = 0


@dataclass(frozen=True)
class PaperChanged:
    """A paper that is new, or that has another nominee, another status or a new reason."""

    paper: PlannedPaper
    before: PlannedPaper | None
    has_new_nominee: bool
    reasons: tuple[ReasonKey, ...]
    """Those that have not been reported for its status."""


@dataclass(frozen=True)
class PaperGone:
    """A paper that was withdrawn or desk-rejected, or that lost the user as an author."""

    paper: PlannedPaper


@dataclass(frozen=True)
class DeadlineMoved:
    """A deadline that is new, or has another date."""

    event: Event
    before: datetime | None


@dataclass(frozen=True)
class TaskChanged:
    """One of the user's tasks that is new, has another date, or has reached another stage."""

    task: Task
    stage: TaskStage


@dataclass(frozen=True)
class TasksUnread:
    """The user's tasks could not be read for `PATIENCE` rounds."""


Change = PaperChanged | PaperGone | DeadlineMoved | TaskChanged | TasksUnread

FormNews = Literal["waiting", "reopened", "locked", "locked for now"]
"""With `waiting` and `locked for now`, the venue has a second form that has not opened yet."""


@dataclass(frozen=True)
class Seen:
    """A venue that was checked in a round."""

    result: Check
    plan: Plan
    is_first: bool
    changes: Sequence[Change]
    warnings: Sequence[str]
    """Those that have not been reported."""
    failed_rounds: int
    """How many rounds failed just before this one."""
    form: FormNews | None


@dataclass(frozen=True)
class Failure:
    """A venue that could not be checked in a round."""

    venue: str
    rules: Rules
    error: str
    failed_rounds: int


@dataclass(frozen=True)
class Skipped:
    """A venue whose form asks for no reviewer, and which is not watched."""

    venue: str
    rules: Rules


News = Seen | Failure | Skipped


@dataclass(frozen=True)
class Round:
    """What one round found at each venue that is still watched."""

    at: datetime
    news: Sequence[News]
    paused_since: datetime | None
    """When the round before ended, if that is so long ago that the computer must have slept."""


def next_state(before: VenueState, result: Check, plan: Plan, now: datetime) -> VenueState:
    """The state after a check. What the check failed to read stays as it was, for a while."""
    reasons = reasons_by_paper(plan)
    papers = {}
    for paper in plan.papers:
        state = PaperState(
            paper, frozenset(plan.reader.nominees(paper)), frozenset(reasons[paper.id])
        )
        old = before.papers.get(paper.id)
        if old and has_failed_look_ups(result) and _is_only_less_known(state, old):
            if old.rounds_held + 1 < PATIENCE:
                state = replace(old, rounds_held=old.rounds_held + 1)
            else:
                # The reasons that the failure hides are not news when they come back.
                state = replace(state, reasons=state.reasons | old.reasons)
        papers[paper.id] = state
    tasks = [task for task, _ in before.tasks.values()] if result.tasks is None else result.tasks
    return VenueState(
        papers=papers,
        deadlines=result.deadlines,
        tasks={task.id: (task, _stage(task, now)) for task in tasks},
        rounds_without_tasks=before.rounds_without_tasks + 1 if result.tasks is None else 0,
    )


def has_failed_look_ups(result: Check) -> bool:
    """Whether a look-up that affects the result failed."""
    return bool(result.not_checked) or any("look-up-failed" in r.causes for r in result.results)


def _is_only_less_known(new: PaperState, old: PaperState) -> bool:
    """Whether a failed look-up could explain all that differs."""
    paper = new.paper
    is_same_paper = new.nominees == old.nominees and paper.authors == old.paper.authors
    if not is_same_paper or (paper.status, new.reasons) == (old.paper.status, old.reasons):
        return False
    if paper.status == "unknown":
        return True
    return paper.status == old.paper.status and new.reasons <= old.reasons


def _stage(task: Task, now: datetime) -> TaskStage:
    if task.done:
        return "done"
    if task.expired or (task.due and task.due <= now):
        return "overdue"
    return "due soon" if task.due and task.due - now <= DUE_SOON else "open"


def changes_between(before: VenueState, after: VenueState) -> Iterator[Change]:
    """The changes to the papers, then to the deadlines, then to the user's tasks."""
    for key, state in after.papers.items():
        if change := _paper_change(before.papers.get(key), state):
            yield change
    for key, state in before.papers.items():
        if key not in after.papers:
            yield PaperGone(state.paper)
    dates = {event.name: event.due for event in before.deadlines}
    for event in after.deadlines:
        if event.due != dates.get(event.name):
            yield DeadlineMoved(event, dates.get(event.name))
    for key, (task, stage) in after.tasks.items():
        old_task, old_stage = before.tasks.get(key, (task, "done"))
        if stage != old_stage or (stage != "done" and task.due != old_task.due):
            yield TaskChanged(task, stage)
    if after.rounds_without_tasks == PATIENCE:
        yield TasksUnread()


def _paper_change(old: PaperState | None, new: PaperState) -> PaperChanged | None:
    if old is None:
        return PaperChanged(new.paper, None, True, _in_order(new.reasons))
    has_new_nominee = new.nominees != old.nominees
    if has_new_nominee or new.paper.status != old.paper.status:
        return PaperChanged(new.paper, old.paper, has_new_nominee, _in_order(new.reasons))
    if added := new.reasons - old.reasons:
        return PaperChanged(new.paper, old.paper, False, _in_order(added))
    return None


def _in_order(reasons: frozenset[ReasonKey]) -> tuple[ReasonKey, ...]:
    return tuple(sorted(reasons, key=lambda reason: (reason.code, reason.person or "")))
