"""The series whose sums are taken from the textbooks, each only where it converges."""

import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import partial

from flint import fmpq

from exactsub.prover.algebra import Algebra
from exactsub.prover.atoms import Value
from exactsub.prover.factorials import pi
from exactsub.prover.powers import logarithm, power

_HALF = fmpq(1, 2)
_THREE_HALVES = fmpq(3, 2)
_ALWAYS = "for every x"
_WITHIN_ONE = "for |x| < 1, and at x = -1 if its terms tend to 0"
_UP_TO_ONE = "for |x| <= 1"
_EVEN_POWERS = (2, 4, 6)


@dataclass(frozen=True)
class StandardSeries:
    """Its term 0 is 1, and term t + 1 over term t is x times each (t + a), over each (t + b).

    `total` gives its sum at x, or None where that is not known.
    """

    name: str
    condition: str  # where it converges, in words
    above: Sequence[Value | fmpq | int]
    below: Sequence[fmpq | int]
    total: Callable[[], Value | None]


def standard_series(algebra: Algebra, x: Value, exponents: Sequence[Value]) -> Iterator[StandardSeries]:
    """With a binomial series for each of the `exponents`."""
    sums = _Sums(algebra, x)
    yield StandardSeries("the exponential series", _ALWAYS, [], [1], lambda: power(algebra, None, x))
    yield StandardSeries("the series of cosh(2 sqrt(x))", _ALWAYS, [], [_HALF, 1], lambda: sums.hyperbolic(1))
    yield StandardSeries(
        "the series of sinh(2 sqrt(x))", _ALWAYS, [], [1, _THREE_HALVES], lambda: sums.hyperbolic(-1)
    )
    for a in exponents:
        yield StandardSeries("the binomial series", _WITHIN_ONE, [a], [1], sums.binomial(a))
    yield StandardSeries("the logarithmic series", _WITHIN_ONE, [1], [2], sums.logarithmic)
    yield StandardSeries(
        "the series of artanh(sqrt(x))", _WITHIN_ONE, [_HALF], [_THREE_HALVES], sums.odd_reciprocals
    )
    yield StandardSeries(
        "the series of log 2", _UP_TO_ONE, [_HALF, 1], [_THREE_HALVES, 2], sums.paired_reciprocals
    )
    for order in _EVEN_POWERS:
        for first in (1, _HALF):
            total = partial(sums.inverse_powers, order, only_odd=first == _HALF)
            yield StandardSeries(
                "Euler's sum of inverse powers", _UP_TO_ONE, [first] * order, [first + 1] * order, total
            )


@dataclass(frozen=True)
class _Sums:
    algebra: Algebra
    x: Value

    def _is(self, value: int) -> bool:
        return self.algebra.is_zero(self.x - value)

    def _root(self) -> Value:
        return power(self.algebra, self.x, self.x.lift(_HALF))

    def hyperbolic(self, sign: int) -> Value | None:
        """cosh(y), or sinh(y)/y, at y^2 = 4x."""
        if self.algebra.sign(self.x) <= 0:
            return None
        y = 2 * self._root()
        total = (power(self.algebra, None, y) + sign * power(self.algebra, None, -y)) / 2
        return total if sign > 0 else total / y

    def binomial(self, a: Value) -> Callable[[], Value | None]:
        def total() -> Value | None:
            if self.algebra.is_within_one(self.x) or (self._is(-1) and self.algebra.sign(1 - a) > 0):
                return power(self.algebra, 1 - self.x, -a)
            return None

        return total

    def logarithmic(self) -> Value | None:
        """Of x^t/(t + 1)."""
        if not self.algebra.is_within_one(self.x) and not self._is(-1):
            return None
        self.algebra.require_generic(self.x)
        return -logarithm(self.algebra, 1 - self.x) / self.x

    def odd_reciprocals(self) -> Value | None:
        """Of x^t/(2t + 1)."""
        if self._is(-1):
            return pi(self.algebra) / 4
        if not self.algebra.is_within_one(self.x) or self.algebra.sign(self.x) <= 0:
            return None
        y = self._root()
        return logarithm(self.algebra, (1 + y) / (1 - y)) / (2 * y)

    def paired_reciprocals(self) -> Value | None:
        """Of 1/((2t + 1)(t + 1))."""
        return 2 * logarithm(self.algebra, self.x.lift(2)) if self._is(1) else None

    def inverse_powers(self, order: int, *, only_odd: bool) -> Value | None:
        """Of x^t/(t + 1)^order, or of x^t/(2t + 1)^order, for an even order."""
        bernoulli = abs(fmpq.bernoulli(order))
        zeta = (2 * pi(self.algebra)) ** order * bernoulli / (2 * math.factorial(order))
        even_part = zeta / 2**order
        if self._is(1):
            return zeta - even_part if only_odd else zeta
        return zeta - 2 * even_part if self._is(-1) and not only_odd else None
