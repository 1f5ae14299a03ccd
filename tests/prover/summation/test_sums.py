"""The prover alone on sums, series and products."""

import pytest
from regional_values import attempt

TRUE = [
    ("Sum(1/(j*(j + 1)), (j, 1, n))", "n/(n + 1)"),
    ("Sum(j*factorial(j), (j, 1, n))", "factorial(n + 1) - 1"),
    ("Sum((-1)^j*binomial(a, j), (j, 0, m))", "(-1)^m*binomial(a - 1, m)"),
    ("Sum(binomial(n, j)*p^j, (j, 0, n + m))", "(1 + p)^n"),
    ("Sum(binomial(n, j)*p^j, (j, -oo, oo))", "(1 + p)^n"),
    ("Sum(p^abs(j), (j, -oo, oo))", "(1 + p)/(1 - p)"),
    ("Sum(Sum(min(j, l), (l, 1, n)), (j, 1, n))", "n*(n + 1)*(2*n + 1)/6"),
    (
        "Sum(Sum(factorial(n)/(factorial(j)*factorial(l)*factorial(n - j - l)), (l, 0, n - j)), (j, 0, n))",
        "3^n",
    ),
    ("Sum(sqrt(j)*log(n + 1 - j), (j, 1, n))", "Sum(sqrt(n + 1 - j)*log(j), (j, 1, n))"),
    ("Sum(p^j/(j + 1)^3, (j, 0, oo))", "1 + Sum(p^j/(j + 1)^3, (j, 1, oo))"),
    ("Sum(j^2*a^j/factorial(j), (j, 0, oo))", "(a^2 + a)*exp(a)"),
    ("Sum(a^j/factorial(j)*binomial(j, x), (j, 0, oo))", "a^x*exp(a)/factorial(x)"),
    ("Sum(p^(2*j + 1)/factorial(2*j + 1), (j, 0, oo))", "(exp(p) - exp(-p))/2"),
    ("Sum(binomial(a + j - 1, j)*p^j, (j, 0, oo))", "(1 - p)^(-a)"),
    ("Sum(binomial(2*j, j)/(j + 1)*p^j*(1 - p)^(j + 1), (j, 0, oo))", "min(1, (1 - p)/p)"),
    ("Sum(p^j/(j*(j + 1)), (j, 1, oo))", "1 + (1 - p)*log(1 - p)/p"),
    ("Sum((-1)^j/(2*j + 1), (j, 0, oo))", "Pi/4"),
    ("Sum(p^(2*j + 1)/(2*j + 1), (j, 0, oo))", "log((1 + p)/(1 - p))/2"),
    ("Sum(1/((2*j - 1)*j), (j, 1, oo))", "log(4)"),
    ("Sum(1/(j^2*(j + 1)^2), (j, 1, oo))", "Pi^2/3 - 3"),
    ("Sum(Sum(1/l, (l, 1, j))*p^j, (j, 1, oo))", "-log(1 - p)/(1 - p)"),
    ("Derivative(Sum(a^j/factorial(j), (j, 0, oo)), a)", "exp(a)"),
    ("Subs(Derivative(Sum(exp(-a)*(a*s)^j/factorial(j), (j, 0, oo)), (s, 2)), s, 1)", "a^2"),
    ("Derivative(Sum(p^j/j, (j, 1, oo)), p)", "1/(1 - p)"),
    ("Product(2*j - 1, (j, 1, n))", "factorial(2*n)/(2^n*factorial(n))"),
    ("Product(a^j, (j, 1, n))", "a^(n*(n + 1)/2)"),
    ("Product(4*j^2/(4*j^2 - 1), (j, 1, oo))", "Pi/2"),
    ("binomial(1/2, n)", "(-1)^(n - 1)*binomial(2*n, n)/(4^n*(2*n - 1))"),
    ("binomial(-a, m)", "(-1)^m*binomial(a + m - 1, m)"),
    ("floor(n/3) + floor((n + 1)/3) + floor((n + 2)/3)", "n"),
    ("Product((j^3 - 1)/(j^3 + 1), (j, 2, oo))", "2/3"),
    ("floor(a) + floor(a + 1/2)", "floor(2*a)"),
    ("floor(floor(a)/3)", "floor(a/3)"),
    ("floor(2*p) + ceiling(p)", "2 if p >= 1/2 else 1"),
    ("(-1)^(n*(n + 1))", "1"),
    ("min((1 + p)^n, 1 + n*p)", "1 + n*p"),
]


@pytest.mark.parametrize(("left", "right"), TRUE)
def test_it_is_proved_and_a_near_miss_is_not(left, right):
    assert attempt(left, right).proved
    assert not attempt(left, f"({right})*(1 + 1/10^30)").proved
