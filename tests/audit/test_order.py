"""The order of edits, against a search through every order."""

import os
import random
from collections import Counter
from functools import cache

import pytest

from nominate_openreview.audit.capacity import Capacity, Loads
from nominate_openreview.audit.order import in_order

ROUNDS = int(os.environ.get("ORDERS", 3000))


class Case:
    """Present nominees, and edits after which nobody is further over their room than now."""

    def __init__(self, seed):
        chance = random.Random(seed)
        people, papers = "ABCDE"[: chance.randint(2, 5)], "pqrstuvw"[: chance.randint(2, 8)]
        sizes = [0, *[1] * 12, 2] if seed % 2 else [1]
        self.present = {p: chance.sample(people, chance.choice(sizes)) for p in papers}
        picks = {p: chance.choice(people) for p in papers if chance.random() < 0.9}
        self.edits = {p: who for p, who in picks.items() if self.present[p] != [who]}
        end = self.loads(self.edits)
        self.room = {who: end[who] + (chance.random() < 0.2) for who in people}
        self.excess = self.loads(()) - Counter(self.room)
        self.broken = {p for p in self.edits if len(self.present[p]) != 1 or chance.random() < 0.2}
        capacity = Capacity(None, False, self.room, {}, set())
        loads = Loads(capacity, self.present, self.edits)
        self.turns = in_order(self.edits, loads, self.broken, self.excess)

    def __str__(self):
        return "\n".join(f"{name}: {value}" for name, value in vars(self).items())

    def loads(self, made):
        named = ([self.edits[p]] if p in made else now for p, now in self.present.items())
        return Counter(who for people in named for who in people)

    def fits(self, paper, made):
        who = self.edits[paper]
        return who in self.present[paper] or self.loads(made)[who] < self.room[who]

    def has_safe_order(self, made):
        @cache
        def can_finish(made):
            left = self.edits.keys() - made
            return not left or any(self.fits(p, made) and can_finish(made | {p}) for p in left)

        return can_finish(frozenset(made))


@pytest.fixture(scope="module")
def cases():
    return list(map(Case, range(ROUNDS)))


def test_every_edit_has_a_turn_and_only_a_swap_is_ever_over_a_cap(cases):
    for case in cases:
        order = list(case.turns)
        assert sorted(order) == sorted(case.edits), str(case)
        for at, (paper, turn) in enumerate(case.turns.items()):
            assert turn.swap or case.fits(paper, order[:at]), str(case)
            if turn.swap:
                places = sorted(map(order.index, turn.swap))
                assert places == list(range(places[0], places[0] + len(places))), str(case)
                before, after = case.loads(order[: places[0]]), case.loads(order[: places[-1] + 1])
                assert after <= before, str(case)


def test_a_swap_only_where_no_order_would_do(cases):
    swapping = [case for case in cases if any(turn.swap for turn in case.turns.values())]
    assert len(swapping) > len(cases) / 20
    for case in swapping:
        # Repairs go first at any price, so the search starts where they leave off.
        repairs = {paper for paper, turn in case.turns.items() if turn.repair}
        if any(turn.swap and not turn.repair for turn in case.turns.values()):
            assert not case.has_safe_order(repairs), str(case)
        for at, turn in enumerate(case.turns.values()):
            made = list(case.turns)[:at]
            if turn.swap and set(made).isdisjoint(turn.swap):
                assert not any(case.fits(paper, made) for paper in turn.swap), str(case)


def test_repairs_come_first_and_mend_everything(cases):
    for case in cases:
        repairs = [paper for paper, turn in case.turns.items() if turn.repair]
        assert list(case.turns)[: len(repairs)] == repairs, str(case)
        assert case.broken <= set(repairs), str(case)
        assert case.loads(repairs) <= Counter(case.room), str(case)
        assert case.broken or case.excess or not repairs, str(case)


def test_any_order_that_respects_the_prerequisites_is_safe(cases):
    """Members of a lab record in any order, and know only what each edit must wait for."""
    chance = random.Random(0)
    for case in cases:
        left, made = dict(case.turns), set()
        while left:
            ready = [
                paper
                for paper, turn in left.items()
                if all(made.issuperset(left[each].after) for each in turn.swap or [paper])
            ]
            paper = chance.choice(ready)
            together = left[paper].swap or [paper]
            before = case.loads(made)
            made.update(together)
            for who, load in case.loads(made).items():
                assert load <= max(before[who], case.room[who]), str(case)
            for each in together:
                del left[each]
