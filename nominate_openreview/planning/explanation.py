"""Explain one pick from a saved plan, by trying the alternatives."""

from dataclasses import replace

from nominate_openreview.core.errors import InputError
from nominate_openreview.core.findings import Alternative, PaperExplanation
from nominate_openreview.core.identity import find_paper, papers_called
from nominate_openreview.core.plan import Assessment, Plan, PlannedPaper
from nominate_openreview.planning.assembly import stability_of
from nominate_openreview.planning.case import Case
from nominate_openreview.planning.pins import why_not_pin
from nominate_openreview.solver.methods import solve_problem
from nominate_openreview.solver.problem import Solution
from nominate_openreview.solver.stability import FEWEST_DRAWS


def subject_of(plan: Plan, text: str) -> PlannedPaper | Assessment:
    """What the user asks about: a paper by id or number, then a person, then part of a title."""
    if not papers_called(plan.papers, text) and plan.directory.matches(text):
        return plan.assessment(plan.directory.find(text))
    try:
        return find_paper(plan.papers, text)
    except InputError as error:
        if str(error).startswith("No paper"):
            raise InputError(
                f"No paper or person fits {text!r}. Use a paper's id, number or part of its "
                f"title, or a person's id or name.{plan.directory.suggest(text)}"
            ) from error
        raise


def explain_paper(plan: Plan, paper: PlannedPaper) -> PaperExplanation:
    """Every author, and what naming them instead would cost once the rest is solved again."""
    nominee = plan.directory.identify(paper.nominee) if paper.nominee else None
    if plan.risk is None:  # A member's file: there is nothing to solve with.
        people = map(plan.assessments.get, plan.directory.identify_all(paper.authors))
        listed = tuple(Alternative(person=p, chosen=p.id == nominee) for p in people if p)
        return PaperExplanation(paper=paper, stability=None, stability_draws=0, alternatives=listed)
    case = Case.of_plan(plan)
    picks = {
        each.id: who
        for who, papers in plan.loads().items()
        for each in papers
        if who in case.problem.candidates.get(each.id, ())
    }
    steadiness, draws = paper.stability, plan.stability_draws
    if steadiness is None and paper.id in picks and plan.policy.method == "exact":
        steadiness, draws = stability_of(case, picks, FEWEST_DRAWS)[paper.id], FEWEST_DRAWS
    base = _solve_with(case, picks, paper, picks.get(paper.id))
    return PaperExplanation(
        paper=paper,
        stability=steadiness,
        stability_draws=draws,
        alternatives=tuple(
            Alternative(person=case.people[who], chosen=True)
            if who == nominee
            else _alternative(case, base, paper, who)
            for who in case.authors[paper.id]
        ),
    )


def _alternative(case: Case, base: Solution, paper: PlannedPaper, person: str) -> Alternative:
    if obstacle := why_not_pin(case, paper, person):
        return Alternative(person=case.people[person], chosen=False, obstacle=obstacle)
    other = _solve_with(case, base.nominees, paper, person)
    moved = (
        p for p, who in other.nominees.items() if p != paper.id and base.nominees.get(p) != who
    )
    return Alternative(
        person=case.people[person],
        chosen=False,
        extra_cost=other.objective - base.objective,
        other_changes=sum(1 for _ in moved),
        more_unserved=len(other.unserved) - len(base.unserved),
    )


def _solve_with(
    case: Case, picks: dict[str, str], paper: PlannedPaper, person: str | None
) -> Solution:
    """Solve with this paper pinned, moving as few of the other picks as possible."""
    pins = {**case.problem.pins, **({paper.id: person} if person else {})}
    seconds = max(1.0, case.policy.time_limit / (1 + len(paper.authors)))
    return solve_problem(replace(case.problem, pins=pins, current=picks), seconds=seconds)
