import itertools

import pytest
from flint import arb, ctx, fmpq

import exactsub as es
from exactsub.kernels import exponential_sums
from exactsub.kernels.bernstein import form_of
from exactsub.models.model import request_of
from exactsub.notation.flint_conversion import to_flint_poly
from exactsub.quantities import entropy_shape
from exactsub.quantities.curves import entropy_curve
from exactsub.quantities.entropy import entropy_coefficients
from exactsub.quantities.entropy_shape import entropy_form, has_one_crossover, has_one_stationary_point

TWO = es.Percolation(2)
THREE_LETTERS = es.Substitution("a -> ab: p | cc: 1-p; b -> bb: 1/3 | ca: 2/3; c -> ac: p^2 | cc: 1-p^2")
# H_1 is the chance of ab, which has a peak on each side of 1/2.
TWO_PEAKS = es.Substitution("a -> ab: p(1-p)^5 + p^5(1-p) | aa: 1 - p(1-p)^5 - p^5(1-p); b -> bb")
CASES = [(TWO, 1), (TWO, 5), (es.Percolation(3), 3), (es.Bernoulli(3), 2), (THREE_LETTERS, 3), (TWO_PEAKS, 2)]


def rule_of(model):
    return request_of(model).rule


def holds_the_exact_entropy(form, rule, iterations):
    """By the form in logarithms of primes, which is summed over the whole law."""
    with ctx.workprec(300):
        exact = [arb(0)] * (form.degree + 1)
        for prime, part in entropy_coefficients(rule, iterations).items():
            in_t = form_of(to_flint_poly(part, es.p)).raised_to(form.degree).in_t
            exact = [c + arb(prime).log() / arb(2).log() * in_t[n] for n, c in enumerate(exact)]
        return all(form.in_t[n].overlaps(c) for n, c in enumerate(exact))


@pytest.mark.parametrize(("model", "iterations"), CASES)
def test_the_balls_hold_the_exact_coefficients_and_are_narrow(model, iterations):
    form = entropy_form(rule_of(model), iterations)
    assert holds_the_exact_entropy(form, rule_of(model), iterations)
    assert all(c.is_zero() or c.rel_accuracy_bits() > 20 for c in form.in_t.coeffs())


def test_a_bad_proposal_only_widens_the_balls(monkeypatch):
    monkeypatch.setattr(exponential_sums, "_SINGULAR_VALUE_CUTOFF", 0.1)
    form = entropy_form.__wrapped__(rule_of(TWO), 4)
    assert holds_the_exact_entropy(form, rule_of(TWO), 4)
    assert form.in_t[20].rel_accuracy_bits() < 10


def test_a_large_form_has_the_values_of_the_entropy():
    form, curve = entropy_form(rule_of(TWO), 10), entropy_curve(rule_of(TWO), 10)
    with ctx.workprec(100):
        for x in (fmpq(1, 100), fmpq(1, 2), fmpq(14, 15)):
            value = form.in_t(arb(x / (1 - x))) * arb(1 - x) ** form.degree
            assert value.overlaps(curve(x, 60)) and value.rel_accuracy_bits() > 20


@pytest.mark.parametrize(("length", "last"), [(2, 10), (3, 4), (4, 3), (10, 1)])
def test_the_papers_rule_has_one_peak_and_one_crossover(length, last):
    rule = rule_of(es.Percolation(length))
    assert all(has_one_stationary_point(rule, n) and has_one_crossover(rule, n) for n in range(1, last + 1))


@pytest.mark.parametrize(("model", "iterations"), [*CASES, (TWO_PEAKS, 1)])
def test_it_agrees_with_a_dense_scan(model, iterations):
    def changes(values):
        return sum((a > 0) != (b > 0) for a, b in itertools.pairwise(values))

    rule = rule_of(model)
    with ctx.workprec(100):
        now, later = (
            [entropy_curve(rule, n)(fmpq(x, 61), 60) for x in range(1, 61)]
            for n in (iterations, iterations + 1)
        )
        turns = changes([b - a for a, b in itertools.pairwise(now)])
        crossings = changes([b - a for a, b in zip(now, later)])
    assert has_one_stationary_point(rule, iterations) == (turns <= 1)
    assert crossings <= 1 or not has_one_crossover(rule, iterations)


def test_two_peaks_are_not_certified():
    assert entropy_shape.is_affordable(rule_of(TWO_PEAKS), 1)
    assert "rests on a scan" in TWO_PEAKS.entropy_maximum(1, digits=4).note
    assert "rests on a scan" in TWO_PEAKS.same_entropy(1, "1/20", digits=4).note


def test_the_note_says_whether_it_is_proved():
    for point in (TWO.entropy_maximum(3), TWO.entropy_crossover(3), TWO.same_entropy(3, "1/2")):
        assert "proved to be the only" in point.note and "scan" not in point.note
    for point in (TWO.entropy_maximum(12, digits=3), TWO.entropy_crossover(11, digits=3)):
        assert "rests on a scan" in point.note


@pytest.mark.parametrize(
    "rule",
    [
        "a -> ab: p | a: 1-p; b -> b",  # the length is random
        "a -> ab: p/(1+p) | aa: 1/(1+p); b -> bb",
        "a -> ab: 2p | aa: 1-2p; b -> bb",  # a chance turns negative
        "a -> ab: (1-2p)^2 | aa: 4p(1-p); b -> bb",  # a chance has a negative coefficient
    ],
)
def test_it_is_not_tried_where_the_bound_would_not_hold(rule):
    assert not entropy_shape.is_affordable(rule_of(es.Substitution(rule)), 2)


@pytest.mark.parametrize(("length", "last"), [(2, 11), (3, 7), (5, 5), (7, 4), (15, 3), (64, 2), (4166, 1)])
def test_the_documented_range(length, last):
    rule, longer = rule_of(es.Percolation(length)), rule_of(es.Percolation(length + 1))
    assert entropy_shape.is_affordable(rule, last)
    assert not entropy_shape.is_affordable(rule, last + 1) and not entropy_shape.is_affordable(longer, last)
