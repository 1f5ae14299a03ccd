"""The first terms of a Laurent series around 0, and their arithmetic."""

from __future__ import annotations

from dataclasses import dataclass
from itertools import takewhile

from flint import fmpq

from exactsub.prover.evaluator import reals
from exactsub.prover.evaluator.reals import Real, TooShort, Unknown
from exactsub.prover.evaluator.surroundings import Budget


@dataclass(frozen=True)
class Laurent:
    """s^low (c_0 + c_1 s + ...) + O(s^end), for a function that has at most a pole at 0."""

    low: int
    coefficients: tuple[Real, ...]

    @classmethod
    def monomial(cls, c: Real, degree: int, length: int) -> Laurent:
        return cls(degree, (c,) + (fmpq(0),) * (length - 1))

    @property
    def end(self) -> int:
        return self.low + len(self.coefficients)

    def __getitem__(self, degree: int) -> Real:
        if degree >= self.end:
            raise TooShort
        return self.coefficients[degree - self.low] if degree >= self.low else fmpq(0)

    def stripped(self) -> Laurent:
        zeros = len(list(takewhile(_is_zero, self.coefficients)))
        return Laurent(self.low + zeros, self.coefficients[zeros:])

    def plus(self, other: Laurent) -> Laurent:
        low, end = min(self.low, other.low), min(self.end, other.end)
        return Laurent(low, tuple(self[n] + other[n] for n in range(low, end))).stripped()

    def negated(self) -> Laurent:
        return Laurent(self.low, tuple(-c for c in self.coefficients))

    def times(self, other: Laurent, budget: Budget) -> Laurent:
        length = min(len(self.coefficients), len(other.coefficients))
        product: list[Real] = [fmpq(0)] * length
        others = _present(other.coefficients)
        for m, x in _present(self.coefficients):
            budget.check_time()
            for n, y in others:
                if m + n >= length:
                    break
                product[m + n] += x * y
        return Laurent(self.low + other.low, tuple(product))

    def power(self, exponent: Real, budget: Budget) -> Laurent:
        """g = f^a solves f g' = a f' g."""
        f = self.stripped()
        whole = reals.whole(exponent)
        if not f.coefficients:
            if whole is not None and whole > 0:
                return Laurent(f.low * whole, ())
            raise TooShort
        first = f.coefficients[0]
        if not reals.sign(first) or (whole is None and (f.low or first < 0)):
            raise Unknown
        g = [reals.power(first, exponent)]
        terms = _present(f.coefficients)[1:]
        for n in range(1, len(f.coefficients)):
            budget.check_time()
            total = _total([(exponent * k + k - n) * c * g[n - k] for k, c in terms if k <= n])
            g.append(total / (n * first))
        return Laurent(f.low * (whole or 0), tuple(g))

    def exp(self, budget: Budget) -> Laurent:
        """g = exp f solves g' = f' g."""
        f = self._taylor_coefficients()
        g, terms = [reals.exp(f[0])], _present(f)
        for n in range(1, len(f)):
            budget.check_time()
            g.append(_total([k * c * g[n - k] for k, c in terms if 0 < k <= n]) / n)
        return Laurent(0, tuple(g))

    def log(self, budget: Budget) -> Laurent:
        first = self._taylor_coefficients()[0]
        if not first > 0:
            raise Unknown
        slope = self.derivative().times(self.power(fmpq(-1), budget), budget)
        return Laurent(0, (reals.log(first), *(slope[n] / (n + 1) for n in range(slope.end))))

    def derivative(self) -> Laurent:
        slopes = tuple(c * n if n else fmpq(0) for n, c in enumerate(self.coefficients, self.low))
        return Laurent(self.low - 1, slopes).stripped()

    def _taylor_coefficients(self) -> tuple[Real, ...]:
        """As many as are known, but no more than twice as many as it has terms."""
        f = self.stripped()
        if f.end <= 0:
            raise TooShort
        if f.low < 0:
            raise Unknown
        return tuple(f[n] for n in range(min(f.end, 2 * len(self.coefficients) + 1)))


def _is_zero(c: Real) -> bool:
    """For certain. A ball around zero is neither equal nor unequal to it."""
    return c == 0


def _present(coefficients: tuple[Real, ...]) -> list[tuple[int, Real]]:
    """Those that are not surely zero, with their places."""
    return [(n, c) for n, c in enumerate(coefficients) if not _is_zero(c)]


def _total(terms: list[Real]) -> Real:
    total: Real = fmpq(0)
    for term in terms:
        total += term
    return total
