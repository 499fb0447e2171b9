"""Among the optimal plans under `named`, the one that keeps the most present nominations.

All optimal plans use the same number of slots at each price, and any plan that does is optimal.
So fix those numbers and minimise the changes: a network flow, whose LP has whole vertices.
"""

from collections import Counter, defaultdict

from nominate_openreview.solver.problem import Nominees, Problem
from nominate_openreview.solver.program import Program, total
from nominate_openreview.solver.slots import Run, Slots

Price = tuple[int, str]


def fewest_changes(problem: Problem, optimal: Nominees, seconds: float) -> Nominees:
    """Rearrange an optimal plan, at no cost, to change as little as possible."""
    slots = Slots(problem)
    used = _slots_used(slots, optimal)
    if not used:
        return optimal
    people = sorted({who for candidates in slots.papers.values() for who in candidates})
    runs_of = {
        who: runs
        for who in people
        if (runs := [run for run in slots.runs(who) if _price(run) in used])
    }
    program = Program()
    names = _add_nominations(program, slots, runs_of)
    _fix_prices(program, names, runs_of, used)

    # One change outweighs all ranks together; the ranks make the remaining choice a fixed one.
    ranks = {who: rank for rank, who in enumerate(runs_of)}
    change = len(ranks) * len(optimal) + 1
    costs = {
        variable: ranks[who] + change * (problem.current.get(paper) != who)
        for (paper, who), variable in names.items()
    }
    answer = program.minimise(costs, seconds)
    if answer.values is None:
        return optimal
    chosen = {paper: who for (paper, who), x in names.items() if answer.values[x] > 0.5}
    return chosen | dict(problem.pins)


def _price(run: Run) -> Price:
    # 0.01 + 0.05 and 0.06 differ only by rounding, which is no reason to email anyone.
    return run[0], f"{run[1] + 0.0:.13e}"


def _slots_used(slots: Slots, nominees: Nominees) -> Counter[Price]:
    used: Counter[Price] = Counter()
    loads = Counter(who for paper, who in nominees.items() if paper in slots.papers)
    for person, load in loads.items():
        for run in slots.runs(person):
            taken = min(load, run[3])
            used[_price(run)] += taken
            load -= taken
    return +used


def _add_nominations(
    program: Program, slots: Slots, runs_of: dict[str, list[Run]]
) -> dict[tuple[str, str], int]:
    names = {}
    for paper in sorted(slots.papers):
        candidates = sorted(runs_of.keys() & slots.papers[paper])
        row = {(paper, who): program.variable(integral=True) for who in candidates}
        program.constrain(total(row.values()), most=1)
        names.update(row)
    return names


def _fix_prices(
    program: Program,
    names: dict[tuple[str, str], int],
    runs_of: dict[str, list[Run]],
    used: Counter[Price],
) -> None:
    balances: dict[str, dict[int, float]] = defaultdict(dict)
    for (_, person), variable in names.items():
        balances[person][variable] = 1
    at_price = defaultdict(list)
    for person, runs in runs_of.items():
        for run in runs:
            taken = program.variable(run[3])
            balances[person][taken] = -1
            at_price[_price(run)].append(taken)
        program.constrain(balances[person], least=0, most=0)
    for price, variables in at_price.items():
        program.constrain(total(variables), least=used[price], most=used[price])
