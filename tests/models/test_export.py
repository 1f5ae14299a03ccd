from fractions import Fraction

import pytest
import sympy as sp

import exactsub as es


def test_large_laws_are_shortened_in_notebooks():
    assert all(
        len(es.Percolation(2, chance).distribution(7)._repr_latex_()) < 3000 for chance in (es.p, "0.9")
    )


def test_show_shortens_large_results_only():
    model = es.Percolation(2)
    assert es.show(model.entropy(1))._repr_latex_() == "$$2 p (1 - p)$$"
    assert all(
        len(es.show(x)._repr_latex_()) < 2000 for x in (model.entropy(6), model.matrix(5), model.words(3))
    )


def test_a_mapping_of_plain_numbers_is_written_as_latex():
    assert es.latex({"a": 2, "b": Fraction(1, 2)}) == es.latex({"a": sp.Integer(2), "b": sp.Rational(1, 2)})
    with pytest.raises(es.InvalidInput, match="cannot write a list"):
        es.latex({"a": [1]})


def test_text_is_read_as_a_formula_wherever_it_stands():
    half = sp.Rational(1, 2)
    assert es.latex(["p", "1/2"]) == es.latex([es.p, half])
    assert es.latex({"a": "1/2"}) == es.latex({"a": half})
    assert es.show("p^2")._repr_latex_() == "$$p^2$$"
    assert es.show(("p", "1/2"))._repr_latex_() == es.show([es.p, half])._repr_latex_()


def test_a_key_may_be_a_symbol():
    assert r"\alpha &\mapsto 2" in es.latex({sp.Symbol("alpha"): 2})


def test_verdicts_and_proofs_are_written_and_shown():
    verdict = es.verify("2^n", "2n")
    assert es.latex(verdict) == verdict.latex()
    assert es.latex(verdict.steps()) == verdict.steps().latex()
    assert es.show(verdict)._repr_latex_().splitlines() == [
        r"\begin{gather*}",
        r"2^n \\",
        r"\ne 2 n",
        r"\end{gather*}",
        "refuted for whole n >= 1; at n = 3 it gives 8, not 6",
    ]
    assert es.show(verdict.steps())._repr_latex_() == str(verdict.steps())


def test_fits_and_truths_are_shown():
    shown = es.show(es.fit(2, "1..5", digits=4))._repr_latex_()
    assert r"\alpha &= 0.6301" in shown and "estimated" in shown
    assert es.show(True)._repr_latex_() == r"$$\text{true}$$"


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: es.macros([("a", 1)]), "takes a mapping"),
        (lambda: es.macros({}, width=None), "width"),
        (lambda: es.latex(es.p, width="40"), "width"),
        (lambda: es.latex(es.p, width=0), "width"),
        (lambda: es.show(object()), "cannot write"),
        (lambda: es.check(3), "path of a LaTeX file"),
        (lambda: es.verify("p", "p", parameters=None), "list of names"),
        (lambda: es.prove("p = p", parameters=es.p), "list of names"),
    ],
)
def test_an_argument_of_the_wrong_kind_is_named(call, message):
    with pytest.raises(es.InvalidInput, match=message):
        call()
