"""Look people up and assess them. Every command does it here, with the same cut-off date."""

from collections.abc import Iterable, Mapping
from typing import TYPE_CHECKING, NamedTuple

from nominate_openreview.assess.people import Assessor
from nominate_openreview.audit.assessed import People
from nominate_openreview.audit.schedule import cut_off
from nominate_openreview.core.errors import InputError, PlatformError
from nominate_openreview.core.identity import is_profile_id
from nominate_openreview.core.people import Person, Qualification
from nominate_openreview.core.portfolio import FormFacts, Portfolio

if TYPE_CHECKING:
    from nominate_openreview.planning.lookups import Lookups
    from nominate_openreview.platform.client import Client

_NO_ID = Qualification(status="unknown", evidence="there is no profile id to look up")


class Assessed(NamedTuple):
    """What OpenReview shows of some people, and the assessments made from it."""

    facts: dict[str, Person]
    people: People


def look_up_and_assess(
    lookups: "Lookups",
    assessor: Assessor,
    form: FormFacts,
    facts: Mapping[str, Person],
    wanted: Iterable[str],
    papers_written: Mapping[str, int],
    *,
    at_every_stage: bool = False,
) -> Assessed:
    """Read the publications of the wanted people, then assess everyone in `papers_written`.

    A failed request gives a verdict of `unknown`, and never raises unless the login is dead.
    `at_every_stage` reads enough to judge each person whatever their position turns out to be.
    """
    people = [facts.get(who) or Person(id=who) for who in wanted]
    with_profile = [person for person in people if person.profile and person.profile.found]
    verdicts = lookups.verdicts(
        with_profile,
        assessor.rules,
        cut_off(assessor.rules, form),
        at_every_stage={p.id for p in people} if at_every_stage else assessor.with_stated_position,
    )
    known = dict(facts)
    for person in people:
        if person.id in verdicts:
            known[person.id] = person.revised(qualification=verdicts[person.id])
        elif not (person.profile or person.profile_failure):
            known[person.id] = person.revised(qualification=_NO_ID)
    return Assessed(known, assessor.assess_all(known, papers_written))


def without_ids(people: Iterable[str]) -> list[str]:
    """The people who are known by a name or an email, and so cannot be looked up."""
    return [who for who in people if not is_profile_id(who)]


def with_cut_off(portfolio: Portfolio, client: "Client") -> Portfolio:
    """A table's portfolio with the live form's first deadline, by which publications count."""
    if portfolio.venue is None or portfolio.form.first_deadline:
        return portfolio
    deadline = fetch_cut_off(client, portfolio.venue).first_deadline
    return portfolio.revised(form=portfolio.form.revised(first_deadline=deadline))


def fetch_cut_off(client: "Client", venue: str) -> FormFacts:
    """The live form's first deadline, for papers and people that do not come from that form.

    Before it opens, a venue may be absent or hidden. The preset's dates then apply.
    """
    from nominate_openreview.platform.invitations import Invitations
    from nominate_openreview.platform.replies import DeadLoginError
    from nominate_openreview.platform.venue import find_venue

    try:
        form = Invitations(client, find_venue(client, venue)).first
    except DeadLoginError:
        raise
    except (InputError, PlatformError):
        return FormFacts()
    return FormFacts(first_deadline=form.deadline if form else None)
