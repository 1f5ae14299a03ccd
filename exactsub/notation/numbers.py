"""Numeric results that say how far to trust them, and enclosures of exact constants."""

from collections.abc import Callable
from typing import Any

import mpmath
import sympy as sp
from flint import acb, arb, ctx, fmpq_poly

from exactsub.kernels.balls import Digits, ball_power, bits_for, sign_of, tighten
from exactsub.kernels.integers import read_integer
from exactsub.kernels.real_roots import real_roots
from exactsub.notation.cases import Max
from exactsub.notation.flint_conversion import to_flint_poly, to_fmpq
from exactsub.support.errors import NotAvailable


class Approximation(sp.Float):
    """A sympy `Float` that carries its `error`, and whether that bound is `certified` (proved).

    `decimal` and `error` are text, since they may lie outside the range of floats. `note` says what the
    bound does not cover. Arithmetic on it gives plain floats, with no bound.
    """

    __slots__ = ("certified", "decimal", "error", "note")
    decimal: str
    error: str
    certified: bool
    note: str

    def __new__(cls, decimal: str, error: str, certified: bool = True, note: str = "") -> "Approximation":
        figures, _, exponent = decimal.partition("e")
        whole, _, fraction = figures.partition(".")
        number = sp.Expr.__new__(cls)
        number._prec = max(bits_for(len((whole + fraction).lstrip("-0")) + 1), 53)
        with mpmath.workprec(number._prec + 20):
            scale = mpmath.mpf(10) ** (read_integer(exponent or "0") - len(fraction))
            value = mpmath.mpf(read_integer(whole + fraction)) * scale
        with mpmath.workprec(number._prec):
            number._mpf_ = (+value)._mpf_
        number.decimal, number.error, number.certified, number.note = decimal, error, certified, note
        return number

    @classmethod
    def of(cls, digits: Digits, note: str = "") -> "Approximation":
        return cls(digits.value, digits.error, True, note)

    @classmethod
    def _new(cls, *args: Any, **options: Any) -> sp.Expr:
        return sp.Float._new(*args, **options)

    def __reduce_ex__(self, protocol: Any) -> tuple[Any, ...]:
        return type(self), (self.decimal, self.error, self.certified, self.note)

    def _sympystr(self, printer: Any) -> str:
        return self.decimal

    def _repr_latex_(self) -> str:
        figures, _, exponent = self.decimal.partition("e")
        scale = rf" \times 10^{{{exponent}}}" * bool(exponent)
        return rf"${figures}{scale} \quad \text{{({self.trust()})}}$"

    def __format__(self, specification: str) -> str:
        return super().__format__(specification) if specification else self.decimal

    def trust(self) -> str:
        return (
            f"certified, error at most {self.error}"
            if self.certified
            else f"estimated, error about {self.error}"
        )


def approximate(expr: sp.Expr, digits: int) -> Approximation:
    return certified(lambda bits: enclose(expr), digits)


def certified(enclosure: Callable[[int], arb], digits: int, head_start: int = 0) -> Approximation:
    return Approximation.of(tighten(enclosure, digits, head_start))


def sign(expr: sp.Expr, doublings: int = 7) -> int | None:
    """The proved sign of a constant, or None."""
    if expr.is_Rational:
        return (expr.p > 0) - (expr.p < 0)
    return sign_of(lambda bits: enclose(expr), doublings=doublings)


def enclose(expr: sp.Expr, values: dict[sp.Symbol, Any] | None = None) -> arb:
    """A ball around a real constant at the current precision; NaN where it is not real."""
    if expr.is_Rational:
        return arb(to_fmpq(expr))
    if values and expr in values:
        return values[expr]
    if isinstance(expr, sp.CRootOf):
        roots = real_roots(to_flint_poly(expr.expr, expr.poly.gen))
        return roots[expr.index].ball(ctx.prec) if expr.index < len(roots) else arb("nan")
    if isinstance(expr, sp.RootSum) and not expr.poly.free_symbols_in_domain:
        return _root_sum(to_flint_poly(expr.expr, expr.poly.gen), expr.fun, values or {})
    if expr in (sp.pi, sp.E):
        return arb.pi() if expr == sp.pi else arb.const_e()
    if expr.is_Pow and expr.exp.is_Integer:
        return ball_power(enclose(expr.base, values), int(expr.exp))
    if expr.func not in _OPERATIONS:
        raise NotAvailable(f"cannot enclose {expr.func.__name__}; give every parameter a number")
    result, *others = (enclose(argument, values) for argument in expr.args)
    if not others:
        return _OPERATIONS[expr.func](result)
    for other in others:
        result = _OPERATIONS[expr.func](result, other)
    return result


_OPERATIONS: dict[Any, Callable[..., arb]] = {
    sp.Add: lambda a, b: a + b,
    sp.Mul: lambda a, b: a * b,
    sp.Pow: lambda a, b: a**b,
    sp.log: lambda a, base=None: a.log() if base is None else a.log() / base.log(),
    sp.exp: lambda a: a.exp(),
    sp.Abs: abs,
    sp.Min: lambda a, b: a.min(b),
    sp.Max: lambda a, b: a.max(b),
    Max: lambda a, b: a.max(b),
    sp.factorial: lambda a: (a + 1).gamma(),
}


def _root_sum(poly: fmpq_poly, function: sp.Lambda, values: dict[sp.Symbol, Any]) -> arb:
    total = acb(0)
    for root, multiplicity in poly.numer().complex_roots():
        total += multiplicity * acb(enclose(function.expr, values | {function.variables[0]: root}))
    return total.real if total.imag.contains(0) else arb("nan")
