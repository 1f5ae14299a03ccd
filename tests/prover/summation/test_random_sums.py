"""Random sums, series and products, whose poles and zeros lie in or near their ranges."""

import random

import pytest
from regional_values import check

from exactsub.support.errors import FormulaError


def linear(chooser, letters=("n", "m")):
    slope = chooser.choice([1, 1, 1, -1, 2, 0])
    letter = chooser.choice([*letters, "0", "0"]) if slope > 0 else chooser.choice(letters)
    return f"({slope}*J + {letter} + {chooser.randint(-1, 2)})"


def factor(chooser):
    a, b = linear(chooser), linear(chooser)
    return chooser.choice(
        [
            f"binomial({a}, {b})",
            f"binomial(n + {chooser.randint(-2, 1)}, {b})",
            f"binomial({chooser.choice(['1/2', '-1/2', '1/3', 'a', '-a', '-n', 'a + J'])}, {b})",
            f"1/binomial({a}, {b})",
            f"factorial({a})",
            f"1/factorial({a})",
            f"1/(factorial(J + {chooser.randint(0, 2)})*factorial(n - J + {chooser.randint(0, 2)}))",
            a,
            f"1/{a}",
            f"1/(2*{a} - 1)",
            chooser.choice(["(-1)^J", "2^J", "p^J", "(1/4)^J", "(n - 1)^J"]),
        ]
    )


def term(chooser):
    return "*".join(f"({factor(chooser)})" for _ in range(chooser.randint(1, 2)))


def limits(chooser):
    low = chooser.choice(["0", "0", "1", "2", "m", "-1"])
    return f"(j, {low}, {chooser.choice(['n', 'n', 'n - 1', 'n + 1', '2*n', 'n + m', 'x'])})"


def telescoping(chooser):
    g, step = term(chooser), chooser.choice([1, 1, 2])
    if chooser.random() < 0.2:
        return f"Sum({g.replace('J', 'j')}, {limits(chooser)})"
    return f"Sum({g.replace('J', f'(j + {step})')} - {g.replace('J', 'j')}, {limits(chooser)})"


def shifted(chooser):
    """Sums that cancel, up to a few terms."""
    g = term(chooser) + chooser.choice(["", "*sqrt(J + 2)", "*floor(J/2)"])
    moved = chooser.choice(["j", "(j + 1)", "(n - j)"])
    return f"Sum({g.replace('J', 'j')}, (j, 0, n + 1)) - Sum({g.replace('J', moved)}, (j, 0, n))"


def series(chooser):
    family = chooser.choice(
        [
            "1/factorial(J + C)",
            "1/factorial(2*J + C)",
            "binomial(n + J + C, J)",
            "binomial(J + C, m)",
            "binomial(J, m)/factorial(J)",
            "binomial(1/2, J + C)",
            "binomial(a, J + C)",
            "binomial(2*J, J + C)/4^J",
            "binomial(n, J + C)*binomial(m, J)",
            "1/(J + C)",
            "1/(2*J + C)",
            "1/((J + C)*(J + 3))",
            "1/(J + C)^2",
            "1/(2*J + C)^4",
            "Sum(1/l, (l, 1, J + C))",
            "Sum(2^l/factorial(l), (l, 0, J + C))",
        ]
    ).replace("C", str(chooser.randint(-1, 2)))
    weight = chooser.choice(["1", "1", "J", "J^2", "1/(J + 1)", "(J - n)"])
    ratio = chooser.choice(["p", "p", "(-p)", "1", "(-1)", "(1/2)", "(2*p)"])
    return f"Sum({family}*{weight}*{ratio}^J, (j, {chooser.randint(0, 2)}, oo))".replace("J", "j")


def product(chooser):
    parts = [linear(chooser, ("n", "m", "a", "1/2", "1/3")) for _ in range(2)]
    body = chooser.choice(
        [
            "{}",
            "{}/{}",
            "{}*{}",
            "p^J*{}",
            "a^J",
            "(J^2 + 1)/((J + 2)^2 + 1)*{}",
            "(2*J^2 + 4*J + 3)^2/(2*J^2 + 1)",
            "2*{} - 1",
        ]
    ).format(*parts)
    return f"Product({body.replace('J', 'j')}, {limits(chooser)})"


def broken(chooser):
    """Terms that change their form along the range."""
    a, b = linear(chooser), linear(chooser)
    body = chooser.choice([f"min({a}, {b})", f"abs({a})*p^J", f"({a} if J < m else 2^J)", f"max({a}, 0)*{b}"])
    return f"Sum({body.replace('J', 'j')}, {limits(chooser)})"


def without_sum(chooser):
    other = f"floor((n^{chooser.randint(1, 2)} + {linear(chooser)})/{chooser.choice([2, 3, -4])})"
    return f"{term(chooser)}*{chooser.choice(['1', other, '(-1)^(n*(n + J)/2)', 'floor(3*p - J)'])}".replace(
        "J", "x"
    )


KINDS = [telescoping, shifted, series, product, broken, without_sum]


def confirmations(kind, seed):
    chooser = random.Random(seed)
    formula = kind(chooser)
    try:
        return check(formula, chooser.choice([None, "n integer, n >= 0"]), reach=3)
    except FormulaError:
        return 0


@pytest.mark.parametrize("kind", KINDS)
def test_each_closed_form_has_the_value_of_its_formula(kind):
    assert sum(confirmations(kind, seed) > 0 for seed in range(30)) >= 8
