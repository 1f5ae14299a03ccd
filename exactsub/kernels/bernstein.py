"""Polynomials in p and q = 1 - p, and bounds on the number of their roots between 0 and 1.

A form of degree N is the sum of c_n p^n q^(N-n). That is q^N times a polynomial in t = p/q, and t runs over
the positive numbers. So by Descartes' rule it has at most as many roots as the c_n have changes of sign.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache
from typing import Generic, TypeVar

from flint import arb, arb_poly, fmpq, fmpq_poly

Coefficients = TypeVar("Coefficients", fmpq_poly, arb_poly)

_SUBDIVISIONS = 3  # how often an interval may be cut
_CUT = fmpq(15, 16)  # in t. It is not 1, since a symmetric curve has its peak at p = 1/2


@dataclass(frozen=True)
class Form(Generic[Coefficients]):
    """`in_t` holds c_n as its coefficient of t^n. The c_n / binomial(N, n) are the Bernstein coefficients."""

    in_t: Coefficients
    degree: int

    def raised_to(self, degree: int) -> Form[Coefficients]:
        """The same polynomial as a form of a degree that is no lower, by factors of p + q."""
        if degree == self.degree:
            return self
        return Form(self.in_t * _binomials(degree - self.degree), degree)

    def __add__(self, other: Form[Coefficients]) -> Form[Coefficients]:
        degree = max(self.degree, other.degree)
        return Form(self.raised_to(degree).in_t + other.raised_to(degree).in_t, degree)

    def __sub__(self, other: Form[Coefficients]) -> Form[Coefficients]:
        return self + -1 * other

    def __mul__(self, other: Form[Coefficients]) -> Form[Coefficients]:
        return Form(self.in_t * other.in_t, self.degree + other.degree)

    def __rmul__(self, factor: int) -> Form[Coefficients]:
        return Form(self.in_t * factor, self.degree)

    def __pow__(self, exponent: int) -> Form[Coefficients]:
        return Form(self.in_t**exponent, self.degree * exponent)


@lru_cache(maxsize=64)
def _binomials(exponent: int) -> fmpq_poly:
    return fmpq_poly([1, 1]) ** exponent


def form_of(in_p: fmpq_poly) -> Form[fmpq_poly]:
    """The form of the least degree."""
    p = Form(fmpq_poly([0, 1]), 1)
    terms = (Form(fmpq_poly([c]), 0) * p**n for n, c in enumerate(in_p.coeffs()))
    return sum(terms, Form(fmpq_poly(), 0))


def in_balls(form: Form[fmpq_poly]) -> Form[arb_poly]:
    return Form(arb_poly(form.in_t), form.degree)


def derivative(form: Form[arb_poly]) -> Form[arb_poly]:
    """With respect to p."""
    c, degree = form.in_t, form.degree
    slopes = [(n + 1) * c[n + 1] - (degree - n) * c[n] for n in range(degree)]
    return Form(arb_poly(slopes), max(degree - 1, 0))


def most_sign_changes(balls: Sequence[arb]) -> int:
    """The most that any numbers inside the balls can have. Zeros are skipped."""
    # The longest subsequences of alternating signs that end in a positive and in a negative number.
    ending_above = ending_below = 0
    for ball in balls:
        above = ending_above if ball <= 0 else max(ending_above, ending_below + 1)
        below = ending_below if ball >= 0 else max(ending_below, ending_above + 1)
        ending_above, ending_below = above, below
    return max(ending_above, ending_below, 1) - 1


def has_at_most_one_root(form: Form[arb_poly]) -> bool:
    """Whether that is proved, strictly between 0 and 1, for every polynomial inside the balls."""
    coefficients = [form.in_t[n] for n in range(form.degree + 1)]
    if not any(map(_has_sign, coefficients)):
        return False  # it may vanish everywhere
    return _most_positive_roots(coefficients, _SUBDIVISIONS) <= 1


def _has_sign(ball: arb) -> bool:
    return ball > 0 or ball < 0


def _most_positive_roots(coefficients: list[arb], subdivisions: int) -> int:
    """Changes of sign can also come from complex roots nearby, which shorter intervals leave behind."""
    changes = most_sign_changes(coefficients)
    if changes <= 1 or not subdivisions:
        return changes
    scaled = [c * arb(_CUT) ** n for n, c in enumerate(coefficients)]
    if not _has_sign(sum(scaled, arb(0))):
        return changes  # a root at the cut would belong to neither part
    parts = _beyond_one(scaled), _beyond_one(scaled[::-1])
    return min(changes, sum(_most_positive_roots(part, subdivisions - 1) for part in parts))


def _beyond_one(coefficients: list[arb]) -> list[arb]:
    """Those of f(1 + 2t), whose positive roots stand for the roots of f above 1."""
    shifted = arb_poly(coefficients)(arb_poly([1, 2]))
    return [shifted[n] for n in range(len(coefficients))]
