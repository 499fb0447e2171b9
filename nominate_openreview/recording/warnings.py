"""What the user must know before saying yes, and what is left for them afterwards."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import pairwise

from nominate_openreview.audit.auditor import Audit
from nominate_openreview.audit.findings import message
from nominate_openreview.audit.kinds import RULES
from nominate_openreview.core.plan import Plan, SharedPlan
from nominate_openreview.core.receipt import Entry, Outcome
from nominate_openreview.core.words import count, listing, sentences, verb
from nominate_openreview.platform.edit import new_label
from nominate_openreview.platform.profiles import can_post
from nominate_openreview.recording.edits import Edit, LivePapers
from nominate_openreview.recording.guard import Guard, UndoGuard

CANNOT_POST = (
    "Your OpenReview profile is Limited, so it cannot post. A coauthor must edit these papers."
)

_MOST_PEOPLE = 2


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
        yield from _on_stopping_early(guard, edits)
        yield from _on_other_members(live, guard, edits)
        yield from _on_nominees(guard, edits)
    yield from on_result(live, guard, edits)


def _on_optional_changes(live: LivePapers, edits: Sequence[Edit]) -> Iterator[str]:
    optional = sum(not edit.target.repair for edit in edits)
    if live.plan.fixes_only and optional:
        yield (
            "The plan recommends the fixes only, but this run includes "
            f"{count(optional, 'optional change')}. To apply only the fixes, add --fixes-only."
        )


def on_left_out(plan: Plan, labels: Sequence[str]) -> Iterator[str]:
    """A warning for a lab member who leaves out changes that only look optional to them."""
    if labels and isinstance(plan, SharedPlan) and not plan.fixes_only:
        yield (
            f"This leaves out {listing(labels, most=len(labels))}. Your file does not show what "
            "only your lab's admin knows, such as who is unavailable, so the lab may need "
            f"{verb(len(labels), 'this change', 'these changes')} too. Ask the admin, or apply "
            "the whole file."
        )


def _on_stopping_early(guard: Guard, edits: Sequence[Edit]) -> Iterator[str]:
    """The edits that break a waiver or an exemption until later edits make it right again."""
    if not guard.assessed.capacity.waivable and not guard.start.exempting:
        return
    steps = [guard.audit_after(edits[:made]) for made in range(len(edits) + 1)]
    for edit, (before, after) in zip(edits, pairwise(steps), strict=True):
        if edit.swap:
            continue
        (who,) = guard.wanted[edit.paper]
        for_a_while = after.broken - before.broken - steps[-1].broken
        if after.excess.get(who, 0) > before.excess.get(who, 0):
            effect = (
                f"{edit.change.label} puts {guard.assessed.people[who].label} over the cap, which "
                "the venue waives only once the edits after it are in."
            )
        elif for_a_while:
            papers = guard.assessed.papers
            labels = listing(paper.label for key, paper in papers.items() if key in for_a_while)
            effect = (
                f"The edit of {edit.change.label} makes {labels} fail until the edits after it "
                "are in."
            )
        else:
            continue
        yield f"{effect} As with a swap, do not stop half-way."


def _on_other_members(live: LivePapers, guard: Guard, edits: Sequence[Edit]) -> Iterator[str]:
    own = {edit.paper for edit in edits}
    for edit in edits:
        label = edit.change.label
        nominee = listing(map(live.label, edit.change.new))
        for first in guard.awaited(edit):
            if first.paper in own:
                continue
            member = live.label(first.member or "")
            if first.swap:
                yield (
                    f"{label} is half of a swap with {first.label}, which {member} applies. "
                    f"Do both at the same time: in between, {nominee} may be over the cap."
                )
            else:
                yield (
                    f"{member} must edit {first.label} first, or {label} puts {nominee} over the "
                    "cap. You cannot see that paper, so ask them whether they have done it."
                )


def _on_nominees(guard: Guard, edits: Sequence[Edit]) -> Iterator[str]:
    """The new nominees who are not known to qualify."""
    if not guard.assessed.rules.qualification:
        return
    nominees = sorted({who for edit in edits for who in guard.wanted[edit.paper]})
    people = (guard.assessed.people[who] for who in nominees)
    unproved = [person for person in people if person.eligibility != "qualified"]
    if failed := [person.label for person in unproved if person.failure]:
        yield f"The look-up of {listing(failed)} failed, so we do not know whether they qualify."
    if others := [person.label for person in unproved if not person.failure]:
        qualify = verb(len(others), "qualifies", "qualify")
        yield f"OpenReview does not show that {listing(others)} {qualify}."


def on_result(live: LivePapers, guard: Guard, edits: Sequence[Edit]) -> Iterator[str]:
    """What these edits leave for the user to deal with."""
    audited = guard.audit_after(edits)
    assessed = guard.assessed
    for edit in edits:
        yield from _on_problems(audited, edit.paper)
        # The audit has already judged the one box that it can.
        is_judged = all(
            assessed.people[who].recent_only is not None for who in guard.wanted[edit.paper]
        )
        answered = live.companions.answered(edit.submission)
        if keys := [k for k in answered if not (is_judged and k == assessed.rules.recent_box)]:
            nominees = listing(map(live.label, edit.change.new)) or "no nominee"
            yield (
                f"{edit.change.label} also answers {listing(keys)}, which this tool never changes. "
                f"Check by hand that it is still right for {nominees}."
            )
    harmed = audited.broken - guard.start.broken - {edit.paper for edit in edits}
    for key in assessed.papers:
        if key in harmed and key in live.submissions:
            yield from _on_problems(audited, key)
    over = [
        f"{assessed.people[who].label} stays nominated on {load} of your papers, but may have at "
        f"most {most}."
        for who, (_, load, most) in audited.overloads.items()
    ]
    yield from over[:_MOST_PEOPLE]
    if len(over) > _MOST_PEOPLE:
        yield f"In all, {len(over)} people stay over a cap or maximum; `check` lists them."


def _on_problems(audited: Audit, key: str) -> Iterator[str]:
    """What is wrong with one paper, apart from caps."""
    assessed = audited.assessed
    label = assessed.papers[key].label
    for breach in audited.breaches.get(key, ()):
        rule = RULES[breach.kind]
        if rule.scope == "paper":
            advice = rule.advice(breach, assessed) if rule.fixed_by == "authors" else ""
            yield sentences(f"After this, on {label}, {message(audited, breach)}.", advice)


def on_earlier_harm(entries: Sequence[Entry]) -> Iterator[str]:
    """The earlier edits that, by the receipt, changed more than the nomination."""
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
