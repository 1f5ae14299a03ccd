"""Enclose the least fixed point of a generating function in several variables."""

from collections.abc import Callable
from typing import Any

from flint import arb, arb_mat, arb_series, ctx


def least_fixed_point(f: Callable[[list[Any]], list[Any]], size: int, bits: int) -> list[arb]:
    """Solve x = f(x), for polynomials with nonnegative coefficients and a solution inside (0, 1)^size.

    Newton's method from 0 rises to the least solution. If f(u) < u, convexity leaves just one solution
    below u; and f(l) > l with 0 <= l <= u puts it above l. Both are checked on balls.
    """
    failed = [arb("nan")] * size
    with ctx.workprec(2 * bits + 32):
        point = [arb(0)] * size
        try:
            for _ in range(4 * bits):
                slope = _slope(f, point)
                change = slope.solve(arb_mat([[y - x] for x, y in zip(point, f(point))])).entries()
                point = [(x + step).mid() for x, step in zip(point, change)]
                if all(
                    x > 0 and abs(step.mid()) < x * arb(2) ** (-bits - 16) for x, step in zip(point, change)
                ):
                    break
            margin = slope.solve(arb_mat([[x * arb(2) ** -bits] for x in point])).entries()
        except ZeroDivisionError:
            return failed
        low = [(x - gap).mid() for x, gap in zip(point, margin)]
        high = [(x + gap).mid() for x, gap in zip(point, margin)]
        if all(0 <= a < fa and a <= b and fb < b for a, fa, b, fb in zip(low, f(low), high, f(high))):
            return [a.union(b) for a, b in zip(low, high)]
    return failed


def _slope(f: Callable[[list[Any]], list[Any]], point: list[arb]) -> arb_mat:
    """I - f'(point)."""
    columns = []
    for b in range(len(point)):
        moved = [arb_series([x, int(a == b)], prec=2) for a, x in enumerate(point)]
        columns.append([int(a == b) - (y + moved[0] * 0)[1].mid() for a, y in enumerate(f(moved))])
    return arb_mat(columns).transpose()
