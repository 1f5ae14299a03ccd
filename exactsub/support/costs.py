"""What the operations cost that every estimate is made of, in steps: microseconds of one core.

An estimate counts these operations in the algorithm that will run. `benchmarks/estimates.py` tests the sums.
"""

import math
from typing import NamedTuple

from exactsub.support.limits import capped, capped_power

BALL_OPERATION = 0.5  # a call into FLINT with small numbers
BALL_PRODUCT_IN_SERIES = 0.1  # which needs no call of its own
FIELD_OPERATION = 4  # a product of two small rational functions, with the sum that takes it
SYMPY_TERM = 100  # to build one term of a formula, and to print it
WRITTEN_ENTRY = 130  # to make a formula or a decimal of one entry of a table, beside its terms

_KARATSUBA_EXPONENT = math.log2(3)
_BITS_MULTIPLIED_IN_A_STEP = 2500
_BITS_PER_STEP_OF_A_PASS = 5000  # an FFT passes log2(bits) times over the bits
_BITS_OF_PYTHON_IN_A_STEP = 1000
_PRODUCTS_PER_GCD, _PRODUCTS_PER_DECIMAL, _PRODUCTS_PER_LOGARITHM = 25, 5, 50


class Steps(NamedTuple):
    """A user is told of the likely cost, but only the least refuses a job."""

    likely: float
    least: float


def product_steps(bits: float) -> float:
    """Of two FLINT numbers, or polynomials, with this many bits each."""
    size = max(capped(bits), 2)
    by_karatsuba = capped_power(size, _KARATSUBA_EXPONENT) / _BITS_MULTIPLIED_IN_A_STEP**_KARATSUBA_EXPONENT
    return min(by_karatsuba, size * math.log2(size) / _BITS_PER_STEP_OF_A_PASS)


def gcd_steps(bits: float) -> float:
    return _PRODUCTS_PER_GCD * product_steps(bits)


def decimal_steps(bits: float) -> float:
    """To write a number in base 10."""
    return _PRODUCTS_PER_DECIMAL * product_steps(bits)


def logarithm_steps(bits: float) -> float:
    """Or any other elementary function."""
    return BALL_OPERATION + _PRODUCTS_PER_LOGARITHM * product_steps(bits)


def python_product_steps(bits: float) -> float:
    """sympy's numbers are Python's, which has no FFT."""
    return capped_power(capped(bits) / _BITS_OF_PYTHON_IN_A_STEP, _KARATSUBA_EXPONENT)


def python_gcd_steps(bits: float) -> float:
    """Or a division. Both are quadratic."""
    return capped_power(capped(bits) / _BITS_OF_PYTHON_IN_A_STEP, 2)
