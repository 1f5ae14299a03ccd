"""Where a closed form breaks down. A pole is an irreducible factor of one of its denominators."""

from dataclasses import dataclass
from typing import NamedTuple

import sympy as sp
from flint import fmpq, fmpq_mpoly
from sympy.logic.boolalg import Boolean

from exactsub.kernels.rational_functions import RationalFunction, univariate, variables_of
from exactsub.kernels.real_roots import RealRoot, real_roots
from exactsub.notation.field import Field
from exactsub.notation.flint_conversion import from_fmpq

_LARGE_LENGTH = sp.Integer(1009)


class Solution(NamedTuple):
    """A pole vanishes exactly where the field's `variable` equals `value`."""

    variable: int
    value: RationalFunction


@dataclass(frozen=True)
class Pole:
    """A polynomial in the parameters. The symbols in `whole` are lengths, and the others probabilities."""

    poly: fmpq_mpoly
    field: Field
    whole: frozenset[sp.Symbol]

    def can_vanish(self) -> bool:
        """It may say yes wrongly, where there are several symbols."""
        one_sign = len({c > 0 for c in self.poly.coeffs()}) == 1
        if len(self.poly) > 1 and one_sign:
            return False
        variable, *others = variables_of(self.poly)
        if others or self.poly.total_degree() == 1:
            return True
        roots = real_roots(univariate(self.poly, variable), RealRoot.at(0), RealRoot.at(1))
        return bool(roots) and not self._is_length(variable)

    def divides(self, poly: fmpq_mpoly) -> bool:
        return (poly % self.poly).is_zero()

    def sides(self) -> tuple[sp.Expr, sp.Expr]:
        """The equation poly = 0, with whole and positive coefficients."""
        _, primitive = self.field.expanded(self.poly).as_content_primitive()
        terms = sp.Add.make_args(primitive)
        positive, negative = sp.sift(terms, lambda term: term.as_coeff_Mul()[0].is_positive, binary=True)
        return sp.Add(*positive), -sp.Add(*negative)

    def solution(self) -> Solution | None:
        """Solved for a probability rather than a length, given the choice. None if for neither."""
        candidates = [n for n in sorted(variables_of(self.poly)) if self._can_solve_for(n)]
        if not candidates:
            return None
        probabilities = [n for n in candidates if not self._is_length(n)]
        variable = (probabilities or candidates)[0]
        coefficients = RationalFunction(self.poly).coefficients(variable)
        return Solution(variable, -coefficients.get(0, self.field.zero) / coefficients[1])

    def condition(self, solution: Solution) -> Boolean | None:
        """The solution as an equation, or None if it lies outside its symbol's range."""
        field, value = self.field, solution.value
        symbol, number = field.meanings[solution.variable], value.constant()
        if number is not None:
            in_range = self._is_in_range(solution.variable, number)
            return sp.Eq(symbol, from_fmpq(number), evaluate=False) if in_range else None
        for_long_images = field.expanded(value).xreplace(dict.fromkeys(self.whole, _LARGE_LENGTH))
        if for_long_images.is_number and not 0 <= for_long_images <= 1:
            return None
        return sp.Eq(symbol * field.expanded(value.den), field.expanded(value.num))

    def _is_length(self, variable: int) -> bool:
        return self.field.meanings[variable] in self.whole

    def _is_in_range(self, variable: int, number: fmpq) -> bool:
        if self._is_length(variable):
            return number.q == 1 and number >= 1
        return 0 <= number <= 1

    def _can_solve_for(self, variable: int) -> bool:
        """Whether poly = a x + b, where a and b cannot vanish together, as when coprime in one symbol."""
        if self.poly.degrees()[variable] != 1:
            return False
        parts = RationalFunction(self.poly).coefficients(variable).values()
        return len(variables_of(self.poly)) <= 2 or any(part.constant() is not None for part in parts)
