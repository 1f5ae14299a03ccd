"""A result in each output format."""

import json
from collections.abc import Mapping, Sequence
from dataclasses import asdict
from typing import Any

import sympy as sp

from exactsub.catalogue.registry import Quantity
from exactsub.catalogue.request import Request
from exactsub.models.export import fit_table, key_latex, labelled, latex
from exactsub.models.records import as_record, fit_record, key_text, largest_error, mapped
from exactsub.models.sweep_file import as_text, lines
from exactsub.notation.numbers import Approximation
from exactsub.notation.root_nodes import LeastRoot
from exactsub.notation.writing.printer import (
    MathematicaPrinter,
    Printer,
    PythonPrinter,
    TextPrinter,
    exact_string,
    text,
)
from exactsub.quantities.asymptotics import Fit
from exactsub.quantities.criticality import threshold
from exactsub.quantities.distribution import Distribution
from exactsub.support.progress import track

_COMMENTS = {"text": "# {}", "python": "# {}", "mathematica": "(* {} *)", "latex": "% {}"}


def dumps(fields: Any) -> str:
    return json.dumps(fields, indent=2)


def result(value: Any, quantity: Quantity, request: Request, form: str) -> str:
    value = list(value) if isinstance(value, Distribution) else value
    if form == "json":
        return dumps(record(value, quantity, request))
    if form == "csv":
        return _csv(value, quantity)
    if form == "text":
        body = _text(value, quantity, request)
    elif form == "latex":
        body = _latex(value, quantity, request)
    else:
        body = _code(value, PythonPrinter() if form == "python" else MathematicaPrinter())
    comments = [_COMMENTS[form].format(remark) for remark in _remarks(value, quantity, request)]
    return "\n".join([*comments, body] if form == "latex" else [body, *comments])


def record(value: object, quantity: Quantity, request: Request) -> dict[str, object]:
    fields = {"quantity": quantity.name, **as_record(value), "remarks": _remarks(value, quantity, request)}
    if basis := quantity.rests_on(request):
        fields["rests_on"] = asdict(basis)
    if quantity.name == "critical-probability":
        fields["survives"] = threshold(request.free_rule).survives
    return fields


def _remarks(value: Any, quantity: Quantity, request: Request) -> list[str]:
    numbers: list[Approximation] = []
    mapped(value, lambda entry: numbers.append(entry) if isinstance(entry, Approximation) else None)
    remarks: list[str] = []
    if len(numbers) == 1:
        remarks += filter(None, [numbers[0].trust(), numbers[0].note])
    elif numbers:
        remarks.append(
            f"certified: each entry is right to its last digit, with error at most {largest_error(numbers)}"
        )
    if isinstance(value, LeastRoot):
        remarks.append("LeastRoot is the least root of that polynomial between 0 and 1")
    return remarks + quantity.remarks(request)


def _entries(value: Any, quantity: Quantity) -> list[tuple[Any, Any]] | None:
    """(key, entry) pairs, if the result is a table."""
    if isinstance(value, Mapping):
        return list(value.items())
    if isinstance(value, list) and "@x" in quantity.symbol:
        return list(enumerate(value))[quantity.name == "run-lengths" :]
    return None


def _text(value: Any, quantity: Quantity, request: Request) -> str:
    if (entries := _entries(value, quantity)) is not None:
        pattern = quantity.label(request, "@").plain()
        return "\n".join(
            f"{pattern.replace('@', key_text(key) or 'ε')} = {text(entry)}"
            for key, entry in track(entries, "writing", len(entries))
        )
    label = quantity.label(request).plain()
    if isinstance(value, sp.MatrixBase):
        cells = [[text(entry) for entry in row] for row in value.tolist()]
        widths = [min(max(map(len, column)), 40) for column in zip(*cells)]
        rows = (", ".join(cell.rjust(width) for cell, width in zip(row, widths)) for row in cells)
        return f"{label} = Matrix([\n" + ",\n".join(f"  [{row}]" for row in rows) + "])"
    return f"{label} = {_code(value, TextPrinter())}"


def _latex(value: Any, quantity: Quantity, request: Request) -> str:
    if (entries := _entries(value, quantity)) is not None:
        return labelled([(quantity.label(request, key_latex(key)).name, entry) for key, entry in entries])
    return ", ".join(map(str, value)) if isinstance(value, list) else latex(value)


def _code(value: Any, printer: Printer) -> str:
    mathematica = isinstance(printer, MathematicaPrinter)
    if isinstance(value, Mapping):
        if mathematica:
            keys = (json.dumps(key) if isinstance(key, str) else _code(list(key), printer) for key in value)
            return (
                "<|"
                + ", ".join(f"{key} -> {printer.write(v)}" for key, v in zip(keys, value.values()))
                + "|>"
            )
        return "{" + ", ".join(f"{key!r}: {printer.write(entry)}" for key, entry in value.items()) + "}"
    if isinstance(value, list):
        return ("{%s}" if mathematica else "[%s]") % ", ".join(_code(entry, printer) for entry in value)
    return str(value) if isinstance(value, int) else printer.write(value)


def _csv(value: Any, quantity: Quantity) -> str:
    def cells(entry: Any) -> list[str]:
        if isinstance(entry, Approximation):
            return [entry.decimal, "false", entry.error, json.dumps(entry.certified)]
        return [json.dumps(entry) if isinstance(entry, int) else exact_string(entry), "true", "", ""]

    header = ["value", "exact", "error", "certified"]
    if isinstance(value, sp.MatrixBase):
        rows = [[str(a), str(b), *cells(value[a, b])] for a in range(value.rows) for b in range(value.cols)]
        return lines([["row", "column", *header], *rows])
    if (entries := _entries(value, quantity)) is not None:
        first = {"run-lengths": "length", "joint-distribution": "counts", "distribution": "x"}.get(
            quantity.name, "word"
        )
        return lines([[first, *header], *([as_text(key_text(key)), *cells(entry)] for key, entry in entries)])
    return lines([header, *map(cells, value if isinstance(value, list) else [value])])


def fits(results: Sequence[Fit], form: str) -> str:
    records = [fit_record(fit) for fit in results]
    names = ("k", "alpha", "beta", "rss")
    rows = [[str(record[name]) for name in names] for record in records]
    if form == "json":
        return dumps(records[0] if len(records) == 1 else records)
    if form == "csv":
        return lines([[*names, "exact", "certified"], *([*row, "false", "false"] for row in rows)])
    span = results[0].iterations
    comment = _COMMENTS[form].format(
        f"estimated by least squares, on {len(span)} certified maxima from i = {min(span)} to {max(span)}"
    )
    if form == "latex":
        return f"{comment}\n{fit_table(results)}"
    if form == "text":
        return f"{columns([names, *rows])}\n{comment}"
    printer = PythonPrinter() if form == "python" else MathematicaPrinter()
    tables = [{name: sp.sympify(getattr(fit, name), strict=True) for name in names} for fit in results]
    return f"{_code(tables[0] if len(tables) == 1 else tables, printer)}\n{comment}"


def columns(rows: Sequence[Sequence[str]]) -> str:
    widths = [max(map(len, column)) for column in zip(*rows)]
    return "\n".join(
        "  ".join(cell.ljust(width) for cell, width in zip(row, widths)).rstrip() for row in rows
    )
