import random

import pytest

from exactsub.manuscripts.documents.parts import Row
from exactsub.manuscripts.formulas.chains import chains_of
from exactsub.manuscripts.formulas.reading import Reader
from exactsub.manuscripts.formulas.usage import Usage
from exactsub.notation.reading.reader import read
from exactsub.support.errors import FormulaError


def cut(text):
    return chains_of([Row(row, 0) for row in text.split("||")])


def shown(chains):
    return ["".join(chain.text.replace("&", "").replace("\\\\", "").split()) for chain in chains]


@pytest.mark.parametrize(
    ("text", "chains", "conditions"),
    [
        ("a &= b || &= c", ["a=b=c"], []),
        ("a &= b + || & + c", ["a=b++c"], []),
        ("a &= b = || &= c", ["a=b=c"], []),
        ("a &= b & c &= d", ["a=b", "c=d"], []),
        (r"a &= b && \text{by (3)} || &= c", ["a=b=c"], []),
        (r"f(n) = n, \quad n = 1, 2, \ldots", ["f(n)=n"], ["n=1"]),
        (r"f(x) = 1 \text{ for } 0 < x < 1.", ["f(x)=1"], ["0<x<1"]),
        (r"a = b \implies c = d", ["a=b", "c=d"], []),
        (r"\boxed{a = b} \qedhere", ["a=b"], []),
        (r"P(X = 1, Y = 2) = 0", ["P(X=1,Y=2)=0"], []),
        (r"a = \left( b \right. || \left. + c \right)", [r"a=(b\right.\left.+c)"], []),
    ],
)
def test_chains_and_their_conditions(text, chains, conditions):
    found = cut(text).chains
    assert shown(found) == chains and shown(found[0].conditions) == conditions


@pytest.mark.parametrize("text", ["f(x = 1", "a = b)", "E[X) = 1", r"a = \frac{(1}{2}", r"P\{X = 1] = 0"])
def test_an_unbalanced_bracket_is_found(text):
    assert cut(text).unbalanced is not None


@pytest.mark.parametrize(
    "text",
    [
        r"x \in (0, 1]",
        r"x \in ]0, 1[",
        r"f = \left\{ \begin{array}{ll} 1 & x > 0 \\ 0 & x < 0 \end{array} \right.",
        r"a = b \quad (\text{since it is even)}",
        r"a = \Big[ b || + c \Big]",
        r"\left. f(x) \right]_0^1 = 2",
    ],
)
def test_brackets_that_only_seem_unbalanced(text):
    assert cut(text).unbalanced is None


@pytest.mark.parametrize(
    "text",
    [
        r"\frac{1}{} = 2",
        "x^{} = 1",
        "E() = 1",
        "(n + ) = 1",
        r"\sum_{i=}^n i",
        r"\sum_{=1}^n i",
        "P(|D) = 1",
        r"P(A \cap _{1})",
        "p^ + 2 = 1",
        r"P(Y \le ) = 0",
        r"{n \choose }",
        "a + = b",
        "E[X_] = 1",
    ],
)
def test_a_missing_symbol_is_found(text):
    found = cut(text)
    assert found.hole is not None or found.unbalanced is not None


@pytest.mark.parametrize(
    "text",
    [
        "F(t-) = F(t+)",
        r"\lim_{x \to 0+} f",
        r"P(\cdot | B)",
        "(G, +)",
        "{}_n C_k",
        "^nC_k",
        r"\sum_{i}^{} a_i",
        "a^{}_i",
        r"\mathbb{Z}_{\ge 0}",
        r"\underbrace{a}_{=1}",
        "x^+ y",
        "(|x| + 1)",
        r"A = \{\}",
        r"30 ^\circ",
    ],
)
def test_what_only_seems_to_lack_a_symbol(text):
    assert cut(text).hole is None


def test_empty_braces_are_no_argument():
    with pytest.raises(FormulaError, match="braces are empty"):
        read(r"\frac{1}{} 2", "latex")


def test_arithmetic_is_read_as_the_reader_of_formulas_reads_it():
    chooser = random.Random(0)

    def formula(depth):
        if depth == 0:
            return chooser.choice(["p", "n", "2", "13", r"\alpha", "0.5"])
        a, b = formula(depth - 1), formula(chooser.randrange(depth))
        forms = ["{} + {}", r"\frac{{{}}}{{{}}}", r"({}) \cdot ({})", "({})^{{{}}}", r"\binom{{{}}}{{{}}}"]
        return chooser.choice(forms).format(a, b)

    compared = 0
    for _ in range(150):
        text = formula(2)
        try:
            expected = read(text, "latex").tree
        except FormulaError:
            continue
        assert Reader(Usage([])).read(text).tree == expected, text
        compared += 1
    assert compared > 100


def test_any_text_is_cut_and_then_read_or_refused():
    chooser = random.Random(1)
    pieces = r"""a X E P f 1 0.5 ( ) [ ] { } ^ _ ' = < + - , | & \\ \frac \sum \int d \left. \right.
        \text{if} \dots \mathbb \sqrt \begin{cases} \end{cases} \% \mid \cap \lim \to \log \Delta
        \underbrace \stackrel""".split()
    outcomes = set()
    for _ in range(3000):
        for chain in cut(" ".join(chooser.choices(pieces, k=chooser.randint(1, 9)))).chains:
            for side in chain.sides:
                try:
                    Reader(Usage([side.atoms])).read(side.text)
                    outcomes.add("read")
                except FormulaError:
                    outcomes.add("refused")
    assert outcomes == {"read", "refused"}
