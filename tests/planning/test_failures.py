"""A request that fails says nothing about anyone."""

import json
from pathlib import Path

import pytest

from tests.support import ADA, BO, CY, DEE, ICLR_2026, ICML, is_lookup, write

FAULTS = ["500", "401", "403", "long-429", "html", "drop"]
EVE = "~Eve_Star1"


def lookup_of(who):
    return lambda request: is_lookup(request) and request.query["content.authorids"] == who


def edits_in(plan):
    return {
        p["number"]: p["nominee"]
        for p in plan["papers"]
        if p["nominee"] not in (None, *p["current"])
    }


@pytest.fixture
def papers(site):
    """One paper to leave, one to improve, one to fix and one that cannot be fixed. Ada chairs."""
    site.world.add_person("Eve Star", "Postdoc")
    venue = site.venue(ICML)
    venue.appoint("Area_Chairs", [ADA])
    site.qualify(ADA, BO)
    site.qualify(CY, v1=True)
    for authors, nominee in (
        ([BO, CY], BO),
        ([EVE, BO, CY], CY),
        ([DEE, CY], DEE),
        ([DEE, EVE], DEE),
    ):
        venue.submit("Kites", [*authors, ADA], [nominee])


@pytest.mark.parametrize("fault", FAULTS)
@pytest.mark.parametrize("command", ["plan", "check", "export"])
def test_each_request_failing_in_turn_gives_the_clean_result_or_says_so(
    site, cli, papers, command, fault
):
    def run():
        site.requests.clear()
        output = ("--out", "out.json") if command == "export" else ("--format", "json")
        result = cli(command, "--venue", ICML, "--refresh", *output)
        text = Path("out.json").read_text() if command == "export" else result.out
        return result, None if result.code == 1 else json.loads(text)

    def essence(document):
        if command == "plan":
            return [(paper["nominee"], paper["problems"]) for paper in document["papers"]]
        return document["findings"] if command == "check" else document["portfolio"]["people"]

    clean, expected = run()
    asked = [(r.api, r.path, r.query) for r in site.requests]
    assert len(asked) >= 13
    for request in asked:
        site.faults.clear()
        site.inject(fault, lambda r, request=request: (r.api, r.path, r.query) == request, times=99)
        result, found = run()
        assert site.faults[0].skip < 0
        if found is None:
            assert "Error" in result.err
        elif essence(found) != essence(expected) or result.code != clean.code:
            assert "Could not check" in result.said, request
            assert command == "plan" or result.code == 3
        if found and command == "plan":
            assert edits_in(found).items() <= edits_in(expected).items(), request
    assert site.posted == []


def test_a_current_nominee_whose_look_up_fails_stays(site, cli):
    site.venue(ICLR_2026).submit("Kites", [BO, CY, ADA], [BO])
    site.qualify(BO, CY, ADA)
    site.inject("403", lookup_of(BO), times=99)
    plan, check = (
        cli(name, "--venue", ICLR_2026, "--format", "json") for name in ("plan", "check")
    )
    assert plan.nominees == [BO]
    assert plan.json["papers"][0]["problems"] == []
    assert f"Could not check Bo Marsh ({BO})" in plan.said
    assert check.code == 3
    assert check.json["findings"] == []
    assert check.json["not_checked"] == [BO]


def test_a_failure_does_not_hold_up_a_fix_or_an_edit_that_it_cannot_touch(site, cli):
    venue = site.venue(ICLR_2026)
    site.qualify(BO, CY, ADA)
    venue.submit("Kites", [DEE, BO, CY, ADA], [DEE])
    venue.submit("Ladders", [CY, ADA], [ADA])
    site.inject("403", lookup_of(BO), times=99)
    assert cli("plan", "--venue", ICLR_2026, "--format", "json").nominees == [CY, CY]


def test_a_current_nominee_of_unknown_qualification_stays_and_is_no_finding(site, cli):
    eve = "eve@lab.example"
    site.venue(ICLR_2026).submit("Kites", [eve, CY, ADA], [eve])
    site.qualify(CY, ADA)
    known = "--venue", ICLR_2026, "--people", write("people.csv", f"id,risk\n{eve},0.001")
    assert cli("plan", *known, "--format", "json").nominees == [eve]
    result = cli("check", *known)
    assert result.code == 0
    assert "1 of 1 paper is unknown" in result.out


@pytest.mark.parametrize("password", [True, False])
def test_a_login_that_dies_is_renewed_or_stops_the_run(site, cli, password):
    site.venue(ICLR_2026).submit("Kites", [DEE, ADA], [DEE])
    if not password:
        cli("login")
        site.drop_credentials()
    site.inject(site.sessions.tokens.clear, is_lookup)
    result = cli("check", "--venue", ICLR_2026)
    assert result.code == (3 if password else 1)
    assert ("is not a qualified reviewer" if password else "nominate-or login") in result.said
