"""Quotas, exemptions, companions, profiles and duties: the other ways to lose a paper."""

from datetime import timedelta
from pathlib import Path

import icalendar
import pytest

from nominate_openreview.sandbox.forms import EXEMPTIONS, Shape
from nominate_openreview.sandbox.wire import DAY, now
from tests.support import ADA, BO, CY, DEE, ICLR_2026, ICLR_2027, ICML, write

ARR, ICML_2027 = "aclweb.org/ACL/ARR/2027/January", "ICML.cc/2027/Conference"


@pytest.fixture
def check(site, cli):
    return lambda *flags: cli("check", "--venue", site.conference.id, *flags)


def kinds(result):
    return [(finding["kind"], finding["person"]) for finding in result.json["findings"]]


def test_the_quota_of_an_unqualified_author_says_that_it_is_unconfirmed(site, check):
    venue = site.venue(ICML_2027)
    site.qualify(ADA)
    for _ in range(3):
        venue.submit("Kites", [DEE, ADA], [ADA])
    result = check("--format", "json")
    assert kinds(result) == [("over-quota", DEE)]
    assert len(result.json["findings"][0]["papers"]) == 3
    said = check().said
    assert said.startswith("ICML 2027: 3 of 3 papers fail")
    assert "is reported to allow 2, so that is 1 too many. This rule is unconfirmed" in said
    assert "The form says" not in said
    assert "The form says" in check("-v").said


def test_the_quota_of_first_authors(cli):
    rows = "".join(f"{n},a|b{n},b{n}\n" for n in range(6))
    result = cli(
        "check", "--papers", write("t.csv", f"id,authorids,nominee\n{rows}"), "--venue", ARR
    )
    assert result.code == 3
    assert "a is first author of 6 submissions" in result.said


@pytest.mark.parametrize("named", [1, 2])
def test_an_exemption_is_right_at_icml_once_every_qualified_author_is_at_the_cap(
    site, check, cli, named
):
    venue = site.venue(ICML)
    site.qualify(BO, CY)
    venue.submit("Kites", [CY, ADA], [CY], reciprocal_reviewing_exemption=EXEMPTIONS[0])
    for _ in range(named):
        venue.submit("Ladders", [BO, CY, ADA], [CY])
    # The wording of ICML's exemption is not known, so it is never called wrong.
    result = check("--format", "json").json
    assert result["findings"] == []
    assert result["results"][0]["causes"] == (["exemption-unclear"] if named < 2 else [])
    # Bo is safer, but moving Cy below the cap would make the exemption wrong.
    assert cli("plan", "--venue", ICML, "--format", "json").nominees[1:] == (
        [BO] if named < 2 else [CY, CY]
    )


def test_an_exemption_for_roles_that_cannot_be_seen_is_unknown(site, check):
    site.qualify(BO)
    site.venue(ICLR_2027).submit(
        "Kites", [BO, ADA], [BO], reciprocal_reviewing_exemption=EXEMPTIONS[1]
    )
    result = check()
    assert result.code == 0
    assert f"Bo Marsh ({BO}) seems eligible" in result.said


@pytest.fixture
def recent(site):
    site.world.add_publication([BO], "New Kites", "CVPR 2026", "thecvf.com/CVPR/2026/Conference")
    site.qualify(CY)
    return site.venue(ICLR_2027)


@pytest.mark.parametrize(
    ("nominee", "ticked", "step"),
    [(BO, None, "so tick"), (CY, True, "so untick"), (BO, True, ""), (CY, None, "")],
)
def test_the_box_for_a_recent_paper_must_match_the_nominee(
    site, check, recent, nominee, ticked, step
):
    recent.submit("Kites", [BO, CY, ADA], [nominee], recent_qualifying_paper=ticked)
    result = check("--fix", "--yes")
    assert result.code == (3 if step else 0)
    assert step in result.said
    assert site.posted == []


@pytest.mark.parametrize(("risk", "nominee"), [(0.01, CY), (0.001, BO)])
def test_a_plan_spares_the_box_if_that_is_free_and_else_says_what_to_tick(
    site, cli, recent, risk, nominee
):
    note = recent.submit("Kites", [BO, CY, ADA], [ADA])
    people = write("people.csv", f"id,risk\n{BO},{risk}\n{CY},0.01")
    result = cli("plan", "--venue", ICLR_2027, "--people", people, "--confirm", "--yes")
    assert site.named == [nominee]
    assert ("tick recent_qualifying_paper" in result.said) == (nominee == BO)
    assert "recent_qualifying_paper" not in note["content"]


@pytest.mark.parametrize(
    ("venue", "nominee", "found"),
    [
        (ICLR_2026, "~Eve_Star1", ["inactive-profile"]),
        (ICLR_2026, "eve@lab.example", []),
        (ICLR_2027, "eve@lab.example", ["no-profile", "author-profile"]),
    ],
)
def test_a_nominee_without_an_active_profile_is_replaced(site, check, venue, nominee, found):
    site.world.add_person("Eve Star", state="Needs Moderation")
    site.qualify("~Eve_Star1", ADA)
    site.venue(venue).submit("Kites", [nominee, ADA], [nominee])
    result = check("--format", "json")
    assert kinds(result) == [(kind, nominee) for kind in found]
    assert all("openreview.net/" in finding["fix"] for finding in result.json["findings"])
    assert check("--fix", "--yes").code == (3 * (len(found) > 1))
    assert site.named == [ADA if found else nominee]


def test_incomplete_profiles_and_namesakes_are_warnings(site, check):
    site.world.add_person("Eve Star", "Postdoc", links=())
    twin = site.world.add_person("Bo  Marsh")
    site.qualify(BO)
    site.venue(ARR, Shape(field="service_contributor")).submit(
        "Kites", ["~Eve_Star1", twin.id, BO, ADA], [BO]
    )
    result = check()
    assert result.code == 0
    assert "Eve Star (~Eve_Star1) lacks an ORCID" in result.said
    assert "have the same name" in result.said


def test_check_states_the_duties_and_the_users_tasks_and_writes_a_calendar(site, check):
    site.qualify(BO)
    site.venue(ARR, Shape(field="service_contributor")).submit("Kites", [BO, ADA], [BO])
    site.world.add_task(ARR, [ADA], due=now() + DAY)
    said = check("--calendar", "arr.ics").said
    for words in (
        "Each nominee must",
        "open tasks at the venue: Registration",
        "coauthor's tasks cannot be seen",
    ):
        assert words in said
    events = icalendar.Calendar.from_ical(Path("arr.ics").read_bytes()).walk("VEVENT")
    due = {str(event["summary"]).partition(": ")[2][:14]: event["dtstart"].dt for event in events}
    assert due["Nominees must "] - due["The nomination"] == timedelta(hours=48)
    site.inject("500", lambda request: "invitee" in request.query, times=9)
    result = check()
    assert result.code == 0
    assert "tasks at the venue could not be read" in result.said


def test_who_answers_before_the_venue_exists(site, cli):
    site.world.add_person("Eve Star", "Postdoc", state="Inactive")
    site.qualify(BO, "~Eve_Star1")
    site.world.add_role_tag(BO, "EX.cc/2026/Conference")
    asked = "https://openreview.net/profile?id=~B._Marsh1", DEE, "~Nobody_Here1", "~Eve_Star1"
    result = cli("who", "--venue", "icml2027", *asked, "--format", "json")
    bo, _, nobody, eve = people = result.json["people"]
    assert result.code == 0
    assert [p["status"] for p in people] == ["qualified", "unqualified", "unknown", "qualified"]
    assert bo["id"] == BO
    assert bo["past_service"][0]["venue"] == "EX.cc/2026/Conference"
    assert nobody["profile"] == "missing"
    assert "not active" in eve["obstacle"]
    site.inject("403", lambda request: request.path == "/tags", times=9)
    mine = cli("who", "--venue", "icml2027")
    assert mine.code == 0
    assert f"({ADA}): unqualified" in mine.out
    assert "Add DBLP Papers" in mine.said


@pytest.mark.parametrize(
    ("venue", "hinted"), [("icml2027", True), ("IJCAI 2027", True), ("iclr2027", False)]
)
def test_a_venue_that_may_not_be_open_yet_says_what_works_meanwhile(site, cli, venue, hinted):
    result = cli("check", "--venue", venue)
    assert result.code == 1
    assert ("may not be open yet" in result.said) == hinted
