"""Quotients of FLINT polynomials in several variables, always in lowest terms."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TypeAlias

from flint import fmpq, fmpq_mpoly, fmpq_mpoly_ctx, fmpq_poly, fmpz


class RationalFunction:
    """num/den with no common factor and a monic den, so that equal values look equal."""

    __slots__ = ("den", "num")

    def __init__(self, num: fmpq_mpoly, den: fmpq_mpoly | None = None) -> None:
        if den is None:
            den = num.context().constant(1)
        elif not den.is_one():
            if den.is_zero():
                raise ZeroDivisionError
            common = num.gcd(den)
            common *= den.leading_coefficient() / common.leading_coefficient()
            num, den = num / common, den / common
        self.num, self.den = num, den

    def lift(self, other: Operand) -> RationalFunction:
        """A number as an element of the same field."""
        if isinstance(other, RationalFunction):
            return other
        return RationalFunction(self.num.context().constant(other))

    def __add__(self, other: Operand) -> RationalFunction:
        other = self.lift(other)
        if self.den == other.den:
            return RationalFunction(self.num + other.num, self.den)
        common = self.den.gcd(other.den)
        mine, theirs = self.den / common, other.den / common
        return RationalFunction(self.num * theirs + other.num * mine, self.den * theirs)

    def __mul__(self, other: Operand) -> RationalFunction:
        other = self.lift(other)
        return RationalFunction(self.num * other.num, self.den * other.den)

    __radd__ = __add__
    __rmul__ = __mul__

    def __neg__(self) -> RationalFunction:
        return RationalFunction(-self.num, self.den)

    def __sub__(self, other: Operand) -> RationalFunction:
        return self + -other

    def __rsub__(self, other: Operand) -> RationalFunction:
        return -self + other

    def __truediv__(self, other: Operand) -> RationalFunction:
        other = self.lift(other)
        return RationalFunction(self.num * other.den, self.den * other.num)

    def __rtruediv__(self, other: Operand) -> RationalFunction:
        return self.lift(other) / self

    def __pow__(self, exponent: int) -> RationalFunction:
        if exponent < 0:
            return RationalFunction(self.den**-exponent, self.num**-exponent)
        return RationalFunction(self.num**exponent, self.den**exponent)

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Operand):  # answering False would hide a number that was not converted
            raise TypeError(f"cannot compare a rational function with {type(other).__name__}")
        other = self.lift(other)
        return self.num == other.num and self.den == other.den

    def __hash__(self) -> int:
        return hash((str(self.num), str(self.den)))

    def __bool__(self) -> bool:
        return not self.num.is_zero()

    def constant(self) -> fmpq | None:
        """The value, if it involves no variable."""
        if not (self.num.is_constant() and self.den.is_one()):
            return None
        return self.num.leading_coefficient() if self else fmpq(0)

    def variables(self) -> set[int]:
        return variables_of(self.num) | variables_of(self.den)

    def derivative(self, variable: int) -> RationalFunction:
        top = self.num.derivative(variable) * self.den - self.num * self.den.derivative(variable)
        return RationalFunction(top, self.den**2)

    def substitute(self, variable: int, value: RationalFunction) -> RationalFunction:
        top = _substitute(self.num, variable, value)
        return top if self.den.is_one() else top / _substitute(self.den, variable, value)

    def coefficients(self, variable: int) -> dict[int, RationalFunction]:
        """Degree to coefficient, for a function that is a polynomial in `variable`."""
        return {n: RationalFunction(part, self.den) for n, part in split(self.num, variable).items()}

    def by_powers(self, variables: Sequence[int]) -> dict[tuple[int, ...], RationalFunction]:
        """Like `coefficients`, for several variables at once."""
        return {key: RationalFunction(part, self.den) for key, part in _grouped(self.num, variables).items()}


Operand: TypeAlias = RationalFunction | fmpq | fmpz | int


def generators(count: int) -> list[RationalFunction]:
    return [RationalFunction(x) for x in fmpq_mpoly_ctx.get(("x", max(count, 1)), "lex").gens()]


def variables_of(poly: fmpq_mpoly) -> set[int]:
    return {index for index, degree in enumerate(poly.degrees()) if degree > 0}


def split(poly: fmpq_mpoly, variable: int) -> dict[int, fmpq_mpoly]:
    """Each degree of `variable`, with its coefficient."""
    return {degree: part for (degree,), part in _grouped(poly, [variable]).items()}


def _grouped(poly: fmpq_mpoly, variables: Sequence[int]) -> dict[tuple[int, ...], fmpq_mpoly]:
    parts: dict[tuple[int, ...], dict[tuple[int, ...], fmpq]] = {}
    for powers, coefficient in poly.terms():
        rest = list(powers)
        for n in variables:
            rest[n] = 0
        degrees = tuple(int(powers[n]) for n in variables)
        parts.setdefault(degrees, {})[tuple(rest)] = coefficient
    return {key: poly.context().from_dict(terms) for key, terms in parts.items()}


def univariate(poly: fmpq_mpoly, variable: int) -> fmpq_poly:
    """The same polynomial in FLINT's one-variable type; no other variable may occur."""
    coefficients = [fmpq(0)] * (max(poly.degrees()[variable], 0) + 1)
    for powers, coefficient in poly.terms():
        coefficients[powers[variable]] = coefficient
    return fmpq_poly(coefficients)


def reduce_root(poly: fmpq_mpoly, variable: int, order: int, power: RationalFunction) -> RationalFunction:
    """Rewrite with variable**order = power, until the variable's degree is below `order`."""
    if poly.degrees()[variable] < order:
        return RationalFunction(poly)
    root = poly.context().gen(variable)
    total = power.lift(0)
    for degree, part in split(poly, variable).items():
        total += RationalFunction(part * root ** (degree % order)) * power ** (degree // order)
    return total


def _substitute(poly: fmpq_mpoly, variable: int, value: RationalFunction) -> RationalFunction:
    if value.den.is_one():
        arguments = list(poly.context().gens())
        arguments[variable] = value.num
        return RationalFunction(poly.compose(*arguments))
    parts = split(poly, variable)
    degree = max(parts, default=0)
    top = sum((part * value.num**n * value.den ** (degree - n) for n, part in parts.items()), poly * 0)
    return RationalFunction(top, value.den**degree)
