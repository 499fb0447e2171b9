"""The one-pass methods of Song, Yue and Zhang: per-paper greedy, and the two baselines."""

import random
from collections import Counter

from nominate_openreview.core.words import natural_order
from nominate_openreview.solver.problem import Nominees, Problem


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
