"""A quantity's value on its way out, with all that must be said beside it."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import mpmath
import sympy as sp

from exactsub.catalogue.quantity import Quantity
from exactsub.catalogue.request import Request
from exactsub.catalogue.shapes import Bounded, Key, Law, Scalar, Shape, Value
from exactsub.notation.numbers import Approximation
from exactsub.notation.root_nodes import LeastRoot
from exactsub.notation.symbols import Label
from exactsub.notation.undetermined import UNDETERMINED


@dataclass(frozen=True)
class Result:
    quantity: Quantity[Value]
    request: Request
    shape: Shape

    @classmethod
    def of(cls, quantity: Quantity[Value], request: Request) -> "Result":
        return cls(quantity, request, quantity.shaped(replace(request, for_printing=True)))

    def label(self, key: str | None = None) -> Label:
        return self.quantity.label(self.request, key)

    def remarks(self) -> list[str]:
        """How far to trust the digits, how to read the result, and what it rests on."""
        remarks = _on_digits(approximations(self.shape)) + on_shape(self.shape)
        if self.request.i == sp.oo and any(entry.has(UNDETERMINED) for entry in self.shape.entries()):
            remarks.append("where it is undetermined, the terms oscillate or no limit was established")
        return remarks + self.quantity.remarks(self.request)


def on_shape(shape: Shape) -> list[str]:
    if isinstance(shape, Bounded):
        bounds = shape.bounds
        remarks = (
            [] if bounds.value is None else [f"the value follows from {bounds.condition}, which is proved"]
        )
        return remarks + (
            [f"proved bounds from level {bounds.level}, rounded outwards"] if shape.ends() else []
        )
    if (root := least_root(shape)) is not None:
        formula, variable = root.args
        exponents = (power.exp for power in formula.atoms(sp.Pow) if power.base.has(variable))
        is_polynomial = all(x.is_Symbol or x.is_Pow or (x.is_Integer and x > 0) for x in exponents)
        kind = "polynomial" if is_polynomial and not formula.has(sp.exp, sp.log) else "function"
        return [f"LeastRoot is the least root of that {kind} between 0 and 1"]
    return []


def _on_digits(numbers: list[Approximation]) -> list[str]:
    if not numbers:
        return []
    if len(numbers) > 1:
        error = largest_error(numbers)
        return [f"certified: each entry is right to its last digit, with error at most {error}"]
    (number,) = numbers
    return [number.trust(), number.note] if number.note else [number.trust()]


def approximations(shape: Shape) -> list[Approximation]:
    if isinstance(shape, Law) and shape.is_long:  # it is exact, and dear to read
        return []
    return [entry for entry in shape.entries() if isinstance(entry, Approximation)]


def largest_error(numbers: Sequence[Approximation]) -> str:
    return max((number.error for number in numbers), key=mpmath.mpf)


def least_root(shape: Shape) -> LeastRoot | None:
    return shape.value if isinstance(shape, Scalar) and isinstance(shape.value, LeastRoot) else None


def key_text(key: Key | int) -> str:
    return ",".join(map(str, key)) if isinstance(key, tuple) else str(key)
