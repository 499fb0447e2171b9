"""Which edits would make a paper worse, through a cap, a waiver or an exemption."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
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


def suspects(harm: Harm, before: Audit, after: Audit, edits: Mapping[str, str]) -> list[str]:
    """The edits that may cause a harm, optional changes before fixes.

    They are those that give its nominee another paper. If there are none, they are those that free
    the nearest people, whose new room may end a waiver or an exemption.
    """

    def in_order(keys: Iterable[str]) -> list[str]:
        return sorted(keys, key=lambda key: key in before.broken)

    def had(key: str) -> Sequence[str]:
        return before.nominations.get(key, ())

    if gains := [key for key, who in edits.items() if who == harm.person and who not in had(key)]:
        return in_order(gains)
    authors = before.assessed.authors
    people = {*authors[harm.paper], *filter(None, [harm.person])}
    seen: set[str] = set()
    while people:
        if frees := [key for key, who in edits.items() if (people - {who}).intersection(had(key))]:
            return in_order(frees)
        seen |= people
        papers = (key for key, each in after.nominations.items() if not people.isdisjoint(each))
        people = {who for key in papers for who in authors.get(key, ())} - seen
    return []
