"""The methods and worked examples of Song, Yue and Zhang."""

import pytest

from nominate_openreview import InputError, solve
from nominate_openreview.solver.published import round_shares
from tests.solver.instances import larger

TIGHT = {"p1": ["1", "2"], "p2": ["1"]}, {"1": 0.1, "2": 0.2}
TWINS = {"p1": ["a", "b"], "p2": ["a", "b"]}, {"a": 1 / 6, "b": 1 / 6}


def test_both_baselines_can_fail_where_a_plan_exists():
    def hard(method, seed=0):
        return solve(*TIGHT, variant="hard", limit=1, method=method, seed=seed)

    assert hard("exact").nominees == hard("flow").nominees == {"p1": "2", "p2": "1"}
    assert hard("greedy").failed
    assert not hard("greedy").optimal
    assert {hard("random", seed).failed for seed in range(20)} == {True, False}


@pytest.mark.parametrize("method", ["exact", "flow"])
def test_five_sole_author_papers_do_not_fit_a_limit_of_two(method):
    papers = {f"p{n}": ["a"] for n in range(5)}
    solution = solve(papers, {"a": 0.1}, variant="hard", limit=2, method=method)
    assert len(solution.nominees) == 2
    assert len(solution.unserved) == 3
    assert not (solution.failed)
    assert solution.objective == pytest.approx(0.2)


def test_the_hard_relaxation_says_when_it_is_infeasible():
    with pytest.raises(InputError, match="no plan gives every paper a nominee"):
        solve({"p": ["a"], "q": ["a"]}, {"a": 0.1}, variant="hard", limit=1, method="lp")


def test_rounding_a_fractional_optimum_can_break_the_limit(monkeypatch):
    halves = {paper: {"a": 0.5, "b": 0.5} for paper in TWINS[0]}
    assert round_shares(halves) == {"p1": "a", "p2": "a"}
    assert solve(*TWINS, variant="hard", limit=1, method="lp").bound == pytest.approx(1 / 3)
    monkeypatch.setattr("nominate_openreview.solver.published.relax", lambda *_: (halves, 1 / 3))
    assert solve(*TWINS, variant="hard", limit=1, method="lp").failed


@pytest.mark.parametrize("seed", range(10))
def test_hard_greedy_never_picks_a_full_author_who_ties_with_an_open_one(seed):
    assert not solve(*TWINS, variant="hard", limit=1, method="greedy", seed=seed).failed


def test_soft_greedy_weighs_the_penalty():
    papers, risks = dict.fromkeys("pqr", ("a", "b")), {"a": 0.01, "b": 0.03}
    for penalty, picks in ((0.01, "aaa"), (0.05, "aba")):
        solution = solve(papers, risks, variant="soft", limit=1, penalty=penalty, method="greedy")
        assert "".join(solution.nominees.values()) == picks


def test_per_paper_greedy_is_optimal_for_basic():
    greedy = solve(*larger(0), variant="basic", method="greedy")
    assert greedy.objective == pytest.approx(solve(*larger(0), variant="basic").objective)
    assert greedy.optimal


def test_a_baseline_follows_its_seed():
    first, again, other = (solve(*larger(0), method="random", seed=seed) for seed in (1, 1, 2))
    assert first == again != other


@pytest.mark.parametrize(
    "settings",
    [
        {"method": "flow", "variant": "soft"},
        {"method": "lp", "variant": "any-loss"},
        {"method": "random", "variant": "basic"},
        {"method": "greedy", "sanction": "authored"},
    ],
)
def test_a_method_refuses_a_setting_that_it_cannot_honour(settings):
    with pytest.raises(InputError, match="Use the exact method"):
        solve(*TIGHT, **settings)
