"""`demo`."""

from typing import Annotated

from typer import Option

from nominate_openreview.cli.exits import Exit
from nominate_openreview.cli.options import Flags
from nominate_openreview.core.errors import UsageError


def demo(
    flags: Flags,
    size: Annotated[int, Option(min=1, max=400, metavar="N", help="The author's papers.")] = 99,
    lab: Annotated[bool, Option("--lab", help="Show a lab's round trip instead.")] = False,
    serve: Annotated[
        bool, Option("--serve", help="Keep the sandbox up, to try every command on it.")
    ] = False,
) -> Exit:
    """Try the tool on invented papers, with no account.

    It runs the real client against a sandbox on this machine, and touches none of your own
    token or cache.

    \b
    Examples:
      nominate-or demo
      nominate-or demo --lab
    """
    from nominate_openreview.cli import demos

    if lab and not serve and flags.format in ("json", "csv"):
        raise UsageError("The lab demo is a story in several steps, with no JSON or CSV form.")
    with demos.staged(lab, size) as stage:
        if serve:
            demos.serve(stage)
        elif lab:
            demos.lab_round_trip(stage, flags)
        else:
            demos.one_author(stage, flags)
    return Exit.DONE
