"""Evaluate a rational function at a root of a quadratic, and write it as a + b sqrt(d)."""

import sympy as sp

from exactsub.kernels.rational_functions import RationalFunction, reduce_root
from exactsub.notation.field import Field


def discriminant(quadratic: RationalFunction, variable: int) -> RationalFunction:
    c, b, a = (quadratic.coefficients(variable).get(n, quadratic.lift(0)) for n in range(3))
    return (b / a) ** 2 - 4 * c / a


def surd_parts(
    value: RationalFunction, quadratic: RationalFunction, variable: int
) -> tuple[RationalFunction, RationalFunction]:
    """(a, b) such that the value at the two roots is a + b sqrt(d) and a - b sqrt(d), larger root first."""
    zero, w = value.lift(0), RationalFunction(value.num.context().gen(variable))
    coefficients, d = quadratic.coefficients(variable), discriminant(quadratic, variable)
    shifted = value.substitute(variable, (w - coefficients.get(1, zero) / coefficients[2]) / 2)
    top, bottom = (
        reduce_root(part, variable, 2, d).coefficients(variable) for part in (shifted.num, shifted.den)
    )
    a, b, c, e = (part.get(n, zero) for part in (top, bottom) for n in (0, 1))
    norm = c * c - e * e * d
    return (a * c - b * e * d) / norm, (b * c - a * e) / norm


def at_root(
    field: Field, value: RationalFunction, quadratic: RationalFunction, variable: int, sign: int = 1
) -> sp.Expr:
    a, b = surd_parts(value, quadratic, variable)
    root = sp.sqrt(field.expanded(discriminant(quadratic, variable)))
    return field.factored(a) + sign * field.factored(b) * root
