"""Moments of the counts, derived from the rule.

Given the counts X before a step, the counts after it have cumulants that are linear in X. So each moment
after the step is a polynomial in X of the same degree, and the moments obey one linear recurrence.
"""

import itertools
import math
from collections.abc import Callable, Iterator
from functools import lru_cache

import sympy as sp

from exactsub.kernels.linear_algebra import Matrix, apply, characteristic_polynomial
from exactsub.kernels.rational_functions import RationalFunction
from exactsub.notation.cases import Piecewise
from exactsub.notation.symbols import p
from exactsub.quantities.closed_forms.exponentials import factor_exponentials
from exactsub.quantities.closed_forms.recurrences import Recurrence, Z, recurrence_field
from exactsub.rules.rule import Rule, percolation
from exactsub.support.errors import InvalidInput, NotAvailable
from exactsub.support.limits import capped, capped_power, require_steps
from exactsub.support.progress import track

Order = tuple[int, ...]
Table = dict[Order, RationalFunction]
Moments = Callable[[str], RationalFunction]  # "aab" gives E[X_a X_a X_b]
_FIRST_COUNT = 3  # the counts follow the recurrence's own variables


class MomentSystem:
    """All joint moments up to some order, of the letters that can produce the marked ones."""

    def __init__(self, rule: Rule, marked: str, order: int) -> None:
        self.rule, self.letters = rule, rule.ancestors(marked)
        size = capped(math.comb(min(order, 10**6) + len(self.letters), len(self.letters)))
        work = capped_power(size, 4) * (
            2 + capped_power(order, len(rule.symbols) + 1) / 5 * bool(rule.symbols)
        )
        require_steps(
            work,
            f"a moment of order {capped(order):.3g}",
            "choose a lower order, or give numbers for k and p",
        )
        self.field = recurrence_field(rule, *map(sp.Dummy, self.letters))
        self.orders = [
            tuple(choice.count(a) for a in self.letters)
            for degree in range(1, order + 1)
            for choice in itertools.combinations_with_replacement(self.letters, degree)
        ]
        self.matrix = self._transition()
        start = rule.counts(rule.start, self.letters)
        self._states = [[self.field.of(_monomial(start, powers)) for powers in self.orders]]

    def _transition(self) -> Matrix:
        field = self.field
        cumulants = dict.fromkeys(self.orders, field.zero)
        for n, (terms, draws) in enumerate(self.rule.offspring(self.letters, field.of)):
            raw = {o: sum((c * _monomial(counts, o) for c, counts in terms), field.zero) for o in self.orders}
            for order, value in cumulants_of(raw).items():
                cumulants[order] += value * field.of(draws) * field.generators[_FIRST_COUNT + n]
        rows = []
        for moment in moments_of(cumulants).values():
            parts = moment.by_powers(range(_FIRST_COUNT, _FIRST_COUNT + len(self.letters)))
            rows.append([parts.get(order, field.zero) for order in self.orders])
        return rows

    def moments_at(self, n: int) -> Moments:
        for _ in track(range(len(self._states), n + 1), "moments"):
            self._states.append(apply(self.matrix, self._states[-1]) if self.orders else [])
        state = dict(zip(self.orders, self._states[n]))

        def moment(word: str) -> RationalFunction:
            if set(word) - set(self.letters):
                return self.field.zero
            return state[self.rule.counts(word, self.letters)] if word else self.field.one

        return moment

    def sequence(self, combine: Callable[[Moments], RationalFunction]) -> Recurrence:
        """A polynomial in the moments, of total order at most the system's, obeys the same recurrence."""
        annihilator = characteristic_polynomial(self.matrix, self.field.generators[Z])
        terms = [combine(self.moments_at(n)) for n in range(len(self.orders))]
        return Recurrence(self.field, annihilator, terms, frozenset(self.rule.length_symbols))


def _monomial(counts: Order, powers: Order) -> int:
    return math.prod(count**power for count, power in zip(counts, powers))


def _partitions(order: Order) -> Iterator[tuple[int, Order, Order]]:
    """moment(order) = cumulant(order) + the sum of weight * cumulant(a) * moment(b), over these."""
    pivot = next(n for n, power in enumerate(order) if power)
    rest = tuple(power - (n == pivot) for n, power in enumerate(order))
    for b in itertools.product(*(range(power + 1) for power in rest)):
        if any(b):
            yield math.prod(map(math.comb, rest, b)), tuple(x - y for x, y in zip(order, b)), b


def cumulants_of(moments: Table) -> Table:
    result: Table = {}
    for order, moment in moments.items():
        result[order] = moment - sum(weight * result[a] * moments[b] for weight, a, b in _partitions(order))
    return result


def moments_of(cumulants: Table) -> Table:
    result: Table = {}
    for order, cumulant in cumulants.items():
        result[order] = cumulant + sum(
            weight * cumulants[a] * result[b] for weight, a, b in _partitions(order)
        )
    return result


@lru_cache(maxsize=64)
def moment(rule: Rule, order: int = 1, kind: str = "raw") -> Recurrence:
    """A raw moment, central moment or cumulant of the counted letter."""
    if not order:
        if kind == "cumulant":
            raise InvalidInput("cumulants start at order 1; give -m 1 or more")
        field = recurrence_field(rule)
        return Recurrence(field, field.generators[Z] - 1, [field.one])

    def combine(of: Moments) -> RationalFunction:
        raw = [of(rule.letter * n) for n in range(order + 1)]
        if kind == "cumulant":
            return cumulants_of({(n,): raw[n] for n in range(1, order + 1)})[order,]
        if kind == "central":
            return sum(
                (math.comb(order, n) * raw[n] * (-raw[1]) ** (order - n) for n in range(order)), raw[order]
            )
        return raw[order]

    return MomentSystem(rule, rule.letter, order).sequence(combine)


def variance(rule: Rule) -> Recurrence:
    return moment(rule, 2, "central")


def covariance(rule: Rule, other: str) -> Recurrence:
    a, b = rule.letter, rule.counting(other).letter
    return MomentSystem(rule, a + b, 2).sequence(lambda of: of(a + b) - of(a) * of(b))


@lru_cache(maxsize=16)
def others_mean(rule: Rule) -> Recurrence:
    """The expected number of letters that are not the counted one: the paper's zeros."""
    others = rule.letters.replace(rule.letter, "")
    system = MomentSystem(rule, others, 1)
    return system.sequence(lambda of: sum(map(of, others), system.field.zero))


def ratio(rule: Rule, index: sp.Expr) -> sp.Expr:
    if index == sp.oo and rule.percolation:
        return sp.Piecewise((sp.oo, sp.Eq(rule.percolation[1], 1)), (0, True))
    return _quotient(moment(rule), others_mean(rule), index, "both means are zero, so they have no ratio")


def dispersion(rule: Rule, index: sp.Expr) -> sp.Expr:
    """Variance over mean. For the paper's rule at p = 0 it is the limit, as in the paper."""
    if rule.percolation and rule.percolation[1] == 0:
        return dispersion(percolation(rule.percolation[0], p), index).subs(p, 0)
    system = MomentSystem(rule, rule.letter, 2)
    mean = system.sequence(lambda of: of(rule.letter))
    spread = system.sequence(lambda of: of(rule.letter * 2) - of(rule.letter) ** 2)
    if quotient := spread.over(mean):
        return quotient.at(index)
    return _quotient(spread, mean, index, "the mean is zero, so there is no dispersion")


def _quotient(top: Recurrence, bottom: Recurrence, index: sp.Expr, undefined: str) -> sp.Expr:
    if index == sp.oo:
        raise NotAvailable("the limit of this quotient is not derived; leave i symbolic, or see frequencies")
    above, below = top.at(index), bottom.at(index)
    if below == 0:
        if above == 0:
            raise NotAvailable(undefined)
        return sp.oo
    folded = sp.piecewise_fold(above / below)
    cases = folded.args if folded.is_Piecewise else [(folded, True)]
    # Where the divisor vanishes the quotient is left undefined.
    defined = [(factor_exponentials(v), when) for v, when in cases if not v.has(sp.zoo, sp.nan)]
    excluded = sp.And(*(sp.Not(when) for v, when in cases if v.has(sp.zoo, sp.nan)))
    return Piecewise(*((v, when & excluded) for v, when in defined))


def variance_derivative(rule: Rule, values: dict[sp.Symbol, sp.Expr]) -> Recurrence:
    """In p, or in the rule's only parameter. `values` are put in after differentiating."""
    symbol = p if p in rule.parameters or len(rule.parameters) != 1 else rule.parameters[0]
    if symbol not in rule.parameters:
        raise NotAvailable("this rule has no parameter p to differentiate in")
    slope = variance(rule.at({x: v for x, v in values.items() if x != symbol})).derivative(symbol)
    if symbol not in values:
        return slope
    return slope.substitute(slope.field.index[symbol], slope.field.of(values[symbol]))
