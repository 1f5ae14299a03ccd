"""Two-sided bounds on the size of a series' terms, and their arithmetic.

For jets the size is the norm, and a lower bound L says that the inverse has norm at most 1/L.
"""

from __future__ import annotations

from contextlib import suppress
from dataclasses import dataclass, replace

from flint import arb, fmpq

from exactsub.prover.evaluator import jets, reals
from exactsub.prover.evaluator.growth import Bound, Scale, Starts
from exactsub.prover.evaluator.jets import Jet, Value
from exactsub.prover.evaluator.reals import NoValue, Unknown


@dataclass(frozen=True)
class Envelope:
    """Every term has a value, of a size between the bounds."""

    upper: Bound
    lower: Bound | None = None  # None if a term may be zero
    sign: int | None = None  # 1 if no term is negative, -1 if none is positive

    @classmethod
    def of_constant(cls, value: Value) -> Envelope:
        lower = None
        with suppress(NoValue, Unknown):
            lower = Bound(reals.finite(1 / arb(jets.norm(jets.inverse(value)))))
        return cls(Bound(arb(jets.norm(value))), lower, _weak_sign(value))

    @property
    def is_zero(self) -> bool:
        return self.upper.size.is_zero()

    @property
    def strict_sign(self) -> int | None:
        """-1, 0 or 1, if every term is known to have exactly that sign."""
        if self.is_zero:
            return 0
        return self.sign if self.lower else None

    def negated(self) -> Envelope:
        return replace(self, sign=None if self.sign is None else -self.sign)

    def times(self, other: Envelope) -> Envelope:
        lower = self.lower.times(other.lower) if self.lower and other.lower else None
        sign = self.sign * other.sign if self.sign and other.sign else None
        return Envelope(self.upper.times(other.upper), lower, sign)

    def inverse(self) -> Envelope:
        if self.lower is None:
            raise Unknown
        return Envelope(self.lower.inverse(), self.upper.inverse(), self.sign)

    def power(self, exponent: fmpq) -> Envelope:
        if exponent == 0:
            return Envelope.of_constant(fmpq(1))
        if exponent < 0:
            return self.inverse().power(-exponent)
        if exponent.q != 1 and self.sign != 1:
            raise Unknown
        upper = self.upper.power(exponent, up=True)
        lower = self.lower.power(exponent, up=False) if self.lower else None
        # An unknown sign stays unknown even in an even power: the term may be a jet, which has none.
        loses_its_minus = self.sign == -1 and exponent.p % 2 == 0
        return Envelope(upper, lower, 1 if loses_its_minus else self.sign)

    def plus(self, other: Envelope, starts: Starts) -> Envelope:
        if self.is_zero:
            return other
        if other.is_zero:
            return self
        upper = self.upper.plus(other.upper, starts)
        if self.sign and self.sign == other.sign:
            known = [bound for bound in (self.lower, other.lower) if bound]
            fastest = max(known, key=lambda bound: bound.scale(0), default=None)
            return Envelope(upper, fastest, self.sign)
        for large, small in ((self, other), (other, self)):
            if lower := large._outweighing(small, starts):
                return Envelope(upper, lower, large.sign if small.sign else None)  # a jet has no sign
        return Envelope(upper)

    def _outweighing(self, other: Envelope, starts: Starts) -> Bound | None:
        """What is surely left of this when the other is taken away."""
        if self.lower is None:
            return None
        try:
            share = other.upper.times(self.lower.inverse()).peak(starts)
        except Unknown:
            return None
        return self.lower.times(Bound(1 - share)) if share < 1 else None

    def either(self, other: Envelope, starts: Starts) -> Envelope:
        """For terms that each lie in one of the two."""
        sign = self.sign if self.sign == other.sign else None
        return Envelope(self.upper.plus(other.upper, starts), sign=sign)

    def log(self, starts: Starts) -> Envelope:
        if self.sign != 1 or self.lower is None:
            raise Unknown
        upper = _log_size(self.upper, starts).plus(_log_size(self.lower, starts), starts)
        with suppress(Unknown):
            least = 1 / self.lower.inverse().peak(starts)
            if least > 1:
                return Envelope(upper, Bound(least.log()), sign=1)
        return Envelope(upper)


def _weak_sign(value: Value) -> int | None:
    """1 if it is surely not negative, or else -1 if it is surely not positive."""
    if isinstance(value, Jet):
        return None
    if value >= 0:
        return 1
    return -1 if value <= 0 else None


def _log_size(bound: Bound, starts: Starts) -> Bound:
    """An upper bound for |log bound|, from log j! <= j^2 and log j <= 2 j^(1/4)."""
    total = Bound(reals.finite(abs(bound.size.log())))
    for index, (factorial, rate, degree) in bound.scales.items():
        weights_of_powers = {fmpq(2): arb(factorial), fmpq(1): arb(rate).log(), fmpq(1, 4): arb(2 * degree)}
        for power, weight in weights_of_powers.items():
            total = total.plus(Bound(abs(weight), {index: Scale(degree=power)}), starts)
    return total
