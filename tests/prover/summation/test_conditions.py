"""Each condition that a method for sums checks has an input here that goes wrong without it."""

import pytest
import sympy as sp
from regional_values import attempt, check

from exactsub.prover.algebra import Algebra
from exactsub.prover.powers import power
from exactsub.prover.regions import Region
from exactsub.prover.summation import series, telescoping
from exactsub.prover.summation.gosper import Solution, solve
from exactsub.prover.summation.spans import Span


@pytest.mark.parametrize(
    ("formula", "assume"),
    [
        ("Sum(1/binomial(n + j, j), (j, 0, m))", None),  # the certificate divides by n - 1
        ("Sum(binomial(j - 2, j)*2^j, (j, 0, n))", None),  # the top is negative at first
        ("Sum(binomial(n, j)*(n + 1 - 2*j)/(n + 1 - j), (j, 0, n))", None),  # a pole just past the end
        ("Sum((n - j)*factorial(n - j), (j, 0, n))", None),  # likewise, of a factorial
        ("Sum((m - 1 - j)*factorial(m - 1 - j), (j, 0, m - 1))", None),  # too few terms to take one off
        ("Sum(binomial(a, j)*p^j, (j, 0, oo))", None),  # only a whole top ends the series
    ],
)
def test_the_closed_form_holds_at_the_edges(formula, assume):
    assert check(formula, assume) >= 2


@pytest.mark.parametrize(
    ("left", "right", "assume"),
    [
        # The certificate has a pole at n = 0, or in the range.
        ("Sum((-1)^j*binomial(n, j), (j, 0, m))", "(-1)^m*binomial(n - 1, m)*(1 - 0^n)", "n integer, n >= 0"),
        ("Sum((-1)^j*binomial(n, j)/(j + 1)*(j + 1), (j, 0, n))", "0", "n integer, n >= 0"),
        ("Sum(1/((j - m)*(j - m + 1)), (j, 0, n))", "-1/m - 1/(n - m + 1)", "m >= 1"),
        # Factorials of a negative top are no binomial.
        ("Sum(binomial(j - 3, m), (j, 0, n))", "binomial(n - 2, m + 1)", None),
        # The antidifference does not tend to zero, or the series diverges.
        ("Sum(1/(j*(j + 1)), (j, 1, oo))", "2", None),
        ("Sum(binomial(2*j, j)^2/((j + 1)*16^j), (j, 0, oo))", "0", None),
        ("Sum(j*2^j/((j + 1)*(j + 2)), (j, 0, oo))", "-1", None),
        ("Sum(Sum(1/factorial(l), (l, 0, j))*2^j, (j, 0, oo))", "-exp(2)", None),
        ("Sum(binomial(2*j, j)/4^j, (j, 0, oo))", "0", None),
        ("Sum(j*factorial(j), (j, 1, oo))", "-1", None),
        ("Sum((-1)^j*(2*j + 1)/(j + 1), (j, 0, oo))", "1 - log(2)", None),
        ("Sum((-2)^j/j, (j, 1, oo))", "-log(3)", None),
        ("Sum(binomial(-1/2, j)*2^j, (j, 0, oo))", "1/sqrt(3)", None),
        ("Sum(binomial(-3/2, j), (j, 0, oo))", "2^(-3/2)", None),
        ("Sum(1/j, (j, 1, oo)) - Sum(1/j, (j, 2, oo))", "1", None),
        ("Sum(Sum(1/l, (l, 1, j))*(-1)^j, (j, 1, oo))", "-log(2)/2", None),
        # The series jumps, or diverges, where the degree of its denominator drops.
        ("Sum(a^2/((1 + a^2*j)*(1 + a^2*(j + 1))), (j, 0, oo))", "1", None),
        ("Sum(1/(1 + (p - 5/7)^2*j) - 1/(1 + (p - 5/7)^2*(j + 1)), (j, 0, oo))", "1", None),
        ("0*Sum(1/(1 + (p - 5/7)^2*j^2), (j, 0, oo))", "0", None),
        # Past the edge of convergence there is no function to differentiate.
        ("Subs(Derivative(Sum(s^j/j^3, (j, 1, oo)), s), s, 1)", "Pi^2/6", None),
        # What holds along one range says nothing of another, or of a sum with no terms.
        (
            "Sum((n - j)^m, (j, 0, n - 1)) + Sum(abs((n - j)^m), (j, 0, 2*n))",
            "Sum((n - j)^m, (j, 0, n - 1)) + Sum((n - j)^m, (j, 0, 2*n))",
            None,
        ),
        ("Sum(abs(m - 1)^x, (j, 1, m)) + abs((m - 1)^x)", "(m + 1)*(m - 1)^x", None),
        ("floor(a) + floor(a + 1/3)", "floor(2*a)", None),
        ("floor(a/100)", "floor(a/101)", "a > 0"),
        ("2^floor(a)", "max(2^floor(a), 1)", None),
    ],
)
def test_what_a_skipped_condition_would_prove(left, right, assume):
    assert not attempt(left, right, assume).proved


@pytest.mark.parametrize(
    ("module", "left", "right"),
    [
        (telescoping, "Sum(1/(j*(j + 1)), (j, 1, n))", "2*n/(n + 1)"),
        (series, "Sum(j*p^j/factorial(j), (j, 0, oo))", "2*p*exp(p)"),
    ],
)
def test_a_wrong_certificate_proves_nothing(monkeypatch, module, left, right):
    def doubled(problems):
        found = solve(problems)
        return found and Solution([2 * x for x in found.weights], [2 * x for x in found.certificates])

    monkeypatch.setattr(module, "solve", doubled)
    assert not attempt(left, right).proved


def test_a_series_must_have_the_recurrence_of_the_standard_one(monkeypatch):
    monkeypatch.setattr(series, "_with_ratio", lambda kernel, above, below: kernel.span.algebra.one)
    assert attempt("Sum(p^j/factorial(j), (j, 0, oo))", "exp(p)").proved
    assert not attempt("Sum(p^j/factorial(j)^2, (j, 0, oo))", "exp(p)").proved


def algebra_of_m():
    algebra = Algebra(Region({sp.Symbol("m"): 0}, {}), capacity=8)
    return algebra, algebra.symbol(sp.Symbol("m"))


def test_a_range_says_nothing_of_what_is_free_of_its_index():
    algebra, m = algebra_of_m()
    span = Span(algebra, "j", algebra.zero, count=m, depth=0)
    with span.running():
        assert algebra.known_sign(m - span.position) == 1
        assert algebra.known_sign(m) is None  # the sum may have no terms


def test_an_atom_keeps_no_sign_from_an_earlier_range():
    algebra, m = algebra_of_m()
    signs = []
    for count in (m, 2 * m):
        span = Span(algebra, "j", algebra.zero, count, depth=0)
        with span.running():
            base = 2 * m - 2 * span.position - 1
            signs.append(algebra.known_sign(power(algebra, base, m)))
    assert signs == [1, None]
