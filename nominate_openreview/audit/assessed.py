"""Papers, their people and the venue's rules: what the audit and the planner both work on."""

from collections.abc import Callable, Iterable, Iterator, Mapping, Set
from dataclasses import dataclass
from functools import cached_property

from nominate_openreview.audit.capacity import Capacity, Nominations, nominations_on
from nominate_openreview.core.findings import Kind
from nominate_openreview.core.identity import Directory
from nominate_openreview.core.plan import Assessment, Plan
from nominate_openreview.core.portfolio import FormFacts, Paper
from nominate_openreview.core.rules import Rules


@dataclass(frozen=True)
class People(Mapping[str, Assessment]):
    """Everyone's assessment. Most of a conference has only a risk, and is spelled out on demand."""

    risks: Mapping[str, float]
    must_review: Set[str]
    noted: Mapping[str, Assessment]
    """Those of whom more is known than a risk."""
    spell_out: Callable[[str], Assessment]

    @classmethod
    def of(cls, assessments: Iterable[Assessment]) -> "People":
        """People who are assessed already. Of anyone else nothing is known."""
        noted = {person.id: person for person in assessments}
        risks = {who: person.risk or 0.0 for who, person in noted.items()}
        must_review = {who for who, person in noted.items() if person.must_review}
        return cls(risks, must_review, noted, lambda who: Assessment(id=who))

    def __getitem__(self, who: str) -> Assessment:
        return self.noted.get(who) or self.spell_out(who)

    def __contains__(self, who: object) -> bool:
        return who in self.risks

    def __iter__(self) -> Iterator[str]:
        return iter(self.risks)

    def __len__(self) -> int:
        return len(self.risks)

    def where(self, test: Callable[[Assessment], object]) -> set[str]:
        """The noted people of whom something is true."""
        return {who for who, person in self.noted.items() if test(person)}


@dataclass(frozen=True)
class AssessedPapers:
    """In here, every person goes by one id."""

    papers: Mapping[str, Paper]
    authors: Mapping[str, list[str]]
    directory: Directory
    people: People
    rules: Rules
    form: FormFacts
    capacity: Capacity

    @classmethod
    def of(
        cls,
        papers: Iterable[Paper],
        directory: Directory,
        people: Iterable[Assessment],
        rules: Rules,
        form: FormFacts,
    ) -> "AssessedPapers":
        """Papers whose people are assessed already."""
        by_id, known = {paper.id: paper for paper in papers}, People.of(people)
        authors = {key: directory.identify_all(paper.authors) for key, paper in by_id.items()}
        capacity = Capacity.of(rules, known.noted.values())
        return cls(by_id, authors, directory, known, rules, form, capacity)

    @classmethod
    def of_plan(cls, plan: Plan) -> "AssessedPapers":
        """What a saved plan was the answer to."""
        return cls.of(plan.papers, plan.directory, plan.people, plan.rules, plan.form)

    @cached_property
    def present(self) -> Nominations:
        """The nominations as they stand."""
        return nominations_on(self.papers.values(), self.directory)

    @cached_property
    def unfit(self) -> dict[str, Kind]:
        """The people whom the venue, or the people file, does not accept on any paper."""
        found = ((who, why_unfit(person, self.rules)) for who, person in self.people.noted.items())
        return {who: kind for who, kind in found if kind}

    def is_held(self, paper: Paper) -> bool:
        """Locked while others are open. If all are locked, a plan is free advice."""
        return bool(paper.locked) and not self.form.advice_only

    def edits(self, nominees: Mapping[str, str]) -> dict[str, str]:
        """Those of some picks that change a paper."""
        present = self.present
        return {
            key: who
            for key, who in nominees.items()
            if key not in present or self.papers[key].is_changed_by(who, present[key])
        }

    def after(self, nominees: Mapping[str, str]) -> Nominations:
        """The nominations once these picks are recorded. What any other paper names stands."""
        return {**self.present, **{key: [who] for key, who in self.edits(nominees).items()}}

    def nameable(self, paper: Paper) -> list[str]:
        """Whom the form would take: authors, and a present outsider where the venue allows one."""
        people = self.authors[paper.id]
        if paper.unnameable:
            takes = self.directory.identify_all(set(paper.authors) - set(paper.unnameable))
            people = [who for who in people if who in takes]
        if paper.current:
            named, authors = self.present.get(paper.id, ()), self.authors[paper.id]
            valid = (who for who in named if self.rules.non_authors or who in authors)
            people = list(dict.fromkeys((*people, *valid)))
        return people


def why_unfit(person: Assessment, rules: Rules) -> Kind | None:
    """The first reason for which a person may not be a nominee."""
    if person.barred == "organiser" or person.barred == "unavailable":
        return person.barred
    if person.profile == "inactive":
        return "inactive-profile"
    if person.profile == "missing" and rules.needs_profile != "nobody":
        return "no-profile"
    return "unqualified" if person.eligibility == "unqualified" else None
