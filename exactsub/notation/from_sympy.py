"""A sympy expression as a tree. What sympy has already cancelled cannot come back."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import cast

import sympy as sp
from flint import fmpq
from sympy.core.function import AppliedUndef
from sympy.polys.polyerrors import NotInvertible

from exactsub.kernels.real_roots import real_roots
from exactsub.notation import tree
from exactsub.notation.binding_nodes import SeriesCoefficient
from exactsub.notation.cases import plain
from exactsub.notation.flint_conversion import from_fmpq, to_flint_poly, to_fmpq
from exactsub.notation.functions import NO_INTEGRALS, applied
from exactsub.notation.indices import limit_of
from exactsub.notation.tree import Function, Node
from exactsub.support.errors import FormulaError

_CONSTANTS: dict[sp.Basic, Node] = {
    sp.pi: tree.PI,
    sp.E: tree.E,
    sp.oo: tree.INFINITY,
    -sp.oo: tree.Negate(tree.INFINITY),
    sp.nan: tree.UNDEFINED,
    sp.zoo: tree.UNDEFINED,
    sp.I: tree.Power(tree.number(-1), tree.HALF),
    sp.GoldenRatio: tree.Divide(tree.Add((tree.ONE, tree.Power(tree.number(5), tree.HALF))), tree.number(2)),
    sp.true: tree.TRUE,
    sp.false: tree.FALSE,
}
_FUNCTIONS: dict[type[sp.Basic], Function] = {
    sp.log: Function.LOG,
    sp.Abs: Function.ABS,
    sp.Min: Function.MIN,
    sp.Max: Function.MAX,
    sp.factorial: Function.FACTORIAL,
    sp.binomial: Function.BINOMIAL,
    sp.floor: Function.FLOOR,
    sp.ceiling: Function.CEILING,
}
# Those that the tree writes in terms of others, under the names that `applied` knows.
_DEFINED: dict[type[sp.Basic], str] = {
    sp.Mod: "Mod",
    sp.gamma: "gamma",
    sp.harmonic: "harmonic",
    sp.catalan: "catalan",
    sp.RisingFactorial: "rf",
    sp.FallingFactorial: "ff",
}
# The functions that have a real value at every real number.
_TOTAL = (sp.sin, sp.cos, sp.atan, sp.sinh, sp.cosh, sp.tanh, sp.erf, sp.sign)
_MAX_ARGUMENT = 40  # gamma(10^9), or a root of that degree, would never finish
_MAX_COMPUTED = 2000  # the same, where the prover asks
_SPARE_BITS = 16  # a float that leaves this many of its bits unused is taken not to be rounded
_FAILURES = (ArithmeticError, ValueError, TypeError, sp.PolynomialError, NotInvertible)


@dataclass(frozen=True)
class SympyFunction:
    """`template` in terms of `variables`, which the arguments replace."""

    template: sp.Expr
    variables: tuple[sp.Symbol, ...]

    @property
    def name(self) -> str:
        return str(self.template.func.__name__)

    @property
    def is_total(self) -> bool:
        named_only = isinstance(self.template, AppliedUndef | sp.Indexed) or self.template.is_NumberSymbol
        return named_only or isinstance(self.template, _TOTAL)

    def of(self, arguments: Sequence[sp.Expr]) -> sp.Expr:
        """Its value in sympy, or nan where it has none."""
        huge = any(x.is_Rational and abs(x) > _MAX_COMPUTED for x in arguments)
        if huge and isinstance(self.template, sp.Function) and not self.is_total:
            return self.template.func(*arguments, evaluate=False)
        values = {x: value for x, value in zip(self.variables, arguments) if x != value}
        try:
            return self.template.subs(values, simultaneous=True)
        except _FAILURES:
            return sp.nan

    def at(self, arguments: Sequence[fmpq]) -> Node | None:
        if not self.is_total and any(abs(x) > _MAX_ARGUMENT for x in arguments):
            return None
        value = from_sympy(self.of([from_fmpq(x) for x in arguments]))
        return None if any(isinstance(part, tree.Foreign) for part in tree.walk(value)) else value


def name_of(symbol: sp.Symbol) -> str:
    """Symbols of one name are one variable, whatever each assumes. A Dummy is only itself."""
    return f"{symbol.name}_{symbol.dummy_index}" if isinstance(symbol, sp.Dummy) else str(symbol.name)


def from_sympy(expr: sp.Basic | sp.MatrixBase) -> Node:
    indices = {index: sp.Symbol(str(index.label)) for index in expr.atoms(sp.Idx)}
    return _tree(plain(expr).xreplace(indices))


def as_rational(number: sp.Float) -> sp.Rational:
    """The decimal that it prints as; or its own value, if that is short in binary and so was not rounded."""
    _sign, _mantissa, _exponent, mantissa_bits = number._mpf_
    return sp.Rational(number if mantissa_bits <= number._prec - _SPARE_BITS else str(number))


def _tree(expr: sp.Basic | sp.MatrixBase) -> Node:
    if isinstance(expr, sp.MatrixBase):
        return tree.Matrix(expr.rows, expr.cols, tuple(map(_tree, expr)))
    if isinstance(expr, sp.Rational):
        return tree.Number(to_fmpq(expr))
    if isinstance(expr, sp.Float):
        return tree.Number(to_fmpq(as_rational(expr)))
    if isinstance(expr, sp.Symbol):
        return tree.Name(name_of(expr))
    if expr.is_Add:
        return tree.Add(_each(expr.args))
    if expr.is_Mul:
        return tree.Multiply(_each(expr.args))
    if isinstance(expr, sp.Pow):
        return tree.Power(_tree(expr.base), _tree(expr.exp))
    if expr in _CONSTANTS:
        return _CONSTANTS[expr]
    if isinstance(expr, sp.exp):
        return tree.Power(tree.E, _tree(expr.args[0]))
    if expr.func in _FUNCTIONS:
        return tree.Call(_FUNCTIONS[expr.func], _each(expr.args))
    if expr.func in _DEFINED:
        return applied(_DEFINED[expr.func], _each(expr.args))
    if isinstance(expr, sp.Integral):
        raise FormulaError(NO_INTEGRALS)
    if isinstance(expr, sp.Piecewise):
        values, conditions = zip(*expr.args)
        return tree.Cases(_each(values), _each(conditions))
    if isinstance(expr, sp.CRootOf):
        roots = real_roots(to_flint_poly(expr.expr, expr.poly.gen))
        return tree.Algebraic(roots[expr.index]) if expr.index < len(roots) else tree.UNDEFINED
    return _binding(expr) or _condition(expr) or _foreign(expr)


def _each(parts: Sequence[sp.Basic]) -> tuple[Node, ...]:
    return tuple(map(_tree, parts))


def _binding(expr: sp.Basic) -> Node | None:
    if isinstance(expr, sp.Sum | sp.Product):
        return _over_range(expr)
    if isinstance(expr, sp.Derivative):
        return _derivative(expr)
    if isinstance(expr, sp.Subs) and len(expr.variables) == 1:
        variable = expr.variables[0]
        if isinstance(variable, sp.Symbol) and not _names_family(variable, expr):
            return tree.At(_tree(expr.expr), name_of(variable), _tree(expr.point[0]))
    if isinstance(expr, sp.Limit):
        body, variable, point, side = expr.args
        if isinstance(variable, sp.Symbol):
            whole = bool(variable.is_integer) if variable.is_extended_real else None
            return limit_of(_tree(body), name_of(variable), _tree(point), tree.Side(str(side)), whole)
    if isinstance(expr, SeriesCoefficient) and isinstance(expr.variable, sp.Symbol):
        return tree.Coefficient(_tree(expr.body), name_of(expr.variable), _tree(expr.order))
    if isinstance(expr, sp.UnevaluatedExpr):
        return _tree(expr.args[0])
    return None


def _over_range(expr: sp.Sum | sp.Product) -> Node:
    kind = tree.Sum if isinstance(expr, sp.Sum) else tree.Product
    result = _tree(expr.function)
    for index, low, high in expr.limits:
        result = kind(result, name_of(index), _tree(low), _tree(high))
    return result


def _derivative(expr: sp.Derivative) -> Node | None:
    """None if it is taken in something other than symbols, such as f(x)."""
    steps = [(variable, order) for variable, order in expr.variable_count if isinstance(variable, sp.Symbol)]
    if len(steps) < len(expr.variable_count):
        return None
    result = _tree(expr.expr)
    for variable, order in steps:
        result = tree.Derivative(result, name_of(variable), _tree(order))
    return result


def _names_family(symbol: sp.Symbol, expr: sp.Basic) -> bool:
    """The a of a[j] is no variable."""
    return any(member.base.label == symbol for member in expr.atoms(sp.Indexed))


def _condition(expr: sp.Basic) -> Node | None:
    if isinstance(expr, sp.Rel):
        return tree.Comparison(_tree(expr.lhs), expr.rel_op, _tree(expr.rhs))
    if isinstance(expr, sp.And):
        return tree.And(_each(expr.args))
    if isinstance(expr, sp.Or):
        return tree.Or(_each(expr.args))
    if isinstance(expr, sp.Not):
        return tree.Not(_tree(expr.args[0]))
    if isinstance(expr, sp.ITE):
        test, then, otherwise = _each(expr.args)
        return tree.Or((tree.And((test, then)), tree.And((tree.Not(test), otherwise))))
    return None


def _foreign(expr: sp.Basic) -> Node:
    """A call becomes a function of its arguments, and anything else a function of its variables."""
    if isinstance(expr, sp.Function) and all(isinstance(x, sp.Expr) for x in expr.args):
        slots = sp.symbols(f"argument:{len(expr.args)}")
        return tree.Foreign(SympyFunction(expr.func(*slots), slots), _each(expr.args))
    # sympy also counts a[j] among the free symbols.
    plain_symbols = (x for x in expr.free_symbols if isinstance(x, sp.Symbol))
    symbols = sorted((x for x in plain_symbols if not _names_family(x, expr)), key=name_of)
    renamed = {x: sp.Symbol(name_of(x)) for x in symbols}
    template = expr.xreplace({x: y for x, y in renamed.items() if x != y})
    # It may be a condition that the tree lacks, such as Contains. Only `subs` is ever asked of that.
    function = SympyFunction(cast(sp.Expr, template), tuple(renamed.values()))
    return tree.Foreign(function, _each(symbols))
