"""Solve with the fewest look-ups: assume the unchecked qualify, check the picks, solve again.

Each solve is of an easier problem than the true one. Once all its picks are checked it is also
a plan for the true one, and so optimal there.
"""

from collections.abc import Iterable
from typing import TYPE_CHECKING

from nominate_openreview.core.portfolio import Portfolio
from nominate_openreview.core.settings import Settings
from nominate_openreview.planning.case import Case, build_case
from nominate_openreview.planning.pins import require_possible_pins
from nominate_openreview.solver.problem import Solution

if TYPE_CHECKING:
    from nominate_openreview.planning.lookups import Lookups


class Inquiry:
    """A case that learns about its people as they turn out to matter."""

    def __init__(self, portfolio: Portfolio, settings: Settings, lookups: "Lookups | None") -> None:
        self._settings, self._lookups = settings, lookups
        self.case = case = build_case(portfolio, settings)
        if lookups and (rule := case.rules.qualification):
            # Present nominees are not worth a request, but `check` may have found them wanting.
            present = (who for paper in portfolio.papers for who in case.named_on(paper))
            recalled = lookups.recall(case.portfolio, rule, self._unchecked(present))
            self.case = build_case(recalled, settings)

    def check(self, people: Iterable[str]) -> bool:
        """Look up those of these people who are unchecked, and say whether there were any."""
        case = self.case
        rule = case.rules.qualification
        if self._lookups is None or rule is None:
            return False
        unchecked = self._unchecked(people)
        if unchecked:
            self.case = build_case(
                self._lookups.fill(case.portfolio, rule, unchecked), self._settings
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

    def _unchecked(self, people: Iterable[str]) -> set[str]:
        return {who for who in people if self.case.people[who].eligibility == "unchecked"}
