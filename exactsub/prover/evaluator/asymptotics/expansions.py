"""Asymptotic expansions, and their arithmetic. `NoValue` means that there is none for any large x."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from dataclasses import dataclass

from flint import arb, fmpq

from exactsub.prover.evaluator import jets, reals
from exactsub.prover.evaluator.asymptotics import scalars
from exactsub.prover.evaluator.asymptotics.orders import FLAT, LOG_X, Order, Term, collected
from exactsub.prover.evaluator.asymptotics.scalars import Scalar
from exactsub.prover.evaluator.reals import Cause, NoValue, TooShort, Unknown
from exactsub.prover.evaluator.surroundings import Budget

_MAX_EXPONENT_BITS = 12


@dataclass(frozen=True)
class Expansion:
    """The sum of `terms`, the largest first, plus O(`error`). With no error it is exact for all large x."""

    terms: tuple[Term, ...]
    error: Order | None = None

    @classmethod
    def of(cls, c: Scalar | fmpq | int, order: Order = FLAT) -> Expansion:
        scalar = c if isinstance(c, Scalar) else Scalar.of(c)
        return cls(((order, scalar),) if scalar else ())

    @property
    def size(self) -> Order | None:
        """It is O of this, or else zero."""
        return self.terms[0][0] if self.terms else self.error

    @property
    def sign(self) -> int:
        """For all large x."""
        if not self.terms:
            if self.error:
                raise TooShort
            return 0
        if not (sign := self.terms[0][1].sign):
            raise Unknown
        return sign

    @property
    def is_unbounded(self) -> bool:
        """Whether it tends to an infinity. It answers no only if it is bounded."""
        return self.size is not None and self.size > FLAT and self.sign != 0

    @property
    def constant(self) -> Scalar | None:
        """What it is, if it is exactly constant."""
        is_constant = self.error is None and all(order == FLAT for order, _ in self.terms)
        return self.split()[1] if is_constant else None

    def split(self) -> tuple[tuple[Term, ...], Scalar, Expansion]:
        """The terms that grow, the constant, and what tends to zero."""
        if self.error and not self.error < FLAT:
            raise TooShort
        constant = next((c for order, c in self.terms if order == FLAT), scalars.ZERO)
        small = Expansion(tuple(term for term in self.terms if term[0] < FLAT), self.error)
        return tuple(term for term in self.terms if term[0] > FLAT), constant, small

    def scaled(self, factor: Scalar, order: Order = FLAT) -> Expansion:
        """By a factor that is not zero."""
        terms = tuple((own * order, c * factor) for own, c in self.terms)
        return Expansion(terms, self.error and self.error * order)

    def __neg__(self) -> Expansion:
        return self.scaled(-scalars.ONE)


ZERO = Expansion.of(0)
ONE = Expansion.of(1)


@dataclass(frozen=True)
class Arithmetic:
    length: int  # the most terms that are kept
    budget: Budget

    def _truncated(self, terms: Iterable[Term], errors: Iterable[Order | None]) -> Expansion:
        self.budget.check_time()
        error = max(filter(None, errors), default=None)
        kept = collected(term for term in terms if error is None or term[0] > error)
        return Expansion(kept[: self.length], kept[self.length][0] if len(kept) > self.length else error)

    def add(self, *parts: Expansion) -> Expansion:
        return self._truncated((term for part in parts for term in part.terms), (x.error for x in parts))

    def multiply(self, a: Expansion, b: Expansion) -> Expansion:
        if a.size is None or b.size is None:
            return ZERO
        terms = ((m * n, x * y) for m, x in a.terms for n, y in b.terms)
        return self._truncated(terms, [a.error and a.error * b.size, b.error and b.error * a.size])

    def composed(self, small: Expansion, taylor: Callable[[int], fmpq]) -> Expansion:
        """A function with an asymptotic power series at 0, of an expansion that tends to 0."""
        result = Expansion((), FLAT)
        for n in reversed(range(self.length)):
            result = self.add(self.multiply(result, small), Expansion.of(taylor(n)))
        return result

    def _factored(self, a: Expansion) -> tuple[Order, Scalar, Expansion]:
        """m, c and h, where it is c m (1 + h). Its sign must be known, and not be 0."""
        (order, c), *others = a.terms
        return order, c, Expansion(tuple(others), a.error).scaled(c.power(fmpq(-1)), order**-1)

    def power(self, a: Expansion, exponent: fmpq) -> Expansion:
        if exponent.q == 1 and exponent >= 0:
            return self._natural_power(a, int(exponent))
        if not a.sign:
            return Expansion.of(Scalar.of(0).power(exponent))

        def taylor(n: int) -> fmpq:
            weight = jets.binomial(exponent, n)
            assert isinstance(weight, fmpq)
            return weight

        order, c, small = self._factored(a)
        return self.composed(small, taylor).scaled(c.power(exponent), order**exponent)

    def _natural_power(self, a: Expansion, n: int) -> Expansion:
        if n.bit_length() > _MAX_EXPONENT_BITS:
            raise Unknown
        result = ONE
        for bit in f"{n:b}":
            result = self.multiply(result, result)
            if bit == "1":
                result = self.multiply(result, a)
        return result

    def divide(self, a: Expansion, b: Expansion) -> Expansion:
        return self.multiply(a, self.power(b, fmpq(-1)))

    def log(self, a: Expansion) -> Expansion:
        if a.sign <= 0:
            raise NoValue(Cause.NOT_REAL)
        order, c, small = self._factored(a)
        if order.logs:  # log log x is no order here
            raise Unknown
        of_order = Expansion(order.exponent), Expansion.of(order.degree, LOG_X)
        of_rest = self.composed(small, lambda n: fmpq((-1) ** (n + 1), n) if n else fmpq(0))
        return self.add(*of_order, Expansion.of(c.log()), of_rest)

    def exp(self, a: Expansion) -> Expansion:
        if a.error and not a.error < FLAT and a.terms and a.terms[0][0] > LOG_X and a.sign < 0:
            order, c = a.terms[0]  # it is at most half its first term
            return Expansion((), Order(exponent=((order, c.scaled(fmpq(1, 2))),)))
        large, constant, small = a.split()
        degree = next((c.rational for order, c in large if order == LOG_X), fmpq(0))
        if degree is None or any(order < LOG_X for order, _ in large):
            raise Unknown
        order = Order(degree, exponent=tuple(term for term in large if term[0] > LOG_X))
        of_small = self.composed(small, lambda n: fmpq(1, reals.whole_factorial(n)))
        return of_small.scaled(constant.exp(), order)

    def factorial(self, z: Expansion) -> Expansion:
        """By Stirling's series, or else because it is smooth to the right of -1."""
        if z.is_unbounded and z.sign > 0:
            return self.exp(self._log_factorial(z))
        large, constant, small = z.split()
        if large or not (small.size is None or constant.value > -1):
            raise Unknown
        return self.add(Expansion.of(constant.through(reals.factorial)), Expansion((), small.size))

    def _log_factorial(self, z: Expansion) -> Expansion:
        def stirling(n: int) -> fmpq:
            return fmpq.bernoulli(n + 1) / (n * (n + 1)) if n else fmpq(0)

        main = self.multiply(self.add(z, Expansion.of(fmpq(1, 2))), self.log(z))
        constant = Expansion.of(pi().scaled(fmpq(2)).log().scaled(fmpq(1, 2)))
        return self.add(main, -z, constant, self.composed(self.power(z, fmpq(-1)), stirling))

    def binomial(self, top: Expansion, count: int) -> Expansion:
        result = ONE if count >= 0 else ZERO
        for n in range(count):
            factor = self.add(top, Expansion.of(-n)).scaled(Scalar.of(fmpq(1, n + 1)))
            result = self.multiply(result, factor)
        return result


def pi() -> Scalar:
    return Scalar.named("pi", arb.pi())
