"""The remainder's bound, where it is far above the rounding, against exact composition."""

import random

import pytest
from flint import arb, arb_poly, ctx, fmpq, fmpq_poly

from exactsub.kernels.offspring import product, step
from exactsub.kernels.settled_series import SettlingSeries

LAST = 6


def rest(offspring, start, values, last):
    def cut(series):
        return series.truncate(last + 1)

    for _ in range(2):
        values = step(offspring, values, cut)
    return product(values, start, cut)


@pytest.mark.parametrize("seed", range(30))
def test_the_enclosure_holds_the_composition(seed):
    draw = random.Random(seed)
    letters = draw.randint(1, 3)

    def word():
        return tuple(draw.randint(0, 2) + (n == 0) for n in range(letters))

    offspring = [([(fmpq(1, 4), word()), (fmpq(3, 4), word())], draw.randint(1, 2)) for _ in range(letters)]
    start, size = word(), fmpq(1, 2 ** draw.choice([4, 12, 30]))
    series = [
        [fmpq(draw.randint(1, 7), 8), *(size * draw.randint(1, 9) for _ in range(LAST))]
        for _ in range(letters)
    ]
    exact = rest(offspring, start, [fmpq_poly(one) for one in series], LAST)
    with ctx.workprec(200):
        settling = SettlingSeries([arb_poly(one) for one in series], LAST)
        found = settling.finished(lambda values, last: rest(offspring, start, values, last))
        assert all(found[x].overlaps(arb(exact[x])) for x in range(LAST + 1))
        assert size > fmpq(1, 10**6) or all(found[x].rel_accuracy_bits() > 8 for x in range(LAST + 1))


def test_the_bound_is_reached_by_a_square():
    with ctx.workprec(100):
        settling = SettlingSeries([arb_poly([0, 1, 4])], 2)
        found = settling.finished(lambda values, last: values[0] ** 2)
    assert settling.curvature.overlaps(arb(0.25, 1e-6))
    assert found[2].contains(1) and found[2].upper() < 1.001


def test_a_square_that_reaches_a_missing_entry_has_no_bound():
    assert not SettlingSeries([arb_poly([0, 1, 0, 1])], 3).curvature.is_finite()
    assert SettlingSeries([arb_poly([1, 0, 1])], 3).curvature.is_zero()
