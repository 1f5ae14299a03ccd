"""Move numbers and polynomials in one variable between sympy and FLINT."""

import sympy as sp
from flint import fmpq, fmpq_poly

from exactsub.kernels.real_roots import RealRoot


def to_fmpq(number: sp.Expr) -> fmpq:
    """`number` must be rational. sympy's arithmetic on rationals promises only an `Expr`."""
    assert isinstance(number, sp.Rational), number
    return fmpq(number.p, number.q)


def from_fmpq(number: fmpq) -> sp.Rational:
    return sp.Rational.from_coprime_ints(int(number.p), int(number.q))


def to_flint_poly(expr: sp.Expr, variable: sp.Symbol) -> fmpq_poly:
    return fmpq_poly([to_fmpq(c) for c in reversed(sp.Poly(expr, variable, domain="QQ").all_coeffs())])


def algebraic_number(root: RealRoot) -> sp.Expr:
    """A rational, a quadratic surd or a `CRootOf`."""
    poly = sp.Poly([int(c) for c in reversed(root.poly.numer().coeffs())], sp.Symbol("x"))
    return sp.CRootOf(poly, root.index, radicals=poly.degree() <= 2)
