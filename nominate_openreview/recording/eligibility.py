"""Look up the nominees whom a plan never checked: those from a table, or from a hand edit."""

from collections.abc import Iterable, Sequence

from nominate_openreview.core.identity import Directory
from nominate_openreview.core.plan import Plan
from nominate_openreview.core.portfolio import Person, Portfolio
from nominate_openreview.planning.lookups import Lookups
from nominate_openreview.platform.client import Client


def late_verdicts(
    client: Client, plan: Plan, people: Sequence[Person], nominees: Iterable[str]
) -> dict[str, str]:
    """The nominees who are `unqualified` or `unknown`, by the spelling that was given."""
    rule = plan.rules.qualification
    if rule is None:
        return {}
    verdicts = {who: plan.assessment(who).eligibility for who in nominees}
    identify = Directory(people).identify
    unchecked = {who: identify(who) for who in verdicts if verdicts[who] == "unchecked"}
    findable = {p.id for p in people if rule.routes and p.profile and p.profile.found}
    portfolio = Portfolio(form=plan.form, papers=(), people=tuple(people))
    filled = Lookups(client).fill(portfolio, rule, findable.intersection(unchecked.values()))
    found = {p.id: p.qualification.status for p in filled.people if p.qualification}
    verdicts |= {nominee: found.get(who, "unknown") for nominee, who in unchecked.items()}
    return {nominee: status for nominee, status in verdicts.items() if status != "qualified"}
