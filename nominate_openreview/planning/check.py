"""`check` and `who`: what is wrong now, and whom a venue would accept."""

from typing import TYPE_CHECKING

from nominate_openreview.audit.auditor import consulted_for_quotas
from nominate_openreview.audit.schedule import deadlines, duties, lock
from nominate_openreview.core.errors import InputError, PlatformError
from nominate_openreview.core.receipt import Recording
from nominate_openreview.planning.draft import Draft
from nominate_openreview.planning.planner import Planner
from nominate_openreview.planning.results import Check
from nominate_openreview.planning.warnings import cautions

if TYPE_CHECKING:
    from nominate_openreview.platform.client import Client


def repairs_for(planner: Planner) -> Draft:
    """The repairs to check against. A nomination that cannot be read must not pass for sound."""
    portfolio = planner.portfolio
    if portfolio.account and portfolio.form.field is None and planner.assessed.rules.nominates:
        raise InputError(f"The nominations cannot be checked: {portfolio.form.advice_only}.")
    return Draft.of_repairs(planner)


def check(draft: Draft, client: "Client | None") -> Check:
    """The findings of a draft of repairs, with the user's own open tasks if there is a login."""
    planner, assessed = draft.planner, draft.assessed
    rules, form, venue = assessed.rules, assessed.form, planner.portfolio.venue
    warnings, tasks = list(cautions(planner, draft.found, {})), None
    if client and venue and planner.portfolio.account:
        from nominate_openreview.platform.venue import open_tasks

        try:
            tasks = tuple(open_tasks(client, venue))
        except PlatformError as error:
            warnings.append(f"Your own tasks at the venue could not be read. {error}")
    return Check(
        venue=venue,
        papers=len(assessed.papers),
        deadline=lock(rules, form).due,
        findings=draft.findings,
        warnings=tuple(warnings),
        not_checked=tuple(
            sorted(planner.failed() & (draft.found.consulted | consulted_for_quotas(assessed)))
        ),
        deadlines=tuple(deadlines(rules, form)),
        duties=tuple(duties(rules, form)),
        tasks=tasks,
    )


def left_after(found: Check, recording: Recording, draft: Draft) -> Check:
    """What is left once some of the repairs are recorded."""
    done = (o for o in recording.outcomes if o.status in ("recorded", "already"))
    keys = {o.planned_as or o.paper for o in done}
    made = {key: who for key, who in draft.edits.items() if key in keys}
    return found.revised(
        findings=draft.findings_after(made), **recording.only("outcomes", "stopped", "receipt")
    )
