"""Make a plan and show it; with `--confirm`, go on to revise and record it."""

from nominate_openreview.cli import console
from nominate_openreview.cli.exits import Exit, attention_if
from nominate_openreview.cli.inputs import Inputs, log_in
from nominate_openreview.cli.options import Flags
from nominate_openreview.cli.output import show
from nominate_openreview.core.errors import InputError
from nominate_openreview.core.identity import find_paper
from nominate_openreview.core.plan import Plan
from nominate_openreview.files.documents import save_plan
from nominate_openreview.planning.workflow import make_plan
from nominate_openreview.report.sheets import plan_csv
from nominate_openreview.report.views.phrases import standing
from nominate_openreview.report.views.plan import plan_view


def plan_and_show(inputs: Inputs, flags: Flags) -> Plan:
    """Solve, save and print."""
    plan = _solved(inputs, flags, flags.refresh)
    show(plan, flags.format, plan_view, plan_csv)
    console.warn(plan.warnings)
    return plan


def plan_and_record(inputs: Inputs, flags: Flags, *, yes: bool, dry_run: bool) -> Exit:
    """A table is printed at once. Any other format gets one document: the plan as it ends up."""
    from nominate_openreview.cli.consent import Asker, PickChangeWanted
    from nominate_openreview.cli.recorder import exit_of, record
    from nominate_openreview.report.views.recording import recording_view

    tell = console.result if flags.format == "table" else console.aside
    plan, client = _solved(inputs, flags, flags.refresh), inputs.client
    try:
        while True:
            tell(console.laid_out(plan_view(plan)))
            console.warn(plan.warnings)
            if plan.form.advice_only or plan.breaches:
                console.say("This plan cannot be recorded, so nothing was written.")
                return Exit.ATTENTION
            client = client or log_in()
            try:
                recording = record(client, plan, "apply", Asker(yes, can_change=True), dry_run)
            except PickChangeWanted:
                plan = _with_another_pick(plan, inputs, flags)
            else:
                tell(console.laid_out(recording_view(recording)))
                return exit_of(recording) or attention_if(plan.needs_attention)
    except EOFError:
        console.say("\nNo consent, so nothing was written.")
        return Exit.NO_CONSENT
    finally:
        if flags.format != "table":
            show(plan, flags.format, plan_view, plan_csv)


def _solved(inputs: Inputs, flags: Flags, refresh: bool) -> Plan:
    plan = make_plan(inputs.portfolio, inputs.settings, client=inputs.client, refresh=refresh)
    if flags.out:
        save_plan(plan, flags.out)
    return plan


def _with_another_pick(plan: Plan, inputs: Inputs, flags: Flags) -> Plan:
    """Ask until a pick is possible, or the user gives up with an empty answer."""
    while True:
        try:
            pin = _ask_pick(plan)
            if pin is None:
                return plan
            choices = inputs.settings.plan.model_copy(update={"pins": plan.policy.pins | pin})
            settings = inputs.settings.model_copy(update={"plan": choices})
            revised = _solved(inputs._replace(settings=settings), flags, refresh=False)
        except InputError as error:
            console.say(str(error))
            continue
        for old, new in zip(plan.papers, revised.papers, strict=True):
            if old.nominee != new.nominee:
                console.say(f"{new.label} now gets {new.nominee or 'nobody'}.")
        return revised


def _ask_pick(plan: Plan) -> dict[str, str] | None:
    try:
        if not (text := console.ask("Which paper? (number, id or part of its title) ")):
            return None
        paper = find_paper(plan.papers, text)
        authors = dict(enumerate(plan.directory.identify_all(paper.authors), start=1))
        for place, author in authors.items():
            console.say(f"{author} ({standing(plan.assessments[author])})", f"  {place}. ")
        answer = console.ask(f"Whom should {paper.label} name? (number, id or name) ")
    except KeyboardInterrupt:
        raise EOFError from None  # At any of these questions, Ctrl-C is a no.
    by_place = {str(place): author for place, author in authors.items()}
    return {paper.id: by_place.get(answer, answer)} if answer else None
