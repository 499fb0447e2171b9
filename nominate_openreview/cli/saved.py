"""`explain`, `report` and `messages`: offline, from a saved plan."""

from pathlib import Path
from typing import Annotated

from typer import Argument, Option

from nominate_openreview.audit.audience import for_colleagues
from nominate_openreview.cli import console
from nominate_openreview.cli.inputs import require_not_inputs
from nominate_openreview.cli.options import Exit, PlanFile
from nominate_openreview.core.plan import Assessment, Plan, SharedPlan
from nominate_openreview.files.documents import load_plan
from nominate_openreview.files.storage import write_private
from nominate_openreview.planning.comparison import sweep
from nominate_openreview.planning.explanation import explain_paper, subject_of
from nominate_openreview.planning.planner import Planner
from nominate_openreview.planning.what_if import left_to_chance, scored, what_if
from nominate_openreview.report.explanation import paper_view, person_view
from nominate_openreview.report.messages import messages_view


def explain(
    plan: PlanFile,
    what: Annotated[
        str,
        Argument(metavar="WHAT", help="A paper (id, number or part of its title), or a person."),
    ],
) -> Exit:
    """Say why a paper gets its nominee, or a person their risk.

    \b
    Examples:
      nominate-or explain plan.json 42
      nominate-or explain plan.json "Ada Quill"
    """
    saved = load_plan(plan)
    console.progress("Trying the other authors")
    subject = subject_of(saved, what)
    if isinstance(subject, Assessment):
        console.result(console.laid_out(person_view(saved, subject)))
    else:
        console.result(console.laid_out(paper_view(explain_paper(saved, subject))))
    return Exit.DONE


def report(
    plan: PlanFile,
    out: Annotated[Path, Option(metavar="F.html", help="Where to write the page.")],
    share: Annotated[
        bool, Option("--share", help="Leave out the risks and the people file.")
    ] = False,
) -> Exit:
    """Write a plan as one self-contained HTML page.

    It holds the verdict, the findings, and the steps to record the plan by hand. Without --share
    you can also try other nominees on it.

    \b
    Example:
      nominate-or report plan.json --out plan.html --share
    """
    from nominate_openreview.report.page import Private, as_html

    require_not_inputs([out], [plan])
    console.progress("Making the page")
    saved = load_plan(plan)
    if isinstance(saved, SharedPlan) and any(p.priority is not None for p in saved.papers):
        # The oldest members' files hold no findings and no reasons, so those are worked out.
        saved, share = Plan(**saved.only(*Plan.model_fields)), True
    if share or isinstance(saved, SharedPlan):
        write_private(out, as_html(for_colleagues(saved)))
        console.say(f"Wrote {out}.")
    else:
        planner, saved = Planner.of_plan(saved), scored(saved)
        private = Private(
            planned=left_to_chance(planner.assessed, saved),
            present=left_to_chance(planner.assessed, saved, planned=False),
            sweep=sweep(planner),
            what_if=what_if(planner.assessed, saved),
        )
        write_private(out, as_html(saved, private))
        console.say(f"Wrote {out}. It shows people's risks; add --share for a page to pass on.")
    return Exit.DONE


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
