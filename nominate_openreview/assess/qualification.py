"""Judge a person's publications against a venue's rule."""

import re
from collections.abc import Iterable
from datetime import datetime
from enum import IntEnum
from typing import NamedTuple

from nominate_openreview.assess.outlets import Placement, name_key, outlets, place
from nominate_openreview.assess.stages import career_stage
from nominate_openreview.core.portfolio import Publication, Qualification
from nominate_openreview.core.rules import QualificationRule, Route, Stage


class Counts(IntEnum):
    """Whether something counts. Ordered, so that `min` is "and" and `max` is "or"."""

    NO = 0
    MAYBE = 1
    YES = 2


class _Work(NamedTuple):
    listed: Counts
    anywhere: Counts
    first: Counts
    cited: str


def judge(
    rule: QualificationRule,
    publications: Iterable[Publication],
    deadline: datetime | None,
    position: str | None = None,
) -> Qualification:
    """Qualified if what surely counts is enough; unqualified if even what may count is not."""
    if not rule.routes:
        return Qualification(status="unknown", evidence=f"profiles cannot show {rule.text}")
    works = _distinct_works(rule, publications, deadline)
    stage = career_stage(position)
    if any(_meets(route, works, stage, Counts.YES) for route in rule.routes):
        return Qualification(status="qualified", evidence=_cite(works, Counts.YES))
    if any(_meets(route, works, stage, Counts.MAYBE) for route in rule.routes):
        evidence = f"may meet the rule: {_cite(works, Counts.MAYBE)}"
        return Qualification(status="unknown", evidence=evidence)
    return Qualification(status="unqualified", evidence=f"their profile does not show {rule.text}")


def _distinct_works(
    rule: QualificationRule, publications: Iterable[Publication], deadline: datetime | None
) -> list[_Work]:
    """One work per title, however often it was imported, with the best of its copies."""
    works: dict[str, _Work] = {}
    for publication in publications:
        work = _weigh(rule, publication, deadline)
        title = re.sub(r"[\W_]+", "", publication.title.casefold()) or name_key(publication.venue)
        if work.anywhere:
            other = works.get(title, work)
            best = max(work, other)
            # A copy without authors says less than one that shows who came first.
            shown = [copy.first for copy in (work, other) if copy.first != Counts.MAYBE]
            works[title] = best._replace(first=max(shown, default=Counts.MAYBE))
    return sorted(works.values(), reverse=True)


def _weigh(rule: QualificationRule, publication: Publication, deadline: datetime | None) -> _Work:
    placement = place(publication)
    anywhere = min(
        Counts.YES if placement.archival else Counts.NO,
        # The venue of a self-uploaded paper is whatever its author typed.
        Counts.MAYBE if publication.source == "self" else Counts.YES,
        _in_time(rule, publication, placement, deadline),
    )
    first = {True: Counts.YES, False: Counts.NO, None: Counts.MAYBE}[publication.first_author]
    cited = f'{publication.venue or publication.venue_id}: "{publication.title}"'
    return _Work(min(anywhere, _listed(rule, placement)), anywhere, first, cited)


def _listed(rule: QualificationRule, placement: Placement) -> Counts:
    for key in map(name_key, rule.venues):
        outlet = outlets().get(key)
        if placement.outlet is outlet if outlet else placement.key == key:
            return Counts.YES
    if rule.other_venues == "journals-maybe":
        return Counts.MAYBE if placement.journal else Counts.NO
    return {"never": Counts.NO, "maybe": Counts.MAYBE, "count": Counts.YES}[rule.other_venues]


def _in_time(
    rule: QualificationRule, publication: Publication, where: Placement, deadline: datetime | None
) -> Counts:
    if where.outlet and f"{where.outlet.name} {where.year}" in rule.too_late:
        return Counts.NO
    if deadline is None:
        return Counts.YES
    published = publication.published
    if published and publication.source == "openreview":
        return Counts.YES if published <= deadline else Counts.NO
    year = where.year or (published.year if published else None)
    if year is None or year < deadline.year or (published and published <= deadline):
        return Counts.YES
    # An import is dated 31 December, so within the deadline's year its date says nothing.
    month = where.outlet.decided if where.outlet else None
    if year == deadline.year and month in (None, deadline.month):
        return Counts.MAYBE
    return Counts.YES if (year, month or 0) < (deadline.year, deadline.month) else Counts.NO


def _meets(route: Route, works: list[_Work], stage: Stage | None, level: Counts) -> bool:
    listed = [work for work in works if work.listed >= level]
    return (
        len(listed) >= route.papers
        and sum(work.first >= level for work in listed) >= route.first_author
        and sum(work.anywhere >= level for work in works) >= route.in_all
        and (not route.stages or stage in route.stages or level == Counts.MAYBE)
    )


def _cite(works: list[_Work], level: Counts) -> str:
    cited = [work.cited for work in works if work.listed >= level]
    more = f" and {len(cited) - 1} more" if len(cited) > 1 else ""
    return f"{cited[0]}{more}" if cited else "the rule asks for no paper"
