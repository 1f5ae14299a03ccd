"""The variance maximum for large i: its series in 1/i, and the paper's fit."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache

import mpmath
import sympy as sp

from exactsub.kernels.balls import Digits, to_mpf
from exactsub.kernels.least_squares import fit_curve
from exactsub.kernels.rational_functions import RationalFunction
from exactsub.notation.field import Field
from exactsub.notation.numbers import Approximation
from exactsub.notation.symbols import i, k, p
from exactsub.quantities import moments
from exactsub.quantities.extrema import variance_maximum_bracket
from exactsub.rules.rule import percolation
from exactsub.support.errors import InvalidInput, NotAvailable
from exactsub.support.limits import capped_power, require_steps
from exactsub.support.progress import track


def dominant_coefficient() -> sp.Expr:
    """c(p) in variance = c(p) (kp)^(2i) + terms smaller by (kp)^-i."""
    spread = moments.variance(percolation(k, p))
    field = spread.field
    base = field.of(k * p) ** 2
    return field.factored((spread.transform * (field.generators[0] - base)).substitute(0, base))


def series_coefficients(length: sp.Expr, order: int) -> list[sp.Expr]:
    """a_0, ..., a_order in p_m = a_0 + a_1/i + ...; the terms of size (kp)^-i lie beyond every order."""
    if length == 1:
        raise NotAvailable("the series needs kp > 1 near p = 1, so k must be 2 or more")
    require_steps(capped_power(order, 4) * 20, f"the series to order {order}", "choose a smaller -m")
    field = Field([sp.Dummy("epsilon"), p, k])
    epsilon, x, _ = field.generators
    c = field.of(dominant_coefficient())
    # Stationarity of c(p) p^(2i), times 1/i and cleared of fractions.
    condition = RationalFunction((epsilon * x * c.derivative(1) / c + 2).num)
    slope = condition.derivative(1).substitute(1, field.one).substitute(0, field.zero)
    series, coefficients = field.one, [field.one]
    for n in range(1, order + 1):
        coefficients.append(-condition.substitute(1, series).coefficients(0).get(n, field.zero) / slope)
        series += coefficients[-1] * epsilon**n
    return [field.factored(a).subs(k, length) for a in coefficients]


def variance_maximum_series(length: sp.Expr, index: sp.Expr = i, order: int = 3) -> sp.Expr:
    return sp.Add(*(a / index**n for n, a in enumerate(series_coefficients(length, order))))


@dataclass(frozen=True)
class Fit:
    """The least-squares alpha and beta of the paper's curve (64). They are estimates, not certified."""

    k: int
    alpha: Approximation
    beta: Approximation
    rss: Approximation
    iterations: tuple[int, ...]


@lru_cache(maxsize=1 << 14)
def _maximum(length: int, iterations: int, digits: int) -> object:
    return variance_maximum_bracket(sp.Integer(length), iterations, digits)[0]


def fit(length: int, iterations: Sequence[int], digits: int) -> Fit:
    if len({n for n in iterations if n > 1}) < 3:
        raise InvalidInput("the fit needs at least three iterations above 1; give a range such as 1..100")
    require_steps(len(iterations) * 2e3 * (1 + digits / 50) ** 2, "this fit", "choose fewer iterations")
    # The residuals are tiny for large k and i, so their squares need many more digits than the result.
    working = digits + 15 + 3 * len(str(max(iterations))) + len(str(length))
    working += -working % 10
    with mpmath.workdps(2 * working):
        points = [
            (n, to_mpf(_maximum(length, n, working)))
            for n in track(iterations, f"maxima, k = {length}", len(iterations))
        ]
        values = fit_curve(points, digits + 10)
        texts = [
            Digits(mpmath.nstr(x, digits, strip_zeros=False, min_fixed=-3), mpmath.nstr(_unit(x, digits), 1))
            for x in values
        ]
    alpha, beta, rss = (Approximation(text.value, text.error, certified=False) for text in texts)
    return Fit(length, alpha, beta, rss, tuple(iterations))


def _unit(value: mpmath.mpf, digits: int) -> mpmath.mpf:
    """One unit in the last digit shown."""
    return mpmath.mpf(10) ** (mpmath.floor(mpmath.log10(abs(value))) + 1 - digits)
