"""Results for reading on a terminal."""

from collections.abc import Sequence

import sympy as sp

from exactsub.catalogue.shapes import Bounded, Counts, Key, Law, Matrix, Scalar, Table, Truth, Words
from exactsub.models.formats import fits as fit_parts
from exactsub.models.formats.result import Result, key_text
from exactsub.models.formats.writer import ShapeWriter
from exactsub.notation.writing.printer import text
from exactsub.quantities.asymptotics import Fit
from exactsub.support.pieces import Text, joined
from exactsub.support.tables import columns

_WIDEST_PADDING = 40  # of a matrix's column


class _Text(ShapeWriter[Text]):
    def __init__(self, result: Result) -> None:
        self.name = result.label().plain()
        self.row_name = result.label("@").plain()

    def scalar(self, shape: Scalar) -> str:
        return f"{self.name} = {text(shape.value)}"

    def truth(self, shape: Truth) -> str:
        return f"{self.name} = {shape.value}"

    def counts(self, shape: Counts) -> str:
        return f"{self.name} = {shape.values}"

    def words(self, shape: Words) -> str:
        return "\n".join(word or "ε" for word in shape.values)

    def bounded(self, shape: Bounded) -> str:
        lines = [f"{self.name} = {text(value)}" for value in shape.entries()]
        if ends := shape.ends():
            lines.append(f"{ends['lower']} <= {self.name} <= {ends['upper']}")
        return "\n".join(lines)

    def law(self, shape: Law) -> Text:
        return joined("\n", shape.written_rows(self._row))

    def table(self, shape: Table[Key]) -> Text:
        return joined("\n", shape.written_rows(self._row))

    def matrix(self, shape: Matrix) -> str:
        cells = [[text(entry) for entry in row] for row in shape.value.tolist()]
        widths = [min(max(map(len, column)), _WIDEST_PADDING) for column in zip(*cells)]
        rows = (", ".join(cell.rjust(width) for cell, width in zip(row, widths)) for row in cells)
        return f"{self.name} = Matrix([\n" + ",\n".join(f"  [{row}]" for row in rows) + "])"

    def _row(self, key: Key | int, entry: sp.Expr) -> str:
        name = self.row_name.replace("@", key_text(key) or "ε")
        return f"{name} = {text(entry)}"


def write_result(result: Result) -> Text:
    body = _Text(result).write(result.shape)
    return joined("\n", [body, *(f"# {remark}" for remark in result.remarks())])


def write_fits(fits: Sequence[Fit]) -> str:
    table = columns([fit_parts.HEADER, *map(fit_parts.row, fits)])
    return f"{table}\n# {fit_parts.remark(fits)}"
