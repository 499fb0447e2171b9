"""Apply the people file's links from names to ids, and propose ids for the other names."""

from collections import defaultdict
from collections.abc import Iterable, Mapping
from typing import TYPE_CHECKING

from nominate_openreview.assess.venues import rules_for
from nominate_openreview.core.identity import Directory, is_full_name, is_profile_id, name_key
from nominate_openreview.core.names import Candidate, NameLinks, NameSearch, Proposal, link_names
from nominate_openreview.core.portfolio import Portfolio
from nominate_openreview.core.settings import Settings

if TYPE_CHECKING:
    from nominate_openreview.platform.client import Client


def with_linked_names(portfolio: Portfolio, settings: Settings) -> Portfolio:
    """A table's portfolio, in which the names that the people file links stand for their ids."""
    links = NameLinks(settings.people_rows)
    if not links or portfolio.account is not None:
        return portfolio
    return portfolio.revised(people=link_names(portfolio.people, portfolio.papers, links))


def with_linked_choices(settings: Settings, portfolios: Iterable[Portfolio]) -> Settings:
    """The settings, with ids in place of the linked names in pins, exclusions, rows and members."""
    links = NameLinks(settings.people_rows)
    if not links:
        return settings
    portfolios = list(portfolios)
    papers = [paper for portfolio in portfolios for paper in portfolio.papers]
    people = [person for portfolio in portfolios for person in portfolio.people]
    directory = Directory(people, papers)

    def linked(text: str) -> str:
        owner = links.id_of(text)
        return owner if owner and directory.matches(owner) else text

    plan = settings.plan
    lab = settings.lab
    written = {who for paper in papers for who in paper.authors + paper.current}
    warnings = links.warnings(written.union(plan.exclude, plan.pins.values()))
    return settings.revised(
        plan=plan.revised(
            pins={paper: linked(who) for paper, who in plan.pins.items()},
            exclude=[linked(who) for who in plan.exclude],
        ),
        lab=lab.revised(
            members=[linked(who) for who in lab.members],
            groups={group: [linked(who) for who in each] for group, each in lab.groups.items()},
        ),
        people_rows=tuple(
            row._replace(id=linked(row.id)) if is_full_name(row.id) else row
            for row in settings.people_rows
        ),
        warnings=tuple(dict.fromkeys([*settings.warnings, *warnings])),
    )


def unlinked_names(portfolio: Portfolio, settings: Settings) -> dict[str, set[str]]:
    """Each name that has no id, with everyone who shares a paper with it."""
    directory = Directory(portfolio.people)
    # Where the nominee must be an author, any other name in that cell is a nickname or a mistake.
    with_nominees = rules_for(portfolio.venue, settings.venues).rules.non_authors
    coauthors: dict[str, set[str]] = defaultdict(set)
    for paper in portfolio.papers:
        written = paper.authors + paper.current if with_nominees else paper.authors
        people = directory.identify_all(written)
        for who in people:
            if is_full_name(who) and name_key(who):
                coauthors[who].update(other for other in people if other != who)
    return dict(coauthors)


def propose_ids(
    client: "Client", coauthors: Mapping[str, set[str]], *, refresh: bool
) -> list[Proposal]:
    """Search for each name, given who shares a paper with it, and say which profile it may mean.

    A profile is proposed if it alone has the name, or if it alone among the namesakes is a
    coauthor or relation of the user or of someone else on the paper.
    """
    from nominate_openreview.platform.name_search import colleagues, search_names

    searches = search_names(client, coauthors, refresh=refresh)
    only = {
        name: search.candidates[0]
        for name, search in searches.items()
        if search.complete and len(search.candidates) == 1
    }
    contacts: dict[str, dict[str, str]] = {}
    for name, search in searches.items():
        if search.candidates and name not in only:
            ids = {only[who].id if who in only else who for who in coauthors[name]}
            names = {only[who].id: who for who in coauthors[name] if who in only}
            ordered = [client.account, *sorted(filter(is_profile_id, ids))]
            contacts[name] = {who: names.get(who, who) for who in ordered}
    everyone = {who for people in contacts.values() for who in people}
    known = colleagues(client, everyone, refresh=refresh)
    return [
        _among_namesakes(name, search, contacts[name], known, client.account)
        if name in contacts
        else Proposal(name, search, only.get(name))
        for name, search in sorted(searches.items())
    ]


def _among_namesakes(
    name: str,
    search: NameSearch,
    contacts: Mapping[str, str],
    colleagues: Mapping[str, set[str]],
    user: str,
) -> Proposal:
    """`contacts` has the id and the name of the user and of the others on the paper."""
    if not contacts.keys() <= colleagues.keys():
        return Proposal(name, search)  # A failed look-up could hide a second namesake's ties.

    def knows(contact: str, candidate: Candidate) -> bool:
        ids = {candidate.id, *candidate.aliases}
        # Someone who is on the paper under an id is not also on it under this name.
        if not ids.isdisjoint(contacts):
            return False
        return contact in candidate.relations or not ids.isdisjoint(colleagues[contact])

    ties = {}
    for candidate in search.candidates:
        if known_to := [who for who in contacts if knows(who, candidate)]:
            ties[candidate] = known_to[0]
    if len(ties) != 1:
        return Proposal(name, search)
    choice, contact = ties.popitem()
    return Proposal(name, search, choice, contacts[contact], known_to_user=contact == user)
