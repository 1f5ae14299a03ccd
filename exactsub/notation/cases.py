"""Results with cases, in a form that stays right under sympy's calculus, and back in plain form.

Inside the package the cases hold bare values. Only what a model hands out is guarded.
"""

from collections.abc import Callable
from typing import TypeVar, overload

import sympy as sp
from sympy.core.relational import Relational
from sympy.logic.boolalg import Boolean
from sympy.printing.printer import Printer

from exactsub.notation.special_points import (
    At,
    Corner,
    Marked,
    Special,
    from_either_side,
    sign_beside_zero,
    slope,
)

_Matrix = TypeVar("_Matrix", bound=sp.MatrixBase)


class Piecewise(sp.Piecewise):
    """Its slope at a special point is a limit, and its limits and series come from the side approached.

    The class keeps its parent's name so that it prints as text which sympy reads.
    """

    def __eq__(self, other: object) -> bool:
        return plain(self) == other if type(other) is sp.Piecewise else super().__eq__(other)

    __hash__ = sp.Piecewise.__hash__  # it differs from the plain form's, so sympy's caches keep them apart

    def __getnewargs_ex__(self) -> tuple[tuple[sp.Basic, ...], dict[str, bool]]:
        """For pickle and deepcopy. Evaluation would merge and rewrite the conditions."""
        return self.args, {"evaluate": False}

    def _sympyrepr(self, printer: Printer) -> str:
        """sympy's own names a class that `from sympy import *` does not bring."""
        cases = (
            f"({printer._print(value)}, {printer._print(test)})" for value, test in cases_of(plain(self))
        )
        return f"Piecewise({', '.join(cases)}, evaluate=False)"

    def _eval_derivative(self, variable: sp.Symbol) -> sp.Expr:
        if self.has(sp.Eq) and not self.has(Marked, At):  # a closed form, as the package holds it
            result = plain(guarded(self).diff(variable))
            return Piecewise(*result.args) if result.is_Piecewise else result
        return Piecewise(*((slope(case.expr, variable), case.cond) for case in self.args))

    def _eval_Integral(self, *limits: sp.Basic, **options: object) -> sp.Expr:
        return sp.Integral(plain(self), *limits, **options)

    def _eval_simplify(self, **options: object) -> sp.Expr:
        simpler = super()._eval_simplify(**options)
        return Piecewise(*simpler.args) if simpler.is_Piecewise else simpler

    def _eval_nseries(self, x: sp.Symbol, n: int, logx: sp.Expr | None, cdir: int = 0) -> sp.Expr:
        return self._expanded(x, cdir, lambda f: f.nseries(x, n=n, logx=logx, cdir=cdir))

    def _eval_as_leading_term(self, x: sp.Symbol, logx: sp.Expr | None, cdir: int) -> sp.Expr:
        return self._expanded(x, cdir, lambda f: f.as_leading_term(x, logx=logx, cdir=cdir))

    def _expanded(self, x: sp.Symbol, cdir: int, expand: Callable[[sp.Expr], sp.Expr]) -> sp.Expr:
        return from_either_side(x, cdir, lambda side: self._beside_zero(x, side, expand))

    def _beside_zero(self, x: sp.Symbol, side: int, expand: Callable[[sp.Expr], sp.Expr]) -> sp.Expr:
        """Expand the cases that can hold for small x other than 0, on one side."""
        cases = []
        for value, condition in cases_of(self):
            relations = [relation for relation in condition.atoms(Relational) if relation.has(x)]
            condition = condition.xreplace({r: _holds_beside_zero(r, x, side) for r in relations})
            if condition != sp.false:
                cases.append((expand(value), condition))
            if condition == sp.true:
                break
        return Piecewise(*cases) if cases else sp.nan


class Max(sp.Max):
    """It has no slope at a tie, where sympy's takes the mean of the two sides."""

    def __eq__(self, other: object) -> bool:
        return plain(self) == other if type(other) is sp.Max else super().__eq__(other)

    __hash__ = sp.Max.__hash__

    def fdiff(self, argindex: int) -> sp.Expr:
        others = self.args[: argindex - 1] + self.args[argindex:]
        return sp.Heaviside(self.args[argindex - 1] - Max(*others), sp.nan)


def _holds_beside_zero(relation: Relational, x: sp.Symbol, side: int) -> Boolean:
    if relation.rel_op in ("==", "!="):
        return sp.sympify(relation.rel_op == "!=")
    return relation.func(sign_beside_zero(relation.lhs - relation.rhs, x, side), 0)


def cases_of(expr: sp.Expr) -> list[tuple[sp.Expr, Boolean]]:
    """The value and the condition of each case of a `Piecewise`."""
    assert isinstance(expr, sp.Piecewise)
    return [(case.expr, case.cond) for case in expr.args]


def guarded(result: sp.Piecewise) -> sp.Expr:
    """The same cases, with each value at a point or up to an edge tied to the general form beside it."""
    general = [value for value, condition in cases_of(result) if not _is_special(condition)]
    nearby = general[-1] if general else sp.nan
    cases = []
    for value, condition in cases_of(result):
        if _is_special(condition):
            cases.append((Special(value, nearby, condition), _held(condition)))
        elif isinstance(condition, sp.Le | sp.Ge):
            corner = Corner(value, nearby, condition.lts - condition.gts, sp.Eq(*condition.args))
            cases.append((corner, condition))
        else:
            cases.append((value, condition))
    last = result.args[-1].cond
    if isinstance(last, sp.Lt | sp.Gt):  # sympy's own nan beyond it has slope 0
        cases.append((Special(sp.nan, sp.nan, last), sp.true))
    return Piecewise(*cases, evaluate=False)


@overload
def plain(expr: _Matrix) -> _Matrix: ...
@overload
def plain(expr: sp.Expr) -> sp.Expr: ...
@overload
def plain(expr: Boolean) -> Boolean: ...
@overload
def plain(expr: sp.Basic) -> sp.Basic: ...
def plain(expr: sp.Basic | sp.MatrixBase) -> sp.Basic | sp.MatrixBase:
    """Any expression or matrix, with sympy's own `Piecewise` and `Eq`, and bare special values.

    >>> import exactsub as es
    >>> plain(es.Percolation(k=2).variance()).args[0]
    (i/2, Eq(p, 1/2))
    """
    if not expr.has(Piecewise, Max, Marked, At):
        return expr
    if isinstance(expr, sp.MatrixBase):
        return expr.applyfunc(plain)
    if isinstance(expr, Marked):
        return plain(expr.args[0])
    if isinstance(expr, At):
        return sp.Eq(plain(expr.lhs), plain(expr.rhs), evaluate=False)
    if isinstance(expr, Max):
        return sp.Max(*(plain(part) for part in expr.args))
    parts = [plain(part) for part in expr.args]
    if expr.is_Piecewise:
        # Evaluation would merge and rewrite the conditions.
        return sp.Piecewise(*(case for case in parts if case != (sp.nan, sp.true)), evaluate=False)
    return expr.func(*parts)


def _is_special(condition: Boolean) -> bool:
    """Whether it holds only where some equation does."""
    return bool(condition.xreplace(dict.fromkeys(condition.atoms(sp.Eq), sp.false)) == sp.false)


def _held(condition: Boolean) -> Boolean:
    return condition.xreplace({x: At(*x.args, evaluate=False) for x in condition.atoms(sp.Eq)})
