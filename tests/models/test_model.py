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


@pytest.mark.parametrize("settings", [{}, {"letter": "0"}, {"start": "11"}, {"start": "0", "letter": "0"}])
@pytest.mark.parametrize("kind", [es.Percolation, es.Bernoulli])
def test_the_repr_makes_the_same_model(kind, settings):
    model = kind(k=2).subs(**settings)
    assert eval(repr(model), {kind.__name__: kind, "p": es.p}) == model


def test_a_subclass_that_overrides_derive_sees_the_named_methods():
    class Doubled(es.Percolation):
        def derive(self, name, index=None, **arguments):
            return name, 2 * super().derive(name, index, **arguments)

    assert Doubled(k=2).mean(2) == ("mean", 8 * es.p**2)
    assert Doubled(k=2, p=1).central_moment(1, m=0) == ("central-moment", 2)


@pytest.mark.parametrize("k", [2, es.k])
def test_the_limit_of_the_dispersion_at_p_zero(k):
    model = es.Percolation(k=k, p=0)
    assert model.dispersion(sp.oo) == model.dispersion(50) == 1
    assert [step.verdict for step in model.steps("dispersion", sp.oo)] == ["argued"]


def test_the_binary_entropy_of_a_float_is_a_float_as_precise():
    assert es.binary_entropy(0.5) == sp.Float(1)
    rounded = es.binary_entropy(sp.Float("0.25", 40))
    assert rounded.is_Float and abs(rounded - es.binary_entropy("1/4").evalf(50)) < 1e-38


def test_a_set_of_images_is_taken_in_order():
    assert es.Substitution({"a": {"ba", "ab"}, "b": "a"}) == es.Substitution("a -> ab | ba; b -> a")


@pytest.mark.parametrize("p", [0, "1/2", 1])
def test_digits_are_an_approximation_where_the_overloads_say_so(p):
    model = es.Percolation(k=2, p=p)
    at_whole_i = [model.mean, model.zeros_mean, model.variance, model.variance_derivative, model.covariance]
    at_whole_i += [model.dispersion, model.runs, model.word_entropy]
    results = [method(i, digits=3) for method in at_whole_i for i in (0, 2)]
    results += [method(0, 2, digits=3) for method in (model.moment, model.central_moment, model.cumulant)]
    in_the_limit_too = (model.entropy, model.entropy_increment, model.extinction)
    results += [method(i, digits=3) for method in in_the_limit_too for i in (0, 2, sp.oo)]
    results += [model.probability(1, x, digits=3) for x in (1, 9)]
    results += [model.critical_probability(digits=3), model.perron_eigenvalue(digits=3)]
    results.append(model.subs(p=1).dimension(digits=3))
    assert {type(result) for result in results} == {es.Approximation}
