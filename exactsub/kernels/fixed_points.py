"""Enclose the least fixed point of a generating function in several variables."""

from collections.abc import Callable, Sequence
from typing import TypeAlias

from flint import arb, arb_mat, arb_series, ctx

# Polynomials with nonnegative coefficients, which take balls or power series of balls.
System: TypeAlias = Callable[[list[arb | arb_series]], Sequence[arb | arb_series]]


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
    rises = all(image > a for a, image in zip(low, _image(f, low)))
    falls = all(image < b for b, image in zip(high, _image(f, high)))
    return ordered and rises and falls


def _image(f: System, point: list[arb]) -> list[arb]:
    image = []
    for value in f(list(point)):
        assert not isinstance(value, arb_series), "polynomials of balls are balls"
        image.append(value)
    return image


def _propose(f: System, size: int, bits: int) -> tuple[list[arb], list[arb]]:
    """Unproved corners. Newton's method from 0 rises to the least solution."""
    point = [arb(0)] * size
    for _ in range(4 * bits):
        slope = _slope(f, point)
        change = _solve(slope, [y - x for x, y in zip(point, _image(f, point))])
        point = [(x + step).mid() for x, step in zip(point, change)]
        if all(x > 0 and abs(step.mid()) < x * arb(2) ** (-bits - 16) for x, step in zip(point, change)):
            break
    margin = _solve(slope, [x * arb(2) ** -bits for x in point])
    low = [(x - gap).mid() for x, gap in zip(point, margin)]
    high = [(x + gap).mid() for x, gap in zip(point, margin)]
    return low, high


def _solve(matrix: arb_mat, right: list[arb]) -> list[arb]:
    return matrix.solve(arb_mat([[entry] for entry in right])).entries()


def _slope(f: System, point: list[arb]) -> arb_mat:
    """I - f'(point). Each column comes from moving the point by epsilon along one axis."""
    zero = arb_series([], prec=2)  # adding it makes a series of a constant
    columns = []
    for axis in range(len(point)):
        direction = [1 if n == axis else 0 for n in range(len(point))]
        images = f([arb_series([x, change], prec=2) for x, change in zip(point, direction)])
        derivatives = [(image + zero)[1].mid() for image in images]
        columns.append([change - derivative for change, derivative in zip(direction, derivatives)])
    return arb_mat(columns).transpose()
