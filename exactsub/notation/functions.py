"""Build powers and named functions, refusing what is not real or would be too large to evaluate."""

from collections.abc import Callable
from functools import partial
from typing import Any

import sympy as sp

from exactsub.notation.numbers import sign
from exactsub.notation.symbols import LeastRoot, RootSum

MAX_EXPONENT = 1_000_000
MAX_BITS = 4_000_000  # of all the numbers that powers and factorials in one formula produce
_MAX_ROOT_BITS = 4000


class Refusal(Exception):
    """The reader adds the position."""


class Builder:
    def __init__(self) -> None:
        self._bits = 0.0

    def spend(self, bits: float) -> None:
        self._bits += bits
        if self._bits > MAX_BITS:
            raise Refusal("the numbers here are past the limit of about a million digits")

    def power(self, base: Any, exponent: sp.Expr) -> sp.Expr:
        if base.is_Matrix or exponent.is_Matrix:
            raise Refusal("powers of matrices are not supported; write the product")
        if exponent.is_number and _too_large(exponent):
            raise Refusal(f"the exponent is past the limit of {MAX_EXPONENT:,}")
        if exponent.is_number or exponent.has(sp.log):
            size = max((abs(x) for x in exponent.atoms(sp.Rational)), default=1)
            inner = [base, *(log.args[0] for log in exponent.atoms(sp.log))]
            bits = sum(_bits(factor) for part in inner for factor in sp.Mul.make_args(part))
            self.spend(bits * float(min(size, 10**30)))
            if bits > _MAX_ROOT_BITS and not exponent.is_Integer:
                raise Refusal("roots of numbers with over 1,200 digits are past the limit")
        if base.is_number and exponent.is_number and not exponent.is_Integer and base.is_negative:
            raise Refusal("a fractional power of a negative number is not real")
        result = base**exponent
        for factor in sp.Mul.make_args(result):
            if factor.is_Pow and factor.exp.is_Rational and abs(factor.exp) > MAX_EXPONENT:
                raise Refusal(f"the exponent is past the limit of {MAX_EXPONENT:,}")
        return result

    def factorial(self, n: sp.Expr) -> sp.Expr:
        if n.is_Rational:
            self.spend(float(min(abs(n), 10**30)) * abs(n.p).bit_length())
        return sp.factorial(n)

    def binomial(self, n: sp.Expr, j: sp.Expr) -> sp.Expr:
        if n.is_number and j.is_number:
            if not (n.is_Rational and j.is_Integer):
                raise Refusal("a binomial of numbers needs a fraction above and a whole number below")
            self.spend(float(min(abs(j), 10**30)) * (_bits(n) + 1) * (1 if n.is_Integer else 100))
        return sp.binomial(n, j)

    def apply(self, name: str, arguments: list[Any]) -> sp.Expr:
        """A function of plain values."""
        root = lambda x, n: self.power(x, 1 / n)  # noqa: E731
        known: dict[str, tuple[tuple[int, ...], Callable[..., Any]]] = {
            "ln": ((1,), _log),
            "log": ((1, 2), _log),
            "Log": ((1, 2), lambda *a: _log(*reversed(a))),
            "log2": ((1,), lambda x: _log(x, 2)),
            "log10": ((1,), lambda x: _log(x, 10)),
            "exp": ((1,), lambda x: self.power(sp.E, x)),
            "sqrt": ((1,), lambda x: root(x, sp.Integer(2))),
            "cbrt": ((1,), lambda x: root(x, sp.Integer(3))),
            "root": ((2,), root),
            "pow": ((2,), self.power),
            "abs": ((1,), lambda x: sp.Abs(x, evaluate=x.is_number)),
            "min": (tuple(range(2, 20)), partial(_extreme, sp.Min)),
            "max": (tuple(range(2, 20)), partial(_extreme, sp.Max)),
            "binomial": ((2,), self.binomial),
            "factorial": ((1,), self.factorial),
            "frac": ((2,), divide),
            "Rational": ((1, 2), lambda a, b=sp.S.One: divide(a, b)),
            "Integer": ((1,), _integer),
            "Eq": ((2,), sp.Eq),
            "Ne": ((2,), sp.Ne),
            "Lambda": ((2,), sp.Lambda),
            "LeastRoot": ((2,), lambda f, x: LeastRoot(_small_polynomial(f), x)),
            "CRootOf": ((2,), lambda f, n: sp.CRootOf(_small_polynomial(f), _integer(n))),
            "Root": ((2,), lambda f, n: sp.CRootOf(_small_polynomial(f), _integer(n) - 1)),
            "RootSum": ((2, 3), _root_sum),
            "Subscript": ((2,), lambda x, n: sp.Symbol(f"{x.name}_{n}")),
        }
        if name not in known or len(arguments) not in known[name][0]:
            raise Refusal(f"{name} cannot take {len(arguments)} argument(s) like this")
        takes_function = name in ("Root", "RootSum")
        for x in arguments:
            if not isinstance(x, sp.Expr) or x.is_Matrix or isinstance(x, sp.Lambda) and not takes_function:
                raise Refusal(f"{name} takes numbers, not lists or conditions")
        return known[name][1](*arguments)


def divide(top: Any, bottom: Any) -> Any:
    if bottom.is_Matrix or bottom == 0:
        raise Refusal("division by a matrix" if bottom.is_Matrix else "division by zero")
    return top / bottom


def _log(argument: sp.Expr, base: sp.Expr | int | None = None) -> sp.Expr:
    if any(sp.sympify(x, strict=True).is_nonpositive for x in (argument, base) if x is not None) or base == 1:
        raise Refusal("this logarithm is not a real number")
    return sp.log(argument) if base is None else sp.log(argument, base)


def _extreme(kind: type[sp.Expr], *values: sp.Expr) -> sp.Expr:
    """The prover does the comparing, so sympy need not."""
    return kind(*values, evaluate=all(value.is_Rational for value in values))


def _integer(value: sp.Expr) -> sp.Expr:
    if not value.is_Integer:
        raise Refusal("a whole number is needed here")
    return value


def _small_polynomial(value: sp.Expr) -> sp.Expr:
    expr = value.expr if isinstance(value, sp.Lambda) else value
    degree = 1
    for power in expr.atoms(sp.Pow):
        if power.exp.is_Integer and power.base.is_Add:
            degree *= abs(power.exp)
        if power.exp.is_Integer and (abs(power.exp) > 200 or degree > 200):
            raise Refusal("roots of polynomials are limited to degree 200")
    return expr


def _root_sum(polynomial: sp.Expr, function: sp.Lambda, *_: sp.Symbol) -> sp.Expr:
    (variable,) = (polynomial if isinstance(polynomial, sp.Lambda) else function).variables
    return RootSum(_small_polynomial(polynomial), function, variable)


def _bits(factor: sp.Expr) -> float:
    """The size of the number that sympy computes when it raises this factor to a power."""
    if factor.is_Rational:
        return 0 if abs(factor) == 1 else max(abs(factor.p).bit_length(), factor.q.bit_length())
    return _bits(factor.base) if factor.is_Pow and factor.exp.is_Rational else 0


def _too_large(exponent: sp.Expr) -> bool:
    if exponent.is_Rational:
        return abs(exponent) > MAX_EXPONENT
    if exponent.has(sp.Sum, sp.Product):
        return False
    return exponent.has(sp.oo, -sp.oo) or sign(MAX_EXPONENT**2 - exponent**2, doublings=2) != 1
