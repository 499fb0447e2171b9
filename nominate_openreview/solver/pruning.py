"""Make a covering problem smaller: drop people whom no best plan needs, then split it up."""

import math
import time
from collections import Counter, defaultdict
from dataclasses import replace
from functools import partial
from itertools import chain

from nominate_openreview.solver.bottlenecks import components
from nominate_openreview.solver.problem import Problem, hazard

_BUNDLE = 60
"""Smaller groups are solved together, up to this many papers: each call of HiGHS has a cost."""


def pruned(problem: Problem, deadline: float) -> Problem:
    """The same problem with fewer candidates. By every goal, its best plan is as good."""
    if time.monotonic() >= deadline:
        return problem
    remaining = _Candidates(problem)
    steps = [remaining.drop_outranked]
    if problem.is_covering:
        # A first round by price forces some picks, which are then free for others to share.
        steps += [remaining.drop_overpriced, remaining.drop_overpriced]
    for step in steps:
        if time.monotonic() < deadline:
            step()
    relevant = {*remaining.papers_of, *remaining.must_review}
    return replace(
        problem,
        candidates={paper: sorted(options) for paper, options in remaining.options.items()},
        authors={p: sorted(relevant.intersection(who)) for p, who in problem.authors.items()},
        exempt={
            p: sorted(relevant.intersection(who)) for p, who in problem.exempt_at_stake.items()
        },
    )


def separate_parts(problem: Problem) -> list[list[str]]:
    """Lists of papers to solve apart, smallest first. Those with no choice are left out."""
    bystanders: set[str] = set()
    if problem.variant != "any-loss":  # They are in the pool anyway, and have room for all.
        asked = Counter(who for paper in problem.authors for who in problem.options(paper))
        bystanders = {who for who in problem.must_review if asked[who] <= problem.free_room(who)}
    papers = [*problem.authors, *problem.exempt_at_stake]
    parts: list[list[str]] = []
    for group in components({paper: problem.people_of(paper) - bystanders for paper in papers}):
        if len(group) == 1 and len(problem.candidates.get(group[0], ())) < 2:
            continue
        if not parts or len(parts[-1]) + len(group) > _BUNDLE:
            parts.append([])
        parts[-1] += group
    return parts


class _Candidates:
    """The candidates that each paper still has."""

    def __init__(self, problem: Problem) -> None:
        self._problem = problem
        self.must_review = problem.must_review if problem.sanction == "authored" else frozenset()
        self.options = {paper: set(problem.options(paper)) for paper in problem.authors}
        self.papers_of: dict[str, list[str]] = defaultdict(list)
        for paper in sorted(self.options):
            for person in self.options[paper]:
                self.papers_of[person].append(paper)
        outside = [who.difference(problem.authors[paper]) for paper, who in self.options.items()]
        bylines = map(set, chain(problem.authors.values(), problem.exempt_at_stake.values()))
        self._stakes = Counter(chain.from_iterable(chain(bylines, outside)))
        self._outsiders = set(chain.from_iterable(outside))
        self._protected = {*problem.pins.values(), *self.must_review, *self._outsiders}
        if problem.limits_edits or problem.keep:
            self._protected.update(problem.current.values())
        self._protected.update(
            who for paper, who in problem.retained_pairs if paper in problem.keep
        )
        self._with_room = {
            who for who, papers in self.papers_of.items() if len(papers) <= problem.free_room(who)
        } - self._outsiders
        """People who could take every paper that may nominate them."""

    def drop_outranked(self) -> None:
        """Drop people who can be replaced by someone no riskier, with no other paper at stake."""
        problem = self._problem
        risks = problem.risks
        current = problem.current
        retained = problem.retained_pairs
        avoided = problem.avoided_pairs

        def rank(paper: str, who: str) -> tuple[bool, float, bool, bool, bool]:
            pair = paper, who
            return (
                problem.is_last_resort(paper, who),
                risks[who],
                current.get(paper) != who,
                pair not in retained,
                pair in avoided,
            )

        twins = defaultdict(list)
        for person in sorted(self._with_room):
            if len(self.papers_of[person]) == self._stakes[person]:
                twins[tuple(self.papers_of[person])].append(person)
        stand_ins = {papers: min(twins[papers], key=partial(rank, papers[0])) for papers in twins}
        # Under `any-loss` one person on two papers counts once, and two stand-ins count twice.
        to_beat = {
            papers[0]: rank(papers[0], who)
            for papers, who in stand_ins.items()
            if len(papers) == 1 and problem.variant != "any-loss"
        }

        def replaceable(person: str, papers: list[str]) -> bool:
            twin = stand_ins.get(tuple(papers), person)
            if twin != person and all(rank(p, twin) <= rank(p, person) for p in papers):
                return True
            return len(papers) > 1 and all(
                paper in to_beat and to_beat[paper] <= rank(paper, person) for paper in papers
            )

        self._drop([who for who, papers in self.papers_of.items() if replaceable(who, papers)])

    def drop_overpriced(self) -> None:
        """Drop people whose lowest possible cost is above the highest cost of replacing them."""
        problem = self._problem
        risks = problem.risks
        any_loss = problem.variant == "any-loss"
        forced = {who for options in self.options.values() if len(options) == 1 for who in options}
        highest_cost = {
            who: hazard(risks[who]) if any_loss else risks[who] * self._stakes[who]
            for who in self._with_room - problem.last_resort
        }
        highest_cost |= dict.fromkeys(highest_cost.keys() & (forced | self.must_review), 0.0)
        possible = {*self.papers_of, *self.must_review}
        other = {}
        survival = {}
        for paper, options in self.options.items():
            other[paper] = min(
                (highest_cost.get(who, math.inf) for who in options), default=math.inf
            )
            exposed = possible.intersection(problem.authors[paper]) | options
            survival[paper] = math.prod(sorted(1 - risks[who] for who in exposed))

        def overpriced(person: str, papers: list[str]) -> bool:
            risk = risks[person]
            least = hazard(risk) if any_loss else risk * sum(map(survival.__getitem__, papers))
            return sum(map(other.__getitem__, papers)) < least * (1 - 1e-9)

        open_to = self.papers_of.items()
        self._drop(
            [who for who, papers in open_to if who not in forced and overpriced(who, papers)]
        )

    def _drop(self, people: list[str]) -> None:
        for person in set(people) - self._protected:
            self._with_room.discard(person)
            for paper in self.papers_of.pop(person):
                self.options[paper].remove(person)
