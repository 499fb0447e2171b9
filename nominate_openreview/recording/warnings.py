"""What the user must know before saying yes, and what is left for them afterwards."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import pairwise

from nominate_openreview.core.findings import OVERLOADS
from nominate_openreview.core.receipt import Entry, Outcome
from nominate_openreview.core.words import count, listing
from nominate_openreview.platform.edit import new_label
from nominate_openreview.recording.edits import Edit, LivePapers
from nominate_openreview.recording.guard import Guard, UndoGuard


def before_consent(live: LivePapers, guard: Guard, edits: Sequence[Edit]) -> Iterator[str]:
    """What these edits involve, beyond the change of nominee."""
    labels = {edit.paper: edit.target.paper.label for edit in edits}
    for swap in dict.fromkeys(edit.swap for edit in edits if edit.swap):
        yield (
            f"{listing((labels[key] for key in swap), most=len(swap))} swap nominees. They are "
            "sent side by side, and until the last is in, one person is over the cap."
        )
    for label in sorted(filter(None, {new_label(edit.form, edit.submission) for edit in edits})):
        yield f'The form also sets the display label to "{label}", as any edit in a browser would.'
    if not isinstance(guard, UndoGuard):
        yield from _on_waivers(guard, edits)
        yield from _on_other_members(guard, edits)
        yield from _on_nominees(guard, edits)
    yield from on_result(live, guard, edits)


def _on_waivers(guard: Guard, edits: Sequence[Edit]) -> Iterator[str]:
    """An edit may use a waiver in order to free somebody, and so be ahead of its own excuse."""
    if not guard.assessed.capacity.waivable:
        return
    excess = [guard.audit_after(edits[:made]).excess for made in range(len(edits) + 1)]
    for edit, (before, after) in zip(edits, pairwise(excess), strict=True):
        (who,) = guard.wanted[edit.paper]
        if after.get(who, 0) > before.get(who, 0) and not edit.swap:
            yield (
                f"{edit.change.label} puts {who} over the cap, which the venue waives only once "
                "the edits after it are in. As with a swap, do not stop half-way."
            )


def _on_other_members(guard: Guard, edits: Sequence[Edit]) -> Iterator[str]:
    own = {edit.paper for edit in edits}
    for edit in edits:
        label, nominee = edit.change.label, listing(edit.change.new)
        for first in (first for first in guard.awaited(edit) if first.paper not in own):
            if first.swap:
                yield (
                    f"{label} is half of a swap with {first.label}, which {first.member} records. "
                    f"Do both side by side: in between, {nominee} may be over the cap."
                )
            else:
                yield (
                    f"{first.member}'s edit of {first.label} must come first, or {label} puts "
                    f"{nominee} over the cap. That paper cannot be seen from here: ask them."
                )


def _on_nominees(guard: Guard, edits: Sequence[Edit]) -> Iterator[str]:
    nominees = {who for edit in edits for who in guard.wanted[edit.paper]}
    unproved = sorted(w for w in nominees if guard.assessed.people[w].eligibility != "qualified")
    if unproved and guard.assessed.rules.qualification:
        verb = "qualifies" if len(unproved) == 1 else "qualify"
        yield f"OpenReview does not show that {listing(unproved)} {verb}."


def on_result(live: LivePapers, guard: Guard, edits: Sequence[Edit]) -> Iterator[str]:
    """What these edits leave for the user to see to."""
    found, assessed = guard.audit_after(edits), guard.assessed
    for edit in edits:
        change = edit.change
        for problem in found.problems.get(edit.paper, ()):
            if problem.kind == "companion":
                yield f"{change.label}: {problem.text}. That is yours to declare, on OpenReview."
            elif problem.kind not in OVERLOADS:
                yield f"After this, on {change.label}, {problem.text}."
        # The audit has spoken for the one box that it can judge.
        judged = all(assessed.people[w].recent_only is not None for w in guard.wanted[edit.paper])
        answered = live.companions.answered(edit.submission)
        if keys := [key for key in answered if not (judged and key == assessed.rules.recent_box)]:
            yield (
                f"{change.label} also answers {listing(keys)}, which this tool never changes. "
                f"Check by hand that it still holds for {listing(change.new) or 'no nominee'}."
            )
    over = [
        f"{who} is left named on {count(load, 'paper')} of yours, with room for {most}."
        for who, (_, load, most) in found.overloads.items()
    ]
    yield from over[:2]
    if over[2:]:
        yield f"In all, {len(over)} people are left over a cap or maximum; `check` lists them."


def on_earlier_harm(entries: Sequence[Entry]) -> Iterator[str]:
    """What a receipt says of edits that changed more than they should."""
    for entry in entries:
        if entry.state == "recorded" and entry.detail:
            yield f"After an earlier edit of {entry.paper}, {entry.detail}."


def on_unsent(unsent: Sequence[Outcome]) -> Iterator[str]:
    """The changes that are left out of the question, a line for each cause."""
    by_cause = defaultdict(list)
    for outcome in unsent:
        if outcome.status != "already":
            by_cause[outcome.detail.rstrip(".")].append(outcome)
    for cause, outcomes in by_cause.items():
        labels, links = [o.label for o in outcomes], [o.link for o in outcomes]
        yield f"{listing(labels)} will not be recorded: {cause}. By hand: {listing(links, most=2)}"
