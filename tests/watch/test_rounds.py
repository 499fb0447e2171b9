"""`check --watch` prints what changed, and only that, until the nominations lock."""

import gc
import re
import shutil
import time
from datetime import UTC, datetime, timedelta

import pytest

from nominate_openreview.cli.watch import interval_of
from nominate_openreview.core.errors import UsageError
from nominate_openreview.planning.watching import SECOND_FORM_ROUNDS, Clock
from nominate_openreview.sandbox.conference import Conference
from nominate_openreview.sandbox.forms import Shape
from nominate_openreview.sandbox.wire import DAY, HOUR, now
from tests.support import ADA, BO, CY, DEE, FIELD, ICML, NO_RULES
from tests.verdict.helpers import ALWAYS, fail_look_up, own_rules, people_file, submit

QUIET = None


@pytest.fixture
def venue(site):
    """Two papers that pass."""
    site.qualify(ADA, BO, CY)
    return submit(site, ([BO, DEE, ADA], [BO]), ([CY, BO, ADA], [CY]))


def nominate(venue, number, who):
    return lambda: venue.revise(venue.papers[number - 1], **{FIELD: [who]})


def test_the_first_round_is_a_check_and_a_quiet_one_prints_nothing(watch, venue):
    story = watch(*own_rules(), steps=[QUIET] * 5)
    assert "2 of 2 papers pass" in story.rounds[0].out
    assert "every 300 seconds" in story.rounds[0].said
    assert [each.said for each in story.rounds[1:]] == ["", "", "", "", "The watch is stopped."]
    assert story.code == 130


@pytest.mark.parametrize("flags", [(), ("--refresh",)])
def test_it_logs_in_once_and_a_quiet_round_takes_three_reads(watch, venue, flags):
    story = watch(*own_rules(), *flags, steps=[QUIET] * 3)
    assert [request.path for request in story.requests[0]].count("/login") == 1
    for requests in story.requests[1:]:
        assert sorted(each.path for each in requests) == ["/invitations", "/invitations", "/notes"]


@pytest.mark.slow
def test_the_users_role_is_kept_up_to_date_within_three_requests(site, watch, venue, monkeypatch):
    start = time.time()
    monkeypatch.setattr(time, "time", lambda: start)

    def minutes_later(minutes):
        return lambda: monkeypatch.setattr(time, "time", lambda: start + minutes * 60)

    nominate(venue, 2, ADA)()
    steps = [lambda: venue.appoint("Area_Chairs", [ADA]), *map(minutes_later, range(10, 140, 10))]
    story = watch(*own_rules(), steps=steps)
    assert max(map(len, story.requests[1:])) == 3
    assert story.said.count("area chair") == 1


def test_a_new_paper_that_puts_someone_over_the_cap(site, watch, venue):
    steps = [lambda: venue.submit("Late Lamps", [BO, ADA], [BO]), QUIET, venue.close]
    story = watch(*own_rules("cap = 1"), steps=steps)
    change = story.rounds[1].said
    assert re.match(r"\[\w+ \d\d:\d\d:\d\d", change)
    assert "New paper #3 Late Lamps: FAIL" in change
    assert "#1 Kites, part 1: FAIL (was pass)" in change
    assert change.count("more than the venue's cap") == 1
    assert "#2" not in change
    assert "--config rules.toml --fix" in change
    assert story.rounds[2].said == ""
    assert story.code == 3
    assert not any(request.is_edit for requests in story.requests for request in requests)


def test_a_new_nominee_is_reported_even_if_the_status_stays(watch, venue):
    story = watch(*own_rules(), steps=[nominate(venue, 2, BO), nominate(venue, 2, "~B._Marsh1")])
    assert f"still pass. It now nominates Bo Marsh ({BO}), in place of Cy" in story.rounds[1].said
    assert story.rounds[2].out == ""


def test_a_paper_that_fails_and_is_fixed(watch, venue):
    steps = [nominate(venue, 1, DEE), nominate(venue, 1, BO), venue.close]
    story = watch(*own_rules(), steps=steps)
    assert "not a qualified reviewer" in story.rounds[1].said
    assert "pass (was fail)" in story.rounds[2].said
    assert "locked" in story.rounds[3].said
    assert story.code == 0


def test_a_new_reason_on_a_paper_that_already_fails(watch, venue):
    nominate(venue, 1, DEE)()
    steps = [lambda: venue.submit("Late Lamps", [BO, ADA], [BO])]
    change = watch(*own_rules("paper_quota = 2"), steps=steps).rounds[1].said
    assert "#1 Kites, part 1: still FAIL" in change
    assert "1 too many" in change
    assert "not a qualified" not in change


def test_a_paper_that_is_gone_even_if_it_was_pinned(watch, venue):
    def withdraw():
        venue.revise(venue.papers[0], venueid=f"{NO_RULES}/Withdrawn_Submission")

    story = watch(*own_rules(), "--pin", f"1={BO}", "--exclude", DEE, steps=[withdraw])
    assert "#1 Kites, part 1 is gone" in story.rounds[1].said


def test_a_moved_deadline(watch, venue):
    def extend():
        venue.form["duedate"] += DAY
        venue.form["expdate"] += DAY

    story = watch(*own_rules(), steps=[extend, QUIET])
    assert "New date. The nomination locks" in story.rounds[1].said
    assert story.rounds[2].out == ""


def test_a_task_is_reported_when_it_opens_falls_due_and_is_overdue(site, watch, venue):
    def add():
        site.world.add_task(NO_RULES, [ADA], due=now() + 48 * HOUR)

    steps = [add, QUIET, timedelta(hours=25), QUIET, timedelta(hours=24)]
    story = watch(*own_rules(), steps=steps)
    assert '"Registration (Reviewers)" is open' in story.rounds[1].said
    assert story.rounds[2].said == ""
    assert "is due within a day" in story.rounds[3].said
    assert story.rounds[4].said == ""
    assert "is overdue" in story.rounds[5].said


def test_tasks_that_cannot_be_read_are_reported_once(site, watch, venue):
    site.world.add_task(NO_RULES, [ADA])

    def fail():
        site.inject("500", lambda request: "invitee" in request.query, times=ALWAYS)

    story = watch(*own_rules(), steps=[fail, QUIET, QUIET, QUIET, site.faults.clear])
    assert [bool(each.out) for each in story.rounds[1:]] == [False, False, True, False, False]
    assert "tasks at the venue could not be read" in story.rounds[3].said


def test_a_lost_network_is_reported_after_three_rounds_and_loses_no_change(site, watch, venue):
    def disconnect():
        site.inject("drop", times=ALWAYS)
        nominate(venue, 1, DEE)()

    story = watch(*own_rules(), steps=[disconnect, QUIET, QUIET, QUIET, site.faults.clear])
    assert "could not be checked" in story.rounds[1].err
    assert [bool(each.out) for each in story.rounds[1:]] == [False, False, True, False, True]
    assert "Nothing could be checked for 3 rounds" in story.rounds[3].said
    assert "can be checked again" in story.rounds[5].said
    assert "FAIL (was pass)" in story.rounds[5].said


def test_an_expired_login_is_renewed_each_time(site, watch, venue):
    story = watch(*own_rules(), steps=[site.sessions.tokens.clear] * 2 + [venue.close])
    assert [each.said for each in story.rounds[1:3]] == ["", ""]
    assert story.code == 0


@pytest.mark.parametrize(("lasts", "reports"), [(1, 0), (2, 0), (3, 2), (7, 2)])
def test_a_failed_look_up_is_reported_only_if_it_lasts(site, watch, venue, home, lasts, reports):
    def fail():
        shutil.rmtree(home / "cache")
        fail_look_up(site, BO)

    story = watch(*own_rules(), steps=[fail, *[QUIET] * (lasts - 1), site.faults.clear, QUIET])
    assert sum(bool(each.said) for each in story.rounds[1:-1]) == reports


def test_a_failed_look_up_does_not_hide_a_new_nominee(site, watch, venue):
    fail_look_up(site, DEE)
    story = watch(*own_rules(), steps=[nominate(venue, 1, DEE)])
    assert "UNKNOWN (was pass)" in story.rounds[1].said


def test_it_says_when_the_computer_has_slept(watch, venue):
    story = watch(*own_rules(), steps=[timedelta(hours=3), QUIET])
    assert "Nothing was checked since" in story.rounds[1].said
    assert story.rounds[2].out == ""


@pytest.mark.parametrize("jump", [timedelta(hours=8), timedelta(hours=-8)])
def test_a_wait_ends_when_the_wall_clock_jumps(jump):
    class Jumping(Clock):
        time = datetime(2027, 1, 1, tzinfo=UTC)
        slept = 0

        def now(self):
            return self.time

        def sleep(self, seconds):
            self.slept += seconds
            self.time += jump

    clock = Jumping()
    clock.wait(timedelta(minutes=5))
    assert 0 < clock.slept <= 5


@pytest.mark.parametrize(("flags", "code"), [((), 0), (("--strict",), 3)])
def test_a_closed_form_ends_the_watch_at_once(watch, venue, flags, code):
    venue.close()
    story = watch("--venue", NO_RULES, *flags)
    assert story.code == code
    assert "Checking again" not in story.said


def test_a_venue_with_no_paper_yet_is_watched_until_its_form_closes(site, watch):
    venue = site.venue()
    assert watch(*own_rules(), steps=[QUIET, venue.close]).code == 0


def test_a_first_paper_is_reported(site, watch):
    venue = site.venue()
    story = watch(*own_rules(), steps=[lambda: venue.submit("Late Lamps", [ADA], [])])
    assert "New paper #1 Late Lamps: FAIL" in story.rounds[1].said


@pytest.fixture
def two_deadlines(venue):
    template = {"value": f"{NO_RULES}/-/Full_Submission"}
    venue.group["content"]["full_submission_invitation_id"] = template
    return venue


def test_the_watch_goes_on_when_the_second_form_opens_late(site, watch, two_deadlines):
    def close_all():
        for form in site.world.invitations.values():
            form["duedate"] = form["expdate"] = now() - HOUR

    steps = [two_deadlines.close, QUIET, two_deadlines.open_paper_forms, QUIET, close_all]
    story = watch(*own_rules(), steps=steps)
    assert "Waiting for the form" in story.rounds[1].said
    assert "can be changed again" in story.said
    assert len(story.rounds) == 6
    assert story.code == 0


def test_the_wait_for_a_second_form_has_an_end(watch, two_deadlines):
    story = watch(*own_rules(), steps=[two_deadlines.close, *[QUIET] * SECOND_FORM_ROUNDS])
    assert "start the watch again" in story.rounds[-1].said
    assert story.code == 0


def test_without_a_venue_each_is_watched_until_the_last_one_locks(site, watch, venue):
    other = Conference(site.world, ICML)
    other.submit("Shy Clocks", [DEE, ADA], [ADA])
    Conference(site.world, "WS.cc/2027/Workshop", Shape(field=None)).submit("Small", [ADA])
    people = people_file("id,agreed", f"{CY},yes")
    steps = [QUIET, nominate(other, 1, DEE), other.close, QUIET, venue.close]
    story = watch(*people, steps=steps)
    assert "nothing to watch" in story.rounds[0].said
    assert len(story.requests[1]) == 6
    assert "ICML 2026: 1 of 1 paper fails" in story.rounds[2].said
    assert len(story.requests[4]) == 3
    assert story.code == 3


def test_without_a_venue_one_that_fails_at_first_is_tried_again(site, watch, venue):
    site.inject("403", lambda request: "invitation" in request.query, times=ALWAYS)
    story = watch(steps=[site.faults.clear])
    assert "could not be checked" in story.rounds[0].said
    assert "Both papers" in story.rounds[1].out


def test_without_any_submission_there_is_nothing_to_watch(watch):
    story = watch()
    assert "no live submissions" in story.said
    assert story.code == 0


def test_an_unknown_venue_is_an_error(watch):
    story = watch("--venue", "Nowhere.cc/2027")
    assert "no venue Nowhere.cc/2027" in story.said
    assert story.code == 1


def test_the_garbage_collector_runs(watch, venue):
    is_enabled = []
    gc.disable()
    watch(*own_rules(), steps=[lambda: is_enabled.append(gc.isenabled())])
    assert is_enabled == [True]


@pytest.mark.parametrize(
    "flags",
    [
        "--watch --fix",
        "--watch --fix --yes",
        "--watch --dry-run",
        "--watch --papers papers.csv",
        "--watch --out plan.json",
        "--watch --calendar dates.ics",
        "--watch --format json",
        *(f"--watch --every {seconds}" for seconds in ("0", "-5", "nan", "inf", "1e30")),
        "--every 300",
        "--notify json://127.0.0.1:1",
    ],
)
def test_wrong_usage_is_refused_before_any_request(site, cli, flags):
    assert cli("check", "--venue", NO_RULES, *flags.split()).code == 2
    assert site.requests == []


def test_a_server_on_loopback_may_be_asked_more_than_once_a_minute(watch, venue):
    assert watch(*own_rules(), "--every", 0.5, steps=[venue.close]).code == 0


def test_any_other_server_may_not(monkeypatch):
    monkeypatch.setenv("OPENREVIEW_API_BASEURL_V2", "https://openreview.invalid")
    assert interval_of(60) == timedelta(minutes=1)
    with pytest.raises(UsageError, match="at least 60 seconds"):
        interval_of(59)
