"""Put assessed papers in the solver's terms, and have it pick the nominees."""

from collections.abc import Mapping, Sequence, Set
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Literal, NamedTuple

from nominate_openreview.audit.assessed import AssessedPapers
from nominate_openreview.audit.auditor import Audit, audit, box_is_wrong, has_unbounded
from nominate_openreview.audit.capacity import loads_of
from nominate_openreview.audit.harm import harms, suspects
from nominate_openreview.audit.kinds import RULES
from nominate_openreview.core.findings import Kind
from nominate_openreview.core.plan import Policy
from nominate_openreview.core.portfolio import Paper
from nominate_openreview.solver.methods import solve_problem
from nominate_openreview.solver.problem import Problem, Solution

Obstacle = Kind | Literal["locked", "excluded", "look-up-failed", "no-id", "not-known"]
"""Why somebody cannot be nominated on a paper."""


class Solved(NamedTuple):
    """A solution, and the problem that it is the answer to."""

    problem: Problem
    solution: Solution


@dataclass(frozen=True)
class Picker:
    """One solve. It makes no request."""

    assessed: AssessedPapers
    policy: Policy
    keep: Set[str] = frozenset()
    """Papers to edit only where a rule or the policy demands it."""
    agreed: Mapping[str, str] = field(default_factory=dict)
    """Nominees to count edits from, in place of the current ones."""
    fixes_only: bool = False
    """An exclusion breaks no rule, so it then moves nobody."""
    if_failed: Literal["able", "unable", "unknown"] = "unknown"
    """What to assume of someone whose look-up failed."""

    def pick(self) -> Solved:
        """Solve. A paper that gets no new nominee keeps its current one, and that counts."""
        problem = self._problem()
        policy = self.policy
        while True:
            solution = solve_problem(problem, policy.method, policy.seed, policy.time_limit)
            if solution.failed:
                return Solved(problem, solution)
            tighter = self._with_leftovers(problem, solution) or self._harmless(problem, solution)
            if tighter is None:
                return Solved(problem, solution)
            problem = tighter

    def obstacle(self, paper: Paper, who: str) -> Obstacle | None:
        """Why somebody cannot be nominated on a paper, whatever the other papers do."""
        assessed = self.assessed
        if who in self._candidates(paper):
            return None
        if assessed.is_held(paper):
            return "locked"
        if who in assessed.ineligible:
            return assessed.ineligible[who]
        if who in self._excluded:
            return "excluded"
        if who in self._failed:
            return "look-up-failed"
        return "not-known" if who in assessed.nameable(paper) else "no-id"

    @cached_property
    def _now(self) -> Audit:
        return audit(self.assessed, self.assessed.current)

    @cached_property
    def _failed(self) -> set[str]:
        if self.if_failed == "able":
            return set()
        return self.assessed.people.where(lambda person: person.failure)

    @cached_property
    def _excluded(self) -> set[str]:
        return self.assessed.people.where(lambda person: person.barred == "excluded")

    @cached_property
    def _doubtful(self) -> set[str]:
        """The people who may or may not be eligible, under this solve's view of failed look-ups."""
        failed = self.assessed.people.where(lambda person: person.failure)
        return (self.assessed.doubtful - failed) | self._failed

    @cached_property
    def _restricted(self) -> set[str]:
        return {*self.assessed.ineligible, *self._excluded, *self._doubtful}

    def _candidates(self, paper: Paper) -> list[str]:
        assessed = self.assessed
        people = assessed.nameable(paper)
        if not paper.current and not paper.locked and self._restricted.isdisjoint(people):
            return people
        current = assessed.current.get(paper.id, ())
        if self._stays_unmatched(paper):
            return assessed.unmatched[paper.id][:1]
        if assessed.is_held(paper):
            return [who for who in current if who in people][:1]
        if self._restricted.isdisjoint(people):
            return people
        pinned = self.policy.pins.get(paper.id)
        chosen = {*self._chosen_by_authors(paper), pinned, self.agreed.get(paper.id)}
        people = [
            w for w in people if w not in self._excluded or (self.fixes_only and w in current)
        ]
        if self.if_failed == "unable":
            people = [who for who in people if who not in self._failed]
        elif current:
            # A failure is no reason to move a nominee, and no reason to bring one in.
            people = [who for who in people if who not in self._failed or who in chosen]
        able = [who for who in people if who not in assessed.ineligible]
        if assessed.rules.takes_best_available and not self._has_sure_substitute(able):
            able = [w for w in people if assessed.ineligible.get(w) in (None, "unqualified")]
        best = self._best_known(able, current)
        if best and paper.id not in self._now.broken:
            # This paper does not fail, so it moves only to someone who is known to be eligible.
            return [w for w in able if w not in self._not_sure or w in best or w == pinned]
        return able

    @cached_property
    def _not_sure(self) -> set[str]:
        return {*self._doubtful, *self.assessed.ineligible}

    def _has_sure_substitute(self, people: list[str]) -> bool:
        return has_unbounded(self.assessed, (who for who in people if who not in self._doubtful))

    def _stays_unmatched(self, paper: Paper) -> bool:
        """Whether a nominee may be a valid one that we cannot read, and so must be left alone."""
        return (
            paper.id in self.assessed.unmatched
            and paper.id not in self.policy.pins
            and (paper.id not in self._now.broken or self.assessed.is_held(paper))
        )

    def _chosen_by_authors(self, paper: Paper) -> list[str]:
        """The paper's current nominees, with a mistyped id read as the author who was meant."""
        current = self.assessed.current.get(paper.id, ())
        strangers = (self.assessed.stranger(paper.id, who) for who in current)
        return [(s and s.meant) or who for who, s in zip(current, strangers, strict=True)]

    def _best_known(self, candidates: list[str], chosen: Sequence[str]) -> list[str]:
        """Those of a paper's own nominees who are best known to be eligible."""

        def rank(who: str) -> tuple[bool, ...]:
            person = self.assessed.people[who]
            return (
                who in self.assessed.ineligible,
                who in self.assessed.doubtful,
                who in self._excluded,
                person.eligibility != "qualified",
            )

        possible = [who for who in chosen if who in candidates]
        if len(possible) < 2:
            return possible
        best = min(map(rank, possible))
        return [who for who in possible if rank(who) == best]

    def _problem(self) -> Problem:
        assessed = self.assessed
        people = assessed.people
        papers = [paper for paper in assessed.papers.values() if not paper.exemption]
        candidates = {paper.id: self._candidates(paper) for paper in papers}
        fixed = {
            paper.id: candidates[paper.id][0]
            for paper in papers
            if paper.current and candidates[paper.id] and self._is_fixed(paper)
        }
        agreed = {key: who for key, who in self.agreed.items() if who in candidates.get(key, ())}
        current = {key: each[0] for key, each in assessed.current.items() if len(each) == 1}
        current |= agreed | fixed
        chosen = {paper.id: self._chosen_by_authors(paper) for paper in papers if paper.current}
        retained = {
            (key, who)
            for key, each in chosen.items()
            if current.get(key) not in candidates[key]
            for who in self._best_known(candidates[key], each)
        }
        unknown = people.where(lambda p: p.eligibility == "unknown" and not p.failure)
        unknown |= self._failed
        keep = {*self.keep, *(key for key, who in retained if who not in assessed.current[key])}
        if self.agreed:
            # Where not every paper can have a nominee, those that have an agreed one go first.
            keep.update(key for key, each in candidates.items() if current.get(key) not in each)
        problem = Problem(
            authors={paper.id: assessed.authors[paper.id] for paper in papers},
            exempt={k: assessed.authors[k] for k, p in assessed.papers.items() if p.exemption},
            candidates=candidates,
            risks=people.risks,
            **self.policy.only("variant", "limit", "penalty", "sanction", "max_changes"),
            min_gain=self.policy.min_gain or 0.0,
            pins=self.policy.pins | fixed,
            last_resort=unknown | people.where(lambda person: person.eligibility == "unqualified"),
            accepted_pairs={
                *((key, who) for key, each in chosen.items() for who in each if who in unknown),
                *((key, who) for key, who in agreed.items() if who in unknown),
            },
            current=current,
            retained_pairs=retained,
            keep=keep & candidates.keys(),
            avoided_pairs=self._avoided_pairs(candidates),
        )
        return self._bounded(problem)

    def _is_fixed(self, paper: Paper) -> bool:
        return self.assessed.is_held(paper) or self._stays_unmatched(paper)

    def _avoided_pairs(self, candidates: Mapping[str, list[str]]) -> set[tuple[str, str]]:
        """Picks to avoid in a tie: a box would be wrong, or another author has said yes."""
        assessed = self.assessed
        said_yes = assessed.people.where(lambda person: person.agreed)
        if not (said_yes or assessed.form.companions):
            return set()
        return {
            (key, who)
            for key, people in candidates.items()
            for who in people
            if (who not in said_yes and not said_yes.isdisjoint(people))
            or box_is_wrong(assessed, assessed.papers[key], who)
        }

    def _bounded(self, problem: Problem) -> Problem:
        """The problem with the room that is left beside the nominations that it cannot move."""
        assessed = self.assessed
        unmovable = {
            key: [who for who in nominees if who not in problem.candidates[key]]
            for key, nominees in assessed.current.items()
            if not problem.candidates[key] or self._is_fixed(assessed.papers[key])
        }
        capacity = assessed.capacity
        if hidden := assessed.hidden_nominations(assessed.current):
            staying = {
                key: people
                for key, people in hidden.items()
                if key in unmovable or self._may_stay(key)
            }
            capacity = capacity.reserving(loads_of(staying), self._now.loads)
        bounds = capacity.for_solver(assessed.people, unmovable)
        return replace(
            problem,
            caps=bounds.caps,
            waivable_caps=bounds.waivable_caps,
            must_review=assessed.people.must_review | (bounds.reviewing & problem.risks.keys()),
        )

    def _may_stay(self, key: str) -> bool:
        """Whether a paper that the solver is free to edit may keep its current nominee."""
        is_replaced = key in self.assessed.unmatched or key in self.policy.pins
        return key in self.assessed.current and not is_replaced and key not in self._now.to_edit

    def _harmless(self, problem: Problem, solution: Solution) -> Problem | None:
        """A tighter problem, if the edits would harm a paper through a waiver or an exemption."""
        assessed = self.assessed
        papers_interact = assessed.capacity.binds and (
            assessed.capacity.waivable
            or assessed.rules.takes_best_available
            or problem.exempt
            or assessed.doubtful
        )
        if not papers_interact:
            return None
        edits = assessed.edits(solution.nominees)
        after = audit(assessed, assessed.after(solution.nominees))
        narrowed: dict[str, list[str]] = {}
        for harm in {harm.person or harm.paper: harm for harm in harms(self._now, after)}.values():
            # A pin is the user's own decision, and the audit of the plan reports what follows.
            free = [k for k in suspects(harm, self._now, after, edits) if k not in problem.pins]
            for key in free[:1]:
                staying = [w for w in problem.candidates[key] if not assessed.edits({key: w})]
                others = [who for who in problem.candidates[key] if who != edits[key]]
                narrowed[key] = others if edits[key] == harm.person else staying
        if not narrowed:
            return None
        return self._bounded(replace(problem, candidates={**problem.candidates, **narrowed}))

    def _with_leftovers(self, problem: Problem, solution: Solution) -> Problem | None:
        """A tighter problem, if a paper that got no nominee keeps one who was not counted."""
        assessed = self.assessed
        nominees = solution.nominees
        left = [k for k in solution.unserved if problem.candidates[k] and k in assessed.current]
        if not left:
            return None
        loads = loads_of(assessed.after(nominees))
        picked = set(nominees.values())
        gained = {
            who
            for key, who in assessed.edits(nominees).items()
            if who not in assessed.current.get(key, ())
        }
        pins = dict(problem.pins)
        closed: dict[str, list[str]] = {}
        for key in left:
            current = assessed.current[key]
            over = [
                who
                for who in current
                if who in gained and loads[who] > assessed.capacity.room(who, waiving=True)
            ]
            unseen = (problem.risks.keys() & current) - picked - problem.must_review
            if len(current) == 1 and over and over[0] in problem.candidates[key]:
                pins[key] = over[0]
            elif over or (unseen and problem.sanction == "authored"):
                closed[key] = []
            gained.difference_update(over)
        if not closed and pins == problem.pins:
            return None
        return self._bounded(
            replace(problem, pins=pins, candidates={**problem.candidates, **closed})
        )


def obstacle_words(obstacle: Obstacle, paper: Paper) -> str:
    """An obstacle in a few words."""
    match obstacle:
        case "locked":
            return f"locked: {paper.locked}"
        case "excluded":
            return "excluded"
        case "look-up-failed":
            return "could not be checked"
        case "no-id":
            return "not a profile id"
        case "not-known":
            return "not known to be eligible"
        case kind:
            return RULES[kind].label


def why_not_pinned(picker: Picker, key: str, who: str) -> str | None:
    """Why a paper can never be pinned to a person. A pin is the user's word, but breaks no rule."""
    assessed = picker.assessed
    paper = assessed.papers[key]
    if who not in assessed.authors[key] and who not in assessed.nameable(paper):
        return "not one of its authors"
    if paper.exemption:
        return "the paper claims an exemption"
    obstacle = picker.obstacle(paper, who)
    if obstacle is None or obstacle == "not-known":  # The user may know more than the tool.
        return None
    return obstacle_words(obstacle, paper)


def overfull_pins(picker: Picker, solved: Solved) -> dict[str, str]:
    """The pinned papers whose nominee ends over a bound, each with the bound."""
    assessed = picker.assessed
    pins = picker.policy.pins
    if not pins:
        return {}
    over = audit(assessed, assessed.after(solved.solution.nominees)).overloads
    pinned = loads_of({key: [who] for key, who in solved.problem.pins.items()})
    edits = assessed.edits(pins)
    reasons = {}
    for key, who in pins.items():
        if assessed.is_held(assessed.papers[key]):
            continue
        if who in over and (key in edits or pinned[who] > over[who].most):
            reasons[key] = (
                f"over their cap or maximum of {over[who].most}, counting the papers that keep them"
            )
        elif picker.policy.variant == "hard" and pinned[who] > picker.policy.limit:
            reasons[key] = f"over the limit of {picker.policy.limit}"
    return reasons
