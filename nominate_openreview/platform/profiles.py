"""From the ids on papers to people."""

from collections.abc import Collection, Iterable
from datetime import timedelta

from nominate_openreview.core.identity import is_profile_id, normal_id
from nominate_openreview.core.people import Person, Profile
from nominate_openreview.core.rules import ProfilePart
from nominate_openreview.platform.cache import Cache
from nominate_openreview.platform.client import Client
from nominate_openreview.platform.profile_fields import person_of

PROFILE_AGE = timedelta(days=1)
WANTING_AGE = timedelta(minutes=15)
"""For a profile that is missing, not active or incomplete: people mend those when told."""


def read_people(
    client: Client, spellings: Iterable[str], *, refresh: bool, parts: Collection[ProfilePart] = ()
) -> list[Person]:
    """One person for each human behind these ids, and the user.

    OpenReview does not let ordinary users look up an email, so only the user's own are resolved.
    `parts` are those that the venue wants of a profile. A failed request raises.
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


def _has_profile(found: dict[str, Person], spelling: str) -> bool:
    return spelling in found and found[spelling] != _without_profile(spelling)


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
        if person and not _is_sound(person.profile, parts):
            person = cache.get(spelling, WANTING_AGE)
        if person:
            found[spelling] = person
    wanted = [spelling for spelling in ids if spelling not in found]
    people = [person_of(profile, client.account) for profile in client.search_profiles(wanted)]
    # An alias brings back its owner's profile, under the owner's id.
    owners = {alias: person for person in people for alias in (*person.aliases, person.id)}
    for spelling in wanted:
        found[spelling] = owners.get(spelling) or _without_profile(spelling)
        cache.put(spelling, found[spelling])
    return found


def _is_sound(profile: Profile | None, parts: Collection[ProfilePart]) -> bool:
    if profile is None or not (profile.found and profile.active):
        return False
    return set(parts) <= set(profile.parts or ())
