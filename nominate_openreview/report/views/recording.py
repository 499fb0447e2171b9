"""What is about to be written to OpenReview, and what was."""

import json
from collections import Counter

from nominate_openreview.core.consent import Proposal
from nominate_openreview.core.receipt import Outcome, Recording
from nominate_openreview.core.words import count
from nominate_openreview.report.blocks import Block, Code, Grid, Heading, Lines, section
from nominate_openreview.report.views.phrases import named, titled

_SETTLED = ("recorded", "already", "ready", "declined")


def proposal_view(proposal: Proposal) -> list[Block]:
    """Everything to know before saying yes, with the warnings nearest the question."""
    rows = [
        [titled(change.label, change.title), named(change.old), f"-> {named(change.new)}"]
        for change in proposal.changes
    ]
    where = [f"Account: {proposal.account}", f"Server:  {proposal.server}"]
    return [
        Lines([*where, f"Venue:   {proposal.venue}"]),
        Grid(["Paper", "Now", "After"], rows, elastic=0),
        *section("Before you answer", proposal.warnings),
        Lines(["OpenReview will email all the coauthors of each paper that is changed."]),
    ]


def recording_view(recording: Recording) -> list[Block]:
    """What was recorded, what was not, and why."""
    blocks: list[Block] = []
    for outcome in recording.outcomes:
        if outcome.edit:
            blocks += [Heading(f"Would send for {_change(outcome)}")]
            blocks += [Code(json.dumps(outcome.edit, indent=1))]
    recorded = [outcome for outcome in recording.outcomes if outcome.status == "recorded"]
    blocks += section("Recorded", list(map(_change, recorded)))
    left = [o for o in recording.outcomes if o.status not in _SETTLED or _alone(recording, o)]
    blocks += section("Not recorded", list(map(_why_not, left)))
    return [*blocks, Lines([_tally(recording), *filter(None, [recording.stopped])])]


def _alone(recording: Recording, outcome: Outcome) -> bool:
    """Declined while others were accepted. After a plain no, there is no need for a list."""
    return outcome.status == "declined" and not recording.declined


def _change(outcome: Outcome) -> str:
    return f"{outcome.label}: {named(outcome.old)} -> {named(outcome.new)}"


def _why_not(outcome: Outcome) -> str:
    if outcome.status == "declined":
        return f"{_change(outcome)}, declined."
    detail = outcome.detail.rstrip(".")
    return f"{_change(outcome)}, {outcome.status}: {detail}. By hand: {outcome.link}"


def _tally(recording: Recording) -> str:
    statuses = Counter(outcome.status for outcome in recording.outcomes)
    if recording.dry_run:
        return f"Dry run: {count(statuses['ready'], 'edit')} would be sent. Nothing was written."
    if recording.declined:
        return "No consent, so nothing was written."
    recorded, already = statuses.pop("recorded", 0), statuses.pop("already", 0)
    if not (recorded or statuses):
        return "Nothing to change." if recording.action == "apply" else "Nothing to undo."
    return f"{recorded} recorded, {already} already right, {statuses.total()} not recorded."
