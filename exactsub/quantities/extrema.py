"""The variance maximum and unit dispersion, whose roots are found without a scan."""

from functools import lru_cache
from typing import NamedTuple

import sympy as sp
from flint import arb, ctx, fmpq, fmpq_poly

from exactsub.kernels import bracketing
from exactsub.kernels.balls import to_digits
from exactsub.kernels.bracketing import Bracket, Function, as_ball, sign_at
from exactsub.kernels.rational_functions import RationalFunction, univariate
from exactsub.kernels.real_roots import RealRoot, real_roots
from exactsub.notation.field import Field
from exactsub.notation.flint_conversion import from_fmpq
from exactsub.notation.numbers import Approximation, certified, enclose
from exactsub.notation.symbols import i, p
from exactsub.quantities import moments
from exactsub.quantities.closed_forms.recurrences import Recurrence
from exactsub.rules.rule import Rule, percolation
from exactsub.support import costs
from exactsub.support.errors import NotAvailable
from exactsub.support.limits import capped, capped_power, require_steps

_LOGARITHMS_PER_VALUE = 2  # what a closed form costs at one point
_STEPS_PER_CUBED_ITERATION = 10  # a root is isolated by quadratic shifts, on numbers as long as the degree


def sole_parameter(rule: Rule, iterations: int) -> sp.Symbol:
    """The parameter to vary. It raises unless there is exactly one, and it can have an effect."""
    rule.require_length()
    count = len(rule.parameters)
    if not count:
        raise NotAvailable("this varies one symbolic parameter, and the rule has none")
    if count > 1:
        raise NotAvailable(
            f"this varies one symbolic parameter, and the rule has {count}; fix the others with --set"
        )
    if not iterations:
        raise NotAvailable("nothing depends on p at i = 0, so no such value exists; give -i 1 or more")
    return rule.parameters[0]


def bracketed(bracket: Bracket, digits: int, note: str = "") -> Approximation:
    """The point inside a bracket in (0, 1). If it rounds to 1, the note says how far below 1 it is."""
    value = to_digits(as_ball(bracket), digits)
    if value.value.startswith("1"):
        low, high = bracket
        gap = to_digits(as_ball((1 - high, 1 - low)), min(digits, 6))
        remark = f"it lies below 1 by about {gap.value}"
        note = f"{remark}; {note}" if note else remark
    return Approximation.of(value, note)


class _PercolationForms(NamedTuple):
    """Closed forms in p and i, for the paper's rule."""

    variance: sp.Expr
    slope: sp.Expr
    dispersion: sp.Expr


@lru_cache(maxsize=32)
def _percolation_forms(k: sp.Expr) -> _PercolationForms:
    spread = moments.variance(percolation(k, p))
    return _PercolationForms(
        variance=spread.closed_form,
        slope=spread.derivative(p).closed_form,
        dispersion=moments.dispersion(percolation(k, p), i),
    )


def _enclose_form(form: sp.Expr, k: sp.Expr, iterations: int, x: fmpq) -> arb:
    """One of the closed forms at p = x, inside (0, 1), where only kp = 1 is a special case."""
    if int(k) * x == 1:
        return enclose(form.subs(p, from_fmpq(x)).subs(i, iterations))
    general = form.args[-1].expr if isinstance(form, sp.Piecewise) else form
    with ctx.workprec(ctx.prec + x.height_bits() + 2 * iterations.bit_length() + 32):
        return enclose(general, {p: arb(x), i: arb(iterations)})


def percolation_length(rule: Rule) -> sp.Expr | None:
    """k, if this is the paper's rule and its chance is the parameter itself."""
    if not rule.percolation:
        return None
    k, chance = rule.percolation
    return k if chance.is_Symbol else None


def _last_descent(f: Function) -> Bracket:
    """For a function that is positive at 1/5 and changes sign once, however close to 1."""

    def point(n: int) -> fmpq:
        return 1 - fmpq(4, 5 << n)

    low, high = 0, 1
    while sign_at(f, point(high)) != -1:
        # The point has `high` bits, and halving the range of exponents takes log2(high) more like it.
        steps = high.bit_length() * _LOGARITHMS_PER_VALUE * costs.logarithm_steps(2 * high)
        require_steps(steps, "a root this close to 1", "choose a smaller i")
        low, high = high, 2 * high
    while high - low > 1:
        middle = (low + high) // 2
        if sign_at(f, point(middle)) == -1:
            high = middle
        else:
            low = middle
    return point(low), point(high)


def variance_maximum_bracket(k: sp.Expr, iterations: int, digits: int) -> Bracket:
    """The derivative's coefficients change sign once, so its root in (0, 1) is unique."""

    def slope(x: fmpq, bits: int) -> arb:
        forms = _percolation_forms(k)
        derivative = _enclose_form(forms.slope, k, iterations, x)
        return (1 - x) * derivative / _enclose_form(forms.variance, k, iterations, x)

    return bracketing.root(slope, _last_descent(slope), digits)


def variance_maximum(rule: Rule, iterations: int, digits: int) -> Approximation:
    """The parameter value of greatest variance."""
    symbol = sole_parameter(rule, iterations)
    k = percolation_length(rule)
    if k is not None:
        return bracketed(variance_maximum_bracket(k, iterations, digits), digits)
    sequence = moments.variance(rule)
    variable = sequence.field.index[symbol]
    spread = _exact_term(sequence, iterations)
    if not spread.variables():
        raise NotAvailable(f"the variance does not depend on {symbol}, so it has no maximum")
    stationary = _admissible_roots(rule, spread.derivative(variable), variable)
    candidates = stationary + _ends_of_range(rule, sequence.field, variable)
    bits = 256 + 4 * iterations + 8 * int(spread.num.total_degree())
    with ctx.workprec(bits):
        heights = [_value(spread, variable, root.ball(bits)) for root in candidates]
    best = [n for n, height in enumerate(heights) if not any(other > height for other in heights)]
    if not best or best[0] >= len(stationary):
        raise NotAvailable(f"the variance is greatest at an end of the range of {symbol}, so it has no peak")
    note = "another maximum is equally high to 70 digits; this is the first" if len(best) > 1 else ""
    return _from_root(stationary[best[0]], digits, note)


def _ends_of_range(rule: Rule, field: Field, variable: int) -> list[RealRoot]:
    """0, 1 and the points between at which a probability vanishes, as far as the rule is one there."""
    ends = [end for end in (RealRoot.at(0), RealRoot.at(1)) if _admissible(rule, end)]
    for chance in rule.chances:
        ends += _admissible_roots(rule, field.of(chance), variable)
    return ends


def unit_dispersion(rule: Rule, iterations: int, digits: int) -> Approximation:
    """The parameter value at which the variance equals the mean."""
    symbol = sole_parameter(rule, iterations)
    k = percolation_length(rule)
    if k is not None and k > 1 and iterations > 1:
        return _percolation_unit_dispersion(k, iterations, digits)
    a = rule.letter
    system = moments.MomentSystem(rule, a, 2)
    variable = system.field.index[symbol]
    excess_variance = _exact_term(system.sequence(lambda of: of(a + a) - of(a) ** 2 - of(a)), iterations)
    mean = _exact_term(system.sequence(lambda of: of(a)), iterations)
    absent = _admissible_roots(rule, mean, variable)  # there the dispersion is 0/0
    roots = [root for root in _admissible_roots(rule, excess_variance, variable) if root not in absent]
    if not roots:
        raise NotAvailable(
            f"the dispersion does not cross 1 inside (0, 1) at i = {iterations}, so no such value exists"
        )
    note = f"this is the largest of {len(roots)} such values" if len(roots) > 1 else ""
    return _from_root(roots[-1], digits, note)


def _percolation_unit_dispersion(k: sp.Expr, iterations: int, digits: int) -> Approximation:
    def excess(x: fmpq, bits: int) -> arb:
        return _enclose_form(_percolation_forms(k).dispersion, k, iterations, x).log()

    return bracketed(bracketing.root(excess, _last_descent(excess), digits), digits)


def _exact_term(sequence: Recurrence, iterations: int) -> RationalFunction:
    """One term, unless isolating its roots would take too long. Its degree is proportional to i."""
    steps = _STEPS_PER_CUBED_ITERATION * capped_power(capped(iterations), 3)
    require_steps(steps, "isolating these roots", "choose a smaller i")
    return sequence.first(iterations + 1)[-1]


def _value(function: RationalFunction, variable: int, x: arb) -> arb:
    def at(poly: fmpq_poly) -> arb:
        return poly.numer()(x) / arb(poly.denom())

    return at(univariate(function.num, variable)) / at(univariate(function.den, variable))


def _admissible(rule: Rule, root: RealRoot) -> bool:
    """Whether no probability is seen to be negative there."""
    with ctx.workprec(256):
        return not any(enclose(chance, {rule.parameters[0]: root.ball(256)}) < 0 for chance in rule.chances)


def _admissible_roots(rule: Rule, function: RationalFunction, variable: int) -> list[RealRoot]:
    roots = real_roots(univariate(function.num, variable), RealRoot.at(0), RealRoot.at(1)) if function else []
    return [root for root in roots if _admissible(rule, root)]


def _from_root(root: RealRoot, digits: int, note: str) -> Approximation:
    value = certified(root.ball, digits)
    return Approximation(value.decimal, value.error, certified=True, note=note)


def variance_curve(rule: Rule, iterations: int) -> Function:
    """The variance as a function of the rule's one parameter."""
    k = percolation_length(rule)
    if k is not None:
        return lambda x, bits: _enclose_form(_percolation_forms(k).variance, k, iterations, x)
    sequence = moments.variance(rule)
    variable = sequence.field.index[rule.parameters[0]]
    spread = _exact_term(sequence, iterations)

    def curve(x: fmpq, bits: int) -> arb:
        rule.at({rule.parameters[0]: from_fmpq(x)})  # raises where a probability would be negative
        return _value(spread, variable, arb(x))

    return curve
