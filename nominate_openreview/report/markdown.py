"""Blocks as Markdown."""

import re
from collections.abc import Sequence

from nominate_openreview.report.blocks import Block, Code, Grid, Heading, Lines, inert

# An underscore inside a word is not markup, and ids are full of them.
_MARKUP = re.compile(r"[\\`*\[\]|~$]|(?<![^\W_])_|_(?![^\W_])|^[#+=-]")
_ENTITIES = str.maketrans({"<": "&lt;", ">": "&gt;", "&": "&amp;"})


def as_markdown(blocks: Sequence[Block]) -> str:
    """The blocks, with the first heading as the title."""
    return "\n\n".join(_block(block, at == 0) for at, block in enumerate(blocks)) + "\n"


def _block(block: Block, first: bool) -> str:
    match block:
        case Heading(text):
            return f"{'#' if first else '##'} {_escaped(text)}"
        case Lines(lines, bullets=True):
            return "\n".join(f"- {_escaped(line)}" for line in lines)
        case Code(text):
            return "\n".join(f"    {inert(line)}" for line in text.splitlines())
        case Grid(header, rows):
            rule = ["--:" if at in block.numeric else "---" for at in range(len(header))]
            table = [map(_escaped, header), rule, *(map(_escaped, row) for row in rows)]
            return "\n".join(f"| {' | '.join(row)} |" for row in table)
        case _:
            return "\n\n".join(map(_escaped, block.lines))


def _escaped(text: str) -> str:
    return _MARKUP.sub(r"\\\g<0>", inert(text).strip()).translate(_ENTITIES)
