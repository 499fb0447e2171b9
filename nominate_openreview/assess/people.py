"""Join each person's profile, the venue's rules and the people file into one assessment."""

from collections.abc import Mapping, Set
from dataclasses import dataclass
from datetime import datetime
from functools import cache
from typing import Literal

from nominate_openreview.assess.career import career_of, stated_career
from nominate_openreview.assess.prior import estimate
from nominate_openreview.assess.qualification import judge
from nominate_openreview.assess.verdicts import restated, softened
from nominate_openreview.audit.assessed import People
from nominate_openreview.audit.audience import OVERRULED, must_review
from nominate_openreview.audit.capacity import cap_left
from nominate_openreview.core.people import Eligibility, Person, Qualification
from nominate_openreview.core.plan import Assessment, PublicFacts
from nominate_openreview.core.rules import Rules
from nominate_openreview.core.settings import PersonRow, Prior

NO_ROW = PersonRow(id="")

_UNCHECKED = Qualification(status="unchecked")
_BEYOND_RISK = slice(PersonRow._fields.index("risk") + 1, None)


@dataclass(frozen=True)
class Assessor:
    """Assesses people under one venue's rules, one prior and one people file."""

    rules: Rules
    prior: Prior
    rows: Mapping[str, PersonRow]
    excluded: Set[str]
    today: datetime

    def assess_all(self, facts: Mapping[str, Person], written: Mapping[str, int]) -> People:
        """Assess everyone in `written`, which gives each person's number of papers."""
        rows = self.rows
        nothing = NO_ROW[_BEYOND_RISK]

        def assess(who: str) -> Assessment:
            return self.assess(facts.get(who) or Person(id=who), written[who])

        @cache
        def usual_risk(papers: int) -> float:
            return estimate(self.prior, None, NO_ROW, papers, self.today).risk

        described = (who for who, row in rows.items() if row[_BEYOND_RISK] != nothing)
        noted = {who: assess(who) for who in (*facts, *self.excluded, *described) if who in written}
        risks = {
            who: usual_risk(papers) if (risk := rows.get(who, NO_ROW).risk) is None else risk
            for who, papers in written.items()
        }
        risks.update((who, person.risk or 0.0) for who, person in noted.items())
        busy = {
            papers
            for papers in set(written.values())
            if must_review(self.rules, "unchecked", papers, organiser=False)
        }
        reviewers: set[str] = set()
        if busy:
            reviewers = {who for who, papers in written.items() if papers in busy} - noted.keys()
        reviewers.update(who for who, person in noted.items() if person.must_review)
        return People(risks, reviewers, noted, lambda who: self._with_risk_alone(who, written[who]))

    @property
    def with_stated_position(self) -> set[str]:
        """The people whose position the people file gives."""
        return {who for who, row in self.rows.items() if row.position}

    def assess(self, person: Person, papers: int) -> Assessment:
        """The people file overrules whatever else is known."""
        row = self.rows.get(person.id, NO_ROW)
        profile = person.profile
        # Whoever is nominated on another paper also wrote it.
        papers += row.nominated_elsewhere or 0
        organiser = person.organiser if row.organiser is None else row.organiser
        found = self._verdict(person, NO_ROW)
        verdict = found if row is NO_ROW else self._verdict(person, row)
        barred = self._barred(person, row, organiser=organiser)
        risk, strength, steps = estimate(self.prior, profile, row, papers, self.today)
        reviews = must_review(self.rules, verdict.status, papers, organiser=organiser)
        role_is_unread = bool(person.role_failure) and not self.rules.accepts_organisers
        role_failure = person.role_failure if role_is_unread and row.organiser is None else ""
        differs = verdict != found or person.organiser or role_is_unread
        return Assessment(
            id=person.id,
            name=person.name,
            aliases=person.aliases,
            eligibility=verdict.status,
            evidence=verdict.evidence,
            barred=barred,
            must_review=reviews if row.must_review is None else row.must_review,
            max_papers=row.max_papers,
            cap=cap_left(self.rules, row.nominated_elsewhere or 0),
            risk=risk,
            strength=strength,
            steps=steps,
            stated=(row.risk, row.rounds_done, row.rounds_missed, row.position) != (None,) * 4,
            nominated_elsewhere=row.nominated_elsewhere,
            profile=profile
            and ("missing" if not profile.found else "active" if profile.active else "inactive"),
            profile_state=profile.state if profile and not profile.active else "",
            recent_only=found.recent_only,
            shortfall=verdict.shortfall,
            role_unknown=bool(role_failure),
            profile_unknown=bool(person.profile_failure),
            agreed=row.agreed,
            failure=verdict.evidence if verdict.failed else person.profile_failure or role_failure,
            public=PublicFacts(
                eligibility=found.status,
                evidence=found.evidence,
                organiser=person.organiser,
                failed=found.failed,
                shortfall=found.shortfall,
                role_unknown=role_is_unread,
            )
            if differs
            else None,
        )

    def _with_risk_alone(self, who: str, papers: int) -> Assessment:
        """What `assess` gives for someone of whom nothing else is known, in half the time."""
        row = self.rows.get(who, NO_ROW)
        risk, strength, steps = estimate(self.prior, None, row, papers, self.today)
        return Assessment(
            id=who,
            must_review=must_review(self.rules, "unchecked", papers, organiser=False),
            cap=self.rules.cap,
            risk=risk,
            strength=strength,
            steps=steps,
            stated=row.risk is not None,
        )

    def _verdict(self, person: Person, row: PersonRow) -> Qualification:
        """Whether a person qualifies, by their profile and by this row of the people file."""
        if row.qualified is not None:
            status: Eligibility = "qualified" if row.qualified else "unqualified"
            return Qualification(status=status, evidence=OVERRULED)
        rules = self.rules
        organiser = person.organiser if row.organiser is None else row.organiser
        if rules.organisers_qualify and organiser:
            return Qualification(status="qualified", evidence="an organiser, which is enough here")
        verdict = self._by_profile(person)
        if rules.qualification and row.position:
            shown = career_of(person.profile, self.today.year)
            verdict = restated(rules.qualification, verdict, shown, stated_career(row.position))
        may_be_organiser = person.role_failure and row.organiser is None
        if rules.organisers_qualify and may_be_organiser and verdict.status == "unqualified":
            evidence = f"{verdict.evidence}; an organiser would qualify without papers"
            return verdict.revised(status="unknown", evidence=evidence)
        return softened(rules, verdict)

    def _by_profile(self, person: Person) -> Qualification:
        if person.qualification:
            return person.qualification
        if person.profile_failure:
            return Qualification(status="unknown", evidence=person.profile_failure, failed=True)
        if person.profile and not person.profile.found:
            cause = "known by email only" if "@" in person.id else "no profile found"
            return Qualification(status="unknown", evidence=cause)
        rule = self.rules.qualification
        if person.profile and rule and not rule.routes:
            return judge(rule, (), None)
        return _UNCHECKED

    def _barred(
        self, person: Person, row: PersonRow, *, organiser: bool
    ) -> Literal["organiser", "unavailable", "excluded"] | None:
        if organiser and not self.rules.accepts_organisers:
            return "organiser"
        if row.available is False or row.agreed is False:
            return "unavailable"
        return "excluded" if person.id in self.excluded else None
