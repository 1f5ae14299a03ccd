"""Differentiate a tree. The result has a value only where the derivative is sure to exist."""

import itertools
import math
from contextlib import suppress
from dataclasses import dataclass, replace

from exactsub.notation import tree
from exactsub.notation.tree import ONE, TRUE, UNDEFINED, ZERO, Function, Node, minus

MAX_ORDER = 40
_MAX_NODES = 100_000
_MAX_RATIOS = 64


class NotDifferentiated(Exception):
    """No rule here applies. The derivative may exist all the same."""


@dataclass(frozen=True, eq=False)
class Guarded(Node):
    """`value`, but only where `guard` has a value too."""

    value: Node
    guard: Node


@dataclass(frozen=True, eq=False)
class PowerDerivative(Node):
    """The derivative of base^exponent in its base. At base 0, the usual formula may divide by zero."""

    base: Node
    exponent: Node
    order: int

    def by_formula(self) -> Node:
        """e (e - 1) ... (e - order + 1) base^(e - order), for the exponent e."""
        *falling, lowered = (minus(self.exponent, tree.number(n)) for n in range(self.order + 1))
        return _times(*falling, tree.Power(self.base, lowered))


def derivative(body: Node, variable: str, order: int) -> Node:
    if order > MAX_ORDER:
        raise NotDifferentiated(f"a derivative of order over {MAX_ORDER} is past the limit")
    differentiator = Differentiator(variable)
    result = body
    for _ in range(order):
        result = differentiator.guarded(result)
    return result


class Differentiator:
    """It remembers its results, so that those of higher order share their parts."""

    def __init__(self, variable: str) -> None:
        self.variable = variable
        self._known: dict[Node, Node] = {}

    def guarded(self, node: Node) -> Node:
        """The slope of log u is u'/u, which has values where log u has none."""
        return Guarded(self.slope(node), node)

    def varies(self, node: Node) -> bool:
        return self.variable in node.free_names

    def slope(self, node: Node) -> Node:
        if not self.varies(node):
            return ZERO
        if node not in self._known:
            if len(self._known) > _MAX_NODES:
                raise NotDifferentiated("a derivative is too large")
            self._known[node] = self._by_rule(node)
        return self._known[node]

    def _by_rule(self, node: Node) -> Node:
        match node:
            case tree.Name():
                return ONE
            case tree.Add(terms):
                return _total(*map(self.slope, terms))
            case tree.Negate(operand):
                return tree.Negate(self.slope(operand))
            case tree.Multiply(factors):
                return self._of_product(factors)
            case tree.Divide(top, bottom):
                return self.slope(_as_product(top, bottom))
            case tree.Power(base, exponent) if self.varies(exponent):
                return _times(node, self.guarded(_times(exponent, _log(base))))
            case tree.Power(base, exponent):
                return _times(PowerDerivative(base, exponent, 1), self.slope(base))
            case PowerDerivative(_, exponent, _) if self.varies(exponent):
                return self.slope(node.by_formula())
            case PowerDerivative(base, exponent, order):
                return _times(PowerDerivative(base, exponent, order + 1), self.slope(base))
            case Guarded(value, guard):
                return Guarded(self.slope(value), guard)
            case tree.Call():
                return self._of_call(node)
            case tree.Cases():
                return self._of_cases(node)
            case tree.OverRange() if not self.varies(node.low) and not self.varies(node.high):
                return self._of_range(node)
            case tree.Derivative(body, variable, tree.Number(order)) if order.q == 1 and order >= 0:
                return self.slope(derivative(body, variable, int(order)))
            case tree.Derivative(body, variable, order) if not self.varies(order):
                return replace(node, body=self.guarded(body))
            case tree.At():
                return self._of_value_at_point(node)
        raise NotDifferentiated(f"no rule differentiates a part of this formula in {self.variable}")

    def _of_product(self, factors: tuple[Node, ...]) -> Node:
        terms = []
        for n, factor in enumerate(factors):
            terms.append(_times(*factors[:n], self.slope(factor), *factors[n + 1 :]))
        return _total(*terms)

    def _of_value_at_point(self, node: tree.At) -> Node:
        """By the chain rule: the body may vary, and so may the point."""
        directly = ZERO if node.variable == self.variable else replace(node, body=self.slope(node.body))
        if not self.varies(node.value):
            return directly
        outer = replace(node, body=Differentiator(node.variable).slope(node.body))
        return _total(directly, _times(outer, self.slope(node.value)))

    def _of_call(self, node: tree.Call) -> Node:
        first, *others = node.arguments
        match node.function, others:
            case Function.LOG, []:
                return tree.Divide(self.slope(first), first)
            case Function.LOG, [base]:
                return self.slope(tree.Divide(_log(first), _log(base)))
            case Function.ODD_ROOT, [order]:
                return tree.Divide(_times(node, self.slope(first)), _times(order, first))
            case Function.ABS, []:
                return self.slope(tree.Call(Function.MAX, (first, tree.Negate(first))))
            case Function.MIN | Function.MAX, _:
                rest = others[0] if len(others) == 1 else tree.Call(node.function, tuple(others))
                wins = tree.Comparison(first, "<" if node.function == Function.MIN else ">", rest)
                return self.slope(tree.Cases((first, rest), (wins, TRUE)))
            case Function.BINOMIAL, [bottom] if not self.varies(bottom):
                return self.slope(_binomial_as_product(first, bottom))
        raise NotDifferentiated(f"no rule differentiates a {node.function} in {self.variable}")

    def _of_cases(self, node: tree.Cases) -> Node:
        """A boundary that moves with the variable may be a corner or a jump, so no slope is given on it."""
        values: list[Node] = []
        conditions: list[Node] = []
        for value, condition in zip(node.values, node.conditions):
            for comparison in _comparisons(condition):
                gap = minus(comparison.left, comparison.right)
                if self.varies(gap):
                    continuous_gap = Guarded(gap, self.slope(gap))
                    values.append(UNDEFINED)
                    conditions.append(tree.Comparison(continuous_gap, "==", ZERO))
            values.append(self.slope(value))
            conditions.append(condition)
        return tree.Cases(tuple(values), tuple(conditions))

    def _of_range(self, node: tree.OverRange) -> Node:
        if node.low == tree.MINUS_INFINITY:
            raise NotDifferentiated("a range from minus infinity is not differentiated")
        slope = self.slope(node.body)
        if isinstance(node, tree.Product):
            if node.high == tree.INFINITY:
                raise NotDifferentiated("an infinite product is not differentiated")
            return _times(node, tree.Sum(tree.Divide(slope, node.body), node.index, node.low, node.high))
        if node.high == tree.INFINITY:
            # Term by term is valid if the terms fall geometrically, and not only because a factor is zero.
            sizes = (tree.Call(Function.ABS, (ratio,)) for ratio in self._series_ratios(node))
            falling = tree.And(tuple(tree.Comparison(size, "<", ONE) for size in sizes))
            slope = Guarded(slope, tree.Cases((ZERO,), (falling,)))
        return replace(node, body=slope)

    def _series_ratios(self, series: tree.OverRange) -> list[Node]:
        """Factors that are free of the variable may be of any kind, and count with their limiting ratio."""
        index = series.index
        with suppress(NotDifferentiated):
            return _ratios(series.body, index)
        ratios = []
        for factors in self._monomials(series.body, index):
            weight = _times(*(x for x in factors if not self.varies(x) and index in x.free_names))
            following = tree.At(weight, index, tree.Add((tree.Name(index), ONE)))
            size = tree.Call(Function.ABS, (tree.Divide(following, weight),))
            limit = tree.Limit(size, index, tree.INFINITY, whole=True)
            moving = _times(*filter(self.varies, factors))
            ratios += [_times(limit, ratio) for ratio in _ratios(moving, index)]
        return list(dict.fromkeys(ratios))

    def _monomials(self, term: Node, index: str) -> list[list[Node]]:
        """The factors of each part of a sum that is multiplied out, where it holds both letters."""
        if not self.varies(term) or index not in term.free_names:
            return [[term]]
        match term:
            case tree.Add() | tree.Negate():
                return [factors for part in term.children for factors in self._monomials(part, index)]
            case Guarded(value, _):
                return self._monomials(value, index)
            case tree.Divide(top, bottom):
                return self._monomials(_as_product(top, bottom), index)
            case tree.Multiply(factors):
                choices = [self._monomials(factor, index) for factor in factors]
                if math.prod(map(len, choices)) > _MAX_RATIOS:
                    raise NotDifferentiated("an infinite sum has too many parts to differentiate")
                return [list(itertools.chain(*choice)) for choice in itertools.product(*choices)]
        return [[term]]


def _log(argument: Node) -> Node:
    return tree.Call(Function.LOG, (argument,))


def _as_product(top: Node, bottom: Node) -> Node:
    return tree.Multiply((top, tree.Power(bottom, tree.number(-1))))


def _comparisons(condition: Node) -> list[tree.Comparison]:
    if isinstance(condition, tree.Comparison):
        return [condition]
    if not isinstance(condition, tree.Condition):
        raise NotDifferentiated("a condition is not a comparison")
    return [comparison for part in condition.children for comparison in _comparisons(part)]


def _binomial_as_product(top: Node, bottom: Node) -> Node:
    if not isinstance(bottom, tree.Number) or bottom.value.q != 1 or not 0 <= bottom.value <= MAX_ORDER:
        raise NotDifferentiated("a binomial is differentiated only with a small whole number below")
    factors = (minus(top, tree.number(n)) for n in range(int(bottom.value)))
    return tree.Divide(_times(*factors), tree.Call(Function.FACTORIAL, (bottom,)))


def _ratios(term: Node, index: str) -> list[Node]:
    """The ratios r of a term that is a sum of polynomial * r^index."""
    if index not in term.free_names or isinstance(term, tree.Name):
        return [ONE]
    match term:
        case tree.Add() | tree.Negate():
            return list(dict.fromkeys(ratio for part in term.children for ratio in _ratios(part, index)))
        case Guarded(value, _):
            return _ratios(value, index)
        case tree.Multiply(factors):
            return _products([_ratios(factor, index) for factor in factors])
        case tree.Divide(top, bottom):
            return _ratios(_as_product(top, bottom), index)
        case tree.Power(base, exponent) | PowerDerivative(base, exponent, _) if index not in base.free_names:
            if tree.degree(exponent, {index}) <= 1:  # otherwise the ratio is not constant
                following = tree.At(exponent, index, tree.Add((tree.Name(index), ONE)))
                return [tree.Power(base, minus(following, exponent))]
        case tree.Power(base, tree.Number(n)) | PowerDerivative(base, tree.Number(n), _) if n.q == 1:
            if 0 <= n <= _MAX_RATIOS:
                return _products([_ratios(base, index)] * int(n))
            if not any(isinstance(part, tree.Add) and index in part.free_names for part in _factors(base)):
                return [tree.Power(ratio, tree.Number(n)) for ratio in _ratios(base, index)]
    raise NotDifferentiated("an infinite sum of this kind is not differentiated")


def _factors(node: Node) -> list[Node]:
    if isinstance(node, tree.Multiply | tree.Divide | tree.Negate):
        return [factor for child in node.children for factor in _factors(child)]
    if isinstance(node, tree.Power):
        return _factors(node.base)
    return [node]


def _products(choices: list[list[Node]]) -> list[Node]:
    """Each product that takes one ratio from every list."""
    result: list[Node] = [ONE]
    for ratios in choices:
        result = list(dict.fromkeys(_times(a, b) for a, b in itertools.product(result, ratios)))
        if len(result) > _MAX_RATIOS:
            raise NotDifferentiated("an infinite sum has too many parts to differentiate")
    return result


def _total(*terms: Node) -> Node:
    terms = tuple(term for term in terms if term != ZERO)
    if not terms:
        return ZERO
    return terms[0] if len(terms) == 1 else tree.Add(terms)


def _times(*factors: Node) -> Node:
    """Dropping a factor beside a zero loses no domain, since the guard holds the whole formula."""
    if ZERO in factors:
        return ZERO
    factors = tuple(factor for factor in factors if factor != ONE)
    if not factors:
        return ONE
    return factors[0] if len(factors) == 1 else tree.Multiply(factors)
