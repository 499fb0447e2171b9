import re
from pathlib import Path

import pytest

from nominate_openreview import InputError, apply_plan, connect, load_plan
from tests.recording.people import shown
from tests.support import ADA, BO, CY, DEE, ICLR_2027, ICML, edit_json, write

KDD = "KDD.org/2026/Research_Track_August"
MEMBER = "lab/members/Ada_Quill1.json"


def nominating(*people):
    def change(plan):
        for paper, who in zip(plan["papers"], people, strict=False):
            paper["nominee"] = who

    return change


@pytest.mark.parametrize(
    ("change", "words"),
    [
        (lambda plan: plan.update(server="https://other.example"), "server https://other.example"),
        (lambda plan: plan.update(format_version=2), "newer format version 2"),
        (lambda plan: plan.update(kind="export"), "kind 'export'"),
        (lambda plan: plan.update(venue=None), "has no venue"),
        (lambda plan: plan.update(id="../../elsewhere"), "corrupt plan"),
        (lambda plan: plan.pop("papers"), "corrupt plan"),
        (lambda plan: plan["papers"].append(plan["papers"][0]), "listed twice"),
        (nominating(CY), f"{shown(CY)} is not an author of #1"),
    ],
)
def test_a_wrong_plan_is_refused_by_name_before_any_login(site, venue, apply, change, words):
    edit_json("plan.json", change)
    site.requests.clear()
    result = apply()
    assert result.code == 1
    assert site.requests == []
    assert "plan.json" in result.err
    assert words in result.err


def test_a_wrong_plan_is_refused_from_python_too(site, venue):
    edit_json("plan.json", nominating(CY))
    with pytest.raises(InputError, match=re.escape(f"{shown(CY)} is not an author of #1")):
        apply_plan(connect(), load_plan("plan.json"), lambda _: True)
    assert site.posted == []


@pytest.mark.parametrize("keep", [0, 200])
def test_a_plan_that_is_cut_short_is_refused(venue, apply, keep):
    write("plan.json", Path("plan.json").read_text()[:keep])
    assert "plan.json is corrupt" in apply().err


def test_a_valid_hand_edit_is_applied(site, venue, apply):
    edit_json("plan.json", nominating(ADA))
    assert apply().code == 0
    assert site.named == [ADA, CY, ADA]


def test_a_hand_edit_cannot_invent_an_author(site, venue, apply):
    edit_json("plan.json", lambda plan: plan["papers"][0].update(nominee=CY, authors=[CY, ADA]))
    assert apply().statuses["#1"] == "skipped"


def test_a_hand_edit_is_held_to_the_cap_and_the_rule(site, planned, apply):
    site.qualify(ADA, BO, CY)
    site.three_papers(ICML).submit("Kites", [DEE, BO, ADA], [BO])
    planned("--people", write("people.csv", f"id,qualified\n{DEE},no"))
    edit_json("plan.json", nominating(ADA, ADA, ADA, DEE))
    said = apply().said
    assert "over the cap of 2" in said
    assert f"{shown(DEE)} cannot be nominated on #4: unqualified" in said
    assert site.posted == []


def test_a_nominee_whom_the_plan_never_checked_is_looked_up_first(site, planned, apply):
    site.qualify(BO)
    venue = site.venue(ICML)
    for _ in range(2):
        venue.submit("Kites", [DEE, "eve@lab.example", BO, ADA])
    assert planned().person(DEE)["eligibility"] == "unchecked"
    edit_json("plan.json", nominating(DEE, "eve@lab.example"))
    result = apply()
    assert result.statuses == {"#1": "skipped", "#2": "recorded"}
    assert "does not show that eve@lab.example qualifies" in result.said


def test_a_baseline_that_breaks_the_limit_is_shown_as_such_and_refused(site, planned, apply):
    venue = site.venue()
    for _ in range(2):
        venue.submit("Kites", [ADA])
    result = planned("--method", "greedy", "--variant", "hard", "--limit", 1)
    assert result.code == 3
    assert len(result.json["breaches"]) == 1
    assert apply().code == 1
    assert site.posted == []


def test_another_accounts_plan_is_refused(site, venue, apply):
    site.become(BO)
    assert f"for {shown(ADA)}, but you are logged in as {shown(BO)}" in apply().said
    assert site.posted == []


def qualify_for_kdd(site, who):
    site.qualify(who)
    for title in ("Mined Kites", "Mined Ladders", "Mined Clocks"):
        site.world.add_publication([who], title, "KDD 2024", "KDD.org/2024/Research_Track")


@pytest.mark.parametrize(("venue", "code"), [(KDD, 0), (ICML, 3)])
def test_an_edited_members_file_may_nominate_the_unqualified_only_as_best_available(
    site, cli, venue, code
):
    qualify_for_kdd(site, ADA)
    site.venue(venue).submit("Kites", [DEE, ADA], [ADA])
    cli("export", "--venue", venue, "--out", "ada.json")
    cli("batch", "ada.json", "--out-dir", "lab")
    edit_json(MEMBER, nominating(DEE))
    assert cli("apply", MEMBER, "--yes").code == code
    assert site.named == [ADA if code else DEE]


def test_best_available_excuses_nothing_else_and_nothing_in_an_authors_own_plan(site, planned, cli):
    qualify_for_kdd(site, BO)
    site.venue(KDD).submit("Kites", [DEE, BO, ADA], [BO])
    site.conference.submit("Ladders", [DEE, BO, ADA], [DEE])
    site.conference.appoint("Area_Chairs", [ADA])
    planned()
    edit_json("plan.json", nominating(DEE))
    assert (
        f"{shown(DEE)} cannot be nominated on #1: unqualified"
        in cli("apply", "plan.json", "--yes").said
    )
    cli("export", "--venue", KDD, "--out", "ada.json")
    cli("batch", "ada.json", "--out-dir", "lab")
    edit_json(MEMBER, nominating(ADA))
    assert (
        f"{shown(ADA)} cannot be nominated on #1: organiser" in cli("apply", MEMBER, "--yes").said
    )


@pytest.mark.parametrize(
    ("row", "words"),
    [
        ("max_papers\n{},1", "over their own maximum of 1."),
        ("nominated_elsewhere\n{},1", "over the cap of 1."),
    ],
)
def test_every_fault_of_a_plan_is_listed_once_with_its_bound(site, planned, apply, row, words):
    site.qualify(ADA, BO, CY)
    site.three_papers(ICML)
    planned("--people", write("people.csv", f"id,{row.format(ADA)}"))
    edit_json("plan.json", nominating(CY, ADA, ADA))
    assert apply().err.partition("This plan cannot be applied:")[2].splitlines() == [
        "",
        f"  {shown(CY)} is not an author of #1.",
        f"  {shown(ADA)} is nominated on 2 papers, {words}",
        "Plan again; use --pin PAPER=PERSON to choose a nominee.",
    ]


def test_a_nominee_without_a_profile_is_refused_in_short(site, planned, apply):
    site.qualify(ADA)
    site.venue(ICLR_2027).submit("Kites", ["eve@lab.example", ADA], [ADA])
    planned()
    edit_json("plan.json", nominating("eve@lab.example"))
    assert "eve@lab.example cannot be nominated on #1: no profile." in apply().said


def test_a_hard_limit_may_be_reached(site, planned, apply):
    site.three_papers()
    planned("--variant", "hard", "--limit", 1)
    assert apply().code == 0
    assert site.named == [BO, CY, ADA]
