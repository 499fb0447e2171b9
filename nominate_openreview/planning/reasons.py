"""Say why each paper got its nominee, or none."""

import re
from collections import Counter
from typing import NamedTuple

from nominate_openreview.core.portfolio import Paper
from nominate_openreview.core.words import count, listing
from nominate_openreview.planning.case import Case
from nominate_openreview.solver.bottlenecks import bottlenecks, smallest_limit
from nominate_openreview.solver.problem import Solution

_MOST_BOTTLENECKS = 20
# For each obstacle, the strongest first: how a form words its exemption, and how we do.
_GROUNDS = {
    "unavailable": (r"leave|unavailable", "the qualified authors are away"),
    "organiser": (r"\bACs?\b|area chair|organi[sz]", "the qualified authors are organisers"),
    "unqualified": (r"unqualified|not qualified|\bno.* qualif", "no author is qualified"),
}


class Reason(NamedTuple):
    """For a table cell, and in full."""

    short: str
    full: str


class Reasons:
    """The reasons behind one solution."""

    def __init__(self, case: Case, solution: Solution) -> None:
        self._case, self._problem, self._solution = case, case.problem, solution
        self._loads = Counter(solution.nominees.values())

    def runner_up(self, paper: Paper) -> str | None:
        """The least risky of the other people who could be named."""
        problem, nominee = self._problem, self._solution.nominees.get(paper.id)
        if nominee is None:
            return None
        others = [
            (who in problem.last_resort, problem.risks[who], who)
            for who in problem.candidates[paper.id]
            if who != nominee and problem.caps.get(who) != 0
        ]
        return min(others)[2] if others else None

    def of(self, paper: Paper, runner_up: str | None) -> Reason:
        """The one reason that matters most."""
        nominee = self._solution.nominees.get(paper.id)
        if paper.exemption:
            return Reason("exempt", f"Left alone, since it claims an exemption: {paper.exemption}")
        if nominee is None:
            return self._unserved(paper)
        reason = self._forced(paper, nominee) or self._chosen(nominee, runner_up)
        if faults := self._present_faults(paper):
            # These changes mend a broken rule, and must stand out from those that shave a risk.
            return Reason("was ineligible", f"{reason.full} It replaces {listing(faults)}.")
        return reason

    def bottlenecks(self) -> list[str]:
        """Which papers compete for which people, and the limit that would end it."""
        if not self._solution.unserved:
            return []
        labels = {paper.id: paper.label for paper in self._case.portfolio.papers}
        order = {paper: place for place, paper in enumerate(labels)}
        found = bottlenecks(self._problem, self._solution)
        lines = [
            f"{count(len(group.papers), 'paper')} "
            f"({listing(labels[paper] for paper in sorted(group.papers, key=order.__getitem__))}) "
            f"can only name {listing(group.people)}, with room for {group.served}."
            for group in found[:_MOST_BOTTLENECKS]
        ]
        if len(found) > _MOST_BOTTLENECKS:
            lines.append(f"There are {len(found) - _MOST_BOTTLENECKS:,} more such groups.")
        if limit := smallest_limit(self._problem, self._solution):
            lines.append(f"The smallest limit that would do is {limit}: use --limit {limit}.")
        elif found:
            lines.append(
                "No limit would help: the venue's cap or a personal maximum is what binds."
            )
        return lines

    def _present_faults(self, paper: Paper) -> list[str]:
        case = self._case
        present = [] if case.is_held(paper) else case.directory.identify_all(paper.current)
        obstacles = {
            who: case.obstacle(paper, who) if who in case.authors[paper.id] else "not an author"
            for who in present
        }
        return [f"{who} ({why})" for who, why in obstacles.items() if why not in (None, "excluded")]

    def _forced(self, paper: Paper, nominee: str) -> Reason | None:
        case, problem = self._case, self._problem
        person = case.people[nominee]
        if case.is_held(paper):
            return Reason("locked", f"Held fixed: {paper.locked}.")
        if paper.id in problem.pins:
            return Reason("pinned", "You pinned this choice.")
        if person.eligibility == "unqualified":
            return Reason("best available", "Nobody qualifies, and the venue asks for the best.")
        if person.eligibility == "unknown" and not self._all_unknown(paper):
            return Reason("last resort", "No author who is known to qualify can serve.")
        if self._loads[nominee] > problem.waivable_caps.get(nominee, len(problem.authors)):
            return Reason(
                "cap waived", "Over the cap, as the venue allows if nobody else can serve."
            )
        if len(problem.candidates[paper.id]) == 1:
            return Reason("only choice", "The only author who can be named.")
        if case.policy.method in ("random", "greedy") and case.policy.variant != "basic":
            return Reason("baseline", f"Picked by the {case.policy.method} baseline.")
        return None

    def _all_unknown(self, paper: Paper) -> bool:
        return self._problem.last_resort >= set(self._problem.candidates[paper.id])

    def _chosen(self, nominee: str, runner_up: str | None) -> Reason:
        problem = self._problem
        if problem.sanction == "authored" and nominee in problem.must_review:
            return Reason("reviews anyway", "Must review anyway, so naming them adds no risk.")
        outranked = runner_up in problem.last_resort and nominee not in problem.last_resort
        rival = None if outranked else runner_up
        if rival is None or problem.risks[nominee] < problem.risks[rival]:
            return Reason("lowest risk", "The lowest risk among the authors who can serve.")
        if problem.risks[nominee] == problem.risks[rival]:
            return Reason("joint lowest", f"As low a risk as {rival}.")
        covering = problem.sanction == "authored" or problem.variant == "any-loss"
        if covering and self._loads[nominee] > 1:
            return Reason("named already", "Named on another paper too, so fewer people matter.")
        if covering:
            return Reason("least at stake", f"{rival} is less risky, but this is best overall.")
        load = count(self._loads[rival], "paper")
        return Reason("spreads load", f"{rival} is less risky, but has {load} already.")

    def _unserved(self, paper: Paper) -> Reason:
        case = self._case
        if case.is_held(paper):
            return Reason("locked", f"It names no author, and {paper.locked}. Write to the chairs.")
        if not paper.authors:
            return Reason("no authors", "It lists no authors. Add them and plan again.")
        if self._problem.candidates[paper.id]:
            return Reason("all full", "Everyone who could serve is at their cap or limit.")
        obstacles = {who: case.obstacle(paper, who) or "" for who in case.authors[paper.id]}
        who = listing(f"{person} ({obstacle})" for person, obstacle in obstacles.items())
        return Reason("nobody eligible", f"Nobody can be named: {who}. {self._way_out(obstacles)}")

    def _way_out(self, obstacles: dict[str, str]) -> str:
        kinds = set(obstacles.values())
        if "excluded" in kinds:
            return "Lift an exclusion to serve it."
        if "not a profile id" in kinds:
            return "Ask the authors without a profile to make one."
        wording, ground = next(_GROUNDS[kind] for kind in _GROUNDS if kind in kinds)
        choices = self._case.portfolio.form.exemptions
        fitting = next((text for text in choices if re.search(wording, text, re.I)), None)
        exemption = f'The exemption that fits is "{fitting}"' if fitting else None
        advice = exemption or f"See whether the venue exempts papers where {ground}."
        return f"{advice} Only the authors can claim one, on OpenReview."
