"""Moments of the counts, derived from the rule.

Given the counts X before a step, the counts after it have cumulants that are linear in X. So each moment
after the step is a polynomial in X of the same degree, and the moments obey one linear recurrence.
"""

import itertools
import math
import operator
from collections.abc import Callable, Iterator, Mapping
from dataclasses import replace
from enum import StrEnum
from functools import lru_cache, partial

import sympy as sp
from sympy.logic.boolalg import Boolean

from exactsub.kernels.linear_algebra import Matrix, apply, block_polynomials, characteristic_polynomial
from exactsub.kernels.rational_functions import RationalFunction
from exactsub.notation.cases import Piecewise
from exactsub.notation.field import Field
from exactsub.notation.flint_conversion import from_fmpq, to_fmpq
from exactsub.notation.symbols import p
from exactsub.quantities.closed_forms.exponentials import factor_exponentials
from exactsub.quantities.closed_forms.recurrences import Recurrence
from exactsub.quantities.closed_forms.regions import Piece, positive
from exactsub.quantities.closed_forms.variables import FIRST_EXTRA, Z, recurrence_field
from exactsub.quantities.spectrum import classes, mean_entries, period
from exactsub.rules.rule import Rule, percolation
from exactsub.support import costs
from exactsub.support.errors import InvalidInput, NotAvailable
from exactsub.support.limits import capped, capped_power, require_memory, require_steps
from exactsub.support.progress import track

_GREATEST_COUNTED_ORDER = 10_000  # far past any limit
_BITS_ALLOWED_PER_BYTE = 40  # most moments are far below the greatest degree
_TERMS_IN_A_STEP = 10  # of a product of polynomials, out of those that the degrees allow

Order = tuple[int, ...]  # the power of each letter's count
Table = dict[Order, RationalFunction]
Moments = Callable[[str], RationalFunction]  # "aab" gives E[X_a X_a X_b]


class MomentKind(StrEnum):
    RAW = "raw"
    CENTRAL = "central"
    CUMULANT = "cumulant"


class MomentSystem:
    """All joint moments up to some order, of the letters that can produce the marked ones."""

    def __init__(self, rule: Rule, marked: str, order: int) -> None:
        self.rule = rule
        self.letters = rule.ancestors(marked)
        _require_room(len(self.letters), order, len(rule.symbols))
        self.field = recurrence_field(rule, *map(sp.Dummy, self.letters), order=order)
        self.orders = [
            tuple(choice.count(a) for a in self.letters)
            for degree in range(1, order + 1)
            for choice in itertools.combinations_with_replacement(self.letters, degree)
        ]
        self.matrix = self._transition()
        start = rule.counts(rule.start, self.letters)
        self._states = [[self.field.of(_monomial(start, powers)) for powers in self.orders]]

    def _transition(self) -> Matrix:
        """Each row gives one moment after a step, in terms of the moments before it."""
        field = self.field
        count_variables = range(FIRST_EXTRA, FIRST_EXTRA + len(self.letters))
        cumulants = dict.fromkeys(self.orders, field.zero)
        for variable, (of_one_draw, draws) in zip(count_variables, self._draws()):
            for order, value in cumulants_of(of_one_draw).items():
                cumulants[order] += value * field.of(draws) * field.generators[variable]
        rows = []
        for moment in moments_of(cumulants).values():
            parts = moment.by_powers(count_variables)
            rows.append([parts.get(order, field.zero) for order in self.orders])
        return rows

    def _draws(self) -> Iterator[tuple[Table, int | sp.Expr]]:
        """For each letter, the moments of one draw of its children, and the number of draws."""
        field = self.field
        if law := self.rule.open_law:
            yield dict(zip(self.orders, map(field.of, law.moments(len(self.orders))[1:]))), 1
            return
        for terms, draws in self.rule.offspring(self.letters, field.of):
            of_one_draw = {
                order: sum((chance * _monomial(counts, order) for chance, counts in terms), field.zero)
                for order in self.orders
            }
            yield of_one_draw, draws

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
        blocks = block_polynomials(self.matrix, self.field.generators[Z])
        annihilator = math.prod(blocks, start=self.field.one)
        terms = [combine(self.moments_at(n)) for n in range(len(self.orders))]
        return Recurrence(self.field, annihilator, terms, self.rule.ranges, likely_factors=blocks)


def _require_room(letters: int, order: int, symbols: int) -> None:
    """The matrix is triangular, with one block for each order, and only a block's polynomial is dear."""
    counted = min(order, _GREATEST_COUNTED_ORDER)
    size = capped(math.comb(counted + letters, letters) - 1)
    for_terms = capped_power(size, 3) / 2  # each is the matrix times the one before
    blocks = (capped(math.comb(n + letters - 1, n)) for n in range(1, counted + 1))
    products = for_terms + sum(capped_power(block, 4) for block in blocks)

    def steps(terms: float) -> float:
        return capped(products * (costs.FIELD_OPERATION + (terms if symbols else 0)))

    # The factors start as large as the matrix's entries, and reach degree order * size in each symbol.
    at_first = capped_power(order, symbols + 1) / _TERMS_IN_A_STEP
    at_last = capped_power(capped(order) * size, symbols) / _TERMS_IN_A_STEP
    job = f"a moment of order {capped(order):.3g}"
    cheaper = "give numbers for the parameters" if symbols else "choose a lower order"
    if symbols and order > 2:
        cheaper = f"choose a lower order, or {cheaper}"
    require_steps(steps(at_last), job, cheaper, least=steps(at_first))
    if symbols:  # each moment at each i, with as many terms as its degree, and about as many bits in each
        require_memory(capped_power(size * size * capped(order), 2) / _BITS_ALLOWED_PER_BYTE, job, cheaper)


def _monomial(counts: Order, powers: Order) -> int:
    return math.prod(count**power for count, power in zip(counts, powers))


def _partitions(order: Order) -> Iterator[tuple[int, Order, Order]]:
    """moment(order) = cumulant(order) + the sum of weight * cumulant(a) * moment(b), over these."""
    pivot = next(n for n, power in enumerate(order) if power)
    rest = tuple(power - 1 if n == pivot else power for n, power in enumerate(order))
    for b in itertools.product(*(range(power + 1) for power in rest)):
        if any(b):
            weight = math.prod(map(math.comb, rest, b))
            a = tuple(whole - part for whole, part in zip(order, b))
            yield weight, a, b


def cumulants_of(moments: Table) -> Table:
    result: Table = {}
    for order, moment in moments.items():
        products = sum(weight * result[a] * moments[b] for weight, a, b in _partitions(order))
        result[order] = moment - products
    return result


def moments_of(cumulants: Table) -> Table:
    result: Table = {}
    for order, cumulant in cumulants.items():
        products = sum(weight * cumulants[a] * result[b] for weight, a, b in _partitions(order))
        result[order] = cumulant + products
    return result


@lru_cache(maxsize=64)
def moment(rule: Rule, order: int = 1, kind: MomentKind = MomentKind.RAW) -> Recurrence:
    """A raw moment, central moment or cumulant of the counted letter."""
    if not order:
        if kind == MomentKind.CUMULANT:
            raise InvalidInput("cumulants start at order 1; give -m 1 or more")
        field = recurrence_field(rule)
        return Recurrence(field, field.generators[Z] - 1, [field.one], rule.ranges)

    def combine(of: Moments) -> RationalFunction:
        raw = [of(rule.letter * n) for n in range(order + 1)]
        if kind == MomentKind.CUMULANT:
            cumulants = cumulants_of({(n,): raw[n] for n in range(1, order + 1)})
            return cumulants[(order,)]
        if kind == MomentKind.CENTRAL:
            lower = (math.comb(order, n) * raw[n] * (-raw[1]) ** (order - n) for n in range(order))
            return sum(lower, raw[order])
        return raw[order]

    sequence = MomentSystem(rule, rule.letter, order).sequence(combine)
    is_spread = order == 2 or (kind == MomentKind.CENTRAL and not order % 2)
    follows_mean = kind == MomentKind.RAW or (is_spread and _has_random_limit(rule))
    return replace(sequence, known_limits=partial(_limits_by_growth, rule, sequence.field, follows_mean))


def _has_random_limit(rule: Rule) -> bool:
    """Whether the count over its mean is seen to stay random where it grows, so that its spread grows too.

    That is so in one class if some image holds all that another of the same letter holds, and more.
    """
    rule = rule.support()
    letters = rule.ancestors(rule.letter)
    if rule.open_law or list(map(len, classes(rule, letters))) != [len(letters)]:
        return False
    pairs = (pair for a in letters for pair in itertools.permutations(rule[a].words, 2))
    counted = ((rule.counts(u, letters), rule.counts(v, letters)) for u, v in pairs)
    return any(u != v and all(map(operator.le, u, v)) for u, v in counted)


def _limits_by_growth(rule: Rule, field: Field, follows_mean: bool) -> list[Piece]:
    """Where every class shrinks, each moment tends to 0.

    Where one grows and none has a period, the mean tends to oo, and with it each moment that `follows_mean`.
    The growth rate is below 1 exactly when det(z + 1 - M) has only positive terms, and above 1 exactly when
    it has a negative one.
    """
    groups = classes(rule, rule.support().ancestors(rule.letter))
    if all(len(group) == 1 for group in groups):  # the bases are then rational, and need no help
        return []
    shift = field.generators[Z] + 1
    terms = []
    for group in groups:
        parts = characteristic_polynomial(mean_entries(rule, group, field), shift).coefficients(Z)
        terms += [parts.get(n, field.zero) for n in range(len(group))]
    pieces = [Piece(sp.S.Zero, tuple(map(positive, terms)))]
    if follows_mean and all(period(rule, group) == 1 for group in groups):
        inside = [positive(field.of(chance)) for chance in rule.chances if chance.free_symbols]
        pieces += [Piece(sp.oo, (positive(-term), *inside)) for term in terms]
    return pieces


def variance(rule: Rule) -> Recurrence:
    return moment(rule, 2, MomentKind.CENTRAL)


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
    """The mean of the counted letter, over that of all the others."""
    if index == sp.oo and rule.percolation:
        return sp.Piecewise((sp.oo, sp.Eq(rule.percolation[1], 1)), (0, True))
    return _quotient(moment(rule), others_mean(rule), index, "both means are zero, so they have no ratio")


def dispersion(rule: Rule, index: sp.Expr) -> sp.Expr:
    """Variance over mean. For the paper's rule at p = 0 it is the limit, as in the paper."""
    if rule.percolation and rule.percolation[1] == 0:
        finite = sp.S.One if index == sp.oo else index  # at p = 0 it is the same for every i >= 1
        return dispersion(percolation(rule.percolation[0], p), finite).subs(p, 0)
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
    if above.is_Rational and below.is_Rational:  # Python's gcd is quadratic
        return from_fmpq(to_fmpq(above) / to_fmpq(below))
    return _where_defined(sp.piecewise_fold(above / below))


def _where_defined(quotient: sp.Expr) -> sp.Expr:
    """Factor each case, and leave the quotient undefined in those where its divisor vanishes."""
    cases: list[tuple[sp.Expr, Boolean]] = [(quotient, sp.true)]
    if isinstance(quotient, sp.Piecewise):
        cases = [(case.expr, case.cond) for case in quotient.args]
    defined, exclusions = [], []
    for value, condition in cases:
        if value.has(sp.zoo, sp.nan):
            exclusions.append(sp.Not(condition))
        else:
            defined.append((factor_exponentials(value), condition))
    elsewhere = sp.And(*exclusions)
    return Piecewise(*((value, condition & elsewhere) for value, condition in defined))


def variance_derivative(rule: Rule, values: Mapping[sp.Symbol, sp.Expr]) -> Recurrence:
    """In p, or in the rule's only parameter. `values` are put in after differentiating."""
    symbol = rule.parameters[0] if len(rule.parameters) == 1 else p
    if symbol not in rule.parameters:
        raise NotAvailable("this rule has no parameter p to differentiate in")
    others = {x: value for x, value in values.items() if x != symbol}
    spread = variance(rule.at(others))
    if any(x.has(symbol) and x != symbol for x in spread.field.meanings):
        raise NotAvailable(
            f"the law's moments are not rational in {symbol}; differentiate the variance instead"
        )
    slope = spread.derivative(symbol)
    if symbol not in values:
        return slope
    return slope.substitute(slope.field.index[symbol], slope.field.of(values[symbol]))
