"""The models that the paper is about, and the numbers that several parts of the report use."""

from enum import StrEnum
from functools import cache

import sympy as sp

from exactsub.catalogue.shapes import Value
from exactsub.models.model import Percolation
from exactsub.notation.numbers import Approximation
from exactsub.notation.symbols import i, k, p
from exactsub.steps.derivation import Derivation

ANY_K = Percolation()
K_TWO = Percolation(k=2)
SERIES_ORDER = 4  # of the variance maximum, in 1/i
PAPER_ITERATIONS = range(1, 11)  # those of its Figures 7 and 8

# The paper's (58) and (57), which are 0/0 at kp = 1.
DISPERSION = (1 - p) * (1 - (k * p) ** i) / (1 - k * p)
VARIANCE = (k * p) ** i * DISPERSION


class Special(StrEnum):
    """The special values of p, by the names of their quantities."""

    VARIANCE_MAXIMUM = "variance-maximum"
    ENTROPY_MAXIMUM = "entropy-maximum"
    ENTROPY_CROSSOVER = "entropy-crossover"
    UNIT_DISPERSION = "unit-dispersion"
    TURNING_POINT = "turning-point"


@cache
def special_value(which: Special, iterations: int) -> Approximation:
    """At k = 2, to six digits."""
    return as_number(K_TWO.derive(which.value, iterations, digits=6))


def as_number(value: Value) -> Approximation:
    """A value that was asked for with `digits`, from a model in which every parameter has a number."""
    assert isinstance(value, Approximation)
    return value


def result_of(derivation: Derivation) -> sp.Expr:
    """The formula that it ends in, arranged as its last step arranges it."""
    result = derivation.steps[-1].right
    assert isinstance(result, sp.Expr)
    return result
