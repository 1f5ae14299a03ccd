"""Arithmetic on truncated Taylor series, which gives derivatives with no rule of differentiation."""

from __future__ import annotations

import itertools
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import TypeAlias

from flint import arb, fmpq, fmpz

from exactsub.prover.evaluator import reals
from exactsub.prover.evaluator.reals import Real, Unknown

# A variable moves by STEP * epsilon. It is small so that a jet's norm is close to the size of its value.
STEP = fmpq(1, 2**10)
_NEIGHBOURHOOD = arb(0, 2.0**-20)
_MAX_FACTORS = 5000
_MAX_BINOMIAL_BITS = 10**6
_WORD_BITS = 60  # FLINT's binomial takes machine integers
Degrees: TypeAlias = tuple[int, ...]  # one for each epsilon


@dataclass(frozen=True, eq=False)
class Jet:
    """A polynomial in one epsilon for each open derivative, without the powers above `orders`."""

    orders: Degrees
    coefficients: dict[Degrees, Real]

    def terms(self, orders: Degrees) -> Iterator[tuple[Degrees, Real]]:
        """Its terms, written for the epsilons of `orders`, which may be more than its own."""
        padding = (0,) * (len(orders) - len(self.orders))
        return ((degrees + padding, c) for degrees, c in self.coefficients.items())


Value: TypeAlias = Real | Jet


def constant_term(x: Value) -> Real:
    return x.coefficients.get((0,) * len(x.orders), fmpq(0)) if isinstance(x, Jet) else x


def _as_jet(x: Value) -> Jet:
    return x if isinstance(x, Jet) else Jet((), {(): x})


def _common_orders(a: Jet, b: Jet) -> Degrees:
    """Derivatives nest, so the longer orders begin with the shorter."""
    return max(a.orders, b.orders, key=len)


def add(a: Value, b: Value) -> Value:
    if not isinstance(a, Jet) and not isinstance(b, Jet):
        return a + b
    left, right = _as_jet(a), _as_jet(b)
    orders = _common_orders(left, right)
    total = dict(left.terms(orders))
    for degrees, c in right.terms(orders):
        total[degrees] = total.get(degrees, 0) + c
    return Jet(orders, total)


def multiply(a: Value, b: Value) -> Value:
    if not isinstance(a, Jet) and not isinstance(b, Jet):
        return a * b
    left, right = _as_jet(a), _as_jet(b)
    orders = _common_orders(left, right)
    product: dict[Degrees, Real] = {}
    for (first, x), (second, y) in itertools.product(left.terms(orders), right.terms(orders)):
        degrees = tuple(m + n for m, n in zip(first, second))
        if all(degree <= order for degree, order in zip(degrees, orders)):
            product[degrees] = product.get(degrees, 0) + x * y
    return Jet(orders, product)


def negate(x: Value) -> Value:
    return multiply(x, fmpq(-1))


def _composed(x: Jet, taylor_coefficient: Callable[[int], Real]) -> Value:
    """f(x), from f's Taylor coefficients at the constant term of x."""
    change = Jet(x.orders, {degrees: c for degrees, c in x.coefficients.items() if any(degrees)})
    result: Value = fmpq(0)
    for coefficient in reversed([taylor_coefficient(n) for n in range(sum(x.orders) + 1)]):
        result = add(multiply(result, change), coefficient)
    return result


def power(x: Value, exponent: Value) -> Value:
    if isinstance(exponent, Jet):
        if reals.sign(constant_term(x)) <= 0:
            raise Unknown
        return exp(multiply(exponent, log(x)))
    if not isinstance(x, Jet):
        return reals.power(x, exponent)
    centre = constant_term(x)
    is_root_of_zero = reals.whole(exponent) is None and not reals.sign(centre) and exponent > 0
    if is_root_of_zero:  # it has a value, but no Taylor series
        raise Unknown

    def coefficient(n: int) -> Real:
        weight = constant_term(binomial(exponent, n))
        return weight if weight == 0 else weight * reals.power(centre, exponent - n)

    return _composed(x, coefficient)


def inverse(x: Value) -> Value:
    return power(x, fmpq(-1))


def exp(x: Value) -> Value:
    if not isinstance(x, Jet):
        return reals.exp(x)
    return _composed(x, lambda n: reals.exp(constant_term(x)) / reals.whole_factorial(n))


def log(x: Value) -> Value:
    if not isinstance(x, Jet):
        return reals.log(x)
    centre = constant_term(x)

    def coefficient(n: int) -> Real:
        return reals.log(centre) if n == 0 else -reals.integer_power(-centre, -n) / n

    return _composed(x, coefficient)


def binomial(top: Value, bottom: int) -> Value:
    if bottom < 0:
        return fmpq(0)
    if (n := reals.whole(top)) is not None and n >= 0:
        bottom = min(bottom, n - bottom)
        if bottom < 0:
            return fmpq(0)
        if bottom * n.bit_length() < _MAX_BINOMIAL_BITS and n.bit_length() < _WORD_BITS:
            return fmpq(fmpz.bin_uiui(n, bottom))
    if bottom > _MAX_FACTORS:
        raise Unknown
    result: Value = fmpq(1, reals.whole_factorial(bottom))
    for step in range(bottom):
        result = multiply(result, add(top, fmpq(-step)))
    return result


def moved(x: Value, orders: Degrees) -> Value:
    """x + STEP * epsilon, for the last epsilon."""
    last_epsilon = (0,) * (len(orders) - 1) + (1,)
    return add(x, Jet(orders, {last_epsilon: STEP}))


def last_derivative(x: Value, orders: Degrees) -> Value:
    """The derivative of the highest order in the last epsilon."""
    if not isinstance(x, Jet) or len(x.orders) < len(orders):
        return fmpq(0)
    outer, order = orders[:-1], orders[-1]
    scale = reals.whole_factorial(order) / STEP**order
    result = {degrees[:-1]: c * scale for degrees, c in x.coefficients.items() if degrees[-1] == order}
    return Jet(outer, result) if outer else result.get((), fmpq(0))


def norm(x: Value) -> Real:
    """It bounds every coefficient, and the norm of a product is at most the product of the norms."""
    if not isinstance(x, Jet):
        return reals.absolute(x)
    total: Real = fmpq(0)
    for coefficient in x.coefficients.values():
        total += reals.absolute(coefficient)
    return total


def widened(x: Value) -> Value:
    """A jet at all points near its own. A bound for these lets a series be differentiated term by term."""
    return add(x, any_within(_NEIGHBOURHOOD.abs_upper(), x.orders)) if isinstance(x, Jet) else x


def any_within(radius: arb, orders: Degrees) -> Value:
    """All values whose norm is at most `radius`."""
    ball = arb(0, radius.abs_upper())
    every = itertools.product(*(range(order + 1) for order in orders))
    return Jet(orders, dict.fromkeys(every, ball)) if orders else ball
