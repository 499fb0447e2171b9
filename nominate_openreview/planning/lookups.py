"""Find out who qualifies, for as few requests as possible."""

from collections.abc import Iterable
from datetime import datetime, timedelta
from functools import partial

from nominate_openreview.assess.qualification import judge
from nominate_openreview.core.errors import PlatformError
from nominate_openreview.core.people import Person, Publication, Qualification
from nominate_openreview.core.rules import QualificationRule, Rules
from nominate_openreview.platform.client import Client, overlapped
from nominate_openreview.platform.publications import Publications
from nominate_openreview.platform.replies import DeadLoginError

QUALIFIED_AGE = timedelta(days=30)
UNQUALIFIED_AGE = timedelta(minutes=15)
"""Short, because people import their papers as soon as they are told."""


class Lookups:
    """Qualification from the cache if it settles the matter, then from API v2, then from v1."""

    def __init__(self, client: Client, *, refresh: bool = False) -> None:
        self._client = client
        self._publications = Publications(client, refresh=refresh)
        self._done = 0

    def verdicts(
        self, people: Iterable[Person], rules: Rules, deadline: datetime | None
    ) -> dict[str, Qualification]:
        """Whether each person qualifies, by id. A failed look-up is a verdict with `failed`.

        A login that is dead and cannot be renewed raises instead.
        """
        rule = rules.qualification
        if rule is None:
            return {}
        everyone = {person.id: person for person in people}
        found = {
            who: verdict
            for who, person in everyone.items()
            if (verdict := self._from_cache(rule, deadline, person))
        }
        # Those never seen go first, so that a run cut short by the quota is followed by progress.
        wanted = sorted(
            (person for who, person in everyone.items() if who not in found),
            key=lambda p: (self._publications.kept(p, "v2", QUALIFIED_AGE) is not None, p.id),
        )
        total = self._done + len(wanted)
        for person, verdict in overlapped(partial(self._look_up, rule, deadline), wanted):
            found[person.id] = verdict
            self._done += 1
            self._client.progress(f"Checking publications: {self._done} of {total}")
        return {who: found[who] for who in everyone}

    def _from_cache(
        self, rule: QualificationRule, deadline: datetime | None, person: Person
    ) -> Qualification | None:
        source = self._publications
        verdict = self._as_kept(rule, deadline, person)
        recent = (source.kept(person, api, UNQUALIFIED_AGE) is not None for api in source.apis)
        return verdict if _is_final(verdict) or not rule.routes or all(recent) else None

    def _as_kept(
        self, rule: QualificationRule, deadline: datetime | None, person: Person
    ) -> Qualification:
        source = self._publications
        kept = (source.kept(person, api, QUALIFIED_AGE) or [] for api in source.apis)
        return _judged(rule, deadline, person, [paper for each in kept for paper in each])

    def _look_up(
        self, rule: QualificationRule, deadline: datetime | None, person: Person
    ) -> Qualification:
        source = self._publications
        found: list[Publication] = []
        verdict = self._as_kept(rule, deadline, person)
        for api in source.apis:
            recent = source.kept(person, api, UNQUALIFIED_AGE)
            try:
                found += source.fetch(person, api) if recent is None else recent
            except DeadLoginError:
                raise
            except PlatformError as error:
                return _cut_short(verdict, f"the look-up on API {api} failed. {error}")
            verdict = _judged(rule, deadline, person, found)
            if _is_final(verdict):
                break
        return verdict


def _judged(
    rule: QualificationRule, deadline: datetime | None, person: Person, found: list[Publication]
) -> Qualification:
    return judge(rule, found, deadline, person.profile.position if person.profile else None)


def _is_final(verdict: Qualification) -> bool:
    """No further paper could change it."""
    return verdict.status == "qualified" and not verdict.recent_only


def _cut_short(so_far: Qualification, cause: str) -> Qualification:
    """The papers that were seen still count. Those that were not prove nothing."""
    if so_far.status == "qualified":
        return Qualification(
            status="qualified", evidence=f"{so_far.evidence}; {cause}", failed=True
        )
    return Qualification(status="unknown", evidence=cause, failed=True)
