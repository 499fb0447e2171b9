"""Find out who qualifies, for as few requests as possible."""

from collections.abc import Container, Iterable
from datetime import UTC, datetime, timedelta
from functools import partial
from typing import NamedTuple

from nominate_openreview.assess.career import career_of
from nominate_openreview.assess.qualification import judge
from nominate_openreview.assess.verdicts import incomplete, is_final
from nominate_openreview.core.errors import PlatformError
from nominate_openreview.core.people import Person, Publication, Qualification
from nominate_openreview.core.rules import QualificationRule, Rules
from nominate_openreview.platform.client import Client, overlapped
from nominate_openreview.platform.publications import Publications
from nominate_openreview.platform.replies import DeadLoginError

QUALIFIED_AGE = timedelta(days=30)
UNQUALIFIED_AGE = timedelta(minutes=15)
"""Short, because people import their papers as soon as they are told."""

_NOT_ALL_READ = "not all of their papers were looked up"


class _Question(NamedTuple):
    """What one call of `Lookups.verdicts` wants to know."""

    rule: QualificationRule
    deadline: datetime | None
    at_every_stage: Container[str]

    def judge(self, person: Person, papers: list[Publication]) -> Qualification:
        career = career_of(person.profile, datetime.now(UTC).year)
        return judge(self.rule, papers, self.deadline, career)

    def is_answered(self, person: Person, verdict: Qualification) -> bool:
        """Whether the person's other papers can be left unread."""
        if verdict.status != "qualified" or not is_final(verdict):
            return False
        if person.id not in self.at_every_stage:
            return True
        # Where the degree is unclear, no number of papers gives a sure answer.
        stages = {stage for route in self.rule.routes for stage in route.stages}
        return all(is_final(verdict.by_stage[stage]) for stage in stages)


class Lookups:
    """Qualification from the cache if it settles the matter, then from API v2, then from v1."""

    def __init__(self, client: Client, *, refresh: bool = False) -> None:
        self.account = client.account
        self._client = client
        self._publications = Publications(client, refresh=refresh)
        self._done = 0

    def verdicts(
        self,
        people: Iterable[Person],
        rules: Rules,
        deadline: datetime | None,
        at_every_stage: Container[str] = (),
    ) -> dict[str, Qualification]:
        """Whether each person qualifies, by id. A failed look-up is a verdict with `failed`.

        The people in `at_every_stage` may be judged at another career stage than their profile
        shows, so their papers are read until the answer is known for every stage.
        A login that is dead and cannot be renewed raises.
        """
        rule = rules.qualification
        if rule is None:
            return {}
        question = _Question(rule, deadline, at_every_stage)
        everyone = {person.id: person for person in people}
        found = {
            who: verdict
            for who, person in everyone.items()
            if (verdict := self._from_cache(question, person))
        }
        # Those never seen go first, so that a run cut short by the quota is followed by progress.
        wanted = sorted(
            (person for who, person in everyone.items() if who not in found),
            key=lambda p: (self._publications.kept(p, "v2", QUALIFIED_AGE) is not None, p.id),
        )
        total = self._done + len(wanted)
        for person, verdict in overlapped(partial(self._look_up, question), wanted):
            found[person.id] = verdict
            self._done += 1
            self._client.progress(f"Checking publications: {self._done} of {total}")
        return {who: found[who] for who in everyone}

    def _from_cache(self, question: _Question, person: Person) -> Qualification | None:
        source = self._publications
        verdict = self._as_kept(question, person)
        if not question.rule.routes:
            return verdict
        if question.is_answered(person, verdict) and not verdict.by_stage:
            return verdict
        if all(source.kept(person, api, UNQUALIFIED_AGE) is not None for api in source.apis):
            return verdict
        if question.is_answered(person, verdict):
            return incomplete(verdict, _NOT_ALL_READ, failed=False)
        return None

    def _as_kept(self, question: _Question, person: Person) -> Qualification:
        source = self._publications
        kept = (source.kept(person, api, QUALIFIED_AGE) or [] for api in source.apis)
        return question.judge(person, [paper for each in kept for paper in each])

    def _look_up(self, question: _Question, person: Person) -> Qualification:
        source = self._publications
        found: list[Publication] = []
        verdict = self._as_kept(question, person)
        for api in source.apis:
            recent = source.kept(person, api, UNQUALIFIED_AGE)
            try:
                found += source.fetch(person, api) if recent is None else recent
            except DeadLoginError:
                raise
            except PlatformError as error:
                return incomplete(verdict, f"the look-up on API {api} failed. {error}", failed=True)
            verdict = question.judge(person, found)
            if api != source.apis[-1] and question.is_answered(person, verdict):
                return incomplete(verdict, _NOT_ALL_READ, failed=False)
        return verdict
