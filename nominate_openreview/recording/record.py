"""Apply a plan, or undo it: survey, consent, send."""

from contextlib import nullcontext

from nominate_openreview.core.consent import Action, Consent, ConsentCallback, Proposal, obtain
from nominate_openreview.core.errors import InputError
from nominate_openreview.core.plan import Plan
from nominate_openreview.core.receipt import Receipt, Recording
from nominate_openreview.core.words import listing
from nominate_openreview.files.documents import save
from nominate_openreview.platform.client import Client
from nominate_openreview.recording.ledger import Ledger, sole_writer
from nominate_openreview.recording.sender import Sender
from nominate_openreview.recording.survey import Survey, survey
from nominate_openreview.recording.vetting import require_server, require_sound


def apply_plan(
    client: Client, plan: Plan, consent: ConsentCallback, *, dry_run: bool = False
) -> Recording:
    """Record a plan's changes on OpenReview, as far as `consent` accepts them.

    `consent` is called once with the proposal, unless there is nothing to change or this is a
    dry run. Once edits have begun, an error or Ctrl-C ends the run and is told in `stopped`.
    """
    return _record(client, plan, "apply", consent, dry_run)


def undo_plan(
    client: Client, plan: Plan, consent: ConsentCallback, *, dry_run: bool = False
) -> Recording:
    """Restore the nominees that applying a plan replaced, by the same path and consent."""
    return _record(client, plan, "undo", consent, dry_run)


def vet(plan: Plan, action: Action, server: str) -> str:
    """Refuse what can be refused without a login, and return the plan's venue."""
    venue = require_server(plan, server)
    if action == "apply":
        require_sound(plan)
        if plan.account is None and any(paper.responsible for paper in plan.papers):
            raise InputError("This is a whole lab's plan. Apply your own file from members/.")
    return venue


def _record(
    client: Client, plan: Plan, action: Action, ask: ConsentCallback, dry_run: bool
) -> Recording:
    server = client.server.url
    venue = vet(plan, action, server)
    blank = Recording(action=action, server=server, venue=venue, dry_run=dry_run)
    with nullcontext() if dry_run else sole_writer(client.home.lock(server)):
        receipt = Receipt(plan=plan.id, server=server, venue=venue)
        ledger = Ledger(client.home.receipt(server, plan.id), receipt)
        if not (ledger.to_undo() if action == "undo" else any(map(plan.changes, plan.papers))):
            return blank.model_copy(update={"warnings": _reminders(client, plan, action, ledger)})
        found = survey(client, plan, venue, action, ledger)
        if dry_run:
            result = _rehearse(blank, found, ledger)
        else:
            result = _run(client, plan, blank, found, ledger, ask)
        warnings = (*result.warnings, *_reminders(client, plan, action, ledger))
        kept = str(ledger.path) if ledger.entries else None
        return result.model_copy(update={"warnings": warnings, "receipt": kept})


def _rehearse(blank: Recording, found: Survey, ledger: Ledger) -> Recording:
    ready = [
        step.wish.outcome(blank.server, "ready").model_copy(update={"edit": step.edit})
        for step in found.steps
    ]
    outcomes = (*ready, *found.settled)
    return blank.model_copy(update={"outcomes": outcomes, "warnings": _warnings(found, ledger)})


def _run(
    client: Client,
    plan: Plan,
    blank: Recording,
    found: Survey,
    ledger: Ledger,
    ask: ConsentCallback,
) -> Recording:
    for outcome in found.settled:
        if outcome.status == "already":  # An edit whose reply an earlier run never saw.
            ledger.settle(blank.action, outcome.paper, "recorded")
    if not found.steps:
        warnings = tuple(found.caps.warnings([]))
        return blank.model_copy(update={"outcomes": tuple(found.settled), "warnings": warnings})
    proposal = Proposal(
        action=blank.action,
        server=blank.server,
        account=client.account,
        venue=blank.venue,
        changes=tuple(step.change for step in found.steps),
        warnings=_warnings(found, ledger),
    )
    consent = obtain(proposal, ask)
    if consent.changes:
        # The user's own file may be replaced by a later plan, and this one must stay undoable.
        save(plan, client.home.plan(plan.id))
    return _send(client, blank, found, ledger, consent)


def _send(
    client: Client, blank: Recording, found: Survey, ledger: Ledger, consent: Consent
) -> Recording:
    sender = Sender(client, blank.action, consent, found.examiner, ledger)
    stopped = sender.send_all([step for step in found.steps if step.change in consent.changes])
    outcomes = [
        sender.outcomes.get(step.submission.id) or step.wish.outcome(blank.server, "declined")
        for step in found.steps
    ]
    done = {outcome.paper for outcome in outcomes if outcome.status in ("recorded", "already")}
    made = [step for step in found.steps if step.submission.id in done]
    return blank.model_copy(
        update={
            "declined": not consent.changes,
            "stopped": stopped,
            "outcomes": (*outcomes, *found.settled),
            "warnings": (
                *found.companion_warnings(made),
                *found.caps.warnings(step.change for step in made),
            ),
        }
    )


def _warnings(found: Survey, ledger: Ledger) -> tuple[str, ...]:
    return (
        *found.cautions(ledger),
        *found.companion_warnings(found.steps),
        *found.caps.warnings(step.change for step in found.steps),
    )


def _reminders(client: Client, plan: Plan, action: Action, ledger: Ledger) -> tuple[str, ...]:
    if action == "undo":
        none = (
            "No receipt shows this plan being applied from here. "
            f"Each plan that was is kept in {client.home.plan(plan.id).parent}."
        )
        return () if ledger.entries else (none,)
    unserved = [paper.label for paper in plan.papers if paper.unserved]
    return (
        (f"The plan has no nominee for {listing(unserved)}; see to that by hand.",)
        if unserved
        else ()
    )
