"""How often a pick survives when the risks are drawn afresh from their priors."""

import random
from collections import Counter
from collections.abc import Mapping
from dataclasses import replace

from nominate_openreview.solver.methods import solve_problem
from nominate_openreview.solver.problem import Problem

MOST_DRAWS = 100
FEWEST_DRAWS = 20

# Author-paper pairs times draws. Budgets are counted, not timed, so that plans are repeatable.
_ENGINE_BUDGET = 50_000
_MAX_CHANGES_BUDGET = 15_000
_COVERING_BUDGET = 2_000
_SECONDS_PER_DRAW = 2.0
_MOST_SLOW_DRAWS = 25
"""Where edits are weighed by a program, even a few papers take several calls of HiGHS."""


def affordable_draws(problem: Problem) -> int:
    """How many draws can be made while planning stays quick, or 0 if too few can."""
    pairs = max(1, sum(map(len, problem.authors.values())))
    linear = _ENGINE_BUDGET if problem.max_changes is None else _MAX_CHANGES_BUDGET
    draws = (_COVERING_BUDGET if problem.is_covering else linear) // pairs
    slow = problem.max_changes is not None or (problem.is_covering and problem.min_gain > 0)
    return min(draws, _MOST_SLOW_DRAWS if slow else MOST_DRAWS) if draws >= FEWEST_DRAWS else 0


def stability(
    problem: Problem,
    nominees: Mapping[str, str],
    strengths: Mapping[str, float],
    draws: int,
    seed: int,
) -> dict[str, float]:
    """For each served paper, the share of draws that choose the same person.

    A person with a strength is drawn from the Beta with that strength and their risk as its
    mean. Anyone else keeps their risk.
    """
    uncertain = sorted(
        who
        for who in set().union(*problem.authors.values(), *problem.candidates.values())
        if who in strengths and 0 < problem.risks[who] < 1
    )
    if not uncertain:
        return dict.fromkeys(nominees, 1.0)
    # A tie must not count against the picks.
    if problem.limits_edits or problem.keep:
        pairs = {(paper, who) for paper in problem.authors for who in problem.options(paper)}
        problem = replace(problem, avoided_pairs=pairs - nominees.items())
    else:
        problem = replace(problem, current=nominees, retained_pairs=frozenset())
    chance = random.Random(seed)
    kept: Counter[str] = Counter()
    for _ in range(draws):
        risks = dict(problem.risks)
        for who in uncertain:
            mean = risks[who]
            strength = strengths[who]
            risks[who] = chance.betavariate(mean * strength, (1 - mean) * strength)
        chosen = solve_problem(replace(problem, risks=risks), seconds=_SECONDS_PER_DRAW).nominees
        kept.update(paper for paper, person in nominees.items() if chosen.get(paper) == person)
    return {paper: kept[paper] / draws for paper in nominees}
