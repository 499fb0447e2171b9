"""`report`: a saved plan as an HTML page."""

from pathlib import Path
from typing import Annotated

from typer import Option

from nominate_openreview.audit.audience import for_colleagues
from nominate_openreview.cli import console
from nominate_openreview.cli.inputs import require_not_inputs
from nominate_openreview.cli.options import Exit, PlanFile
from nominate_openreview.core.plan import SharedPlan
from nominate_openreview.files.documents import load_plan
from nominate_openreview.files.storage import write_private
from nominate_openreview.planning.comparison import sweep
from nominate_openreview.planning.planner import Planner
from nominate_openreview.planning.what_if import residual_risk, scored, what_if


def report(
    plan: PlanFile,
    out: Annotated[Path, Option(metavar="F.html", help="Where to write the page.")],
    share: Annotated[
        bool, Option("--share", help="Leave out the risks and what the people file says.")
    ] = False,
) -> Exit:
    """Write a plan as one self-contained HTML page.

    The page lists the papers that need attention, each with its status, its fix and a checkbox,
    so that you can make the edits by hand. Without --share you can also try other nominees on it.

    \b
    Example:
      nominate-or report plan.json --out plan.html --share
    """
    from nominate_openreview.report.page import Private, as_html

    require_not_inputs([out], [plan])
    console.progress("Making the page")
    saved = load_plan(plan)
    if share or isinstance(saved, SharedPlan):
        write_private(out, as_html(for_colleagues(saved)))
        console.say(f"Wrote {out}.")
    else:
        planner = Planner.of_plan(saved)
        saved = scored(saved)
        private = Private(
            planned=residual_risk(planner.assessed, saved),
            present=residual_risk(planner.assessed, saved, planned=False),
            sweep=sweep(planner),
            what_if=what_if(planner.assessed, saved),
        )
        write_private(out, as_html(saved, private))
        console.say(f"Wrote {out}. It shows people's risks. For a page to pass on, add --share.")
    return Exit.DONE
