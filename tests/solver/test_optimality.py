import json
import os
import random
import subprocess
import sys
from dataclasses import replace
from itertools import count
from types import SimpleNamespace

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from nominate_openreview import InputError, solve
from nominate_openreview.solver import cover, local_search, methods, program, pruning
from nominate_openreview.solver.check import violations
from nominate_openreview.solver.methods import solve_problem
from tests.solver.instances import (
    SANCTIONS,
    VARIANTS,
    best_rank,
    cost,
    edited,
    entangled,
    feasible,
    generated,
    larger,
    mostly_avoided,
    rank,
    with_edits,
    with_retained,
)

every_problem = pytest.mark.parametrize(
    ("variant", "sanction"), [(v, s) for v in VARIANTS for s in SANCTIONS]
)
seeds = st.integers(0, 2**32)


@every_problem
@pytest.mark.parametrize("constrained", [False, True])
@settings(max_examples=80)
@given(seed=seeds)
def test_exact_equals_brute_force(variant, sanction, constrained, seed):
    assert_optimal(generated(seed, variant, sanction, constrained=constrained))


@every_problem
def test_edits_are_weighed_as_brute_force_does(variant, sanction):
    for seed in range(120):
        assert_optimal(with_edits(seed, variant, sanction))


@pytest.mark.slow
@every_problem
@pytest.mark.parametrize("vary", [with_retained, mostly_avoided])
def test_retained_and_avoided_picks_equal_brute_force(variant, sanction, vary, monkeypatch):
    for seed in range(40):
        assert_optimal(vary(with_edits(seed, variant, sanction), seed))
    monkeypatch.setattr(cover, "_LARGE", 0)
    for seed in range(15):
        assert_optimal(vary(entangled(seed, variant, sanction), seed))


@every_problem
def test_entangled_papers_equal_brute_force_by_way_of_the_large_method(
    variant, sanction, monkeypatch
):
    monkeypatch.setattr(cover, "_LARGE", 0)
    for seed in range(25):
        assert_optimal(entangled(seed, variant, sanction))


@every_problem
def test_wherever_time_runs_out_the_rules_hold_and_the_bound_is_true(
    variant, sanction, monkeypatch
):
    monkeypatch.setattr(cover, "_LARGE", 0)
    clock = SimpleNamespace(monotonic=count().__next__)  # A second passes at each look.
    for module in (cover, local_search, methods, program, pruning):
        monkeypatch.setattr(module, "time", clock)
    for seed in range(12):
        problem = entangled(seed, variant, sanction)
        best = best_rank(problem)
        if best[3]:  # No plan is within the budget of edits.
            continue
        for seconds in (1, 8, 14, 20, 30, 45):
            solution = solve_problem(problem, seconds=seconds)
            found = rank(problem, solution.nominees)
            assert feasible(problem, solution.nominees)
            assert found[:4] == best[:4]
            if solution.optimal:
                assert found[:6] == best[:6]
            elif found[4] == best[4]:
                price = problem.min_gain * len(edited(problem, solution.nominees))
                assert solution.bound + price <= best[5] + 1e-9


def assert_optimal(problem):
    best = best_rank(problem)
    if over_budget := best[3]:
        least = problem.max_changes + over_budget
        with pytest.raises(InputError, match=f"at least {least} .*--max-changes {least}"):
            solve_problem(problem)
        return
    solution = solve_problem(problem)
    found = rank(problem, solution.nominees)
    # Once a loss is certain every plan ties. If edits are free, fewer people are still preferred.
    certain = problem.variant == "any-loss" and best[5] == 1 and not problem.limits_edits
    depth = 6 if certain else None
    assert found[:depth] == best[:depth]
    assert feasible(problem, solution.nominees)
    assert solution.objective == pytest.approx(float(cost(problem, solution.nominees)))
    assert solution.optimal
    assert violations(problem, solution) == []


@every_problem
@settings(max_examples=25)
@given(seed=seeds)
def test_input_order_changes_nothing(variant, sanction, seed):
    problem = replace(with_edits(seed, variant, sanction), max_changes=None)
    chance = random.Random(seed)

    def shuffled(value):
        if isinstance(value, dict):
            return {key: shuffled(value[key]) for key in shuffled(list(value))}
        return chance.sample(value, len(value)) if isinstance(value, list) else value

    other = replace(problem, **{key: shuffled(value) for key, value in vars(problem).items()})
    assert solve_problem(other) == solve_problem(problem)


@every_problem
@settings(max_examples=25)
@given(seed=seeds)
def test_solving_again_after_recording_changes_nothing(variant, sanction, seed):
    problem = replace(with_edits(seed, variant, sanction), max_changes=None)
    first = solve_problem(problem).nominees
    recorded = replace(problem, current={**problem.current, **first})
    assert solve_problem(recorded).nominees == first


@pytest.mark.parametrize("seed", range(6))
@pytest.mark.parametrize("limit", [1, 2, 3])
def test_the_engine_equals_flow_and_lp_on_larger_instances(seed, limit):
    papers, risks = larger(seed)
    for variant, method in (("hard", "flow"), ("soft", "lp")):
        exact = solve(papers, risks, variant=variant, limit=limit)
        other = solve(papers, risks, variant=variant, limit=limit, method=method)
        assert exact.objective == pytest.approx(other.objective, rel=1e-9)
        assert len(exact.nominees) == len(other.nominees)


def test_the_hash_seed_changes_nothing():
    script = (
        "import json, sys; from nominate_openreview import solve; given = json.load(sys.stdin); "
        "print([sorted(solve(*given, variant=v, sanction=s).nominees.items()) "
        f"for v in {VARIANTS} for s in {SANCTIONS}])"
    )
    papers, risks = larger(1, papers=25)
    tied = json.dumps([papers, dict.fromkeys(risks, 0.01)])
    outputs = {
        subprocess.check_output(
            [sys.executable, "-c", script],
            input=tied.encode(),
            env=os.environ | {"PYTHONHASHSEED": seed},
        )
        for seed in ("1", "2")
    }
    assert len(outputs) == 1
