"""Limits, by the prover alone. A row is a body, where its variable goes, the limit, and any assumption."""

import pytest
import sympy as sp

from exactsub.notation import tree
from exactsub.notation.from_sympy import from_sympy
from exactsub.notation.reading.reader import read
from exactsub.prover.assumptions import read_assumptions
from exactsub.prover.cases import in_each, regions_of
from exactsub.prover.domain import Domain, usual_range
from exactsub.prover.obstacles import Undefined
from exactsub.prover.prover import prove
from exactsub.support import clock

t = sp.Symbol("t")
VARIANCE = "(1-p)*(k*p)^i*((k*p)^i-1)/(k*p-1)"
FIBONACCI = "((((1+sqrt(5))/2)^({0})-((1-sqrt(5))/2)^({0}))/sqrt(5))"


def formula(source):
    return read(source).tree if isinstance(source, str) else source


def limit(body, where):
    """`where` is like "n oo" or "t 0 +". The variables i and n are whole."""
    variable, point, *side = where.split()
    point = {"oo": tree.INFINITY, "-oo": tree.MINUS_INFINITY}.get(point) or formula(point)
    return tree.Limit(formula(body), variable, point, tree.Side(*side or ["+-"]), whole=variable in "in")


def domain(names, assume=None):
    ranges = Domain({name: usual_range(name) for name in names})
    return ranges.narrowed(read_assumptions(assume).conditions)


def attempt(body, where, value, assume=None):
    left = limit(body, where)
    right = {"oo": tree.INFINITY, "-oo": tree.MINUS_INFINITY}.get(value) or formula(value)
    return prove(left, right, domain(left.free_names | right.free_names, assume))


TRUE = [
    ("(k*p)^i", "i oo", "0", "k*p < 1"),
    ("(k*p)^i", "i oo", "1", "k*p = 1"),
    ("(k*p)^i", "i oo", "oo", "k*p > 1"),
    ("i^3*(k*p)^i", "i oo", "0", "k*p < 1"),
    (VARIANCE, "i oo", "0", "k*p < 1"),
    (VARIANCE, "i oo", "oo", "k*p > 1"),
    (VARIANCE + "/(k*p)^(2*i)", "i oo", "(1-p)/(k*p-1)", "k*p > 1"),
    (VARIANCE + "/(k*p)^i", "i oo", "(1-p)/(1-k*p)", "k*p < 1"),
    (VARIANCE, "p 1/k", "i*(1-1/k)"),
    ("p^i/(1-p^i)", "i oo", "0"),
    ("p^i/(1-p^i)", "p 1 -", "oo", "i >= 1"),
    ("(1-p^i)/(1-p)", "p 1", "i"),
    ("(3*n^2+a*n)/(2*n^2+b)", "n oo", "3/2"),
    ("(a*n+1)/(n+b)", "n oo", "a"),
    ("(1+a/n)^n", "n oo", "exp(a)"),
    ("(1+a/x)^(b*x)", "x -oo", "exp(a*b)"),
    ("n*((1+1/n)^n-exp(1))", "n oo", "-exp(1)/2"),
    ("n^(1/n)", "n oo", "1"),
    ("n*(a^(1/n)-1)", "n oo", "log(a)", "a > 0"),
    ("(a^n+b^n)^(1/n)", "n oo", "max(a,b)", "a > 0, b > 0"),
    ("sqrt(n^2+n)-n", "n oo", "1/2"),
    ("sqrt(x^2+x)+x", "x -oo", "-1/2"),
    ("binomial(2*n,n)*sqrt(n)/4^n", "n oo", "1/sqrt(π)"),
    ("binomial(2*n,n)^(1/n)", "n oo", "4"),
    ("n!/(sqrt(2*π*n)*(n/exp(1))^n)", "n oo", "1"),
    ("n*(n!/(sqrt(2*π*n)*(n/exp(1))^n)-1)", "n oo", "1/12"),
    ("(n!)^(1/n)/n", "n oo", "exp(-1)"),
    ("log(n!)/(n*log(n))", "n oo", "1"),
    ("a^n/n!", "n oo", "0"),
    ("n!/n^n", "n oo", "0"),
    ("binomial(n,m)*(a/n)^m*(1-a/n)^(n-m)", "n oo", "exp(-a)*a^m/m!"),
    ("binomial(n,m)/n^m", "n oo", "1/m!"),
    ("p*log(p)", "p 0", "0"),
    ("-p*log(p)-(1-p)*log(1-p)", "p 1", "0"),
    ("t^t", "t 0", "1"),
    ("t^a*log(t)", "t 0 +", "0", "a > 0"),
    ("(exp(t)-1)/t", "t 0", "1"),
    ("(exp(t)-1-t-t^2/2)/t^3", "t 0", "1/6"),
    ("log(1+t)/t", "t 0", "1"),
    ("(1+t)^(1/t)", "t 0", "exp(1)"),
    ("(t^a-1)/(t-1)", "t 1", "a"),
    ("(a^t-b^t)/t", "t 0", "log(a/b)", "a > 0, b > 0"),
    ("exp(-1/t^2)/t^5", "t 0", "0"),
    ("1/t^2", "t 0", "oo"),
    ("log(t)", "t 0", "-oo"),
    ("abs(t)/t", "t 0 -", "-1"),
    ("log(log(x))/log(x)", "x oo", "0"),
    ("x^log(x)/exp(sqrt(x))", "x oo", "0"),
    (FIBONACCI.format("n+1") + "/" + FIBONACCI.format("n"), "n oo", "(1+sqrt(5))/2"),
    ("(-1)^n/n", "n oo", "0"),
    ("a^n", "n oo", "0", "-1 < a < 1"),
    ("floor(a*n)/n", "n oo", "a"),
    ("floor(1-t^2)", "t 0", "0"),
    ("p^floor(n/2)", "n oo", "0"),
    ("binomial(n,floor(n/2))*sqrt(n)/2^n", "n oo", "sqrt(2/π)"),
    ("floor(n/3)+floor((n+1)/3)+floor((n+2)/3)-n+floor(n/5)/n", "n oo", "1/5"),
    ("binomial(n+a,n)/n^a", "n oo", "1/a!", "a > 0"),
    ("(2+t)!", "t 0", "2"),
    ("Sum(a^j/j!,(j,0,n))", "n oo", "exp(a)"),
    ("Product(4*j^2/(4*j^2-1),(j,1,n))", "n oo", "π/2"),
    ("min(n*p,5)", "n oo", "5"),
    ("Piecewise((i, Eq(k*p,1)), (((k*p)^i-1)/(k*p-1), True))", "p 1/k", "i"),
    ("Piecewise((i, Eq(k*p,1)), (((k*p)^i-1)/(k*p-1), True))", "i oo", "oo", "k*p >= 1"),
    ("Sum(p^j,(j,0,n))", "n oo", "1/(1-p)"),
    ("Sum(j^2,(j,1,n))/n^3", "n oo", "1/3"),
    ("Sum(1/j,(j,1,n))/log(n)", "n oo", "1"),
    ("Sum(1/j,(j,n+1,2*n))", "n oo", "log(2)"),
    ("Sum(1/(2*j+1),(j,0,n))", "n oo", "oo"),
    ("n*(Sum(1/j,(j,1,2*n))-Sum(1/j,(j,1,n))-log(2))", "n oo", "-1/4"),
    ("Sum(1/sqrt(j),(j,1,2*n))/sqrt(n)", "n oo", "2*sqrt(2)"),
    ("Sum(j^m,(j,1,n))/n^(m+1)", "n oo", "1/(m+1)"),
    ("Sum(j*log(j),(j,1,n))/(n^2*log(n))", "n oo", "1/2"),
    ("Sum(j/(j^2+1),(j,1,n))/log(n)", "n oo", "1"),
    ("(1-p^i)^(k^i)", "i oo", "1", "k*p < 1"),
    ("(1-p^i)^(k^i)", "i oo", "exp(-1)", "k*p = 1"),
    ("(1-p^i)^(k^i)", "i oo", "0", "k*p > 1"),
    ("(1-a/n)^floor(n*t)", "n oo", "exp(-a*t)", "t > 0"),
    ("(1-p+p*exp(t/sqrt(n)))^n/exp(p*t*sqrt(n))", "n oo", "exp(p*(1-p)*t^2/2)"),
    (from_sympy((1 - sp.cos(t)) / (t * sp.sin(t))), "t 0", "1/2"),
    (from_sympy(sp.sin(t) / t), "t oo", "0"),
    (limit("(1+t/n)^n-1", "n oo"), "t 0", "0"),
    (limit("n/(n+i)", "n oo"), "i oo", "1"),
    (limit("n/(n+i)", "i oo"), "n oo", "0"),
]
NOT_TRUE = [
    ("(k*p)^i", "i oo", "0", "k*p <= 1"),
    ("(k*p)^i", "i oo", "oo", "k*p >= 1"),
    ("a^n", "n oo", "0", "-1 <= a < 1"),
    ("a^n", "n oo", "oo", "a < -1"),
    ("(a*n+1)/(a*n+2)", "n oo", "1"),
    ("1/(1+a^2*n)", "n oo", "0"),
    ("a*n", "n oo", "oo", "a >= 0"),
    ("t^a", "t 0 +", "0", "a >= 0"),
    ("(-1)^n", "n oo", "1"),
    ("1/t", "t 0", "oo"),
    ("abs(t)/t", "t 0", "1"),
    ("floor(t)", "t 0", "0"),
    ("x-floor(x)", "x oo", "0"),
    ("n/2-floor(n/2)", "n oo", "0"),
    ("n*(Sum(1/j^2,(j,1,n))-π^2/6)", "n oo", "0"),
    ("2^floor(x)/2^x", "x oo", "1"),
    ("1/(n*(1+(-1)^n))", "n oo", "0"),
    ("Sum(1/j,(j,1,n))-log(n)", "n oo", "0"),
    ("Sum(1/(2*j+1),(j,0,n))-log(n)/2", "n oo", "0"),
    ("Sum(1/sqrt(n^2+j),(j,1,n))", "n oo", "0"),
    ("Sum(1/sqrt(j),(j,1,n))-2*sqrt(n)", "n oo", "0"),
    ("Sum(1/j^(3/2),(j,1,n))", "n oo", "0"),
    ("(1-p^i)^(k^i)", "i oo", "0", "k*p >= 1"),
    ("(1+p^i)^(k^i)", "i oo", "0", "k = 2, p = 9/10"),
    (from_sympy(sp.sin(t)), "t oo", "0"),
    (tree.Divide(tree.ONE, limit("n", "n oo")), "t 0", "oo"),
]
NO_LIMIT = [("1/t", "t 0"), ("abs(t)/t", "t 0"), ("(-1)^n", "n oo"), ("(-2)^n", "n oo"), ("log(-t^2)", "t 0")]


@pytest.mark.parametrize("row", TRUE, ids=lambda row: f"{row[0]}, {row[1]}"[:70])
def test_a_limit_is_proved_and_its_neighbour_is_not(row):
    body, where, value, *assume = row
    found = attempt(*row)
    assert found.proved and not found.exceptions, found.failures
    wrong = {"oo": "-oo", "-oo": "oo"}.get(value, f"{value} + 1/1000")
    assert not attempt(body, where, wrong, *assume).proved


def test_a_limit_that_fails_anywhere_is_not_proved():
    assert [row for row in NOT_TRUE if attempt(*row).proved] == []


def outcomes(node, work):
    regions = regions_of(domain(node.free_names))
    return [outcome for _, outcome in in_each(regions, work, clock.now() + 60)]


@pytest.mark.parametrize(("body", "where"), NO_LIMIT)
def test_there_is_no_limit(body, where):
    node = limit(body, where)

    def has_no_value(normaliser):
        with pytest.raises(Undefined):
            normaliser.of(node)
        return True

    assert outcomes(node, has_no_value) == [True]


def test_the_step_shows_the_leading_terms_in_the_users_letters():
    node = limit("(1-t^i)/(1-t^2)", "t 1 -")

    def last_step(normaliser):
        normaliser.of(node)
        return normaliser.steps()[-1].formulas

    shown = outcomes(node, last_step)[-1]
    i = sp.Symbol("i")
    leading = [sp.expand(shown[part]) for part in ("top", "bottom", "limit")]
    assert leading == [i - i * t, 2 - 2 * t, i / 2]
