"""Bounds of the form size * (j!)^f * r^j * j^a that hold for all j from some start on.

With several indices, a bound has one such scale for each.
"""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import NamedTuple, TypeAlias

from flint import arb, ctx, fmpq

from exactsub.kernels.balls import to_rational
from exactsub.prover.evaluator import reals
from exactsub.prover.evaluator.reals import Real, Unknown

# The least value of each index, 1 or more. An index is known by its depth.
Starts: TypeAlias = Mapping[int, int]
_MAX_STEPS = 1 << 12
_RATE_BITS = 64
_MAX_RATE_EXPONENT = 1 << 26  # in base 2; GMP aborts the process on a rational that it cannot hold


class Scale(NamedTuple):
    """(j!)^factorial * rate^j * j^degree. As tuples, scales are in the order of how fast they grow."""

    factorial: fmpq = fmpq(0)
    rate: fmpq = fmpq(1)
    degree: fmpq = fmpq(0)

    @property
    def is_power(self) -> bool:
        """Whether it is j^degree alone."""
        return self.factorial == 0 and self.rate == 1

    def times(self, other: Scale) -> Scale:
        return Scale(self.factorial + other.factorial, self.rate * other.rate, self.degree + other.degree)

    def inverse(self) -> Scale:
        return Scale(-self.factorial, 1 / self.rate, -self.degree)

    def power(self, exponent: fmpq, *, up: bool) -> Scale:
        rate = rounded_rate(reals.power(self.rate, exponent), up=up)
        return Scale(self.factorial * exponent, rate, self.degree * exponent)

    def at(self, j: int) -> arb:
        with ctx.workprec(_RATE_BITS):
            logarithm = arb(j + 1).lgamma() * self.factorial + arb(self.rate).log() * j
            return (logarithm + arb(j).log() * self.degree).exp()

    def step_bound(self, j: int) -> arb:
        """For a scale that does not grow: the most that it is multiplied by in one step, from j on."""
        return arb(j + 1) ** self.factorial * self.rate * arb(fmpq(j + 1, j)) ** max(self.degree, fmpq(0))

    def _falls_from(self, start: int) -> int:
        """Where each step has become a contraction. The scale must fall at least geometrically."""
        j = start
        while not self.step_bound(j) < 1:
            j *= 2
            if j > start + _MAX_STEPS:
                raise Unknown
        return j

    def peak(self, start: int) -> arb:
        """The most that it is, from `start` on."""
        if self > FLAT:
            raise Unknown
        if self.is_power:
            return self.at(start)
        result = self.at(start)
        for j in range(start + 1, self._falls_from(start) + 1):
            result = result.max(self.at(j))
        return result

    def total(self, start: int) -> arb:
        """At least its sum from `start` on: by an integral for a power, or else by a geometric series."""
        if self >= HARMONIC:
            raise Unknown
        if self.is_power:
            return self.at(start) * (1 + start / (-self.degree - 1))
        last = self._falls_from(start)
        from_last_on = self.at(last) / (1 - self.step_bound(last))
        return sum((self.at(j) for j in range(start, last)), from_last_on)


FLAT = Scale()
HARMONIC = Scale(degree=fmpq(-1))


def rounded_rate(rate: Real, *, up: bool) -> fmpq:
    """A positive rational on the safe side of `rate`."""
    if not isinstance(rate, fmpq) or rate.height_bits() > 8 * _RATE_BITS:
        end = arb(rate).upper() if up else arb(rate).lower()
        _, exponent = end.man_exp()
        if abs(exponent) > _MAX_RATE_EXPONENT:
            raise Unknown
        rate = to_rational(end)
    if rate > 0:
        return rate
    if not up:
        raise Unknown
    return fmpq(1, 2**_RATE_BITS)


@dataclass(frozen=True)
class Bound:
    """`size` times each index's scale. An index with no entry has a flat one."""

    size: arb
    scales: Mapping[int, Scale] = field(default_factory=dict)

    def scale(self, index: int) -> Scale:
        return self.scales.get(index, FLAT)

    def times(self, other: Bound) -> Bound:
        indices = {*self.scales, *other.scales}
        return Bound(self.size * other.size, {n: self.scale(n).times(other.scale(n)) for n in indices})

    def inverse(self) -> Bound:
        return Bound(1 / self.size, {n: scale.inverse() for n, scale in self.scales.items()})

    def power(self, exponent: fmpq, *, up: bool) -> Bound:
        """For a positive exponent. It is rounded `up` for an upper bound, and down for a lower one."""
        scales = {n: scale.power(exponent, up=up) for n, scale in self.scales.items()}
        size = self.size.abs_upper() if up else self.size
        return Bound(arb(reals.power(size, exponent)), scales)

    def peak(self, starts: Starts) -> arb:
        result = self.size
        for index, scale in self.scales.items():
            result *= scale.peak(starts[index])
        return result

    def without(self, index: int, factor: arb) -> Bound:
        """With `factor` in place of this index's scale."""
        return Bound(self.size * factor, {n: scale for n, scale in self.scales.items() if n != index})

    def plus(self, other: Bound, starts: Starts) -> Bound:
        """An upper bound for the sum, on the larger scale."""
        if self.size.is_zero():
            return other
        if other.size.is_zero():
            return self
        scales = {n: max(self.scale(n), other.scale(n)) for n in {*self.scales, *other.scales}}
        shrink = Bound(arb(1), scales).inverse()
        return Bound(self.times(shrink).peak(starts) + other.times(shrink).peak(starts), scales)
