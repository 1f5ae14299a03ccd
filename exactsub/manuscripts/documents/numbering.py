"""Number equations as LaTeX does."""

import re
import string
from collections.abc import Iterator
from contextlib import contextmanager
from typing import TypeAlias

from exactsub.manuscripts.documents.tex_arguments import argument, optional_argument

EquationNumber: TypeAlias = int | str | None  # text such as "2.1", "4a" or a tag; None if it has no number

_CLASSES_WITH_CHAPTERS = ("book", "report", "memoir", "scrbook", "scrreprt")


class Numbering:
    def __init__(self) -> None:
        self._counters = {"equation": 0, "section": 0, "chapter": 0}
        self._within = ""  # the counter that starts the equations again
        self._in_appendix = False
        self._subequations: int | None = None  # how many have been numbered, inside that environment

    def obey(self, command: str, text: str, position: int) -> None:
        """Follow a command, if it bears on the numbers. Its arguments stand at `position`."""
        match command:
            case "section" | "chapter" if not text.startswith("*", position):
                self._begin(command)
            case "appendix":
                self._in_appendix = True
                self._counters["section"] = self._counters["chapter"] = 0
            case "documentclass":
                _, position = optional_argument(text, position)
                style, _ = argument(text, position)
                self._within = "chapter" if style in _CLASSES_WITH_CHAPTERS else ""
            case "numberwithin" | "counterwithin":
                counter, outer = _counter_and_value(text, position)
                if counter == "equation" and outer in self._counters:
                    self._within = outer
            case "stepcounter" | "refstepcounter":
                counter, _ = _counter_and_value(text, position)
                if counter in self._counters:
                    self._counters[counter] += 1
            case "setcounter" | "addtocounter":
                counter, value = _counter_and_value(text, position)
                if counter in self._counters and re.fullmatch(r"-?\d{1,6}", value):
                    base = 0 if command == "setcounter" else self._counters[counter]
                    self._counters[counter] = base + int(value)

    def _begin(self, division: str) -> None:
        self._counters[division] += 1
        if division == "chapter":
            self._counters["section"] = 0
        if self._within in (division, "section"):
            self._counters["equation"] = 0

    @contextmanager
    def subequations(self) -> Iterator[None]:
        self._counters["equation"] += 1
        self._subequations = 0
        yield
        self._subequations = None

    def next_number(self) -> int | str:
        if self._subequations is None:
            self._counters["equation"] += 1
            letter = ""
        else:
            letter = string.ascii_lowercase[self._subequations % len(string.ascii_lowercase)]
            self._subequations += 1
        prefix, number = self._prefix(), self._counters["equation"]
        if not prefix and not letter:
            return number
        return ".".join([*prefix, f"{number}{letter}"])

    def _prefix(self) -> list[str]:
        chapter, section = self._counters["chapter"], self._counters["section"]
        if self._within == "chapter":
            return [self._outermost(chapter)]
        if self._within == "section":
            return [self._outermost(chapter), str(section)] if chapter else [self._outermost(section)]
        return []

    def _outermost(self, number: int) -> str:
        if self._in_appendix and 1 <= number <= len(string.ascii_uppercase):
            return string.ascii_uppercase[number - 1]
        return str(number)


def _counter_and_value(text: str, position: int) -> tuple[str, str]:
    counter, position = argument(text, position)
    value, _ = argument(text, position)
    return counter or "", (value or "").strip()
