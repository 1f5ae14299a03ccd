"""Results as JSON: exact ones as text that sympy reads, numeric ones with their error."""

import json
from collections.abc import Sequence

from exactsub.catalogue.shapes import Bounded, Counts, Key, Law, Matrix, Scalar, Shape, Table, Truth, Words
from exactsub.models.formats.result import Result, approximations, key_text, largest_error, least_root
from exactsub.models.formats.writer import ShapeWriter
from exactsub.notation.writing.printer import exact_string
from exactsub.quantities.asymptotics import Fit
from exactsub.support.pieces import Text

_ENCODER = json.JSONEncoder(indent=2)


class _JsonValue(ShapeWriter[object]):
    def scalar(self, shape: Scalar) -> str:
        return exact_string(shape.value)

    def truth(self, shape: Truth) -> bool:
        return shape.value

    def counts(self, shape: Counts) -> list[str]:
        return [str(count) for count in shape.values]

    def words(self, shape: Words) -> list[str]:
        return shape.values

    def bounded(self, shape: Bounded) -> str | None:
        return next(map(exact_string, shape.entries()), None)

    def law(self, shape: Law) -> list[str]:
        return shape.written(exact_string)

    def table(self, shape: Table[Key]) -> dict[str, str]:
        return dict(shape.written_rows(lambda key, entry: (key_text(key), exact_string(entry))))

    def matrix(self, shape: Matrix) -> list[list[str]]:
        return [[exact_string(entry) for entry in row] for row in shape.value.tolist()]


def value_record(shape: Shape) -> dict[str, object]:
    """The value, and how far to trust it."""
    numbers = approximations(shape)
    record = {"value": _JsonValue().write(shape), "exact": not numbers}
    if numbers:
        record["error"] = largest_error(numbers)
        record["certified"] = all(number.certified for number in numbers)
        if len(numbers) > 1:
            record["errors"] = [number.error for number in numbers]
        if numbers[0].note:
            record["note"] = numbers[0].note
    if isinstance(shape, Bounded):
        record = _with_bounds(record, shape)
    if (root := least_root(shape)) is not None:
        polynomial, variable = root.args
        record["polynomial"] = exact_string(polynomial)
        record["note"] = f"the least root {variable} in [0, 1]"
    return record


def _with_bounds(record: dict[str, object], shape: Bounded) -> dict[str, object]:
    bounds = shape.bounds
    ends = {**shape.ends(), "level": bounds.level} if shape.ends() else {}
    if bounds.value is None:
        return {**ends, "exact": False, "certified": True}
    return {**record, "condition": bounds.condition, **ends}


def result_record(result: Result) -> dict[str, object]:
    quantity, request = result.quantity, result.request
    record = {"quantity": quantity.name, **value_record(result.shape), "remarks": result.remarks()}
    if basis := quantity.rests_on(request):
        record["rests_on"] = {"evidence": str(basis.evidence), "source": basis.source}
    return record | {key: detail(request) for key, detail in quantity.details.items()}


def fit_record(fit: Fit) -> dict[str, object]:
    return {
        "k": fit.k,
        "alpha": fit.alpha.decimal,
        "beta": fit.beta.decimal,
        "rss": fit.rss.decimal,
        "exact": False,
        "certified": False,
        "iterations": list(fit.iterations),
    }


def write_result(result: Result) -> Text:
    return list(_ENCODER.iterencode(result_record(result)))


def write_fits(fits: Sequence[Fit]) -> str:
    records = [fit_record(fit) for fit in fits]
    return dumps(records[0] if len(records) == 1 else records)


def dumps(fields: object) -> str:
    return _ENCODER.encode(fields)
