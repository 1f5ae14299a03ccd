"""The sympy nodes for a limit and for a coefficient of a series. Each binds a variable."""

import sympy as sp
from sympy.printing.printer import Printer


class Limit(sp.Limit):
    """sympy's own does not commute, and lets `subs` replace its variable. The name stays, to be read back."""

    is_commutative = True

    def __new__(cls, body: sp.Expr, variable: sp.Expr, point: sp.Expr, side: str | sp.Expr = "+") -> "Limit":
        """Unlike its parent's, it takes a point in which the variable's letter is free."""
        return sp.Expr.__new__(cls, body, variable, sp.sympify(point, strict=True), sp.Symbol(str(side)))

    def _eval_subs(self, old: sp.Basic, new: sp.Basic) -> sp.Expr:
        body, variable, point, side = self.args
        return Limit(*_substituted(body, variable, old, new), point.subs(old, new), side)


class SeriesCoefficient(sp.Expr):
    """`SeriesCoefficient(f, (s, 0, n))` is the coefficient of s^n in f. It binds s, and computes nothing."""

    is_commutative = True
    is_number = False  # so that sympy never asks for its digits

    def __new__(cls, body: sp.Expr, expansion: tuple[sp.Expr, ...] | sp.Tuple) -> "SeriesCoefficient":
        return super().__new__(cls, sp.sympify(body, strict=True), sp.Tuple(*expansion))

    @property
    def body(self) -> sp.Expr:
        return self.args[0]

    @property
    def variable(self) -> sp.Expr:
        return self.args[1].args[0]

    @property
    def order(self) -> sp.Expr:
        return self.args[1].args[2]

    @property
    def free_symbols(self) -> set[sp.Symbol]:
        return (self.body.free_symbols - {self.variable}) | self.order.free_symbols

    def _eval_subs(self, old: sp.Basic, new: sp.Basic) -> sp.Expr:
        body, variable = _substituted(self.body, self.variable, old, new)
        return SeriesCoefficient(body, (variable, sp.S.Zero, self.order.subs(old, new)))

    def _latex(self, printer: Printer) -> str:
        variable, order, body = map(printer._print, (self.variable, self.order, self.body))
        return rf"\left([{variable}^{{{order}}}] \left({body}\right)\right)"


def _substituted(body: sp.Expr, variable: sp.Expr, old: sp.Basic, new: sp.Basic) -> tuple[sp.Expr, sp.Expr]:
    """The body, and the variable that is bound in it. That is renamed if the new value has its letter."""
    if variable in old.free_symbols or not body.has(old):
        return body, variable
    renamed = sp.Dummy(str(variable)) if variable in new.free_symbols else variable
    return body.subs(variable, renamed).subs(old, new), renamed
