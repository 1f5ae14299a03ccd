"""The parts of a closed form: the residues of z^i times a sequence's transform."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import sympy as sp
from flint import fmpq_mpoly

from exactsub.kernels.known_factors import Canceller, Powers, factors_given, leading_coefficient
from exactsub.kernels.rational_functions import RationalFunction, split, univariate, variables_of
from exactsub.notation.field import Field
from exactsub.notation.flint_conversion import from_fmpq
from exactsub.notation.root_nodes import Resultant, RootSum
from exactsub.notation.symbols import i, unused_symbol
from exactsub.quantities.closed_forms.surds import at_root, discriminant
from exactsub.quantities.closed_forms.variables import INDEX, ROOT, Z

_LONGEST_RESULTANT = 10_000  # terms; a longer one takes seconds to minutes, and says nothing to a reader


class Residues(NamedTuple):
    """`total` is their sum, except where one of the `poles` or of the `resultants` vanishes.

    The poles are irreducible polynomials in the parameters. The resultants are too long to multiply out.
    """

    total: sp.Expr
    poles: list[fmpq_mpoly]
    resultants: Sequence[sp.Expr] = ()


class Transform:
    """A sequence's transform, with the irreducible `factors` of its denominator."""

    def __init__(self, field: Field, value: RationalFunction, factors: Powers) -> None:
        self._field = field
        self._value = value
        self._factors = factors
        self._canceller = Canceller()

    def residues(self, chosen: fmpq_mpoly, multiplicity: int) -> Residues:
        """At all the roots of one of the factors."""
        field, factor = self._field, RationalFunction(chosen)
        coefficients = factor.coefficients(Z)
        degree = max(coefficients)
        if degree == 1:
            base = -coefficients[0] / coefficients[1]
            if multiplicity == 1:
                return self._at_simple_base(base, chosen)
            weight = _weight(field, self._value, factor, multiplicity).substitute(Z, base)
            return Residues(field.factored(weight) * _raised(field, base), _irreducible(weight.den))
        weight = _weight(field, self._value, factor, multiplicity).substitute(ROOT, field.generators[Z])
        is_surd = degree == 2 and _may_have_real_roots(factor)
        total = _sum_of_surds(field, weight, factor) if is_surd else _sum_over_roots(field, weight, factor)
        return self._with_poles(total, weight, chosen)

    def _at_simple_base(self, base: RationalFunction, own: fmpq_mpoly) -> Residues:
        """The other factors are small at the base, so no large polynomial needs a gcd."""
        numerator = self._value.num * leading_coefficient(self._factors)  # since the denominator is monic
        top = RationalFunction(numerator).substitute(Z, base)
        divisors = [
            (RationalFunction(own.derivative(Z) if factor == own else factor).substitute(Z, base), power)
            for factor, power in self._factors
        ]
        above, below = self._canceller.cancelled(top.num, [*divisors, (RationalFunction(top.den), 1)])
        weight = self._field.factored(RationalFunction(above), over=below)
        return Residues(weight * _raised(self._field, base), [factor for factor, _ in below])

    def _with_poles(self, total: sp.Expr, weight: RationalFunction, own: fmpq_mpoly) -> Residues:
        """They are where a root of `own` makes the weight's denominator vanish, or goes to infinity."""
        poles = []
        unexpanded = []
        for part, _ in factors_given(weight.den, (factor for factor, _ in self._factors)):
            if part.degrees()[Z] == 0:
                poles.append(part)
            elif _is_short_resultant(own, part):
                poles += _irreducible(own.resultant(part, Z))
            else:
                unexpanded.append(self._resultant(*sorted([own, part], key=str)))  # each pair in one way
        if unexpanded:
            poles += _irreducible(split(own, Z)[own.degrees()[Z]])
        return Residues(total, poles, unexpanded)

    def _resultant(self, first: fmpq_mpoly, second: fmpq_mpoly) -> sp.Expr:
        field = self._field
        x = _root_symbol(field)
        one, other = (field.expanded(poly).xreplace({field.meanings[Z]: x}) for poly in (first, second))
        return Resultant(one, other, x)


def _is_short_resultant(first: fmpq_mpoly, second: fmpq_mpoly) -> bool:
    """Its monomials are among those of the products in Sylvester's determinant."""
    ring = first.context()
    monomials = ring.constant(1)
    for poly, rows in ((first, second.degrees()[Z]), (second, first.degrees()[Z])):
        of_one_row = ring.from_dict(dict.fromkeys(poly.monoms(), 1)).subs({Z: 1})
        for _ in range(rows):
            monomials *= of_one_row
            if len(monomials) > _LONGEST_RESULTANT:
                return False
    return True


def _irreducible(poly: fmpq_mpoly) -> list[fmpq_mpoly]:
    return [factor for factor, _ in poly.factor()[1]]


def _root_symbol(field: Field) -> sp.Symbol:
    return unused_symbol(("z", "w", "y", "t"), field.meanings)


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
    x = _root_symbol(field)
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
