"""Caps, swaps and the captcha, while the papers move under a run."""

from datetime import UTC, datetime, timedelta

import pytest

from nominate_openreview import apply_plan, connect, load_plan
from nominate_openreview.core.words import local_time
from nominate_openreview.sandbox.forms import ARR
from tests.recording.keyboard import typed
from tests.recording.people import shown
from tests.support import (
    ADA,
    BO,
    COLM,
    CY,
    DEE,
    FIELD,
    ICLR_2027,
    ICML,
    NO_RULES,
    edit_json,
    is_edit,
    write,
)

ROLLING = "aclweb.org/ACL/ARR/2026/October"


@pytest.fixture
def moving(site, planned):
    """Plan papers under a cap. Each is its current nominee and its planned one."""

    def make(cap, *moves, flags=()):
        venue = site.venue()
        for before, _ in moves:
            venue.submit("Kites", [ADA, BO, CY, DEE], [before])
        pins = (f"--pin={at}={after}" for at, (_, after) in enumerate(moves, start=1))
        planned("--config", write("c.toml", f'[venues."{NO_RULES}"]\ncap = {cap}'), *pins, *flags)
        return venue

    return make


def order(site):
    return [site.world.notes[edit["note"]["id"]]["number"] for edit in site.posted]


def test_a_swap_is_announced_and_sent_side_by_side(site, moving, apply):
    moving(1, (BO, CY), (ADA, DEE), (CY, BO))
    result = apply()
    assert result.code == 0
    assert site.named == [CY, DEE, BO]
    assert abs(order(site).index(1) - order(site).index(3)) == 1
    assert any(f"{pair} swap nominees" in result.said for pair in ("#1 and #3", "#3 and #1"))


def test_a_ring_that_has_room_is_no_swap(site, moving, apply):
    moving(2, (ADA, BO), (BO, CY), (CY, BO), (CY, CY))
    result = apply()
    assert result.code == 0
    assert order(site) == [3, 2, 1]
    assert "swap" not in result.said


def test_half_a_swap_is_not_sent(site, moving, cli):
    moving(1, (BO, CY), (CY, BO))
    assert typed(cli, "pyn", "apply", "plan.json").code == 3
    assert site.posted == []


def test_declining_an_edit_cannot_make_a_swap_that_nobody_was_told_of(site, moving, cli):
    moving(2, (BO, DEE), (BO, CY), (CY, BO), (CY, CY))
    proposals = []

    def all_but_the_first(proposal):
        proposals.append(proposal)
        return [change for change in proposal.changes if change.label != "#1"]

    recording = apply_plan(connect(), load_plan("plan.json"), all_but_the_first)
    assert proposals[0].warnings == (())
    assert not recording.complete
    assert site.posted == []


@pytest.mark.parametrize(("refused", "sent"), [(0, 1), (1, 2)])
def test_a_swap_that_is_refused_ends_there_and_says_what_is_left(
    site, moving, apply, refused, sent
):
    moving(1, (BO, CY), (CY, BO))
    turns = [outcome["paper"] for outcome in apply("--dry-run").json["outcomes"]]
    site.world.vetoes[turns[refused]] = "The chairs say no"
    result = apply()
    assert result.code == 3
    assert len(site.posted) == sent
    assert ("stays nominated on 2 of your papers" in result.said) == bool(refused)
    site.world.vetoes.clear()
    assert apply().code == 0
    assert site.named == [CY, BO]


def after_consent(meanwhile):
    def consent(proposal):
        meanwhile()
        return True

    return apply_plan(connect(), load_plan("plan.json"), consent)


@pytest.mark.parametrize("moved", [0, 1])
def test_a_swap_does_not_start_if_one_of_its_papers_has_moved(site, moving, moved):
    venue = moving(1, (BO, CY), (CY, BO))
    recording = after_consent(lambda: venue.revise(venue.papers[moved], **{FIELD: [DEE]}))
    assert not recording.complete
    assert len(set(site.named)) == 2
    assert recording.outcomes[0].detail == "another paper of its swap has changed"


@pytest.mark.parametrize("done", [0, 1])
def test_a_swap_that_a_coauthor_has_begun_is_finished(site, moving, done):
    venue = moving(1, (BO, CY), (CY, BO))
    recording = after_consent(lambda: venue.revise(venue.papers[done], **{FIELD: [[CY, BO][done]]}))
    assert recording.complete
    assert site.named == [CY, BO]
    assert recording.warnings == (())


@pytest.mark.parametrize(("limit", "named"), [(2, [DEE, CY, BO]), (3, [DEE, BO, CY])])
def test_a_swap_starts_only_if_the_captcha_leaves_room_for_it(site, moving, apply, limit, named):
    venue = moving(1, (ADA, DEE), (CY, BO), (BO, CY))
    edit_json("plan.json", lambda plan: plan["papers"][0].update(priority=0))
    venue.form["humanVerificationRequired"]["limit"] = limit
    result = apply()
    assert site.named == named
    assert ("interrupt a swap" in (result.json["stopped"] or "")) == (limit == 2)


@pytest.mark.parametrize("bound", ["the venue's cap", "their own maximum"])
def test_a_paper_that_arrives_after_consent_takes_the_room(site, moving, bound):
    own = ("--people", write("people.csv", f"id,max_papers\n{BO},1"))
    venue = moving(1 if "cap" in bound else 5, (CY, BO), flags=own)
    recording = after_consent(lambda: venue.submit("Late", [BO, ADA], [BO]))
    (outcome,) = recording.outcomes
    assert outcome.status == "skipped"
    assert site.posted == []
    assert outcome.detail.endswith(f"it would put {shown(BO)} over {bound}")


def test_what_cannot_go_is_left_out_of_the_question_with_all_that_needs_it(site, moving, apply):
    venue = moving(1, (CY, BO), (DEE, CY), (ADA, DEE))
    venue.submit("Late", [BO, ADA], [BO])
    result = apply()
    assert set(result.statuses.values()) == {"skipped"}
    assert "As Ada" not in result.err
    assert all(each["link"].startswith(site.url) for each in result.json["outcomes"])


@pytest.mark.parametrize(("hours", "late"), [(1, False), (9, True)])
def test_the_captcha_is_foreseen_from_the_form_and_the_receipts(site, venue, cli, hours, late):
    venue.form["humanVerificationRequired"] = {"limit": 2, "windowMs": hours * 3_600_000}
    first = typed(cli, "pynn", "apply", "plan.json")
    assert f"after 2 edits in {hours * 60} minutes, so expect at most 2 of these 3" in first.said
    started = datetime.now(UTC)
    second = cli("apply", "plan.json", "--yes")
    assert "at most 1 of these 2" in second.said
    waits = (moment + timedelta(hours=hours, minutes=1) for moment in (started, datetime.now(UTC)))
    assert any(f"again after {local_time(moment)}," in second.said for moment in waits)
    assert ("past the deadline" in second.said) == late
    assert "at most 0 of these 1" in cli("apply", "plan.json", "--dry-run").said


@pytest.mark.parametrize("whose", ["an old one", "another account's", "another form's", "unsure"])
def test_only_this_accounts_recent_edits_of_this_form_count(site, venue, cli, home, whose):
    venue.form["humanVerificationRequired"]["limit"] = 3
    assert "captcha" not in typed(cli, "pynn", "apply", "plan.json").said
    change = {
        "an old one": {"at": (datetime.now(UTC) - timedelta(minutes=61)).isoformat()},
        "another account's": {"account": BO},
        "another form's": {"invitation": "Other"},
        "unsure": {"state": "sending", "account": None},
    }[whose]
    edit_json(next((home / "receipts").iterdir()), lambda kept: kept["entries"][0].update(change))
    venue.form["humanVerificationRequired"]["limit"] = 2
    assert ("captcha" in cli("apply", "plan.json", "--dry-run").said) == (whose == "unsure")


@pytest.mark.parametrize(("times", "code", "named"), [(1, 0, [BO, CY, ADA]), (9, 3, [DEE] * 3)])
def test_a_login_that_dies_at_an_edit_is_renewed_once(site, venue, apply, times, code, named):
    site.requests.clear()
    site.inject("401", is_edit, times=times)
    result = apply()
    assert result.code == code
    assert site.named == named
    assert site.count("/login") == 2
    assert len(site.posted) == (4 if code == 0 else 2)
    assert set(result.statuses.values()) == {"recorded" if code == 0 else "postponed"}


def test_without_a_password_a_dead_login_stops_the_run(site, venue, apply, cli):
    cli("login")
    site.drop_credentials()
    site.inject("401", is_edit, skip=1)
    result = apply()
    assert result.statuses == {"#1": "recorded", "#2": "postponed", "#3": "postponed"}
    assert "login" in result.json["stopped"]


def test_a_refusal_that_names_a_stored_answer_gives_the_config_line(site, planned, apply):
    venue = site.venue(shape=ARR)
    venue.mark_resubmitted(venue.submit("Kites", [DEE, BO, ADA], [DEE]))
    planned("--field", ARR.field)
    (outcome,) = apply().json["outcomes"]
    table, _, line = outcome["detail"].partition("under ")[2].partition(" in a config: ")
    assert outcome["status"] == "refused"
    assert line == 'resend = ["previous_URL"]'
    planned("--field", ARR.field, "--config", write("c.toml", f"{table}\n{line}"))
    assert apply().code == 0
    assert site.named == [BO]


def test_a_change_of_the_display_label_is_told_before_consent(site, venue, apply):
    assert "display label" not in apply("--dry-run").said
    venue.revise(venue.papers[0], venue="An Older Label")
    result = apply()
    assert result.code == 0
    assert site.named == [BO, CY, ADA]
    assert 'sets the display label to "Conference Submission"' in result.said


@pytest.mark.parametrize("others", [[], [DEE]], ids=["alone", "one of two"])
def test_a_non_author_may_stay_and_come_back_where_the_venue_allows(site, cli, others):
    venue = site.venue(ROLLING, ARR)
    venue.submit("Kites", [ADA, DEE], [BO, *others])
    people = write("people.csv", f"id,qualified\n{ADA},yes\n{BO},yes\n{DEE},no")
    confirm = ("plan", "--venue", ROLLING, "--people", people, "--confirm", "--yes")
    assert cli(*confirm).code == 0
    assert site.named == [BO]
    assert cli(*confirm, "--pin", f"1={ADA}").code == 0
    assert site.named == [ADA]
    result = cli("undo", "--yes")
    assert result.code == 0
    assert site.named == [BO]
    assert "brings back" not in result.said


def test_a_hand_edit_cannot_nominate_someone_who_is_excluded_or_over_the_limit(
    site, planned, apply
):
    site.three_papers()
    planned("--exclude", BO, "--variant", "hard", "--limit", 1)
    edit_json("plan.json", lambda plan: plan["papers"][0].update(nominee=BO))
    assert f"{shown(BO)} cannot be nominated on #1: excluded" in apply().said
    edit_json("plan.json", lambda plan: [paper.update(nominee=ADA) for paper in plan["papers"]])
    assert f"{shown(ADA)} is nominated on 3 papers, over the limit of 1" in apply().said


def test_a_member_cannot_edit_in_someone_who_is_unqualified(site, cli):
    venue = site.venue(ICML)
    site.qualify(ADA)
    venue.submit("Kites", [DEE, ADA], [DEE])
    venue.submit("Ladders", [DEE, ADA], [ADA])
    cli("export", "--venue", ICML, "--out", "ada.json")
    cli("batch", "ada.json", "--out-dir", "lab")
    edit_json("lab/members/Ada_Quill1.json", lambda plan: plan["papers"][1].update(nominee=DEE))
    result = cli("apply", "lab/members/Ada_Quill1.json", "--yes")
    assert result.code == 1
    assert f"{shown(DEE)} cannot be nominated on #2: unqualified" in result.said


def test_a_cap_that_is_lowered_by_papers_elsewhere_is_still_the_venues(site, moving):
    elsewhere = ("--people", write("people.csv", f"id,nominated_elsewhere\n{BO},1"))
    venue = moving(2, (CY, BO), flags=elsewhere)
    (outcome,) = after_consent(lambda: venue.submit("Late", [BO, ADA], [BO])).outcomes
    assert outcome.detail.endswith(f"it would put {shown(BO)} over the venue's cap")


def test_the_reason_for_a_fix_is_its_worst_problem(site, planned, apply):
    site.qualify(ADA, BO)
    venue = site.venue(ICML)
    venue.submit("Kites", [DEE, BO, ADA], [BO, DEE])
    venue.submit("Ladders", [BO, ADA], [BO, ADA])
    venue.submit("Clocks", [ADA])
    planned()
    reasons = {each["label"]: each["detail"] for each in apply("--dry-run").json["outcomes"]}
    assert reasons == {
        "#1": "fixes a problem (unqualified)",
        "#2": "fixes a problem (several nominees)",
        "#3": "fixes a problem (no nominee)",
    }


def test_a_box_to_tick_is_no_reason_against_an_undo(site, planned, apply, undo):
    site.qualify(ADA, BO)
    site.venue(ICLR_2027).submit("Kites", [BO, ADA], [ADA], recent_qualifying_paper=True)
    assert planned("--pin", f"1={BO}").json["papers"][0]["problems"][0]["kind"] == "companion"
    apply()
    assert undo("--dry-run").json["outcomes"][0]["detail"] == "as it was"


def test_a_ring_of_three_is_one_swap(site, moving, apply):
    moving(1, (BO, CY), (CY, DEE), (DEE, BO))
    assert apply().code == 0
    assert site.named == [CY, DEE, BO]


def test_halves_of_two_announced_swaps_may_make_one(site, moving):
    moving(2, (BO, CY), (CY, BO), (BO, CY), (CY, BO))

    def one_of_each(proposal):
        first, _, *second = proposal.changes
        return [first, next(change for change in second if change.new == first.old)]

    recording = apply_plan(connect(), load_plan("plan.json"), one_of_each)
    statuses = sorted(outcome.status for outcome in recording.outcomes)
    assert statuses == ["declined", "declined", "recorded", "recorded"]
    assert sorted(site.named) == [BO, BO, CY, CY]


@pytest.mark.parametrize("name", [ICML, COLM])
def test_dropping_an_extra_nominee_needs_no_room(site, planned, name):
    site.qualify(ADA, BO, CY)
    venue = site.venue(name)
    venue.submit("Kites", [BO, CY, ADA], [BO, CY])
    planned("--pin", f"1={BO}")
    recording = after_consent(lambda: [venue.submit("Late", [BO, ADA], [BO]) for _ in range(2)])
    assert recording.outcomes[0].status == "recorded"
    assert site.named == ([BO] * 3)


def test_a_waiver_that_the_next_edit_justifies_is_announced_and_used(site, planned, apply):
    site.qualify(ADA, BO)
    venue = site.venue(COLM)
    for authors, nominee in ([BO, ADA], BO), ([ADA], ADA), ([DEE, BO, ADA], DEE):
        venue.submit("Kites", authors, [nominee])
    planned("--pin", f"1={ADA}", "--pin", f"3={BO}")
    result = apply()
    assert result.code == 0
    assert site.named == [ADA, ADA, BO]
    assert order(site) == [1, 3]
    assert "waives only once the edits after it are in" in result.said


def test_only_the_edit_that_ends_an_overload_is_called_a_fix(moving, apply):
    moving(1, (BO, CY), (BO, DEE))
    outcomes = apply("--dry-run").json["outcomes"]
    assert [(each["repair"], each["detail"]) for each in outcomes] == [
        (True, "fixes a problem (over the cap)"),
        (False, "pinned"),
    ]
