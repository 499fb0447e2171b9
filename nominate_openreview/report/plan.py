"""A plan: the verdict, the repairs, what further edits buy, and with -v everything else."""

from collections import Counter
from collections.abc import Iterator, Sequence
from statistics import median

from nominate_openreview.audit.capacity import loads_of, nominations_on
from nominate_openreview.core.plan import Plan, PlannedPaper, Policy, RiskFigures, Scenarios
from nominate_openreview.core.words import count, percent
from nominate_openreview.report.phrases import ASSUMED, loss, side_by_side, standing, titled
from nominate_openreview.report.text import Block, Grid, Heading, Lines, section
from nominate_openreview.report.verdict import problem_blocks, room_blocks, verdict

_MOST_IMPROVEMENTS = 10


def plan_view(plan: Plan, *, verbose: bool = False, every_edit: bool = False) -> list[Block]:
    """Sure losses first. Only `verbose` uses the terms of the manual."""
    blocks: list[Block] = [Lines(verdict(plan)), *problem_blocks(plan, verbose=verbose)]
    if not plan.papers or plan.ladder is None:
        return blocks
    changed = list(filter(plan.changes, plan.papers))
    if plan.ladder.present:
        changed.sort(key=lambda paper: paper.priority or 0)
    blocks += room_blocks([paper for paper in changed if paper.repair and not paper.problems])
    further = [paper for paper in changed if not paper.repair]
    most = len(further) if verbose or every_edit or not plan.ladder.present else _MOST_IMPROVEMENTS
    blocks += [ladder_grid(plan.ladder), Lines([*advice(plan)], close=True)]
    if further:
        blocks += [_changes(further[:most], "Improvement" if plan.ladder.present else "Paper")]
    more = f"{count(len(further) - most, 'more improvement')}, shown with -v. " * (
        len(further) > most
    )
    blocks += [Lines([line], close=bool(further))] if (line := more + _staying(plan)) else []
    blocks += section("Needs attention", attention(plan))
    blocks += _everything(plan) if verbose else []
    return blocks + [Lines(advice_only(plan))] * bool(plan.form.advice_only)


def ladder_grid(ladder: Scenarios) -> Grid:
    """As it stands, repairs only, and this plan."""
    rungs = {
        "As it stands": ladder.present,
        "Repairs only": ladder.repairs,
        "This plan": ladder.plan,
    }
    rows = [
        [name, f"{rung.edits:,}", f"{rung.broken:,}", loss(rung.expected_loss)]
        for name, rung in rungs.items()
        if rung
    ]
    return Grid(["", "Edits", "Broken papers", "Expected papers lost"], rows, numeric=(1, 2, 3))


def advice(plan: Plan) -> Iterator[str]:
    """How to read the ladder, and which rung to take."""
    ladder = plan.ladder
    counted = ladder and any(rung and rung.broken for rung in (ladder.present, ladder.plan))
    excess = ladder and any(r and r.lost < r.broken for r in (ladder.present, ladder.plan))
    lost = f"A broken paper counts as lost{' (over a cap, only the excess)' if excess else ''}. "
    yield (lost if counted else "") + ASSUMED
    if ladder and ladder.repairs and ladder.recommended == "repairs":
        step = "the repairs only" if ladder.repairs.edits else "no edit"
        yield f"Recommended: {step}. The improvements rest on assumptions alone."
    if not plan.optimal and not plan.not_checked:
        gap = (
            "" if plan.gap is None else f": one may exist that is up to {percent(plan.gap)} better"
        )
        step = "Raise --time-limit" if plan.policy.method == "exact" else "Use --method exact"
        yield f"Not proved to be the best plan{gap}. {step}."
    elif not plan.optimal:
        yield "Edits that depend on someone who could not be checked are left out. Run this again."


def _changes(papers: Sequence[PlannedPaper], heading: str) -> Grid:
    rows = [[titled(p.label, p.title), now(p), p.nominee or "-", p.why] for p in papers]
    if not any(paper.current_known for paper in papers):
        return Grid([heading, "Proposed", "Why"], [[r[0], *r[2:]] for r in rows], elastic=0)
    return Grid([heading, "Now", "Proposed", "Why"], rows, elastic=0)


def _staying(plan: Plan) -> str:
    staying = sum(not (plan.changes(p) or p.problems or p.unserved) for p in plan.papers)
    nothing = "" if any(map(plan.changes, plan.papers)) else "Nothing to change. "
    stays = f"{count(staying, 'paper')} {'stays as it is' if staying == 1 else 'stay as they are'}."
    return (nothing + stays * bool(staying)).strip()


def _everything(plan: Plan) -> list[Block]:
    blocks: list[Block] = [Heading(title(plan)), _changes(plan.papers, "Paper")]
    blocks += [load_grid(plan)] if plan.loads() else []
    blocks += [risk_grid(plan.risk, plan.present_risk)] if plan.risk else []
    proof = "Optimal for these risks" if plan.optimal else "Not proved optimal"
    gap = f", gap {percent(plan.gap)}" if plan.gap else ""
    lines = [problem_solved(plan.policy), f"{proof} (objective {plan.objective:.6f}{gap})."]
    if steady := [paper.stability for paper in plan.papers if paper.stability is not None]:
        lines.append(
            f"Stability: the median pick holds in {median(steady):.0%} of "
            f"{plan.stability_draws} draws."
        )
    return [*blocks, Lines(lines)]


def title(plan: Plan) -> str:
    """Whose papers, and where."""
    whose = f" of {plan.account}" if plan.account else ""
    return f"{plan.venue or 'No venue'}: {count(len(plan.papers), 'paper')}{whose}"


def problem_solved(policy: Policy) -> str:
    """The settings that mattered."""
    settings = {
        "hard": f" (limit {policy.limit})",
        "soft": f" (limit {policy.limit}, penalty {policy.penalty:g})",
    }.get(policy.variant, "")
    edits = f", least gain {policy.min_gain:g}" if policy.min_gain else ""
    edits += (
        "" if policy.max_changes is None else f", at most {count(policy.max_changes, 'change')}"
    )
    return (
        f"Variant {policy.variant}{settings}, sanction {policy.sanction}, method "
        f"{policy.method}{edits}"
    )


def now(paper: PlannedPaper) -> str:
    """The present nominees."""
    return ", ".join(paper.current) or "-"


def load_grid(plan: Plan) -> Grid:
    """Each nominee, the busiest first, with the paper that qualifies them."""
    rows = []
    for who, papers in plan.loads().items():
        person = plan.assessment(who)
        risk = [] if plan.risk is None else [percent(person.risk or 0)]
        qualified = person.eligibility == "qualified" and not person.barred
        rows.append(
            [who, str(len(papers)), *risk, person.evidence if qualified else standing(person)]
        )
    header = ["Nominee", "Papers", *(["Risk"] if plan.risk else []), "Qualified by"]
    return Grid(header, rows, elastic=len(header) - 1, numeric=range(1, len(header) - 1))


def attention(plan: Plan) -> list[str]:
    """What the plan could not put right, beyond what the findings say."""
    unserved = [paper for paper in plan.papers if paper.unserved and not paper.problems]
    return [
        *(f"{breach} The plan cannot be applied." for breach in plan.breaches),
        *(f"{paper.label} is left unserved. {paper.reason}".strip() for paper in unserved),
        *plan.bottlenecks,
    ]


def risk_grid(planned: RiskFigures, present: RiskFigures | None) -> Grid:
    """The figures of the plan, beside those of the present nominations if there are any."""
    sides = side_by_side(present, planned)
    figures = sides.values()
    rows = [
        ["Papers counted", *(f"{each.papers:,}" for each in figures)],
        ["Expected papers lost", *(loss(each.expected_loss) for each in figures)],
        ["Chance of any loss", *(percent(each.any_loss) for each in figures)],
        ["Largest single loss", *(str(each.largest_loss) for each in figures)],
    ]
    if planned.unavoidable_loss:
        rows[2:2] = [
            ["  whoever is named", *(loss(each.unavoidable_loss) for each in figures)],
            ["  from the picks", *(loss(e.expected_loss - e.unavoidable_loss) for e in figures)],
        ]
    return Grid(["At stake, rules aside", *sides], rows, numeric=(1, 2))


def present_loads(plan: Plan) -> Counter[str]:
    """How many papers name each person now."""
    return loads_of(nominations_on(plan.papers, plan.directory))


def advice_only(plan: Plan) -> list[str]:
    """Why the plan cannot be recorded, if it cannot."""
    why = plan.form.advice_only
    return [f"This plan is advice only, because {why}."] if why else []
