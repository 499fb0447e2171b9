"""Blocks as plain text of a given width. No colour, so nothing depends on it."""

from collections.abc import Iterator, Sequence
from itertools import zip_longest

from rich.cells import cell_len, chop_cells, set_cell_size

from nominate_openreview.report.blocks import Block, Code, Grid, Heading, Lines, inert

_GAP = "  "
_LEAST_ELASTIC, _LEAST_FOLDED = 16, 14


def as_terminal(blocks: Sequence[Block], width: int) -> str:
    """The blocks, a blank line apart."""
    lines: list[str] = []
    for before, block in zip([None, *blocks], blocks, strict=False):
        if before is not None and not isinstance(before, Heading):
            lines.append("")
        lines += _lines(block, width)
    return "".join(f"{line.rstrip()}\n" for line in lines)


def wrapped(text: str, width: int, first: str = "", later: str = "") -> Iterator[str]:
    """Lines broken between words. A long word stays whole, since it may be a link or a path."""
    line, empty = first, True
    for word in inert(text).split(" "):
        if not empty and cell_len(line) + 1 + cell_len(word) > width:
            yield line
            line, empty = later, True
        line, empty = line + ("" if empty else " ") + word, False
    yield line


def _lines(block: Block, width: int) -> Iterator[str]:
    match block:
        case Heading(text):
            yield from wrapped(text, width)
        case Lines(lines, bullets):
            for line in lines:
                yield from wrapped(line, width, *(("- ", "  ") if bullets else ()))
        case Code(text):
            yield from (f"  {inert(line)}" for line in text.splitlines())
        case Grid():
            yield from _grid(block, width)


def _grid(grid: Grid, width: int) -> Iterator[str]:
    rows = [[inert(cell) for cell in row] for row in (grid.header, *grid.rows)]
    widths = _fitted(
        [max(map(cell_len, column)) for column in zip(*rows, strict=True)], grid, width
    )
    if widths is None:
        yield from _stacked(rows, width)
        return
    rows.insert(1, ["-" * each for each in widths])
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
