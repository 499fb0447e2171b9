"""`export` and `batch`."""

from dataclasses import replace
from datetime import UTC, datetime
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

from typer import Argument, Option

from nominate_openreview.assess.venues import full_id, rules_for
from nominate_openreview.cli import console, options
from nominate_openreview.cli.inputs import (
    files_of,
    log_in,
    require_not_inputs,
    settings_from,
    tell_notes,
)
from nominate_openreview.cli.names import confirm_names
from nominate_openreview.cli.options import Exit, Flags, Format, attention_if
from nominate_openreview.core.errors import Diagnostics, InputError, NoSuchVenueError, UsageError
from nominate_openreview.core.portfolio import Portfolio, Terms
from nominate_openreview.core.settings import Settings
from nominate_openreview.core.words import count
from nominate_openreview.files.config import load_settings
from nominate_openreview.files.documents import load_plan, save, save_plan
from nominate_openreview.files.storage import write_private
from nominate_openreview.lab.division import safe_name
from nominate_openreview.lab.joint import plan_venues
from nominate_openreview.lab.sources import Source, by_venue, merge, read_sources
from nominate_openreview.planning.names import with_linked_choices, with_linked_names
from nominate_openreview.planning.results import LabPlan
from nominate_openreview.planning.workflow import export_portfolio, fetch_portfolio
from nominate_openreview.report.lab import admin_view, summary_view
from nominate_openreview.report.sheets import plan_csv
from nominate_openreview.report.text import as_markdown
from nominate_openreview.report.verdict import first_line, is_closed

if TYPE_CHECKING:
    from nominate_openreview.platform.client import Client


def export(
    venue: options.Venue,
    out: Annotated[Path, Option(metavar="FILE", help="Where to write the export.")],
    unavailable: Annotated[
        bool, Option("--unavailable", help="Tell the admin that you cannot review.")
    ] = False,
    max_papers: Annotated[
        int | None,
        Option(
            min=0, metavar="N", help="Tell the admin on how many papers at most to nominate you."
        ),
    ] = None,
    config: options.ConfigFile = None,
    field: options.Field = None,
    encoding: options.Encoding = None,
    refresh: options.Refresh = False,
) -> Exit:
    """Save your submissions in a file for your lab's admin.

    The file has no abstract, PDF, token or risk. Only the admin sees --unavailable and
    --max-papers.

    \b
    Example:
      nominate-or export --venue icml2027 --out ada.json --max-papers 2
    """
    settings = load_settings(config, field=field, encoding=encoding)
    require_not_inputs([out], files_of(Flags(config=config), settings))
    terms = Terms(available=False if unavailable else None, max_papers=max_papers)
    exported, gaps = export_portfolio(log_in(), venue, settings, terms, refresh=refresh)
    save(exported, out)
    console.warn([*exported.portfolio.warnings, *gaps])
    state = "It is incomplete: run this again later." if gaps else "Send it to your lab's admin."
    console.say(f"Wrote {count(len(exported.portfolio.papers), 'paper')} to {out}. {state}")
    return attention_if(gaps)


def batch(
    flags: Flags,
    files: Annotated[
        list[Path], Argument(metavar="FILE...", help="Exports, tables, and folders of them.")
    ],
    out_dir: Annotated[Path, Option(metavar="DIR", help="Where the plans and the summary go.")],
    venue: options.OptionalVenue = None,
    keep: Annotated[
        Path | None,
        Option(metavar="LAB.json", help="An agreed plan. Its nominees change only if needed."),
    ] = None,
    offline: Annotated[
        bool, Option("--offline", help="Do not use a login, even with --venue.")
    ] = False,
) -> Exit:
    """Choose the reciprocal reviewers for a whole lab at once, from exports and tables.

    With --venue and a login, your own papers are included, and the people in the tables are
    looked up.

    \b
    Examples:
      nominate-or batch exports --out-dir lab
      nominate-or batch exports --out-dir lab --keep lab/lab.json
    """
    diagnostics = Diagnostics()
    settings = settings_from(flags, diagnostics)
    read = files_of(flags, settings)
    sources = read_sources(
        files, {path.resolve() for path in read if path}, diagnostics, settings.encoding
    )
    diagnostics.raise_errors()
    tell_notes(diagnostics)
    read += [Path(source.name) for source in sources]
    agreed = load_plan(keep) if keep else None
    if agreed and agreed.account:
        raise InputError(f"{keep} is one author's plan. Give --keep the lab's own lab.json.")
    settings = settings.revised(warnings=diagnostics.warnings)
    venue = venue and full_id(venue, settings.venues)
    client = _existing_login() if venue and not offline else None
    if client and venue and (own := _own_papers(client, venue, settings, flags)):
        sources.append(Source("your own login", own, datetime.now(UTC)))
        venue = own.venue
    lab_venues = [full_id(name, settings.venues) for name in settings.lab.venues]
    groups = by_venue(sources, venue, lab_venues)
    if len(groups) > 1 and (flags.out or flags.format in ("json", "csv") or settings.plan.pins):
        raise UsageError("Pins, --out, JSON and CSV are for one venue. Plan one at a time.")
    if client and venue and console.is_interactive():
        together = merge(_with_linked_names(groups[venue], settings))
        settings = confirm_names(together, settings, client, refresh=flags.refresh).settings
    # Names become ids before the merge, or one paper in two sources could be taken for two.
    groups = {key: _with_linked_names(group, settings) for key, group in groups.items()}
    portfolios = (source.portfolio for group in groups.values() for source in group)
    settings = with_linked_choices(settings, portfolios)
    labs = plan_venues(
        groups,
        settings,
        {venue: client},
        refresh=flags.refresh,
        agreed=agreed,
        progress=console.progress,
    )
    several = len(labs) > 1 or len(settings.lab.venues) > 1
    folders = [out_dir / safe_name(lab.plan.venue or "") if several else out_dir for lab in labs]
    # Nothing is written until every venue is planned, and every name is known to be free.
    written = [path for pair in zip(labs, folders, strict=True) for path in _files(*pair)]
    require_not_inputs([flags.out], [*read, keep])
    require_not_inputs(written, read)
    # The private plan must not take the place of a file that is shared.
    require_not_inputs([flags.out, *(path for path in written if path.name != "lab.json")], [keep])
    for lab, folder in zip(labs, folders, strict=True):
        whole = folder / "lab.json"
        if keep and agreed and whole.exists() and keep.samefile(whole):
            copy = folder / f"agreed-{agreed.id}.json"
            save_plan(agreed, copy)
            console.say(f"The plan that was agreed is kept as {copy}.")
        _deliver(lab, folder, flags)
    absent = set(lab_venues) - groups.keys()
    console.warn(f"No export is for {name}, so it was not planned." for name in sorted(absent))
    papers = (paper for lab in labs for paper in lab.plan.papers)
    has_unconfirmed_names = any("name-not-confirmed" in paper.causes for paper in papers)
    return attention_if(has_unconfirmed_names or any(lab.plan.needs_attention for lab in labs))


def _own_papers(client: "Client", venue: str, settings: Settings, flags: Flags) -> Portfolio | None:
    """The admin's submissions. A lab can plan from its tables before a known venue opens."""
    try:
        return fetch_portfolio(client, venue, settings, refresh=flags.refresh)
    except NoSuchVenueError:
        if not rules_for(venue, settings.venues).rules.are_known:
            raise
        console.warn([f"OpenReview has no venue {venue} yet, so only your files are planned."])
        return None


def _with_linked_names(sources: list[Source], settings: Settings) -> list[Source]:
    return [replace(s, portfolio=with_linked_names(s.portfolio, settings)) for s in sources]


def _existing_login() -> "Client | None":
    """Log in if no question is needed, because an admin does not have to have an account."""
    from nominate_openreview.platform.login import NoCredentialsError, connect

    try:
        return connect(progress=console.progress)
    except NoCredentialsError:
        console.say("You are not logged in, so this plans offline, from the files alone.")
        return None


def _files(lab: LabPlan, folder: Path) -> list[Path]:
    members = (folder / "members" / name for name in lab.plan.members.values())
    return [folder / "lab.json", folder / "summary.md", *members]


def _deliver(lab: LabPlan, folder: Path, flags: Flags) -> None:
    whole, summary, *members = _files(lab, folder)
    save_plan(lab.plan, whole)
    write_private(summary, as_markdown(summary_view(lab.summary, counting=False)))
    for member, path in zip(lab.plan.members, members, strict=True):
        save_plan(lab.summary.members[member], path)
    if flags.out:
        save_plan(lab.plan, flags.out)
    if flags.format is Format.CSV:
        console.say_whole(first_line(lab.plan))
    console.show(
        flags.format,
        lab.plan,
        lambda: admin_view(lab),
        lambda: plan_csv(lab.plan),
        lab.plan.warnings,
    )
    stale = sorted(set((folder / "members").glob("*.json")) - set(members))
    console.warn(f"{path} is from an earlier run and is out of date. Remove it." for path in stale)
    console.say(f"Wrote lab.json (private), summary.md and members/ in {folder}.")
    if is_closed(lab.plan):
        return
    if any(map(lab.plan.changes, lab.plan.papers)):
        console.say("Send each member their own file.")
    console.suggest("Next, to draft the messages to nominees", "messages", whole)
