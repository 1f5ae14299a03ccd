import pickle
from decimal import Decimal
from fractions import Fraction

import numpy as np
import pytest
import sympy as sp

import exactsub as es
from exactsub.catalogue.registry import QUANTITIES


def test_the_public_names():
    assert (es.i, es.k, es.p) == sp.symbols("i k p")
    assert all(getattr(es, name) is not None for name in es.__all__)
    assert all(callable(getattr(es.Percolation(), name.replace("-", "_"))) for name in QUANTITIES)


@pytest.mark.parametrize(
    "chance",
    [
        0.9,
        "0.9",
        "0,9",
        "9/10",
        " .9",
        Fraction(9, 10),
        Decimal("0.9"),
        sp.Rational(9, 10),
        sp.Float("0.9"),
        np.float64(0.9),
    ],
)
def test_every_spelling_of_p_is_exact(chance):
    assert es.Percolation(2, chance).mean(1) == sp.Rational(9, 5)


def test_p_may_be_another_symbol_or_a_formula():
    r = sp.Symbol("r")
    assert es.Percolation(2, r).distribution(1)[2] == r**2
    assert es.Percolation(2, 1 - r).distribution(1)[0] == r**2


@pytest.mark.parametrize(
    "arguments",
    [
        {"p": 1.5},
        {"p": "-1/2"},
        {"p": "half"},
        {"p": float("nan")},
        {"p": True},
        {"p": [1]},
        {"k": 0},
        {"k": 2.5},
        {"k": "two"},
    ],
)
def test_bad_models(arguments):
    with pytest.raises(es.InvalidInput):
        es.Percolation(**arguments)


@pytest.mark.parametrize("index", [-1, 2.5, "x+", "1,000", None])
def test_bad_iterations(index):
    with pytest.raises(es.InvalidInput):
        es.Percolation(2).distribution(index)


def test_models_are_immutable_values():
    model = es.Percolation(2, "1/2")
    with pytest.raises(AttributeError):
        model.k = 3
    assert {pickle.loads(pickle.dumps(model))} == {es.Percolation(2).subs(p=0.5)}


def test_an_approximation_is_a_float_that_knows_its_error():
    value = es.Percolation(2, "1/3").mean(1, digits=5)
    again = pickle.loads(pickle.dumps(value))
    assert (str(again), again.error, again.certified) == ("0.66667", value.error, True)
    assert type(value * 2) is sp.Float and float(-value + 1) == pytest.approx(0.33333)
