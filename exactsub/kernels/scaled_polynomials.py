"""Rational polynomials that are never reduced: FLINT's own type takes a gcd after every sum."""

from __future__ import annotations

from dataclasses import dataclass

from flint import fmpq, fmpz, fmpz_poly


@dataclass(frozen=True, slots=True)
class ScaledPolynomial:
    numerators: fmpz_poly
    denominator: fmpz

    def __add__(self, other: ScaledPolynomial | fmpq | int) -> ScaledPolynomial:
        other = _lifted(other)
        common = self.denominator.lcm(other.denominator)
        return ScaledPolynomial(self._over(common) + other._over(common), common)

    def __mul__(self, other: ScaledPolynomial | fmpq | int) -> ScaledPolynomial:
        other = _lifted(other)
        return ScaledPolynomial(self.numerators * other.numerators, self.denominator * other.denominator)

    __radd__ = __add__
    __rmul__ = __mul__

    def __pow__(self, exponent: int) -> ScaledPolynomial:
        return ScaledPolynomial(self.numerators**exponent, self.denominator**exponent)

    def truncate(self, length: int) -> ScaledPolynomial:
        return ScaledPolynomial(self.numerators.truncate(length), self.denominator)

    def _over(self, denominator: fmpz) -> fmpz_poly:
        scale = denominator // self.denominator
        return self.numerators if scale == 1 else self.numerators * scale


def _lifted(value: ScaledPolynomial | fmpq | int) -> ScaledPolynomial:
    if isinstance(value, ScaledPolynomial):
        return value
    return ScaledPolynomial(fmpz_poly([value.numerator]), fmpz(value.denominator))
