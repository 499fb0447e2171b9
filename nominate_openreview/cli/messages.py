"""`messages`: drafts from a saved plan."""

from typing import Annotated

from typer import Option

from nominate_openreview.cli import console
from nominate_openreview.cli.options import Exit, PlanFile
from nominate_openreview.files.documents import load_plan
from nominate_openreview.report.messages import draft_messages


def messages(
    plan: PlanFile,
    everyone: Annotated[
        bool, Option("--all", help="Also draft for yourself, and for those who have agreed.")
    ] = False,
) -> Exit:
    """Draft the messages that a plan calls for.

    Each nominee who has not agreed gets a request, and so does anyone whose profile needs fixing.
    From a lab's plan, each member gets a note too. The drafts hold no risks, and are never sent.
    When someone answers, fill in "agreed" in the people file and make the plan again.

    \b
    Example:
      nominate-or messages plan.json
    """
    drafts = draft_messages(load_plan(plan), everyone=everyone)
    console.result(console.laid_out(drafts.blocks))
    if drafts.remarks:
        console.aside("\n")
        console.say(" ".join(drafts.remarks))
    return Exit.DONE
