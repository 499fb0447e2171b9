"""A plan: the verdict, the fixes, what optional changes gain, and with -v everything else."""

from collections.abc import Iterator, Sequence
from statistics import median

from nominate_openreview.audit.findings import write_to_chairs
from nominate_openreview.core.plan import Plan, PlannedPaper, Policy, RiskFigures, Scenarios
from nominate_openreview.core.words import count, percent, sentences, verb
from nominate_openreview.report.phrases import (
    ASSUMED,
    capitalised,
    eligibility_words,
    field_name,
    is_submitted,
    label_in,
    lock_line,
    loss,
    people_words,
    side_by_side,
    titled,
    venue_name,
    why_words,
)
from nominate_openreview.report.text import Block, Grid, Heading, Lines, paragraph, section
from nominate_openreview.report.verdict import (
    about_the_rules,
    are_decided,
    attention_blocks,
    is_closed,
    room_blocks,
    short_title,
    verdict,
)

_MOST_OPTIONAL = 10


def plan_view(plan: Plan, *, verbose: bool = False, every_edit: bool = False) -> list[Block]:
    """Sure losses first. Only `verbose` uses the terms of the manual."""
    if not plan.papers or plan.ladder is None or not plan.rules.nominates:
        return [Lines(verdict(plan), unbroken=True), *attention_blocks(plan, verbose=verbose)]
    if plan.ladder.present is None or not (is_submitted(plan) or _has_nominees(plan)):
        blocks = _first_nominations(plan, verbose=verbose)
    else:
        blocks = _changed_nominations(plan, plan.ladder, verbose=verbose, every_edit=every_edit)
    blocks += section("Needs attention", attention(plan))
    if verbose:
        blocks += _everything(plan)
    return [*blocks, *paragraph([*advice_only(plan), *about_the_rules(plan, verbose=verbose)])]


def _has_nominees(plan: Plan) -> bool:
    return any(paper.current for paper in plan.papers)


def _first_nominations(plan: Plan, *, verbose: bool) -> list[Block]:
    """A plan for papers that nominate nobody yet, as far as is known."""
    opening = f"a plan for {count(len(plan.papers), 'paper')}, with no current nominees to check"
    first = f"{venue_name(plan)}: {opening}" if plan.venue else f"A{opening[1:]}"
    about_authors = [f for f in plan.findings if f.fixed_by == "person"]
    papers = [paper.revised(doubts=()) for paper in plan.papers if about_authors]
    label = label_in(plan)
    rows = [
        [titled(p.label, p.title), label(p.nominee), why_words(p.why)]
        for p in plan.papers
        if p.nominee
    ]
    blocks: list[Block] = [
        Lines([first, *lock_line(plan)]),
        *attention_blocks(plan.revised(findings=about_authors, papers=papers), verbose=verbose),
    ]
    if rows:
        blocks.append(Heading(f"Enter each paper's reciprocal reviewer in {field_name(plan)}"))
        blocks.append(Grid(["Paper", "Nominate", "Why"], rows, elastic=0))
    if plan.ladder:
        expected = f"Expected papers lost: {loss(plan.ladder.plan.expected_loss)}."
        how_to_read, *rest = advice(plan)
        blocks.append(Lines([f"{expected} {how_to_read}", *rest]))
    return blocks


def _changed_nominations(
    plan: Plan, scenarios: Scenarios, *, verbose: bool, every_edit: bool
) -> list[Block]:
    blocks = [
        Lines(verdict(plan), unbroken=True),
        *attention_blocks(plan, verbose=verbose),
        *room_blocks(plan),
    ]
    closed = is_closed(plan)
    optional = [
        paper for paper in plan.papers if plan.changes(paper) and (closed or not paper.repair)
    ]
    optional.sort(key=lambda paper: paper.priority or 0)
    if not closed:
        blocks += [scenario_grid(scenarios), Lines(list(advice(plan)), close=True)]
    shown = optional if verbose or every_edit else optional[:_MOST_OPTIONAL]
    heading = "What the tool would have advised" if closed else "Optional changes"
    lines = [change_words(plan, paper) for paper in shown]
    if len(optional) > len(shown):
        lines.append(f"{count(len(optional) - len(shown), 'more change')}, shown with -v.")
    blocks += section(heading, lines)
    if unchanged := _unchanged(plan):
        blocks.append(Lines(unchanged, close=bool(lines)))
    return blocks


def change_words(plan: Plan, paper: PlannedPaper) -> str:
    """One change in a line."""
    label = label_in(plan)
    return (
        f"{titled(paper.label, paper.title)}: {people_words(paper.current, label)} -> "
        f"{label(paper.nominee or '')}: {why_words(paper.why)}"
    )


def scenario_grid(scenarios: Scenarios) -> Grid:
    """The papers now, with the fixes only, and with all of the plan."""
    by_name = {
        "Now": scenarios.present,
        "Fixes only": scenarios.repairs,
        "Whole plan": scenarios.plan,
    }
    rows = [
        [name, f"{each.edits:,}", f"{each.broken:,}", loss(each.expected_loss)]
        for name, each in by_name.items()
        if each
    ]
    header = ["", "Edits", "Failing nominations", "Expected papers lost"]
    return Grid(header, rows, numeric=(1, 2, 3))


def advice(plan: Plan) -> Iterator[str]:
    """How to read the scenarios, and which one to choose."""
    scenarios = (
        [each for each in (plan.ladder.present, plan.ladder.plan) if each] if plan.ladder else []
    )
    counted = ""
    if any(each.lost < each.broken for each in scenarios):
        counted = "Failing nominations count as lost (over a cap, only the excess does)."
    elif any(each.broken for each in scenarios):
        counted = "Failing nominations count as lost."
    yield sentences(counted, ASSUMED)
    if plan.fixes_only and not is_closed(plan):
        step = "the fixes only" if any(paper.repair for paper in plan.papers) else "change nothing"
        yield f"Recommended: {step}. The optional changes depend on assumptions alone."
    if not plan.optimal and plan.not_checked:
        yield "Edits that depend on someone who could not be checked are left out. Run this again."
    elif not plan.optimal:
        gap = "" if plan.gap is None else f": another may be up to {percent(plan.gap)} better"
        step = "Raise --time-limit" if plan.policy.method == "exact" else "Use --method exact"
        yield f"This plan is not proved to be the best{gap}. {step}."


def _all_papers(plan: Plan, papers: Sequence[PlannedPaper]) -> Grid:
    rows = [
        [titled(p.label, p.title), p.status, now(p), p.nominee or "-", why_words(p.why)]
        for p in papers
    ]
    return Grid(["Paper", "Status", "Now", "Proposed", "Why"], rows, elastic=0)


def _unchanged(plan: Plan) -> list[str]:
    if is_closed(plan):
        return []
    if not any(map(plan.changes, plan.papers)):
        return ["The plan changes nothing."]
    staying = sum(not (plan.changes(p) or p.problems or p.unserved) for p in plan.papers)
    if not staying:
        return []
    return [f"{count(staying, 'paper')} {verb(staying, 'stays as it is', 'stay as they are')}."]


def _everything(plan: Plan) -> list[Block]:
    blocks: list[Block] = [Heading(title(plan)), _all_papers(plan, plan.papers)]
    if plan.loads():
        blocks.append(load_grid(plan))
    if plan.risk:
        blocks.append(risk_grid(plan.risk, plan.present_risk))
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
    whose = f" of {label_in(plan)(plan.account)}" if plan.account else ""
    return f"{plan.venue or 'No venue'}: {count(len(plan.papers), 'paper')}{whose}"


def problem_solved(policy: Policy) -> str:
    """The settings that mattered."""
    settings = {
        "hard": f" (limit {policy.limit})",
        "soft": f" (limit {policy.limit}, penalty {policy.penalty:g})",
    }.get(policy.variant, "")
    edits = f", least gain {policy.min_gain:g}" if policy.min_gain else ""
    if policy.max_changes is not None:
        edits += f", at most {count(policy.max_changes, 'change')}"
    return (
        f"Variant {policy.variant}{settings}, sanction {policy.sanction}, method "
        f"{policy.method}{edits}"
    )


def now(paper: PlannedPaper) -> str:
    """The current nominees, for a table cell."""
    return ", ".join(paper.current) or "-"


def load_grid(plan: Plan) -> Grid:
    """Each nominee, the busiest first, with the paper that qualifies them."""
    rows = []
    for who, papers in plan.loads().items():
        person = plan.assessment(who)
        risk = [] if plan.risk is None else [percent(person.risk or 0)]
        is_qualified = person.eligibility == "qualified" and not person.barred
        evidence = person.evidence if is_qualified else eligibility_words(person)
        rows.append([person.label, str(len(papers)), *risk, evidence])
    header = ["Nominee", "Papers", *(["Risk"] if plan.risk else []), "Qualified by"]
    return Grid(header, rows, elastic=len(header) - 1, numeric=range(1, len(header) - 1))


def attention(plan: Plan) -> list[str]:
    """What the plan could not put right, beyond what its findings say."""
    is_first = plan.ladder is not None and not (is_submitted(plan) or _has_nominees(plan))
    unserved = [p for p in plan.papers if p.unserved and (is_first or not p.problems)]
    known = {(finding.kind, finding.paper, finding.person) for finding in plan.findings}
    new = [
        finding
        for finding in plan.remaining
        if (finding.kind, finding.paper, finding.person) not in known
    ]
    return [
        *(f"{breach} The plan cannot be applied." for breach in plan.breaches),
        *(sentences(f"{short_title(paper)}: no nominee.", paper.reason) for paper in unserved),
        *(sentences(f"After this plan, {capitalised(f.problem)}", f.fix) for f in new),
        *plan.bottlenecks,
    ]


def risk_grid(planned: RiskFigures, current: RiskFigures | None) -> Grid:
    """The figures of the plan, beside those of the current nominations if there are any."""
    sides = side_by_side(current, planned)
    figures = sides.values()
    rows = [
        ["Papers counted", *(f"{each.papers:,}" for each in figures)],
        ["Expected papers lost", *(loss(each.expected_loss) for each in figures)],
        ["Chance of any loss", *(percent(each.any_loss) for each in figures)],
        ["Largest single loss", *(str(each.largest_loss) for each in figures)],
    ]
    if planned.unavoidable_loss:
        rows[2:2] = [
            ["  whoever is nominated", *(loss(each.unavoidable_loss) for each in figures)],
            ["  from the picks", *(loss(e.expected_loss - e.unavoidable_loss) for e in figures)],
        ]
    return Grid(["Risk from reviewers alone", *sides], rows, numeric=(1, 2))


def advice_only(plan: Plan) -> list[str]:
    """Why the plan cannot be applied, if it cannot and nothing else has said so."""
    why = plan.form.advice_only
    if not why or (is_closed(plan) and plan.findings):
        return []
    chairs = write_to_chairs(plan.form) if is_closed(plan) and not are_decided(plan) else ""
    return [sentences(f"This plan is advice only, because {why}.", chairs)]
