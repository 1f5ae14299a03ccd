"""What a branching process leaves in the end: its total progeny, its extinction time, and the limit W."""

import itertools
import math

import sympy as sp
from flint import arb, arb_series, ctx

from exactsub.kernels import power_series
from exactsub.kernels.power_series import Series
from exactsub.notation.field import Field, factored
from exactsub.notation.numbers import Approximation, approximate, certified, enclose
from exactsub.notation.series import ExactExpander, constants_in, in_balls, series_length
from exactsub.quantities.closed_forms.regions import Piece, Region, positive, zero
from exactsub.quantities.distribution import probability
from exactsub.quantities.extinction import extinction
from exactsub.quantities.linear_fractional import LinearFractional
from exactsub.quantities.single_type import SingleType
from exactsub.rules.offspring_laws import ARGUMENT
from exactsub.rules.rule import Rule
from exactsub.support import costs
from exactsub.support.errors import InvalidInput, NoExactForm, NotAvailable
from exactsub.support.limits import capped, capped_power, require_steps

_STEPS_PER_EXACT_PRODUCT = 20
_BITS_PER_INDIVIDUAL = 16  # of the factorials that sympy divides
_GUARD_BITS = 80


def total_progeny_chance(rule: Rule, x: sp.Expr) -> sp.Expr:
    """From n ancestors it is n/x times the chance that x parents have x - n children (Dwass)."""
    process = SingleType(rule)
    ancestors = process.ancestors
    if x.is_Integer:
        if x < ancestors:
            return sp.S.Zero
        dividing = costs.python_gcd_steps(_BITS_PER_INDIVIDUAL * capped(int(x)))
        require_steps(dividing, "this exact chance", "choose a smaller x")
    chance = process.law.chance_of_total(x, x - ancestors)
    if chance is None:
        chance = _coefficient_of_power(process, _whole(x), int(x) - ancestors)
    value = ancestors * chance / x
    if x.is_Integer:
        return value
    too_few = [(sp.S.Zero, x >= 1)] if ancestors > 1 else []  # the usual formulas say nothing of x = 0
    return sp.Piecewise((value, x >= ancestors), *too_few)


def _whole(x: sp.Expr) -> int:
    if not x.is_Integer:
        raise InvalidInput("for this law there is no closed form in x; give -x, or -m for a moment")
    return int(x)


def _coefficient_of_power(process: SingleType, exponent: int, degree: int) -> sp.Expr:
    terms = capped_power(degree + 1, len(process.rule.symbols))
    steps = _STEPS_PER_EXACT_PRODUCT * capped(degree) ** 2 * terms
    require_steps(steps, "this exact chance", "use --digits, with a number for each parameter")
    expander = ExactExpander(process.law.function, ARGUMENT)
    powers = power_series.whole_power(expander.around(0, degree + 1), exponent)
    return expander.field.factored(powers[degree])


def total_progeny_digits(rule: Rule, x: int, digits: int) -> Approximation:
    process = SingleType(rule)
    degree = x - process.ancestors
    if degree < 0 or process.law.chance_of_total(sp.S.One, sp.S.Zero) is not None:
        return approximate(total_progeny_chance(rule, sp.Integer(x)), digits)
    require_steps(
        costs.BALL_PRODUCT_IN_SERIES * capped_power(capped(x), 2), "this chance", "choose a smaller x"
    )

    def enclosure(bits: int) -> arb:
        with series_length(degree + 1):
            power = in_balls(process.law.function, ARGUMENT, arb_series([0, 1])) ** x
        return power[degree] * process.ancestors / x

    return certified(enclosure, digits)


def total_progeny_moment(rule: Rule, order: int) -> sp.Expr:
    """With K the offspring's cumulant function, the total's is the solution of psi(t) = t + K(psi(t))."""
    process = SingleType(rule)

    def finite() -> sp.Expr:
        field = _field_for(process, order)
        of_children = process.cumulant_series(field, order)
        gap = 1 - of_children[1]
        psi = [field.zero, 1 / gap]
        for n in range(2, order + 1):
            psi.append(power_series.composed(of_children[: n + 1], [*psi, field.zero])[n] / gap)
        return _moment([x * process.ancestors for x in psi], field)

    return process.by_regime(below=finite, at=lambda: sp.oo, above=lambda: sp.oo) if order else sp.S.One


def _field_for(process: SingleType, order: int) -> Field:
    products = capped_power(order, 4) / 24  # n^3 / 6 for a composition, at each order n up to this one
    steps = _STEPS_PER_EXACT_PRODUCT * capped(products * capped_power(order, len(process.rule.symbols)))
    require_steps(steps, f"a moment of order {capped(order):.3g}", "choose a lower order")
    return process.field(order)


def _moment(cumulant_series: Series, field: Field) -> sp.Expr:
    """That of the series' last order."""
    order = len(cumulant_series) - 1
    return field.factored(power_series.exp(cumulant_series, field.one)[order] * math.factorial(order))


def martingale_moment(rule: Rule, order: int) -> sp.Expr:
    """E[W^m]. Above mean 1, W's cumulant function solves psi(mean t) = K(psi(t)). Otherwise W is 0.

    The exception is a single sure child, for which W is 1.
    """
    process = SingleType(rule)
    mean = process.law.mean
    if mean == 0:
        raise NotAvailable("the mean count is 0, so X_i / E[X_i] has no value")
    if not order:
        return sp.S.One
    if not mean.free_symbols and process.regime() < 0:
        return sp.S.Zero
    field = _field_for(process, 2)
    _, growth, half_variance = process.cumulant_series(field, 2)
    region = Region.of(field, rule.ranges, defined=[growth, half_variance])
    pieces = [
        Piece(sp.S.One, (zero(growth - 1), zero(half_variance))),
        Piece(sp.S.Zero, (zero(growth - 1), positive(half_variance))),
        Piece(sp.S.Zero, (positive(1 - growth),)),
    ]
    if not region.where(positive(growth - 1)).is_empty():
        pieces.append(Piece(_supercritical_moment(process, order), (positive(growth - 1),)))
    return region.in_cases(pieces)


def _supercritical_moment(process: SingleType, order: int) -> sp.Expr:
    field = _field_for(process, order)
    of_children = process.cumulant_series(field, order)
    mean = of_children[1]
    psi = [field.zero, field.one]
    for n in range(2, order + 1):
        psi.append(power_series.composed(of_children[: n + 1], [*psi, field.zero])[n] / (mean**n - mean))
    ancestors = process.ancestors  # W is the average of their limits
    return _moment([x * ancestors / ancestors**n for n, x in enumerate(psi)], field)


def extinction_time_chance(rule: Rule, x: sp.Expr) -> sp.Expr:
    SingleType(rule)  # any other count can return from 0
    if x == 0:
        return sp.S.Zero
    if closed := LinearFractional.of(rule):
        value = closed.extinction_time(x)
        return value if x.is_Integer else sp.piecewise_fold(sp.Piecewise((value, x >= 1)))
    _whole(x)
    difference = extinction(rule, x) - probability(rule, x - 1, sp.S.Zero)
    return difference if constants_in([difference]) else factored(difference)


def extinction_time_digits(rule: Rule, x: int, digits: int) -> Approximation:
    process = SingleType(rule)
    childless = process.law.function.subs(ARGUMENT, 0)
    if x == 0 or childless == 0 or (childless == 1 and x > 1):
        return Approximation("0", "0")

    def enclosure(bits: int) -> arb:
        process.require_extinction_balls(capped(x), bits, "this chance", "choose a smaller x")
        before, after = itertools.islice(process.extinction_balls(), x - 1, x + 1)
        return after**process.ancestors - before**process.ancestors

    return certified(enclosure, digits, head_start=x // 4)  # the two chances come ever closer


def extinction_time_moment(rule: Rule, order: int) -> sp.Expr:
    """It is exact only where it is infinite. At mean 1 survival has a chance of order 1/i (Kolmogorov)."""
    process = SingleType(rule)
    if not order:
        return sp.S.One
    if process.law.mean.free_symbols or process.regime() < 0:
        raise NoExactForm("this moment is an infinite sum with no closed form; give each parameter a number")
    if process.regime() == 0:
        process.law.moments(2)  # the theorem needs a finite variance
    return sp.oo


def extinction_time_moment_digits(rule: Rule, order: int, digits: int) -> sp.Expr:
    """The sum of ((i + 1)^m - i^m) P(X_i > 0). In its tail, survival fades at least as fast as mean^i."""
    process = SingleType(rule)
    if not order or process.regime() >= 0:
        value = extinction_time_moment(rule, order)
        return value if value == sp.oo else approximate(value, digits)
    ancestors = process.ancestors

    def enclosure(bits: int) -> arb:
        mean = enclose(process.law.mean)
        gap = float((1 - mean).mid())
        terms = (bits + 20 * capped(order)) / gap if gap > 0 else math.inf
        process.require_extinction_balls(terms, bits, "a sum this near to mean 1", "ask for fewer digits")
        total = arb(0)
        with ctx.workprec(bits + _GUARD_BITS + order * int(terms).bit_length()):
            for n, extinct in enumerate(process.extinction_balls()):
                ratio = mean * (1 + arb(1) / (n + 1)) ** (order - 1)
                tail = ancestors * (1 - extinct) * order * arb(n + 1) ** (order - 1) / (1 - ratio)
                if ratio < 1 and tail < total * arb(2) ** -bits:
                    return total.union(total + tail)
                if n > 4 * terms:
                    break
                total += ((n + 1) ** order - n**order) * (1 - extinct**ancestors)
        return arb("nan")

    if process.law.mean == 0:
        return approximate(sp.S.One, digits)
    return certified(enclosure, digits)
