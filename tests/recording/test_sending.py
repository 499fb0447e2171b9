"""What a run says and writes down when an edit does not go as it should."""

import json
from datetime import UTC, datetime, timedelta
from pathlib import Path

import pytest

from nominate_openreview import apply_plan, connect, load_plan
from nominate_openreview.core.words import local_time
from nominate_openreview.sandbox import server
from tests.support import ADA, BO, CY, DEE, FIELD, is_edit

AGAIN = "Run this again to finish; nothing is sent twice."
NOT_REACHED = ("postponed", "the run stopped before it")


def apply_all(progress=lambda message: None):
    return apply_plan(connect(progress=progress), load_plan("plan.json"), lambda proposal: True)


def endings(recording):
    return [(outcome.status, outcome.detail) for outcome in recording.outcomes]


def written(recording, *keys):
    entries = json.loads(Path(recording.receipt).read_text())["entries"]
    return [tuple(entry[key] for key in keys or ("state", "detail")) for entry in entries]


def after_the_first_edit(site, effect):
    site.inject(effect, lambda request: bool(site.posted) and not request.is_edit)


def test_a_clean_run(site, venue):
    told = []
    recording = apply_all(told.append)
    assert endings(recording) == written(recording) == [("recorded", "")] * 3
    assert told[-3:] == [f"Saving {n} of 3" for n in (1, 2, 3)]
    assert {outcome.link for outcome in recording.outcomes} == {
        f"{site.url}/forum?id={paper['id']}" for paper in venue.papers
    }
    ((account, run),) = set(written(recording, "account", "run"))
    assert account == ADA
    assert run


def test_a_refusal_is_written_down_and_leaves_nothing_to_undo(site, venue, undo):
    site.world.vetoes[venue.papers[0]["id"]] = "The chairs say no"
    recording = apply_all()
    refusal = "refused", "The chairs say no (sandbox-request)"
    assert endings(recording)[0] == written(recording)[0] == refusal
    assert list(undo().statuses) == ["#3", "#2"]


def test_a_refusal_keeps_its_words_beside_the_config_line(site, venue):
    site.world.vetoes[venue.papers[0]["id"]] = "The field TLDR is needed"
    detail = apply_all().outcomes[0].detail
    assert detail.startswith("The field TLDR is needed (sandbox-request). To send the stored TLDR")


def test_a_rate_limit_postpones_the_rest(site, venue):
    site.inject("long-429", is_edit)
    recording = apply_all()
    assert [status for status, _ in endings(recording)] == ["postponed"] * 3
    assert endings(recording)[1] == NOT_REACHED
    assert written(recording, "state") == [("refused",)]
    assert recording.stopped.endswith(AGAIN)


@pytest.mark.parametrize(("fault", "status"), [("drop", "unconfirmed"), ("lost-reply", "recorded")])
def test_after_a_lost_reply_the_paper_tells_and_the_run_goes_on(site, venue, fault, status):
    site.inject(fault, is_edit)
    recording = apply_all()
    detail = "sent, but the paper does not show it; run again" if fault == "drop" else ""
    assert endings(recording) == [(status, detail), ("recorded", ""), ("recorded", "")]
    assert written(recording, "state")[0] == ("sending" if fault == "drop" else "recorded",)
    assert recording.stopped is None


def test_an_edit_that_cannot_be_read_back_is_unconfirmed(site, venue):
    after_the_first_edit(site, "long-429")
    first, *others = endings(apply_all())
    assert first == ("unconfirmed", "sent, but not yet read back; run this again to see")
    assert others == [NOT_REACHED] * 2


def test_an_edit_that_is_taken_and_does_not_show_stops_the_run(site, venue):
    after_the_first_edit(site, lambda: venue.papers[0]["content"][FIELD].update(value=[DEE]))
    recording = apply_all()
    assert recording.stopped == f"OpenReview accepted the edit, but #1 does not show it. {AGAIN}"
    assert recording.outcomes[0].status == "unconfirmed"
    assert len(site.posted) == 1


@pytest.mark.parametrize("how", ["gone", "another note"])
def test_a_paper_that_cannot_be_found_again_stops_the_run(site, venue, monkeypatch, how):
    if how == "gone":
        after_the_first_edit(site, lambda: site.world.notes.pop(venue.papers[0]["id"]))
    else:
        post = server.post_edit
        monkeypatch.setattr(server, "post_edit", lambda *a: post(*a) | {"note": {"id": "Another"}})
    recording = apply_all()
    assert recording.stopped == "After the edit, #1 cannot be found. Look at it now."
    assert len(site.posted) == 1


def test_harm_is_told_with_its_link_and_written_down(site, venue):
    after_the_first_edit(site, lambda: venue.revise(venue.papers[0], TLDR=None))
    recording = apply_all()
    harm = "more than the nomination changed: TLDR"
    assert endings(recording)[:1] == written(recording) == [("recorded", harm)]
    link = recording.outcomes[0].link
    assert recording.stopped == f"On #1, {harm}. Check its revisions now: {link}"


def test_ctrl_c_ends_the_run_with_an_account_of_it(site, venue):
    def progress(message):
        if message == "Saving 2 of 3":
            raise KeyboardInterrupt

    recording = apply_all(progress)
    assert recording.stopped == f"Interrupted. {AGAIN}"
    assert endings(recording) == [("recorded", ""), NOT_REACHED, NOT_REACHED]


def test_a_nominee_who_is_respelled_after_consent_is_not_sent(site, venue):
    def consent(proposal):
        venue.revise(venue.papers[0], [DEE, "~B._Marsh1", ADA])
        return True

    recording = apply_plan(connect(), load_plan("plan.json"), consent)
    assert endings(recording)[0] == (
        "skipped",
        "an id in its author list has just changed; run again",
    )
    assert site.named == [DEE, CY, ADA]


def test_a_captcha_that_was_used_up_elsewhere_is_waited_out_from_now(site, venue):
    venue.form["humanVerificationRequired"]["limit"] = 0
    started = datetime.now(UTC)
    stopped = apply_all().stopped
    waits = (local_time(each + timedelta(minutes=61)) for each in (started, datetime.now(UTC)))
    advice = "or make the rest by hand in a browser."
    assert stopped in [
        f"OpenReview asks for a captcha. Run this again after {wait}, {advice}" for wait in waits
    ]


def test_a_form_that_states_no_allowance_has_the_usual_one(site, planned):
    venue = site.venue()
    del venue.form["humanVerificationRequired"]
    for _ in range(16):
        venue.submit("Kites", [DEE, BO, ADA], [DEE])
    planned("--variant", "basic")
    warning = apply_plan(connect(), load_plan("plan.json"), bool, dry_run=True).warnings[0]
    assert "after 15 edits in 60 minutes, so expect at most 15 of these 16" in warning
