"""Closed forms at special parameter values, against the values at whole i or with numbers given."""

import itertools
import pickle

import pytest
import sympy as sp

import exactsub as es
from exactsub.quantities.closed_forms import residues

RULE = "a -> ab: p | b: 1-p; b -> a: r | bb: 1-r"
p, r = sp.symbols("p r")


@pytest.fixture
def variance(monkeypatch):
    monkeypatch.setattr(residues, "_LONGEST_RESULTANT", 0)
    form = es.Substitution(RULE, start="aab").variance(es.i)
    assert form.has(es.Resultant)
    return form


def test_the_form_is_right_or_left_out(variance):
    names = {str(symbol): symbol for symbol in variance.free_symbols}
    exact = es.Substitution(RULE, start="aab").variance(3)
    for chances in itertools.product([0, sp.S.Half, sp.Rational(2, 3), 1], repeat=2):
        point = dict(zip((names["p"], names["r"]), chances))
        assert abs(sp.N(variance.subs(point).subs(es.i, 3) - exact.subs(point), 30)) < 1e-20
    # Here the means and the second moments share the eigenvalue 4, which only a resultant shows.
    assert variance.subs({names["p"]: 4, names["r"]: 0}) is sp.nan


def test_the_form_is_written_and_read_back(variance):
    assert pickle.loads(pickle.dumps(variance)) == variance
    assert sp.sympify(sp.srepr(variance), {"Resultant": es.Resultant}).atoms(es.Resultant) == variance.atoms(
        es.Resultant
    )
    assert r"\operatorname{Resultant}" in es.latex(variance)


def test_a_resultant_agrees_with_sympy_and_binds_its_variable():
    z = sp.Symbol("z")
    first, second = z**3 - p * z + 1, r * z**2 - 2
    node, expanded = es.Resultant(first, second, z), sp.resultant(first, second, z)
    for point in ({p: 2, r: 2}, {p: sp.Rational(1, 3), r: 5}, {p: sp.sqrt(2), r: 1}):
        assert sp.expand(node.subs(point) - expanded.subs(point)) == 0
    assert node.subs(z, 1) == node
    assert node.subs(p, z).subs({z: 3, r: 1}) == expanded.subs({p: 3, r: 1})


def test_a_pole_that_is_linear_in_several_parameters_has_a_case():
    model = es.Substitution("a -> ab: p*u | c: 1-p*u; b -> c: r | a: 1-r; c -> a: t | eps: 1-t")
    form = model.variance()
    for values in (("1/2", "1/2", "1/3"), ("1/2", "1", "1/2"), ("1/2", "1/2", "0")):
        point = dict(zip(model.parameters, map(sp.Rational, (*values, 1))))
        assert abs(sp.N(form.subs(point).subs(es.i, 4) - model.variance(4).subs(point), 30)) < 1e-20


@pytest.mark.parametrize("length", [1, 2, 3])
def test_symbolic_frequencies_hold_where_the_other_eigenvalue_has_a_pole(length):
    rule = "a -> ab; b -> aab: p | b: 1-p"
    found = es.Substitution(rule).frequencies(m=length)
    for chance in (sp.S.Half, sp.Rational(1, 3)):
        expected = es.Substitution(rule, p=chance).frequencies(m=length)
        assert all(
            abs(sp.N(found[word].subs(es.p, chance) - expected[word], 30)) < 1e-20 for word in expected
        )


def test_a_sum_over_roots_takes_i_before_the_parameter():
    model = es.Substitution("a -> ab: p | c: 1-p; b -> c; c -> a")
    slope = model.variance().diff(es.p).subs(es.i, 4).subs(es.p, sp.Rational(1, 3))
    assert slope == model.variance(4).diff(es.p).subs(es.p, sp.Rational(1, 3))
