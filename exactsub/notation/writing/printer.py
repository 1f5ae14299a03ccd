"""Write expressions as one line of text, in sympy's or Mathematica's syntax."""

from collections.abc import Callable, Sequence
from functools import lru_cache
from typing import NamedTuple

import sympy as sp
from sympy.core.relational import Relational
from sympy.logic.boolalg import Boolean

from exactsub.kernels.integers import integer_text
from exactsub.notation.binding_nodes import SeriesCoefficient
from exactsub.notation.cases import cases_of, plain
from exactsub.notation.field import as_power
from exactsub.notation.long_polynomials import LongPolynomial
from exactsub.notation.numbers import Approximation
from exactsub.notation.symbols import GREEK, Label
from exactsub.notation.writing.arrange import arranged
from exactsub.notation.writing.products import Bracket, arranged_product
from exactsub.notation.writing.terms import Term, ordered_terms, positive_first, split_term

# sympify would read these names as functions or constants.
_TAKEN = {"E", "I", "N", "O", "Q", "S", "beta", "gamma", "zeta", "lambda"}
_IN_MATHEMATICA = {
    "Lambda": "Function",
    "LambertW": "ProductLog",
    "harmonic": "HarmonicNumber",
    "catalan": "CatalanNumber",
    "RisingFactorial": "Pochhammer",
    "FallingFactorial": "FactorialPower",
}
_TAKING_ARGUMENTS = (sp.log, sp.Sum, sp.Product, sp.Limit, SeriesCoefficient)


class WrittenFactor(NamedTuple):
    text: str
    takes_argument: bool = False  # as a logarithm or a sum over a range does


class WrittenCase(NamedTuple):
    text: str
    condition: Boolean


class Printer:
    """Text that `sympy.sympify` reads. Subclasses change the spelling, not the arrangement."""

    gap = ""  # stands where a line may break
    power_operator = "**"
    times = "*"  # between a whole number and a symbol
    connectives: dict[type[sp.Basic], str] = {sp.And: " & ", sp.Or: " | "}
    constants: dict[sp.Basic, str] = {
        sp.pi: "pi",
        sp.E: "E",
        sp.oo: "oo",
        -sp.oo: "-oo",
        sp.true: "True",
        sp.false: "False",
    }

    def write(self, value: sp.Basic | sp.MatrixBase, arrange: bool = True) -> str:
        """A whole result. With `arrange`, an expanded sum has its common factors pulled out first."""
        if isinstance(value, sp.MatrixBase):
            return self.matrix(value)
        if isinstance(value, sp.Piecewise):
            return self.cases(self.written_cases(value, arrange))
        return self.expr(arranged(value) if arrange and isinstance(value, sp.Expr) else value)

    def written_cases(self, piecewise: sp.Piecewise, arrange: bool) -> list[WrittenCase]:
        cases = cases_of(plain(piecewise))
        return [WrittenCase(self.write(value, arrange), condition) for value, condition in cases]

    def expr(self, expr: sp.Basic) -> str:
        if isinstance(expr, sp.Integer):
            return integer_text(expr.p)
        if isinstance(expr, sp.Float):
            return self.decimal(expr.decimal if isinstance(expr, Approximation) else str(expr))
        if isinstance(expr, sp.Symbol):
            return self.label(expr) if isinstance(expr, Label) else self.symbol(expr.name)
        if isinstance(expr, sp.Add):
            terms = ordered_terms(expr)
            return self.sum(positive_first(terms) if len(terms) == 2 else terms)
        if isinstance(expr, LongPolynomial):
            return self.long_polynomial(expr)
        if isinstance(expr, sp.Rational | sp.Mul | sp.Pow):
            return self.sum([split_term(expr)])
        if expr.is_Atom and expr in self.constants:
            return self.constants[expr]
        if isinstance(expr, Relational):
            return self.relation(self.expr(expr.lhs), expr.rel_op, self.expr(expr.rhs))
        if expr.func in self.connectives:
            return self.connectives[expr.func].join(self.brackets(self.expr(part)) for part in expr.args)
        if isinstance(expr, sp.Piecewise | sp.MatrixBase):
            return self.write(expr, arrange=False)
        if isinstance(expr, sp.log):
            return self.log(*expr.args)
        if isinstance(expr, sp.Sum | sp.Product):
            *inner, outermost = expr.limits
            body = expr.func(expr.function, *inner) if inner else expr.function
            return self.over_range(expr.func.__name__, body, outermost)
        if isinstance(expr, sp.Limit):
            body, variable, point, side = expr.args
            written_side = "" if point in (sp.oo, -sp.oo) else str(side)
            return self.limit(self.operand(body), self.expr(variable), self.expr(point), written_side)
        if isinstance(expr, SeriesCoefficient):
            return self.coefficient(self.operand(expr.body), self.expr(expr.variable), self.expr(expr.order))
        return self.function(expr)

    def sum(self, terms: Sequence[Term]) -> str:
        parts: list[str] = []
        for n, term in enumerate(terms, 1):
            negative, text = self.term(term)
            if n < len(terms) and self.reaches_on(term):
                text = self.brackets(text)
            if parts:
                parts.append(f"{self.gap} {'-' if negative else '+'} {text}")
            else:
                parts.append(f"-{text}" if negative else text)
        return "".join(parts)

    def long_polynomial(self, node: LongPolynomial) -> str:
        """As `sum` would write its terms."""
        constant, *coefficients = [number.str() for number in node.poly.coeffs()]
        plus, minus = f"{self.gap} + ", f"{self.gap} - "
        parts = [constant]
        kind: Callable[[], Printer] = type(self)
        powers = _written_powers(kind, node.variable, 1 << len(coefficients).bit_length())
        for number, power in zip(coefficients, powers):
            if number != "0":
                sign, size = (minus, number[1:]) if number[0] == "-" else (plus, number)
                parts.append(sign + power if size == "1" else f"{sign}{size}{self.times}{power}")
        return "".join(parts)

    def reaches_on(self, term: Term) -> bool:
        """Whether it would seem to take in the terms after it."""
        return False

    def term(self, term: Term) -> tuple[bool, str]:
        """Whether the term is negative, and its text without the sign."""
        if (monomial := self._monomial(term)) is not None:
            return term.number.p < 0, monomial
        product = arranged_product(term)
        top: list[WrittenFactor] = []
        bottom: list[WrittenFactor] = []
        for power in product.powers:
            base, exponent = power.base, power.exponent
            text = self.sum(power.terms) if isinstance(power, Bracket) else self.expr(base)
            takes_argument = isinstance(base, _TAKING_ARGUMENTS) and abs(exponent) == 1
            if isinstance(exponent, sp.Rational) and exponent.p < 0:
                bottom.append(WrittenFactor(self.power(base, text, -exponent), takes_argument))
            else:
                top.append(WrittenFactor(self.power(base, text, exponent), takes_argument))
        return product.negative, self.quotient(product.size, top, bottom)

    def _monomial(self, term: Term) -> str | None:
        """The unsigned text of c x^n, which needs no arranging. Nearly all of a long polynomial is such."""
        if len(term.factors) != 1:
            return None
        x, degree = as_power(term.factors[0])
        if not (x.is_Symbol and isinstance(degree, sp.Integer) and degree.p > 1):
            return None
        size = sp.Rational.from_coprime_ints(abs(term.number.p), term.number.q)
        return self.quotient(size, [WrittenFactor(self.raised(self.expr(x), degree))], [])

    def power(self, base: sp.Expr, text: str, exponent: sp.Expr) -> str:
        """`text` is that of the base, with no brackets yet."""
        if exponent == sp.S.Half:
            return self.square_root(text)
        if exponent == 1:
            return self.brackets(text) if base.is_Add or self.needs_brackets_as_factor(base) else text
        bare = _is_name_or_natural(base) or self.is_closed(base)
        return self.raised(text if bare else self.brackets(text), exponent)

    def needs_brackets_as_factor(self, base: sp.Expr) -> bool:
        return isinstance(base, LongPolynomial) or bool(base.is_Float and base < 0)

    def is_closed(self, base: sp.Expr) -> bool:
        """Whether its text can take an exponent as it stands."""
        return base.is_Function and not isinstance(base, sp.Piecewise)

    def quotient(self, size: sp.Rational, top: list[WrittenFactor], bottom: list[WrittenFactor]) -> str:
        """`size` times the factors on `top`, over those at the `bottom`."""
        above = "*".join(led_by(size.p, [factor.text for factor in top])) or "1"
        below = led_by(size.q, [factor.text for factor in bottom])
        if not below:
            return above
        return f"{above}/{below[0]}" if len(below) == 1 else f"{above}/({'*'.join(below)})"

    def raised(self, base: str, exponent: sp.Expr) -> str:
        text = self.expr(exponent)
        bare = exponent.is_Symbol or exponent.is_Integer
        return base + self.power_operator + (text if bare else f"({text})")

    def to_whole_power(self, base: str, degree: int) -> str:
        """As `raised`, but with no sympy object."""
        return f"{base}{self.power_operator}{degree}"

    def brackets(self, text: str) -> str:
        return f"({text})"

    def call(self, name: str, *arguments: str) -> str:
        return f"{name}({', '.join(arguments)})"

    def group(self, *parts: str) -> str:
        """A tuple or a list, whichever the syntax has for such things as limits."""
        return self.call("", *parts)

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

    def over_range(self, name: str, body: sp.Expr, limits: Sequence[sp.Expr]) -> str:
        """A `Sum` or a `Product`, by `name`. The limits are the index, its first value and its last."""
        return self.call(name, self.expr(body), self.group(*map(self.expr, limits)))

    def operand(self, body: sp.Basic) -> str:
        """What a limit or a coefficient is taken of."""
        return self.expr(body)

    def limit(self, body: str, variable: str, point: str, side: str) -> str:
        """`side` is +, - or +-, and empty at infinity. Without it, sympy would take a limit from above."""
        return self.call("Limit", body, variable, point, *([f"'{side}'"] if side else []))

    def coefficient(self, body: str, variable: str, order: str) -> str:
        return self.call("SeriesCoefficient", body, self.group(variable, "0", order))

    def cases(self, cases: list[WrittenCase]) -> str:
        return self.call("Piecewise", *(f"({value}, {self.expr(condition)})" for value, condition in cases))

    def matrix(self, matrix: sp.MatrixBase) -> str:
        rows = ", ".join(f"[{', '.join(map(self.write, row))}]" for row in matrix.tolist())
        return f"Matrix([{rows}])"

    def function(self, expr: sp.Basic) -> str:
        if not expr.args:
            return str(expr)
        name = "CRootOf" if isinstance(expr, sp.CRootOf) else expr.func.__name__
        return self.call(name, *map(self.expr, _arguments(expr)))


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

    def cases(self, cases: list[WrittenCase]) -> str:
        parts = (
            value if condition == sp.true else f"{value}  if {self.expr(condition)}"
            for value, condition in cases
        )
        return "  else  ".join(parts)

    def expr(self, expr: sp.Basic) -> str:
        text = super().expr(expr)
        return f"({text})" if isinstance(expr, sp.Piecewise) else text


class PythonPrinter(Printer):
    """Code for Python after `from sympy import *`, where 1/2 would be a float."""

    def quotient(self, size: sp.Rational, top: list[WrittenFactor], bottom: list[WrittenFactor]) -> str:
        if top or bottom or size.q == 1:
            return super().quotient(size, top, bottom)
        return f"Rational({integer_text(size.p)}, {integer_text(size.q)})"


class MathematicaPrinter(Printer):
    power_operator = "^"
    connectives = {sp.And: " && ", sp.Or: " || "}
    constants = Printer.constants | {sp.pi: "Pi", sp.oo: "Infinity", -sp.oo: "-Infinity"}

    def call(self, name: str, *arguments: str) -> str:
        name = _IN_MATHEMATICA.get(name, name[0].upper() + name[1:])
        return f"{name}[{', '.join(arguments)}]"

    def group(self, *parts: str) -> str:
        return "{" + ", ".join(parts) + "}"

    def decimal(self, text: str) -> str:
        figures, _, exponent = text.partition("e")
        return f"({figures}*10^({exponent}))" if exponent else text

    def symbol(self, name: str) -> str:
        if name in ("E", "I"):  # these are constants there
            return rf"\[ScriptCapital{name}]"
        head, underscore, subscript = name.partition("_")
        return f"Subscript[{head}, {subscript}]" if underscore else name

    def log(self, argument: sp.Expr, base: sp.Expr | None = None) -> str:
        return self.call("Log", *(self.expr(x) for x in (base, argument) if x is not None))

    def relation(self, left: str, operator: str, right: str) -> str:
        return f"{left} {operator} {right}"

    def limit(self, body: str, variable: str, point: str, side: str) -> str:
        direction = {"+": ['Direction -> "FromAbove"'], "-": ['Direction -> "FromBelow"']}.get(side, [])
        return self.call("Limit", body, f"{variable} -> {point}", *direction)

    def cases(self, cases: list[WrittenCase]) -> str:
        default = "Indeterminate"
        if cases[-1].condition == sp.true:
            default = cases[-1].text
            cases = cases[:-1]
        pairs = (self.group(value, self.expr(condition)) for value, condition in cases)
        return self.call("Piecewise", self.group(*pairs), default)

    def matrix(self, matrix: sp.MatrixBase) -> str:
        return self.group(*(self.group(*map(self.write, row)) for row in matrix.tolist()))

    def function(self, expr: sp.Basic) -> str:
        if not isinstance(expr, sp.CRootOf | sp.RootSum):
            return super().function(expr)
        polynomial = self.call("Function", self.expr(expr.poly.gen), self.expr(expr.expr))
        if isinstance(expr, sp.RootSum):
            return self.call("RootSum", polynomial, self.expr(expr.fun))
        return self.call("Root", polynomial, str(expr.index + 1))


@lru_cache(maxsize=32)
def _written_powers(kind: Callable[[], Printer], variable: sp.Symbol, highest: int) -> list[str]:
    """From the first. All entries of a long law share them."""
    printer = kind()
    base = printer.expr(variable)
    return [base, *(printer.to_whole_power(base, degree) for degree in range(2, highest + 1))]


def led_by(number: int, factors: list[str]) -> list[str]:
    """The factors with a number before them, unless it is 1."""
    return factors if number == 1 else [integer_text(number), *factors]


def _is_name_or_natural(expr: sp.Expr) -> bool:
    if isinstance(expr, sp.Integer):
        return expr.p >= 0
    return expr.is_Symbol or expr.is_NumberSymbol


def _arguments(expr: sp.Basic) -> Sequence[sp.Basic]:
    """As its constructor takes them."""
    if isinstance(expr, sp.RootSum):
        if expr.poly.free_symbols_in_domain:  # the variable must be told from the parameters
            return expr.expr, expr.fun, expr.poly.gen
        return expr.expr, expr.fun
    if isinstance(expr, sp.CRootOf):
        return expr.expr, sp.Integer(expr.index)
    if isinstance(expr, sp.Lambda):
        return *expr.variables, expr.expr
    return expr.args


def text(value: sp.Basic | sp.MatrixBase) -> str:
    return TextPrinter().write(value)


def exact_string(value: sp.Basic | sp.MatrixBase) -> str:
    return Printer().write(value)
