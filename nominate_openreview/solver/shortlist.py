"""Settle the papers that nobody competes for, and shorten the lists of the rest.

Each paper asks its cheapest candidate. A person asked by more papers than they have cheapest
slots is *crowded*, and all who asked them ask their next candidate too. Anyone left uncrowded has
room for every paper that asked, so no paper gains by looking further down its list.
"""

from collections import defaultdict
from dataclasses import dataclass

from nominate_openreview.solver.problem import Nominees
from nominate_openreview.solver.slots import Slots


@dataclass(frozen=True)
class Shortlist:
    """What is settled, and who is asked by which of the other papers."""

    settled: Nominees
    asked: dict[str, list[str]]


@dataclass(slots=True)
class _Asker:
    """A paper on its way down its candidates, cheapest first."""

    paper: str
    ranked: list[str]
    depth: int


def shortlist(slots: Slots) -> Shortlist:
    """Reduce a problem to its contested part, keeping an optimum."""
    settled = {}
    contested = {}
    for asker in _ask_around(slots):
        if asker.depth == 1:
            settled[asker.paper] = asker.ranked[0]
        else:
            contested[asker.paper] = asker.ranked[: asker.depth]
    asked: dict[str, list[str]] = defaultdict(list)
    for paper in sorted(contested):
        for person in contested[paper]:
            asked[person].append(paper)
    return Shortlist(settled, asked)


def _ask_around(slots: Slots) -> list[_Asker]:
    """Order cannot change where this ends, so each paper asks at once, while it is in the cache."""
    room, usual_room, price = slots.rooms.get, slots.usual_room, slots.prices.__getitem__
    askers: list[_Asker] = []
    askers_of: dict[str, list[_Asker]] = defaultdict(list)
    for paper, candidates in slots.papers.items():
        ranked = sorted(set(candidates))
        if not ranked:
            continue
        ranked.sort(key=price)
        askers.append(_Asker(paper, ranked, 0))
        moving_on = askers[-1:]
        for asker in moving_on:  # Grows as more people become crowded.
            asker.depth += 1
            if asker.depth <= len(asker.ranked):
                person = asker.ranked[asker.depth - 1]
                rivals = askers_of[person]
                rivals.append(asker)
                excess = len(rivals) - room(person, usual_room)
                if excess > 0:
                    moving_on.extend(rivals if excess == 1 else (asker,))
    return askers
