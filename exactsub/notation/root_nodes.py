"""The sympy nodes for roots of polynomials whose coefficients hold parameters."""

from contextlib import suppress

import sympy as sp
from flint import fmpq_poly

from exactsub.kernels.balls import PRECISION_LOCK, to_rational
from exactsub.kernels.fixed_points import least_fixed_point
from exactsub.kernels.rational_functions import RationalFunction
from exactsub.kernels.real_roots import RealRoot, real_roots
from exactsub.notation.field import Field, NotRational
from exactsub.notation.flint_conversion import algebraic_number, from_fmpq, to_flint_poly
from exactsub.notation.numeric_code import WithNumericCode
from exactsub.notation.series import in_balls, is_elementary
from exactsub.notation.symbols import unused_symbol
from exactsub.support.keywords import checks_keywords

_GUARD_BITS = 10


class LeastRoot(WithNumericCode):
    """The least root in [0, 1] of `polynomial`, taken as a polynomial in `variable`.

    The chance of extinction is such a root, of f(x) - x for the offspring's generating function f. The node
    stays as it is while the polynomial holds parameters, and can be differentiated by them. Once all the
    coefficients are rational it becomes an exact number, or nan if no root lies in [0, 1].

    >>> import exactsub as es
    >>> p, x = sp.symbols("p x")
    >>> extinction = es.LeastRoot((1 - p + p*x)**2 - x, x)
    >>> extinction.subs(p, sp.Rational(2, 3))
    1/4
    >>> extinction.subs(p, sp.Rational(1, 3))
    1
    """

    is_commutative = True

    @checks_keywords
    def __new__(cls, polynomial: sp.Expr, variable: sp.Symbol) -> sp.Expr:  # type: ignore[misc]  # it evaluates
        polynomial = sp.sympify(polynomial, strict=True)
        poly = _with_rational_coefficients(polynomial, variable)
        if poly is None:
            return super().__new__(cls, polynomial, variable)
        if poly(0) == 0:
            return sp.S.Zero
        if roots := real_roots(poly, RealRoot.at(0), RealRoot.at(1)):
            return algebraic_number(roots[0])
        return sp.S.One if poly(1) == 0 else sp.nan

    @property
    def free_symbols(self) -> set[sp.Symbol]:
        """The polynomial's parameters. Its variable is bound.

        >>> import exactsub as es
        >>> p, x = sp.symbols("p x")
        >>> es.LeastRoot(x**2 - p, x).free_symbols
        {p}
        """
        return self.args[0].free_symbols - {self.args[1]}

    def _eval_subs(self, old: sp.Basic, new: sp.Basic) -> sp.Expr | None:
        polynomial, variable = self.args
        if old == variable:
            return self
        if variable not in new.free_symbols:
            return None
        renamed = unused_symbol((str(variable),), polynomial.free_symbols | new.free_symbols)
        return LeastRoot(polynomial.xreplace({variable: renamed}).subs(old, new), renamed)

    def _eval_evalf(self, precision: int) -> sp.Expr | None:
        """With numbers it stays a node only for a generating function that is no polynomial: a convex one."""
        formula, x = self.args
        if self.free_symbols or not (isinstance(x, sp.Symbol) and is_elementary(formula)):
            return None
        if formula.subs(x, 0) == 0:
            return sp.S.Zero
        if formula.subs(x, 1) == 0 and formula.diff(x).subs(x, 1).is_nonpositive:
            return sp.Float(1, precision=precision)
        with PRECISION_LOCK:
            (root,) = least_fixed_point(
                lambda at: [in_balls(formula + x, x, at[0])], 1, precision + _GUARD_BITS
            )
        return sp.Float(from_fmpq(to_rational(root)), precision=precision) if root.is_finite() else None

    def _eval_derivative(self, variable: sp.Symbol) -> sp.Expr:
        polynomial, root = self.args
        return _root_slope(polynomial, root, variable).xreplace({root: self})


class RootSum(WithNumericCode, sp.RootSum):
    """A sum over a polynomial's roots. It keeps its parent's name, so that sympy reads it back.

    Once the term is a rational function, the sum is a trace, which is far quicker than sympy's way.
    """

    def __new__(  # type: ignore[misc]  # it evaluates
        cls, expr: sp.Expr, function: sp.Lambda, x: sp.Symbol | None = None, **_: object
    ) -> sp.Expr:
        x = x or function.variables[0]
        term = function(x)
        if not _is_plainly_rational(term, x):
            return cls._new(sp.PurePoly(expr, x), function, auto=False)
        with suppress(NotRational):
            return _rational_trace(expr.as_expr() if isinstance(expr, sp.Poly) else expr, term, x)
        poly = sp.Poly(expr, x, field=True)
        top, bottom = (sp.Poly(part, x, field=True) for part in term.as_numer_denom())
        trace = (top * bottom.invert(poly) * poly.diff(x)).rem(poly)
        return sp.factor(trace.coeff_monomial(x ** (poly.degree() - 1)) / poly.LC())

    def _eval_subs(self, old: sp.Basic, new: sp.Basic) -> sp.Expr | None:
        x = self.poly.gen
        if old == x:
            return self
        if x not in new.free_symbols:
            return None
        renamed = unused_symbol((str(x),), self.free_symbols | new.free_symbols)
        term = sp.Lambda(renamed, self.fun(renamed).subs(old, new))
        return RootSum(self.poly.as_expr(renamed).subs(old, new), term, renamed)

    def _eval_derivative(self, variable: sp.Symbol) -> sp.Expr:
        """The roots move too, which sympy overlooks."""
        x = self.poly.gen
        term = self.fun(x)
        motion = _root_slope(self.expr, x, variable)
        return RootSum(self.expr, sp.Lambda(x, term.diff(variable) + term.diff(x) * motion), x)


class Resultant(WithNumericCode):
    """The resultant of two polynomials in `variable`: zero exactly if they share a root, or one is zero.

    It stands in the conditions of a closed form, where it would have thousands of terms. It is multiplied out
    only once the coefficients are numbers, with the degrees that those numbers leave.

    >>> import exactsub as es
    >>> p, x = sp.symbols("p x")
    >>> es.Resultant(x**2 - p, x - 3, x).subs(p, 9)
    0
    """

    is_commutative = True

    @checks_keywords
    def __new__(cls, first: sp.Expr, second: sp.Expr, variable: sp.Symbol) -> sp.Expr:  # type: ignore[misc]  # it evaluates
        first, second = sp.sympify(first, strict=True), sp.sympify(second, strict=True)
        if (first.free_symbols | second.free_symbols) - {variable}:
            return super().__new__(cls, first, second, variable)
        one, other = (_with_rational_coefficients(poly, variable) for poly in (first, second))
        if one is None or other is None:
            return sp.expand(sp.resultant(first, second, variable))
        return from_fmpq(one.resultant(other))

    @property
    def free_symbols(self) -> set[sp.Symbol]:
        """The polynomials' parameters. Their variable is bound.

        >>> import exactsub as es
        >>> p, x = sp.symbols("p x")
        >>> es.Resultant(x**2 - p, x - 3, x).free_symbols
        {p}
        """
        first, second, variable = self.args
        return (first.free_symbols | second.free_symbols) - {variable}

    def _eval_subs(self, old: sp.Basic, new: sp.Basic) -> sp.Expr | None:
        *pair, variable = self.args
        if old == variable:
            return self
        if variable not in new.free_symbols:
            return None
        renamed = unused_symbol((str(variable),), self.free_symbols | new.free_symbols)
        first, second = (poly.xreplace({variable: renamed}).subs(old, new) for poly in pair)
        return Resultant(first, second, renamed)


def _with_rational_coefficients(polynomial: sp.Expr, variable: sp.Symbol) -> fmpq_poly | None:
    """FLINT's form of it, if it has one. A float means the decimal that it prints as."""
    if polynomial.free_symbols - {variable}:
        return None
    exact = polynomial.xreplace({x: sp.Rational(str(x)) for x in polynomial.atoms(sp.Float)})
    if exact.is_rational_function(variable) and not exact.is_polynomial(variable):
        exact = sp.numer(sp.cancel(exact))
    if exact.is_polynomial(variable) and all(c.is_Rational for c in sp.Poly(exact, variable).coeffs()):
        return to_flint_poly(exact, variable)
    return None


def _rational_trace(polynomial: sp.Expr, term: sp.Expr, x: sp.Symbol) -> sp.Expr:
    """The product of bottom + e top over the roots is a resultant, and its logarithm's slope is the sum."""
    parameters = sorted((polynomial.free_symbols | term.free_symbols) - {x}, key=sp.default_sort_key)
    field = Field([x, sp.Dummy("e"), *parameters])
    value, e = field.of(term), field.generators[1].num
    resultant = field.of(polynomial).num.resultant(value.den + e * value.num, 0)
    product = RationalFunction(resultant).coefficients(1)
    return field.factored(product.get(1, field.zero) / product[0]) if 0 in product else sp.nan


def _is_plainly_rational(term: sp.Expr, x: sp.Symbol) -> bool:
    """Whether it calls no function, and x stands under whole powers only."""
    whole_powers = all(power.exp.is_Integer for power in term.atoms(sp.Pow) if power.base.has(x))
    return whole_powers and not term.atoms(sp.Function)


def _root_slope(polynomial: sp.Expr, root: sp.Expr, variable: sp.Symbol) -> sp.Expr:
    """By implicit differentiation. It has no value where two roots meet."""
    return -polynomial.diff(variable) / polynomial.diff(root)
