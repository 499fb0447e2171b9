"""A person as a row of ever dearer slots, each of which can serve one paper."""

from collections import Counter
from collections.abc import Mapping, Sequence
from itertools import pairwise
from operator import itemgetter
from typing import Any

from nominate_openreview.solver.problem import Problem

Run = tuple[int, float, str, int]
"""Equal slots of one person: tier, cost, person, how many."""

# Tiers outrank any cost: waive as few caps as possible, then use as few last resorts.
_LAST_RESORT = 1
_WAIVED = 2


class Slots:
    """The papers that pins leave open, and the slots that can serve them."""

    def __init__(self, problem: Problem) -> None:
        self._problem = problem
        self._pinned = Counter(problem.pins.values())
        special = {*problem.caps, *problem.waivable_caps, *problem.last_resort, *self._pinned}
        self._special = {who: self._lay_out(who) for who in special & problem.risks.keys()}

        unbounded = problem.variant not in ("hard", "soft")
        self.usual_room = len(problem.authors) if unbounded else problem.limit
        self._overflows = problem.variant == "soft"
        self.rooms = {who: runs[0][3] for who, runs in self._special.items() if runs}
        """How many of their cheapest slots a person has, where that is not `usual_room`."""

        self.papers: Mapping[str, Sequence[str]] = problem.candidates
        self.prices: Mapping[str, Any] = problem.risks
        """Orders people by their cheapest slot. Bare risks are much quicker, where they do."""
        if self._special:
            self.papers = {
                paper: [who for who in candidates if self.runs(who)]
                for paper, candidates in problem.candidates.items()
                if paper not in problem.pins
            }
            self.prices = {who: runs[0][:2] for who in problem.risks if (runs := self.runs(who))}

    def runs(self, person: str) -> list[Run]:
        """A person's slots, cheapest first."""
        if person in self._special:
            return self._special[person]
        problem = self._problem
        risk = problem.risks[person]
        first = (0, risk, person, self.usual_room)
        if self._overflows:
            return [first, (0, risk + problem.penalty, person, len(problem.authors))]
        return [first]

    def cheapest_first(self, asked: Mapping[str, Sequence[str]]) -> list[Run]:
        """The slots that these people could use, by tier, then cost, then person."""
        risks, usual_room, special = self._problem.risks, self.usual_room, self._special
        runs: list[Run] = []
        for person in sorted(asked):
            if len(asked[person]) > usual_room or person in special:
                runs += self.runs(person)
            else:
                runs.append((0, risks[person], person, len(asked[person])))
        # Stable sorts on one plain key are several times quicker than comparing tuples.
        runs.sort(key=itemgetter(1))
        runs.sort(key=itemgetter(0))
        return runs

    def _lay_out(self, person: str) -> list[Run]:
        problem = self._problem
        start, end = self._pinned[person], problem.ceiling(person)
        if start >= end:
            return []
        penalised = problem.limit if problem.variant == "soft" else end
        waived = problem.waivable_caps.get(person, end)
        steps = sorted({start, end, *(step for step in (penalised, waived) if start < step < end)})
        return [
            (
                _LAST_RESORT * (person in problem.last_resort) + _WAIVED * (low >= waived),
                problem.risks[person] + problem.penalty * (low >= penalised),
                person,
                high - low,
            )
            for low, high in pairwise(steps)
        ]
