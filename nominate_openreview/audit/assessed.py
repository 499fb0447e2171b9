"""Papers, their people and the venue's rules: what the audit and the planner both work on."""

from collections.abc import Callable, Iterable, Iterator, Mapping, Set
from dataclasses import dataclass, replace
from functools import cached_property

from nominate_openreview.audit.capacity import Capacity, Nominations, loads_of, nominations_on
from nominate_openreview.audit.causes import why_not_known
from nominate_openreview.audit.kinds import why_ineligible
from nominate_openreview.core.findings import Cause, Kind
from nominate_openreview.core.identity import Directory, is_profile_id
from nominate_openreview.core.nominees import NomineeReader, Stranger
from nominate_openreview.core.plan import Assessment, Plan
from nominate_openreview.core.portfolio import FormFacts, Paper
from nominate_openreview.core.rules import Rules


@dataclass(frozen=True)
class People(Mapping[str, Assessment]):
    """Everyone's assessment. For those who have only a risk, it is made on demand."""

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
    """Papers whose people are assessed. In here, every person goes by one id."""

    papers: Mapping[str, Paper]
    authors: Mapping[str, list[str]]
    directory: Directory
    people: People
    rules: Rules
    form: FormFacts
    capacity: Capacity
    is_complete: bool = True
    """False for a plan of an earlier release, which lacks facts that a pass depends on."""

    @classmethod
    def of(
        cls,
        papers: Iterable[Paper],
        directory: Directory,
        people: Iterable[Assessment],
        rules: Rules,
        form: FormFacts,
    ) -> "AssessedPapers":
        """Put the parts together, and work out each paper's authors and each person's room."""
        by_id = {paper.id: paper for paper in papers}
        known = People.of(people)
        authors = {key: directory.identify_all(paper.authors) for key, paper in by_id.items()}
        capacity = Capacity.of(rules, known.noted.values())
        return cls(by_id, authors, directory, known, rules, form, capacity)

    @classmethod
    def of_plan(cls, plan: Plan) -> "AssessedPapers":
        """What a saved plan was the answer to."""
        # Earlier releases left out the nominees who are not authors.
        nominees = {who for paper in plan.papers for who in plan.reader.nominees(paper)}
        absent = (Assessment(id=who) for who in sorted(nominees - plan.assessments.keys()))
        people = (*plan.people, *absent)
        assessed = cls.of(plan.papers, plan.directory, people, plan.rules, plan.form)
        return replace(assessed, is_complete=plan.is_complete)

    @cached_property
    def reader(self) -> NomineeReader:
        """Matches nomination fields to these people."""
        return NomineeReader(self.directory, self.people.noted)

    @cached_property
    def current(self) -> Nominations:
        """Whom each paper nominates now."""
        return nominations_on(self.papers.values(), self.reader)

    @cached_property
    def ineligible(self) -> dict[str, Kind]:
        """The people whom the venue, or the people file, does not accept on any paper."""
        kinds = {who: why_ineligible(p, self.rules) for who, p in self.people.noted.items()}
        return {who: kind for who, kind in kinds.items() if kind}

    def why_not_known(self, who: str) -> Cause | None:
        """Why it is not known that someone who is not `ineligible` is eligible."""
        if person := self.people.noted.get(who):
            return why_not_known(person, self.rules)
        return self._why_others_not_known[is_profile_id(who)]

    @cached_property
    def _why_others_not_known(self) -> dict[bool, Cause | None]:
        """Of people who are not noted, all that is known is whether they go by a profile id."""
        samples = (Assessment(id="~Any_One1"), Assessment(id="Any One"))
        return {is_profile_id(each.id): why_not_known(each, self.rules) for each in samples}

    @cached_property
    def doubtful(self) -> set[str]:
        """The people who were looked into, and may or may not be eligible.

        Those whom nobody looked up are not among them: offline, everyone counts as eligible.
        """
        return {
            who
            for who in self.people.noted
            if who not in self.ineligible and self.why_not_known(who) not in (None, "offline")
        }

    def stranger(self, key: str, who: str) -> Stranger | None:
        """What can be said of a paper's nominee who is not in its author list. None if they are."""
        authors = self.authors[key]
        if who in authors:
            return None
        profile = self.people[who].profile if who in self.people.noted else None
        unread = (self.people.noted.get(each) for each in (who, *authors))
        stranger = self.reader.stranger(
            who,
            authors,
            has_profile=None if profile is None else profile != "missing",
            aliases_known=not any(person and person.profile_unknown for person in unread),
        )
        if self.papers[key].has_more_authors and stranger == Stranger():
            return stranger if self.rules.non_authors else Stranger(could_be=(who,))
        is_text = not is_profile_id(who) and not stranger.meant
        nominees = self.current.get(key, ())
        if is_text and any(each in authors or is_profile_id(each) for each in nominees):
            # Beside an author or an id, other words may be an affiliation and not a second person.
            return Stranger(could_be=tuple(authors))
        return stranger

    @cached_property
    def unmatched(self) -> dict[str, list[str]]:
        """For each paper that has any, the current nominees who may or may not be its authors."""
        unmatched: dict[str, list[str]] = {}
        for key, nominees in self.current.items():
            for who in nominees:
                stranger = self.stranger(key, who)
                if stranger and stranger.could_be:
                    unmatched.setdefault(key, []).append(who)
        return unmatched

    def why_unmatched_fails(self, who: str) -> Kind | None:
        """The rule that bars an unmatched nominee whoever they are, as the people file can say."""
        person = self.people[who]
        # Finding no profile under an email or a name says nothing about its owner.
        known = person.revised(profile=None) if person.profile == "missing" else person
        return why_ineligible(known, self.rules)

    def hidden_nominations(self, nominations: Nominations) -> dict[str, list[str]]:
        """For each paper, the people whom it may be nominating under another name or address."""
        if not self.capacity.binds:
            return {}
        # A paper whose nominee is not known at all may have any of its authors.
        hidden = {
            key: self.authors[key]
            for key, paper in self.papers.items()
            if nominations and not (paper.current_known or paper.exemption or key in nominations)
        }
        for key, nominees in nominations.items():
            is_plain = set(nominees).issubset(self.authors.get(key, nominees))
            if is_plain and not self._namesakes:
                continue
            people = {
                other
                for who in nominees
                if key in self.papers
                for other in self._may_be(key, who)
                if other not in nominees
            }
            if people:
                hidden[key] = sorted(people)
        return hidden

    def _may_be(self, key: str, who: str) -> Iterable[str]:
        if stranger := self.stranger(key, who):
            if self.rules.non_authors and "@" in who and who not in self._all_authors:
                # Where the nominee need not be an author, the address may be anybody's.
                return (*stranger.could_be, *filter(is_profile_id, self.people))
            return stranger.could_be
        if who in self._namesakes:
            return (other for other in self._namesakes[who] if other not in self.authors[key])
        return ()

    @cached_property
    def _all_authors(self) -> Set[str]:
        return loads_of(self.authors).keys()

    @cached_property
    def _namesakes(self) -> dict[str, list[str]]:
        """Whom else a looked-up author may be who has a name or an email, but no profile id."""
        without_id = self.people.where(
            lambda person: person.eligibility == "unknown" and not is_profile_id(person.id)
        )
        if not without_id:
            return {}
        return self.reader.namesakes(without_id, self._all_authors)

    def is_held(self, paper: Paper) -> bool:
        """Whether a paper is locked while others are open. If all are locked, a plan is advice."""
        return bool(paper.locked) and not self.form.advice_only

    def edits(self, nominees: Mapping[str, str]) -> dict[str, str]:
        """Those of some picks that change a paper."""
        current = self.current
        return {
            key: who
            for key, who in nominees.items()
            if key not in current
            or (
                self.papers[key].is_changed_by(who, current[key])
                and who not in self.unmatched.get(key, ())
            )
        }

    def after(self, nominees: Mapping[str, str]) -> Nominations:
        """The nominations once these picks are applied. Every other paper keeps its nominees."""
        return {**self.current, **{key: [who] for key, who in self.edits(nominees).items()}}

    def nameable(self, paper: Paper) -> list[str]:
        """Whom the form would take: authors, and a current outsider where the venue allows one."""
        people = self.authors[paper.id]
        if paper.unnameable:
            takes = self.directory.identify_all(set(paper.authors) - set(paper.unnameable))
            people = [who for who in people if who in takes]
        if paper.current:
            valid = (who for who in self.current.get(paper.id, ()) if self.accepts(paper.id, who))
            people = list(dict.fromkeys((*people, *valid)))
        return people

    def accepts(self, key: str, who: str) -> bool:
        """Whether a nominee is an author of the paper, or an outsider whom the venue allows."""
        stranger = self.stranger(key, who)
        return stranger is None or (self.rules.non_authors and stranger == Stranger())
