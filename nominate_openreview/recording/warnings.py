"""What the user must know before saying yes, and what is left for them afterwards."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import pairwise

from nominate_openreview.audit.findings import message
from nominate_openreview.audit.kinds import RULES
from nominate_openreview.core.plan import person_label
from nominate_openreview.core.receipt import Entry, Outcome
from nominate_openreview.core.words import count, listing, sentences
from nominate_openreview.platform.edit import new_label
from nominate_openreview.platform.profiles import can_post
from nominate_openreview.recording.edits import Edit, LivePapers
from nominate_openreview.recording.guard import Guard, UndoGuard

CANNOT_POST = (
    "Your OpenReview profile is Limited, so it cannot post. A coauthor must edit these papers."
)


def before_consent(live: LivePapers, guard: Guard, edits: Sequence[Edit]) -> Iterator[str]:
    """What these edits involve, beyond the change of nominee."""
    if edits and can_post(live.client) is False:
        yield f"{CANNOT_POST} These edits are likely to be refused."
    labels = {edit.paper: edit.target.paper.label for edit in edits}
    for swap in dict.fromkeys(edit.swap for edit in edits if edit.swap):
        yield (
            f"{listing((labels[key] for key in swap), most=len(swap))} swap nominees. They are "
            "sent one right after the other, and until the last is in, one person is over the cap."
        )
    for label in sorted(filter(None, {new_label(edit.form, edit.submission) for edit in edits})):
        yield f'The form also sets the display label to "{label}", as any edit in a browser would.'
    if not isinstance(guard, UndoGuard):
        yield from _on_optional_changes(live, edits)
        yield from _on_waivers(guard, edits)
        yield from _on_other_members(guard, edits)
        yield from _on_nominees(guard, edits)
    yield from on_result(live, guard, edits)


def _on_optional_changes(live: LivePapers, edits: Sequence[Edit]) -> Iterator[str]:
    optional = sum(not edit.target.repair for edit in edits)
    if live.plan.fixes_only and optional:
        yield (
            f"The plan recommends the fixes only, and this includes "
            f"{count(optional, 'optional change')}. To leave them out, add --fixes-only."
        )


def _on_waivers(guard: Guard, edits: Sequence[Edit]) -> Iterator[str]:
    """An edit that frees somebody may use a waiver before the edits that justify it are in."""
    if not guard.assessed.capacity.waivable:
        return
    excess = [guard.audit_after(edits[:made]).excess for made in range(len(edits) + 1)]
    for edit, (before, after) in zip(edits, pairwise(excess), strict=True):
        (who,) = guard.wanted[edit.paper]
        if after.get(who, 0) > before.get(who, 0) and not edit.swap:
            yield (
                f"{edit.change.label} puts {guard.assessed.people[who].label} over the cap, which "
                "the venue waives only once the edits after it are in. As with a swap, do not "
                "stop half-way."
            )


def _on_other_members(guard: Guard, edits: Sequence[Edit]) -> Iterator[str]:
    own = {edit.paper for edit in edits}
    for edit in edits:
        label = edit.change.label
        nominee = listing(map(person_label, edit.change.new))
        for first in (first for first in guard.awaited(edit) if first.paper not in own):
            if first.swap:
                yield (
                    f"{label} is half of a swap with {first.label}, which {first.member} applies. "
                    f"Do both at the same time: in between, {nominee} may be over the cap."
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
        people = listing(guard.assessed.people[who].label for who in unproved)
        yield f"OpenReview does not show that {people} {verb}."


def on_result(live: LivePapers, guard: Guard, edits: Sequence[Edit]) -> Iterator[str]:
    """What these edits leave for the user to deal with."""
    audited = guard.audit_after(edits)
    assessed = guard.assessed
    for edit in edits:
        change = edit.change
        for breach in audited.breaches.get(edit.paper, ()):
            rule = RULES[breach.kind]
            if rule.scope == "paper":
                advice = rule.advice(breach, assessed) if rule.fixed_by == "authors" else ""
                yield sentences(
                    f"After this, on {change.label}, {message(audited, breach)}.", advice
                )
        # The audit has spoken for the one box that it can judge.
        judged = all(assessed.people[w].recent_only is not None for w in guard.wanted[edit.paper])
        answered = live.companions.answered(edit.submission)
        if keys := [key for key in answered if not (judged and key == assessed.rules.recent_box)]:
            yield (
                f"{change.label} also answers {listing(keys)}, which this tool never changes. "
                f"Check by hand that it still holds for {listing(change.new) or 'no nominee'}."
            )
    over = [
        f"{assessed.people[who].label} stays nominated on {count(load, 'paper')} of yours, with "
        f"room for {most}."
        for who, (_, load, most) in audited.overloads.items()
    ]
    yield from over[:2]
    if over[2:]:
        yield f"In all, {len(over)} people stay over a cap or maximum; `check` lists them."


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
        labels = [outcome.label for outcome in outcomes]
        links = [outcome.link for outcome in outcomes]
        yield f"{listing(labels)} will not be saved: {cause}. By hand: {listing(links, most=2)}"
