"""One solve for the whole lab, and what that buys over planning alone."""

from collections import Counter
from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING

from nominate_openreview.core.findings import LabOutcome, LabPlan, Member
from nominate_openreview.core.identity import Directory
from nominate_openreview.core.plan import Plan, PlannedPaper
from nominate_openreview.core.portfolio import Portfolio
from nominate_openreview.core.settings import Lab, Settings
from nominate_openreview.core.words import listing
from nominate_openreview.planning.assembly import assemble, risk_figures
from nominate_openreview.planning.case import Case
from nominate_openreview.planning.lab.division import (
    member_plans,
    papers_by_member,
    with_responsibilities,
)
from nominate_openreview.planning.lab.merge import merge
from nominate_openreview.planning.lab.sources import Source
from nominate_openreview.planning.workflow import open_inquiry
from nominate_openreview.solver.methods import solve_problem

if TYPE_CHECKING:
    from nominate_openreview.platform.client import Client


def plan_lab(
    sources: Sequence[Source], settings: Settings, client: "Client | None", *, refresh: bool = False
) -> LabPlan:
    """Plan one venue's sources together. With a client, what they lack is looked up."""
    portfolio = _completed(sources, client, refresh) if client else merge(sources)
    case, solution = open_inquiry(portfolio, settings, client, refresh).settle()
    directory = case.directory
    groups = _groups(settings.lab, directory)
    exporters = {directory.identify(s.portfolio.account) for s in sources if s.portfolio.account}
    plan = with_responsibilities(assemble(case, solution), groups.keys() | exporters, exporters)
    helpers = {paper.responsible for paper in plan.papers if paper.responsible}
    members = ((exporters | groups.keys()) & case.people.keys()) | helpers
    notes = _notes(case, sources, helpers - exporters - groups.keys())
    plan = plan.revised(warnings=(*plan.warnings, *notes))
    papers = papers_by_member(plan, members)
    in_tables = {
        directory.identify(author)
        for source in sources
        for paper in (() if source.from_server else source.portfolio.papers)
        for author in paper.authors
    }
    return LabPlan(
        plan=plan,
        members=tuple(
            _member(own, groups.get(member, []), papers[member])
            for member, own in member_plans(plan, members).items()
        ),
        missing=tuple(sorted(groups.keys() - exporters - in_tables)),
        together=_outcome(case, solution.nominees),
        alone=_outcome(case, _alone(case, solution.nominees, papers)) if members else None,
    )


def _completed(sources: Sequence[Source], client: "Client", refresh: bool) -> Portfolio:
    from nominate_openreview.platform.profiles import read_people

    portfolio = merge(sources)
    known = {person.id for person in portfolio.people}
    directory = Directory(portfolio.people)
    authors = {who for paper in portfolio.papers for who in directory.identify_all(paper.authors)}
    portfolio = merge(sources, read_people(client, authors - known, refresh=refresh))
    # A look-up that failed in an export may work here.
    people = (
        p.model_copy(update={"qualification": None})
        if p.qualification and p.qualification.failed
        else p
        for p in portfolio.people
    )
    return portfolio.model_copy(update={"people": tuple(people)})


def _groups(lab: Lab, directory: Directory) -> dict[str, list[str]]:
    """Each configured member's groups. One who is on no paper keeps the config's spelling."""

    def identified(text: str) -> str:
        return directory.find(text) if directory.matches(text) else text

    groups: dict[str, list[str]] = {identified(member): [] for member in lab.members}
    for group, members in lab.groups.items():
        for member in members:
            groups.setdefault(identified(member), []).append(group)
    return groups


def _notes(case: Case, sources: Sequence[Source], outsiders: set[str]) -> list[str]:
    rule = case.rules.qualification.text if case.rules.qualification else ""
    notes = [
        f"{source.name} judged qualification by another rule. Export it with the lab's config."
        for source in sources
        if source.rule not in (None, rule)
    ]
    if outsiders:
        notes.append(
            f"Some changed papers have no known member, so their changes fall to "
            f"{listing(sorted(outsiders))}. Name the members under [lab] in a config."
        )
    return notes


def _member(own: Plan, groups: list[str], papers: list[PlannedPaper]) -> Member:
    return Member(
        id=own.account or "",
        groups=tuple(groups),
        papers=len(papers),
        to_record=sum(map(own.changes, own.papers)),
        plan=own,
    )


def _alone(
    case: Case, joint: Mapping[str, str], papers: Mapping[str, list[PlannedPaper]]
) -> dict[str, str]:
    """Each member solves their own papers with the same knowledge, and the last to apply wins."""
    nominees, policy = dict(joint), case.policy
    for own in papers.values():
        problem = case.problem.restricted_to([paper.id for paper in own if not paper.exemption])
        seconds = policy.time_limit / len(papers)
        nominees |= solve_problem(problem, policy.method, policy.seed, seconds).nominees
    return nominees


def _outcome(case: Case, nominees: Mapping[str, str]) -> LabOutcome:
    loads = Counter(nominees.values())
    caps = {who: case.people[who].cap for who in loads}
    named = {paper: [who] for paper, who in nominees.items()}
    return LabOutcome(
        cap_breaches=sum(cap is not None and loads[who] > cap for who, cap in caps.items()),
        largest_load=max(loads.values(), default=0),
        expected_loss=risk_figures(case.problem, named).expected_loss,
        unserved=len(case.problem.authors) - len(nominees),
    )
