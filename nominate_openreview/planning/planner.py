"""Assess a portfolio and solve it, looking people up as they turn out to matter.

A solve takes everyone unchecked for qualified, which makes an easier problem than the true one.
Once all its picks are checked it is also a plan for the true one, and so optimal there.

Only the methods whose names begin with `look_up` make requests or change what is known.
"""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import replace
from datetime import UTC, datetime
from typing import TYPE_CHECKING

from nominate_openreview.assess.people import Assessor
from nominate_openreview.assess.rows import match_rows
from nominate_openreview.assess.venues import rules_for
from nominate_openreview.audit.assessed import AssessedPapers
from nominate_openreview.audit.audience import public_view
from nominate_openreview.audit.auditor import Audit, audit
from nominate_openreview.audit.capacity import Capacity, loads_of
from nominate_openreview.core.errors import Diagnostics, InputError
from nominate_openreview.core.identity import Directory, find_paper
from nominate_openreview.core.people import Person
from nominate_openreview.core.plan import Plan, Policy, SharedPlan
from nominate_openreview.core.portfolio import Portfolio
from nominate_openreview.core.rules import Rules
from nominate_openreview.core.settings import PlanOptions, Prior, Settings
from nominate_openreview.core.terms import default_variant
from nominate_openreview.core.words import natural_order
from nominate_openreview.planning.assessing import look_up_and_assess, without_ids
from nominate_openreview.planning.picking import Picker, Solved, overfull_pins, why_not_pinned
from nominate_openreview.solver.methods import require_supported

if TYPE_CHECKING:
    from nominate_openreview.planning.lookups import Lookups

SIDE_SHARE = 0.2
"""The share of the time limit for a solve that is only shown beside the plan."""


class Planner:
    """Papers under a policy. `assessed` is replaced whenever a look-up brings news."""

    def __init__(
        self,
        portfolio: Portfolio,
        assessed: AssessedPapers,
        policy: Policy,
        warnings: Iterable[str] = (),
        assessor: Assessor | None = None,
        lookups: "Lookups | None" = None,
    ) -> None:
        self.portfolio = portfolio
        self.assessed = assessed
        self.policy = policy
        self.warnings = list(warnings)
        self.user = portfolio.account or (lookups.account if lookups else None)
        """Who is logged in, if anyone."""
        self.facts = {person.id: person for person in portfolio.people}
        self.agreed: Mapping[str, str] = {}
        """An agreed plan's nominees, who move only to fix a problem or for the least gain."""
        self.tracks_answers = False
        """The people file says of somebody whether they have agreed to be nominated."""
        self.progress: Callable[[str], None] = lambda message: None
        self._assessor = assessor
        self._lookups = lookups
        self._asked: set[str] = set()

    @classmethod
    def of(
        cls, portfolio: Portfolio, settings: Settings, lookups: "Lookups | None" = None
    ) -> "Planner":
        """Assess everyone, and fill in what the settings leave to the venue."""
        rules, about_rules = rules_for(portfolio.venue, settings.venues)
        diagnostics = Diagnostics(warnings=[*settings.warnings, *portfolio.warnings, *about_rules])
        today = portfolio.as_of or datetime.now(UTC)
        unassessed = _without_settings(portfolio, Assessor(rules, Prior(), {}, set(), today))
        papers = list(unassessed.papers.values())
        addressable = _addressable(portfolio, unassessed)
        rows = match_rows(settings.people_rows, addressable, diagnostics)
        diagnostics.raise_errors()
        excluded = set(map(addressable.find, settings.plan.exclude))
        assessor = Assessor(rules, settings.prior, rows, excluded, today)
        facts = {person.id: person for person in portfolio.people}
        people = assessor.assess_all(facts, _papers_written(unassessed))
        capacity = Capacity.of(rules, people.noted.values())
        assessed = replace(unassessed, people=people, capacity=capacity)
        pins = {
            find_paper(papers, key).id: addressable.find(who)
            for key, who in settings.plan.pins.items()
        }
        policy = _policy(settings.plan, rules, pins)
        planner = cls(portfolio, assessed, policy, diagnostics.warnings, assessor, lookups)
        planner.tracks_answers = any(row.agreed is not None for row in settings.people_rows)
        return planner

    @classmethod
    def of_plan(cls, plan: Plan) -> "Planner":
        """The planner that a saved plan came from. It looks nobody up."""
        if isinstance(plan, SharedPlan) or any(person.risk is None for person in plan.people):
            raise InputError(
                "This plan holds no risks, so it cannot be solved again. Use lab.json."
            )
        assessed = AssessedPapers.of_plan(plan)
        for author in loads_of(assessed.authors):
            if author not in assessed.people:
                raise InputError(f"This plan says nothing about its author {author}. Plan again.")
        portfolio = Portfolio(**plan.only("venue", "server", "account", "as_of", "form", "papers"))
        return cls(portfolio, assessed, plan.policy)

    def look_up(
        self, people: Iterable[str], *, overruled_too: bool = False, at_every_stage: bool = False
    ) -> bool:
        """Find out whether these people qualify, and say whether any of them was unchecked."""
        assessed = self.assessed
        if self._lookups is None or self._assessor is None:
            return False
        if assessed.rules.qualification is None:
            people = without_ids(people) if assessed.rules.needs_profile != "nobody" else ()
        known = (
            assessed.people[w] for w in sorted({*people} - self._asked) if w in assessed.people
        )
        wanted = [
            person.id
            for person in known
            if ((overruled_too and person.public) or person).eligibility == "unchecked"
        ]
        if not wanted:
            return False
        self._asked.update(wanted)
        self.facts, everyone = look_up_and_assess(
            self._lookups,
            self._assessor,
            assessed.form,
            self.facts,
            wanted,
            _papers_written(assessed),
            at_every_stage=at_every_stage,
        )
        self.assessed = replace(assessed, people=everyone)
        return True

    def look_up_and_audit(self, nominees: Mapping[str, str] | None = None) -> Audit:
        """The audit of the papers now, or with some picks applied, with no look-up left out."""
        while True:
            assessed = self.assessed
            audited = audit(assessed, assessed.after(nominees) if nominees else assessed.current)
            if self._lookups is None or not self._look_up_for(audited):
                return audited

    def look_up_for_colleagues(self, nominees: Iterable[str]) -> None:
        """Learn all that a shared copy needs, so that it cannot reveal the people file."""
        if self._lookups is None:
            return
        self.look_up(nominees, overruled_too=True)
        while True:
            public = public_view(self.assessed)
            if not self._look_up_for(audit(public, public.current), overruled_too=True):
                return

    def look_up_and_solve(self, policy: Policy | None = None, *, share: float = 1) -> Solved:
        """The best nominees under the planner's policy, or another, in a share of its time."""
        self._look_up_current()
        if policy is not None:
            return self._look_up_despite_failures(self.picker(policy))
        self.look_up_and_check_pins()
        solved = self._look_up_despite_failures(self.picker(self._within(share)))
        self._refuse(overfull_pins(self.picker(), solved))
        return solved

    def look_up_and_check_pins(self) -> None:
        """Refuse the pins that could not hold, whatever the other papers did."""
        self.look_up(self.policy.pins.values())
        self._refuse(self.impossible_pins())

    def look_up_and_find_fixes(self, *, share: float = 1, strict_pins: bool = False) -> Solved:
        """The fewest edits that leave no problem that edits can fix.

        A pin that cannot hold is left out, or with `strict_pins` refused.
        """
        policy = self._within(share)
        self.look_up(policy.pins.values())
        audited = self.look_up_and_audit()
        impossible = self.impossible_pins()
        if strict_pins:
            self._refuse(impossible)
        moving = self.assessed.edits(policy.pins)
        pins = {
            key: who
            for key, who in policy.pins.items()
            if (key in audited.breaches or key not in moving) and key not in impossible
        }
        # The user's own limit is no rule of the venue: it orders fixes, and never prevents one.
        limit = {"variant": "soft", "penalty": 1.0} if policy.variant == "hard" else {}
        policy = policy.revised(method="exact", pins=pins, min_gain=None, max_changes=None, **limit)
        picker = Picker(self.assessed, policy, self.assessed.papers.keys(), fixes_only=True)
        solved = self._look_up_despite_failures(picker)
        if overfull := overfull_pins(replace(picker, assessed=self.assessed), solved):
            if strict_pins:
                self._refuse(overfull)
            policy = policy.revised(pins={k: who for k, who in pins.items() if k not in overfull})
            solved = self._look_up_despite_failures(replace(picker, policy=policy))
        return solved

    def picker(self, policy: Policy | None = None) -> Picker:
        """The solve under a policy, on what is known now."""
        policy = policy or self.policy
        keep = frozenset() if policy.min_gain is not None else self.agreed.keys()
        return Picker(self.assessed, policy, keep, self.agreed)

    def impossible_pins(self) -> dict[str, str]:
        """The papers whose pin could not hold, each with the reason."""
        picker = self.picker()
        reasons = {key: why_not_pinned(picker, key, who) for key, who in self.policy.pins.items()}
        return {key: why for key, why in reasons.items() if why}

    def failed(self) -> set[str]:
        """The people whose look-up failed."""
        return self.assessed.people.where(lambda person: person.failure)

    def _within(self, share: float) -> Policy:
        return self.policy.revised(time_limit=share * self.policy.time_limit)

    def _look_up_current(self) -> None:
        if self._lookups is not None:
            self.look_up_and_audit()

    def _look_up_for(self, audited: Audit, *, overruled_too: bool = False) -> bool:
        """Look up the nominees first: once they are known, few others matter for the quotas."""
        people = [*audited.consulted, *audited.authors.always_consulted]
        people += without_ids(self.assessed.people)
        return self.look_up(people, overruled_too=overruled_too) or self.look_up(
            audited.authors.consulted, overruled_too=overruled_too
        )

    def _look_up_despite_failures(self, picker: Picker) -> Solved:
        """Picks with no edit that a failed look-up caused."""
        hoped = self._look_up_picks(replace(picker, if_failed="able"))
        failed = self.failed()
        if failed.isdisjoint(hoped.solution.nominees.values()):
            return hoped  # Whatever the failures hide, it would not have been used.
        sure: dict[str, str] = {}
        policy = picker.policy
        is_free = policy.max_changes is None and not picker.fixes_only
        if len(failed) == 1 and is_free and policy.method == "exact":
            # With one person in doubt there are two cases, and what both agree on holds.
            unpinned = policy.revised(
                pins={k: w for k, w in policy.pins.items() if w not in failed}
            )
            feared = self._look_up_picks(replace(picker, policy=unpinned, if_failed="unable"))
            if self.failed() == failed:
                sure = dict(hoped.solution.nominees.items() & feared.solution.nominees.items())
        cautious = replace(
            picker,
            policy=policy.revised(method="exact"),
            keep=self.assessed.papers.keys(),
            agreed={**picker.agreed, **sure},
        )
        problem, solution = self._look_up_picks(cautious)
        return Solved(problem, replace(solution, optimal=False, bound=None))

    def _look_up_picks(self, picker: Picker) -> Solved:
        """Solve again and again, until everyone on whom the result depends is checked."""
        if self.assessed.rules.all_qualified_review and picker.policy.sanction == "authored":
            # Here qualification changes the cost of people who are never picked.
            self.look_up(self.assessed.people)
        while True:
            self.progress("Choosing the nominees")
            assessed = self.assessed
            solved = replace(picker, assessed=assessed).pick()
            nominees = solved.solution.nominees
            if self._lookups is not None and not self.look_up(nominees.values()):
                self.look_up(audit(assessed, assessed.after(nominees)).consulted)
            if self.assessed is assessed:
                return solved

    def _refuse(self, reasons: Mapping[str, str]) -> None:
        people = self.assessed.people
        faults = [
            f"Cannot pin {self.assessed.papers[key].label} to "
            f"{people[self.policy.pins[key]].label}: {why}."
            for key, why in reasons.items()
        ]
        if faults:
            advice = "Remove the pin, or correct what is known about them in the people file."
            raise InputError("\n".join([*faults, advice]))


def _without_settings(portfolio: Portfolio, assessor: Assessor) -> AssessedPapers:
    """The papers with enough of their people assessed to read the nominations."""
    papers = sorted(portfolio.papers, key=lambda p: (p.number or 0, natural_order(p.id)))
    directory = Directory(portfolio.people, papers)
    people = (assessor.assess(person, 1) for person in portfolio.people)
    return AssessedPapers.of(papers, directory, people, assessor.rules, portfolio.form)


def _addressable(portfolio: Portfolio, assessed: AssessedPapers) -> Directory:
    """The people whom the user can refer to: authors and other nominees, but no mistyped ids."""
    strangers = {
        who: stranger
        for key, nominees in assessed.current.items()
        for who in nominees
        if (stranger := assessed.stranger(key, who))
    }
    # An id that was looked up as a nominee, and has no profile, stays among the people after a fix.
    ghosts = {p.id for p in portfolio.people if p.profile and not p.profile.found}
    ghosts.difference_update(strangers, *assessed.authors.values())
    if not strangers and not ghosts:
        return assessed.directory
    mistyped = ghosts | {who for who, stranger in strangers.items() if stranger.meant}
    people = {who: Person(id=who) for who in strangers} | {p.id: p for p in portfolio.people}
    real = (person for who, person in people.items() if who not in mistyped)
    return Directory(real, assessed.papers.values())


def _papers_written(assessed: AssessedPapers) -> dict[str, int]:
    """How many of the papers each person wrote. A nominee who is no author wrote none."""
    written = loads_of(assessed.authors)
    written.update(dict.fromkeys(loads_of(assessed.current), 0))
    return written


def _policy(options: PlanOptions, rules: Rules, pins: dict[str, str]) -> Policy:
    sanction = options.sanction or rules.sanction
    variant = options.variant or default_variant(sanction, options.method)
    limits_edits = bool(options.min_gain) or options.max_changes is not None
    require_supported(options.method, variant, sanction, limits_edits=limits_edits)
    return Policy(
        **options.only(
            "method", "limit", "penalty", "seed", "time_limit", "min_gain", "max_changes"
        ),
        variant=variant,
        sanction=sanction,
        pins=dict(sorted(pins.items())),
    )
