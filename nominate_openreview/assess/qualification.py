"""Judge a person's publications and career stage against a venue's rule."""

import re
from collections.abc import Iterable, Mapping
from datetime import datetime
from enum import IntEnum
from functools import lru_cache
from typing import Literal, NamedTuple, get_args

from nominate_openreview.assess.career import NO_CAREER, Career
from nominate_openreview.assess.outlets import name_keys, named
from nominate_openreview.assess.placement import Kind, Placement, place
from nominate_openreview.core.people import Publication, Qualification, Reading, Shortfall
from nominate_openreview.core.rules import QualificationRule, Route, Stage
from nominate_openreview.core.words import count, verb

_STUDENTS: dict[Reading, str] = {
    "undergraduate": "an undergraduate",
    "student": "a master's student",
    "phd": "a PhD student",
}
_STAGES: tuple[Stage, ...] = get_args(Stage)
_UNCLEAR_DEGREE = "they have enough papers, but their degree is not clear"


class Counts(IntEnum):
    """Whether something counts. Ordered, so that `min` is "and" and `max` is "or"."""

    NO = 0
    MAYBE = 1
    YES = 2


class _Work(NamedTuple):
    """How a paper counts: at a listed venue, before the recent editions, at all, and as first."""

    listed: Counts
    older: Counts
    anywhere: Counts
    first: Counts
    cited: str
    flaw: Literal["track", "late"] | None
    """What keeps a paper at a listed venue from counting."""


def judge(
    rule: QualificationRule,
    publications: Iterable[Publication],
    deadline: datetime | None,
    career: Career = NO_CAREER,
) -> Qualification:
    """Qualified if what surely counts is enough; unqualified if even what may count is not."""
    if not rule.routes:
        evidence = f"the venue asks for {rule.text}, so their profile cannot be checked against it"
        return Qualification(status="unknown", evidence=evidence)
    works = _distinct_works(rule, publications, deadline)
    if not rule.asks_for_degree:
        return _at_stage(rule, works, "unclear")
    readings: tuple[Reading, ...] = (*_STAGES, "unclear")
    return at_career({reading: _at_stage(rule, works, reading) for reading in readings}, career)


def at_career(by_stage: Mapping[Reading, Qualification], career: Career) -> Qualification:
    """The verdict for a career. It is sure only if every reading of the career gives it."""
    missing = Qualification(status="unknown", evidence=_UNCLEAR_DEGREE)
    verdicts = {reading: by_stage.get(reading, missing) for reading in career.readings}
    # Say what is unknown if anything is, and prefer a lack that the person can do something about.
    reading = min(
        verdicts, key=lambda r: (verdicts[r].status != "unknown", verdicts[r].shortfall == "stage")
    )
    verdict = verdicts[reading]
    if verdict.status != "unknown" and len({each.status for each in verdicts.values()}) > 1:
        verdict = missing
    if len({each.recent_only for each in verdicts.values()}) > 1:
        verdict = verdict.revised(recent_only=None)
    degree_matters = any(each.status != verdict.status for each in by_stage.values())
    if not verdict.failed and (degree_matters or verdict.shortfall == "stage"):
        verdict = verdict.revised(evidence=f"{verdict.evidence}; {career.source(reading)}")
    return verdict.revised(by_stage=by_stage)


def open_routes(rule: QualificationRule, reading: Reading, *, surely: bool) -> list[Route]:
    """The routes that someone at this stage can take, or perhaps can."""
    least = Counts.YES if surely else Counts.MAYBE
    return [route for route in rule.routes if _is_open(route, reading) >= least]


def _at_stage(rule: QualificationRule, works: list[_Work], reading: Reading) -> Qualification:
    routes = open_routes(rule, reading, surely=False)
    if not routes:
        evidence = f"{_STUDENTS[reading]}, whom the venue does not accept"
        return Qualification(status="unqualified", evidence=evidence, shortfall="stage")
    met = _best(routes, works, reading)
    if met == Counts.NO:
        return Qualification(
            status="unqualified",
            evidence=_describe_shortfall(rule, routes, works, reading),
            shortfall=_shortfall(routes, works),
        )
    if met == Counts.MAYBE:
        evidence = f"it depends on whether this counts: {_cite(works, Counts.MAYBE)}"
        if any(_has_papers(route, works, Counts.YES) for route in routes):
            evidence = _UNCLEAR_DEGREE
        return Qualification(status="unknown", evidence=evidence)
    recent_only = None
    if rule.recent:
        without = _best(routes, [work._replace(listed=work.older) for work in works], reading)
        recent_only = None if without == Counts.MAYBE else without == Counts.NO
    evidence = _cite(works, Counts.YES)
    return Qualification(status="qualified", evidence=evidence, recent_only=recent_only)


def _is_open(route: Route, reading: Reading) -> Counts:
    if not route.stages or reading in route.stages:
        return Counts.YES
    if reading in _STUDENTS and _STAGES.index(reading) < min(map(_STAGES.index, route.stages)):
        return Counts.NO
    return Counts.MAYBE


def _has_papers(route: Route, works: list[_Work], level: Counts) -> bool:
    listed = [work for work in works if work.listed >= level]
    return (
        len(listed) >= route.papers
        and sum(work.first >= level for work in listed) >= route.first_author
        and sum(work.anywhere >= level for work in works) >= route.in_all
    )


def _best(routes: list[Route], works: list[_Work], reading: Reading) -> Counts:
    """Whether any route is met by someone at this stage."""
    return max(
        min(level, _is_open(route, reading))
        for route in routes
        for level in Counts
        if level == Counts.NO or _has_papers(route, works, level)
    )


def _distinct_works(
    rule: QualificationRule, publications: Iterable[Publication], deadline: datetime | None
) -> list[_Work]:
    """One work per title, however often it was imported, with the best of its copies."""
    by_title: dict[str, list[Publication]] = {}
    for publication in publications:
        title = re.sub(r"[\W_]+", "", (publication.title or publication.venue).casefold())
        by_title.setdefault(title, []).append(publication)
    works = []
    for copies in by_title.values():
        same = [_weigh(rule, _with_pages(copy, copies), deadline) for copy in copies]
        best = max(same)
        # A copy without authors says less than one that shows who came first.
        shown = [c.first for c in same if c.first != Counts.MAYBE and c.anywhere]
        works.append(best._replace(first=max(shown, default=Counts.MAYBE)))
    return sorted(works, reverse=True)


def _with_pages(publication: Publication, copies: list[Publication]) -> Publication:
    """A copy without a page range is as long as another copy from the same venue and year."""
    measured = [copy for copy in copies if copy.pages]
    if publication.pages or not measured:
        return publication
    here = place(publication)
    for copy in measured:
        there = place(copy)
        if there.outlets == here.outlets and here.year in (None, there.year):
            return publication.revised(pages=copy.pages)
    return publication


def _weigh(rule: QualificationRule, publication: Publication, deadline: datetime | None) -> _Work:
    where = place(publication)
    year = where.year or (publication.published.year if publication.published else None)
    editions = {f"{outlet.name} {year}" for outlet in where.outlets}
    in_time = Counts.NO if editions & {*rule.too_late} else _in_time(publication, where, deadline)
    # The venue of a self-uploaded paper is whatever its author typed.
    real = min(in_time, Counts.MAYBE if publication.source == "self" else Counts.YES)
    on_list = _on_list(rule, publication, where)
    listed = min(real, on_list, _as_full_paper(rule, where.kind))
    older = listed
    if editions & {*rule.recent}:
        older = Counts.NO
    elif year is None and any(e.startswith(o.name) for o in where.outlets for e in rule.recent):
        older = min(listed, Counts.MAYBE)
    # Venues do not say whether a side track counts among someone's papers in all.
    archival = {"main": Counts.YES, "unreviewed": Counts.NO}.get(where.kind, Counts.MAYBE)
    first = {True: Counts.YES, False: Counts.NO, None: Counts.MAYBE}[publication.first_author]
    cited = f'{publication.venue or "no venue given"}: "{publication.title}"'
    if not publication.venue and publication.source == "openreview":
        cited = f'{publication.venue_id}: "{publication.title}"'
    flaw: Literal["track", "late"] | None = None
    if on_list:
        flaw = "track" if in_time else "late"
    return _Work(listed, older, min(real, archival), first, cited, flaw)


def _as_full_paper(rule: QualificationRule, kind: Kind) -> Counts:
    # A position or industry paper is archival, which may be all that a rule without a list asks.
    if kind == "unclear" or (kind == "special" and rule.other_venues == "count"):
        return Counts.MAYBE
    return Counts.YES if kind == "main" else Counts.NO


def _on_list(rule: QualificationRule, publication: Publication, where: Placement) -> Counts:
    names, keys = _list(rule.venues)
    if any(outlet.name in names for outlet in where.outlets):
        return Counts.YES
    if rule.other_venues == "count" or (keys and keys & name_keys(publication.venue)):
        return Counts.YES
    maybe = rule.other_venues == "maybe" or (rule.other_venues != "never" and where.journal)
    return Counts.MAYBE if maybe or where.anywhere else Counts.NO


@lru_cache(maxsize=64)
def _list(venues: tuple[str, ...]) -> tuple[set[str], set[tuple[str, ...]]]:
    """A rule's venues: the names of the known ones, and keys for the others."""
    known = {venue: named(venue) for venue in venues if named(venue).sure}
    names = {outlet.name for found in known.values() for outlet in found.outlets}
    others = (venue for venue in venues if venue not in known or not known[venue].outlets)
    return names, {key for venue in others for key in name_keys(venue)}


def _in_time(publication: Publication, where: Placement, deadline: datetime | None) -> Counts:
    if deadline is None:
        return Counts.YES
    published = publication.published
    if published and publication.source == "openreview":
        return Counts.YES if published <= deadline else Counts.NO
    year = where.year or (published.year if published else None)
    if year is None or year < deadline.year or (published and published <= deadline):
        return Counts.YES
    # An import is dated 31 December, so within the deadline's year its date says nothing.
    month = where.outlets[0].decided if where.outlets else None
    if year == deadline.year and month in (None, deadline.month):
        return Counts.MAYBE
    return Counts.YES if (year, month or 0) < (deadline.year, deadline.month) else Counts.NO


def _cite(works: list[_Work], level: Counts) -> str:
    cited = [work.cited for work in works if work.listed >= level]
    more = f" and {len(cited) - 1} more" if len(cited) > 1 else ""
    return f"{cited[0]}{more}" if cited else "they need no paper"


def _shortfall(routes: list[Route], works: list[_Work]) -> Shortfall:
    if not any(work.anywhere for work in works):
        return "no-papers"
    in_any_position = (route.revised(first_author=0) for route in routes)
    if any(_has_papers(route, works, Counts.MAYBE) for route in in_any_position):
        return "first-author"
    return "papers"


def _describe_shortfall(
    rule: QualificationRule, routes: list[Route], works: list[_Work], reading: Reading
) -> str:
    """What was looked at and what it lacks, in a clause that fits beside a paper."""
    if not works:
        return "their profile lists no published paper"
    seen = f"their profile lists {count(len(works), 'paper')}"
    listed = [work for work in works if work.listed]
    if not listed:
        if any(work.flaw == "late" for work in works):
            return f"{seen}, but none that counts was accepted by the deadline"
        if rule.other_venues in ("count", "maybe"):
            return f"{seen}, but no full, peer-reviewed paper"
        if any(work.flaw == "track" for work in works):
            return f"{seen}, but none in the main track of a listed venue"
        return f"{seen}, but none at a listed venue"
    enough = [route for route in routes if len(listed) >= route.papers]
    if not enough:
        needed = min(route.papers for route in routes)
        counting = verb(len(listed), "counts", "count")
        which = (
            f" that {counting}"
            if len(listed) == len(works)
            else f", of which {len(listed)} {counting}"
        )
        return f"{seen}{which}, but {needed} are needed"
    first = sum(work.first > Counts.NO for work in listed)
    if first < enough[0].first_author:
        counted = count(first, "counts", "count")
        return (
            f"{seen}, of which {counted} as first author; the rule needs {enough[0].first_author}"
        )
    who = _STUDENTS.get(reading, "the rule")
    return f"{seen}, but {who} needs {count(enough[0].in_all, 'peer-reviewed paper')}"
