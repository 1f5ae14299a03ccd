from fractions import Fraction

import sympy as sp
from flint import fmpq, fmpq_poly, fmpz
from hypothesis import given
from hypothesis import strategies as st

from exactsub.kernels.integers import lowest_terms
from exactsub.kernels.linear_algebra import characteristic_polynomial
from exactsub.notation.field import Field, polynomial

x = sp.Symbol("x")


@given(st.integers(0, 10**6), st.integers(0, 60), st.integers(0, 60), st.integers(0, 50))
def test_reduction_by_known_primes_matches_a_gcd(rest, twos, fives, scale):
    top = rest * 2**twos * 5**fives
    expected = Fraction(top, 10**scale)
    assert lowest_terms(fmpz(top), fmpz(10**scale), 10) == (expected.numerator, expected.denominator)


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
