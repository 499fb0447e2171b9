"""Say why each paper got its nominee, or none."""

import re
from collections import Counter
from collections.abc import Sequence, Set

from nominate_openreview.audit.auditor import GROUNDS, PROFILE_STEPS
from nominate_openreview.core.findings import LESSER, OVERLOADS, PaperProblem
from nominate_openreview.core.portfolio import Paper
from nominate_openreview.core.words import count, listing
from nominate_openreview.planning.picking import NO_ID, NOT_CHECKED, Picker, Picks
from nominate_openreview.planning.results import Reason
from nominate_openreview.solver.bottlenecks import bottlenecks, smallest_limit

_MOST_BOTTLENECKS = 20
_EXEMPT_IF = {
    "full": "the qualified authors are at the cap",
    "unavailable": "the qualified authors are away",
    "organiser": "the qualified authors are organisers",
    "unqualified": "no author is qualified",
}
"""The strongest ground first."""
_WAYS_OUT = {
    NOT_CHECKED: "Run this again, or set qualified in the people file.",
    "excluded": "Lift an exclusion to serve it.",
    NO_ID: "Ask the authors without a profile to make one.",
    "no profile": PROFILE_STEPS["no-profile"],
    "profile not active": PROFILE_STEPS["inactive-profile"],
}
_WAS = {
    "extra-nominees": "named several",
    "over-cap": "was over the cap",
    "over-maximum": "was over their maximum",
}


class Reasons:
    """The reasons behind one solution."""

    def __init__(self, picker: Picker, picks: Picks) -> None:
        self._picker, self._assessed = picker, picker.assessed
        self._problem, self._solution = picks
        self._loads = Counter(self._solution.nominees.values())
        self._unfit = () if self._assessed.rules.takes_best_available else self._assessed.unfit
        self._only_risks = not (self._unfit or self._problem.last_resort or self._problem.caps)

    def runner_up(self, paper: Paper) -> str | None:
        """The least risky of the other people who could be named."""
        problem, nominee = self._problem, self._solution.nominees.get(paper.id)
        if nominee is None:
            return None
        if self._only_risks:
            rivals = sorted(problem.candidates[paper.id])
            if nominee in rivals:
                rivals.remove(nominee)
            return min(rivals, key=problem.risks.__getitem__, default=None)
        others = [
            (who in problem.last_resort, problem.risks[who], who)
            for who in problem.candidates[paper.id]
            if who != nominee and problem.caps.get(who) != 0 and who not in self._unfit
        ]
        return min(others)[2] if others else None

    def of(self, paper: Paper, runner_up: str | None, mended: Sequence[PaperProblem]) -> Reason:
        """The one reason that matters most."""
        nominee = self._solution.nominees.get(paper.id)
        if paper.exemption:
            return Reason("exempt", f"Left alone, since it claims an exemption: {paper.exemption}")
        if nominee is None:
            return self._unserved(paper)
        reason = self._forced(paper, nominee) or self._chosen(paper, nominee, runner_up)
        if problem := next((each for each in mended if each.kind != "companion"), None):
            # These changes mend a broken rule, and must stand out from those that shave a risk.
            short = (
                reason.short
                if problem.kind == "no-nominee"
                else _WAS.get(problem.kind, "was ineligible")
            )
            return Reason(short, f"{reason.full} As it stands, {problem.text}.")
        return reason

    def next_step(self, papers: Sequence[Paper], problem: PaperProblem, to_make: Set[str]) -> str:
        """What to do about a problem, given the edits that are still to be made."""
        paper, nominees = papers[0], self._solution.nominees
        if all(each.locked for each in papers):
            return f"It cannot be edited, because {paper.locked}. Write to the program chairs."
        if paper.exemption:
            return (
                "Withdraw the exemption on OpenReview and run this again. If they are organisers, "
                "away or named on other papers, say so in the people file."
            )
        moved = [each for each in papers if each.id in to_make]
        if problem.kind in OVERLOADS:
            steps = [f"Name {listing(f'{nominees[p.id]} on {p.label}' for p in moved)}."] * bool(
                moved
            )
            stuck = [each for each in papers if each.id not in nominees]
            steps += [f"{each.label}: {self._unserved(each).full}" for each in stuck[:1]]
            return " ".join(steps) or "Its other papers are locked. Write to the program chairs."
        own = PROFILE_STEPS.get(problem.kind)
        if moved and problem.kind != "companion":
            alone = " alone" if problem.kind in LESSER else ""
            return f"Name {nominees[paper.id]}{alone}." + (f" Or keep them: {own}" if own else "")
        if problem.kind == "companion":
            return "That is the authors' declaration: do it on OpenReview."
        if paper.id in nominees:
            return "Nobody better could be found. Ask the chairs."
        step = self._unserved(paper).full
        return step if not own or own in step else f"{step} {own}"

    def bottlenecks(self) -> list[str]:
        """Which papers compete for which people, and the limit that would end it."""
        if not self._solution.unserved:
            return []
        labels = {paper.id: paper.label for paper in self._assessed.papers.values()}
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

    def _forced(self, paper: Paper, nominee: str) -> Reason | None:
        problem, policy = self._problem, self._picker.policy
        if self._assessed.is_held(paper):
            return Reason("locked", f"Held fixed: {paper.locked}.")
        if paper.id in policy.pins:
            return Reason("pinned", "You pinned this choice.")
        if nominee in problem.last_resort and (paper.id, nominee) not in problem.accepted_pairs:
            if self._assessed.people[nominee].eligibility == "unqualified":
                return Reason(
                    "best available", "Nobody qualified can serve; the venue takes the best."
                )
            if not self._all_unknown(paper):
                return Reason("last resort", "No author who is known to qualify can serve.")
        if self._loads[nominee] > problem.waivable_caps.get(nominee, len(problem.authors)):
            return Reason(
                "cap waived", "Over the cap, as the venue allows if nobody else can serve."
            )
        if len(problem.candidates[paper.id]) == 1:
            return Reason("only choice", "The only author who can be named.")
        if policy.method in ("random", "greedy") and policy.variant != "basic":
            return Reason(f"{policy.method} pick", f"Picked by the {policy.method} method.")
        return None

    def _all_unknown(self, paper: Paper) -> bool:
        return self._problem.last_resort >= set(self._problem.candidates[paper.id])

    def _chosen(self, paper: Paper, nominee: str, runner_up: str | None) -> Reason:
        problem = self._problem
        if problem.sanction == "authored" and nominee in problem.must_review:
            return Reason("reviews anyway", "Must review anyway, so naming them adds no risk.")
        outranked = runner_up in problem.last_resort and nominee not in problem.last_resort
        rival = None if outranked else runner_up
        if rival is None or problem.risks[nominee] < problem.risks[rival]:
            return Reason("lowest risk", "The lowest risk among the authors who can serve.")
        if problem.risks[nominee] == problem.risks[rival]:
            return Reason("joint lowest", f"As low a risk as {rival}.")
        sparing = problem.min_gain or problem.max_changes is not None or paper.id in problem.keep
        if sparing and problem.current.get(paper.id) == nominee:
            return Reason(
                "not worth an edit", f"{rival} is less risky, but an edit is not worth it."
            )
        covering = problem.sanction == "authored" or problem.variant == "any-loss"
        if covering and self._loads[nominee] > 1:
            return Reason("named already", "Named on another paper too, so fewer people matter.")
        if covering:
            return Reason("least at stake", f"{rival} is less risky, but this is best overall.")
        load = count(self._loads[rival], "paper")
        return Reason("spreads load", f"{rival} is less risky, but has {load} already.")

    def _unserved(self, paper: Paper) -> Reason:
        assessed = self._assessed
        if assessed.is_held(paper):
            return Reason("locked", f"It names no author, and {paper.locked}. Write to the chairs.")
        if not paper.authors:
            return Reason("no authors", "It lists no authors. Add them and plan again.")
        obstacles = {who: self._picker.obstacle(paper, who) for who in assessed.authors[paper.id]}
        if free := [who for who, obstacle in obstacles.items() if obstacle is None]:
            full = "Everyone who could serve is at their cap or limit."
            at_cap = all(self._loads[who] >= assessed.capacity.under_cap(who) for who in free)
            return Reason("all full", f"{full} {self._way_out({'full'})}" if at_cap else full)
        who = listing(f"{person} ({obstacle})" for person, obstacle in obstacles.items())
        way_out = self._way_out({obstacle or "" for obstacle in obstacles.values()})
        return Reason("nobody eligible", f"Nobody can be named: {who}. {way_out}")

    def _way_out(self, obstacles: set[str]) -> str:
        if step := next((step for kind, step in _WAYS_OUT.items() if kind in obstacles), None):
            return step
        ground = next(kind for kind in _EXEMPT_IF if kind in obstacles)
        choices = self._assessed.form.exemptions
        if fitting := next(
            (text for text in choices if re.search(GROUNDS[ground], text, re.I)), None
        ):
            return f'The exemption that fits is "{fitting}" Only the authors can claim it.'
        usual = f"See whether the venue exempts papers where {_EXEMPT_IF[ground]}."
        return self._assessed.rules.nobody_to_name or usual
