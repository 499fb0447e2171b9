"""The exact engine for `basic`, `hard` and `soft` under the `named` sanction.

Each person has *slots* of rising cost, and each slot can serve one paper. Cost depends on the
person alone, so the sets of slots that can be matched to papers form a matroid, and taking slots
cheapest first is optimal. It also serves as many papers as possible.
"""

from collections import Counter, defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from itertools import pairwise
from operator import itemgetter
from typing import Any

from nominate_openreview.core.memory import collector_paused
from nominate_openreview.solver.problem import Nominees, Problem

Run = tuple[int, float, str, int]
"""Equal slots of one person: tier, cost, person, how many."""
_Stretch = tuple[int, float, int]
"""Equal slots, before a person's risk is added: tier, penalty, how many."""

# Tiers outrank any cost: waive as few caps as possible, then use as few last resorts.
_LAST_RESORT = 1
_WAIVED = 2


@collector_paused()
def cheapest_plan(problem: Problem) -> Nominees:
    """An optimal plan under `named`, without regard to the current nominations."""
    slots = Slots(problem)
    settled, asked = _shortlist(slots)
    matching = _Matching(asked)
    grow = matching.grow
    for _, _, person, size in slots.cheapest_first(asked):
        while size and grow(person):
            size -= 1
    return settled | matching.nominees | dict(problem.pins)


class Slots:
    """The papers that pins leave open, and the slots that can serve them."""

    def __init__(self, problem: Problem) -> None:
        self._problem = problem
        self._pinned = Counter(problem.pins.values())
        special = {*problem.caps, *problem.waivable_caps, *problem.last_resort, *self._pinned}
        cap = problem.caps.get
        waivable = problem.waivable_caps.get
        pinned = self._pinned.get
        layouts: dict[object, list[_Stretch]] = {}  # A venue's cap gives nearly everyone the same.
        self._special: dict[str, list[_Stretch]] = {}
        for who in special & problem.risks.keys():
            key = cap(who), waivable(who), pinned(who), who in problem.last_resort
            if key not in layouts:
                layouts[key] = self._lay_out(who)
            self._special[who] = layouts[key]

        unbounded = problem.variant not in ("hard", "soft")
        self.usual_room = len(problem.authors) if unbounded else problem.limit
        self._usual: list[_Stretch] = [(0, 0, self.usual_room)]
        if problem.variant == "soft":
            self._usual.append((0, problem.penalty, len(problem.authors)))
        self.rooms = {who: layout[0][2] for who, layout in self._special.items() if layout}
        """How many of their cheapest slots a person has, where that is not `usual_room`."""

        self.papers: Mapping[str, Sequence[str]] = problem.candidates
        if (full := self._special.keys() - self.rooms.keys()) or problem.pins:
            self.papers = {
                paper: [who for who in candidates if who not in full]
                for paper, candidates in problem.candidates.items()
                if paper not in problem.pins
            }
        self.prices: Mapping[str, Any] = problem.risks
        """Orders people by their cheapest slot. Plain risks are quicker, if they are enough."""
        if any(layout and layout[0][:2] != (0, 0) for layout in layouts.values()):
            self.prices = {who: runs[0][:2] for who in problem.risks if (runs := self.runs(who))}

    def runs(self, person: str) -> list[Run]:
        """A person's slots, cheapest first."""
        risk = self._problem.risks[person]
        layout = self._special.get(person, self._usual)
        return [(tier, risk + penalty, person, size) for tier, penalty, size in layout]

    def cheapest_first(self, asked: Mapping[str, Sequence[str]]) -> list[Run]:
        """The slots that these people could use, by tier, then cost, then person."""
        risks = self._problem.risks
        usual_room = self.usual_room
        special = self._special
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

    def _lay_out(self, person: str) -> list[_Stretch]:
        problem = self._problem
        start = self._pinned[person]
        end = problem.ceiling(person)
        if start >= end:
            return []
        penalised = problem.limit if problem.variant == "soft" else end
        waived = problem.waivable_caps.get(person, end)
        steps = sorted({start, end, *(step for step in (penalised, waived) if start < step < end)})
        tier = _LAST_RESORT if person in problem.last_resort else 0
        return [
            (
                tier + _WAIVED if low >= waived else tier,
                problem.penalty if low >= penalised else 0.0,
                high - low,
            )
            for low, high in pairwise(steps)
        ]


@dataclass(slots=True)
class _Asker:
    """A paper on its way down its candidates, cheapest first."""

    paper: str
    ranked: list[str]
    depth: int


def _shortlist(slots: Slots) -> tuple[Nominees, dict[str, list[str]]]:
    """The papers that nobody competes for, and who is asked by which of the others.

    Each paper asks its cheapest candidate. A person asked by more papers than they have cheapest
    slots is *crowded*, and all who asked them ask their next candidate too. Anyone left uncrowded
    has room for every paper that asked, so no paper gains by looking further down its list.
    """
    settled = {}
    contested = {}
    for asker in _ask_around(slots):
        if asker.depth == 1:
            settled[asker.paper] = asker.ranked[0]
        else:
            contested[asker.paper] = asker.ranked[: asker.depth]
    asked: dict[str, list[str]] = defaultdict(list)
    for paper in sorted(contested):
        for person in contested[paper]:
            asked[person].append(paper)
    return settled, asked


def _ask_around(slots: Slots) -> list[_Asker]:
    """Let each paper go down its candidates until it reaches one who is not crowded.

    The order does not change the result, so each paper asks at once, while it is in the CPU cache.
    """
    room = slots.rooms.get
    usual_room = slots.usual_room
    price = slots.prices.__getitem__
    askers: list[_Asker] = []
    askers_of: dict[str, list[_Asker]] = defaultdict(list)
    for paper, candidates in slots.papers.items():
        ranked = sorted(set(candidates))
        if not ranked:
            continue
        ranked.sort(key=price)
        askers.append(_Asker(paper, ranked, 0))
        moving_on = askers[-1:]
        for asker in moving_on:  # Grows as more people become crowded.
            asker.depth += 1
            if asker.depth <= len(asker.ranked):
                person = asker.ranked[asker.depth - 1]
                rivals = askers_of[person]
                rivals.append(asker)
                excess = len(rivals) - room(person, usual_room)
                if excess > 0:
                    moving_on.extend(rivals if excess == 1 else (asker,))
    return askers


class _Matching:
    """Papers matched to people. A paper may change hands, but never becomes unserved again."""

    def __init__(self, papers_of: dict[str, list[str]]) -> None:
        self.nominees: Nominees = {}
        self._papers_of = papers_of
        self._cursors = {person: iter(papers) for person, papers in papers_of.items()}
        self._exhausted: set[str] = set()

    def grow(self, person: str) -> bool:
        """Give a person one more paper and leave all other loads alone, if that can be done."""
        nominees = self.nominees
        exhausted = self._exhausted
        if person in exhausted:
            return False
        taker_of: dict[str, tuple[str, str] | None] = {person: None}
        queue = [person]
        for reached in queue:
            for paper in self._cursors[reached]:
                if paper not in nominees:
                    nominees[paper] = reached
                    while step := taker_of[reached]:
                        handed_over, reached = step
                        nominees[handed_over] = reached
                    return True
            for paper in self._papers_of[reached]:
                holder = nominees[paper]
                if holder not in taker_of and holder not in exhausted:
                    taker_of[holder] = (paper, reached)
                    queue.append(holder)
        # No later exchange can bring an unserved paper within reach of these people.
        exhausted.update(queue)
        return False
