"""`init`."""

from dataclasses import replace
from pathlib import Path
from typing import Annotated

from typer import Argument, Option

from nominate_openreview.assess.venues import full_id
from nominate_openreview.cli import console, options
from nominate_openreview.cli.inputs import gather, log_in, tell_notes
from nominate_openreview.cli.names import (
    free_people_path,
    look_up_names,
    warn_of_empty_searches,
    write_people,
)
from nominate_openreview.cli.options import Exit, Flags, attention_if
from nominate_openreview.core.errors import Diagnostics, InputError, UsageError
from nominate_openreview.core.identity import name_key
from nominate_openreview.core.names import Proposal
from nominate_openreview.core.portfolio import Portfolio
from nominate_openreview.core.settings import Settings
from nominate_openreview.core.words import count, listing
from nominate_openreview.files.config import STARTER_NAME, read_settings, starter_config
from nominate_openreview.files.storage import write_private
from nominate_openreview.lab.sources import merge, read_sources
from nominate_openreview.planning.names import unlinked_names, with_linked_names
from nominate_openreview.report.people_file import author_rows, looked_up_rows


def init(
    venue: options.OptionalVenue = None,
    papers: Annotated[
        list[Path] | None,
        Option(metavar="FILE", help="A table, an export or a folder. Can be repeated."),
    ] = None,
    more: Annotated[list[Path] | None, Argument(metavar="[FILE]...", hidden=True)] = None,
    look_up: Annotated[
        bool, Option("--look-up", help="With --papers: log in, and propose an id for each name.")
    ] = False,
    people: Annotated[
        Path | None,
        Option(metavar="FILE", help="With --look-up: the people file whose rows are to be kept."),
    ] = None,
    encoding: options.Encoding = None,
    refresh: options.Refresh = False,
    out_dir: Annotated[Path, Option(metavar="DIR", help="Where the two files go.")] = Path(),
) -> Exit:
    """Write a starter config and people file.

    With --venue or --papers, the people file lists your coauthors. No file is ever replaced.

    \b
    Examples:
      nominate-or init --venue icml2027
      nominate-or init --papers papers.csv --look-up
    """
    files = [*(papers or ()), *(more or ())]  # A shell spreads `--papers *.json` over both.
    if look_up and not files:
        raise UsageError("--look-up finds ids for the names in a table. Give one with --papers.")
    if people and not look_up:
        raise UsageError("--people goes with --look-up, which adds ids to a copy of that file.")
    if look_up:
        flags = Flags(people=people, encoding=encoding, refresh=refresh)
        return _look_up(files, venue, flags, out_dir)
    config = out_dir / STARTER_NAME
    people = out_dir / "people.csv"
    existing = list(filter(_exists, (config, people)))
    if len(existing) == 2:
        raise InputError(f"{config} and {people} exist already. Edit them, or give --out-dir.")
    if people not in existing:
        _list_authors(people, files, venue, Flags(encoding=encoding, refresh=refresh))
    _write_config(config)
    console.warn(f"{path} exists already, and was left as it is." for path in existing)
    console.say(f"Fill in what you know, then add --config {config} to `check` and `plan`.")
    return Exit.DONE


def _list_authors(path: Path, files: list[Path], venue: str | None, flags: Flags) -> None:
    portfolio = Portfolio(papers=())
    hint = ""
    if files:
        portfolio, settings = _read(files, flags)
        if unlinked_names(portfolio, settings):
            hint = " Some have a name and no id. Add --look-up to search for their profiles."
    elif venue:
        portfolio = gather(venue, None, flags).portfolio
    else:
        hint = " With --venue, it would list your coauthors."
    rows = write_people(path, author_rows(portfolio), Settings())
    console.say(f"Wrote {path}, with {count(rows, 'person', 'people')}.{hint}")


def _look_up(files: list[Path], venue: str | None, flags: Flags, out_dir: Path) -> Exit:
    usual = out_dir / "people.csv"
    if flags.people is None and usual.is_file():
        flags = replace(flags, people=usual)
    portfolio, settings = _read(files, flags)
    if venue:
        portfolio = portfolio.revised(venue=full_id(venue, settings.venues))
    client = log_in()
    portfolio, proposals = look_up_names(portfolio, settings, client, refresh=flags.refresh)
    listed = (row.id for row in settings.people_rows)
    new_rows = looked_up_rows(portfolio, proposals, listed, client.server.url)
    if flags.people and not _has_news(proposals, settings):
        path = flags.people
        console.say(f"There is no new profile to propose, so {path} was left as it is.")
    else:
        path = free_people_path(out_dir)
        rows = write_people(path, new_rows, settings)
        console.say(f"Wrote {path}, with {count(rows, 'person', 'people')}.")
        if flags.people:
            console.say(f"It includes the rows of {flags.people}, which was left as it is.")
        if proposals:
            _ask_for_review(proposals, path)
    _write_config(out_dir / STARTER_NAME)
    warn_of_empty_searches(proposals)
    arguments: list[object] = ["--venue", venue or "VENUE", "--people", path]
    heading = "Next" if venue else "Next, with your venue in place of VENUE"
    if flags.encoding:
        arguments += ["--encoding", flags.encoding]
    if len(files) == 1 and files[0].is_file() and files[0].suffix.lower() != ".json":
        has_nominees = any(paper.current for paper in portfolio.papers)
        console.suggest(
            heading,
            "check" if has_nominees else "plan",
            "--papers",
            files[0],
            *arguments,
            "--look-up",
        )
    else:
        console.suggest(heading, "batch", *files, *arguments, "--out-dir", "lab")
    return attention_if(any(proposal.search.failure for proposal in proposals))


def _has_news(proposals: list[Proposal], settings: Settings) -> bool:
    """Whether a new people file would have a profile or a name that the present one lacks."""
    listed = {name_key(row.name or row.id) for row in settings.people_rows}
    return any(each.search.candidates or name_key(each.name) not in listed for each in proposals)


def _ask_for_review(proposals: list[Proposal], path: Path) -> None:
    proposed = sum(proposal.choice is not None for proposal in proposals)
    console.say(
        f"Searched for {count(len(proposals), 'name')}, and proposed {count(proposed, 'id')}. "
        f"Please review {path} before you use it: a profile with the right name can belong to "
        "someone else."
    )
    if namesakes := [p.name for p in proposals if p.search.candidates and not p.choice]:
        console.say(
            f"For {listing(namesakes)}, copy the right id from the candidates column "
            "into the id column."
        )


def _read(files: list[Path], flags: Flags) -> tuple[Portfolio, Settings]:
    diagnostics = Diagnostics()
    settings = read_settings(None, flags.people, {}, diagnostics, flags.encoding)
    ignored = [flags.people.resolve()] if flags.people else []
    sources = read_sources(files, ignored, diagnostics, flags.encoding)
    diagnostics.raise_errors()
    tell_notes(diagnostics)
    console.warn(diagnostics.warnings)
    linked = [replace(s, portfolio=with_linked_names(s.portfolio, settings)) for s in sources]
    return merge(linked), settings


def _write_config(path: Path) -> None:
    if not _exists(path):
        write_private(path, starter_config())
        console.say(f"Wrote {path}.")


def _exists(path: Path) -> bool:
    return path.exists() or path.is_symlink()
