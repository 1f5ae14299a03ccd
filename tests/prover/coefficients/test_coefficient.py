"""Coefficients in s, by the prover alone. A row is a body, an order, the coefficient, and any assumption."""

import pytest

from exactsub.notation import tree
from exactsub.notation.reading.reader import read
from exactsub.prover.assumptions import read_assumptions
from exactsub.prover.domain import COUNTS, Domain, usual_range
from exactsub.prover.prover import prove


def attempt(body, order, value, assume=None):
    left, right = tree.Coefficient(read(body).tree, "s", read(order).tree), read(value).tree
    names = left.free_names | right.free_names
    domain = Domain({name: COUNTS if name in "jmn" else usual_range(name) for name in names})
    return prove(left, right, domain.narrowed(read_assumptions(assume).conditions))


TRUE = [
    ("(1-p+p*s)^n", "j", "binomial(n,j)*p^j*(1-p)^(n-j)"),
    ("(1-p+p*s)^n", "2", "binomial(n,2)*p^2*(1-p)^(n-2)"),
    ("(a+b*s)^n", "j", "binomial(n,j)*b^j*a^(n-j)", "j <= n"),
    ("p/(1-(1-p)*s)", "n", "p*(1-p)^n"),
    ("p*s/(1-(1-p)*s)", "n", "p*(1-p)^(n-1)", "n >= 1"),
    ("1/(1-s)^m", "n", "binomial(n+m-1,n)", "m >= 1"),
    ("(p/(1-(1-p)*s))^m", "n", "binomial(n+m-1,n)*p^m*(1-p)^n", "m >= 1"),
    ("s^m/(1-s)^(m+1)", "n", "binomial(n,m)"),
    ("(1+s)^a", "n", "binomial(a,n)"),
    ("exp(a*(s-1))", "n", "exp(-a)*a^n/n!"),
    ("exp(n*s)", "n-1", "n^(n-1)/(n-1)!", "n >= 1"),
    ("2^s", "n", "log(2)^n/n!"),
    ("exp(s^2/2)", "2*n", "1/(2^n*n!)"),
    ("exp(s^2/2)", "2*n+1", "0"),
    ("(1-sqrt(1-4*s))/(2*s)", "n", "binomial(2*n,n)/(n+1)"),
    ("2/(1+sqrt(1-4*s))", "n", "binomial(2*n,n)/(n+1)"),
    ("(1-sqrt(1-4*s))/(2*s)", "10", "16796"),
    ("1/sqrt(1-4*s)", "n", "binomial(2*n,n)"),
    ("1/sqrt(1-s^2)", "2*n", "binomial(2*n,n)/4^n"),
    ("1-sqrt(1-s^2)", "2*n", "binomial(2*n,n)/((2*n-1)*4^n)", "n >= 1"),
    ("(1-s^2)^m", "2*n", "(-1)^n*binomial(m,n)"),
    ("-log(1-s)", "n", "1/n", "n >= 1"),
    ("log(2+s)", "n", "Piecewise((log(2), Eq(n,0)), (-(-1/2)^n/n, True))"),
    ("log(1-p*s)/log(1-p)", "n", "-p^n/(n*log(1-p))", "n >= 1"),
    ("-log(1-s)/(1-s)", "n", "Sum(1/j,(j,1,n))"),
    ("exp(-s)/(1-s)", "n", "Sum((-1)^j/j!,(j,0,n))"),
    ("s/(1-s-s^2)", "n", "(((1+sqrt(5))/2)^n-((1-sqrt(5))/2)^n)/sqrt(5)"),
    ("s/(1-s-s^2)", "30", "832040"),
    ("s*(1+s)/(1-s)^3", "n", "n^2"),
    ("1/((1-s)^2*(1-2*s))", "n", "2^(n+2)-n-3"),
    ("1/((1-s)*(1-s^2))", "n", "(2*n+3+(-1)^n)/4"),
    ("1/(1-s^3)", "3*n+1", "0"),
    ("1/(1+s^2)", "2*n", "(-1)^n"),
    ("1/((1-a*s)*(1-b*s))", "n", "Piecewise(((n+1)*a^n, Eq(a,b)), ((a^(n+1)-b^(n+1))/(a-b), True))"),
    ("1/((1-s)*(1-s^5)*(1-s^10)*(1-s^25)*(1-s^50))", "100", "292"),
    ("(1+s)^(2*n)/s^n", "0", "binomial(2*n,n)"),
    ("(s+1/s)^(2*n)", "0", "binomial(2*n,n)"),
    ("1/(s^2*(1-s))", "-2", "1"),
    ("1/(s^2*(1-s))", "-3", "0"),
    ("a/(a+s)", "0", "Piecewise((0, Eq(a,0)), (1, True))"),
    ("s/(exp(s)-1)", "4", "-1/720"),
    ("exp(exp(s)-1)", "5", "52/120"),
    ("(1+s)^(1/s)", "1", "-exp(1)/2"),
    ("(exp(s)-1)^m", "2", "0", "m >= 3"),
    ("(exp(s)-1)^3", "n", "(3^n-3*2^n+3)/n!", "n >= 1"),
    ("Sum(j*s^j,(j,0,oo))", "n", "n"),
    ("Sum(s^j,(j,0,m))", "n", "1", "n <= m"),
    ("Sum(binomial(m,j)^2*s^j,(j,0,m))", "n", "binomial(m,n)^2"),
    ("Sum(s^j/j^2,(j,1,m))", "n", "1/n^2", "1 <= n <= m"),
    ("Sum(s^j/j^2,(j,1,m))", "n", "0", "n > m"),
    ("(1+s+s^2)^m", "2", "m*(m+1)/2"),
    ("(1+s+s^2)^n", "n", "Sum(binomial(n,n-j)*binomial(n-j,j),(j,0,floor(n/2)))"),
    ("(1+s)^j*(2+2*s)^m", "n", "2^m*binomial(j+m,n)"),
    ("exp(s)*2^s", "n", "(1+log(2))^n/n!"),
    ("1/(1-s^3)", "n", "floor(n/3)-floor((n-1)/3)"),
    ("abs(1-s)", "1", "-1"),
]
NOT_TRUE = [
    ("abs(s)", "1", "1"),
    ("abs(s)", "0", "0"),
    ("sqrt(s^2)", "1", "1"),
    ("sqrt(s)", "0", "0"),
    ("s^a", "-1", "0", "a > 0"),
    ("log(s^2)", "1", "0"),
    ("log(s^2)", "n", "0", "n >= 1"),
    ("exp(-1/s^2)", "0", "0"),
    ("exp(1/s)", "n", "0", "n >= 1"),
    ("floor(s)", "0", "0"),
    ("1/(1-s)", "1/2", "0"),
    ("a/(a+s)", "0", "1"),
    ("a/(a+s)", "n", "1/(1+a)^n", "a = 0"),
    ("s/(1-s)", "n", "1"),
    ("1/(1-s^2)", "n", "1"),
    ("Sum(s^j,(j,0,m))", "n", "1"),
]


@pytest.mark.parametrize("row", TRUE, ids=lambda row: f"{row[0]}, {row[1]}")
def test_a_coefficient_is_proved_and_its_neighbour_is_not(row):
    body, order, value, *assume = row
    found = attempt(*row)
    assert found.proved and not found.exceptions, found.failures
    assert not attempt(body, order, f"{value} + 1/1000", *assume).proved


def test_a_coefficient_that_fails_anywhere_or_has_no_series_is_not_proved():
    assert [row for row in NOT_TRUE if attempt(*row).proved] == []
