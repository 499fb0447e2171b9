"""Set habits, baselines, variants and limits side by side."""

import random
from collections import Counter
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import replace
from typing import Any

from nominate_openreview.core.findings import Comparison, Strategy
from nominate_openreview.core.words import count, percent
from nominate_openreview.planning.assembly import risk_figures
from nominate_openreview.planning.case import Case
from nominate_openreview.planning.cautions import failed_lookups
from nominate_openreview.planning.settling import Inquiry
from nominate_openreview.solver.problem import Solution

Named = Mapping[str, Sequence[str]]

_LIMITS = (1, 2, 3, 4, 6, 8)
_NOTICEABLY = 0.99
_VARIANTS = ("basic", "hard", "soft", "any-loss")


def compare(inquiry: Inquiry) -> Comparison:
    """Score every strategy under both sanctions. Variants are solved under the policy's."""
    policy = inquiry.case.policy
    inquiry.settle()
    # One time limit is shared among all the solves.
    exact = {"method": "exact", "time_limit": policy.time_limit / len((*_VARIANTS, *_LIMITS))}
    variants = [_solved(v, "variant", *inquiry.settle(variant=v, **exact)) for v in _VARIANTS]
    limits = sweep(inquiry.case, inquiry.settle)
    case = inquiry.case
    return Comparison(
        venue=case.portfolio.venue,
        sanction=policy.sanction,
        strategies=(*_habits(case), *_baselines(case), *variants, *limits),
        trade_off=_trade_off(case, dict(zip(_VARIANTS, variants, strict=True))),
        warnings=(*case.warnings, *failed_lookups(case)),
    )


def sweep(case: Case, settle: Callable[..., tuple[Case, Solution]] | None = None) -> list[Strategy]:
    """The same plan at several limits: `hard` if that is the policy, and otherwise `soft`."""
    variant = "hard" if case.policy.variant == "hard" else "soft"
    most = max(Counter(who for each in case.authors.values() for who in each).values(), default=1)
    seconds = case.policy.time_limit / len((*_VARIANTS, *_LIMITS))
    strategies = []
    for limit in sorted({case.policy.limit, *(limit for limit in _LIMITS if limit <= most)}):
        policy = {"variant": variant, "method": "exact", "limit": limit, "time_limit": seconds}
        limited = case.under(**policy)
        solved = settle(**policy) if settle else (limited, limited.solve())
        strategies.append(_solved(variant, "sweep", *solved))
        if limit >= case.policy.limit and strategies[-1].named.largest_loss < limit:
            break  # The limit no longer binds.
    return strategies


def _habits(case: Case) -> Iterator[Strategy]:
    papers = [paper for paper in case.portfolio.papers if not paper.exemption]
    if present := {paper.id: found for paper in papers if (found := case.named_on(paper))}:
        yield _scored(case, present, name="present", family="present")
    bylines = {paper: authors for paper, authors in case.problem.authors.items() if authors}
    chance = random.Random(case.policy.seed)
    habits: dict[str, Callable[[Sequence[str]], str]] = {
        "first author": lambda authors: authors[0],
        "last author": lambda authors: authors[-1],
        "random author": lambda authors: chance.choice(sorted(authors)),
    }
    for name, pick in habits.items():
        named = {paper: [pick(authors)] for paper, authors in bylines.items()}
        yield _scored(case, named, name=name, family="habit")


def _baselines(case: Case) -> Iterator[Strategy]:
    for method in ("random", "greedy"):
        for variant in ("hard", "soft"):
            baseline = case.under(method=method, variant=variant, sanction="named")
            yield _solved(f"{method} {variant}", "baseline", baseline, baseline.solve())


def _solved(name: str, family: str, case: Case, solution: Solution) -> Strategy:
    limit = case.policy.limit if case.policy.variant in ("hard", "soft") else None
    return _scored(
        case,
        {paper: [who] for paper, who in solution.nominees.items()},
        name=name if limit is None else f"{name}, limit {limit}",
        family=family,
        limit=limit,
        failed=solution.failed,
        optimal=None if family == "baseline" else solution.optimal,
    )


def _scored(case: Case, named: Named, *, failed: bool | None = None, **labels: Any) -> Strategy:
    problem = case.problem
    papers = [paper for paper in case.portfolio.papers if paper.id in named]
    return Strategy(
        changes=sum(case.directory.identify_all(p.current) != list(named[p.id]) for p in papers)
        if labels["family"] != "present"
        else 0,
        unserved=len(problem.authors) - len(named),
        breaks_rules=_breaks_rules(case, named) if failed is None else failed,
        named=risk_figures(replace(problem, sanction="named"), named),
        authored=risk_figures(replace(problem, sanction="authored"), named),
        **labels,
    )


def _breaks_rules(case: Case, named: Named) -> bool:
    problem = case.problem
    loads = Counter(who for people in named.values() for who in people)
    return any(load > problem.caps.get(who, load) for who, load in loads.items()) or any(
        not set(people) <= set(problem.candidates[paper]) for paper, people in named.items()
    )


def _trade_off(case: Case, variants: Mapping[str, Strategy]) -> str:
    basic, soft, pooled = (
        getattr(variants[name], case.policy.sanction) for name in ("basic", "soft", "any-loss")
    )
    if soft.largest_loss < basic.largest_loss:
        spreading = (
            f"Here, spreading the load (soft) cuts the largest single loss from "
            f"{basic.largest_loss} to {count(soft.largest_loss, 'paper')}, for "
            f"{soft.expected_loss - basic.expected_loss:.3f} more expected losses than basic"
        )
    else:
        spreading = (
            "Here, spreading the load (soft) buys nothing: the largest single loss is "
            f"{count(basic.largest_loss, 'paper')} without it"
        )
    if pooled.any_loss < _NOTICEABLY * soft.any_loss:
        return (
            f"{spreading}; any-loss cuts the chance of any loss from {percent(soft.any_loss)} to "
            f"{percent(pooled.any_loss)}, with {count(pooled.largest_loss, 'paper')} on one person."
        )
    return f"{spreading}, and any-loss hardly lowers the chance of any loss."
