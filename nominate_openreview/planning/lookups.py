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

    def _qualify(
        self, portfolio: Portfolio, rule: QualificationRule, person: Person
    ) -> Qualification:
        source = self._publications
        position = person.profile.position if person.profile else None

        def verdict_on(found: list[Publication]) -> Qualification:
            return judge(rule, found, portfolio.form.first_deadline, position)

        kept = (source.kept(person, api, QUALIFIED_AGE) or [] for api in source.apis)
        verdict = verdict_on([publication for each in kept for publication in each])
        found: list[Publication] = []
        for api in source.apis:
            if verdict.status == "qualified":
                break
            recent = source.kept(person, api, UNQUALIFIED_AGE)
            try:
                found += source.fetch(person, api) if recent is None else recent
            except PlatformError as error:
                evidence = f"the look-up on API {api} failed. {error}"
                return Qualification(status="unknown", evidence=evidence, failed=True)
            verdict = verdict_on(found)
        return verdict
