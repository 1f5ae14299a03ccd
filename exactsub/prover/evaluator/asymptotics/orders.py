"""Orders of growth: positive functions of x, of which one always outgrows the other, or else equals it."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass
from typing import TypeAlias

from flint import fmpq

from exactsub.prover.evaluator.asymptotics.scalars import Scalar
from exactsub.prover.evaluator.reals import Unknown

Term: TypeAlias = tuple["Order", Scalar]


@dataclass(frozen=True)
class Order:
    """x^degree (log x)^logs exp(the sum of `exponent`), whose terms outgrow log x, the largest first."""

    degree: fmpq = fmpq(0)
    logs: fmpq = fmpq(0)
    exponent: tuple[Term, ...] = ()

    def __mul__(self, other: Order) -> Order:
        both = self.exponent + other.exponent
        exponent = collected(both) if self.exponent and other.exponent else both
        return Order(self.degree + other.degree, self.logs + other.logs, exponent)

    def __pow__(self, n: fmpq | int) -> Order:
        exponent = tuple((order, c.scaled(fmpq(n))) for order, c in self.exponent if n)
        return Order(self.degree * n, self.logs * n, exponent)

    def __lt__(self, other: Order) -> bool:
        return _compared(self, other) < 0

    def __gt__(self, other: Order) -> bool:
        return _compared(self, other) > 0


FLAT = Order()
X = Order(degree=fmpq(1))
LOG_X = Order(logs=fmpq(1))


def _compared(a: Order, b: Order) -> int:
    if a.exponent != b.exponent:
        (_, leading), *_ = (a * b**-1).exponent
        if not leading.sign:
            raise Unknown
        return leading.sign
    first, second = (a.degree, a.logs), (b.degree, b.logs)
    return (first > second) - (first < second)


def collected(terms: Iterable[Term]) -> tuple[Term, ...]:
    """One term for each order, the largest first, and none that is written as zero."""
    ordered = sorted(terms, key=lambda term: term[0], reverse=True)
    merged: list[Term] = []
    for order, c in ordered:
        if merged and merged[-1][0] == order:
            merged[-1] = order, merged[-1][1] + c
        else:
            merged.append((order, c))
    return tuple((order, c) for order, c in merged if c)
