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
