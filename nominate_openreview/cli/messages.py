"""`messages`: drafts from a saved plan."""

from nominate_openreview.audit.audience import for_colleagues
from nominate_openreview.cli import console
from nominate_openreview.cli.options import Exit, PlanFile
from nominate_openreview.files.documents import load_plan
from nominate_openreview.report.messages import messages_view


def messages(plan: PlanFile) -> Exit:
    """Draft the messages that a plan calls for.

    One asks each nominee to agree, and one asks people to mend their profile. From a lab's plan,
    each member gets a note too. The drafts hold no risks, and are never sent.

    \b
    Example:
      nominate-or messages plan.json
    """
    console.result(console.laid_out(messages_view(for_colleagues(load_plan(plan)))))
    return Exit.DONE
