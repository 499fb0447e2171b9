"""Set the current nominations, habits, the published methods, variants and limits side by side."""

import random
from collections import Counter
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass

from nominate_openreview.audit.capacity import loads_of
from nominate_openreview.core.errors import InputError
from nominate_openreview.core.plan import Policy
from nominate_openreview.core.terms import Sanction
from nominate_openreview.core.words import count, percent
from nominate_openreview.planning.draft import look_up_and_plan
from nominate_openreview.planning.planner import Planner
from nominate_openreview.planning.results import Comparison, Family, Strategy
from nominate_openreview.planning.scoring import risk_figures, scenario
from nominate_openreview.planning.warnings import failed_lookups
from nominate_openreview.solver.problem import Solution

_LIMITS = (1, 2, 3, 4, 6, 8)
_NOTICEABLY = 0.99
_VARIANTS = ("basic", "hard", "soft", "any-loss")


def look_up_and_compare(planner: Planner) -> Comparison:
    """Score every strategy under both sanctions. Variants are solved under the policy's."""
    draft = look_up_and_plan(planner)
    policy = planner.policy
    scores = _Scores(planner)
    scenarios = draft.scenarios()
    variants = {
        v: scores.look_up_and_solve(v, "variant", _briefly(policy, variant=v)) for v in _VARIANTS
    }
    limits = list(_sweep(scores))
    published = policy.revised(sanction="named", min_gain=None, max_changes=None)
    baselines = [
        scores.look_up_and_solve(
            f"{method} {variant}", "baseline", published.revised(method=method, variant=variant)
        )
        for method in ("random", "greedy")
        for variant in ("hard", "soft")
    ]
    # The names of the strategies are public, and keep their spelling.
    ours = [_Row("this plan", "plan", draft.nominees)]
    if scenarios.repairs:
        fixes = planner.look_up_and_find_fixes().solution.nominees
        ours.insert(0, _Row("repairs only", "repairs", fixes))
    rows = (*_habits(scores), *baselines, *variants.values(), *limits, *ours)
    strategies = scores.scored([row for row in rows if row])
    by_name = {strategy.name: strategy for strategy in strategies}
    return Comparison(
        venue=planner.portfolio.venue,
        sanction=policy.sanction,
        strategies=strategies,
        trade_off=_trade_off(
            policy.sanction, {v: by_name[row.name] for v, row in variants.items() if row}
        ),
        warnings=(
            *planner.warnings,
            *failed_lookups(planner.assessed),
            *dict.fromkeys(scores.left_out),
        ),
        recommended="repairs only" if scenarios.recommended == "repairs" else "this plan",
    )


def sweep(planner: Planner) -> tuple[Strategy, ...]:
    """The same plan at several limits: `hard` if that is the policy, and otherwise `soft`."""
    scores = _Scores(planner)
    return scores.scored(list(_sweep(scores)))


@dataclass(frozen=True)
class _Row:
    name: str
    family: Family
    nominees: Mapping[str, str] | None
    limit: int | None = None
    solution: Solution | None = None


class _Scores:
    """Rows are scored last, when every look-up is in, so that all are judged on the same facts."""

    def __init__(self, planner: Planner) -> None:
        self.planner = planner
        self.left_out: list[str] = []

    def look_up_and_solve(self, name: str, family: Family, policy: Policy) -> _Row | None:
        limit = policy.limit if policy.variant in ("hard", "soft") else None
        name = name if limit is None else f"{name}, limit {limit}"
        planner = self.planner
        try:
            if family == "baseline":
                solved = planner.picker(policy).pick()
            else:
                solved = planner.look_up_and_solve(policy)
        except InputError:
            if policy.max_changes is None:
                raise
            self.left_out.append(f"{name} needs more than --max-changes, so it is left out.")
            return None
        return _Row(name, family, solved.solution.nominees, limit, solved.solution)

    def scored(self, rows: Sequence[_Row]) -> tuple[Strategy, ...]:
        assessed = self.planner.assessed
        first: dict[frozenset[tuple[str, str]], str] = {}
        to_serve = sum(not paper.exemption for paper in assessed.papers.values())
        strategies = []
        for row in rows:
            picks = row.nominees or {}
            solution = row.solution
            named = assessed.after(picks)
            edits = assessed.edits(picks)
            served = named.keys() if row.nominees is None else picks.keys()
            score = scenario(assessed, row.nominees, self.planner.policy.sanction)
            strategies.append(
                Strategy(
                    name=row.name,
                    family=row.family,
                    limit=row.limit,
                    changes=len(edits),
                    unserved=to_serve - len(served),
                    breaks_rules=solution.failed
                    if solution
                    else score.lost > to_serve - len(served),
                    optimal=solution.optimal if solution and row.family != "baseline" else None,
                    named=risk_figures(assessed, named, served, "named"),
                    authored=risk_figures(assessed, named, served, "authored"),
                    rung=score,
                    same_as=first.setdefault(frozenset(edits.items()), row.name),
                )
            )
        return tuple(strategies)


def _briefly(policy: Policy, **changes: object) -> Policy:
    """One time limit is shared among all the solves."""
    seconds = policy.time_limit / len((*_VARIANTS, *_LIMITS))
    return policy.revised(method="exact", time_limit=seconds, **changes)


def _sweep(scores: _Scores) -> Iterator[_Row]:
    policy = scores.planner.policy
    variant = "hard" if policy.variant == "hard" else "soft"
    most = max(loads_of(scores.planner.assessed.authors).values(), default=1)
    for limit in sorted({policy.limit, *(limit for limit in _LIMITS if limit <= most)}):
        if row := scores.look_up_and_solve(
            variant, "sweep", _briefly(policy, variant=variant, limit=limit)
        ):
            yield row
            if (
                limit >= policy.limit
                and max(Counter((row.nominees or {}).values()).values(), default=0) < limit
            ):
                break  # The limit no longer binds.


def _habits(scores: _Scores) -> Iterator[_Row]:
    assessed = scores.planner.assessed
    if assessed.current:
        yield _Row("present", "present", None)
    bylines = {
        k: who for k, who in assessed.authors.items() if who and not assessed.papers[k].exemption
    }
    chance = random.Random(scores.planner.policy.seed)
    habits: dict[str, Callable[[Sequence[str]], str]] = {
        "first author": lambda authors: authors[0],
        "last author": lambda authors: authors[-1],
        "random author": lambda authors: chance.choice(sorted(authors)),
    }
    for name, pick in habits.items():
        yield _Row(name, "habit", {paper: pick(authors) for paper, authors in bylines.items()})


def _trade_off(sanction: Sanction, variants: Mapping[str, Strategy]) -> str:
    basic, soft, pooled = (
        getattr(variants[name], sanction) for name in ("basic", "soft", "any-loss")
    )
    if soft.largest_loss < basic.largest_loss:
        spreading = (
            f"Here, spreading the load (soft) cuts the largest single loss from "
            f"{basic.largest_loss} to {count(soft.largest_loss, 'paper')}, for "
            f"{soft.expected_loss - basic.expected_loss:.3f} more expected losses than basic"
        )
    else:
        spreading = (
            "Here, spreading the load (soft) gains nothing: the largest single loss is "
            f"{count(basic.largest_loss, 'paper')} without it"
        )
    if pooled.any_loss < _NOTICEABLY * soft.any_loss:
        return (
            f"{spreading}; any-loss cuts the chance of any loss from {percent(soft.any_loss)} to "
            f"{percent(pooled.any_loss)}, with {count(pooled.largest_loss, 'paper')} on one person."
        )
    return f"{spreading}, and any-loss hardly lowers the chance of any loss."
