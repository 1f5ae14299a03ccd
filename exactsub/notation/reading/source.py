"""A formula's text, with what is known about it before it is read."""

from dataclasses import dataclass
from enum import StrEnum

from exactsub.notation.reading.vocabulary import VARIABLES

MAX_NESTING = 60  # of brackets, of sums, and of powers


class Syntax(StrEnum):
    LATEX = "latex"
    PYTHON = "python"
    MATHEMATICA = "mathematica"
    UNICODE = "unicode"


@dataclass(frozen=True)
class Source:
    text: str
    start: int  # where the formula begins. What precedes it is kept, so that positions are the user's
    syntax: Syntax
    declared: frozenset[str]  # the names that the caller says are variables
    only_arithmetic: bool = False  # every letter is a number, so nothing is a call or a derivative

    @property
    def latex(self) -> bool:
        return self.syntax is Syntax.LATEX

    @property
    def mathematica(self) -> bool:
        return self.syntax is Syntax.MATHEMATICA

    def is_variable(self, name: str) -> bool:
        return name in VARIABLES or name in self.declared
