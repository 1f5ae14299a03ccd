"""Proofs that are built here, so that their writing is tested apart from the prover."""

import pickle
from dataclasses import replace

import pytest
import sympy as sp

import exactsub as es
from exactsub import Proof, p
from exactsub.notation.numbers import approximate
from exactsub.notation.reading.reader import read
from exactsub.prover.proof_steps import ProofStep, StepKind

LONG_SUM = " + ".join(f"{n}*p^{n}*s" for n in range(2, 30))
LONG_PRODUCT = "*".join(f"(p + {n})" for n in range(2, 25))
AWKWARD = [
    LONG_SUM,
    LONG_PRODUCT,
    f"({LONG_SUM})/(1 + p)",
    f"(1 + p)/({LONG_PRODUCT})",
    f"Sum(binomial(n, j)*({LONG_SUM})/(j + 1), (j, 0, n))",
    f"sqrt({LONG_SUM})",
    f"2^({LONG_SUM})",
    f"abs({LONG_SUM} - 1)",
    f"Piecewise(({LONG_SUM}, p < 1/2), (0, True))",
    f"{7**300}*p",
]


def step(sentence, *steps, **formulas):
    return ProofStep(StepKind.CASE, sentence, formulas, steps)


def nested(depth, innermost):
    return innermost if depth == 1 else step("Go on.", nested(depth - 1, innermost))


def test_steps_are_numbered_under_the_one_that_rests_on_them():
    inner = step("it is {value}.", value=read("p + p").tree)
    proof = Proof((step("Where {region}:", inner, inner, region="p < 1/2"), step("Done.")))
    assert str(proof) == "1. Where p < 1/2:\n  1.1. It is p + p.\n  1.2. It is p + p.\n2. Done."


def test_a_long_formula_has_one_line_to_itself_with_its_punctuation():
    first, formula, last = str(Proof((step("It is {x}, as claimed.", x=read(LONG_SUM).tree),))).splitlines()
    assert (first, last) == ("1. It is", "   as claimed.")
    assert es.parse(formula.removesuffix(",")) == es.parse(LONG_SUM)


@pytest.mark.parametrize("text", [*AWKWARD, "N + S*beta", "1/2 - (p - 1)/3"], ids=lambda text: text[:20])
def test_sympy_reads_the_formulas_in_json(text):
    reading = read(text)
    written = step("{tree} is {value} {region}.", tree=reading.tree, value=reading.value, region="for all p")
    (record,) = Proof((written,)).as_json()
    assert set(record["formulas"]) == {"tree", "value"} and record["text"].endswith("for all p.")
    point = {symbol: 3 if symbol.name == "n" else sp.Rational(1, 3) for symbol in reading.value.free_symbols}
    for formula in record["formulas"].values():
        assert sp.sympify(formula).subs(point).doit().equals(reading.value.subs(point).doit())


def test_long_formulas_and_deep_nesting_fit_the_page(typeset):
    forms = [form for text in AWKWARD for form in (read(text).tree, read(text).value)]
    deepest = step("These:", *(step("It is {x}, and no more.", x=form) for form in forms))
    assert typeset(Proof((nested(12, deepest),)).latex()) == []


def test_only_what_mathematics_cannot_break_is_set_as_text():
    as_text = [r"\texttt" in Proof((step("{x}", x=read(text).tree),)).latex() for text in AWKWARD]
    assert as_text == [False] * 6 + [True] * 4


def test_a_long_side_as_it_was_written_fits_the_page(typeset):
    verdict = es.verify(f"sqrt(p)^2 + ({LONG_SUM})/(1 + p)", f"p + ({LONG_SUM})/(1 + p)")
    assert verdict.written[0] and typeset(verdict.latex()) == []


def test_text_stays_text(typeset):
    proof = Proof((step("Where {region}, 50% is {x}.", region=r"\input{a_b} & {x}", x=sp.Symbol(r"\bye$")),))
    assert r"\input{a_b} & {x}" in str(proof)
    assert r"\input" not in proof.latex() and typeset(proof.latex()) == []


def test_a_rounded_value_has_its_error():
    rounded = approximate(sp.sqrt(2), 5)
    verdict = replace(es.verify("p", "1"), values=(rounded, sp.S.One))
    assert f"is 1.4142 (to within {rounded.error}), and the right 1." in str(verdict.steps())


def test_an_undecided_verdict_shows_no_steps_as_if_they_proved_it():
    verdict = replace(es.verify("p", "p"), verdict=es.VerdictKind.UNDECIDED, reason="it is hard")
    (record,) = replace(verdict, proof=(step("Half a proof."),)).steps().as_json()
    assert record["verdict"] == "undecided" and record["text"].startswith("There is no proof")


def test_each_link_of_a_failed_chain_has_its_own_steps():
    holds, fails = replace(es.verify("p", "p"), proof=(step("Plainly."),)), es.verify("p", "p^2")
    first, second = replace(fails, links=(holds, fails)).steps().as_json()
    assert (first["verdict"], first["steps"][0]["text"]) == ("proved", "Plainly.")
    assert (second["verdict"], second["steps"][0]["kind"]) == ("refuted", "counterexample")


def test_a_verdict_pickles_with_its_proof():
    proof = (step("{a} is {b}.", a=read("Sum(p^j/2, (j, 0, n))").tree, b=p),)
    verdict = replace(es.verify("p", "p"), proof=proof)
    assert str(pickle.loads(pickle.dumps(verdict)).steps()) == str(verdict.steps())
