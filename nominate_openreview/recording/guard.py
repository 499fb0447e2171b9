"""Decide which edits may be sent, and in what order.

The papers may have changed since the plan was made. So the edits are checked against the live
papers before the question, after the answer, and once more before each one is sent.
"""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace

from nominate_openreview.audit.auditor import Audit, audit
from nominate_openreview.audit.capacity import Loads, Nominations
from nominate_openreview.audit.findings import message
from nominate_openreview.audit.fixes import fixes_first
from nominate_openreview.audit.harm import harms
from nominate_openreview.audit.kinds import RULES
from nominate_openreview.audit.order import Turn
from nominate_openreview.core.plan import Prerequisite, SharedPlan
from nominate_openreview.core.receipt import Outcome
from nominate_openreview.recording.edits import Edit, LivePapers, Target, needs_look_up
from nominate_openreview.recording.vetting import audit_as_planned, objection, own_failures


class Guard:
    """Makes sure that no step towards the plan leaves a paper worse off than the plan does."""

    def __init__(
        self, live: LivePapers, targets: Sequence[Target], *, fixes_only: bool = False
    ) -> None:
        self._live = live
        self._fixes_only = fixes_only
        self.wanted = {
            target.paper.id: live.read_nominees(target.paper.id, target.wanted)
            for target in targets
            if target.paper.id in live.submissions
        }
        self.assessed = live.look_up_and_assess(self.wanted)
        self._nominations = self.assessed.current
        """The nominations as last seen."""
        self.start = audit(self.assessed, self._nominations)
        self._as_planned = audit_as_planned(live.plan)
        self._left_to_others = {
            key: [live.directory.identify(who)]
            for key, who in (live.plan.left_to_others or {}).items()
        }
        swapped = {first.paper for target in targets for first in target.after if first.swap}
        self._promised = {key: who for key, who in self._left_to_others.items() if key in swapped}
        """Other members' halves of swaps. One half has to go first, so they are taken as made."""

    def arrange(self, edits: Sequence[Edit]) -> tuple[list[Edit], list[Outcome]]:
        """The edits that may be sent, in order and with their reasons, and why the rest may not.

        With `fixes_only`, the optional changes are in neither list.
        """
        return self._arrange(edits, fixes_only=self._fixes_only)

    def rearrange(self, accepted: Sequence[Edit]) -> tuple[list[Edit], list[Outcome]]:
        """Like `arrange`, for the edits that the user accepted, each kept as they saw it."""
        seen = {edit.paper: edit for edit in accepted}
        going, held = self._arrange(accepted, fixes_only=False)
        # Declining one edit must not turn the rest into a swap that nobody was told of.
        return [replace(seen[e.paper], swap=seen[e.paper].swap and e.swap) for e in going], held

    def unsent_fixes(self, targets: Iterable[Target], edits: Sequence[Edit]) -> set[str]:
        """The papers whose change is a fix, among those that get none of these edits."""
        still_wrong = self.audit_after(edits).having(lambda rule: rule.fixed_by == "edit")
        return {t.paper.id for t in targets if t.planned_as_fix or t.paper.id in still_wrong}

    def last_look(self, edit: Edit, later: Sequence[Edit], *, swapping: bool) -> str | None:
        """Why an edit must not be sent after all, on the papers as they are this moment."""
        if self.assessed.capacity.binds:  # Without a cap or a maximum, no paper affects another.
            self._nominations = self._live.reread()
        if any(map(self._has_changed, edit.swap)):
            return "another paper of its swap has changed"
        # A waiver, or the best available nominee, is justified only once all the edits are in.
        coming = [edit, *(each for each in later if not self._has_changed(each.paper))]
        audited = audit(self.assessed, self._after(coming, self._promised))
        if why := self._obstacle(edit, audited, edit.swap):
            return why
        if not swapping and not self._loads().fits(edit.paper, self._nominee(edit)):
            return self._no_room(edit)
        if self._fixes_only and not self._is_still_a_fix(edit, coming):
            return "no fix needs this change any more"
        harmful = self._harmful(coming)
        return next((harmful[key] for key in (edit.paper, *edit.swap) if key in harmful), None)

    def audit_after(self, edits: Sequence[Edit]) -> Audit:
        """The audit of the nominations that these edits would leave."""
        return audit(self.assessed, self._after(edits, {}))

    def awaited(self, edit: Edit) -> list[Prerequisite]:
        """The edits of other papers that must free its nominee, and are not seen to have."""
        nominee = self._nominee(edit)
        visible = self._live.submissions
        return [
            first
            for first in edit.target.after
            if first.paper not in visible or nominee in self._nominations.get(first.paper, ())
        ]

    def _arrange(
        self, edits: Sequence[Edit], *, fixes_only: bool
    ) -> tuple[list[Edit], list[Outcome]]:
        going = {edit.paper: edit for edit in edits}
        held: list[Outcome] = []
        now = self.audit_after(())
        # Leaving one edit out may take away the room that another counted on, so this repeats.
        while True:
            turns = self._turns(going.values(), now)
            optional = {key for key, turn in turns.items() if not turn.repair}
            if obstacles := self._obstacles(going, turns):
                # An optional change gives way first, since it may be what stands in a fix's way.
                for key in [key for key in obstacles if key in optional] or obstacles:
                    target = going.pop(key).target
                    held.append(target.outcome(self._live.server, "skipped", obstacles[key]))
            elif fixes_only and optional:
                going = {key: edit for key, edit in going.items() if key not in optional}
            else:
                return [_in_turn(going[key], turn, now) for key, turn in turns.items()], held

    def _turns(self, edits: Iterable[Edit], now: Audit) -> dict[str, Turn]:
        by_paper = {edit.paper: edit for edit in edits}
        known_fixes: set[str] = set()
        if isinstance(self._live.plan, SharedPlan):
            # A member cannot see all the lab's papers, so only their file knows some fixes.
            known_fixes = {key for key, edit in by_paper.items() if edit.target.planned_as_fix}
        picks = {key: self._nominee(edit) for key, edit in by_paper.items()}
        return fixes_first(now, picks, self._loads, known_fixes=known_fixes, start=self.start)

    def _is_still_a_fix(self, edit: Edit, coming: Sequence[Edit]) -> bool:
        if self._has_changed(edit.paper) or not self.assessed.capacity.binds:
            return True  # Only its own paper matters then, and that is read again before the edit.
        turn = self._turns(coming, self.audit_after(())).get(edit.paper)
        return turn is None or turn.repair

    def _obstacles(self, going: Mapping[str, Edit], turns: Mapping[str, Turn]) -> dict[str, str]:
        """Some edits that cannot be sent along with the others, each with the reason."""
        audited = audit(self.assessed, self._after(list(going.values()), self._promised))
        judged = ((key, self._obstacle(edit, audited, list(going))) for key, edit in going.items())
        return (
            {key: why for key, why in judged if why}
            or {key: self._no_room(edit) for key, edit in going.items() if key not in turns}
            or self._harmful([going[key] for key in turns])
        )

    def _obstacle(self, edit: Edit, audited: Audit, along_with: Sequence[str]) -> str | None:
        """Why an edit must not be sent at any turn, by the audit of where the run would end."""
        if breach := objection(self._live.plan, audited, edit.paper):
            return f"{message(audited, breach)}; plan again, or correct that in the people file"
        nominee = self._nominee(edit)
        is_new = nominee not in self._nominations.get(edit.paper, ())
        if is_new and self.assessed.capacity.waivable and nominee in audited.overloads:
            return self._no_room(edit)
        if is_new and (why := self._why_too_uncertain(edit, audited)):
            return why
        for first in self.awaited(edit):
            is_coming = first.paper in along_with or first.paper in self._promised
            if first.paper in self._live.submissions and not is_coming:
                return (
                    f"{self._live.label(first.member or '')} must edit {first.label} first, to "
                    f"keep {self._live.label(nominee)} under the cap"
                )
        return None

    def _why_too_uncertain(self, edit: Edit, audited: Audit) -> str | None:
        """Why an edit could make its paper worse in a way that the plan did not know of."""
        plan = self._live.plan
        nominee = self._nominee(edit)
        label = self._live.label(nominee)
        takes_more = audited.loads[nominee] > self.start.loads[nominee]
        if takes_more and nominee in audited.maybe_overloaded:
            return f"{label} may be the nominee of another paper whose reviewer we cannot identify"
        is_news = nominee in self.assessed.doubtful and needs_look_up(plan.assessment(nominee))
        is_pinned = edit.target.planned_as in plan.policy.pins
        is_fine = edit.paper in self.assessed.current and edit.paper not in self.start.broken
        if is_news and is_fine and not is_pinned:
            return f"its nomination does not fail now, and {label} is not known to be eligible"
        return None

    def _harmful(self, edits: Sequence[Edit]) -> dict[str, str]:
        """One of these edits, taken in order, that harms a paper for good, with the reason.

        Freeing a person can end another paper's waiver or exemption. The plan may have prevented
        that with an edit that is now left out, or the paper may be newer than the plan.
        """
        if not edits or not self.assessed.capacity.binds:
            return {}
        others = {k: who for k, who in self._left_to_others.items() if k in self.assessed.papers}
        before = audit(self.assessed, self._after((), others))
        edited = {edit.paper for edit in edits}

        def harmed_by(made: int) -> dict[str, bool]:
            """The papers that the first few edits harm, and whether each one then fails."""
            after = audit(self.assessed, self._after(edits[:made], others))
            return {
                paper: paper in after.broken
                for paper, _ in harms(before, after)
                if paper in self.assessed.papers
                and not (paper in edited and own_failures(after, paper))
                and not self._plan_expects_harm(paper, fails=paper in after.broken)
            }

        harmed = harmed_by(len(edits))
        if not harmed:
            return {}
        paper, fails = min(harmed.items())
        made = len(edits)
        while made > 1 and paper in harmed_by(made - 1):
            made -= 1
        label = self.assessed.papers[paper].label
        effect = f"would make {label} fail" if fails else f"could make {label} fail"
        return {edits[made - 1].paper: f"with the other papers as they are now, it {effect}"}

    def _plan_expects_harm(self, paper: str, *, fails: bool) -> bool:
        """Whether the plan itself leaves a paper so, for example because of a pin."""
        key = self._live.id_in_plan.get(paper)
        planned = self._as_planned
        return key in planned.broken or (key in planned.conditions and not fails)

    def _no_room(self, edit: Edit) -> str:
        who = self._nominee(edit)
        is_own = self.assessed.capacity.room(who) < self.assessed.capacity.under_cap(who)
        bound = "their own maximum" if is_own else "the venue's cap"
        label = self._live.label(who)
        return f"with the other papers as they are now, it would put {label} over {bound}"

    def _nominee(self, edit: Edit) -> str:
        return self.wanted[edit.paper][0]

    def _has_changed(self, key: str) -> bool:
        """Whether a paper is gone, or has got a nominee who is neither the old nor the new one."""
        expected = (self.assessed.current.get(key), self.wanted[key])
        return key not in self._live.submissions or self._nominations.get(key) not in expected

    def _loads(self) -> Loads:
        planned = {key: people[0] for key, people in self.wanted.items()}
        return Loads(self.assessed.capacity, self._after((), self._promised), planned)

    def _after(self, edits: Sequence[Edit], by_others: Nominations) -> Nominations:
        return {**self._nominations, **by_others, **{e.paper: self.wanted[e.paper] for e in edits}}


class UndoGuard(Guard):
    """Holds no edit back, since the authors may have their old nominee again. It only warns."""

    def arrange(self, edits: Sequence[Edit]) -> tuple[list[Edit], list[Outcome]]:
        audited = self.audit_after(edits)
        return [_with_reason(edit, audited, "brings back a problem") for edit in edits], []

    def rearrange(self, accepted: Sequence[Edit]) -> tuple[list[Edit], list[Outcome]]:
        return list(accepted), []

    def last_look(self, edit: Edit, later: Sequence[Edit], *, swapping: bool) -> None:
        return None


def _in_turn(edit: Edit, turn: Turn, now: Audit) -> Edit:
    placed = replace(edit, target=replace(edit.target, repair=turn.repair), swap=turn.swap)
    if not turn.repair:
        return placed
    if not edit.target.planned_as_fix:
        placed = replace(placed, target=replace(placed.target, reason="needed for a fix"))
    return _with_reason(placed, now, "fixes a problem")


def _with_reason(edit: Edit, audited: Audit, effect: str) -> Edit:
    """The edit, with the paper's problem for its reason if it has one."""
    rules = (RULES[breach.kind] for breach in audited.breaches.get(edit.paper, ()))
    fixable = [rule for rule in rules if rule.fixed_by == "edit"]
    if not fixable:
        return edit
    worst = min(fixable, key=lambda rule: rule.severity != "fail")
    return replace(edit, target=replace(edit.target, reason=f"{effect} ({worst.label})"))
