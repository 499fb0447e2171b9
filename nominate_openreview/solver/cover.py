"""Solve `any-loss`, the `authored` sanction and a budget of edits, one goal after another."""

import math
import time
from collections import Counter
from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import partial
from itertools import chain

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
_LARGE = 300
"""From this many papers on, the exact model may take longer than there is."""


@dataclass(frozen=True)
class _Found:
    """The best plan found, and unless it is proved optimal, how much better the best may be."""

    nominees: Nominees
    gap: float | None = None


@dataclass(frozen=True)
class _Aim:
    """The objective and the price of edits, in a form that adds up over separate papers."""

    edit_price: float
    certain: float
    """A finite hazard for a risk of 1: worse than everyone else together."""
    counts_loss: bool = True

    def value(self, problem: Problem, nominees: Nominees) -> float:
        price = self.edit_price and self.edit_price * edits(problem, nominees)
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
    most_penalty = problem.penalty * len(problem.authors) * (problem.variant == "soft")
    problem = replace(problem, min_gain=min(problem.min_gain, most + most_penalty + 1))
    aim = _Aim(problem.min_gain, _certain(problem))
    search = partial(_in_parts, pruned(problem, _share(deadline, 1 / 3)))
    if problem.variant != "any-loss":
        found = search(aim, deadline)
        return solution_of(problem, found.nominees, found.gap)
    if problem.min_gain:
        found = _along_the_hull(problem, aim, search, deadline)
    else:
        found = search(aim, deadline)
        if found.gap is not None:
            floor = -math.expm1(found.gap - aim.loss(problem, found.nominees))
            found = _Found(found.nominees, objective(problem, found.nominees) - floor)
    if problem.limits_edits and found.gap is None and objective(problem, found.nominees) == 1:
        # A loss is certain, so no edit gains anything.
        found = _in_parts(problem, replace(aim, edit_price=1.0, counts_loss=False), deadline)
    return solution_of(problem, found.nominees, found.gap)


def _along_the_hull(
    problem: Problem, aim: _Aim, search: Callable[[_Aim, float], _Found], deadline: float
) -> _Found:
    """`any-loss` with a price of edits, which is added to the chance and not to its logarithm.

    That sum is concave in (hazard, edits), so the best plan is a corner of their lower hull: the
    one that is best when an edit costs `min_gain * exp(hazard)` in hazard. Try the prices that
    its hazard could give, and then the slope between any two corners that may hide another.
    """
    gain = problem.min_gain
    corners: dict[int, tuple[float, Nominees]] = {}
    floors, proved = [], True

    def corner(price: float) -> int:
        nonlocal proved
        priced = replace(aim, edit_price=price)
        found = search(priced, _share(deadline, 1 / 2))
        proved &= found.gap is None
        floors.append((price, priced.value(problem, found.nominees) - (found.gap or 0)))
        count, loss = edits(problem, found.nominees), aim.loss(problem, found.nominees)
        if count not in corners or loss < corners[count][0]:
            corners[count] = loss, found.nominees
        return count

    def value(count: int) -> float:
        return objective(problem, corners[count][1]) + gain * count

    most = corner(gain)
    # Only a plan of fewer edits can be better, and its chance of a loss is then below this.
    worst = value(most)
    dearest = aim.certain * len(problem.risks) + 1
    spans = [(corner(min(dearest, gain / (1 - worst)) if worst < 1 else dearest), most)]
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
        return _Found(nominees)

    def least_with(count: int) -> float:
        least_hazard = max(0.0, *(floor - price * count for price, floor in floors))
        return gain * count - math.expm1(-least_hazard)

    return _Found(nominees, least - min(map(least_with, range(len(nominees) + 1))))


def _share(deadline: float, share: float) -> float:
    """The moment at which this share of the time that is left has passed."""
    now = time.monotonic()
    return now + (deadline - now) * share


def _certain(problem: Problem) -> float:
    everyone = math.fsum(hazard(risk) for risk in problem.risks.values() if risk < 1)
    # The edits that a certain loss could save are worth at most 1 in hazard.
    return 2 * (everyone + bool(problem.min_gain)) or 1.0


def _in_parts(problem: Problem, aim: _Aim, deadline: float) -> _Found:
    """Give the large parts a good plan first, and then solve each part, smallest first."""
    plan, budget = _first_plan(problem, aim), problem.max_changes
    if (budget is not None and budget < len(plan)) or time.monotonic() >= deadline:
        searches = [_Search(problem, aim, plan)]  # A budget of edits ties all papers together.
    else:
        searches = [
            _Search(problem.restricted_to(part), aim, {p: plan[p] for p in part if p in plan})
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
    return _Found(plan, math.fsum(gaps) if gaps else None)


def _first_plan(problem: Problem, aim: _Aim) -> Nominees:
    """The linear problem settles all that outranks the objective, and is a plan to fall back on."""
    plan, budget = named_plan(replace(problem, min_gain=aim.edit_price)), problem.max_changes
    if budget is None or edits(problem, plan) <= budget:
        return plan
    plan = named_plan(_with_fewest_edits(problem))
    if (least := edits(problem, plan)) > budget:
        raise InputError(
            f"A plan that serves these papers within the rules needs at least {least} "
            f"change{'s' * (least != 1)}; use --max-changes {least} or more."
        )
    return plan


def _with_fewest_edits(problem: Problem) -> Problem:
    """The same problem, with the number of edits ranked above the objective."""
    return replace(problem, keep=problem.authors.keys(), retained_pairs=frozenset())


class _Search:
    """The best plan so far for some papers, and a value that no plan for them can beat."""

    def __init__(self, problem: Problem, aim: _Aim, start: Nominees) -> None:
        self.best = dict(start)
        self._problem, self._aim, self._start = problem, aim, dict(start)
        self._value = partial(aim.value, problem)
        self._ties = _ties(problem, partial=len(start) < len(problem.authors))
        self._measures: list[Measure] = [self._value, *map(_summed, self._ties)]
        self._bound = 0.0
        self._proved, self._keep_proved = not start, True

    def gap(self) -> float | None:
        """How much better a plan may be, unless this one is proved optimal."""
        if self._proved and self._keep_proved:
            return None
        problem, bound = self._problem, self._bound
        if problem.variant != "any-loss" and problem.max_changes is None:
            # A paper is at least as exposed under `authored` as under `named`.
            bound = max(bound, self._aim.value(replace(problem, sanction="named"), self._start))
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
        with suppress(TimeoutError):
            model = self._model(deadline)
            program, loss = model.program, {}
            if self._aim.counts_loss:
                any_loss = self._problem.variant == "any-loss"
                loss = model.hazard_costs(self._aim.certain) if any_loss else model.loss_costs()
            costs = self._priced(model, loss)
            relaxed = program.relax(costs)
            self._round(model, relaxed, deadline)
            self._proved = self._value(self.best) <= relaxed.bound * (1 + _ROUNDING)
            if not self._proved:
                program.narrow(costs, relaxed, self._value(self.best))
                answer = program.minimise(costs)
                self._offer(model.plan(answer))
                self._bound, self._proved = max(self._bound, answer.bound), answer.proved
            if self._proved:
                program.narrow(costs, relaxed, self._value(self.best))
                if model.has_choice():
                    self._break_ties(model, costs)

    def _break_ties(self, model: CoverModel, costs: Costs) -> None:
        """Hold each goal at its best while the next one chooses."""
        for tie, earlier in zip(self._ties, self._measures, strict=False):
            model.program.hold(costs, earlier(self.best))
            costs = model.pair_costs(tie)
            if _summed(tie)(self.best):
                self._offer(model.plan(model.program.minimise(costs)))

    def _model(self, deadline: float) -> CoverModel:
        """The plans within the budget that edit as few as can be of the papers to keep."""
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
        problem, price = self._problem, self._aim.edit_price
        return added(loss, model.pair_costs(lambda p, who: price * _is_edit(problem, p, who)))

    def _round(self, model: CoverModel, relaxed: Answer, deadline: float) -> None:
        """Take the relaxation's bound, name those whom it favours, and polish that plan."""
        if relaxed.values is None:
            return
        self._bound = max(self._bound, relaxed.bound)
        problem, shares = self._problem, model.shares(relaxed)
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
            plan = polished(self._problem, plan, doubtful, self._aim.edit_price, deadline)
        self._offer(plan)

    def _offer(self, plan: Nominees | None) -> None:
        if plan is not None and plan != self.best:
            ours, theirs = self._concedes(self.best), self._concedes(plan)
            if theirs < ours or (theirs == ours and _is_better(plan, self.best, self._measures)):
                self.best = plan

    def _concedes(self, plan: Nominees) -> tuple[int, ...]:
        """All that outranks the objective."""
        problem, budget = self._problem, self._problem.max_changes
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


def _ties(problem: Problem, *, partial: bool) -> list[PairCost]:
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
        # Papers that compete for the person whom they all name must not take turns.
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
        ours, theirs = measure(plan), measure(other)
        if not math.isclose(ours, theirs, rel_tol=_ROUNDING):
            return ours < theirs
    return False
