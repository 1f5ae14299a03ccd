"""The asymptotic expansion of a tree."""

from __future__ import annotations

from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import reduce

from flint import fmpq

from exactsub.notation import tree
from exactsub.notation.tree import Function, Node
from exactsub.prover.evaluator import jets, reals
from exactsub.prover.evaluator.asymptotics import scalars
from exactsub.prover.evaluator.asymptotics.expansions import ONE, ZERO, Arithmetic, Expansion, pi
from exactsub.prover.evaluator.asymptotics.orders import FLAT, LOG_X, X
from exactsub.prover.evaluator.asymptotics.partial_sums import PartialSums
from exactsub.prover.evaluator.asymptotics.scalars import Scalar
from exactsub.prover.evaluator.reals import Cause, NoValue, Unknown
from exactsub.prover.evaluator.surroundings import Surroundings

_MAX_TERMS = 100
_MAX_DEGREE = 12


class Alternates(Unknown):
    """A sign depends on the parity of x."""


@dataclass(frozen=True)
class Expander:
    """What it expands has a value for all large x."""

    around: Surroundings
    arithmetic: Arithmetic
    bound: Mapping[str, Expansion]
    whole: bool  # whether x runs through whole numbers

    def of(self, node: Node) -> Expansion:
        if not node.free_names.isdisjoint(self.bound):
            return self._by_parts(node)
        value = jets.constant_term(self.around.value(node))
        if isinstance(value, fmpq):
            return Expansion.of(value)
        try:
            by_parts = self._by_parts(node).constant  # so that it can cancel against what is computed here
        except Unknown:
            by_parts = None
        return Expansion.of(Scalar.named(node, value) if by_parts is None else by_parts)

    def _by_parts(self, node: Node) -> Expansion:
        do = self.arithmetic
        match node:
            case tree.Name(name) if name in self.bound:
                return self.bound[name]
            case tree.Constant("pi" | "e"):
                return Expansion.of(pi() if node == tree.PI else scalars.ONE.exp())
            case tree.Add(terms):
                return do.add(*map(self.of, terms))
            case tree.Negate(operand):
                return -self.of(operand)
            case tree.Multiply(factors):
                return reduce(do.multiply, map(self.of, factors))
            case tree.Divide(top, bottom):
                return do.divide(self.of(top), self.of(bottom))
            case tree.Power(base, exponent):
                return self._power(self.of(base), self.of(exponent))
            case tree.Call(function, arguments):
                return self._call(function, [self.of(x) for x in arguments])
            case tree.Cases(values, conditions):
                for value, condition in zip(values, conditions):
                    if self._holds(condition):
                        return self.of(value)
                raise NoValue(Cause.NO_CASE)
            case tree.At(body, variable, inner):
                return replace(self, bound={**self.bound, variable: self.of(inner)}).of(body)
            case tree.OverRange() if not node.free_names.isdisjoint(self.bound):
                return self._over_range(node)
        raise Unknown

    def _holds(self, condition: Node) -> bool:
        match condition:
            case tree.Comparison(left, operator, right):
                return self.of(tree.minus(left, right)).sign in tree.SIGNS_ALLOWED[operator]
            case tree.And(parts):
                return all(map(self._holds, parts))
            case tree.Or(parts):
                return any(map(self._holds, parts))
            case tree.Not(operand):
                return not self._holds(operand)
        raise Unknown

    def is_whole(self, a: Expansion) -> bool:
        """Whether it is a polynomial in a whole x with whole coefficients, or else a whole constant."""
        if a.error or any(reals.whole(c.value) is None for _, c in a.terms):
            return False
        is_polynomial = all(m == X**m.degree and m.degree.q == 1 and m.degree >= 0 for m, _ in a.terms)
        return is_polynomial and (self.whole or a.constant is not None)

    def _minus_one_to(self, exponent: Expansion) -> Expansion:
        if not self.is_whole(exponent):
            # What nears a number without reaching it is not whole.
            if not exponent.is_unbounded and exponent.split()[2].sign:
                raise NoValue(Cause.NOT_REAL)
            raise Alternates
        large, constant, _ = exponent.split()
        if not self.is_whole(Expansion(large).scaled(Scalar.of(fmpq(1, 2)))):
            raise Alternates
        return Expansion.of(Scalar.named(None, reals.power(fmpq(-1), constant.value)))

    def _power(self, base: Expansion, exponent: Expansion) -> Expansion:
        do = self.arithmetic
        if (fixed := _rational(exponent)) is not None:
            return do.power(base, fixed)
        if not base.sign:
            return do.power(base, fmpq(exponent.sign))
        if base.sign < 0:
            return do.multiply(self._minus_one_to(exponent), self._power(-base, exponent))
        return do.exp(do.multiply(exponent, do.log(base)))

    def _call(self, function: Function, arguments: list[Expansion]) -> Expansion:
        do, first, last = self.arithmetic, arguments[0], arguments[-1]
        match function:
            case Function.LOG:
                return do.log(first) if len(arguments) == 1 else do.divide(do.log(first), do.log(last))
            case Function.ABS:
                return -first if first.terms and first.sign < 0 else first
            case Function.MAX:
                return reduce(lambda a, b: a if do.add(a, -b).sign > 0 else b, arguments)
            case Function.MIN:
                return reduce(lambda a, b: a if do.add(a, -b).sign < 0 else b, arguments)
            case Function.FLOOR:
                return self._floor(first)
            case Function.CEILING:
                return -self._floor(-first)
            case Function.FACTORIAL:
                return do.factorial(first)
            case Function.BINOMIAL:
                return self._binomial(first, last)
            case Function.ODD_ROOT:
                sign = Expansion.of(first.sign)
                return do.multiply(sign, self._power(do.multiply(sign, first), do.divide(ONE, last)))

    def _floor(self, a: Expansion) -> Expansion:
        if a.error is None or a.error < FLAT:
            large, constant, small = a.split()
            if self.is_whole(Expansion(large)):
                floor = reals.floor(constant.value)
                is_just_below = not constant.value > floor and small.sign < 0
                if is_just_below and constant.rational is None:
                    raise Unknown
                return self.arithmetic.add(Expansion(large), Expansion.of(floor - int(is_just_below)))
        return self.arithmetic.add(a, Expansion((), FLAT))

    def _binomial(self, top: Expansion, bottom: Expansion) -> Expansion:
        do = self.arithmetic
        rest = do.add(top, -bottom)
        if (count := reals.whole(_rational(bottom))) is not None:
            return do.binomial(top, count)
        if self.is_whole(bottom):
            is_natural = self.is_whole(top) and top.sign >= 0
            if bottom.sign < 0 or (is_natural and rest.sign < 0):
                return ZERO
            if rest.is_unbounded and rest.sign < 0:  # C(t, m) = (-1)^m C(m - t - 1, m)
                reflected = self._by_factorials(do.add(-rest, -ONE), bottom, do.add(-top, -ONE))
                return do.multiply(self._minus_one_to(bottom), reflected)
        elif any(do.add(part, ONE).sign <= 0 for part in (top, bottom, rest)):
            raise Unknown
        return self._by_factorials(top, bottom, rest)

    def _by_factorials(self, top: Expansion, bottom: Expansion, rest: Expansion) -> Expansion:
        do = self.arithmetic
        try:
            return do.divide(do.factorial(top), do.multiply(do.factorial(bottom), do.factorial(rest)))
        except NoValue:
            raise Unknown from None  # a binomial has a value even at a pole of these

    def _term(self, node: tree.OverRange, index: int) -> Expansion:
        return self.of(tree.replaced(node.body, {node.index: tree.number(index)}))

    def _over_range(self, node: tree.OverRange) -> Expansion:
        do = self.arithmetic
        low, high = self.of(node.low), self.of(node.high)
        first, last = reals.whole(_rational(low)), reals.whole(_rational(high))
        if first is not None and last is not None and last - first < _MAX_TERMS:
            terms = [self._term(node, index) for index in range(first, last + 1)]
            return do.add(*terms) if isinstance(node, tree.Sum) else reduce(do.multiply, terms, ONE)
        if not self._counts_up(high):
            raise Unknown
        series, end = replace(node, high=tree.INFINITY), do.add(high, ONE)
        if first is None:
            return self._far_sum(series, low, end)
        degree = tree.degree(node.body, {node.index})
        if isinstance(node, tree.Sum) and degree <= _MAX_DEGREE:
            terms = [self._term(node, first + n) for n in range(int(degree) + 1)]
            return self._polynomial_sum(terms, do.add(end, -low))
        if not series.free_names.isdisjoint(self.bound):
            raise Unknown
        if isinstance(series, tree.Sum):
            with suppress(Unknown):
                sums = PartialSums.of(series, first, self.around)
                return do.add(Expansion.of(sums.constant()), -sums.tail(end, do))
        return self._convergent(series)

    def _counts_up(self, a: Expansion) -> bool:
        return self.is_whole(a) and a.is_unbounded and a.sign > 0

    def _far_sum(self, series: tree.OverRange, low: Expansion, end: Expansion) -> Expansion:
        """One whose lower limit grows too."""
        do = self.arithmetic
        is_fixed = (series.body.free_names - {series.index}).isdisjoint(self.bound)
        if not (isinstance(series, tree.Sum) and is_fixed and self._counts_up(low)):
            raise Unknown
        if do.add(end, -low).sign <= 0:
            return ZERO
        sums = PartialSums.of(replace(series, low=tree.ONE), 1, self.around)
        return do.add(sums.tail(low, do), -sums.tail(end, do))

    def _polynomial_sum(self, differences: list[Expansion], count: Expansion) -> Expansion:
        """By Newton's forward differences."""
        do, total = self.arithmetic, ZERO
        for order in range(1, len(differences) + 1):
            total = do.add(total, do.multiply(differences[0], do.binomial(count, order)))
            differences = [do.add(b, -a) for a, b in zip(differences, differences[1:])]
        return total

    def _convergent(self, series: tree.OverRange) -> Expansion:
        """Each tail that the evaluator can bound falls like a power of its start, so it is O(1/log x)."""
        try:
            return self.arithmetic.add(self.of(series), Expansion((), LOG_X**-1))
        except NoValue:
            raise Unknown from None


def _rational(a: Expansion) -> fmpq | None:
    constant = a.constant
    return None if constant is None else constant.rational
