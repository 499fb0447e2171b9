import pytest

from nominate_openreview import PlatformError, connect
from nominate_openreview.platform.my_venues import live_venues
from tests.support import ADA, BO, CY, ICLR_2027, NO_RULES, asks

is_groups = asks("/groups", "member")


def is_my_notes(request):
    return request.path == "/notes" and "invitation" not in request.query


@pytest.fixture
def two_live_venues(site):
    site.qualify(ADA)
    site.three_papers()
    site.three_papers(ICLR_2027)
    site.venue("Others.cc/2027/Conference").submit("Not Mine", [BO, CY])
    endings = ["", "/Withdrawn_Submission", "/Desk_Rejected_Submission", "/Rejected_Submission"]
    for place, ending in enumerate(endings):
        venue = site.venue(f"Old{place}.cc/2026/Conference")
        note = venue.submit("Over", [ADA], venueid=venue.id + ending)
        note["invitations"].append(f"{venue.id}/-{ending}")
    return [NO_RULES, ICLR_2027]


@pytest.mark.parametrize("lists_private_notes", [True, False])
@pytest.mark.parametrize("lists_active_venues", [True, False])
def test_only_venues_with_a_live_submission_are_found(
    site, two_live_venues, lists_private_notes, lists_active_venues
):
    site.world.lists_private_notes = lists_private_notes
    if not lists_active_venues:
        del site.world.groups["active_venues"]
    assert live_venues(connect()) == two_live_venues


@pytest.mark.parametrize("route", [is_groups, is_my_notes])
def test_either_route_is_enough_if_the_other_is_refused(site, two_live_venues, route):
    site.inject("403", route)
    assert live_venues(connect()) == two_live_venues


@pytest.mark.parametrize(
    ("fault", "route"),
    [("500", is_groups), ("403", is_groups), ("html", is_my_notes), ("long-429", is_my_notes)],
)
def test_a_failure_is_not_read_as_no_venues(site, fault, route):
    site.three_papers()
    site.world.lists_private_notes = False
    site.inject(fault, route, times=99)
    with pytest.raises(PlatformError):
        live_venues(connect())


def test_plan_takes_the_only_venue(site, cli):
    site.three_papers()
    assert cli("plan", "--format", "json").json["venue"] == NO_RULES


def test_plan_lists_several_venues_as_commands(two_live_venues, cli):
    result = cli("plan", "--limit", "3")
    assert result.code == 2
    for venue in two_live_venues:
        assert f"nominate-or plan --venue {venue} --limit 3\n" in result.err


def test_with_no_submissions_the_next_steps_are_who_and_a_table(site, cli):
    result = cli("plan")
    assert result.code == 2
    assert "nominate-or who" in result.err
    assert "--papers" in result.err


def test_with_no_login_and_no_venue_the_usage_is_wrong(site, cli):
    site.drop_credentials()
    result = cli("compare")
    assert result.code == 2
    for words in ("--venue", "--papers", "nominate-or login"):
        assert words in result.err
