"""The few shapes that every result is told in. Their text is raw: each renderer makes it safe."""

import re
from collections.abc import Sequence
from dataclasses import dataclass

# Control codes can repaint a terminal, and direction overrides can make one id look like another.
_UNSAFE = re.compile("[\x00-\x1f\x7f-\x9f\u2028-\u202e\u2066-\u2069\ud800-\udfff]")


def inert(text: str) -> str:
    """One line of text that can only be read, never obeyed."""
    return _UNSAFE.sub(lambda found: " " if found[0] in "\t\n\r" else ascii(found[0])[1:-1], text)


@dataclass(frozen=True)
class Heading:
    """The name of what follows."""

    text: str


@dataclass(frozen=True)
class Lines:
    """Sentences, each beginning a line."""

    lines: Sequence[str]
    bullets: bool = False


@dataclass(frozen=True)
class Grid:
    """A table."""

    header: Sequence[str]
    rows: Sequence[Sequence[str]]
    elastic: int | None = None
    """The column that may be cut short to fit. Ids never are."""
    numeric: Sequence[int] = ()


@dataclass(frozen=True)
class Code:
    """Text whose lines must stay as they are."""

    text: str


Block = Heading | Lines | Grid | Code


def section(heading: str, items: Sequence[str]) -> list[Block]:
    """A heading over a list, or nothing if the list is empty."""
    return [Heading(heading), Lines(items, bullets=True)] if items else []
