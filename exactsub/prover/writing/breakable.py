"""A formula in LaTeX, marked with a `GAP` wherever a line may break."""

import re

import sympy as sp

from exactsub.notation import tree
from exactsub.notation.tree import Node
from exactsub.notation.writing.as_written import LatexTreeWriter
from exactsub.notation.writing.latex import LatexPrinter
from exactsub.notation.writing.line_breaking import GAP, width_of

_FRACTION_SHARE = 0.9  # of the line; a fraction cannot break, so a wider one is written as a product
_OPENING = (r"\left", r"\begin", "{")
_CLOSING = (r"\right", r"\end", "}")
_OPERATOR = r" (?:[-+=<>]|\\(?:,|cdot|le|ge|ne))(?= )"
_TOKEN = re.compile(rf"{_OPERATOR}|\\[a-zA-Z]+|\\?.", re.DOTALL)


class _NarrowWriter(LatexTreeWriter):
    def __init__(self, width: float) -> None:
        super().__init__()
        self.printer = LatexPrinter(width)
        self.widest = _FRACTION_SHARE * width

    def quotient(self, top: Node, bottom: Node) -> str:
        above, below = self.write(top), self.write(bottom)
        if width_of(below) > self.widest:
            inverse = self.printer.brackets(below) + "^{-1}"
            return inverse if top == tree.ONE else self.product([self.printer.brackets(above), inverse])
        if width_of(above) > self.widest:
            return self.product([rf"\frac{{1}}{{{below}}}", self.printer.brackets(above)])
        return rf"\frac{{{above}}}{{{below}}}"


def breakable(formula: Node | sp.Basic, width: float) -> str:
    """`width` is that of a line, in digits."""
    if isinstance(formula, Node):
        return _with_gaps(_NarrowWriter(width).write(formula))
    return _with_gaps(LatexPrinter(width).write(formula, arrange=False))


def _with_gaps(source: str) -> str:
    """Before each operator that no group encloses."""
    depth = 0
    tokens: list[str] = []
    for token in _TOKEN.findall(source):
        depth += (token in _OPENING) - (token in _CLOSING)
        if depth == 0 and re.match(_OPERATOR, token + " ") and tokens[-1:] != [GAP]:
            tokens.append(GAP)
        if depth == 0 or token != GAP:
            tokens.append(token)
    return "".join(tokens)
