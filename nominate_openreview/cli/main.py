"""The entry point, and the one place where errors become messages and exit codes."""

import logging
import sys
from collections.abc import Sequence

from nominate_openreview.cli import console
from nominate_openreview.cli.app import build_app
from nominate_openreview.cli.exits import Exit
from nominate_openreview.core.errors import NominateError, UsageError


def main() -> None:
    """Run as a program."""
    console.take_over_streams()
    sys.exit(run(sys.argv[1:]))


def run(arguments: Sequence[str]) -> int:
    """Run one command and return its exit code."""
    try:
        build_app()(list(arguments), prog_name="nominate-or")
    except SystemExit as ending:
        return int(ending.code or 0)
    except KeyboardInterrupt:
        return Exit.INTERRUPTED
    except NominateError as error:
        console.complain(str(error))
        return Exit.USAGE if isinstance(error, UsageError) else Exit.ERROR
    except Exception as error:
        logging.getLogger("nominate_openreview").info("Where it happened:", exc_info=True)
        console.complain(
            f"nominate-or met a fault of its own ({type(error).__name__}: {error}). "
            "Please run it again with -v and report what that shows."
        )
        return Exit.ERROR
    finally:
        console.end_progress()
        console.stop_request_log()
    return Exit.DONE
