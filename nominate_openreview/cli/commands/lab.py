"""`export` and `batch`."""

from pathlib import Path
from typing import Annotated

from typer import Argument, Option

from nominate_openreview.cli import console
from nominate_openreview.cli.exits import Exit, attention_if
from nominate_openreview.cli.options import ConfigFile, Field, Flags, OptionalVenue, Refresh, Venue
from nominate_openreview.core.words import count


def export(
    venue: Venue,
    out: Annotated[Path, Option(metavar="FILE", help="Where to write the export.")],
    config: ConfigFile = None,
    field: Field = None,
    refresh: Refresh = False,
) -> Exit:
    """Save your portfolio, to hand to a lab admin.

    It holds no abstract, PDF, token or risk.

    \b
    Example:
      nominate-or export --venue ICML.cc/2026 --out ada.json
    """
    from nominate_openreview.cli.inputs import log_in, require_not_input
    from nominate_openreview.files.config import load_settings
    from nominate_openreview.files.documents import save
    from nominate_openreview.planning.export import export_portfolio

    require_not_input(out, config)
    settings = load_settings(config, field=field)
    exported, gaps = export_portfolio(log_in(), venue, settings, refresh=refresh)
    save(exported, out)
    console.warn([*exported.portfolio.warnings, *gaps])
    state = "It is incomplete: run this again later." if gaps else "Hand it to your lab's admin."
    console.say(f"Wrote {count(len(exported.portfolio.papers), 'paper')} to {out}. {state}")
    return attention_if(gaps)


def batch(
    flags: Flags,
    files: Annotated[
        list[Path], Argument(metavar="FILE...", help="Exports, tables, and folders of them.")
    ],
    out_dir: Annotated[Path, Option(metavar="DIR", help="Where the plans and the summary go.")],
    venue: OptionalVenue = None,
    offline: Annotated[
        bool, Option("--offline", help="Do not use a login, even with --venue.")
    ] = False,
) -> Exit:
    """Plan a whole lab jointly, from exports and tables.

    With --venue and a login, your own papers join in, and what the tables lack is looked up.

    \b
    Example:
      nominate-or batch exports --out-dir lab
    """
    from nominate_openreview.cli.batcher import run_batch

    return run_batch(files, out_dir, venue, flags, offline=offline)
