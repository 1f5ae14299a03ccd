"""A polynomial on its way from FLINT to text, which is too long to be worth a sympy object for each term."""

import sympy as sp
from flint import fmpz_poly

from exactsub.kernels.trees import Factored
from exactsub.notation.field import polynomial

_FEW_TERMS = 8


class LongPolynomial(sp.Expr):
    """It is for the printers alone: sympy takes it for an opaque factor. Its constant term is positive."""

    is_commutative = True
    is_Atom = True
    is_number = False

    poly: fmpz_poly
    variable: sp.Symbol

    @classmethod
    def of(cls, poly: fmpz_poly, variable: sp.Symbol) -> "LongPolynomial":
        node = cls()
        node.poly, node.variable = poly, variable
        return node

    def _hashable_content(self) -> tuple[int]:
        return (id(self.poly),)


def is_long(poly: fmpz_poly) -> bool:
    return poly.length() > _FEW_TERMS


def printable_product(value: Factored, p: sp.Symbol, *others: sp.Expr, divisor: int = 1) -> sp.Expr:
    """`value` times the `others`, over `divisor`, unevaluated. It must not be zero."""
    content = value.rest.content() if value.rest[0] > 0 else -value.rest.content()
    rest = value.rest // content
    factors = [
        sp.Rational(int(content), divisor),
        p**value.p_power,
        (1 - p) ** value.q_power,
        LongPolynomial.of(rest, p) if is_long(rest) else polynomial(rest, p),
        *others,
    ]
    return sp.Mul._from_args([factor for factor in factors if factor != 1], is_commutative=True)
