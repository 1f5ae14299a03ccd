"""The prover alone, with recurrences that are wrong, or true and not enough."""

import pytest
import sympy as sp
from regional_values import attempt

from exactsub.prover.induction import checking
from exactsub.prover.induction.proposals import Recurrence


def proposing(monkeypatch, *coefficients, roots=()):
    recurrence = Recurrence("n", tuple(map(sp.sympify, coefficients)), tuple(map(sp.sympify, roots)))
    monkeypatch.setattr(checking, "propose", lambda goal, name, order, deadline: recurrence)


SQUARES = "Sum(binomial(n, j)^2, (j, 0, n))"


def test_a_wrong_recurrence_proves_nothing(monkeypatch):
    proposing(monkeypatch, "-(4*n + 2)", "n + 1")
    assert attempt(SQUARES, "binomial(2*n, n)").proved
    proposing(monkeypatch, "-(4*n + 2)", "n + 2")
    assert not attempt(SQUARES, "binomial(2*n, n)").proved
    proposing(monkeypatch, 0, 0)
    assert not attempt(SQUARES, "binomial(2*n, n) + n - 1").proved


@pytest.mark.parametrize("roots", [(), (4,)])
def test_a_root_of_the_leading_coefficient_needs_a_base(monkeypatch, roots):
    """The recurrence and its first base hold, and the identity does not."""
    proposing(monkeypatch, "-(4*n + 2)*(n + 1)", "(n + 1)*(n - 4)", roots=roots)
    assert not attempt(f"{SQUARES}*(1 + binomial(n, 5))", "binomial(2*n, n)").proved
    left = f"{SQUARES}*binomial(n, 5)"
    assert not attempt(left, "2*binomial(2*n, n)*binomial(n, 5)").proved
    assert attempt(left, "binomial(2*n, n)*binomial(n, 5)").proved == bool(roots)


def test_a_bound_in_another_letter_needs_a_base():
    """The recurrence holds for every n >= m, and the identity only for m <= 1."""
    assert not attempt("Sum(sqrt(j + 1) - sqrt(j), (j, m, n))", "sqrt(n + 1) - m", "n >= m").proved
    assert attempt("Sum(sqrt(j + 1) - sqrt(j), (j, m, n))", "sqrt(n + 1) - sqrt(m)", "n >= m").proved


def test_a_real_zero_of_the_leading_coefficient_is_left_to_continuity_only_if_there_is_any(monkeypatch):
    proposing(monkeypatch, "-(4*n + 2)*(2*p - 1)", "(n + 1)*(2*p - 1)")
    assert attempt(f"p*{SQUARES}", "p*binomial(2*n, n)").proved
    assert not attempt(f"p*{SQUARES}", "p*binomial(2*n, n) + (n - 1 if p == 1/2 else 0)").proved
    assert not attempt(f"p*{SQUARES}", "p*binomial(2*n, n) + n - 1", "p = 1/2").proved


def test_a_recurrence_of_order_two_needs_two_bases(monkeypatch):
    proposing(monkeypatch, 1, -2, 1)
    total = "Sum(sqrt(j + 1) - sqrt(j), (j, 1, n))"
    assert attempt(total, "sqrt(n + 1) - 1").proved
    assert not attempt(total, "sqrt(n + 1) + n - 2").proved


def test_a_value_that_is_missing_breaks_the_chain():
    """The difference is 0 up to n = 2, has no value at 3, and is 1 from there on."""
    total = "Sum(sqrt(j + 1) - sqrt(j), (j, 1, n))"
    gap = "(0 if n < 3 else 1)*(n - 3)/(n - 3)"
    assert not attempt(f"{total} + {gap}", "sqrt(n + 1) - 1 + 0/(n - 3)").proved
