"""The integral for the entropy, against the sum over an exact law."""

from dataclasses import replace

import mpmath
import pytest
from flint import arb, ctx, fmpq, fmpq_poly

from exactsub.kernels import deep_entropy
from exactsub.kernels.deep_entropy import Accuracy, Count, Quadrature, entropy_term, working_bits
from exactsub.kernels.offspring import product, step

FINE = 30


@pytest.fixture(autouse=True)
def precision():
    with ctx.workprec(200):
        yield


def single_draw(law):
    """X with this law, {value: chance}."""
    return Count([([(chance, (value,)) for value, chance in law.items()], 1)], [True], [1], 1)


def shares(law, length, complement):
    """Each value of g, with its chance."""
    return [(fmpq(length - x if complement else x, length), chance) for x, chance in law.items()]


def exact_term(law, length, complement):
    return sum(-chance * g * arb(g).log() for g, chance in shares(law, length, complement) if g)


# A value far below the others, keeps phi nearly flat over many nodes.
SPREAD = {0: fmpq(1, 4), 1: fmpq(1, 4), 2**18: fmpq(1, 4), 2**20 - 1: fmpq(1, 4)}
LAWS = {
    "spread": (SPREAD, 2**20),
    "half": ({1: fmpq(1)}, 2),
    "nearly all": ({99: fmpq(1)}, 100),
    "nearly none": ({1: fmpq(1, 1000), 0: fmpq(999, 1000)}, 1000),
}


@pytest.mark.parametrize("error", ["trapezoid", "small_t", "decay", "stride", "large_t"])
def test_each_bound_covers_its_error_when_that_error_is_the_largest(error):
    visible = False
    for law, length in LAWS.values():
        for complement in (False, True):
            truth = exact_term(law, length, complement)
            for bits in (0, 3, 9):
                accuracy = replace(Accuracy.uniform(FINE), **{error: bits})
                ball = Quadrature(single_draw(law), length, complement, accuracy).integral()
                assert ball.is_finite() and ball.contains(truth), (law, complement, bits)
                visible |= abs(ball.mid() - truth) > 2.0 ** (10 - FINE)
    assert visible, "the other bounds could be covering for this one"


@pytest.mark.parametrize("complement", [False, True])
@pytest.mark.parametrize("number", [-9, 0, 4])
def test_a_node_holds_phi_and_the_integrand_as_defined(number, complement):
    node = Quadrature(single_draw(SPREAD), 2**20, complement, Accuracy.uniform(FINE)).node(number)
    law = shares(SPREAD, 2**20, complement)
    phi = sum(chance * g * (-node.t * g).exp() for g, chance in law)
    mean = sum(chance * g for g, chance in law)
    assert node.phi.overlaps(phi) and node.integrand.overlaps(phi - mean * (-node.t).exp())
    assert node.phi.rad() + node.integrand.rad() < 1e-40


@pytest.mark.parametrize("bits", [0, 9])
def test_the_trapezoid_bound_is_no_smaller_than_the_theorem_allows(bits):
    """The theorem gives 2 M / (e^(2 pi v / h) - 1), where M is the integral of |I| along Im u = v."""
    g, v = 0.99, deep_entropy._STRIP
    h = 2 * mpmath.pi * v / (bits * mpmath.log(2) + 4)
    turn = mpmath.expj(v)
    size = mpmath.fp.quad(
        lambda t: abs(mpmath.exp(-t * turn * g) - mpmath.exp(-t * turn)) * g / t, [0, 30, 300]
    )
    accuracy = replace(Accuracy.uniform(FINE), trapezoid=bits)
    ball = Quadrature(single_draw({99: fmpq(1)}), 100, False, accuracy).integral()
    relative = 2 * size / mpmath.expm1(2 * mpmath.pi * v / h) / (-g * mpmath.log(g))
    nodes = (mpmath.exp(h * j) for j in range(-100, 20))
    total = h * sum(g * (mpmath.exp(-t * g) - mpmath.exp(-t)) for t in nodes)
    low, high = float(total / (1 + relative)), float(total / (1 - relative))
    assert ball.contains(low) and ball.contains(high) and 2 * ball.rad() < 1.1 * (high - low)


@pytest.mark.parametrize("complement", [False, True])
def test_the_ball_is_as_narrow_as_was_asked(complement):
    with ctx.workprec(working_bits(50, 1)):
        ball = entropy_term(single_draw(SPREAD), 2**20, complement, 50)
    assert ball.contains(exact_term(SPREAD, 2**20, complement)) and ball.rad() < 2.0**-44


def test_a_letter_that_never_occurs_adds_exactly_nothing():
    assert entropy_term(single_draw({0: fmpq(1)}), 8, False, 20).is_zero()


def test_a_chance_with_no_value_gives_no_enclosure():
    assert not entropy_term(single_draw({1: arb("nan")}), 8, False, 20).is_finite()


# Words of one letter, of a repeated letter, of several letters and of none; one, two and three draws.
RULE = [
    ([(fmpq(1, 3), (1, 0, 0)), (fmpq(1, 2), (0, 2, 0)), (fmpq(1, 6), (0, 0, 0))], 2),
    ([(fmpq(1, 4), (1, 1, 3)), (fmpq(3, 4), (0, 0, 1))], 1),
    ([(fmpq(2, 5), (0, 1, 0)), (fmpq(3, 5), (1, 0, 1))], 3),
]


@pytest.mark.parametrize("exponent", [fmpq(0), fmpq(-1, 3), fmpq(1, 50), fmpq(-1, 2**300), fmpq(1, 2**45)])
def test_the_transform_matches_the_law_and_keeps_its_precision_near_zero(exponent):
    marked, start = [True, False, True], [2, 0, 1]
    laws = [fmpq_poly([0, 1] if mark else [1]) for mark in marked]
    for _ in range(2):
        laws = step(RULE, laws)
    law = list(enumerate(product(laws, start).coeffs()))
    gap, slope = Count(RULE, marked, start, 2).transform(arb(exponent))
    assert gap.overlaps(-sum(chance * arb(exponent * x).expm1() for x, chance in law))
    assert slope.overlaps(sum(chance * x * arb(exponent * x).exp() for x, chance in law))
    assert gap.rel_accuracy_bits() > 170 and slope.rel_accuracy_bits() > 170
