"""Each rule proves a true conclusion, and leaves one open when any single hypothesis is false."""

import pytest
import sympy as sp

from exactsub import i, k, p
from exactsub.notation.symbols import s
from exactsub.paper import theorems
from exactsub.paper.checks import exactly
from exactsub.paper.theorems import Polynomial, j
from exactsub.steps.checks import concavity


def falls(first, middle, last, degree, error=0):
    polynomial = Polynomial(*map(sp.sympify, (first, middle, last, degree)))
    return theorems.falls_through_zero(polynomial.written_out() + error, polynomial, first_i=1).verdict


def test_descartes_rule():
    assert falls(1, 1, -2 * i, i) == "proved"
    assert falls(1, 1, -2 * i, i, error=p) == "undecided"  # another function
    assert falls(-1, 1, -2 * i, i) == "undecided"  # negative at 0
    assert falls(1, 8 * (2 * j - 3), -2, 3) == "undecided"  # three changes of sign
    assert falls(1, 1, -i / 2, i) == "undecided"  # the root lies beyond 1
    assert falls(1, 1, -2 * i, i - 1) == "undecided"  # a constant, at i = 1


def test_a_root_that_tends_to_one():
    assert theorems.root_tends_to_one(i * (1 - p) - p, exactly(True)).is_proved
    assert not theorems.root_tends_to_one(i * (1 - p) - p, exactly(False)).is_proved
    assert not theorems.root_tends_to_one(i * (3 - 4 * p), exactly(True)).is_proved


@pytest.mark.parametrize(
    ("step", "verdict"),
    [((1 + s) ** k / 2**k, "proved"), (1 - s, "undecided"), (s + p, "undecided"), (s - p, "undecided")],
)
def test_monotone_convergence(step, verdict):
    assert theorems.iteration_converges(step).verdict == verdict


def test_the_sign_of_the_derivative():
    half = sp.S.Half
    assert theorems.is_greatest_at(p * (1 - p), half).is_proved
    for function in (p**2 * (1 - p), (p - half) ** 3, -((p - half) ** 3)):
        assert theorems.is_greatest_at(function, half).verdict == "undecided"


def test_a_frequency_must_concentrate():
    assert theorems.mean_entropy_tends_to(p, p + p**i, 1 / i, "").is_proved
    assert not theorems.mean_entropy_tends_to(p, p + p**i, p / 4, "").is_proved
    assert not theorems.mean_entropy_tends_to(p, p**i, 1 / i, "").is_proved


@pytest.mark.parametrize(
    ("zero", "one"), [("01", "10"), ("011", "100"), ("01", "11"), ("01", "00"), ("01", "1"), ("10", "01")]
)
def test_complementary_words_against_the_words_themselves(zero, one):
    table = str.maketrans({"0": zero, "1": one})
    first, second, always = "0", "1", True
    for _ in range(4):
        first, second = first.translate(table), second.translate(table)
        always &= second == first.translate(str.maketrans("01", "10"))
    assert theorems.stay_complementary({"0": zero, "1": one}).is_proved == always


@pytest.mark.parametrize("function", ["(x (1-x)^2)", "(1 - x)", "(x)", "(1 + x (1-x))"])
def test_jensens_inequality_needs_a_concave_function_that_vanishes_at_the_ends(monkeypatch, function):
    assert concavity.mean_entropy_vanishes()
    monkeypatch.setattr(concavity, "_H", function)
    assert concavity.mean_entropy_vanishes.__wrapped__().verdict == "undecided"
