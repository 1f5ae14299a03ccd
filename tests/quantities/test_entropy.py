from decimal import Decimal
from fractions import Fraction

import brute_force as slow
import mpmath
import pytest
import sympy as sp
from flint import ctx
from hypothesis import given
from hypothesis import strategies as st
from reference import COMPUTED, significant

import exactsub as es
from exactsub import p
from exactsub.notation.numbers import enclose
from exactsub.quantities.entropy import deep_entropy

extreme_chances = slow.chances | st.sampled_from(["1/1000000", "999999/1000000"])


@given(st.sampled_from([(1, 2), (2, 0), (2, 2), (2, 3), (3, 2)]), slow.chances)
def test_exact_entropy_agrees_with_enumeration(size, chance):
    length, n = size
    exact = es.Percolation(length, chance).entropy(n)
    assert float(exact) == pytest.approx(
        slow.expect(slow.words(slow.percolation(length, chance), "1", n), slow.entropy)
    )
    assert sp.expand(es.Percolation(length).entropy(n).subs(p, sp.Rational(chance)) - exact) == 0


def test_the_result_is_an_ordinary_sympy_sum():
    value = es.Percolation(2).entropy(4)
    assert value == sp.Add(*(sp.Mul(*sp.Mul.make_args(term)) for term in value.args))
    assert es.verify(es.Percolation(2).entropy_increment(3), value - es.Percolation(2).entropy(3))


def assert_deep_route_encloses(model, n, bits):
    rule = model._request().rule
    ball = deep_entropy(rule, n, rule.fixed_length(n), bits)
    with ctx.workprec(600):
        exact = enclose(model.entropy(n))
        assert ball.contains(exact)
        assert ball.rad() < 2.0 ** (16 - bits)


@given(
    st.sampled_from([(2, 1), (2, 3), (2, 7), (3, 4), (7, 2)]),
    extreme_chances,
    st.sampled_from([12, 24, 60, 110]),
)
def test_the_deep_enclosure_contains_the_exact_value(size, chance, bits):
    assert_deep_route_encloses(es.Percolation(size[0], chance), size[1], bits)


@given(slow.rules(2, 2).filter(lambda rule: any(set(w) - {"a"} for w in rule["a"])), st.integers(1, 5))
def test_the_deep_enclosure_for_other_rules(rule, n):
    assert_deep_route_encloses(es.Substitution(rule), n, 50)


@pytest.mark.parametrize("case", COMPUTED["entropy"])
def test_reference_values(case):
    value = es.Percolation(case["k"], case["p"]).entropy(case["i"], digits=significant(case["bits"]))
    assert (value.decimal, value.certified) == (case["bits"], True)


def test_a_tiny_deep_entropy_keeps_its_digits():
    # Far below the critical point, survival is rare and X is small: the first entries give the sum.
    model, n = es.Percolation(2, "1/1000"), 40
    with mpmath.workdps(80):
        shares = [mpmath.mpf(x) / 2**n for x in range(1, 14)]
        chances = [mpmath.mpf(model.probability(n, x, digits=30).decimal) for x in range(1, 14)]
        expected = sum(
            c * (-f * mpmath.log(f, 2) - (1 - f) * mpmath.log(1 - f, 2)) for c, f in zip(chances, shares)
        )
        value = model.entropy(n, digits=20)
        assert abs(mpmath.mpf(value.decimal) - expected) <= mpmath.mpf(value.error) < expected * 1e-19


def test_iteration_1000_lies_between_the_proved_bounds():
    # Concavity gives the upper bound, and divergence <= chi-square the lower.
    model = es.Percolation(2, "999/1000")
    mean, spread = 0.999**1000, float(model.variance(1000) / 4**1000)
    upper = float(es.binary_entropy(sp.Float(mean)))
    assert upper - spread / (mean * (1 - mean) * 0.6931) < float(model.entropy(1000, digits=8)) < upper


@pytest.mark.parametrize("chance", [0, 1])
def test_certain_words_have_no_entropy(chance):
    assert es.Percolation(2, chance).entropy(200, digits=10).decimal == "0"


def test_global_precision_is_left_as_found():
    with mpmath.workdps(7), ctx.workprec(31):
        assert es.Percolation(2).entropy_maximum(2, digits=25).decimal.startswith("0.697923")
        assert es.fit(3, "1..5", digits=5).k == 3
        assert (mpmath.mp.dps, ctx.prec) == (7, 31)


@pytest.mark.parametrize("end", [0, 1, 0.0, -0.0, 1.0, sp.Float(0), sp.Float(1), "0", "1.0", Fraction(1)])
def test_binary_entropy_is_zero_at_the_ends(end):
    assert es.binary_entropy(end) == 0


@pytest.mark.parametrize("quarter", [0.25, sp.Float(0.25), "1/4", Fraction(1, 4), Decimal("0.25")])
def test_binary_entropy_takes_every_kind_of_number(quarter):
    assert float(es.binary_entropy(quarter)) == pytest.approx(slow.entropy("abbb"))


@pytest.mark.parametrize(
    "bad",
    [2, -1e-9, sp.pi, sp.I, 1j, sp.oo, sp.zoo, sp.nan, float("nan"), float("inf"), None, True, [0], "1 +"]
    + [sp.Symbol("x", negative=True), sp.ImmutableMatrix([0])],
    ids=repr,
)
def test_binary_entropy_refuses_what_is_no_share(bad):
    with pytest.raises(es.InvalidInput):
        es.binary_entropy(bad)
