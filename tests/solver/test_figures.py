import math
from itertools import product, zip_longest

import pytest

from nominate_openreview.solver.figures import Exposure
from nominate_openreview.solver.methods import solve_problem
from nominate_openreview.solver.problem import Problem
from nominate_openreview.solver.stability import affordable_draws, stability
from tests.solver.instances import SANCTIONS, exposed_to, generated, larger


def enumerated(problem, nominees):
    papers = exposed_to(problem, nominees)
    chances = [0.0] * (len(papers) + 1)
    for fails in product((False, True), repeat=len(problem.risks)):
        failing = {who for who, failed in zip(problem.risks, fails, strict=True) if failed}
        chance = math.prod(p if who in failing else 1 - p for who, p in problem.risks.items())
        chances[sum(bool(people & failing) for people in papers)] += chance
    return chances


@pytest.mark.parametrize("sanction", SANCTIONS)
@pytest.mark.parametrize("seed", range(25))
def test_the_figures_equal_enumeration(seed, sanction):
    problem = generated(seed, "soft", sanction, constrained=False)
    nominees = solve_problem(problem).nominees
    exposure = Exposure.of(problem, {paper: [who] for paper, who in nominees.items()})
    chances, papers = enumerated(problem, nominees), exposed_to(problem, nominees)
    distribution, draws = exposure.distribution(seed)
    assert (draws is None) == (sanction == "named")
    for found, true in zip_longest(distribution, chances, fillvalue=0):
        assert found == pytest.approx(true, abs=0.01 if draws else 1e-11)
    assert exposure.distribution(seed) == (distribution, draws)
    assert exposure.expected_loss() == pytest.approx(sum(k * p for k, p in enumerate(chances)))
    assert exposure.any_loss() == pytest.approx(1 - chances[0])
    assert exposure.largest_loss() == max(sum(who in p for p in papers) for who in problem.risks)


def test_the_unavoidable_part_is_that_of_the_people_who_review_anyway():
    papers = {"p": ["a", "b"], "q": ["b"]}
    problem = Problem(papers, papers, {"a": 0.1, "b": 0.2}, sanction="authored", must_review={"a"})
    assert Exposure.of(problem, {"p": ["a"], "q": ["b"]}).unavoidable_loss() == pytest.approx(0.1)


def test_stability_is_high_for_a_clear_pick_and_about_half_for_a_toss_up():
    papers = {"clear": ["a", "b"], "close": ["c", "d"]}
    risks = {"a": 0.001, "b": 0.5, "c": 0.1, "d": 0.1}
    picks, strengths = {"clear": "a", "close": "c"}, dict.fromkeys(risks, 50)
    shares = stability(Problem(papers, papers, risks), picks, strengths, 100, seed=0)
    assert shares["clear"] == 1
    assert 0.35 < shares["close"] < 0.65


def test_larger_plans_are_sampled_less_and_then_not_at_all():
    instances = (larger(0, size) for size in (20, 500, 2000))
    small, middling, large = (affordable_draws(Problem(p, p, risks)) for p, risks in instances)
    assert small == 100 > middling > large == 0
