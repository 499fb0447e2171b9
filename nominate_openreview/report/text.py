"""The few shapes that every result is shown in, as plain text and as Markdown.

A block's text is raw, and each renderer makes it safe. Nothing depends on colour.
"""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import zip_longest
from typing import Literal, assert_never

from rich.cells import cell_len, chop_cells, set_cell_size

# Control codes can repaint a terminal, and direction overrides can make one id look like another.
_UNSAFE = re.compile("[\x00-\x1f\x7f-\x9f\u2028-\u202e\u2066-\u2069\ud800-\udfff]")
_GAP = "  "
_LEAST_ELASTIC = 16
_LEAST_FOLDED = 14
_MARK_WIDTH = 9
_COLOURS = {"FAIL": "1;31", "UNKNOWN": "1;33", "MINOR": "1;36"}
# An underscore inside a word is not markup, and ids are full of them.
_MARKUP = re.compile(r"[\\`*\[\]|~$]|(?<![^\W_])_|_(?![^\W_])|^[#+=-]")
_ENTITIES = str.maketrans({"<": "&lt;", ">": "&gt;", "&": "&amp;"})


def printable(text: str) -> str:
    """One line of text that can only be read, never obeyed."""
    if text.isprintable():
        return text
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
    close: bool = False
    """It belongs to the block above, so a terminal leaves no gap."""
    unbroken: bool = False
    """Long lines are left whole, so that a script can read them and a command can be pasted."""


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


Mark = Literal["FAIL", "UNKNOWN", "MINOR"]


@dataclass(frozen=True)
class Entry:
    """Some papers with a status in a column of its own, and what there is to say about them."""

    mark: Mark
    headings: Sequence[str]
    lines: Sequence[str]


Block = Heading | Lines | Grid | Code | Entry


def paragraph(lines: Sequence[str]) -> list[Block]:
    """Some lines as a block, or nothing if there are none."""
    return [Lines(lines)] if lines else []


def section(heading: str, items: Sequence[str]) -> list[Block]:
    """A heading over a list, or nothing if the list is empty."""
    return [Heading(heading), Lines(items, bullets=True)] if items else []


def as_terminal(blocks: Sequence[Block], width: int, *, colour: bool = False) -> str:
    """The blocks, a blank line apart."""
    lines: list[str] = []
    for before, block in zip([None, *blocks], blocks, strict=False):
        if (
            before is not None
            and not isinstance(before, Heading)
            and not getattr(block, "close", False)
        ):
            lines.append("")
        lines += _lines(block, width, colour=colour)
    return "".join(f"{line.rstrip()}\n" for line in lines)


def wrapped(text: str, width: int, first: str = "", later: str = "") -> Iterator[str]:
    """Lines broken between words. A long word stays whole, since it may be a link or a path."""
    opening, *words = printable(text).split(" ")
    line = first + opening
    for word in words:
        if cell_len(line) + 1 + cell_len(word) > width:
            yield line
            line = later + word
        else:
            line += f" {word}"
    yield line


def _lines(block: Block, width: int, *, colour: bool) -> Iterator[str]:
    match block:
        case Heading(text):
            yield from wrapped(text, width)
        case Lines(lines, bullets):
            for line in lines:
                if block.unbroken:
                    yield printable(line)
                else:
                    yield from wrapped(line, width, *(("- ", "  ") if bullets else ()))
        case Code(text):
            yield from (f"  {printable(line)}" for line in text.splitlines())
        case Grid():
            yield from _grid(block, width)
        case Entry():
            yield from _entry(block, width, colour=colour)
        case _:
            assert_never(block)


def _entry(entry: Entry, width: int, *, colour: bool) -> Iterator[str]:
    indent = " " * _MARK_WIDTH
    mark = f"\x1b[{_COLOURS[entry.mark]}m{entry.mark}\x1b[0m" if colour else entry.mark
    for heading in entry.headings:
        first, *later = wrapped(heading, width, indent, indent)
        yield mark + first[len(entry.mark) :]
        yield from later
    for line in entry.lines:
        yield from wrapped(line, width, indent, indent)


def _grid(grid: Grid, width: int) -> Iterator[str]:
    # Not rich's Table: on a conference's 11,672 rows that takes 8.8 s, and this takes 0.3 s.
    rows = [[printable(cell) for cell in row] for row in (grid.header, *grid.rows)]
    widths = _fitted(
        [max(map(cell_len, column)) for column in zip(*rows, strict=True)], grid, width
    )
    if widths is None:
        yield from _stacked(rows, width)
        return
    for row in rows:
        cells = [_cell(text, widths[at], at == grid.elastic) for at, text in enumerate(row)]
        for parts in zip_longest(*cells, fillvalue=""):
            yield _GAP.join(
                part.rjust(widths[at]) if at in grid.numeric else set_cell_size(part, widths[at])
                for at, part in enumerate(parts)
            )


def _fitted(widths: list[int], grid: Grid, width: int) -> list[int] | None:
    """Cut the elastic column, then fold the widest. None if even that will not fit."""
    excess = sum(widths) + len(_GAP) * (len(widths) - 1) - width
    if grid.elastic is not None:
        cut = max(0, min(excess, widths[grid.elastic] - _LEAST_ELASTIC))
        widths[grid.elastic] -= cut
        excess -= cut
    for _ in range(excess):
        if max(widths) <= _LEAST_FOLDED:
            return None
        widths[widths.index(max(widths))] -= 1
    return widths


def _cell(text: str, width: int, elastic: bool) -> list[str]:
    if cell_len(text) <= width:
        return [text]
    if elastic:
        return [set_cell_size(text, width - 3).rstrip() + "..."]
    return [part for line in wrapped(text, width) for part in chop_cells(line, width)]


def _stacked(rows: list[list[str]], width: int) -> Iterator[str]:
    for first, *others in rows[1:]:
        yield from wrapped(first, width)
        for name, cell in zip(rows[0][1:], others, strict=True):
            if cell:
                yield from wrapped(f"{name}: {cell.strip()}", width, "  ", "    ")


def as_markdown(blocks: Sequence[Block]) -> str:
    """The blocks, with the first heading as the title."""
    return "\n\n".join(_markdown(block, at == 0) for at, block in enumerate(blocks)) + "\n"


def _markdown(block: Block, first: bool) -> str:
    match block:
        case Heading(text):
            return f"{'#' if first else '##'} {_escaped(text)}"
        case Lines(lines, bullets=True):
            return "\n".join(f"- {_escaped(line)}" for line in lines)
        case Code(text):
            return "\n".join(f"    {printable(line)}" for line in text.splitlines())
        case Grid(header, rows):
            rule = ["--:" if at in block.numeric else "---" for at in range(len(header))]
            table = [map(_escaped, header), rule, *(map(_escaped, row) for row in rows)]
            return "\n".join(f"| {' | '.join(row)} |" for row in table)
        case Entry(mark, headings, lines):
            papers = "; ".join(map(_escaped, headings))
            return "\n".join([f"**{mark}** {papers}\n", *(f"- {_escaped(each)}" for each in lines)])
        case Lines(lines):
            return "\n\n".join(map(_escaped, lines))
        case _:
            assert_never(block)


def _escaped(text: str) -> str:
    return _MARKUP.sub(r"\\\g<0>", printable(text).strip()).translate(_ENTITIES)
