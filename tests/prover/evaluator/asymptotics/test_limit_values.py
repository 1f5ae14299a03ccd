"""Limits, against known values and against large numbers in floating point."""

import random

import pytest
from cross_check import check_against_floating_point
from flint import arb, fmpq

from exactsub.notation import tree
from exactsub.notation.reading.reader import read
from exactsub.notation.tree import Side
from exactsub.prover.evaluator.reals import Cause, NoValue, Unknown
from exactsub.prover.evaluator.values import Care, extended_value_at, value_at
from exactsub.support.errors import FormulaError

POINT = {"p": fmpq(3, 4), "a": fmpq(-3, 2), "k": fmpq(2), "m": fmpq(3)}


def outcome(node):
    try:
        return extended_value_at(node, POINT, Care(seconds=60))
    except NoValue as failure:
        return failure.cause
    except Unknown:
        return Unknown


def as_n_grows(body, whole=True, point=tree.INFINITY):
    return tree.Limit(read(body).tree, "n", point, whole=whole)


def as_t_tends(body, point="0", side=Side.BOTH):
    return tree.Limit(read(body).tree, "t", read(point).tree, side)


def assert_value(node, closed):
    found, true = outcome(node), outcome(read(closed).tree)
    if isinstance(true, arb) or isinstance(found, arb):
        assert isinstance(found, arb) and found.overlaps(arb(true)) and found.rad() < 1e-9, node
    else:
        assert found == true, node


def test_limits_through_whole_numbers():
    golden = "(((1 + sqrt(5))/2)^N - ((1 - sqrt(5))/2)^N)"
    for body, closed in [
        ("(1 + a/n)^n", "exp(a)"),
        ("n*(e - (1 + 1/n)^n)", "e/2"),
        ("(1 - 1/n)^(n^2)", "0"),
        ("binomial(2n, n)*sqrt(n)/4^n", "1/sqrt(π)"),
        ("n*(binomial(2n, n)*sqrt(π*n)/4^n - 1)", "-1/8"),
        ("n^2*(n!/(sqrt(2π*n)*(n/e)^n) - 1 - 1/(12n))", "1/288"),
        ("n/n!^(1/n)", "e"),
        ("binomial(n, m)*(p/n)^m*(1 - p/n)^(n - m)", "p^m*exp(-p)/m!"),
        ("binomial(1/2, n)*(-1)^n*n^(3/2)", "-1/sqrt(4π)"),
        ("binomial(-2, n)*(-1)^n/n", "1"),
        ("binomial(m, n)*9^n + binomial(a, -n) + binomial(n, n + 1) + binomial(n, -1)", "0"),
        ("binomial(n + 2, n)/n^2", "1/2"),
        ("binomial(n, floor(n/2))*sqrt(n)/2^n", "sqrt(2/π)"),
        ("(1 - (-p)^n)/(1 + p)", "4/7"),
        ("(k*p)^n", "oo"),
        ("(1 - (k*p)^n)*n^-9", "-oo"),
        ("(2k*p/3)^n + 0^n + (-1)^(2n + 1)", "0"),
        ("sqrt(2)^n/2^(n/2) + 6^n/(2^n*3^n)", "2"),
        ("p^(n!)*n^n", "0"),
        ("n^(1/n)", "1"),
        ("sqrt(n^2 + n) - n", "1/2"),
        ("cbrt(n^2 - n^3) + n", "1/3"),
        ("log(n^2 + 1, n) + log(n)^9/sqrt(n)", "2"),
        ("log(2^n + 3^n)/n", "log(3)"),
        ("(n + 1)^7 - n^7 - 7n^6 - 21n^5 - 35n^4 - 35n^3 - 21n^2 - 7n", "1"),
        (golden.replace("N", "(n + 1)") + "/" + golden.replace("N", "n"), "(1 + sqrt(5))/2"),
        ("floor(π*n)/n", "π"),
        ("floor(n - 1/n) - n + 10*ceiling(1/n) + 100*floor(5/2 - 1/n)", "209"),
        ("min(n, 9) + max(1/n, 2) + abs(1/n - 1) + (1 if n > 99 and n != 200 else 5)", "13"),
        ("Sum(1/j^2, (j, 1, 2n))", "π^2/6"),
        ("Product(1 - 1/j^2, (j, 2, n))", "1/2"),
        ("Sum(j^2, (j, 1, n))/n^3 + Sum(1, (j, 2, n)) - n", "-2/3"),
        ("Product(1 - j/n, (j, 1, m)) + Sum(j*n/(n + j), (j, 1, m))", "7"),
        ("Sum(-2^j, (j, 1, n))", "-oo"),
        ("Sum(2^(-j), (j, 1, n))", "1"),
        ("Sum(1/j, (j, 1, n))/log(n)", "1"),
        ("Sum(1/j, (j, 1, 2n)) - Sum(1/j, (j, 1, n))", "log(2)"),
        ("Sum(2/(2j - 1), (j, 1, n)) - Sum(1/j, (j, 1, n))", "log(4)"),
        ("n^2*(Sum(1/j, (j, n + 1, 2n)) - log(2) + 1/(4n)) + Sum(j, (j, 2n, n))", "1/16"),
        ("n*(Sum(1/j^2, (j, 1, n)) - Sum(1/j^2, (j, 1, oo)))", "-1"),
        ("(Sum(sqrt(j), (j, 1, n)) - 2*n^(3/2)/3)/sqrt(n)", "1/2"),
        ("Sum(binomial(2j, j)/4^j, (j, 0, n))/sqrt(n)", "2/sqrt(π)"),
        ("Sum(j^3/(j + 1), (j, 1, n)) - n^3/3 - 2n/3 + Sum(1/(j + 1), (j, 1, n))", "0"),
    ]:
        assert_value(as_n_grows(body), closed)
    assert_value(as_n_grows("sqrt(n^2 + n)/n + 2^n", point=tree.MINUS_INFINITY), "-1")


def test_limits_at_a_point():
    for body, point, closed in [
        ("(1 - (k*t)^m)/(1 - k*t)", "1/k", "m"),
        ("t*log(t)", "0", "0"),
        ("t^t", "0", "1"),
        ("sqrt(1 - t)", "1", "0"),
        ("(2^t - 1)/t", "0", "log(2)"),
        ("(exp(t) - exp(a))/(t - a)", "a", "exp(a)"),
        ("(log(t) - log(π))/(t - π)", "π", "1/π"),
        ("(t^2 - 2)/(t - sqrt(2))", "sqrt(2)", "sqrt(8)"),
        ("exp(-1/t^2)/t^9", "0", "0"),
        ("1/t^2", "0", "oo"),
        ("log(t)", "0", "-oo"),
        ("t! + (0 if t == 2 else 1)", "2", "3"),
        ("Subs(u/t, u, 2t)", "0", "2"),
    ]:
        assert_value(as_t_tends(body, point), closed)


def test_a_series_or_a_derivative_has_its_value_as_limit_only_where_it_is_smooth():
    assert_value(as_t_tends("diff(exp(a*(t - 1)), t, 2)", "1"), "a^2")
    assert outcome(as_t_tends("Sum((t/9)^j, (j, 0, oo))", "1")).overlaps(arb(fmpq(9, 8)))
    for body in ["Sum(t^2/(1 + t^2)^j, (j, 0, oo))", "diff(t^3, t)/t^2", "diff(t, t)*(1 if t == 0 else 2)"]:
        assert outcome(as_t_tends(body)) is Unknown, body


def test_sides():
    for body, above, below in [("abs(t)/t", "1", "-1"), ("floor(t)", "0", "-1"), ("exp(1/t)", "oo", "0")]:
        assert_value(as_t_tends(body, side=Side.ABOVE), above)
        assert_value(as_t_tends(body, side=Side.BELOW), below)
        assert outcome(as_t_tends(body)) == Cause.NO_LIMIT
    assert outcome(as_t_tends("t*log(t)", side=Side.BELOW)) == Cause.NOT_REAL
    assert outcome(as_t_tends("t/(abs(t)^2 - t^2)")) == Cause.DIVISION
    with pytest.raises(NoValue, match=Cause.INFINITE_LIMIT):
        value_at(as_t_tends("1/t^2"), {})


def test_what_oscillates_has_no_limit():
    for body in ["(-1)^n", "a^n", "n - 3*floor(n/3)", "(1 + (-1)^n)*n", "(-1)^floor(n/2)"]:
        assert outcome(as_n_grows(body)) == Cause.NO_LIMIT, body


def test_no_limit_is_guessed():
    bodies = ["n*(sqrt(3 + sqrt(8)) - 1 - sqrt(2))", "(sqrt(3 + sqrt(8)) - sqrt(2))^n", "π*n - floor(π*n)"]
    bodies += ["1/(1 + (-1)^n)", "n^9*(Sum(p^j, (j, 1, n)) - 3)", "(-n)!", "(-p)^(n/π)"]
    bodies += ["Sum(1/(n + j), (j, 1, n))", "Sum(1/(j - 5), (j, 1, n))", "log(log(n)) - log(log(n^2))"]
    bodies += ["exp(sqrt(log(n)))/n", "n^π/n^3", "(-1 + 1/n)!", "n*((1 + 1/n)! - 1)", "Sum(1, (j, 1, -n))"]
    bodies += ["exp(floor(π*n) - n^2)*exp(n^2)/n"]
    bodies += ["n*(Sum((-1)^j/j, (j, 1, 2n)) - Sum((-1)^j/j, (j, 1, oo)))"]
    for body in bodies:
        assert outcome(as_n_grows(body)) is Unknown, body
    for body in ["(-p)^n", "(-1)^(2n)", "n - floor(n)", "binomial(m, n)", "Sum(1/j^2, (j, 1, n))"]:
        assert outcome(as_n_grows(body, whole=False)) is Unknown, body
    assert outcome(tree.Derivative(as_n_grows("p + 1/n"), "p", tree.ONE)) is Unknown


def test_against_large_numbers():
    leaves = ["n", "(n + 1)", "(1/n)", "(1 + a/n)", "(2 - 1/n)", "(n/(2n + p))", "sqrt(n^2 + n)", "p"]
    forms = [
        "({} + {})",
        "({} - {})",
        "({}*{})",
        "({}/{})",
        "({})^({})",
        "sqrt({})",
        "log({})",
        "max({}, {})",
    ]
    chooser = random.Random(0)

    def body(depth):
        return (
            chooser.choice(forms).format(body(depth - 1), body(depth - 1))
            if depth
            else chooser.choice(leaves)
        )

    compared = 0
    for text in (body(2) for _ in range(120)):
        try:
            node = as_n_grows(text)
        except FormulaError:  # it has a constant with no value
            continue
        if check_against_floating_point(node, POINT):
            compared += 1
            next_term = tree.Multiply((tree.Name("n"), tree.minus(node.body, node)))
            check_against_floating_point(tree.Limit(next_term, "n", tree.INFINITY), POINT)
    assert compared >= 35
