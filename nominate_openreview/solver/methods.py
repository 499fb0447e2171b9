"""Send a problem to the method that was asked for."""

import time
from collections.abc import Iterable, Mapping, Sequence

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
from nominate_openreview.solver.assignment import named_plan
from nominate_openreview.solver.problem import (
    Problem,
    Solution,
    edits,
    require_choice,
    require_risks,
    solution_of,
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
    current: Mapping[str, str | None] | None = None,
    min_gain: float = 0.0,
    max_changes: int | None = None,
) -> Solution:
    """Choose a nominee for each paper, given its authors and each author's risk.

    The variant defaults to `soft` under the `named` sanction and to `basic` under `authored`.
    If the limit cannot be met, as many papers as possible get a nominee.

    `current` gives each paper's current nominee; one who is not among its authors is replaced.
    An edit is any other nomination, a first one included. Each edit has to lower the objective by
    more than `min_gain`, and there are at most `max_changes`, but neither setting leaves a paper
    without a nominee. The objective that is returned never includes the price of edits.

    Bad input raises `InputError`, which is a `ValueError`. So does too small a `max_changes`.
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
        current={} if current is None else _current_nominees(current, papers),
        min_gain=min_gain,
        max_changes=max_changes,
    )
    return solve_problem(problem, method, seed, time_limit)


def _current_nominees(
    current: Mapping[str, str | None], papers: Mapping[str, Sequence[str]]
) -> dict[str, str]:
    if not isinstance(current, Mapping):
        raise InputError("current must map each paper to its current nominee.")
    for paper, person in current.items():
        if isinstance(person, Iterable) and not isinstance(person, str):
            raise InputError(f"The current nominee of {paper!r} must be one id, or None.")
    return {paper: who for paper, who in current.items() if paper in papers and who is not None}


def solve_problem(
    problem: Problem, method: Method = "exact", seed: int = 0, seconds: float = DEFAULT_TIME_LIMIT
) -> Solution:
    """Solve a problem with all its constraints."""
    started = time.monotonic()
    validate(problem)
    require_choice("method", method, Method)
    if not seconds > 0:
        raise InputError(f"The time limit must be more than 0 seconds, not {seconds!r}.")
    require_supported(method, problem.variant, problem.sanction, limits_edits=problem.limits_edits)
    if method == "exact":
        return _exact(problem, started + seconds)
    from nominate_openreview.solver.published import solve_published

    require_risks(problem)
    return solve_published(problem, method, seed, started + seconds)


def require_supported(
    method: Method, variant: Variant, sanction: Sanction, *, limits_edits: bool = False
) -> None:
    """Refuse a setting that one of the published methods would silently ignore."""
    if method == "exact":
        return
    if limits_edits:
        raise InputError(
            f"The {method} method cannot count edits, so it cannot follow --min-gain or "
            "--max-changes. Use the exact method, or set --min-gain 0 and no --max-changes."
        )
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


def _exact(problem: Problem, deadline: float) -> Solution:
    budget = problem.max_changes
    if problem.is_covering or budget is not None:
        require_risks(problem)
    if not problem.is_covering:
        try:
            plan = named_plan(problem)
        except KeyError:  # The engine reads every risk anyway, so a pass beforehand would be waste.
            require_risks(problem)
            raise
        if budget is None or edits(problem, plan) <= budget:
            return solution_of(problem, plan)
    from nominate_openreview.solver.cover import best_cover

    return best_cover(problem, deadline)
