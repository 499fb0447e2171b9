import pytest

from nominate_openreview.sandbox.forms import EXEMPTIONS, Shape
from tests.support import ADA, BO, COLM, CY, DEE, ICLR_2026, ICLR_2027, ICML, write


@pytest.fixture
def plan(site, cli):
    def make(*flags, people=None):
        known = ("--people", write("people.csv", people)) if people else ()
        return cli("plan", "--venue", site.conference.id, "--format", "json", *known, *flags)

    return make


def test_the_unqualified_are_passed_over_and_the_qualifying_paper_is_shown(site, plan, cli):
    site.three_papers(ICLR_2026)
    site.qualify(CY, ADA)
    assert plan().nominees == [ADA, CY, ADA]
    assert 'ICML 2023 Poster: "Second Thoughts"' in cli("plan", "--venue", ICLR_2026, "-v").out


def test_a_change_that_fixes_a_broken_rule_says_so(site, plan):
    venue = site.venue(ICLR_2026)
    site.qualify(BO, ADA)
    for present in (DEE, CY, ADA):
        venue.submit("Kites", [DEE, BO, ADA], [present])
    papers = plan("--variant", "basic", people=f"id,qualified\n{DEE},no").json["papers"]
    assert [paper["why"] for paper in papers] == ["was ineligible"] * 2 + ["lowest risk"]
    assert papers[0]["reason"].endswith(
        f"({DEE}) is not a qualified reviewer: the people file says so."
    )


def test_broken_rules_are_recorded_first_and_then_unchecked_nominees(site, plan):
    venue = site.venue(ICLR_2026)
    site.qualify(BO)
    for present in ([DEE], [CY], []):
        venue.submit("Kites", [DEE, CY, BO, ADA], present)
    papers = plan("--variant", "basic", people=f"id,qualified\n{DEE},yes").json["papers"]
    assert [paper["priority"] for paper in papers] == [3, 2, 1]


def test_the_people_file_overrules_the_profile(site, plan):
    site.three_papers(ICLR_2026)
    site.qualify(CY, ADA)
    result = plan(people="id,qualified,available\n~B._Marsh1,yes,\nCy Fenn,,no")
    assert result.nominees == [BO, ADA, ADA]


def test_the_unknown_serve_only_where_nobody_qualified_can(site, plan):
    venue, eve = site.venue(ICLR_2026), "eve@lab.example"
    site.qualify(DEE)
    venue.submit("Kites", [eve, DEE, ADA])
    venue.submit("Ladders", [eve, ADA])
    result = plan(people=f"id,risk\n{eve},0")
    assert result.nominees == [DEE, eve]
    assert f"{eve}, whose qualification is unknown" in result.said


def test_an_email_is_not_proposed_to_a_form_that_takes_only_profiles(site, plan):
    site.venue(ICLR_2026, Shape(holds="profiles")).submit("Kites", ["eve@lab.example", ADA])
    assert plan().nominees == [None]


@pytest.mark.parametrize(("cause", "exemption"), [("none", 0), ("chair", 1), ("away", 2)])
def test_a_paper_with_nobody_left_gets_the_exemption_that_fits(site, plan, cause, exemption):
    venue = site.venue(ICLR_2027)
    venue.submit("Kites", [DEE, ADA], [DEE])
    venue.appoint("Area_Chairs", [ADA] if cause == "chair" else [])
    site.qualify(*[ADA] * (cause != "none"))
    result = plan("--confirm", "--yes", people=f"id,available\n{ADA},{cause != 'away'}")
    assert result.code == 3
    assert result.nominees == [None]
    assert site.posted == []
    assert EXEMPTIONS[exemption] in result.json["papers"][0]["reason"]


def test_a_paper_that_claims_an_exemption_is_left_alone(site, plan):
    site.qualify(BO)
    site.venue(ICLR_2027).submit(
        "K", [BO, ADA], [ADA], reciprocal_reviewing_exemption=EXEMPTIONS[0]
    )
    result = plan("--confirm", "--yes")
    assert result.code == 0
    assert result.nominees == [None]
    assert site.posted == []


@pytest.mark.parametrize("sanction", ["named", "authored"])
@pytest.mark.parametrize("variant", ["basic", "hard", "soft", "any-loss"])
def test_the_cap_less_nominations_elsewhere_holds_in_every_variant(site, plan, variant, sanction):
    venue = site.venue(ICML)
    site.qualify(ADA, BO)
    for _ in range(4):
        venue.submit("Kites", [BO, ADA])
    flags = "--variant", variant, "--sanction", sanction, "--limit", 9
    result = plan(*flags, people=f"id,nominated_elsewhere\n{BO},1")
    assert (result.code, *map(result.nominees.count, (BO, ADA, None))) == (3, 1, 2, 1)
    assert "Ask whether any other paper nominates them" not in result.said  # Ada sees all of hers.
    assert result.json["bottlenecks"][-1].startswith("A higher --limit would not help")


def test_the_plan_says_who_is_over_the_cap(site, cli):
    site.three_papers(ICML)
    site.qualify(ADA, DEE)
    said = cli("plan", "--venue", ICML).said
    assert f"({DEE}) is nominated on 3 papers, which is 1 more than the venue's cap of 2" in said


def test_colms_cap_gives_way_only_when_nobody_else_can_serve(site, plan):
    venue = site.venue(COLM)
    site.qualify(BO, DEE)
    for authors in ([BO], [BO], [BO, DEE]):
        venue.submit("Kites", [*authors, ADA])
    assert plan("--confirm", "--yes").nominees == site.named == [BO, BO, DEE]


def test_kdd_names_the_best_available(site, plan):
    site.venue("KDD.org/2026/Research_Track_August").submit("Kites", [DEE, BO, ADA])
    assert plan("--confirm", "--yes").json["papers"][0]["why"] == "best available"
    assert site.named == [BO]


def test_under_authored_whoever_reviews_anyway_is_named(site, plan):
    site.three_papers(ICLR_2027)
    site.qualify(ADA, BO, CY)
    result = plan()
    assert result.json["policy"]["variant"] == "basic"
    assert result.nominees == ([ADA] * 3)
    assert result.json["risk"]["unavoidable_loss"] == pytest.approx(result.json["objective"])


def test_a_pin_cannot_break_a_rule(site, plan):
    site.three_papers(ICML)
    site.qualify(ADA)
    assert f"Cannot pin #1 to Bo Marsh ({BO}): unqualified" in plan("--pin", f"1={BO}").err
    assert "over their cap" in plan(*(f"--pin={n}={ADA}" for n in (1, 2, 3))).err
