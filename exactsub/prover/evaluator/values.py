"""Evaluate a tree."""

import time
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from functools import cache, reduce

from flint import arb, ctx, fmpq

from exactsub.notation import tree
from exactsub.notation.tree import Function, Node
from exactsub.prover.evaluator import jets, reals, tails
from exactsub.prover.evaluator.jets import Jet, Value
from exactsub.prover.evaluator.reals import Cause, NoValue, Real, Unknown

Point = Mapping[str, fmpq]
Scope = Mapping[str, Value]
_MAX_ORDER = 40
_MAX_DEGREE = 200
_SECONDS = 4
_IN_ARB = frozenset("sin cos tan sinh cosh tanh asin acos atan erf gamma zeta".split())


@dataclass(frozen=True)
class Care:
    """How much one evaluation may cost."""

    bits: int = 160
    terms: int = 60_000  # of all its sums
    longest_sum: int = 60_000


USUAL, QUICK, PRECISE = Care(), Care(terms=8000, longest_sum=500), Care(bits=4096, terms=8000)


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
                return reduce(jets.multiply, [self.value(x, scope) for x in node.factors], fmpq(1))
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
        order, outer = self._whole(node.order, scope), self._orders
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
        if all(isinstance(x, fmpq) for x in numbers) and (explicit := function.at(numbers)):
            return self.value(explicit, {})
        if function.name in _IN_ARB and len(numbers) == 1:
            return reals.finite(getattr(arb(numbers[0]), function.name)())
        raise Unknown

    def _over_range(self, node: tree.OverRange, scope: Scope) -> Value:
        low = self._whole(node.low, scope)
        end = None if node.high == tree.INFINITY else self._whole(node.high, scope) + 1

        def term(index: int) -> Value:
            self._terms_left -= 1
            if self._terms_left < 0 or time.monotonic() > self._deadline:
                raise Unknown
            return self.value(node.body, {**scope, node.index: fmpq(index)})

        if end is not None and end - low <= self._longest_sum:
            return _combined(node, map(term, range(low, end)))
        if not isinstance(node, tree.Sum):
            raise Unknown
        if end is not None and (degree := _degree(node.body, node.index)) <= _MAX_DEGREE:
            return _polynomial_sum([term(low + n) for n in range(int(degree) + 1)], end - low)
        try:
            start, tail = self._tail(node, low, scope)
        except NoValue:
            if end is None:
                raise
            raise Unknown from None
        if end is not None and start > end or start - low > self._longest_sum:
            raise Unknown
        partial = _combined(node, map(term, range(low, start)))
        return partial if tail.is_zero() else jets.add(partial, jets.any_within(tail, self._orders))

    def _tail(self, node: tree.Sum, low: int, scope: Scope) -> tuple[int, arb]:
        nearby = {name: jets.widened(value) for name, value in scope.items()}
        moving = frozenset(name for name, value in scope.items() if isinstance(value, Jet))
        constant: Callable[[Node], Value] = cache(lambda part: self.value(part, nearby))
        return tails.cut(node, low, constant, moving, self._tolerance)


def _sign(x: Value) -> int:
    """On a boundary that moves, a derivative may not exist."""
    if not (sign := reals.sign(jets.constant_term(x))) and isinstance(x, Jet):
        raise Unknown
    return sign


def _call(function: Function, arguments: list[Value]) -> Value:
    first, last = arguments[0], arguments[-1]
    match function:
        case Function.LOG:
            return (
                jets.multiply(jets.log(first), jets.inverse(jets.log(last)))
                if arguments[1:]
                else jets.log(first)
            )
        case Function.ABS:
            return jets.multiply(first, fmpq(_sign(first))) if isinstance(first, Jet) else abs(first)
        case Function.MIN | Function.MAX:
            return reduce(lambda a, b: _extreme(a, b, function == Function.MAX), arguments)
        case Function.ODD_ROOT:
            sign = fmpq(_sign(first))
            return jets.multiply(sign, jets.power(jets.multiply(sign, first), jets.inverse(last)))
        case Function.BINOMIAL if (bottom := reals.whole(last)) is not None:
            return jets.binomial(first, bottom)
    if isinstance(first, Jet) or isinstance(last, Jet):
        raise Unknown
    if function == Function.FACTORIAL:
        return reals.factorial(first)
    if not (last > -1 and first - last > -1 and first > -1):
        raise Unknown
    return reals.factorial(first) / (reals.factorial(last) * reals.factorial(first - last))


def _extreme(a: Value, b: Value, greatest: bool) -> Value:
    if isinstance(a, Jet) or isinstance(b, Jet):
        return a if (_sign(jets.add(a, jets.negate(b))) > 0) == greatest else b
    return reals.extreme(a, b, greatest)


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
    return float("inf")


def _polynomial_sum(first_terms: list[Value], count: int) -> Value:
    """By Newton's forward differences."""
    total: Value = fmpq(0)
    differences = first_terms
    for order in range(1, len(first_terms) + 1):
        total = jets.add(total, jets.multiply(differences[0], jets.binomial(fmpq(count), order)))
        differences = [jets.add(b, jets.negate(a)) for a, b in zip(differences, differences[1:])]
    return total
