"""`init`."""

from pathlib import Path
from typing import Annotated

from typer import Argument, Option

from nominate_openreview.cli import console
from nominate_openreview.cli.inputs import gather, tell_notes
from nominate_openreview.cli.options import (
    Encoding,
    Exit,
    Flags,
    OptionalVenue,
)
from nominate_openreview.core.errors import Diagnostics, InputError
from nominate_openreview.core.portfolio import Portfolio
from nominate_openreview.core.words import count
from nominate_openreview.files.config import STARTER_NAME, starter_config
from nominate_openreview.files.decoding import require_encoding
from nominate_openreview.files.storage import write_private
from nominate_openreview.lab.sources import merge, read_sources
from nominate_openreview.report.people_file import people_csv


def init(
    venue: OptionalVenue = None,
    papers: Annotated[
        list[Path] | None,
        Option(metavar="FILE", help="A table, an export or a folder. Can be repeated."),
    ] = None,
    more: Annotated[list[Path] | None, Argument(metavar="[FILE]...", hidden=True)] = None,
    encoding: Encoding = None,
    out_dir: Annotated[Path, Option(metavar="DIR", help="Where the two files go.")] = Path(),
) -> Exit:
    """Write a starter config and people file.

    With --venue or --papers, the people file lists your coauthors. No file is ever replaced.

    \b
    Example:
      nominate-or init --venue iclr2026
    """
    config, people = out_dir / STARTER_NAME, out_dir / "people.csv"
    present = [path for path in (config, people) if path.exists() or path.is_symlink()]
    if len(present) == 2:
        raise InputError(f"{config} and {people} exist already. Edit them, or give --out-dir.")
    if people not in present:
        files = [*(papers or ()), *(more or ())]  # A shell spreads `--papers *.json` over both.
        portfolio = (
            _listed(files, encoding)
            if files
            else gather(venue, None, Flags()).portfolio
            if venue
            else None
        )
        table = people_csv(portfolio)
        write_private(people, table)
        hint = "" if portfolio else " With --venue, it would list your coauthors."
        listed = count(len(table.splitlines()) - 1, "person", "people")
        console.say(f"Wrote {people}, with {listed}.{hint}")
    if config not in present:
        write_private(config, starter_config())
        console.say(f"Wrote {config}.")
    console.warn(f"{path} exists already, and was left as it is." for path in present)
    console.say(f"Fill in what you know, then add --config {config} to `check` and `plan`.")
    return Exit.DONE


def _listed(files: list[Path], encoding: str | None) -> Portfolio:
    if encoding:
        require_encoding(encoding)
    diagnostics = Diagnostics()
    sources = read_sources(files, (), diagnostics, encoding)
    diagnostics.raise_errors()
    tell_notes(diagnostics)
    console.warn(diagnostics.warnings)
    return merge(sources)
