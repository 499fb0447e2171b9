"""Where the statuses appear, and what they mean for a script."""

import csv
import re

import pytest

from nominate_openreview import load_plan
from tests.support import ADA, BO, CY, DEE, NO_RULES
from tests.verdict.helpers import (
    FIX,
    ICML_2027,
    JSON,
    decide,
    fail_look_up,
    first_line,
    own_rules,
    people_file,
    self_upload,
    statuses,
    submit,
    table,
    text_of,
)

ONE_OF_EACH = ["pass", "fail", "unknown", "decided"]


@pytest.fixture
def four_papers(site):
    site.qualify(BO)
    self_upload(site, CY)
    papers = [([BO, ADA], [BO]), ([BO, DEE, ADA], [DEE]), ([CY, ADA], [CY]), ([BO, ADA], [])]
    venue = submit(site, *papers)
    decide(venue, venue.papers[3], accepted=True)
    return venue


def test_check_has_a_result_for_every_paper(cli, four_papers):
    result = cli("check", *own_rules(), *JSON)
    results = result.json["results"]
    assert [each["paper"] for each in results] == [note["id"] for note in four_papers.papers]
    assert statuses(result) == ONE_OF_EACH
    assert results[0]["causes"] == []
    assert results[2]["causes"] != []
    assert all(re.fullmatch("[a-z-]+", cause) for each in results for cause in each["causes"])


def test_after_a_fix_the_results_are_those_of_the_fixed_papers(cli, four_papers):
    result = cli("check", *own_rules(), *FIX, *JSON)
    assert statuses(result) == ["pass", "pass", "unknown", "decided"]
    assert result.code == 0


@pytest.mark.parametrize(("flags", "code"), [(["--dry-run"], 3), ([], 4)])
def test_a_fix_that_was_not_sent_changes_no_result(cli, four_papers, flags, code):
    result = cli("check", *own_rules(), "--fix", *flags, *JSON)
    assert statuses(result) == ONE_OF_EACH
    assert result.code == code


@pytest.mark.parametrize("command", ["plan", "check"])
def test_a_plan_has_the_status_of_each_current_nomination(cli, four_papers, command):
    checked = cli("check", *own_rules(), *JSON).json["results"]
    cli(command, *own_rules(), "--out", "plan.json")
    papers = load_plan("plan.json").papers
    assert [paper.status for paper in papers] == ONE_OF_EACH
    assert [list(paper.causes) for paper in papers] == [each["causes"] for each in checked]
    assert [bool(paper.problems) for paper in papers] == [False, True, False, False]


def test_the_terminal_lists_the_papers_that_need_attention(cli, four_papers):
    out = cli("check", *own_rules()).out
    assert re.findall(r"^(FAIL|UNKNOWN) +(#\d)", out, re.M) == [("FAIL", "#2"), ("UNKNOWN", "#3")]


@pytest.mark.parametrize("command", ["check", "plan"])
def test_the_first_line_gives_the_counts(site, cli, command):
    site.qualify(BO)
    self_upload(site, CY)
    submit(site, ([BO, ADA], []), *[([CY, ADA], [CY])] * 2, *[([BO, ADA], [BO])] * 3)
    opening = first_line(cli(command, *own_rules()).out)
    assert re.search(r"\b1 (of 6 )?[a-z ]*fails", opening)
    assert re.search(r"\b2 [a-z ]*unknown", opening)
    assert re.search(r"\b3 [a-z ]*pass", opening)


@pytest.mark.parametrize("command", ["check", "plan"])
def test_with_csv_the_first_line_goes_to_stderr(cli, four_papers, command):
    opening = cli(command, *own_rules()).out.splitlines()[0]
    result = cli(command, *own_rules(), "--format", "csv")
    assert " ".join(opening.split()) in " ".join(result.err.split())
    rows = list(csv.reader(result.out.splitlines()))
    assert rows[0][0] in ("kind", "id")
    assert {len(row) for row in rows} == {len(rows[0])}


def test_the_private_page_opens_with_the_same_line(cli, four_papers):
    opening = cli("plan", *own_rules(), "--out", "plan.json").out.splitlines()[0]
    cli("report", "plan.json", "--out", "plan.html")
    assert " ".join(opening.split()) in text_of("plan.html")


@pytest.mark.parametrize(
    ("nominee", "status", "usual", "strict"),
    [(BO, "pass", 0, 0), (CY, "unknown", 0, 3), (DEE, "fail", 3, 3)],
)
def test_strict_makes_unknown_need_attention(site, cli, nominee, status, usual, strict):
    site.qualify(BO)
    self_upload(site, CY)
    submit(site, ([nominee, ADA], [nominee]))
    result = cli("check", *own_rules(), *JSON)
    assert statuses(result) == [status]
    assert result.code == usual
    assert cli("check", *own_rules(), "--strict").code == strict


def test_strict_judges_the_papers_as_a_fix_leaves_them(cli, four_papers):
    assert cli("check", *own_rules(), "--strict", *FIX).code == 3
    known = people_file("id,qualified", f"{CY},yes")
    assert cli("check", *own_rules(), *known, "--strict").code == 0


def test_strict_does_not_accept_unknown_rules(site, cli):
    site.three_papers()
    assert cli("check", "--venue", NO_RULES).code == 0
    assert cli("check", "--venue", NO_RULES, "--strict").code == 3


def test_a_failed_look_up_needs_attention_and_has_its_own_cause(site, cli):
    site.qualify(BO)
    submit(site, ([BO, ADA], [BO]))
    fail_look_up(site, BO)
    result = cli("check", *own_rules(), *JSON)
    assert result.json["results"][0]["causes"] == ["look-up-failed"]
    assert result.code == 3


def test_a_failed_look_up_that_does_not_matter_changes_nothing(site, cli):
    site.qualify(BO)
    submit(site, ([BO, CY, ADA], [BO]))
    fail_look_up(site, CY)
    result = cli("check", *own_rules(), "--strict", *JSON)
    assert statuses(result) == ["pass"]
    assert result.code == 0


def test_offline_a_paper_with_no_problem_is_unknown(cli):
    check = ("check", "--venue", ICML_2027, *table(f"1,Kites,{BO}|{CY},{BO}"))
    result = cli(*check, *JSON)
    assert statuses(result) == ["unknown"]
    assert result.code == 0
    assert cli(*check, "--strict").code == 3
    assert "--look-up" in cli(*check).said


def test_offline_what_the_people_file_states_is_a_fact(cli):
    papers = table(f"1,Kites,{BO},{BO}", f"2,Ladders,{CY},{CY}", f"3,Clocks,{DEE},{DEE}")
    known = people_file("id,qualified", f"{BO},yes", f"{CY},no")
    result = cli("check", *own_rules(), *papers, *known, *JSON)
    assert statuses(result) == ["pass", "fail", "unknown"]
