"""A tree's value in sympy, which simplifies as it builds. That is for showing and computing, not for proofs.

What is not real, or would be too large to compute, is refused here.
"""

import itertools
from collections.abc import Iterator, Sequence
from typing import overload

import sympy as sp
from sympy.functions.elementary.piecewise import ExprCondPair
from sympy.logic.boolalg import Boolean

from exactsub.notation import tree
from exactsub.notation.binding_nodes import Limit, SeriesCoefficient
from exactsub.notation.differentiation import Guarded, NotDifferentiated, PowerDerivative, derivative
from exactsub.notation.flint_conversion import algebraic_number, from_fmpq
from exactsub.notation.from_sympy import SympyFunction
from exactsub.notation.functions import Refusal
from exactsub.notation.numbers import sign
from exactsub.notation.tree import Function, Node
from exactsub.support.errors import FormulaError, FormulaTooLarge, NotAvailable

MAX_EXPONENT = 1_000_000
_MAX_BITS = 4_000_000  # of all the numbers that powers and factorials in one formula produce
_MAX_ROOT_BITS = 4000  # about 1,200 digits
_MAX_DERIVATIVE_SIZE = 20_000  # in nodes
_HUGE = 10**30  # a size is counted up to this, which is past every limit and still fits a float
_FRACTION_COST = 100  # how many times as much a binomial counts with a fraction above
_CONSTANTS = {"pi": sp.pi, "e": sp.E, "oo": sp.oo, "undefined": sp.nan}
_ROUNDINGS = (sp.floor, sp.ceiling)
# What sympy raises when a well-formed tree has no value.
NO_VALUE = (TypeError, ValueError, AttributeError, IndexError, NotImplementedError, sp.PolynomialError)
_FAILURES = (FormulaError, Refusal, NotAvailable, *NO_VALUE)


@overload
def to_sympy(node: tree.Condition) -> Boolean: ...  # type: ignore[overload-overlap]  # it is a Node too
@overload
def to_sympy(node: Node) -> sp.Expr: ...
def to_sympy(node: Node) -> sp.Expr | Boolean:
    """A formula is an `Expr`, as an `ImmutableMatrix` is, and a condition is a `Boolean`."""
    builder = _Builder()
    return builder.condition(node) if isinstance(node, tree.Condition) else builder.value(node)


def _located(error: Exception, node: Node) -> FormulaError:
    """The error for users, at the innermost node that has a position."""
    if isinstance(error, FormulaError):
        if error.position is not None or node.position is None:
            return error
        return type(error)(error.reason, node.position)
    reason = str(error) if isinstance(error, Refusal) else "these parts do not combine into a number"
    return FormulaError(reason, node.position)


class _Builder:
    """Builds one formula, and counts the bits of the numbers that this takes."""

    def __init__(self) -> None:
        self._bits = 0.0

    def value(self, node: Node) -> sp.Expr:
        try:
            return self._built_value(node)
        except _FAILURES as error:
            raise _located(error, node) from None

    def condition(self, node: Node) -> Boolean:
        try:
            return self._built_condition(node)
        except _FAILURES as error:
            raise _located(error, node) from None

    def _each(self, nodes: Sequence[Node]) -> list[sp.Expr]:
        return [self.value(node) for node in nodes]

    def _built_value(self, node: Node) -> sp.Expr:
        match node:
            case tree.Number(value):
                return from_fmpq(value)
            case tree.Name(name):
                return sp.Symbol(name)
            case tree.Constant(name):
                return _CONSTANTS[name]
            case tree.Algebraic(root):
                return algebraic_number(root)
            case tree.Add(terms):
                return sp.Add(*self._each(terms))
            case tree.Negate(operand):
                return -self.value(operand)
            case tree.Multiply(factors):
                return sp.Mul(*self._each(factors))
            case tree.Divide():
                return self._quotient(node)
            case tree.Power(base, exponent):
                return self._power(self.value(base), self.value(exponent))
            case PowerDerivative():
                return self._power_derivative(node)
            case Guarded(value, _):
                return self.value(value)
            case tree.Call(function, arguments):
                return self._call(function, self._each(arguments))
            case tree.Foreign(SympyFunction() as function, arguments):
                return function.of(self._each(arguments))
            case tree.OverRange():
                return self._over_range(node)
            case tree.Derivative():
                return self._derivative(node)
            case tree.At():
                return self._at(node)
            case tree.Limit():
                return self._limit(node)
            case tree.Coefficient():
                return self._coefficient(node)
            case tree.Cases():
                return self._cases(node)
            case tree.Matrix(rows, columns, entries):
                return sp.ImmutableMatrix(rows, columns, self._each(entries))
        raise TypeError(node)

    def _built_condition(self, node: Node) -> Boolean:
        match node:
            case tree.Comparison(left, operator, right):
                lhs, rhs = self.value(left), self.value(right)
                return sp.Rel(lhs, rhs, operator, evaluate=lhs.is_Rational and rhs.is_Rational)
            case tree.And(parts):
                return sp.And(*map(self.condition, parts))
            case tree.Or(parts):
                return sp.Or(*map(self.condition, parts))
            case tree.Not(operand):
                return sp.Not(self.condition(operand))
        # In a sympy expression, a symbol or a foreign call may stand as a condition.
        other: sp.Basic = self.value(node)
        if not isinstance(other, Boolean):
            raise TypeError(node)
        return other

    def _spend(self, bits: float) -> None:
        self._bits += bits
        if self._bits > _MAX_BITS:
            raise FormulaTooLarge("the numbers here are past the limit of about a million digits")

    def _quotient(self, node: tree.Divide) -> sp.Expr:
        top = self._each(_factors(node.top))
        bottom = self._each(_factors(node.bottom))
        if sp.S.Zero in bottom:
            raise Refusal("division by zero")
        return sp.Mul(*top, *(1 / factor for factor in bottom))

    def _power(self, base: sp.Expr, exponent: sp.Expr) -> sp.Expr:
        if not exponent.is_Integer and not _may_evaluate(base, exponent):
            return sp.Pow(base, exponent, evaluate=False)
        if exponent.is_number and _too_large(exponent):
            raise FormulaTooLarge(f"the exponent is past the limit of {MAX_EXPONENT:,}")
        if exponent.is_number or exponent.has(sp.log):
            self._spend_on_power(base, exponent)
        is_fraction = exponent.is_Rational and not exponent.is_Integer
        if is_fraction and base.is_number and base.is_negative:
            raise Refusal("a fractional power of a negative number is not real")
        result = base**exponent
        for factor in sp.Mul.make_args(result):
            if isinstance(factor, sp.Pow) and factor.exp.is_Rational and abs(factor.exp) > MAX_EXPONENT:
                raise FormulaTooLarge(f"the exponent is past the limit of {MAX_EXPONENT:,}")
        return result

    def _spend_on_power(self, base: sp.Expr, exponent: sp.Expr) -> None:
        """sympy turns exp(n log a) into a^n, so the argument of a log in the exponent is a base too."""
        size = max(map(_size, exponent.atoms(sp.Rational)), default=1.0)
        bases = [base, *(log.args[0] for log in exponent.atoms(sp.log))]
        bits = sum(_bits(factor) for part in bases for factor in sp.Mul.make_args(part))
        self._spend(bits * size)
        if bits > _MAX_ROOT_BITS and not exponent.is_Integer:
            raise FormulaTooLarge("roots of numbers with over 1,200 digits are past the limit")

    def _power_derivative(self, node: PowerDerivative) -> sp.Expr:
        exponent = self.value(node.exponent)
        weight = sp.Mul(*(exponent - step for step in range(node.order)))
        if not weight:  # the power is not built, since it may divide by zero
            return weight
        return weight * self._power(self.value(node.base), exponent - node.order)

    def _call(self, function: Function, arguments: list[sp.Expr]) -> sp.Expr:
        first, last = arguments[0], arguments[-1]
        evaluate = _may_evaluate(*arguments)
        match function:
            case Function.LOG:
                not_positive = evaluate and any(argument.is_nonpositive for argument in arguments)
                if not_positive or arguments[1:] == [1]:
                    raise Refusal("this logarithm is not a real number")
                return sp.log(*arguments, evaluate=evaluate)
            case Function.ABS:
                return sp.Abs(first, evaluate=evaluate and first.is_number)
            case Function.FLOOR:
                return sp.floor(first, evaluate=first.is_Rational)
            case Function.CEILING:
                return sp.ceiling(first, evaluate=first.is_Rational)
            case Function.MIN:
                return _extreme(sp.Min, arguments)
            case Function.MAX:
                return _extreme(sp.Max, arguments)
            case Function.ODD_ROOT:
                if evaluate and first.is_number and first.is_negative:
                    return -self._power(-first, 1 / last)
                return self._power(first, 1 / last)
            case Function.FACTORIAL:
                if isinstance(first, sp.Rational):  # n! is at most n^n
                    self._spend(_size(first) * abs(first.p).bit_length())
                return sp.factorial(first, evaluate=evaluate)
            case Function.BINOMIAL:
                return self._binomial(first, last, evaluate=evaluate)

    def _binomial(self, top: sp.Expr, bottom: sp.Expr, *, evaluate: bool) -> sp.Expr:
        if evaluate and top.is_number and bottom.is_number:
            if not (top.is_Rational and isinstance(bottom, sp.Integer)):
                raise Refusal("a binomial of numbers needs a fraction above and a whole number below")
            bits_per_factor = (_bits(top) + 1) * (1 if top.is_Integer else _FRACTION_COST)
            self._spend(_size(bottom) * bits_per_factor)
        # sympy takes a letter below a negative number for a fraction, where there is a pole.
        at_a_pole = top.is_Integer and top < 0 and not bottom.is_number
        as_gammas = bottom.is_number and not bottom.is_Integer
        return sp.binomial(top, bottom, evaluate=evaluate and not at_a_pole and not as_gammas)

    def _over_range(self, node: tree.OverRange) -> sp.Expr:
        low, high = self._each((node.low, node.high))
        finite = [end for end, infinity in ((low, -sp.oo), (high, sp.oo)) if end != infinity]
        if any(end.is_number and _may_evaluate(end) and not end.is_Integer for end in finite):
            raise Refusal("the limits must be whole numbers")
        kind = sp.Sum if isinstance(node, tree.Sum) else sp.Product
        return inert_range(kind, self.value(node.body), sp.Symbol(node.index), low, high)

    def _limit(self, node: tree.Limit) -> sp.Expr:
        body, point = self._each((node.body, node.point))
        side = {sp.oo: tree.Side.BELOW, -sp.oo: tree.Side.ABOVE}.get(point, node.side)
        return Limit(body, sp.Symbol(node.variable), point, side.value)

    def _coefficient(self, node: tree.Coefficient) -> sp.Expr:
        body, order = self._each((node.body, node.order))
        if order.is_Rational and not order.is_Integer:
            raise Refusal("the order of a coefficient must be a whole number")
        return SeriesCoefficient(body, (sp.Symbol(node.variable), sp.S.Zero, order))

    def _derivative(self, node: tree.Derivative) -> sp.Expr:
        body, order = self._each((node.body, node.order))
        if order.is_number and not (order.is_Integer and order >= 0):
            raise Refusal("the order of a derivative must be a whole number, 0 or more")
        if slope := _written_out(node):
            return self.value(slope)
        return sp.Derivative(body, (sp.Symbol(node.variable), order), evaluate=False)

    def _at(self, node: tree.At) -> sp.Expr:
        body, value = self._each((node.body, node.value))
        if written_out := _written_out(node):
            try:
                result = self.value(written_out)
                if not result.has(sp.nan, sp.zoo):
                    return result
            except FormulaTooLarge:
                raise
            except FormulaError:
                pass  # it has no value at that point, which a verdict will say
        return sp.Subs(body, sp.Symbol(node.variable), value)

    def _cases(self, node: tree.Cases) -> sp.Expr:
        values = self._each(node.values)
        conditions = [self.condition(condition) for condition in node.conditions]
        kept = [(value, when) for value, when in zip(values, conditions) if when != sp.false]
        if not kept:
            return sp.nan
        first_value, first_condition = kept[0]
        if first_condition == sp.true:
            return first_value
        if any(_holds_sum_of_cases(when) for _, when in kept):
            # sympy would lift the inner condition out of its sum, index and all.
            raise Refusal("a condition cannot hold a sum of cases; write the sum's value")
        if any(_holds_constant_comparison(when) for _, when in kept):
            return _inert_cases(kept)
        return sp.Piecewise(*kept)


def inert_range(kind: type[sp.Expr], term: sp.Expr, index: sp.Symbol, low: sp.Expr, high: sp.Expr) -> sp.Expr:
    """sympy's constructor would pull conditions out of the term, and merge nested sums."""
    result = sp.Expr.__new__(kind, term, sp.Tuple(index, low, high))
    result.is_commutative = True
    return result


def _inert_cases(cases: list[tuple[sp.Expr, Boolean]]) -> sp.Expr:
    """sympy would decide a condition on constants in floating point, also one that it lifts out."""
    pairs = (sp.Tuple.__new__(ExprCondPair, value, when) for value, when in cases)
    return sp.Basic.__new__(sp.Piecewise, *pairs)


def _extreme(kind: type[sp.Min] | type[sp.Max], arguments: list[sp.Expr]) -> sp.Expr:
    """sympy's constructor would compare other constants than rationals in floating point."""
    if all(argument.is_Rational for argument in arguments):
        return kind(*arguments)
    distinct = frozenset(arguments)
    if len(distinct) == 1:
        return arguments[0]
    result = sp.Expr.__new__(kind, *sp.ordered(distinct))
    result._argset = distinct
    return result


def _factors(node: Node) -> Sequence[Node]:
    return node.factors if isinstance(node, tree.Multiply) else [node]


def _holds_sum_of_cases(condition: Boolean) -> bool:
    return any(total.has(sp.Piecewise) for total in condition.atoms(sp.Sum, sp.Product))


def _holds_constant_comparison(condition: Boolean) -> bool:
    comparisons = condition.atoms(sp.Rel)
    nested = condition.has(sp.Piecewise) or not _may_evaluate(condition)
    return nested or any((x.lhs - x.rhs).is_number for x in comparisons)


def _written_out(node: Node) -> Node | None:
    """A derivative or a value at a point, written out if that can be done in a size to show."""
    if not isinstance(node, tree.Derivative | tree.At):
        return None
    body = _written_out(node.body) or node.body
    if isinstance(node, tree.At):
        binders = {x.index for x in tree.walk(body) if isinstance(x, tree.OverRange)}
        binders |= {x.variable for x in tree.walk(body) if isinstance(x, tree.Limit | tree.Coefficient)}
        unfinished = any(isinstance(x, tree.At | tree.Derivative) for x in tree.walk(body))
        if unfinished or binders & node.value.free_names:
            return None
        return tree.replaced(body, {node.variable: node.value})
    if not isinstance(node.order, tree.Number):
        return None
    try:
        slope = derivative(body, node.variable, int(node.order.value))
        return _without_guards(slope, itertools.count())
    except NotDifferentiated:
        return None


def _without_guards(node: Node, visits: Iterator[int]) -> Node:
    """`visits` counts the nodes, each as often as it would be shown."""
    if next(visits) > _MAX_DERIVATIVE_SIZE:
        raise NotDifferentiated
    if isinstance(node, Guarded):
        return _without_guards(node.value, visits)
    return node.with_children(lambda child: _without_guards(child, visits))


def _may_evaluate(*parts: sp.Basic) -> bool:
    """To learn the sign of a constant sum, sympy adds it up in floating point, which may never end."""
    risky = (
        sp.Sum,
        sp.Product,
        sp.Piecewise,
        sp.Min,
        sp.Max,
        sp.Subs,
        sp.Limit,
        SeriesCoefficient,
        *_ROUNDINGS,
    )
    return not any(not x.free_symbols for part in parts for x in part.atoms(*risky))


def _size(number: sp.Rational) -> float:
    return float(_HUGE if abs(number) > _HUGE else abs(number))


def _bits(factor: sp.Expr) -> int:
    """The size of the number that sympy computes when it raises this factor to a power."""
    if isinstance(factor, sp.Rational):
        return 0 if abs(factor) == 1 else max(abs(factor.p).bit_length(), factor.q.bit_length())
    if isinstance(factor, sp.Pow) and factor.exp.is_Rational:
        return _bits(factor.base)
    return 0


def _too_large(exponent: sp.Expr) -> bool:
    if exponent.is_Rational:
        return bool(abs(exponent) > MAX_EXPONENT)
    return exponent.has(sp.oo, -sp.oo) or sign(MAX_EXPONENT**2 - exponent**2, doublings=2) != 1
