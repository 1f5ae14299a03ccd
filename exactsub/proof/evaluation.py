"""A formula's exact value at one point. It shares nothing with the prover, except for very long sums."""

import operator
import time
from typing import Any

import sympy as sp

from exactsub.notation.functions import Builder, Refusal
from exactsub.notation.numbers import sign
from exactsub.proof.algebra import OutOfVariables, Split, Undecidable, Undefined
from exactsub.proof.domain import Point, Region
from exactsub.proof.normal_form import Normaliser
from exactsub.support.errors import NotAvailable

_MAX_TERMS = 20_000
_TESTS = {
    "==": operator.eq,
    "!=": operator.ne,
    "<": operator.lt,
    "<=": operator.le,
    ">": operator.gt,
    ">=": operator.ge,
}


class NoValue(Exception):
    """Undefined here, or too large to compute."""


def sign_at(number: sp.Expr) -> int:
    try:
        result = sign(number)
    except NotAvailable:
        result = None
    if result is None:
        raise NoValue
    return result


def value_at(expr: sp.Expr, point: Point) -> sp.Expr:
    try:
        return _Evaluator().value(expr, point)
    except (Refusal, ZeroDivisionError, sp.PolynomialError, sp.polys.polyerrors.NotInvertible):
        raise NoValue from None


class _Evaluator:
    def __init__(self) -> None:
        self.builder, self.terms_left = Builder(), _MAX_TERMS

    def value(self, expr: sp.Expr, point: Point) -> sp.Expr:
        if expr.is_Rational:
            return expr
        result = point[expr] if expr.is_Symbol else self._compound(expr, point)
        if not result.is_Rational and result.has(sp.nan, sp.zoo, sp.oo, -sp.oo, sp.I):
            raise NoValue
        return result

    def _compound(self, expr: sp.Expr, point: Point) -> sp.Expr:
        if isinstance(expr, sp.Piecewise):
            for value, condition in expr.args:
                if self._holds(condition, point):
                    return self.value(value, point)
            raise NoValue
        if isinstance(expr, sp.Sum | sp.Product):
            return self._over_range(expr, point)
        if not (
            expr.is_Add or expr.is_Mul or expr.is_Pow or expr.is_Function or isinstance(expr, sp.Min | sp.Max)
        ):
            return expr.subs(point)
        values = [self.value(argument, point) for argument in expr.args]
        if expr.is_Pow or isinstance(expr, sp.exp):
            base, exponent = values if expr.is_Pow else (sp.E, values[0])
            if not (exponent.is_Integer and exponent >= 0) and sign_at(base) < 0 and not exponent.is_Integer:
                raise NoValue
            return self.builder.power(base, exponent)
        if isinstance(expr, sp.log) and any(sign_at(value) <= 0 for value in values):
            raise NoValue
        if isinstance(expr, sp.factorial | sp.binomial):
            return self.builder.apply(expr.func.__name__, values)
        return expr.func(*values)

    def _holds(self, condition: Any, point: Point) -> bool:
        if condition.is_Relational:
            gap = self.value(condition.lhs, point) - self.value(condition.rhs, point)
            return _TESTS[condition.rel_op](sign_at(gap), 0)
        return bool(
            condition.func(*(self._holds(part, point) for part in condition.args))
            if condition.args
            else condition
        )

    def _over_range(self, expr: sp.Expr, point: Point) -> sp.Expr:
        symbol, low, high = expr.limits[-1]
        if high is sp.oo:
            return _closed(expr, point)
        low, high = self.value(low, point), self.value(high, point)
        if not (low.is_Integer and high.is_Integer):
            raise NoValue
        if high - low > _MAX_TERMS:
            return _closed(expr, point)
        self.terms_left -= max(high - low, 0)
        if self.terms_left < 0:
            raise NoValue
        body = expr.func(expr.function, *expr.limits[:-1]) if expr.limits[1:] else expr.function
        terms = (self.value(body, point | {symbol: sp.Integer(n)}) for n in range(low, high + 1))
        return (sp.Add if isinstance(expr, sp.Sum) else sp.Mul)(*terms)


def _closed(expr: sp.Expr, point: Point) -> sp.Expr:
    try:
        normaliser = Normaliser(Region({}, {}, fixed=tuple(point.items())), 64, time.monotonic() + 2)
        return normaliser.algebra.expr(normaliser.of(expr))
    except (Undefined, Undecidable, Split, OutOfVariables):
        raise NoValue from None
