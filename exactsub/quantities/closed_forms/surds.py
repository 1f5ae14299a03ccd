"""Evaluate a rational function at a root of a quadratic, and write it as a + b sqrt(d)."""

import sympy as sp
from flint import fmpq_mpoly

from exactsub.kernels.rational_functions import RationalFunction, reduce_root
from exactsub.notation.field import Field


def discriminant(quadratic: RationalFunction, variable: int) -> RationalFunction:
    c, b, a = (quadratic.coefficients(variable).get(n, quadratic.lift(0)) for n in range(3))
    return (b / a) ** 2 - 4 * c / a


def _quotient_parts(
    value: RationalFunction, quadratic: RationalFunction, variable: int
) -> tuple[RationalFunction, RationalFunction, RationalFunction, RationalFunction]:
    """(a, b, c, e) such that the value at the larger root is (a + b sqrt(d)) / (c + e sqrt(d))."""
    zero = value.lift(0)
    coefficients = quadratic.coefficients(variable)
    d = discriminant(quadratic, variable)
    # From here on the variable stands for sqrt(d).
    surd = RationalFunction(value.num.context().gen(variable))
    shifted = value.substitute(variable, (surd - coefficients.get(1, zero) / coefficients[2]) / 2)

    def reduced(poly: fmpq_mpoly) -> tuple[RationalFunction, RationalFunction]:
        parts = reduce_root(poly, variable, 2, d).coefficients(variable)
        return parts.get(0, zero), parts.get(1, zero)

    return *reduced(shifted.num), *reduced(shifted.den)


def surd_parts(
    value: RationalFunction, quadratic: RationalFunction, variable: int
) -> tuple[RationalFunction, RationalFunction]:
    """(a, b) such that the value at the two roots is a + b sqrt(d) and a - b sqrt(d), larger root first."""
    a, b, c, e = _quotient_parts(value, quadratic, variable)
    d = discriminant(quadratic, variable)
    norm = c * c - e * e * d
    return (a * c - b * e * d) / norm, (b * c - a * e) / norm


def at_root(
    field: Field, value: RationalFunction, quadratic: RationalFunction, variable: int, sign: int = 1
) -> sp.Expr:
    """At the larger root, or with `sign` -1 at the smaller."""
    a, b = surd_parts(value, quadratic, variable)
    return written_surd(field, a, b, discriminant(quadratic, variable), sign)


def written_surd(
    field: Field, a: RationalFunction, b: RationalFunction, d: RationalFunction, sign: int = 1
) -> sp.Expr:
    return field.factored(a) + sign * field.factored(b) * sp.sqrt(field.expanded(d))


def as_quotient(field: Field, value: RationalFunction, quadratic: RationalFunction, variable: int) -> sp.Expr:
    """At the larger root, with the surd left below the line: clearing it brings in the other root's poles."""
    a, b, c, e = _quotient_parts(value, quadratic, variable)
    d = discriminant(quadratic, variable)
    return written_surd(field, a, b, d) / written_surd(field, c, e, d)
