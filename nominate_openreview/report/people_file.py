"""The people file that `init` writes."""

from nominate_openreview.core.identity import Directory
from nominate_openreview.core.portfolio import Portfolio
from nominate_openreview.core.settings import PersonRow
from nominate_openreview.report.sheets import as_csv


def people_csv(portfolio: Portfolio | None) -> str:
    """A people file to fill in, with a row for each author."""
    columns = [name for name in PersonRow._fields if name not in ("id", "source")]
    people, papers = (portfolio.people, portfolio.papers) if portfolio else ((), ())
    names = {person.id: person.name for person in people}
    authors = Directory(people).identify_all(who for paper in papers for who in paper.authors)
    rows = ([who, names.get(who), *(None for _ in columns)] for who in sorted(authors))
    return as_csv(["id", "name", *columns], rows)
