"""Plan a whole lab at once, keep what it has agreed, and compare that with planning alone."""

from collections.abc import Callable, Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING

from nominate_openreview.assess.rows import match_rows
from nominate_openreview.assess.venues import rules_for
from nominate_openreview.audit.assessed import AssessedPapers
from nominate_openreview.audit.audience import for_colleagues, for_members
from nominate_openreview.audit.auditor import audit
from nominate_openreview.audit.capacity import loads_of
from nominate_openreview.core.errors import Diagnostics, InputError
from nominate_openreview.core.identity import Directory, PaperIndex, merge_people
from nominate_openreview.core.people import Person
from nominate_openreview.core.plan import Plan, PlannedPaper, SharedPlan, person_label
from nominate_openreview.core.portfolio import Paper
from nominate_openreview.core.settings import Lab, PersonRow, Settings
from nominate_openreview.core.words import listing
from nominate_openreview.lab.division import file_names, responsibilities
from nominate_openreview.lab.sources import Source
from nominate_openreview.lab.verdicts import merge_under_rule
from nominate_openreview.planning.draft import look_up_and_plan
from nominate_openreview.planning.picking import Picker
from nominate_openreview.planning.planner import Planner
from nominate_openreview.planning.results import Difference, LabOutcome, LabPlan, LabSummary
from nominate_openreview.planning.scoring import scenario
from nominate_openreview.planning.workflow import planner_for

if TYPE_CHECKING:
    from nominate_openreview.platform.client import Client


@dataclass
class Agreement:
    """An agreed plan, under today's ids for its papers and people."""

    papers: set[str] = field(default_factory=set)
    nominees: dict[str, str] = field(default_factory=dict)
    editors: dict[str, str] = field(default_factory=dict)
    """The member who was to apply each change."""
    gone: list[PlannedPaper] = field(default_factory=list)
    """Papers that had a nominee, and are since withdrawn or exempt."""

    @classmethod
    def of(cls, agreed: Plan | None, planner: Planner) -> "Agreement":
        """Match an agreed plan to today's papers. With no plan, nothing is agreed."""
        agreement = cls()
        assessed = planner.assessed
        if agreed is None:
            return agreement
        earlier = (Person(**person.only("id", "aliases")) for person in agreed.people)
        people = merge_people([*earlier, *planner.facts.values()])
        directory = Directory(people, assessed.papers.values())
        index = PaperIndex(directory, assessed.papers.values())

        def todays_id(who: str, paper: Paper) -> str:
            spelled = directory.spelling(who, paper.authors + paper.current)
            return assessed.directory.identify(spelled or who)

        for paper in agreed.papers:
            # Its id may have gained or lost the name of its table, as other tables came and went.
            same = next(
                (each for each in index.find(paper) if each.id not in agreement.papers), None
            )
            if same is None or same.exemption:
                if paper.nominee:
                    agreement.gone.append(paper)
                continue
            agreement.papers.add(same.id)
            if paper.nominee:
                agreement.nominees[same.id] = todays_id(paper.nominee, same)
            if paper.responsible:
                agreement.editors[same.id] = todays_id(paper.responsible, same)
        return agreement

    def differences(self, shared: SharedPlan) -> Iterator[Difference]:
        """What a new plan changes, and who was counting on the old one."""
        nominees = shared.nominees()
        for paper in shared.papers:
            was = self.nominees.get(paper.id)
            now = nominees.get(paper.id)
            editors = (paper.responsible, self.editors.get(paper.id))
            if was != now:
                new = paper.id not in self.papers
                yield Difference(paper.label, was, now, new, _distinct(was, now, *editors))
            elif paper.responsible not in (None, self.editors.get(paper.id)):
                yield Difference(paper.label, was, now, False, _distinct(*editors))
        for paper in self.gone:
            tell = _distinct(paper.nominee, paper.responsible)
            yield Difference(paper.label, paper.nominee, None, False, tell)


def _distinct(*people: str | None) -> list[str]:
    return [who for who in dict.fromkeys(people) if who]


def plan_venues(
    groups: Mapping[str | None, Sequence[Source]],
    settings: Settings,
    clients: Mapping[str | None, "Client | None"],
    *,
    refresh: bool,
    agreed: Plan | None,
    progress: Callable[[str], None],
) -> list[LabPlan]:
    """A plan for each venue's sources. Where there is a client, what they lack is looked up."""
    if agreed and agreed.venue not in groups:
        raise InputError(
            f"The plan to keep is for {agreed.venue or 'no venue'}. Give this venue's lab.json."
        )
    portfolios = {
        venue: merge_under_rule(
            sources, rules_for(venue, settings.venues).rules, can_look_up=bool(clients.get(venue))
        )
        for venue, sources in groups.items()
    }
    people = merge_people(person for each in portfolios.values() for person in each.people)
    everyone = Directory(people, [paper for each in portfolios.values() for paper in each.papers])
    excluded = [everyone.find(text) for text in settings.plan.exclude]
    labs = []
    for venue, portfolio in portfolios.items():
        # Somebody may have written for only one of the venues.
        directory = Directory(portfolio.people, portfolio.papers)
        written = (who for paper in portfolio.papers for who in paper.authors + paper.current)
        here = [w for w in directory.identify_all(written) if everyone.identify(w) in excluded]
        own = _with_terms(
            settings.revised(plan=settings.plan.revised(exclude=here)), groups[venue], directory
        )
        planner = planner_for(portfolio, own, clients.get(venue), refresh)
        planner.progress = progress
        labs.append(
            _plan_lab(
                planner,
                groups[venue],
                settings.lab,
                agreed if agreed and agreed.venue == venue else None,
            )
        )
    return labs


def _plan_lab(
    planner: Planner, sources: Sequence[Source], lab: Lab, agreed: Plan | None
) -> LabPlan:
    kept = Agreement.of(agreed, planner)
    planner.agreed = kept.nominees
    draft = look_up_and_plan(planner)
    assessed = draft.assessed
    plan = draft.plan()
    identify = assessed.directory.identify
    groups = _groups(lab, assessed.directory)
    exporters = {identify(s.portfolio.account) for s in sources if s.portfolio.account}
    responsible = responsibilities(
        for_colleagues(plan), groups.keys() | exporters, exporters, kept.editors
    )
    members = {who for who in (*exporters, *groups) if who in assessed.people}
    members.update(responsible.values())
    outsiders = [assessed.people[who].label for who in sorted(members - exporters - groups.keys())]
    plan = plan.revised(
        papers=[paper.revised(responsible=responsible.get(paper.id)) for paper in plan.papers],
        members=file_names(members),
        warnings=(*plan.warnings, *_about_outsiders(outsiders)),
    )
    shared = for_colleagues(plan)
    tables = (paper for s in sources if not s.from_server for paper in s.portfolio.papers)
    in_tables = {identify(author) for paper in tables for author in paper.authors}
    summary = LabSummary(
        plan=shared,
        members=for_members(shared, members),
        groups=groups,
        missing=sorted(groups.keys() - exporters - in_tables),
        since_agreed=list(kept.differences(shared)) if agreed else None,
    )
    alone = _outcome(planner, _alone(planner, draft.nominees, members)) if members else None
    return LabPlan(plan, summary, _outcome(planner, draft.nominees), alone)


def _with_terms(settings: Settings, sources: Sequence[Source], directory: Directory) -> Settings:
    """Add what members said of themselves in their newest export. The people file overrules it."""
    admins = match_rows(settings.people_rows, directory, Diagnostics())
    by_age = sorted(sources, key=lambda source: source.as_of)
    exports = (source for source in by_age if source.rule is not None and source.portfolio.account)
    newest = {directory.identify(source.portfolio.account or ""): source for source in exports}
    rows = []
    warnings = []
    for who, source in newest.items():
        said = {}
        for key, value in source.terms.model_dump(exclude_none=True).items():
            overruling = getattr(admins.get(who), key, None)
            if overruling is None:
                said[key] = value
            elif overruling != value:
                warnings.append(
                    f"The people file overrules what {person_label(who)} said in {source.name} "
                    f"about `{key}`."
                )
        if said and any(who in directory.identify_all(p.authors) for p in source.portfolio.papers):
            rows.append(PersonRow(id=who, source=source.name, **said))
    return settings.revised(
        people_rows=(*settings.people_rows, *rows), warnings=(*settings.warnings, *warnings)
    )


def _groups(lab: Lab, directory: Directory) -> dict[str, list[str]]:
    """Each configured member's groups. One who is on no paper keeps the config's spelling."""

    def identified(text: str) -> str:
        return directory.find(text) if directory.matches(text) else text

    groups: dict[str, list[str]] = {identified(member): [] for member in lab.members}
    for group, members in lab.groups.items():
        for member in members:
            groups.setdefault(identified(member), []).append(group)
    return groups


def _about_outsiders(outsiders: Sequence[str]) -> Iterator[str]:
    if outsiders:
        yield (
            "Some papers have no author who is known to be a lab member, so their changes are "
            f"given to {listing(outsiders)}. List the members under [lab] in a config."
        )


def _alone(planner: Planner, joint: Mapping[str, str], members: Collection[str]) -> dict[str, str]:
    """Each member solves their own papers with the same knowledge, and the last to apply wins."""
    assessed = planner.assessed
    nominees = dict(joint)
    written: dict[str, dict[str, list[str]]] = {member: {} for member in sorted(members)}
    for key, its_authors in assessed.authors.items():
        for member in written.keys() & its_authors:
            written[member][key] = its_authors
    for authors in written.values():
        pins = {key: who for key, who in planner.policy.pins.items() if key in authors}
        seconds = planner.policy.time_limit / len(members)
        policy = planner.policy.revised(pins=pins, max_changes=None, time_limit=seconds)
        papers = [assessed.papers[key] for key in authors]
        current = (assessed.current.get(key, ()) for key in authors)
        people = (
            assessed.people[who]
            for who in set().union(*authors.values(), *current)
            if who in assessed.people
        )
        own = AssessedPapers.of(papers, assessed.directory, people, assessed.rules, assessed.form)
        nominees |= Picker(own, policy).pick().solution.nominees
    return nominees


def _outcome(planner: Planner, nominees: Mapping[str, str]) -> LabOutcome:
    assessed = planner.assessed
    nominations = assessed.after(nominees)
    return LabOutcome(
        cap_breaches=len(audit(assessed, nominations).overloads),
        largest_load=max(loads_of(nominations).values(), default=0),
        expected_loss=scenario(assessed, nominees, planner.policy.sanction).expected_loss,
        unserved=sum(
            key not in nominees and not (paper.exemption or paper.decided)
            for key, paper in assessed.papers.items()
        ),
    )
