"""A client that lives for days, and a venue that is read round after round."""

import time

import pytest

from nominate_openreview import PlatformError, connect
from nominate_openreview.core.rules import Rules
from nominate_openreview.platform.login import log_in_and_keep
from nominate_openreview.platform.portfolio import read_portfolio
from nominate_openreview.platform.transport import RESERVE
from nominate_openreview.platform.values import moment
from nominate_openreview.platform.venue import find_venue
from nominate_openreview.platform.watched import WatchedVenue
from nominate_openreview.sandbox.wire import HOUR
from tests.support import ADA, BO, CY, NO_RULES

phases = pytest.mark.parametrize("later_form", [None, "Full_Submission", "Revision"])


class Watcher:
    """A client that has finished its first round."""

    def __init__(self, site):
        self.site = site
        self.client = connect()
        self.venue = WatchedVenue(self.client, find_venue(self.client, NO_RULES), Rules(), None)
        self.first = self.round()

    def round(self):
        self.site.requests.clear()
        self.client.start_round()
        return self.venue.read().revised(as_of=None)

    def read_afresh(self):
        venue = find_venue(self.client, NO_RULES)
        return read_portfolio(self.client, venue, Rules(), None, refresh=True).revised(as_of=None)


@pytest.fixture
def venue(site):
    return site.three_papers()


def is_login(request):
    return request.path == "/login"


@phases
def test_a_quiet_round_takes_two_requests(site, venue, later_form):
    if later_form:
        venue.open_paper_forms(later_form)
    watcher = Watcher(site)
    assert watcher.round() == watcher.first
    assert sorted(request.path for request in site.requests) == ["/invitations", "/notes"]


@phases
def test_a_moved_deadline_is_seen_in_those_two_requests(site, venue, later_form):
    if later_form:
        venue.open_paper_forms(later_form)
    watcher = Watcher(site)
    later = max(form["duedate"] for form in site.world.invitations.values()) + HOUR
    for form in site.world.invitations.values():
        if not later_form or form is not venue.form:
            form["duedate"] = later
    assert watcher.round().form.deadline == moment(later)
    assert len(site.requests) == 2


@pytest.mark.parametrize(
    "change",
    [
        lambda venue: venue.submit("Late Lamps", [ADA, "~New_Comer1"]),
        lambda venue: venue.revise(venue.papers[0], **{venue.shape.field: [BO]}),
        lambda venue: venue.revise(venue.papers[0], authors=[ADA, CY]),
        lambda venue: venue.revise(venue.papers[0], venueid=f"{NO_RULES}/Withdrawn_Submission"),
        lambda venue: venue.revise(venue.papers[0], venueid=NO_RULES),
        lambda venue: venue.close(),
        lambda venue: venue.open_paper_forms(),
        lambda venue: venue.open_paper_forms(with_field=False),
        lambda venue: venue.open_paper_forms("Revision", venue.papers[:1]),
    ],
)
def test_a_change_is_read_as_a_new_run_would_read_it(site, venue, change):
    watcher = Watcher(site)
    change(venue)
    changed = watcher.round()
    assert changed != watcher.first
    assert changed == watcher.read_afresh()
    assert watcher.round() == changed
    assert len(site.requests) == 2


@pytest.mark.parametrize("reopened", [False, True])
def test_a_form_that_opens_after_a_gap_is_found_within_two_rounds(site, venue, reopened):
    watcher = Watcher(site)
    venue.close()
    template = {"value": f"{NO_RULES}/-/Full_Submission"}
    venue.group["content"]["full_submission_invitation_id"] = template
    assert all(paper.locked for paper in watcher.round().papers)
    if reopened:
        venue.form["expdate"] += 9 * HOUR
    else:
        venue.open_paper_forms()
    watcher.round()
    assert not any(paper.locked for paper in watcher.round().papers)


@pytest.mark.parametrize("skip", range(5))
def test_a_change_is_not_lost_with_the_network(site, venue, skip):
    watcher = Watcher(site)
    venue.open_paper_forms()
    site.inject("drop", skip=skip, times=99)
    with pytest.raises(PlatformError, match="No answer"):
        watcher.round()
    site.faults.clear()
    assert watcher.round() == watcher.read_afresh()


def test_the_login_is_renewed_each_time_it_expires(site, venue):
    watcher = Watcher(site)
    for _ in range(3):
        site.sessions.tokens.clear()
        assert watcher.round() == watcher.first
        assert site.count("/login") == 1


@pytest.mark.parametrize("fault", ["drop", "500", "long-429"])
def test_a_renewal_that_did_not_get_through_is_tried_in_the_next_round(site, venue, fault):
    watcher = Watcher(site)
    site.sessions.tokens.clear()
    site.inject(fault, is_login)
    with pytest.raises(PlatformError):
        watcher.round()
    assert watcher.round() == watcher.first


@pytest.mark.parametrize("secret", ["password", "code"])
def test_a_refused_login_is_never_tried_again(site, venue, secret):
    watcher = Watcher(site)
    site.sessions.tokens.clear()
    setattr(site.ada, secret, "123456")
    for logins in (1, 0, 0):
        with pytest.raises(PlatformError, match="nominate-or login"):
            watcher.round()
        assert site.count("/login") == logins


@pytest.mark.parametrize("who", [ADA, BO])
def test_a_login_in_another_terminal_helps_only_if_it_is_the_same_account(site, venue, who):
    log_in_and_keep(None)
    site.drop_credentials()
    watcher = Watcher(site)
    site.sessions.tokens.clear()
    with pytest.raises(PlatformError, match="nominate-or login"):
        watcher.round()
    site.become(who)
    log_in_and_keep(None)
    site.drop_credentials()
    watcher.client.start_round()
    assert watcher.client.renew_login() == (who == ADA)
    assert watcher.client.account == ADA


def test_rounds_leave_the_reserve_until_the_quota_is_reset(site, venue, monkeypatch):
    site.spent["v2", ADA] = site.notes_quota - RESERVE - 2
    watcher = Watcher(site)
    watcher.round()
    with pytest.raises(PlatformError, match="reserve"):
        watcher.round()
    assert site.requests == []
    next_hour = time.time() + 3601
    monkeypatch.setattr(time, "time", lambda: next_hour)
    assert watcher.round().papers == watcher.first.papers
    assert watcher.round().papers == watcher.first.papers
