"""Assess a portfolio and plan it, looking people up as they turn out to matter.

A solve takes everyone unchecked for qualified, which makes an easier problem than the true one.
Once all its picks are checked it is also a plan for the true one, and so optimal there.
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
from nominate_openreview.audit.auditor import Audit, audit, consulted_for_quotas
from nominate_openreview.audit.capacity import Capacity, loads_of
from nominate_openreview.core.errors import Diagnostics, InputError
from nominate_openreview.core.identity import Directory, find_paper, is_profile_id
from nominate_openreview.core.people import Person, Qualification
from nominate_openreview.core.plan import Plan, Policy, SharedPlan
from nominate_openreview.core.portfolio import Portfolio
from nominate_openreview.core.rules import Rules
from nominate_openreview.core.settings import PlanOptions, Settings
from nominate_openreview.core.terms import default_variant
from nominate_openreview.core.words import natural_order
from nominate_openreview.planning.picking import Picker, Picks, overfull_pins, why_not_pinned
from nominate_openreview.solver.methods import require_supported

if TYPE_CHECKING:
    from nominate_openreview.planning.lookups import Lookups

SIDE_SHARE = 0.2
"""Of the time limit, for a solve that is only shown beside the plan."""

_NO_ID = Qualification(status="unknown", evidence="the table gives no profile id to look up")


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
        self.portfolio, self.assessed, self.policy = portfolio, assessed, policy
        self.warnings = list(warnings)
        self.facts = {person.id: person for person in portfolio.people}
        self.agreed: Mapping[str, str] = {}
        """An agreed plan's nominees, who move only to mend a problem or for the least gain."""
        self.progress: Callable[[str], None] = lambda message: None
        self._assessor, self._lookups = assessor, lookups
        self._present: Audit | None = None

    @classmethod
    def of(
        cls, portfolio: Portfolio, settings: Settings, lookups: "Lookups | None" = None
    ) -> "Planner":
        """Assess everyone, and fill in what the settings leave to the venue."""
        papers = sorted(portfolio.papers, key=lambda p: (p.number or 0, natural_order(p.id)))
        directory = Directory(portfolio.people, papers)
        rules, about_rules = rules_for(portfolio.venue, settings.venues)
        diagnostics = Diagnostics(warnings=[*settings.warnings, *portfolio.warnings, *about_rules])
        rows = match_rows(settings.people_rows, directory, diagnostics)
        diagnostics.raise_errors()
        excluded = set(map(directory.find, settings.plan.exclude))
        assessor = Assessor(
            rules, settings.prior, rows, excluded, portfolio.as_of or datetime.now(UTC)
        )
        authors = {paper.id: directory.identify_all(paper.authors) for paper in papers}
        written = loads_of(authors)
        if rules.non_authors:
            written.update(
                dict.fromkeys((directory.identify(w) for p in papers for w in p.current), 0)
            )
        people = assessor.assess_all({person.id: person for person in portfolio.people}, written)
        capacity = Capacity.of(rules, people.noted.values())
        by_id = {paper.id: paper for paper in papers}
        assessed = AssessedPapers(
            by_id, authors, directory, people, rules, portfolio.form, capacity
        )
        pins = {
            find_paper(papers, key).id: directory.find(who)
            for key, who in settings.plan.pins.items()
        }
        policy = _policy(settings.plan, rules, pins)
        return cls(portfolio, assessed, policy, diagnostics.warnings, assessor, lookups)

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
                raise InputError(f"This plan says nothing of its author {author}. Plan again.")
        portfolio = Portfolio(**plan.only("venue", "server", "account", "as_of", "form", "papers"))
        return cls(portfolio, assessed, plan.policy)

    def look_up(self, people: Iterable[str], *, overruled_too: bool = False) -> bool:
        """Find out whether these people qualify, and say whether any was unchecked."""
        assessed, assessor = self.assessed, self._assessor
        rule = assessed.rules.qualification
        if self._lookups is None or assessor is None or rule is None:
            return False
        known = (assessed.people[who] for who in sorted(set(people)) if who in assessed.people)
        wanted = [
            self.facts.get(person.id) or Person(id=person.id)
            for person in known
            if ((overruled_too and person.public) or person).eligibility == "unchecked"
        ]
        if not wanted:
            return False
        with_id = [person for person in wanted if is_profile_id(person.id)]
        verdicts = self._lookups.verdicts(with_id, assessed.rules, assessed.form.first_deadline)
        for person in wanted:
            self.facts[person.id] = person.revised(qualification=verdicts.get(person.id, _NO_ID))
        written = dict.fromkeys(assessed.people, 0) | loads_of(assessed.authors)
        self.assessed = replace(assessed, people=assessor.assess_all(self.facts, written))
        self._present = None
        return True

    def audit(self, nominees: Mapping[str, str] | None = None) -> Audit:
        """The problems now, or once some picks are recorded, with no look-up left out."""
        while True:
            assessed = self.assessed
            if nominees:
                found = audit(assessed, assessed.after(nominees))
            else:
                found = self._present = self._present or audit(assessed, assessed.present)
            if not self.look_up(found.consulted):
                return found

    def look_up_for_colleagues(self, nominees: Iterable[str]) -> None:
        """Learn what a shared copy rests on, so that it cannot show whom the people file covers."""
        wanted = set(nominees)
        while self._lookups:
            public = public_view(self.assessed)
            wanted |= audit(public, public.present).consulted | consulted_for_quotas(public)
            if not self.look_up(wanted, overruled_too=True):
                break

    def picker(self, policy: Policy | None = None) -> Picker:
        """The solve under a policy, on what is known now."""
        policy = policy or self.policy
        keep = frozenset() if policy.min_gain is not None else self.agreed.keys()
        return Picker(self.assessed, policy, keep, self.agreed)

    def best(self, policy: Policy | None = None, *, share: float = 1) -> Picks:
        """The best nominees under the planner's policy, or another, in a share of its time."""
        self.audit()
        if policy is not None:
            return self._despite_failures(self.picker(policy))
        self.require_possible_pins()
        picks = self._despite_failures(self.picker(self._within(share)))
        self._refuse(overfull_pins(self.picker(), picks))
        return picks

    def require_possible_pins(self) -> None:
        """Refuse the pins that could not hold, whatever the other papers did."""
        self.look_up(self.policy.pins.values())
        picker, pins = self.picker(), self.policy.pins
        self._refuse({k: why for k, who in pins.items() if (why := why_not_pinned(picker, k, who))})

    def repairs(self, *, share: float = 1) -> Picks:
        """The fewest edits that leave no problem that edits can mend."""
        found, policy = self.audit(), self._within(share)
        self.look_up(policy.pins.values())
        picker, moving = self.picker(), self.assessed.edits(policy.pins)
        pins = {
            key: who
            for key, who in policy.pins.items()
            if (key in found.problems or key not in moving) and not why_not_pinned(picker, key, who)
        }
        # The user's own limit is no rule of the venue: it orders repairs, and never prevents one.
        limit = {"variant": "soft", "penalty": 1.0} if policy.variant == "hard" else {}
        policy = policy.revised(method="exact", pins=pins, min_gain=None, max_changes=None, **limit)
        picker = Picker(self.assessed, policy, self.assessed.papers.keys(), repairing=True)
        picks = self._despite_failures(picker)
        if overfull := overfull_pins(replace(picker, assessed=self.assessed), picks):
            policy = policy.revised(pins={k: who for k, who in pins.items() if k not in overfull})
            picks = self._despite_failures(replace(picker, policy=policy))
        return picks

    def fewest_edits(self) -> Picks:
        """The repairs, with whatever else the user's pins, exclusions and limit demand."""
        policy = self._within(SIDE_SHARE).revised(method="exact", min_gain=None)
        return self._despite_failures(Picker(self.assessed, policy, self.assessed.papers.keys()))

    def failed(self) -> set[str]:
        """The people whose look-up failed."""
        return self.assessed.people.where(lambda person: person.failure)

    def _within(self, share: float) -> Policy:
        return self.policy.revised(time_limit=share * self.policy.time_limit)

    def _despite_failures(self, picker: Picker) -> Picks:
        """Picks with no edit that a failed look-up caused."""
        hoped = self._checked(replace(picker, if_failed="able"))
        failed = self.failed()
        if failed.isdisjoint(hoped.solution.nominees.values()):
            return hoped  # Whatever the failures hide, it would not have been used.
        sure: dict[str, str] = {}
        exact = picker.policy.method == "exact"
        if (
            len(failed) == 1
            and picker.policy.max_changes is None
            and not picker.repairing
            and exact
        ):
            # With one person in doubt there are two cases, and what both agree on holds.
            free = picker.policy.revised(
                pins={k: w for k, w in picker.policy.pins.items() if w not in failed}
            )
            feared = self._checked(replace(picker, policy=free, if_failed="unable")).solution
            if self.failed() == failed:
                sure = dict(hoped.solution.nominees.items() & feared.nominees.items())
        everything, policy = self.assessed.papers.keys(), picker.policy.revised(method="exact")
        cautious = replace(picker, policy=policy, keep=everything, agreed={**picker.agreed, **sure})
        problem, solution = self._checked(cautious)
        return Picks(problem, replace(solution, optimal=False, bound=None))

    def _checked(self, picker: Picker) -> Picks:
        if self.assessed.rules.all_qualified_review and picker.policy.sanction == "authored":
            # Here qualification changes the cost of people who are never picked.
            self.look_up(self.assessed.people)
        while True:
            self.progress("Choosing the nominees")
            picks = replace(picker, assessed=self.assessed).pick()
            if not self.look_up(picks.solution.nominees.values()):
                return picks

    def _refuse(self, pins: Mapping[str, str]) -> None:
        faults = [
            f"Cannot pin {self.assessed.papers[key].label} to {self.policy.pins[key]}: {why}."
            for key, why in pins.items()
        ]
        if faults:
            advice = "Drop the pin, or correct what is known of them in the people file."
            raise InputError("\n".join([*faults, advice]))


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
