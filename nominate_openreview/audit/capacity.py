"""How many more papers a person can take. Nothing else in the package works out a cap."""

import math
from collections import Counter
from collections.abc import Iterable, Mapping, Sequence, Set
from dataclasses import dataclass, replace
from itertools import chain
from typing import NamedTuple

from nominate_openreview.core.findings import Kind
from nominate_openreview.core.nominees import NomineeReader
from nominate_openreview.core.plan import Assessment
from nominate_openreview.core.portfolio import Paper
from nominate_openreview.core.rules import Rules

Nominations = Mapping[str, Sequence[str]]
"""Whom each paper nominates, by one id a person. Exempt papers are absent."""


def nominations_on(papers: Iterable[Paper], reader: NomineeReader) -> dict[str, list[str]]:
    """The nominations that count. The nominee of an exempt paper is only a placeholder."""
    return {
        paper.id: reader.nominees(paper)
        for paper in papers
        if paper.current and not paper.exemption
    }


def loads_of(nominations: Nominations) -> Counter[str]:
    """How many papers nominate each person."""
    return Counter(chain.from_iterable(nominations.values()))


def cap_left(rules: Rules, elsewhere: int) -> int | None:
    """The venue's cap, less a person's nominations on papers that are not in view."""
    return None if rules.cap is None else max(0, rules.cap - elsewhere)


class Overload(NamedTuple):
    """A bound that somebody is over."""

    kind: Kind
    load: int
    most: int


class SolverBounds(NamedTuple):
    """A capacity in the solver's terms."""

    caps: dict[str, int]
    waivable_caps: dict[str, int]
    reviewing: set[str]
    """People whose nomination stands, here or elsewhere, whatever the solver picks."""


@dataclass(frozen=True)
class Capacity:
    """The venue's cap and its waiver, people's own maximums, and their nominations elsewhere."""

    cap: int | None
    waivable: bool
    caps_left: Mapping[str, int]
    maximums: Mapping[str, int]
    named_elsewhere: Set[str]

    @classmethod
    def of(cls, rules: Rules, people: Iterable[Assessment]) -> "Capacity":
        """Anyone left out of `people` has the venue's whole cap."""
        people = list(people)
        return cls(
            cap=rules.cap,
            waivable=rules.cap_waivable,
            caps_left={p.id: p.cap for p in people if p.cap is not None},
            maximums={p.id: p.max_papers for p in people if p.max_papers is not None},
            named_elsewhere={p.id for p in people if p.nominated_elsewhere},
        )

    @property
    def binds(self) -> bool:
        """Somebody has a bound."""
        return self.cap is not None or bool(self.caps_left or self.maximums)

    def under_cap(self, who: str) -> float:
        """The papers here on which the venue lets a person be nominated."""
        return self.caps_left.get(who, math.inf if self.cap is None else self.cap)

    def room(self, who: str, *, waiving: bool = False) -> float:
        """The papers here that may nominate a person, under the cap and their own maximum."""
        cap = math.inf if waiving and self.waivable else self.under_cap(who)
        return min(cap, self.maximums.get(who, math.inf))

    def overloads(
        self, loads: Mapping[str, int], waived: Set[str] = frozenset()
    ) -> dict[str, Overload]:
        """Who is over a bound, and the tighter one."""
        if not self.binds:
            return {}
        overloads = {}
        for who, load in loads.items():
            most = self.room(who, waiving=who in waived)
            if load > most:
                is_cap = most == self.under_cap(who) and who not in waived
                overloads[who] = Overload("over-cap" if is_cap else "over-maximum", load, int(most))
        return overloads

    def for_solver(self, people: Iterable[str], unmovable: Nominations) -> SolverBounds:
        """What is left for the solver, beside nominations that it cannot move."""
        taken = loads_of(unmovable)
        own = {who: max(0, most - taken[who]) for who, most in self.maximums.items()}
        bounded = self.caps_left if self.cap is None else people
        venue = {who: max(0, int(self.under_cap(who)) - taken[who]) for who in bounded}
        reviewing = {*self.named_elsewhere, *taken}
        if self.waivable:
            return SolverBounds(own, venue, reviewing)
        firm = venue | {who: min(most, venue.get(who, most)) for who, most in own.items()}
        return SolverBounds(firm, {}, reviewing)

    def reserving(self, possible: Mapping[str, int], loads: Mapping[str, int]) -> "Capacity":
        """The capacity without the room that unmatched nominees may be using.

        `possible` counts the papers that may nominate each person under another name. Nobody is
        left with less than their current load, because a mere possibility must not move a nominee.
        The result cannot be waived, so it goes with people's own maximums.
        """
        maximums = dict(self.maximums)
        for who, papers in possible.items():
            room = self.room(who)
            if room < math.inf:
                kept = min(loads.get(who, 0), self.room(who, waiving=True))
                maximums[who] = int(max(room - papers, kept))
        return replace(self, maximums=maximums)

    def share(self, who: str, load: int, part: int) -> int | None:
        """The room on some of a lab's papers, which hold `part` of a person's planned load."""
        cap = self.under_cap(who)
        return None if cap == math.inf else max(int(cap) - (load - part), part)

    def widened(self, nominations: Nominations) -> "Capacity":
        """The capacity once more papers are in view, whose nominations it had allowed for."""
        more = loads_of(nominations)
        return replace(self, caps_left={who: n + more[who] for who, n in self.caps_left.items()})


class Loads:
    """Nominations on their way from the current ones to a plan, one edit at a time."""

    def __init__(self, capacity: Capacity, present: Nominations, edits: Mapping[str, str]) -> None:
        self._capacity = capacity
        self.waivable = capacity.waivable
        self.named = dict(present)
        self._loads = loads_of(present)
        self._planned = loads_of({**present, **{paper: [who] for paper, who in edits.items()}})
        self._leaving = loads_of({paper: self.freed(paper, who) for paper, who in edits.items()})

    def freed(self, paper: str, nominee: str) -> list[str]:
        """Whom an edit takes off a paper."""
        return [who for who in self.named.get(paper, ()) if who != nominee]

    def spare(self, who: str) -> float:
        """How many more papers a person can take this moment. Negative if they are over."""
        capacity = self._capacity
        room = capacity.room(who)
        if capacity.waivable and self._leaving[who]:
            # The waiver does not hold while they keep a paper that another author could take.
            room = min(room, capacity.cap or room)
        elif capacity.waivable:
            room = min(max(room, self._planned[who]), capacity.room(who, waiving=True))
        return room - self._loads[who]

    def has_room(self, who: str) -> bool:
        """Whether a person could take another paper with no waiver."""
        return self._loads[who] < self._capacity.room(who)

    def needs_waiver(self, who: str) -> bool:
        """Whether a person is over the cap this moment."""
        return self._loads[who] > self._capacity.under_cap(who)

    def will_need_waiver(self, who: str) -> bool:
        """Whether the plan ends with a person over the cap."""
        return self._planned[who] > self._capacity.under_cap(who)

    def fits(self, paper: str, nominee: str) -> bool:
        """Whether an edit made now puts nobody over a bound, or further over it."""
        return nominee in self.named.get(paper, ()) or self.spare(nominee) > 0

    def edit(self, paper: str, nominee: str) -> None:
        """Count an edit as made."""
        self._leaving.subtract(self.freed(paper, nominee))
        self._loads.subtract(self.named.get(paper, ()))
        self._loads[nominee] += 1
        self.named[paper] = [nominee]
