"""Verdicts that are built here, so that the wording is tested apart from the prover."""

import pickle
from dataclasses import replace

import sympy as sp

from exactsub import Verdict, VerdictKind, p

HALF = sp.Rational(1, 2)
HOLDS = Verdict(VerdictKind.PROVED, "signs", p**2, p, "0 < p < 1", relation="<")
FAILS = Verdict(
    VerdictKind.REFUTED, "a point", p, p**3, "0 < p < 1", {p: HALF}, (HALF, HALF**3), relation="<="
)
OPEN = Verdict(VerdictKind.UNDECIDED, "none", p, p**3, "0 < p < 1", reason="it is hard", relation=">=")


def chain(last):
    return replace(last, read_as=HOLDS.read_as, links=(HOLDS, last))


def test_a_proved_inequality_is_shown_whole():
    assert str(HOLDS) == "proved for 0 < p < 1\n  read as: p**2 < p\n  method: signs"
    assert "p^2 \\\\\n< p\n" in HOLDS.latex() and HOLDS.as_json()["relation"] == "<"


def test_a_refuted_inequality_has_two_values_and_no_correction():
    assert FAILS.witness() == "at p = 1/2 the left side is 1/2, and the right 1/8"
    assert "correct" not in str(FAILS) and FAILS.correction is None and FAILS.as_json()["correction"] is None
    assert r"\stackrel{\text{false}}{\le}" in FAILS.latex()


def test_a_value_may_be_infinite():
    verdict = replace(FAILS, values=(sp.oo, -sp.oo))
    assert verdict.witness().endswith("is oo, and the right -oo")
    assert verdict.as_json()["values"] == ["oo", "-oo"]


def test_a_chain_names_the_link_that_fails():
    shown = str(chain(FAILS))
    assert "read as: p**2 < p <= p**3" in shown and "link 2, refuted: p <= p**3" in shown
    assert "counterexample: in link 2, at p = 1/2 the left side" in shown
    links = chain(FAILS).as_json()["links"]
    assert [(link["relation"], link["verdict"]) for link in links] == [("<", "proved"), ("<=", "refuted")]


def test_a_chain_of_equations_has_no_correction():
    verdict = chain(replace(FAILS, relation="=="))
    assert verdict.correction is None and "correct:" not in str(verdict) and "p = p**3" in str(verdict)


def test_a_chain_marks_only_the_link_that_is_open():
    assert "reason: in link 2, it is hard" in str(chain(OPEN))
    assert "p^2 \\\\\n< p \\\\\n\\stackrel{?}{\\ge} p^3" in chain(OPEN).latex()


def test_a_chain_pickles():
    assert pickle.loads(pickle.dumps(chain(FAILS))) == chain(FAILS)
