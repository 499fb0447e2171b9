"""Apply a plan, or undo it: look at the live papers, ask, send."""

from collections.abc import Sequence, Set
from contextlib import AbstractContextManager, nullcontext

from nominate_openreview.assess.venues import rules_for
from nominate_openreview.audit.schedule import duties
from nominate_openreview.core.consent import Action, Consent, ConsentCallback, Proposal, obtain
from nominate_openreview.core.plan import Plan, Policy, person_label
from nominate_openreview.core.receipt import Entry, Outcome, Receipt, Recording
from nominate_openreview.core.settings import PlanOptions
from nominate_openreview.core.words import listing
from nominate_openreview.files.documents import load_plan, save
from nominate_openreview.platform.client import Client
from nominate_openreview.platform.profiles import can_post
from nominate_openreview.recording.edits import Edit, LivePapers, Target
from nominate_openreview.recording.guard import Guard, UndoGuard
from nominate_openreview.recording.receipts import ReceiptFile, entries_by, sole_writer, undoable
from nominate_openreview.recording.sending import Sender, captcha_warnings
from nominate_openreview.recording.vetting import vet
from nominate_openreview.recording.warnings import (
    before_consent,
    on_earlier_harm,
    on_left_out,
    on_result,
    on_unsent,
)


def apply_plan(
    client: Client,
    plan: Plan,
    consent: ConsentCallback,
    *,
    dry_run: bool = False,
    fixes_only: bool = False,
) -> Recording:
    """Save a plan's changes to OpenReview, as far as `consent` accepts them.

    `consent` is called once with the proposal, unless there is nothing to change or this is a
    dry run. Once edits have begun, an error or Ctrl-C ends the run, and `stopped` says why.
    `fixes_only` sends only the changes that the live papers need: the fixes, the edits that make
    room for them, and those that keep them from harming another paper.
    """
    with _lock(client, dry_run):
        return _Run(client, plan, "apply", dry_run).apply(consent, fixes_only=fixes_only)


def undo_plan(
    client: Client, plan: Plan, consent: ConsentCallback, *, dry_run: bool = False
) -> Recording:
    """Restore the nominees that applying a plan replaced. `consent` is as in `apply_plan`."""
    with _lock(client, dry_run):
        run = _Run(client, plan, "undo", dry_run)
        return run.undo(consent, run.receipt.to_undo())


def undo_last(client: Client, consent: ConsentCallback, *, dry_run: bool) -> Recording:
    """Undo this account's last run of `apply` that is not yet undone."""
    server = client.server.url
    account = (client.account, *client.login.aliases)
    with _lock(client, dry_run):
        runs = undoable(client.home, server, account)
        if not runs:
            who = person_label(client.account)
            nothing = f"This computer has no receipt of changes by {who} that are not yet undone."
            return Recording(
                action="undo", server=server, venue="", dry_run=dry_run, warnings=(nothing,)
            )
        receipt, entries = runs[0]
        run = _Run(client, _plan_of(client, receipt), "undo", dry_run)
        recording = run.undo(consent, entries)
        if dry_run or recording.declined or recording.stopped:
            return recording
        # What cannot be undone must not block the way to earlier runs.
        stuck = (o for o in recording.outcomes if o.status in ("already", "skipped", "refused"))
        run.receipt.pass_over([entry for o in stuck for entry in entries if entry.paper == o.paper])
        left = undoable(client.home, server, account)
        if not left:
            return recording
        which = "the rest of these" if left[0].entries[0] in entries else "the earlier ones"
        more = f"More changes were saved. Run `undo` again to undo {which}."
        return recording.revised(warnings=(*recording.warnings, more))


def _plan_of(client: Client, receipt: Receipt) -> Plan:
    """The copy of the plan that was kept, or else an empty plan: a receipt is enough to undo."""
    if client.home.plan(receipt.plan).exists():
        return load_plan(client.home.plan(receipt.plan))
    options = PlanOptions().only("method", "limit", "penalty", "seed", "time_limit")
    return Plan(
        **receipt.only("server", "venue"),
        id=receipt.plan,
        policy=Policy(variant="basic", sanction="named", **options),
        objective=None,
        risk=None,
        papers=(),
        people=(),
        rules=rules_for(receipt.venue, {}).rules,
    )


def _lock(client: Client, dry_run: bool) -> AbstractContextManager[None]:
    return nullcontext() if dry_run else sole_writer(client.home.lock(client.server.url))


def _marked(unsent: Sequence[Outcome], fixes: Set[str], *, fixes_only: bool) -> list[Outcome]:
    """Mark the fixes among the changes that are not sent. `fixes_only` leaves out the others."""
    return [
        outcome.revised(repair=outcome.paper in fixes and outcome.status != "already")
        for outcome in unsent
        if outcome.paper in fixes or outcome.status == "already" or not fixes_only
    ]


class _Run:
    """One apply or undo, to be made under the lock."""

    def __init__(self, client: Client, plan: Plan, action: Action, dry_run: bool) -> None:
        self._client = client
        self._plan = plan
        self._action = action
        self._dry_run = dry_run
        self._server = client.server.url
        self._venue = vet(plan, action, self._server)
        blank = Receipt(plan=plan.id, server=self._server, venue=self._venue)
        self.receipt = ReceiptFile(client.home.receipt(self._server, plan.id), blank)

    def apply(self, ask: ConsentCallback, *, fixes_only: bool) -> Recording:
        plan = self._plan
        reminders = []
        if unserved := [paper.label for paper in plan.papers if paper.unserved]:
            reminders.append(
                f"The plan has no nominee for {listing(unserved)}. Deal with that by hand."
            )
        if not any(map(plan.changes, plan.papers)):
            return self._ending((), reminders)
        live = LivePapers(self._client, plan, self._venue, plan.form.field)
        return self._run(live, live.plan_targets(), ask, reminders, fixes_only=fixes_only)

    def undo(self, ask: ConsentCallback, entries: Sequence[Entry]) -> Recording:
        if not entries:
            kept = self._client.home.plan(self._plan.id).parent
            none = (
                "No receipt shows that this plan was applied on this computer. A copy of each "
                f"applied plan is kept in {kept}."
            )
            return self._ending((), [] if self.receipt.entries else [none])
        live = LivePapers(self._client, self._plan, self._venue, entries[0].field)
        return self._run(live, live.undo_targets(entries), ask, [])

    def _run(
        self,
        live: LivePapers,
        targets: Sequence[Target],
        ask: ConsentCallback,
        reminders: list[str],
        *,
        fixes_only: bool = False,
    ) -> Recording:
        if live.profile_failure:
            return self._without_profiles(live, targets, reminders, fixes_only=fixes_only)
        prepared = live.prepare_all(targets)
        if self._action == "apply":
            guard = Guard(live, targets, fixes_only=fixes_only)
        else:
            guard = UndoGuard(live, targets)
        edits, held = guard.arrange([each for each in prepared if isinstance(each, Edit)])
        unsent = [*(each for each in prepared if isinstance(each, Outcome)), *held]
        if self._action == "apply":
            unsent = _marked(unsent, guard.unsent_fixes(targets, edits), fixes_only=fixes_only)
        included = {edit.paper for edit in edits} | {outcome.paper for outcome in unsent}
        left_out = [target.paper.label for target in targets if target.paper.id not in included]
        sent = entries_by(self._client.home, self._server, self._client.account)
        warnings = [
            *on_earlier_harm(self.receipt.entries),
            *captcha_warnings([edit.form for edit in edits], sent),
            *on_left_out(self._plan, left_out),
            *before_consent(live, guard, edits),
        ]
        if self._dry_run:
            ready = [
                e.target.outcome(self._server, "ready", e.target.reason, e.body) for e in edits
            ]
            return self._ending((*ready, *unsent), [*warnings, *reminders])
        for each in prepared:
            if isinstance(each, Outcome) and each.status == "already":
                # An earlier run may have sent this edit and never seen the reply.
                self.receipt.finish(self._action, each.paper, "recorded")
        if not edits:
            return self._ending(unsent, [*warnings, *reminders])
        consent = self._ask(ask, edits, [*on_unsent(unsent), *warnings])
        # Declining one edit may leave another without the room that it counted on.
        going, held = guard.rearrange([edit for edit in edits if edit.change in consent.changes])
        outcomes = {e.paper: e.target.outcome(self._server, "declined") for e in edits}
        outcomes |= {outcome.paper: outcome for outcome in held}
        stopped = Sender(live, guard, self._action, consent, self.receipt, outcomes).send_all(going)
        made = [edit for edit in edits if outcomes[edit.paper].status in ("recorded", "already")]
        if consent.changes:
            left_out += [
                o.label for o in outcomes.values() if o.status == "declined" and not o.repair
            ]
        return self._ending(
            (*outcomes.values(), *unsent),
            [*on_result(live, guard, made), *on_left_out(self._plan, left_out), *reminders],
            declined=not consent.changes,
            stopped=stopped,
        )

    def _without_profiles(
        self,
        live: LivePapers,
        targets: Sequence[Target],
        reminders: Sequence[str],
        *,
        fixes_only: bool,
    ) -> Recording:
        """Write nothing, because without the profiles it is not known who is who."""
        detail = "the authors' profiles could not be read"
        waiting = [target.outcome(self._server, "postponed", detail) for target in targets]
        if self._action == "apply":
            # The earliest plans do not say which changes are fixes, so any of them may be one.
            fixes = {t.paper.id for t in targets if t.planned_as_fix or not self._plan.audited}
            waiting = _marked(waiting, fixes, fixes_only=fixes_only)
        stopped = f"Nothing was written, because {live.profile_failure}"
        return self._ending(waiting, reminders, stopped=stopped)

    def _ask(self, ask: ConsentCallback, edits: Sequence[Edit], warnings: Sequence[str]) -> Consent:
        proposal = Proposal(
            action=self._action,
            server=self._server,
            account=self._client.account,
            venue=self._venue,
            changes=tuple(edit.change for edit in edits),
            warnings=tuple(warnings),
        )
        consent = obtain(proposal, ask)
        if consent.changes:
            # The user's own file may be replaced by a later plan, and this one must stay undoable.
            save(self._plan, self._client.home.plan(self._plan.id))
        return consent

    def _ending(
        self,
        outcomes: Sequence[Outcome],
        warnings: Sequence[str],
        *,
        declined: bool = False,
        stopped: str | None = None,
    ) -> Recording:
        clauses: tuple[str, ...] = ()
        if self._action == "apply" and any(o.status == "recorded" for o in outcomes):
            clauses = tuple(duty.clause for duty in duties(self._plan.rules, self._plan.form))
        is_refused = any(outcome.status == "refused" for outcome in outcomes)
        return Recording(
            action=self._action,
            server=self._server,
            venue=self._venue,
            dry_run=self._dry_run,
            declined=declined,
            stopped=stopped,
            needs_coauthor=is_refused and can_post(self._client) is False,
            outcomes=tuple(outcomes),
            warnings=tuple(warnings),
            receipt=str(self.receipt.path) if outcomes and self.receipt.entries else None,
            duties=clauses,
        )
