"""Explain one pick from a saved plan, by trying the alternatives."""

import re
from dataclasses import replace

from nominate_openreview.core.errors import InputError
from nominate_openreview.core.identity import NoSuchPaperError, find_paper, papers_called
from nominate_openreview.core.plan import Assessment, Plan, PlannedPaper, SharedPlan
from nominate_openreview.planning.picking import Picker, Solved, overfull_pins, why_not_pinned
from nominate_openreview.planning.planner import Planner
from nominate_openreview.planning.results import Alternative, PaperExplanation
from nominate_openreview.solver.stability import FEWEST_DRAWS, stability


def subject_of(plan: Plan, text: str) -> PlannedPaper | Assessment:
    """What the user asks about: a paper by id or number, a person, or part of a title or name."""
    if not papers_called(plan.papers, text) and plan.directory.matches(text):
        return plan.assessment(plan.directory.find(text))
    if not papers_called(plan.papers, text) and _is_a_name(plan, text):
        return plan.assessment(plan.directory.find(text))
    try:
        return find_paper(plan.papers, text)
    except NoSuchPaperError as error:
        if not text.removeprefix("#").isdigit() and plan.directory.fits(text):
            return plan.assessment(plan.directory.find(text))
        raise InputError(
            f"No paper or person fits {text!r}. Use a paper's id, number or part of its "
            f"title, or a person's id or name.{plan.directory.suggest(text)}"
        ) from error


def _is_a_name(plan: Plan, text: str) -> bool:
    """Part of one person's name, and of titles only by accident: `Ada` is in `Adaptive`."""
    word = re.compile(rf"\b{re.escape(text)}\b", re.IGNORECASE)
    people = plan.directory.fits(text)
    named = len(people) == 1 and word.search(plan.assessment(people[0]).full_name)
    return bool(named) and not any(word.search(paper.title) for paper in plan.papers)


def explain_paper(plan: Plan, paper: PlannedPaper) -> PaperExplanation:
    """Every author, and what nominating them instead would cost once the rest is solved again."""
    nominees = plan.nominees()
    nominee = nominees.get(paper.id)
    authors = plan.directory.identify_all(paper.authors)
    if isinstance(plan, SharedPlan):  # There is nothing to solve with.
        return PaperExplanation(
            paper, [Alternative(plan.assessment(w), w == nominee) for w in authors]
        )
    planner = Planner.of_plan(plan)
    seconds = max(1.0, plan.policy.time_limit / (1 + len(authors)))
    policy = plan.policy.revised(method="exact", time_limit=seconds, max_changes=None)
    sparing = plan.policy.min_gain or plan.policy.max_changes is not None
    # With the picks as the starting point, no other paper moves for a tie.
    picker = Picker(planner.assessed, policy, nominees.keys() if sparing else frozenset(), nominees)
    possible = nominee and not why_not_pinned(_pinned(picker, paper, nominee), paper.id, nominee)
    base = (_pinned(picker, paper, nominee) if nominee and possible else picker).pick()
    steadiness = paper.stability
    draws = plan.stability_draws
    if steadiness is None and possible and plan.policy.method == "exact":
        strengths = {person.id: person.strength for person in plan.people if person.strength}
        problem = planner.picker().pick().problem
        draws = FEWEST_DRAWS
        steadiness = stability(problem, base.solution.nominees, strengths, draws, policy.seed)[
            paper.id
        ]
    options = [
        Alternative(plan.assessment(who), chosen=True)
        if who == nominee
        else _alternative(_pinned(picker, paper, who), base, paper, who)
        for who in authors
    ]
    return PaperExplanation(paper, options, steadiness, draws)


def _pinned(picker: Picker, paper: PlannedPaper, who: str) -> Picker:
    return replace(picker, policy=picker.policy.revised(pins=picker.policy.pins | {paper.id: who}))


def _alternative(picker: Picker, base: Solved, paper: PlannedPaper, who: str) -> Alternative:
    person = picker.assessed.people[who]
    if obstacle := why_not_pinned(picker, paper.id, who):
        return Alternative(person, obstacle=obstacle)
    solved = picker.pick()
    if obstacle := overfull_pins(picker, solved).get(paper.id):
        return Alternative(person, obstacle=obstacle)
    before = base.solution
    other = solved.solution
    moved = [
        k for k, each in other.nominees.items() if k != paper.id and before.nominees.get(k) != each
    ]
    return Alternative(
        person,
        extra_cost=other.objective - before.objective,
        other_changes=len(moved),
        more_unserved=len(other.unserved) - len(before.unserved),
    )
