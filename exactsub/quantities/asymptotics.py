"""The variance maximum for large i: its series in 1/i, and the paper's fit."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache

import mpmath
import sympy as sp
from flint import fmpq

from exactsub.kernels.balls import to_mpf
from exactsub.kernels.least_squares import fit_curve
from exactsub.kernels.rational_functions import RationalFunction
from exactsub.notation.field import Field
from exactsub.notation.numbers import Approximation
from exactsub.notation.symbols import i, k, p
from exactsub.quantities import moments
from exactsub.quantities.closed_forms.variables import Z
from exactsub.quantities.extrema import variance_maximum_bracket
from exactsub.rules.rule import percolation
from exactsub.support.errors import InvalidInput, NotAvailable
from exactsub.support.limits import capped_power, require_steps
from exactsub.support.progress import track

USUAL_SERIES_ORDER = 3
_EPSILON, _P = 0, 1  # the series' variables: 1/i, and p
_TERM_PRODUCTS_IN_A_STEP = 6
_STEPS_PER_MAXIMUM = 2e3  # at few digits


def dominant_coefficient() -> sp.Expr:
    """c(p) in variance = c(p) (kp)^(2i) + terms smaller by (kp)^-i."""
    spread = moments.variance(percolation(k, p))
    field = spread.field
    base = field.of(k * p) ** 2
    return field.factored((spread.transform * (field.generators[Z] - base)).substitute(Z, base))


def series_coefficients(length: sp.Expr, order: int) -> list[sp.Expr]:
    """a_0, ..., a_order in p_m = a_0 + a_1/i + ...; the terms of size (kp)^-i lie beyond every order."""
    if length == 1:
        raise NotAvailable("the series needs kp > 1 near p = 1, so k must be 2 or more")
    # Each order substitutes a series of order^2 terms, in 1/i and k, into a polynomial.
    term_products = capped_power(order, 4)
    require_steps(
        term_products / _TERM_PRODUCTS_IN_A_STEP, f"the series to order {order}", "choose a smaller -m"
    )
    field = Field([sp.Dummy("epsilon"), p, k])
    epsilon, chance, _ = field.generators
    c = field.of(dominant_coefficient())
    # Stationarity of c(p) p^(2i), times 1/i and cleared of fractions.
    condition = RationalFunction((epsilon * chance * c.derivative(_P) / c + 2).num)
    slope = condition.derivative(_P).substitute(_P, field.one).substitute(_EPSILON, field.zero)
    series = field.one
    coefficients = [field.one]
    for n in range(1, order + 1):
        residual = condition.substitute(_P, series).coefficients(_EPSILON).get(n, field.zero)
        coefficients.append(-residual / slope)
        series += coefficients[-1] * epsilon**n
    return [field.factored(a).subs(k, length) for a in coefficients]


def variance_maximum_series(length: sp.Expr, index: sp.Expr = i, order: int = 3) -> sp.Expr:
    return sp.Add(*(a / index**n for n, a in enumerate(series_coefficients(length, order))))


@dataclass(frozen=True)
class Fit:
    """The paper's curve (64), fitted by least squares to the p of greatest variance. `es.fit` returns one.

    The curve is r(i) = 1 / (1 + alpha / (alpha + (i - 1)^beta)). `k` is the length of an image, and
    `iterations` holds each i whose maximum was fitted. `alpha` and `beta` are the best parameters, and `rss`
    is the residual sum of squares there. These three are estimates, not certified.

    >>> import exactsub as es
    >>> found = es.fit(2, "1..5", digits=4)
    >>> found.iterations
    (1, 2, 3, 4, 5)
    >>> found.alpha, found.beta, found.rss
    (0.6301, 1.068, 6.268e-7)
    >>> found.alpha.certified
    False
    """

    k: int
    alpha: Approximation
    beta: Approximation
    rss: Approximation
    iterations: tuple[int, ...]


@lru_cache(maxsize=1 << 14)
def _maximum(length: int, iterations: int, digits: int) -> fmpq:
    low, _ = variance_maximum_bracket(sp.Integer(length), iterations, digits)
    return low


def fit(length: int, iterations: Sequence[int], digits: int) -> Fit:
    if len({n for n in iterations if n > 1}) < 3:
        raise InvalidInput("the fit needs at least three iterations above 1; give a range such as 1..100")
    cost_of_digits = (1 + digits / 50) ** 2
    require_steps(
        len(iterations) * _STEPS_PER_MAXIMUM * cost_of_digits, "this fit", "choose fewer iterations"
    )
    # The residuals are tiny for large k and i, so their squares need many more digits than the result.
    working = digits + 15 + 3 * len(str(max(iterations))) + len(str(length))
    working += -working % 10  # up to a multiple of 10, so that similar fits share their cached maxima
    with mpmath.workdps(2 * working):
        points = [
            (n, to_mpf(_maximum(length, n, working)))
            for n in track(iterations, f"maxima, k = {length}", len(iterations))
        ]
        alpha, beta, rss = (_estimate(value, digits) for value in fit_curve(points, digits + 10))
    return Fit(length, alpha, beta, rss, tuple(iterations))


def _estimate(value: mpmath.mpf, digits: int) -> Approximation:
    """Its error is taken to be one unit in the last digit shown."""
    decimal = mpmath.nstr(value, digits, strip_zeros=False, min_fixed=-3)
    unit = mpmath.mpf(10) ** (mpmath.floor(mpmath.log10(abs(value))) + 1 - digits)
    return Approximation(decimal, mpmath.nstr(unit, 1), certified=False)
