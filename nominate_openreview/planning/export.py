"""A member's portfolio, with everything that a lab admin needs to plan it offline."""

from nominate_openreview.core.portfolio import Export
from nominate_openreview.core.settings import Settings
from nominate_openreview.planning.cautions import failed_lookups
from nominate_openreview.planning.workflow import fetch_portfolio, open_inquiry
from nominate_openreview.platform.client import Client


def export_portfolio(
    client: Client, venue: str, settings: Settings, *, refresh: bool
) -> tuple[Export, list[str]]:
    """The export, and what keeps it from being complete.

    Everyone is looked up, since a joint plan may pick anyone. The member's own knowledge and
    prior are private, and play no part.
    """
    portfolio = fetch_portfolio(client, venue, settings, refresh=refresh)
    inquiry = open_inquiry(portfolio, Settings(venues=settings.venues), client, refresh)
    inquiry.check(inquiry.case.people)
    case = inquiry.case
    gaps = list(failed_lookups(case))
    rule = case.rules.qualification
    return Export(complete=not gaps, rule=rule.text if rule else "", portfolio=case.portfolio), gaps
