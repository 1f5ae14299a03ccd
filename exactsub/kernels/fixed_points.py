"""Enclose the least fixed point of a generating function in several variables."""

from collections.abc import Callable

from flint import arb, arb_mat, arb_series, ctx

# Polynomials with nonnegative coefficients, which take balls or power series of balls.
System = Callable[[list[arb | arb_series]], list[arb | arb_series]]


def least_fixed_point(f: System, size: int, bits: int) -> list[arb]:
    """Solve x = f(x), given a solution inside (0, 1)^size. The balls are NaN if it could not be proved."""
    with ctx.workprec(2 * bits + 32):
        try:
            low, high = _propose(f, size, bits)
            if encloses_least(f, low, high):
                return [a.union(b) for a, b in zip(low, high)]
        except ZeroDivisionError:  # I - f' is singular at this precision
            pass
    return [arb("nan")] * size


def encloses_least(f: System, low: list[arb], high: list[arb]) -> bool:
    """Whether the least nonnegative solution is proved to lie between these corners.

    If f(high) < high, convexity leaves just one solution below `high`; and f(low) > low with
    0 <= low <= high puts it above `low`.
    """
    ordered = all(0 <= a <= b for a, b in zip(low, high))
    rises = all(image > a for a, image in zip(low, f(low)))
    falls = all(image < b for b, image in zip(high, f(high)))
    return ordered and rises and falls


def _propose(f: System, size: int, bits: int) -> tuple[list[arb], list[arb]]:
    """Unproved corners. Newton's method from 0 rises to the least solution."""
    point = [arb(0)] * size
    for _ in range(4 * bits):
        slope = _slope(f, point)
        change = slope.solve(arb_mat([[y - x] for x, y in zip(point, f(point))])).entries()
        point = [(x + step).mid() for x, step in zip(point, change)]
        if all(x > 0 and abs(step.mid()) < x * arb(2) ** (-bits - 16) for x, step in zip(point, change)):
            break
    margin = slope.solve(arb_mat([[x * arb(2) ** -bits] for x in point])).entries()
    low = [(x - gap).mid() for x, gap in zip(point, margin)]
    high = [(x + gap).mid() for x, gap in zip(point, margin)]
    return low, high


def _slope(f: System, point: list[arb]) -> arb_mat:
    """I - f'(point)."""
    columns = []
    for b in range(len(point)):
        moved = [arb_series([x, int(a == b)], prec=2) for a, x in enumerate(point)]
        columns.append([int(a == b) - (y + moved[0] * 0)[1].mid() for a, y in enumerate(f(moved))])
    return arb_mat(columns).transpose()
