"""Strides at a low accuracy, where their bound is far above the rounding, against single iterations."""

import random

import pytest
from flint import arb, ctx, fmpq

from exactsub.kernels.deep_entropy import Count
from exactsub.kernels.linear_strides import LinearStrides


@pytest.mark.parametrize("seed", range(40))
def test_a_transform_in_strides_encloses_the_plain_one(monkeypatch, seed):
    draw = random.Random(seed)
    letters = draw.randint(1, 3)

    def word():
        return tuple(draw.choice([0, 0, 1, 2]) for _ in range(letters))

    chances = [fmpq(1, 2), fmpq(1, 3), fmpq(1, 6)]
    offspring = [([(chance, word()) for chance in chances], draw.randint(1, 2)) for _ in range(letters)]
    marked = [n == 0 or draw.random() < 0.5 for n in range(letters)]
    iterations = draw.randint(8, 40)
    with ctx.workprec(1500):
        count = Count(offspring, marked, [1] * letters, iterations, bits=draw.choice([0, 2, 10]))
        length = arb(4 * letters) ** iterations
        exponents = [-(arb(2) ** -draw.randint(0, 60)), -1 / length, 1 / length]
        strided = [count.transform(exponent) for exponent in exponents]
        monkeypatch.setattr(LinearStrides, "advanced", lambda self, state, left: (state, left))
        for exponent, found in zip(exponents, strided):
            for ball, plain in zip(found, count.transform(exponent)):
                assert ball.overlaps(plain) and plain.rad() < 1e-100


def test_a_stride_is_taken_only_while_the_gap_is_small():
    with ctx.workprec(200):
        strides = LinearStrides([[arb(2)]], 2, 100, bits=10)
        [(gap, slope)], left = strides.advanced([(arb(2) ** -60, arb(1))], 100)
        done = 100 - left
        assert 32 <= done < 50
        assert gap.contains(1 - (1 - arb(2) ** -60) ** 2**done)
        assert slope.contains(2**done * (1 - arb(2) ** -60) ** (2**done - 1))
