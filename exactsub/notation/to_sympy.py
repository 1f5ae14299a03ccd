"""A tree's value in sympy, which simplifies as it builds. That is for showing and computing, not for proofs.

What is not real, or would be too large to compute, is refused here.
"""

import itertools
from collections.abc import Iterator, Sequence

import sympy as sp

from exactsub.notation import tree
from exactsub.notation.differentiation import Guarded, NotDifferentiated, PowerDerivative, derivative
from exactsub.notation.flint_conversion import algebraic_number, from_fmpq
from exactsub.notation.from_sympy import SympyFunction
from exactsub.notation.functions import Refusal
from exactsub.notation.numbers import sign
from exactsub.notation.tree import Function, Node
from exactsub.support.errors import FormulaError, FormulaTooLarge, NotAvailable

MAX_EXPONENT = 1_000_000
_MAX_BITS = 4_000_000  # of all the numbers that powers and factorials in one formula produce
_MAX_ROOT_BITS = 4000
_MAX_DERIVATIVE_SIZE = 20_000
_CONSTANTS = {"pi": sp.pi, "e": sp.E, "oo": sp.oo, "undefined": sp.nan}
# What sympy raises when a well-formed tree has no value.
NO_VALUE = (TypeError, ValueError, AttributeError, IndexError, NotImplementedError, sp.PolynomialError)


def to_sympy(node: Node) -> sp.Expr:
    return _Builder().value(node)


class _Builder:
    def __init__(self) -> None:
        self._bits = 0.0

    def value(self, node: Node) -> sp.Expr:
        try:
            return self._built(node)
        except FormulaError as error:
            if error.position is not None or node.position is None:
                raise
            raise type(error)(error.reason, node.position) from None
        except Refusal as refusal:
            raise FormulaError(str(refusal), node.position) from None
        except (NotAvailable, *NO_VALUE):
            raise FormulaError("these parts do not combine into a number", node.position) from None

    def _each(self, nodes: Sequence[Node]) -> list[sp.Expr]:
        return [self.value(node) for node in nodes]

    def _built(self, node: Node) -> sp.Expr:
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
            case PowerDerivative(base, exponent, order):
                n = self.value(exponent)
                weight = sp.Mul(*(n - step for step in range(order)))
                return weight and weight * self._power(self.value(base), n - order)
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
            case tree.Cases():
                return self._cases(node)
            case tree.Matrix(rows, columns, entries):
                return sp.ImmutableMatrix(rows, columns, self._each(entries))
            case tree.Comparison(left, operator, right):
                sides = self._each((left, right))
                return sp.Rel(*sides, operator, evaluate=all(side.is_Rational for side in sides))
            case tree.And(parts):
                return sp.And(*self._each(parts))
            case tree.Or(parts):
                return sp.Or(*self._each(parts))
            case tree.Not(operand):
                return sp.Not(self.value(operand))
        raise TypeError(node)

    def _spend(self, bits: float) -> None:
        self._bits += bits
        if self._bits > _MAX_BITS:
            raise FormulaTooLarge("the numbers here are past the limit of about a million digits")

    def _quotient(self, node: tree.Divide) -> sp.Expr:
        top, bottom = (self._each(x.factors if isinstance(x, tree.Multiply) else [x]) for x in node.children)
        if sp.S.Zero in bottom:
            raise Refusal("division by zero")
        return sp.Mul(*top, *(1 / factor for factor in bottom))

    def _power(self, base: sp.Expr, exponent: sp.Expr) -> sp.Expr:
        if not exponent.is_Integer and not _may_evaluate(base, exponent):
            return sp.Pow(base, exponent, evaluate=False)
        if exponent.is_number and _too_large(exponent):
            raise FormulaTooLarge(f"the exponent is past the limit of {MAX_EXPONENT:,}")
        if exponent.is_number or exponent.has(sp.log):
            size = max((abs(x) for x in exponent.atoms(sp.Rational)), default=1)
            inner = [base, *(log.args[0] for log in exponent.atoms(sp.log))]
            bits = sum(_bits(factor) for part in inner for factor in sp.Mul.make_args(part))
            self._spend(bits * float(min(size, 10**30)))
            if bits > _MAX_ROOT_BITS and not exponent.is_Integer:
                raise FormulaTooLarge("roots of numbers with over 1,200 digits are past the limit")
        if exponent.is_Rational and not exponent.is_Integer and base.is_number and base.is_negative:
            raise Refusal("a fractional power of a negative number is not real")
        result = base**exponent
        for factor in sp.Mul.make_args(result):
            if factor.is_Pow and factor.exp.is_Rational and abs(factor.exp) > MAX_EXPONENT:
                raise FormulaTooLarge(f"the exponent is past the limit of {MAX_EXPONENT:,}")
        return result

    def _call(self, function: Function, arguments: list[sp.Expr]) -> sp.Expr:
        first, last = arguments[0], arguments[-1]
        all_rational = all(argument.is_Rational for argument in arguments)
        evaluate = _may_evaluate(*arguments)
        match function:
            case Function.LOG:
                if evaluate and any(x.is_nonpositive for x in arguments) or arguments[1:] == [1]:
                    raise Refusal("this logarithm is not a real number")
                return sp.log(*arguments, evaluate=evaluate)
            case Function.ABS:
                return sp.Abs(first, evaluate=evaluate and first.is_number)
            case Function.MIN | Function.MAX:
                kind = sp.Min if function == Function.MIN else sp.Max
                # The constructor would compare constants in floating point.
                return kind(*arguments) if all_rational else _unevaluated_extreme(kind, arguments)
            case Function.ODD_ROOT:
                if evaluate and first.is_number and first.is_negative:
                    return -self._power(-first, 1 / last)
                return self._power(first, 1 / last)
            case Function.FACTORIAL:
                if first.is_Rational:
                    self._spend(float(min(abs(first), 10**30)) * abs(first.p).bit_length())
                return sp.factorial(first, evaluate=evaluate)
            case Function.BINOMIAL:
                if evaluate and first.is_number and last.is_number:
                    if not (first.is_Rational and last.is_Integer):
                        raise Refusal("a binomial of numbers needs a fraction above and a whole number below")
                    cost = (_bits(first) + 1) * (1 if first.is_Integer else 100)
                    self._spend(float(min(abs(last), 10**30)) * cost)
                # sympy takes a letter below a negative number for a fraction, where there is a pole.
                at_a_pole = first.is_Integer and first < 0 and not last.is_number
                return sp.binomial(first, last, evaluate=evaluate and not at_a_pole)

    def _over_range(self, node: tree.OverRange) -> sp.Expr:
        low, high = ends = self._each((node.low, node.high))
        numbers = (end for end in ends if end.is_number and _may_evaluate(end))
        if low == sp.oo or any(not end.is_Integer and end != sp.oo for end in numbers):
            raise Refusal("the limits must be whole numbers")
        kind = sp.Sum if isinstance(node, tree.Sum) else sp.Product
        return inert_range(kind, self.value(node.body), sp.Symbol(node.index), low, high)

    def _derivative(self, node: tree.Derivative) -> sp.Expr:
        body, order = self._each((node.body, node.order))
        if order.is_number and not (order.is_Integer and order >= 0):
            raise Refusal("the order of a derivative must be a whole number, 0 or more")
        if slope := _computed(node):
            return self.value(slope)
        return sp.Derivative(body, (sp.Symbol(node.variable), order), evaluate=False)

    def _at(self, node: tree.At) -> sp.Expr:
        body, value = self._each((node.body, node.value))
        if written_out := _computed(node):
            try:
                if not (result := self.value(written_out)).has(sp.nan, sp.zoo):
                    return result
            except FormulaTooLarge:
                raise
            except FormulaError:
                pass  # it has no value at that point, which a verdict will say
        return sp.Subs(body, sp.Symbol(node.variable), value)

    def _cases(self, node: tree.Cases) -> sp.Expr:
        pairs = zip(self._each(node.values), self._each(node.conditions))
        kept = [(value, when) for value, when in pairs if when != sp.false]
        if not kept:
            return sp.nan
        if kept[0][1] == sp.true:
            return kept[0][0]
        if any(total.has(sp.Piecewise) for _, when in kept for total in when.atoms(sp.Sum, sp.Product)):
            # sympy would lift the inner condition out of its sum, index and all.
            raise Refusal("a condition cannot hold a sum of cases; write the sum's value")
        # sympy would decide a condition on constants in floating point, also one that it lifts out.
        inexact = any(_holds_constant_comparison(when) for _, when in kept)
        if inexact:
            pair = sp.functions.elementary.piecewise.ExprCondPair
            return sp.Basic.__new__(sp.Piecewise, *(sp.Tuple.__new__(pair, *x) for x in kept))
        return sp.Piecewise(*kept)


def inert_range(kind: type[sp.Expr], term: sp.Expr, index: sp.Symbol, low: sp.Expr, high: sp.Expr) -> sp.Expr:
    """sympy's constructor would pull conditions out of the term, and merge nested sums."""
    result = sp.Expr.__new__(kind, term, sp.Tuple(index, low, high))
    result.is_commutative = True
    return result


def _unevaluated_extreme(kind: type[sp.Expr], arguments: list[sp.Expr]) -> sp.Expr:
    distinct = frozenset(arguments)
    if len(distinct) == 1:
        return arguments[0]
    result = sp.Expr.__new__(kind, *sp.ordered(distinct))
    result._argset = distinct
    return result


def _holds_constant_comparison(condition: sp.Basic) -> bool:
    comparisons = condition.atoms(sp.Rel)
    nested = condition.has(sp.Piecewise) or not _may_evaluate(condition)
    return nested or any((x.lhs - x.rhs).is_number for x in comparisons)


def _computed(node: Node) -> Node | None:
    """A derivative or a value at a point, written out if that can be done in a size to show."""
    if not isinstance(node, tree.Derivative | tree.At):
        return None
    body = _computed(node.body) or node.body
    if isinstance(node, tree.At):
        binders = {x.index for x in tree.walk(body) if isinstance(x, tree.OverRange)}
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
    if next(visits) > _MAX_DERIVATIVE_SIZE:
        raise NotDifferentiated
    if isinstance(node, Guarded):
        return _without_guards(node.value, visits)
    return node.with_children(lambda child: _without_guards(child, visits))


def _may_evaluate(*parts: sp.Basic) -> bool:
    """To learn the sign of a constant sum, sympy adds it up in floating point, which may never end."""
    risky = (sp.Sum, sp.Product, sp.Piecewise, sp.Min, sp.Max, sp.Subs)
    return not any(not x.free_symbols for part in parts for x in part.atoms(*risky))


def _bits(factor: sp.Expr) -> float:
    """The size of the number that sympy computes when it raises this factor to a power."""
    if factor.is_Rational:
        return 0 if abs(factor) == 1 else max(abs(factor.p).bit_length(), factor.q.bit_length())
    return _bits(factor.base) if factor.is_Pow and factor.exp.is_Rational else 0


def _too_large(exponent: sp.Expr) -> bool:
    if exponent.is_Rational:
        return bool(abs(exponent) > MAX_EXPONENT)
    return exponent.has(sp.oo, -sp.oo) or sign(MAX_EXPONENT**2 - exponent**2, doublings=2) != 1
