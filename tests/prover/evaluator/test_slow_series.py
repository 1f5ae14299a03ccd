"""Series that converge slowly or not at all, infinite products, and ranges from minus infinity."""

import random
from itertools import product

import pytest
from cross_check import check_against_floating_point
from flint import arb, ctx, fmpq

from exactsub.notation.reading.reader import read
from exactsub.prover.evaluator import inverse_powers, slow_tails
from exactsub.prover.evaluator.linear import Linear
from exactsub.prover.evaluator.reals import Cause, Infinity, NoValue, Unknown
from exactsub.prover.evaluator.surroundings import Budget
from exactsub.prover.evaluator.values import Care, extended_value_at, value_at

POINT = {"p": fmpq(3, 4), "s": fmpq(1, 2), "a": fmpq(-3, 2), "n": fmpq(3)}
PATIENT = Care(seconds=60)
SLOW = [
    ("Sum((-1)^(j + 1)/j, (j, 1, oo))", "log(2)"),
    ("Sum((-1)^j/(2j + 1), (j, 0, oo))", "π/4"),
    ("Sum((-1)^j/j^2, (j, 1, oo))", "-π^2/12"),
    ("Sum(1/(j*(j + 1)), (j, 2, oo))", "1/2"),
    ("Sum(1/j - 1/(j + 1), (j, 1, oo))", "1"),
    ("Sum(1/(j - 1/2)^2, (j, -oo, oo))", "π^2"),
    ("Sum(1/j^2 + s^j, (j, 1, oo))", "π^2/6 + 1"),
    ("Sum((1 + (-1)^j)/j^2, (j, 1, oo))", "π^2/12"),
    ("Sum(1/sqrt(j) - 1/sqrt(j + 1), (j, 1, oo))", "1"),
    ("Sum(1/j - log(1 + 1/j), (j, 1, oo))", "0.57721566490153286060651209008240243104"),
    ("Sum(binomial(2j, j)/4^j/(j + 1), (j, 0, oo))", "2"),
    ("Sum(binomial(s, j), (j, 0, oo))", "sqrt(2)"),
    ("Sum(binomial(-s, j), (j, 0, oo))", "1/sqrt(2)"),
    ("Sum((-1)^j*binomial(p, j), (j, 0, oo))", "0"),
    ("Sum(1/binomial(j + n, j), (j, 0, oo))", "3/2"),
    ("Product(1 - 1/j^2, (j, 2, oo))", "1/2"),
    ("Product(4j^2/(4j^2 - 1), (j, 1, oo))", "π/2"),
]
OTHERS = [
    ("Sum(binomial(s + j - 1, j)*p^j, (j, 0, oo))", "2"),
    ("Sum((j - s)!/j!*p^j, (j, 0, oo))", "2*sqrt(π)"),
    ("Sum(binomial(-n, j)*s^j, (j, -oo, oo))", "8/27"),
    ("Sum(2^j, (j, -oo, n))", "16"),
    ("Sum((-6p/5)^j, (j, 0, oo))", "10/19"),
    ("Subs(Sum((t^j if 10t == 9 else 0), (j, 0, oo)), t, 9/10)", "10"),
    ("Sum(s^abs(j - 1), (j, -oo, oo))", "3"),
    ("Sum(s^floor(j/3), (j, 1, oo))", "5"),
    ("Sum(s^ceiling(j/2)*2^(-floor(j/3)), (j, 0, oo))", "74/31"),
    ("Sum(s^j*Sum(1/l, (l, 1, j)), (j, 1, oo))", "2*log(2)"),
    ("Product((1 + s^j)/(1 + s^(j + 1)), (j, 0, oo))", "2"),
    ("diff(Product((1 + s^j)/(1 + s^(j + 1)), (j, 1, oo)), s)", "1"),
]


def outcome(text, care=PATIENT):
    try:
        return extended_value_at(read(text).tree, POINT, care)
    except NoValue as failure:
        return failure.cause
    except Unknown:
        return Unknown


def assert_all(expected, *texts):
    for text in texts:
        assert outcome(text) == expected, text


def assert_in_balls(rows, radius):
    for text, closed in rows:
        ball = outcome(text)
        with ctx.workprec(200):
            assert ball.overlaps(arb(outcome(closed))) and ball.rad() < radius, text


def test_the_balls_are_narrow():
    assert_in_balls(SLOW + OTHERS, 1e-6)


@pytest.mark.parametrize("length", [4, 5])
def test_the_balls_hold_the_sum_where_the_remainder_is_most_of_them(monkeypatch, length):
    monkeypatch.setattr(slow_tails, "_LENGTHS", (length + 3,))
    monkeypatch.setattr(inverse_powers, "LENGTH", length)
    assert_in_balls(SLOW, 0.1)


def test_against_extrapolation():
    assert sum(check_against_floating_point(read(text).tree, POINT) for text, _ in SLOW + OTHERS) >= 15


LEAVES = ["j", "(j - 2)", "(2j + s)", "(j^2 + 3)", "j^12", "(-1)^j", "(-p)^(j + 1)", "a", "sqrt(2)", "j!"]
LEAVES += ["(2j - 1)!", "(j + a)!", "binomial(2j, j)", "binomial(s, j)", "binomial(j, 2)", "(1 + 1/j)"]
LEAVES += ["(1/(j - 4))", "log(1 - 4/j)", "sqrt(j - 7)"]  # a pole lies near the start
FORMS = ["({} + {})", "({} - {})", "({}*{})", "({}/{})", "({})^2", "({})^(-3)", "sqrt({})", "log({})"]


def random_term(chooser, depth):
    if not depth:
        return chooser.choice(LEAVES)
    return chooser.choice(FORMS).format(*(random_term(chooser, chooser.randrange(depth)) for _ in range(2)))


def enclosure(part, j):
    bracket = sum((c / arb(j) ** n for n, c in enumerate(part.coefficients)), arb(0))
    bracket += arb(0, part.rest.abs_upper()) / arb(j) ** len(part.coefficients)
    return bracket * (j / arb.const_e()) ** (part.gammas * j) * part.rate**j * arb(j) ** part.degree


@pytest.mark.parametrize("length", [2, 3, 10, 14])
def test_every_term_lies_in_its_expansion(monkeypatch, length):
    monkeypatch.setattr(inverse_powers, "LENGTH", length)
    chooser, checked = random.Random(length), 0
    texts = LEAVES + [
        random_term(chooser, chooser.choice([1, 2, 3])) for _ in range(25 if length > 3 else 80)
    ]
    for text, start in product(texts, (5, 20)):
        index = {"j": Linear(fmpq(start), {0: fmpq(1)})}
        expander = slow_tails.Expander(
            index, {0: start}, lambda x: value_at(x, POINT), frozenset(), Budget(0, 60)
        )
        with ctx.workprec(160):
            try:
                node = read(text).tree
                parts = expander.parts(node)
            except (NoValue, Unknown, ValueError):
                continue
            checked += 1
            for j in (start, start + 1, 9 * start):
                term = arb(value_at(node, POINT | {"j": fmpq(j)}))
                assert term.overlaps(sum((enclosure(part, j) for part in parts), arb(0))), (text, start, j)
    assert checked > len(texts)


def test_a_series_that_ends_is_exact():
    for text, exact in [
        ("Sum(binomial(40, j)/1000^j, (j, 0, oo))", fmpq(1001, 1000) ** 40),
        ("Sum(binomial(n, j - 20), (j, -oo, oo))", 8),
        ("Sum(binomial(s, j)*binomial(s, n - j), (j, -oo, oo))", 0),
        ("Sum(binomial(9, floor(j/2)), (j, 0, oo))", 1024),
    ]:
        assert isinstance(outcome(text), fmpq) and outcome(text) == exact, text


def test_an_inner_sum_goes_on_only_from_its_own_start():
    for inner, total in [
        ("Sum(l, (l, 1, j))", 20),
        ("Sum(l, (l, 1, 5 - j))", 20),
        ("Sum(l, (l, j, 4))", 30),
        ("Sum(l*j, (l, 1, j))", 65),
        ("Sum(l, (l, 4, j))", 4),
        ("Product(l + 1, (l, 1, j))", 152),
    ]:
        assert outcome(f"Sum({inner}, (j, 1, 4))") == total, inner
    assert outcome("Sum(Sum(1, (l, 1, j)), (j, 1, 100))", Care(terms=200)) == 5050


def test_a_series_is_infinite_only_where_its_sign_is_sure():
    assert_all(Infinity.PLUS, "oo", "Sum(1/j, (j, 1, oo))", "Sum(binomial(2j, j)/4^j, (j, 0, oo))")
    assert_all(
        Infinity.PLUS, "Sum(2^j, (j, -oo, oo))", "Sum(1/floor(j/2), (j, 2, oo))", "(oo if n > 2 else 0)"
    )
    assert_all(Infinity.MINUS, "-oo", "Sum(9 - j, (j, 0, oo))", "1 + Sum(1/j, (j, 1, oo))/a")
    assert_all(Infinity.MINUS, "Sum(1/(j + 1) - 1/(j + 2) - 1/(j + 3), (j, 0, oo))")
    without_sign = ["(-2)^j", "binomial(-1, j)", "binomial(s, j)*2^j", "(-1)^j*j/(j + 1)", "1/(j - 5)"]
    assert_all(Cause.DIVERGENCE, *(f"Sum({term}, (j, 0, oo))" for term in without_sign))
    assert_all(Cause.DIVERGENCE, "Sum(1/(j + s), (j, -oo, oo))", "(n - 3)*Sum(1, (j, 0, oo))")
    assert_all(Cause.DIVERGENCE, "Sum(1, (j, 0, oo)) - Sum(1, (j, 0, oo))")
    assert_all(Cause.DIVERGENCE, "Sum((-1)^j*Sum(1, (l, 0, oo)), (j, 0, 1))")
    with pytest.raises(NoValue, match=Cause.DIVERGENCE):
        value_at(read("Sum(1/j, (j, 1, oo))").tree, {})


def test_no_slow_series_is_guessed():
    terms = ["(-1)^j/(j - 1000)", "1/j + (-1)^j/j", "(-1)^j/(floor(j/2) + 1)", "1/(j*log(j + 1)^2)"]
    assert_all(Unknown, *(f"Sum({term}, (j, 1, oo))" for term in terms))
    assert_all(Unknown, "Product(1 - 1/j, (j, 2, oo))", "Product(-1 - 1/j^2, (j, 2, oo))")
    assert_all(Unknown, "diff(Sum((-1)^j/(j + s), (j, 0, oo)), s)")


def test_floors():
    assert outcome("floor(a) + 10*ceiling(a) + 100*floor(-π) + 1000*ceiling(sqrt(2)) + ceiling(n)") == 1591
    assert outcome("diff(s*floor(3s) + s*ceiling(π*s), s)") == 3
    assert_all(
        Unknown, "floor(sqrt(2)^2)", "diff(floor(2s), s)", "diff(ceiling(2s), s)", "floor(exp(exp(99p)))"
    )
    assert_all(Unknown, "diff(Sum(floor(j*s)/9^j, (j, 1, oo)), s)")


def test_an_evaluation_stops_when_its_time_is_spent():
    for text in ["Sum(1/j, (j, 1, 9))", "Limit(1/(n + 1), n, oo)", "[s^n] 1/(1 - s)"]:
        assert outcome(text, Care(seconds=-1)) is Unknown and outcome(text) is not Unknown
