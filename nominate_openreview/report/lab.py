"""A lab's summary, which everyone may read, and what the admin alone is told."""

from collections import Counter
from collections.abc import Callable, Iterator, Mapping, Sequence

from nominate_openreview.audit.findings import write_to_chairs
from nominate_openreview.core.findings import Finding
from nominate_openreview.core.plan import Plan, PlannedPaper, SharedPlan
from nominate_openreview.core.words import count, listing, sentences
from nominate_openreview.planning.results import Difference, LabOutcome, LabPlan, LabSummary
from nominate_openreview.report.phrases import label_in, loss
from nominate_openreview.report.plan import advice, attention, load_grid, scenario_grid
from nominate_openreview.report.text import Block, Grid, Heading, Lines, paragraph, section
from nominate_openreview.report.verdict import (
    about_the_rules,
    attention_blocks,
    first_line,
    is_closed,
    verdict,
)


def summary_view(summary: LabSummary, *, counting: bool) -> list[Block]:
    """The verdict by public facts, who must apply what, and by when."""
    plan = summary.plan
    first, *others = verdict(plan, counting=counting)
    blocks: list[Block] = [Heading(first), Lines([*others, _to_do(plan)]), *attention_blocks(plan)]
    if not is_closed(plan):
        blocks += _who_does_what(summary)
    if summary.since_agreed is not None:
        blocks += _since_agreed(summary.since_agreed, label_in(plan))
    if plan.loads():
        blocks.append(load_grid(plan))
    open_points = [f"{paper.label} has no nominee yet." for paper in plan.papers if paper.unserved]
    if summary.missing:
        open_points.insert(0, f"No export or table from {listing(summary.missing, most=100)}.")
    blocks += section("Needs attention", [*open_points, *plan.breaches])
    return [*blocks, *paragraph(about_the_rules(plan))]


def _to_do(plan: Plan) -> str:
    if is_closed(plan):
        why = plan.papers[0].locked
        return f"No change can be applied, because {why}. {write_to_chairs(plan.form)}"
    changes = list(filter(plan.changes, plan.papers))
    fixes = sum(paper.repair for paper in changes)
    others = "optional change" if plan.fixes_only else "other change"
    parts = [count(fixes, "fix", "fixes")] if fixes else []
    if len(changes) > fixes:
        parts.append(count(len(changes) - fixes, others if fixes else "change"))
    if not parts:
        return "Nothing to apply."
    advised = ""
    if plan.fixes_only:
        advised = "Recommended: the fixes only." if fixes else "Recommended: change nothing."
    return sentences(f"Still to apply: {listing(parts)}.", advised)


def _who_does_what(summary: LabSummary) -> list[Block]:
    plan = summary.plan
    label = label_in(plan)
    edits = {who: list(filter(own.changes, own.papers)) for who, own in summary.members.items()}
    rows = [
        [
            label(who),
            str(len(own.papers) + len(own.left_to_others or ())),
            ", ".join(paper.label for paper in edits[who] if paper.repair),
            ", ".join(paper.label for paper in edits[who] if not paper.repair),
        ]
        for who, own in summary.members.items()
    ]
    blocks: list[Block] = []
    if rows:
        blocks.append(Grid(["Member", "Papers", "Fixes", "Other changes"], rows, numeric=(1,)))
    if any(edits.values()):
        command = "nominate-or apply --fixes-only" if plan.fixes_only else "nominate-or apply"
        blocks.append(Lines([f'Each member runs "{command}" with their own file.'], close=True))
    blocks += section("In this order", list(waits(plan)))
    if any(summary.groups.values()):
        blocks.append(_groups(summary.groups, edits))
    return blocks


def waits(plan: SharedPlan, member: str | None = None) -> Iterator[str]:
    """The edits that wait for another member's: all of them, or those that touch one member."""
    label = label_in(plan)
    for paper in plan.papers:
        for first in paper.after:
            is_wanted = member in (None, first.member, paper.responsible)
            if first.member != paper.responsible and is_wanted:
                order = "must be made together with" if first.swap else "must come before"
                yield (
                    f"The edit of {first.label} by {label(first.member or '')} {order} the edit of "
                    f"{paper.label} by {label(paper.responsible or '')}, to keep "
                    f"{label(paper.nominee or '')} under the cap."
                )


def _difference(each: Difference, label: Callable[[str], str]) -> str:
    was = label(each.was) if each.was else "nobody"
    now = label(each.now) if each.now else "nobody"
    if each.new:
        return f"{each.label} is new, and nominates {now}."
    if each.was == each.now:
        return f"{each.label} is now for {listing(map(label, each.tell[:1]))} to apply."
    if each.now is None:
        return f"{each.label} no longer nominates {was}."
    return f"{each.label}: {was} -> {now}."


def _since_agreed(differences: Sequence[Difference], label: Callable[[str], str]) -> list[Block]:
    lines = [_difference(each, label) for each in differences]
    if people := sorted({who for each in differences for who in each.tell}):
        lines.append(f"To be told: {listing(map(label, people), most=len(people))}.")
    else:
        lines.append("Nothing, so nobody needs to be told.")
    return section("Changed since the agreed plan", lines)


def _groups(groups: Mapping[str, list[str]], edits: Mapping[str, Sequence[PlannedPaper]]) -> Grid:
    members: Counter[str] = Counter()
    changes: Counter[str] = Counter()
    for who, papers in edits.items():
        for group in groups.get(who, ()):
            members[group] += 1
            changes[group] += len(papers)
    rows = [[group, str(members[group]), str(changes[group])] for group in sorted(members)]
    return Grid(["Group", "Members", "To apply"], rows, numeric=(1, 2))


def admin_view(lab: LabPlan) -> list[Block]:
    """The summary, then what depends on the people file and the risks."""
    plan = lab.plan
    blocks = summary_view(lab.summary, counting=True)
    blocks.append(Heading("For you alone (not in summary.md)"))
    if first_line(plan) != first_line(lab.summary.plan):
        blocks.append(Lines([f"With your people file, {first_line(plan)}"]))
    if plan.ladder:
        blocks += [scenario_grid(plan.ladder), Lines([*advice(plan)], close=True)]
    if lab.alone:
        blocks.append(_alone_or_together(lab.alone, lab.together))
    private = [*_private_findings(plan, lab.summary.plan), *attention(plan)]
    return blocks + section("With what you know", private)


def _private_findings(plan: Plan, shared: SharedPlan) -> list[str]:
    """The findings that only the people file shows, and the next step for those that remain."""

    def key(finding: Finding) -> tuple[object, ...]:
        return finding.kind, finding.paper, finding.person

    public = set(map(key, shared.findings))
    remaining = set(map(key, plan.remaining))
    wanted = (f for f in plan.findings if key(f) not in public or (key(f) in remaining and f.step))
    return [sentences(finding.problem, finding.fix) for finding in wanted]


def _alone_or_together(*outcomes: LabOutcome) -> Grid:
    rows = [
        ["People over the cap", *(str(each.cap_breaches) for each in outcomes)],
        ["Largest load", *(str(each.largest_load) for each in outcomes)],
        ["Expected papers lost", *(loss(each.expected_loss) for each in outcomes)],
        ["Papers with no nominee", *(str(each.unserved) for each in outcomes)],
    ]
    return Grid(["Planning", "Each alone", "Together"], rows, numeric=(1, 2))
