"""`apply` and `undo`, and the question that every write goes through."""

from dataclasses import dataclass, field
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Literal

from typer import Argument

from nominate_openreview.cli import console
from nominate_openreview.cli.inputs import log_in
from nominate_openreview.cli.options import (
    DryRun,
    Exit,
    FixesOnly,
    PlanFile,
    ShortFormat,
    Yes,
    attention_if,
)
from nominate_openreview.core.consent import Action, Change, Proposal
from nominate_openreview.core.errors import InputError
from nominate_openreview.core.plan import Plan, person_label
from nominate_openreview.core.receipt import Recording
from nominate_openreview.core.words import count, listing
from nominate_openreview.files.documents import load_plan
from nominate_openreview.report.phrases import label_in, people_words, titled, why_words
from nominate_openreview.report.recording import Label, proposal_view, recording_view

if TYPE_CHECKING:
    from nominate_openreview.platform.client import Client

_YES = ("y", "yes")
_KEYS = {
    "y": "all",
    "f": "fixes only",
    "p": "one by one",
    "c": "choose another",
    "q": "quit",
    "?": "help",
}
_HELP = {
    "y": "Make every change above.",
    "f": "Make only the fixes: the changes for papers that fail, and the changes that those need.",
    "p": "Ask about each paper in turn. Nothing is sent until you have answered for them all.",
    "c": "Choose another nominee for a paper. The other papers are then planned again.",
    "q": "Leave, and write nothing. So does n, or an empty answer.",
}


def apply(
    plan: PlanFile,
    fixes_only: FixesOnly = False,
    yes: Yes = False,
    dry_run: DryRun = False,
    format: ShortFormat = "table",
) -> Exit:
    """Show a plan's changes, ask you to confirm, and save them to OpenReview.

    Fixes go first. It is safe to run again: what is already right is not sent.

    \b
    Examples:
      nominate-or apply plan.json --fixes-only
      nominate-or apply plan.json --dry-run
    """
    saved = _vetted(plan, "apply")
    asker = Asker(yes, label_in(saved))
    recording = record(log_in(), saved, "apply", asker, dry_run, fixes_only=fixes_only)
    return _ending(recording, asker.label, format)


def undo(
    plan: Annotated[
        Path | None, Argument(metavar="[PLAN]", help="If left out, your last changes are undone.")
    ] = None,
    yes: Yes = False,
    dry_run: DryRun = False,
    format: ShortFormat = "table",
) -> Exit:
    """Undo the last changes that you saved, or all that a plan changed.

    It asks first, and skips a paper whose nominee has been changed since. Run it again to undo
    the changes before those.

    \b
    Examples:
      nominate-or undo
      nominate-or undo plan.json
    """
    saved = _vetted(plan, "undo") if plan else None
    asker = Asker(yes, label_in(saved) if saved else person_label)
    return _ending(record(log_in(), saved, "undo", asker, dry_run), asker.label, format)


def _vetted(path: Path, action: Action) -> Plan:
    from nominate_openreview.platform.server import Server
    from nominate_openreview.recording.vetting import vet

    plan = load_plan(path)
    server = Server.from_environment()
    try:
        vet(plan, action, server.url)
    except InputError as error:
        raise InputError(f"{path}: {error}") from error
    return plan


def _ending(recording: Recording, label: Label, format: Literal["table", "json"]) -> Exit:
    verbose = console.is_verbose()
    console.show(format, recording, lambda: recording_view(recording, label, verbose=verbose))
    return exit_of(recording)


def record(
    client: "Client",
    plan: Plan | None,
    action: Action,
    asker: "Asker",
    dry_run: bool,
    *,
    fixes_only: bool = False,
) -> Recording:
    """Run the action, and print the warnings that the question did not."""
    from nominate_openreview.recording.record import apply_plan, undo_last, undo_plan

    if plan is None:
        recording = undo_last(client, asker, dry_run=dry_run)
    elif action == "undo":
        recording = undo_plan(client, plan, asker, dry_run=dry_run)
    else:
        recording = apply_plan(client, plan, asker, dry_run=dry_run, fixes_only=fixes_only)
    console.warn(warning for warning in recording.warnings if warning not in asker.warned)
    if plan and fixes_only:
        _say_what_was_left_out(plan, recording)
    if action == "apply" and any(outcome.status == "recorded" for outcome in recording.outcomes):
        console.suggest("To undo this", "undo")
    return recording


def _say_what_was_left_out(plan: Plan, recording: Recording) -> None:
    included = {outcome.planned_as for outcome in recording.outcomes}
    labels = [p.label for p in plan.papers if plan.changes(p) and p.id not in included]
    # A lab member who was not advised to apply the fixes only has had a warning that lists these.
    is_warned = plan.audience == "colleagues" and not plan.fixes_only
    if labels and not recording.declined and not is_warned:
        console.say(f"Left out {count(len(labels), 'optional change')}: {listing(labels)}.")


def exit_of(recording: Recording) -> Exit:
    """The exit code of a run of edits: 4 if the user did not confirm, 3 if any is not saved."""
    return Exit.NO_CONSENT if recording.declined else attention_if(not recording.complete)


class PickChangeWanted(Exception):  # noqa: N818 - a request, not an error
    """The user wants another plan before deciding. Nothing has been written."""


@dataclass
class Asker:
    """The command line's consent callback. Only a key typed at a terminal, or `--yes`, says yes."""

    yes: bool
    label: Label = person_label
    can_change: bool = False
    warned: set[str] = field(default_factory=set)

    def __call__(self, proposal: Proposal) -> bool | list[Change]:
        console.aside(f"\n{console.laid_out(proposal_view(proposal, self.label), on_stdout=False)}")
        self.warned.update(proposal.warnings)
        if self.yes:
            return True
        if not console.is_interactive():
            console.say("There is no terminal to ask on. To confirm in a script, add --yes.")
            return False
        try:
            return self._ask(proposal)
        except (EOFError, KeyboardInterrupt):
            console.aside("\n")
            return False

    def _ask(self, proposal: Proposal) -> bool | list[Change]:
        verb = "Save" if proposal.action == "apply" else "Undo"
        fixes = [change for change in proposal.changes if change.repair]
        of_them = f" ({count(len(fixes), 'fix', 'fixes')})" if fixes else ""
        question = f"{verb} {count(len(proposal.changes), 'change')}{of_them}? [y/N] "
        is_useful = {"f": bool(fixes), "c": self.can_change}
        keys = (f"{key} = {words}" for key, words in _KEYS.items() if is_useful.get(key, True))
        console.say(", ".join(keys))
        while True:
            match console.ask(question).lower():
                case "?":
                    for key, meaning in _HELP.items():
                        console.say(meaning, f"{key}  ")
                case "f" | "r" if fixes:  # Earlier releases used r.
                    return fixes
                case "f" | "r":
                    console.say("None of these changes is a fix.")
                case "c" if self.can_change:
                    raise PickChangeWanted
                case "c" if proposal.action == "undo":
                    console.say("Undo only restores what was there. Use p to leave a paper out.")
                case "c":
                    console.say(
                        "A saved plan cannot be changed here. Plan again with --pin PAPER=PERSON, "
                        "or run `plan --confirm`."
                    )
                case "p":
                    return [change for change in proposal.changes if self._accepts(change)]
                case answer:
                    return answer in _YES

    def _accepts(self, change: Change) -> bool:
        console.say(f"{titled(change.label, change.title)}: {why_words(change.reason)}")
        old = people_words(change.old, self.label)
        new = people_words(change.new, self.label)
        while (answer := console.ask(f"  {old} -> {new}? [y/N] ").lower()) == "?":
            console.say(
                "y accepts this change, n leaves it out, and q leaves with nothing written."
            )
        if answer == "q":
            raise EOFError
        return answer in _YES
