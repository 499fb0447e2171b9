"""Divide a lab's plan among its members."""

from collections import Counter, defaultdict
from collections.abc import Collection, Mapping, Sequence, Set

from nominate_openreview.core.plan import Plan, PlannedPaper


def with_responsibilities(plan: Plan, members: Set[str], exporters: Set[str]) -> Plan:
    """Give each change to one of its authors, evenly: each login gets only 15 edits an hour."""
    authors = {paper.id: plan.directory.identify_all(paper.authors) for paper in plan.papers}
    written = Counter(who for byline in authors.values() for who in byline)

    def able(paper: PlannedPaper) -> list[str]:
        byline = authors[paper.id]
        # With no member on it, the author with the most papers here is the fewest people to ask.
        return (
            [who for who in byline if who in exporters]
            or [who for who in byline if who in members]
            or [min(byline, key=lambda who: (-written[who], who))]
        )

    chores: Counter[str] = Counter()
    responsible = {}
    for paper in sorted(filter(plan.changes, plan.papers), key=lambda paper: len(able(paper))):
        responsible[paper.id] = min(able(paper), key=lambda who: (chores[who], who))
        chores[responsible[paper.id]] += 1
    papers = (p.model_copy(update={"responsible": responsible.get(p.id)}) for p in plan.papers)
    return plan.revised(papers=tuple(papers))


def papers_by_member(plan: Plan, members: Collection[str]) -> dict[str, list[PlannedPaper]]:
    """The papers that each member wrote."""
    papers: dict[str, list[PlannedPaper]] = defaultdict(list)
    for paper in plan.papers:
        for author in plan.directory.identify_all(paper.authors):
            papers[author].append(paper)
    return {member: papers[member] for member in sorted(members)}


def member_plans(plan: Plan, members: Collection[str]) -> dict[str, Plan]:
    """For each member, their own papers less the changes that are another's to record."""
    shared = plan.without_risks()
    lab_loads = {who: len(papers) for who, papers in plan.loads().items()}
    return {
        member: _part(
            shared, member, [p for p in papers if p.responsible in (None, member)], lab_loads
        )
        for member, papers in papers_by_member(shared, members).items()
    }


def _part(
    shared: Plan, member: str, papers: Sequence[PlannedPaper], lab_loads: Mapping[str, int]
) -> Plan:
    identify = shared.directory.identify
    loads = Counter(identify(paper.nominee) for paper in papers if paper.nominee)
    people = []
    for who in sorted({identify(author) for paper in papers for author in paper.authors}):
        person = shared.assessments[who]
        if person.cap is not None:
            # What the rest of the lab leaves of the cap, so that `apply` can check a hand edit.
            room = person.cap - (lab_loads.get(who, 0) - loads[who])
            person = person.model_copy(update={"cap": max(room, loads[who])})
        people.append(person)
    breaches = ("The lab's plan breaks a limit.",) if shared.breaches else ()
    return shared.revised(
        account=member, papers=tuple(papers), people=tuple(people), breaches=breaches
    ).stamped()
