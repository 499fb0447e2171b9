"""Why a plan is partial: which papers compete for which people, and what limit would do."""

from bisect import bisect_left
from collections import defaultdict
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace

from nominate_openreview.solver.engine import cheapest_plan
from nominate_openreview.solver.problem import Nominees, Problem, Solution


@dataclass(frozen=True)
class Bottleneck:
    """Papers that have only these people to nominate, who have too little room for them all."""

    papers: list[str]
    people: list[str]
    served: int


def contested(problem: Problem, nominees: Nominees) -> list[str]:
    """The unserved papers that have a candidate, and those that could give up theirs instead."""
    reached = [
        paper for paper in problem.authors.keys() - nominees.keys() if problem.options(paper)
    ]
    if not reached:
        return []
    papers_of = defaultdict(list)
    for paper, person in nominees.items():
        papers_of[person].append(paper)
    for paper in reached:
        for person in problem.options(paper):
            reached.extend(papers_of.pop(person, ()))
    return reached


def bottlenecks(problem: Problem, solution: Solution) -> list[Bottleneck]:
    """The groups of papers that compete for too few people, and so leave some unserved."""
    options = {paper: problem.options(paper) for paper in contested(problem, solution.nominees)}
    return [
        Bottleneck(
            papers,
            sorted({person for paper in papers for person in options[paper]}),
            sum(paper in solution.nominees for paper in papers),
        )
        for papers in components(options)
    ]


def smallest_limit(problem: Problem, solution: Solution) -> int | None:
    """The smallest hard limit that serves the most papers, or None if raising it cannot help."""
    if problem.variant != "hard" or not solution.unserved:
        return None

    rivals = problem.restricted_to(contested(problem, solution.nominees))

    def served(limit: int) -> int:
        return len(cheapest_plan(replace(rivals, limit=limit)))

    # One more slot each serves at least one more paper, for as long as any can be served.
    limits = range(problem.limit, problem.limit + len(solution.unserved) + 1)
    limit = limits[bisect_left(limits, served(limits[-1]), key=served)]
    return limit if limit > problem.limit else None


def components(people_of: Mapping[str, Iterable[str]]) -> list[list[str]]:
    """The connected groups of papers, each sorted, smallest group first.

    scipy's are 0.07 s quicker on 12,000 papers, but take 0.5 s to import, on paths that need no
    scipy otherwise. On 99 papers both take half a millisecond.
    """
    papers_of = defaultdict(list)
    for paper, people in people_of.items():
        for person in people:
            papers_of[person].append(paper)
    groups = []
    unseen = set(people_of)
    while unseen:
        group = [unseen.pop()]
        for paper in group:
            for person in people_of[paper]:
                found = unseen.intersection(papers_of.pop(person, ()))
                unseen -= found
                group.extend(found)
        groups.append(sorted(group))
    return sorted(groups, key=lambda group: (len(group), group[0]))
