"""Say why each paper got its nominee, or none."""

from collections import Counter
from collections.abc import Mapping

from nominate_openreview.audit.auditor import Audit
from nominate_openreview.audit.exemptions import option_for
from nominate_openreview.audit.findings import message, nominate, why_closed, write_to_chairs
from nominate_openreview.audit.kinds import RULES, Breach, describe_person
from nominate_openreview.core.plan import person_label
from nominate_openreview.core.portfolio import Paper
from nominate_openreview.core.rules import Ground
from nominate_openreview.core.words import count, listing, sentences
from nominate_openreview.planning.picking import Obstacle, Picker, Solved, obstacle_words
from nominate_openreview.planning.results import Reason
from nominate_openreview.solver.bottlenecks import bottlenecks, smallest_limit

_MOST_BOTTLENECKS = 20
_MOST_OBSTACLES = 6
_EXEMPT_IF: Mapping[Ground, str] = {
    "full": "the qualified authors are at the cap",
    "unavailable": "the qualified authors are away",
    "organiser": "the qualified authors are organisers",
    "unqualified": "no author is qualified",
}
"""The strongest ground first."""


class Reasons:
    """The reasons behind one solution. The codes of the reasons keep their released spelling."""

    def __init__(self, picker: Picker, solved: Solved) -> None:
        self._picker = picker
        self._assessed = assessed = picker.assessed
        self._problem, self._solution = solved
        self._loads = Counter(self._solution.nominees.values())
        self._ineligible = () if assessed.rules.takes_best_available else assessed.ineligible
        self._only_risks = not (self._ineligible or self._problem.last_resort or self._problem.caps)

    def _label(self, who: str) -> str:
        person = self._assessed.people.noted.get(who)
        return person_label(who, person.name if person else "")

    def runner_up(self, paper: Paper) -> str | None:
        """The least risky of the other people who could be nominated."""
        problem = self._problem
        nominee = self._solution.nominees.get(paper.id)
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
            if who != nominee and problem.caps.get(who) != 0 and who not in self._ineligible
        ]
        return min(others)[2] if others else None

    def of(self, paper: Paper, runner_up: str | None, now: Audit | None) -> Reason:
        """The one reason that matters most. Given the audit, also the problem that it fixes."""
        nominee = self._solution.nominees.get(paper.id)
        if paper.exemption:
            return Reason("exempt", f"Left alone, since it claims an exemption: {paper.exemption}")
        if nominee is None:
            return self._unserved(paper)
        reason = self._forced(paper, nominee) or self._chosen(paper, nominee, runner_up)
        if now is None:
            return reason
        for breach in now.breaches.get(paper.id, ()):
            if RULES[breach.kind].fixed_by == "edit":
                # A fix must stand out from a change that only lowers a risk.
                code = RULES[breach.kind].why or reason.code
                return Reason(code, f"{reason.text} Now, {message(now, breach)}.")
        return reason

    def edit_step(self, breach: Breach, to_make: Mapping[str, str]) -> str:
        """What changing nominees can do about a breach, given the edits that are to be made."""
        assessed = self._assessed
        if closed := why_closed(assessed, breach.papers):
            return closed
        step = nominate(assessed, breach, to_make)
        stuck = [key for key in breach.papers if key not in self._solution.nominees]
        if RULES[breach.kind].scope == "paper":
            if stuck:
                return self._unserved(assessed.papers[stuck[0]], breach).text
            return step or f"Nobody better could be found. {write_to_chairs(assessed.form)}"
        if stuck:
            paper = assessed.papers[stuck[0]]
            return sentences(step, f"{paper.label}: {self._unserved(paper).text}")
        return step or self._why_no_relief(breach)

    def _why_no_relief(self, breach: Breach) -> str:
        """Why a person stays over a bound, although each of their papers has a nominee."""
        assessed = self._assessed
        papers = [assessed.papers[key] for key in breach.papers]
        obstacles = {
            self._picker.obstacle(p, who) for p in papers for who in assessed.authors[p.id]
        }
        if "excluded" in obstacles:
            return "Another author could review, but is excluded. Remove one `--exclude`."
        if "locked" in obstacles or any(paper.locked for paper in papers):
            return f"Their other papers are locked. {write_to_chairs(assessed.form)}"
        return f"No other author is known to be free. {write_to_chairs(assessed.form)}"

    def bottlenecks(self) -> list[str]:
        """Which papers compete for which people, and the limit that would end it."""
        if not self._solution.unserved:
            return []
        labels = {paper.id: paper.label for paper in self._assessed.papers.values()}
        order = {paper: place for place, paper in enumerate(labels)}
        groups = bottlenecks(self._problem, self._solution)
        lines = [
            f"{count(len(group.papers), 'paper')} "
            f"({listing(labels[paper] for paper in sorted(group.papers, key=order.__getitem__))}) "
            f"can only nominate {listing(map(self._label, group.people))}, "
            f"with room for {group.served}."
            for group in groups[:_MOST_BOTTLENECKS]
        ]
        if len(groups) > _MOST_BOTTLENECKS:
            lines.append(f"There are {len(groups) - _MOST_BOTTLENECKS:,} more such groups.")
        if limit := smallest_limit(self._problem, self._solution):
            lines.append(f"The smallest limit that would do is {limit}: use --limit {limit}.")
        elif groups:
            lines.append(
                "A higher --limit would not help: the venue's cap or a person's maximum is reached."
            )
        return lines

    def _forced(self, paper: Paper, nominee: str) -> Reason | None:
        problem = self._problem
        policy = self._picker.policy
        if self._assessed.is_held(paper):
            return Reason("locked", f"It cannot be changed: {paper.locked}.")
        if nominee in self._assessed.unmatched.get(paper.id, ()):
            return Reason("not matched", "Left alone, since its nominee may be an author.")
        if paper.id in policy.pins:
            return Reason("pinned", "You pinned this choice.")
        if nominee in problem.last_resort and (paper.id, nominee) not in problem.accepted_pairs:
            if self._assessed.people[nominee].eligibility == "unqualified":
                return Reason(
                    "best available", "No qualified author is free, so the venue takes another."
                )
            if not self._all_unknown(paper):
                return Reason("last resort", "No author who is known to qualify is free.")
        if self._loads[nominee] > problem.waivable_caps.get(nominee, len(problem.authors)):
            return Reason(
                "cap waived", "Over the cap, as the venue allows if nobody else is eligible."
            )
        if len(problem.candidates[paper.id]) == 1:
            return Reason("only choice", "The only author who can be nominated.")
        if policy.method in ("random", "greedy") and policy.variant != "basic":
            return Reason(f"{policy.method} pick", f"Picked by the {policy.method} method.")
        return None

    def _all_unknown(self, paper: Paper) -> bool:
        return self._problem.last_resort >= set(self._problem.candidates[paper.id])

    def _chosen(self, paper: Paper, nominee: str, runner_up: str | None) -> Reason:
        problem = self._problem
        if problem.sanction == "authored" and nominee in problem.must_review:
            return Reason("reviews anyway", "Must review anyway, so nominating them adds no risk.")
        outranked = runner_up in problem.last_resort and nominee not in problem.last_resort
        rival = None if outranked else runner_up
        if rival is None or problem.risks[nominee] < problem.risks[rival]:
            return Reason("lowest risk", "The lowest risk among the eligible authors.")
        if problem.risks[nominee] == problem.risks[rival]:
            return Reason("joint lowest", f"As low a risk as {self._label(rival)}.")
        sparing = problem.min_gain or problem.max_changes is not None or paper.id in problem.keep
        if sparing and problem.current.get(paper.id) == nominee:
            return Reason(
                "not worth an edit",
                f"{self._label(rival)} is less risky, but an edit is not worth it.",
            )
        covering = problem.sanction == "authored" or problem.variant == "any-loss"
        if covering and self._loads[nominee] > 1:
            return Reason(
                "named already", "Nominated on another paper too, so fewer people matter."
            )
        if covering:
            return Reason(
                "least at stake", f"{self._label(rival)} is less risky, but this is best overall."
            )
        load = count(self._loads[rival], "paper")
        return Reason(
            "spreads load", f"{self._label(rival)} is less risky, but has {load} already."
        )

    def _unserved(self, paper: Paper, breach: Breach | None = None) -> Reason:
        assessed = self._assessed
        if assessed.is_held(paper):
            chairs = write_to_chairs(assessed.form)
            return Reason("locked", f"It nominates no author, and {paper.locked}. {chairs}")
        if not paper.authors:
            return Reason("no authors", "It lists no authors. Add them and plan again.")
        obstacles: dict[str, Obstacle] = {}
        free = []
        for who in assessed.authors[paper.id]:
            if obstacle := self._picker.obstacle(paper, who):
                obstacles[who] = obstacle
            else:
                free.append(who)
        if free and not self._problem.candidates[paper.id]:
            return Reason("all full", "Any change here would put another paper at risk.")
        if free:
            at_cap = all(self._loads[who] >= assessed.capacity.under_cap(who) for who in free)
            step = self._exemption_step("full") if at_cap else ""
            return Reason("all full", sentences("Every eligible author is at their limit.", step))
        step = self._way_out(obstacles, breach)
        others = [who for who in obstacles if not breach or who != breach.person]
        if not others:
            return Reason("nobody eligible", sentences("It has no other author.", step))
        people = "; ".join(
            f"{self._label(who)}, {obstacle_words(obstacles[who], paper)}"
            for who in others[:_MOST_OBSTACLES]
        )
        more = f"; and {len(others) - _MOST_OBSTACLES} more" if others[_MOST_OBSTACLES:] else ""
        lead = "No other author" if len(others) < len(obstacles) else "No author"
        return Reason("nobody eligible", sentences(f"{lead} is eligible: {people}{more}.", step))

    def _way_out(self, obstacles: Mapping[str, Obstacle], breach: Breach | None) -> str:
        """The next step for a paper whose authors all have some obstacle."""
        assessed = self._assessed
        kinds = set(obstacles.values())
        if kinds & {"look-up-failed", "not-known"}:
            return 'Run this again, or fill in "qualified" in the people file.'
        if "excluded" in kinds:
            return "Remove one `--exclude`."
        if "no-id" in kinds:
            return "Ask the authors without a profile to make one."
        ground = next((ground for ground in _EXEMPT_IF if ground in kinds), None)
        own_steps = (
            describe_person(kind, assessed.people[who], assessed.rules)[1]
            for who in obstacles
            if (kind := assessed.ineligible.get(who)) and kind not in _EXEMPT_IF
        )
        advised = RULES[breach.kind].advice(breach, assessed) if breach else ""
        own_step = next(filter(None, own_steps), "")
        if own_step or ground is None:
            return "" if own_step == advised else own_step
        return self._exemption_step(ground)

    def _exemption_step(self, ground: Ground) -> str:
        rules = self._assessed.rules
        if option := option_for(ground, self._assessed.form.exemptions, rules):
            return f'If it is true, claim this exemption: "{option}"'
        usual = f"See whether the venue exempts papers where {_EXEMPT_IF[ground]}."
        return rules.nobody_to_name or usual
