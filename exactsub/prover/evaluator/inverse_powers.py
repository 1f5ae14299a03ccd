"""Expansions in powers of 1/j, with a remainder that is bounded for every j from a start on."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, replace
from itertools import takewhile

from flint import arb, fmpq

from exactsub.prover.evaluator import jets, reals
from exactsub.prover.evaluator.reals import Real, Unknown

LENGTH = 10  # the most coefficients that are kept
_STIRLING_TERMS = 4


@dataclass(frozen=True)
class InversePowers:
    """(j/e)^(gammas j) rate^j j^degree (c_0 + c_1/j + ... + c_(n-1)/j^(n-1) + r/j^n), with |r| <= rest."""

    start: int
    coefficients: tuple[Real, ...]
    rest: arb
    degree: fmpq = fmpq(0)
    rate: fmpq = fmpq(1)  # of either sign
    gammas: fmpq = fmpq(0)

    @classmethod
    def exactly(cls, start: int, *coefficients: Real, degree: int = 0) -> InversePowers:
        padding = (fmpq(0),) * (LENGTH - len(coefficients))
        return cls(start, coefficients + padding, arb(0), fmpq(degree))

    @property
    def kind(self) -> tuple[fmpq, fmpq, fmpq]:
        """Those of one kind can be added."""
        return self.gammas, self.rate, self.degree - self.degree.floor()

    @property
    def is_power(self) -> bool:
        return self.gammas == 0 and self.rate == 1

    @property
    def is_zero(self) -> bool:
        return self.rest.is_zero() and all(c == 0 for c in self.coefficients)

    @property
    def size(self) -> arb:
        """The most that the bracket is."""
        return self._folded(0).rest

    def _folded(self, length: int) -> InversePowers:
        """With the coefficients from `length` on moved into the remainder."""
        rest = self.rest
        for c in reversed(self.coefficients[length:]):
            rest = rest / self.start + abs(arb(c))
        return replace(self, coefficients=self.coefficients[:length], rest=rest.abs_upper())

    def _written_from(self, degree: fmpq) -> InversePowers:
        """With zeros in front, for a degree that is higher by a whole number."""
        gap = int(degree - self.degree)
        if gap > LENGTH:
            rest = self.size / arb(self.start) ** (gap - LENGTH)
            return replace(self, coefficients=(fmpq(0),) * LENGTH, rest=rest, degree=degree)
        return replace(self, coefficients=(fmpq(0),) * gap + self.coefficients, degree=degree)

    def _stripped(self) -> InversePowers:
        zeros = len(list(takewhile(lambda c: c == 0, self.coefficients)))
        return replace(self, coefficients=self.coefficients[zeros:], degree=self.degree - zeros)

    def plus(self, other: InversePowers) -> InversePowers:
        """For two of one kind."""
        if self.is_zero or other.is_zero:
            return other if self.is_zero else self
        a, b = (part._written_from(max(self.degree, other.degree)) for part in (self, other))
        length = min(len(a.coefficients), len(b.coefficients))
        a, b = a._folded(length), b._folded(length)
        sums = tuple(x + y for x, y in zip(a.coefficients, b.coefficients))
        return replace(a, coefficients=sums, rest=a.rest + b.rest)._stripped()

    def shifted(self, constant: Real) -> InversePowers:
        return self.plus(InversePowers.exactly(self.start, constant))

    def scaled(self, factor: Real) -> InversePowers:
        scaled = tuple(c * factor for c in self.coefficients)
        return replace(self, coefficients=scaled, rest=self.rest * abs(arb(factor)))

    def times(self, other: InversePowers) -> InversePowers:
        length = min(len(self.coefficients), len(other.coefficients))
        a, b = self._folded(length), other._folded(length)
        products: list[Real] = [fmpq(0)] * (2 * length)
        for m, x in enumerate(a.coefficients):
            for n, y in enumerate(b.coefficients):
                products[m + n] += x * y
        growth = a.degree + b.degree, a.rate * b.rate, a.gammas + b.gammas
        known = InversePowers(self.start, tuple(products), arb(0), *growth)._folded(length)
        return replace(known, rest=known.rest + a.rest * b.size + b.rest * a.size)

    def _composed(self, taylor: Callable[[int, Real], Real]) -> InversePowers:
        """f of this, which must tend to 0. `taylor(n, x)` is f's nth Taylor coefficient at x."""
        if self.is_zero:
            return InversePowers.exactly(self.start, taylor(0, fmpq(0)))
        if not (self.is_power and self.degree.q == 1 and self.degree < 0):
            raise Unknown
        between = arb(0, (self.size * arb(self.start) ** self.degree).abs_upper())
        lagrange = reals.finite(arb(taylor(LENGTH, between))).abs_upper()
        result = InversePowers(self.start, (), lagrange)
        for n in reversed(range(LENGTH)):
            result = result.times(self).shifted(taylor(n, fmpq(0)))
        return result

    def _leading_and_change(self) -> tuple[Real, InversePowers]:
        """c_0 and h, where the bracket is c_0 (1 + h) and h lies between -1 and 1."""
        if not self.coefficients or not reals.sign(first := self.coefficients[0]):
            raise Unknown
        change = InversePowers(self.start, self.coefficients[1:], self.rest, fmpq(-1)).scaled(1 / first)
        if not change.size < self.start:
            raise Unknown
        return first, change._stripped()

    def power(self, exponent: fmpq) -> InversePowers:
        def taylor(n: int, x: Real) -> Real:
            return jets.constant_term(jets.binomial(exponent, n)) * reals.power(1 + x, exponent - n)

        first, change = self._leading_and_change()
        rate = reals.power(self.rate, exponent)
        if not isinstance(rate, fmpq):
            raise Unknown
        bracket = change._composed(taylor).scaled(reals.power(first, exponent))
        return replace(bracket, degree=self.degree * exponent, rate=rate, gammas=self.gammas * exponent)

    def log(self) -> InversePowers:
        """For one that tends to a positive number."""

        def taylor(n: int, x: Real) -> Real:
            return -reals.integer_power(-1 - x, -n) / n if n else fmpq(0)

        if not (self.is_power and self.degree == 0):
            raise Unknown
        first, change = self._leading_and_change()
        return change._composed(taylor).shifted(reals.log(first))

    def exp(self) -> InversePowers:
        """For one that tends to 0."""
        return self._composed(lambda n, x: reals.exp(x) / reals.whole_factorial(n))


def factorial(start: int, a: fmpq, b: fmpq) -> InversePowers:
    """z! for z = aj + b, with a whole. Stirling's series errs by less than the first term left out."""
    z = InversePowers.exactly(start, a, b, degree=1)
    inverse = z.power(fmpq(-1))  # which shows that z is positive
    square = inverse.times(inverse)

    def stirling(k: int) -> fmpq:
        return fmpq.bernoulli(2 * k) / (2 * k * (2 * k - 1))

    correction = InversePowers(start, (), abs(arb(stirling(_STIRLING_TERMS + 1))))
    for k in range(_STIRLING_TERMS, 0, -1):
        correction = correction.times(square).shifted(stirling(k))
    log_ratio = InversePowers.exactly(start, fmpq(1), b / a).log()  # of z to aj
    exponent = z.shifted(fmpq(1, 2)).times(log_ratio).shifted(-b).plus(correction.times(inverse))
    degree = b + fmpq(1, 2)
    bracket = exponent.exp().scaled((2 * arb.pi()).sqrt() * reals.power(a, degree))
    return replace(bracket, degree=degree, rate=a ** int(a), gammas=a)
