"""Put assessed papers in the solver's terms, and have it pick the nominees."""

from collections.abc import Mapping, Set
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Literal, NamedTuple

from nominate_openreview.audit.assessed import AssessedPapers
from nominate_openreview.audit.auditor import audit, box_mismatch, has_unbounded
from nominate_openreview.audit.capacity import loads_of
from nominate_openreview.core.plan import Policy
from nominate_openreview.core.portfolio import Paper
from nominate_openreview.solver.methods import solve_problem
from nominate_openreview.solver.problem import Problem, Solution

NOT_CHECKED = "could not be checked"
NO_ID = "not a profile id"
_WORDS = {"no-profile": "no profile", "inactive-profile": "profile not active"}


class Picks(NamedTuple):
    """A solution, and the problem that it is the answer to."""

    problem: Problem
    solution: Solution


@dataclass(frozen=True)
class Picker:
    """One solve."""

    assessed: AssessedPapers
    policy: Policy
    keep: Set[str] = frozenset()
    """Papers to edit only where a rule or the policy demands it."""
    agreed: Mapping[str, str] = field(default_factory=dict)
    """Nominees to count edits from, in place of the present ones."""
    repairing: bool = False
    """An exclusion is no problem, so it moves nobody."""
    if_failed: Literal["able", "unable", "unknown"] = "unknown"
    """What to take someone for whose look-up failed."""

    def pick(self) -> Picks:
        """Solve. A paper that is left unserved keeps its nominee, and that counts."""
        problem, policy = self._problem(), self.policy
        while True:
            solution = solve_problem(problem, policy.method, policy.seed, policy.time_limit)
            if solution.failed:
                return Picks(problem, solution)
            tighter = self._with_standing(problem, solution) or self._unwaived(problem, solution)
            if tighter is None:
                return Picks(problem, solution)
            problem = tighter

    def obstacle(self, paper: Paper, who: str) -> str | None:
        """Why somebody cannot be named on a paper, whatever the other papers do."""
        assessed = self.assessed
        if who in self._candidates(paper):
            return None
        if assessed.is_held(paper):
            return f"locked: {paper.locked}"
        if kind := assessed.unfit.get(who):
            return _WORDS.get(kind, kind)
        return assessed.people[who].barred or (NOT_CHECKED if who in self._failed else NO_ID)

    @cached_property
    def _failed(self) -> set[str]:
        return (
            set() if self.if_failed == "able" else self.assessed.people.where(lambda p: p.failure)
        )

    @cached_property
    def _excluded(self) -> set[str]:
        return self.assessed.people.where(lambda person: person.barred == "excluded")

    @cached_property
    def _doubted(self) -> set[str]:
        return {*self.assessed.unfit, *self._excluded, *self._failed}

    def _named(self, paper: Paper) -> list[str]:
        if paper.id in self.agreed:
            return [self.agreed[paper.id]]
        return list(self.assessed.present.get(paper.id, ()))

    def _candidates(self, paper: Paper) -> list[str]:
        assessed = self.assessed
        people = assessed.nameable(paper)
        if assessed.is_held(paper):
            return [who for who in assessed.present.get(paper.id, ()) if who in people][:1]
        if self._doubted.isdisjoint(people):
            return people
        named = self._named(paper)
        willing = [w for w in people if w not in self._excluded or (self.repairing and w in named)]
        if self.if_failed == "unable":
            willing = [who for who in willing if who not in self._failed]
        elif named:
            # A failure is no reason to move a nominee, and no ground for bringing one in.
            vouched = (*named, self.policy.pins.get(paper.id))
            willing = [who for who in willing if who not in self._failed or who in vouched]
        able = [who for who in willing if who not in assessed.unfit]
        if assessed.rules.takes_best_available and not has_unbounded(assessed, able):
            return [who for who in willing if assessed.unfit.get(who) in (None, "unqualified")]
        return able

    def _problem(self) -> Problem:
        assessed, policy, people = self.assessed, self.policy, self.assessed.people
        papers = [paper for paper in assessed.papers.values() if not paper.exemption]
        candidates = {paper.id: self._candidates(paper) for paper in papers}
        held = {
            p.id: candidates[p.id][0] for p in papers if assessed.is_held(p) and candidates[p.id]
        }
        named = {p.id: self._named(p) for p in papers if p.current or p.id in self.agreed}
        unknown = people.where(
            lambda person: person.eligibility == "unknown" and not person.failure
        )
        unknown |= self._failed
        problem = Problem(
            authors={paper.id: assessed.authors[paper.id] for paper in papers},
            exempt={
                k: assessed.authors[k] for k, paper in assessed.papers.items() if paper.exemption
            },
            candidates=candidates,
            risks=people.risks,
            **policy.only("variant", "limit", "penalty", "sanction", "max_changes"),
            min_gain=policy.min_gain or 0.0,
            pins=policy.pins | held,
            last_resort=unknown | people.where(lambda person: person.eligibility == "unqualified"),
            accepted_pairs={
                (key, who) for key, each in named.items() for who in unknown.intersection(each)
            },
            current={key: each[0] for key, each in named.items() if len(each) == 1} | held,
            keep=(self.keep | self._excusing()) & candidates.keys(),
            avoided_pairs={
                (paper.id, who)
                for paper in (papers if assessed.form.companions else ())
                for who in candidates[paper.id]
                if box_mismatch(assessed, paper, who)
            },
        )
        return self._bounded(problem)

    def _excusing(self) -> set[str]:
        """Papers that keep somebody at the cap, on which another paper's exemption rests."""
        assessed = self.assessed
        if not assessed.capacity.binds or not any(p.exemption for p in assessed.papers.values()):
            return set()
        full = audit(assessed, assessed.present).excusing
        return {key for key, named in assessed.present.items() if not full.isdisjoint(named)}

    def _bounded(self, problem: Problem) -> Problem:
        """The problem with the room that is left beside the nominations that it cannot move."""
        assessed = self.assessed
        standing = {
            key: [who for who in named if who not in problem.candidates[key]]
            for key, named in assessed.present.items()
            if not problem.candidates[key] or assessed.is_held(assessed.papers[key])
        }
        bounds = assessed.capacity.for_solver(assessed.people, standing)
        return replace(
            problem,
            caps=bounds.caps,
            waivable_caps=bounds.waivable_caps,
            must_review=assessed.people.must_review | (bounds.reviewing & problem.risks.keys()),
        )

    def _unwaived(self, problem: Problem, solution: Solution) -> Problem | None:
        """A tighter problem, if somebody's locked papers alone have cost them the cap's waiver."""
        assessed = self.assessed
        present = assessed.present.items() if assessed.capacity.waivable else ()
        held = {key: named for key, named in present if assessed.is_held(assessed.papers[key])}
        locked_in = assessed.capacity.overloads(loads_of(held))
        over = audit(assessed, assessed.after(solution.nominees)).overloads if locked_in else {}
        full = {who: 0 for who in locked_in if who in over and problem.caps.get(who) != 0}
        return replace(problem, caps={**problem.caps, **full}) if full else None

    def _with_standing(self, problem: Problem, solution: Solution) -> Problem | None:
        """A tighter problem, if a paper that lost a contest names someone who was not counted."""
        assessed, nominees = self.assessed, solution.nominees
        left = [
            key for key in solution.unserved if problem.candidates[key] and key in assessed.present
        ]
        if not left:
            return None
        loads, picked = loads_of(assessed.after(nominees)), set(nominees.values())
        gained = {
            who
            for key, who in assessed.edits(nominees).items()
            if who not in assessed.present.get(key, ())
        }
        pins, closed = dict(problem.pins), dict[str, list[str]]()
        for key in left:
            named = assessed.present[key]
            most = {who: assessed.capacity.room(who, waiving=True) for who in named}
            over = [who for who in named if who in gained and loads[who] > most[who]]
            unseen = (problem.risks.keys() & named) - picked - problem.must_review
            if (
                over
                and over == list(named)
                and len(over) == 1
                and over[0] in problem.candidates[key]
            ):
                pins[key] = over[0]
            elif over or (unseen and problem.sanction == "authored"):
                closed[key] = []
            gained.difference_update(over)
        if not closed and pins == problem.pins:
            return None
        return self._bounded(
            replace(problem, pins=pins, candidates={**problem.candidates, **closed})
        )


def why_not_pinned(picker: Picker, key: str, who: str) -> str | None:
    """Why a paper can never be pinned to a person. A pin is the user's word, but breaks no rule."""
    assessed = picker.assessed
    paper = assessed.papers[key]
    if who not in assessed.authors[key] and who not in assessed.nameable(paper):
        return "not one of its authors"
    return "the paper claims an exemption" if paper.exemption else picker.obstacle(paper, who)


def overfull_pins(picker: Picker, picks: Picks) -> dict[str, str]:
    """The pinned papers whose nominee ends over a bound, each with the bound."""
    assessed, pins = picker.assessed, picker.policy.pins
    if not pins:
        return {}
    over = audit(assessed, assessed.after(picks.solution.nominees)).overloads
    pinned, edits = loads_of({k: [w] for k, w in picks.problem.pins.items()}), assessed.edits(pins)
    found = {}
    for key, who in pins.items():
        if assessed.is_held(assessed.papers[key]):
            continue
        if who in over and (key in edits or pinned[who] > over[who].most):
            found[key] = (
                f"over their cap or maximum of {over[who].most}, counting the papers that keep them"
            )
        elif picker.policy.variant == "hard" and pinned[who] > picker.policy.limit:
            found[key] = f"over the limit of {picker.policy.limit}"
    return found
