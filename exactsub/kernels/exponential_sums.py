"""A function on the whole numbers between 0 and a length, as a short sum of powers with a proved error.

The mean of s^X is one value of a generating function. So such a sum gives the function's mean from a few
dozen values, where the whole law of X would take as many entries as the length.
"""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from flint import arb

# The bases are exp(-rate), for rates in geometric progression. These give the entropy about nine digits.
_FASTEST_RATE = 4.0
_SLOWEST_RATE_TIMES_LENGTH = 0.5
_RATIO_OF_RATES = 1.6
_SINGULAR_VALUE_CUTOFF = 1e-13
_POINTS_FROM_EACH_END = 64  # of the fit. The error is checked at every point


class Powers(NamedTuple):
    """rising * base^(length - x) + falling * base^x."""

    base: arb
    falling: arb
    rising: arb


class ExponentialSum(NamedTuple):
    terms: list[Powers]
    error: arb  # at most, at each x with 0 < x < length


def base_count(length: int) -> int:
    return math.ceil(math.log(_FASTEST_RATE * length / _SLOWEST_RATE_TIMES_LENGTH, _RATIO_OF_RATES)) + 1


def exponential_sum(values: Sequence[arb]) -> ExponentialSum:
    """For the function with these values at 0, 1, ..., length. The first and the last are left out."""
    terms = _proposed_terms([float(value) for value in values])
    return ExponentialSum(terms, greatest_error(terms, values))


def _proposed_terms(values: Sequence[float]) -> list[Powers]:
    """By least squares in floating point, which nothing trusts."""
    length = len(values) - 1
    rates = _FASTEST_RATE / _RATIO_OF_RATES ** np.arange(base_count(length))
    bases = np.exp(-rates)
    from_an_end = np.geomspace(1, length / 2, _POINTS_FROM_EACH_END).round().astype(int)
    points = np.union1d(from_an_end, length - from_an_end)
    columns = np.hstack([bases ** powers[:, np.newaxis] for powers in (points, length - points)])
    weights, *_ = np.linalg.lstsq(columns, np.array(values)[points], rcond=_SINGULAR_VALUE_CUTOFF)
    rows = zip(bases.tolist(), *weights.reshape(2, -1).tolist())
    return [Powers(*map(arb, row)) for row in rows]


def greatest_error(terms: Sequence[Powers], values: Sequence[arb]) -> arb:
    """An upper bound, from every x in turn."""
    length = len(values) - 1
    errors = list(values)
    for base, falling, rising in terms:
        power = arb(1)
        for x in range(1, length):
            power *= base
            errors[x] -= falling * power
            errors[length - x] -= rising * power
    return max(error.abs_upper() for error in errors[1:-1])
