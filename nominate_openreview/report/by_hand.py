"""A plan's edits in a safe order, for people who make them by hand on OpenReview."""

from collections.abc import Iterable, Iterator, Mapping, Sequence, Set
from typing import NamedTuple

from nominate_openreview.audit.assessed import AssessedPapers
from nominate_openreview.audit.auditor import audit, box_is_wrong
from nominate_openreview.audit.capacity import Loads
from nominate_openreview.audit.kinds import RULES, Breach
from nominate_openreview.audit.order import Turn, in_order
from nominate_openreview.core.plan import Plan, PlannedPaper, Prerequisite, SharedPlan
from nominate_openreview.core.words import listing
from nominate_openreview.report.phrases import label_in


class Edit(NamedTuple):
    """One change of nominee."""

    paper: PlannedPaper
    is_fix: bool
    warnings: list[str]
    """What must be done before it, or together with it."""


def edits_in_order(plan: Plan, assessed: AssessedPapers) -> list[Edit]:
    """The edits that can be made, fixes first. Each comes after those that make room for it."""
    if not plan.rules.nominates:
        return []
    changed = [p for p in plan.papers if plan.changes(p) and not (p.locked or p.decided)]
    if isinstance(plan, SharedPlan):
        return sorted(_shared_edits(plan, assessed, changed), key=lambda edit: not edit.is_fix)
    return list(_own_edits(plan, assessed, changed))


def _own_edits(
    plan: Plan, assessed: AssessedPapers, changed: Sequence[PlannedPaper]
) -> Iterator[Edit]:
    """The order is worked out again, because that of an old or edited plan may not be safe."""
    papers = {paper.id: paper for paper in sorted(changed, key=lambda p: p.priority or 0)}
    audited = audit(assessed, assessed.current)
    fixes = audited.to_edit | {paper.id for paper in changed if paper.repair}
    turns = _turns(plan, assessed, papers.values(), fixes, audited.excess)
    for key, turn in turns.items():
        others = [
            Prerequisite(paper=k, label=papers[k].label, member=papers[k].responsible, swap=swap)
            for keys, swap in ((turn.after, False), (turn.swap, True))
            for k in keys
            if k != key
        ]
        yield _edit(plan, assessed, papers[key], others, is_fix=turn.repair)
    for key, paper in papers.items():
        if key not in turns:
            nominee = label_in(plan)(paper.nominee or "")
            yield Edit(paper, False, [f"Do not make this edit: {nominee} has no room for it."])


def _shared_edits(
    plan: SharedPlan, assessed: AssessedPapers, changed: Sequence[PlannedPaper]
) -> Iterator[Edit]:
    """Follow each paper's stored prerequisites, since some may be in other members' files."""
    waiting = {paper.id: paper for paper in changed}
    fixes = {paper.id for paper in changed if paper.repair}
    order = [*_turns(plan, assessed, changed, fixes, {}), *waiting]
    stack: list[str | Edit] = list(reversed(order))
    while stack:
        top = stack.pop()
        if isinstance(top, Edit):
            yield top
        elif top in waiting:
            swapped = [top, *(each.paper for each in waiting[top].after if each.swap)]
            papers = [waiting.pop(key) for key in swapped if key in waiting]
            stack += [_edit(plan, assessed, p, p.after, is_fix=p.repair) for p in reversed(papers)]
            stack += [each.paper for paper in papers for each in paper.after if not each.swap]


def _turns(
    plan: Plan,
    assessed: AssessedPapers,
    papers: Iterable[PlannedPaper],
    fixes: Set[str],
    excess: Mapping[str, int],
) -> dict[str, Turn]:
    edits = {paper.id: plan.directory.identify(paper.nominee or "") for paper in papers}
    return in_order(edits, Loads(assessed.capacity, assessed.current, edits), fixes, excess)


def _edit(
    plan: Plan,
    assessed: AssessedPapers,
    paper: PlannedPaper,
    others: Sequence[Prerequisite],
    *,
    is_fix: bool,
) -> Edit:
    label = label_in(plan)
    nominee = plan.directory.identify(paper.nominee or "")

    def name(other: Prerequisite) -> str:
        if other.member is None or other.member == paper.responsible:
            return other.label
        return f"{other.label} by {label(other.member)}"

    warnings = []
    if earlier := [name(other) for other in others if not other.swap]:
        warnings.append(
            f"Do this only after the edit of {listing(earlier, most=30)}, which frees "
            f"{label(nominee)}."
        )
    if swapped := [name(other) for other in others if other.swap]:
        warnings.append(
            f"This is a swap with {listing(swapped, most=30)}. Make all of its edits together, or "
            "none: in between, somebody is nominated on too many papers."
        )
    if box_is_wrong(assessed, paper, nominee):
        breach = Breach("companion", (paper.id,), nominee)
        warnings.append(f"{RULES[breach.kind].message(breach, assessed)}.")
    return Edit(paper, is_fix, warnings)
