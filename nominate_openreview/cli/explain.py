"""`explain`: offline, from a saved plan."""

from typing import Annotated

from typer import Argument

from nominate_openreview.cli import console
from nominate_openreview.cli.options import Exit, PlanFile
from nominate_openreview.core.plan import Assessment
from nominate_openreview.files.documents import load_plan
from nominate_openreview.planning.explanation import explain_paper, subject_of
from nominate_openreview.report.explanation import paper_view, person_view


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
