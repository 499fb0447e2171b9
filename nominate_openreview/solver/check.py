"""Check a plan against its problem, sharing no code with any method."""

import math
from collections import Counter
from collections.abc import Iterator

from nominate_openreview.solver.problem import Problem, Solution


def violations(problem: Problem, solution: Solution) -> list[str]:
    """Everything that is wrong with a solution. Limits are not checked if it is marked `failed`."""
    nominees = solution.nominees
    strangers = [
        f"{person} is not an author of {paper}"
        for paper, person in nominees.items()
        if person not in problem.authors.get(paper, ())
        and person not in problem.candidates.get(paper, ())
    ]
    if strangers:
        return strangers
    faults = list(_wrong_picks(problem, solution))
    if not solution.failed:
        faults.extend(_wrong_loads(problem, solution))
    if problem.max_changes is not None:
        made = len(nominees.items() - problem.current.items())
        if made > problem.max_changes:
            faults.append(f"{made} papers change, and at most {problem.max_changes} may")
    cost = _cost(problem, solution)
    if not math.isclose(solution.objective, cost, rel_tol=1e-9, abs_tol=1e-10):
        faults.append(f"the objective is {cost}, not {solution.objective}")
    return faults


def _wrong_picks(problem: Problem, solution: Solution) -> Iterator[str]:
    for paper, candidates in problem.candidates.items():
        person = solution.nominees.get(paper)
        if paper in problem.pins:
            if person != problem.pins[paper]:
                yield f"{paper} is pinned to {problem.pins[paper]}"
        elif person is not None and person not in candidates:
            yield f"{person} may not be nominated on {paper}"


def _wrong_loads(problem: Problem, solution: Solution) -> Iterator[str]:
    loads = Counter(solution.nominees.values())
    pinned = Counter(problem.pins.values())
    limit = problem.limit if problem.variant == "hard" else math.inf

    for person, load in loads.items():
        if (load > limit or load > problem.caps.get(person, load)) and load > pinned[person]:
            yield f"{person} is nominated on {load} papers, over their limit"
    if not solution.optimal:
        return
    waivable = problem.waivable_caps
    waived = {who for who, load in loads.items() if load > waivable.get(who, load)}
    for paper, candidates in problem.candidates.items():
        nominee = solution.nominees.get(paper)
        if (nominee is None or nominee in waived) and paper not in problem.pins:
            for who in candidates:
                if loads[who] < min(limit, problem.caps.get(who, limit), waivable.get(who, limit)):
                    yield f"{who} has room for {paper}"
    for paper, who in sorted(problem.retained_pairs):
        nominee = solution.nominees.get(paper)
        if (
            paper in problem.keep
            and paper not in problem.pins
            and nominee not in (None, problem.current.get(paper))
            and (paper, nominee) not in problem.retained_pairs
            and who in problem.candidates[paper]
            and (who not in problem.last_resort or (paper, who) in problem.accepted_pairs)
            and loads[who] < min(limit, problem.caps.get(who, limit), waivable.get(who, limit))
        ):
            yield f"{paper} could have kept {who}"


def _cost(problem: Problem, solution: Solution) -> float:
    nominees = solution.nominees
    risks = problem.risks

    def lost(people: set[str]) -> float:
        return 1 - math.prod(1 - risks[who] for who in people)

    loads = Counter(nominees.values())
    if problem.sanction == "authored":
        reviewing = {*loads, *problem.must_review}
        exposed_to = [reviewing.intersection(problem.authors[p]) | {nominees[p]} for p in nominees]
        exposed_to += map(reviewing.intersection, problem.exempt.values())
        at_stake = set().union(*exposed_to)
        expected = sum(map(lost, exposed_to))
    else:
        at_stake = set(loads)
        expected = sum(risks[who] * load for who, load in loads.items())
    if problem.variant == "any-loss":
        return lost(at_stake)
    if problem.variant == "soft":
        return expected + problem.penalty * sum(max(0, k - problem.limit) for k in loads.values())
    return expected
