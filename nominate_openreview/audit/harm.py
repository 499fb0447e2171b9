"""Which edits would make a paper worse, through a cap, a waiver or an exemption."""

from collections.abc import Iterator, Mapping
from typing import NamedTuple

from nominate_openreview.audit.auditor import Audit
from nominate_openreview.audit.kinds import RULES


class Harm(NamedTuple):
    """A paper that did not fail, and that fails or depends on more unknown facts afterwards."""

    paper: str
    person: str | None
    """The nominee whose cap or waiver is concerned. None for an exemption."""


def harms(before: Audit, after: Audit) -> Iterator[Harm]:
    """What some edits do to the papers, apart from giving them their new nominees."""
    for who in after.overloads:
        if after.loads[who] > before.loads[who]:
            yield Harm(next(k for k, each in after.nominations.items() if who in each), who)
    papers = before.assessed.papers
    for key in sorted({*after.broken, *after.conditions} - before.broken):
        if key in before.nominations or papers[key].exemption:
            people = _newly_at_risk(key, before, after)
            yield from (Harm(key, None if papers[key].exemption else who) for who in people)


def _newly_at_risk(key: str, before: Audit, after: Audit) -> Iterator[str | None]:
    """The person behind each way in which a paper has come to fail, or to be less certain."""
    for breach in after.breaches.get(key, ()):
        if RULES[breach.kind].severity == "fail":
            yield breach.person
    earlier = {(c.cause, c.person): set(c.others) for c in before.conditions.get(key, ())}
    for cause, person, others in after.conditions.get(key, ()):
        known = earlier.get((cause, person))
        if known is None or not known.issuperset(others):
            yield person


def suspects(harm: Harm, before: Audit, edits: Mapping[str, str]) -> list[str]:
    """The edits that may cause a harm, the likeliest first and optional changes before fixes."""
    authors = set(before.assessed.authors[harm.paper])

    def rank(key: str) -> tuple[int, bool]:
        current = before.nominations.get(key, ())
        freed = set(current) - {edits[key]}
        if edits[key] == harm.person and harm.person not in current:
            closeness = 0
        elif not freed.isdisjoint(authors):
            closeness = 1
        else:
            closeness = 2 if freed else 3
        return closeness, key in before.broken

    return sorted(edits, key=rank)
