"""`plan` and `compare`."""

from nominate_openreview.cli import console, options
from nominate_openreview.cli.confirming import confirm_and_apply, confirm_names_command, tell
from nominate_openreview.cli.inputs import Inputs, gather
from nominate_openreview.cli.options import Exit, Flags, Format, attention_if
from nominate_openreview.cli.recording import exit_of
from nominate_openreview.core.errors import UsageError
from nominate_openreview.core.plan import Plan
from nominate_openreview.files.documents import save, save_plan
from nominate_openreview.planning.comparison import look_up_and_compare
from nominate_openreview.planning.draft import Detail, Draft, look_up_and_plan
from nominate_openreview.planning.warnings import has_unchecked
from nominate_openreview.report import sheets
from nominate_openreview.report.comparison import comparison_view
from nominate_openreview.report.phrases import is_submitted
from nominate_openreview.report.plan import plan_view
from nominate_openreview.report.text import Block
from nominate_openreview.report.verdict import first_line, summary_of

_FLAGS_OF_CHECK = ("config", "people", "pin", "exclude", "field", "encoding")


def plan(
    flags: Flags,
    venue: options.OptionalVenue = None,
    papers: options.Papers = None,
    look_up: options.LookUp = False,
    confirm: options.Confirm = False,
    fixes_only: options.FixesOnly = False,
    yes: options.Yes = False,
    dry_run: options.DryRun = False,
) -> Exit:
    """Choose each paper's reciprocal reviewer, at a venue or in a table.

    It shows the fixes first, then what optional changes would gain. Only --confirm can write to
    OpenReview, and it asks first.

    \b
    Examples:
      nominate-or plan --venue icml2027 --out plan.json
      nominate-or plan --venue icml2027 --papers papers.csv --look-up
    """
    if (yes or dry_run or fixes_only) and not confirm:
        raise UsageError(
            "--yes, --dry-run and --fixes-only go with --confirm. Without it nothing is written."
        )
    if confirm and venue is None and (papers or yes):
        raise UsageError("--confirm needs --venue here, to know where to save the changes.")
    inputs = gather(venue, papers, flags, look_up=look_up, ask_names=not yes)
    draft = look_up_and_plan(inputs.planner(flags.refresh))
    if flags.format is Format.CSV and not (confirm or flags.out):
        # A sheet shows no people and no figures, which on a conference are most of the work.
        console.say_whole(first_line(summary_of(draft.now, inputs.portfolio)))
        console.sheet(sheets.picks_csv(draft.picks()))
        console.warn(draft.warnings)
        return attention_if(draft.needs_attention)
    made = saved_plan(draft, flags)
    if not confirm:
        show_plan(made, flags)
        if step := _next_command(made, draft, inputs, flags):
            console.say_next(flags.format, *step)
        return attention_if(made.needs_attention)
    try:
        tell(flags.format, plan_view(made, verbose=console.is_verbose()))
        console.warn(made.warnings)
        if made.form.advice_only or made.breaches:
            console.say("This plan cannot be applied, so nothing was written.")
            return Exit.ATTENTION
        _, made, recording = confirm_and_apply(
            draft,
            made,
            inputs,
            flags.format,
            solve=look_up_and_plan,
            finish=lambda draft: saved_plan(draft, flags),
            yes=yes,
            dry_run=dry_run,
            fixes_only=fixes_only,
        )
        return exit_of(recording) or attention_if(made.needs_attention)
    finally:
        if flags.format is not Format.TABLE:  # One document: the plan as it ends up.
            show_plan(made, flags, warn=False)


def compare(
    flags: Flags,
    venue: options.OptionalVenue = None,
    papers: options.Papers = None,
    look_up: options.LookUp = False,
) -> Exit:
    """Compare ways to choose the nominees, and say which one to use.

    \b
    Example:
      nominate-or compare --venue icml2027
    """
    inputs = gather(venue, papers, flags, look_up=look_up, command="compare")
    comparison = look_up_and_compare(inputs.planner(flags.refresh))
    if flags.out:
        save(comparison, flags.out)
    console.show(
        flags.format,
        comparison,
        lambda: comparison_view(comparison, verbose=console.is_verbose()),
        lambda: sheets.comparison_csv(comparison),
        comparison.warnings,
    )
    return Exit.DONE


def show_plan(made: Plan, flags: Flags, *, warn: bool = True) -> None:
    """Print a plan in the format that was asked for."""

    def view() -> list[Block]:
        every_edit = flags.format is Format.MARKDOWN
        return plan_view(made, verbose=console.is_verbose(), every_edit=every_edit)

    if flags.format is Format.CSV:
        console.say_whole(first_line(made))
    console.show(
        flags.format, made, view, lambda: sheets.plan_csv(made), made.warnings, warn_too=warn
    )


def saved_plan(draft: Draft, flags: Flags) -> Plan:
    """The plan, as full as its outputs need, and saved if that was asked for."""
    is_data = flags.out or flags.format in (Format.JSON, Format.CSV)
    made = draft.plan(Detail.FULL if is_data or console.is_verbose() else Detail.FIGURES)
    if flags.out:
        save_plan(made, flags.out)
    return made


def _next_command(made: Plan, draft: Draft, inputs: Inputs, flags: Flags) -> list[object]:
    """The command that does what the plan recommends, if anything is left to do."""
    again: list[object] = ["plan", *inputs.source, *flags.arguments()]
    check: list[object] = ["check", *inputs.source, *flags.arguments(*_FLAGS_OF_CHECK)]
    if not made.papers or made.form.advice_only or not made.rules.nominates:
        return []
    if inputs.client is None and has_unchecked(draft.assessed, draft.nominees.values()):
        return [*again, "--look-up"]
    causes = map(draft.assessed.why_not_known, draft.nominees.values())
    if inputs.client and "name-not-confirmed" in causes and (step := confirm_names_command(inputs)):
        return step
    can_apply = made.venue and is_submitted(made) and not made.breaches
    apply = ["apply", flags.out] if flags.out else [*again, "--confirm"]
    fixes = sum(paper.repair for paper in made.papers)
    if can_apply and made.fixes_only and fixes:
        is_fewest = made.ladder and made.ladder.repairs and made.ladder.repairs.edits == fixes
        # The best plan may fix a paper by a longer chain than `check` needs.
        return [*apply, "--fixes-only"] if is_fewest else [*check, "--fix"]
    if can_apply and draft.edits and not made.fixes_only:
        return apply
    return ["messages", flags.out] if flags.out else [*again, "--out", "plan.json"]
