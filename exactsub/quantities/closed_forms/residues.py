"""The parts of a closed form: the residues of z^i times a sequence's transform."""

import math
from typing import NamedTuple

import sympy as sp
from flint import fmpq_mpoly

from exactsub.kernels.rational_functions import RationalFunction, univariate, variables_of
from exactsub.notation.field import Field
from exactsub.notation.flint_conversion import from_fmpq
from exactsub.notation.root_nodes import RootSum
from exactsub.notation.symbols import i, unused_symbol
from exactsub.quantities.closed_forms.surds import at_root, discriminant
from exactsub.quantities.closed_forms.variables import INDEX, ROOT, Z


class Residues(NamedTuple):
    """`total` is their sum, except where `denominator`, a polynomial in the parameters, vanishes."""

    total: sp.Expr
    denominator: fmpq_mpoly


def residues(
    field: Field, transform: RationalFunction, factor: RationalFunction, multiplicity: int
) -> Residues:
    """At all the roots of one irreducible factor of the transform's denominator."""
    weight = _weight(field, transform, factor, multiplicity)
    coefficients = factor.coefficients(Z)
    degree = max(coefficients)
    if degree == 1:
        base = -coefficients[0] / coefficients[1]
        weight = weight.substitute(Z, base)
        return Residues(field.factored(weight) * _raised(field, base), weight.den)
    weight = weight.substitute(ROOT, field.generators[Z])
    denominator = weight.den.resultant(factor.num, Z)
    if degree == 2 and _may_have_real_roots(factor):
        return Residues(_sum_of_surds(field, weight, factor), denominator)
    return Residues(_sum_over_roots(field, weight, factor), denominator)


def _weight(
    field: Field, transform: RationalFunction, factor: RationalFunction, multiplicity: int
) -> RationalFunction:
    """The residue at a root is root^i times this function, taken at z = root."""
    z, root, index = (field.generators[n] for n in (Z, ROOT, INDEX))
    cofactor = (factor - factor.substitute(Z, root)) / (z - root)
    weight = transform * factor**multiplicity / cofactor**multiplicity
    for order in range(1, multiplicity):
        weight = (weight.derivative(Z) + index / z * weight) / order
    return weight


def _raised(field: Field, base: RationalFunction) -> sp.Expr:
    """base^i, with a power that all its factors share moved into the exponent."""
    constant, factors = field.factors(base)
    common = math.gcd(*(n for _, n in factors)) or 1
    root = from_fmpq(constant) ** sp.Rational(1, common)
    if not root.is_Rational:
        return field.factored(base) ** i
    return sp.Mul(root, *(field.expanded(f) ** (n // common) for f, n in factors)) ** (common * i)


def _may_have_real_roots(quadratic: RationalFunction) -> bool:
    number = discriminant(quadratic, Z).constant()
    return number is None or number > 0


def _sum_of_surds(field: Field, weight: RationalFunction, quadratic: RationalFunction) -> sp.Expr:
    z = field.generators[Z]
    both = (
        at_root(field, weight, quadratic, Z, sign) * at_root(field, z, quadratic, Z, sign) ** i
        for sign in (1, -1)
    )
    return sp.Add(*both)


def _sum_over_roots(field: Field, weight: RationalFunction, factor: RationalFunction) -> sp.Expr:
    x = unused_symbol(("z", "w", "y", "t"), field.meanings)
    named = {field.meanings[Z]: x}
    if variables_of(weight.den) | factor.variables() == {Z}:
        weight = _as_polynomial(weight, factor)
    term = sp.Lambda(x, field.factored(weight).xreplace(named) * x**i)
    return RootSum(field.expanded(factor).xreplace(named), term, x)


def _as_polynomial(weight: RationalFunction, factor: RationalFunction) -> RationalFunction:
    """The polynomial in z, of lower degree than `factor`, that equals `weight` at its roots."""
    z = weight.num.context().gen(Z)
    _, inverse, _ = univariate(weight.den, Z).xgcd(univariate(factor.num, Z))
    reciprocal = sum(c * z**n for n, c in enumerate(inverse.coeffs()))
    return RationalFunction(weight.num * reciprocal % factor.num)
