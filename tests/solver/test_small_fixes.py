"""The fixes for a few papers are found without loading scipy."""

import sys
from subprocess import check_output

import pytest

SCRIPT = """
import sys
from nominate_openreview.solver.methods import solve_problem
from nominate_openreview.solver.problem import Problem

papers = {paper: ["a", "b", "c"] for paper in ("p1", "p2", "p3")}
problem = Problem(
    papers,
    papers,
    {"a": 0.01, "b": 0.02, "c": 0.03},
    variant="basic",
    sanction="authored",
    current=dict(zip(papers, sys.argv[1])),
    keep=papers.keys(),
)
solution = solve_problem(problem)
print("".join(solution.nominees[paper] for paper in papers), *sys.modules)
"""


@pytest.mark.slow
@pytest.mark.parametrize(("current", "fixed"), [("ccb", "ccb"), ("cc", "ccc")])
def test_a_small_fix_loads_neither_scipy_nor_numpy(current, fixed):
    nominees, *loaded = check_output([sys.executable, "-c", SCRIPT, current], text=True).split()
    assert nominees == fixed
    assert "scipy" not in loaded
    assert "numpy" not in loaded
