"""Solve `any-loss` and the `authored` sanction, one objective after another."""

import math
import time
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial

from nominate_openreview.solver.components import components
from nominate_openreview.solver.cover_model import Costs, CoverModel
from nominate_openreview.solver.engine import cheapest_plan
from nominate_openreview.solver.objective import changes, hazard, named_loss, objective, pool
from nominate_openreview.solver.problem import Nominees, Problem
from nominate_openreview.solver.program import blend

_ROUNDING = 1e-11


@dataclass(frozen=True)
class Cover:
    """The best plan found, and a bound on the objective unless the plan is proved optimal."""

    nominees: Nominees
    bound: float | None


@dataclass(frozen=True)
class _Goal:
    """One objective: as the program sees it, and computed exactly from a plan."""

    costs: Costs
    measure: Callable[[Nominees], float]


def best_cover(problem: Problem, seconds: float) -> Cover:
    """Solve each connected group of papers, within one time limit for them all."""
    deadline = time.monotonic() + seconds
    # The engine settles how many papers can be served, and gives a plan to fall back on.
    start = cheapest_plan(problem)
    nominees: Nominees = {}
    bounds, proved = [], True
    for papers in components(problem.authors):
        part = problem.restricted_to(papers)
        found = _improve(part, {p: start[p] for p in papers if p in start}, deadline)
        nominees |= found.nominees
        proved &= found.bound is None
        bounds.append(_additive(part, found.nominees) if found.bound is None else found.bound)
    bound = math.fsum(bounds)
    if problem.variant == "any-loss":
        bound = abs(math.expm1(-bound))
    return Cover(nominees, None if proved else bound)


def _improve(problem: Problem, start: Nominees, deadline: float) -> Cover:
    if not start:
        return Cover(start, None)
    if time.monotonic() >= deadline:
        return Cover(start, _easy_bound(problem, start))
    model = CoverModel(problem, start)
    goals = _goals(problem, model)
    answer = model.program.minimise(goals[0].costs, deadline - time.monotonic())
    best = start if answer.values is None else _better(start, model.nominees(answer.values), goals)
    if not answer.proved:
        return Cover(best, max(answer.bound, _easy_bound(problem, start)))
    for rank in range(1, len(goals)):
        best = _break_tie(model, goals[: rank + 1], best, deadline)
    return Cover(best, None)


def _break_tie(model: CoverModel, goals: list[_Goal], best: Nominees, deadline: float) -> Nominees:
    """The best plan by the last goal, among those as good as `best` by the earlier ones.

    A blend of the goals solves far faster than one with the others as constraints. Its optimum
    is the answer whenever it gives up nothing on the earlier goals, which is nearly always.
    """
    *earlier, last = goals
    program = model.program
    answer = program.minimise(blend([goal.costs for goal in goals]), deadline - time.monotonic())
    found = best if answer.values is None else model.nominees(answer.values)
    if _better(found, best, earlier) is not found:
        for goal in earlier:
            program.hold(goal.costs, goal.measure(best))
        answer = program.minimise(last.costs, deadline - time.monotonic())
        found = best if answer.values is None else model.nominees(answer.values)
    return _better(best, found, goals)


def _goals(problem: Problem, model: CoverModel) -> list[_Goal]:
    if problem.variant == "any-loss":
        costs = model.hazard_costs(_certain(problem))
    else:
        costs = model.authored_costs()
    main = _Goal(costs, partial(_additive, problem))
    named = _Goal(model.named_costs(), partial(named_loss, problem))
    keep = _Goal(model.keeping_costs(), lambda plan: changes(problem, plan) - len(problem.current))
    # Under `authored` the named loss is part of what "optimal" means; elsewhere it only orders.
    ties = [named, keep] if problem.sanction == "authored" else [keep, named]
    return [main, *(goal for goal in ties if goal.costs)]


def _better(old: Nominees, new: Nominees, goals: list[_Goal]) -> Nominees:
    """Compare exactly, so that the solver's tolerances can never make a plan worse."""
    for goal in goals:
        before, after = goal.measure(old), goal.measure(new)
        if not math.isclose(before, after, rel_tol=_ROUNDING):
            return new if after < before else old
    return old


def _additive(problem: Problem, nominees: Nominees) -> float:
    """The objective in a form that adds up over separate groups of papers."""
    if problem.variant != "any-loss":
        return objective(problem, nominees)
    certain = _certain(problem)
    return math.fsum(min(hazard(problem.risks[who]), certain) for who in pool(problem, nominees))


def _certain(problem: Problem) -> float:
    """A finite hazard for a risk of 1: worse than everyone else together."""
    risks = [problem.risks[who] for who in set().union(*problem.authors.values())]
    return 2 * math.fsum(hazard(risk) for risk in risks if risk < 1) or 1.0


def _easy_bound(problem: Problem, cheapest: Nominees) -> float:
    """A paper is at least as exposed under `authored` as under `named`."""
    if problem.variant == "any-loss":
        return 0.0
    return objective(replace(problem, sanction="named"), cheapest)
