"""Special values of the parameter: maxima, crossings, and values that share a variance or an entropy."""

import itertools
from collections.abc import Callable
from functools import cache, lru_cache

import sympy as sp
from flint import arb, ctx, fmpq, fmpq_poly

from exactsub.kernels import bracketing
from exactsub.kernels.balls import to_digits, to_rational
from exactsub.kernels.bracketing import Bracket, Function, as_ball, sign_at
from exactsub.kernels.rational_functions import RationalFunction, univariate
from exactsub.kernels.real_roots import RealRoot, real_roots
from exactsub.notation.numbers import Approximation, certified, enclose
from exactsub.notation.symbols import from_fmpq, i, p, to_fmpq
from exactsub.quantities import moments
from exactsub.quantities.entropy import entropy_ball
from exactsub.quantities.recurrences import Recurrence
from exactsub.quantities.rule import Rule, percolation
from exactsub.support.errors import InvalidInput, NotAvailable, RuleError
from exactsub.support.limits import capped, require_steps
from exactsub.support.progress import track

_SCANNED = "the bracket is proved; that there is no other such point rests on a scan of (0, 1)"


def _parameter(rule: Rule, iterations: int) -> sp.Symbol:
    rule.require_length()
    if len(rule.parameters) != 1:
        raise NotAvailable(
            f"this varies one symbolic parameter, and the rule has {len(rule.parameters) or 'none'}"
            + "; fix the others with --set" * bool(rule.parameters)
        )
    if not iterations:
        raise NotAvailable("nothing depends on p at i = 0, so no such value exists; give -i 1 or more")
    return rule.parameters[0]


def _result(bracket: Bracket, digits: int, note: str = "") -> Approximation:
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
    symbol = _parameter(rule, iterations)
    if rule.percolation and rule.percolation[1] == symbol:
        return _result(variance_maximum_bracket(rule.percolation[0], iterations, digits), digits)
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
    symbol = _parameter(rule, iterations)
    if rule.percolation and rule.percolation[1] == symbol and iterations > 1 and rule.percolation[0] > 1:
        k = rule.percolation[0]

        def excess(x: fmpq, bits: int) -> arb:
            return _form(k, "dispersion", iterations, x).log()

        return _result(bracketing.root(excess, _last_descent(excess), digits), digits)
    system = moments.MomentSystem(rule, rule.letter, 2)
    a = rule.letter
    excess_variance, variable = _exact_term(
        system.sequence(lambda of: of(a + a) - of(a) ** 2 - of(a)), iterations, symbol
    )
    roots = _admissible_roots(rule, excess_variance, variable)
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


def entropy_curve(rule: Rule, iterations: int) -> Function:
    return lambda x, bits: entropy_ball(rule.at({rule.parameters[0]: from_fmpq(x)}), iterations, bits)


def variance_curve(rule: Rule, iterations: int) -> Function:
    if rule.percolation and rule.percolation[1].is_Symbol:
        k = rule.percolation[0]
        return lambda x, bits: _form(k, "variance", iterations, x)
    spread, variable = _exact_term(moments.variance(rule), iterations, rule.parameters[0])
    return lambda x, bits: _value(spread, variable, arb(x))


def _scan(rule: Rule, iterations: int, f: Function) -> list[tuple[fmpq, arb]]:
    """f on a grid that is finer towards the ends, where large i pushes everything."""
    near_end = [fmpq(c, 31 * 2**n) for n in range(1, iterations.bit_length() + 3) for c in (3, 2)]
    points = {fmpq(n, 13) for n in range(1, 13)} | {1 - x for x in near_end}
    if not rule.percolation:
        points |= {*near_end, *(fmpq(n, 41) for n in range(1, 41))}
    values = []
    for x in track(sorted(points), "scanning", len(points)):
        try:
            with ctx.workprec(64):
                values.append((x, f(x, 24)))
        except RuleError:  # a probability is negative here
            continue
    return values


def peak_bracket(rule: Rule, iterations: int, f: Function, digits: int, name: str) -> Bracket:
    values = _scan(rule, iterations, f)
    best = max(range(len(values)), key=lambda n: values[n][1].mid(), default=0)
    if all(value.overlaps(values[best][1]) for _, value in values):
        raise NotAvailable(
            f"no change in the {name} could be seen as the parameter varies, so no peak was found"
        )
    if best in (0, len(values) - 1):
        raise NotAvailable(f"the {name} rises towards an end of the parameter's range, so no peak was found")
    return bracketing.peak(f, (values[best - 1][0], values[best + 1][0]), digits)


def entropy_maximum(rule: Rule, iterations: int, digits: int) -> Approximation:
    _parameter(rule, iterations)
    return _result(
        peak_bracket(rule, iterations, entropy_curve(rule, iterations), digits, "entropy"), digits, _SCANNED
    )


def turning_point(rule: Rule, iterations: int, digits: int) -> Approximation:
    """Where the curve (variance, entropy) is farthest from the origin."""
    _parameter(rule, iterations)
    entropy, variance = entropy_curve(rule, iterations), variance_curve(rule, iterations)

    def distance(x: fmpq, bits: int) -> arb:
        with ctx.workprec(bits + 32):
            spread = variance(x, bits)
            # A large variance leaves few of the entropy's bits in the sum.
            spare = 2 * int(to_rational((spread + 1).log()).floor())
            height = entropy(x, max(bits - spare, 12))
            return (spread * spread + height * height).log()

    return _result(peak_bracket(rule, iterations, distance, digits, "distance"), digits, _SCANNED)


def _crossings(rule: Rule, iterations: int, f: Function) -> list[Bracket]:
    signs = [(x, value > 0) for x, value in _scan(rule, iterations, f) if value > 0 or value < 0]
    return [(a, b) for (a, before), (b, after) in itertools.pairwise(signs) if before != after]


def entropy_crossover(rule: Rule, iterations: int, digits: int) -> Approximation:
    _parameter(rule, iterations)
    before, after = entropy_curve(rule, iterations), entropy_curve(rule, iterations + 1)

    def increment(x: fmpq, bits: int) -> arb:
        bits += iterations.bit_length()
        with ctx.workprec(bits + 32):
            return after(x, bits) - before(x, bits)

    crossings = _crossings(rule, iterations, increment)
    if not crossings:
        raise NotAvailable(f"h_{iterations} was not seen to change sign in (0, 1), so no crossover was found")
    note = (
        _SCANNED
        if len(crossings) == 1
        else f"this is the last of {len(crossings)} sign changes that a scan found"
    )
    return _result(bracketing.root(increment, crossings[-1], digits), digits, note)


def partner(rule: Rule, iterations: int, value: sp.Expr, digits: int, name: str) -> Approximation:
    """The parameter on the other side of the peak with the same variance, or the same entropy."""
    symbol = _parameter(rule, iterations)
    if not value.is_Rational or not 0 < value < 1:
        raise InvalidInput(f"this needs a number strictly between 0 and 1 for {symbol}; give -p")
    curves: dict[str, Callable[[Rule, int], Function]] = {
        "variance": variance_curve,
        "entropy": entropy_curve,
    }
    curve, given = curves[name](rule, iterations), to_fmpq(value)
    level = cache(lambda bits: curve(given, bits))

    def excess(x: fmpq, bits: int) -> arb:
        with ctx.workprec(bits + 32):
            return (curve(x, bits + 8) / level(bits + 8)).log()

    for accuracy in (4, 12, 40):
        low, high = peak_bracket(rule, iterations, curve, accuracy, name)
        if sign_at(excess, top := (low + high) / 2) == 1 and not low <= given <= high:
            break
    else:
        raise NotAvailable(
            f"{symbol} = {value} is at the peak of the {name}, to 40 digits, so it has no partner"
        )
    end, near = (fmpq(1) if given < top else fmpq(0)), top
    for halvings in range(1, 4000):
        far = (near + end) / 2
        try:
            if sign_at(excess, far) == -1:
                bracket = bracketing.root(excess, (min(near, far), max(near, far)), digits)
                return _result(bracket, digits, "" if rule.percolation and name == "variance" else _SCANNED)
        except RuleError:
            break
        near = far if sign_at(excess, far) == 1 else (near + far) / 2
        if halvings > 60 and not rule.percolation:
            break
    raise NotAvailable(f"no other value of {symbol} with the same {name} was found")
