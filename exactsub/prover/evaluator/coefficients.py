"""A coefficient of a tree's Laurent series around 0."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from functools import reduce

from flint import fmpq

from exactsub.notation import tree
from exactsub.notation.tree import Function, Node
from exactsub.prover.evaluator import jets, reals
from exactsub.prover.evaluator.laurent import Laurent
from exactsub.prover.evaluator.linear import Linear, Setting
from exactsub.prover.evaluator.reals import NoValue, Real, TooShort, Unknown
from exactsub.prover.evaluator.surroundings import Surroundings

_SPARE_TERMS = (3, 12, 48)  # for those that cancel, or that a pole moves up
_MAX_ORDER = 2000
_MAX_TERMS = 2000
_NEAR_ZERO = fmpq(1, 2**20)


def coefficient(node: tree.Coefficient, around: Surroundings) -> Real:
    order = around.whole(node.order)
    if around.moves(node) or order > _MAX_ORDER:
        raise Unknown
    for spare in _SPARE_TERMS:
        try:
            return _Expander(around, node.variable, max(order, 0) + spare).of(node.body)[order]
        except TooShort:
            continue
    raise Unknown


@dataclass(frozen=True)
class _Expander:
    around: Surroundings
    variable: str
    length: int

    def _varies(self, node: Node) -> bool:
        return self.variable in node.free_names

    def _value(self, node: Node) -> Real:
        return jets.constant_term(self.around.value(node))

    def _constant(self, c: Real) -> Laurent:
        return Laurent.monomial(c, 0, self.length)

    def _times(self, a: Laurent, b: Laurent) -> Laurent:
        return a.times(b, self.around.budget)

    def _quotient(self, a: Laurent, b: Laurent) -> Laurent:
        return self._times(a, b.power(fmpq(-1), self.around.budget))

    def of(self, node: Node) -> Laurent:
        budget = self.around.budget
        if not self._varies(node):
            return self._constant(self._value(node))
        match node:
            case tree.Name():
                return Laurent.monomial(fmpq(1), 1, self.length)
            case tree.Add(terms):
                return reduce(Laurent.plus, map(self.of, terms))
            case tree.Negate(operand):
                return self.of(operand).negated()
            case tree.Multiply(factors):
                return reduce(self._times, map(self.of, factors))
            case tree.Divide(top, bottom):
                return self._quotient(self.of(top), self.of(bottom))
            case tree.Power(base, exponent):
                return self._power(base, exponent)
            case tree.Call(Function.LOG, arguments):
                return reduce(self._quotient, [self.of(x).log(budget) for x in arguments])
            case tree.Call(Function.BINOMIAL, (top, bottom)) if not self._varies(bottom):
                return self._binomial(self.of(top), self.around.whole(bottom))
            case tree.Cases(values, conditions) if not any(map(self._varies, conditions)):
                places = tuple(map(tree.number, range(len(values))))
                return self.of(values[self.around.whole(tree.Cases(places, conditions))])
            case tree.Derivative(body, variable, order) if variable == self.variable:
                return self._derivative(self.of(body), order)
            case tree.OverRange() if not self._varies(node.low) and not self._varies(node.high):
                return self._over_range(node)
        raise Unknown

    def _power(self, base: Node, exponent: Node) -> Laurent:
        budget = self.around.budget
        if base == tree.E:
            return self.of(exponent).exp(budget)
        series = self.of(base)
        if self._varies(exponent):
            return self._times(self.of(exponent), series.log(budget)).exp(budget)
        power = self._value(exponent)
        return self._constant(fmpq(1)) if power == 0 else series.power(power, budget)

    def _binomial(self, top: Laurent, count: int) -> Laurent:
        result = self._constant(fmpq(count >= 0))
        for n in range(count):
            self.around.budget.spend_term()
            factor = self._times(top.plus(self._constant(fmpq(-n))), self._constant(fmpq(1, n + 1)))
            result = self._times(result, factor)
        return result

    def _derivative(self, series: Laurent, order: Node) -> Laurent:
        if self._varies(order) or not 0 <= (count := self.around.whole(order)) <= _MAX_ORDER:
            raise Unknown
        for _ in range(count):
            series = series.derivative()
        return series

    def _terms(self, node: tree.OverRange, low: int, end: int) -> Iterator[Laurent]:
        if end - low > _MAX_TERMS:
            raise Unknown
        for index in range(low, end):
            self.around.budget.spend_term()
            yield self.of(tree.replaced(node.body, {node.index: tree.number(index)}))

    def _over_range(self, node: tree.OverRange) -> Laurent:
        low = self.around.whole(node.low)
        if node.high == tree.INFINITY and isinstance(node, tree.Sum):
            return self._power_series(node, low)
        terms = self._terms(node, low, self.around.whole(node.high) + 1)
        if isinstance(node, tree.Sum):
            return reduce(Laurent.plus, terms, self._constant(fmpq(0)))
        return reduce(self._times, terms, self._constant(fmpq(1)))

    def _power_series(self, node: tree.Sum, low: int) -> Laurent:
        """One with terms c_j s^(aj + b). If it converges at one s, it is analytic nearer to 0."""
        degree = self._degree(node.body, node.index, low)
        slope, first = reals.whole(degree.slopes.get(0)), reals.whole(degree.first)
        if slope is None or first is None or slope <= 0:
            raise Unknown
        try:
            self.around.value(node, {self.variable: _NEAR_ZERO})
        except NoValue:
            raise Unknown from None
        coefficients: list[Real] = [fmpq(0)] * self.length
        for count, place in enumerate(range(0, self.length, slope)):
            self.around.budget.spend_term()
            at_one = self.around.value(node.body, {self.variable: fmpq(1), node.index: fmpq(low + count)})
            coefficients[place] = jets.constant_term(at_one)
        return Laurent(first, tuple(coefficients))

    def _degree(self, node: Node, index: str, low: int) -> Linear:
        """Of a monomial in the variable, as a function of the index."""
        if not self._varies(node):
            return Linear(fmpq(0), {})
        match node:
            case tree.Name():
                return Linear(fmpq(1), {})
            case tree.Negate() | tree.Multiply():
                return reduce(Linear.plus, (self._degree(part, index, low) for part in node.children))
            case tree.Divide(top, bottom):
                return self._degree(top, index, low).minus(self._degree(bottom, index, low))
            case tree.Power(base, exponent) if not self._varies(exponent):
                indices = {index: Linear(fmpq(low), {0: fmpq(1)})}
                setting = Setting(indices, {}, self.around.value, frozenset())
                inner, outer = self._degree(base, index, low), setting.needs_linear(exponent)
                if not inner.slopes and outer.is_whole:
                    return outer.times(inner.first)
        raise Unknown
