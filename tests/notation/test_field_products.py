"""A product of many factors is put together without sympy, and must be what sympy would make."""

import random

import pytest
import sympy as sp

from exactsub import k, p
from exactsub.notation.field import Field

FACTORS = [p, k, 1 - p, 2 * p - 1, k - 1, k * p - 1, 1 + p + p**2, 3 - 2 * k * p**2, k + 2, 1 + 2 * p]


@pytest.mark.parametrize("seed", range(20))
def test_a_long_product_is_canonical(seed):
    draw = random.Random(seed)
    powers = (factor ** draw.choice([-3, -1, 1, 1, 2]) for factor in draw.sample(FACTORS, 7))
    value = sp.Mul(draw.choice([1, -1, sp.Rational(-3, 4), 6]), *powers)
    field = Field([p, k])
    found = field.factored(field.of(value))
    assert found.args == sp.Mul(*(sp.Pow(*factor.as_base_exp()) for factor in found.args)).args
    assert field.of(found) == field.of(value)
