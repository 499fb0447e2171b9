"""The `named` sanction when current nominations matter: a min-cost flow with exact ranks.

An edit makes cost depend on the pair, which the engine cannot see. Here every goal is a digit
of one whole number, so a single flow settles them all in order, with no tolerance.
"""

import math
from collections.abc import Iterable
from dataclasses import replace
from heapq import heappop, heappush

from nominate_openreview.core.memory import collector_paused
from nominate_openreview.solver.engine import Slots, cheapest_plan
from nominate_openreview.solver.problem import Nominees, Problem

_NOBODY = 0
"""The number of a stand-in who takes the papers that stay unserved."""


def named_plan(problem: Problem) -> Nominees:
    """The best plan by every goal, as if the sanction were `named` and edits had no budget."""
    plan = cheapest_plan(problem)
    retained = problem.retained_pairs
    if (
        problem.current.items() <= plan.items()
        and not problem.accepted_pairs
        and all((paper, plan.get(paper)) in retained for paper, _ in retained)
        and not any(plan.get(paper) == person for paper, person in problem.avoided_pairs)
        and not (problem.keep and len(plan) < len(problem.authors))
    ):
        return plan
    return _by_flow(problem) | dict(problem.pins)


@collector_paused()
def _by_flow(problem: Problem) -> Nominees:
    slots = Slots(replace(problem, last_resort=frozenset()))  # Here they are priced by the pair.
    papers = sorted(paper for paper, candidates in slots.papers.items() if candidates)
    people = sorted({who for paper in papers for who in slots.papers[paper]})
    numbers = {who: number for number, who in enumerate(people, start=1)}
    runs = [slots.runs(who) for who in people]
    whole = _whole_numbers([problem.min_gain, *(run[1] for row in runs for run in row)])

    # The weights of the goals, least important first. Each outweighs all before it on all papers.
    step = 4 * (len(papers) + 1)
    avoided = step * (len(papers) + len(people))
    new_nominee = step * avoided
    edit = step * new_nominee
    cost = step * edit
    kept = step * cost * (max(whole.values()) + 1)
    last_resort = step * kept
    waiver = step * last_resort
    unserved = step * waiver

    flow = _Flow(
        [
            [((waiver if tier else 0) + cost * whole[price], size) for tier, price, _, size in row]
            for row in runs
        ]
    )
    retained = problem.retained_pairs
    priced_edit = edit + cost * whole[problem.min_gain]
    for index, paper in enumerate(papers):
        current = problem.current.get(paper)
        full_price = priced_edit + new_nominee + (kept if paper in problem.keep else 0)
        costs = {}
        for who in sorted(slots.papers[paper]):
            price = numbers[who]
            if (paper, who) in problem.avoided_pairs:
                price += avoided
            if who != current:
                price += priced_edit if retained and (paper, who) in retained else full_price
            if problem.is_last_resort(paper, who):
                price += last_resort
            costs[numbers[who]] = price
        flow.add(costs | {_NOBODY: unserved - index})
    held = zip(papers, flow.holders, strict=True)
    return {paper: people[holder - 1] for paper, holder in held if holder != _NOBODY}


def _whole_numbers(values: Iterable[float]) -> dict[float, int]:
    """Scale values to whole numbers, rounded to 14 digits so that float noise causes no edit."""
    parts = {
        value: f"{abs(float(value)):.13e}".replace(".", "").split("e") for value in set(values)
    }
    least = min(int(power) for _, power in parts.values())
    return {key: int(digits) * 10 ** (int(power) - least) for key, (digits, power) in parts.items()}


class _Flow:
    """Papers join one at a time, each along the cheapest chain of handovers.

    Each person has a price, at which every paper likes its own holder best. So no handover costs
    less than nothing, and Dijkstra's search can stop at the first slot that nothing undercuts.
    """

    def __init__(self, slots: list[list[tuple[int, float]]]) -> None:
        self.holders: list[int] = []
        self._costs: list[dict[int, int]] = []
        self._slots: list[list[tuple[int, float]]] = [[(0, math.inf)], *slots]
        self._prices = [row[0][0] for row in self._slots]
        self._held: list[dict[int, None]] = [{} for _ in self._slots]

    def add(self, costs: dict[int, int]) -> None:
        """Serve one more paper, given what each of its candidates costs it."""
        paper = len(self.holders)
        self._costs.append(costs)
        self.holders.append(_NOBODY)
        person, offered = self._search(paper)
        slots = self._slots[person]
        price, size = slots[0]
        slots[:1] = [(price, size - 1)] if size > 1 else []
        while True:
            moved = offered[person]
            giver = self.holders[moved]
            self.holders[moved] = person
            self._held[person][moved] = None
            if moved == paper:
                return
            del self._held[giver][moved]
            person = giver

    def _search(self, paper: int) -> tuple[int, dict[int, int]]:
        """Find the cheapest chain: who uses up a slot, and which paper each person takes."""
        prices = self._prices
        slots = self._slots
        all_costs = self._costs
        distances: dict[int, int] = {}
        offered: dict[int, int] = {}
        queue: list[tuple[int, int]] = []
        best = all_costs[paper][_NOBODY] + 1
        last = _NOBODY
        reached: dict[int, int] = {}
        offers = [(paper, 0)]
        while True:
            for moving, start in offers:
                for person, cost in all_costs[moving].items():
                    distance = start + cost + prices[person]
                    if distance < best and distance < distances.get(person, best):
                        distances[person] = distance
                        offered[person] = moving
                        heappush(queue, (distance, person))
                        if slots[person] and (end := start + cost + slots[person][0][0]) < best:
                            best = end
                            last = person
            while queue and queue[0][1] in reached:
                heappop(queue)
            if not queue or queue[0][0] >= best:
                break
            distance, person = heappop(queue)
            reached[person] = distance
            start = distance - prices[person]
            offers = [(held, start - all_costs[held][person]) for held in self._held[person]]
        for person, distance in reached.items():
            prices[person] += best - distance
        return last, offered
