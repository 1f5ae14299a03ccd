import contextlib
import random

import pytest
import sympy as sp
from flint import fmpq
from floating_point import Unreliable, floating_value
from hypothesis import given, settings
from hypothesis import strategies as st
from random_formulas import random_pair
from reference import FORMULAS

import exactsub as es
from exactsub.notation import tree
from exactsub.notation.reading.reader import read
from exactsub.notation.writing.as_written import LatexTreeWriter, TreeWriter
from exactsub.notation.writing.printer import Printer, TextPrinter


def same(a, b):
    return a == b or sp.expand(a - b) == 0 or sp.simplify(a - b) == 0


@pytest.mark.parametrize("case", FORMULAS["read"], ids=lambda case: case["text"][:30])
def test_formulas_as_people_type_them(case):
    if case["means"] is None:
        with pytest.raises(es.FormulaError) as refusal:
            es.parse(case["text"], case["syntax"])
        assert refusal.value.position
    else:
        assert same(es.parse(case["text"], case["syntax"]), sp.sympify(case["means"]))
        assert same(es.parse(case["text"]), sp.sympify(case["means"]))


@pytest.mark.parametrize(
    ("text", "means"),
    [
        (r"$VAR({\bf X}_i) = 2pq$.", "2*p*(1-p)"),
        (r"\[ H_1(p) = 2p. \]", "2*p"),
        (r"\begin{align} E(X_i) &= 1 + p \times \\ &\times k. \end{align}", "1 + p*k"),
        (r"\frac{d\,VAR}{dp} = \frac12 p^2q", "p**2*(1-p)/2"),
        (r"{n \choose 2} + {1 \over k}", "binomial(n, 2) + 1/k"),
        (r"\sqrt[3]{p} \sqrt p", "p**Rational(5, 6)"),
        (r"p\log_2 p + \log_23", "p*log(p, 2) + log(3, 2)"),
        (r"\ln^2 p + e^{-i}", "log(p)**2 + exp(-i)"),
        (r"\left|1-2p\right| \, 2^ip", "Abs(1-2*p)*2**i*p"),
        (r"\max(p, 1-p)", "Max(p, 1-p)"),
        (r"\frac{n!}{j!\,(n-j)!}", "factorial(n)/factorial(j)/factorial(n-j)"),
        (
            r"\begin{cases} 1, & \text{if } p \le 1/2, \\ p & \text{otherwise.} \end{cases}",
            "Piecewise((1, p <= S.Half), (p, True))",
        ),
        (
            r"\left\{\begin{array}{ll} 1 & 0 < p < k \\ 2 & \mbox{else} \end{array}\right.",
            "Piecewise((1, (p > 0) & (p < k)), (2, True))",
        ),
        (r"\sum\limits_{j=0}^\infty p^j", "Sum(p**j, (j, 0, oo))"),
        (r"(0, 1) \begin{pmatrix} k \\ p \end{pmatrix}", "p"),
        ("-p**2 + 2**-i**2 + 1e-3", "-(p**2) + 2**(-(i**2)) + Rational(1, 1000)"),
        ("sp.Rational(1, 2)*math.log2(pow(p, i))", "log(p**i, 2)/2"),
        ("p/k/i", "p/(k*i)"),
        ("Log[2, p] + Sum[j, {j, i}]", "log(p, 2) + Sum(j, (j, 1, i))"),
        ("Piecewise[{{1, p < 1/2}}]", "Piecewise((1, p < S.Half), (0, True))"),
        ("(1−𝑝)(𝑘𝑝)ⁱ⁻¹ + √5 + p⁻²", "(1-p)*(k*p)**(i-1) + sqrt(5) + p**-2"),
        ("−plog₂(p)", "-p*log(p, 2)"),
    ],
)
def test_more_of_each_kind(text, means):
    assert same(es.parse(text), sp.sympify(means))


@pytest.mark.parametrize(
    "text",
    [
        *(
            r"1/k\,p",
            r"\log 2p",
            r"\log(p)^2",
            r"$p^i^2$",
            r"${1-p}^2$",
            r"$k{1-p}$",
            r"\sum_{j=0}^i p^j + j",
            r"\sum_j p^j",
            r"\sum_{j=0}^i a_j",
        ),
        *(
            r"\frac{1}{2}^",
            r"\sqrt{-1}",
            r"2\,000",
            r"p^-1 \,",
            r"f(p)",
            r"\sin p",
            r"(1-p]",
            r"p + p = 2p",
            r"\text{roughly } p",
            r"50\% p",
        ),
        *(
            "1/2p",
            "1/kp",
            "p2",
            "(1−p)2",
            "2½",
            "2^ip",
            "(kp)^2i",
            "sin(p)",
            "p, k",
            "1/0",
            "Piecewise((1, Sum(Piecewise((1, j > 0), (2, True)), (j, 0, i)) > k), (0, True))",
            "I*p",
            "",
            "p < 1",
            "√2p",
            "0.33...",
            "n!!",
        ),
        *("__import__('os').system('true')", "p.__class__", "lambda: 1", 'Run["ls"]', "exec('1')"),
    ],
)
def test_what_is_ambiguous_or_not_a_formula_is_refused(text):
    with pytest.raises(es.FormulaError):
        es.parse(text)


@pytest.mark.parametrize(
    "text",
    [
        "9^{9^{9^9}}",
        "9**9**9**9",
        "(" * 50000 + "p" + ")" * 50000,
        "p+" * 300000 + "p",
        "1e999999999",
        "(10**7)!",
        "exp(exp(exp(100)))",
        "exp(10^9*log(9))",
        "(p^999999)^999999",
        "binomial(10^9, 10^8)",
        "p" + "^p" * 5000,
        r"\sqrt" * 5000 + "{p}",
        "9^999999*" * 500 + "1",
    ],
    ids=lambda text: text[:20],
)
def test_limits(text):
    with pytest.raises(es.FormulaError, match="limit"):
        es.parse(text)


@pytest.mark.parametrize(
    "text",
    [
        "CRootOf(1, 0)",
        "RootSum(0, Lambda(x, x))",
        "RootSum(x**2 - 2, Lambda(x, 1/(x**2 - 2)))",
        "LeastRoot(p, 2)",
    ],
)
def test_a_root_that_does_not_exist_is_refused(text):
    with pytest.raises(es.FormulaError, match="polynomial"):
        es.parse(text)


def test_conventions_are_reported():
    notes = " ".join(read("H_1(p) = q \\log 2 + \\\\ + 1").notes)
    assert all(part in notes for part in ("H_1(p)", "q is 1 - p", "base e", "counts once"))


PIECES = r"""p k i j q 1 2 10 0.5 + - * / ^ ** _ ( ) [ ] { } , = < | ! \frac \sqrt \sum
\binom \log log Sum Min Piecewise Matrix
\left \right \, \\ & \begin{cases} \end{cases}
\begin{pmatrix} \end{pmatrix} \text{if} oo ² ½ √ $ . if else True Lambda RootSum
LeastRoot CRootOf Rational \over e and Eq Subscript Root \sum_{j=0}^i (p,k) (p<1)""".split()


def test_any_jumble_gives_a_value_or_a_refusal():
    chooser, values = random.Random(0), 0
    for _ in range(20000):
        text = chooser.choice(["", " "]).join(chooser.choices(PIECES, k=chooser.randint(1, 7)))
        with contextlib.suppress(es.FormulaError):
            values += isinstance(es.latex(es.parse(text)), str)
    assert values > 300


@settings(max_examples=300)
@given(st.text(max_size=12), st.sampled_from([None, "latex", "python", "mathematica", "unicode"]))
def test_any_text_gives_a_value_or_a_refusal(text, syntax):
    with contextlib.suppress(es.FormulaError):
        assert isinstance(es.parse(text, syntax), sp.Expr | sp.MatrixBase)


@pytest.mark.parametrize(
    "text",
    [
        *(
            "p(j)",
            "s (n)",
            "G (s + 1)",
            "p(n, k)",
            "x[1]",
            "p[j + 1]",
            "E(X)",
            "E[X]",
            "Sqrt[p] a[j]",
            "Log[p] f[1 - p]",
        ),
        *(r"\phi(1-p)", r"\pi(n)", r"f^2(1-s)", r"f^{-1}(s)", r"G^{(2)}", r"m{(t)}", r"f\,(x)", r"{g}(s+1)"),
        *(r"[z^n/n!] e^z", r"p \, [s] \, s", r"\left[x^n y^m\right] x y", r"$[x]$", r"\{x\}"),
        *(r"\prod_{j=1}^n j \cdot p", r"\sum_{i=1}^n i + i", "Sum[Subscript[a, j + 1], {j, 1, n}]"),
        *(
            "n^2 = n",
            "n! = n",
            "sqrt(p) = p",
            "|a| = a",
            "a*b = 1",
            "y = y^2",
            "H = (n+1)^2 = n",
            r"e^{p} = 1",
        ),
        *(
            "e^2-2e+1",
            "(2e-1)/e",
            "Exp[2]-2E+1",
            "{{1, 2}, {3, 4}} {{1, 0}, {0, 1}}",
            r"\prod_{j=1}^n j / n!",
        ),
        *("E(X+1)", "C^n_2", r"\frac{\delta}{\delta p} p^2", r"\frac{D}{Dp} p^2"),
        *(r"\frac{d}{dp} p^2 = p", "(f(p) + 1)^2 = 1", "Sum(j, (j, 1, n)) = n", "$ab = 1$"),
    ],
)
def test_notation_with_a_usual_meaning_is_not_read_as_something_else(text):
    with pytest.raises(es.FormulaError):
        es.parse(text)


@pytest.mark.parametrize(
    ("text", "means"),
    [
        (r"$p[1 + (n-1)p]$", "p*(1 + (n - 1)*p)"),
        (r"$a^2(1-p) + k(k+1) + 2(p)$", "a**2*(1 - p) + k*(k + 1) + 2*p"),
        (r"\frac{d}{d+1} + p^{(n-1)}", "d/(d + 1) + p**(n - 1)"),
        (r"\sigma^2 = EX = p", "p"),
        (r"k \sum_{k=1}^n k", "k*Sum(k, (k, 1, n))"),
        (r"\prod_{j=1}^n j \prod_{l=1}^j l", "Product(j*Product(l, (l, 1, j)), (j, 1, n))"),
        ("Sqrt[p] a (j)", "sqrt(p)*a*j"),
    ],
)
def test_plain_products_still_read(text, means):
    assert es.parse(text) == sp.sympify(means)


@pytest.mark.parametrize(
    ("text", "means"),
    [
        (r"\frac1e", "exp(-1)"),
        (r"\sqrt e", "sqrt(E)"),
        (r"$p^e$", "p**E"),
        (r"\log_e p + \log^{2}_e k", "log(p) + log(k)**2"),
        ("𝑒^𝑝", "exp(p)"),
    ],
)
def test_e_is_eulers_number_without_braces_too(text, means):
    reading = read(text)
    assert reading.value == sp.sympify(means) and "e is Euler's number" in reading.notes


def test_e_is_a_letter_as_a_label_or_if_it_is_declared():
    assert es.parse("$p_e$") == sp.Symbol("p_e")
    assert read(r"\frac1e + \log_e 2", variables=["e"]).value == sp.sympify("1/e + log(2, e)")


def test_the_tree_is_the_formula_as_written():
    formula = read(r"\sum_{j=0}^n \sqrt{a}^2 - \log(b/b)").tree
    total, negated = formula.terms
    assert (total.index, total.position, formula.free_names) == ("j", 7, {"a", "b", "n"})
    assert total.body == tree.Power(tree.Power(tree.Name("a"), tree.HALF), tree.number(2))
    assert negated.operand == tree.Call(tree.Function.LOG, (tree.Divide(tree.Name("b"), tree.Name("b")),))
    assert [node.position for node in tree.walk(formula) if isinstance(node, tree.Name)] == [20, 12, 32, 34]


@pytest.mark.parametrize("writer", [TreeWriter(Printer()), TreeWriter(TextPrinter()), LatexTreeWriter()])
def test_a_tree_reads_back_as_it_is_written(writer):
    compared = 0
    for seed in range(150):
        with contextlib.suppress(es.FormulaError, Unreliable):
            formula = read(random_pair(seed).left).tree
            point = {name: fmpq(1, 3) if name in "psaby" else fmpq(2) for name in formula.free_names}
            value = floating_value(formula, point)
            back = read(writer.write(formula), "latex" if isinstance(writer, LatexTreeWriter) else None).tree
            assert abs(floating_value(back, point) - value) < 1e-12 * (1 + abs(value)), writer.write(formula)
            compared += 1
    assert compared > 80
