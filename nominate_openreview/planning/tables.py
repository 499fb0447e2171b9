"""A portfolio from a table of papers."""

from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING

from nominate_openreview.assess.rows import match_rows
from nominate_openreview.assess.venues import full_id
from nominate_openreview.core.errors import Diagnostics
from nominate_openreview.core.identity import Directory, with_names
from nominate_openreview.core.portfolio import Portfolio
from nominate_openreview.core.settings import Settings
from nominate_openreview.files.papers import read_papers

if TYPE_CHECKING:
    pass


def load_portfolio(path: str | PathLike[str], venue: str | None = None) -> Portfolio:
    """The papers in a table. With a venue, its rules will apply to them."""
    return table_portfolio(Path(path), venue, Settings(), Diagnostics())


def table_portfolio(
    path: Path, venue: str | None, settings: Settings, diagnostics: Diagnostics
) -> Portfolio:
    """Like `load_portfolio`, but lists the people file's errors together with the table's."""
    own = Diagnostics(errors=diagnostics.errors, notes=diagnostics.notes)
    papers = read_papers(path, own, settings.encoding)
    people = with_names((), papers, own)
    if diagnostics.errors:
        match_rows(settings.people_rows, Directory(people, papers), diagnostics)
        diagnostics.raise_errors()
    return Portfolio(
        venue=venue and full_id(venue, settings.venues),
        papers=papers,
        people=tuple(people),
        warnings=tuple(own.warnings),
    )
