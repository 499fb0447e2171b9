"""Assemble the commands into one program."""

import inspect
from collections.abc import Callable
from typing import Annotated, Any, NoReturn

import typer

from nominate_openreview.cli import console
from nominate_openreview.cli.commands import account, demo, lab, plan, record, review, saved, setup
from nominate_openreview.cli.exits import Exit
from nominate_openreview.cli.options import Flags, Verbose

_COMMANDS: tuple[Callable[..., Exit], ...] = (
    demo.demo,
    plan.plan,
    record.apply,
    record.undo,
    review.check,
    review.compare,
    saved.explain,
    saved.report,
    saved.messages,
    lab.export,
    lab.batch,
    account.login,
    account.logout,
    setup.venues,
    setup.init,
)


def build_app() -> typer.Typer:
    """The program. Its help is plain, since loading rich's renderer would double its time."""
    app = typer.Typer(
        no_args_is_help=True,
        rich_markup_mode=None,
        pretty_exceptions_enable=False,
        context_settings={"help_option_names": ["-h", "--help"]},
    )
    app.callback()(_program)
    for command in _COMMANDS:
        app.command(command.__name__)(_for_typer(command))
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
    """Choose which author each OpenReview submission names as its reviewer.

    Nothing is written to OpenReview without your consent.

    \b
    Examples:
      nominate-or demo
      nominate-or plan --venue ICLR.cc/2026
    """
    if verbose:
        console.start_request_log()


def _for_typer(command: Callable[..., Exit]) -> Callable[..., NoReturn]:
    """Give a command `-v`, and spread its `flags` parameter into the planning flags."""
    own = dict(inspect.signature(command).parameters)
    shared = inspect.signature(Flags).parameters if own.pop("flags", None) else {}
    verbose = inspect.signature(_program).parameters["verbose"]

    def call(**values: Any) -> NoReturn:
        if values.pop("verbose"):
            console.start_request_log()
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
