"""`undo` with no argument: each account's runs of `apply` are undone from the last to the first."""

import json
import shutil
from pathlib import Path

import pytest

from nominate_openreview.files.storage import Home
from tests.recording.keyboard import typed
from tests.recording.people import shown
from tests.recording.stored import released, stage
from tests.support import ADA, BO, CY, DEE, FIELD, ICML, is_edit, write


@pytest.fixture
def nominate(site, planned, apply):
    """Plan and apply some picks, always through plan.json."""

    def run(*picks):
        planned(*(part for at, who in enumerate(picks, 1) for part in ("--pin", f"{at}={who}")))
        assert apply().code == 0

    return run


@pytest.fixture
def twice(site, nominate):
    """Two papers went from Dee to Bo, and then to Cy."""
    venue = site.venue()
    for _ in range(2):
        venue.submit("Kites", [DEE, BO, CY, ADA], [DEE])
    nominate(BO, BO)
    nominate(CY, CY)
    return venue


def test_each_undo_undoes_one_run(site, cli, twice):
    for named, more in (([BO, BO], True), ([DEE, DEE], False), ([DEE, DEE], False)):
        result = cli("undo", "--yes")
        assert result.code == 0
        assert site.named == named
        assert ("the earlier ones" in result.said) == more
    assert len(site.posted) == 8
    assert "has no receipt" in result.said


def test_a_plan_that_is_applied_again_is_undone_first(site, cli, twice, nominate):
    twice.form["humanVerificationRequired"]["limit"] = 99
    nominate(DEE, DEE)
    nominate(BO, BO)
    for who in (DEE, CY, BO, DEE):
        assert cli("undo", "--yes").code == 0
        assert site.named == [who, who]


def test_two_runs_of_one_plan_are_undone_one_at_a_time(site, cli, venue, apply):
    site.inject("long-429", is_edit, skip=1)
    assert apply().code == 3
    assert apply().code == 0
    for named in ([BO, DEE, DEE], [DEE] * 3):
        assert cli("undo", "--yes").code == 0
        assert site.named == named


@pytest.mark.parametrize("how", ["a dry run", "a no", "a stop"])
def test_an_undo_that_did_not_happen_leaves_the_stack_alone(site, cli, twice, how):
    twice.revise(twice.papers[0], **{FIELD: [ADA]})
    site.inject("long-429", is_edit, times=how == "a stop")
    typed(
        cli, "n" if how == "a no" else "y", "undo", *(["--dry-run"] if how == "a dry run" else [])
    )
    twice.revise(twice.papers[0], **{FIELD: [CY]})
    assert site.named == [CY, CY]
    assert cli("undo", "--yes").code == 0
    assert site.named == [BO, BO]


def test_a_paper_that_is_left_out_is_offered_again(site, cli, twice):
    result = typed(cli, "pyn", "undo")
    assert result.code == 3
    assert site.named == [CY, BO]
    assert "the rest of these" in result.said
    assert cli("undo", "--yes").code == 0
    assert site.named == [BO, BO]


@pytest.mark.parametrize(
    ("change", "first", "second"),
    [(ADA, [ADA, BO], [ADA, DEE]), (BO, [BO, BO], [DEE, DEE]), (None, [CY, BO], [CY, DEE])],
    ids=["changed", "undone by hand", "refused"],
)
def test_a_paper_that_cannot_go_back_does_not_bar_the_way(site, cli, twice, change, first, second):
    if change:
        twice.revise(twice.papers[0], **{FIELD: [change]})
    else:
        site.world.vetoes[twice.papers[0]["id"]] = "The chairs say no"
    for named in (first, second):
        assert cli("undo", "--yes").code == (0 if change == BO else 3)
        assert site.named == named
    assert "Nothing to undo" in cli("undo", "--yes").out


def test_the_stack_ends_although_one_plan_was_overtaken_twice(site, cli, planned, apply):
    note = site.venue().submit("Kites", [DEE, BO, ADA], [DEE])
    planned()
    for who in (DEE, ADA):
        apply()
        site.conference.revise(note, **{FIELD: [who]})
    assert [cli("undo", "--yes").code for _ in range(3)] == [3, 3, 0]


def test_each_account_has_its_own_stack(site, cli, twice, nominate):
    site.become(BO)
    assert f"no receipt of changes by {shown(BO)}" in cli("undo", "--yes").said
    nominate(ADA, CY)
    site.become(ADA)
    assert cli("undo", "--yes", "--format", "json").statuses == {"#1": "skipped", "#2": "recorded"}
    site.become(BO)
    assert cli("undo", "--yes").code == 0
    assert site.named == [CY, BO]


def test_the_receipt_alone_is_enough(site, cli, twice, home):
    shutil.rmtree(home / "plans")
    assert cli("undo", "--yes").code == 0
    assert site.named == [BO, BO]


def test_a_damaged_receipt_is_named_since_it_may_be_the_latest(site, cli, twice, home):
    damaged = next((home / "receipts").iterdir())
    write(damaged, "{")
    result = cli("undo", "--yes")
    assert result.code == 1
    assert damaged.name in result.err
    assert site.named == [CY, CY]


@pytest.mark.parametrize("command", [["undo"], ["undo", "plan.json"]], ids=" ".join)
def test_a_failing_nomination_that_would_come_back_is_shown_with_its_paper(site, cli, command):
    venue = site.venue(ICML)
    site.qualify(ADA, BO)
    venue.submit("Kites", [DEE, BO, ADA], [DEE])
    venue.submit("Ladders", [BO, ADA], [ADA])
    cli("plan", "--venue", ICML, "--confirm", "--yes", "--out", "plan.json")
    screen = typed(cli, "n", *command).said
    rows = {item[:2]: item for item in screen.split(" - ") if item.startswith("#")}
    assert "unqualified" in rows["#1"]
    assert "as it was" in rows["#2"]
    assert f"on #1, {shown(DEE)} is not a qualified reviewer" in screen
    assert cli(*command, "--yes").code == 0
    assert site.named == [DEE, ADA]


def test_an_undo_that_breaks_a_cap_says_so_first(site, cli):
    venue = site.venue(ICML)
    site.qualify(ADA, BO)
    for _ in range(3):
        venue.submit("Kites", [BO, ADA], [BO])
    cli("check", "--venue", ICML, "--fix", "--yes")
    result = cli("undo", "--yes")
    assert result.code == 0
    assert site.named == ([BO] * 3)
    assert "brings back a problem (over the cap)" in result.said
    assert f"{shown(BO)} stays nominated on 3 of your papers, but may have at most 2" in result.said


@pytest.mark.parametrize("file", ["plan.json", "member.json"])
def test_a_released_plan_is_applied_and_undone(site, cli, file):
    plan = json.loads(released(site, file).read_text())
    stage(site, plan, "current")
    before = site.named
    wanted = [paper["nominee"] for paper in plan["papers"]]
    assert cli("apply", file, "--yes").code == 0
    assert site.named == wanted
    assert cli("undo", "--yes").code == 0
    assert site.named == before
    assert before != wanted


@pytest.mark.parametrize("command", [["undo"], ["undo", "plan.json"]], ids=" ".join)
def test_a_released_receipt_is_undone_by_its_plans_account(site, cli, home, command):
    plan = json.loads(released(site, "plan.json").read_text())
    stage(site, plan, "nominee")
    receipt = json.loads(released(site, "receipt.json").read_text())
    receipt["entries"] = [entry for entry in receipt["entries"] if entry["action"] == "apply"]
    write(Home.at(home).receipt(site.url, plan["id"]), json.dumps(receipt))
    write(Home.at(home).plan(plan["id"]), Path("plan.json").read_text())
    site.become(BO)
    assert "Nothing to undo" in cli("undo", "--yes").out
    site.become(ADA)
    assert cli(*command, "--yes").code == 0
    assert site.named == [who for paper in plan["papers"] for who in paper["current"]]
