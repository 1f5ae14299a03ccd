"""Whole statements, as `es.prove` decides them."""

import pytest
import sympy as sp
from random_inequalities import check_verdict, random_inequality

from exactsub.models.functions import prove, verify
from exactsub.prover import deciding_order
from exactsub.prover.inequalities.proving import InequalityAttempt
from exactsub.prover.regions import Region
from exactsub.support.errors import InvalidInput

n, p, q, t = sp.symbols("n p q t")


@pytest.mark.parametrize(
    ("statement", "assume"),
    [
        (r"(1-p)^n \ge 1 - np", None),
        ("1 - n*p <= (1 - p)**n < 1", None),
        ("Exp[t] >= 1 + t", None),
        ("pq ≤ 1/4", None),
        ("q > p", "q > 1/2"),
        (r"\lim_{i\to\infty} (kp)^i = 0", "k*p < 1"),
        (r"\sum_{j=1}^n j = \frac{n(n+1)}{2} \le n^2", None),
        (r"\sum_{j \ge 0} j p^j < \infty", None),
        ("n^2 != 2", None),
        ("(-1)^n != 0", None),
    ],
)
def test_true_statements_are_proved_with_steps(statement, assume):
    verdict = prove(statement, assume=assume)
    assert verdict.verdict == "proved", verdict
    assert "index 0" not in str(verdict.steps())


@pytest.mark.parametrize(
    ("statement", "assume", "point"),
    [
        ("2^n >= n^2", None, {"n": "3"}),
        ("(1 - p)^n > 1 - n*p", None, {"n": "1", "p": "1/2"}),
        ("exp(t) > 1 + t", None, {"t": "0"}),
        ("sqrt(t) > 0", "t >= 0", {"t": "0"}),
        ("-p*log(p) - q*log(q) < log(2)", None, {"p": "1/2"}),
        ("sqrt(2)*sqrt(3) > sqrt(6)", None, {}),
        ("(p - 0.123)^2 > 0", None, {"p": "123/1000"}),
        ("(n - 1000)^2 > 0", None, {"n": "1000"}),
        ("n^2 != 49", None, {"n": "7"}),
        ("log(n) < 7", None, {"n": "1097"}),
        ("Sum(1/j, (j, 1, n)) < 6", None, {"n": "227"}),
        ("exp(1/10^60) <= 1", None, {}),
    ],
)
def test_the_simplest_counterexample_is_given(statement, assume, point):
    record = prove(statement, assume=assume).as_json()
    assert (record["verdict"], record["counterexample"]) == ("refuted", point)


@pytest.mark.parametrize(
    ("smaller", "larger", "assume"),
    [
        ("1 + 1001*t/1000", "exp(t)", None),
        ("s", "(1 - p + p*s)**2", "p <= 501/1000"),
        ("-367/1000", "t*log(t)", "t > 0"),
        ("exp(p)", "1 + 1718*p/1000", None),
        ("(t - 12345/10000)**2/(-1)", "-1/10**12", None),
    ],
)
def test_statements_that_are_false_by_a_little_are_refuted(smaller, larger, assume):
    verdict = prove(f"{smaller} <= {larger}", assume=assume)
    assert verdict.verdict == "refuted"
    assert (sp.sympify(smaller) - sp.sympify(larger)).subs(verdict.counterexample).evalf(50) > 0


@pytest.mark.parametrize("right", ["(1 - p^n)/(1 - p)", "(1 - p^n)/(1 + p)"])
def test_an_equation_gets_the_verdict_of_verify(right):
    left = "Sum(p^j, (j, 0, n - 1))"
    assert prove(f"{left} = {right}").as_json() == verify(left, right).as_json()


def test_an_equation_in_bits_gets_its_hint():
    assert "base 2" in prove("log(4^n) = 2*n").hint


def test_a_chain_has_one_domain_and_the_verdict_of_its_weakest_link():
    verdict = prove("0 < n^2 <= 2^n < 2^n + p")
    assert [link.verdict for link in verdict.links] == ["proved", "refuted", "proved"]
    assert {link.domain for link in verdict.links} == {"whole n >= 1, 0 < p < 1"}
    assert (verdict.verdict, verdict.counterexample[n], verdict.values) == ("refuted", 3, (9, 8))
    assert verdict.witness().startswith("in link 2")


def test_a_refuted_link_outweighs_an_undecided_one():
    verdict = prove("log(t) <= t - 1 < 0")
    assert [link.verdict for link in verdict.links] == ["undecided", "refuted"]
    assert verdict.verdict == "refuted"


def test_a_division_by_zero_is_listed():
    verdict = prove("(exp(t) - 1)/t > 0")
    assert verdict.notes == ("nothing is claimed for t = 0, where a side divides by zero",)


@pytest.mark.parametrize(
    "statement", ["1/(abs(p) - p) > 0", "log(-p) < log(-p) + 1", "Sum((k*p)^j, (j, 0, oo)) < oo"]
)
def test_sides_with_no_value_prove_nothing(statement):
    assert prove(statement).verdict == "undecided"


def test_parameters_lie_between_0_and_1():
    assert prove("a^2 < a", parameters=["a"]) and not prove("a^2 < a")


def test_sympy_relations():
    assert prove(p * q <= sp.Rational(1, 4))
    assert prove(sp.Eq((p + q) ** n, 1))
    assert prove(t**3 > 0).verdict == "refuted"
    assert prove(sp.Symbol("t", positive=True) + 1 > sp.log(1 + sp.Symbol("t", positive=True)))
    chain = prove(sp.And(p**2 > 0, p > p**2, p < 1))
    assert chain and len(chain.links) == 3
    assert prove(sp.And(p**2 > 0, p < p**2, p < 1)).verdict == "refuted"


@pytest.mark.parametrize(
    ("statement", "message"),
    [
        (sp.Integer(2) > 1, "already turned into True"),
        (p == p + 1, "already turned into False"),
        (p + 1, "not a statement"),
        (sp.Or(p > 0, t > 0), "not a statement"),
        (None, "not a statement"),
        (sp.And(p > 0, t > 1), "do not form one chain"),
        ("[1, 2] < [2, 3]", "not matrices"),
    ],
)
def test_what_is_no_statement_gets_a_clear_error(statement, message):
    with pytest.raises(InvalidInput, match=message):
        prove(statement)


@pytest.mark.parametrize(
    ("statement", "complaint"),
    [("(n - 777)^2 > 0", "it fails at n = 777"), ("1/(n - 777)^2 > 0", "divides by zero")],
)
def test_the_evaluator_vetoes_a_wrong_proof(monkeypatch, statement, complaint):
    wrong = InequalityAttempt(proved_in=[Region({n: 777}, {})])
    monkeypatch.setattr(deciding_order, "prove_inequality", lambda *sides, **options: wrong)
    verdict = prove(statement)
    assert verdict.verdict == "undecided"
    assert "fault in exactsub" in verdict.reason and complaint in verdict.reason


def test_random_verdicts_agree_with_floating_point():
    kinds = {check_verdict(random_inequality(seed)).verdict for seed in range(20)}
    assert {"proved", "refuted"} <= kinds
