"""Print a result in the format that was asked for."""

from collections.abc import Callable
from typing import TypeVar

from pydantic import BaseModel

from nominate_openreview.cli import console
from nominate_openreview.cli.options import FormatName
from nominate_openreview.files.documents import as_json
from nominate_openreview.report.blocks import Block, section
from nominate_openreview.report.markdown import as_markdown

Result = TypeVar("Result", bound=BaseModel)


def show(
    result: Result,
    format: FormatName,
    view: Callable[[Result], list[Block]],
    sheet: Callable[[Result], str] | None = None,
) -> None:
    """Markdown gets passed on, so it carries the warnings that otherwise go to stderr alone."""
    if format == "json":
        console.result(as_json(result))
    elif format == "csv" and sheet:
        console.result(sheet(result))
    elif format == "markdown":
        warnings = getattr(result, "warnings", ())
        console.result(as_markdown([*view(result), *section("Warnings", warnings)]))
    else:
        console.result(console.laid_out(view(result)))
