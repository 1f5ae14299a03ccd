"""Write a document as Markdown."""

import re
from collections.abc import Sequence

from exactsub.notation.writing.latex import formula
from exactsub.paper.document.blocks import (
    RESULT_WIDTH,
    Block,
    Cell,
    Display,
    Heading,
    Noted,
    Picture,
    Result,
    Table,
    escaped,
)

_MARKUP = re.compile(r"([\\`*_\[\]<>|])")


def as_markdown(title: str, blocks: Sequence[Block]) -> str:
    return "\n\n".join([f"# {_text(title)}", *map(_block, blocks)]) + "\n"


def _block(block: Block) -> str:
    match block:
        case Heading(text, level):
            return f"{'#' * (level + 1)} {_text(text)}"
        case Result(label, value):
            return f"$$\n{label} = {formula(value, RESULT_WIDTH)}\n$$"
        case Display():
            return f"$$\n{block.aligned()}\n$$"
        case Table(header, rows):
            rule = ["---"] * len(header)
            return "\n".join(_row(row) for row in [header, rule, *rows])
        case Picture(name, caption):
            return f"![{name}](figures/{name}.png)\n\n{_text(caption)}"
        case str():
            return _text(block)


def _row(cells: Sequence[Cell]) -> str:
    return f"| {' | '.join(map(_cell, cells))} |"


def _cell(cell: Cell) -> str:
    match cell:
        case Noted(content, note):
            below = f"<br>{_text(note)}" if note else ""
            return _cell(content) + below
        case Display():
            return f"${cell.aligned()}$"
        case str():
            return _text(cell)


def _text(text: str) -> str:
    return escaped(text, lambda words: _MARKUP.sub(r"\\\1", words))
