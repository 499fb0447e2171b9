"""What `check` and `plan` print: little for a clean paper, and each fact once."""

import pytest

from nominate_openreview.sandbox.forms import EXEMPTIONS, Shape
from tests.support import ADA, BO, CY, DEE, ICLR_2027, ICML, write

ICML_2027 = "ICML.cc/2027/Conference"


@pytest.mark.parametrize(
    ("venue", "shape"),
    [
        (ICML_2027, None),
        (ICLR_2027, None),
        ("aclweb.org/ACL/ARR/2027/January", Shape(field="service_contributor")),
    ],
)
def test_a_clean_check_takes_at_most_eight_lines_and_has_no_warning(site, cli, venue, shape):
    site.qualify(ADA, BO)
    conference = site.venue(venue, shape)
    conference.submit("Sparse Kites", [BO, ADA], [BO])
    conference.submit("Lazy Ladders", [BO, ADA], [ADA])
    result = cli("check", "--venue", venue)
    assert result.code == 0
    assert len(result.out.splitlines()) <= 8
    assert result.err == ""


@pytest.mark.parametrize(
    ("papers", "nominee", "is_warned"), [(1, BO, False), (2, BO, True), (2, ADA, False)]
)
def test_other_papers_are_mentioned_only_for_a_coauthor_at_the_cap(
    site, cli, papers, nominee, is_warned
):
    site.qualify(ADA, BO)
    venue = site.venue(ICML)
    for number in range(papers):
        venue.submit(f"Kites {number}", [BO, ADA], [nominee])
    assert ("any other paper" in cli("check", "--venue", ICML).said) == is_warned


def test_advice_that_many_findings_share_is_printed_once(site, cli):
    site.qualify(ADA)
    venue = site.venue(ICML)
    venue.submit("Sparse Kites", [DEE, ADA], [DEE])
    venue.submit("Lazy Ladders", [CY, ADA], [CY])
    result = cli("check", "--venue", ICML)
    assert result.out.count("FAIL ") == 2
    assert result.said.count("can import them") == 1


def test_a_plan_before_submitting_gives_the_ids_to_enter_and_nothing_to_confirm(site, cli):
    site.qualify(BO)
    table = write("papers.csv", "#,Title,Authors\n1,Sparse Kites,Dee Larch; Bo Marsh\n")
    people = write("people.csv", f"name,id\nBo Marsh,{BO}\nDee Larch,{DEE}\n")
    result = cli("plan", "--venue", "icml2027", "--papers", table, "--people", people, "--look-up")
    assert result.code == 0
    assert 'in the field "Reciprocal Reviewing Author"' in result.said
    assert f"Sparse Kites Bo Marsh ({BO})" in result.said
    assert "--confirm" not in result.said
    assert "forum?id" not in result.said


def test_a_mistyped_id_does_not_make_a_name_ambiguous(site, cli):
    site.qualify(ADA, BO)
    site.venue(ICML).submit("Sparse Kites", [BO, ADA], ["~bo_marsh1"])
    result = cli("check", "--venue", ICML, "--exclude", "marsh", "--fix", "--yes")
    assert result.code == 0
    assert site.named == [ADA]


def test_a_pin_that_ends_an_exemption_holds_up_no_other_change(site, cli):
    site.qualify(ADA, BO, CY)
    venue = site.venue(ICML)
    venue.appoint("Area_Chairs", [ADA])
    venue.submit("Exempt", [CY, ADA], [CY], reciprocal_reviewing_exemption=EXEMPTIONS[0])
    venue.submit("Sparse Kites", [CY, BO, ADA], [CY])
    venue.submit("Lazy Ladders", [CY, ADA], [CY])
    venue.submit("Shy Clocks", [DEE, BO, ADA], [DEE])
    result = cli("plan", "--venue", ICML, "--pin", f"2={BO}", "--format", "json")
    assert result.nominees == [None, BO, CY, BO]


def test_a_venue_that_asks_for_no_reviewer_is_given_no_plan_to_apply(cli):
    table = write("papers.csv", f"number,title,authorids,nominee\n1,Sparse Kites,{BO},\n")
    result = cli("plan", "--venue", "cvpr2027", "--papers", table, "--out", "plan.json")
    assert result.code == 0
    assert result.out == "CVPR 2027: it asks for no reciprocal reviewer. 1 of 1 paper passes\n"
