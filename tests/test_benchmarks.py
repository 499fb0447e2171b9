"""The benchmarks' own arithmetic. Nothing here is timed."""

import pytest

from benchmarks import rivals
from benchmarks.conferences import in_tiers, load
from benchmarks.speed import PENALTY, cost, engine
from benchmarks.study import scenario_shares, study


@pytest.mark.parametrize("rival", [rivals.highs, rivals.networkx])
def test_the_rivals_solve_the_same_problem(rival):
    papers, distinct = load(None, 150)
    for risks in (distinct, in_tiers(distinct)):
        ours, theirs = (cost(f(papers, risks, 1, PENALTY), risks, 1) for f in (engine, rival))
        assert ours == pytest.approx(theirs)


def test_the_study_scores_every_belief_by_the_true_risks():
    papers = {f"p{n}": ["lead", f"a{n}"] for n in range(5)}
    risks = {"lead": 0.1} | {f"a{n}": 0.01 for n in range(5)}
    scores = study(papers, risks, "named")
    assert scores["first author"]["noisy"] == [pytest.approx((0.1, 0.1, 5))]
    assert scores["`basic`"]["true"] == [pytest.approx((0.01, 1 - 0.99**5, 1))]


def test_the_study_of_fixes_counts_an_unqualified_nominee_as_a_lost_paper():
    papers = {f"p{n}": ["lead", f"a{n}"] for n in range(5)}
    risks = dict.fromkeys(["lead", *(f"a{n}" for n in range(5))], 0.01)
    assert scenario_shares(papers, risks, 1, risks) == [(1, 0)] * 3
    assert scenario_shares(papers, risks, 0, risks)[:2] == [(pytest.approx(0.01), 0)] * 2
