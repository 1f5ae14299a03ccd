import math
from decimal import Context, Decimal
from fractions import Fraction

import pytest
import sympy as sp
from flint import arb, ctx, fmpq, fmpq_poly, fmpz
from hypothesis import given
from hypothesis import strategies as st

from exactsub import NotAvailable
from exactsub.kernels import bracketing
from exactsub.kernels.balls import tighten
from exactsub.kernels.integers import lowest_terms
from exactsub.kernels.linear_algebra import characteristic_polynomial
from exactsub.kernels.real_roots import RealRoot, real_roots, simple_point
from exactsub.notation.field import Field, polynomial

x = sp.Symbol("x")


@given(st.integers(0, 10**6), st.integers(0, 60), st.integers(0, 60), st.integers(0, 50))
def test_reduction_by_known_primes_matches_a_gcd(rest, twos, fives, scale):
    top = rest * 2**twos * 5**fives
    expected = Fraction(top, 10**scale)
    assert lowest_terms(fmpz(top), fmpz(10**scale), 10) == (expected.numerator, expected.denominator)


@given(st.fractions(-1000, 1000), st.integers(-40, 40), st.integers(1, 30))
def test_digits_are_rounded_correctly_and_the_error_covers_them(fraction, scale, digits):
    value = fraction * Fraction(10) ** scale
    result = tighten(lambda bits: arb(fmpq(value.numerator, value.denominator)), digits)
    distance = abs(Fraction(result.value) - value)
    nearest = Fraction(Context(prec=digits).divide(Decimal(value.numerator), Decimal(value.denominator)))
    assert distance == abs(nearest - value)
    assert distance <= Fraction(result.error)


def test_a_ball_around_zero_gives_no_digits():
    with pytest.raises(NotAvailable):
        tighten(lambda bits: arb(2).sqrt() ** 2 - 2, 5)


@given(st.lists(st.fractions(-5, 5, max_denominator=3), max_size=12))
def test_the_fast_polynomial_is_the_one_that_sympy_builds(coefficients):
    poly = fmpq_poly([fmpq(c.numerator, c.denominator) for c in coefficients])
    assert polynomial(poly, x) == sp.Add(*(sp.Rational(c) * x**n for n, c in enumerate(coefficients)))


@given(st.lists(st.integers(-2, 2), min_size=16, max_size=16))
def test_characteristic_polynomial(entries):
    field, matrix = Field([x]), sp.Matrix(4, 4, entries)
    ours = characteristic_polynomial(
        [[field.of(e) for e in row] for row in matrix.tolist()], field.generators[0]
    )
    assert field.expanded(ours) == matrix.charpoly(x).as_expr()


@given(st.lists(st.integers(-9, 9), min_size=2, max_size=7).filter(lambda c: c[-1]))
def test_real_roots_are_all_found_in_order(coefficients):
    expected = sorted({float(root) for root in sp.Poly(coefficients[::-1], x).real_roots()})
    assert [float(root.ball(64)) for root in real_roots(fmpq_poly(coefficients))] == pytest.approx(expected)


@given(st.lists(st.fractions(-3, 3, max_denominator=500), min_size=2, max_size=2, unique=True))
def test_a_simple_point_lies_between(ends):
    low, high = sorted(fmpq(end.numerator, end.denominator) for end in ends)
    assert low < simple_point(RealRoot.at(low), RealRoot.at(high)) < high


def test_brackets_hold_the_root_and_the_peak():
    whole = (fmpq(1, 10), fmpq(9, 10))
    low, high = bracketing.root(lambda t, bits: arb(t) ** 2 - 0.5, whole, 40)
    assert low**2 < fmpq(1, 2) < high**2 and high - low < fmpq(1, 10**40)
    low, high = bracketing.peak(lambda t, bits: -arb(t) * arb(t).log(), whole, 30)
    with ctx.workprec(300):
        assert arb(low) < arb(-1).exp() < arb(high)
    assert math.isclose(float(low), 1 / math.e)


def test_no_bracket_without_a_sign_change():
    with pytest.raises(NotAvailable):
        bracketing.root(lambda t, bits: arb(t) + 1, (fmpq(1, 10), fmpq(9, 10)), 5)
