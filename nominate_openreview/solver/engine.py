"""The exact engine for `basic`, `hard` and `soft` under the `named` sanction.

Cost depends on the person alone, so the sets of slots that can be matched to papers form a
matroid, and taking slots cheapest first is optimal. It also serves as many papers as possible.
"""

from nominate_openreview.core.memory import collector_paused
from nominate_openreview.solver.problem import Nominees, Problem
from nominate_openreview.solver.shortlist import shortlist
from nominate_openreview.solver.slots import Slots


@collector_paused()
def cheapest_plan(problem: Problem) -> Nominees:
    """An optimal plan under `named`, without regard to the present nominations."""
    slots = Slots(problem)
    reduced = shortlist(slots)
    matching = _Matching(reduced.asked)
    grow = matching.grow
    for _, _, person, size in slots.cheapest_first(reduced.asked):
        while size and grow(person):
            size -= 1
    return reduced.settled | matching.nominees | dict(problem.pins)


class _Matching:
    """Papers matched to people. A paper may change hands, but never becomes unserved again."""

    def __init__(self, papers_of: dict[str, list[str]]) -> None:
        self.nominees: Nominees = {}
        self._papers_of = papers_of
        self._cursors = {person: iter(papers) for person, papers in papers_of.items()}
        self._exhausted: set[str] = set()

    def grow(self, person: str) -> bool:
        """Give a person one more paper and leave all other loads alone, if that can be done."""
        nominees, exhausted = self.nominees, self._exhausted
        if person in exhausted:
            return False
        taker_of: dict[str, tuple[str, str] | None] = {person: None}
        queue = [person]
        for reached in queue:
            for paper in self._cursors[reached]:
                if paper not in nominees:
                    nominees[paper] = reached
                    while step := taker_of[reached]:
                        handed_over, reached = step
                        nominees[handed_over] = reached
                    return True
            for paper in self._papers_of[reached]:
                holder = nominees[paper]
                if holder not in taker_of and holder not in exhausted:
                    taker_of[holder] = (paper, reached)
                    queue.append(holder)
        # No later exchange can bring an unserved paper within reach of these people.
        exhausted.update(queue)
        return False
