"""Keep the venue's cap in view when only some of a plan's changes happen."""

from collections import Counter
from collections.abc import Iterable, Sequence

from nominate_openreview.core.consent import Change
from nominate_openreview.core.identity import Directory
from nominate_openreview.core.plan import Plan
from nominate_openreview.platform.submissions import Submission


class CapWatch:
    """Counts nominations as they stand on OpenReview, with some changes made."""

    def __init__(
        self, plan: Plan, directory: Directory, field: str, submissions: Sequence[Submission]
    ) -> None:
        self._directory = directory
        planned = Counter(directory.identify(p.nominee) for p in plan.papers if p.nominee)
        self._caps = {
            directory.identify(person.id): person.cap
            for person in plan.people
            if person.cap is not None
        }
        if plan.rules.cap_waivable:
            self._caps = {who: max(cap, planned[who]) for who, cap in self._caps.items()}
        # A member's caps already allow for the lab's other papers, as they will be once recorded.
        in_plan = {paper.id for paper in plan.papers}
        counted = (
            each
            for each in submissions
            if plan.risk is not None or in_plan & {each.id, str(each.number)}
        )
        exempt = {paper.id for paper in plan.papers if paper.exemption}
        self._named = {each.id: each.nominees(field) for each in counted if each.id not in exempt}

    def over(self, changes: Iterable[Change]) -> dict[str, tuple[int, int]]:
        """Who is over the cap after these changes, with their load and their cap."""
        named = self._named | {change.paper: change.new for change in changes}
        loads = Counter(
            who for each in named.values() for who in self._directory.identify_all(each)
        )
        return {
            who: (load, self._caps[who])
            for who, load in sorted(loads.items())
            if load > self._caps.get(who, load)
        }

    def to_hold_back(self, changes: Sequence[Change]) -> list[Change]:
        """Changes that would put someone over the cap, because one they rely on cannot happen."""
        going = list(changes)
        while True:
            over = self.over(going)
            adding = [change for change in going if self._gainers(change) & over.keys()]
            if not adding:
                return [change for change in changes if change not in going]
            going.remove(adding[-1])

    def warnings(self, changes: Iterable[Change]) -> list[str]:
        """A sentence for each person whom these changes leave over the cap."""
        return [
            f"{who} is left named on {load} of these papers, over the venue's cap ({cap}). "
            "Finish the remaining changes or plan again before the deadline."
            for who, (load, cap) in self.over(changes).items()
        ]

    def _gainers(self, change: Change) -> set[str]:
        identify_all = self._directory.identify_all
        return set(identify_all(change.new)) - set(identify_all(change.old))
