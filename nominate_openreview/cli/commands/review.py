"""`check` and `compare`."""

from nominate_openreview.cli import console
from nominate_openreview.cli.exits import Exit, attention_if
from nominate_openreview.cli.options import (
    ConfigFile,
    Field,
    Flags,
    Format,
    OptionalVenue,
    Papers,
    PeopleFile,
    Refresh,
    Venue,
)


def check(
    venue: Venue,
    config: ConfigFile = None,
    people: PeopleFile = None,
    field: Field = None,
    refresh: Refresh = False,
    format: Format = "table",
) -> Exit:
    """Audit your present nominations against a venue's rules.

    Exits with 3 if it finds anything.

    \b
    Example:
      nominate-or check --venue ICLR.cc/2026
    """
    from nominate_openreview.cli.inputs import gather
    from nominate_openreview.cli.output import show
    from nominate_openreview.planning.audit import audit
    from nominate_openreview.planning.workflow import open_inquiry
    from nominate_openreview.report.sheets import audit_csv
    from nominate_openreview.report.views.audit import audit_view

    inputs = gather(venue, None, Flags(config=config, people=people, field=field, refresh=refresh))
    found = audit(open_inquiry(*inputs, refresh))
    show(found, format, audit_view, audit_csv)
    console.warn(found.warnings)
    return attention_if(found.findings)


def compare(flags: Flags, venue: OptionalVenue = None, papers: Papers = None) -> Exit:
    """Set habits, baselines, variants and limits side by side.

    \b
    Example:
      nominate-or compare --venue ICLR.cc/2026
    """
    from nominate_openreview.cli.inputs import gather
    from nominate_openreview.cli.output import show
    from nominate_openreview.files.documents import save
    from nominate_openreview.planning import comparison
    from nominate_openreview.planning.workflow import open_inquiry
    from nominate_openreview.report.sheets import comparison_csv
    from nominate_openreview.report.views.comparison import comparison_view

    found = comparison.compare(open_inquiry(*gather(venue, papers, flags), flags.refresh))
    if flags.out:
        save(found, flags.out)
    show(found, flags.format, comparison_view, comparison_csv)
    console.warn(found.warnings)
    return Exit.DONE
