"""Find out who qualifies, for as few requests as possible."""

from collections.abc import Iterable
from concurrent.futures import ThreadPoolExecutor
from datetime import timedelta

from nominate_openreview.assess.qualification import judge
from nominate_openreview.core.errors import PlatformError
from nominate_openreview.core.portfolio import Person, Portfolio, Publication, Qualification
from nominate_openreview.core.rules import QualificationRule
from nominate_openreview.platform.client import Client
from nominate_openreview.platform.publications import PARALLEL, Publications

QUALIFIED_AGE = timedelta(days=30)
UNQUALIFIED_AGE = timedelta(minutes=15)
"""Short, because people import their papers as soon as they are told."""


class Lookups:
    """Qualification from the cache if it settles the matter, then from API v2, then from v1."""

    def __init__(self, client: Client, *, refresh: bool = False) -> None:
        self._client = client
        self._publications = Publications(client, refresh=refresh)
        self._done = 0

    def fill(
        self, portfolio: Portfolio, rule: QualificationRule, people: Iterable[str]
    ) -> Portfolio:
        """The portfolio with these people's qualification filled in."""
        facts = {person.id: person for person in portfolio.people}
        # Those never seen go first, so that a run cut short by the quota is followed by progress.
        wanted = sorted(
            (facts.get(who) or Person(id=who) for who in people),
            key=lambda p: (self._publications.kept(p, "v2", QUALIFIED_AGE) is not None, p.id),
        )
        total = self._done + len(wanted)
        workers = ThreadPoolExecutor(PARALLEL)
        try:
            verdicts = workers.map(lambda person: self._qualify(portfolio, rule, person), wanted)
            for person, verdict in zip(wanted, verdicts, strict=True):
                facts[person.id] = person.model_copy(update={"qualification": verdict})
                self._done += 1
                self._client.progress(f"Checking publications: {self._done} of {total}")
        finally:
            workers.shutdown(cancel_futures=True)  # Ctrl-C must not wait for the whole queue.
        return portfolio.model_copy(update={"people": tuple(facts.values())})

    def recall(
        self, portfolio: Portfolio, rule: QualificationRule, people: Iterable[str]
    ) -> Portfolio:
        """Like `fill`, for those whom the cache settles. It costs no request."""
        wanted = set(people)

        def recalled(person: Person) -> Person:
            verdict = self._from_cache(portfolio, rule, person) if person.id in wanted else None
            return person.model_copy(update={"qualification": verdict}) if verdict else person

        return portfolio.model_copy(update={"people": tuple(map(recalled, portfolio.people))})

    def _from_cache(
        self, portfolio: Portfolio, rule: QualificationRule, person: Person
    ) -> Qualification | None:
        source = self._publications
        kept = (source.kept(person, api, QUALIFIED_AGE) or [] for api in source.apis)
        verdict = _judged(portfolio, rule, person, [paper for each in kept for paper in each])
        recent = (source.kept(person, api, UNQUALIFIED_AGE) is not None for api in source.apis)
        return verdict if verdict.status == "qualified" or all(recent) else None

    def _qualify(
        self, portfolio: Portfolio, rule: QualificationRule, person: Person
    ) -> Qualification:
        if cached := self._from_cache(portfolio, rule, person):
            return cached
        source = self._publications
        found: list[Publication] = []
        for api in source.apis:
            recent = source.kept(person, api, UNQUALIFIED_AGE)
            try:
                found += source.fetch(person, api) if recent is None else recent
            except PlatformError as error:
                evidence = f"the look-up on API {api} failed. {error}"
                return Qualification(status="unknown", evidence=evidence, failed=True)
            verdict = _judged(portfolio, rule, person, found)
            if verdict.status == "qualified":
                break
        return verdict


def _judged(
    portfolio: Portfolio, rule: QualificationRule, person: Person, found: list[Publication]
) -> Qualification:
    position = person.profile.position if person.profile else None
    return judge(rule, found, portfolio.form.first_deadline, position)
