"""`who`."""

from typing import Annotated

from typer import Argument

from nominate_openreview.assess.venues import full_id
from nominate_openreview.cli import console, options
from nominate_openreview.cli.inputs import log_in, settings_from, tell_notes
from nominate_openreview.cli.options import Exit, Flags
from nominate_openreview.core.errors import Diagnostics
from nominate_openreview.planning.who import require_people
from nominate_openreview.planning.who import who as judge_people
from nominate_openreview.report.who import who_view


def who(
    venue: options.Venue,
    persons: Annotated[
        list[str] | None,
        Argument(metavar="[PERSON]...", help="Names, profile ids or links. Default: you."),
    ] = None,
    config: options.ConfigFile = None,
    people: options.PeopleFile = None,
    refresh: options.Refresh = False,
    format: options.ShortFormat = "table",
) -> Exit:
    """Say whom a venue would accept as a reciprocal reviewer, before you submit.

    For a name, it answers for each profile that has exactly that name.

    \b
    Example:
      nominate-or who --venue icml2027 'Bo Marsh' '~Cy_Fenn1'
    """
    diagnostics = Diagnostics()
    settings = settings_from(Flags(config=config, people=people), diagnostics)
    diagnostics.raise_errors()
    tell_notes(diagnostics)
    # A mistake is refused before any password is asked for.
    full_id(venue, settings.venues)
    require_people(persons or ())
    answers = judge_people(log_in(), venue, persons or (), settings, refresh=refresh)
    console.show(format, answers, lambda: who_view(answers), warnings=answers.warnings)
    return Exit.DONE
