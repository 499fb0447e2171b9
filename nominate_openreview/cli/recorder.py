"""Apply or undo a plan at the terminal, and say how it went."""

from typing import TYPE_CHECKING

from nominate_openreview.cli import console
from nominate_openreview.cli.consent import Asker
from nominate_openreview.cli.exits import Exit, attention_if
from nominate_openreview.core.consent import Action
from nominate_openreview.core.plan import Plan
from nominate_openreview.core.receipt import Recording
from nominate_openreview.recording.record import apply_plan, undo_plan

if TYPE_CHECKING:
    from nominate_openreview.platform.client import Client


def record(client: "Client", plan: Plan, action: Action, asker: Asker, dry_run: bool) -> Recording:
    """Run the action, and print the warnings that the question did not."""
    recording = (apply_plan if action == "apply" else undo_plan)(
        client, plan, asker, dry_run=dry_run
    )
    console.warn(warning for warning in recording.warnings if warning not in asker.warned)
    if action == "apply" and any(outcome.status == "recorded" for outcome in recording.outcomes):
        console.suggest("To take this back", "undo", client.home.plan(plan.id))
    return recording


def exit_of(recording: Recording) -> Exit:
    """4 without consent, 3 if any change is not recorded."""
    return Exit.NO_CONSENT if recording.declined else attention_if(not recording.complete)
