"""Number equations as LaTeX does."""

import re
import string
from collections.abc import Iterator
from contextlib import contextmanager
from typing import TypeAlias

from exactsub.manuscripts.documents.tex_arguments import argument, optional_argument

EquationNumber: TypeAlias = int | str | None  # text such as "2.1", "4a" or a tag; None if it has no number

# Those that bear on the numbers, apart from headings, with how many arguments they have.
COMMANDS = {
    **dict.fromkeys(("appendix", "appendices", "frontmatter", "mainmatter", "backmatter"), 0),
    **dict.fromkeys(("documentclass", "LoadClass", "stepcounter", "refstepcounter"), 1),
    **dict.fromkeys(("numberwithin", "counterwithin", "counterwithout", "setcounter", "addtocounter"), 2),
}
_CLASSES_WITH_CHAPTERS = ("book", "report", "memoir", "scrbook", "scrreprt", "extbook", "extreport")
_DIVISIONS = ("chapter", "section", "subsection", "subsubsection")


class Numbering:
    def __init__(self) -> None:
        self._counters = dict.fromkeys(("equation", *_DIVISIONS), 0)
        self._restarts: set[str] = set()  # the divisions that start the equations again
        self._within = ""  # the division whose number stands before an equation's
        self._has_chapters = False
        self._shows_chapter_zero = False
        self._in_appendix = False
        self._in_main_matter = True
        self._in_subequations = False
        self._letters = 0  # how many equations have shared the present number

    def obey(self, command: str, text: str, position: int) -> None:
        """Follow a command, if it bears on the numbers. Its arguments stand at `position`."""
        is_starred = text.startswith("*", position)
        _, position = optional_argument(text, position + is_starred)
        first, second = _two_arguments(text, position)
        match command:
            case "chapter" if not self._in_main_matter:
                pass
            case "chapter" | "section" | "subsection" | "subsubsection" if not is_starred:
                self._step(command)
            case "appendix" | "appendices":
                self._in_appendix = True
                self._counters |= dict.fromkeys(_DIVISIONS, 0)
            case "frontmatter" | "mainmatter" | "backmatter":
                self._in_main_matter = command == "mainmatter"
            case "documentclass" | "LoadClass" if first in _CLASSES_WITH_CHAPTERS:
                self._has_chapters = True
                self._within = "chapter"
                self._restarts.add("chapter")
            case "numberwithin" | "counterwithin" if first == "equation" and second in _DIVISIONS:
                self._restarts.add(second)
                if not is_starred:
                    self._within = second
                    self._shows_chapter_zero = True
            case "counterwithout" if first == "equation":
                self._restarts.discard(second)
                self._within = self._within if is_starred else ""
            case "stepcounter" | "refstepcounter" if first in self._counters:
                self._step(first)
            case "setcounter" | "addtocounter" if first in self._counters:
                self._set(first, second, is_added=command == "addtocounter")

    def _set(self, counter: str, value: str, is_added: bool) -> None:
        if not re.fullmatch(r"-?\d{1,6}", value):
            return
        if counter == "equation" and self._in_subequations:
            self._letters = self._letters * is_added + int(value)
        else:
            self._counters[counter] = self._counters[counter] * is_added + int(value)

    def _step(self, counter: str) -> None:
        if counter == "equation":
            self.next_number()
            return
        self._has_chapters |= counter == "chapter"
        below = _DIVISIONS[_DIVISIONS.index(counter) + 1 :]
        self._counters[counter] += 1
        self._counters |= dict.fromkeys(below, 0)
        if self._restarts & {counter, *below}:
            self._counters["equation"] = 0

    def begin_subequations(self) -> None:
        self.next_number()
        self._in_subequations = True

    def end_subequations(self) -> None:
        self._in_subequations = False
        self._letters = 0

    @contextmanager
    def subequations(self) -> Iterator[None]:
        self.begin_subequations()
        yield
        self.end_subequations()

    def next_number(self) -> int | str:
        if self._in_subequations:
            self._letters += 1
        else:
            self._counters["equation"] += 1
            self._letters = 0
        return self.current_number()

    def next_subnumber(self, starts_anew: bool) -> int | str:
        """The next letter, as IEEEeqnarray gives them."""
        if starts_anew:
            self.next_number()
        self._letters += 1
        return self.current_number()

    def current_number(self) -> int | str:
        prefix, number = self._prefix(), self._counters["equation"]
        letter = string.ascii_lowercase[(self._letters - 1) % 26] if self._letters else ""
        if not prefix and not letter:
            return number
        return ".".join([*prefix, f"{number}{letter}"])

    def _prefix(self) -> list[str]:
        if not self._within or not (self._counters["chapter"] or self._shows_chapter_zero):
            return []
        first = 0 if self._has_chapters or self._within == "chapter" else 1
        outermost, *inner = (
            self._counters[d] for d in _DIVISIONS[first : _DIVISIONS.index(self._within) + 1]
        )
        is_letter = self._in_appendix and 1 <= outermost <= len(string.ascii_uppercase)
        return [string.ascii_uppercase[outermost - 1] if is_letter else str(outermost), *map(str, inner)]


def _two_arguments(text: str, position: int) -> tuple[str, str]:
    first, position = argument(text, position)
    second, _ = argument(text, position)
    return (first or "").strip(), (second or "").strip()
