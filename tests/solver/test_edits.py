"""Present nominees, the price and the budget of edits, by worked example."""

import subprocess
import sys
from dataclasses import replace

import pytest

from nominate_openreview import InputError, solve
from nominate_openreview.solver.check import violations
from nominate_openreview.solver.figures import Exposure
from nominate_openreview.solver.methods import solve_problem
from nominate_openreview.solver.problem import Problem, Solution
from nominate_openreview.solver.stability import stability
from tests.solver.instances import SANCTIONS, VARIANTS, larger

PAPERS = {"p": ["a", "b"], "q": ["c", "d"]}
RISKS = {"a": 0.01, "b": 0.02, "c": 0.01, "d": 0.11}
CURRENT = {"p": "b", "q": "d"}


@pytest.fixture(params=[(v, s) for v in VARIANTS for s in SANCTIONS], ids="-".join)
def kind(request):
    return dict(zip(("variant", "sanction"), request.param, strict=True))


@pytest.mark.parametrize(
    ("limits", "picks"),
    [
        ({}, "ac"),
        ({"min_gain": 0.05}, "bc"),
        ({"min_gain": 1e300}, "bd"),
        ({"max_changes": 1}, "bc"),
        ({"max_changes": 0}, "bd"),
    ],
)
def test_an_edit_has_to_earn_its_place(kind, limits, picks):
    solution = solve(PAPERS, RISKS, current=CURRENT, **kind, **limits)
    assert solution.nominees == dict(zip("pq", picks, strict=True))
    chosen = {paper: [who] for paper, who in solution.nominees.items()}
    assert solution.objective == pytest.approx(solve(chosen, RISKS, **kind).objective)


def test_a_gain_that_only_equals_its_price_is_no_reason_for_an_edit(kind):
    risks = {"a": 0.01, "b": 0.06}
    solution = solve({"p": ["a", "b"]}, risks, current={"p": "b"}, min_gain=0.05, **kind)
    assert solution.nominees == {"p": "b"}


def test_the_least_gain_of_any_loss_is_a_chance_and_not_its_logarithm():
    papers, risks = {"p": ["a", "b"], "q": ["c"]}, {"a": 0.0, "b": 0.2, "c": 0.5}
    for gain, pick in ((0.09, "a"), (0.11, "b")):  # The edit takes the chance from 0.6 to 0.5.
        solution = solve(papers, risks, variant="any-loss", current={"p": "b"}, min_gain=gain)
        assert solution.nominees["p"] == pick


def test_nobody_a_stranger_and_an_unknown_paper_in_current(kind):
    current = {"p": None, "q": "stranger", "withdrawn": "a"}
    solution = solve(PAPERS, RISKS, current=current, min_gain=1, max_changes=2, **kind)
    assert solution.nominees == {"p": "a", "q": "c"}
    with pytest.raises(InputError, match="at least 2 changes; use --max-changes 2"):
        solve(PAPERS, RISKS, current=current, max_changes=1, **kind)


def test_a_repair_may_take_a_chain(kind):
    papers = {"broken": ["a"], "sound": ["a", "b"], "poor": ["c", "d"]}
    current = {"sound": "a", "poor": "d"}
    problem = Problem(papers, papers, RISKS, caps={"a": 1}, current=current, **kind)
    repairs = solve_problem(replace(problem, keep=set(papers)))
    assert repairs.nominees == {"broken": "a", "sound": "b", "poor": "d"}


def test_a_retained_pick_spares_a_keep_paper_but_is_still_an_edit(kind):
    problem = Problem(PAPERS, PAPERS, RISKS, retained_pairs={("q", "d")}, keep={"q"}, **kind)
    assert solve_problem(problem).nominees == {"p": "a", "q": "d"}
    assert solve_problem(replace(problem, keep=set(), min_gain=1)).nominees["q"] == "c"
    with pytest.raises(InputError, match="at least 2 changes"):
        solve_problem(replace(problem, max_changes=1))


def test_a_retained_pick_is_stable_and_the_independent_check_demands_it():
    problem = Problem(PAPERS, PAPERS, RISKS, retained_pairs={("q", "d")}, keep={"q"})
    assert stability(problem, {"p": "a", "q": "d"}, dict.fromkeys(RISKS, 50), 20, seed=0)["q"] == 1
    assert violations(problem, Solution({"p": "a", "q": "c"}, 0.02)) == ["q could have kept d"]


@pytest.mark.parametrize("kept", "pq")
def test_a_keep_paper_with_no_nominee_is_the_first_to_go_without(kind, kept):
    papers = dict.fromkeys("pq", ("a",))
    problem = Problem(papers, papers, RISKS, caps={"a": 1}, keep={kept}, **kind)
    assert solve_problem(problem).unserved == (kept,)


def test_of_papers_that_compete_the_one_already_named_stays_served(kind):
    papers = dict.fromkeys("pqr", ("a",))
    problem = Problem(papers, papers, RISKS, caps={"a": 1}, current={"q": "a"}, **kind)
    assert solve_problem(problem).nominees == {"q": "a"}


@pytest.mark.parametrize("method", ["exact", "flow", "lp", "greedy"])
def test_a_last_resort_stays_only_where_vouched_for(method):
    papers = dict.fromkeys("pq", ("a", "b"))
    problem = Problem(papers, papers, RISKS, "hard", last_resort={"a"}, accepted_pairs={("p", "a")})
    assert solve_problem(problem, method).nominees == {"p": "a", "q": "b"}


def test_exempt_papers_and_outside_nominees_are_at_stake_under_authored_alone():
    authors, candidates = {"p": ["b"], "q": ["c"]}, {"p": ["a"], "q": ["c"]}
    problem = Problem(authors, candidates, RISKS, "basic", exempt={"e": ["a", "d"]})
    problem = replace(problem, must_review={"d"})
    for sanction, loss in (("named", 0.02), ("authored", 0.02 + 1 - 0.99 * 0.89)):
        own = replace(problem, sanction=sanction)
        exposure = Exposure.of(own, {"p": ["a"], "q": ["c"], "e": ["b"]})
        assert solve_problem(own).objective == pytest.approx(loss)
        assert exposure.expected_loss() == pytest.approx(loss)
        assert exposure.unavoidable_loss() == pytest.approx(0.11 * (sanction == "authored"))


@pytest.mark.parametrize("method", ["flow", "lp", "greedy", "random"])
@pytest.mark.parametrize("limits", [{"min_gain": 0.01}, {"max_changes": 0}])
def test_the_published_methods_refuse_to_count_edits(method, limits):
    with pytest.raises(InputError, match="Use the exact method"):
        solve(PAPERS, RISKS, variant="hard", method=method, **limits)


def test_the_independent_check_counts_edits():
    problem = Problem(PAPERS, PAPERS, RISKS, current={"p": "b"}, max_changes=1)
    assert violations(problem, Solution({"p": "b", "q": "c"}, 0.03)) == []
    assert "2 papers change" in violations(problem, Solution({"p": "a", "q": "c"}, 0.02))[0]


@pytest.mark.parametrize("limits", [{"min_gain": 0.9}, {"max_changes": 0}, {"keep": set(PAPERS)}])
def test_stability_counts_edits_from_the_present_nominees(limits):
    problem = Problem(PAPERS, PAPERS, RISKS, current=CURRENT, **limits)
    shares = stability(problem, {"p": "b", "q": "c"}, dict.fromkeys(RISKS, 50), 20, seed=0)
    assert shares == {"p": 1, "q": 0}


@pytest.mark.parametrize("seed", range(4))
@pytest.mark.parametrize("variant", ["hard", "soft"])
def test_a_price_of_edits_and_the_budget_that_it_spends_agree(seed, variant):
    """The first is a flow and the second a mixed-integer program, so each checks the other."""
    papers, risks = larger(seed)
    current = {paper: authors[-1] for paper, authors in papers.items()}
    given = {"variant": variant, "limit": 2, "current": current}
    priced = solve(papers, risks, min_gain=0.02, **given)
    spent = len(priced.nominees.items() - current.items())
    budgeted = solve(papers, risks, max_changes=spent, **given)
    assert budgeted.objective == pytest.approx(priced.objective, rel=1e-9)
    assert budgeted.objective > solve(papers, risks, **given).objective


def test_the_named_sanction_loads_neither_numpy_nor_scipy():
    script = (
        "import sys; from nominate_openreview import solve\n"
        "from nominate_openreview.solver import bottlenecks, check, figures, stability\n"
        f"solve({PAPERS}, {RISKS}); solve({PAPERS}, {RISKS}, current={CURRENT}, min_gain=0.05)\n"
        "print({'numpy', 'scipy'} & sys.modules.keys())"
    )
    assert subprocess.check_output([sys.executable, "-c", script], text=True) == "set()\n"
