"""What a run reports, and what it leaves for the next run."""

import json
import shutil

import pytest

from nominate_openreview import apply_plan, connect, load_plan, undo_plan
from nominate_openreview.core.links import forum_link
from nominate_openreview.files.storage import Home
from nominate_openreview.recording.receipts import sole_writer
from tests.recording.keyboard import typed
from tests.support import ADA, BO, CY, DEE, FIELD, ICML, NO_RULES, edit_json, is_reread, write

JSON = ("--format", "json")
COMMANDS = [["apply", "plan.json"], ["undo", "plan.json"], ["undo"]]


@pytest.mark.parametrize("command", COMMANDS, ids=" ".join)
def test_only_a_real_run_on_the_same_server_has_to_wait(site, venue, cli, home, command):
    with sole_writer(Home.at(home).lock(site.url)):
        dry = cli(*command, "--dry-run", *JSON)
        real = cli(*command, "--yes", *JSON)
    assert dry.code == 0
    assert dry.json["dry_run"] is True
    assert real.code == 1
    assert "Another apply or undo is running" in real.err
    with sole_writer(Home.at(home).lock("another server")):
        result = cli(*command, "--yes", *JSON)
    assert result.code == 0
    assert result.json["dry_run"] is False


def test_with_nothing_to_undo_there_is_no_venue(site, cli):
    account = cli("undo", "--yes", *JSON).json
    assert account["venue"] == ""
    assert account["server"] == site.url
    assert account["outcomes"] == []


def test_each_outcome_says_what_and_where(site, venue):
    plan = load_plan("plan.json")
    links = [forum_link(site.url, n["id"]) for n in venue.papers]
    for status, dry_run in (("ready", True), ("declined", False)):
        recording = apply_plan(connect(), plan, lambda _: False, dry_run=dry_run)
        assert sorted((o.label, o.status, o.old, o.new, o.link) for o in recording.outcomes) == [
            (f"#{at}", status, (DEE,), (who,), link)
            for at, (who, link) in enumerate(zip((BO, CY, ADA), links, strict=True), start=1)
        ]


def test_a_call_from_python_is_a_real_run_unless_it_says_otherwise(site, venue):
    client = connect()
    plan = load_plan("plan.json")
    apply_plan(client, plan, lambda _: True)
    assert site.named == [BO, CY, ADA]
    undo_plan(client, plan, lambda _: True)
    assert site.named == [DEE] * 3


def test_an_undo_gives_the_title_of_the_paper_that_it_leaves_alone(site, venue, apply, undo):
    apply()
    venue.revise(venue.papers[0], **{FIELD: [ADA]})
    assert undo().json["outcomes"][-1]["title"] == "Sparse Kites"


@pytest.mark.parametrize("flags", [(), ("--dry-run",)], ids=["real", "dry"])
@pytest.mark.parametrize("first", [DEE, BO], ids=["an edit", "no edit"])
def test_a_paper_with_no_nominee_is_never_forgotten(site, planned, apply, first, flags):
    site.qualify(BO)
    venue = site.venue(ICML)
    venue.submit("Kites", [DEE, BO, ADA], [first])
    venue.submit("Moss", [DEE, ADA], [DEE])
    planned()
    reminder = "The plan has no nominee for #2. Deal with that by hand."
    assert [apply(*flags).json["warnings"].count(reminder) for _ in range(2)] == [1, 1]


def test_undo_tells_a_plan_that_was_never_applied_from_one_that_is_undone(venue, apply, undo, home):
    (warning,) = undo().json["warnings"]
    assert warning.endswith(f"is kept in {home / 'plans'}.")
    assert apply().code == 0
    assert undo().code == 0
    assert undo().json["warnings"] == []


def test_the_receipt_path_is_given_only_when_it_matters(venue, apply, undo, home):
    assert apply("--dry-run").json["receipt"] is None
    named = [apply().json["receipt"], undo().json["receipt"], undo().json["receipt"]]
    (path,) = map(str, (home / "receipts").iterdir())
    assert named == [path, path, None]


def test_an_edit_whose_reply_was_lost_is_settled_by_the_next_run(venue, apply, home):
    apply()
    (path,) = (home / "receipts").iterdir()
    edit_json(path, lambda receipt: receipt["entries"][0].update(state="sending"))
    edit_json(path, lambda receipt: receipt["entries"][1].update(state="sending"))
    first, second, _ = (entry["paper"] for entry in json.loads(path.read_text())["entries"])
    venue.revise(venue.world.notes[second], **{FIELD: None})
    assert sorted(apply().statuses.values()) == ["already", "already", "skipped"]
    states = {entry["paper"]: entry["state"] for entry in json.loads(path.read_text())["entries"]}
    assert states[first] == "recorded"
    assert states[second] == "sending"


def test_an_edit_that_a_coauthor_makes_after_consent_counts_as_made(site, planned, apply):
    venue = site.venue()
    note = venue.submit("Kites", [DEE, BO, ADA], [DEE], recent_qualifying_paper=True)
    config = f'[venues."{NO_RULES}"]\ncompanions = ["recent_qualifying_paper"]'
    planned("--config", write("c.toml", config))
    site.inject(lambda: venue.revise(note, **{FIELD: [BO]}), is_reread)
    result = apply()
    assert result.statuses == {"#1": "already"}
    assert ["also answers" in warning for warning in result.json["warnings"]] == [True]


def test_duties_are_told_once_somebody_is_newly_nominated(site, planned, cli, apply, undo):
    site.three_papers()
    planned("--config", write("c.toml", f'[venues."{NO_RULES}"]\nnominee_reviews = 3'))
    declined = typed(cli, "n", "apply", "plan.json", *JSON)
    runs = [apply("--dry-run"), declined, apply(), apply(), undo()]
    assert [bool(run.json["duties"]) for run in runs] == [False, False, True, False, False]


def test_undo_judges_by_the_rules_of_the_plan_that_was_kept(site, planned, apply, cli):
    venue = site.venue()
    for _ in range(2):
        venue.submit("Kites", [BO, ADA], [BO])
    planned("--config", write("c.toml", f'[venues."{NO_RULES}"]\ncap = 1'))
    apply()
    assert "brings back a problem (over the cap)" in cli("undo", "--dry-run").said


def test_with_no_plan_kept_undo_judges_by_the_venues_rules(site, planned, apply, cli, home):
    site.qualify(BO)
    site.venue(ICML).submit("Kites", [DEE, BO, ADA], [DEE])
    planned()
    apply()
    shutil.rmtree(home / "plans")
    assert "brings back a problem (unqualified)" in cli("undo", "--dry-run").said
    assert cli("undo", "--yes").code == 0
    assert site.named == [DEE]
    assert len([*(home / "receipts").iterdir()]) == 1
    assert cli("undo", *JSON).json["outcomes"] == []
