import random

import pytest
import sympy as sp

import exactsub as es
from exactsub.notation.reading.reader import read
from exactsub.notation.writing.printer import Printer

j, n = sp.symbols("j n")


@pytest.mark.parametrize(
    ("text", "means"),
    [
        (r"1 + p + \dots + p^{n-1}", "Sum(p**j, (j, 0, n-1))"),
        ("1 + p + p² + … + pⁿ", "Sum(p**j, (j, 0, n))"),
        ("1 + 2 + ... + 100", "Sum(j, (j, 1, 100))"),
        (r"1 + \dots + n", "Sum(j, (j, 1, n))"),
        (r"1 + 4 + \dots + n^2", "Sum(j**2, (j, 1, n))"),
        (r"1 + 3 + \dots + (2n-1)", "Sum(2*j-1, (j, 1, n))"),
        (r"1 + 3 + \dots + 2n-1", "Sum(2*j-1, (j, 1, n))"),
        (r"1 + 2 + \dots + n + (n+1)", "Sum(j, (j, 1, n+1))"),
        (r"1 + 2 + 4 + \dots + 2^n", "Sum(2**j, (j, 0, n))"),
        (r"1 + \frac12 + \frac13 + \dots + \frac1{2^n}", "Sum(1/j, (j, 1, 2**n))"),
        (r"1 + \frac1{\sqrt2} + \dots + \frac1{\sqrt n}", "Sum(1/sqrt(j), (j, 1, n))"),
        (r"\frac{1}{1\cdot2} + \frac{1}{2\cdot3} + \dots + \frac{1}{n(n+1)}", "Sum(1/(j*(j+1)), (j, 1, n))"),
        (r"\frac1{n+1} + \dots + \frac1{2n}", "Sum(1/j, (j, n+1, 2*n))"),
        (r"\binom n0^2 + \binom n1^2 + \dots + \binom nn^2", "Sum(binomial(n, j)**2, (j, 0, n))"),
        (r"\binom n0 - \binom n1 + \dots + (-1)^n \binom nn", "Sum((-1)**j*binomial(n, j), (j, 0, n))"),
        (r"1 - \frac12 + \frac13 - \dots - \frac1{2n}", "Sum((-1)**(j+1)/j, (j, 1, 2*n))"),
        (r"1 - p - p^2 - \dots - p^n + k", "1 + Sum(-p**j, (j, 1, n)) + k"),
        (r"a^{n-1} + a^{n-2}b + \dots + b^{n-1}", "Sum(a**(n-j)*b**(j-1), (j, 1, n))"),
        (r"m + (m+1) + \dots + n", "Sum(j, (j, m, n)) if n >= m - 1"),
        (r"\binom mm + \binom{m+1}m + \dots + \binom nm", "Sum(binomial(j, m), (j, m, n)) if n >= m - 1"),
        (r"1 + p + p^2 + \dots", "Sum(p**j, (j, 0, oo))"),
        (r"1 + p + \dots + p^n + \dots", "Sum(p**j, (j, 0, oo))"),
        (r"1 + 2p + 3p^2 + \cdots", "Sum(j*p**(j-1), (j, 1, oo))"),
        (r"1 + a + \frac{a^2}{2!} + \cdots", "Sum(a**j/j!, (j, 0, oo))"),
        (r"\frac12 + \frac14 + \frac18 + \cdots", "Sum(1/2**j, (j, 1, oo))"),
        (r"1 - \frac13 + \frac15 - \cdots", "Sum((-1)**j/(2*j+1), (j, 0, oo))"),
        (r"n(n-1)\cdots(n-r+1)/r!", "Product(n-j+1, (j, 1, r))/r!"),
        (r"n(n-1)\cdots(n-j+1)", "Product(n-l+1, (l, 1, j))"),
        (r"a(a+1)\cdots(a+n-1)", "Product(a+j-1, (j, 1, n))"),
        (r"n(n-1)\cdots2\cdot1", "Product(j, (j, 1, n))"),
        (r"2n(2n-1)\cdots(n+1)", "Product(j, (j, n+1, 2*n))"),
        (r"1 \cdot 3 \cdots (2n-1)", "Product(2*j-1, (j, 1, n))"),
        (r"2\cdot4\cdot6\cdots2n", "Product(2*j, (j, 1, n))"),
        (r"(1+p)(1+p^2)(1+p^4)\cdots(1+p^{2^n})", "Product(1+p**(2**j), (j, 0, n))"),
    ],
)
def test_dots_with_one_reading(text, means):
    reading = read(text)
    assert reading.value == es.parse(means)
    assert any(note.startswith("the dots are read as ") for note in reading.notes)


@pytest.mark.parametrize(
    "text",
    [
        # Each has two readings.
        *(r"1 + \dots + n^2", r"2 + 4 + \dots + 2^n", r"1 + \frac12 + \dots + \frac1{2^n}"),
        *(r"1 + 2 + \dots + n - 1", r"1 + 2 + \dots + 64", r"1 + 4 + \dots + 100", r"1\cdot2\cdots4n"),
        *("1/2*3/4*...*(2*n-1)/(2*n)", r"1\cdot2\cdots n/2"),
        # These may be the exponential series, Fibonacci's numbers, and the primes.
        *(r"1 + p + \frac{p^2}{2} + \dots", r"1 + p + 2p^2 + 3p^3 + \dots", r"2 + 3 + 5 + 7 + \dots"),
        # These are meant to stop, but do not say where.
        *(r"n(n-1)(n-2)\cdots", r"(1-\frac1n)(1-\frac2n)(1-\frac3n)\cdots", r"10 + 9 + 8 + \dots"),
        # The signs or the last term do not fit.
        *(r"1 - p + p^2 - \dots + p^n", r"1 + p + p^2 - \dots", r"-1 + p + \dots + p^{2n+1}"),
        *(r"1 + 3 + \dots + n", r"1 + 3 + 4 + \dots + n", r"1 + 2 + \dots + p", r"1 + np + \dots + p^n"),
        r"\frac1n + \frac2n + \dots + \frac nn + \dots",
        r"1 + \frac12 + \dots + \frac{1}{n(n-1)\cdots1}",
        # Too little is shown.
        *(r"1 + p + \dots", r"1 + 1 + \dots + 1", r"\dots + p + 1", r"1 + 2 + \dots + \dots + n"),
        *(r"1 + p + p^2 \dots", "0.333...", r"(1, 2, \dots, n)", r"\dots"),
    ],
)
def test_dots_that_leave_a_guess_are_refused(text):
    with pytest.raises(es.FormulaError, match="dots") as refusal:
        read(text)
    assert refusal.value.position


def test_terms_written_out_from_a_formula_give_that_formula_or_a_refusal():
    generator = random.Random(7)
    shapes = [
        "{a}*J + {b}",
        "(J + {b})**{a}",
        "p**({a}*J)",
        "J*{a}**J",
        "1/(J*(J + {b}))",
        "binomial(J + {b}, 2)",
    ]
    were_read = 0
    for _ in range(60):
        shape = generator.choice(shapes).format(a=generator.randint(1, 3), b=generator.randint(1, 4))
        term = sp.sympify(shape.replace("J", "j"))
        first = generator.randint(1, 3)
        shown = [Printer().expr(term.subs(j, first + step)) for step in range(generator.randint(2, 3))]
        text = " + ".join(f"({part})" for part in shown) + f" + ... + ({shape.replace('J', 'n')})"
        try:
            value = es.parse(text)
        except es.FormulaError:
            continue
        were_read += 1
        assert value.subs(n, 8).doit() == sum(term.subs(j, at) for at in range(first, 9)), text
    assert were_read > 50


def test_a_last_term_that_fits_only_by_its_value_is_refused():
    dice = r"2 \cdot \frac{1}{36} + 3 \cdot \frac{2}{36} + \cdots + "
    assert read(dice + r"7 \cdot \frac{6}{36}").value.doit() * 36 == 112
    for last in (r"12 \cdot \frac{1}{36}", r"10 \cdot \frac{3}{36}"):
        with pytest.raises(es.FormulaError, match="dots"):
            read(dice + last)
