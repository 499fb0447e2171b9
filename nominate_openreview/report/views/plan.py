"""A plan: a row a paper, the load per nominee, and what is at stake."""

from collections import Counter
from collections.abc import Iterator
from statistics import median

from nominate_openreview.core.plan import Plan, PlannedPaper, Policy, RiskFigures
from nominate_openreview.core.words import count, listing, percent
from nominate_openreview.report.blocks import Block, Grid, Heading, Lines, section
from nominate_openreview.report.views.phrases import (
    ASSUMED,
    deadline_line,
    loss,
    side_by_side,
    standing,
    titled,
)


def plan_view(plan: Plan) -> list[Block]:
    """The whole plan. What matters most comes last, where a terminal leaves it in sight."""
    blocks: list[Block] = [Heading(title(plan)), circumstances(plan)]
    if not plan.papers:
        whose = f"{plan.account} has no live submission here" if plan.account else "No papers"
        return [*blocks, Lines([f"{whose}, so there is nothing to plan."])]
    rows = [
        [titled(paper.label, paper.title), now(paper), _proposed(plan, paper), paper.why]
        for paper in plan.papers
    ]
    blocks += [Grid(["Paper", "Now", "Proposed", "Why"], rows, elastic=0)]
    blocks += [load_grid(plan)] if plan.loads() else []
    blocks += section("Needs attention", attention(plan))
    blocks += [risk_grid(plan.risk, plan.present_risk)] if plan.risk else []
    return [*blocks, Lines([*risk_notes(plan), verdict(plan), *advice_only(plan)])]


def title(plan: Plan) -> str:
    """Whose papers, and where."""
    whose = f" of {plan.account}" if plan.account else ""
    return f"{plan.venue or 'No venue'}: {count(len(plan.papers), 'paper')}{whose}"


def circumstances(plan: Plan) -> Lines:
    """The deadline, and the problem that was solved."""
    deadline = [deadline_line(plan.form.deadline)] if plan.form.deadline else []
    return Lines([*deadline, problem_solved(plan.policy)])


def problem_solved(policy: Policy) -> str:
    """The settings that mattered."""
    settings = {
        "hard": f" (limit {policy.limit})",
        "soft": f" (limit {policy.limit}, penalty {policy.penalty:g})",
    }.get(policy.variant, "")
    return f"Variant {policy.variant}{settings}, sanction {policy.sanction}, method {policy.method}"


def now(paper: PlannedPaper) -> str:
    """The present nominees."""
    return ", ".join(paper.current) or "-"


def _proposed(plan: Plan, paper: PlannedPaper) -> str:
    return f"{'*' if plan.changes(paper) else ' '}{paper.nominee or '-'}"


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
    """What the plan could not put right."""
    unserved = (paper for paper in plan.papers if paper.unserved)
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
    return Grid(["At stake", *sides], rows, numeric=(1, 2))


def present_loads(plan: Plan) -> Counter[str]:
    """How many papers name each person now."""
    identify_all = plan.directory.identify_all
    return Counter(who for paper in plan.papers for who in identify_all(paper.current))


def risk_notes(plan: Plan) -> Iterator[str]:
    """How far the figures can be trusted."""
    if plan.risk is None:
        return
    yield ASSUMED
    if broken := sum(_names_ineligible(plan, paper) for paper in plan.papers):
        yield f'"Now" leaves out a surer loss: ineligible nominees on {broken} or more papers.'
    loads = present_loads(plan)
    caps = {who.id: who.cap for who in plan.people if who.cap is not None}
    if over := [who for who, cap in caps.items() if loads[who] > cap]:
        yield f'"Now" has {listing(over, most=3)} over the venue\'s cap.'
    if steady := [paper.stability for paper in plan.papers if paper.stability is not None]:
        yield (
            f"The median pick holds in {median(steady):.0%} of {plan.stability_draws} draws "
            "from the prior."
        )


def _names_ineligible(plan: Plan, paper: PlannedPaper) -> bool:
    people = map(plan.assessments.get, plan.directory.identify_all(paper.current))
    return plan.changes(paper) and any(
        who is None or who.eligibility == "unqualified" or who.barred == "organiser"
        for who in people
    )


def verdict(plan: Plan) -> str:
    """How much changes, and whether anything could be better."""
    changes = sum(map(plan.changes, plan.papers))
    changed = f"{count(changes, 'change')}, marked *." if changes else "Nothing to change."
    if plan.objective is None:
        return changed
    if plan.optimal:
        return f"{changed} Optimal for these risks (objective {plan.objective:.6f})."
    gap = "" if plan.gap is None else f", gap {percent(plan.gap)}"
    advice = "Raise --time-limit" if plan.policy.method == "exact" else "Use --method exact"
    return f"{changed} Not proved optimal (objective {plan.objective:.6f}{gap}). {advice}."


def advice_only(plan: Plan) -> list[str]:
    """Why the plan cannot be recorded, if it cannot."""
    why = plan.form.advice_only
    return [f"This plan is advice only, because {why}."] if why else []
