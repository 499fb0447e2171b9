"""A lab's summary, which everyone may read, and what the admin alone is told."""

from collections import Counter
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import replace

from nominate_openreview.audit.findings import write_to_chairs
from nominate_openreview.core.findings import Cause, Doubt, Finding
from nominate_openreview.core.plan import Plan, PlannedPaper, SharedPlan
from nominate_openreview.core.words import count, listing, sentences
from nominate_openreview.planning.results import Difference, LabOutcome, LabPlan, LabSummary
from nominate_openreview.report.phrases import command_line, label_in, loss
from nominate_openreview.report.plan import advice, attention, load_grid, scenario_grid
from nominate_openreview.report.text import Block, Grid, Heading, Lines, paragraph, section
from nominate_openreview.report.verdict import (
    about_the_rules,
    are_decided,
    attention_blocks,
    first_line,
    is_closed,
    verdict,
)

_LAB_STEPS: Mapping[Cause, str] = {
    "offline": "An author can send an export, or the admin can log in and run batch with --venue.",
    "look-up-failed": "An author can export again, or the admin can log in and run batch with "
    "--venue.",
}
"""`batch` has no --look-up, and running it again on the same exports learns nothing new."""

_MEMBERS_APPLY_ALL = (
    "Your people file changes which edits are fixes, and the members' files cannot show that. So "
    "summary.md asks members to apply every change. For a plan with only the fixes, run this "
    "again with --min-gain 1."
)


def summary_view(summary: LabSummary, *, counting: bool) -> list[Block]:
    """What the whole lab may read: who must apply what, by when, and why.

    It has no titles, because most members did not write most of the papers.
    """
    papers = [paper.revised(title="") for paper in summary.plan.papers]
    return _summary(replace(summary, plan=summary.plan.revised(papers=papers)), counting=counting)


def _summary(summary: LabSummary, *, counting: bool) -> list[Block]:
    plan = summary.plan
    label = label_in(plan)
    first, *others = verdict(plan, counting=counting)
    blocks: list[Block] = [Heading(first), *paragraph([*others, *_to_do(plan)])]
    if not is_closed(plan):
        blocks += _who_does_what(plan)
    if summary.since_agreed is not None:
        blocks += _since_agreed(summary.since_agreed, label)
    if problems := attention_blocks(_for_a_lab(plan)):
        blocks += [Heading("Papers that need attention now"), *problems]
    open_points = [f"{paper.label} has no nominee yet." for paper in plan.papers if paper.unserved]
    if summary.missing:
        missing = listing(map(label, summary.missing), most=100)
        open_points.insert(0, f"No export or table from {missing}.")
    blocks += section("Still open", [*open_points, *plan.breaches])
    if not is_closed(plan):
        blocks += _members(summary)
        if plan.loads():
            blocks += [Heading("Nominees in this plan"), load_grid(plan)]
    return [*blocks, *paragraph(about_the_rules(plan))]


def _to_do(plan: Plan) -> list[str]:
    changes = list(filter(plan.changes, plan.papers))
    if is_closed(plan):
        if are_decided(plan) or plan.findings:
            return []  # The first line, or the last, says so.
        why = plan.papers[0].locked
        return [f"No change can be applied, because {why}. {write_to_chairs(plan.form)}"]
    if not changes:
        return ["Nothing to apply."]
    fixes = sum(paper.repair for paper in changes)
    others = len(changes) - fixes
    parts = [count(fixes, "fix", "fixes")] if fixes else []
    if others and plan.fixes_only:
        parts.append(count(others, "optional change"))
    elif others:
        parts.append(count(others, "other change" if fixes else "change"))
    advised = ""
    if plan.fixes_only and others:
        advised = "Recommended: the fixes only." if fixes else "Recommended: change nothing."
    return [sentences(f"Still to apply: {listing(parts)}.", advised)]


def _who_does_what(plan: SharedPlan) -> list[Block]:
    """A row for each change, with each member's changes together and their fixes first."""
    label = label_in(plan)
    changes = list(filter(plan.changes, plan.papers))
    if not changes:
        return []
    changes.sort(key=lambda paper: (paper.responsible or "", not paper.repair))
    # Unless the fixes suffice, another change may be a fix that only the people file shows.
    other = "optional" if plan.fixes_only else "change"
    rows = [
        [label(p.responsible or ""), p.label, label(p.nominee or ""), "fix" if p.repair else other]
        for p in changes
    ]
    blocks: list[Block] = [
        Heading("Who applies what"),
        Grid(["Member", "Paper", "New nominee", "Kind"], rows),
    ]
    if plan.form.advice_only:
        blocks.append(Lines([f"This is advice only, because {plan.form.advice_only}."], close=True))
    elif plan.venue and (not plan.fixes_only or any(paper.repair for paper in changes)):
        command = command_line(["apply", "FILE", *(["--fixes-only"] if plan.fixes_only else [])])
        blocks.append(Lines([f"Each member runs this with their own file: {command}"], close=True))
    return blocks + section("In this order", list(waits(plan)))


def _for_a_lab(plan: SharedPlan) -> SharedPlan:
    """The plan with next steps that suit a lab, and none that the table of changes shows."""
    fixes = {paper.id for paper in plan.papers if paper.repair}
    findings = [
        finding if fixes.isdisjoint(finding.papers) else finding.revised(step="")
        for finding in plan.findings
    ]
    papers = [
        paper.revised(doubts=[_with_lab_step(doubt) for doubt in paper.doubts])
        for paper in plan.papers
    ]
    return plan.revised(findings=findings, papers=papers)


def _with_lab_step(doubt: Doubt) -> Doubt:
    return doubt.revised(next_step=_LAB_STEPS.get(doubt.cause, doubt.next_step))


def _members(summary: LabSummary) -> list[Block]:
    plan = summary.plan
    label = label_in(plan)
    edits = {who: list(filter(own.changes, own.papers)) for who, own in summary.members.items()}
    rows = [
        [
            label(who),
            str(len(own.papers) + len(own.left_to_others or ())),
            str(len(edits[who])),
            plan.members[who],
        ]
        for who, own in summary.members.items()
    ]
    blocks: list[Block] = []
    if rows:
        blocks.append(Heading("Members"))
        blocks.append(Grid(["Member", "Papers", "To apply", "File"], rows, numeric=(1, 2)))
    if any(summary.groups.values()):
        blocks.append(_groups(summary.groups, edits))
    return blocks


def waits(plan: SharedPlan, member: str | None = None) -> Iterator[str]:
    """The edits that wait for another member's: all of them, or those that concern one member."""
    label = label_in(plan)
    for paper in plan.papers:
        for first in paper.after:
            is_wanted = member in (None, first.member, paper.responsible)
            if first.member != paper.responsible and is_wanted:
                order = "at the same time as" if first.swap else "before"
                yield (
                    f"{label(first.member or '')} must edit {first.label} {order} "
                    f"{label(paper.responsible or '')} edits {paper.label}, to keep "
                    f"{label(paper.nominee or '')} under the cap."
                )


def _difference(each: Difference, label: Callable[[str], str]) -> str:
    was = label(each.was) if each.was else "nobody"
    now = label(each.now) if each.now else "nobody"
    if each.new:
        return f"{each.label} is new, and nominates {now}."
    if each.was == each.now:
        return f"The change of {each.label} is now applied by {listing(map(label, each.tell[:1]))}."
    if each.now is None:
        return f"{each.label} no longer nominates {was}."
    return f"{each.label}: {was} -> {now}."


def _since_agreed(differences: Sequence[Difference], label: Callable[[str], str]) -> list[Block]:
    lines = [_difference(each, label) for each in differences]
    if people := sorted({who for each in differences for who in each.tell}):
        lines.append(f"Please tell {listing(map(label, people), most=len(people))}.")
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
    blocks = _summary(lab.summary, counting=True)
    blocks.append(Heading("Private (not in summary.md)"))
    if first_line(plan) != first_line(lab.summary.plan):
        blocks.append(Lines([f"With your people file, {first_line(plan)}"]))
    if plan.ladder and any(map(plan.changes, plan.papers)):
        blocks += [scenario_grid(plan.ladder), Lines([*advice(plan)], close=True)]
    if plan.fixes_only and not lab.summary.plan.fixes_only:
        blocks.append(Lines([_MEMBERS_APPLY_ALL]))
    if lab.alone:
        blocks.append(_alone_or_together(lab.alone, lab.together))
    private = [*_private_findings(plan, lab.summary.plan), *attention(plan)]
    return blocks + section("Further points for you", private)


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
        ["Most papers for one nominee", *(str(each.largest_load) for each in outcomes)],
        ["Expected papers lost", *(loss(each.expected_loss) for each in outcomes)],
        ["Papers with no nominee", *(str(each.unserved) for each in outcomes)],
    ]
    return Grid(["If the members plan", "Each alone", "Together"], rows, numeric=(1, 2))
