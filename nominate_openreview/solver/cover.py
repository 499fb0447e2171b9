"""Solve `any-loss`, the `authored` sanction and a budget of edits, one goal after another."""

import math
import time
from collections import Counter
from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import partial
from itertools import chain, product

from nominate_openreview.core.errors import InputError
from nominate_openreview.core.memory import collector_paused
from nominate_openreview.solver.assignment import named_plan
from nominate_openreview.solver.cover_model import Costs, CoverModel
from nominate_openreview.solver.local_search import polished
from nominate_openreview.solver.problem import (
    Nominees,
    Problem,
    Solution,
    concessions,
    edits,
    hazard,
    keep_edits,
    objective,
    pool,
    solution_of,
)
from nominate_openreview.solver.program import Answer, added
from nominate_openreview.solver.pruning import pruned, separate_parts

PairCost = Callable[[str, str], float]
Measure = Callable[[Nominees], float]

_ROUNDING = 1e-11
_FEW_PLANS = 1000
"""Up to this many plans, trying each is quicker than loading scipy."""
_LARGE = 300
"""From this many papers on, the exact model may take longer than there is."""


@dataclass(frozen=True)
class _Result:
    """The best plan found. `gap` is how much better a plan may be, or None if it is optimal."""

    nominees: Nominees
    gap: float | None = None


@dataclass(frozen=True)
class _Goal:
    """The objective and the price of edits, in a form that adds up over separate papers."""

    edit_price: float
    certain: float
    """A finite hazard for a risk of 1: worse than everyone else together."""
    counts_loss: bool = True

    def value(self, problem: Problem, nominees: Nominees) -> float:
        price = self.edit_price * edits(problem, nominees) if self.edit_price else 0.0
        return price + self.loss(problem, nominees)

    def loss(self, problem: Problem, nominees: Nominees) -> float:
        if not self.counts_loss:
            return 0.0
        if problem.variant != "any-loss":
            return objective(problem, nominees)
        risks = map(problem.risks.__getitem__, pool(problem, nominees))
        return math.fsum(min(hazard(risk), self.certain) for risk in risks)


@collector_paused()
def best_cover(problem: Problem, deadline: float) -> Solution:
    """The best plan, or the best found by the deadline with a bound on how far off it is."""
    # No edit can gain this much. A higher price would only drown the risks in the tolerances.
    most = 1 if problem.variant == "any-loss" else len(problem.authors) + len(problem.exempt)
    most_penalty = problem.penalty * len(problem.authors) if problem.variant == "soft" else 0
    problem = replace(problem, min_gain=min(problem.min_gain, most + most_penalty + 1))
    goal = _Goal(problem.min_gain, _certain_hazard(problem))
    search = partial(_in_parts, pruned(problem, _share(deadline, 1 / 3)))
    if problem.variant != "any-loss":
        result = search(goal, deadline)
        return solution_of(problem, result.nominees, result.gap)
    if problem.min_gain:
        result = _along_the_hull(problem, goal, search, deadline)
    else:
        result = search(goal, deadline)
        if result.gap is not None:
            floor = -math.expm1(result.gap - goal.loss(problem, result.nominees))
            result = _Result(result.nominees, objective(problem, result.nominees) - floor)
    if problem.limits_edits and result.gap is None and objective(problem, result.nominees) == 1:
        # A loss is certain, so no edit gains anything.
        result = _in_parts(problem, replace(goal, edit_price=1.0, counts_loss=False), deadline)
    return solution_of(problem, result.nominees, result.gap)


def _along_the_hull(
    problem: Problem, goal: _Goal, search: Callable[[_Goal, float], _Result], deadline: float
) -> _Result:
    """`any-loss` with a price of edits, which is added to the chance and not to its logarithm.

    That sum is concave in (hazard, edits), so the best plan is a corner of their lower hull: the
    one that is best when an edit costs `min_gain * exp(hazard)` in hazard. Try the prices that
    its hazard could give, and then the slope between any two corners that may hide another.
    """
    gain = problem.min_gain
    corners: dict[int, tuple[float, Nominees]] = {}
    floors = []
    proved = True

    def corner(price: float) -> int:
        nonlocal proved
        priced = replace(goal, edit_price=price)
        result = search(priced, _share(deadline, 1 / 2))
        proved &= result.gap is None
        floors.append((price, priced.value(problem, result.nominees) - (result.gap or 0)))
        count = edits(problem, result.nominees)
        loss = goal.loss(problem, result.nominees)
        if count not in corners or loss < corners[count][0]:
            corners[count] = loss, result.nominees
        return count

    def value(count: int) -> float:
        return objective(problem, corners[count][1]) + gain * count

    most = corner(gain)
    # Only a plan of fewer edits can be better, and its chance of a loss is then below this.
    worst = value(most)
    highest_price = goal.certain * len(problem.risks) + 1
    spans = [(corner(min(highest_price, gain / (1 - worst)) if worst < 1 else highest_price), most)]
    while spans and proved:
        few, many = spans.pop()
        floor = objective(problem, corners[many][1]) + gain * (few + 1)
        if many - few > 1 and floor <= min(map(value, corners)) * (1 + _ROUNDING):
            between = corner((corners[few][0] - corners[many][0]) / (many - few))
            if few < between < many:
                spans += [(few, between), (between, many)]
    least = min(map(value, corners))
    count = min(count for count in corners if value(count) <= least * (1 + _ROUNDING))
    nominees = corners[count][1]
    if proved:
        return _Result(nominees)

    def least_with(count: int) -> float:
        least_hazard = max(0.0, *(floor - price * count for price, floor in floors))
        return gain * count - math.expm1(-least_hazard)

    return _Result(nominees, least - min(map(least_with, range(len(nominees) + 1))))


def _share(deadline: float, share: float) -> float:
    """The moment at which this share of the time that is left has passed."""
    now = time.monotonic()
    return now + (deadline - now) * share


def _certain_hazard(problem: Problem) -> float:
    """A finite stand-in for the hazard of a risk of 1."""
    everyone = math.fsum(hazard(risk) for risk in problem.risks.values() if risk < 1)
    # The edits that a certain loss could save are worth at most 1 in hazard.
    saved_edits = 1 if problem.min_gain else 0
    return 2 * (everyone + saved_edits) or 1.0


def _in_parts(problem: Problem, goal: _Goal, deadline: float) -> _Result:
    """Give the large parts a good plan first, and then solve each part, smallest first."""
    plan = _first_plan(problem, goal)
    budget = problem.max_changes
    if (budget is not None and budget < len(plan)) or time.monotonic() >= deadline:
        searches = [_Search(problem, goal, plan)]  # A budget of edits ties all papers together.
    else:
        searches = [
            _Search(problem.restricted_to(part), goal, {p: plan[p] for p in part if p in plan})
            for part in separate_parts(problem)
        ]
    for search in searches:
        for paper in search.best:
            del plan[paper]
    for search in searches:
        if len(search.best) >= _LARGE:
            search.approximate(_share(deadline, 0.9))
    for search in searches:
        search.solve(deadline)
        plan |= search.best
    gaps = [gap for search in searches if (gap := search.gap()) is not None]
    return _Result(plan, math.fsum(gaps) if gaps else None)


def _first_plan(problem: Problem, goal: _Goal) -> Nominees:
    """A plan to fall back on, from the linear problem. It settles the goals above the objective."""
    plan = named_plan(replace(problem, min_gain=goal.edit_price))
    budget = problem.max_changes
    if budget is None or edits(problem, plan) <= budget:
        return plan
    plan = named_plan(_with_fewest_edits(problem))
    if (least := edits(problem, plan)) > budget:
        raise InputError(
            f"A plan that gives these papers a nominee within the rules needs at least {least} "
            f"{'change' if least == 1 else 'changes'}; use --max-changes {least} or more."
        )
    return plan


def _with_fewest_edits(problem: Problem) -> Problem:
    """The same problem, with the number of edits ranked above the objective."""
    return replace(problem, keep=problem.authors.keys(), retained_pairs=frozenset())


class _Search:
    """The best plan so far for some papers, and a value that no plan for them can beat."""

    def __init__(self, problem: Problem, goal: _Goal, start: Nominees) -> None:
        self.best = dict(start)
        self._problem = problem
        self._goal = goal
        self._start = dict(start)
        self._value = partial(goal.value, problem)
        self._tie_breaks = _tie_breaks(problem, partial=len(start) < len(problem.authors))
        self._measures: list[Measure] = [self._value, *map(_summed, self._tie_breaks)]
        self._bound = 0.0
        self._proved = not start
        self._keep_proved = True

    def gap(self) -> float | None:
        """How much better a plan may be, unless this one is proved optimal."""
        if self._proved and self._keep_proved:
            return None
        problem = self._problem
        bound = self._bound
        if problem.variant != "any-loss" and problem.max_changes is None:
            # A paper is at least as exposed under `authored` as under `named`.
            bound = max(bound, self._goal.value(replace(problem, sanction="named"), self._start))
        return self._value(self.best) - bound

    def approximate(self, deadline: float) -> None:
        """Where the exact model is large, get a good plan and a bound from a linear one."""
        problem = self._problem
        for guess in _guesses(problem):
            if time.monotonic() < deadline:
                self._offer(named_plan(guess))
        if problem.sanction == "authored" and problem.variant != "any-loss":
            with suppress(TimeoutError):
                model = self._model(_share(deadline, 0.8))
                relaxed = model.program.relax(self._priced(model, model.chord_costs()))
                self._round(model, relaxed, deadline)
            if not self._bound:  # There was no time to learn which papers are in doubt.
                self._polish(self.best, list(self.best), deadline)

    def solve(self, deadline: float) -> None:
        """Solve the exact model, and then break the ties."""
        if self._proved:
            return
        if self._fix_without_a_model(deadline):
            self._proved = True
            return
        with suppress(TimeoutError):
            model = self._model(deadline)
            program = model.program
            loss = {}
            if self._goal.counts_loss:
                any_loss = self._problem.variant == "any-loss"
                loss = model.hazard_costs(self._goal.certain) if any_loss else model.loss_costs()
            costs = self._priced(model, loss)
            relaxed = program.relax(costs)
            self._round(model, relaxed, deadline)
            self._proved = self._value(self.best) <= relaxed.bound * (1 + _ROUNDING)
            if not self._proved:
                program.narrow(costs, relaxed, self._value(self.best))
                answer = program.minimise(costs)
                self._offer(model.plan(answer))
                self._bound = max(self._bound, answer.bound)
                self._proved = answer.proved
            if self._proved:
                program.narrow(costs, relaxed, self._value(self.best))
                if model.has_choice():
                    self._break_ties(model, costs)

    def _fix_without_a_model(self, deadline: float) -> bool:
        """Settle the usual `check`, which edits nothing or has few plans. Says whether it did."""
        problem = self._problem
        papers = sorted(problem.authors)
        if len(self.best) < len(papers) or not all(paper in problem.keep for paper in papers):
            return False
        if not problem.retained_pairs and not edits(problem, self.best):
            return True  # Any other plan would edit a paper that is to be kept.
        options = [problem.options(paper) for paper in papers]
        if math.prod(map(len, options)) > _FEW_PLANS:
            return False
        pinned = Counter(problem.pins.values())
        for people in product(*options):
            if time.monotonic() >= deadline:
                return False
            loads = Counter(people).items()
            if all(load <= max(problem.ceiling(who), pinned[who]) for who, load in loads):
                self._offer(dict(zip(papers, people, strict=True)))
        return True

    def _break_ties(self, model: CoverModel, costs: Costs) -> None:
        """Hold each goal at its best while the next one chooses."""
        for tie, earlier in zip(self._tie_breaks, self._measures, strict=False):
            model.program.hold(costs, earlier(self.best))
            costs = model.pair_costs(tie)
            if _summed(tie)(self.best):
                self._offer(model.plan(model.program.minimise(costs)))

    def _model(self, deadline: float) -> CoverModel:
        """Model the plans that stay within the budget and edit the fewest `keep` papers."""
        if time.monotonic() >= deadline:
            raise TimeoutError
        problem = self._problem
        model = CoverModel(problem, self.best, deadline)
        program = model.program
        kept = model.pair_costs(lambda p, who: p in problem.keep and problem.is_new_nominee(p, who))
        if (budget := problem.max_changes) is not None:
            program.constrain(model.pair_costs(partial(_is_edit, problem)), most=budget)
            # If every edit counts against `keep`, the first plan has the fewest already.
            some_are_free = problem.retained_pairs or problem.authors.keys() - problem.keep
            if some_are_free and keep_edits(problem, self.best):
                answer = program.minimise(kept)
                self._keep_proved = answer.proved
                self._offer(model.plan(answer))
        program.constrain(kept, most=keep_edits(problem, self.best))
        return model

    def _priced(self, model: CoverModel, loss: Costs) -> Costs:
        edited = model.pair_costs(partial(_is_edit, self._problem)) if self._goal.edit_price else {}
        return added(loss, dict.fromkeys(edited, self._goal.edit_price))

    def _round(self, model: CoverModel, relaxed: Answer, deadline: float) -> None:
        """Take the relaxation's bound, nominate those whom it favours, and polish that plan."""
        if relaxed.values is None:
            return
        self._bound = max(self._bound, relaxed.bound)
        problem = self._problem
        shares = model.shares(relaxed)
        doubt = dict.fromkeys(problem.risks, 1.0)
        for row in shares.values():
            for person, share in row.items():
                doubt[person] = min(doubt[person], 1 - round(share, 6))
        # The fractions are a mix of whole plans, so one of those concedes and edits no more.
        linear = problem if problem.max_changes is None else _with_fewest_edits(problem)
        candidates = {paper: list(row) for paper, row in shares.items()}
        plan = named_plan(replace(linear, candidates=candidates, risks=doubt))
        split = [paper for paper, row in shares.items() if any(doubt[who] for who in row)]
        self._polish(plan, split, deadline)

    def _polish(self, plan: Nominees, doubtful: list[str], deadline: float) -> None:
        if doubtful and time.monotonic() < deadline:
            plan = polished(self._problem, plan, doubtful, self._goal.edit_price, deadline)
        self._offer(plan)

    def _offer(self, plan: Nominees | None) -> None:
        if plan is not None and plan != self.best:
            ours = self._higher_goals(self.best)
            theirs = self._higher_goals(plan)
            if theirs < ours or (theirs == ours and _is_better(plan, self.best, self._measures)):
                self.best = plan

    def _higher_goals(self, plan: Nominees) -> tuple[int, ...]:
        """A plan's score on the goals that come before the objective. Lower is better."""
        problem = self._problem
        budget = problem.max_changes
        over = 0 if budget is None else max(0, edits(problem, plan) - budget)
        return -len(plan), *concessions(problem, plan), over, keep_edits(problem, plan)


def _guesses(problem: Problem) -> Iterator[Problem]:
    """Linear problems whose plans are quick to find, and may be good."""
    if not problem.is_covering:
        return
    asked = Counter(chain.from_iterable(problem.candidates.values()))
    written = Counter(chain.from_iterable(problem.authors.values()))
    # What a person adds to the objective, shared among the papers that they could serve.
    shared = {
        who: risk
        * (1 if problem.variant == "any-loss" else written[who])
        / max(1, min(asked[who], problem.free_room(who)))
        for who, risk in problem.risks.items()
    }
    if problem.sanction == "authored":
        shared |= dict.fromkeys(problem.must_review, 0.0)
    yield replace(problem, risks=shared)
    if problem.current:  # Nobody is asked to leave the plan of an earlier run for a worse one.
        yield replace(problem, keep=problem.authors.keys())


def _tie_breaks(problem: Problem, *, partial: bool) -> list[PairCost]:
    """What decides between plans of equal objective, in order."""
    named: list[PairCost] = [lambda _, who: problem.risks[who]]
    fewest: list[PairCost] = []
    if problem.current:
        fewest.append(lambda paper, who: _is_edit(problem, paper, who))
    preferences: list[PairCost] = []
    if problem.retained_pairs:
        preferences.append(problem.is_new_nominee)
    if problem.avoided_pairs:
        preferences.append(lambda paper, who: (paper, who) in problem.avoided_pairs)
    if problem.sanction == "named":  # Here the named loss is no part of what "optimal" means.
        ties = fewest + preferences + (named if problem.is_covering else [])
    else:
        ties = (fewest + named if problem.limits_edits else named + fewest) + preferences
    if partial and problem.current:
        # Papers that compete for the person whom they all nominate must not take turns.
        order = {paper: index for index, paper in enumerate(sorted(problem.authors))}
        ties.append(lambda paper, _: order[paper])
    return ties


def _is_edit(problem: Problem, paper: str, person: str) -> bool:
    return problem.current.get(paper) != person


def _summed(cost: PairCost) -> Measure:
    return lambda plan: math.fsum(map(cost, plan, plan.values()))


def _is_better(plan: Nominees, other: Nominees, measures: list[Measure]) -> bool:
    """Compare exactly, so that the solver's tolerances can never make a plan worse."""
    for measure in measures:
        ours = measure(plan)
        theirs = measure(other)
        if not math.isclose(ours, theirs, rel_tol=_ROUNDING):
            return ours < theirs
    return False
