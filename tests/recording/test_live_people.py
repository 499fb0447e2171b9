"""What `apply` learns anew about the people in a plan."""

import shutil

import pytest

from nominate_openreview.sandbox.forms import ARR
from nominate_openreview.sandbox.wire import DAY, now
from tests.recording.people import shown
from tests.support import (
    ADA,
    BO,
    CY,
    DEE,
    FIELD,
    ICLR_2026,
    ICLR_2027,
    ICML,
    NO_RULES,
    edit_json,
    is_lookup,
    write,
)

BOX = "recent_qualifying_paper"
EVE = "~Eve_Star1"


def looked_up(site):
    return {request.query["content.authorids"] for request in site.requests if is_lookup(request)}


def forget(site, home):
    shutil.rmtree(home / "cache")
    site.requests.clear()


@pytest.mark.parametrize(
    ("answer", "ticked"), [(None, False), ("No", False), (["No"], False), (True, True)]
)
@pytest.mark.parametrize("nominee", [BO, CY], ids=["recent", "established"])
def test_a_box_is_read_as_the_plan_read_it(site, planned, apply, nominee, answer, ticked):
    site.world.add_publication([BO], "New Kites", "CVPR 2026", "thecvf.com/CVPR/2026/Conference")
    site.qualify(CY)
    site.venue(ICLR_2027).submit("Kites", [DEE, nominee, ADA], [DEE], **{BOX: answer})
    planned()
    said = apply("--dry-run").said
    assert (f"so tick {BOX}" in said) == (nominee == BO and not ticked)
    assert (f"so untick {BOX}" in said) == (nominee == CY and ticked)


def test_nobody_whom_the_plan_checked_is_looked_up_again(site, planned, apply, home):
    site.qualify(BO)
    site.venue(ICML).submit("Kites", [DEE, BO, CY, ADA], [DEE])
    planned()
    forget(site, home)
    assert apply().code == 0
    assert site.named == [BO]
    assert looked_up(site) == set()


def test_a_tables_old_and_new_nominees_are_looked_up_if_they_have_a_profile(site, cli, apply):
    site.qualify(BO)
    venue = site.venue(ICLR_2026)
    nobody = "~No_Body1"
    for title in ("Kites", "Moss"):
        venue.submit(title, [DEE, BO, nobody, ADA], [DEE])
    byline = f"{DEE}|{BO}|{nobody}|{ADA}"
    table = write("t.csv", f"id,title,authorids\nx,Kites,{byline}\ny,Moss,{byline}\n")
    pins = ("--pin", f"x={BO}", "--pin", f"y={nobody}")
    cli("plan", "--papers", table, "--venue", ICLR_2026, *pins, "--out", "plan.json")
    result = apply()
    assert looked_up(site) == {BO, DEE}
    assert site.named[0] == BO
    assert f"does not show that {shown(BO)}" not in result.said


@pytest.fixture
def table_venue(site, cli):
    """One paper that nominates Dee, and a table's plan that nominates Bo unchecked."""
    venue = site.venue(ICLR_2026)
    venue.submit("Kites", [DEE, BO, ADA], [DEE])
    table = write("t.csv", f"id,title,authorids\nx,Kites,{DEE}|{BO}|{ADA}\n")
    cli("plan", "--papers", table, "--venue", ICLR_2026, "--pin", f"x={BO}", "--out", "plan.json")
    return venue


@pytest.mark.parametrize("deadline_from", ["the form", "the plan"])
@pytest.mark.parametrize(("days", "named"), [(-30, BO), (-3, DEE)], ids=["before", "after"])
def test_a_nominees_paper_must_be_out_by_the_first_deadline(
    site, table_venue, apply, deadline_from, days, named
):
    note = site.world.add_publication([BO], "Moss", "ICML 2023 Poster", "ICML.cc/2023/Conference")
    note["pdate"] = now() + days * DAY
    deadline = now() - 10 * DAY
    if deadline_from == "the plan":
        edit_json("plan.json", lambda plan: plan["form"].update(first_deadline=deadline // 1000))
    else:
        table_venue.open_paper_forms()
        table_venue.form["duedate"] = deadline
    apply()
    assert site.named == [named]


def test_a_nominee_is_checked_though_no_first_deadline_is_known(site, table_venue, apply):
    site.qualify(BO)
    table_venue.open_paper_forms()
    del site.world.invitations[table_venue.form["id"]]
    assert apply().code == 0
    assert site.named == [BO]
    assert looked_up(site) == {BO, DEE}


def test_a_profile_that_lapsed_since_the_plan_is_not_nominated(site, planned, apply, home):
    site.qualify(BO)
    site.venue(ICLR_2026).submit("Kites", [DEE, BO, ADA], [DEE])
    planned()
    site.world.accounts[BO].profile |= {"active": False, "state": "Needs Moderation"}
    forget(site, home)
    (outcome,) = apply().json["outcomes"]
    assert outcome["status"] == "skipped"
    assert site.named == [DEE]
    assert "Needs Moderation" in outcome["detail"]


def test_a_non_author_who_is_nominated_since_takes_room_under_any_id(site, planned, apply):
    venue = site.venue(shape=ARR)
    site.world.add_person("Eve Star", "Postdoc", aliases=["~E._Star1"])
    venue.submit("Kites", [DEE, EVE, ADA], [DEE])
    config = write("c.toml", f'[venues."{NO_RULES}"]\ncap = 1\nnon_authors = true')
    planned("--field", ARR.field, "--config", config, "--pin", f"1={EVE}")
    site.world.accounts[EVE].profile["content"]["names"].append({"username": "~Eva_Star1"})
    venue.submit("Late", [CY, ADA], ["~Eva_Star1"])
    assert apply().code == 3
    assert site.posted == []


def test_an_address_that_only_the_plan_can_place_is_still_that_person(site, cli, apply):
    address = "bo@old.example"
    venue = site.venue()
    venue.submit("Kites", [DEE, BO, ADA], [DEE])
    cli("plan", "--venue", NO_RULES, "--out", "plan.json")

    def vouch(plan):
        next(person for person in plan["people"] if person["id"] == BO)["aliases"].append(address)

    edit_json("plan.json", vouch)
    venue.revise(venue.papers[0], [DEE, address, ADA], **{FIELD: [address]})
    assert apply().statuses == {"#1": "already"}
