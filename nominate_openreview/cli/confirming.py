"""The question of `check --fix` and `plan --confirm`, at which a nominee can still be changed."""

from collections.abc import Callable
from dataclasses import replace

from nominate_openreview.cli import console
from nominate_openreview.cli.inputs import Inputs, log_in
from nominate_openreview.cli.options import Format, NoConsentError
from nominate_openreview.cli.recording import Asker, PickChangeWanted, record
from nominate_openreview.core.errors import InputError
from nominate_openreview.core.identity import find_paper, name_key
from nominate_openreview.core.plan import Plan
from nominate_openreview.core.receipt import Recording
from nominate_openreview.planning.draft import Draft
from nominate_openreview.planning.names import unlinked_names
from nominate_openreview.planning.planner import Planner
from nominate_openreview.planning.warnings import unfollowed_pins
from nominate_openreview.report.phrases import eligibility_words, label_in
from nominate_openreview.report.recording import recording_view
from nominate_openreview.report.text import Block


def tell(format: Format, blocks: list[Block], *, gap: bool = False) -> None:
    """Print an intermediate result. With JSON, CSV or Markdown it goes to stderr."""
    write = console.result if format is Format.TABLE else console.aside
    write(("\n" if gap else "") + console.laid_out(blocks, on_stdout=format is Format.TABLE))


def confirm_names_command(inputs: Inputs) -> list[object]:
    """The command that proposes a profile id for each name in the table, if that can help."""
    if "--papers" not in inputs.source:
        return []
    # A name that has its row was searched for already, and only the user can fill in the id.
    listed = {name_key(row.name or row.id) for row in inputs.settings.people_rows}
    if listed and listed.issuperset(
        map(name_key, unlinked_names(inputs.portfolio, inputs.settings))
    ):
        return []
    people = inputs.settings.people
    needs_people = people and "--people" not in inputs.source
    return ["init", *inputs.source, *(["--people", people] if needs_people else [])]


def confirm_and_apply(
    draft: Draft,
    plan: Plan,
    inputs: Inputs,
    format: Format,
    *,
    solve: Callable[[Planner], Draft],
    finish: Callable[[Draft], Plan],
    yes: bool,
    dry_run: bool,
    fixes_only: bool = True,
) -> tuple[Draft, Plan, Recording]:
    """Ask and apply, solving again for as long as the user chooses another nominee.

    Even a plan of fixes needs `fixes_only`, because a coauthor's edit can make one needless.
    """
    client = inputs.client or log_in()
    while True:
        asker = Asker(yes, label_in(plan), can_change=True)
        try:
            recording = record(client, plan, "apply", asker, dry_run, fixes_only=fixes_only)
        except PickChangeWanted:
            try:
                revised = _with_another_pick(plan, inputs, solve)
            except (EOFError, KeyboardInterrupt):  # At any of these questions, that is a no.
                raise NoConsentError("You did not confirm, so nothing was written.") from None
            if revised:
                draft = revised
                plan = finish(revised)
        else:
            verbose = console.is_verbose() or format is Format.JSON
            tell(format, recording_view(recording, label_in(plan), verbose=verbose), gap=True)
            return draft, plan, recording


def _with_another_pick(
    plan: Plan, inputs: Inputs, solve: Callable[[Planner], Draft]
) -> Draft | None:
    """Ask until the chosen nominee is possible, or the user gives up with an empty answer."""
    while pin := _ask_pick(plan):
        choices = inputs.settings.plan.revised(pins=plan.policy.pins | pin)
        pinned = replace(inputs, settings=inputs.settings.revised(plan=choices))
        try:
            draft = solve(pinned.planner(refresh=False))
        except InputError as error:
            console.say(str(error))
            continue
        before = plan.nominees()
        for key, paper in draft.assessed.papers.items():
            nominee = draft.nominees.get(key)
            if before.get(key) != nominee:
                who = draft.assessed.people[nominee].label if nominee else "nobody"
                console.say(f"{paper.label} now gets {who}.")
        for line in unfollowed_pins(draft.planner, draft.nominees):
            console.say(line)
        return draft
    return None


def _ask_pick(plan: Plan) -> dict[str, str] | None:
    while text := console.ask("Which paper? (number, id or part of its title) "):
        try:
            paper = find_paper(plan.papers, text)
        except InputError as error:
            console.say(str(error))
            continue
        people = plan.directory.identify_all(paper.authors)
        authors = {str(place): who for place, who in enumerate(people, start=1)}
        for place, author in authors.items():
            person = plan.assessment(author)
            console.say(f"{person.label}: {eligibility_words(person)}", f"  {place}. ")
        answer = console.ask(f"Whom should {paper.label} nominate? (number, id or name) ")
        return {paper.id: authors.get(answer, answer)} if answer else None
    return None
