"""Limits, coefficients, floors, ranges written as conditions, and functions that are defined by others."""

import itertools
import operator

import pytest
import sympy as sp

import exactsub as es
from exactsub.notation import tree
from exactsub.notation.differentiation import NotDifferentiated, derivative
from exactsub.notation.from_sympy import from_sympy
from exactsub.notation.reading.reader import read
from exactsub.notation.to_sympy import to_sympy
from exactsub.notation.tree import Side
from exactsub.notation.writing.as_written import LatexTreeWriter, TreeWriter
from exactsub.notation.writing.latex import formula
from exactsub.notation.writing.printer import MathematicaPrinter, Printer, PythonPrinter, TextPrinter

j, m, n, p, s, t = sp.symbols("j m n p s t")

LIMITS = [
    (r"\lim_{n\to\infty} p^n", Side.BOTH, True),
    ("lim_(n→∞) pⁿ", Side.BOTH, True),
    ("Limit[p^n, n -> Infinity]", Side.BOTH, True),
    (r"\lim_{t\rightarrow-\infty} e^t", Side.BOTH, False),
    ("limit(1/x, x, oo, '-')", Side.BOTH, False),
    ("Limit(1/t!, t, oo)", Side.BOTH, True),
    ("Limit((-1/2)**t, t, oo)", Side.BOTH, True),
    ("Limit(Sum(p**j, (j, 0, t)), t, oo)", Side.BOTH, True),
    ("Limit(binomial(n, t), t, oo)", Side.BOTH, True),
    ("Limit(binomial(t, 2), t, oo)", Side.BOTH, False),
    ("Limit(t/floor(t)!, t, oo)", Side.BOTH, False),
    ("Limit(1/n, n, 0)", Side.BOTH, False),
    (r"\lim_{p\to0^+} p\ln p", Side.ABOVE, False),
    (r"\lim_{p\to0+} p", Side.ABOVE, False),
    (r"\lim\limits_{p\to1^{-}} q", Side.BELOW, False),
    (r"\lim_{p\downarrow0} p", Side.ABOVE, False),
    (r"\lim_{p\uparrow1} p", Side.BELOW, False),
    ("Limit(p, p, 1, dir='-')", Side.BELOW, False),
    ("Limit[p, p -> 1, Direction -> 1]", Side.BELOW, False),
    ('Limit[p, p -> 0, Direction -> "FromAbove"]', Side.ABOVE, False),
]
SAME = [
    (r"2\lim_{n\to\infty} n p^n + 1", "2*Limit(n*p**n, n, oo) + 1"),
    (r"\left(\lim_{p\to0} p^2\right) + p", "Limit(p**2, p, 0) + p"),
    (r"\lim_{p\to1} q", "Limit(1 - p, p, 1)"),
    (r"n! [s^n] e^s + 1", "n!*SeriesCoefficient(exp(s), (s, 0, n)) + 1"),
    (r"\left[z^{n-1}\right] \frac{1}{1-z}", "SeriesCoefficient[1/(1-z), {z, 0, n-1}]"),
    ("[q^n] (1+q)^m", "Coefficient[(1+q)^m, q, n]"),
    ("Coefficient[(1+s)^m, s^2]", "Coefficient[(1+s)^m, s, 2]"),
    (r"\left\lfloor n/2 \right\rfloor^2 \lceil p \rceil", "floor(n/2)**2*ceil(p)"),
    ("⌊n/2⌋ + ⌈√2⌉", "Floor[n/2] + Ceiling[Sqrt[2]]"),
    (r"2n \bmod 3", "2*n - 3*floor(2*n/3)"),
    ("1 + n % 2", "1 + Mod(n, 2)"),
    (r"\sum_{j\ge0} p^j", "Sum(p**j, (j, 0, oo))"),
    (r"\sum_{j>m}^{n} j", "Sum(j, (j, m + 1, n))"),
    (r"\prod_{0\le j<n} (j+p)", "Product(j + p, (j, 0, n - 1))"),
    (r"\sum_{n\ge j>0} j", "Sum(j, (j, 1, n))"),
    (r"\sum_{j\in\mathbb{Z}} p^{|j|}", "Sum(p**abs(j), (j, -oo, oo))"),
    (r"\sum_{j=-\infty}^{0} 2^j", "Sum[2^j, {j, -Infinity, 0}]"),
    (r"\sum_{0\le j\le\sqrt5} j", "Sum(j, (j, 0, floor(sqrt(5))))"),
    (r"\Gamma(n+1)^2", "gamma(n + 1)**2"),
    ("harmonic(j)", "Sum(1/l, (l, 1, j))"),
    ("gamma*(1 - p)", r"\gamma \cdot (1 - p)"),
    (
        "binomial(-n, m) + binomial(1/2, m) + binomial(n, 1/2)",
        r"\binom{-n}{m} + {1/2 \choose m} + \binom{n}{1/2}",
    ),
]


@pytest.mark.parametrize(("text", "side", "whole"), LIMITS)
def test_a_limit_has_its_side_and_its_kind_of_numbers(text, side, whole):
    reading = read(text)
    assert (reading.tree.side, reading.tree.whole) == (side, whole)
    assert any("whole numbers" in note for note in reading.notes) == whole


@pytest.mark.parametrize(("text", "means"), SAME)
def test_spellings_of_one_formula(text, means):
    assert read(text).tree == read(means).tree


@pytest.mark.parametrize("text", [case[0] for case in LIMITS + SAME])
def test_what_is_written_reads_back(text):
    reading = read(text)
    printers = (Printer(), TextPrinter(), PythonPrinter(), MathematicaPrinter())
    texts = [printer.write(reading.value) for printer in printers]
    texts += [TreeWriter(Printer()).write(reading.tree), f"${LatexTreeWriter().write(reading.tree)}$"]
    for written in (*texts, f"${formula(reading.value)}$"):
        if "gamma" not in text:  # a Greek letter before a bracket is taken for a function
            assert read(written).value == reading.value, written
    assert to_sympy(from_sympy(reading.value)) == reading.value


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (r"\lim p^n", "its variable and its point"),
        (r"\lim_{n\to n+1} n", "depends on n"),
        (r"\lim_{p\to q} p", "depends on q"),
        (r"\lim_{n\to2\infty} n", "plus or minus infinity"),
        (r"\lim_{n\to\infty} 1 + 1/n", "also stands outside"),
        (r"\lim_{p\to0} p + q", "also stands outside"),
        (r"\lim_{q\to0} pq", "does p vary with q"),
        ("[q^n] p/(1-q)", "does p vary with q"),
        ("[s^n] 1/(1-s) + s", "also stands outside"),
        ("[p^2] (1+n)", "a coefficient, or a factor"),
        (r"\left[\frac{s^n}{n!}\right] e^s", "a coefficient, or a factor"),
        ("[s^s] (1+s)", "cannot depend"),
        ("SeriesCoefficient[1/s, {s, 1, n}]", "around 0"),
        ("Coefficient[s, s, 1/2]", "whole number"),
        (r"\lfloor p \rceil", "closes nothing"),
        (r"n + 1 \bmod 2", "how far"),
        (r"n \bmod 2m", "how far"),
        ("-n % 3", "how far"),
        ("5% (1-p)", "cannot read"),
        (r"\sum_j p^j", "both limits"),
        (r"\sum_{j<n} j", "both limits"),
        (r"\sum_{m\le j} j", "both limits"),
        (r"\sum_{0\le j\ge n} j", "both limits"),
        (r"\sum_{n\ge j} j", "is the index n or j"),
        (r"\sum_{j\in\mathbb{N}} p^j", "at 0 or at 1"),
        (r"\sum_{l\le j<l\le n} j", "rename"),
        (r"\Gamma n", "gamma function, or a letter"),
        ("gamma + gamma(n)", "a function or a factor"),
        *((text, "integrals are out of scope") for text in (r"\int_0^1 t\,dt", "∫ t dt", "Integrate[t, t]")),
        *((f"{name}(t, (t, 0, 1))", "integrals are out of scope") for name in ("Integral", "integrate")),
    ],
)
def test_refusals_name_their_cause(text, cause):
    with pytest.raises(es.FormulaError, match=cause):
        read(text)


@pytest.mark.parametrize("relations", list(itertools.product(("<", r"\le"), repeat=3)))
def test_a_chain_below_a_sum_has_the_terms_that_meet_it(relations):
    first, second, third = relations
    total = read(rf"\sum_{{1/2 {first} j {second} l {third} n/2}} 2^j 3^l").value
    tests = [operator.lt if relation == "<" else operator.le for relation in relations]
    for size in (8, 9):
        pairs = itertools.product(range(size), repeat=2)
        chains = ((0.5, a, b, size / 2) for a, b in pairs)
        kept = [chain for chain in chains if all(test(*chain[at : at + 2]) for at, test in enumerate(tests))]
        assert total.subs(n, size).doit() == sum(2**a * 3**b for _, a, b, _ in kept)


@pytest.mark.parametrize(
    "expr",
    [
        sp.Mod(n - 4, m),
        sp.gamma(n + m),
        sp.harmonic(n),
        sp.harmonic(n, m),
        sp.catalan(n),
        sp.rf(m - 3, n),
        sp.ff(m, n),
    ],
)
def test_defined_functions_have_the_values_of_sympys(expr):
    defined = to_sympy(from_sympy(expr))
    assert not defined.has(expr.func)
    for point in ({n: a, m: b} for a in range(5) for b in (1, 2, 5)):
        assert defined.subs(point).doit() == expr.subs(point)
    for written in (Printer().write(expr), MathematicaPrinter().write(expr), formula(expr)):
        assert read(written).value == defined


def test_a_sympy_limit_keeps_its_direction():
    assert from_sympy(sp.Limit(1 / t, t, 0)).side is Side.ABOVE
    assert from_sympy(sp.Limit(1 / t, t, 0, "+-")).side is Side.BOTH
    assert from_sympy(sp.Limit(p**n, n, sp.oo)) == read("Limit(p**n, n, oo)").tree
    assert sp.sympify(Printer().write(es.parse("Limit(1/t, t, 0)"))) == sp.Limit(1 / t, t, 0, "+-")


def test_a_sympy_integral_is_refused():
    with pytest.raises(es.FormulaError, match="integrals are out of scope"):
        es.verify(sp.Integral(t, (t, 0, 1)), "1/2")


@pytest.mark.parametrize("text", ["Limit(s*m, s, n)", "Coefficient[s m, s, n]"])
def test_sympy_nodes_bind_their_variable(text):
    value = es.parse(text)
    assert value.free_symbols == {m, n}
    assert value.subs(s, 2) == value
    assert value.subs(n, 2) == es.parse(text.replace("n)", "2)").replace("n]", "2]"))
    assert value.subs(m, s).free_symbols == {s, n}


@pytest.mark.parametrize(
    "text", ["floor(p)", "Limit(p**n, n, oo)", "[s^n] 1/(1-p*s)", "Sum(p**-j, (j, -oo, 0))"]
)
def test_no_derivative_is_taken_through(text):
    body = read(text).tree
    with pytest.raises(NotDifferentiated):
        derivative(body, "p", 1)
    assert derivative(body, "t", 1).value == tree.ZERO
