"""Evaluate a tree."""

import math
import time
from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import dataclass
from functools import cache, reduce
from typing import TypeAlias

from flint import arb, ctx, fmpq

from exactsub.notation import tree
from exactsub.notation.tree import Function, Node
from exactsub.prover.evaluator import jets, reals, tails
from exactsub.prover.evaluator.jets import Jet, Value
from exactsub.prover.evaluator.reals import Cause, NoValue, Real, Unknown

Point: TypeAlias = Mapping[str, fmpq]
Scope: TypeAlias = Mapping[str, Value]
_MAX_ORDER = 40
_MAX_DEGREE = 200
_SECONDS = 4
_ONE: Value = fmpq(1)
_IN_ARB: Mapping[str, Callable[[arb], arb]] = {
    "sin": arb.sin,
    "cos": arb.cos,
    "tan": arb.tan,
    "sinh": arb.sinh,
    "cosh": arb.cosh,
    "tanh": arb.tanh,
    "asin": arb.asin,
    "acos": arb.acos,
    "atan": arb.atan,
    "erf": arb.erf,
    "gamma": arb.gamma,
    "zeta": arb.zeta,
}


@dataclass(frozen=True)
class Care:
    """How much one evaluation may cost."""

    bits: int = 160
    terms: int = 60_000  # of all its sums
    longest_sum: int = 60_000


USUAL = Care()
QUICK = Care(terms=8000, longest_sum=500)
PRECISE = Care(bits=4096, terms=8000)


def value_at(node: Node, point: Point, care: Care = USUAL) -> Real:
    """Exact, or a ball that holds the value. It raises `NoValue` if there is none, or else `Unknown`."""
    with ctx.workprec(care.bits):
        try:
            return jets.constant_term(_Evaluator(care).value(node, point))
        except RecursionError:
            raise Unknown from None


def holds_at(condition: Node, point: Point) -> bool:
    with ctx.workprec(USUAL.bits):
        return _Evaluator(USUAL).holds(condition, point)


class _Evaluator:
    def __init__(self, care: Care) -> None:
        self._longest_sum = care.longest_sum
        self._tolerance = arb(2) ** -(care.bits // 5)  # of a series' tail
        self._terms_left = care.terms
        self._deadline = time.monotonic() + _SECONDS
        self._orders: jets.Degrees = ()  # of the derivatives that are open

    def value(self, node: Node, scope: Scope) -> Value:
        match node:
            case tree.Name():
                return scope[node.name]
            case tree.Number():
                return node.value
            case tree.Multiply():
                return reduce(jets.multiply, [self.value(x, scope) for x in node.factors], _ONE)
            case tree.Add():
                return reduce(jets.add, [self.value(x, scope) for x in node.terms])
            case tree.Power(base, exponent):
                if isinstance(base, tree.Constant) and base.name == "e":
                    return jets.exp(self.value(exponent, scope))
                return jets.power(self.value(base, scope), self.value(exponent, scope))
            case tree.Negate():
                return jets.negate(self.value(node.operand, scope))
            case tree.Divide(top, bottom):
                return jets.multiply(self.value(top, scope), jets.inverse(self.value(bottom, scope)))
            case tree.Call(function, arguments):
                return _call(function, [self.value(x, scope) for x in arguments])
            case tree.OverRange():
                return self._over_range(node, scope)
            case tree.Cases(values, conditions):
                for value, condition in zip(values, conditions):
                    if self.holds(condition, scope):
                        return self.value(value, scope)
                raise NoValue(Cause.NO_CASE)
            case tree.Derivative():
                return self._derivative(node, scope)
            case tree.At(body, variable, value):
                return self.value(body, {**scope, variable: self.value(value, scope)})
            case tree.Algebraic(root):
                return root.ball(ctx.prec)
            case tree.Foreign(function, arguments):
                return self._foreign(function, [self.value(x, scope) for x in arguments])
            case tree.Constant("pi" | "e"):
                return arb.pi() if node == tree.PI else arb.const_e()
            case tree.Constant("undefined"):
                raise NoValue(Cause.NO_CASE)
        raise Unknown

    def holds(self, condition: Node, scope: Scope) -> bool:
        match condition:
            case tree.Comparison(left, operator, right):
                return _sign(self.value(tree.minus(left, right), scope)) in tree.SIGNS_ALLOWED[operator]
            case tree.And(parts):
                return all(self.holds(part, scope) for part in parts)
            case tree.Or(parts):
                return any(self.holds(part, scope) for part in parts)
            case tree.Not(operand):
                return not self.holds(operand, scope)
        raise Unknown

    def _whole(self, node: Node, scope: Scope) -> int:
        if (n := reals.whole(self.value(node, scope))) is None:
            raise Unknown
        return n

    def _derivative(self, node: tree.Derivative, scope: Scope) -> Value:
        order = self._whole(node.order, scope)
        outer = self._orders
        if not order:
            return self.value(node.body, scope)
        if not 0 < order <= _MAX_ORDER - sum(outer):
            raise Unknown
        self._orders = orders = (*outer, order)
        try:
            moved = jets.moved(scope[node.variable], orders)
            return jets.last_derivative(self.value(node.body, {**scope, node.variable: moved}), orders)
        finally:
            self._orders = outer

    def _foreign(self, function: tree.ForeignFunction, arguments: list[Value]) -> Value:
        numbers = [x for x in arguments if not isinstance(x, Jet)]
        if len(numbers) < len(arguments):
            raise Unknown
        rationals = [x for x in numbers if isinstance(x, fmpq)]
        if len(rationals) == len(numbers) and (explicit := function.at(rationals)):
            return self.value(explicit, {})
        if function.name in _IN_ARB and len(numbers) == 1:
            return reals.finite(_IN_ARB[function.name](arb(numbers[0])))
        raise Unknown

    def _over_range(self, node: tree.OverRange, scope: Scope) -> Value:
        low = self._whole(node.low, scope)
        end = None if node.high == tree.INFINITY else self._whole(node.high, scope) + 1
        if end is not None and end - low <= self._longest_sum:
            return _combined(node, self._terms(node, range(low, end), scope))
        if not isinstance(node, tree.Sum):
            raise Unknown
        if end is not None:
            degree = _degree(node.body, node.index)
            if degree <= _MAX_DEGREE:
                first_terms = self._terms(node, range(low, low + int(degree) + 1), scope)
                return _polynomial_sum(list(first_terms), end - low)
        return self._sum_with_tail(node, low, end, scope)

    def _terms(self, node: tree.OverRange, indices: range, scope: Scope) -> Iterator[Value]:
        for index in indices:
            self._terms_left -= 1
            if self._terms_left < 0 or time.monotonic() > self._deadline:
                raise Unknown
            yield self.value(node.body, {**scope, node.index: fmpq(index)})

    def _sum_with_tail(self, node: tree.Sum, low: int, end: int | None, scope: Scope) -> Value:
        """The first terms, and a ball for the rest. A series' tail also bounds that of a long finite sum."""
        try:
            start, tail = self._cut(node, low, scope)
        except NoValue:
            if end is None:
                raise
            raise Unknown from None  # a finite sum has a value even where its series diverges
        past_the_end = end is not None and start > end
        if past_the_end or start - low > self._longest_sum:
            raise Unknown
        partial = _combined(node, self._terms(node, range(low, start), scope))
        return partial if tail.is_zero() else jets.add(partial, jets.any_within(tail, self._orders))

    def _cut(self, node: tree.Sum, low: int, scope: Scope) -> tails.Cut:
        nearby = {name: jets.widened(value) for name, value in scope.items()}
        moving = frozenset(name for name, value in scope.items() if isinstance(value, Jet))
        constant: Callable[[Node], Value] = cache(lambda part: self.value(part, nearby))
        return tails.cut(node, low, constant, moving, self._tolerance)


def _sign(x: Value) -> int:
    """On a boundary that moves, a derivative may not exist."""
    sign = reals.sign(jets.constant_term(x))
    if sign == 0 and isinstance(x, Jet):
        raise Unknown
    return sign


def _call(function: Function, arguments: list[Value]) -> Value:
    first, last = arguments[0], arguments[-1]
    match function:
        case Function.LOG if len(arguments) == 1:
            return jets.log(first)
        case Function.LOG:
            return jets.multiply(jets.log(first), jets.inverse(jets.log(last)))
        case Function.ABS:
            return (
                jets.multiply(first, fmpq(_sign(first))) if isinstance(first, Jet) else reals.absolute(first)
            )
        case Function.MIN | Function.MAX:
            return reduce(lambda a, b: _extreme(a, b, greatest=function == Function.MAX), arguments)
        case Function.FLOOR | Function.CEILING:
            if not isinstance(first, fmpq):
                raise Unknown
            return fmpq(first.floor() if function == Function.FLOOR else first.ceil())
        case Function.ODD_ROOT:
            sign = fmpq(_sign(first))
            return jets.multiply(sign, jets.power(jets.multiply(sign, first), jets.inverse(last)))
        case Function.BINOMIAL if (bottom := reals.whole(last)) is not None:
            return jets.binomial(first, bottom)
    if isinstance(first, Jet) or isinstance(last, Jet):
        raise Unknown
    if function == Function.FACTORIAL:
        return reals.factorial(first)
    return _binomial_by_gamma(first, last)


def _binomial_by_gamma(top: Real, bottom: Real) -> Real:
    """Only to the right of all the poles."""
    rest = top - bottom
    if not (top > -1 and bottom > -1 and rest > -1):
        raise Unknown
    return reals.factorial(top) / (reals.factorial(bottom) * reals.factorial(rest))


def _extreme(a: Value, b: Value, *, greatest: bool) -> Value:
    if not isinstance(a, Jet) and not isinstance(b, Jet):
        return reals.extreme(a, b, greatest=greatest)
    if _sign(jets.add(a, jets.negate(b))) > 0:
        return a if greatest else b
    return b if greatest else a


def _combined(node: tree.OverRange, terms: Iterable[Value]) -> Value:
    adding = isinstance(node, tree.Sum)
    result: Value = fmpq(0 if adding else 1)
    for term in terms:
        result = jets.add(result, term) if adding else jets.multiply(result, term)
        if not isinstance(result, Jet):
            result = reals.lightened(result)
    return result


def _degree(node: Node, index: str) -> float:
    """At least the degree of a polynomial in the index; infinite for anything else."""
    if index not in node.free_names:
        return 0
    match node:
        case tree.Name():
            return 1
        case tree.Add() | tree.Negate():
            return max(_degree(part, index) for part in node.children)
        case tree.Multiply(factors):
            return sum(_degree(factor, index) for factor in factors)
        case tree.Divide(top, bottom) if index not in bottom.free_names:
            return _degree(top, index)
        case tree.Power(base, tree.Number(n)) if n.q == 1 and 0 < n <= _MAX_DEGREE:
            return _degree(base, index) * int(n)
    return math.inf


def _polynomial_sum(first_terms: list[Value], count: int) -> Value:
    """By Newton's forward differences."""
    total: Value = fmpq(0)
    differences = first_terms
    for order in range(1, len(first_terms) + 1):
        total = jets.add(total, jets.multiply(differences[0], jets.binomial(fmpq(count), order)))
        differences = [jets.add(b, jets.negate(a)) for a, b in zip(differences, differences[1:])]
    return total
