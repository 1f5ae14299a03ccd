"""Arithmetic on asymptotic expansions. Each result carries its error, so more depth only makes it sharper."""

import math
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field

from flint import fmpq

from exactsub.prover import powers
from exactsub.prover.algebra import Algebra
from exactsub.prover.atoms import Value
from exactsub.prover.limits.scales import UNIT, Ordering, Scale
from exactsub.prover.obstacles import Undecidable

_MAX_PRODUCTS = 12_000  # of pairs of terms, at one depth


class TooShallow(Exception):
    """An error hides the term that is needed."""


@dataclass(frozen=True)
class Expansion:
    """The sum of weight * scale over the terms, plus O(scale) for each of the errors, as N grows.

    It holds at each point of the region, with constants that may depend on the point. A weight may be 0.
    """

    terms: Mapping[Scale, Value] = field(default_factory=dict)
    errors: tuple[Scale, ...] = ()

    @property
    def scales(self) -> list[Scale]:
        return [*self.terms, *self.errors]


def constant(value: Value) -> Expansion:
    return Expansion({UNIT: value} if value else {})


BOUNDED = Expansion(errors=(UNIT,))


class Asymptotics:
    """A power series is followed up to the power `depth`."""

    def __init__(self, algebra: Algebra, ordering: Ordering, depth: int) -> None:
        self.algebra = algebra
        self.ordering = ordering
        self.depth = depth
        self._products_left = _MAX_PRODUCTS

    def _collected(self, terms: Iterable[tuple[Scale, Value]], errors: Iterable[Scale]) -> Expansion:
        """Like terms are added, and those that an error hides are dropped."""
        bounds = self.ordering.greatest(dict.fromkeys(errors))
        weights: dict[Scale, Value] = {}
        for scale, weight in terms:
            weights[scale] = weights[scale] + weight if scale in weights else weight
        visible = (scale for scale in weights if not self.ordering.is_within(scale, bounds))
        reduced = ((scale, self.algebra.reduced(weights[scale])) for scale in visible)
        return Expansion({scale: weight for scale, weight in reduced if weight}, tuple(bounds))

    def add(self, *parts: Expansion) -> Expansion:
        terms = (term for part in parts for term in part.terms.items())
        return self._collected(terms, (error for part in parts for error in part.errors))

    def scaled(self, x: Expansion, weight: Value | fmpq | int, scale: Scale = UNIT) -> Expansion:
        if not weight:
            return Expansion()
        terms = {own * scale: own_weight * weight for own, own_weight in x.terms.items()}
        return Expansion(terms, tuple(error * scale for error in x.errors))

    def multiply(self, x: Expansion, y: Expansion, errors: Iterable[Scale] = ()) -> Expansion:
        """Nothing is kept that is within the `errors`."""
        self._products_left -= len(x.scales) * len(y.scales)
        if self._products_left < 0:
            raise Undecidable("the expansion for a limit has too many terms; simplify the formula in it")
        bounds = list(errors)
        for first, second in ((x, y), (y, x)):
            if first.errors:
                sizes = self.ordering.greatest(second.scales)
                bounds += [error * size for error in first.errors for size in sizes]
        times = self.algebra.times
        terms = ((a * b, times(u, v)) for a, u in x.terms.items() for b, v in y.terms.items())
        return self._collected(terms, bounds)

    def whole_power(self, x: Expansion, n: int) -> Expansion:
        """For n >= 1."""
        if n == 1:
            return x
        half = self.whole_power(x, n // 2)
        square = self.multiply(half, half)
        return self.multiply(square, x) if n % 2 else square

    def leading(self, x: Expansion) -> tuple[Scale, Value] | None:
        """The term that outweighs all else, with a weight that is not 0; None if x is exactly 0."""
        term = self.ordering.leading(x.terms)
        if any(term is None or self.ordering.trend(error / term[0]) >= 0 for error in x.errors):
            raise TooShallow
        return term

    def sign(self, x: Expansion) -> int:
        """For all large N."""
        term = self.leading(x)
        return 0 if term is None else self.ordering.sign(term[1])

    def tends_to_infinity(self, x: Expansion) -> bool:
        term = self.leading(x)
        return term is not None and self.ordering.trend(term[0]) > 0 and self.ordering.sign(term[1]) > 0

    def parts(self, x: Expansion) -> tuple[dict[Scale, Value], Value, Expansion]:
        """The terms that grow, the constant, and the rest. The rest has the errors, which may be large."""
        greatest_first = [*self.ordering.greatest(x.terms), *x.terms]  # theirs may imply the others'
        trends = {scale: self.ordering.trend(scale) for scale in greatest_first}
        growing = {scale: weight for scale, weight in x.terms.items() if trends[scale] > 0}
        steady = sum((weight for scale, weight in x.terms.items() if trends[scale] == 0), self.algebra.zero)
        fading = {scale: weight for scale, weight in x.terms.items() if trends[scale] < 0}
        return growing, steady, Expansion(fading, x.errors)

    def tends_to_zero(self, x: Expansion) -> bool:
        return all(self.ordering.trend(scale) < 0 for scale in x.scales)

    def series(self, small: Expansion, coefficient: Callable[[int], Value | fmpq]) -> Expansion:
        """f(small), for an argument that tends to 0 and a function with this asymptotic series there."""
        remainder = tuple(scale ** (self.depth + 1) for scale in self.ordering.greatest(small.scales))
        power = constant(self.algebra.one)
        terms = [Expansion(errors=remainder), self.scaled(power, coefficient(0))]
        for n in range(1, self.depth + 1):
            power = self.multiply(power, small, remainder)
            terms.append(self.scaled(power, coefficient(n)))
        return self.add(*terms)

    def _factored(self, x: Expansion) -> tuple[Scale, Value, Expansion]:
        """x = scale * weight * (1 + small)."""
        term = self.leading(x)
        if term is None:
            raise Undecidable("a denominator may vanish")
        scale, weight = term
        relative = self.scaled(x, 1 / weight, scale**-1)
        # Terms that seem greater than the leading one have weights that add up to 0.
        fading = {own: part for own, part in relative.terms.items() if self.ordering.trend(own) < 0}
        return scale, weight, Expansion(fading, relative.errors)

    def power(self, x: Expansion, exponent: Value) -> Expansion:
        """For an exponent that is free of N. Unless it is an integer, x must be positive."""
        algebra = self.algebra
        scale, weight, small = self._factored(x)
        series = self.series(small, lambda n: powers.falling(algebra, exponent, n) / math.factorial(n))
        return self.scaled(series, powers.power(algebra, weight, exponent), scale**exponent)

    def inverse(self, x: Expansion) -> Expansion:
        return self.power(x, -self.algebra.one)

    def logarithm(self, x: Expansion) -> Expansion:
        """Of a positive x."""
        scale, weight, small = self._factored(x)
        series = self.series(small, lambda n: fmpq(-((-1) ** n), n) if n else fmpq(0))
        return self.add(
            Expansion(scale.logarithm()), constant(powers.logarithm(self.algebra, weight)), series
        )

    def exponential(self, x: Expansion) -> Expansion:
        ordering = self.ordering
        if not all(ordering.is_within(error, [UNIT]) for error in x.errors):
            term = self.leading(x)
            if term is not None and ordering.trend(term[0]) > 0:
                if ordering.sign(term[1]) > 0:
                    raise TooShallow
                # x is below half of its leading term in the end, whatever the other terms are.
                return Expansion(errors=(term[0].exponential(term[1] / 2),))
        growing, steady, rest = self.parts(x)
        if any(ordering.trend(error) > 0 for error in x.errors):
            raise TooShallow
        scale = math.prod((own.exponential(weight) for own, weight in growing.items()), start=UNIT)
        if not self.tends_to_zero(rest):
            return Expansion(errors=(scale,))
        series = self.series(rest, lambda n: fmpq(1, math.factorial(n)))
        return self.scaled(series, powers.power(self.algebra, None, steady), scale)
