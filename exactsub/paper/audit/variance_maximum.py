"""Equations 59 to 63, and the statements before them: the equation for the maximum of the variance."""

import itertools
from collections.abc import Iterator
from functools import cache

import sympy as sp

from exactsub.models.model import Percolation
from exactsub.notation.symbols import i, k, p
from exactsub.paper.audit.common import definition, is_certainly_below
from exactsub.paper.checks import CERTIFIED_NUMBERS, Check, exactly, explained, mended, restated
from exactsub.paper.claims import Claim, Slip
from exactsub.paper.equations import checked, with_reading
from exactsub.paper.prose import passage
from exactsub.paper.subjects import ANY_K, K_TWO
from exactsub.paper.theorems import Polynomial, falls_through_zero, j

_SUM = r"\sum_{j=1}^{i-1} (i+j) k^{j-1} p^j"
_CLOSED_SUM = r"\frac{(1+i) k\,p - i\,k^2 p^2 - 2\,i k^i p^i + (-1 + 2\,i) k^{1+i} p^{1+i}}{k (-1 + k\,p)^2}"

PRINTED_POLYNOMIAL = rf"i + {_SUM} - i \, k^i p^i"
_TRUE_POLYNOMIAL = rf"i + (k-1) {_SUM} - 2 \, i \, k^{{i-1}} p^i"

# Of (61) and (62), which have the sum on the left.
_PRINTED_RIGHT_SIDE = r"i \, ((k\,p)^i - 1)"
_TRUE_RIGHT_SIDE = r"i \, (2\,k^{i-1} p^i - 1)"


def claims() -> Iterator[Claim]:
    yield Claim(
        "before (59)",
        "The variance has a maximum inside $(0, 1)$ for every $k$ and $i$.",
        explained(variance_peaks_once(), passage("evidence.variance-has-a-maximum")),
    )
    yield _depends_on_k_and_i()
    yield definition(59, r"\frac{d\,VAR({\bf X}_i)}{d\,p} = 0")
    yield Claim(
        60,
        rf"k^i p^{{i-1}} \left({PRINTED_POLYNOMIAL}\right) = 0",
        with_reading(_printed_polynomial(), passage("readings.derivative")),
        Slip.ERROR,
        rf"The derivative is $k^i p^{{i-1}} \bigl({_TRUE_POLYNOMIAL}\bigr)$.",
    )
    yield _rearranged(61, _SUM, f"$(k-1) {_SUM} = {_TRUE_RIGHT_SIDE}$.")
    yield _rearranged(62, _CLOSED_SUM, passage("corrections.equation-62", right_side=_TRUE_RIGHT_SIDE))
    yield Claim(
        63,
        f"r_{{k,i}}(p) = {PRINTED_POLYNOMIAL}",
        with_reading(_printed_polynomial(), passage("readings.factor-of-derivative")),
        Slip.ERROR,
        f"$r_{{k,i}}(p) = {_TRUE_POLYNOMIAL}$.",
    )


def reduced_slope() -> sp.Expr:
    """The variance's derivative, without its positive factor."""
    return ANY_K.variance_derivative(i) / (k**i * p ** (i - 1))


@cache
def variance_peaks_once() -> Check:
    polynomial = Polynomial(
        first=i, middle=(k - 1) * (i + j) * k ** (j - 1), last=-2 * i * k ** (i - 1), degree=i
    )
    return falls_through_zero(reduced_slope(), polynomial, first_i=1)


@cache
def _printed_polynomial() -> Check:
    return mended(_gives_the_derivative(PRINTED_POLYNOMIAL), _gives_the_derivative(_TRUE_POLYNOMIAL))


def _gives_the_derivative(formula: str) -> Check:
    """Times the positive factor that (60) takes out."""
    return checked(rf"k^i p^{{i-1}} \left({formula}\right)", quantity="variance-derivative")


def _rearranged(number: int, left_side: str, correction: str) -> Claim:
    """An equation whose two sides differ by the printed polynomial, and so inherit its error."""
    is_the_same = checked(f"{left_side} - {_PRINTED_RIGHT_SIDE} = {PRINTED_POLYNOMIAL}")
    as_printed = with_reading(restated(_printed_polynomial(), is_the_same), passage("readings.rearranged"))
    check = mended(as_printed, _gives_the_derivative(f"(k-1) {left_side} - {_TRUE_RIGHT_SIDE}"))
    return Claim(number, f"{left_side} = {_PRINTED_RIGHT_SIDE}", check, Slip.ERROR, correction)


def _depends_on_k_and_i() -> Claim:
    base = K_TWO.variance_maximum(10, digits=6)
    other_k = Percolation(k=3).variance_maximum(10, digits=6)
    other_i = K_TWO.variance_maximum(2, digits=6)
    pairs = itertools.combinations(sorted([base, other_k, other_i], key=float), 2)
    all_differ = all(is_certainly_below(first, second) for first, second in pairs)
    evidence = passage(
        "evidence.three-maxima", base=base.decimal, other_k=other_k.decimal, other_i=other_i.decimal
    )
    return Claim(
        "before (58)",
        "That maximum depends on both $k$ and $i$.",
        exactly(all_differ, evidence, CERTIFIED_NUMBERS),
    )
