"""The program, and the one place where errors become messages and exit codes."""

import gc
import inspect
import logging
import os
import sys
from collections.abc import Callable, Sequence
from importlib import import_module
from typing import Annotated, Any, NoReturn

import typer
from typer.core import TyperGroup

from nominate_openreview.cli import console
from nominate_openreview.cli.options import Exit, Flags, NoConsentError, Verbose
from nominate_openreview.core.errors import NominateError, UsageError

_GROUPS = {
    "Every day": {
        "check": ("check", "Check your papers' reciprocal reviewers, and fix them."),
        "who": ("who", "Say whom a venue would accept, before you submit."),
        "plan": ("planning", "Choose the nominees, at a venue or in a spreadsheet."),
        "apply": ("recording", "Save a plan to OpenReview, after you confirm."),
        "undo": ("recording", "Undo the changes that you saved."),
    },
    "Understand and share a plan": {
        "messages": ("messages", "Draft the messages to coauthors."),
        "report": ("page", "Write a plan as one HTML page."),
        "explain": ("explain", "Explain a nominee or a risk."),
        "compare": ("planning", "Compare ways to choose the nominees."),
    },
    "For a lab": {
        "export": ("lab", "Save your papers for a lab admin."),
        "batch": ("lab", "Plan a whole lab."),
    },
    "Get started": {
        "demo": ("demo", "Try the tool on invented papers, with no account."),
        "venues": ("venues", "List the known venues, or show one's rules."),
        "init": ("init", "Write a starter config and people file."),
        "login": ("login", "Log in for a week."),
        "logout": ("login", "Forget the kept login."),
    },
}
"""Each command's module and its line in `--help`, which therefore loads none of them."""

_COMMANDS = {name: each for group in _GROUPS.values() for name, each in group.items()}


class _ByTask(TyperGroup):
    """Lists the commands under the task that they are for."""

    def format_commands(self, ctx: Any, formatter: Any) -> None:
        for task, commands in _GROUPS.items():
            with formatter.section(task):
                formatter.write_dl([(name.ljust(8), line) for name, (_, line) in commands.items()])


def main() -> None:
    """Run as a program."""
    console.take_over_streams()
    # Commands make many small objects and few cycles, and each collection would walk them all.
    gc.disable()
    code = run(sys.argv[1:])
    gc.freeze()
    sys.exit(code)


def run(arguments: Sequence[str]) -> int:
    """Run one command and return its exit code."""
    console.start_clock()
    try:
        _build_app(arguments)(list(arguments), prog_name="nominate-or")
    except SystemExit as ending:
        return int(ending.code or 0)
    except KeyboardInterrupt:
        return Exit.INTERRUPTED
    except NoConsentError as leaving:
        console.say(f"\n{leaving}")
        return Exit.NO_CONSENT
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
        console.reset()
    return Exit.DONE


def _build_app(arguments: Sequence[str]) -> typer.Typer:
    """The program. Its help is plain, since loading rich's renderer would double its time."""
    app = typer.Typer(
        cls=_ByTask,
        no_args_is_help=True,
        rich_markup_mode=None,
        pretty_exceptions_enable=False,
        context_settings={"help_option_names": ["-h", "--help"]},
    )
    app.callback()(_program)
    asked = next((word for word in arguments if word in _COMMANDS), None)
    completing = "_NOMINATE_OR_COMPLETE" in os.environ
    for name, (module, line) in _COMMANDS.items():
        register = app.command(name, short_help=line)
        if name == asked or completing:
            register(_for_typer(getattr(import_module(f"{__package__}.{module}"), name)))
        else:
            register(lambda: None)  # Listed, and never run.
    return app


def _show_version(wanted: bool) -> None:
    if wanted:
        from importlib.metadata import version

        console.result(f"nominate-or {version('nominate-or')}\n")
        raise typer.Exit


def _program(
    version: Annotated[
        bool, typer.Option("--version", callback=_show_version, help="Show the version and exit.")
    ] = False,
    verbose: Verbose = False,
) -> None:
    """Check and choose the reciprocal reviewer that each of your OpenReview submissions nominates.

    Nothing is written to OpenReview until you confirm.

    \b
    Examples:
      nominate-or demo --size 6
      nominate-or check
    """
    if verbose:
        console.be_verbose()


def _for_typer(command: Callable[..., Exit]) -> Callable[..., NoReturn]:
    """Give a command `-v`, and spread its `flags` parameter into the planning flags."""
    own = dict(inspect.signature(command).parameters)
    shared = inspect.signature(Flags).parameters if own.pop("flags", None) else {}
    verbose = inspect.signature(_program).parameters["verbose"]

    def call(**values: Any) -> NoReturn:
        if values.pop("verbose"):
            console.be_verbose()
        if shared:
            values["flags"] = Flags(**{name: values.pop(name) for name in shared})
        raise typer.Exit(command(**values))

    parameters = [
        p.replace(kind=p.KEYWORD_ONLY) for p in (*own.values(), *shared.values(), verbose)
    ]
    call.__doc__ = command.__doc__
    call.__annotations__ = {parameter.name: parameter.annotation for parameter in parameters}
    call.__signature__ = inspect.Signature(parameters)  # type: ignore[attr-defined]
    return call
