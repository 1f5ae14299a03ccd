"""Peaks and crossings of the entropy curve, and values that share a variance or an entropy."""

import itertools
from collections.abc import Callable
from contextlib import AbstractContextManager
from enum import StrEnum
from functools import cache
from typing import NamedTuple

import sympy as sp
from flint import arb, ctx, fmpq

from exactsub.kernels import bracketing
from exactsub.kernels.balls import to_rational
from exactsub.kernels.bracketing import Bracket, Function, sign_at
from exactsub.notation.flint_conversion import from_fmpq, to_fmpq
from exactsub.notation.numbers import Approximation
from exactsub.quantities.entropy import entropy_ball, entropy_steps
from exactsub.quantities.entropy_shape import has_one_crossover, has_one_stationary_point, uniqueness_steps
from exactsub.quantities.extrema import bracketed, percolation_length, sole_parameter, variance_curve
from exactsub.rules.rule import Rule
from exactsub.support.errors import InvalidInput, NotAvailable, RuleError
from exactsub.support.limits import expecting_steps
from exactsub.support.progress import track

_SCANNED = "the bracket is proved; that there is no other such point rests on a scan of (0, 1)"
_UNIQUE = "it is proved to be the only such point in (0, 1), by the signs of Bernstein coefficients"
# How often the distance to an end of the range is halved, in search of a partner.
_HALVINGS = 61
_PERCOLATION_HALVINGS = 3999
_SCANNED_BITS = 24

_Narrowing = Callable[[Callable[[int], float], int], float]  # the steps, from those of a value and the digits


class Curve(StrEnum):
    """What a parameter value shares with its partner."""

    VARIANCE = "variance"
    ENTROPY = "entropy"


class _Sample(NamedTuple):
    x: fmpq
    value: arb


def entropy_curve(rule: Rule, iterations: int) -> Function:
    """H_i as a function of the rule's one parameter."""
    return lambda x, bits: entropy_ball(rule.at({rule.parameters[0]: from_fmpq(x)}), iterations, bits)


def _scanned_points(rule: Rule, iterations: int) -> list[fmpq]:
    """A grid that is finer towards the ends, where large i pushes everything."""
    near_end = [fmpq(c, 31 * 2**n) for n in range(1, iterations.bit_length() + 3) for c in (3, 2)]
    points = {fmpq(n, 13) for n in range(1, 13)} | {1 - x for x in near_end}
    if not rule.percolation:
        points |= {*near_end, *(fmpq(n, 41) for n in range(1, 41))}
    return sorted(points)


def _expecting_search(
    rule: Rule, iterations: int, digits: int, *, narrowing: _Narrowing, curves: int = 1, proves: bool = True
) -> AbstractContextManager[None]:
    """The estimate for a scan of so many entropies, the narrowing, and the proof of uniqueness."""
    near_one = {rule.parameters[0]: 1 - sp.Rational(1, iterations + 2)}
    typical = rule.at(near_one if percolation_length(rule) is not None else rule.interior_point)

    def cost(bits: int) -> float:
        return entropy_steps(typical, iterations, bits)

    steps = len(_scanned_points(rule, iterations)) * cost(_SCANNED_BITS) + narrowing(cost, digits)
    steps += uniqueness_steps(rule, iterations + curves - 1) if proves else 0
    job = f"the search over values of H_{iterations}"
    return expecting_steps(curves * steps, job, "ask for fewer digits or a smaller i")


def _scan(rule: Rule, iterations: int, f: Function) -> list[_Sample]:
    points = _scanned_points(rule, iterations)
    samples = []
    for x in track(points, "scanning", len(points)):
        try:
            with ctx.workprec(64):
                samples.append(_Sample(x, f(x, _SCANNED_BITS)))
        except RuleError:  # a probability is negative here
            continue
    return samples


def peak_bracket(rule: Rule, iterations: int, f: Function, digits: int, name: str) -> Bracket:
    """Around the highest peak that a scan finds. Messages call f by `name`."""
    samples = _scan(rule, iterations, f)
    best = max(range(len(samples)), key=lambda n: samples[n].value.mid(), default=0)
    if all(sample.value.overlaps(samples[best].value) for sample in samples):
        raise NotAvailable(
            f"no change in the {name} could be seen as the parameter varies, so no peak was found"
        )
    if best in (0, len(samples) - 1):
        raise NotAvailable(f"the {name} rises towards an end of the parameter's range, so no peak was found")
    return bracketing.peak(f, (samples[best - 1].x, samples[best + 1].x), digits)


def entropy_maximum(rule: Rule, iterations: int, digits: int) -> Approximation:
    sole_parameter(rule, iterations)
    with _expecting_search(rule, iterations, digits, narrowing=bracketing.peak_steps):
        bracket = peak_bracket(rule, iterations, entropy_curve(rule, iterations), digits, "entropy")
        return bracketed(bracket, digits, _entropy_note(rule, iterations))


def _entropy_note(rule: Rule, iterations: int) -> str:
    """With one stationary point H_i has one peak, and by Rolle's theorem it takes no value three times."""
    return _UNIQUE if has_one_stationary_point(rule, iterations) else _SCANNED


def turning_point(rule: Rule, iterations: int, digits: int) -> Approximation:
    """Where the curve (variance, entropy) is farthest from the origin."""
    sole_parameter(rule, iterations)
    entropy, variance = entropy_curve(rule, iterations), variance_curve(rule, iterations)

    def distance(x: fmpq, bits: int) -> arb:
        with ctx.workprec(bits + 32):
            spread = variance(x, bits)
            # A large variance leaves few of the entropy's bits in the sum.
            spare = 2 * int(to_rational((spread + 1).log()).floor())
            height = entropy(x, max(bits - spare, 12))
            return (spread * spread + height * height).log()

    with _expecting_search(rule, iterations, digits, narrowing=bracketing.peak_steps, proves=False):
        return bracketed(peak_bracket(rule, iterations, distance, digits, "distance"), digits, _SCANNED)


def _crossings(rule: Rule, iterations: int, f: Function) -> list[Bracket]:
    signed = [sample for sample in _scan(rule, iterations, f) if sample.value > 0 or sample.value < 0]
    return [(a.x, b.x) for a, b in itertools.pairwise(signed) if (a.value > 0) != (b.value > 0)]


def entropy_crossover(rule: Rule, iterations: int, digits: int) -> Approximation:
    """Where the increment h_i = H_(i+1) - H_i changes sign."""
    sole_parameter(rule, iterations)
    with _expecting_search(rule, iterations, digits, narrowing=bracketing.root_steps, curves=2):
        return _last_crossover(rule, iterations, digits)


def _last_crossover(rule: Rule, iterations: int, digits: int) -> Approximation:
    before, after = entropy_curve(rule, iterations), entropy_curve(rule, iterations + 1)

    def increment(x: fmpq, bits: int) -> arb:
        bits += iterations.bit_length()
        with ctx.workprec(bits + 32):
            return after(x, bits) - before(x, bits)

    crossings = _crossings(rule, iterations, increment)
    if not crossings:
        raise NotAvailable(f"h_{iterations} was not seen to change sign in (0, 1), so no crossover was found")
    if len(crossings) > 1:
        note = f"this is the last of {len(crossings)} sign changes that a scan found"
    else:
        note = _UNIQUE if has_one_crossover(rule, iterations) else _SCANNED
    return bracketed(bracketing.root(increment, crossings[-1], digits), digits, note)


def partner(rule: Rule, iterations: int, value: sp.Expr, digits: int, name: Curve) -> Approximation:
    """The parameter on the other side of the peak with the same variance, or the same entropy."""
    symbol = sole_parameter(rule, iterations)
    if not isinstance(value, sp.Rational) or not 0 < value < 1:
        raise InvalidInput(f"this needs a number strictly between 0 and 1 for {symbol}; give -p")
    if name == Curve.VARIANCE:
        return _partner(rule, iterations, value, digits, name)
    with _expecting_search(rule, iterations, digits, narrowing=bracketing.root_steps):
        return _partner(rule, iterations, value, digits, name)


def _partner(rule: Rule, iterations: int, value: sp.Rational, digits: int, name: Curve) -> Approximation:
    symbol = rule.parameters[0]
    is_variance = name == Curve.VARIANCE
    curve = variance_curve(rule, iterations) if is_variance else entropy_curve(rule, iterations)
    given = to_fmpq(value)
    level = cache(lambda bits: curve(given, bits))

    def excess(x: fmpq, bits: int) -> arb:
        with ctx.workprec(bits + 32):
            return (curve(x, bits + 8) / level(bits + 8)).log()

    for accuracy in (4, 12, 40):
        low, high = peak_bracket(rule, iterations, curve, accuracy, name)
        top = (low + high) / 2
        if sign_at(excess, top) == 1 and not low <= given <= high:
            break
    else:
        raise NotAvailable(
            f"{symbol} = {value} is at the peak of the {name}, to 40 digits, so it has no partner"
        )
    end = fmpq(1) if given < top else fmpq(0)
    bracket = _root_towards(rule, excess, top, end, digits)
    if bracket is None:
        raise NotAvailable(f"no other value of {symbol} with the same {name} was found")
    if is_variance:
        return bracketed(bracket, digits, _SCANNED if percolation_length(rule) is None else "")
    return bracketed(bracket, digits, _entropy_note(rule, iterations))


def _root_towards(rule: Rule, f: Function, near: fmpq, end: fmpq, digits: int) -> Bracket | None:
    """A root between `near`, where f is positive, and `end`, which is approached by halving the distance."""
    for _ in range(_PERCOLATION_HALVINGS if rule.percolation else _HALVINGS):
        far = (near + end) / 2
        try:
            sign = sign_at(f, far)
            if sign == -1:
                return bracketing.root(f, (min(near, far), max(near, far)), digits)
            near = far if sign == 1 else (near + far) / 2
        except RuleError:  # the range of the parameter ends sooner
            end = far
    return None
