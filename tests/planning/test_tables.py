"""`plan`, `compare` and `explain`, offline."""

import csv
import io
import json
import stat
from datetime import UTC, datetime
from pathlib import Path

import pytest

from nominate_openreview.assess.people import Assessor
from nominate_openreview.assess.venues import rules_for
from nominate_openreview.core.people import Person
from nominate_openreview.core.settings import PersonRow, Prior
from nominate_openreview.planning import picking
from nominate_openreview.solver.problem import Solution
from tests.support import write

FILES = ("--papers", "papers.csv", "--people", "people.csv")


@pytest.fixture(autouse=True)
def tables():
    write(
        "papers.csv",
        "id,title,authorids,nominee\np1,Kites,a|b,b\np2,Ladders,a|c,c\np3,Clocks,a,a\n",
    )
    write("people.csv", "id,risk\na,0.01\nb,0.015\nc,0.04\n")


@pytest.fixture
def plan(cli):
    return lambda *flags: cli("plan", *FILES, "--format", "json", *flags)


def test_the_json_is_what_is_saved_and_holds_the_figures(plan):
    result = plan("--out", "plan.json")
    assert result.out == Path("plan.json").read_text()
    assert stat.S_IMODE(Path("plan.json").stat().st_mode) == 0o600
    assert result.json["format_version"] == 1
    assert result.nominees == ["b", "a", "a"]
    risk = result.json["risk"]
    assert result.json["objective"] == risk["expected_loss"] == pytest.approx(0.035)
    assert risk["any_loss"] == pytest.approx(1 - 0.99 * 0.985)
    assert risk["distribution"] == pytest.approx([0.97515, 0.01485, 0.00985, 0.00015])
    assert result.json["present_risk"]["expected_loss"] == pytest.approx(0.065)
    assert [paper["runner_up"] for paper in result.json["papers"]] == ["a", "c", None]


@pytest.mark.parametrize(
    ("flags", "picks"),
    [
        (["--variant", "basic"], "aaa"),
        (["--variant", "any-loss"], "aaa"),
        (["--variant", "hard", "--limit", "1"], "bca"),
        (["--penalty", "0"], "aaa"),
        (["--method", "flow"], "baa"),
        (["--method", "lp"], "baa"),
        (["--pin", "p2=c"], "aca"),
        (["--pin", "ladders=https://openreview.net/profile?id=c"], "aca"),
        (["--pin", "https://openreview.net/forum?id=p2=c"], "aca"),
        (["--exclude", "b"], "aaa"),
    ],
)
def test_the_planning_flags(plan, flags, picks):
    assert "".join(plan(*flags).nominees) == picks


def test_flags_beat_the_config_which_beats_the_preset(plan):
    config = write("c.toml", '[plan]\nsanction = "named"\nlimit = 1\npenalty = 0.5')
    venue = "--venue", "ICLR.cc/2027"
    assert plan(*venue).json["policy"]["sanction"] == "authored"
    policy = plan(*venue, "--config", config, "--limit", 3).json["policy"]
    assert policy["sanction"] == "named"
    assert policy["limit"] == 3
    assert policy["penalty"] == 0.5


def test_a_personal_maximum_holds(plan):
    write("people.csv", "id,risk,max_papers\na,0.01,1\nb,0.015,\nc,0.04,")
    assert plan("--variant", "basic").nominees == ["b", "c", "a"]


def test_among_equal_plans_nothing_changes(cli):
    assert cli("plan", "--papers", "papers.csv", "--format", "json").nominees == ["b", "c", "a"]


def test_the_order_of_the_rows_changes_nothing(plan):
    before = plan().out
    for name in ("papers.csv", "people.csv"):
        header, *rows = Path(name).read_text().splitlines()
        write(name, "\n".join([header, *reversed(rows)]))
    assert plan().out == before


def test_a_partial_plan_is_complete_and_explained(cli):
    write("papers.csv", "id,authorids\np1,a\np2,a\np3,a\np4,b|c\n")
    result = cli("plan", *FILES, "--variant", "hard", "--limit", 1)
    assert result.code == 3
    assert "3 papers (p1, p2 and p3) can only nominate a, with room for 1" in result.said
    assert "The smallest limit that would do is 3" in result.said
    assert "Expected papers lost: 2.025" in result.said


def test_a_plan_that_fails_the_independent_check_is_not_shown(plan, monkeypatch):
    monkeypatch.setattr(picking, "solve_problem", lambda *_: Solution({"p1": "c"}, 0.04))
    result = plan()
    assert result.code == 1
    assert result.out == ""
    assert "failed its own check" in result.err


def test_a_plan_cut_short_by_the_time_limit_says_so(cli):
    result = cli("plan", *FILES, "--sanction", "authored", "--time-limit", "1e-9")
    assert "not proved to be the best: another may be up to" in result.said


def test_compare_scores_every_strategy_under_both_sanctions(cli):
    result = cli("compare", *FILES, "--format", "json", "--out", "compared.json")
    found = {strategy["name"]: strategy for strategy in result.json["strategies"]}
    expected = {"present": (0.065, 0), "first author": (0.03, 2), "last author": (0.065, 0)}
    expected |= {"basic": (0.03, 2), "soft, limit 2": (0.035, 1), "soft, limit 3": (0.03, 2)}
    for name, (loss, changes) in expected.items():
        assert found[name]["named"]["expected_loss"] == pytest.approx(loss)
        assert found[name]["changes"] == changes
    assert {"random author", "greedy hard, limit 2", "random soft, limit 2", "any-loss"} < set(
        found
    )
    authored = found["present"]["authored"]
    assert authored["expected_loss"] == pytest.approx(3 - 0.99 * (0.985 + 0.96 + 1))
    assert authored["largest_loss"] == 3
    assert "from 3 to 2 papers, for 0.005 more" in result.json["trade_off"]
    assert json.loads(Path("compared.json").read_text()) == result.json
    rows = list(csv.DictReader(io.StringIO(cli("compare", *FILES, "--format", "csv").out)))
    assert float(rows[0]["named_expected_loss"]) == pytest.approx(0.065)
    assert cli("compare", *FILES).out.count("first author") == 1


@pytest.mark.parametrize("what", ["p1", "kite", "https://openreview.net/forum?id=p1"])
def test_explain_prices_each_other_author_with_the_rest_solved_again(plan, cli, what):
    write("people.csv", "id,risk\na,0.01\nb,0.015\nc,0.018\n")
    plan("--out", "plan.json")
    said = cli("explain", "plan.json", what).said
    assert "a 1.00% cost +0.003, moves 1 other paper" in said
    assert "b 1.50% chosen" in said


def test_explain_traces_a_persons_risk_and_duty(plan, cli):
    write("people.csv", "id,position,rounds_missed\na,Postdoc,1\n")
    plan("--out", "plan.json", "--venue", "ICLR.cc/2027")
    said = cli("explain", "plan.json", "a").said
    assert "base rate 1.00% career stage postdoc: odds x 0.9 0.90%" in said
    assert "past rounds: 0 done, 1 missed 2.88%" in said
    assert "review at least 6 papers, nominated or not" in said
    assert "No paper or person fits" in cli("explain", "plan.json", "zebra").err
    assert "fits the papers" in cli("explain", "plan.json", "s").err


@pytest.mark.parametrize("papers", [1, 5])
@pytest.mark.parametrize("rows", [{}, {"a": PersonRow("a", risk=0.2)}])
def test_someone_with_only_a_risk_is_assessed_as_anyone_else(papers, rows):
    rules = rules_for("ICML.cc/2027/Conference", {}).rules
    assessor = Assessor(rules, Prior(), rows, set(), datetime.now(UTC))
    people = assessor.assess_all({}, {"a": papers})
    assert "a" not in people.noted
    assert people["a"].model_dump() == assessor.assess(Person(id="a"), papers).model_dump()
