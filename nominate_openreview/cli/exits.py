"""Exit codes."""

from enum import IntEnum


class Exit(IntEnum):
    """How a command ended."""

    DONE = 0
    ERROR = 1
    USAGE = 2
    ATTENTION = 3
    NO_CONSENT = 4
    INTERRUPTED = 130


def attention_if(needed: object) -> Exit:
    """3 or 0."""
    return Exit.ATTENTION if needed else Exit.DONE
