"""What the formats that are programming languages share."""

import json
from abc import abstractmethod
from collections.abc import Iterable, Sequence

import sympy as sp

from exactsub.catalogue.shapes import Bounded, Counts, Key, Law, Matrix, Scalar, Table, Truth, Words
from exactsub.models.formats import fits as fit_parts
from exactsub.models.formats.result import Result
from exactsub.models.formats.writer import ShapeWriter
from exactsub.notation.numbers import Approximation
from exactsub.notation.writing.printer import Printer
from exactsub.quantities.asymptotics import Fit
from exactsub.support.pieces import Pieces, Text, joined


class CodeWriter(ShapeWriter[Text]):
    """A language gives its printer, and how it spells a list, a table and a comment."""

    printer: Printer

    @abstractmethod
    def listed(self, items: Iterable[Text]) -> Pieces: ...

    @abstractmethod
    def comment(self, remark: str) -> str: ...

    def scalar(self, shape: Scalar) -> str:
        return self.printer.write(shape.value)

    def truth(self, shape: Truth) -> str:
        return str(shape.value)

    def counts(self, shape: Counts) -> Text:
        return self.listed(map(str, shape.values))

    def words(self, shape: Words) -> Text:
        return self.listed(json.dumps(word, ensure_ascii=False) for word in shape.values)

    def bounded(self, shape: Bounded) -> Text:
        ends: dict[Key, sp.Expr] = {name: Approximation(end, "0") for name, end in shape.ends().items()}
        value = shape.bounds.value
        return self.table(Table(ends if value is None else ends | {"value": value}))

    def law(self, shape: Law) -> Text:
        return self.listed(shape.written(self.printer.write))

    def matrix(self, shape: Matrix) -> str:
        return self.printer.write(shape.value)

    def write_result(self, result: Result) -> Text:
        return joined("\n", [self.write(result.shape), *map(self.comment, result.remarks())])

    def write_fits(self, fits: Sequence[Fit]) -> Text:
        tables = [self.table(_as_table(fit)) for fit in fits]
        body = tables[0] if len(tables) == 1 else self.listed(tables)
        return joined("\n", [body, self.comment(fit_parts.remark(fits))])


def _as_table(fit: Fit) -> Table[Key]:
    return Table(dict(zip(fit_parts.HEADER, (sp.Integer(fit.k), fit.alpha, fit.beta, fit.rss))))
