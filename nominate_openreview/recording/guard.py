"""Which edits may go, and in what order.

A plan is a file: it may have been edited, and the papers may have moved on. So it is checked on its
own before any login (`vet`), and then against the live papers (`Guard`): before the question, after
the answer, and once more before each edit.
"""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace

from nominate_openreview.audit.assessed import AssessedPapers
from nominate_openreview.audit.auditor import Audit, audit
from nominate_openreview.audit.capacity import Loads, Nominations, loads_of
from nominate_openreview.audit.findings import message
from nominate_openreview.audit.kinds import RULES, Breach
from nominate_openreview.audit.order import Turn, in_order
from nominate_openreview.core.consent import Action
from nominate_openreview.core.errors import InputError
from nominate_openreview.core.plan import Plan, Prerequisite, SharedPlan
from nominate_openreview.core.receipt import Outcome
from nominate_openreview.platform.submissions import people_in
from nominate_openreview.recording.edits import Edit, LivePapers, Target, is_unsettled


def vet(plan: Plan, action: Action, server: str) -> str:
    """Refuse what can be refused without a login, and return the plan's venue."""
    if plan.server not in (None, server):
        raise InputError(
            f"This plan is for the server {plan.server}, but you are using {server}. "
            "Plan again here, or set OPENREVIEW_API_BASEURL_V2."
        )
    if plan.venue is None:
        raise InputError(
            "This plan was made from a table and has no venue, so it cannot be applied. "
            "Plan again with --venue."
        )
    if action == "apply":
        if faults := dict.fromkeys(_faults(plan)):
            listed = "\n  ".join(["This plan cannot be applied:", *faults])
            raise InputError(f"{listed}\nPlan again; use --pin PAPER=PERSON to choose a nominee.")
        if plan.account is None and any(paper.responsible for paper in plan.papers):
            raise InputError("This is a whole lab's plan. Apply your own file from members/.")
    return plan.venue


def _faults(plan: Plan) -> Iterator[str]:
    yield from plan.breaches
    listed = Counter(paper.id for paper in plan.papers)
    yield from (f"The paper {key} is listed twice." for key, times in listed.items() if times > 1)
    assessed = AssessedPapers.of_plan(plan)
    nominees = plan.nominees()
    audited = audit(assessed, assessed.after(nominees))
    picked = loads_of({key: [who] for key, who in nominees.items()})
    for key, who in assessed.edits(nominees).items():
        label = assessed.papers[key].label
        person = assessed.people[who].label
        gains = who not in assessed.current.get(key, ())
        if gains and who not in assessed.authors[key]:
            yield f"{person} is not an author of {label}."
        elif breach := _objection(plan, audited, key):
            yield f"{person} cannot be nominated on {label}: {RULES[breach.kind].label}."
        elif gains and assessed.people[who].barred == "excluded":
            yield f"{person} cannot be nominated on {label}: excluded."
        if gains and (over := audited.overloads.get(who)):
            bound = RULES[over.kind].label
            yield f"{person} is nominated on {over.load} papers, {bound} of {over.most}."
        elif plan.policy.variant == "hard" and picked[who] > plan.policy.limit:
            limit = plan.policy.limit
            yield f"{person} is nominated on {picked[who]} papers, over the limit of {limit}."


def _objection(plan: Plan, audited: Audit, paper: str) -> Breach | None:
    """Why a paper must not get its new nominee, caps aside."""
    for breach in audited.breaches.get(paper, ()):
        rule = RULES[breach.kind]
        if rule.severity == "fail" and rule.scope == "paper" and not _admin_knew(plan, breach):
            return breach
    return None


def _admin_knew(plan: Plan, breach: Breach) -> bool:
    """A member's file does not say whom the admin has called qualified, nor who is away."""
    if not isinstance(plan, SharedPlan) or breach.person is None:
        return False
    if breach.kind == "unqualified" and plan.rules.takes_best_available:
        return True
    person = plan.assessment(breach.person)
    return plan.is_untouched and breach.kind in (person.eligibility, person.barred)


class Guard:
    """Keeps each state on the way to the plan as safe as the one before."""

    def __init__(self, live: LivePapers, targets: Sequence[Target]) -> None:
        self._live = live
        identify_all = live.directory.identify_all
        self.wanted = {
            target.paper.id: identify_all(people_in(target.wanted))
            for target in targets
            if target.paper.id in live.submissions
        }
        self.assessed = live.look_up_and_assess(self.wanted)
        self._named = self.assessed.current
        """The nominations as last seen."""
        self._start = audit(self.assessed, self._named)
        others = live.plan.left_to_others or {}
        swapped = (first.paper for target in targets for first in target.after if first.swap)
        self._promised = {key: identify_all([others[key]]) for key in swapped if key in others}
        """Other members' halves of swaps. One half has to go first, so they are taken as made."""

    def arrange(self, edits: Sequence[Edit]) -> tuple[list[Edit], list[Outcome]]:
        """The edits that may go, in order and with their reasons, and the outcomes of the rest."""
        going = {edit.paper: edit for edit in edits}
        held: list[Outcome] = []
        now = self.audit_after(())
        while True:
            turns, obstacles = self._order(going, now)
            if not obstacles:
                return [_in_turn(going[key], turn, now) for key, turn in turns.items()], held
            # Holding one edit back may take away the room that another counted on.
            for key, why in obstacles.items():
                held.append(going.pop(key).target.outcome(self._live.server, "skipped", why))

    def is_fix(self, target: Target) -> bool:
        """Whether a change that cannot be sent would have been a fix."""
        return target.planned_as_fix or target.paper.id in self._start.to_edit

    def rearrange(self, accepted: Sequence[Edit]) -> tuple[list[Edit], list[Outcome]]:
        """Like `arrange`, for the edits that the user accepted, each kept as they saw it."""
        seen = {edit.paper: edit for edit in accepted}
        going, held = self.arrange(accepted)
        # A veto must not turn the rest into a swap that nobody was told of.
        return [replace(seen[e.paper], swap=seen[e.paper].swap and e.swap) for e in going], held

    def last_look(self, edit: Edit, later: Sequence[Edit], *, swapping: bool) -> str | None:
        """Why an edit must not be sent after all, on the papers as they are this moment."""
        if self.assessed.capacity.binds:  # Without a bound, no paper affects another.
            self._named = self._live.reread()
        if any(map(self._has_moved, edit.swap)):
            return "another paper of its swap has changed"
        # A waiver, or the best available nominee, is justified only once all the edits are in.
        audited = audit(self.assessed, self._after([edit, *later], self._promised))
        if why := self._obstacle(edit, audited, edit.swap):
            return why
        fits = swapping or self._loads().fits(edit.paper, self._nominee(edit))
        return None if fits else self._no_room(edit)

    def audit_after(self, edits: Sequence[Edit]) -> Audit:
        """The problems that these edits would leave."""
        return audit(self.assessed, self._after(edits, {}))

    def awaited(self, edit: Edit) -> list[Prerequisite]:
        """The edits of other papers that must free its nominee, and are not seen to have."""
        nominee = self._nominee(edit)
        visible = self._live.submissions
        return [
            first
            for first in edit.target.after
            if first.paper not in visible or nominee in self._named.get(first.paper, ())
        ]

    def _order(
        self, going: Mapping[str, Edit], now: Audit
    ) -> tuple[dict[str, Turn], dict[str, str]]:
        """Each edit's turn, and for any that can have none, why."""
        audited = audit(self.assessed, self._after(list(going.values()), self._promised))
        judged = ((key, self._obstacle(edit, audited, list(going))) for key, edit in going.items())
        if obstacles := {key: why for key, why in judged if why}:
            return {}, obstacles
        picks = {key: self._nominee(edit) for key, edit in going.items()}
        # A member's file also knows which edits make room for another member's fix.
        urgent = now.to_edit | {key for key, edit in going.items() if edit.target.repair}
        turns = in_order(picks, self._loads(), urgent, now.excess)
        return turns, {key: self._no_room(edit) for key, edit in going.items() if key not in turns}

    def _obstacle(self, edit: Edit, audited: Audit, along_with: Sequence[str]) -> str | None:
        """Why an edit must not go at any turn, by the audit of where the run would end."""
        if breach := _objection(self._live.plan, audited, edit.paper):
            return f"{message(audited, breach)}; plan again, or correct that in the people file"
        nominee = self._nominee(edit)
        gains = nominee not in self._named.get(edit.paper, ())
        if gains and self.assessed.capacity.waivable and nominee in audited.overloads:
            return self._no_room(edit)
        if gains and (why := self._why_too_uncertain(edit, audited)):
            return why
        for first in self.awaited(edit):
            coming = first.paper in along_with or first.paper in self._promised
            if first.paper in self._live.submissions and not coming:
                return (
                    f"{first.member}'s edit of {first.label} must come first, to keep {nominee} "
                    "under the cap"
                )
        return None

    def _why_too_uncertain(self, edit: Edit, audited: Audit) -> str | None:
        """Why an edit could make a paper worse in a way that the plan did not know of."""
        plan = self._live.plan
        nominee = self._nominee(edit)
        label = self.assessed.people[nominee].label
        if (
            nominee in audited.maybe_overloaded
            and audited.loads[nominee] > self._start.loads[nominee]
        ):
            return f"{label} may be the nominee of another paper whose reviewer we cannot identify"
        is_news = nominee in self.assessed.doubtful and is_unsettled(plan.assessment(nominee))
        is_pinned = edit.target.planned_as in plan.policy.pins
        has_nominee = edit.paper in self.assessed.current and edit.paper not in self._start.broken
        if is_news and has_nominee and not is_pinned:
            return f"its nomination does not fail now, and {label} is not known to be eligible"
        return None

    def _no_room(self, edit: Edit) -> str:
        who = self._nominee(edit)
        own = self.assessed.capacity.room(who) < self.assessed.capacity.under_cap(who)
        bound = "their own maximum" if own else "the venue's cap"
        label = self.assessed.people[who].label
        return f"with the other papers as they are now, it would put {label} over {bound}"

    def _nominee(self, edit: Edit) -> str:
        return self.wanted[edit.paper][0]

    def _has_moved(self, key: str) -> bool:
        return self._named.get(key) not in (self.assessed.current.get(key), self.wanted[key])

    def _loads(self) -> Loads:
        planned = {key: people[0] for key, people in self.wanted.items()}
        return Loads(self.assessed.capacity, self._after((), self._promised), planned)

    def _after(self, edits: Sequence[Edit], promised: Nominations) -> Nominations:
        return {**self._named, **promised, **{e.paper: self.wanted[e.paper] for e in edits}}


class UndoGuard(Guard):
    """What the authors had is theirs to have back. So nothing is held, and they are only told."""

    def arrange(self, edits: Sequence[Edit]) -> tuple[list[Edit], list[Outcome]]:
        audited = self.audit_after(edits)
        return [_with_reason(edit, audited, "brings back a problem") for edit in edits], []

    def last_look(self, edit: Edit, later: Sequence[Edit], *, swapping: bool) -> None:
        return None


def _in_turn(edit: Edit, turn: Turn, now: Audit) -> Edit:
    placed = replace(edit, target=replace(edit.target, repair=turn.repair), swap=turn.swap)
    return _with_reason(placed, now, "fixes a problem") if turn.repair else placed


def _with_reason(edit: Edit, audited: Audit, verb: str) -> Edit:
    """The edit, with the paper's problem for its reason if it has one."""
    rules = (RULES[breach.kind] for breach in audited.breaches.get(edit.paper, ()))
    fixable = [rule for rule in rules if rule.fixed_by == "edit"]
    if not fixable:
        return edit
    gravest = min(fixable, key=lambda rule: rule.severity != "fail")
    return replace(edit, target=replace(edit.target, reason=f"{verb} ({gravest.label})"))
