import json

import pytest
import sympy as sp

import exactsub as es

GEOMETRIC = (r"\sum_{j=0}^\infty (kp)^j", r"\frac{1}{1-kp}")
j = sp.Symbol("j")


@pytest.mark.parametrize(
    ("a", "b", "assume", "domain"),
    [
        (*GEOMETRIC, "k*p < 1", "whole k >= 2, 0 < p < 1, k*p < 1"),
        (*GEOMETRIC, r"p < \frac{1}{k}", "whole k >= 2, 0 < p < 1, p < 1/k"),
        ("sqrt(a)^2", "a", "a >= 0", "real a >= 0"),
        ("sqrt(a*b)", "sqrt(a)*sqrt(b)", "a, b > 0", "real a > 0, real b > 0"),
        ("abs(b)", "b", "a > 0, b > a", "real a > 0, real b, b > a"),
        ("Sum(a^j, (j, 0, oo))", "1/(1 - a)", "|a| < 1", "real a, Abs(a) < 1"),
        ("Sum(m^j, (j, 0, oo))", "1/(1 - m)", "0 < m < 1", "0 < m < 1"),
        ("Sum(x^j, (j, 0, oo))", "1/(1 - x)", r"x \in \mathbb{R}, x \in [0, 1)", "0 <= x < 1"),
        ("(k*p)^i", "1", "k*p = 1", "whole i >= 1, whole k >= 2, 0 < p < 1, k*p = 1"),
        ("(n - 1)*(n - 2)", "0", "n <= 2", "whole n with 1 <= n <= 2"),
        ("(-1)^n", "1", "n even", "whole n >= 1, n even"),
        ("(-1)^(2*N)", "1", "N integer", "whole N"),
        ("abs(N + 2)", "N + 2", "N is an integer, N >= -2", "whole N >= -2"),
        ("max(p, q)", "p", "q < 1/2", "0 < p < 1, 1 - p < 1/2"),
        ("p^2", "1/2", "2*p^2 = 1", "0 < p < 1, 2*p**2 = 1"),
        ("p^2", "p", ["p real", "p = 0 or p = 1"], "real p, (p = 0) or (p = 1)"),
        ("abs(p - 1/2)", "p - 1/2", es.p > sp.S.Half, "1/2 < p < 1"),
        ("m - 1", "abs(m - 1)", "m real, 1 < m < oo", "real m > 1"),
    ],
)
def test_proved_only_with_the_assumption(a, b, assume, domain):
    verdict = es.verify(a, b, assume=assume)
    assert (verdict.verdict, verdict.domain) == ("proved", domain)
    assert not es.verify(a, b) or assume == "N integer"


@pytest.mark.parametrize(
    ("a", "b", "assume", "holds_there"),
    [
        ("sqrt(x^2)", "x", "x real", lambda x: x < 0),
        ("abs(n)", "n", "n integer", lambda n: n == -1),
        ("0^p", "0", "p real, 0 <= p <= 1", lambda p: p == 0),
        ("p + q", "1", "q real", lambda p, q: p + q != 1),
        ("k*p", "1/2", "k*p = 1", lambda k, p: k * p == 1),
        ("a", "0", "1000 < a < 1000.001", lambda a: 1000 < a < 1001),
        ("a", "b", "a > 100*b, b > 100", lambda a, b: a > 100 * b > 10**4),
        ("min(n, 4)", "n", "n odd", lambda n: n == 5),
    ],
)
def test_a_counterexample_meets_the_assumptions(a, b, assume, holds_there):
    verdict = es.verify(a, b, assume=assume)
    assert verdict.verdict == "refuted" and f"domain: {verdict.domain}" in str(verdict)
    assert holds_there(**{x.name: value for x, value in verdict.counterexample.items()})


@pytest.mark.parametrize(
    "assume",
    [
        "p > 1",
        "0 < n < 1",
        "a > 0, a < 0",
        "a < b, b < c, c < a",
        "a^2 + b^2 < 0",
        "k*p > k",
        "2*n = 3",
        "exp(a) < 0",
        "log(p) > 0",
        "p^n > 1",
        "1 < 0",
        "n even, n odd",
        "m integer, 0 < m < 1",
        "z > 1, z < 1",
    ],
)
def test_assumptions_that_leave_nothing_are_refused(assume):
    with pytest.raises(es.InvalidInput, match="leave nothing"):
        es.verify("a + p + n", "0", assume=assume)


def test_an_emptiness_that_is_not_seen_still_proves_nothing():
    verdict = es.verify("n", "n", assume="2^n < n")
    assert verdict.verdict == "undecided" and "meets the assumptions" in verdict.reason


@pytest.mark.parametrize(
    "assume",
    [
        "x",
        "x complex",
        "x + 1",
        "x >",
        "x + y real",
        "n + 1 > 0 even",
        "0 < a, b < 1",
        r"0 \le a,b,c \le 1",
        "__import__('os')",
        3,
        es.p,
    ],
)
def test_what_is_no_assumption_is_refused(assume):
    with pytest.raises(es.InvalidInput, match="assum"):
        es.verify("x", "x", assume=assume)


def test_hints_speak_in_the_users_symbols():
    assert es.verify("abs(n - 4)", "n - 4", assume="n odd").hint == "holds for n >= 5"
    assert es.verify("abs(N + 3)", "-N - 3", assume="N integer").hint == "holds for N = -3, and for N <= -4"


def test_surprises_are_pointed_out():
    assert "assume 'n integer'" in es.verify("n", "n", assume="n >= 0").notes[0]
    verdict = es.verify("n", "n", assume="z > 0")
    assert verdict.domain == "whole n >= 1" and "about z is not used" in verdict.notes[0]


def test_a_symbol_keeps_its_own_assumptions():
    n = sp.Symbol("N", integer=True, positive=True)
    verdict = es.verify(sp.Sum(j, (j, 1, n)), n * (n + 1) / 2)
    assert (verdict.verdict, verdict.domain) == ("proved", "whole N >= 1")
    x = sp.Symbol("x", real=True)
    assert es.verify(sp.sqrt(x**2), x).counterexample[x] < 0
    n = sp.Symbol("n", integer=True, nonnegative=True)
    alternating = sp.Sum((-1) ** j * sp.binomial(n, j), (j, 0, n))
    assert es.verify(alternating, 0).counterexample == {sp.Symbol("n"): 0}
    assert es.verify(sp.Symbol("x", positive=True), "abs(x)").domain == "real x > 0"
    assert es.verify(sp.Symbol("n", prime=True), "min(n, 3)").counterexample == {sp.Symbol("n"): 5}
    assert es.verify(sp.Symbol("n", odd=True), "(-1)^(n + 1)*n")
    assert es.verify("abs(z)", sp.Symbol("z", negative=False))
    assert not es.verify(sp.Symbol("z", integer=False), 1).counterexample[sp.Symbol("z")].is_integer
    for symbol in (
        sp.Symbol("z", imaginary=True),
        sp.Symbol("z", complex=True),
        sp.Symbol("z", commutative=False),
    ):
        with pytest.raises(es.InvalidInput, match="not a real number"):
            es.verify(symbol, "z")


@pytest.mark.parametrize(
    ("a", "b", "assume", "verdict", "domain"),
    [
        ("Sum(1, (j, 3, N))", "N - 2", None, "proved", "whole N >= 2"),
        ("Sum(1, (j, 3, n))", "n - 2", None, "proved", "whole n >= 2"),
        ("Sum(1, (j, 3, n))", "max(n - 2, 0)", None, "proved", "whole n >= 1"),
        ("Sum(1, (j, 1, s))", "s", None, "proved", "whole s >= 0"),
        ("Sum(1, (j, 1, n*p))", "n*p", "n*p >= 1", "undecided", "whole n >= 1, 0 < p < 1, n*p >= 1"),
        ("Sum(1, (j, 1, q))", "q", None, "proved", "whole q >= 0"),
        ("Sum(1, (j, a, b))", "b - a + 1", None, "proved", "whole a >= 0, whole b >= 0, b >= a - 1"),
        ("Sum(1, (j, 3, N))", "N - 2", "N >= 0", "refuted", "whole N >= 0"),
        ("Sum(1, (j, 1, N))", "N", "N integer", "refuted", "whole N"),
        ("Sum(1, (j, 3, i))", "i - 2", None, "refuted", "whole i >= 1"),
        ("Sum(1, (j, 3, N))", "N - 1", None, "refuted", "whole N >= 3"),
        ("Sum(binomial(N - 1, j - 1), (j, 1, N))", "2^(N - 1)", None, "proved", "whole N >= 1"),
        ("Sum(1, (j, N + 5, N))", "-4", None, "refuted", "whole N >= 0"),
        ("Sum(1, (j, 3, N)) if N > 2 else 7", "N - 2", None, "refuted", "whole N >= 0"),
    ],
)
def test_the_limits_of_a_sum(a, b, assume, verdict, domain):
    outcome = es.verify(a, b, assume=assume)
    assert (outcome.verdict, outcome.domain) == (verdict, domain)


def test_on_the_command_line(cli, typeset):
    assert cli("compare", "-a", "abs(a)", "--assume", "a real", "--assume", "-a > 0")[0] == 0
    status, out, _ = cli("compare", "sqrt(x^2)", "x", "--assume=x real", "-f", "json")
    assert (status, json.loads(out)["domain"]) == (1, "real x")
    status, out, _ = cli(
        "compare", r"\frac{d}{da} \sqrt[3]{a}^6 \big|_{a=b}", "b", "--assume", "b > 0", "-f", "latex"
    )
    assert status == 1 and "Refuted for real b" in out and typeset(out) == []
    assert cli("compare", "p", "p", "--assume", "p > 2")[0] == 2


def test_with_a_quantity(cli):
    assert cli("verify", "variance", "i*(1 - p)", "--assume", "k*p = 1")[0] == 0
    assert cli("verify", "extinction", "1", "-k", 2, "-i", "oo", "--assume", "k*p < 1")[0] == 0
    assert cli("verify", "extinction", "1", "-i", "oo", "--assume", "k*p <= 1")[0] in (0, 3)
    assert cli("verify", "mean", "1", "-k", 2, "--assume", "k > 2")[0] == 2
    status, out, _ = cli("verify", "mean", "abs(k*p)^i", "--assume", "p real")
    assert status == 0 and "p keeps its range" in out


def test_in_a_manuscript(cli, tmp_path):
    (tmp_path / "m.tex").write_text(rf"\[ {' = '.join(GEOMETRIC)} \] \[ E(X_1) = 3p, \quad k = 3, p = 1/2 \]")
    assert es.check(tmp_path / "m.tex").claims[0].verdict == "undecided"
    first, second = es.check(tmp_path / "m.tex", assume="k*p < 1").claims
    assert first.verdict == "proved" and "k*p < 1" in str(first) and "k*p < 1" in first.as_json()["domain"]
    assert (second.verdict, second.reason) == ("not-checked", "outside what is assumed")
    assert "k*p < 1" in cli("check", tmp_path / "m.tex", "--assume", "k*p < 1", "-f", "csv")[1]
    assert cli("check", tmp_path / "m.tex", "--assume", "p > 1")[0] == 2


def test_a_formula_for_a_quantity_must_hold_where_its_sum_is_empty(tmp_path):
    (tmp_path / "m.tex").write_text(r"\[ E(X_n) = (2p)^n \left( 3 - n + \sum_{j=3}^n 1 \right) \]")
    assert es.check(tmp_path / "m.tex", k=2).claims[0].outcome.counterexample[sp.Symbol("n")] == 1
