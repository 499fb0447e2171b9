"""`who`: whom a venue would accept, before any submission exists."""

from collections.abc import Sequence
from datetime import UTC, datetime
from typing import TYPE_CHECKING

from nominate_openreview.assess.people import Assessor
from nominate_openreview.assess.rows import match_rows
from nominate_openreview.assess.venues import full_id, rules_for
from nominate_openreview.audit.kinds import describe_person, may_lack_imports, why_ineligible
from nominate_openreview.core.errors import Diagnostics, InputError, PlatformError
from nominate_openreview.core.identity import Directory, id_in, is_profile_id, normal_id
from nominate_openreview.core.people import Person, Service
from nominate_openreview.core.plan import Assessment
from nominate_openreview.core.rules import Rules
from nominate_openreview.core.settings import Settings
from nominate_openreview.planning.results import Answer, Answers
from nominate_openreview.planning.warnings import lacking

if TYPE_CHECKING:
    from nominate_openreview.platform.client import Client


def who(
    client: "Client", venue: str, asked: Sequence[str], settings: Settings, *, refresh: bool
) -> Answers:
    """Judge some people, or the user, by a venue's rule. The venue need not be open yet."""
    from nominate_openreview.planning.lookups import Lookups
    from nominate_openreview.platform.client import overlapped
    from nominate_openreview.platform.profiles import read_people
    from nominate_openreview.platform.venue import past_service

    venue = full_id(venue, settings.venues)
    rules, warnings = rules_for(venue, settings.venues)
    spellings = [normal_id(id_in(text.strip())) for text in asked] or [client.account]
    if strange := [text for text in spellings if not is_profile_id(text) and "@" not in text]:
        raise InputError(
            f"{strange[0]!r} is not a profile id. Give one such as ~Bo_Marsh2, or its address."
        )
    deadline, organiser = live_facts(client, venue, rules, refresh)
    profiles = read_people(client, spellings, refresh=refresh, parts=rules.profile_parts)
    directory, facts = Directory(profiles), {person.id: person for person in profiles}
    people = [facts[key] for key in directory.identify_all(spellings)]
    found = [person for person in people if person.profile and person.profile.found]
    rule = rules.qualification
    verdicts = (
        Lookups(client, refresh=refresh).verdicts(found, rules, deadline)
        if rule and rule.routes
        else {}
    )
    served = dict(
        overlapped(lambda key: past_service(client, key), [person.id for person in found])
    )
    rows = match_rows(settings.people_rows, directory, Diagnostics())
    assessor, me = (
        Assessor(rules, settings.prior, rows, set(), datetime.now(UTC)),
        directory.identify(client.account),
    )
    answers = []
    for person in people:
        known = person.revised(
            qualification=verdicts.get(person.id), organiser=organiser and person.id == me
        )
        answers.append(_answer(person, assessor.assess(known, 1), rules, served.get(person.id, ())))
    return Answers(venue=venue, rules=rules, people=tuple(answers), warnings=tuple(warnings))


def _answer(person: Person, seen: Assessment, rules: Rules, served: Sequence[Service]) -> Answer:
    kind = why_ineligible(seen, rules)
    obstacle = (
        ". ".join(describe_person(kind, seen, rules)) if kind and kind != "unqualified" else ""
    )
    return Answer(
        **seen.only("id", "profile"),
        name=seen.full_name,
        status="unknown" if seen.eligibility == "unchecked" else seen.eligibility,
        evidence=seen.evidence or "no rule on who qualifies is known for this venue",
        profile_lacks=tuple(lacking(person, rules)),
        obstacle=obstacle.strip() or None,
        past_service=tuple(served),
        may_lack_imports=may_lack_imports(seen),
    )


def live_facts(
    client: "Client", name: str, rules: Rules, refresh: bool
) -> tuple[datetime | None, bool]:
    """The deadline by which papers count, and whether the user chairs."""
    from nominate_openreview.platform.invitations import Invitations
    from nominate_openreview.platform.replies import DeadLoginError
    from nominate_openreview.platform.venue import find_venue, is_organiser

    announced = rules.dates.abstract or rules.dates.paper
    try:
        venue = find_venue(client, name)
        form, chairs = (
            Invitations(client, venue).first,
            is_organiser(client, venue, refresh=refresh),
        )
    except DeadLoginError:
        raise
    except (InputError, PlatformError):  # Before it opens, a venue may be absent or hidden.
        return announced, False
    return (form and form.deadline) or announced, chairs
