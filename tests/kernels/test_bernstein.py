import itertools
import math
import random

import pytest
from flint import arb, arb_poly, ctx, fmpq, fmpq_poly

from exactsub.kernels import bernstein
from exactsub.kernels.bernstein import Form, derivative, form_of, has_at_most_one_root, in_balls
from exactsub.kernels.real_roots import RealRoot, real_roots

P = fmpq_poly([0, 1])


def is_certified(poly):
    with ctx.workprec(200):
        return has_at_most_one_root(in_balls(form_of(poly)))


def random_polynomial(generator):
    """With real roots around (0, 1), and complex ones close to it."""
    centres = [fmpq(generator.randint(-10, 30), 20) for _ in range(generator.randint(1, 4))]
    factors = [P - c if generator.random() < 0.6 else (P - c) ** 2 + fmpq(1, 50) for c in centres]
    return math.prod(factors)


def test_a_form_and_its_derivative_have_the_values_of_the_polynomial():
    generator, x = random.Random(1), fmpq(2, 7)
    for _ in range(20):
        poly = random_polynomial(generator)
        form = form_of(poly).raised_to(poly.degree() + generator.randint(0, 3))
        assert form.in_t(x / (1 - x)) * (1 - x) ** form.degree == poly(x)
        slope = derivative(in_balls(form))
        value = slope.in_t(arb(x / (1 - x))) * (1 - x) ** slope.degree
        assert value.overlaps(arb(poly.derivative()(x))) and value.rad() < 1e-9


def test_the_most_sign_changes_are_those_of_the_worst_choice():
    choices = [(arb(1), [1]), (arb(-1), [-1]), (arb(0), [0]), (arb(0, 1), [-1, 0, 1])]
    for row in itertools.product(choices, repeat=5):
        balls, signs = zip(*row)
        picks = (filter(None, pick) for pick in itertools.product(*signs))
        worst = max(sum(a != b for a, b in itertools.pairwise(pick)) for pick in picks)
        assert bernstein.most_sign_changes(balls) == worst


def test_it_agrees_with_exact_root_isolation():
    generator = random.Random(2)
    polys = [random_polynomial(generator) for _ in range(300)]
    few = [len(real_roots(poly, RealRoot.at(0), RealRoot.at(1))) <= 1 for poly in polys]
    certified = [is_certified(poly) for poly in polys]
    assert all(has_few for has_few, claimed in zip(few, certified) if claimed)
    assert 0.7 * sum(few) < sum(certified) < sum(few) < len(polys)


def test_cutting_leaves_complex_roots_behind(monkeypatch):
    poly = (P - fmpq(1, 5)) * ((P - fmpq(3, 4)) ** 2 + fmpq(1, 100))
    assert is_certified(poly)
    monkeypatch.setattr(bernstein, "_SUBDIVISIONS", 0)
    assert not is_certified(poly)


def test_a_root_at_the_cut_is_not_lost():
    in_t = fmpq_poly([-bernstein._CUT, 1]) * fmpq_poly([-3, 1])
    assert not has_at_most_one_root(Form(arb_poly(in_t), 2))


@pytest.mark.parametrize("coefficients", [[], [arb(0), arb(0, 1)]])
def test_what_may_vanish_everywhere_is_not_certified(coefficients):
    assert not has_at_most_one_root(Form(arb_poly(coefficients), 1))
