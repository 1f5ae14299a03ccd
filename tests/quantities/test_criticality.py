import json
import random

import brute_force as slow
import pytest
import sympy as sp

import exactsub as es
from exactsub import k, p

r = sp.Symbol("r")
FALLING = "a -> eps: p | aa: 1-p"


@pytest.mark.parametrize(
    ("model", "value", "side"),
    [
        (es.Substitution(FALLING), "1/2", "below"),
        (es.Substitution("a -> aaa: 2p | eps: 1-2p"), "1/6", "above"),
        (es.Substitution("a -> aa: 1/2 + (2p-1)^3/2 | eps: 1/2 - (2p-1)^3/2"), "1/2", "above"),
        # It touches 1 at p = 1/4, on the side where the letter dies out anyway.
        (es.Substitution("a -> aa: 1/2 + (p-1/4)^2 (p-3/4) | eps: 1/2 - (p-1/4)^2 (p-3/4)"), "3/4", "above"),
        (es.Percolation(3, 1 - r), "2/3", "below"),
        (es.Percolation(2, r**2), "sqrt(2)/2", "above"),
        (es.Percolation(k, 1 - r), "(k - 1)/k", "below"),
        (es.Percolation(3, "9/10"), "1/3", "above"),
        (es.Percolation().subs(start="11"), "1/k", "above"),
    ],
)
def test_the_value_and_the_side(model, value, side):
    assert (model.critical_probability(), model.surviving_side()) == (sp.sympify(value), side)


@pytest.mark.parametrize(
    ("model", "why"),
    [
        (es.Substitution("a -> eps: 1/4 | a: 3/4-p(1-p) | aa: p(1-p)"), "never exceeds"),
        (es.Substitution("a -> a: 4p(1-p) | aa: (1-2p)^2"), "never below"),
        (es.Substitution("a -> a: 2p | eps: 1-2p"), "never exceeds"),
        (es.Substitution("a -> a: 2p | aa: 1-2p"), "never below"),
        (es.Substitution("a -> a: p | b: 1-p; b -> a"), "never exceeds"),
        (es.Substitution("a -> aa: 4p(1-p) | eps: (1-2p)^2"), "more than once"),
        (es.Substitution("a -> aa: 1/2 + (p-1/4)(p-3/4)^2 | eps: 1/2 - (p-1/4)(p-3/4)^2"), "falls back"),
        (es.Substitution("a -> aa: p | eps: 1-p-(3p-1)(3p-2)/99 | b: (3p-1)(3p-2)/99; b -> b"), "no valid"),
        (es.Percolation(1), "never exceeds"),
        (es.Percolation(2, r / 2), "never exceeds"),
        (es.Percolation(k, (1 + r) / 2), "never below"),
        (es.Bernoulli(), "does not depend"),
    ],
)
def test_where_there_is_no_threshold_it_says_why(model, why):
    with pytest.raises(es.NotAvailable, match=why):
        model.critical_probability()


def test_a_symbolic_length_keeps_the_value_inside_the_range():
    halved, shifted = (es.Percolation(k, x).critical_probability() for x in (r / 2, (1 + 3 * r) / 4))
    assert [halved.subs(k, n) for n in (2, 3)] == [sp.nan, sp.Rational(2, 3)]
    assert [shifted.subs(k, n) for n in (3, 4)] == [sp.Rational(1, 9), sp.nan]
    with pytest.raises(es.InvalidInput, match="give -k"):
        es.Percolation(k, r**2).critical_probability()


@pytest.mark.parametrize("form", ["text", "python", "mathematica", "latex", "json"])
def test_every_format_names_the_side(cli, form):
    status, out, _ = cli("derive", "critical-probability", "--rule", FALLING, "--format", form)
    assert status == 0 and "survive for p below" in out
    assert "survive for p above" in cli("derive", "critical-probability", "--format", form)[1]


def test_json_and_refusals_on_the_command_line(cli):
    record = json.loads(cli("derive", "critical-probability", "--rule", FALLING, "--format=json")[1])
    assert (record["value"], record["survives"]) == ("1/2", "below")
    status, _, err = cli(
        "derive", "critical-probability", "--rule", "a -> eps: 1/4 | a: 3/4-p(1-p) | aa: p(1-p)"
    )
    assert status == 2 and "never exceeds 1" in err


def survives(rule):
    """The chance of presence levels off. At a growth rate of 1 it would halve, and below that vanish."""
    early, late = (1 - slow.absence(rule, "a", n) for n in (150, 300))
    return late > max(0.8 * early, 1e-9)


def test_answers_and_refusals_follow_the_definition():
    answers, refusals = 0, 0
    for seed in range(100):
        symbolic = slow.symbolic_rule(random.Random(seed), 1)
        rules = {x: slow.rule_at(symbolic, {p: x}) for x in (sp.Rational(n, 23) for n in range(1, 23, 2))}
        rules = {x: rule for x, rule in rules.items() if slow.least_chance(rule) > 0}
        model = es.Substitution(symbolic)
        try:
            critical, above = model.critical_probability(), model.surviving_side() == "above"
        except es.NotAvailable as error:
            if "never" in str(error):
                refusals += 1
                growing = {slow.growth(rule, slow.producers(rule)) > 1 + 1e-12 for rule in rules.values()}
                assert growing == {"never below" in str(error)}, model
            continue
        answers += 1
        for x, rule in rules.items():
            assert abs(x - critical) < 0.1 or survives(rule) == (bool(x > critical) == above), (model, x)
    assert answers > 10 and refusals > 10
