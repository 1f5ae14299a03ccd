"""Formulas that invite a wrong verdict."""

import json
import re

import pytest
import sympy as sp
from reference import DATA

import exactsub as es

STATUS = {0: "proved", 1: "refuted", 2: "refused", 3: "undecided"}
TRAPS = json.loads((DATA / "traps.json").read_text())


@pytest.mark.parametrize("trap", TRAPS, ids=lambda trap: trap["formulas"][0][:40])
def test_each_trap(cli, trap):
    assert STATUS[cli("compare", *trap["formulas"])[0]] in trap["allowed"]


@pytest.mark.parametrize(("trap", "values"), [(TRAPS[0], (8, 6)), (TRAPS[1], (12, 12.5))])
def test_the_values_of_nested_series(trap, values):
    assert es.verify(*trap["formulas"]).values == tuple(map(sp.Rational, values))


def test_values_with_no_closed_form_are_certified_numbers():
    verdict = es.verify("Sum(1/(j^2*2^j), (j, 1, oo))", "1/2")
    assert verdict.method == "certified counterexample" and verdict.as_json()["errors"]
    shown, true = verdict.values[0], sp.pi**2 / 12 - sp.log(2) ** 2 / 2
    assert abs(sp.Rational(shown.decimal) - true) <= sp.Rational(shown.error) < 1e-12


@pytest.mark.parametrize(
    ("a", "b", "reason"),
    [
        ("sqrt(a)*sqrt(a)", "a", "root of a negative number for a < 0"),
        ("0*log(p - 1)", "0", "logarithm"),
        ("log(a) - log(a)", "0", "logarithm"),
        ("1/(p - p + n - n + a - a + (s + 1)*(s - 1) - s^2 + 1)*0", "0", "divides by zero"),
        ("factorial(n - 2)/factorial(n - 2)", "1", "factorial of a negative"),
        ("Sum(1/(j - 2) - 1/(j - 2), (j, 0, n))", "0", ""),
        ("Sum((-1)^j, (j, 0, oo))", "1/2", "diverges"),
        ("Sum(2^j, (j, 0, oo))", "Sum(2^j, (j, 0, oo))", "no point"),
        ("sqrt(-1 - a^2)", "sqrt(-1 - a^2)", "no point"),
        ("(-p)^a - (-p)^a", "0", "not a real number"),
        ("Piecewise((1, p < 1/2))*0", "0", "no case"),
        ("1/(1 - 2p)", "0 if p == 1/2 else 1/(1 - 2p)", "not shown to tend"),
        ("(1 - 4p^2)/(1 - 2p)", "5 if p == 1/2 else 1 + 2p", "not shown to tend"),
        ("abs(1 - 2p)/(1 - 2p)", "1 if p <= 1/2 else -1", "not shown to tend"),
        ("(n - 1)/(n - 1)", "min(n - 1, 1)", "not shown to tend"),
        ("n!/(n - 1) + n!/(n - 1)", "2*n!/max(n - 1, 1)", "not shown to tend"),
        ("binomial(n - 1, j)*n/(n - j)", "7 if j == n else binomial(n, j)", "not shown to tend"),
        ("(1 - 2p)/(1 - 2p)", "Sum((1 - 2p)^2*(4p(1 - p))^j, (j, 0, oo))", "not shown to tend"),
        ("a*b/(a^2 + b^2)", "0 if a == 0 else a*b/(a^2 + b^2)", "not shown to tend"),
        ("(2p - 1)/(2p + 2s - 2)", "0 if p == 1/2 else (2p - 1)/(2p + 2s - 2)", "not shown to tend"),
        ("1/max(0, n - 2)", "1/(n - 2)", "not shown to tend"),
        ("abs(a)/abs(a)", "1 + (1 - 1)^abs(a)", "not shown to tend"),
        ("abs(a)/abs(a)*(1 + m^abs(a))", "1 + m^abs(a)", "not shown to tend"),
        ("1/(2p - 1) if 2p == 1 else 2", "2", "not shown to tend"),
        ("exp(log((1 - 2p)^2))", "(1 - 2p)^2", "logarithm"),
        ("Sum((2p)^j - (2s)^j, (j, 0, oo))", "1/(1 - 2p) - 1/(1 - 2s)", "diverges"),
    ],
)
def test_a_side_with_no_value_proves_nothing(a, b, reason):
    try:
        verdict = es.verify(a, b)
    except es.FormulaError as refusal:
        assert "zero" in str(refusal)
    else:
        assert verdict.verdict == "undecided" and reason in verdict.reason and "fault" not in verdict.reason


@pytest.mark.parametrize(
    ("a", "b", "place"),
    [
        ("(1 - 4p^2)/(1 - 2p)", "1 + 2p", "p = 1/2"),
        ("(1 - 4p^2)/(1 - 2p)", "2 if p == 1/2 else 1 + 2p", "p = 1/2, where the other side is 2"),
        ("(1 - 2p)^2/abs(1 - 2p)", "abs(1 - 2p)", "p = 1/2, where the other side is 0"),
        ("(1 - (2p)^i)/(1 - 2p)", "((2p)^i - 1)/(2p - 1)", "p = 1/2"),
        ("((2p)^i - 1 - i*(2p - 1))/(1 - 2p)^2", "Sum((i - 1 - j)*(2p)^j, (j, 0, i - 1))", "p = 1/2"),
        ("(m^n - 1)/(m - 1)", "Sum(m^j, (j, 0, n - 1))", "m = 1, where the other side is n"),
        ("binomial(n - 1, j)*n/(n - j)", "binomial(n, j)", "j"),
        ("a^(-n)*a^n", "1", "a = 0"),
    ],
)
def test_a_true_zero_over_zero_is_removable(a, b, place):
    verdict = es.verify(a, b)
    assert verdict and any(place in singularity for singularity in verdict.singularities), verdict


@pytest.mark.parametrize(
    ("a", "b", "note"),
    [
        ("1/(1 - 2p)", "2/(2 - 4p)", "for p = 1/2, where a side divides by zero"),
        ("(2 - (2p)^i)/(1 - 2p)", "((2p)^i - 2)/(2p - 1)", "for p = 1/2, where a side divides by zero"),
        ("exp(1/a)", "exp(1/a)", "for a = 0, where a side divides by zero"),
        ("abs(a)*b/(a^2 + b^2)", "b*abs(a)/(a^2 + b^2)", "for a = 0 and b = 0, where a side divides by zero"),
        ("log(a^3)", "3*log(a)", "for a < 0, where there is no value"),
        ("Sum(1/(j + a), (j, 1, n))", "Sum(1/(l + a), (l, 1, n))", "where a term of a sum divides by zero"),
    ],
)
def test_a_pole_is_not_called_removable(a, b, note):
    verdict = es.verify(a, b)
    assert verdict and not verdict.singularities and f"nothing is claimed {note}" in verdict.notes
    assert "wherever both sides have a value" in str(verdict).splitlines()[0]


@pytest.mark.parametrize(
    ("a", "b"),
    [
        ("cbrt(a)*cbrt(a^2)", "a"),
        (r"\sqrt[3]{-8}", "-2"),
        ("Sum((n - 1)*(n/3)^j*0, (j, 0, oo))", "0"),
        ("Sum(Sum(binomial(n, j)*p^j*s^l, (l, 0, oo)), (j, 0, n))", "(1 + p)^n/(1 - s)"),
        ("Sum(Sum(binomial(j, l)*p^l, (l, 0, j)), (j, 0, n))", "((1 + p)^(n + 1) - 1)/p"),
        ("1 if log(p) < 0 else 0", "1"),
        ("oo if n == 1 else n", "oo if n < 2 else n"),
        (r"\sum_{j=1}^n j \sum_{l=1}^m 1", r"\frac{m n (n+1)}{2}"),
        ("log(n!*e^n/n^(n + 1/2))", "log(n!) - (n + 1/2)*log(n) + n"),
        ("sqrt(1 - p^n)^2 + sqrt(k^n - 1)^2", "k^n - p^n"),
        ("abs(1 - sqrt(2p))", "1 - sqrt(2p) if p < 1/2 else sqrt(2p) - 1"),
        (r"\binom{-1}{n}", r"\binom{-1}{n}"),
        ("binomial(N, r)", "binomial(N, N - r)"),
    ],
)
def test_their_true_neighbours_are_proved(a, b):
    assert es.verify(a, b).verdict == "proved"


@pytest.mark.parametrize(
    ("a", "b"), [("a_N", "N"), ("x_t", "Sum(t, (t, 1, 3))"), ("F_m", "1"), (r"\frac{d}{dp} x_p p", "x")]
)
def test_a_subscript_that_is_a_variable_is_refused(a, b):
    with pytest.raises(es.FormulaError, match="subscript"):
        es.verify(a, b)


def test_a_column_of_two_is_not_refuted_as_a_vector():
    verdict = es.verify(r"\begin{pmatrix} n \\ 2 \end{pmatrix}", "n*(n - 1)/2")
    assert verdict.verdict == "undecided" and "binom" in verdict.reason


def test_what_sympy_would_cancel_is_shown_as_written():
    verdict = es.verify("sqrt(a)^2", "a")
    assert "sqrt(a)" in str(verdict)
    assert "sqrt(a)" in verdict.as_json()["read_as"]
    assert r"\sqrt" in verdict.latex()


def test_functions_that_only_sympy_knows():
    f, a = sp.Function("f"), sp.Symbol("a")
    assert es.verify((sp.sin(a) + 1) ** 2, sp.sin(a) ** 2 + 2 * sp.sin(a) + 1)
    assert es.verify(sp.sin(a), sp.cos(a)).verdict == "refuted"
    assert es.verify(sp.floor(es.i / 2), es.i / 2).verdict == "refuted"
    assert "stands alone" in es.verify(f(a) * (a + 1), a * f(a) + f(a)).notes[0]
    assert es.verify(f(a), a).verdict == "undecided"
    assert es.verify(sp.Dummy("a") - a, 0).verdict == "refuted"
    indexed = sp.IndexedBase("c")[es.i]
    assert es.verify(sp.Sum(indexed, (es.i, 1, es.k)), es.k * indexed).verdict == "undecided"
    index, family = sp.Idx("j"), sp.IndexedBase("c")
    assert not es.verify(sp.Sum(family[index], (index, 1, es.k)), es.k * family[index])
    assert not es.verify(sp.Subs(family[es.i], family.label, a), family[es.i])
    assert es.verify(sp.Subs(sp.harmonic(a), a, 10**7), 1).verdict == "undecided"
    verdict = es.verify(sp.Mod(2 * sp.Symbol("m"), sp.Symbol("m"), evaluate=False), 0)
    assert verdict.verdict == "proved" and "m = 0" in str(verdict)


def test_only_a_models_result_may_lack_a_value():
    assert not es.verify(1, sp.Piecewise((1, es.p < sp.S.Half), (sp.log(-es.p), True)))
    assert es.verify("log(k*p)/log(k)", es.Percolation().dimension())


def test_matrices_however_they_are_given():
    step = sp.ImmutableMatrix([[1, 1], [0, 1]])
    assert es.verify(sp.Identity(2), sp.eye(2)) and es.verify(sp.MatMul(step, step.T), step * step.T)
    assert es.verify([[1, 1], [0, 1]], step) and not es.verify([[1, 0], [1, 1]], step)
    with pytest.raises(es.InvalidInput, match="doit"):
        es.verify(sp.Derivative(es.p * step, es.p), step)


def test_a_float_is_the_decimal_or_the_binary_fraction_that_was_meant():
    assert es.verify(2.0**-30, "2^-30") and es.verify(0.1, "1/10")
    assert "taken as exactly" in es.verify(1 / 3, "1/3").notes[0]


def test_a_closed_form_whose_special_curves_cross(cli):
    rule = ["--rule", "a -> aab: p | b: 1-p; b -> bb: r | eps: 1-r", "--letter", "b"]
    general = es.Substitution(rule[1], letter="b").variance().args[-1][0]
    status, out, _ = cli("verify", "variance", str(general), *rule)
    assert status == 0 and "removable singularity" in out and "nothing is claimed" in out


def test_an_algebraic_number_may_hold_an_irrational_exponent():
    large = 2 ** sp.sqrt(2) * 10**200
    assert es.verify(sp.floor(large), sp.floor(large + sp.Rational(1, 10**9))).verdict != "refuted"


def test_a_series_that_jumps_at_one_value_is_refuted_there():
    verdict = es.verify("Sum(1/(1 + (p - 5/7)^2*j) - 1/(1 + (p - 5/7)^2*(j + 1)), (j, 0, oo))", "1")
    assert (verdict.counterexample, verdict.values) == ({es.p: sp.Rational(5, 7)}, (0, 1))


@pytest.mark.parametrize(
    ("left", "right", "assume", "verdict"),
    [
        ("Sum(1, (j, 1, floor(x)))", "x", "x real, x > 0", "refuted"),
        ("Sum(1, (j, 1, floor(x)))", "floor(x)", "x real, x > 0", "proved"),
        ("Sum(1, (j, 1, floor(n*t)))", "n*t", "t real, t > 0", "refuted"),
        ("Sum(1, (j, 1, floor(1/p)))", "1/p", None, "refuted"),
        ("Sum(2, (j, 1, floor(N/2)))", "N - Mod(N, 2)", None, "proved"),
    ],
)
def test_a_letter_under_a_floor_keeps_its_range(left, right, assume, verdict):
    assert es.verify(left, right, assume=assume).verdict == verdict


def test_a_limit_in_a_real_letter_runs_through_the_reals():
    n = sp.Symbol("n", real=True)
    assert not es.verify(sp.Limit(n - sp.floor(n), n, sp.oo), 0)
    assert not es.verify("Limit(gamma(t + 1)/gamma(floor(t) + 1), t, oo)", "1")
    n = sp.Symbol("n")
    whole = es.verify(sp.Limit(n - sp.floor(n), n, sp.oo), 0)
    assert whole and whole.notes == ("in the limit, n runs through whole numbers",)


@pytest.mark.parametrize(
    ("left", "right"),
    [
        ("Sum(1/((j + a)*(j + a + 1)), (j, 0, n))", "1/a - 1/(n + a + 1)"),
        ("floor(Sum(a^j, (j, 0, n)))", "floor((a^(n + 1) - 1)/(a - 1))"),
    ],
)
def test_a_pole_in_a_term_or_a_jump_is_not_called_removable(left, right):
    verdict = es.verify(left, right)
    assert verdict and not verdict.singularities and "nothing is claimed" in verdict.notes[0]


@pytest.mark.parametrize(
    "statement",
    [
        "Product(4*j^2/(4*j^2 - 1), (j, 1, oo)) = Pi/2",
        "SeriesCoefficient(-log(1 - s)/(1 - s), (s, 0, n)) = harmonic(n)",
        "Sum(SeriesCoefficient((1 + s)^n, (s, 0, j)), (j, 0, n)) = 2^n",
        "Limit(Sum(1/j, (j, 1, n))/log(n), n, oo) = 1",
    ],
)
def test_steps_are_in_the_users_letters(statement):
    verdict = es.prove(statement)
    assert verdict and not re.search(r"(index|moving|place|value) \d", str(verdict.steps().as_json()))


@pytest.mark.parametrize(("point", "value"), [("+0", 1), ("-0", -1), ("0+0", 1), ("0-0", -1)])
def test_a_signed_zero_is_the_side_of_a_limit(point, value):
    assert es.verify(rf"\lim_{{t \to {point}}} \frac{{|t|}}{{t}}", value)


@pytest.mark.parametrize(
    ("term", "wrong"),
    [
        ("a^3*2^(1/j)/(1 + a^2)^j", "0"),  # the slope is 1
        ("a^3*exp(-j*a^2 - j/(j + 1))", "0"),  # it is 1/e
        ("2^(-j)*exp(-4^j*a^2)", "0"),  # the others have none
        ("a^2*exp(-j*a^2 - log(j)/2)", "0"),
        ("2^(j^2)*a^j", "2"),
        ("a^j*2^binomial(j, 2)", "1"),
        ("exp(-j + j^2*a^2)", "0"),
    ],
)
def test_an_exponent_that_is_not_linear_allows_no_derivative_term_by_term(term, wrong):
    assert not es.verify(f"Subs(diff(Sum({term}, (j, 1, oo)), a), a, 0)", wrong)


def test_the_argument_of_gamma_is_real():
    assert es.prove("gamma(a) >= 1", assume="a > 0").verdict == "refuted"
    assert es.prove("gamma(a + 1) = a*gamma(a)", assume="a > 0").domain == "real a > 0"
    assert es.prove("gamma(a + 1) = a*gamma(a)", assume="a > 0")
    assert es.prove("gamma(n + 1) = n!")
