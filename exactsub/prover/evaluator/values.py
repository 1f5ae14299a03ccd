"""Evaluate a tree."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import reduce
from typing import TypeAlias

from flint import arb, ctx, fmpq

from exactsub.notation import tree
from exactsub.notation.tree import Node
from exactsub.prover.evaluator import calls, jets, reals
from exactsub.prover.evaluator.asymptotics.limits import limit
from exactsub.prover.evaluator.coefficients import coefficient
from exactsub.prover.evaluator.jets import Jet, Value
from exactsub.prover.evaluator.ranges import Partials, Ranges
from exactsub.prover.evaluator.reals import Cause, Infinity, NoValue, Real, Unknown
from exactsub.prover.evaluator.surroundings import Budget, Scope, Surroundings

Point: TypeAlias = Mapping[str, fmpq]
_MAX_ORDER = 40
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
    seconds: float = 0.5  # of this thread's own work, so a busy machine changes no answer


USUAL = Care()
QUICK = Care(terms=8000, longest_sum=500, seconds=0.25)
PRECISE = Care(bits=4096, terms=8000)


def value_at(node: Node, point: Point, care: Care = USUAL) -> Real:
    """Exact, or a ball that holds the value. It raises `NoValue` if there is none, or else `Unknown`."""
    with ctx.workprec(care.bits):
        try:
            return jets.constant_term(_Evaluator(care).value(node, point))
        except RecursionError:
            raise Unknown from None


def extended_value_at(node: Node, point: Point, care: Care = USUAL) -> Real | Infinity:
    """Like `value_at`, but infinity itself, and a series or limit that is surely infinite, have a value."""
    with ctx.workprec(care.bits):
        try:
            return _Evaluator(care).extended(node, point)
        except RecursionError:
            raise Unknown from None


def holds_at(condition: Node, point: Point) -> bool:
    with ctx.workprec(USUAL.bits):
        return _Evaluator(USUAL).holds(condition, point)


class _Evaluator:
    def __init__(self, care: Care) -> None:
        self._longest_sum = care.longest_sum
        self._tolerance = arb(2) ** -(care.bits // 5)  # of a series' tail
        self._partials: Partials = {}
        self._budget = Budget(care.terms, care.seconds)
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
                return calls.call(function, [self.value(x, scope) for x in arguments])
            case tree.OverRange():
                return _finite(self._ranges(scope).value(node), Cause.DIVERGENCE)
            case tree.Cases(values, conditions):
                for value, condition in zip(values, conditions):
                    if self.holds(condition, scope):
                        return self.value(value, scope)
                raise NoValue(Cause.NO_CASE)
            case tree.Derivative():
                return self._derivative(node, scope)
            case tree.Limit():
                return _finite(limit(node, self._ranges(scope)), Cause.INFINITE_LIMIT)
            case tree.Coefficient():
                return coefficient(node, self._around(scope))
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

    def extended(self, node: Node, scope: Scope) -> Real | Infinity:
        """Infinities pass through signs, sums and products, where that needs no convention."""
        match node:
            case tree.Constant("oo"):
                return Infinity.PLUS
            case tree.Negate(operand):
                return _extended_product(fmpq(-1), self.extended(operand, scope))
            case tree.Multiply(factors) if factors:
                return reduce(_extended_product, [self.extended(x, scope) for x in factors])
            case tree.Divide(top, bottom):
                inverse = jets.constant_term(jets.inverse(self.value(bottom, scope)))
                return _extended_product(self.extended(top, scope), inverse)
            case tree.Add(terms):
                return reduce(_extended_sum, [self.extended(x, scope) for x in terms])
            case tree.Cases(values, conditions):
                for value, condition in zip(values, conditions):
                    if self.holds(condition, scope):
                        return self.extended(value, scope)
            case tree.Limit():
                return limit(node, self._ranges(scope))
            case tree.OverRange():
                total = self._ranges(scope).value(node)
                return total if isinstance(total, Infinity) else jets.constant_term(total)
        return jets.constant_term(self.value(node, scope))

    def holds(self, condition: Node, scope: Scope) -> bool:
        match condition:
            case tree.Comparison(left, operator, right):
                sign = calls.sign_of(self.value(tree.minus(left, right), scope))
                return sign in tree.SIGNS_ALLOWED[operator]
            case tree.And(parts):
                return all(self.holds(part, scope) for part in parts)
            case tree.Or(parts):
                return any(self.holds(part, scope) for part in parts)
            case tree.Not(operand):
                return not self.holds(operand, scope)
        raise Unknown

    def _derivative(self, node: tree.Derivative, scope: Scope) -> Value:
        order = self._around(scope).whole(node.order)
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

    def _around(self, scope: Scope) -> Surroundings:
        return Surroundings(self.value, scope, self._budget)

    def _ranges(self, scope: Scope) -> Ranges:
        return Ranges(self._around(scope), self._longest_sum, self._tolerance, self._orders, self._partials)


def _finite(x: Value | Infinity, cause: Cause) -> Value:
    if isinstance(x, Infinity):
        raise NoValue(cause)
    return x


def _extended_sum(a: Real | Infinity, b: Real | Infinity) -> Real | Infinity:
    if not isinstance(a, Infinity):
        return b if isinstance(b, Infinity) else a + b
    if isinstance(b, Infinity) and a != b:
        raise NoValue(Cause.DIVERGENCE)
    return a


def _extended_product(a: Real | Infinity, b: Real | Infinity) -> Real | Infinity:
    if not isinstance(a, Infinity) and not isinstance(b, Infinity):
        return a * b
    first, second = (x.value if isinstance(x, Infinity) else reals.sign(x) for x in (a, b))
    if not first * second:
        raise NoValue(Cause.DIVERGENCE)
    return Infinity(first * second)
