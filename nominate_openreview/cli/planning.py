"""`check`, `plan`, `compare` and `who`."""

from collections.abc import Callable
from dataclasses import replace
from pathlib import Path
from typing import Annotated

from typer import Option

from nominate_openreview.cli import console, options
from nominate_openreview.cli.inputs import Inputs, gather, log_in
from nominate_openreview.cli.options import Exit, Flags, NoConsentError, attention_if
from nominate_openreview.cli.recording import Asker, PickChangeWanted, exit_of, record
from nominate_openreview.core.errors import InputError, UsageError
from nominate_openreview.core.identity import find_paper
from nominate_openreview.core.plan import Plan
from nominate_openreview.core.receipt import Recording
from nominate_openreview.files.documents import save, save_plan
from nominate_openreview.files.storage import write_private
from nominate_openreview.planning import check as checking
from nominate_openreview.planning import comparison
from nominate_openreview.planning.draft import Draft
from nominate_openreview.planning.planner import Planner
from nominate_openreview.planning.results import OFFLINE
from nominate_openreview.report import sheets
from nominate_openreview.report.check import as_calendar, check_view, left_view
from nominate_openreview.report.comparison import comparison_view
from nominate_openreview.report.phrases import standing
from nominate_openreview.report.plan import plan_view
from nominate_openreview.report.recording import recording_view
from nominate_openreview.report.text import Block

_CHECKS_FLAGS = ("config", "people", "pin", "exclude", "field", "encoding")


def check(
    venue: options.Venue,
    papers: options.Papers = None,
    look_up: options.LookUp = False,
    fix: Annotated[
        bool, Option("--fix", help="Mend it in the fewest edits, after asking.")
    ] = False,
    yes: options.Yes = False,
    dry_run: options.DryRun = False,
    out: Annotated[Path | None, Option(metavar="FILE", help="Save the repairs as a plan.")] = None,
    calendar: Annotated[
        Path | None, Option(metavar="F.ics", help="Write the deadlines and duties.")
    ] = None,
    config: options.ConfigFile = None,
    people: options.PeopleFile = None,
    pin: options.Pins = None,
    exclude: options.Exclusions = None,
    field: options.Field = None,
    encoding: options.Encoding = None,
    refresh: options.Refresh = False,
    format: options.Format = "table",
) -> Exit:
    """Find the nominations that break a venue's rules, and mend them.

    Exits with 3 if anything is left to see to, or if a nominee could not be checked.

    \b
    Examples:
      nominate-or check --venue iclr2026
      nominate-or check --venue iclr2026 --fix
    """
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
    inputs = gather(venue, papers, flags, look_up=look_up or fix, outputs=[calendar])
    draft = checking.repairs_for(inputs.planner(refresh))
    found, repairs = checking.check(draft, inputs.client), saved_plan(draft, flags)
    if calendar:
        write_private(calendar, as_calendar(found))
        console.say(
            f"Wrote {calendar}." + " No date is known for this venue yet." * (not found.deadlines)
        )

    def view() -> list[Block]:
        return check_view(found, repairs, verbose=console.is_verbose())

    def show() -> None:
        console.show(
            format, found, view, lambda: sheets.findings_csv(found.findings), found.warnings
        )

    mendable = bool(draft.edits and draft.found.problems and not repairs.form.advice_only)
    if not (fix and mendable):
        show()
        if mendable:
            _say_next(format, "check", *inputs.source, *flags.arguments(), "--fix")
        return attention_if(not found.is_clear)
    _tell(format, view(), found.warnings)
    draft, _, recording = _record(
        draft, repairs, inputs, flags, checking.repairs_for, yes=yes, dry_run=dry_run
    )
    found = checking.left_after(found, recording, draft)
    if format != "table":
        console.show(
            format,
            found,
            lambda: recording_view(recording),
            lambda: sheets.findings_csv(found.findings),
        )
    elif not (dry_run or recording.declined or recording.stopped):
        console.result(console.laid_out(left_view(found)))
    return exit_of(recording) or attention_if(not found.is_clear)


def plan(
    flags: Flags,
    venue: options.OptionalVenue = None,
    papers: options.Papers = None,
    look_up: options.LookUp = False,
    confirm: options.Confirm = False,
    yes: options.Yes = False,
    dry_run: options.DryRun = False,
) -> Exit:
    """Plan your nominations at a venue, or those in a table.

    It shows the repairs first, then what further edits would buy. Only --confirm can write, and it
    asks first.

    \b
    Examples:
      nominate-or plan --venue iclr2026 --out plan.json
      nominate-or plan --papers papers.csv --people people.csv --min-gain 0.005
    """
    if (yes or dry_run) and not confirm:
        raise UsageError("--yes and --dry-run go with --confirm. Without it nothing is written.")
    if confirm and venue is None:
        raise UsageError("--confirm needs --venue, to know where to record.")
    inputs = gather(venue, papers, flags, look_up=look_up)
    draft = Draft.best(inputs.planner(flags.refresh))
    if flags.format == "csv" and not (confirm or flags.out):
        # A sheet shows no people and no figures, which on a conference are most of the work.
        console.result(sheets.picks_csv(draft.picks()))
        console.warn(draft.warnings)
        return attention_if(draft.needs_attention)
    made = saved_plan(draft, flags)
    if not confirm:
        show_plan(made, flags)
        _say_next(flags.format, *_next_command(made, inputs, flags))
        return attention_if(made.needs_attention)
    try:
        _tell(flags.format, plan_view(made, verbose=console.is_verbose()), made.warnings)
        if made.form.advice_only or made.breaches:
            console.say("This plan cannot be recorded, so nothing was written.")
            return Exit.ATTENTION
        _, made, recording = _record(
            draft, made, inputs, flags, Draft.best, yes=yes, dry_run=dry_run
        )
        return exit_of(recording) or attention_if(made.needs_attention)
    finally:
        if flags.format != "table":  # One document: the plan as it ends up.
            show_plan(made, flags, warn=False)


def compare(
    flags: Flags,
    venue: options.OptionalVenue = None,
    papers: options.Papers = None,
    look_up: options.LookUp = False,
) -> Exit:
    """Set ways to nominate side by side, and say which to choose.

    \b
    Example:
      nominate-or compare --venue iclr2026
    """
    found = comparison.compare(gather(venue, papers, flags, look_up=look_up).planner(flags.refresh))
    if flags.out:
        save(found, flags.out)
    console.show(
        flags.format,
        found,
        lambda: comparison_view(found, verbose=console.is_verbose()),
        lambda: sheets.comparison_csv(found),
        found.warnings,
    )
    return Exit.DONE


def show_plan(made: Plan, flags: Flags, *, warn: bool = True) -> None:
    """Print a plan in the format that was asked for."""

    def view() -> list[Block]:
        return plan_view(made, verbose=console.is_verbose(), every_edit=flags.format == "markdown")

    console.show(
        flags.format, made, view, lambda: sheets.plan_csv(made), made.warnings if warn else ()
    )


def saved_plan(draft: Draft, flags: Flags) -> Plan:
    """The plan, as full as its outputs need, and saved if that was asked for."""
    made = draft.plan(
        in_full=bool(flags.out or flags.format in ("json", "csv") or console.is_verbose())
    )
    if flags.out:
        save_plan(made, flags.out)
    return made


def _next_command(made: Plan, inputs: Inputs, flags: Flags) -> list[object]:
    again: list[object] = ["plan", *inputs.source, *flags.arguments()]
    ladder, recordable = made.ladder, made.venue and not made.form.advice_only and not made.breaches
    if OFFLINE in made.warnings:
        return [*again, "--look-up"]
    if recordable and ladder and ladder.repairs and ladder.recommended == "repairs":
        fix = ["--fix"] * bool(ladder.repairs.edits)
        return ["check", *inputs.source, *flags.arguments(*_CHECKS_FLAGS), *fix]
    if recordable and any(map(made.changes, made.papers)):
        return ["apply", flags.out] if flags.out else [*again, "--confirm"]
    if recordable and not flags.out:
        return ["check", *inputs.source, *flags.arguments(*_CHECKS_FLAGS)]
    return ["messages", flags.out] if flags.out else [*again, "--out", "plan.json"]


def _say_next(format: str, *arguments: object) -> None:
    tell = console.result if format == "table" else console.aside
    tell(f"Next: {console.command(*arguments)}\n")


def _tell(format: str, blocks: list[Block], warnings: tuple[str, ...] = ()) -> None:
    """On the way to a recording. Any format but a table keeps stdout for its one document."""
    (console.result if format == "table" else console.aside)(console.laid_out(blocks))
    console.warn(warning for warning in warnings if warning != OFFLINE)


def _record(
    draft: Draft,
    made: Plan,
    inputs: Inputs,
    flags: Flags,
    solve: Callable[[Planner], Draft],
    *,
    yes: bool,
    dry_run: bool,
) -> tuple[Draft, Plan, Recording]:
    """Ask and record, solving again for as long as the user changes a pick."""
    client = inputs.client or log_in()
    while True:
        try:
            recording = record(client, made, "apply", Asker(yes, can_change=True), dry_run)
        except PickChangeWanted:
            try:
                revised = _with_another_pick(made, inputs, solve)
            except (EOFError, KeyboardInterrupt):  # At any of these questions, that is a no.
                raise NoConsentError("No consent, so nothing was written.") from None
            if revised:
                draft, made = revised, saved_plan(revised, flags)
        else:
            _tell(
                flags.format,
                recording_view(recording, verbose=console.is_verbose() or flags.format == "json"),
            )
            return draft, made, recording


def _with_another_pick(
    made: Plan, inputs: Inputs, solve: Callable[[Planner], Draft]
) -> Draft | None:
    """Ask until a pick is possible, or the user gives up with an empty answer."""
    while pin := _ask_pick(made):
        choices = inputs.settings.plan.revised(pins=made.policy.pins | pin)
        try:
            planner = replace(inputs, settings=inputs.settings.revised(plan=choices)).planner(
                refresh=False
            )
            planner.require_possible_pins()
            draft = solve(planner)
        except InputError as error:
            console.say(str(error))
            continue
        before = made.nominees()
        for key, paper in draft.assessed.papers.items():
            if before.get(key) != draft.nominees.get(key):
                console.say(f"{paper.label} now gets {draft.nominees.get(key, 'nobody')}.")
        return draft
    return None


def _ask_pick(made: Plan) -> dict[str, str] | None:
    while text := console.ask("Which paper? (number, id or part of its title) "):
        try:
            paper = find_paper(made.papers, text)
        except InputError as error:
            console.say(str(error))
            continue
        authors = {
            str(n): who for n, who in enumerate(made.directory.identify_all(paper.authors), start=1)
        }
        for place, author in authors.items():
            console.say(f"{author} ({standing(made.assessment(author))})", f"  {place}. ")
        answer = console.ask(f"Whom should {paper.label} name? (number, id or name) ")
        return {paper.id: authors.get(answer, answer)} if answer else None
    return None
