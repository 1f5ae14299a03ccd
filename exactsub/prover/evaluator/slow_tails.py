"""The tail of a series that converges slowly: its term in powers of 1/j, each summed by Hurwitz's zeta."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, replace
from functools import reduce
from typing import TypeAlias

from flint import arb, ctx, fmpq

from exactsub.notation import tree
from exactsub.notation.tree import Function, Node
from exactsub.prover.evaluator import inverse_powers, jets, reals
from exactsub.prover.evaluator.growth import Scale
from exactsub.prover.evaluator.inverse_powers import InversePowers
from exactsub.prover.evaluator.jets import Value
from exactsub.prover.evaluator.linear import Linear, Setting, as_factorials
from exactsub.prover.evaluator.reals import Diverges, Infinity, NoValue, Unknown
from exactsub.prover.evaluator.surroundings import Budget

Parts: TypeAlias = list[InversePowers]  # to be added up; no two are of one kind, and none is zero
_LENGTHS = (32, 128, 448)
_BITS = 96
_ENOUGH = 2.0**-30
_MAX_SLOPE = 200
_MAX_EXPANDED_POWER = 8


def expansions(
    series: tree.Sum, low: int, constant: Callable[[Node], Value], budget: Budget
) -> Iterator[tuple[int, Parts]]:
    """Ever later indices, each with the term's expansion from there on. No derivative may move the series."""
    for length in _LENGTHS:
        start = max(low, 0) + length
        index = {series.index: Linear(fmpq(start), {0: fmpq(1)})}
        try:
            with ctx.workprec(_BITS):
                parts = Expander(index, {0: start}, constant, frozenset(), budget).parts(series.body)
        except (NoValue, Unknown):
            continue
        yield start, parts


def tail(series: tree.Sum, low: int, constant: Callable[[Node], Value], budget: Budget) -> tuple[int, arb]:
    """An index, and a ball around the sum from there on."""
    best = None
    for start, parts in expansions(series, low, constant, budget):
        _check_divergence(parts)
        try:
            with ctx.workprec(_BITS):
                best = start, reals.finite(sum(map(_total, parts), arb(0)))
        except Unknown:
            break
        if best[1].rad() < _ENOUGH:
            break
    if best is None:
        raise Unknown
    return best


def _check_divergence(parts: Parts) -> None:
    if len(parts) != 1 or parts[0].gammas != 0 or not parts[0].coefficients:
        return
    (part,) = parts
    least_diverging = fmpq(1), fmpq(-1 if part.rate > 0 else 0)
    if (abs(part.rate), part.degree) >= least_diverging and (sign := reals.sign(part.coefficients[0])):
        raise Diverges(part.start, Infinity(sign) if part.rate > 0 else None)


def _total(part: InversePowers) -> arb:
    if part.gammas != 0 or abs(part.rate) > 1:
        raise Unknown
    if abs(part.rate) < 1:
        scale = Scale(rate=abs(part.rate), degree=part.degree)
        return arb(0, (part.size * scale.total(part.start)).abs_upper())
    power_sum = _power_sum if part.rate == 1 else _alternating_power_sum
    remainder = part.rest * _power_sum(len(part.coefficients) - part.degree, part.start)
    known = (c * power_sum(n - part.degree, part.start) for n, c in enumerate(part.coefficients))
    return sum(known, arb(0, remainder.abs_upper()))


def _power_sum(s: fmpq, start: int) -> arb:
    """Of 1/j^s."""
    if s <= 1:
        raise Unknown
    return arb(s).zeta(arb(start))


def _alternating_power_sum(s: fmpq, start: int) -> arb:
    """Of (-1)^j/j^s."""
    if s <= 0:
        raise Unknown
    first, second = arb(start) / 2, arb(start + 1) / 2
    gap = second.digamma() - first.digamma() if s == 1 else arb(s).zeta(first) - arb(s).zeta(second)
    return (-1 if start % 2 else 1) * gap / arb(2) ** s


def _collected(parts: Iterable[InversePowers]) -> Parts:
    by_kind: dict[tuple[fmpq, ...], InversePowers] = {}
    for part in parts:
        by_kind[part.kind] = by_kind[part.kind].plus(part) if part.kind in by_kind else part
    return [part for part in by_kind.values() if not part.is_zero]


def _product(first: Parts, second: Parts) -> Parts:
    return _collected(a.times(b) for a in first for b in second)


def _only(parts: Parts) -> InversePowers:
    if len(parts) != 1:
        raise Unknown
    return parts[0]


def _power(parts: Parts, exponent: Value) -> Parts:
    if not isinstance(exponent, fmpq):
        raise Unknown
    if exponent.q == 1 and 0 < exponent <= _MAX_EXPANDED_POWER:
        return reduce(_product, [parts] * int(exponent))
    return [_only(parts).power(exponent)]


@dataclass(frozen=True)
class Expander(Setting):
    """For one index. What it expands has a value at every index from the start on."""

    budget: Budget

    def parts(self, node: Node) -> Parts:
        self.budget.check_time()
        if linear := self.linear(node):
            return self._of_linear(linear)
        match node:
            case tree.Add(terms):
                return _collected(part for term in terms for part in self.parts(term))
            case tree.Negate(operand):
                return [part.scaled(fmpq(-1)) for part in self.parts(operand)]
            case tree.Multiply(factors):
                return reduce(_product, map(self.parts, factors))
            case tree.Divide(top, bottom):
                return _product(self.parts(top), self._inverse(bottom))
            case tree.Power(base, exponent) if not self.varies(base):
                return self._exponential(self.constant(base), self.needs_linear(exponent))
            case tree.Power(base, exponent) if not self.varies(exponent):
                return _power(self.parts(base), self.constant(exponent))
            case tree.Call(Function.LOG, (argument,)):
                return _collected([_only(self.parts(argument)).log()])
            case tree.Call(Function.FACTORIAL, (argument,)):
                return self._factorial(self.needs_linear(argument))
            case tree.Call(Function.BINOMIAL, (top, bottom)):
                return self._binomial(self.needs_linear(top), self.needs_linear(bottom))
        raise Unknown

    def _inverse(self, node: Node) -> Parts:
        """Factor by factor, which keeps the remainders small."""
        if isinstance(node, tree.Multiply):
            return reduce(_product, map(self._inverse, node.factors))
        return _power(self.parts(node), fmpq(-1))

    def _slope_and_intercept(self, linear: Linear) -> tuple[reals.Real, reals.Real]:
        slope = jets.constant_term(linear.slopes.get(0, fmpq(0)))
        return slope, jets.constant_term(linear.first) - slope * self.starts[0]

    def _constant(self, value: Value) -> InversePowers:
        return InversePowers.exactly(self.starts[0], jets.constant_term(value))

    def _of_linear(self, linear: Linear) -> Parts:
        slope, intercept = self._slope_and_intercept(linear)
        return _collected([InversePowers.exactly(self.starts[0], slope, degree=1), self._constant(intercept)])

    def _exponential(self, base: Value, exponent: Linear) -> Parts:
        slope, intercept = self._slope_and_intercept(exponent)
        rate = jets.power(base, slope)
        if not isinstance(rate, fmpq) or base == 0:
            raise Unknown
        return [replace(self._constant(jets.power(base, intercept)), rate=rate)]

    def _factorial(self, argument: Linear) -> Parts:
        a, b = self._slope_and_intercept(argument)
        if not (argument.has_factorial and isinstance(a, fmpq) and isinstance(b, fmpq) and a <= _MAX_SLOPE):
            raise Unknown
        return [inverse_powers.factorial(self.starts[0], a, b) if a else self._constant(reals.factorial(b))]

    def _binomial(self, top: Linear, bottom: Linear) -> Parts:
        form = as_factorials(top, bottom)
        if form is None:
            raise Unknown
        above = _product(self._exponential(fmpq(-1), form.minuses), self._factorial(form.top))
        below = _product(self._factorial(form.bottom), self._factorial(form.rest))
        return _product(above, _power(below, fmpq(-1)))
