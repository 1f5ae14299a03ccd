"""Edits of one symbol that make a part of a formula read like another part of it, or of a definition.

Trying every letter at every place would take too long. A mistyped P(A^c) nearly always has a twin nearby.
"""

import re
from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from exactsub.manuscripts.judging.edits import Change, Size
from exactsub.notation.symbols import GREEK

_TOKEN = re.compile(r"\\(?:text|operatorname|math[a-z]+)\s*\{[^{}]*\}|\\[A-Za-z]+|\\[^,; ]|[^\s{}\\&]")
_REACH = 5  # symbols of context on each side
_SHOWN = 3  # symbols that are quoted on each side
_LEAST_CONTEXT = 2
_GREEK = frozenset(GREEK) | {"pi"}


class _Place(NamedTuple):
    text: int
    index: int


class _Symbols:
    def __init__(self, texts: Sequence[str]) -> None:
        self.matches = [list(_TOKEN.finditer(text)) for text in texts]
        self.rows = [[match[0] for match in matches] for matches in self.matches]
        self.places: dict[str, list[_Place]] = defaultdict(list)
        for n, row in enumerate(self.rows):
            for index, symbol in enumerate(row):
                self.places[symbol].append(_Place(n, index))

    def context(self, text: int, before: int, after: int, other: _Place) -> int:
        """How many symbols, back from `before` and on from `after`, are those around the `other` place."""
        own, theirs = self.rows[text], self.rows[other.text]
        backwards = zip(reversed(own[max(before - _REACH, 0) : before]), reversed(theirs[: other.index]))
        forwards = zip(own[after : after + _REACH], theirs[other.index + 1 :])
        return sum(map(_leading_matches, (backwards, forwards)))

    def best_context(self, symbol: str, text: int, before: int, after: int) -> int:
        others = (x for x in self.places[symbol] if x.text != text or not before - 1 <= x.index <= after)
        return max((self.context(text, before, after, other) for other in others), default=-1)


def _leading_matches(pairs: Iterator[tuple[str, str]]) -> int:
    count = 0
    for own, theirs in pairs:
        if own != theirs:
            break
        count += 1
    return count


def changes_towards_twins(sides: Sequence[str], references: Sequence[str]) -> list[tuple[int, Change]]:
    """With the side that each is for. Those come first that gain the most context."""
    symbols = _Symbols([*sides, *references])
    alphabet = [x for x in symbols.places if x.isalnum() or x in "+-" or x[1:] in _GREEK]
    found = []
    for side, text in enumerate(sides):
        row = symbols.rows[side]
        for index, old in enumerate([*row, ""]):
            as_written = max(symbols.best_context(old, side, index, index + 1), 0) if old else 0
            is_replaceable = old in alphabet and old not in "+-"
            for new in alphabet:
                if is_replaceable and new != old and new not in "+-" and new.isdigit() == old.isdigit():
                    context = symbols.best_context(new, side, index, index + 1)
                    if context >= max(as_written + 1, _LEAST_CONTEXT):
                        found.append(
                            (context - as_written, side, _change(symbols, side, index, 1, new, text))
                        )
                context = symbols.best_context(new, side, index, index)
                if context > as_written + _LEAST_CONTEXT and _is_seam(symbols, side, index):
                    found.append(
                        (context - as_written - 1, side, _change(symbols, side, index, 0, new, text))
                    )
    return [(side, change) for _, side, change in sorted(found, key=lambda item: -item[0])]


def _is_seam(symbols: _Symbols, side: int, index: int) -> bool:
    """Whether the symbols on each side of this gap stand together nowhere else."""
    row = symbols.rows[side]
    if index in (0, len(row)):
        return True
    others = (x for x in symbols.places[row[index - 1]] if x != _Place(side, index - 1))
    return all(symbols.rows[x.text][x.index + 1 : x.index + 2] != [row[index]] for x in others)


def _change(symbols: _Symbols, side: int, index: int, length: int, new: str, text: str) -> Change:
    matches = symbols.matches[side]
    if length:
        start, stop = matches[index].span()
    else:  # after an opening brace, but before a closing one
        after = text[matches[index - 1].end() :] if index else text
        start = stop = len(text) - len(after.lstrip("{ ") if after.lstrip().startswith("{") else after)
    near = matches[max(index - _SHOWN, 0) : index + _SHOWN + length]
    is_joined = "\\" in new or re.search(r"\\[A-Za-z]+$", text[:start])
    shown = min(near[0].start(), start), max(near[-1].end(), stop)
    return Change(Size.LETTER, start, stop, f" {new} " if is_joined else new, shown)
