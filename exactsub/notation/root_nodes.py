"""The sympy nodes for roots of polynomials whose coefficients hold parameters."""

from typing import Any

import sympy as sp

from exactsub.kernels.real_roots import RealRoot, real_roots
from exactsub.notation.flint_conversion import algebraic_number, to_flint_poly


class LeastRoot(sp.Expr):
    """The least root in [0, 1] of a polynomial. It becomes an exact number once its parameters are.

    >>> p, x = sp.symbols("p x")
    >>> LeastRoot((1 - p + p*x)**2 - x, x).subs(p, sp.Rational(2, 3))
    1/4
    """

    is_commutative = True

    def __new__(cls, polynomial: sp.Expr, variable: sp.Symbol) -> sp.Expr:
        polynomial = sp.sympify(polynomial, strict=True)
        if polynomial.free_symbols - {variable}:
            return super().__new__(cls, polynomial, variable)
        exact = polynomial.xreplace({x: sp.Rational(str(x)) for x in polynomial.atoms(sp.Float)})
        if not exact.is_polynomial(variable) or not all(
            c.is_Rational for c in sp.Poly(exact, variable).coeffs()
        ):
            return super().__new__(cls, polynomial, variable)
        poly = to_flint_poly(exact, variable)
        if poly(0) == 0:
            return sp.S.Zero
        if roots := real_roots(poly, RealRoot.at(0), RealRoot.at(1)):
            return algebraic_number(roots[0])
        return sp.S.One if poly(1) == 0 else sp.nan

    @property
    def free_symbols(self) -> set[sp.Symbol]:
        return self.args[0].free_symbols - {self.args[1]}

    def _eval_subs(self, old: Any, new: Any) -> sp.Expr | None:
        return self if old == self.args[1] else None

    def _eval_derivative(self, variable: sp.Symbol) -> sp.Expr:
        polynomial, root = self.args
        return _root_slope(polynomial, root, variable).xreplace({root: self})


class RootSum(sp.RootSum):
    """A sum over a polynomial's roots. It keeps its parent's name, so that sympy reads it back.

    Once the term is a rational function, the sum is a trace, which is far quicker than sympy's way.
    """

    def __new__(cls, expr: sp.Expr, function: sp.Lambda, x: sp.Symbol | None = None, **_: Any) -> sp.Expr:
        x = x or function.variables[0]
        poly, term = sp.Poly(expr, x, field=True), function(x)
        if any(power.base.has(x) and not power.exp.is_Integer for power in term.atoms(sp.Pow)) or term.atoms(
            sp.Function
        ):
            return cls._new(sp.PurePoly(expr, x), function, False)
        top, bottom = (sp.Poly(part, x, field=True) for part in term.as_numer_denom())
        trace = (top * bottom.invert(poly) * poly.diff(x)).rem(poly)
        return sp.factor(trace.coeff_monomial(x ** (poly.degree() - 1)) / poly.LC())

    def _eval_subs(self, old: Any, new: Any) -> sp.Expr | None:
        return self if old == self.poly.gen else None

    def _eval_derivative(self, variable: sp.Symbol) -> sp.Expr:
        """The roots move too, which sympy overlooks."""
        x = self.poly.gen
        term, motion = self.fun(x), _root_slope(self.expr, x, variable)
        return RootSum(self.expr, sp.Lambda(x, term.diff(variable) + term.diff(x) * motion), x)


def _root_slope(polynomial: sp.Expr, root: sp.Symbol, variable: sp.Symbol) -> sp.Expr:
    """By implicit differentiation. It has no value where two roots meet."""
    return -polynomial.diff(variable) / polynomial.diff(root)
