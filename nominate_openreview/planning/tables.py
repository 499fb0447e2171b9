"""A portfolio from a table of papers."""

from functools import partial
from os import PathLike
from pathlib import Path

from nominate_openreview.assess.rows import match_rows
from nominate_openreview.assess.venue_cells import is_other_venue
from nominate_openreview.assess.venues import full_id
from nominate_openreview.core.errors import Diagnostics
from nominate_openreview.core.identity import Directory, with_names
from nominate_openreview.core.names import NameLinks, link_names
from nominate_openreview.core.portfolio import Portfolio
from nominate_openreview.core.settings import Settings
from nominate_openreview.files.papers import read_table


def load_portfolio(path: str | PathLike[str], venue: str | None = None) -> Portfolio:
    """A table's papers. With a venue, its rules apply, and other venues' rows are left out."""
    return table_portfolio(Path(path), venue, Settings(), Diagnostics())


def table_portfolio(
    path: Path, venue: str | None, settings: Settings, diagnostics: Diagnostics
) -> Portfolio:
    """Like `load_portfolio`, but lists the people file's errors together with the table's."""
    own = Diagnostics(errors=diagnostics.errors, notes=diagnostics.notes)
    venue = venue and full_id(venue, settings.venues)
    is_other = partial(is_other_venue, venue) if venue else None
    papers = read_table(path, own, settings.encoding, is_other).papers
    people = with_names(link_names((), papers, NameLinks(settings.people_rows)), papers, own)
    if diagnostics.errors:
        match_rows(settings.people_rows, Directory(people, papers), diagnostics)
        diagnostics.raise_errors()
    return Portfolio(
        venue=venue,
        papers=papers,
        people=tuple(people),
        warnings=tuple(own.warnings),
    )
