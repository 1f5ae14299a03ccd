"""The envelope of a series' term, found from its tree."""

from __future__ import annotations

from contextlib import suppress
from dataclasses import dataclass, replace
from functools import reduce

from flint import arb, fmpq

from exactsub.notation import tree
from exactsub.notation.tree import Function, Node
from exactsub.prover.evaluator import jets, reals
from exactsub.prover.evaluator.envelopes import Envelope
from exactsub.prover.evaluator.growth import FLAT, Bound, Scale, rounded_rate
from exactsub.prover.evaluator.jets import Value
from exactsub.prover.evaluator.linear import Linear, Setting, as_factorials, integer, is_nonnegative
from exactsub.prover.evaluator.reals import Unknown

_MAX_FACTORS = 200
_MAX_DEGREE = 2**64
_ONE = Envelope.of_constant(fmpq(1))


@dataclass(frozen=True)
class Terms(Setting):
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
                return self._exponential(self.constant(base), self.needs_linear(exponent))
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
            result = result.times(Envelope(upper, lower, sign=1 if is_nonnegative(ratio) else None))
        return result

    def _geometric(self, index: int, rate: fmpq) -> Bound:
        """rate^(j - its start)."""
        return Bound(arb(rate) ** -self.starts[index], {index: Scale(rate=rate)})

    def _of_call(self, function: Function, arguments: tuple[Node, ...]) -> Envelope:
        first, last = arguments[0], arguments[-1]
        match function:
            case Function.LOG if len(arguments) == 1:
                with suppress(Unknown):
                    if (small := self._log_near_one(first)).scale(0) < FLAT:
                        return Envelope(small)
                return self.envelope(first).log(self.starts)
            case Function.LOG:
                return self.envelope(tree.Divide(*(tree.Call(function, (x,)) for x in arguments)))
            case Function.FACTORIAL:
                return self._factorial(self.needs_linear(first))
            case Function.BINOMIAL:
                return self._binomial(self.needs_linear(first), self.needs_linear(last))
            case Function.ABS if first.free_names.isdisjoint(self.moving):
                return replace(self.envelope(first), sign=1)
            case Function.FLOOR | Function.CEILING if first.free_names.isdisjoint(self.moving):
                rounding = Envelope(_ONE.upper, sign=-1 if function == Function.FLOOR else 1)
                unrounded = self.envelope(first)
                return replace(unrounded.plus(rounding, self.starts), sign=unrounded.sign)
            case Function.MIN | Function.MAX if len(arguments) == 2:
                wins = tree.Comparison(first, "<" if function == Function.MIN else ">", last)
                return self._of_cases(tree.Cases(arguments, (wins, tree.TRUE)))
        raise Unknown

    def _log_near_one(self, node: Node) -> Bound:
        """For products and quotients of factors 1 + u, from |log(1 + u)| <= |u| / (1 - |u|)."""
        if isinstance(node, tree.Multiply | tree.Divide):
            return reduce(lambda a, b: a.plus(b, self.starts), map(self._log_near_one, node.children))
        if not (isinstance(node, tree.Add) and len(node.terms) > 1 and node.terms[0] == tree.ONE):
            raise Unknown
        u = self.envelope(tree.Add(node.terms[1:])).upper
        largest = u.peak(self.starts)
        if not largest < 1:
            raise Unknown
        return u.times(Bound(1 / (1 - largest)))

    def _falling(self, top: Linear, count: int) -> Envelope:
        """top (top - 1) ... (top - count + 1)."""
        if count > _MAX_FACTORS:
            raise Unknown
        return reduce(Envelope.times, (self._of_linear(top.shifted(-n)) for n in range(count)), _ONE)

    def _factorial(self, argument: Linear) -> Envelope:
        """(aj)! / (j!)^a is the largest of at most (aj + 1)^(a - 1) terms whose sum is a^(aj)."""
        if not argument.slopes:
            return Envelope.of_constant(reals.factorial(jets.constant_term(argument.first)))
        if not (argument.has_factorial and len(argument.slopes) == 1):
            raise Unknown
        if not argument.is_whole:
            return self._fractional_factorial(argument)
        ((index, slope),) = argument.slopes.items()
        a = integer(slope)
        if not 0 < a <= _MAX_FACTORS:
            raise Unknown
        scale = Scale(factorial=fmpq(a), rate=fmpq(a) ** a)
        upper = Bound(arb(1), {index: scale})
        lower = Bound(arb(a + 1) ** (1 - a), {index: scale.times(Scale(degree=fmpq(1 - a)))})
        unshifted = Envelope(upper, lower, sign=1)
        shift = integer(argument.first) - a * self.starts[index]  # the argument is aj + shift
        if shift >= 0:
            return unshifted.times(self._falling(argument, shift))
        return unshifted.times(self._falling(argument.shifted(-shift), -shift).inverse())

    def _fractional_factorial(self, z: Linear) -> Envelope:
        """With f the fractional part of z, z! / (z - f)! lies between z^f and (z + 1)^f (Gautschi)."""
        assert isinstance(z.first, fmpq)
        fraction = z.first - z.first.floor()
        below, above = (self._of_linear(x).power(fraction) for x in (z, z.shifted(1)))
        whole_part = self._factorial(z.minus(Linear(fraction, {})))
        return whole_part.times(Envelope(above.upper, below.lower, sign=1))

    def _binomial(self, top: Linear, bottom: Linear) -> Envelope:
        if not bottom.is_whole:
            raise Unknown
        if bottom.is_at_most_minus_one:
            return Envelope.of_constant(fmpq(0))
        rest = top.minus(bottom)
        if top.is_natural:
            if rest.is_at_most_minus_one:
                return Envelope.of_constant(fmpq(0))
            if not rest.slopes:
                bottom, rest = rest, bottom
        if not bottom.slopes and bottom.is_nonnegative:
            return self._falling(top, integer(bottom.first)).times(self._factorial(bottom).inverse())
        if form := as_factorials(top, bottom):
            with suppress(Unknown):
                below = self._factorial(form.bottom).times(self._factorial(form.rest))
                above = self._factorial(form.top).times(self._exponential(fmpq(-1), form.minuses))
                return above.times(below.inverse())
        if top.is_natural:
            return Envelope(self._exponential(fmpq(2), top).upper, sign=1)
        return self._binomial_with_fixed_part(top, bottom, rest)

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
        low = self.needs_linear(node.low)
        t = len(self.starts)
        if not low.is_whole:
            raise Unknown
        indices = {**self.indices, node.index: low.plus(Linear(fmpq(0), {t: fmpq(1)}))}
        term = replace(self, indices=indices, starts={**self.starts, t: 1}).envelope(node.body)
        if node.high != tree.INFINITY:
            count = self.needs_linear(node.high).minus(low).shifted(1)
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
