"""Applying a part of a plan: `--fixes-only`, declined edits, and `--fix` on changed papers."""

import json
from pathlib import Path

import pytest

from nominate_openreview import apply_plan, connect, load_plan
from nominate_openreview.sandbox.forms import EXEMPTIONS
from tests.recording.keyboard import typed
from tests.recording.people import shown
from tests.recording.stored import released, stage
from tests.support import ADA, BO, CY, DEE, FIELD, NO_RULES, edit_json, is_edit, is_listing, write

EVE = "~Eve_Star1"
FAY = "~Fay_Moss1"
ONLY = "--fixes-only"
MEMBER = "lab/members/Ada_Quill1.json"
EXEMPT = {"reciprocal_reviewing_exemption": EXEMPTIONS[0]}
RULES = f"""
[venues."{NO_RULES}"]
cap = 1
qualification = {{ routes = [{{ papers = 1 }}], venues = ["ICML"] }}
exemption_field = "reciprocal_reviewing_exemption"
not_exempt = "We do not need"
exempt_at_cap = true
exemption_grounds = {{ "{EXEMPTIONS[0]}" = ["unqualified"] }}
"""


@pytest.fixture
def rules(site):
    """A cap of 1, at which everyone but Ada qualifies."""
    site.world.add_person("Eve Star", "Postdoc")
    site.world.add_person("Fay Moss", "Undergrad student")
    site.qualify(BO, CY, DEE, EVE, FAY)
    site.venue()
    return "--config", write("rules.toml", RULES)


@pytest.fixture
def chain(site, rules):
    """#1 fails, #2 must give up Bo for it, and #3 could have a less risky nominee."""
    venue = site.conference
    venue.submit("Kites", [BO, ADA], [ADA])
    venue.submit("Ladders", [BO, CY, ADA], [BO])
    venue.submit("Clocks", [FAY, EVE, ADA], [FAY])
    return venue


@pytest.fixture
def exemption(site, rules, planned):
    """The fix of #1 frees Bo. The exemption of #3 stays right only if #2 then nominates Bo."""
    venue = site.conference
    venue.submit("Kites", [BO, CY, ADA], [BO, CY])
    venue.submit("Ladders", [DEE, BO, ADA], [DEE])
    venue.submit("Clocks", [BO, ADA], [ADA], **EXEMPT)
    venue.submit("Moss", [FAY, EVE, ADA], [FAY])
    assert planned(*rules, f"--pin=1={CY}", f"--pin=2={BO}").nominees == [CY, BO, None, EVE]
    return venue


def test_it_sends_the_fixes_and_what_makes_room_and_can_be_run_again(
    site, chain, rules, planned, apply
):
    assert planned(*rules).nominees == [BO, CY, EVE]
    first = apply(ONLY)
    assert first.code == 0
    assert first.statuses == {"#2": "recorded", "#1": "recorded"}
    assert "Left out 1 optional change: #3." in first.said
    second = apply(ONLY)
    assert second.code == 0
    assert second.statuses == {"#2": "already", "#1": "already"}
    assert site.named == [BO, CY, FAY]
    assert len(site.posted) == 2


def test_from_python_only_the_fixes_are_proposed(site, chain, rules, planned):
    planned(*rules)
    proposals = []

    def consent(proposal):
        proposals.append(proposal)
        return True

    recording = apply_plan(connect(), load_plan("plan.json"), consent, fixes_only=True)
    assert [change.label for change in proposals[0].changes] == ["#2", "#1"]
    assert recording.complete
    assert site.named == [BO, CY, FAY]


def test_a_run_that_stopped_is_finished_by_the_next(site, chain, rules, planned, apply):
    planned(*rules)
    site.inject("long-429", is_edit, skip=1)
    assert apply(ONLY).code == 3
    assert apply(ONLY).code == 0
    assert site.named == [BO, CY, FAY]


@pytest.mark.parametrize(("changed", "code"), [(2, 0), (1, 3)], ids=["optional", "a fix"])
def test_only_a_fix_that_cannot_be_sent_needs_attention(
    site, chain, rules, planned, apply, changed, code
):
    planned(*rules)
    note = chain.papers[changed]
    chain.revise(note, [DEE, BO, CY, EVE, FAY, ADA])
    result = apply(ONLY)
    assert result.code == code
    assert "#3" not in result.statuses
    assert all(outcome["repair"] for outcome in result.json["outcomes"])


def test_a_plan_from_a_table_without_nominees_is_judged_on_the_live_papers(
    site, chain, rules, cli, apply
):
    rows = [f"1,{BO}|{ADA}", f"2,{BO}|{CY}|{ADA}", f"3,{FAY}|{EVE}|{ADA}"]
    table = write("t.csv", "\n".join(["number,authorids", *rows]))
    pins = (f"--pin=1={BO}", f"--pin=2={CY}", f"--pin=3={EVE}")
    cli("plan", "--papers", table, "--venue", NO_RULES, *rules, *pins, "--out", "plan.json")
    assert apply(ONLY).code == 0
    assert site.named == [BO, CY, FAY]


def test_a_plan_of_the_first_release_is_judged_on_the_live_papers(site, cli):
    plan = json.loads(released(site, "plan.json").read_text())
    assert not any("repair" in paper for paper in plan["papers"])
    stage(site, plan, "current")
    check = ("check", "--venue", plan["venue"], "--format", "json")
    before = {row["paper"]: row["status"] for row in cli(*check).json["results"]}
    assert cli("apply", "plan.json", ONLY, "--yes").code == 0
    assert {before[edit["note"]["id"]] for edit in site.posted} == {"fail"}
    assert "fail" not in [row["status"] for row in cli(*check).json["results"]]


def test_a_failed_profile_search_leaves_the_fixes_to_do(site, chain, rules, planned, cli, home):
    planned(*rules)
    for path in (home / "cache").rglob("*.json"):
        path.unlink()
    site.inject("500", lambda request: request.path == "/profiles/search", times=99)
    result = cli("apply", "plan.json", ONLY, "--yes")
    assert result.code == 3
    assert site.posted == []
    assert "Still to fix: #2. By hand" in result.said
    assert f"Still to fix: #1. By hand, enter {BO} at {site.url}" in result.said


@pytest.mark.parametrize("how", ["--fixes-only", "the key f", "a member's file"])
def test_an_edit_that_keeps_an_exemption_right_counts_as_a_fix(site, exemption, rules, cli, how):
    if how == "the key f":
        typed(cli, "f", "apply", "plan.json")
    elif how == "a member's file":
        cli("export", "--venue", NO_RULES, *rules, "--out", "ada.json")
        cli("batch", "ada.json", "--out-dir", "lab", *rules, f"--pin=1={CY}", f"--pin=2={BO}")
        assert [paper.repair for paper in load_plan(MEMBER).papers] == [True, True, False, False]
        assert cli("apply", MEMBER, ONLY, "--yes").code == 0
    else:
        result = cli("apply", "plan.json", ONLY, "--yes")
        assert result.code == 0
        assert "The edit of #1 makes #3 fail until the edits after it are in" in result.said
    assert site.named == [CY, BO, ADA, FAY]
    assert cli("check", "--venue", NO_RULES, *rules).code == 0


def test_the_plan_itself_marks_that_edit_as_a_fix(exemption):
    assert [paper.repair for paper in load_plan("plan.json").papers] == [True, True, False, False]


def test_a_fix_is_held_back_if_the_edit_that_makes_it_harmless_is_declined(site, exemption, cli):
    result = typed(cli, "pyny", "apply", "plan.json")
    assert result.code == 3
    assert site.named == [BO, CY, DEE, ADA, EVE]
    assert "it would make #3 fail" in result.said


def test_a_fix_is_held_back_if_that_other_paper_changes_after_the_question(site, exemption):
    def consent(proposal):
        exemption.revise(exemption.papers[1], **{FIELD: [ADA]})
        return True

    recording = apply_plan(connect(), load_plan("plan.json"), consent, fixes_only=True)
    assert site.posted == []
    assert recording.outcomes[0].detail.endswith("it would make #3 fail")


def test_if_the_venue_refuses_that_edit_the_harm_is_told_and_the_next_run_ends_it(
    site, exemption, rules, cli, apply
):
    site.world.vetoes[exemption.papers[1]["id"]] = "The chairs say no"
    result = apply(ONLY)
    assert result.code == 3
    assert f"After this, on #3, it claims an exemption, but {shown(BO)} is eligible" in result.said
    site.world.vetoes.clear()
    assert apply(ONLY).code == 0
    assert cli("check", "--venue", NO_RULES, *rules).code == 0


def test_an_optional_change_does_not_harm_a_paper_that_is_newer_than_the_plan(
    site, chain, rules, planned, apply
):
    planned(*rules)
    chain.submit("Late", [FAY, ADA], [ADA], **EXEMPT)
    result = apply()
    assert result.statuses == {"#2": "recorded", "#1": "recorded", "#3": "skipped"}
    assert "it would make #4 fail" in result.said


def test_a_pin_is_followed_though_the_plan_shows_that_it_harms_a_paper(site, rules, planned, apply):
    site.conference.submit("Kites", [FAY, EVE, ADA], [FAY])
    site.conference.submit("Ladders", [FAY, ADA], [ADA], **EXEMPT)
    planned(*rules, f"--pin=1={EVE}")
    assert "After this, on #2, it claims an exemption" in apply("--dry-run").said
    assert apply().statuses == {"#1": "recorded"}


@pytest.mark.parametrize("listing", [1, 2], ids=["before the question", "after it"])
@pytest.mark.parametrize("change", ["another nominee", "withdrawn"])
def test_check_fix_makes_no_room_for_a_fix_that_is_not_needed_any_more(
    site, chain, rules, cli, listing, change
):
    def coauthor_edits():
        if change == "withdrawn":
            chain.revise(chain.papers[0], venueid=f"{NO_RULES}/Withdrawn_Submission")
        else:
            chain.revise(chain.papers[0], [BO, DEE, ADA], **{FIELD: [DEE]})

    site.inject(coauthor_edits, is_listing, skip=listing)
    result = cli("check", "--venue", NO_RULES, *rules, "--fix", "--yes")
    assert site.faults[0].skip < 0
    assert site.posted == []
    assert result.code == 3


def test_check_fix_takes_no_room_that_a_new_paper_has_used(site, rules, cli):
    site.conference.submit("Kites", [BO, ADA], [ADA])
    site.inject(lambda: site.conference.submit("Late", [BO, ADA], [BO]), is_listing, skip=1)
    result = cli("check", "--venue", NO_RULES, *rules, "--fix", "--yes")
    assert result.code == 3
    assert site.posted == []


@pytest.fixture
def lab(site, chain, rules, cli):
    def plan(*flags):
        cli("export", "--venue", NO_RULES, *rules, "--out", "ada.json")
        result = cli("batch", "ada.json", "--out-dir", "lab", *rules, *flags)
        return result, Path("lab/summary.md").read_text()

    return plan


def test_a_member_applies_the_fixes_only_where_the_summary_recommends_it(site, cli, lab):
    _, summary = lab()
    assert "Recommended: the fixes only." in summary
    assert f"nominate-or apply FILE {ONLY}" in summary
    for _ in range(2):
        result = cli("apply", MEMBER, ONLY, "--yes")
        assert result.code == 0
        assert "admin" not in result.said
    assert site.named == [BO, CY, FAY]


@pytest.mark.parametrize("keys", ["y", "f"])
def test_a_member_is_told_of_a_change_that_may_be_a_fix_for_the_admin(site, chain, cli, lab, keys):
    gus = site.world.add_person("Gus Reed", "Undergrad student").id
    site.qualify(gus)
    chain.submit("Moss", [gus, DEE, ADA], [DEE])
    batch, summary = lab("--people", write("people.csv", f"id,available\n{DEE},no\n"))
    assert load_plan("lab/lab.json").fixes_only
    assert "asks members to apply every change" in batch.said
    for words in (ONLY, "Recommended", "optional"):
        assert words not in summary
    result = typed(cli, keys, "apply", MEMBER, *([ONLY] if keys == "y" else []))
    assert site.named == [BO, CY, FAY, DEE]
    assert result.said.count("This leaves out #3 and #4.") == 1


def test_a_members_file_of_an_earlier_release_is_not_trusted_to_show_every_fix(site, cli, lab):
    lab()
    edit_json(MEMBER, lambda plan: [plan.pop(key) for key in ("fixes_only", "audited")])
    assert "This leaves out #3." in cli("apply", MEMBER, ONLY, "--yes").said
