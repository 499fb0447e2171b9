"""A profile search that fails never means that somebody has no profile."""

import pytest

from nominate_openreview import connect
from nominate_openreview.core.people import Person, Profile
from nominate_openreview.platform.cache import Cache
from nominate_openreview.platform.login import log_in_and_keep
from nominate_openreview.platform.profiles import can_post, read_people
from nominate_openreview.platform.replies import DeadLoginError
from tests.support import ADA, BO, CY

FAULTS = ["500", "drop", "html", "malformed", "403", "challenge", "long-429", "no-profiles"]
NOBODY = "~No_Body1"


def is_search(request):
    return request.path == "/profiles/search"


def read(client, *ids):
    return {person.id: person for person in read_people(client, ids, refresh=False)}


@pytest.mark.parametrize("own_is_cached", [False, True])
@pytest.mark.parametrize("fault", FAULTS)
def test_a_failed_search_says_so_and_is_not_cached(site, fault, own_is_cached):
    client = connect()
    if own_is_cached:
        read(client)
    site.inject(fault, is_search, times=9)
    people = read(client, BO)
    assert people[BO].profile is None
    assert "look-up failed" in people[BO].profile_failure
    assert (people[ADA].profile is not None) == own_is_cached
    site.faults.clear()
    assert read(client, BO)[BO].profile.found


def test_an_unknown_id_has_no_profile_even_if_nobody_else_is_wanted(site):
    client = connect()
    read(client)
    person = read(client, NOBODY)[NOBODY]
    assert not person.profile.found
    assert not person.profile_failure


def test_cached_people_keep_their_profiles_and_aliases_during_a_failure(site):
    client = connect()
    read(client, BO)
    site.inject("no-profiles", is_search)
    people = read(client, "~B._Marsh1", BO, CY)
    assert list(people) == [ADA, BO, CY]
    assert [who for who, person in people.items() if person.profile_failure] == [CY]


def test_each_batch_of_a_long_search_is_checked_by_itself(site):
    site.inject("no-profiles", is_search, skip=1)
    people = read(connect(), BO, *(f"~Zed_Zee{number}" for number in range(1000)))
    assert people[BO].profile.found
    assert sum(bool(person.profile_failure) for person in people.values()) == 3


def test_a_profile_that_was_cached_without_its_history_is_read_again(site):
    client = connect()
    old = Person(id=BO, profile=Profile(position="Postdoc"))
    Cache(client, "people", Person, refresh=False).put(BO, old)
    assert read(client, BO)[BO].profile.history


def test_a_dead_login_still_stops_the_run(site):
    client = connect()
    site.inject("401", is_search, times=9)
    with pytest.raises(DeadLoginError):
        read(client, BO)


@pytest.mark.parametrize("kept", [False, True])
@pytest.mark.parametrize(
    ("state", "expected"), [("Limited", False), ("Active", True), ("Needs Moderation", None)]
)
def test_whether_the_user_can_post_follows_the_profile_as_it_is_now(site, kept, state, expected):
    if kept:
        log_in_and_keep(None)
        site.drop_credentials()
    site.ada.profile["state"] = state
    assert can_post(connect()) is expected
