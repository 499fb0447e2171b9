"""A lab's summary, which everyone may read, and what the admin alone is told."""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence

from nominate_openreview.core.plan import Plan, SharedPlan
from nominate_openreview.core.words import count, listing
from nominate_openreview.planning.results import Difference, LabOutcome, LabPlan, LabSummary
from nominate_openreview.report.phrases import loss
from nominate_openreview.report.plan import advice, attention, ladder_grid, load_grid
from nominate_openreview.report.text import Block, Grid, Heading, Lines, section
from nominate_openreview.report.verdict import problem_lines, verdict


def summary_view(summary: LabSummary, *, counting: bool) -> list[Block]:
    """The verdict by public facts, who must record what, and by when."""
    plan = summary.plan
    chores = {
        who: [p.label for p in own.papers if own.changes(p)] for who, own in summary.members.items()
    }
    left = sum(map(len, chores.values()))
    first, *others = verdict(plan, counting=counting)
    to_do = f"{count(left, 'change')} still to record." if left else "Nothing to record."
    blocks: list[Block] = [Heading(first), Lines([*others, to_do])]
    blocks += [Lines(lines, bullets=True)] if (lines := problem_lines(plan)) else []
    rows = [
        [
            who,
            str(len(own.papers) + len(own.left_to_others or ())),
            str(len(chores[who])),
            ", ".join(chores[who]),
        ]
        for who, own in summary.members.items()
    ]
    blocks += [Grid(["Member", "Papers", "To record", "Which"], rows, numeric=(1, 2))] * bool(rows)
    how = 'Each member records theirs with "nominate-or apply" and their own file.'
    blocks += [Lines([how], close=True)] if left else []
    blocks += section("In this order", list(waits(plan)))
    blocks += [] if summary.since_agreed is None else _since_agreed(summary.since_agreed)
    blocks += [_groups(summary.groups, chores)] if any(summary.groups.values()) else []
    blocks += [load_grid(plan)] if plan.loads() else []
    missing = [f"No export or table from {listing(summary.missing, most=100)}."] * bool(
        summary.missing
    )
    unserved = [f"{paper.label} has no nominee yet." for paper in plan.papers if paper.unserved]
    return [*blocks, *section("Needs attention", [*missing, *unserved, *plan.breaches])]


def waits(plan: SharedPlan, member: str | None = None) -> Iterator[str]:
    """The edits that wait for another member's: all of them, or those that touch one member."""
    for paper in plan.papers:
        for first in paper.after:
            if first.member != paper.responsible and member in (
                None,
                first.member,
                paper.responsible,
            ):
                order = "is sent side by side with" if first.swap else "must come before"
                yield (
                    f"{first.member}'s edit of {first.label} {order} {paper.responsible}'s edit of "
                    f"{paper.label}, to keep {paper.nominee} under the cap."
                )


def _difference(each: Difference) -> str:
    if each.new:
        return f"{each.label} is new, and names {each.now}."
    if each.was == each.now:
        return f"{each.label} is now for {listing(each.tell[:1])} to record."
    if each.now is None:
        return f"{each.label} no longer names {each.was}."
    return f"{each.label}: {each.was or 'nobody'} -> {each.now}."


def _since_agreed(differences: Sequence[Difference]) -> list[Block]:
    lines = list(map(_difference, differences))
    told = sorted({who for each in differences for who in each.tell})
    lines += (
        [f"To be told: {listing(told, most=len(told))}."]
        if told
        else ["Nothing, so nobody needs to be told."]
    )
    return section("Changed since the agreed plan", lines)


def _groups(groups: Mapping[str, list[str]], chores: Mapping[str, list[str]]) -> Grid:
    sizes = Counter(group for who in chores for group in groups.get(who, ()))
    rows = [
        [
            group,
            str(size),
            str(sum(len(chores[who]) for who in chores if group in groups.get(who, ()))),
        ]
        for group, size in sorted(sizes.items())
    ]
    return Grid(["Group", "Members", "To record"], rows, numeric=(1, 2))


def admin_view(lab: LabPlan) -> list[Block]:
    """The summary, then what rests on the people file and the risks."""
    plan = lab.plan
    blocks = [
        *summary_view(lab.summary, counting=True),
        Heading("For you alone (not in summary.md)"),
    ]
    blocks += [ladder_grid(plan.ladder), Lines([*advice(plan)], close=True)] if plan.ladder else []
    blocks += [_bought(lab.alone, lab.together)] if lab.alone else []
    return blocks + section(
        "With what you know", [*_private_findings(plan, lab.summary.plan), *attention(plan)]
    )


def _private_findings(plan: Plan, shared: SharedPlan) -> list[str]:
    public = {finding.problem for finding in shared.findings}
    mended = [
        f.problem
        for f in plan.findings
        if f.problem not in public and f.problem not in {r.problem for r in plan.remaining}
    ]
    return [*mended, *(f"{finding.problem} {finding.fix}" for finding in plan.remaining)]


def _bought(*outcomes: LabOutcome) -> Grid:
    rows = [
        ["People over the cap", *(str(each.cap_breaches) for each in outcomes)],
        ["Largest load", *(str(each.largest_load) for each in outcomes)],
        ["Expected papers lost", *(loss(each.expected_loss) for each in outcomes)],
        ["Papers unserved", *(str(each.unserved) for each in outcomes)],
    ]
    return Grid(["Planning", "Each alone", "Together"], rows, numeric=(1, 2))
