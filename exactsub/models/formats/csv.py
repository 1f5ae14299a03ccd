"""Results as CSV, with one row for each entry."""

from collections.abc import Sequence

import sympy as sp

from exactsub.catalogue.shapes import Bounded, Counts, Key, Law, Matrix, Scalar, Table, Truth, Words
from exactsub.models.formats import fits as fit_parts
from exactsub.models.formats.result import Result, key_text
from exactsub.models.formats.writer import ShapeWriter
from exactsub.notation.numbers import Approximation
from exactsub.notation.writing.printer import exact_string
from exactsub.quantities.asymptotics import Fit
from exactsub.support.pieces import Text
from exactsub.support.tables import csv_lines, csv_pieces, text_cell, truth_cell

Rows = list[list[str]]
_HEADER = ["value", "exact", "error", "certified"]


class _Csv(ShapeWriter[Rows]):
    def scalar(self, shape: Scalar) -> Rows:
        return [_HEADER, _cells(shape.value)]

    def truth(self, shape: Truth) -> Rows:
        return [_HEADER, _exact_cells(truth_cell(shape.value))]

    def counts(self, shape: Counts) -> Rows:
        return [_HEADER, *(_exact_cells(str(count)) for count in shape.values)]

    def words(self, shape: Words) -> Rows:
        return [_HEADER, *(_exact_cells(text_cell(word)) for word in shape.values)]

    def bounded(self, shape: Bounded) -> Rows:
        value = next(map(_cells, shape.entries()), ["", "false", "", "true"])
        ends = [*shape.ends().values(), str(shape.bounds.level)] if shape.ends() else ["", "", ""]
        return [[*_HEADER, "lower", "upper", "level"], [*value, *ends]]

    def law(self, shape: Law) -> Rows:
        return [[shape.key, *_HEADER], *shape.written_rows(_keyed_row)]

    def table(self, shape: Table[Key]) -> Rows:
        return [[shape.key, *_HEADER], *shape.written_rows(_keyed_row)]

    def matrix(self, shape: Matrix) -> Rows:
        rows = [["row", "column", *_HEADER]]
        for a, entries in enumerate(shape.value.tolist()):
            rows += [[str(a), str(b), *_cells(entry)] for b, entry in enumerate(entries)]
        return rows


def _keyed_row(key: Key | int, entry: sp.Expr) -> list[str]:
    return [text_cell(key_text(key)), *_cells(entry)]


def _cells(entry: sp.Expr) -> list[str]:
    if isinstance(entry, Approximation):
        return [entry.decimal, "false", entry.error, truth_cell(entry.certified)]
    return _exact_cells(exact_string(entry))


def _exact_cells(value: str) -> list[str]:
    return [value, "true", "", ""]


def write_result(result: Result) -> Text:
    return csv_pieces(_Csv().write(result.shape))


def write_fits(fits: Sequence[Fit]) -> str:
    header = [*fit_parts.HEADER, "exact", "certified"]
    return csv_lines([header, *([*fit_parts.row(fit), "false", "false"] for fit in fits)])
