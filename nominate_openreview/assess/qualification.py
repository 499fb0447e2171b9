"""Judge a person's publications and career stage against a venue's rule."""

import re
from collections.abc import Iterable, Sequence
from datetime import datetime
from enum import IntEnum
from functools import lru_cache
from typing import NamedTuple, get_args

from nominate_openreview.assess.outlets import name_keys, named
from nominate_openreview.assess.placement import Kind, Placement, place
from nominate_openreview.assess.prior import MASTERS, career_stage
from nominate_openreview.core.people import Publication, Qualification, Shortfall
from nominate_openreview.core.rules import QualificationRule, Route, Stage
from nominate_openreview.core.words import count

IMPORT_STEPS = (
    "A paper published outside OpenReview shows on your profile only once you import it. "
    "Open https://openreview.net/profile/edit, enter your DBLP or ORCID address among the personal "
    'links, press "Add DBLP Papers to Profile" or "Add ORCID Papers to Profile", and pick the '
    "papers. One of your profile's names must match the paper's author list."
)

_STUDENTS: dict[Stage | None, str] = {
    "undergraduate": "an undergraduate",
    "student": "a master's student",
    "phd": "a doctoral student",
}
_STUDYING = r"student|candidate|\bintern\b|fellow|scholar|trainee|thesis|assistant"
# The positions that prove a stage's degree. An intern or a "graduate student" may be working
# towards any degree, an engineer may hold any, and an "Engineer, MSc" has left university.
_PROOF: dict[Stage | None, str] = {
    "undergraduate": rf"^under\W?grad|{_STUDYING}|^(bachelor\S*|[\w.]+)$",
    "student": rf"^{MASTERS}\W*$|^(?=.*{MASTERS})(?=.*({_STUDYING}))",
    "phd": rf"{_STUDYING}|do[ck]tora|^ph\.? ?d\.? research",
    "researcher": r"researcher|scientist|research staff",
}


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
    flaw: str
    """What keeps a paper at a listed venue from counting."""


def judge(
    rule: QualificationRule,
    publications: Iterable[Publication],
    deadline: datetime | None,
    position: str | None = None,
) -> Qualification:
    """Qualified if what surely counts is enough; unqualified if even what may count is not."""
    if not rule.routes:
        return Qualification(status="unknown", evidence=f"profiles cannot show {rule.text}")
    stages = _possible_stages(position)
    stage = stages[-1]
    routes = [route for route in rule.routes if _is_open(route, stage)]
    if not routes:
        evidence = f"{_STUDENTS[stage]}, whom the venue does not accept"
        return Qualification(status="unqualified", evidence=evidence, shortfall="stage")
    works = _distinct_works(rule, publications, deadline)
    met = _best(routes, works, stages)
    if met == Counts.NO:
        evidence = _shortfall(rule, routes, works, stage)
        return Qualification(
            status="unqualified", evidence=evidence, shortfall=_lack(routes, works)
        )
    if met == Counts.MAYBE:
        evidence = f"may meet the rule: {_cite(works, Counts.MAYBE)}"
        if any(_has_papers(route, works, Counts.YES) for route in routes):
            evidence = "may meet the rule, but their position does not show their degree"
        return Qualification(status="unknown", evidence=evidence)
    evidence = _cite(works, Counts.YES)
    if stage == "researcher" and all(route.stages for route in routes):
        evidence += "; their degree is assumed"
    recent_only = None
    if rule.recent:
        without = _best(routes, [work._replace(listed=work.older) for work in works], stages)
        recent_only = None if without == Counts.MAYBE else without == Counts.NO
    return Qualification(status="qualified", evidence=evidence, recent_only=recent_only)


def import_may_help(evidence: str) -> bool:
    """Whether the evidence of an "unqualified" verdict is a lack of papers on the profile."""
    return "on their profile" in evidence or "their profile does not show" in evidence


def _possible_stages(position: str | None) -> tuple[Stage | None, ...]:
    """The stages whose degree a position may stand for, the latest last. None stands for any."""
    stage = career_stage(position)
    if stage and re.search(_PROOF.get(stage, ""), (position or "").strip(), re.IGNORECASE):
        return (stage,)
    # A bare "PhD" is written both before and after the degree.
    return ("phd", "postdoc") if stage == "phd" else (None,)


def _is_open(route: Route, stage: Stage | None) -> Counts:
    if not route.stages or stage in route.stages:
        return Counts.YES
    order = get_args(Stage).index
    too_early = stage in _STUDENTS and order(stage) < min(map(order, route.stages))
    return Counts.NO if too_early else Counts.MAYBE


def _has_papers(route: Route, works: list[_Work], level: Counts) -> bool:
    listed = [work for work in works if work.listed >= level]
    return (
        len(listed) >= route.papers
        and sum(work.first >= level for work in listed) >= route.first_author
        and sum(work.anywhere >= level for work in works) >= route.in_all
    )


def _best(routes: list[Route], works: list[_Work], stages: Sequence[Stage | None]) -> Counts:
    """Whether any route is met. Sure only if it is so at every stage that the person may be at."""
    shown = [
        max((level for level in Counts if _has_papers(route, works, level)), default=Counts.NO)
        for route in routes
    ]
    outcomes = {
        max(
            min(papers, _is_open(route, stage)) for route, papers in zip(routes, shown, strict=True)
        )
        for stage in stages
    }
    return outcomes.pop() if len(outcomes) == 1 else Counts.MAYBE


def _distinct_works(
    rule: QualificationRule, publications: Iterable[Publication], deadline: datetime | None
) -> list[_Work]:
    """One work per title, however often it was imported, with the best of its copies."""
    copies: dict[str, list[_Work]] = {}
    for publication in publications:
        title = re.sub(r"[\W_]+", "", (publication.title or publication.venue).casefold())
        copies.setdefault(title, []).append(_weigh(rule, publication, deadline))
    works = []
    for same in copies.values():
        best = max(same)
        # A copy without authors says less than one that shows who came first.
        shown = [c.first for c in same if c.first != Counts.MAYBE and c.anywhere]
        works.append(best._replace(first=max(shown, default=Counts.MAYBE)))
    return sorted(works, reverse=True)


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
    flaw = "" if not on_list else "track" if in_time else "late"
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
    return f"{cited[0]}{more}" if cited else "the rule asks them for no paper"


def _lack(routes: list[Route], works: list[_Work]) -> Shortfall:
    if not any(work.anywhere for work in works):
        return "no-papers"
    in_any_position = (route.revised(first_author=0) for route in routes)
    if any(_has_papers(route, works, Counts.MAYBE) for route in in_any_position):
        return "first-author"
    return "papers"


def _shortfall(
    rule: QualificationRule, routes: list[Route], works: list[_Work], stage: Stage | None
) -> str:
    """What was looked at and what it lacks, in a clause that fits beside a paper."""
    if not works:
        return "no published paper on their profile"
    seen = f"{count(len(works), 'paper')} on their profile"
    listed = [work for work in works if work.listed]
    if not listed:
        flaws = {work.flaw for work in works}
        if "late" in flaws:
            return f"{seen}, none that counts by the deadline"
        if rule.other_venues in ("count", "maybe"):
            return f"{seen}, none a full, reviewed paper"
        where = "in a listed main track" if "track" in flaws else "at a listed venue"
        return f"{seen}, none {where}"
    enough = [route for route in routes if len(listed) >= route.papers]
    if not enough:
        needed = min(route.papers for route in routes)
        return f"{seen}, {count(len(listed), 'counts', 'count')}; {needed} are needed"
    first = sum(work.first > Counts.NO for work in listed)
    if first < enough[0].first_author:
        return f"{seen}, {count(first, 'counts', 'count')} as first author: too few"
    return f"{seen}; {_STUDENTS.get(stage, 'the rule')} needs {enough[0].in_all} reviewed"
