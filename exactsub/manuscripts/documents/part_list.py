"""Collect the parts in order, and give each of our comments to the display that it is for."""

from exactsub.manuscripts.documents.comments import annotate_the_rest
from exactsub.manuscripts.documents.parts import Annotation, Boundary, Directive, Display, Edge, Part, Prose
from exactsub.manuscripts.documents.traced_text import TracedText


class PartList:
    def __init__(self, traced: TracedText) -> None:
        self._traced = traced
        self._parts: list[Part] = []
        self._words: list[str] = []
        self._pending: Annotation | None = None  # for the next display
        self._last_displays: list[Display] = []
        self._last_index = 0  # of the first of those, among the parts
        self._last_end = 0

    def finished(self) -> list[Part]:
        self._end_prose()
        return self._parts

    def say(self, words: str) -> None:
        self._words.append(words)

    def _end_prose(self) -> None:
        if words := " ".join("".join(self._words).split()):
            self._parts.append(Prose(words))
        self._words.clear()

    def add(self, part: Part) -> None:
        """A paragraph's end is needless at the start, or after another boundary."""
        self._end_prose()
        if part != Boundary(Edge.PARAGRAPH) or (self._parts and not isinstance(self._parts[-1], Boundary)):
            self._parts.append(part)

    def add_displays(self, displays: list[Display], end: int) -> None:
        """The readings of one display, whose closing delimiter ends at `end`. A diagram has none."""
        self._end_prose()
        self._last_displays, self._last_index, self._last_end = displays, len(self._parts), end
        self._parts += displays
        for display in displays:
            annotate_the_rest(display.rows, self._pending)
        self._pending = None

    def add_comment(self, comment: Annotation | Directive) -> None:
        """One on the last line of a display is for that display."""
        is_trailing = self._is_on_the_last_line(comment.offset)
        if isinstance(comment, Directive) and is_trailing:
            self._parts.insert(self._last_index, comment)
            self._last_index += 1
        elif isinstance(comment, Directive):
            self.add(comment)
        elif is_trailing:
            for display in self._last_displays:
                annotate_the_rest(display.rows, comment)
        else:
            self._pending = comment

    def _is_on_the_last_line(self, offset: int) -> bool:
        """The text alone does not tell, since the line break after any other comment is gone."""
        if not self._last_end or self._traced.origin(self._last_end - 1) != self._traced.origin(offset):
            return False
        return "\n" not in self._traced.text[self._last_end : offset]
