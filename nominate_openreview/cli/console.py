"""The terminal: results on stdout; progress, warnings and questions on stderr."""

import io
import logging
import os
import re
import shutil
import sys
from collections.abc import Iterable, Sequence
from typing import TextIO

from nominate_openreview.core.errors import InputError
from nominate_openreview.report.blocks import Block, inert

_WIDEST = 120
_log = logging.getLogger("nominate_openreview")
_stage = ""
"""The progress message on show."""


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


def laid_out(blocks: Sequence[Block]) -> str:
    """Blocks, to fit this terminal."""
    from nominate_openreview.report.terminal import as_terminal

    return as_terminal(blocks, width())


def aside(text: str) -> None:
    """Print text that is not a result, as it is."""
    end_progress()
    _write(sys.stderr, text)


def say(message: str, prefix: str = "") -> None:
    """Print a sentence that is not a result."""
    from nominate_openreview.report.terminal import wrapped

    lines = wrapped(message, width(), prefix, "  " if prefix else "")
    aside("".join(f"{line}\n" for line in lines))


def suggest(purpose: str, *arguments: object) -> None:
    """Say what to type next, on one line, so that it can be pasted."""
    import shlex

    aside(f"{purpose}: nominate-or {inert(shlex.join(map(str, arguments)))}\n")


def warn(warnings: Iterable[str]) -> None:
    """Print each warning once."""
    for warning in dict.fromkeys(warnings):
        say(warning, "Warning: ")


def complain(message: str) -> None:
    """Print an error. Its lines are not wrapped, so that each can be searched for."""
    aside("Error: " + "".join(f"{inert(line)}\n" for line in message.split("\n")))


def ask(question: str) -> str:
    """One line from the user. The end of input raises `EOFError`."""
    aside(inert(question))
    answer = sys.stdin.readline()
    if not answer.endswith("\n"):
        raise EOFError
    return answer.strip()


def progress(message: str) -> None:
    """On a terminal, one line that is rewritten; elsewhere, a line for each stage."""
    global _stage
    if sys.stderr.isatty() and not _log.handlers:
        end_progress()
        _stage = message[: width() - 1]
        _write(sys.stderr, _stage)
    elif (stage := re.sub(r":? \d+ of \d+$", "", message)) != _stage:
        _stage = stage
        _write(sys.stderr, f"{stage}\n")


def end_progress() -> None:
    """Clear the line of progress."""
    global _stage
    if _stage and sys.stderr.isatty() and not _log.handlers:
        _write(sys.stderr, f"\r{' ' * len(_stage)}\r")
    _stage = ""


def start_request_log() -> None:
    """Log each request's method, address, status and time. Never a header or a body."""
    _log.handlers[:] = [logging.StreamHandler(sys.stderr)]
    _log.setLevel(logging.INFO)


def stop_request_log() -> None:
    """Leave logging as it was found."""
    _log.handlers.clear()
    _log.setLevel(logging.NOTSET)
