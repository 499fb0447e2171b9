import math

import pytest

from nominate_openreview import InputError, solve
from nominate_openreview.solver.bottlenecks import Bottleneck, bottlenecks, smallest_limit
from nominate_openreview.solver.check import violations
from nominate_openreview.solver.methods import solve_problem
from nominate_openreview.solver.problem import Problem, Solution
from tests.solver.instances import SANCTIONS, VARIANTS, larger


@pytest.fixture(params=[(v, s) for v in VARIANTS for s in SANCTIONS], ids="-".join)
def kind(request):
    return dict(zip(("variant", "sanction"), request.param, strict=True))


def test_the_documented_example():
    solution = solve(
        {"p1": ["a", "b"], "p2": ["a"]}, {"a": 0.01, "b": 0.02}, variant="hard", limit=1
    )
    assert solution.nominees == {"p1": "b", "p2": "a"}
    assert solution.objective == pytest.approx(0.03)


@pytest.mark.parametrize(
    ("risks", "pick"),
    [((0, 1), "a"), ((1, 0.999), "b"), ((2e-9, 1e-9), "b"), ((1, 1), "a"), ((0.5, 0.5), "a")],
)
def test_extreme_and_equal_risks(kind, risks, pick):
    solution = solve({"p": ["b", "a"]}, dict(zip("ab", risks, strict=True)), **kind)
    assert solution.nominees == {"p": pick}
    assert solution.objective == pytest.approx(min(risks), rel=1e-9, abs=0)


def test_tiny_risks_are_told_apart_across_papers():
    papers = {"p": ["a", "b"], "q": ["a", "c"]}
    for shared, picks in ((1.9e-9, "aa"), (2.1e-9, "bc")):
        solution = solve(papers, {"a": shared, "b": 1e-9, "c": 1e-9}, variant="any-loss")
        assert solution.nominees == dict(zip("pq", picks, strict=True))


def test_an_empty_portfolio(kind):
    assert solve({}, {}, **kind) == Solution({}, 0.0)


def test_many_authors_a_repeated_one_and_none(kind):
    crowd = [f"a{n}" for n in range(83)]
    risks = {who: 0.5 - n / 200 for n, who in enumerate(crowd)} | {"b": 0.01}
    solution = solve({"crowd": crowd, "twice": ["b", "b"], "none": []}, risks, **kind)
    assert solution.nominees == {"crowd": "a82", "twice": "b"}
    assert solution.unserved == ("none",)


def test_a_paper_with_more_shared_authors_than_are_enumerated():
    people = [f"a{n}" for n in range(9)]
    papers = {"all": people} | {who: [who] for who in people}
    solution = solve(papers, dict.fromkeys(people, 0.1), sanction="authored")
    assert solution.objective == pytest.approx(0.9 + 1 - 0.9**9)


@pytest.mark.parametrize("rising", [True, False])
def test_a_chain_of_50000_papers(rising):
    """The last paper has one author, so serving it moves every other paper along."""
    size = 50_000
    papers = {f"p{n:05}": [f"a{n:05}", f"a{n + 1:05}"] for n in range(size - 1)}
    papers["q"] = ["a00000" if rising else f"a{size - 1:05}"]
    risks = {f"a{n:05}": (n + 1 if rising else size - n) / 1e6 for n in range(size)}
    solution = solve(papers, risks, variant="hard", limit=1)
    assert len(set(solution.nominees.values())) == size
    assert solution.objective == pytest.approx(math.fsum(risks.values()))


@pytest.mark.parametrize(
    ("change", "words"),
    [
        ({"risks": {"a": math.nan}}, "risk of 'a'"),
        ({"risks": {"a": 1.5}}, "risk of 'a'"),
        ({"risks": {"a": "low"}}, "risk of 'a'"),
        ({"risks": {}}, "No risk is given for 'a'"),
        ({"risks": {}, "sanction": "authored"}, "No risk is given for 'a'"),
        ({"risks": {}, "method": "random"}, "No risk is given for 'a'"),
        ({"papers": {"p": "a"}}, "must be a list"),
        ({"penalty": -1}, "penalty"),
        ({"penalty": math.nan}, "penalty"),
        ({"limit": 0}, "limit"),
        ({"limit": 1.5}, "limit"),
        ({"time_limit": 0}, "time limit"),
        ({"variant": "firm"}, "Unknown variant"),
        ({"method": "magic"}, "Unknown method"),
        ({"must_review": "a"}, "set of people"),
        ({"current": ["a"]}, "map each paper"),
        ({"current": {"p": ["a"]}}, "must be one id"),
        ({"min_gain": -0.1}, "min_gain"),
        ({"min_gain": math.nan}, "min_gain"),
        ({"min_gain": "0.1"}, "min_gain"),
        ({"max_changes": -1}, "max_changes"),
        ({"max_changes": 1.5}, "max_changes"),
        ({"max_changes": True}, "max_changes"),
        ({"risks": {}, "current": {"p": "b"}}, "No risk is given for 'a'"),
        ({"method": "lp", "time_limit": 1e-9}, "the time limit passed"),
    ],
)
def test_bad_input_is_a_clear_error(change, words):
    with pytest.raises(InputError, match=words):
        solve(**{"papers": {"p": ["a"]}, "risks": {"a": 0.1}} | change)


def test_a_time_limit_gives_a_plan_and_its_gap():
    papers, risks = larger(0, papers=40)
    hurried = solve(papers, risks, sanction="authored", time_limit=1e-9)
    best = solve(papers, risks, sanction="authored")
    assert len(hurried.nominees) == len(papers)
    assert not (hurried.optimal)
    assert best.optimal
    assert hurried.bound <= best.objective <= hurried.objective
    assert 0 < hurried.gap < 1


def test_a_partial_plan_names_its_contest_and_the_limit_that_would_do():
    papers = dict.fromkeys("pqrst", ("a", "b")) | {"u": ("a", "c")}
    problem = Problem(papers, papers, dict.fromkeys("abc", 0.1), "hard", limit=1)
    solution = solve_problem(problem)
    assert bottlenecks(problem, solution) == [Bottleneck(list("pqrst"), ["a", "b"], served=2)]
    assert smallest_limit(problem, solution) == 3


@pytest.mark.parametrize(
    ("nominees", "objective", "words"),
    [
        ({"p": "z"}, 0.1, "not an author"),
        ({"p": "a", "q": "a", "r": "c"}, 0.3, "over their limit"),
        ({"p": "a", "r": "c"}, 0.2, "has room"),
        ({"p": "c", "q": "b", "r": "c"}, 0.3, "may not be nominated"),
        ({"p": "a", "q": "b"}, 0.2, "pinned"),
        ({"p": "a", "q": "b", "r": "c"}, 0.4, "objective"),
    ],
)
def test_the_independent_check_catches_each_fault(nominees, objective, words):
    authors, risks = dict.fromkeys("pqr", "abc"), dict.fromkeys("abc", 0.1)
    candidates = {"p": "ab", "q": "ab", "r": "c"}
    problem = Problem(authors, candidates, risks, "hard", limit=1, pins={"r": "c"})
    assert words in " ".join(violations(problem, Solution(nominees, objective)))
