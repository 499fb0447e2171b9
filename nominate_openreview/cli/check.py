"""`check`: at one venue, in a table, or at every venue where the user has a submission."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from datetime import UTC, datetime
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

from typer import Option

from nominate_openreview.assess.venues import full_id, rules_for, short_name
from nominate_openreview.audit.schedule import lock
from nominate_openreview.cli import console, options
from nominate_openreview.cli.confirming import confirm_and_apply, confirm_names_command, tell
from nominate_openreview.cli.inputs import (
    Inputs,
    files_of,
    gather,
    log_in,
    log_in_to_find_venues,
    no_submissions_message,
    require_not_inputs,
    settings_from,
    tell_notes,
)
from nominate_openreview.cli.options import Exit, Flags, Format, attention_if
from nominate_openreview.cli.recording import exit_of
from nominate_openreview.core.errors import Diagnostics, NominateError, PlatformError, UsageError
from nominate_openreview.core.plan import Plan
from nominate_openreview.core.portfolio import Portfolio
from nominate_openreview.core.receipt import Recording
from nominate_openreview.core.settings import Settings
from nominate_openreview.files.documents import save_plan
from nominate_openreview.files.storage import write_private
from nominate_openreview.planning.check import (
    Checked,
    after_applying,
    checked_from,
    look_up_and_check,
    settings_for,
)
from nominate_openreview.planning.draft import Draft, look_up_and_fix
from nominate_openreview.planning.results import Check, Checks
from nominate_openreview.planning.warnings import unfollowed_instructions
from nominate_openreview.planning.workflow import fetch_portfolio
from nominate_openreview.report import sheets
from nominate_openreview.report.check import as_calendar, check_view
from nominate_openreview.report.phrases import is_submitted, label_in, venue_name
from nominate_openreview.report.recording import recording_view
from nominate_openreview.report.text import Block, Lines
from nominate_openreview.report.verdict import attention_blocks, first_line

if TYPE_CHECKING:
    from nominate_openreview.platform.client import Client


@dataclass(frozen=True)
class Run:
    """What the user asked of this check."""

    flags: Flags
    fix: bool
    yes: bool
    dry_run: bool
    strict: bool


@dataclass(frozen=True)
class Ending:
    """How the check of one venue ended."""

    result: Check
    headline: str
    view: list[Block]
    code: Exit


def check(
    venue: options.OptionalVenue = None,
    papers: options.Papers = None,
    look_up: options.LookUp = False,
    fix: Annotated[
        bool, Option("--fix", help="Fix what fails in the fewest edits, after asking.")
    ] = False,
    yes: options.Yes = False,
    dry_run: options.DryRun = False,
    strict: Annotated[
        bool, Option("--strict", help="Exit with 3 if any paper's status is unknown.")
    ] = False,
    out: Annotated[Path | None, Option(metavar="FILE", help="Save the fixes as a plan.")] = None,
    calendar: Annotated[
        Path | None, Option(metavar="F.ics", help="Write the deadlines and duties to a calendar.")
    ] = None,
    watch: Annotated[
        bool, Option("--watch", help="Keep checking until the deadline, and print what changes.")
    ] = False,
    every: Annotated[
        float | None,
        Option(metavar="SECONDS", help="With --watch: the time between checks. Default: 300."),
    ] = None,
    notify: Annotated[
        str | None,
        Option(
            metavar="URL",
            help="With --watch: also send the changes to this Apprise URL (Slack, email, desktop). "
            "NOMINATE_OR_NOTIFY does the same, and keeps the URL out of your shell's history.",
        ),
    ] = None,
    config: options.ConfigFile = None,
    people: options.PeopleFile = None,
    pin: options.Pins = None,
    exclude: options.Exclusions = None,
    field: options.Field = None,
    encoding: options.Encoding = None,
    refresh: options.Refresh = False,
    format: options.AnyFormat = Format.TABLE,
) -> Exit:
    """Check each paper's reciprocal reviewer against the venue's rules.

    Each paper passes, fails, or is unknown. Without --venue, it checks every venue where you have
    a submission. It exits with 3 if it finds a problem, or if a check could not be made.

    \b
    Examples:
      nominate-or check
      nominate-or check --venue icml2027 --fix
      nominate-or check --watch
      nominate-or check --venue icml2027 --papers papers.csv --look-up
    """
    if watch:
        _refuse_with_watch(fix=fix, papers=papers, out=out, calendar=calendar, format=format)
    elif every is not None or notify is not None:
        raise UsageError("--every and --notify go with --watch. Add --watch.")
    if (yes or dry_run) and not fix:
        raise UsageError("--yes and --dry-run go with --fix. Without it nothing is written.")
    flags = Flags(
        config=config,
        people=people,
        pin=pin,
        exclude=exclude,
        field=field,
        encoding=encoding,
        refresh=refresh,
        out=out,
        format=format,
    )
    run = Run(flags, fix=fix, yes=yes, dry_run=dry_run, strict=strict)
    if venue is None:
        _refuse_without_venue(run, papers)
    if watch:
        return _watch(venue, run, every, notify)
    if venue is None and papers is None:
        return _check_every_venue(run, calendar)
    inputs = gather(
        venue, papers, flags, look_up=look_up or fix, outputs=[calendar], ask_names=not yes
    )
    ending = _check_one(inputs, run)
    _write_calendar(calendar, [ending.result])
    if format is not Format.TABLE:
        _print_document(ending.result, [ending], format)
    return ending.code


def _refuse_without_venue(run: Run, papers: Path | None) -> None:
    flags = run.flags
    needs_venue = {"--yes": run.yes, "--out": flags.out, "--pin": flags.pin, "--field": flags.field}
    for flag, is_given in needs_venue.items():
        if is_given and (papers is None or flag == "--yes"):
            raise UsageError(f"{flag} is for one venue. Add --venue, such as icml2027.")


def _refuse_with_watch(
    *, fix: bool, papers: Path | None, out: Path | None, calendar: Path | None, format: Format
) -> None:
    if fix:
        raise UsageError(
            "--watch never writes, so it cannot go with --fix. Run `check --fix` by itself."
        )
    if papers:
        raise UsageError("--watch follows your submissions on OpenReview. Leave out --papers.")
    if out or calendar or format is not Format.TABLE:
        flag = "--out" if out else "--calendar" if calendar else f"--format {format}"
        raise UsageError(f"{flag} is for a single check. Leave it out, or leave out --watch.")


def _watch(venue: str | None, run: Run, every: float | None, notify: str | None) -> Exit:
    """Watch one venue, or each that has a live submission. Bad flags stop it before any login."""
    # These load the HTTP client, which a check of a table does without.
    from nominate_openreview.cli import watch
    from nominate_openreview.planning.watching import Watch

    interval = watch.interval_of(every)
    notifier = watch.notifier_for(notify)
    settings = _read_settings(run.flags)
    if venue is None:
        client = log_in_to_find_venues()
        venues = _live_venues(client, settings)
    else:
        full_id(venue, settings.venues)  # Refuses a misspelt venue.
        client = log_in()
        venues = [venue]
    if not venues:
        console.result(f"{no_submissions_message()}\n")
        return Exit.DONE
    watched = Watch(
        client,
        venues,
        settings,
        chosen_by_user=venue is not None,
        refresh=run.flags.refresh,
        to_be_shared=notifier is not None,
    )
    watch.follow(watched, client, interval, notifier, run.flags)
    return attention_if(watched.needs_attention(strict=run.strict))


def _check_one(inputs: Inputs, run: Run) -> Ending:
    """Check, and fix if that was asked. A table is printed on the way; other formats are not."""
    flags = run.flags
    find_fixes = partial(look_up_and_fix, strict_pins=run.fix, to_be_saved=bool(flags.out))
    checked = look_up_and_check(inputs.planner(flags.refresh), inputs.client, find_fixes)
    result, fixes, draft = checked
    _saved(draft, flags, fixes)
    view = check_view(result, fixes, verbose=console.is_verbose())
    can_fix = any(paper.repair for paper in fixes.papers) and not fixes.form.advice_only
    will_fix = run.fix and can_fix
    if will_fix or flags.format is Format.TABLE:
        tell(flags.format, view)
    console.warn(result.warnings)
    if unfollowed_instructions(draft.planner, draft.nominees) and not fixes.form.advice_only:
        # A least gain of a whole paper leaves only the edits that a rule or the user demands.
        again = [*inputs.source, *flags.arguments(), "--min-gain", 1, "--confirm"]
        console.suggest("To follow every pin and exclusion", "plan", *again)
    if will_fix:
        return _fix(checked, inputs, run)
    if run.fix and fixes.findings:
        console.say("Nothing was changed, because we found no edit that fixes this.")
    if step := _next_step(fixes, inputs, flags, can_fix=can_fix):
        console.say_next(flags.format, *step)
    code = attention_if(result.needs_attention(strict=run.strict))
    return Ending(result, first_line(fixes), view, code)


def _saved(draft: Draft, flags: Flags, fixes: Plan | None = None) -> Plan:
    """The fixes as a plan, saved in full if that was asked for."""
    if flags.out is None:
        return fixes or checked_from(draft).fixes
    plan = draft.plan()
    save_plan(plan, flags.out)
    return plan


def _fix(checked: Checked, inputs: Inputs, run: Run) -> Ending:
    flags = run.flags
    draft, plan, recording = confirm_and_apply(
        checked.draft,
        _saved(checked.draft, flags) if flags.out else checked.fixes,
        inputs,
        flags.format,
        solve=partial(look_up_and_fix, strict_pins=True, to_be_saved=bool(flags.out)),
        finish=lambda draft: _saved(draft, flags),
        yes=run.yes,
        dry_run=run.dry_run,
    )
    after = checked
    if any(outcome.status not in ("ready", "declined") for outcome in recording.outcomes):
        edited = replace(inputs, portfolio=_papers_now(draft, inputs, recording))
        after = checked_from(look_up_and_fix(edited.planner(refresh=False)))
        left = [Lines([f"Now, {first_line(after.fixes)}"]), *attention_blocks(after.fixes)]
        if not recording.stopped:
            tell(flags.format, left, gap=True)
    result = after.result.revised(
        tasks=checked.result.tasks,
        warnings=tuple(dict.fromkeys((*checked.result.warnings, *after.result.warnings))),
        **recording.only("outcomes", "stopped", "receipt"),
    )
    view = [
        *recording_view(recording, label_in(plan)),
        *check_view(result, after.fixes, verbose=console.is_verbose()),
    ]
    code = exit_of(recording) or attention_if(result.needs_attention(strict=run.strict))
    return Ending(result, first_line(after.fixes), view, code)


def _papers_now(draft: Draft, inputs: Inputs, recording: Recording) -> Portfolio:
    """The papers after the edits. A skipped edit may mean that a coauthor changed the paper."""
    before = draft.planner.portfolio
    was_overtaken = any(outcome.status == "skipped" for outcome in recording.outcomes)
    if was_overtaken and inputs.client and before.account and before.venue:
        with suppress(PlatformError):
            return fetch_portfolio(inputs.client, before.venue, inputs.settings)
    return after_applying(before, recording)


def _next_step(fixes: Plan, inputs: Inputs, flags: Flags, *, can_fix: bool) -> list[object]:
    """The command that does the most about what was found, if there is one."""
    causes = {cause for paper in fixes.papers for cause in paper.causes}
    again = ["check", *inputs.source, *flags.arguments()]
    if "nominee-not-known" in causes and fixes.account is None:
        return ["plan", *inputs.source, *flags.arguments()]
    if "name-not-confirmed" in causes and (step := confirm_names_command(inputs)):
        return step
    if can_fix and fixes.venue and is_submitted(fixes):
        return [*again, "--fix"]
    if "offline" in causes and inputs.client is None:
        return [*again, "--look-up"]
    return []


def _check_every_venue(run: Run, calendar: Path | None) -> Exit:
    """Check each venue where the user has a live submission, the nearest deadline first."""
    flags = run.flags
    found, errors = fetch_every_venue(flags, [calendar])
    endings = []
    for place, inputs in enumerate(found):
        if place and flags.format is Format.TABLE:
            console.result("\n")
        form = inputs.portfolio.form
        has_field = form.field or form.field_candidates
        endings.append(_check_one(inputs, run) if has_field else _without_field(inputs, run))
    for venue, error in errors.items():
        console.complain(f"{venue} could not be checked. {error}")
    if not found and not errors:
        write = console.result if flags.format is Format.TABLE else console.aside
        write(f"{no_submissions_message()}\n")
    checks = Checks(checks=tuple(ending.result for ending in endings), errors=errors)
    _write_calendar(calendar, checks.checks)
    if flags.format is not Format.TABLE:
        _print_document(checks, endings, flags.format)
    return max([attention_if(errors), *(ending.code for ending in endings)])


def fetch_every_venue(
    flags: Flags, outputs: Sequence[Path | None] = ()
) -> tuple[list[Inputs], dict[str, str]]:
    """The user's papers at each venue, the nearest deadline first, and the venues that failed."""
    from nominate_openreview.platform.replies import DeadLoginError

    settings = _read_settings(flags, outputs)
    client = log_in_to_find_venues()
    venues = _live_venues(client, settings)
    portfolios = []
    errors = {}
    for venue in venues:
        try:
            portfolios.append(fetch_portfolio(client, venue, settings, refresh=flags.refresh))
        except DeadLoginError:
            raise
        except NominateError as error:
            errors[venue] = str(error)
    found = [
        Inputs(
            portfolio,
            settings_for(portfolio, portfolios, settings),
            client,
            ["--venue", short_name(portfolio.venue or "")],
        )
        for portfolio in portfolios
    ]
    return sorted(found, key=_urgency), errors


def _read_settings(flags: Flags, outputs: Sequence[Path | None] = ()) -> Settings:
    diagnostics = Diagnostics()
    settings = settings_from(flags, diagnostics)
    require_not_inputs(outputs, files_of(flags, settings))
    diagnostics.raise_errors()
    tell_notes(diagnostics)
    return settings


def _live_venues(client: "Client", settings: Settings) -> list[str]:
    from nominate_openreview.platform.my_venues import live_venues

    venues = live_venues(client)
    if len(venues) > 1 and (settings.plan.pins or settings.plan.field):
        raise UsageError("The config's pins and field are for one venue. Add --venue.")
    return venues


def _urgency(inputs: Inputs) -> tuple[bool, datetime]:
    """Open venues go by their deadline. Closed ones, and those with no date, come last."""
    portfolio = inputs.portfolio
    due = lock(rules_for(portfolio.venue, inputs.settings.venues).rules, portfolio.form).due
    is_last = due is None or bool(portfolio.form.advice_only)
    return is_last, due or datetime.max.replace(tzinfo=UTC)


def _without_field(inputs: Inputs, run: Run) -> Ending:
    """One line for a venue whose form asks for no reviewer. Nobody is looked up for it."""
    planner = replace(inputs, client=None).planner(refresh=False)
    result, fixes, _ = checked_from(look_up_and_fix(planner))
    line = f"{venue_name(fixes)}: its form has no reviewer field, so there is nothing to check"
    if run.flags.format is Format.TABLE:
        tell(Format.TABLE, [Lines([line])])
    return Ending(result.revised(warnings=()), line, [Lines([line])], Exit.DONE)


def _print_document(document: Check | Checks, endings: Sequence[Ending], format: Format) -> None:
    """The one document on stdout. CSV has no place for the counts, so they go to stderr."""
    results = [ending.result for ending in endings]
    if format is Format.CSV:
        for ending in endings:
            console.say_whole(ending.headline)
    console.show(
        format,
        document,
        lambda: [block for ending in endings for block in ending.view],
        lambda: sheets.findings_csv(results),
        [warning for result in results for warning in result.warnings],
        warn_too=False,
    )


def _write_calendar(path: Path | None, checks: Sequence[Check]) -> None:
    if path is None:
        return
    write_private(path, as_calendar(checks))
    has_dates = any(check.deadlines for check in checks)
    console.say(f"Wrote {path}." if has_dates else f"Wrote {path}. No date is known yet.")
