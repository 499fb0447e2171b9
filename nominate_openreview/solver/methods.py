"""Send a problem to the method that was asked for."""

import math
from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace

from nominate_openreview.core.errors import InputError
from nominate_openreview.core.terms import (
    DEFAULT_LIMIT,
    DEFAULT_PENALTY,
    DEFAULT_TIME_LIMIT,
    Method,
    Sanction,
    Variant,
    default_variant,
)
from nominate_openreview.solver.baselines import one_pass
from nominate_openreview.solver.engine import cheapest_plan
from nominate_openreview.solver.objective import changes, objective
from nominate_openreview.solver.problem import (
    Nominees,
    Problem,
    Solution,
    require_choice,
    require_risks,
    validate,
)

_VARIANTS_OF: dict[Method, tuple[Variant, ...]] = {
    "flow": ("hard",),
    "lp": ("soft", "hard"),
    "greedy": ("basic", "hard", "soft"),
    "random": ("hard", "soft"),
}


def solve(
    papers: Mapping[str, Sequence[str]],
    risks: Mapping[str, float],
    *,
    variant: Variant | None = None,
    limit: int = DEFAULT_LIMIT,
    penalty: float = DEFAULT_PENALTY,
    sanction: Sanction = "named",
    method: Method = "exact",
    seed: int = 0,
    must_review: Iterable[str] = (),
    time_limit: float = DEFAULT_TIME_LIMIT,
) -> Solution:
    """Choose a nominee for each paper, given its authors and each author's risk.

    The variant defaults to `soft` under the `named` sanction and to `basic` under `authored`.
    If the limit cannot be met, as many papers as possible are served. Bad input raises
    `InputError`, which is a `ValueError`.
    """
    if isinstance(must_review, str):
        raise InputError("must_review takes a set of people, not one id.")
    problem = Problem(
        authors=papers,
        candidates=papers,
        risks=risks,
        variant=default_variant(sanction, method) if variant is None else variant,
        limit=limit,
        penalty=penalty,
        sanction=sanction,
        must_review=frozenset(must_review),
    )
    return solve_problem(problem, method, seed, time_limit)


def solve_problem(
    problem: Problem, method: Method = "exact", seed: int = 0, seconds: float = DEFAULT_TIME_LIMIT
) -> Solution:
    """Solve a problem with all its constraints."""
    validate(problem)
    require_choice("method", method, Method)
    if not seconds > 0:
        raise InputError(f"The time limit must be more than 0 seconds, not {seconds!r}.")
    require_supported(method, problem.variant, problem.sanction)
    if method == "exact" and not needs_milp(problem):
        return _by_engine(problem, seconds)
    require_risks(problem)
    if method == "exact":
        return _by_milp(problem, seconds)
    return _published(problem, method, seed, seconds)


def require_supported(method: Method, variant: Variant, sanction: Sanction) -> None:
    """Refuse a setting that one of the published methods would silently ignore."""
    if method == "exact":
        return
    if sanction != "named":
        raise InputError(
            f"The {method} method knows only the named sanction, not {sanction}. "
            "Use the exact method, or set the sanction to named."
        )
    if variant not in _VARIANTS_OF[method]:
        raise InputError(
            f"The {method} method cannot solve the {variant} variant. "
            f"Use the exact method, or the variant {' or '.join(_VARIANTS_OF[method])}."
        )


def needs_milp(problem: Problem) -> bool:
    """Whether the problem is a covering problem, beyond the engine."""
    return problem.variant == "any-loss" or problem.sanction == "authored"


def _by_milp(problem: Problem, seconds: float) -> Solution:
    from nominate_openreview.solver.cover import best_cover

    cover = best_cover(problem, seconds)
    solution = _solution(problem, cover.nominees)
    if cover.bound is None:
        return solution
    return replace(solution, optimal=False, bound=min(cover.bound, solution.objective))


def _by_engine(problem: Problem, seconds: float) -> Solution:
    try:
        nominees = cheapest_plan(problem)
    except KeyError:  # The engine reads every risk anyway, so a pass beforehand would be waste.
        require_risks(problem)
        raise
    if changes(problem, nominees):
        from nominate_openreview.solver.fewest_changes import fewest_changes

        nominees = fewest_changes(problem, nominees, seconds)
    return _solution(problem, nominees)


def _published(problem: Problem, method: Method, seed: int, seconds: float) -> Solution:
    plain = _without_concessions(problem)
    bound = None
    if method == "flow":
        from nominate_openreview.solver.flow import min_cost_flow

        nominees = min_cost_flow(plain)
    elif method == "lp":
        from nominate_openreview.solver.relaxation import relax, round_shares

        shares, bound = relax(plain, seconds)
        nominees = round_shares(shares)
    else:
        nominees = one_pass(plain, seed, greedy=method == "greedy")

    solution = _solution(problem, nominees)
    pinned = Counter(problem.pins.values())
    loads = Counter(nominees.values())
    failed = any(load > max(plain.ceiling(who), pinned[who]) for who, load in loads.items())
    if bound is not None:
        exact = math.isclose(solution.objective, bound, rel_tol=1e-9)
    else:
        exact = method == "flow" or (problem.variant == "basic" and not plain.caps)
    same_problem = not problem.waivable_caps and not problem.last_resort
    return replace(
        solution, failed=failed, optimal=exact and same_problem and not failed, bound=bound
    )


def _without_concessions(problem: Problem) -> Problem:
    """The published methods cannot weigh concessions, so theirs are made beforehand or never."""
    caps = dict(problem.caps)
    for person, cap in problem.waivable_caps.items():
        caps[person] = min(cap, caps.get(person, cap))
    candidates = {
        paper: [who for who in people if who not in problem.last_resort] or people
        for paper, people in problem.candidates.items()
    }
    return replace(problem, caps=caps, candidates=candidates)


def _solution(problem: Problem, nominees: Nominees) -> Solution:
    complete = len(nominees) == len(problem.authors)
    unserved = () if complete else tuple(sorted(problem.authors.keys() - nominees.keys()))
    return Solution(nominees, objective(problem, nominees), unserved)
