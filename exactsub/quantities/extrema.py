"""The variance maximum and unit dispersion, whose roots are found without a scan."""

from functools import lru_cache

import sympy as sp
from flint import arb, ctx, fmpq, fmpq_poly

from exactsub.kernels import bracketing
from exactsub.kernels.balls import to_digits
from exactsub.kernels.bracketing import Bracket, Function, as_ball, sign_at
from exactsub.kernels.rational_functions import RationalFunction, univariate
from exactsub.kernels.real_roots import RealRoot, real_roots
from exactsub.notation.flint_conversion import from_fmpq
from exactsub.notation.numbers import Approximation, certified, enclose
from exactsub.notation.symbols import i, p
from exactsub.quantities import moments
from exactsub.quantities.closed_forms.recurrences import Recurrence
from exactsub.rules.rule import Rule, percolation
from exactsub.support.errors import NotAvailable
from exactsub.support.limits import capped, require_steps


def sole_parameter(rule: Rule, iterations: int) -> sp.Symbol:
    rule.require_length()
    if len(rule.parameters) != 1:
        raise NotAvailable(
            f"this varies one symbolic parameter, and the rule has {len(rule.parameters) or 'none'}"
            + "; fix the others with --set" * bool(rule.parameters)
        )
    if not iterations:
        raise NotAvailable("nothing depends on p at i = 0, so no such value exists; give -i 1 or more")
    return rule.parameters[0]


def bracketed(bracket: Bracket, digits: int, note: str = "") -> Approximation:
    value = to_digits(as_ball(bracket), digits)
    if value.value.startswith("1"):
        gap = to_digits(as_ball((1 - bracket[1], 1 - bracket[0])), min(digits, 6))
        note = "; ".join(filter(None, [f"it lies below 1 by about {gap.value}", note]))
    return Approximation.of(value, note)


@lru_cache(maxsize=32)
def _percolation_forms(k: sp.Expr) -> dict[str, sp.Expr]:
    spread = moments.variance(percolation(k, p))
    return {
        "variance": spread.closed_form,
        "slope": spread.derivative(p).closed_form,
        "dispersion": moments.dispersion(percolation(k, p), i),
    }


def _form(k: sp.Expr, name: str, iterations: int, x: fmpq) -> arb:
    """One of the closed forms at p = x, inside (0, 1)."""
    form = _percolation_forms(k)[name]
    if int(k) * x == 1:
        return enclose(form.subs(p, from_fmpq(x)).subs(i, iterations))
    with ctx.workprec(ctx.prec + x.height_bits() + 2 * iterations.bit_length() + 32):
        return enclose(form.args[-1][0] if form.is_Piecewise else form, {p: arb(x), i: arb(iterations)})


def _last_descent(f: Function) -> Bracket:
    """For a function that is positive at 1/5 and changes sign once, however close to 1."""

    def point(n: int) -> fmpq:
        return 1 - fmpq(4, 5) / 2**n

    low, high = 0, 1
    while sign_at(f, point(high)) != -1:
        require_steps(high * high / 10, "a root this close to 1", "choose a smaller i")
        low, high = high, 2 * high
    while high - low > 1:
        middle = (low + high) // 2
        low, high = (low, middle) if sign_at(f, point(middle)) == -1 else (middle, high)
    return point(low), point(high)


def variance_maximum_bracket(k: sp.Expr, iterations: int, digits: int) -> Bracket:
    """The derivative's coefficients change sign once, so its root in (0, 1) is unique."""

    def slope(x: fmpq, bits: int) -> arb:
        return (1 - x) * _form(k, "slope", iterations, x) / _form(k, "variance", iterations, x)

    return bracketing.root(slope, _last_descent(slope), digits)


def variance_maximum(rule: Rule, iterations: int, digits: int) -> Approximation:
    symbol = sole_parameter(rule, iterations)
    if rule.percolation and rule.percolation[1] == symbol:
        return bracketed(variance_maximum_bracket(rule.percolation[0], iterations, digits), digits)
    spread, variable = _exact_term(moments.variance(rule), iterations, symbol)
    if not spread.variables():
        raise NotAvailable(f"the variance does not depend on {symbol}, so it has no maximum")
    inside = _admissible_roots(rule, spread.derivative(variable), variable)
    field = moments.variance(rule).field
    walls = [root for c in rule.chances for root in _admissible_roots(rule, field.of(c), variable)]
    ends = [end for end in (RealRoot.at(0), RealRoot.at(1)) if _admissible(rule, end)] + walls
    bits = 256 + 4 * iterations + spread.num.total_degree() * 8
    with ctx.workprec(int(bits)):
        heights = [_value(spread, variable, root.ball(int(bits))) for root in inside + ends]
    best = [n for n, height in enumerate(heights) if not any(other > height for other in heights)]
    if not best or best[0] >= len(inside):
        raise NotAvailable(f"the variance is greatest at an end of the range of {symbol}, so it has no peak")
    note = "another maximum is equally high to 70 digits; this is the first" * (len(best) > 1)
    return _from_root(inside[best[0]], digits, note)


def unit_dispersion(rule: Rule, iterations: int, digits: int) -> Approximation:
    symbol = sole_parameter(rule, iterations)
    if rule.percolation and rule.percolation[1] == symbol and iterations > 1 and rule.percolation[0] > 1:
        k = rule.percolation[0]

        def excess(x: fmpq, bits: int) -> arb:
            return _form(k, "dispersion", iterations, x).log()

        return bracketed(bracketing.root(excess, _last_descent(excess), digits), digits)
    system = moments.MomentSystem(rule, rule.letter, 2)
    a = rule.letter
    excess_variance, variable = _exact_term(
        system.sequence(lambda of: of(a + a) - of(a) ** 2 - of(a)), iterations, symbol
    )
    mean, _ = _exact_term(system.sequence(lambda of: of(a)), iterations, symbol)
    absent = _admissible_roots(rule, mean, variable)  # there the dispersion is 0/0
    roots = [root for root in _admissible_roots(rule, excess_variance, variable) if root not in absent]
    if not roots:
        raise NotAvailable(
            f"the dispersion does not cross 1 inside (0, 1) at i = {iterations}, so no such value exists"
        )
    return _from_root(
        roots[-1], digits, f"this is the largest of {len(roots)} such values" * (len(roots) > 1)
    )


def _exact_term(sequence: Recurrence, iterations: int, symbol: sp.Symbol) -> tuple[RationalFunction, int]:
    require_steps(
        capped(iterations) ** 3 * 10 if iterations < 1e90 else 1e300,
        "isolating these roots",
        "choose a smaller i",
    )
    return sequence.first(iterations + 1)[-1], sequence.field.index[symbol]


def _value(function: RationalFunction, variable: int, x: arb) -> arb:
    def at(poly: fmpq_poly) -> arb:
        return poly.numer()(x) / arb(poly.denom())

    return at(univariate(function.num, variable)) / at(univariate(function.den, variable))


def _admissible(rule: Rule, root: RealRoot) -> bool:
    with ctx.workprec(256):
        return not any(enclose(chance, {rule.parameters[0]: root.ball(256)}) < 0 for chance in rule.chances)


def _admissible_roots(rule: Rule, function: RationalFunction, variable: int) -> list[RealRoot]:
    roots = real_roots(univariate(function.num, variable), RealRoot.at(0), RealRoot.at(1)) if function else []
    return [root for root in roots if _admissible(rule, root)]


def _from_root(root: RealRoot, digits: int, note: str) -> Approximation:
    value = certified(root.ball, digits)
    return Approximation(value.decimal, value.error, True, note)


def variance_curve(rule: Rule, iterations: int) -> Function:
    if rule.percolation and rule.percolation[1].is_Symbol:
        k = rule.percolation[0]
        return lambda x, bits: _form(k, "variance", iterations, x)
    spread, variable = _exact_term(moments.variance(rule), iterations, rule.parameters[0])

    def curve(x: fmpq, bits: int) -> arb:
        rule.at({rule.parameters[0]: from_fmpq(x)})  # raises where a probability would be negative
        return _value(spread, variable, arb(x))

    return curve
