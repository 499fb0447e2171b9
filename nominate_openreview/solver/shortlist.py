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


def shortlist(slots: Slots) -> Shortlist:
    """Reduce a problem to its contested part, keeping an optimum."""
    settled = _first_choices(slots)
    shortlists = _ask_onwards(slots, settled)
    contested: dict[str, list[str]] = defaultdict(list)
    for paper in sorted(shortlists):
        del settled[paper]
        for person in shortlists[paper]:
            contested[person].append(paper)
    return Shortlist(settled, contested)


def _ask_onwards(slots: Slots, first: Nominees) -> dict[str, list[str]]:
    """For each paper whose first choice is crowded, everyone it ends up asking."""
    rooms, usual_room, price = slots.rooms, slots.usual_room, slots.prices.__getitem__
    asked: dict[str, list[str]] = defaultdict(list)
    for paper, person in first.items():
        asked[person].append(paper)
    crowded = {who for who, papers in asked.items() if len(papers) > rooms.get(who, usual_room)}
    # The order cannot change the result. That of the input is kindest to the processor's cache.
    moving_on = [paper for paper, person in first.items() if person in crowded]
    ranked: dict[str, list[str]] = {}
    depth: dict[str, int] = {}
    for paper in moving_on:  # Grows as more people become crowded.
        if paper in ranked:
            people, place = ranked[paper], depth[paper]
        else:
            people, place = sorted(set(slots.papers[paper])), 1
            people.sort(key=price)
            ranked[paper] = people
        depth[paper] = place + 1
        if place < len(people):
            person = people[place]
            papers = asked[person]
            papers.append(paper)
            excess = len(papers) - rooms.get(person, usual_room)
            if excess > 0:
                moving_on.extend(papers if excess == 1 else (paper,))
    for paper, people in ranked.items():
        del people[depth[paper] :]
    return ranked


def _first_choices(slots: Slots) -> Nominees:
    prices = slots.prices
    choices = {}
    for paper, candidates in slots.papers.items():
        best = lowest = None
        for person in candidates:
            price = prices[person]
            if best is None or price < lowest or (price == lowest and person < best):
                best, lowest = person, price
        if best is not None:
            choices[paper] = best
    return choices
