"""Walk through a flattened text, and cut it into the parts of a document."""

import re

from exactsub.manuscripts.documents import environments, numbering
from exactsub.manuscripts.documents.comments import COMMENT, read_comment, take_comments
from exactsub.manuscripts.documents.delimiters import CLOSING, environment_end, mathematics_end
from exactsub.manuscripts.documents.displays import read_display
from exactsub.manuscripts.documents.omissions import Omissions
from exactsub.manuscripts.documents.overlays import SPECIFICATION, readings
from exactsub.manuscripts.documents.part_list import PartList
from exactsub.manuscripts.documents.parts import Boundary, Directive, Display, Edge, Inline, Part
from exactsub.manuscripts.documents.prose import HEADINGS, after_modifiers, words_of
from exactsub.manuscripts.documents.source import Source
from exactsub.manuscripts.documents.tex_arguments import after_arguments, argument, optional_argument
from exactsub.support.errors import InvalidInput

_MARK = re.compile(
    r"\\begin\s*\{(?P<begin>[^{}]*)\}|\\end\s*\{(?P<end>[^{}]*)\}|(?P<mathematics>\$\$?|\\[(\[])"
    r"|\\(?P<command>[A-Za-z]+|.)|(?P<comment>%[^\n]*)|[{}&~]",
    re.DOTALL,
)
_BEGIN_DOCUMENT = re.compile(r"\\begin\s*\{document\}")
_DIAGRAM = re.compile(rf"\\begin\s*\{{(?:{'|'.join(sorted(environments.PICTURES))})\}}|\\xymatrix")
_LAYOUT_OPTION = re.compile(rf"\s*\[(?:[htbpcHT!]+|fragile|plain|{SPECIFICATION}|[^\]$]*=[^\]$]*)\]")


def parts_of(source: Source) -> tuple[list[Part], list[str]]:
    """In reading order; and warnings about what was left out."""
    walk = _Walk(source)
    walk.run()
    return walk.parts.finished(), walk.omissions.warnings()


class _Walk:
    """Each method that reads something returns the position after it."""

    def __init__(self, source: Source) -> None:
        self.parts = PartList(source.traced)
        self.omissions = Omissions(source.environments)
        self._origin = source.traced.origin
        self._text = re.split(r"\\end\s*\{document\}", source.traced.text)[0]
        self._numbering = numbering.Numbering()
        self._open: list[str] = []  # the environments

    def run(self) -> None:
        begin = _BEGIN_DOCUMENT.search(self._text)
        for mark in _MARK.finditer(self._text, 0, begin.start() if begin else 0):
            if mark["command"] in numbering.COMMANDS:
                self._numbering.obey(mark["command"], self._text, mark.end())
            elif mark["comment"]:
                self._comment(mark.start())
        self._walk(begin.end() if begin else 0, len(self._text))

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
                self.omissions.note_prose(mark[0])
                return self._command(mark["command"], mark)
            case "end":
                self._end(mark["end"].strip())
            case "comment":
                self._comment(mark.start())
            case _ if mark[0] == "&":
                self.parts.add(Boundary(Edge.PARAGRAPH))
            case _ if mark[0] == "~":
                self._say(" ")
        return mark.end()

    def _say(self, words: str) -> None:
        self.parts.say(words)
        self.omissions.note_prose(words)

    def _comment(self, position: int) -> None:
        if found := COMMENT.match(self._text, position):
            self.parts.add_comment(read_comment(found))

    def _command(self, name: str, mark: re.Match[str]) -> int:
        text, position = self._text, mark.end()
        if name in HEADINGS:
            return self._heading(name, position)
        if name in numbering.COMMANDS:
            self._numbering.obey(name, text, position)
            return after_arguments(text, after_modifiers(text, position), numbering.COMMANDS[name])
        match name:
            case "par" | "tabularnewline":
                self.parts.add(Boundary(Edge.PARAGRAPH))
            case "item":
                self.parts.add(Boundary(Edge.ITEM))
                label, position = optional_argument(text, after_modifiers(text, position))
                self._within(label, position)
                return after_modifiers(text, position)
            case "frametitle" | "framesubtitle":
                return self._title(argument(text, after_modifiers(text, position)))
            case "\\":
                self.parts.say(" ")
                if any(outer in environments.TABLES for outer in self._open):
                    self.parts.add(Boundary(Edge.PARAGRAPH))
                position = after_modifiers(text, position)
                return optional_argument(text, position)[1] if text.startswith("[", position) else position
            case "ensuremath":
                given, position = argument(text, position)
                self._inline(position - len(given or "") - (text[position - 1] == "}"), len(given or ""))
            case "tikz":
                given, position = argument(text, optional_argument(text, position)[1])
                if text[position - 1] != "}":
                    position = max(text.find(";", position) + 1, position)
                self.omissions.note_picture(text[mark.end() : position], self._origin(mark.start()))
            case _:
                words, position = words_of(name, text, position)
                self.parts.say(words)
        return position

    def _heading(self, name: str, position: int) -> int:
        self._numbering.obey(name, self._text, position)
        self.parts.add(Boundary(Edge.HEADING))
        _, position = optional_argument(self._text, after_modifiers(self._text, position))
        return self._title(argument(self._text, position))

    def _title(self, title: tuple[str | None, int]) -> int:
        """It is no part of the sentence after it."""
        self._within(*title)
        self.parts.add(Boundary(Edge.PARAGRAPH))
        return title[1]

    def _within(self, given: str | None, end: int) -> None:
        """Walk through an argument in brackets, which end at `end`."""
        if given and self._text[end - 1] in "]}":
            self._walk(end - 1 - len(given), end - 1)
            self.parts.say(" ")

    def _mathematics(self, mark: re.Match[str]) -> int:
        opening, start = mark[0], mark.end()
        stop = mathematics_end(self._text, start, opening)
        if stop is None:
            self.omissions.note_unclosed(opening, self._origin(mark.start()))
            return start
        self.omissions.note_delimited()
        end = stop + len(CLOSING[opening])
        if opening in ("$", r"\("):
            self._inline(start, stop - start)
        else:
            self._display("displaymath", start, stop, end)
        return end

    def _inline(self, start: int, length: int) -> None:
        text, comments = take_comments(self._text[start : start + length], start)
        for comment in comments:
            self.parts.add_comment(comment)
        if _DIAGRAM.search(text):
            self.omissions.note_picture(f"${text}$", self._origin(start))
        elif text.strip():
            for reading in readings(text):
                self.parts.add(Inline(reading, start))

    def _display(self, name: str, start: int, stop: int, end: int) -> None:
        """Its body lies from `start` to `stop`, and its closing delimiter ends at `end`."""
        body = self._text[start:stop]
        parts = read_display(name, body, start, self._numbering)
        displays = [part for part in parts if isinstance(part, Display)]
        if diagram := _DIAGRAM.search(body):
            self.omissions.note_picture(rf"\[{body}\]", self._origin(start + diagram.start()))
        for part in parts:
            if isinstance(part, Directive):
                self.parts.add(part)
        if displays:
            self.parts.add_displays([] if diagram else displays, end)

    def _begin(self, name: str, mark: re.Match[str]) -> int:
        kind = name.rstrip("*")
        if kind in environments.DISPLAYS | environments.PICTURES | environments.WITHIN_MATHEMATICS | {"math"}:
            return self._whole_environment(name, mark)
        if name in environments.SUBEQUATIONS:
            self._numbering.begin_subequations()
        elif name == "appendices":
            self._numbering.obey(name, self._text, mark.end())
        self.parts.add(Boundary(Edge.BEGIN, name))
        self._open.append(name)
        self.omissions.begin(name, self._origin(mark.start()))
        position = after_modifiers(self._text, mark.end())
        while option := _LAYOUT_OPTION.match(self._text, position):
            position = option.end()
        count = environments.TABLES.get(name) or environments.BOXES.get(kind, 0)
        position = after_arguments(self._text, position, count)
        if self._text.startswith("[", position):
            return self._title(optional_argument(self._text, position))
        if kind.endswith(("frame", "block")) and self._text.startswith("{", position):
            return self._title(argument(self._text, position))
        return position

    def _whole_environment(self, name: str, mark: re.Match[str]) -> int:
        kind, origin = name.rstrip("*"), self._origin(mark.start())
        closing = environment_end(self._text, mark.end(), name)
        if not closing and kind in environments.DISPLAYS:
            raise InvalidInput(f"{origin}: this {name} is never closed; correct it")
        if not closing:
            self.omissions.note_unclosed(name, origin)
            return mark.end()
        if kind in environments.PICTURES:
            self.omissions.note_picture(self._text[mark.start() : closing.start()], origin)
        elif kind in environments.DISPLAYS:
            self.omissions.note_delimited()
            self._display(name, mark.end(), closing.start(), closing.end())
        elif kind == "math":
            self._inline(mark.end(), closing.start() - mark.end())
        elif self.omissions.is_in_an_unknown_environment():
            self.omissions.note_prose(self._text[mark.start() : closing.end()])
        else:
            self._display("displaymath", mark.start(), closing.end(), closing.end())
        return closing.end()

    def _end(self, name: str) -> None:
        if name in environments.SUBEQUATIONS:
            self._numbering.end_subequations()
        while name in self._open:
            closed = self._open.pop()
            self.omissions.end()
            self.parts.add(Boundary(Edge.END, closed))
            if closed == name:
                break
