"""From the ids on papers to people."""

from collections.abc import Collection, Iterable
from datetime import timedelta

from nominate_openreview.core.errors import PlatformError
from nominate_openreview.core.identity import is_profile_id, normal_id
from nominate_openreview.core.people import Person, Profile
from nominate_openreview.core.rules import ProfilePart
from nominate_openreview.platform.cache import Cache
from nominate_openreview.platform.client import PAGE_SIZE, Client
from nominate_openreview.platform.profile_fields import person_of
from nominate_openreview.platform.replies import DeadLoginError, MalformedError

PROFILE_AGE = timedelta(days=1)
WANTING_AGE = timedelta(minutes=15)
"""For a profile that is missing, not active or incomplete: people fix those when told."""


def read_people(
    client: Client, spellings: Iterable[str], *, refresh: bool, parts: Collection[ProfilePart] = ()
) -> list[Person]:
    """One person for each human behind these ids, and the user.

    OpenReview does not let ordinary users look up an email, so only the user's own are resolved.
    `parts` are those that the venue wants of a profile. Anyone whose look-up fails has no
    `profile` and a `profile_failure`. A login that is dead and cannot be renewed raises.
    """
    written = {normal_id(spelling) for spelling in spellings}
    ids = sorted(filter(is_profile_id, written | {client.account}))
    found = _profiles(client, ids, refresh, parts)
    me = found.get(client.account) or Person(id=client.account)
    # Of the user's emails, only those on papers are kept: plans and exports get passed around.
    mine = map(normal_id, (*me.aliases, *client.login.aliases))
    aliases = {alias for alias in mine if is_profile_id(alias) or alias in written} - {me.id}
    people = {me.id: me.revised(aliases=sorted(aliases))}
    known = {me.id, *aliases}
    for spelling in sorted(
        written, key=lambda spelling: (not _has_profile(found, spelling), spelling)
    ):
        person = found.get(spelling) or _without_profile(spelling)
        if spelling not in known:
            people[person.id] = person
            known.update((person.id, *person.aliases))
    return sorted(people.values(), key=lambda person: person.id)


def can_post(client: Client) -> bool | None:
    """Whether OpenReview lets the user's profile make edits. None if that is not known.

    A kept token does not say, so the user's profile is then read, from the cache if it is there.
    """
    state = client.login.state
    if not state:
        profile = _profiles(client, [client.account], False, ())[client.account].profile
        state = profile.state if profile else ""
    if state == "Limited":
        return False
    return True if state.startswith("Active") else None


def _has_profile(found: dict[str, Person], spelling: str) -> bool:
    profile = found[spelling].profile if spelling in found else None
    return profile is not None and profile.found


def _without_profile(spelling: str) -> Person:
    return Person(id=spelling, profile=Profile(found=False))


def _profiles(
    client: Client, ids: list[str], refresh: bool, parts: Collection[ProfilePart]
) -> dict[str, Person]:
    # Not "profiles": entries there have neither state nor parts.
    cache = Cache(client, "people", Person, refresh=refresh)
    found = {}
    for spelling in ids:
        person = cache.get(spelling, PROFILE_AGE)
        if person and not _is_complete(person.profile, parts):
            person = cache.get(spelling, WANTING_AGE)
        if person and not _lacks_history(person.profile):
            found[spelling] = person
    wanted = [spelling for spelling in ids if spelling not in found]
    room = PAGE_SIZE - 1  # Each search also asks for the user.
    for start in range(0, len(wanted), room):
        for spelling, person in _search(client, wanted[start : start + room]).items():
            found[spelling] = person
            if not person.profile_failure:
                cache.put(spelling, person)
    return found


def _search(client: Client, ids: list[str]) -> dict[str, Person]:
    """The person behind each id, in one request.

    OpenReview leaves unknown ids out of its reply, so a failing search can look like one that
    found nobody. The user's profile certainly exists, and tells the two apart.
    """
    try:
        profiles = client.search_profiles(sorted({*ids, client.account}))
    except DeadLoginError:
        raise
    except PlatformError as error:
        return {spelling: _failed(spelling, error) for spelling in ids}
    people = [person_of(profile, client.account) for profile in profiles]
    # An alias brings back its owner's profile, under the owner's id.
    owners = {alias: person for person in people for alias in (*person.aliases, person.id)}
    if client.account in owners:
        return {spelling: owners.get(spelling) or _without_profile(spelling) for spelling in ids}
    incomplete = MalformedError("it leaves out even your own profile")
    return {spelling: owners.get(spelling) or _failed(spelling, incomplete) for spelling in ids}


def _failed(spelling: str, error: PlatformError) -> Person:
    return Person(id=spelling, profile_failure=f"the profile look-up failed. {error}")


def _lacks_history(profile: Profile | None) -> bool:
    """Earlier releases cached only one position of a profile."""
    return profile is not None and profile.found and profile.history is None


def _is_complete(profile: Profile | None, parts: Collection[ProfilePart]) -> bool:
    if profile is None or not (profile.found and profile.active):
        return False
    return set(parts) <= set(profile.parts or ())
