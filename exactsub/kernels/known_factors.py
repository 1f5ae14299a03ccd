"""Factor and cancel by trial division, where the factors that can occur are known beforehand."""

import math
from collections.abc import Iterable
from typing import TypeAlias

from flint import fmpq, fmpq_mpoly
from flint.utils.flint_exceptions import DomainError

from exactsub.kernels.rational_functions import RationalFunction

Powers: TypeAlias = list[tuple[fmpq_mpoly, int]]  # irreducible polynomials, as FLINT scales them


def factors_given(poly: fmpq_mpoly, likely: Iterable[fmpq_mpoly]) -> Powers:
    """The irreducible factors of `poly`. It is quick if they divide the `likely` ones, and right anyway."""
    found = []
    for candidate in likely:
        for factor, _ in candidate.factor()[1]:
            poly, power = _divided_out(poly, factor, math.inf)
            if power:
                found.append((factor, power))
    return found + poly.factor()[1]


class Canceller:
    """It puts quotients by small divisors in lowest terms, and factors each divisor only once."""

    def __init__(self) -> None:
        # FLINT's polynomials have no hash, so their text is the key.
        self._factorizations: dict[str, Powers] = {}

    def cancelled(
        self, top: fmpq_mpoly, divisors: Iterable[tuple[RationalFunction, int]]
    ) -> tuple[fmpq_mpoly, Powers]:
        """`top` over these powers of the divisors: a numerator, and the factors that stay below it."""
        below: dict[str, tuple[fmpq_mpoly, int]] = {}
        scale = top.context().constant(1)
        for divisor, power in divisors:
            parts = self._factors(divisor.num)
            scale *= (divisor.den * leading_coefficient(parts) / divisor.num.leading_coefficient()) ** power
            for factor, times in parts:
                key = str(factor)
                below[key] = factor, times * power + (below[key][1] if key in below else 0)
        top *= scale
        left = []
        for factor, power in below.values():
            top, removed = _divided_out(top, factor, power)
            if removed < power:
                left.append((factor, power - removed))
        return top, left

    def _factors(self, poly: fmpq_mpoly) -> Powers:
        monomial = poly.term_content()
        rest = poly / (monomial * poly.leading_coefficient())
        key = str(rest)
        if key not in self._factorizations:
            self._factorizations[key] = rest.factor()[1]
        return monomial.factor()[1] + self._factorizations[key]


def leading_coefficient(product: Powers) -> fmpq:
    return math.prod((factor.leading_coefficient() ** power for factor, power in product), start=fmpq(1))


def _divided_out(poly: fmpq_mpoly, factor: fmpq_mpoly, most: float) -> tuple[fmpq_mpoly, int]:
    """The quotient by the highest power that divides, up to `most`; and that power. `poly` is not zero."""
    if len(factor) == 1:  # a variable
        power = int(min(most, int(poly.term_content().degrees()[factor.degrees().index(1)])))
        return poly / factor**power, power
    power = 0
    while power < most:
        try:
            poly /= factor
        except DomainError:
            break
        power += 1
    return poly, power
