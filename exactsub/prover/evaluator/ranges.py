"""Sums and products, over finite and infinite ranges."""

from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cache
from itertools import chain
from typing import TypeAlias

from flint import arb, fmpq

from exactsub.notation import tree
from exactsub.notation.tree import Function, Node
from exactsub.prover.evaluator import jets, reals, slow_tails, tails
from exactsub.prover.evaluator.jets import Jet, Value
from exactsub.prover.evaluator.reals import Cause, Diverges, Infinity, NoValue, Unknown
from exactsub.prover.evaluator.surroundings import Surroundings

_MAX_DEGREE = 200
_FEW_TERMS = 100
# For a range and the values of its other names: where it ended when it was last run, and with what result.
Partials: TypeAlias = dict[tuple[object, ...], tuple[int, Value]]


@dataclass(frozen=True)
class Ranges:
    around: Surroundings
    longest_sum: int
    tolerance: arb  # of a series' tail
    orders: jets.Degrees  # of the derivatives that are open
    partials: Partials

    def value(self, node: tree.OverRange) -> Value | Infinity:
        if node.low == tree.MINUS_INFINITY:
            return self._from_minus_infinity(node)
        low = self.around.whole(node.low)
        if node.high == tree.INFINITY:
            return self._series(node, low) if isinstance(node, tree.Sum) else self._product(node, low)
        end = self.around.whole(node.high) + 1
        if end - low <= self.longest_sum:
            return self._finite(node, low, end)
        if not isinstance(node, tree.Sum):
            raise Unknown
        return self._long_sum(node, low, end)

    def _finite(self, node: tree.OverRange, low: int, end: int) -> Value:
        """An inner sum goes on from where it stopped, so that a sum of harmonic numbers is not quadratic."""
        others = [self.around.scope[name] for name in sorted(node.body.free_names - {node.index})]
        if end <= low or not all(isinstance(x, fmpq) for x in others):
            return _combined(node, self._terms(node, low, end))
        key = node, low, *others
        if key in self.partials and self.partials[key][0] <= end:
            stopped, partial = self.partials[key]
            result = _combined(node, chain([partial], self._terms(node, stopped, end)))
        else:
            result = _combined(node, self._terms(node, low, end))
        self.partials[key] = end, result
        return result

    def _from_minus_infinity(self, node: tree.OverRange) -> Value | Infinity:
        mirrored = tree.replaced(node.body, {node.index: tree.Negate(tree.Name(node.index))})
        if node.high != tree.INFINITY:
            return self.value(replace(node, body=mirrored, low=tree.Negate(node.high), high=tree.INFINITY))
        left = self.value(replace(node, body=mirrored, low=tree.ONE))
        right = self.value(replace(node, low=tree.ZERO))
        if not isinstance(left, Infinity) and not isinstance(right, Infinity):
            return _combined(node, [left, right])
        infinities = {half for half in (left, right) if isinstance(half, Infinity)}
        if len(infinities) > 1:
            raise NoValue(Cause.DIVERGENCE)
        return infinities.pop()

    def _terms(self, node: tree.OverRange, low: int, end: int) -> Iterator[Value]:
        if end - low > self.longest_sum:
            raise Unknown
        for index in range(low, end):
            self.around.budget.spend_term()
            yield self.around.value(node.body, {node.index: fmpq(index)})

    def _long_sum(self, node: tree.Sum, low: int, end: int) -> Value:
        """A series' tail also bounds that of a finite sum."""
        degree = tree.degree(node.body, {node.index})
        if degree <= _MAX_DEGREE:
            return _polynomial_sum(list(self._terms(node, low, low + int(degree) + 1)), end - low)
        try:
            start, tail = self._bounded_tail(node, low)
        except NoValue:
            raise Unknown from None  # a finite sum has a value even where its series diverges
        if start > end:
            raise Unknown
        return self._with_tail(node, low, start, tail)

    def _series(self, node: tree.Sum, low: int) -> Value | Infinity:
        try:
            start, tail = self._tail(node, low)
        except Diverges as divergence:
            if divergence.towards is None or self.orders:
                raise NoValue(Cause.DIVERGENCE) from None
            with suppress(NoValue):  # it is infinite only if every term has a value
                list(self._terms(node, low, divergence.start))
                return divergence.towards
            raise NoValue(Cause.DIVERGENCE) from None
        return self._with_tail(node, low, start, tail)

    def _product(self, node: tree.OverRange, low: int) -> Value:
        """One whose logarithms diverge is left unknown: writers differ on whether it may be 0."""
        logarithms = tree.Sum(tree.Call(Function.LOG, (node.body,)), node.index, node.low, node.high)
        try:
            start, tail = self._tail(logarithms, low)
        except NoValue:
            raise Unknown from None
        return jets.multiply(_combined(node, self._terms(node, low, start)), jets.exp(tail))

    def _with_tail(self, node: tree.Sum, low: int, start: int, tail: Value) -> Value:
        """With a ball for a tail, exact terms gain nothing, and long fractions are slow to reduce."""
        is_nested = any(isinstance(part, tree.OverRange) for part in tree.walk(node.body))
        if isinstance(tail, arb) and start - low > _FEW_TERMS and not is_nested:
            scope = {name: _as_ball(x) for name, x in self.around.scope.items()}
            rough = replace(self, around=replace(self.around, scope=scope))
            with suppress(Unknown):  # a ball may not tell which case holds
                return jets.add(_combined(node, map(_as_ball, rough._terms(node, low, start))), tail)
        terms = self._terms(node, low, start)
        return jets.add(_combined(node, map(_as_ball, terms) if isinstance(tail, arb) else terms), tail)

    def _tail(self, node: tree.Sum, low: int) -> tuple[int, Value]:
        """An index, and the sum from there on."""
        if self.around.moves(node):
            return self._bounded_tail(node, low)
        found = []
        with suppress(Unknown):
            start, size = tails.cut(node, low, self._constant(), frozenset(), self.tolerance)
            if size.is_zero():
                return start, fmpq(0)
            found.append((start, arb(0, size.abs_upper())))
            if size < self.tolerance:
                return found[0]
        with suppress(Unknown):
            found.append(slow_tails.tail(node, low, self._constant(), self.around.budget))
        if not found:
            raise Unknown
        return min(found, key=lambda candidate: candidate[1].rad())

    def _bounded_tail(self, node: tree.Sum, low: int) -> tuple[int, Value]:
        """From the sizes of the terms alone."""
        start, size = tails.cut(node, low, self._constant(), self.around.moving, self.tolerance)
        return start, fmpq(0) if size.is_zero() else jets.any_within(size, self.orders)

    def _constant(self) -> Callable[[Node], Value]:
        nearby = {name: jets.widened(self.around.scope[name]) for name in self.around.moving}
        return cache(lambda part: self.around.value(part, nearby))


def _as_ball(x: Value) -> Value:
    """A whole number stays, since it may be a limit of a range or the exponent of a negative number."""
    return arb(x) if isinstance(x, fmpq) and x.q != 1 else x


def _combined(node: tree.OverRange, terms: Iterable[Value]) -> Value:
    adding = isinstance(node, tree.Sum)
    result: Value = fmpq(0 if adding else 1)
    for term in terms:
        result = jets.add(result, term) if adding else jets.multiply(result, term)
        if not isinstance(result, Jet):
            result = reals.lightened(result)
    return result


def _polynomial_sum(first_terms: list[Value], count: int) -> Value:
    """By Newton's forward differences."""
    total: Value = fmpq(0)
    differences = first_terms
    for order in range(1, len(first_terms) + 1):
        total = jets.add(total, jets.multiply(differences[0], jets.binomial(fmpq(count), order)))
        differences = [jets.add(b, jets.negate(a)) for a, b in zip(differences, differences[1:])]
    return total
