"""`check`: each paper's status, what is wrong, and the fewest edits that would fix it."""

from collections.abc import Callable, Mapping, Sequence
from contextlib import AbstractContextManager, nullcontext
from typing import TYPE_CHECKING, NamedTuple

from nominate_openreview.audit.schedule import deadlines, duties, lock
from nominate_openreview.core.errors import PlatformError
from nominate_openreview.core.identity import Directory
from nominate_openreview.core.memory import collector_paused
from nominate_openreview.core.plan import Plan
from nominate_openreview.core.portfolio import Portfolio, Task
from nominate_openreview.core.receipt import Recording
from nominate_openreview.core.settings import Settings
from nominate_openreview.planning.draft import Detail, Draft, look_up_and_fix
from nominate_openreview.planning.planner import Planner
from nominate_openreview.planning.results import Check, PaperResult
from nominate_openreview.planning.warnings import unfollowed_instructions, warnings_for
from nominate_openreview.planning.workflow import planner_for

if TYPE_CHECKING:
    from nominate_openreview.platform.client import Client


class Checked(NamedTuple):
    """A check's result, with the fixes that it proposes."""

    result: Check
    fixes: Plan
    draft: Draft


@collector_paused()
def check_portfolio(
    portfolio: Portfolio,
    settings: Settings | None = None,
    *,
    client: "Client | None" = None,
    refresh: bool = False,
) -> Check:
    """Judge the current nominations by the venue's rules. Nothing is written.

    The result has the attributes of `check --format json`. Without a client, nobody is looked up.
    """
    planner = planner_for(portfolio, settings or Settings(), client, refresh)
    return look_up_and_check(planner, client).result


def look_up_and_check(
    planner: Planner, client: "Client | None", fix: Callable[[Planner], Draft] = look_up_and_fix
) -> Checked:
    """Audit the papers and find their fixes. With a login, read the user's own tasks too."""
    venue = planner.portfolio.venue if planner.portfolio.account else None
    with _reading_tasks(client, venue):
        checked = checked_from(fix(planner))
        tasks, warnings = _read_tasks(client, venue)
    result = checked.result.revised(tasks=tasks, warnings=(*checked.result.warnings, *warnings))
    return checked._replace(result=result)


def checked_from(draft: Draft) -> Checked:
    """The result that a draft of fixes holds."""
    planner = draft.planner
    rules = draft.assessed.rules
    form = draft.assessed.form
    fixes = draft.plan(Detail.VERDICT)
    consulted = draft.now.consulted | draft.now.authors.consulted
    # A failed look-up of an author also matters if it keeps a paper from being fixed.
    unserved = (paper.id for paper in fixes.papers if paper.unserved)
    consulted.update(*(draft.assessed.authors[key] for key in unserved))
    consulted.update(who for p in fixes.papers for doubt in p.doubts for who in doubt.people)
    result = Check(
        venue=planner.portfolio.venue,
        papers=len(fixes.papers),
        deadline=lock(rules, form).due,
        findings=draft.findings,
        warnings=(
            *warnings_for(planner, draft.now, {}),
            *unfollowed_instructions(planner, draft.nominees),
        ),
        not_checked=tuple(sorted(planner.failed() & consulted)),
        deadlines=tuple(deadlines(rules, form)),
        duties=tuple(duties(rules, form)),
        results=tuple(
            PaperResult(paper=paper.id, **paper.only(*PaperResult.model_fields.keys() - {"paper"}))
            for paper in fixes.papers
        ),
    )
    return Checked(result, fixes, draft)


def _reading_tasks(client: "Client | None", venue: str | None) -> AbstractContextManager[object]:
    if client is None or venue is None:
        return nullcontext()
    from nominate_openreview.platform.venue import reading_tasks_ahead

    return reading_tasks_ahead(client, venue)


def _read_tasks(
    client: "Client | None", venue: str | None
) -> tuple[tuple[Task, ...] | None, list[str]]:
    """The user's own tasks, or a warning about why they could not be read."""
    if client is None or venue is None:
        return None, []
    from nominate_openreview.platform.venue import open_tasks

    try:
        return tuple(open_tasks(client, venue)), []
    except PlatformError as error:
        return None, [f"Your own tasks at the venue could not be read. {error}"]


def after_applying(portfolio: Portfolio, recording: Recording) -> Portfolio:
    """The portfolio with the nominees that the papers have after a run of edits."""
    saved: Mapping[str, tuple[str, ...]] = {
        outcome.planned_as or outcome.paper: outcome.new
        for outcome in recording.outcomes
        if outcome.status in ("recorded", "already")
    }
    papers = (
        paper.revised(current=saved[paper.id], current_known=True) if paper.id in saved else paper
        for paper in portfolio.papers
    )
    return portfolio.revised(papers=tuple(papers))


def settings_for(portfolio: Portfolio, every: Sequence[Portfolio], settings: Settings) -> Settings:
    """The settings, less the rows and exclusions that are about people at other venues only."""
    here = Directory(portfolio.people, portfolio.papers)
    others = [Directory(each.people, each.papers) for each in every if each is not portfolio]

    def is_elsewhere(text: str) -> bool:
        return not here.fits(text) and any(directory.fits(text) for directory in others)

    exclude = [text for text in settings.plan.exclude if not is_elsewhere(text)]
    return settings.revised(
        people_rows=tuple(row for row in settings.people_rows if not is_elsewhere(row.id)),
        plan=settings.plan.revised(exclude=exclude),
    )
