"""Write expressions as one line of text, in sympy's or Mathematica's syntax."""

import math
from collections.abc import Sequence
from typing import Any

import sympy as sp

from exactsub.kernels.integers import integer_text
from exactsub.notation.cases import plain
from exactsub.notation.numbers import Approximation
from exactsub.notation.symbols import GREEK, Label, p
from exactsub.notation.writing.arrange import (
    Term,
    arranged,
    factor_order,
    is_complement,
    ordered_terms,
    split_term,
)

# sympify would read these names as functions or constants.
_TAKEN = {"E", "I", "N", "O", "Q", "S", "beta", "gamma", "zeta", "lambda"}


class Printer:
    """Text that `sympy.sympify` reads. Subclasses change the spelling, not the arrangement."""

    gap = ""  # stands where a line may break
    connectives = {sp.And: " & ", sp.Or: " | "}
    constants = {sp.pi: "pi", sp.E: "E", sp.oo: "oo", -sp.oo: "-oo", sp.true: "True", sp.false: "False"}

    def write(self, value: sp.Basic | sp.MatrixBase, arrange: bool = True) -> str:
        if isinstance(value, sp.MatrixBase):
            return self.matrix(value)
        if isinstance(value, sp.Piecewise):
            return self.cases([(self.write(v, arrange), condition) for v, condition in plain(value).args])
        return self.expr(arranged(value) if arrange and isinstance(value, sp.Expr) else value)

    def expr(self, expr: Any) -> str:
        if expr.is_Integer:
            return integer_text(expr.p)
        if expr.is_Float:
            return self.decimal(expr.decimal if isinstance(expr, Approximation) else str(expr))
        if expr.is_Symbol:
            return self.label(expr) if isinstance(expr, Label) else self.symbol(expr.name)
        if expr.is_Add:
            terms = ordered_terms(expr)
            if terms[0][0] < 0 and len(terms) == 2:
                terms.sort(key=lambda term: bool(term[0] < 0))
            return self.sum(terms)
        if expr.is_Rational or expr.is_Mul or expr.is_Pow:
            return self.sum([split_term(expr)])
        if expr.is_Atom and expr in self.constants:
            return self.constants[expr]
        if expr.is_Relational:
            return self.relation(self.expr(expr.lhs), expr.rel_op, self.expr(expr.rhs))
        if expr.func in self.connectives:
            return self.connectives[expr.func].join(self.brackets(self.expr(part)) for part in expr.args)
        if isinstance(expr, sp.Piecewise | sp.MatrixBase):
            return self.write(expr, arrange=False)
        if isinstance(expr, sp.log):
            return self.log(*expr.args)
        if isinstance(expr, sp.Sum | sp.Product):
            return self.big(
                expr.func.__name__,
                expr.func(expr.function, *expr.limits[:-1]) if expr.limits[1:] else expr.function,
                *expr.limits[-1],
            )
        return self.function(expr)

    def sum(self, terms: Sequence[Term]) -> str:
        parts: list[str] = []
        for term in terms:
            negative, text = self.term(*term)
            parts.append(f"{self.gap} {'+-'[negative]} {text}" if parts else "-" * negative + text)
        return "".join(parts)

    def term(self, number: sp.Expr, factors: list[sp.Expr]) -> tuple[bool, str]:
        """Whether the term is negative, and its text without the sign."""
        x, degree = factors[0].args if len(factors) == 1 and factors[0].is_Pow else (sp.S.One, sp.S.One)
        if x.is_Symbol and degree.is_Integer and degree.p > 1:  # nearly every term of a long polynomial
            size = sp.Rational.from_coprime_ints(abs(number.p), number.q)
            return number.p < 0, self.quotient(size, [(None, self.raised(self.expr(x), degree))], [])
        factors = _with_log_bases(_merged(factors))
        powers = [f.args if f.is_Pow else (f, sp.S.One) for f in sorted(factors, key=factor_order)]
        sums = {n: ordered_terms(b) for n, (b, e) in enumerate(powers) if b.is_Add and e.is_Integer}
        negative = bool(number < 0)
        for n, terms in sums.items():
            content = math.gcd(*(c.p for c, _ in terms))
            if content > 1 and abs(powers[n][1]) == 1 and all(c.is_Integer for c, _ in terms):
                terms = sums[n] = [(c / content, rest) for c, rest in terms]
                number *= sp.Integer(content) ** powers[n][1]
            if terms[0][0] < 0 and (len(terms) > 2 or powers[n][0].free_symbols or terms[1][0] < 0):
                sums[n], negative = _negated(terms), negative != (powers[n][1] % 2 == 1)
        for n, terms in sums.items():
            mixed = len(terms) == 2 and terms[1][0] * terms[0][0] < 0
            complement = is_complement(powers[n][0])
            changes_sign = (
                negative and powers[n][0].has(p) and not complement and sum(c for c, _ in terms) <= 0
            )
            if (
                negative and (changes_sign or mixed and powers[n][0].has(sp.log)) and powers[n][1] % 2
            ):  # 2p - 1 reads better than -(1 - 2p)
                sums[n], negative = sorted(_negated(terms), key=lambda term: bool(term[0] < 0)), False
            elif mixed and terms[0][0] < 0:
                sums[n] = terms[::-1]
        top: list[tuple[sp.Expr, str]] = []
        bottom: list[tuple[sp.Expr, str]] = []
        for n, (base, exponent) in enumerate(powers):
            below = exponent.is_Rational and exponent < 0
            text = self.power(
                base, self.sum(sums[n]) if n in sums else None, -exponent if below else exponent
            )
            (bottom if below else top).append((base if abs(exponent) == 1 else base.func, text))
        return negative, self.quotient(abs(number), top, bottom)

    def power(self, base: sp.Expr, text: str | None, exponent: sp.Expr) -> str:
        text = self.expr(base) if text is None else text
        if exponent == sp.S.Half:
            return self.square_root(text)
        if exponent == 1:
            return self.brackets(text) if base.is_Add or self.needs_brackets_as_factor(base) else text
        bare = base.is_Symbol or base.is_Integer and base >= 0 or base.is_NumberSymbol
        return self.raised(text if bare or self.is_closed(base) else self.brackets(text), exponent)

    def needs_brackets_as_factor(self, base: sp.Expr) -> bool:
        return bool(base.is_Float and base < 0)

    def is_closed(self, base: sp.Expr) -> bool:
        """Whether its text can take an exponent as it stands."""
        return bool(base.is_Function) and not isinstance(base, sp.Piecewise)

    def quotient(self, number: sp.Expr, top: list[tuple[Any, str]], bottom: list[tuple[Any, str]]) -> str:
        above = [integer_text(number.p)] * (number.p != 1 or not top) + [text for _, text in top]
        below = [integer_text(number.q)] * (number.q != 1) + [text for _, text in bottom]
        if not below:
            return "*".join(above)
        return "*".join(above) + "/" + (below[0] if len(below) == 1 else f"({'*'.join(below)})")

    def raised(self, base: str, exponent: sp.Expr, operator: str = "**") -> str:
        bare = exponent.is_Symbol or exponent.is_Integer
        return base + operator + (self.expr(exponent) if bare else f"({self.expr(exponent)})")

    def brackets(self, text: str) -> str:
        return f"({text})"

    def call(self, name: str, *arguments: str) -> str:
        return f"{name}({', '.join(arguments)})"

    def decimal(self, text: str) -> str:
        return text

    def label(self, label: Label) -> str:
        return label.plain()

    def symbol(self, name: str) -> str:
        return f"Symbol({name!r})" if name in _TAKEN or not name.isidentifier() else name

    def square_root(self, text: str) -> str:
        return self.call("sqrt", text)

    def log(self, argument: sp.Expr, base: sp.Expr | None = None) -> str:
        return self.call("log", *(self.expr(x) for x in (argument, base) if x is not None))

    def relation(self, left: str, operator: str, right: str) -> str:
        name = {"==": "Eq", "!=": "Ne"}.get(operator)
        return self.call(name, left, right) if name else f"{left} {operator} {right}"

    def big(self, name: str, body: sp.Expr, *limits: sp.Expr) -> str:
        return self.call(name, self.expr(body), self.call("", *map(self.expr, limits)))

    def cases(self, cases: list[tuple[str, Any]]) -> str:
        return self.call("Piecewise", *(f"({value}, {self.expr(condition)})" for value, condition in cases))

    def matrix(self, matrix: sp.MatrixBase) -> str:
        rows = ", ".join(f"[{', '.join(map(self.write, row))}]" for row in matrix.tolist())
        return f"Matrix([{rows}])"

    def function(self, expr: Any) -> str:
        if not expr.args:
            return str(expr)
        arguments = expr.args
        if isinstance(expr, sp.RootSum):
            arguments = (expr.expr, expr.fun, *[expr.poly.gen] * bool(expr.poly.free_symbols_in_domain))
        elif isinstance(expr, sp.CRootOf):
            arguments = (expr.expr, sp.Integer(expr.index))
        elif isinstance(expr, sp.Lambda):
            arguments = (*expr.variables, expr.expr)
        name = "CRootOf" if isinstance(expr, sp.CRootOf) else expr.func.__name__
        return self.call(name, *map(self.expr, arguments))


class TextPrinter(Printer):
    """For reading on a terminal."""

    connectives = {sp.And: " and ", sp.Or: " or "}

    def symbol(self, name: str) -> str:
        return name if name in GREEK or name in ("N", "O", "Q", "S") else super().symbol(name)

    def log(self, argument: sp.Expr, base: sp.Expr | None = None) -> str:
        if base is None or base == 2:
            return self.call("ln" if base is None else "log2", self.expr(argument))
        return super().log(argument, base)

    def relation(self, left: str, operator: str, right: str) -> str:
        return f"{left} {operator} {right}"

    def cases(self, cases: list[tuple[str, Any]]) -> str:
        parts = (v if condition == sp.true else f"{v}  if {self.expr(condition)}" for v, condition in cases)
        return "  else  ".join(parts)

    def expr(self, expr: Any) -> str:
        text = super().expr(expr)
        return f"({text})" if isinstance(expr, sp.Piecewise) else text


class PythonPrinter(Printer):
    """Code for Python after `from sympy import *`, where 1/2 would be a float."""

    def quotient(self, number: sp.Expr, top: list[tuple[Any, str]], bottom: list[tuple[Any, str]]) -> str:
        if top or bottom or number.q == 1:
            return super().quotient(number, top, bottom)
        return f"Rational({integer_text(number.p)}, {integer_text(number.q)})"


class MathematicaPrinter(Printer):
    connectives = {sp.And: " && ", sp.Or: " || "}
    constants = Printer.constants | {sp.pi: "Pi", sp.oo: "Infinity", -sp.oo: "-Infinity"}

    def call(self, name: str, *arguments: str) -> str:
        if not name:
            return "{" + ", ".join(arguments) + "}"
        name = {"Lambda": "Function"}.get(name, name[0].upper() + name[1:])
        return f"{name}[{', '.join(arguments)}]"

    def raised(self, base: str, exponent: sp.Expr, operator: str = "^") -> str:
        return super().raised(base, exponent, operator)

    def decimal(self, text: str) -> str:
        return "({}*10^({}))".format(*text.split("e")) if "e" in text else text

    def symbol(self, name: str) -> str:
        return "Subscript[{}, {}]".format(*name.split("_", 1)) if "_" in name else name

    def log(self, argument: sp.Expr, base: sp.Expr | None = None) -> str:
        return self.call("Log", *(self.expr(x) for x in (base, argument) if x is not None))

    def relation(self, left: str, operator: str, right: str) -> str:
        return f"{left} {operator} {right}"

    def cases(self, cases: list[tuple[str, Any]]) -> str:
        default = cases.pop()[0] if cases[-1][1] == sp.true else "Indeterminate"
        pairs = (self.call("", value, self.expr(condition)) for value, condition in cases)
        return self.call("Piecewise", self.call("", *pairs), default)

    def matrix(self, matrix: sp.MatrixBase) -> str:
        return self.call("", *(self.call("", *map(self.write, row)) for row in matrix.tolist()))

    def function(self, expr: Any) -> str:
        if not isinstance(expr, sp.CRootOf | sp.RootSum):
            return super().function(expr)
        polynomial = self.call("Function", self.expr(expr.poly.gen), self.expr(expr.expr))
        if isinstance(expr, sp.RootSum):
            return self.call("RootSum", polynomial, self.expr(expr.fun))
        return self.call("Root", polynomial, str(expr.index + 1))


def _negated(terms: list[Term]) -> list[Term]:
    return [(-number, factors) for number, factors in terms]


def _merged(factors: list[sp.Expr]) -> list[sp.Expr]:
    """k k^i is k^(i + 1)."""
    for power in factors:
        if power.is_Pow and power.base.is_Symbol and not power.exp.is_number:
            same = [f for f in factors if f.as_base_exp()[0] == power.base]
            if len(same) > 1:
                merged = power.base ** sp.Add(*(f.as_base_exp()[1] for f in same))
                return _merged([merged, *(f for f in factors if f not in same)])
    return factors


def _with_log_bases(factors: list[sp.Expr]) -> list[sp.Expr]:
    """sympy stores a logarithm to base 2 as a quotient of two."""
    logs = [f for f in factors if isinstance(f, sp.log) and len(f.args) == 1]
    for factor in factors if logs else ():
        if factor.is_Pow and factor.exp == -1 and isinstance(factor.base, sp.log):
            base = factor.base.args[0]
            if base.is_Integer and len(factor.base.args) == 1:
                others = [f for f in factors if f is not factor and f is not logs[0]]
                return [*others, sp.log(logs[0].args[0], base, evaluate=False)]
    return factors


def text(value: sp.Basic | sp.MatrixBase) -> str:
    return TextPrinter().write(value)


def exact_string(value: sp.Basic | sp.MatrixBase) -> str:
    return Printer().write(value)
