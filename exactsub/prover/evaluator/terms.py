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
_MAX_DEGREE = 2**64
_ONE = Envelope.of_constant(fmpq(1))


def _is_zero(x: Value) -> bool:
    """For certain. A ball around zero is neither equal nor unequal to it."""
    return x == 0


def _is_nonnegative(x: Value) -> bool:
    """For certain. A jet has no sign."""
    return not isinstance(x, Jet) and x >= 0


def _integer(x: Value) -> int:
    """A part of a `Linear` that is whole."""
    n = reals.whole(x)
    assert n is not None
    return n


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

    def negated(self) -> Linear:
        return self.times(fmpq(-1))

    def minus(self, other: Linear) -> Linear:
        return self.plus(other.negated())

    def shifted(self, change: int) -> Linear:
        return self.plus(Linear(fmpq(change), {}))

    @property
    def is_whole(self) -> bool:
        return all(reals.whole(x) is not None for x in (self.first, *self.slopes.values()))

    @property
    def is_nonnegative(self) -> bool:
        return all(_is_nonnegative(x) for x in (self.first, *self.slopes.values()))

    @property
    def is_natural(self) -> bool:
        """Whether it is always one of 0, 1, 2, ..."""
        return self.is_whole and self.is_nonnegative

    @property
    def is_at_most_minus_one(self) -> bool:
        return self.negated().shifted(-1).is_nonnegative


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
        """The node as a linear function of the indices, if it is written as one."""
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
            case tree.Multiply(factors):
                return self._linear_product(factors)
        return None

    def _linear_product(self, factors: tuple[Node, ...]) -> Linear | None:
        varying = [factor for factor in factors if self.varies(factor)]
        if len(varying) != 1:
            return None
        part = self.linear(varying[0])
        if part is None:
            return None
        others = tree.Multiply(tuple(factor for factor in factors if not self.varies(factor)))
        return part.times(self.constant(others))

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
        nonnegative = linear.is_nonnegative
        if not nonnegative and linear.negated().is_nonnegative:
            return self._of_linear(linear.negated()).negated()
        upper = Bound(arb(0))
        lower = None
        for index, slope in linear.slopes.items():
            # With j from N on, first + slope * (j - N) lies between j times first / N and j times slope.
            at_start = first.upper.size / self.starts[index]
            in_the_limit = arb(jets.norm(slope))
            times_j = {index: Scale(degree=fmpq(1))}
            upper = upper.plus(Bound(at_start.max(in_the_limit), times_j), self.starts)
            if lower is None and nonnegative:
                least = at_start.min(in_the_limit)
                if least > 0:
                    lower = Bound(least, times_j)
        return Envelope(upper, lower, sign=1 if nonnegative else None)

    def _exponential(self, base: Value, exponent: Linear) -> Envelope:
        result = Envelope.of_constant(jets.power(base, exponent.first))
        for index, slope in exponent.slopes.items():
            ratio = jets.power(base, slope)
            upper = self._geometric(index, rounded_rate(jets.norm(ratio), up=True))
            lower = None
            if Envelope.of_constant(ratio).lower:
                lower = self._geometric(index, rounded_rate(1 / jets.norm(jets.inverse(ratio)), up=False))
            result = result.times(Envelope(upper, lower, sign=1 if _is_nonnegative(ratio) else None))
        return result

    def _geometric(self, index: int, rate: fmpq) -> Bound:
        """rate^(j - its start)."""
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
        """top (top - 1) ... (top - count + 1)."""
        if count > _MAX_FACTORS:
            raise Unknown
        return reduce(Envelope.times, (self._of_linear(top.shifted(-n)) for n in range(count)), _ONE)

    def _factorial(self, argument: Linear) -> Envelope:
        """(aj)! / (j!)^a is the largest of at most (aj + 1)^(a - 1) terms whose sum is a^(aj)."""
        if not argument.slopes:
            return Envelope.of_constant(reals.factorial(jets.constant_term(argument.first)))
        if not (argument.is_natural and len(argument.slopes) == 1):
            raise Unknown
        ((index, slope),) = argument.slopes.items()
        a = _integer(slope)
        if not 0 < a <= _MAX_FACTORS:
            raise Unknown
        scale = Scale(factorial=fmpq(a), rate=fmpq(a) ** a)
        upper = Bound(arb(1), {index: scale})
        lower = Bound(arb(a + 1) ** (1 - a), {index: scale.times(Scale(degree=fmpq(1 - a)))})
        unshifted = Envelope(upper, lower, sign=1)
        shift = _integer(argument.first) - a * self.starts[index]  # the argument is aj + shift
        if shift >= 0:
            return unshifted.times(self._falling(argument, shift))
        return unshifted.times(self._falling(argument.shifted(-shift), -shift).inverse())

    def _binomial(self, top: Linear, bottom: Linear) -> Envelope:
        if not bottom.is_whole:
            raise Unknown
        rest = top.minus(bottom)
        if top.is_natural:
            if bottom.is_at_most_minus_one or rest.is_at_most_minus_one:
                return Envelope.of_constant(fmpq(0))
            if not rest.slopes:
                bottom, rest = rest, bottom
        if not bottom.slopes and bottom.is_nonnegative:
            return self._falling(top, _integer(bottom.first)).times(self._factorial(bottom).inverse())
        if top.is_natural:
            return self._binomial_of_natural(top, bottom, rest)
        return self._binomial_with_fixed_part(top, bottom, rest)

    def _binomial_of_natural(self, top: Linear, bottom: Linear, rest: Linear) -> Envelope:
        """top! / (bottom! rest!) where that has an envelope, and otherwise at most 2^top."""
        if bottom.is_nonnegative and rest.is_nonnegative and len(top.slopes) == 1:
            numerator = self._factorial(top)
            denominator = self._factorial(bottom).times(self._factorial(rest))
            return numerator.times(denominator.inverse())
        return Envelope(self._exponential(fmpq(2), top).upper, sign=1)

    def _binomial_with_fixed_part(self, top: Linear, bottom: Linear, rest: Linear) -> Envelope:
        """Both C(c, m) and C(c + m, m) are at most C(d + m, m) <= (m + 1)^d in size, for whole d >= |c|."""
        c = next((part.first for part in (top, rest) if not part.slopes), None)
        if c is None or not bottom.is_nonnegative:
            raise Unknown
        size = arb(jets.norm(c)).upper()
        if not size < _MAX_DEGREE:  # FLINT aborts the process if it cannot write the integer out
            raise Unknown
        d = size.ceil().unique_fmpz()
        assert d is not None
        return Envelope(self._of_linear(bottom.shifted(1)).power(fmpq(d)).upper)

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
        answers = {self._holds(part) for part in condition.parts}
        deciding = isinstance(condition, tree.Or)  # one true part decides an Or, and one false part an And
        if deciding in answers:
            return deciding
        return None if None in answers else not deciding

    def _of_sum(self, node: tree.Sum) -> Envelope:
        """The inner index runs as low + (t - 1), for a new t from 1."""
        low = self._needs_linear(node.low)
        t = len(self.starts)
        if not low.is_whole:
            raise Unknown
        indices = {**self.indices, node.index: low.plus(Linear(fmpq(0), {t: fmpq(1)}))}
        term = replace(self, indices=indices, starts={**self.starts, t: 1}).envelope(node.body)
        if node.high != tree.INFINITY:
            count = self._needs_linear(node.high).minus(low).shifted(1)
            return Envelope(self._finite_total(term.upper, t, count), sign=term.sign)
        upper = term.upper.without(t, term.upper.scale(t).total(1))
        if not (term.lower and term.sign):
            return Envelope(upper, sign=term.sign)
        # Terms of one sign add up to at least the first.
        first_term = term.lower.without(t, term.lower.scale(t).at(1))
        return Envelope(upper, first_term, term.sign)

    def _finite_total(self, term: Bound, t: int, count: Linear) -> Bound:
        """The number of terms, times the largest."""
        if not count.is_whole:
            raise Unknown
        scale = term.scale(t)
        length = self._of_linear(count)
        if scale <= FLAT:
            return term.without(t, scale.peak(1)).times(length.upper)
        if scale.factorial > 0 or not count.is_nonnegative:
            raise Unknown
        degree = max(scale.degree, fmpq(0))
        count_times_last = self._exponential(scale.rate, count).times(length.power(degree + 1))
        return term.without(t, arb(1)).times(count_times_last.upper)
