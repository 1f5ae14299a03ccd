from fractions import Fraction

import brute_force as slow
import pytest
import sympy as sp
from hypothesis import given
from hypothesis import strategies as st
from reference import COMPUTED, published

import exactsub as es
from exactsub import k, p, q, s

sizes = st.sampled_from([(1, 0), (1, 4), (2, 0), (2, 1), (2, 2), (2, 3), (3, 1), (3, 2), (5, 1)])


@given(sizes, slow.chances)
def test_every_route_agrees_with_enumeration(size, chance):
    length, n = size
    expected = slow.counts(slow.words(slow.percolation(length, chance), "1", n), "1", length**n + 1)
    symbolic, at = es.Percolation(length), {p: sp.Rational(chance), q: 1 - sp.Rational(chance)}
    assert list(es.Percolation(length, chance).distribution(n)) == expected
    assert [entry.subs(at) for entry in symbolic.distribution(n)] == expected
    assert [entry.subs(at) for entry in symbolic.distribution(n, in_q=True)] == expected
    assert list(symbolic.matrix_chain(n).subs(at)) == expected
    assert [es.Percolation(length, chance).probability(n, x) for x in range(len(expected) + 1)] == [
        *expected,
        0,
    ]
    for entry, true in zip(es.Percolation(length, chance).distribution(n, digits=12), expected):
        assert abs(Fraction(entry.decimal) - true) <= Fraction(entry.error) <= true / 10**11


@pytest.mark.parametrize(("length", "n"), [(2, 5), (3, 3), (4, 2)])
def test_the_tree_table_equals_the_matrix_chain(length, n):
    model = es.Percolation(length)
    law = model.distribution(n)
    assert law == list(model.matrix_chain(n))
    assert [model.probability(n, x) for x in range(5)] == law[:5]
    assert model.generating_function(n).subs(s, 1).expand() == 1


def test_a_law_is_indexed_like_a_list():
    law = es.Percolation(2, "1/2").distribution(2)
    entries = list(law)
    for place in (0, -1, sp.Integer(3), slice(1, 3), slice(None, None, -2), slice(9, None)):
        assert law[place] == entries[place]
    with pytest.raises(IndexError):
        law[5]
    with pytest.raises(TypeError, match="unhashable"):
        hash(law)


def test_the_matrices_have_the_papers_shapes():
    model = es.Percolation(2)
    assert [model.matrix(n).shape for n in (1, 2, 3)] == [(3, 1), (5, 3), (9, 5)]
    assert model.matrix(2)[1, 2] == 4 * p * (1 - p) ** 3


def test_symbolic_k():
    for x in range(3):
        assert sp.expand(es.Percolation().probability(2, x).subs(k, 3)) == es.Percolation(3).probability(2, x)
    assert (
        sp.expand(
            es.Percolation().generating_function(2).subs(k, 2) - es.Percolation(2).generating_function(2)
        )
        == 0
    )
    assert es.Bernoulli().probability(es.i, 2).subs({es.i: 2, k: 2}) == 6 * p**2 * (1 - p) ** 2


def test_a_far_probability_follows_the_linearised_recurrence():
    # At the fixed point 1/81, P(X = 1) shrinks by the map's slope, 2p(q + p/81) = 1/5.
    model = es.Percolation(2, "9/10")
    ratio = model.probability(1001, 1, digits=30) / model.probability(1000, 1, digits=30)
    assert abs(ratio - sp.Rational(1, 5)) < 1e-28


def test_tails_keep_their_digits():
    last = es.Percolation(2, "1/10").distribution(10, digits=20)[1024]
    assert last.decimal == "1.0000000000000000000e-2046"


def test_modes():
    assert es.Percolation(2, "47/50").modes(7) == COMPUTED["modes_k_2_i_7_p_47_50"]
    assert es.Percolation(3, "1/2").modes(1) == [1, 2]
    assert es.Percolation(2, "1/3").modes(1) == [0, 1]
    assert es.Percolation(2, 1).modes(3) == [8]


def test_the_form_in_p_and_q_matches_the_oeis():
    forms = [es.Percolation(2).extinction(n, in_q=True) for n in range(6)]
    assert [form.subs({p: 1, q: 1}) for form in forms] == published("A004019")[0]
    assert [sp.Poly(q + p * form, p, q).coeffs() for form in forms[:5]] == published("A202019")[0]
    assert [str(1 - es.Percolation(2, "1/2").extinction(n)) for n in (1, 2, 3)] == published("A076628")[0]
