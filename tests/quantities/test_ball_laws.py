"""Entries in digits after many iterations, against plain iteration at a lavish precision."""

import random

import mpmath
import pytest
import sympy as sp
from flint import arb_poly, ctx

import exactsub as es
from exactsub.kernels.settled_series import SettlingSeries
from exactsub.models.model import request_of
from exactsub.notation.numbers import enclose
from exactsub.quantities.ball_laws import ball_law
from exactsub.quantities.laws import iterate


def first_entries(k, chance, iterations, last):
    """By schoolbook products, with more bits than any step can lose."""
    with mpmath.workprec(200 + 2 * iterations):
        p = mpmath.mpf(chance.p) / chance.q
        law = [mpmath.mpf(x == 1) for x in range(last + 1)]
        for _ in range(iterations):
            digit = [p * entry + (1 - p) * (x == 0) for x, entry in enumerate(law)]
            law = digit
            for _ in range(k - 1):
                law = [mpmath.fsum(law[a] * digit[x - a] for a in range(x + 1)) for x in range(last + 1)]
        return law


def is_within_error(found, expected):
    with mpmath.workdps(60):
        return abs(mpmath.mpf(found.decimal) - expected) <= mpmath.mpf(found.error) < expected * 1e-18


@pytest.mark.parametrize("seed", range(12))
def test_deep_entries_match_plain_iteration(seed):
    draw = random.Random(seed)
    k, iterations = draw.randint(2, 4), draw.randint(250, 400)
    chance = draw.choice([sp.Rational(1, k), sp.Rational(draw.randint(1, 19), 20)])
    model = es.Percolation(k, chance)
    for x, expected in enumerate(first_entries(k, chance, iterations, 3)):
        assert is_within_error(model.probability(iterations, x, digits=20), expected)


def test_an_entry_that_loses_a_bit_at_every_step_is_still_certified():
    doubling = es.Substitution("a -> aab; b -> c: 1/3 | d: 2/3; c -> c; d -> d", letter="c", start="a")
    with mpmath.workprec(1000):  # the word at i has had 2^(i-1) - 1 letters b, and each must have become d
        expected = (mpmath.mpf(2) / 3) ** (2**299 - 1)
        found = mpmath.mpf(doubling.extinction(300, digits=20).decimal)
        assert abs(found / expected - 1) < 1e-19


def test_critical_extinction_after_very_many_iterations():
    with mpmath.workprec(200):
        expected = mpmath.mpf(0)
        for _ in range(120_000):
            expected = (1 + expected) ** 2 / 4
    assert is_within_error(es.Percolation(2, "1/2").extinction(120_000, digits=20), expected)


def test_the_entropy_of_a_short_word_to_many_digits():
    model = es.Percolation(2, "1/2")
    found = sp.Float(model.entropy(2, digits=2000).decimal, 2010)
    assert abs(found - model.entropy(2).evalf(2010)) < sp.Rational(1, 10**2000)


SETTLING_RULES = [
    ("1 -> 11: 81/100 | 10: 18/100 | 00: 1/100; 0 -> 00", "1"),
    ("1 -> 11: 1/16 | 10: 6/16 | 00: 9/16; 0 -> 00", "11"),
    ("a -> ab: 1/2 | aab: 1/3 | c: 1/6; b -> a: 1/2 | bb: 1/4 | c: 1/4; c -> c", "ab"),
    ("a -> aaa: 3/4 | c: 1/4; c -> c", "a"),
    ("a -> aa: 4/5 | c: 1/5; b -> ba: 1/3 | c: 2/3; c -> c", "b"),
]
NEVER_SETTLING_RULES = [
    ("a -> aa: 1/2 | c: 1/2; c -> c", "a"),
    ("a -> aa: 1/4 | c: 3/4; b -> ba; c -> c", "b"),
]


@pytest.mark.parametrize(("text", "start"), SETTLING_RULES + NEVER_SETTLING_RULES)
def test_many_deep_entries_match_plain_iteration(monkeypatch, text, start):
    finishes = []
    finished = SettlingSeries.finished
    monkeypatch.setattr(SettlingSeries, "finished", lambda *given: finishes.append(1) or finished(*given))
    rule = request_of(es.Substitution(text, start=start, letter=text[0])).rule
    iterations, last, bits = 230, 260, 30
    found = ball_law(rule, iterations, bits, last)
    with ctx.workprec(600):
        marks = {rule.letter: arb_poly([0, 1])}
        expected = iterate(rule, iterations, marks, enclose, lambda law: law.truncate(last + 1))
    for x in range(last + 1):
        assert found[x].contains(expected[x]) and found[x].rel_accuracy_bits() >= bits
    assert bool(finishes) == ((text, start) in SETTLING_RULES)
