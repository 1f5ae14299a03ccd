import itertools

import pytest
import sympy as sp
from flint import fmpq, fmpq_poly
from hypothesis import given
from hypothesis import strategies as st

from exactsub.kernels.real_roots import RealRoot, real_roots, simple_point

x = sp.Symbol("x")
X = fmpq_poly([0, 1])


@given(st.lists(st.integers(-9, 9), min_size=2, max_size=7).filter(lambda c: c[-1]))
def test_real_roots_are_all_found_in_order(coefficients):
    expected = sorted({float(root) for root in sp.Poly(coefficients[::-1], x).real_roots()})
    assert [float(root.ball(64)) for root in real_roots(fmpq_poly(coefficients))] == pytest.approx(expected)


@given(st.lists(st.fractions(-3, 3, max_denominator=500), min_size=2, max_size=2, unique=True))
def test_a_simple_point_lies_between(ends):
    low, high = sorted(fmpq(end.numerator, end.denominator) for end in ends)
    assert low < simple_point(RealRoot.at(low), RealRoot.at(high)) < high


@pytest.mark.parametrize("denominator", [8, 9], ids=["exact balls", "rounded balls"])
def test_a_simple_point_is_never_an_end_and_has_the_least_denominator(denominator):
    ends = [fmpq(n, denominator) for n in range(-9, 18)]
    for low, high in itertools.combinations(ends, 2):
        point = simple_point(RealRoot.at(low), RealRoot.at(high))
        simpler = (fmpq(n, d) for d in range(1, int(point.q)) for n in range(-2 * d, 3 * d))
        assert low < point < high and not any(low < other < high for other in simpler)


def test_a_simple_point_lies_between_close_roots_of_one_polynomial():
    poly = (3 * X - 1) ** 2 * 10**120 - 2
    assert poly(simple_point(*real_roots(poly))) < 0


@pytest.mark.parametrize("end", [fmpq(2), fmpq(-5, 2), 2 + fmpq(1, 10**40), 10**40 + fmpq(1, 3)])
def test_a_simple_point_lies_past_a_single_end(end):
    assert simple_point(None, RealRoot.at(end)) < end < simple_point(RealRoot.at(end), None)


def test_the_whole_line_has_a_simple_point():
    assert 0 < simple_point(None, None) < 1


def test_roots_at_the_ends_are_left_out_and_repeated_ones_count_once():
    poly = X * (2 * X - 1) ** 2 * (X - 1) * (2 * X**2 - 1) * (X**2 + 1)
    zero, one = RealRoot.at(0), RealRoot.at(1)
    assert [root.rational() for root in real_roots(poly, zero, one)] == [fmpq(1, 2), None]
    assert [root.rational() for root in real_roots(poly, high=zero)] == [None]
    assert real_roots(poly, low=one) == []


def test_roots_are_compared_exactly_however_close():
    [_, root] = real_roots(X**2 - 2)
    [_, same] = real_roots(3 * X**4 - 12)
    [_, above] = real_roots(X**2 - 2 - fmpq(1, 10**100))
    assert (root.compare(same), root.compare(above), above.compare(root)) == (0, -1, 1)
    assert root.compare(RealRoot(root.poly, 0)) == 1
    assert 2 < simple_point(root, above) ** 2 < 2 + fmpq(1, 10**100)


def test_a_ball_has_the_bits_that_were_asked():
    assert all(root.ball(500).rel_accuracy_bits() > 490 for root in real_roots((X**2 - 2) * (3 * X - 1)))
