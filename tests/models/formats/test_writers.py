"""A quantity that is only declared comes out of every command, in every format."""

import json

import pytest
import sympy as sp

import exactsub as es
from exactsub.catalogue.arguments import Argument
from exactsub.catalogue.quantity import Quantity
from exactsub.catalogue.registry import QUANTITIES
from exactsub.catalogue.shapes import Counts, Law, Matrix, Scalar, Table, Truth
from exactsub.models.formats import Format

# Each shape, with a value at i = 21 that holds 7/3 or 21, and how JSON gives that value.
SHAPES = {
    "scalar": (Scalar, lambda r: r.i / 9, "7/3"),
    "law": (Law, lambda r: [sp.S.One, r.i / 9], ["1", "7/3"]),
    "table": (Table, lambda r: {"ab": r.i / 9}, {"ab": "7/3"}),
    "matrix": (Matrix, lambda r: sp.Matrix([[1, r.i / 9]]), [["1", "7/3"]]),
    "counts": (Counts, lambda r: [1, r.n], ["1", "21"]),
    "truth": (Truth, lambda r: r.n > 20, True),
}
ROUNDED = ["scalar", "law", "table", "matrix"]


@pytest.fixture(autouse=True)
def declarations(monkeypatch):
    for name, (shape, exact, _) in SHAPES.items():
        quantity = Quantity(
            name=name, symbol="Q_{@i}", meaning="new", takes={Argument.ITERATION}, shape=shape, exact=exact
        )
        monkeypatch.setitem(QUANTITIES, name, quantity)


@pytest.mark.parametrize("form", Format)
@pytest.mark.parametrize("name", SHAPES)
def test_every_format_writes_every_shape(cli, name, form):
    status, out, err = cli("derive", name, "-i", 21, "--format", form)
    assert (status, err) == (0, "")
    if form is Format.JSON:
        assert json.loads(out)["value"] == SHAPES[name][2]
    elif name in ROUNDED:
        assert any(third in out for third in ("7/3", r"\frac{7}{3}", "Rational(7, 3)")), out
    else:
        assert ("21" if name == "counts" else "true") in out.lower()


@pytest.mark.parametrize("form", Format)
@pytest.mark.parametrize("name", ROUNDED)
def test_every_format_says_when_a_value_is_rounded(cli, name, form):
    out = cli("derive", name, "-k", 2, "-p", 1, "-i", 21, "--digits", 4, "--format", form)[1]
    assert "2.333" in out and "certified" in out


def test_the_other_commands_take_it_too(cli):
    assert "scalar" in cli("quantities")[1]
    assert es.Percolation().derive("law", 21) == [1, sp.Rational(7, 3)]
    assert [cli("verify", "scalar", formula)[0] for formula in ("i/9", "i/8")] == [0, 1]
    assert r"\frac{7}{3}" in cli("macros", "New: scalar i=21")[1]
    assert [row["value"] for row in es.sweep("scalar", k=2, p=1, i="3,21", workers=1)] == ["1/3", "7/3"]
