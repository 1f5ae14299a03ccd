import sympy as sp
from flint import fmpq, fmpq_poly
from hypothesis import given
from hypothesis import strategies as st

from exactsub.notation.field import polynomial

x = sp.Symbol("x")


@given(st.lists(st.fractions(-5, 5, max_denominator=3), max_size=12))
def test_the_fast_polynomial_is_the_one_that_sympy_builds(coefficients):
    poly = fmpq_poly([fmpq(c.numerator, c.denominator) for c in coefficients])
    assert polynomial(poly, x) == sp.Add(*(sp.Rational(c) * x**n for n, c in enumerate(coefficients)))
