import contextlib
import io
import runpy
from pathlib import Path

import pytest
import sympy as sp

import exactsub as es
from exactsub.proof.steps import Writer

SCRIPTS = sorted((Path(__file__).parents[2] / "derivations").glob("*.py"))
MODELS = [
    es.Percolation(),
    es.Percolation(2),
    es.Percolation(2, "1/2"),
    es.Percolation(3, "0.9"),
    es.Substitution("a -> ε: 1-p | aa: p"),
    es.Substitution("a -> ab: p | a: 1-p; b -> b"),
]


@pytest.mark.parametrize("model", MODELS, ids=repr)
def test_every_step_is_proved(model):
    for name, arguments in [
        ("mean", {}),
        ("moment", {"m": 2}),
        ("moment", {"m": 3, "i": 4}),
        ("variance", {}),
        ("variance-derivative", {}),
        ("dispersion", {}),
        ("cumulant", {"m": 3}),
        ("extinction", {"i": 2}),
    ]:
        steps = model.steps(name, **arguments)
        assert steps.steps and steps.proved, steps


def test_several_letters_go_by_their_recurrence():
    assert es.Substitution("random-fibonacci").steps("mean").proved
    assert es.Substitution("a -> aa: p | ab: 1-p; b -> a").steps("variance", 3).proved


def test_a_wrong_step_is_shown_as_such():
    writer = Writer(es.Percolation(2)._request().rule)
    writer.start(writer.name("E(X_1)", 2 * es.p), es.p, "a slip")
    assert not writer.done().proved and "refuted" in es.latex(writer.done())


def test_where_there_are_no_steps_it_says_which_have():
    with pytest.raises(es.NotAvailable, match="these have: .*variance"):
        es.Percolation(2, sp.S.Half).steps("modes", 3)


@pytest.mark.parametrize("script", SCRIPTS, ids=lambda path: path.stem)
def test_the_stored_derivation_is_current(script):
    with contextlib.redirect_stdout(io.StringIO()) as output:
        runpy.run_path(str(script))
    assert script.with_suffix(".tex").read_text() == output.getvalue(), "run make derivations"
    assert "(undecided)" not in output.getvalue() and "(refuted)" not in output.getvalue()


@pytest.mark.parametrize("script", SCRIPTS, ids=lambda path: path.stem)
def test_the_stored_derivation_compiles(script, typeset):
    assert typeset(script.with_suffix(".tex").read_text()) == []
