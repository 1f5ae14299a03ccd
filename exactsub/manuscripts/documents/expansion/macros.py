"""A macro, and how its arguments are filled in where it is used."""

import re
from dataclasses import dataclass
from enum import Enum, auto
from typing import NamedTuple

from exactsub.manuscripts.documents.expansion.stream import Stream
from exactsub.manuscripts.documents.parts import Origin
from exactsub.manuscripts.documents.tex_arguments import argument
from exactsub.manuscripts.documents.traced_text import TracedText, joined, placed

NO_VALUE = "-NoValue-"
TRUE, FALSE = r"\BooleanTrue", r"\BooleanFalse"
_PARAMETER = re.compile(r"(\\.|##|#[1-9])", re.DOTALL)


class Form(Enum):
    REQUIRED = auto()
    BRACKETED = auto()  # `marks` are the two brackets
    FLAG = auto()  # `marks` is the token, such as a star
    DELIMITED = auto()  # `marks` ends it


class Parameter(NamedTuple):
    form: Form = Form.REQUIRED
    marks: str = ""
    default: str = NO_VALUE

    def read(self, stream: Stream, origin: Origin) -> TracedText | None:
        match self.form:
            case Form.REQUIRED:
                return stream.argument()
            case Form.BRACKETED:
                return stream.bracketed(self.marks[0], self.marks[1]) or placed(self.default, origin)
            case Form.FLAG:
                return placed(TRUE if stream.take(self.marks) else FALSE, origin)
            case Form.DELIMITED:
                return stream.until(self.marks)


@dataclass(frozen=True)
class Macro:
    body: str
    parameters: tuple[Parameter, ...] = ()
    prefix: str = ""  # what must follow the name, as the bracket in \def\pair(#1,#2)
    is_alias: bool = False  # then the body is a command that keeps its standard meaning
    from_package: bool = False

    def filled(self, stream: Stream, origin: Origin) -> TracedText | None:
        """The body comes from the line of its use, and arguments keep their own. None if they do not fit."""
        if not self.parameters and not self.prefix and "#" not in self.body:
            return placed(self.body, origin)
        before = stream.saved()
        has_prefix = all(stream.take(mark) for mark in self.prefix)
        values = [value for parameter in self.parameters if (value := parameter.read(stream, origin))]
        if not has_prefix or len(values) < len(self.parameters):
            stream.frames = before
            return None
        known = {f"#{n}": value for n, value in enumerate(values, 1)} | {"##": placed("#", origin)}
        pieces = []
        literal = ""
        for piece in _PARAMETER.split(self.body):
            if piece in known:
                pieces += [placed(literal, origin), known[piece]]
            literal = "" if piece in known else literal + piece
        return joined([*pieces, placed(literal, origin)], origin)


def latex_parameters(stream: Stream) -> tuple[Parameter, ...]:
    r"""Read the [2][default] of \newcommand and its like."""
    given, default = stream.bracketed(), stream.bracketed()
    count = int(given.text) if given and re.fullmatch(r"\s*[0-9]\s*", given.text) else 0
    if default and count:
        return (Parameter(Form.BRACKETED, "[]", default.text), *[Parameter()] * (count - 1))
    return (Parameter(),) * count


def tex_parameters(text: str) -> tuple[str, tuple[Parameter, ...]]:
    r"""The prefix and the parameters in what stands between a \def's name and its body."""
    prefix, *delimiters = (piece.strip() for piece in re.split("#[1-9]", text))
    return prefix, tuple(Parameter(Form.DELIMITED, marks) if marks else Parameter() for marks in delimiters)


def xparse_parameters(signature: str) -> tuple[Parameter, ...] | None:
    r"""Those of \NewDocumentCommand, or None if one is of a kind that is not read."""
    parameters: list[Parameter] = []
    position = 0
    while True:
        letter, position = argument(signature, position)
        details = []
        for _ in range({"O": 1, "G": 1, "t": 1, "d": 2, "r": 2, "D": 3, "R": 3}.get(letter or "", 0)):
            detail, position = argument(signature, position)
            details.append(detail or "")
        match letter:
            case None | " ":
                return tuple(parameters)
            case "+" | "!":
                pass
            case "m":
                parameters.append(Parameter())
            case "s" | "t":
                parameters.append(Parameter(Form.FLAG, "".join(details) or "*"))
            case "o" | "O" | "g" | "G":
                parameters.append(Parameter(Form.BRACKETED, "[]" if letter in "oO" else "{}", *details))
            case "d" | "D" | "r" | "R" if len(details[0]) == len(details[1]) == 1:
                parameters.append(Parameter(Form.BRACKETED, details[0] + details[1], *details[2:]))
            case _:
                return None
