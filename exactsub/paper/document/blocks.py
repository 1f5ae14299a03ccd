"""The parts of a document. In their text, $...$ is mathematics."""

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import TypeAlias

import sympy as sp

ROW_BREAK = r"\\ &"
RESULT_WIDTH = 74  # in characters; a longer result is broken into rows


@dataclass(frozen=True)
class Heading:
    text: str
    level: int = 1


@dataclass(frozen=True)
class Result:
    """The display `label` = `value`."""

    label: str
    value: sp.Expr


@dataclass(frozen=True)
class Display:
    """LaTeX that is shrunk to the line if it is too wide. Its rows are separated by `ROW_BREAK`."""

    latex: str

    def aligned(self) -> str:
        latex = " ".join(self.latex.split()).replace(r"{\bf ", r"\mathbf{")
        return rf"\begin{{aligned}} &{latex} \end{{aligned}}" if ROW_BREAK in latex else latex


@dataclass(frozen=True)
class Noted:
    """A cell with a note under it, unless the note is empty."""

    content: str | Display
    note: str


Cell: TypeAlias = str | Display | Noted


@dataclass(frozen=True)
class Table:
    """With `widths`, as fractions of the line, its cells wrap and it can run over several pages."""

    header: Sequence[str]
    rows: Sequence[Sequence[Cell]]
    widths: Sequence[float] = ()


@dataclass(frozen=True)
class Picture:
    name: str  # as `exactsub plot` knows it
    caption: str
    width: float = 1  # as a fraction of the line


Block: TypeAlias = str | Heading | Result | Display | Table | Picture


def escaped(text: str, escape: Callable[[str], str]) -> str:
    """`escape` is applied outside the mathematics. A number such as 1.5e-03 becomes mathematics first."""
    text = re.sub(r"(-?\d\.\d+)e-0*(\d+)", r"$\1 \\times 10^{-\2}$", text)
    parts = re.split(r"(\$[^$]*\$)", text)
    parts[::2] = [escape(words) for words in parts[::2]]
    return "".join(parts)
