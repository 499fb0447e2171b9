"""Improve a plan by handing papers over, with no proof that the result is the best."""

import math
import time
from collections import Counter, defaultdict
from collections.abc import Iterable

from nominate_openreview.solver.problem import Nominees, Problem, edits, hazard

_CERTAIN = 30.0
"""A hazard that stands for a certain loss. It is finite, so that it can be subtracted again."""
_NOISE = 1e-12


def polished(
    problem: Problem, plan: Nominees, doubtful: Iterable[str], edit_price: float, deadline: float
) -> Nominees:
    """Take people out of the pool and bring others in, for as long as that gains anything.

    The search spreads from the doubtful papers. The same papers stay served, within the budget of
    edits, with no more concessions and no more edits to the papers to keep.
    """
    search = _Search(problem, plan, edit_price)
    people = search.candidates_of(doubtful)
    while people:
        for person in people:
            if time.monotonic() >= deadline:
                return search.nominees
            search.improve_around(person)
        people = search.candidates_of(search.moved())
    return search.nominees


class _Search:
    """A plan, and what each change to it adds to the objective."""

    def __init__(self, problem: Problem, plan: Nominees, edit_price: float) -> None:
        self.nominees = dict(plan)
        self._papers_of: dict[str, list[str]] = defaultdict(list)
        self._problem = problem
        budget = problem.max_changes
        self._spare_edits = math.inf if budget is None else budget - edits(problem, plan)
        self._prices = {paper: self._prices_on(paper, edit_price) for paper in sorted(plan)}
        for paper, prices in self._prices.items():
            for person in prices:
                self._papers_of[person].append(paper)
        self._hazards = {who: min(hazard(risk), _CERTAIN) for who, risk in problem.risks.items()}
        self._room = {
            who: min(problem.ceiling(who), problem.waivable_caps.get(who, math.inf))
            for who in self._papers_of
        }
        self._limit = problem.limit if problem.variant == "soft" else math.inf
        self._held: dict[str, dict[str, None]] = defaultdict(dict)
        self._written: dict[str, list[str]] = defaultdict(list)
        self._survival: dict[str, float] = defaultdict(lambda: 1.0)
        self._reasons = Counter[str]()
        """For each person, how many things keep them in the pool."""
        self._log: list[tuple[str, str]] = []
        if problem.sanction == "authored":
            bylines = {paper: problem.authors[paper] for paper in plan} | dict(problem.exempt)
            for paper in sorted(bylines):
                for person in set(bylines[paper]):
                    self._written[person].append(paper)
            for person in sorted(problem.must_review & self._written.keys()):
                self._enter(person)
        for paper in self._prices:
            self._held[plan[paper]][paper] = None
            self._enter(plan[paper])

    def improve_around(self, person: str) -> None:
        """Try to do without a nominee, or to let someone new relieve their coauthors."""
        if self._held[person]:
            self._relieve(person, list(self._held[person]))
            for paper in list(self._held[person]):
                self._relieve(person, [paper])
        if not self._held[person] and len(self._papers_of[person]) > 1:
            mark = len(self._log)
            change = self._enter(person)
            for holder in dict.fromkeys(self.nominees[paper] for paper in self._papers_of[person]):
                change += self._relieve(holder, list(self._held[holder]))
            if change + self._leave(person) > -_NOISE:
                self._undo(mark)

    def moved(self) -> list[str]:
        """The papers that changed hands since this was last asked."""
        log, self._log = self._log, []
        return [paper for paper, _ in log]

    def candidates_of(self, papers: Iterable[str]) -> list[str]:
        return sorted({person for paper in papers for person in self._prices.get(paper, ())})

    def _prices_on(self, paper: str, edit_price: float) -> dict[str, float]:
        """What each candidate costs this paper, without those who would worsen a higher goal."""
        problem = self._problem
        holder = self.nominees[paper]
        current = problem.current.get(paper)
        options = problem.options(paper)
        if paper in problem.keep and not problem.is_new_nominee(paper, holder):
            options = [who for who in options if not problem.is_new_nominee(paper, who)]
        has_last_resort = problem.is_last_resort(paper, holder)
        pooled = set(problem.authors[paper]) if problem.sanction == "authored" else set()
        return {
            who: (0.0 if who == current else edit_price)
            + (0.0 if problem.variant == "any-loss" or who in pooled else problem.risks[who])
            for who in options
            if has_last_resort or not problem.is_last_resort(paper, who)
        }

    def _relieve(self, person: str, papers: Iterable[str]) -> float:
        """Hand these papers to others, if that gains. Returns the change in the objective."""
        mark = len(self._log)
        change = 0.0
        for paper in papers:
            change += self._hand_over(paper, person)
            if change == math.inf:
                break
        if change < -_NOISE and self._spare_edits >= 0:
            return change
        self._undo(mark)
        return 0.0

    def _hand_over(self, paper: str, giver: str) -> float:
        """Give a paper to the cheapest taker. If they are full, they pass one of theirs on."""
        cost, taker = self._cheapest(paper, (giver,))
        moves = [(paper, taker)]
        for full, price in self._prices[paper].items():
            held = self._held[full]
            if full != giver and price < cost and len(held) >= min(self._room[full], self._limit):
                for other in held:
                    further, third = self._cheapest(other, (giver, full))
                    if (both := price + further - self._prices[other][full]) < cost:
                        cost = both
                        moves = [(other, third), (paper, full)]
        if cost == math.inf:
            return cost
        self._log += [(moved, self.nominees[moved]) for moved, _ in moves]
        return sum(self._move(*move) for move in moves)

    def _cheapest(self, paper: str, barred: tuple[str, ...]) -> tuple[float, str]:
        least = math.inf
        best = ""
        for person, cost in self._prices[paper].items():
            load = len(self._held[person])
            if person not in barred and load < self._room[person]:
                if load >= self._limit:
                    cost += self._problem.penalty
                if not self._reasons[person]:
                    cost += self._cost_of_entry(person)
                if cost < least:
                    least = cost
                    best = person
        return least, best

    def _move(self, paper: str, taker: str) -> float:
        giver = self.nominees[paper]
        current = self._problem.current.get(paper)
        self.nominees[paper] = taker
        self._spare_edits += (taker == current) - (giver == current)
        del self._held[giver][paper]
        over = (len(self._held[taker]) >= self._limit) - (len(self._held[giver]) >= self._limit)
        self._held[taker][paper] = None
        change = self._prices[paper][taker] - self._prices[paper][giver]
        return change + self._problem.penalty * over + self._leave(giver) + self._enter(taker)

    def _undo(self, mark: int) -> None:
        while len(self._log) > mark:
            self._move(*self._log.pop())

    def _cost_of_entry(self, person: str) -> float:
        if self._problem.variant == "any-loss":
            return self._hazards[person]
        survivors = sum(map(self._survival.__getitem__, self._written[person]))
        return self._problem.risks[person] * survivors

    def _enter(self, person: str) -> float:
        self._reasons[person] += 1
        if self._reasons[person] > 1:
            return 0.0
        cost = self._cost_of_entry(person)
        self._expose(person, math.exp(-self._hazards[person]))
        return cost

    def _leave(self, person: str) -> float:
        self._reasons[person] -= 1
        if self._reasons[person]:
            return 0.0
        self._expose(person, math.exp(self._hazards[person]))
        return -self._cost_of_entry(person)

    def _expose(self, person: str, factor: float) -> None:
        for paper in self._written[person]:
            self._survival[paper] *= factor
