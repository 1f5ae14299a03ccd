import pytest
import sympy as sp
from reference import COMPUTED, significant

import exactsub as es
from exactsub import i, k, p

TWO = es.Percolation(2)


@pytest.mark.parametrize("case", COMPUTED["variance_maximum"])
def test_variance_maximum(case):
    assert (
        es.Percolation(case["k"]).variance_maximum(case["i"], digits=significant(case["p"])).decimal
        == case["p"]
    )


@pytest.mark.parametrize(("length", "n"), [(1, 1), (1, 6), (2, 1), (2, 7), (5, 4)])
def test_the_exact_derivative_changes_sign_within_the_error(length, n):
    model = es.Percolation(length)
    root = model.variance_maximum(n, digits=30)
    middle, error, slope = sp.Rational(root.decimal), sp.Rational(root.error), model.variance(n).diff(p)
    assert slope.subs(p, middle - error) > 0 > slope.subs(p, middle + error)


@pytest.mark.parametrize("case", COMPUTED["entropy_maximum_k_2"])
def test_entropy_maximum(case):
    peak = TWO.entropy_maximum(case["i"], digits=12)
    assert f"{float(peak):.6f}" == case["p"]
    assert TWO.subs(p=peak.decimal).entropy(case["i"], digits=9).decimal == case["bits"]


def test_the_peak_and_the_turning_point_are_zeros_of_exact_derivatives():
    entropy, variance = TWO.entropy(3), TWO.variance(3)
    for function, root in (
        (entropy, TWO.entropy_maximum(3, digits=30)),
        (entropy**2 + variance**2, TWO.turning_point(3, digits=30)),
    ):
        middle, error = sp.Rational(root.decimal), sp.Rational(root.error)
        assert (
            function.diff(p).subs(p, middle - error).evalf(60)
            > 0
            > function.diff(p).subs(p, middle + error).evalf(60)
        )


@pytest.mark.parametrize("case", COMPUTED["entropy_crossover_k_2"])
def test_entropy_crossover(case):
    assert TWO.entropy_crossover(case["i"], digits=10).decimal == case["p"]


@pytest.mark.parametrize("case", COMPUTED["unit_dispersion_k_2"])
def test_unit_dispersion(case):
    assert float(TWO.unit_dispersion(case["i"])) == pytest.approx(float(sp.sympify(case["p"])), abs=1e-10)


@pytest.mark.parametrize(
    ("name", "n"), [("unit-dispersion", 1), ("variance-maximum", 0), ("entropy-maximum", 0)]
)
def test_it_says_so_where_none_exists(name, n):
    with pytest.raises(es.NotAvailable, match="no such value exists"):
        TWO.derive(name, n)


@pytest.mark.parametrize("chance", ["1/100", "0.79", "0.99"])
@pytest.mark.parametrize("name", ["variance", "entropy"])
def test_partners(name, chance):
    model = TWO.subs(p=chance)
    other = model.derive(f"same-{name}", 6, digits=30)
    assert abs(other - sp.Rational(chance)) > 0.01
    assert TWO.subs(p=other.decimal).derive(name, 6, digits=12) == model.derive(name, 6, digits=12)


def test_the_peak_is_its_own_partner():
    with pytest.raises(es.NotAvailable, match="peak"):
        TWO.same_variance(1, "1/2")


@pytest.mark.parametrize("row", COMPUTED["table_1_fit_over_i_1_to_100"])
def test_table_1(row):
    fit = es.fit(row["k"])
    assert [float(fit.alpha), float(fit.beta)] == pytest.approx(
        [float(row["alpha"]), float(row["beta"])], abs=1e-9
    )
    assert float(fit.rss) == pytest.approx(float(row["rss"]), rel=1e-5)


def test_the_series_has_the_known_terms_and_matches_certified_roots():
    series = es.Percolation().variance_maximum_series
    assert es.verify("1 - 1/(2i) - 1/(4(k-1)i^2) - (k+1)/(8(k-1)^2 i^3)", series())
    for length in (2, 7):
        root = es.Percolation(length).variance_maximum(10**6, digits=70)
        assert abs(root - series(9).subs({k: length, i: 10**6})) < 1e-55


def test_the_dispersion_is_not_one_where_the_letter_is_absent():
    with pytest.raises(es.NotAvailable, match="does not cross"):
        es.Substitution("a -> a: (1-2p)^2 | eps: 4p(1-p)").unit_dispersion(1)


def test_a_partner_is_sought_among_valid_rules_only():
    """The variance of one step is p(1 - p), but the rule ends at p = 2/3."""
    model = es.Substitution("a -> a: p | b: 2/3 - p | eps: 1/3; b -> b")
    assert model.same_variance(1, "2/5", digits=3).decimal == "0.600"
    with pytest.raises(es.NotAvailable):
        model.same_variance(1, "1/10")
