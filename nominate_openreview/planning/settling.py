"""Solve with the fewest look-ups: assume the unchecked qualify, check the picks, solve again.

Each solve is of an easier problem than the true one. Once all its picks are checked it is also
a plan for the true one, and so optimal there.
"""

from collections.abc import Iterable
from typing import Protocol

from nominate_openreview.core.portfolio import Portfolio
from nominate_openreview.core.rules import QualificationRule
from nominate_openreview.core.settings import Settings
from nominate_openreview.planning.case import Case, build_case
from nominate_openreview.planning.pins import require_possible_pins
from nominate_openreview.solver.problem import Solution


class Qualifier(Protocol):
    """Anything that can find out who qualifies."""

    def fill(
        self, portfolio: Portfolio, rule: QualificationRule, people: Iterable[str]
    ) -> Portfolio:
        """The portfolio with these people's qualification filled in."""


class Inquiry:
    """A case that learns about its people as they turn out to matter."""

    def __init__(
        self, portfolio: Portfolio, settings: Settings, qualifier: Qualifier | None
    ) -> None:
        self._settings, self._qualifier = settings, qualifier
        self.case = build_case(portfolio, settings)

    def check(self, people: Iterable[str]) -> bool:
        """Look up those of these people who are unchecked, and say whether there were any."""
        case = self.case
        rule = case.rules.qualification
        if self._qualifier is None or rule is None:
            return False
        unchecked = {who for who in people if case.people[who].eligibility == "unchecked"}
        if unchecked:
            self.case = build_case(
                self._qualifier.fill(case.portfolio, rule, unchecked), self._settings
            )
        return bool(unchecked)

    def settle(self, **policy: object) -> tuple[Case, Solution]:
        """The case under the policy, with any changes to it, and a solution with checked picks."""
        if self.case.rules.all_qualified_review and self.case.policy.sanction == "authored":
            # Here qualification changes the cost of people who are never picked.
            self.check(self.case.people)
        while True:
            case = self.case.under(**policy) if policy else self.case
            if not policy:
                require_possible_pins(case)
            solution = case.solve()
            if not self.check(solution.nominees.values()):
                return case, solution
