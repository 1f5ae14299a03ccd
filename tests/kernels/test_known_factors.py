"""Trial division, against FLINT's factoring and gcd."""

import math
import random

import pytest
from flint import fmpq, fmpq_mpoly_ctx

from exactsub.kernels.known_factors import Canceller, factors_given
from exactsub.kernels.rational_functions import RationalFunction

RING = fmpq_mpoly_ctx.get(("x", "y"), "lex")
X, Y = RING.gens()
PIECES = [X, Y, 1 - X, 2 * X + 3 * Y, 1 - 4 * X**2, X * Y - 1, 3 - X - Y**2, X * (1 - Y) / 5]


def some_product(draw, most):
    scale = RING.constant(fmpq(draw.choice([-6, -1, 1, 4]), draw.randint(1, 3)))
    return math.prod(draw.choices(PIECES, k=draw.randint(0, most)), start=scale)


@pytest.mark.parametrize("seed", range(30))
def test_the_factors_do_not_depend_on_the_guesses(seed):
    draw = random.Random(seed)
    poly = some_product(draw, 7)
    found = factors_given(poly, [some_product(draw, 2) for _ in range(3)])
    assert sorted(found, key=str) == sorted(poly.factor()[1], key=str)


@pytest.mark.parametrize("seed", range(30))
def test_a_quotient_ends_in_lowest_terms(seed):
    draw = random.Random(seed)
    canceller = Canceller()
    for _ in range(3):
        top = some_product(draw, 6)
        divisors = [(RationalFunction(some_product(draw, 2)), draw.randint(1, 2)) for _ in range(3)]
        above, below = canceller.cancelled(top, divisors)
        bottom = math.prod((factor**power for factor, power in below), start=RING.constant(1))
        assert above * math.prod(divisor.num**power for divisor, power in divisors) == top * bottom
        assert above.gcd(bottom) == 1
