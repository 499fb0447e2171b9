"""What a set of nominations costs."""

import math
from collections import Counter
from collections.abc import Iterable, Mapping

from nominate_openreview.solver.problem import Problem


def objective(problem: Problem, nominees: Mapping[str, str]) -> float:
    """The value that the problem's variant minimises."""
    if problem.variant == "any-loss":
        return chance_of_any(problem.risks[person] for person in pool(problem, nominees))
    if problem.sanction == "named":
        loss = named_loss(problem, nominees)
    else:
        loss = authored_loss(problem, nominees, pool(problem, nominees))
    if problem.variant == "soft":
        limit = problem.limit
        excess = sum(load - limit for load in Counter(nominees.values()).values() if load > limit)
        return loss + problem.penalty * excess
    return loss


def pool(problem: Problem, nominees: Mapping[str, str]) -> set[str]:
    """The people whose failure would cost a served paper."""
    people = set(nominees.values())
    if problem.sanction == "authored":
        for paper in nominees:
            people.update(who for who in problem.authors[paper] if who in problem.must_review)
    return people


def named_loss(problem: Problem, nominees: Mapping[str, str]) -> float:
    """Expected papers lost if a failure costs the papers that name the person."""
    return math.fsum(map(problem.risks.__getitem__, nominees.values()))


def authored_loss(problem: Problem, papers: Iterable[str], reviewers: set[str]) -> float:
    """Expected papers lost if a reviewer's failure costs every paper they wrote."""
    return math.fsum(
        chance_of_any(problem.risks[who] for who in reviewers.intersection(problem.authors[paper]))
        for paper in papers
    )


def chance_of_any(risks: Iterable[float]) -> float:
    """`1 - prod(1 - p)`, in logs so that tiny risks survive and order cannot matter."""
    return abs(math.expm1(-math.fsum(map(hazard, risks))))


def hazard(risk: float) -> float:
    """`-log(1 - p)`: what one person adds to the chance of any loss, additively."""
    return -math.log1p(-risk) if risk < 1 else math.inf


def concessions(problem: Problem, nominees: Mapping[str, str]) -> tuple[int, int]:
    """How many nominations waive a cap, and how many go to a last resort."""
    loads = Counter(nominees.values())
    waived = sum(max(0, k - problem.waivable_caps.get(who, k)) for who, k in loads.items())
    return waived, sum(k for who, k in loads.items() if who in problem.last_resort)


def changes(problem: Problem, nominees: Mapping[str, str]) -> int:
    """How many present nominations are not kept."""
    return sum(nominees.get(paper) != person for paper, person in problem.current.items())
