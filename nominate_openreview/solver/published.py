"""The methods of Song, Yue and Zhang: min-cost flow, the rounded LP, greedy and random."""

import math
import random
from collections import Counter, defaultdict
from collections.abc import Mapping
from dataclasses import replace
from fractions import Fraction

from nominate_openreview.core.errors import InputError
from nominate_openreview.core.terms import Method
from nominate_openreview.core.words import natural_order
from nominate_openreview.solver.problem import Nominees, Problem, Solution, solution_of

Shares = Mapping[str, Mapping[str, float]]

# The network simplex needs whole costs. Python's integers are unbounded, so the scale can be fine.
_COST_SCALE = 10**18
_SOURCE, _SINK = ("source", ""), ("sink", "")


def solve_published(problem: Problem, method: Method, seed: int, deadline: float) -> Solution:
    """Solve by one of these methods, and say whether that is known to be optimal."""
    plain = _without_concessions(problem)
    bound = None
    if method == "flow":
        nominees = min_cost_flow(plain)
    elif method == "lp":
        try:
            shares, bound = relax(plain, deadline)
        except TimeoutError:
            raise _no_relaxation("the time limit passed") from None
        nominees = round_shares(shares)
    else:
        nominees = one_pass(plain, seed, greedy=method == "greedy")

    solution = solution_of(problem, nominees)
    pinned = Counter(problem.pins.values())
    loads = Counter(nominees.values())
    failed = any(load > max(plain.ceiling(who), pinned[who]) for who, load in loads.items())
    if bound is not None:
        exact = math.isclose(solution.objective, bound, rel_tol=1e-9)
    else:
        exact = method == "flow" or (problem.variant == "basic" and not plain.caps)
    same_problem = not (problem.waivable_caps or problem.last_resort or problem.keep)
    return replace(
        solution, failed=failed, optimal=exact and same_problem and not failed, bound=bound
    )


def _without_concessions(problem: Problem) -> Problem:
    """Simplify for the published methods: waive no cap, and use a last resort only if alone."""
    caps = dict(problem.caps)
    for person, cap in problem.waivable_caps.items():
        caps[person] = min(cap, caps.get(person, cap))
    candidates = {
        paper: [who for who in people if not problem.is_last_resort(paper, who)] or people
        for paper, people in problem.candidates.items()
    }
    return replace(problem, caps=caps, candidates=candidates)


def min_cost_flow(problem: Problem) -> Nominees:
    """Serve as many papers as the limit allows, at the least expected loss."""
    import networkx as nx

    pinned = Counter(problem.pins.values())
    papers = sorted(problem.authors.keys() - problem.pins.keys())
    graph: nx.DiGraph[tuple[str, str]] = nx.DiGraph()
    graph.add_node(_SOURCE, demand=-len(papers))
    graph.add_node(_SINK, demand=len(papers))
    # Leaving a paper unserved costs more than any rearrangement that would serve it.
    graph.add_edge(_SOURCE, _SINK, weight=2 * _COST_SCALE)
    for paper in papers:
        graph.add_edge(("paper", paper), _SINK, capacity=1)
        for person in problem.options(paper):
            room = max(0, problem.ceiling(person) - pinned[person])
            cost = round(Fraction(float(problem.risks[person])) * _COST_SCALE)
            graph.add_edge(_SOURCE, ("person", person), capacity=room)
            graph.add_edge(("person", person), ("paper", paper), capacity=1, weight=cost)
    flow = nx.min_cost_flow(graph)
    chosen = {
        paper: person
        for paper in papers
        for person in problem.options(paper)
        if flow["person", person]["paper", paper]
    }
    return chosen | dict(problem.pins)


def relax(problem: Problem, deadline: float) -> tuple[Shares, float]:
    """Each paper's fractional nominations at the LP's optimum, and that optimum: a lower bound."""
    from nominate_openreview.solver.program import Program, total

    program = Program(deadline)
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

    answer = program.relax(costs)
    if answer.infeasible:
        raise _no_relaxation("no plan gives every paper a nominee")
    if answer.values is None:
        raise TimeoutError
    values = answer.values
    shares = {paper: {who: values[x] for who, x in row.items()} for paper, row in names.items()}
    return shares, answer.bound


def _no_relaxation(cause: str) -> InputError:
    return InputError(
        f"The lp method has no answer, because {cause}. "
        "The exact method gives the best plan, even if some papers get no nominee."
    )


def round_shares(shares: Shares) -> Nominees:
    """Give each paper to its largest share. From a fractional point this can break the limit."""
    return {paper: max(row, key=row.__getitem__) for paper, row in shares.items()}


def one_pass(problem: Problem, seed: int, *, greedy: bool) -> Nominees:
    """Take the papers in order of id and never look back. The result may break a limit."""
    chance = random.Random(seed)
    nominees = dict(problem.pins)
    loads = Counter(nominees.values())

    def has_room(person: str) -> bool:
        # The random baseline knows no penalty, so it treats a soft limit as one to stay under.
        heeds_limit = problem.variant == "soft" and not greedy
        return loads[person] < min(
            problem.ceiling(person), problem.limit if heeds_limit else len(problem.authors)
        )

    def cost(person: str) -> float:
        excess = max(0, loads[person] + 1 - problem.limit) if problem.variant == "soft" else 0
        return problem.risks[person] + problem.penalty * excess

    for paper in sorted(problem.authors.keys() - problem.pins.keys(), key=natural_order):
        options = problem.options(paper)
        choices = [person for person in options if has_room(person)]
        if choices and greedy:
            lowest = min(map(cost, choices))
            choices = [person for person in choices if cost(person) == lowest]
        if options:
            under_cap = [person for person in options if loads[person] < problem.ceiling(person)]
            nominees[paper] = chance.choice(choices or under_cap or options)
            loads[nominees[paper]] += 1
    return nominees
