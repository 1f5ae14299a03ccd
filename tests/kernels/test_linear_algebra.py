import sympy as sp
from hypothesis import given
from hypothesis import strategies as st

from exactsub.kernels.linear_algebra import characteristic_polynomial
from exactsub.notation.field import Field

x = sp.Symbol("x")


@given(st.lists(st.integers(-2, 2), min_size=16, max_size=16))
def test_the_characteristic_polynomial_is_the_one_that_sympy_finds(entries):
    field = Field([x])
    matrix = sp.Matrix(4, 4, entries)
    rows = [[field.of(entry) for entry in row] for row in matrix.tolist()]
    ours = characteristic_polynomial(rows, field.generators[0])
    assert field.expanded(ours) == matrix.charpoly(x).as_expr()
