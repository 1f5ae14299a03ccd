"""Text that remembers the file and the line of each of its characters, however it is cut and joined."""

import bisect
import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from exactsub.manuscripts.documents.parts import Origin

# A command's name before a letter, or an exponent of one digit before another digit.
_RUNS_ON = re.compile(r"\\[A-Za-z]+\0[A-Za-z]|[_^]\s*\d\0\d")
_LONGEST_NAME = 60


@dataclass(frozen=True, slots=True)
class TracedText:
    text: str
    offsets: Sequence[int]  # where the text from each of the origins starts
    origins: Sequence[Origin]

    def origin(self, offset: int) -> Origin:
        return self.origins[self._index(offset)]

    def cut(self, start: int, end: int | None = None) -> "TracedText":
        end = len(self.text) if end is None else end
        first, last = self._index(start), self._index(max(end - 1, start))
        offsets = [0, *(offset - start for offset in self.offsets[first + 1 : last + 1])]
        return TracedText(self.text[start:end], offsets, self.origins[first : last + 1])

    def _index(self, offset: int) -> int:
        return max(bisect.bisect_right(self.offsets, offset) - 1, 0)


def placed(text: str, origin: Origin) -> TracedText:
    """All of it from one line."""
    return TracedText(text, [0], [origin])


def traced_lines(text: str, origins: Sequence[Origin]) -> TracedText:
    """There is one of `origins` for each line."""
    return TracedText(text, [0, *(line_break.end() for line_break in re.finditer("\n", text))], origins)


def traced_file(text: str, file: str) -> TracedText:
    return traced_lines(text, [Origin(file, line) for line in range(1, text.count("\n") + 2)])


def joined(pieces: Iterable[TracedText], if_empty: Origin) -> TracedText:
    """A space goes only where two tokens would be read as one."""
    texts: list[str] = []
    offsets: list[int] = []
    origins: list[Origin] = []
    length = 0
    for piece in pieces:
        if not piece.text:
            continue
        if texts and _RUNS_ON.search(f"{texts[-1][-_LONGEST_NAME:]}\0{piece.text[0]}"):
            texts.append(" ")
            length += 1
        offsets += [length + offset for offset in piece.offsets]
        origins += piece.origins
        texts.append(piece.text)
        length += len(piece.text)
    return TracedText("".join(texts), offsets or [0], origins or [if_empty])
