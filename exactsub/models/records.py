"""Results as JSON values: exact ones as text that sympy reads, numeric ones with their error."""

from collections.abc import Callable, Mapping, Sequence
from typing import Any

import mpmath
import sympy as sp

from exactsub.notation.numbers import Approximation
from exactsub.notation.root_nodes import LeastRoot
from exactsub.notation.writing.printer import exact_string
from exactsub.quantities.asymptotics import Fit


def key_text(key: Any) -> str:
    return ",".join(map(str, key)) if isinstance(key, tuple) else str(key)


def mapped(value: Any, convert: Callable[[Any], Any]) -> Any:
    """The same shape in lists and dicts, with each entry converted."""
    if isinstance(value, sp.MatrixBase):
        return mapped(value.tolist(), convert)
    if isinstance(value, Mapping):
        return {key_text(key): mapped(entry, convert) for key, entry in value.items()}
    return [mapped(entry, convert) for entry in value] if isinstance(value, Sequence) else convert(value)


def largest_error(numbers: Sequence[Approximation]) -> str:
    return max((number.error for number in numbers), key=mpmath.mpf)


def as_record(value: Any) -> dict[str, Any]:
    numeric: list[Approximation] = []

    def convert(entry: Any) -> Any:
        if isinstance(entry, Approximation):
            numeric.append(entry)
        return entry if isinstance(entry, bool) else exact_string(sp.sympify(entry, strict=True))

    record = {"value": mapped(value, convert), "exact": not numeric}
    if numeric:
        record |= {"error": largest_error(numeric), "certified": all(number.certified for number in numeric)}
        record |= {"errors": [number.error for number in numeric]} if len(numeric) > 1 else {}
        record |= {"note": numeric[0].note} if numeric[0].note else {}
    if isinstance(value, LeastRoot):
        record |= {
            "polynomial": exact_string(value.args[0]),
            "note": f"the least root {value.args[1]} in [0, 1]",
        }
    return record


def fit_record(fit: Fit) -> dict[str, Any]:
    numbers = {name: getattr(fit, name).decimal for name in ("alpha", "beta", "rss")}
    return {"k": fit.k, **numbers, "exact": False, "certified": False, "iterations": list(fit.iterations)}
