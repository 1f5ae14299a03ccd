"""Walk through a flattened text, and cut it into the parts of a document."""

import re
from dataclasses import dataclass

from exactsub.manuscripts.documents import environments, numbering
from exactsub.manuscripts.documents.comments import COMMENT, annotate_the_rest, read_comment, take_comments
from exactsub.manuscripts.documents.delimiters import CLOSING, environment_end, mathematics_end
from exactsub.manuscripts.documents.displays import read_display
from exactsub.manuscripts.documents.latex_source import Source
from exactsub.manuscripts.documents.omissions import BARE_MATHEMATICS, Omissions
from exactsub.manuscripts.documents.overlays import SPECIFICATION, readings
from exactsub.manuscripts.documents.parts import (
    Annotation,
    Boundary,
    Directive,
    Display,
    Edge,
    Inline,
    Part,
    Prose,
)
from exactsub.manuscripts.documents.prose import HEADINGS, after_modifiers, words_of
from exactsub.manuscripts.documents.tex_arguments import after_arguments, argument, optional_argument
from exactsub.support.errors import InvalidInput

_MARK = re.compile(
    r"\\begin\s*\{(?P<begin>[^{}]*)\}|\\end\s*\{(?P<end>[^{}]*)\}|(?P<mathematics>\$\$?|\\[(\[])"
    r"|\\(?P<command>[A-Za-z]+|.)|(?P<comment>%[^\n]*)|[{}&~]|(?P<blank>\n[ \t]*\n)",
    re.DOTALL,
)
_BEGIN_DOCUMENT = re.compile(r"\\begin\s*\{document\}")
_DIAGRAM = re.compile(rf"\\begin\s*\{{(?:{'|'.join(sorted(environments.PICTURES))})\}}|\\xymatrix")
_LAYOUT_OPTION = re.compile(rf"\s*\[(?:[htbpcHT!]+|fragile|plain|{SPECIFICATION}|[^\]$]*=[^\]$]*)\]")


@dataclass
class _Open:
    """An environment that has begun."""

    name: str
    offset: int
    is_suspect: bool  # it is unknown, and no mathematics without delimiters has been seen in it yet


def parts_of(source: Source) -> tuple[list[Part], list[str]]:
    """In reading order; and warnings about what was left out."""
    walk = _Walk(source)
    walk.run()
    return walk.parts, walk.warnings + walk.omissions.warnings()


class _Walk:
    """Each method that reads something returns the position after it."""

    def __init__(self, source: Source) -> None:
        self.parts: list[Part] = []
        self.warnings: list[str] = []
        self.omissions = Omissions()
        self._source = source
        self._text = re.split(r"\\end\s*\{document\}", source.text)[0]
        self._numbering = numbering.Numbering()
        self._words: list[str] = []
        self._open: list[_Open] = []
        self._pending: Annotation | None = None  # for the next display
        self._last_displays: list[Display] = []
        self._last_index = 0  # of the first of those, among the parts
        self._last_end = 0

    def run(self) -> None:
        begin = _BEGIN_DOCUMENT.search(self._text)
        for mark in _MARK.finditer(self._text, 0, begin.start() if begin else 0):
            if mark["command"] in numbering.COMMANDS:
                self._numbering.obey(mark["command"], self._text, mark.end())
            elif mark["comment"]:
                self._comment(mark.start())
        self._walk(begin.end() if begin else 0, len(self._text))
        self._end_prose()

    def _walk(self, position: int, stop: int) -> None:
        while mark := _MARK.search(self._text, position, stop):
            self._say(self._text[position : mark.start()])
            position = self._read(mark)
        self._say(self._text[position:stop])

    def _read(self, mark: re.Match[str]) -> int:
        match mark.lastgroup:
            case "begin":
                return self._begin(mark["begin"].strip(), mark)
            case "mathematics":
                return self._mathematics(mark)
            case "command":
                self._look_for_mathematics(mark[0])
                return self._command(mark["command"], mark)
            case "end":
                self._end(mark["end"].strip())
            case "comment":
                self._comment(mark.start())
            case _ if mark[0] == "&" or mark["blank"]:
                self._add(Boundary(Edge.PARAGRAPH))
            case _ if mark[0] == "~":
                self._say(" ")
        return mark.end()

    def _say(self, words: str) -> None:
        self._words.append(words)
        self._look_for_mathematics(words)

    def _look_for_mathematics(self, text: str) -> None:
        if self._open and self._open[-1].is_suspect and BARE_MATHEMATICS.search(text):
            self._open[-1].is_suspect = False
            self.omissions.note_environment(self._open[-1].name, self._source.origin(self._open[-1].offset))

    def _end_prose(self) -> None:
        if words := " ".join("".join(self._words).split()):
            self.parts.append(Prose(words))
        self._words.clear()

    def _add(self, part: Part) -> None:
        self._end_prose()
        if part != Boundary(Edge.PARAGRAPH) or (self.parts and not isinstance(self.parts[-1], Boundary)):
            self.parts.append(part)

    def _comment(self, position: int) -> None:
        """One on the last line of a display is for that display."""
        found = COMMENT.match(self._text, position)
        if not found:
            return
        comment = read_comment(found)
        origin = self._source.origin
        is_trailing = bool(self._last_displays) and origin(self._last_end - 1) == origin(position)
        if isinstance(comment, Directive) and is_trailing:
            self.parts.insert(self._last_index, comment)
            self._last_index += 1
        elif isinstance(comment, Directive):
            self._add(comment)
        elif is_trailing:
            for display in self._last_displays:
                annotate_the_rest(display.rows, comment)
        else:
            self._pending = comment

    def _command(self, name: str, mark: re.Match[str]) -> int:
        text, position = self._text, mark.end()
        if name in HEADINGS:
            return self._heading(name, position)
        if name in numbering.COMMANDS:
            self._numbering.obey(name, text, position)
            return after_arguments(text, after_modifiers(text, position), numbering.COMMANDS[name])
        match name:
            case "par" | "tabularnewline":
                self._add(Boundary(Edge.PARAGRAPH))
            case "item":
                self._add(Boundary(Edge.ITEM))
                return self._apart(optional_argument(text, after_modifiers(text, position)), Edge.ITEM)
            case "frametitle" | "framesubtitle":
                return self._apart(argument(text, after_modifiers(text, position)), Edge.PARAGRAPH)
            case "\\":
                self._words.append(" ")
                if any(outer.name in environments.TABLES for outer in self._open):
                    self._add(Boundary(Edge.PARAGRAPH))
                position = after_modifiers(text, position)
                return optional_argument(text, position)[1] if text.startswith("[", position) else position
            case "ensuremath":
                given, position = argument(text, position)
                self._inline(position - len(given or "") - (text[position - 1] == "}"), len(given or ""))
            case "tikz":
                given, position = argument(text, optional_argument(text, position)[1])
                if text[position - 1] != "}":
                    position = max(text.find(";", position) + 1, position)
                self.omissions.note_picture(text[mark.end() : position], self._source.origin(mark.start()))
            case _:
                words, position = words_of(name, text, position)
                self._words.append(words)
        return position

    def _heading(self, name: str, position: int) -> int:
        self._numbering.obey(name, self._text, position)
        self._add(Boundary(Edge.HEADING))
        _, position = optional_argument(self._text, after_modifiers(self._text, position))
        return self._apart(argument(self._text, position), Edge.PARAGRAPH)

    def _apart(self, title: tuple[str | None, int], edge: Edge) -> int:
        """Read a title or an item's label, which is no part of the sentence after it."""
        given, end = title
        if given and self._text[end - 1] in "]}":
            self._walk(end - 1 - len(given), end - 1)
            self._words.append(" ")
            if edge is Edge.PARAGRAPH:
                self._add(Boundary(edge))
        return after_modifiers(self._text, end) if edge is Edge.ITEM else end

    def _mathematics(self, mark: re.Match[str]) -> int:
        opening, start = mark[0], mark.end()
        stop = mathematics_end(self._text, start, opening)
        if stop is None:
            origin = self._source.origin(mark.start())
            self.warnings.append(f"{origin}: this {opening} is never closed, so what it opens was not read")
            return start
        end = stop + len(CLOSING[opening])
        if opening in ("$", r"\("):
            self._inline(start, stop - start)
        else:
            self._display("displaymath", start, stop, end)
        return end

    def _inline(self, start: int, length: int) -> None:
        text, comments = take_comments(self._text[start : start + length], start)
        for comment in comments:
            self._comment(comment.offset)
        if _DIAGRAM.search(text):
            self.omissions.note_picture(f"${text}$", self._source.origin(start))
        elif text.strip():
            for reading in readings(text):
                self._add(Inline(reading, start))

    def _display(self, name: str, start: int, stop: int, end: int) -> None:
        """Its body lies from `start` to `stop`, and its closing delimiter ends at `end`."""
        body = self._text[start:stop]
        parts = read_display(name, body, start, self._numbering)
        displays = [part for part in parts if isinstance(part, Display)]
        if diagram := _DIAGRAM.search(body):
            self.omissions.note_picture(rf"\[{body}\]", self._source.origin(start + diagram.start()))
        for part in parts:
            if isinstance(part, Directive) or not diagram:
                self._add(part)
        for display in displays:
            annotate_the_rest(display.rows, self._pending)
        if displays:
            self._pending = None
            self._last_displays, self._last_end = displays, end
            self._last_index = len(self.parts) - (0 if diagram else len(displays))

    def _begin(self, name: str, mark: re.Match[str]) -> int:
        kind = name.rstrip("*")
        if kind in environments.DISPLAYS | environments.PICTURES | environments.WITHIN_MATHEMATICS | {"math"}:
            return self._whole_environment(name, mark)
        if name in environments.SUBEQUATIONS:
            self._numbering.begin_subequations()
        elif name == "appendices":
            self._numbering.obey(name, self._text, mark.end())
        self._add(Boundary(Edge.BEGIN, name))
        is_known = kind in environments.PROSE or name in self._source.environments
        self._open.append(_Open(name, mark.start(), is_suspect=not is_known))
        position = after_modifiers(self._text, mark.end())
        while option := _LAYOUT_OPTION.match(self._text, position):
            position = option.end()
        count = environments.TABLES.get(name) or environments.BOXES.get(kind, 0)
        position = after_arguments(self._text, position, count)
        if self._text.startswith("[", position):
            return self._apart(optional_argument(self._text, position), Edge.PARAGRAPH)
        if kind.endswith(("frame", "block")) and self._text.startswith("{", position):
            return self._apart(argument(self._text, position), Edge.PARAGRAPH)
        return position

    def _whole_environment(self, name: str, mark: re.Match[str]) -> int:
        kind, origin = name.rstrip("*"), self._source.origin(mark.start())
        closing = environment_end(self._text, mark.end(), name)
        if not closing and kind in environments.DISPLAYS:
            raise InvalidInput(f"{origin}: this {name} is never closed; correct it")
        if not closing:
            self.warnings.append(f"{origin}: this {name} is never closed, so it was read as text")
            return mark.end()
        if kind in environments.PICTURES:
            self.omissions.note_picture(self._text[mark.start() : closing.start()], origin)
        elif kind in environments.DISPLAYS:
            self._display(name, mark.end(), closing.start(), closing.end())
        elif kind == "math":
            self._inline(mark.end(), closing.start() - mark.end())
        elif self._open and self._open[-1].name in self._unknown():
            self._look_for_mathematics("=")
        else:
            self._display("displaymath", mark.start(), closing.end(), closing.end())
        return closing.end()

    def _unknown(self) -> set[str]:
        names = {outer.name for outer in self._open} - self._source.environments
        return {name for name in names if name.rstrip("*") not in environments.PROSE}

    def _end(self, name: str) -> None:
        if name in environments.SUBEQUATIONS:
            self._numbering.end_subequations()
        if any(outer.name == name for outer in self._open):
            while (closed := self._open.pop().name) != name:
                self._add(Boundary(Edge.END, closed))
            self._add(Boundary(Edge.END, name))
