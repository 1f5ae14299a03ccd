"""The envelope of a series' term, found from its tree."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from functools import reduce

from flint import arb, fmpq

from exactsub.notation import tree
from exactsub.notation.tree import Function, Node
from exactsub.prover.evaluator import jets, reals
from exactsub.prover.evaluator.envelopes import Envelope
from exactsub.prover.evaluator.growth import FLAT, Bound, Scale, Starts, rounded_rate
from exactsub.prover.evaluator.jets import Jet, Value
from exactsub.prover.evaluator.reals import Unknown

_MAX_FACTORS = 200
_ONE = Envelope.of_constant(fmpq(1))


def _is_zero(x: Value) -> bool:
    """For certain. A ball around zero is neither equal nor unequal to it."""
    return bool(x == 0)


@dataclass(frozen=True)
class Linear:
    """first + the sum of slope * (index - its start)."""

    first: Value
    slopes: Mapping[int, Value]

    def plus(self, other: Linear) -> Linear:
        slopes = dict(self.slopes)
        for index, slope in other.slopes.items():
            slopes[index] = jets.add(slopes.get(index, fmpq(0)), slope)
        return Linear(jets.add(self.first, other.first), {n: x for n, x in slopes.items() if not _is_zero(x)})

    def times(self, factor: Value) -> Linear:
        slopes = {index: jets.multiply(slope, factor) for index, slope in self.slopes.items()}
        return Linear(jets.multiply(self.first, factor), slopes)

    def shifted(self, change: int) -> Linear:
        return self.plus(Linear(fmpq(change), {}))

    @property
    def is_whole(self) -> bool:
        return all(reals.whole(x) is not None for x in (self.first, *self.slopes.values()))

    @property
    def is_nonnegative(self) -> bool:
        return all(not isinstance(x, Jet) and x >= 0 for x in (self.first, *self.slopes.values()))


@dataclass(frozen=True)
class Terms:
    """The setting of one term: which names are indices, and how to evaluate what is free of them."""

    indices: Mapping[str, Linear]
    starts: Starts
    constant: Callable[[Node], Value]
    moving: frozenset[str]  # the names that an open derivative moves

    def varies(self, node: Node) -> bool:
        return not node.free_names.isdisjoint(self.indices)

    def linear(self, node: Node) -> Linear | None:
        if not self.varies(node):
            return Linear(self.constant(node), {})
        match node:
            case tree.Name(name):
                return self.indices[name]
            case tree.Negate(operand):
                return self.linear(tree.Multiply((tree.number(-1), operand)))
            case tree.Divide(top, bottom) if not self.varies(bottom):
                return self.linear(tree.Multiply((tree.Divide(tree.ONE, bottom), top)))
            case tree.Add(terms):
                parts = [part for term in terms if (part := self.linear(term))]
                return reduce(Linear.plus, parts) if len(parts) == len(terms) else None
            case tree.Multiply(factors) if sum(map(self.varies, factors)) == 1:
                part = self.linear(next(filter(self.varies, factors)))
                others = tree.Multiply(tuple(x for x in factors if not self.varies(x)))
                return part and part.times(self.constant(others))
        return None

    def _needs_linear(self, node: Node) -> Linear:
        if linear := self.linear(node):
            return linear
        raise Unknown

    def envelope(self, node: Node) -> Envelope:
        if linear := self.linear(node):
            return self._of_linear(linear)
        match node:
            case tree.Add(terms):
                return reduce(lambda a, b: a.plus(b, self.starts), map(self.envelope, terms))
            case tree.Negate(operand):
                return self.envelope(operand).negated()
            case tree.Multiply(factors):
                return reduce(Envelope.times, map(self.envelope, factors))
            case tree.Divide(top, bottom):
                return self.envelope(top).times(self.envelope(bottom).inverse())
            case tree.Power(base, exponent) if not self.varies(base):
                return self._exponential(self.constant(base), self._needs_linear(exponent))
            case tree.Power(base, exponent) if not self.varies(exponent):
                if isinstance(value := self.constant(exponent), fmpq):
                    return self.envelope(base).power(value)
            case tree.Call(function, arguments):
                return self._of_call(function, arguments)
            case tree.Cases():
                return self._of_cases(node)
            case tree.Sum():
                return self._of_sum(node)
        raise Unknown

    def _of_linear(self, linear: Linear) -> Envelope:
        first = Envelope.of_constant(linear.first)
        if not linear.slopes:
            return first
        if not linear.is_nonnegative and linear.times(fmpq(-1)).is_nonnegative:
            return self._of_linear(linear.times(fmpq(-1))).negated()
        # With j from N on, first + slope * (j - N) lies between j times first / N and j times slope.
        upper, lower = Bound(arb(0)), None
        for index, slope in linear.slopes.items():
            line, ends = (
                {index: Scale(degree=fmpq(1))},
                (first.upper.size / self.starts[index], jets.norm(slope)),
            )
            upper = upper.plus(Bound(ends[0].max(arb(ends[1])), line), self.starts)
            if lower is None and linear.is_nonnegative and (least := ends[0].min(arb(ends[1]))) > 0:
                lower = Bound(least, line)
        return Envelope(upper, lower, 1 if linear.is_nonnegative else None)

    def _exponential(self, base: Value, exponent: Linear) -> Envelope:
        result = Envelope.of_constant(jets.power(base, exponent.first))
        for index, slope in exponent.slopes.items():
            ratio = jets.power(base, slope)
            upper = self._geometric(index, rounded_rate(jets.norm(ratio), up=True))
            lower = None
            if Envelope.of_constant(ratio).lower:
                lower = self._geometric(index, rounded_rate(1 / jets.norm(jets.inverse(ratio)), up=False))
            result = result.times(
                Envelope(upper, lower, 1 if not isinstance(ratio, Jet) and ratio >= 0 else None)
            )
        return result

    def _geometric(self, index: int, rate: fmpq) -> Bound:
        return Bound(arb(rate) ** -self.starts[index], {index: Scale(rate=rate)})

    def _of_call(self, function: Function, arguments: tuple[Node, ...]) -> Envelope:
        first, last = arguments[0], arguments[-1]
        match function:
            case Function.LOG if len(arguments) == 1:
                return self.envelope(first).log(self.starts)
            case Function.LOG:
                return self.envelope(tree.Divide(*(tree.Call(function, (x,)) for x in arguments)))
            case Function.FACTORIAL:
                return self._factorial(self._needs_linear(first))
            case Function.BINOMIAL:
                return self._binomial(self._needs_linear(first), self._needs_linear(last))
            case Function.ABS if first.free_names.isdisjoint(self.moving):
                return replace(self.envelope(first), sign=1)
            case Function.MIN | Function.MAX if len(arguments) == 2:
                wins = tree.Comparison(first, "<" if function == Function.MIN else ">", last)
                return self._of_cases(tree.Cases(arguments, (wins, tree.TRUE)))
        raise Unknown

    def _falling(self, top: Linear, count: int) -> Envelope:
        if count > _MAX_FACTORS:
            raise Unknown
        return reduce(Envelope.times, (self._of_linear(top.shifted(-n)) for n in range(count)), _ONE)

    def _factorial(self, argument: Linear) -> Envelope:
        """(aj)! / (j!)^a is the largest of at most (aj + 1)^(a - 1) terms whose sum is a^(aj)."""
        if not argument.slopes:
            return Envelope.of_constant(reals.factorial(jets.constant_term(argument.first)))
        if not (argument.is_whole and argument.is_nonnegative and len(argument.slopes) == 1):
            raise Unknown
        ((index, slope),) = argument.slopes.items()
        a, first = int(jets.constant_term(slope)), int(jets.constant_term(argument.first))
        if not 0 < a <= _MAX_FACTORS:
            raise Unknown
        scale = Scale(fmpq(a), fmpq(a) ** a)
        lower = Bound(arb(a + 1) ** (1 - a), {index: scale.times(Scale(degree=fmpq(1 - a)))})
        plain, shift = Envelope(Bound(arb(1), {index: scale}), lower, 1), first - a * self.starts[index]
        if shift >= 0:
            return plain.times(self._falling(argument, shift))
        return plain.times(self._falling(argument.shifted(-shift), -shift).inverse())

    def _binomial(self, top: Linear, bottom: Linear) -> Envelope:
        if not bottom.is_whole:
            raise Unknown
        rest = top.plus(bottom.times(fmpq(-1)))
        if top.is_whole and top.is_nonnegative:
            if any(x.times(fmpq(-1)).shifted(-1).is_nonnegative for x in (bottom, rest)):
                return Envelope.of_constant(fmpq(0))
            if not rest.slopes:
                bottom, rest = rest, bottom
        if not bottom.slopes and bottom.is_nonnegative:
            count = int(jets.constant_term(bottom.first))
            return self._falling(top, count).times(self._factorial(bottom).inverse())
        if top.is_whole and top.is_nonnegative:
            if bottom.is_nonnegative and rest.is_nonnegative and len(top.slopes) == 1:
                return self._factorial(top).times(
                    self._factorial(bottom).times(self._factorial(rest)).inverse()
                )
            return Envelope(self._exponential(fmpq(2), top).upper, None, 1)
        fixed = next((x.first for x in (top, rest) if not x.slopes), None)
        if fixed is None or not bottom.is_nonnegative:
            raise Unknown
        # Both C(c, m) and C(c + m, m) are at most C(d + m, m) <= (m + 1)^d in size, for whole d >= |c|.
        degree = fmpq(arb(jets.norm(fixed)).upper().ceil().unique_fmpz())
        return Envelope(self._of_linear(bottom.shifted(1)).power(degree).upper)

    def _of_cases(self, node: tree.Cases) -> Envelope:
        possible = []
        for value, condition in zip(node.values, node.conditions):
            if not condition.free_names.isdisjoint(self.moving):
                raise Unknown
            holds = self._holds(condition)
            if holds is not False:
                possible.append(self.envelope(value))
            if holds:
                return reduce(lambda a, b: a.either(b, self.starts), possible)
        raise Unknown

    def _holds(self, condition: Node) -> bool | None:
        """None if it may hold for only some terms."""
        if isinstance(condition, tree.Comparison):
            sign = self.envelope(tree.minus(condition.left, condition.right)).strict_sign
            return None if sign is None else sign in tree.SIGNS_ALLOWED[condition.operator]
        if not isinstance(condition, tree.And | tree.Or):
            raise Unknown
        answers, deciding = {self._holds(part) for part in condition.parts}, isinstance(condition, tree.Or)
        if deciding in answers:
            return deciding
        return None if None in answers else not deciding

    def _of_sum(self, node: tree.Sum) -> Envelope:
        """The inner index runs as low + (t - 1), for a new t from 1."""
        low, t = self._needs_linear(node.low), len(self.starts)
        if not low.is_whole:
            raise Unknown
        indices = {**self.indices, node.index: low.plus(Linear(fmpq(0), {t: fmpq(1)}))}
        term = replace(self, indices=indices, starts={**self.starts, t: 1}).envelope(node.body)
        if node.high != tree.INFINITY:
            count = self._needs_linear(node.high).plus(low.times(fmpq(-1))).shifted(1)
            return Envelope(self._finite_total(term.upper, t, count), None, term.sign)
        upper = term.upper.without(t, term.upper.scale(t).total(1))
        first_term = term.lower and term.lower.without(t, term.lower.scale(t).at(1))
        return Envelope(upper, first_term if term.sign else None, term.sign)

    def _finite_total(self, term: Bound, t: int, count: Linear) -> Bound:
        """The number of terms, times the largest."""
        if not count.is_whole:
            raise Unknown
        scale, length = term.scale(t), self._of_linear(count)
        if scale <= FLAT:
            return term.without(t, scale.peak(1)).times(length.upper)
        if scale.factorial > 0 or not count.is_nonnegative:
            raise Unknown
        last = self._exponential(scale.rate, count).times(length.power(max(scale.degree, fmpq(0)) + 1))
        return term.without(t, arb(1)).times(last.upper)
