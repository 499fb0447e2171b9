"""The terminal: results on stdout; progress, warnings and questions on stderr."""

import io
import logging
import os
import shutil
import sys
import threading
from collections.abc import Callable, Iterable, Sequence
from typing import TYPE_CHECKING, Literal, TextIO, assert_never

from nominate_openreview.cli.options import Format
from nominate_openreview.core.errors import InputError, UsageError
from nominate_openreview.report.text import (
    Block,
    as_markdown,
    as_terminal,
    printable,
    section,
    wrapped,
)

if TYPE_CHECKING:
    from pydantic import BaseModel

_WIDEST = 120
_log = logging.getLogger("nominate_openreview")
_PATIENCE = 0.8
"""Seconds of silence before progress is shown."""
_BETWEEN_LINES = 5.0


def take_over_streams() -> None:
    """Make the streams safe for any text, and keep stdout for results alone."""
    for name in ("stdin", "stdout", "stderr"):
        if getattr(sys, name) is None:  # Closed by the caller.
            setattr(sys, name, open(os.devnull, "r+"))  # noqa: PTH123, SIM115
    # HiGHS sometimes prints from C, which would land in the middle of our JSON.
    results = os.dup(sys.stdout.fileno())
    _discard(sys.stdout)
    chosen = os.isatty(results) or "PYTHONIOENCODING" in os.environ
    encoding = sys.stdout.encoding if chosen else "utf-8"
    sys.stdout = os.fdopen(results, "w", 1, encoding, errors="backslashreplace")
    if isinstance(sys.stdin, io.TextIOWrapper):
        sys.stdin.reconfigure(errors="replace")


def _discard(stream: TextIO) -> None:
    nowhere = os.open(os.devnull, os.O_WRONLY)
    os.dup2(nowhere, stream.fileno())
    os.close(nowhere)


def width() -> int:
    """The columns to fill."""
    try:
        columns = os.get_terminal_size(sys.stdout.fileno()).columns
    except (OSError, ValueError):
        columns = 80
    return max(20, min(shutil.get_terminal_size((columns or 80, 24)).columns, _WIDEST))


def is_interactive() -> bool:
    """Somebody can see a question, and answer it."""
    return sys.stdin.isatty() and sys.stderr.isatty()


def _write(stream: TextIO, text: str) -> None:
    try:
        stream.write(text)
        stream.flush()
    except OSError as error:
        # A reader that has left, such as `head`, must not stop an apply half-way.
        _discard(stream)
        if stream is sys.stdout and not isinstance(error, BrokenPipeError):
            raise InputError(f"Cannot write the output: {error.strerror}. Make room.") from error


def result(text: str) -> None:
    """Print what the command was run for."""
    end_progress()
    _write(sys.stdout, text)


def laid_out(blocks: Sequence[Block], *, on_stdout: bool = True) -> str:
    """Blocks, to fit this terminal, and in colour if it can show that."""
    return as_terminal(blocks, width(), colour=_has_colour(sys.stdout if on_stdout else sys.stderr))


def _has_colour(stream: TextIO) -> bool:
    is_unwanted = os.environ.get("NO_COLOR") or os.environ.get("TERM") == "dumb"
    # The old Windows console prints the codes as they are.
    is_able = os.name != "nt" or "WT_SESSION" in os.environ
    return stream.isatty() and is_able and not is_unwanted


def sheet(text: str) -> None:
    """Print CSV. Redirected, it is always UTF-8, since an escaped id would be another person's."""
    if isinstance(sys.stdout, io.TextIOWrapper) and not sys.stdout.isatty():
        sys.stdout.reconfigure(encoding="utf-8", errors="backslashreplace")
    result(text)


def aside(text: str) -> None:
    """Print text that is not a result, as it is."""
    end_progress()
    _write(sys.stderr, text)


def say(message: str, prefix: str = "") -> None:
    """Print a sentence that is not a result."""
    lines = wrapped(message, width(), prefix, "  " if prefix else "")
    aside("".join(f"{line}\n" for line in lines))


def command(*arguments: object) -> str:
    """Something to type, on one line, so that it can be pasted."""
    from nominate_openreview.report.phrases import command_line  # `--help` does without it.

    return command_line(arguments)


def suggest(purpose: str, *arguments: object) -> None:
    """Say what else could be typed."""
    aside(f"{purpose}: {command(*arguments)}\n")


def say_next(format: Format, *arguments: object) -> None:
    """End with the command to type next. Any format but a table keeps stdout for its document."""
    write = result if format is Format.TABLE else aside
    write(f"\nNext: {command(*arguments)}\n")


def say_whole(line: str) -> None:
    """Print a line that is not a result, unbroken, so that a script can read it."""
    aside(f"{printable(line)}\n")


def warn(warnings: Iterable[str]) -> None:
    """Print each warning once."""
    for warning in dict.fromkeys(warnings):
        say(warning, "Warning: ")


def show(
    format: Format | Literal["table", "json"],
    document: "BaseModel",
    view: Callable[[], list[Block]],
    rows: Callable[[], str] | None = None,
    warnings: Sequence[str] = (),
    *,
    warn_too: bool = True,
) -> None:
    """Print a result, then its warnings. Markdown gets passed on, so it holds them too."""
    from nominate_openreview.files.documents import as_json  # `--help` does without the models.

    match chosen := Format(format):
        case Format.TABLE:
            result(laid_out(view()))
        case Format.MARKDOWN:
            result(as_markdown([*view(), *section("Warnings", list(dict.fromkeys(warnings)))]))
        case Format.JSON:
            result(as_json(document))
        case Format.CSV:
            if rows is None:
                raise UsageError("This result has no CSV form. Use --format json.")
            sheet(rows())
        case _:
            assert_never(chosen)
    if warn_too:
        warn(warnings)


def complain(message: str) -> None:
    """Print an error. Its lines are not wrapped, so that each can be searched for."""
    aside("Error: " + "".join(f"{printable(line)}\n" for line in message.split("\n")))


def ask(question: str) -> str:
    """One line from the user. The end of input raises `EOFError`."""
    aside(printable(question))
    answer = sys.stdin.readline()
    if not answer.endswith("\n"):
        raise EOFError
    return answer.strip()


class _Progress:
    """On a terminal, one line that is rewritten; elsewhere, a line now and then."""

    def __init__(self) -> None:
        self._lock = threading.Lock()
        self._stopped = threading.Event()
        self._due = False
        self._message = ""
        self._shown = ""

    def restart(self) -> None:
        self.stop()
        self._due = False
        self._stopped = threading.Event()
        threading.Thread(target=self._tick, args=(self._stopped,), daemon=True).start()

    def stop(self) -> None:
        self._stopped.set()
        self.set("")

    def set(self, message: str) -> None:
        with self._lock:
            self._message = message
            if self._due and self._rewrites():
                erased = f"\r{' ' * len(self._shown)}\r" if self._shown else ""
                self._shown = message[: width() - 1]
                _write(sys.stderr, erased + self._shown)

    def _rewrites(self) -> bool:
        return sys.stderr.isatty() and not is_verbose()

    def _tick(self, stopped: threading.Event) -> None:
        pause = _PATIENCE
        while not stopped.wait(pause):
            self._due = True
            with self._lock:
                if self._message and not self._rewrites():
                    _write(sys.stderr, f"{self._message}\n")
                    pause = _BETWEEN_LINES
                elif self._message and not self._shown:
                    self._shown = self._message[: width() - 1]
                    _write(sys.stderr, self._shown)


_progress = _Progress()
start_clock = _progress.restart


def progress(message: str) -> None:
    """Say what is being done, if the command has taken more than a second."""
    _progress.set(message)


def end_progress() -> None:
    """Clear the line of progress."""
    _progress.set("")


def be_verbose() -> None:
    """Show everything, and log each request's address, status and time. Never a header or body."""
    _log.handlers[:] = [logging.StreamHandler(sys.stderr)]
    _log.setLevel(logging.INFO)


def is_verbose() -> bool:
    """Whether -v was given."""
    return bool(_log.handlers)


def reset() -> None:
    """Leave the terminal and logging as they were found."""
    _progress.stop()
    _log.handlers.clear()
    _log.setLevel(logging.NOTSET)
