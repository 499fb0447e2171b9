"""Fetch a portfolio, plan it, or export it.

The platform is imported only where there is a client, so that offline planning starts quickly.
"""

from typing import TYPE_CHECKING

from nominate_openreview.assess.venues import full_id, rules_for, suggestion
from nominate_openreview.core.errors import Diagnostics, NoSuchVenueError
from nominate_openreview.core.identity import (
    Directory,
    is_full_name,
    is_profile_id,
    merge_people,
    with_names,
)
from nominate_openreview.core.memory import collector_paused
from nominate_openreview.core.names import NameLinks
from nominate_openreview.core.nominees import ids_in
from nominate_openreview.core.people import Person
from nominate_openreview.core.plan import Plan
from nominate_openreview.core.portfolio import Export, Portfolio, Terms
from nominate_openreview.core.settings import Settings
from nominate_openreview.planning.assessing import with_cut_off
from nominate_openreview.planning.draft import look_up_and_plan
from nominate_openreview.planning.names import with_linked_choices, with_linked_names
from nominate_openreview.planning.planner import Planner
from nominate_openreview.planning.warnings import failed_lookups

if TYPE_CHECKING:
    from nominate_openreview.platform.client import Client


def fetch_portfolio(
    client: "Client", venue: str, settings: Settings | None = None, *, refresh: bool = False
) -> Portfolio:
    """The logged-in author's submissions to a venue, with their coauthors' profiles."""
    from nominate_openreview.platform.portfolio import read_portfolio, reading_portfolio_ahead
    from nominate_openreview.platform.venue import find_venue

    settings = settings or Settings()
    client.progress("Finding the venue")
    known = full_id(venue, settings.venues)
    # An id that is only completed by convention is left to the server, which may know it as given.
    given = venue if known.startswith(venue.strip().strip("/") + "/") else known
    with reading_portfolio_ahead(client, given):
        try:
            found = find_venue(client, given)
        except NoSuchVenueError as error:
            hint = "" if given != venue else suggestion(venue).strip()
            if doubt := rules_for(known, settings.venues).rules.doubt("ids"):
                hint = (
                    f"Its id is unconfirmed ({doubt}), and it may not be open yet. Until it is, "
                    "`who` tells you who qualifies, and `plan --papers` plans from a table."
                )
            raise NoSuchVenueError(f"{error} {hint}".strip()) from error
        rules = rules_for(found.id, settings.venues).rules
        return read_portfolio(client, found, rules, settings.plan.field, refresh=refresh)


def with_profiles(
    portfolio: Portfolio, client: "Client", settings: Settings | None = None, *, refresh: bool
) -> Portfolio:
    """Fetch the profiles that a table lacks, and let failed look-ups be tried again."""
    from nominate_openreview.platform.profiles import read_people

    settings = settings or Settings()
    directory = Directory(portfolio.people)
    written = {who for paper in portfolio.papers for who in paper.authors + paper.current}
    written.update(
        who for paper in portfolio.papers for cell in paper.current for who in ids_in(cell)
    )
    known = {person.id for person in portfolio.people if person.profile}
    wanted = filter(is_profile_id, set(map(directory.identify, written)) - known)
    parts = rules_for(portfolio.venue, settings.venues).rules.profile_parts
    client.progress("Fetching the authors' profiles")
    fetched = read_people(client, wanted, refresh=refresh, parts=parts)
    # The profiles may show that a name fits a second id, so names are matched afresh.
    links = NameLinks(settings.people_rows)
    kept = (_without_guesses(_without_failures(person), links) for person in portfolio.people)
    diagnostics = Diagnostics()
    people = with_names(merge_people([*kept, *fetched]), portfolio.papers, diagnostics)
    diagnostics.raise_errors()
    return portfolio.revised(people=people)


def _without_guesses(person: Person, links: NameLinks) -> Person:
    """The person without the names that were matched to their id by resemblance."""
    names = {alias for alias in person.aliases if is_full_name(alias) and not links.id_of(alias)}
    if not names:
        return person
    return person.revised(aliases=[alias for alias in person.aliases if alias not in names])


def _without_failures(person: Person) -> Person:
    if person.qualification and person.qualification.failed:
        person = person.revised(qualification=None)
    return person.revised(profile_failure="") if person.profile_failure else person


def planner_for(
    portfolio: Portfolio, settings: Settings, client: "Client | None", refresh: bool
) -> Planner:
    """A planner that knows the people file's names, and looks people up if there is a client."""
    portfolio = with_linked_names(portfolio, settings)
    if client is None:
        return Planner.of(portfolio, with_linked_choices(settings, [portfolio]))
    from nominate_openreview.planning.lookups import Lookups

    if portfolio.account is None:
        portfolio = with_profiles(portfolio, client, settings, refresh=refresh)
        portfolio = with_cut_off(portfolio, client)
    settings = with_linked_choices(settings, [portfolio])
    return Planner.of(portfolio, settings, Lookups(client, refresh=refresh))


@collector_paused()
def make_plan(
    portfolio: Portfolio,
    settings: Settings | None = None,
    *,
    client: "Client | None" = None,
    refresh: bool = False,
) -> Plan:
    """Assess the authors and solve. Nothing is written.

    With a client, the publications of current and proposed nominees are checked against the rule.
    """
    return look_up_and_plan(planner_for(portfolio, settings or Settings(), client, refresh)).plan()


def export_portfolio(
    client: "Client", venue: str, settings: Settings, terms: Terms, *, refresh: bool
) -> tuple[Export, list[str]]:
    """A member's portfolio for a lab admin, and what keeps it from being complete.

    Everyone is looked up, since a joint plan may pick anyone. The member's people file and prior
    are private, and play no part.
    """
    portfolio = fetch_portfolio(client, venue, settings, refresh=refresh)
    planner = planner_for(portfolio, Settings(venues=settings.venues), client, refresh)
    planner.look_up(planner.assessed.people, at_every_stage=True)
    rules = planner.assessed.rules
    gaps = list(failed_lookups(planner.assessed))
    return Export(
        complete=not gaps,
        rule=rules.qualification.text if rules.qualification else "",
        rule_id=rules.qualification.fingerprint if rules.qualification else "",
        portfolio=portfolio.revised(people=tuple(planner.facts.values())),
        terms=terms,
    ), gaps
