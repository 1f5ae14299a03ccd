"""Edits of one symbol that make a part of a formula read like another part of it, or of a definition.

Trying every letter at every place would take too long. A mistyped P(A^c) nearly always has a twin nearby.
"""

import re
from collections import defaultdict
from collections.abc import Iterator, Sequence

from exactsub.manuscripts.formulas.spellings import LETTERS
from exactsub.manuscripts.judging.edits import Change, Size

_SYMBOL = re.compile(r"\\(?:text|operatorname|math[a-z]+)\s*\{[^{}]*\}|\\[A-Za-z]+|\\[^,; ]|[^\s{}\\&]")
_REACH = 5  # symbols of context on each side
_SHOWN = 3  # symbols that are quoted on each side
_LEAST_CONTEXT = 2
_END = ""  # it stands between the texts, and matches nothing


class _Symbols:
    """Those of all the texts, in one row."""

    def __init__(self, texts: Sequence[str]) -> None:
        self.row = [_END] * _REACH
        self.starts = []
        for text in texts:
            self.starts.append(len(self.row))
            self.row += [*_SYMBOL.findall(text), *[_END] * _REACH]
        self.places: dict[str, list[int]] = defaultdict(list)
        for place, symbol in enumerate(self.row):
            if symbol != _END:
                self.places[symbol].append(place)

    def _run(self, own: int, other: int, step: int) -> int:
        count = 0
        while count < _REACH and self.row[own + count * step] == self.row[other + count * step] != _END:
            count += 1
        return count

    def between(self, before: int, after: int) -> dict[str, int]:
        """The symbols that stand elsewhere beside what is at these places, each with its longest context."""
        others = {place + 1 for place in self.places.get(self.row[before], ())}
        others |= {place - 1 for place in self.places.get(self.row[after], ())}
        best: dict[str, int] = defaultdict(int)
        for other in (place for place in others if not before <= place <= after and self.row[place] != _END):
            context = self._run(before, other - 1, -1) + self._run(after, other + 1, 1)
            best[self.row[other]] = max(best[self.row[other]], context)
        return best

    def is_seam(self, after: int) -> bool:
        """Whether the symbols before and at this place stand together nowhere else."""
        others = (place for place in self.places.get(self.row[after], ()) if place != after)
        return self.row[after - 1] == _END or all(self.row[x - 1] != self.row[after - 1] for x in others)


def changes_towards_twins(sides: Sequence[str], references: Sequence[str]) -> list[tuple[int, Change]]:
    """With the side that each is for. Those come first that gain the most context."""
    symbols = _Symbols([*sides, *references])
    found = []
    for side, text in enumerate(sides):
        matches = list(_SYMBOL.finditer(text))
        for n in range(len(matches) + bool(matches)):
            for gain, new, length in _edits_at(symbols, symbols.starts[side] + n):
                found.append((gain, side, _change(text, matches, n, length, new)))
    return [(side, change) for _, side, change in sorted(found, key=lambda item: -item[0])]


def _edits_at(symbols: _Symbols, place: int) -> Iterator[tuple[int, str, int]]:
    """The context that each gains, its new symbol, and how many it replaces."""
    old = symbols.row[place]
    alternatives = symbols.between(place - 1, place + 1) if old != _END else {}
    as_written = alternatives.get(old, 0)
    for new, context in sorted(alternatives.items()) if _is_operand(old) else ():
        is_alike = _is_operand(new) and new.isdigit() == old.isdigit()
        if is_alike and context >= max(as_written + 1, _LEAST_CONTEXT):
            yield context - as_written, new, 1
    for new, context in sorted(symbols.between(place - 1, place).items()) if symbols.is_seam(place) else ():
        if (_is_operand(new) or new in "+-") and context >= max(_LEAST_CONTEXT, as_written):
            yield context - as_written + 1, new, 0


def _is_operand(symbol: str) -> bool:
    return symbol.isalnum() or symbol in LETTERS


def _change(text: str, matches: Sequence[re.Match[str]], n: int, length: int, new: str) -> Change:
    if length:
        start, stop = matches[n].span()
    else:  # after an opening brace, but before a closing one
        after = text[matches[n - 1].end() :] if n else text
        start = stop = len(text) - len(after.lstrip("{ ") if after.lstrip().startswith("{") else after)
    near = matches[max(n - _SHOWN, 0) : n + _SHOWN + length]
    is_joined = "\\" in new or re.search(r"\\[A-Za-z]+$", text[:start])
    shown = min(near[0].start(), start), max(near[-1].end(), stop)
    return Change(Size.LETTER, start, stop, f" {new} " if is_joined else new, shown)
