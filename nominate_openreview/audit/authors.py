"""The part of the audit that no choice of nominee affects: quotas, and the authors' profiles."""

from collections import defaultdict
from collections.abc import Set
from functools import cached_property

from nominate_openreview.audit.assessed import AssessedPapers
from nominate_openreview.audit.causes import (
    AUTHORS_NOT_LISTED,
    Uncertainty,
    about_person,
    why_profile_not_known,
)
from nominate_openreview.audit.kinds import QUOTAS, Breach, Quota
from nominate_openreview.core.findings import Cause
from nominate_openreview.core.identity import is_profile_id

_UNLISTED = ""
"""Stands for an author whom a table leaves out."""


class AuthorAudit:
    """The rules on authors that are broken, and those that could not be checked."""

    def __init__(self, assessed: AssessedPapers) -> None:
        self._assessed = assessed
        self.breaches: list[Breach] = []
        self.uncertainties: dict[str, dict[Uncertainty, None]] = defaultdict(dict)
        """Each paper's, once each and in order."""
        self.consulted: set[str] = set()
        """The people whose qualification could put someone over a quota."""
        self.always_consulted: set[str] = set()
        """Those of them who matter whatever is learned about anyone else."""
        self._cut_short = {key for key, paper in assessed.papers.items() if paper.has_more_authors}
        for quota in QUOTAS:
            if most := getattr(assessed.rules, quota.setting):
                self._judge_quota(quota, most)
                if self._cut_short:
                    self._judge_unlisted_authors(quota, most)
        if assessed.rules.needs_profile == "authors":
            self._judge_profiles()

    def _judge_quota(self, quota: Quota, most: int) -> None:
        people = self._assessed.people
        unqualified = people.where(lambda person: person.eligibility == "unqualified")
        # An author who is not listed may be qualified.
        unsure = self._cut_short if quota.depends_on == "all authors" else set()
        surely_over = self._over(quota, most, unqualified, without=unsure)
        for who, papers in surely_over.items():
            if live := self._undecided(papers):
                self.breaches.append(
                    Breach("over-quota", live, who, load=len(papers), most=most, quota=quota)
                )
        if quota.depends_on is None:
            return
        for who, papers in self._over(quota, most, self._not_qualified).items():
            deciding = {
                key: [who] if quota.depends_on == "the author" else self._assessed.authors[key]
                for key in self._undecided(papers)
            }
            unsettled = {each for byline in deciding.values() for each in byline} - unqualified
            self.consulted.update(unsettled)
            if quota.depends_on == "the author":
                self.always_consulted.add(who)
            for key, byline in deciding.items():
                if unsettled and key not in surely_over.get(who, ()):
                    others = [each for each in byline if each in unsettled] or sorted(unsettled)
                    self.uncertainties[key][Uncertainty("quota-unclear", None, (*others,))] = None

    def _judge_unlisted_authors(self, quota: Quota, most: int) -> None:
        """Note the papers that are over a quota if some author is among those left out."""
        authors = self._assessed.authors
        not_qualified = {*self._not_qualified, _UNLISTED}
        hidden = {
            key
            for key in self._cut_short
            if _UNLISTED in quota.counted([*authors[key], _UNLISTED], not_qualified)
        }
        if not hidden:
            return
        room = most - len(hidden)
        others = self._over(quota, room, not_qualified, without=hidden)
        if others or room < 0:
            for key in hidden.union(*others.values()):
                self.uncertainties[key][AUTHORS_NOT_LISTED] = None

    @cached_property
    def _not_qualified(self) -> set[str]:
        people = self._assessed.people
        return set(people) - people.where(lambda person: person.eligibility == "qualified")

    def _over(
        self, quota: Quota, most: int, unqualified: Set[str], without: Set[str] = frozenset()
    ) -> dict[str, list[str]]:
        """The papers of each author who is over a quota, if exactly these are unqualified."""
        papers_of = defaultdict(list)
        for key, byline in self._assessed.authors.items():
            if key not in without:
                for who in quota.counted(byline, unqualified):
                    papers_of[who].append(key)
        over = (who for who, papers in papers_of.items() if len(papers) > most)
        return {who: papers_of[who] for who in sorted(over)}

    def _judge_profiles(self) -> None:
        assessed = self._assessed
        noted = assessed.people.noted
        lacking = defaultdict(list)
        for key in self._undecided(list(assessed.authors)):
            if key in self._cut_short:
                self.uncertainties[key][AUTHORS_NOT_LISTED] = None
            for who in assessed.authors[key]:
                person = noted.get(who)
                cause: Cause | None
                if person is None:
                    cause = None if is_profile_id(who) else "offline"
                else:
                    cause = why_profile_not_known(person)
                if person and person.profile in ("missing", "inactive"):
                    lacking[who].append(key)
                elif cause:
                    self.uncertainties[key][about_person(cause, who)] = None
        self.breaches += [
            Breach("author-profile", (*lacking[who],), who) for who in sorted(lacking)
        ]

    def _undecided(self, papers: list[str]) -> tuple[str, ...]:
        return tuple(key for key in papers if not self._assessed.papers[key].decided)
