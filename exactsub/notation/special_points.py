"""The sympy nodes that keep a value at a special point from being taken for a function around it.

sympy rebuilds a `Piecewise` freely, and then differentiates each case alone. So what it must not forget is
kept inside the case. The nodes print as what they stand for, and vanish once the condition is decided.
"""

from collections.abc import Callable

import sympy as sp
from sympy.core.relational import Relational
from sympy.logic.boolalg import Boolean
from sympy.printing.precedence import PRECEDENCE_VALUES
from sympy.printing.printer import Printer

from exactsub.notation.symbols import INTEGER_NAMES

_NO_VALUE = (sp.nan, sp.zoo, sp.oo, -sp.oo)
_HIGHEST_ORDER = 64  # of a zero that l'Hopital's rule is taken through


class At(Relational):
    """An equation. `simplify` would put an `Eq` into its case, where (2p - 1) f(p) then loses its slope."""

    rel_op = "=="
    precedence = PRECEDENCE_VALUES["Equality"]

    def __new__(cls, lhs: sp.Expr, rhs: sp.Expr, **options: object) -> Boolean:  # type: ignore[misc]  # it evaluates
        equation = sp.Eq(lhs, rhs, **options)
        return sp.Basic.__new__(cls, *equation.args) if isinstance(equation, sp.Eq) else equation

    @property
    def negated(self) -> Boolean:
        return sp.Ne(*self.args)

    def _eval_simplify(self, **options: object) -> Boolean:
        simpler = sp.Eq(*self.args).simplify(**options)
        return At(*simpler.args) if isinstance(simpler, sp.Eq) else simpler

    def _sympyrepr(self, printer: Printer) -> str:
        return printer._print(sp.Eq(*self.args, evaluate=False))


class Marked(sp.UnevaluatedExpr):
    """Its first argument, until its last one, a condition, is decided."""

    is_commutative = True

    def __new__(cls, value: sp.Expr, *others: sp.Basic) -> sp.Expr:  # type: ignore[misc]  # it evaluates
        return sp.Expr.__new__(cls, value, *others) if _is_open(others[-1]) else value

    @property
    def condition(self) -> Boolean:
        condition: sp.Basic = self.args[-1]
        assert isinstance(condition, Boolean)
        return condition

    def doit(self, **hints: object) -> sp.Expr:
        return self.func(*(part.doit(**hints) for part in self.args))

    def rewrite(self, *patterns: object, **hints: object) -> sp.Expr:
        """Only a case taken alone gets here. It is how `solve` looks inside one."""
        return self.args[0].rewrite(*patterns, **hints)

    def _eval_Integral(self, *limits: sp.Basic, **options: object) -> sp.Expr:
        return sp.Integral(self.args[0], *limits, **options)

    def _eval_evalf(self, precision: int) -> sp.Expr:
        return self.func(self.args[0]._evalf(precision), *self.args[1:])

    def _eval_subs(self, old: sp.Basic, new: sp.Basic) -> sp.Expr:
        condition = self.condition._subs(old, new)
        needed = self.args[:-1] if _is_open(condition) else self.args[:1]  # the others may be 0/0 there
        return self.func(*(part._subs(old, new) for part in needed), condition)

    def _eval_nseries(self, x: sp.Symbol, n: int, logx: sp.Expr | None, cdir: int = 0) -> sp.Expr:
        return self._expanded(x, cdir, lambda f: f.nseries(x, n=n, logx=logx, cdir=cdir))

    def _eval_as_leading_term(self, x: sp.Symbol, logx: sp.Expr | None, cdir: int) -> sp.Expr:
        return self._expanded(x, cdir, lambda f: f.as_leading_term(x, logx=logx, cdir=cdir))

    def _expanded(self, x: sp.Symbol, cdir: int, expand: Callable[[sp.Expr], sp.Expr]) -> sp.Expr:
        if self.condition.has(x):
            return from_either_side(x, cdir, lambda side: expand(self.beside_zero(x, side)))
        return expand(self.args[0]) * self.func(sp.S.One, sp.nan, *self.args[2:])  # it stays marked

    def beside_zero(self, x: sp.Symbol, side: int) -> sp.Expr:
        """The function for small x that has the sign of `side`."""
        raise NotImplementedError

    def _sympyrepr(self, printer: Printer) -> str:
        return printer._print(self.args[0])

    def _pretty(self, printer: Printer) -> object:
        """sympy's two-dimensional printer would not bracket it as a factor."""
        value = self.args[0]
        form = printer._print(value)
        if not value.is_Add:
            return form
        return type(form)(*form.parens())  # type: ignore[attr-defined]  # this printer gives a picture


class Special(Marked):
    """Special(value, nearby, condition) is `value` where the condition holds, and `nearby` around there."""

    def beside_zero(self, x: sp.Symbol, side: int) -> sp.Expr:
        return self.args[1]

    def _eval_derivative(self, variable: sp.Symbol) -> sp.Expr:
        value, nearby, _ = self.args
        condition = self.condition
        around = slope(nearby, variable)
        if not condition.has(variable):
            return Special(slope(value, variable), around, condition)
        smooth = not value.has(*_NO_VALUE) and not _jumps(value, nearby, condition, variable)
        return Special(_approach(around, condition, variable) if smooth else sp.nan, around, condition)


class Corner(Marked):
    """Corner(value, beyond, gap, edge) is `value` for gap <= 0, and `beyond` after. `edge` says gap = 0."""

    def beside_zero(self, x: sp.Symbol, side: int) -> sp.Expr:
        value, beyond, gap, _ = self.args
        return sp.Piecewise((value, sign_beside_zero(gap, x, side) <= 0), (beyond, True))

    def _eval_derivative(self, variable: sp.Symbol) -> sp.Expr:
        value, beyond, gap, edge = self.args
        inside = Corner(slope(value, variable), slope(beyond, variable), gap, edge)
        if not edge.has(variable):
            return inside
        return sp.Piecewise((Special(sp.nan, sp.nan, edge), At(*edge.args)), (inside, True))


def _is_open(condition: sp.Basic | int) -> bool:
    """While it integrates, sympy writes a decided condition as 0 or 1."""
    return isinstance(condition, Boolean) and not condition.is_Atom


def from_either_side(x: sp.Symbol, cdir: int, expand: Callable[[int], sp.Expr]) -> sp.Expr:
    """sympy often drops the direction of a limit on its way here. Then both sides must agree."""
    if x.is_positive or cdir:
        return expand(-1 if cdir < 0 and not x.is_positive else 1)
    if (result := expand(1)) != expand(-1):
        raise NotImplementedError("the two sides of this point differ; take the case that you need")
    return result


def sign_beside_zero(expr: sp.Expr, x: sp.Symbol, side: int) -> sp.Expr:
    """Something free of x that has the same sign, for small x on one side."""
    return expr.subs(x, side * x).leadterm(x)[0]


def slope(expr: sp.Expr, variable: sp.Symbol) -> sp.Expr:
    """sympy takes nan and oo for constants, with slope 0."""
    return sp.nan if expr in _NO_VALUE else expr.diff(variable)


def _path(condition: Boolean, variable: sp.Symbol) -> list[tuple[sp.Symbol, sp.Expr]] | None:
    """Substitutions that lead to where the condition holds, if its equations are linear."""
    parts = sp.And.make_args(condition)
    if not all(isinstance(part, sp.Eq | sp.Ne) for part in parts):
        return None
    gaps = [part.lhs - part.rhs for part in parts if isinstance(part, sp.Eq)]
    # Whole numbers come first: the function is continuous in a probability, but not in i.
    gaps.sort(key=lambda gap: any(x.name not in INTEGER_NAMES for x in gap.free_symbols))
    path: list[tuple[sp.Symbol, sp.Expr]] = []
    for gap in gaps:
        top = sp.numer(sp.together(gap.subs(path)))
        linear = [x for x in top.free_symbols if top.is_polynomial(x) and sp.degree(top, x) == 1]
        if not linear:
            return None
        x = min(linear, key=lambda x: (x != variable, x.name))
        path.append((x, sp.cancel(x - top / top.diff(x))))
    return path


def _jumps(value: sp.Expr, nearby: sp.Expr, condition: Boolean, variable: sp.Symbol) -> bool:
    """Whether the general form has a value of its own there, and another one."""
    difference = (nearby - value).subs(_path(condition, variable) or [])
    return not difference.has(sp.nan, sp.zoo) and sp.simplify(difference) != 0


def _approach(expr: sp.Expr, condition: Boolean, variable: sp.Symbol) -> sp.Expr:
    """The limit on the way to where the condition holds, or nan if it is not found."""
    path = _path(condition, variable)
    if path is None or expr.has(sp.RootSum):
        return sp.nan
    for x, point in path:
        expr = _limit(expr, x, point)
    return expr


def _limit(expr: sp.Expr, variable: sp.Symbol, point: sp.Expr) -> sp.Expr:
    """By l'Hopital's rule."""
    top, bottom = sp.fraction(sp.together(expr))
    for _ in range(_HIGHEST_ORDER):
        above, below = top.subs(variable, point), bottom.subs(variable, point)
        power_of_zero = any(power.base == 0 for power in below.atoms(sp.Pow))
        if above.has(*_NO_VALUE) or below.has(*_NO_VALUE) or power_of_zero:
            break
        below = sp.simplify(below)
        if below != 0:
            return sp.factor(above / below)
        if sp.simplify(above) != 0:
            break
        top, bottom = top.diff(variable), bottom.diff(variable)
    return sp.nan
