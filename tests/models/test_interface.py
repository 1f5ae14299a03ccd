import ast
import pickle
import subprocess
import sys
from decimal import Decimal
from fractions import Fraction
from pathlib import Path

import numpy as np
import pytest
import sympy as sp

import exactsub as es
from exactsub.catalogue.registry import QUANTITIES

LAYERS = [
    "support",
    "kernels",
    "notation",
    "prover",
    "rules",
    "quantities",
    "catalogue",
    "manuscripts",
    "steps",
    "models",
    "plots",
    "paper",
    "cli",
]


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


def test_imports_point_one_way():
    for path in Path(es.__file__).parent.glob("*/**/*.py"):
        layer = path.relative_to(Path(es.__file__).parent).parts[0]
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
            names = (
                [node.module]
                if isinstance(node, ast.ImportFrom)
                else [x.name for x in node.names]
                if isinstance(node, ast.Import)
                else []
            )
            for name in names:
                if name.startswith("exactsub."):
                    assert LAYERS.index(name.split(".")[1]) <= LAYERS.index(layer), path
                assert not (name.startswith("sympy") and layer in LAYERS[:2]), path


@pytest.mark.parametrize("flag", ["--help", "--version"])
def test_help_does_without_sympy(flag):
    code = (
        f"import sys; from exactsub.cli.main import run; sys.exit(run([{flag!r}]) or 'sympy' in sys.modules)"
    )
    assert subprocess.run([sys.executable, "-c", code], capture_output=True).returncode == 0


def test_a_mapping_of_plain_numbers_is_written_as_latex():
    assert es.latex({"a": 2, "b": Fraction(1, 2)}) == es.latex({"a": sp.Integer(2), "b": sp.Rational(1, 2)})
    with pytest.raises(es.InvalidInput, match="cannot write a list"):
        es.latex({"a": [1]})
