import contextlib
import io
import runpy
from dataclasses import replace
from pathlib import Path

import pytest
import sympy as sp

import exactsub as es
from exactsub.catalogue.registry import QUANTITIES, VARIANCE
from exactsub.steps.writer import Writer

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


def test_a_value_compared_with_itself_proves_nothing():
    writer = Writer(es.Percolation(2)._request().rule)
    writer.start(writer.name("E(X_1)", 2 * es.p), 2 * es.p, "by fiat")
    assert [step.verdict for step in writer.done()] == ["undecided"]


@pytest.mark.parametrize(
    ("name", "index", "verdict"),
    [("dimension", None, "cited"), ("variance-maximum-series", None, "argued")],
)
def test_a_step_that_no_program_checked_says_so_in_every_format(name, index, verdict):
    steps = es.Percolation(2).steps(name, index)
    assert [step.verdict for step in steps if step.verdict != "proved"] == [verdict]
    assert not steps.proved
    assert f"[{verdict}]" in str(steps) and verdict in [step["verdict"] for step in steps.as_json()]
    assert f"({verdict})" in es.latex(steps) and f"({verdict})" in steps._repr_latex_()


@pytest.mark.parametrize(
    ("model", "name", "index", "check"),
    [
        (es.Percolation(2), "distribution", 2, "matrix chain"),
        (es.Percolation(2), "extinction", 2, "matrix chain"),
        (es.Percolation(), "extinction", 2, "induction"),
        (es.Percolation(3), "extinction", "oo", "no smaller root"),
        (es.Percolation(4), "extinction", "oo", "no smaller root"),
        (es.Percolation(7), "extinction", "oo", "polynomial"),
        (es.Percolation(3, "0.9"), "extinction", "oo", "root isolation"),
        (es.Percolation(7, "0.9"), "extinction", "oo", "root isolation"),
        (es.Percolation(2, "0.3"), "dispersion", "oo", "unit circle"),
        (es.Percolation(2, "0.9"), "variance", 500, "recurrence"),
        (es.Substitution("a -> ab; b -> ac; c -> a"), "mean", None, "first values"),
        (es.Substitution("random-period-doubling"), "entropy", 2, "matrix chain"),
    ],
    ids=str,
)
def test_the_method_says_what_the_check_was(model, name, index, check):
    steps = model.steps(name, index)
    assert steps.proved and check in steps.as_json()[-1]["method"], steps


def test_where_there_are_no_steps_it_says_which_have():
    with pytest.raises(es.NotAvailable, match="these have: .*variance"):
        es.Percolation(2, sp.S.Half).steps("modes", 3)


@pytest.mark.parametrize("model", [es.Percolation(2), es.Substitution("random-fibonacci")], ids=repr)
def test_a_new_sequence_without_a_second_route_is_refused(model, monkeypatch):
    """Its steps could only compare the package's values with themselves."""
    monkeypatch.setitem(QUANTITIES, "spread", replace(VARIANCE, name="spread"))
    assert model.derive("spread", 2) == model.variance(2)
    with pytest.raises(es.NotAvailable, match="spread has no derivation in steps") as refusal:
        model.steps("spread")
    offered = str(refusal.value).partition("these have: ")[2].split(", ")
    assert "variance" in offered and "spread" not in offered


@pytest.mark.parametrize("script", SCRIPTS, ids=lambda path: path.stem)
def test_the_stored_derivation_is_current(script):
    with contextlib.redirect_stdout(io.StringIO()) as output:
        runpy.run_path(str(script))
    assert script.with_suffix(".tex").read_text() == output.getvalue(), "run make derivations"
    assert "(undecided)" not in output.getvalue() and "(refuted)" not in output.getvalue()


@pytest.mark.parametrize("script", SCRIPTS, ids=lambda path: path.stem)
def test_the_stored_derivation_compiles(script, typeset):
    assert typeset(script.with_suffix(".tex").read_text()) == []
