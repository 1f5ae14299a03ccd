"""Coefficients, against closed forms and against interpolation in floating point."""

import random
from contextlib import suppress

import pytest
from cross_check import check_against_floating_point
from flint import arb, fmpq

from exactsub.notation.reading.reader import read
from exactsub.prover.evaluator.reals import Unknown
from exactsub.prover.evaluator.values import value_at
from exactsub.support.errors import FormulaError

POINT = {"p": fmpq(3, 4), "a": fmpq(-3, 2), "n": fmpq(3)}


def value(text):
    return value_at(read(text).tree, POINT)


def test_rational_coefficients_are_exact():
    for text, closed in [
        ("[s^n] (1 - sqrt(1 - 4s))/(2s)", "5"),
        ("[s^90] 1/(1 - s - s^2)", "4660046610375530309"),
        ("Sum(j*[s^j] (1 - p + p*s)^n, (j, -2, 9))", "n*p"),
        ("[s^n] log(1 - p*s)", "-p^3/3"),
        ("[s^n] (1 + s)^(1 + s)", "1/2"),
        ("[s^(-2)] (1 + s)^5/s^4", "10"),
        ("[s^(-9)] 1/s", "0"),
        ("[s^n] exp(s)/s^30", "1/33!"),
        ("[s^1] s^5/(exp(s) - 1 - s - s^2/2 - s^3/6)", "24"),
        ("[s^n] (s - s)^2 + [s^0] (s - s)^0", "1"),
        ("[s^n] binomial(s, n)", "1/6"),
        ("[s^n] diff(1/(1 - s), s, 2)", "20"),
        ("[s^n] Product(1 + j*s, (j, 1, n))", "6"),
        ("[s^n] (s^3 if p < 1 else 0)", "1"),
        ("[s^5] Sum((-p*s)^(2j - 1)/j, (j, 1, oo))", "-p^5/3"),
        ("[s^n] Sum(s^j/j!, (j, 0, oo))^2", "4/3"),
    ]:
        assert isinstance(value(text), fmpq) and value(text) == value(closed), text


def test_irrational_coefficients():
    for text, closed in [
        ("[s^n] exp(a*(s - 1))", "exp(-a)*a^3/6"),
        ("[s^1] sqrt(2 + s)", "1/sqrt(8)"),
        ("[s^2] 2^s + [s^0] log(3 + s, 2)", "log(2)^2/2 + log(3, 2)"),
    ]:
        assert value(text).overlaps(arb(value(closed))) and value(text).rad() < 1e-30, text


def test_what_has_no_laurent_series_has_no_coefficient():
    bodies = ["sqrt(s^2)", "s^(19/2)", "abs(s)", "exp(1/s)", "log(s)", "s^s", "1/((n - 3)*s)", "sqrt(s - 1)"]
    bodies += ["Sum(j!*s^j, (j, 0, oo))", "Sum(s^j/(j - 9), (j, 0, oo))", "Sum(s^(j/2), (j, 0, oo))"]
    bodies += ["Sum(s^(-j)/j!, (j, 0, oo))", "(1 if s > 0 else 0)", "1/(sqrt(2)^2 - 2 + s)"]
    for text in [*(f"[s^1] ({body})" for body in bodies), "[s^p] s", "diff([s^1] (p*s), p)"]:
        with pytest.raises(Unknown):
            value(text)
            pytest.fail(text)


def test_against_interpolation():
    leaves = ["s", "s", "(1 + s)", "(2 - s^2)", "(p + a*s)"]
    forms = ["({} + {})", "({} - {})", "({}*{})", "({}/{})", "({})^3", "sqrt({})", "log({})", "exp({})"]
    chooser = random.Random(0)

    def body(depth):
        return (
            chooser.choice(forms).format(body(depth - 1), body(depth - 1))
            if depth
            else chooser.choice(leaves)
        )

    texts = [f"[s^({chooser.randrange(-1, 4)})] ({body(2)})" for _ in range(60)]
    compared = 0
    for text in texts:
        with suppress(FormulaError):  # it divides by s - s, say
            compared += check_against_floating_point(read(text).tree, POINT)
    assert compared >= 30
