import random

import pytest
from cross_check import check_against_floating_point
from flint import arb, ctx, fmpq

from exactsub.notation.reading.reader import read
from exactsub.prover.evaluator.growth import Scale
from exactsub.prover.evaluator.linear import Linear
from exactsub.prover.evaluator.reals import Cause, NoValue, Unknown
from exactsub.prover.evaluator.terms import Terms
from exactsub.prover.evaluator.values import Care, value_at

POINT = {"p": fmpq(3, 4), "s": fmpq(1, 2), "a": fmpq(-3, 2), "n": fmpq(3)}
# At so low a precision a series is cut off early, and its tail is most of the ball.
ROUGH = Care(bits=40)


def value(text, care=None):
    return value_at(read(text).tree, POINT, care or Care())


@pytest.mark.parametrize(
    ("series", "closed"),
    [
        ("Sum(p^j, (j, 0, oo))", "4"),
        ("Sum((-p)^j, (j, -2, oo))", "p^-2/(1 + p)"),
        ("Sum(j^3*p^j, (j, 1, oo))", "p*(1 + 4p + p^2)/(1 - p)^4"),
        ("Sum(p^j/j, (j, 1, oo))", "log(4)"),
        ("Sum(1/j^2, (j, 1, oo))", "π^2/6"),
        ("Sum(1/(j*(j + 1)), (j, 1, oo))", "1"),
        ("Sum((10a)^j/j!, (j, 0, oo))", "exp(10a)"),
        ("Sum(9^j/(2j + 1)!, (j, 0, oo))", "(exp(3) - exp(-3))/6"),
        ("Sum(binomial(2j, j)*(p/4)^j, (j, 0, oo))", "2"),
        ("Sum(binomial(n + j, j)*p^j, (j, 0, oo))", "4^4"),
        ("Sum(binomial(a, j)*p^j, (j, 0, oo))", "(1 + p)^a"),
        ("Sum(binomial(s + j, j)*p^j, (j, 0, oo))", "8"),
        ("Sum(sqrt(p)^j, (j, 0, oo))", "1/(1 - sqrt(p))"),
        ("Sum(p^j*log(p^j), (j, 0, oo))", "12*log(p)"),
        ("Sum(p^j*min(j, 30), (j, 0, oo))", "12*(1 - p^30)"),
        ("Sum((p^j if j != 100 else 1), (j, 0, oo))", "5 - p^100"),
        ("Sum(p^j*Sum(1/l, (l, 1, j)), (j, 1, oo))", "4*log(4)"),
        ("Sum(s^j*Sum((-a)^l, (l, 0, j)), (j, 0, oo))", "8"),
        ("Sum(Sum(p^j*s^l, (l, j, oo)), (j, 0, oo))", "16/5"),
        ("Sum(p^j, (j, 0, 10^6))", "4"),
        ("diff(Sum(p^j, (j, 0, oo)), p, 2)", "128"),
        ("diff(Sum((p*s)^j, (j, 0, oo)), p, s)", "(1 + p*s)/(1 - p*s)^3"),
        ("diff(Sum(exp(a*j), (j, 0, oo)), a)", "exp(a)/(1 - exp(a))^2"),
    ],
)
def test_a_series_lies_in_its_ball(series, closed):
    with ctx.workprec(400):
        true = arb(value(closed, Care(bits=400)))
        assert arb(value(series, ROUGH)).overlaps(true)
        ball = arb(value(series))
        assert ball.overlaps(true) and ball.rad() < 0.02


@pytest.mark.parametrize(
    ("text", "exact"),
    [
        ("Sum(binomial(n, j)*p^j, (j, 0, oo))", fmpq(7, 4) ** 3),
        ("Sum((n - 3)*2^j, (j, 0, oo))", 0),
        ("Sum(j^2 - j/2, (j, 1, 10^9))", fmpq(10**9 * (10**9 + 1)) * (fmpq(2 * 10**9 + 1, 6) - fmpq(1, 4))),
        ("Sum(j, (j, 5, 2)) + Product(j, (j, 5, 2))", 1),
        ("(s/2)^(3/2) + cbrt(18a) + (n - 3)^0 + (n - 3)^s", fmpq(-15, 8)),
        ("binomial(a, 2) + binomial(n, 5) + binomial(n, -1) + binomial(-n, 1)", fmpq(-9, 8)),
        ("diff(1/(1 - s), s, 3) + diff(abs(a)*min(a, s), a)", 99),
        ("max(p, s, a) - min(p, s) + (-1)^(10^30*n + 1)", fmpq(-3, 4)),
    ],
)
def test_exact_values(text, exact):
    result = value(text)
    assert isinstance(result, fmpq) and result == exact


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("0*(1/(n - 3))", Cause.DIVISION),
        ("(n - 3)^a", Cause.DIVISION),
        ("log(n, n - 2)", Cause.DIVISION),
        ("Sum(p^j/(j - 5), (j, 0, oo))", Cause.DIVISION),
        ("sqrt(a)", Cause.NOT_REAL),
        ("log(n - 3)", Cause.NOT_REAL),
        ("diff(log(a), a)", Cause.NOT_REAL),
        ("(-n)!", Cause.NOT_REAL),
        ("Piecewise((1, a > 0))", Cause.NO_CASE),
        ("Sum(1/j, (j, 1, oo))", Cause.DIVERGENCE),
        ("Sum((-1)^j, (j, 0, oo))", Cause.DIVERGENCE),
        ("Sum(j!*s^j, (j, 0, oo))", Cause.DIVERGENCE),
        ("Sum(a^j + p^j, (j, 0, oo))", Cause.DIVERGENCE),
    ],
)
def test_no_value(text, cause):
    with pytest.raises(NoValue) as failure:
        value(text)
    assert failure.value.cause == cause


@pytest.mark.parametrize(
    "text",
    [
        "Sum((-1)^j/log(j), (j, 2, oo))",
        "Sum(sqrt(2)^j - sqrt(2)^j, (j, 0, oo))",
        "Sum(p^j/(j - 10^6), (j, 0, oo))",
        "Sum(1/(j*log(j)^2), (j, 2, oo))",
        "Sum(2^j, (j, 0, 10^6))",
        "Sum(1, (j, 0, s))",
        "Sum((0 if (sqrt(2) + 10^-60)*j - sqrt(2)*j < 1 else 1), (j, 1, 2*10^60))",
        "1 if log(6) == log(2) + log(3) else 0",
        "1/(sqrt(n)^2 - n + p - 3/4)",
        "a^(sqrt(n)^2)",
        "diff(abs(s - 1/2), s)",
        "diff(max(s, 1/2), s)",
        "diff(sqrt(s - 1/2), s)",
        "diff(Sum((s - 1/2)^2*(1 - (s - 1/2)^2)^j, (j, 0, oo)), s)",
    ],
)
def test_what_is_not_known_is_not_guessed(text):
    with pytest.raises(Unknown):
        value(text)


LEAVES = "j j j (j-3) (2j+1) (40-j) (j/2+s) p^j a^j (-p)^(2j-1) n^(j/2) p a n j! (2j-3)! (j+2)!".split()
LEAVES += ["binomial(2j, j)", "binomial(j, n)", "binomial(a, j)", "binomial(j + s, j)", "binomial(j + n, j)"]
LEAVES += ["binomial(n, j)", "binomial(3j, j - 1)", "binomial(j, 30 - j)", "Sum(l*s^l, (l, j, oo))"]
LEAVES += ["Sum(binomial(j, l), (l, 0, j))", "Sum(l*a^l, (l, 1, 2j))", "Sum(j/l, (l, 1, j - 20))"]
FORMS = [
    "({} + {})",
    "({} - {})",
    "({}*{})",
    "({}/{})",
    "({})^2",
    "({})^(-1)",
    "sqrt({})",
    "log({})",
    "abs({})",
]
FORMS += [
    "min({}, {})",
    "max({}, {})",
    "({} if j > 20 and j != 25 else {})",
    "({} if j < 2 or j >= 9 else {})",
]


def random_term(chooser, depth):
    if not depth:
        return chooser.choice(LEAVES)
    return chooser.choice(FORMS).format(*(random_term(chooser, chooser.randrange(depth)) for _ in range(2)))


def test_every_term_lies_in_its_envelope():
    chooser, checked = random.Random(0), 0
    for _ in range(700):
        text, start = random_term(chooser, chooser.choice([0, 1, 2, 2, 3])), chooser.choice([4, 12, 50])
        terms = Terms(
            {"j": Linear(fmpq(start), {0: fmpq(1)})}, {0: start}, lambda x: value_at(x, POINT), frozenset()
        )
        with ctx.workprec(100):
            try:
                node = read(text).tree
                envelope = terms.envelope(node)
            except (NoValue, Unknown, ValueError):
                continue
            checked += 1
            for j in (start, start + 1, start + 9, 3 * start + 20):
                try:
                    term = arb(value_at(node, POINT | {"j": fmpq(j)}))
                except Unknown:
                    continue
                assert not abs(term) > envelope.upper.size * envelope.upper.scale(0).at(j), (text, j)
                assert not (
                    envelope.lower and abs(term) < envelope.lower.size * envelope.lower.scale(0).at(j)
                ), text
                assert not (envelope.sign and term * envelope.sign < 0), (text, j)
    assert checked > 400


@pytest.mark.parametrize("scale", [(0, "9/10", 5), (0, "1/2", -2), (-1, 30, 1), (0, 1, -2), (-1, "1/2", 0)])
@pytest.mark.parametrize("start", [1, 7])
def test_a_scale_bounds_its_peak_and_its_total(scale, start):
    scale = Scale(*map(fmpq, scale))
    terms = [scale.at(j) for j in range(start, 600)]
    assert not any(term > scale.peak(start) for term in terms)
    assert sum(terms) < scale.total(start) < 3 * sum(terms)


@pytest.mark.parametrize(
    "text", ["p^s*log(s, p)", "exp(a*s)/(1 + s^2)", "cbrt(a*s)*binomial(s, 4)", "s^(p*s)"]
)
@pytest.mark.parametrize("wrt", ["s", "s, 3", "s, p"])
def test_derivatives_against_difference_quotients(text, wrt):
    assert check_against_floating_point(read(f"diff({text}*p, {wrt})").tree, POINT)
