import math
from collections import Counter

import brute_force as slow
import pytest
import sympy as sp
from hypothesis import given
from hypothesis import strategies as st
from reference import COMPUTED, published

import exactsub as es
from exactsub import i, k, p

WRITTEN = es.Substitution("1 -> 11: p^2 | 10: p(1-p) | 01: p q | 00: (1-p)^2; 0 -> 00")
FIBONACCI = es.Substitution("a -> ab: p | ba: 1-p; b -> a")


@given(slow.rules(), st.integers(0, 3), st.sampled_from(["a", "aa"]))
def test_random_rules_agree_with_enumeration(rule, n, start):
    n = min(n, 4 - len(start))
    model, law = es.Substitution(rule, start=start), slow.words(rule, start, n)
    last = model.letters[-1]
    assert model.words(n) == law and model.word_count(n) == len(law)
    ours = model.distribution(n, letter=last)
    assert list(ours) == slow.counts(law, last, len(ours)) and sum(ours) == 1
    joint = Counter()
    for word, chance in law.items():
        joint[tuple(map(word.count, model.letters))] += chance
    assert model.joint_distribution(n) == joint
    mean, other = (slow.expect(law, lambda w, a=a: w.count(a)) for a in ("a", last))
    assert model.mean(i).subs(i, n).expand() == mean
    assert model.variance(i).subs(i, n).expand() == slow.expect(law, lambda w: (w.count("a") - mean) ** 2)
    assert (
        model.covariance(i, other=last).subs(i, n).expand()
        == slow.expect(law, lambda w: w.count("a") * w.count(last)) - mean * other
    )
    assert model.moment(n, 3) == slow.expect(law, lambda w: w.count("a") ** 3)
    assert model.runs(n) == slow.expect(law, lambda w: len(slow.run_lengths(w, "a")))
    lengths = model.run_lengths(n)
    assert lengths == [
        slow.expect(law, lambda w, x=x: slow.run_lengths(w, "a").count(x)) for x in range(len(lengths))
    ]
    assert float(model.entropy(n)) == pytest.approx(slow.expect(law, slow.entropy))
    assert float(model.word_entropy(n)) == pytest.approx(-sum(c * math.log2(c) for c in law.values()))


@given(slow.rules(1, 3))
def test_closed_forms_hold_beyond_the_terms_that_made_them(rule):
    model = es.Substitution(rule)
    for name in ("variance", "runs"):
        assert model.derive(name, i).subs(i, 23).expand() == model.derive(name, 23)
    assert model.runs(3) == sum(model.run_lengths(3))


@pytest.mark.parametrize(
    ("name", "arguments"),
    [
        (name, {})
        for name in (
            "mean",
            "zeros-mean",
            "ratio",
            "variance",
            "variance-derivative",
            "dispersion",
            "runs",
            "dimension",
            "critical-probability",
        )
    ]
    + [
        (name, {"i": 3})
        for name in (
            "matrix",
            "distribution",
            "generating-function",
            "entropy",
            "entropy-increment",
            "run-lengths",
        )
    ]
    + [("cumulant", {"m": 3}), ("extinction", {"i": sp.oo})],
)
def test_the_written_out_rule_is_the_papers_model(name, arguments):
    assert es.verify(WRITTEN.derive(name, **arguments), es.Percolation(2).derive(name, **arguments))


@pytest.mark.parametrize(
    "name", ["variance-maximum", "entropy-maximum", "entropy-crossover", "unit-dispersion", "turning-point"]
)
def test_the_written_out_rule_has_the_same_roots(name):
    assert WRITTEN.derive(name, 4).decimal == es.Percolation(2).derive(name, 4).decimal


def test_irrational_and_repeated_eigenvalues():
    assert es.verify("((1+sqrt(5))^(i+1) - (1-sqrt(5))^(i+1)) / (2^(i+1) sqrt(5))", FIBONACCI.mean(i))
    assert es.verify("i*2^(i-1)", es.Substitution("a -> aab; b -> bb").mean(i, letter="b"))
    meeting = es.Substitution("a -> aab: p | b: 1-p; b -> b").mean(i, letter="b")
    assert meeting.subs(p, sp.S.Half) == i


def test_several_parameters():
    text = "a -> ab: p1 | b: p2 | ε: 1 - p1 - p2; b -> a: r/(1+r) | bb: 1/(1+r)"
    values = {"p1": sp.Rational(1, 3), "p2": sp.Rational(1, 2), "r": sp.Rational(1, 4)}
    symbolic, numeric = es.Substitution(text), es.Substitution(text, **values)
    assert [x.subs(values) for x in symbolic.distribution(3)] == list(numeric.distribution(3))
    assert symbolic.mean(i).subs(values).subs(i, 5).expand() == numeric.mean(5)
    with pytest.raises(es.RuleError, match="letter a"):
        symbolic.subs(p1="0.9", p2="0.9")


def test_published_values():
    assert [es.Substitution("random-fibonacci").word_count(n) for n in range(1, 7)] == published("A072042")[0]
    assert es.verify(
        list(es.Substitution("a -> abb | bab; b -> aa").frequencies().values()), published("Mitchell")[0]
    )


def test_frequencies():
    pairs = dict(COMPUTED["random_period_doubling_pair_frequencies"])
    ours = es.Substitution(pairs.pop("rule")).frequencies(2)
    assert ours.keys() == pairs.keys() and all(es.verify(pairs[word], ours[word]) for word in pairs)
    letters = COMPUTED["letter_frequency"]
    assert es.verify(letters["a"], es.Substitution(letters["rule"]).frequencies()["a"])


@pytest.mark.parametrize(
    ("rule", "n"),
    [("random-fibonacci", 26), ("random-thue-morse", 18), ("a -> abb: p | a: 1-p; b -> a | bab", 17)],
)
def test_word_frequencies_match_a_long_sample(rule, n):
    model = es.Substitution(rule, p="2/3")
    word = model.sample(n, seed=1)
    seen = Counter(word[at : at + 3] for at in range(len(word) - 2))
    exact = {w: float(x) for w, x in model.frequencies(3).items()}
    assert {w: count / len(word) for w, count in seen.items()} == pytest.approx(exact, abs=0.006)


def test_the_mean_matrix_has_a_column_for_each_image():
    model = es.Substitution("a -> abb; b -> a")
    assert model.mean_matrix() == sp.Matrix([[1, 1], [2, 0]])
    assert (model.primitive(), model.perron_eigenvalue()) == (True, 2)
    assert not es.Percolation().primitive() and not es.Substitution("a -> bb; b -> aa").primitive()
    with pytest.raises(es.NotAvailable, match="not primitive"):
        es.Substitution("a -> bb; b -> aa").frequencies()


def test_runs_and_dimension():
    assert es.verify(COMPUTED["expected_runs_of_ones"], es.Percolation().runs(i))
    law = slow.words(slow.percolation(3, slow.Fraction(2, 3)), "1", 2)
    expected = [slow.expect(law, lambda w, x=x: slow.run_lengths(w, "1").count(x)) for x in range(10)]
    assert es.Percolation(3, "2/3").run_lengths(2) == expected
    assert es.Substitution("cantor").dimension() == sp.log(2) / sp.log(3)
    assert es.Percolation().dimension().subs({k: 4, p: sp.S.Half}).simplify() == sp.S.Half
    with pytest.raises(es.NotAvailable, match="dies out"):
        es.Percolation(2, "1/2").dimension()
