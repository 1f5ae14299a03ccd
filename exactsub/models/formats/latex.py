"""Results as LaTeX, with their remarks as comments above."""

from collections.abc import Sequence

import sympy as sp

from exactsub.catalogue.shapes import Bounded, Counts, Key, Law, Matrix, Scalar, Table, Truth, Words
from exactsub.models.formats import fits as fit_parts
from exactsub.models.formats.result import Result
from exactsub.models.formats.writer import ShapeWriter
from exactsub.notation.cases import plain
from exactsub.notation.writing.latex import LINE_WIDTH, equation_rows, escape, formula, table
from exactsub.quantities.asymptotics import Fit
from exactsub.support.pieces import Pieces, Text, joined

_LABEL_ROOM = 4  # digits by which a row's label may be wider than `LINE_WIDTH` allows for


class _Latex(ShapeWriter[Text]):
    def __init__(self, result: Result) -> None:
        self.result = result

    def scalar(self, shape: Scalar) -> str:
        return formula(plain(shape.value))

    def truth(self, shape: Truth) -> str:
        return truth_latex(shape.value)

    def counts(self, shape: Counts) -> str:
        return ", ".join(map(str, shape.values))

    def words(self, shape: Words) -> str:
        return r",\;\allowbreak ".join(map(key_latex, shape.values))

    def bounded(self, shape: Bounded) -> str:
        parts = [self.result.label().name, *(f"= {formula(value)}" for value in shape.entries())]
        ends = shape.ends()
        return " ".join([ends["lower"], r"\le", *parts, r"\le", ends["upper"]] if ends else parts)

    def law(self, shape: Law) -> Text:
        return _aligned(shape.written_rows(self._row))

    def table(self, shape: Table[Key]) -> Text:
        return _aligned(shape.written_rows(self._row))

    def matrix(self, shape: Matrix) -> str:
        return formula(plain(shape.value))

    def _row(self, key: Key | int, entry: sp.Expr) -> str:
        return _equation(self.result.label(key_latex(key)).name, entry)


def write_result(result: Result) -> Text:
    body = _Latex(result).write(result.shape)
    return joined("\n", [*(f"% {remark}" for remark in result.remarks()), body])


def write_fits(fits: Sequence[Fit]) -> str:
    return f"% {fit_parts.remark(fits)}\n{fit_table(fits)}"


def fit_table(fits: Sequence[Fit]) -> str:
    rows = [[str(fit.k), *(f"${formula(x)}$" for x in (fit.alpha, fit.beta, fit.rss))] for fit in fits]
    return table(["$k$", r"$\alpha$", r"$\beta$", "RSS"], rows, "rlll")


def truth_latex(value: bool) -> str:
    return r"\text{true}" if value else r"\text{false}"


def key_latex(key: Key | int) -> str:
    if isinstance(key, str) and "_" in key:  # its letters have subscripts
        return " ".join(map(_letter_latex, key.split()))
    if isinstance(key, str):
        return rf"\texttt{{{escape(key)}}}" if key else r"\varepsilon"
    return ", ".join(map(str, key)) if isinstance(key, tuple) else str(key)


def _letter_latex(name: str) -> str:
    letter, _, subscript = name.partition("_")
    written = rf"\texttt{{{escape(letter)}}}"
    return rf"{written}_{{\text{{{escape(subscript)}}}}}" if subscript else written


def labelled(rows: Sequence[tuple[str, sp.Expr]], width: float = LINE_WIDTH, relation: str = "=") -> str:
    """An `aligned` block with one equation for each label."""
    return "".join(_aligned([_equation(label, value, width, relation) for label, value in rows]))


def _equation(label: str, value: sp.Expr, width: float = LINE_WIDTH, relation: str = "=") -> str:
    rows = equation_rows(label, value, width - _LABEL_ROOM)
    return rows.replace("&=", f"&{relation}", 1).replace(r" \notag", "")


def _aligned(equations: Sequence[str]) -> Pieces:
    return ["\\begin{aligned}\n", *joined(" \\\\\n", equations), "\n\\end{aligned}"]
