"""Where a closed form breaks down. A pole is an irreducible factor of one of its denominators."""

import math
from dataclasses import dataclass
from typing import NamedTuple

import sympy as sp
from flint import fmpq, fmpq_mpoly, fmpq_poly
from sympy.logic.boolalg import Boolean

from exactsub.kernels.rational_functions import RationalFunction, univariate, variables_of
from exactsub.kernels.real_roots import RealRoot, real_roots
from exactsub.notation.field import Field
from exactsub.notation.flint_conversion import from_fmpq, to_fmpq
from exactsub.notation.numbers import sign
from exactsub.rules.ranges import LARGE_LENGTH, Kind, Ranges


class Solution(NamedTuple):
    """A pole vanishes where the field's `variable` equals `value`, and perhaps where a `slope` vanishes."""

    variable: int
    value: RationalFunction
    slope: fmpq_mpoly | None = None


@dataclass(frozen=True)
class Pole:
    """A polynomial in the parameters."""

    poly: fmpq_mpoly
    field: Field
    ranges: Ranges

    def can_vanish(self) -> bool:
        """It may say yes wrongly, where there are several symbols."""
        variable, *others = variables = variables_of(self.poly)
        if Kind.REAL in map(self._kind, variables):
            value = self.field.expanded(self.poly)
            return bool(value.free_symbols) or not sign(value)
        one_sign = len({c > 0 for c in self.poly.coeffs()}) == 1
        if len(self.poly) > 1 and one_sign:
            return False
        if others and (in_monomial := _in_one_monomial(self.poly)):
            return bool(real_roots(in_monomial, RealRoot.at(0), None))
        if others or self.poly.total_degree() == 1:
            return True
        end = RealRoot.at(1) if self._kind(variable) is Kind.PROBABILITY else None
        return bool(real_roots(univariate(self.poly, variable), RealRoot.at(0), end)) and not self._is_length(
            variable
        )

    def can_vanish_inside(self) -> bool:
        """With no parameter at an end of its range. It may say yes wrongly, where there are several."""
        variables = variables_of(self.poly)
        if Kind.REAL in map(self._kind, variables):
            return True
        probabilities = [n for n in variables if self._kind(n) is Kind.PROBABILITY]
        if len(variables) == len(probabilities) == 1:
            return bool(real_roots(univariate(self.poly, probabilities[0]), RealRoot.at(0), RealRoot.at(1)))
        in_odds = RationalFunction(self.poly)
        for n in probabilities:
            odds = self.field.generators[n]
            in_odds = in_odds.substitute(n, odds / (1 + odds))
        return len({c > 0 for c in in_odds.num.coeffs()}) > 1

    def divides(self, poly: fmpq_mpoly) -> bool:
        return (poly % self.poly).is_zero()

    def solution(self) -> Solution | None:
        """Solved for a probability rather than a length, given the choice. None if for neither."""
        linear = [n for n in sorted(variables_of(self.poly)) if self.poly.degrees()[n] == 1]
        candidates = [n for n in linear if self._has_sure_slope(n)] or linear
        if not candidates:
            return None
        probabilities = [n for n in candidates if not self._is_length(n)]
        variable = (probabilities or candidates)[0]
        coefficients = RationalFunction(self.poly).coefficients(variable)
        slope = None if self._has_sure_slope(variable) else coefficients[1].num
        return Solution(variable, -coefficients.get(0, self.field.zero) / coefficients[1], slope)

    def condition(self, solution: Solution) -> Boolean | None:
        """The solution as an equation, or None if it lies outside its symbol's range."""
        field, value = self.field, solution.value
        symbol, number = field.meanings[solution.variable], value.constant()
        if number is not None:
            in_range = self._is_in_range(solution.variable, number)
            return sp.Eq(symbol, from_fmpq(number), evaluate=False) if in_range else None
        for_long_images = field.expanded(value).xreplace(dict.fromkeys(self.ranges.lengths, LARGE_LENGTH))
        if for_long_images.is_Rational and not self._is_in_range(solution.variable, to_fmpq(for_long_images)):
            return None
        equation = sp.Eq(symbol * field.expanded(value.den), field.expanded(value.num))
        return equation if solution.slope is None else equation & sp.Ne(*sides(field, solution.slope))

    def _kind(self, variable: int) -> Kind:
        return self.ranges.kind(self.field.meanings[variable])

    def _is_length(self, variable: int) -> bool:
        return self._kind(variable) is Kind.LENGTH

    def _is_in_range(self, variable: int, number: fmpq) -> bool:
        match self._kind(variable):
            case Kind.LENGTH:
                return number.q == 1 and number >= 1
            case Kind.PROBABILITY:
                return 0 <= number <= 1
            case kind:
                return kind is Kind.REAL or number > 0

    def _has_sure_slope(self, variable: int) -> bool:
        """Whether a and b in poly = a x + b cannot vanish together, as when coprime in one symbol."""
        parts = RationalFunction(self.poly).coefficients(variable).values()
        return len(variables_of(self.poly)) <= 2 or any(part.constant() is not None for part in parts)


def _in_one_monomial(poly: fmpq_mpoly) -> fmpq_poly | None:
    """As a polynomial in a single product of the variables, if it is one: 1 - kp + k^2 p^2 is 1 - t + t^2."""
    highest = [int(power) for power in poly.degrees()]
    degree = math.gcd(*highest)
    coefficients = [fmpq(0)] * (degree + 1)
    for powers, coefficient in poly.terms():
        n = math.gcd(*map(int, powers))
        if [power * degree for power in powers] != [power * n for power in highest]:
            return None
        coefficients[n] = coefficient
    return fmpq_poly(coefficients)


def sides(field: Field, poly: fmpq_mpoly) -> tuple[sp.Expr, sp.Expr]:
    """Its positive and its negative terms, with whole coefficients: the two sides of poly = 0."""
    _, primitive = field.expanded(poly).as_content_primitive()
    terms = sp.Add.make_args(primitive)
    positive, negative = sp.sift(terms, lambda term: term.as_coeff_Mul()[0].is_positive, binary=True)
    return sp.Add(*positive), -sp.Add(*negative)
