"""The order of edits: fixes first, and nobody over a cap wherever the run stops."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping, Set
from typing import NamedTuple

from nominate_openreview.audit.capacity import Loads


class Turn(NamedTuple):
    """One edit's place in the order."""

    repair: bool
    """It fixes a problem, or makes room for an edit that does."""
    after: tuple[str, ...] = ()
    """The papers that must first give up its nominee."""
    swap: tuple[str, ...] = ()
    """The papers of its swap, if it is in one. Each waits for the next, so none can go first."""


def in_order(
    edits: Mapping[str, str], loads: Loads, to_fix: Set[str], excess: Mapping[str, int]
) -> dict[str, Turn]:
    """Each paper's turn, first to last. An edit that can never fit gets none.

    `edits` gives each paper's new nominee, the most wanted first. The papers `to_fix` need
    their own edit, and `excess` says how many papers each overloaded person must give up.
    """
    queue = _Queue(edits, loads, excess)
    wanted = sorted(edits, key=lambda paper: paper not in to_fix)
    # Only so many edits are allowed in an hour, so the fixes that need no other edit go first. A
    # waiver holds only once the other authors are full, so those that need one come last.
    for is_next in (queue.stands_alone, queue.needs_no_waiver, edits.__contains__):
        for paper in wanted:
            is_fix = paper in queue.waiting and (paper in to_fix or queue.relieves(paper))
            if is_fix and is_next(paper):
                queue.place(paper, repair=True)
    for paper in edits:
        if loads.waivable and paper in queue.waiting and queue.ends_waiver(paper):
            queue.place(paper, repair=True)
    for paper in edits:
        queue.place(paper, repair=False)
    return queue.turns


class _Queue:
    """The edits that have no turn yet, and the loads after those that have one."""

    def __init__(self, edits: Mapping[str, str], loads: Loads, excess: Mapping[str, int]) -> None:
        self.waiting = dict(edits)
        self.turns: dict[str, Turn] = {}
        self._loads = loads
        self._excess = Counter(excess)
        self._leaving: dict[str, list[str]] = defaultdict(list)
        self._joining: dict[str, list[str]] = defaultdict(list)
        self._left: dict[str, list[str]] = defaultdict(list)
        for paper, nominee in edits.items():
            self._joining[nominee].append(paper)
            for who in loads.freed(paper, nominee):
                self._leaving[who].append(paper)

    def relieves(self, paper: str) -> bool:
        """Whether the edit takes a paper from someone who has too many."""
        return any(self._excess[who] > 0 for who in self._loads.freed(paper, self.waiting[paper]))

    def stands_alone(self, paper: str) -> bool:
        """Whether the edit can be made with no other edit before it."""
        nominee = self.waiting[paper]
        return nominee in self._loads.named.get(paper, ()) or self._loads.has_room(nominee)

    def needs_no_waiver(self, paper: str) -> bool:
        """Whether the plan leaves the new nominee within the cap."""
        return not self._loads.will_need_waiver(self.waiting[paper])

    def ends_waiver(self, paper: str) -> bool:
        """Whether its nominee is over the cap by a waiver, and another author now has room."""
        loads = self._loads
        return any(map(loads.needs_waiver, loads.freed(paper, self.waiting[paper]))) and any(
            loads.has_room(self.waiting[helper]) for helper in self._helpers(paper)
        )

    def place(self, paper: str, *, repair: bool) -> None:
        """Give an edit its turn, after whatever makes room for it."""
        while paper in self.waiting:
            free = (p for p in self._helpers(paper) if self._loads.fits(p, self.waiting[p]))
            if first := next(free, None):
                self._take(first if repair else self._best_use_of_room(first), repair, ())
            elif ring := next(filter(None, map(self._ring, self._helpers(paper))), None):
                for member in (ring[0], *reversed(ring[1:])):
                    self._take(member, repair, ring)
            else:
                return

    def _best_use_of_room(self, paper: str) -> str:
        """A person's last place goes first to a ring of edits, which gives it back.

        Otherwise that ring would be left to a swap. This is Fleury's rule for Euler paths.
        """
        nominee = self.waiting[paper]
        if self._loads.spare(nominee) != 1:
            return paper
        rivals = [other for other in self._joining[nominee] if other in self.waiting]
        return next(filter(self._ring, (paper, *rivals)), paper) if len(rivals) > 1 else paper

    def _helpers(self, paper: str) -> Iterable[str]:
        """This edit, then all that could make room for it, the nearest first."""
        return (chain[-1] for chain in self._chains(paper))

    def _chains(self, paper: str) -> Iterable[tuple[str, ...]]:
        """From this edit, to those that would free its nominee, and so on; the shortest first."""
        chains: list[tuple[str, ...]] = [(paper,)]
        seen = set()
        for chain in chains:
            yield chain
            if (nominee := self.waiting[chain[-1]]) not in seen:
                seen.add(nominee)
                chains += [(*chain, p) for p in self._leaving[nominee] if p in self.waiting]

    def _ring(self, paper: str) -> tuple[str, ...]:
        """The shortest chain from this edit that ends by nominating someone whom it frees."""
        freed = self._loads.freed(paper, self.waiting[paper])
        return next((c for c in self._chains(paper) if self.waiting[c[-1]] in freed), ())

    def _take(self, paper: str, repair: bool, swap: tuple[str, ...]) -> None:
        nominee = self.waiting.pop(paper)
        loads = self._loads
        left = self._left[nominee]
        after: list[str] = []
        if nominee not in loads.named.get(paper, ()):
            # Of the edits that freed the nominee, it needs all but those that left room to spare.
            after = left[: int(max(0, len(left) - max(0, loads.spare(nominee) - 1)))]
            if nominee in self._excess:
                self._excess[nominee] += 1
        for who in loads.freed(paper, nominee):
            self._left[who].append(paper)
            if who in self._excess:
                self._excess[who] -= 1
        loads.edit(paper, nominee)
        self.turns[paper] = Turn(repair, tuple(p for p in after if p not in swap), swap)
