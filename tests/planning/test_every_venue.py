"""`check` with no venue, and checking from Python."""

import csv
import io
import json

import pytest

from nominate_openreview import (
    check_portfolio,
    connect,
    fetch_portfolio,
    load_portfolio,
    load_settings,
)
from nominate_openreview.sandbox.forms import Shape
from nominate_openreview.sandbox.wire import HOUR
from tests.support import ADA, BO, CY, DEE, ICLR_2027, write

ICML_2027 = "ICML.cc/2027/Conference"
NO_FIELD = "EX.cc/2027/Workshop"


@pytest.fixture
def venues(site):
    """ICML closes first and has a paper that fails. ICLR's paper passes."""
    site.qualify(ADA, BO, CY)
    iclr = site.venue(ICLR_2027)
    iclr.submit("Lazy Ladders", [CY, ADA], [CY])
    site.venue(NO_FIELD, Shape(field=None)).submit("Shy Clocks", [ADA])
    icml = site.venue(ICML_2027)
    icml.form["duedate"] -= 2 * HOUR
    icml.submit("Sparse Kites", [DEE, BO, ADA], [DEE])
    return iclr, icml


def test_each_venue_is_checked_the_nearest_deadline_first(cli, venues):
    result = cli("check", "--format", "json")
    assert result.code == 3
    assert result.json["kind"] == "audits"
    assert result.json["checks"][0]["venue"] == ICML_2027
    statuses = {each["venue"]: each["results"][0]["status"] for each in result.json["checks"]}
    assert statuses == {ICML_2027: "fail", ICLR_2027: "pass", NO_FIELD: "unknown"}


def test_a_venue_with_no_field_gets_one_line_and_no_say_in_the_exit_code(cli, venues):
    _, icml = venues
    icml.revise(icml.papers[0], reciprocal_reviewing_author=[BO])
    result = cli("check", "--strict")
    assert result.code == 0
    assert sum(NO_FIELD in line for line in (result.out + result.err).splitlines()) == 1


def test_the_sheet_says_which_venue_each_finding_is_at(cli, venues):
    result = cli("check", "--format", "csv")
    rows = csv.DictReader(io.StringIO(result.out))
    assert [(row["kind"], row["venue"]) for row in rows] == [("unqualified", ICML_2027)]
    assert "ICLR 2027: 1 of 1 paper passes" in result.err


def test_fix_asks_for_each_venue_and_yes_needs_one(site, cli, venues):
    assert cli("check", "--fix", "--yes").code == 2
    assert cli("check", "--fix").code == 4
    assert site.posted == []


def test_a_venue_that_cannot_be_read_is_no_all_clear_and_hides_no_other(site, cli, venues):
    site.inject("500", lambda request: request.query.get("id") == ICML_2027, times=99)
    result = cli("check", "--format", "json")
    assert result.code == 3
    assert list(result.json["errors"]) == [ICML_2027]
    assert ICLR_2027 in [each["venue"] for each in result.json["checks"]]


def test_the_people_file_and_exclusions_may_be_about_any_of_the_venues(cli, venues):
    people = write("people.csv", f"id,qualified\n{DEE},yes\n")
    result = cli("check", "--people", people, "--exclude", "Bo Marsh")
    assert result.code == 0
    assert "matches no author" not in result.said


def test_with_no_submissions_the_next_steps_are_who_and_a_table(site, cli):
    result = cli("check")
    assert result.code == 0
    assert "nominate-or who" in result.out
    assert "--papers" in result.out
    assert cli("check", "--format", "json").json["checks"] == []


def test_check_portfolio_gives_what_the_command_prints(site, cli, venues):
    client = connect()
    result = check_portfolio(fetch_portfolio(client, ICML_2027), client=client)
    assert [each.status for each in result.results] == ["fail"]
    printed = cli("check", "--venue", ICML_2027, "--format", "json").json
    assert json.loads(result.model_dump_json()) == printed
    assert site.posted == []


def test_check_portfolio_looks_nobody_up_without_a_client():
    table = write("papers.csv", f"id,authorids,nominee\na,{BO},{BO}\nb,{CY},{CY}\nc,{DEE},{DEE}\n")
    settings = load_settings(people=write("people.csv", f"id,qualified\n{BO},yes\n{DEE},no\n"))
    result = check_portfolio(load_portfolio(table, "icml2027"), settings)
    assert [each.status for each in result.results] == ["pass", "unknown", "fail"]
    assert result.results[1].causes == ("offline",)
