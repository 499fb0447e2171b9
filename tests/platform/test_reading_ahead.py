"""Requests that are sent before the venue is known."""

import sys
from subprocess import check_output

import pytest

from nominate_openreview import InputError, PlatformError, connect
from nominate_openreview.core.rules import Rules
from nominate_openreview.platform.portfolio import read_portfolio, reading_portfolio_ahead
from nominate_openreview.platform.submissions import my_submissions
from nominate_openreview.platform.venue import find_venue, open_tasks, reading_tasks_ahead
from tests.support import ADA, NO_RULES, is_listing


def read(client, name=NO_RULES):
    with reading_portfolio_ahead(client, name):
        return read_portfolio(client, find_venue(client, name), Rules(), None, refresh=True)


@pytest.mark.parametrize("name", [NO_RULES, "EX.cc/2027"])
def test_the_venue_its_papers_its_form_and_the_tasks_are_asked_for_at_once(site, name):
    site.three_papers()
    site.world.add_task(NO_RULES, [ADA])
    client = connect()
    site.requests.clear()
    site.delay = 0.2
    with reading_tasks_ahead(client, NO_RULES):
        assert len(read(client, name).papers) == 3
        assert len(open_tasks(client, NO_RULES)) == 1
    assert site.most_in_flight == 4
    assert len(site.requests) == 6


def test_a_venue_whose_form_has_another_name_is_read_by_that_name(site):
    venue = site.three_papers()
    renamed = f"{NO_RULES}/-/Paper"
    site.world.invitations[renamed] = site.world.invitations.pop(venue.form["id"])
    venue.form["id"] = venue.group["content"]["submission_id"]["value"] = renamed
    for note in venue.papers:
        note["invitations"] = [renamed]
    assert [paper.locked for paper in read(connect()).papers] == [None] * 3


def test_a_reply_is_used_once_and_never_after_its_block(site):
    venue = site.three_papers()
    client = connect()
    live = find_venue(client, NO_RULES)
    with reading_portfolio_ahead(client, NO_RULES):
        assert len(my_submissions(client, live)) == 3
        venue.submit("Late Lamps", [ADA])
        assert len(my_submissions(client, live)) == 4
    with reading_portfolio_ahead(client, NO_RULES):
        pass
    venue.submit("Later Lamps", [ADA])
    assert len(my_submissions(client, live)) == 5


def test_an_early_request_that_fails_counts_as_the_first_attempt(site):
    site.three_papers()
    client = connect()
    site.inject("500", is_listing)
    assert len(read(client).papers) == 3
    site.inject("403", is_listing)
    with pytest.raises(PlatformError, match="403"):
        read(client)


def test_early_requests_with_a_dead_token_cause_one_login(site):
    site.three_papers()
    client = connect()
    site.sessions.tokens.clear()
    assert len(read(client).papers) == 3
    assert site.count("/login") == 2


def test_an_unknown_venue_is_still_the_error(site):
    with pytest.raises(InputError, match="has no venue"):
        read(connect())


@pytest.mark.slow
def test_a_login_without_a_second_factor_does_not_load_openreview_py(site):
    script = "import sys, nominate_openreview as tool; tool.connect(); print(*sys.modules)"
    loaded = check_output([sys.executable, "-c", script], text=True).split()
    assert "requests" in loaded
    assert "openreview" not in loaded
