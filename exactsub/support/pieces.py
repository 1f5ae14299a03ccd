"""A text that may run to gigabytes stays in pieces, since each join would copy it."""

from collections.abc import Iterable, Iterator
from typing import TypeAlias

Pieces: TypeAlias = list[str]
Text: TypeAlias = str | Pieces

_BLOCK_LENGTH = 1 << 16


def as_pieces(text: Text) -> Pieces:
    return [text] if isinstance(text, str) else text


def joined(separator: str, parts: Iterable[Text]) -> Pieces:
    pieces: Pieces = []
    for n, part in enumerate(parts):
        if n:
            pieces.append(separator)
        pieces += as_pieces(part)
    return pieces


def blocks(text: Text) -> Iterator[str]:
    """The text again, with its short pieces joined, so that each is worth a call to the system."""
    block: Pieces = []
    length = 0
    for piece in as_pieces(text):
        block.append(piece)
        length += len(piece)
        if length >= _BLOCK_LENGTH:
            yield "".join(block)
            block, length = [], 0
    yield "".join(block)
