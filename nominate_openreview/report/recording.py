"""What is about to be saved to OpenReview, and what was."""

import json
from collections import Counter
from collections.abc import Callable, Sequence

from nominate_openreview.core.consent import Change, Proposal
from nominate_openreview.core.plan import person_label
from nominate_openreview.core.receipt import Outcome, Recording
from nominate_openreview.core.words import count, listing
from nominate_openreview.report.phrases import people_words, titled, why_words
from nominate_openreview.report.text import Block, Code, Heading, Lines, section

Label = Callable[[str], str]
"""Shows a person's id with their name."""

_SETTLED = ("recorded", "already", "ready", "declined")
_FEW = 3


def proposal_view(proposal: Proposal, label: Label = person_label) -> list[Block]:
    """Everything to know before saying yes, with the warnings nearest the question."""
    lines = {
        change.paper: _with_reason(change, change.reason, label) for change in proposal.changes
    }
    if proposal.action == "undo":
        changes = section("To undo", list(lines.values()))
    else:
        fixes = [lines[change.paper] for change in proposal.changes if change.repair]
        optional = [lines[change.paper] for change in proposal.changes if not change.repair]
        changes = [*section("Fixes", fixes), *section("Optional changes", optional)]
    return [
        Lines([f"As {label(proposal.account)}, at {proposal.venue} on {proposal.server}:"]),
        *changes,
        *section("Before you answer", proposal.warnings),
        Lines(["OpenReview will email all the coauthors of each paper that is changed."]),
    ]


def recording_view(
    recording: Recording, label: Label = person_label, *, verbose: bool = False
) -> list[Block]:
    """What was saved, what was not, and why. A run that stopped is told in a few lines."""
    outcomes = recording.outcomes
    brief = recording.stopped is not None and not verbose
    blocks = _dry_run(recording, label, verbose=verbose)
    if not brief:
        saved = [_change(each, label) for each in outcomes if each.status == "recorded"]
        blocks += section("Saved to OpenReview" if recording.action == "apply" else "Undone", saved)
    left = [o for o in outcomes if o.status not in _SETTLED or _is_notable_no(recording, o)]
    if brief:
        left = [outcome for outcome in left if outcome.status not in ("postponed", "declined")]
    blocks += section("Not saved", [_why_not(recording, outcome, label) for outcome in left])
    lines = []
    if recording.duties:
        lines.append(f"Each nominee must {listing(recording.duties, most=len(recording.duties))}.")
    lines.append(_tally(recording))
    if recording.stopped:
        lines.append(recording.stopped)
    if brief:
        lines += _still_to_send(recording)
    return [*blocks, Lines(lines, close=not left and len(lines) == 1)]


def _dry_run(recording: Recording, label: Label, *, verbose: bool) -> list[Block]:
    ready = [outcome for outcome in recording.outcomes if outcome.status == "ready"]
    fixes = [_with_reason(each, each.detail, label) for each in ready if each.repair]
    others = [_with_reason(each, each.detail, label) for each in ready if not each.repair]
    others_are = "Would undo" if recording.action == "undo" else "Would send these optional changes"
    blocks = [*section("Would send these fixes", fixes), *section(others_are, others)]
    if verbose:
        for outcome in ready:
            blocks.append(Heading(f"The edit of {outcome.label}"))
            blocks.append(Code(json.dumps(outcome.edit, indent=1)))
    return blocks


def _still_to_send(recording: Recording) -> list[str]:
    postponed = [outcome for outcome in recording.outcomes if outcome.status == "postponed"]
    if not postponed:
        return []
    if recording.action == "undo":
        return [f"Still to undo: {_labels(postponed)}."]
    fixes = [outcome for outcome in postponed if outcome.repair]
    if not fixes:
        return ["Only optional changes are left; -v lists them."]
    if recording.needs_coauthor:
        return [f"Also to fix: {_labels(fixes)}. -v lists their new nominees and links."]
    if len(fixes) <= _FEW:
        return [
            f"Still to fix: {each.label}. By hand, enter {listing(each.new)} at {each.link}"
            for each in fixes
        ]
    return [f"Still to fix: {_labels(fixes)}. To edit the first by hand: {fixes[0].link}"]


def _labels(outcomes: Sequence[Outcome]) -> str:
    return listing((outcome.label for outcome in outcomes), most=8)


def _is_notable_no(recording: Recording, outcome: Outcome) -> bool:
    """Whether a declined change is worth listing: a fix, or one of a few, while others went."""
    if outcome.status != "declined" or recording.declined:
        return False
    return outcome.repair or sum(o.status == "declined" for o in recording.outcomes) <= _FEW


def _arrow(change: Change | Outcome, label: Label) -> str:
    return f"{people_words(change.old, label)} -> {people_words(change.new, label)}"


def _change(outcome: Outcome, label: Label) -> str:
    return f"{outcome.label}: {_arrow(outcome, label)}"


def _with_reason(change: Change | Outcome, reason: str, label: Label) -> str:
    return f"{titled(change.label, change.title)}: {_arrow(change, label)}, {why_words(reason)}"


def _why_not(recording: Recording, outcome: Outcome, label: Label) -> str:
    if outcome.status == "declined":
        return f"{_change(outcome, label)}, declined."
    how = "A coauthor can edit it" if recording.needs_coauthor else "By hand"
    detail = outcome.detail.rstrip(".")
    return f"{_change(outcome, label)}, {outcome.status}: {detail}. {how}: {outcome.link}"


def _tally(recording: Recording) -> str:
    statuses = Counter(outcome.status for outcome in recording.outcomes)
    if recording.dry_run:
        return f"Dry run: {count(statuses['ready'], 'edit')} would be sent. Nothing was written."
    if recording.declined:
        return "You did not confirm, so nothing was written."
    saved = statuses.pop("recorded", 0)
    already = statuses.pop("already", 0)
    if not (saved or statuses or recording.stopped):
        return "Nothing to change." if recording.action == "apply" else "Nothing to undo."
    return f"{saved} saved, {already} already right, {statuses.total()} not saved."
