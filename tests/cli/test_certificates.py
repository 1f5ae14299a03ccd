"""What `--steps` exports is enough for tests/referee.py, which knows nothing of the prover."""

import contextlib
import copy
import io
import json
import re
import sys
from functools import cache
from pathlib import Path

import pytest
import referee

from exactsub.cli.main import run

SQUARES = "Sum(binomial(n, j)^2, (j, 0, n)) = binomial(2*n, n)"
POISSON = "Sum(j^2*exp(-a)*a^j/factorial(j), (j, 0, oo)) = a^2 + a"
RATIONAL = "Sum(1/(j*(j + 1)), (j, 1, n)) = n/(n + 1)"
TELESCOPING = [
    RATIONAL,
    POISSON,
    "Sum(1/(j*(j + 3)), (j, 1, oo)) = 11/18",
    "Sum(binomial(a + j, j), (j, 0, n)) = binomial(a + n + 1, n)",
    "Sum(j*factorial(j), (j, 0, n)) = factorial(n + 1) - 1",
    "Sum(binomial(2*j, j)/4^j, (j, 0, n)) = (2*n + 1)*binomial(2*n, n)/4^n",
    "Sum((-1)^j*binomial(n, j), (j, 0, m)) = (-1)^m*binomial(n - 1, m)",
]
CREATIVE = [
    SQUARES,
    "Sum(binomial(n, j)*binomial(m, x - j), (j, 0, x)) = binomial(n + m, x)",
    "Sum((-1)^j*binomial(2*m, j)^3, (j, 0, 2*m)) = (-1)^m*factorial(3*m)/factorial(m)^3",
    "Sum(binomial(2*j, j)*binomial(2*n - 2*j, n - j), (j, 0, n)) = 4^n",
    "Sum(binomial(n + j, j)/2^j, (j, 0, n)) = 2^n",
    "Sum(binomial(a, j)*binomial(b, n - j), (j, 0, n)) = binomial(a + b, n)",
    "Sum(binomial(n, 2*j + 1), (j, 0, floor((n - 1)/2))) = 2^(n - 1)",
]


@cache
def exported(statement):
    with contextlib.redirect_stdout(io.StringIO()) as output:
        assert run(["prove", statement, "--steps", "--format", "json"]) == 0
    return json.loads(output.getvalue())


def first(record, kind):
    found = [step if step["kind"] == kind else first(step, kind) for step in record["steps"]]
    return next(filter(None, found), None)


@pytest.mark.parametrize("statement", TELESCOPING + CREATIVE)
def test_the_certificates_hold(statement):
    checked = referee.check(exported(statement))
    assert checked["telescoping"] and checked["ends"]
    assert checked["induction"] or statement not in CREATIVE


@pytest.mark.parametrize(
    ("statement", "kind", "name", "corruption", "objection"),
    [
        (RATIONAL, "telescoping", "antidifference", "2*({})", "not the difference"),
        (RATIONAL, "telescoping", "low", "{} - 1", "pole"),
        (RATIONAL, "telescoping", "high", "{} + 1", "not its value"),
        (POISSON, "telescoping", "value", "{} + 1/100", "not its value"),
        (SQUARES, "telescoping", "term", "({})*(1 + 1/10**30)", "not the difference"),
        (SQUARES, "telescoping", "certificate", "{} + 1", "certificate"),
        (SQUARES, "telescoping", "value", "{} + 1", "not its value"),
        (SQUARES, "recurrence", "coefficient_0", "{} + 1", "combined summand"),
        (SQUARES, "recurrence", "coefficient_1", "({})*(n - 2)", "reaches"),
        (SQUARES, "recurrence", "right", "2*({})", "base fails"),
        (SQUARES, "recurrence", "right", "{} + n - 1", "recurrence fails"),
        (SQUARES, "base", "value", "{} + 1", "reaches"),
    ],
)
def test_a_corrupted_proof_is_caught(statement, kind, name, corruption, objection):
    record = copy.deepcopy(exported(statement))
    formulas = first(record, kind)["formulas"]
    formulas[name] = corruption.format(formulas[name])
    with pytest.raises(referee.Objection, match=objection):
        referee.check(record)


def test_the_referee_does_without_exactsub():
    source = Path(referee.__file__).read_text(encoding="utf-8")
    imported = set(re.findall(r"^\s*(?:import|from) (\w+)", source, re.MULTILINE))
    assert imported - sys.stdlib_module_names == {"sympy"}
