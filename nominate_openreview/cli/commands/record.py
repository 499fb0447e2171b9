"""`apply` and `undo`."""

from pathlib import Path
from typing import Literal

from nominate_openreview.cli.exits import Exit
from nominate_openreview.cli.options import DryRun, FormatName, PlanFile, ShortFormat, Yes


def apply(
    plan: PlanFile, yes: Yes = False, dry_run: DryRun = False, format: ShortFormat = "table"
) -> Exit:
    """Show a plan's changes, ask, and record them.

    It is safe to run again: what is already right is not sent.

    \b
    Example:
      nominate-or apply plan.json
    """
    return _run("apply", plan, yes, dry_run, format)


def undo(
    plan: PlanFile, yes: Yes = False, dry_run: DryRun = False, format: ShortFormat = "table"
) -> Exit:
    """Restore the nominees that applying a plan replaced.

    It asks first, and skips a paper whose nominee has been changed since.

    \b
    Example:
      nominate-or undo plan.json
    """
    return _run("undo", plan, yes, dry_run, format)


def _run(
    action: Literal["apply", "undo"], path: Path, yes: bool, dry_run: bool, format: FormatName
) -> Exit:
    from nominate_openreview.cli.consent import Asker
    from nominate_openreview.cli.inputs import log_in
    from nominate_openreview.cli.output import show
    from nominate_openreview.cli.recorder import exit_of, record
    from nominate_openreview.core.errors import InputError
    from nominate_openreview.files.documents import load_plan
    from nominate_openreview.platform.server import Server
    from nominate_openreview.recording.record import vet
    from nominate_openreview.report.views.recording import recording_view

    plan, server = load_plan(path), Server.from_environment()
    try:
        vet(plan, action, server.url)
    except InputError as error:
        raise InputError(f"{path}: {error}") from error
    recording = record(log_in(), plan, action, Asker(yes), dry_run)
    show(recording, format, recording_view)
    return exit_of(recording)
