"""The linear relaxation of Song, Yue and Zhang, and its rounding."""

from collections import Counter, defaultdict
from collections.abc import Mapping

from nominate_openreview.core.errors import InputError
from nominate_openreview.solver.problem import Nominees, Problem
from nominate_openreview.solver.program import Program, total

Shares = Mapping[str, Mapping[str, float]]


def relax(problem: Problem, seconds: float) -> tuple[Shares, float]:
    """Each paper's fractional nominations at the LP's optimum, and that optimum: a lower bound."""
    program = Program()
    names = {
        paper: {person: program.variable() for person in options}
        for paper in sorted(problem.authors)
        if (options := problem.options(paper))
    }
    if not names:
        return {}, 0.0
    loads = defaultdict(list)
    for row in names.values():
        program.constrain(total(row.values()), least=1, most=1)
        for person, variable in row.items():
            loads[person].append(variable)
    costs = {x: problem.risks[person] for person, load in loads.items() for x in load}
    pinned = Counter(problem.pins.values())
    for person, load in loads.items():
        if len(load) > (most := max(problem.ceiling(person), pinned[person])):
            program.constrain(total(load), most=most)
        if problem.variant == "soft" and len(load) > problem.limit:
            costs[program.excess(load, problem.limit)] = problem.penalty

    answer = program.minimise(costs, seconds)
    if answer.values is None or not answer.proved:
        cause = "no plan serves every paper" if answer.infeasible else "the time limit passed"
        raise InputError(
            f"The lp method has no answer, because {cause}. "
            "The exact method gives the best plan there is, partial if need be."
        )
    values = answer.values
    shares = {paper: {who: values[x] for who, x in row.items()} for paper, row in names.items()}
    return shares, answer.bound


def round_shares(shares: Shares) -> Nominees:
    """Give each paper to its largest share. From a fractional point this can break the limit."""
    return {paper: max(row, key=row.__getitem__) for paper, row in shares.items()}
