"""Counts of words, legal words, and the entropies of a subshift."""

import itertools
import json
import math
import random
from decimal import Decimal

import brute_force as slow
import pytest
import reference
import sympy as sp
from hypothesis import given
from pytest import approx

import exactsub as es
from exactsub import p

FIBONACCI = es.Substitution("random-fibonacci")


def test_the_reference_counts():
    assert list(map(FIBONACCI.word_count, range(12))) == reference.branching("word counts, random Fibonacci")
    for preset, name in [
        ("random-fibonacci", "random Fibonacci"),
        ("thue-morse", "Thue-Morse"),
        ("random-period-doubling", "random period doubling"),
    ]:
        expected = reference.branching(f"complexity, {name}")
        assert [es.Substitution(preset).complexity(m + 1) for m in range(len(expected))] == expected


@pytest.mark.parametrize(
    ("name", "rule", "condition"),
    [
        ("random Fibonacci", "a -> ab | ba; b -> a", None),
        ("random period doubling", "a -> ab | ba; b -> aa", "the disjoint set condition"),
        ("identical sets", "a -> ab | ba; b -> ab | ba", "the identical set condition"),
        ("Gohlke's random Thue-Morse", "a -> ab | ba; b -> ba", None),
    ],
)
def test_the_reference_topological_entropies(name, rule, condition):
    stated, ours = Decimal(reference.branching(f"topological entropy, {name}")), None
    for level in (1, 4, 9):
        wider, ours = ours, es.Substitution(rule).topological_entropy(level)
        assert ours.lower <= stated <= ours.upper and (ours.level, ours.condition) == (level, condition)
        assert wider is None or wider.lower <= ours.lower < ours.upper <= wider.upper
    assert ours.value is None if condition is None else float(ours.value) == approx(float(stated), abs=1e-14)


def test_random_fibonacci_at_level_16(cli):
    record = json.loads(
        cli("derive", "topological-entropy", "--rule", "random-fibonacci", "-i", 16, "-f", "json")[1]
    )
    assert 0 < Decimal(record["upper"]) - Decimal(record["lower"]) < Decimal("0.0003")
    assert "value" not in record and record["rests_on"]["evidence"] == "cited" and not record["exact"]


def test_the_reference_measure_entropies():
    ours = FIBONACCI.subs(p="1/2").measure_entropy(6)
    stated = json.loads(reference.branching("measure entropy, random Fibonacci"))
    assert [float(ours.lower), float(ours.upper)] == approx(stated, abs=1e-8) and ours.value is None
    exact = es.Substitution("random-period-doubling").measure_entropy().value
    stated = float(reference.branching("measure entropy, random period doubling"))
    assert float(exact.subs(p, sp.Rational(1, 3))) == approx(stated, abs=1e-14)


@given(slow.rules(longest=3))
def test_word_counts_against_a_list(rule):
    assert es.Substitution(rule, start="aa").word_count(1) == len(slow.words(rule, "aa", 1))
    assert es.Substitution(rule).word_count(2) == len(slow.word_sets(rule, 2)["a"])


@given(slow.rules(shortest=1, longest=3))
def test_legal_words_against_a_list(rule):
    expected = slow.legal_words(rule, 4)
    assert es.Substitution(rule).legal_words(4) == expected
    assert es.Substitution(rule).complexity(4) == len(expected)


def test_the_papers_rule_draws_several_pieces():
    assert es.Percolation(3).word_count(3) == 2**27 and es.Percolation(2, 0).complexity(3) == 1


def slow_bounds(rule, level, of_letter):
    matrix = sp.Matrix(slow.mean_matrix(rule, "".join(rule))).n()
    shares = (matrix + sp.eye(len(rule))) ** 200 * sp.ones(len(rule), 1)
    mean = sum(share * of_letter(a, level) for share, a in zip(shares, rule)) / sum(shares)
    growth = slow.growth(rule, "".join(rule)) ** level
    return [float(mean / growth), float(mean / (growth - 1))]


def growing_rules(seed):
    chooser = random.Random(seed)
    while True:
        rule = slow.compatible_rule(chooser)
        if es.Substitution(rule).primitive():
            yield rule


@pytest.mark.parametrize("seed", range(6))
def test_bounds_and_values_against_lists_of_words(seed):
    for rule in itertools.islice(growing_rules(seed), 3):

        def count(letter, level, rule=rule):
            return math.log(len(slow.word_sets(rule, level)[letter]))

        def entropy(letter, level, rule=rule):
            return -sum(x * math.log(x) for x in slow.words(rule, letter, level).values())

        for name, of_letter, deep in [("topological-entropy", count, 5), ("measure-entropy", entropy, 3)]:
            ours = es.Substitution(rule).derive(name, 2)
            assert [float(ours.lower), float(ours.upper)] == approx(slow_bounds(rule, 2, of_letter)), rule
            if ours.value is not None:  # it is then one of the bounds, at every level
                far = es.Substitution(rule).derive(name, deep)
                end = far.upper if "disjoint" in ours.condition else far.lower
                assert float(ours.value) == approx(float(end)), rule
        topological = es.Substitution(rule).topological_entropy(5)
        assert topological.lower <= math.log(es.Substitution(rule).complexity(8)) / 8


def test_identical_sets_with_other_chances_give_no_exact_measure_entropy():
    assert es.Substitution("random-thue-morse", p="1/3").measure_entropy(2).value is None
    same = es.Substitution("a, b -> ab: p | ba: 1-p").measure_entropy()
    assert es.verify("-(p log(p) + q log(q))/2", same.value) and "identical production" in same.condition


def test_sets_that_stay_apart_only_at_first_are_not_disjoint():
    """The two images of a meet after two steps, since b and c then become alike."""
    rule = "a -> abcd | acbd; b -> dabc; c -> eabc; d -> aaae; e -> aaae"
    assert "disjoint" not in str(es.Substitution(rule).topological_entropy(1).condition)


def test_measure_entropy_without_compatibility(cli):
    """Every word is a sequence of independent letters."""
    assert es.verify("-p log(p) - q log(q)", es.Bernoulli(2).measure_entropy().value)
    rule = "a -> aa | aba; b -> b | abb"
    record = json.loads(cli("derive", "measure-entropy", "--rule", rule, "-i", 3, "-f", "json")[1])
    assert record["rests_on"]["evidence"] == "argued"
    assert float(sp.sympify(record["value"])) == approx(float(record["upper"]))


@pytest.mark.parametrize(
    ("rule", "name", "why"),
    [
        ("a -> ab | ba; b -> b", "topological-entropy", "primitive"),
        ("a -> ab | aa; b -> a", "topological-entropy", "images 'ab' and 'aa' of letter a differ"),
        ("a -> ab | eps; b -> a", "measure-entropy", "empty image"),
        ("a -> a | b; b -> a", "measure-entropy", "do not grow"),
        ("a -> ab | a; b -> a", "measure-entropy", "unique realisation paths"),
        ("a -> ab | eps; b -> a", "complexity", "empty image"),
    ],
)
def test_a_failed_hypothesis_is_named(rule, name, why):
    with pytest.raises(es.NotAvailable, match=why):
        es.Substitution(rule).derive(name, **({"m": 2} if name == "complexity" else {"i": 2}))


def test_bounds_are_rounded_outwards():
    fine, coarse = FIBONACCI.topological_entropy(8, digits=30), FIBONACCI.topological_entropy(8, digits=2)
    assert (coarse.lower, coarse.upper) == (Decimal("0.44"), Decimal("0.46"))
    assert coarse.lower < fine.lower < fine.upper < coarse.upper


def test_a_formula_is_verified_only_against_an_exact_value(cli):
    assert (
        cli("verify", "topological-entropy", "log(4)/3", "-i", 1, "--rule", "random-period-doubling")[0] == 0
    )
    assert (
        cli("verify", "topological-entropy", "log(2)/2", "-i", 1, "--rule", "random-period-doubling")[0] == 1
    )
    status, _, error = cli("verify", "topological-entropy", "0.444", "-i", 9, "--rule", "random-fibonacci")
    assert status == 2 and "only to lie between" in error


def test_an_automaton_is_held_to_the_limits():
    with pytest.raises(es.TooLarge, match="automaton"):
        FIBONACCI.word_count(100)
    with es.limits(steps=1e4), pytest.raises(es.TooLarge, match="automaton"):
        FIBONACCI.word_count(14)
