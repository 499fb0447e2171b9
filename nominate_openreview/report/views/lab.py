"""A lab's plan by member and by nominee, and what planning together bought."""

from collections import Counter

from nominate_openreview.core.findings import LabOutcome, LabPlan, Member
from nominate_openreview.core.words import count, listing
from nominate_openreview.report.blocks import Block, Grid, Heading, Lines, section
from nominate_openreview.report.views.phrases import ASSUMED, loss
from nominate_openreview.report.views.plan import attention, circumstances, load_grid, title


def lab_view(lab: LabPlan) -> list[Block]:
    """The summary. It shows totals, and no person's risk."""
    plan = lab.plan
    blocks: list[Block] = [Heading(title(plan)), circumstances(plan)]
    blocks += [_members(lab.members)] if lab.members else []
    blocks += [_groups(lab.members)] if any(member.groups for member in lab.members) else []
    blocks += [load_grid(plan.without_risks())] if plan.loads() else []
    blocks += [_bought(lab.alone, lab.together)] if lab.alone else []
    missing = [f"No export or table from {listing(lab.missing, most=100)}."] if lab.missing else []
    left = sum(member.to_record for member in lab.members)
    return [
        *blocks,
        *section("Needs attention", [*missing, *attention(plan)]),
        Lines(
            [ASSUMED, f"{count(left, 'change')} still to record." if left else "Nothing to record."]
        ),
    ]


def _members(members: tuple[Member, ...]) -> Grid:
    rows = [
        [
            member.id,
            str(member.papers),
            str(member.to_record),
            ", ".join(p.label for p in member.plan.papers if member.plan.changes(p)),
        ]
        for member in members
    ]
    return Grid(["Member", "Papers", "To record", "Which"], rows, elastic=3, numeric=(1, 2))


def _groups(members: tuple[Member, ...]) -> Grid:
    sizes = Counter(group for member in members for group in member.groups)
    rows = [
        [group, str(size), str(sum(m.to_record for m in members if group in m.groups))]
        for group, size in sorted(sizes.items())
    ]
    return Grid(["Group", "Members", "To record"], rows, numeric=(1, 2))


def _bought(*outcomes: LabOutcome) -> Grid:
    rows = [
        ["People over the cap", *(str(each.cap_breaches) for each in outcomes)],
        ["Largest load", *(str(each.largest_load) for each in outcomes)],
        ["Expected papers lost", *(loss(each.expected_loss) for each in outcomes)],
        ["Papers unserved", *(str(each.unserved) for each in outcomes)],
    ]
    return Grid(["Planning", "Each alone", "Together"], rows, numeric=(1, 2))
