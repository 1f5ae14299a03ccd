"""Orders of growth in one large variable N, such as N^2 log(N) p^N, and which of two is the greater."""

from __future__ import annotations

import math
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import TypeAlias

import sympy as sp

from exactsub.kernels.rational_functions import RationalFunction
from exactsub.prover.algebra import Algebra
from exactsub.prover.atoms import LogAtom, Value
from exactsub.prover.obstacles import Split, Undecidable

# A number is a level: 0 stands for N, 1 for log N, 2 for log log N. A scale S, which grows, stands for e^S.
Factor: TypeAlias = "int | Scale"
# Whatever tends to 0 is bounded by 1 over some function that grows more slowly than every iterated logarithm.
# This level stands for such a function. It appears only in errors.
SLOWEST_LEVEL = 1000
_MAX_PRECEDENTS = 40  # trends found before, from which another may follow
_MAX_LOG_WEIGHT = 64  # a sum of logarithms with greater weights is not turned into a product


@dataclass(frozen=True)
class Scale:
    """A product of factors, each with an exponent that is free of N. It is positive for large N."""

    factors: frozenset[tuple[Factor, Value]] = frozenset()

    @staticmethod
    def of(factors: Iterable[tuple[Factor, Value]]) -> Scale:
        exponents: dict[Factor, Value] = {}
        for factor, exponent in factors:
            exponents[factor] = exponents[factor] + exponent if factor in exponents else exponent
        return Scale(frozenset(pair for pair in exponents.items() if pair[1]))

    def __mul__(self, other: Scale) -> Scale:
        if not self.factors or not other.factors:
            return self if self.factors else other
        return Scale.of([*self.factors, *other.factors])

    def __pow__(self, power: Value | int) -> Scale:
        return Scale.of((factor, exponent * power) for factor, exponent in self.factors)

    def __truediv__(self, other: Scale) -> Scale:
        return self * other**-1

    def logarithm(self) -> dict[Scale, Value]:
        """As a sum of scales that grow, each with its weight."""
        return {
            factor if isinstance(factor, Scale) else Scale.of([(factor + 1, exponent.lift(1))]): exponent
            for factor, exponent in sorted(self.factors, key=_place)
        }

    def exponential(self, weight: Value) -> Scale:
        """e^(weight * self), for a scale that grows."""
        if len(self.factors) == 1:
            ((factor, exponent),) = self.factors
            if isinstance(factor, int) and factor > 0 and exponent == 1:
                return Scale.of([(factor - 1, weight)])
        return Scale.of([(self, weight)])

    def expr(self, algebra: Algebra, large: sp.Expr) -> sp.Expr:
        """With `large` for N."""
        product: sp.Expr = sp.S.One
        for factor, exponent in self.factors:
            if isinstance(factor, Scale):
                product *= sp.exp(algebra.expr(exponent)) ** factor.expr(algebra, large)
            else:
                base = large
                for _ in range(factor):
                    base = sp.log(base)
                product *= base ** algebra.expr(exponent)
        return product


UNIT = Scale()


def _place(pair: tuple[Factor, Value]) -> tuple[int, list[object], str, str]:
    """A fixed order of factors, so that the cases of a proof do not depend on how strings are hashed."""
    factor, exponent = pair
    if isinstance(factor, int):
        return factor, [], str(exponent.num), str(exponent.den)
    return -1, [*sorted(map(_place, factor.factors))], str(exponent.num), str(exponent.den)


class Ordering:
    """Compares scales throughout a region. Like `Algebra.sign`, it raises `Split` if there are cases."""

    def __init__(self, algebra: Algebra) -> None:
        self._algebra = algebra
        self._trends: dict[Scale, int] = {UNIT: 0}
        self._unsettled: set[Scale] = set()

    def trend(self, scale: Scale) -> int:
        """1 if it tends to infinity, -1 if it tends to 0, and 0 if it is exactly 1."""
        if self.known_trend(scale) is None:
            implied = self._implied_trend(scale)
            self._trends[scale] = self._trend(scale) if implied is None else implied
        return self._trends[scale]

    def known_trend(self, scale: Scale) -> int | None:
        """The trend, if it is found without further cases."""
        if scale not in self._trends and scale not in self._unsettled:
            try:
                self._trends[scale] = self._trend(scale)
            except (Split, Undecidable):
                self._unsettled.add(scale)
        return self._trends.get(scale)

    def _implied_trend(self, scale: Scale) -> int | None:
        """If (kp)^N tends to 0 then so does (kp^2)^N, though the region does not say that kp^2 < 1."""
        for other, trend in list(self._trends.items())[-_MAX_PRECEDENTS:]:
            relative = self.known_trend(scale / other)
            if relative is not None and relative * trend >= 0:
                return relative or trend
        return None

    def is_within(self, scale: Scale, bounds: Iterable[Scale]) -> bool:
        """Whether it is seen to be O(one of the bounds), without further cases."""
        return any(self.known_trend(scale / bound) in (-1, 0) for bound in bounds)

    def greatest(self, scales: Iterable[Scale]) -> list[Scale]:
        """Without those that are seen to be O(another)."""
        kept: list[Scale] = []
        for scale in scales:
            if not self.is_within(scale, kept):
                kept = [other for other in kept if not self.is_within(other, [scale])] + [scale]
        return kept

    def leading(self, terms: Mapping[Scale, Value]) -> tuple[Scale, Value] | None:
        """The term of a sum that outweighs the rest, with a weight that is not 0; None if the sum is 0."""
        rest = dict(terms)
        while rest:
            best, *rivals = self.greatest(rest)
            for rival in rivals:
                if self.trend(rival / best) > 0:
                    best = rival
            equal = [scale for scale in rest if self.trend(scale / best) == 0]
            weight = sum((rest.pop(scale) for scale in equal), self._algebra.zero)
            if self.sign(weight):
                return best, weight
        return None

    def _trend(self, scale: Scale) -> int:
        levels = {factor: exponent for factor, exponent in scale.factors if isinstance(factor, int)}
        if len(levels) == len(scale.factors):
            signs = (self.sign(levels[level]) for level in sorted(levels))
            return next(filter(None, signs), 0)
        term = self.leading(scale.logarithm())
        return 0 if term is None else self.sign(term[1])

    def sign(self, value: Value) -> int:
        """That of log k + log p is that of kp - 1, which the region can follow."""
        algebra = self._algebra
        if not any(isinstance(algebra.atoms[n], LogAtom) for n in value.variables()):
            return algebra.sign(value)
        constant, factors = algebra.factors(algebra.reduced(value))
        sign = algebra.sign(value.lift(constant))
        for factor, multiplicity in factors:
            part = RationalFunction(factor)
            product = self._exponential_of_logarithms(part)
            part_sign = algebra.sign(part if product is None else product - 1)
            if part_sign == 0 and multiplicity < 0:
                raise Undecidable("a denominator may vanish")
            sign *= part_sign ** abs(multiplicity)
        return sign

    def _exponential_of_logarithms(self, value: Value) -> Value | None:
        """e to a positive multiple of a polynomial, if that is a rational combination of logarithms."""
        algebra = self._algebra
        common = math.lcm(*(int(weight.q) for weight in value.num.coeffs()))
        product = algebra.one
        for degrees, weight in value.num.terms():
            if sum(degrees) != 1 or abs(weight * common) > _MAX_LOG_WEIGHT:
                return None
            atom = algebra.atoms[degrees.index(1)]
            if not isinstance(atom, LogAtom):
                return None
            product = algebra.times(product, atom.argument ** int(weight * common))
        return product
