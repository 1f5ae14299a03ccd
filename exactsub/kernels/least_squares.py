"""The least-squares fit of r(i) = 1 / (1 + alpha / (alpha + (i - 1)^beta))."""

from collections.abc import Sequence
from typing import NamedTuple, TypeVar

import mpmath

from exactsub.support.errors import NotAvailable

Real = TypeVar("Real", float, mpmath.mpf)


class CurveFit(NamedTuple):
    alpha: mpmath.mpf
    beta: mpmath.mpf
    residual_sum_of_squares: mpmath.mpf


def fitted_curve(i: float, alpha: Real, beta: Real) -> Real:
    power: Real = (i - 1) ** beta
    return 1 - alpha / (2 * alpha + power)


def fit_curve(points: Sequence[tuple[int, mpmath.mpf]], digits: int) -> CurveFit:
    """The best curve through the points (i, r), by Gauss-Newton at mpmath's current precision."""
    logs = [(mpmath.log(i - 1), y) for i, y in points if i > 1]  # r(1) = 1/2 whatever the parameters
    alpha, beta = mpmath.mpf(1) / 2, mpmath.mpf(1)
    for _ in range(50 + 5 * digits):
        by_alpha, by_beta, residuals = [], [], []  # the curve's two derivatives, and y less the curve
        for log, y in logs:
            power = mpmath.exp(beta * log)
            bottom = 2 * alpha + power
            by_alpha.append(-power / bottom**2)
            by_beta.append(alpha * power * log / bottom**2)
            residuals.append(y - 1 + alpha / bottom)
        columns = (by_alpha, by_beta)
        normal = mpmath.matrix([[mpmath.fdot(a, b) for b in columns] for a in columns])
        try:
            change = mpmath.lu_solve(normal, [mpmath.fdot(a, residuals) for a in columns])
        except ZeroDivisionError:
            break
        alpha, beta = alpha + change[0], beta + change[1]
        if mpmath.norm(change) < mpmath.mpf(10) ** (-digits - 5):
            squares = mpmath.fsum((y - fitted_curve(i, alpha, beta)) ** 2 for i, y in points)
            return CurveFit(alpha, beta, squares)
    raise NotAvailable("the fit does not converge on these iterations; choose a wider range")
