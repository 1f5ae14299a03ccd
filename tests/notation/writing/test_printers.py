import pytest
import sympy as sp
from flint import fmpq
from floating_point import floating_value
from hypothesis import given, settings
from hypothesis import strategies as st
from reference import FORMULAS

import exactsub as es
from exactsub import i, k, p
from exactsub.notation.from_sympy import from_sympy
from exactsub.notation.writing.latex import escape
from exactsub.notation.writing.printer import MathematicaPrinter, PythonPrinter, exact_string, text

j = sp.Symbol("j")
WRITERS = [
    (es.latex, "latex"),
    (lambda x: es.latex(x, width=14), "latex"),
    (text, None),
    (exact_string, None),
    (PythonPrinter().write, "python"),
    (MathematicaPrinter().write, "mathematica"),
]
POINTS = [{"i": fmpq(3), "k": fmpq(5), "p": fmpq(2, 7)}, {"i": fmpq(2), "k": fmpq(2), "p": fmpq(10, 11)}]


def grown(parts):
    pairs = st.tuples(parts, parts)
    return st.one_of(
        pairs.map(lambda x: x[0] + x[1]),
        pairs.map(lambda x: x[0] - x[1]),
        pairs.map(lambda x: x[0] * x[1]),
        pairs.map(lambda x: x[0] / (x[1] ** 2 + 1)),
        st.tuples(parts, st.sampled_from([2, 3, i, i - 1, 2 * i])).map(lambda x: x[0] ** x[1]),
        parts.map(lambda x: sp.sqrt(x**2 + 2)),
        parts.map(lambda x: sp.log(x**2 + 2, 2)),
        parts.map(lambda x: x if x.has(j) else sp.Sum(x * p**j + j, (j, 0, i))),
        parts.map(lambda x: sp.Piecewise((x, k * p < 1), (i, True))),
        parts.map(lambda x: sp.expand(x * (1 - p) ** 3)),
    )


leaves = st.sampled_from(
    [
        i,
        k,
        p,
        1 - p,
        k * p - 1,
        sp.log(3, 2),
        sp.binomial(k, i),
        sp.Min(1, k * p),
        *map(sp.Rational, (2, -3, "1/2", "-5/12")),
    ]
)


@settings(max_examples=150)
@given(st.recursive(leaves, grown, max_leaves=7))
def test_whatever_is_printed_reads_back_equal(expr):
    for write, syntax in WRITERS:
        back = es.parse(write(expr), syntax)
        for point in POINTS:
            first, second = (floating_value(from_sympy(x), point) for x in (back, expr))
            assert abs(first - second) < 1e-20, write(expr)


def results():
    two, any_k = es.Percolation(2), es.Percolation()
    yield from (
        two.entropy(4),
        two.matrix(2),
        two.moment(i, 5),
        any_k.variance_derivative(i),
        any_k.runs(i),
        any_k.dimension(),
    )
    yield from (es.Percolation(n).extinction(sp.oo) for n in (2, 3, 4, 7))
    yield from (
        es.Percolation(7, "1/2").extinction(sp.oo),
        es.Substitution("a -> ab; b -> ac; c -> a").mean(i),
    )
    yield from (
        es.Substitution("random-fibonacci").word_entropy(3),
        es.Percolation(2, "1/7").probability(13, 1),
    )


@pytest.mark.parametrize("value", list(results()), ids=lambda value: type(value).__name__)
def test_results_read_back(value):
    for write, syntax in WRITERS:
        assert es.verify(write(value), value, syntax=syntax), write(value)


def test_json_and_python_text_mean_the_same_to_sympy():
    value = es.Percolation(2).variance(i) + sp.Symbol("beta") + sp.Rational(1, 3)
    assert es.verify(sp.sympify(exact_string(value)), value)
    assert eval(PythonPrinter().write(sp.Rational(1, 3)), vars(sp)) == sp.Rational(1, 3)


@pytest.mark.parametrize("case", FORMULAS["write"][:-1])
def test_the_look(case):
    assert es.latex(sp.sympify(case["expression"])).replace(" ", "") == case["latex_like"].replace(" ", "")


def test_long_formulas_are_broken_and_matrices_show_binomials():
    assert r"\\" in es.latex(sp.sympify(FORMULAS["write"][-1]["expression"]))
    assert r"\binom{4}{1} p (1 - p)^3" in es.latex(es.Percolation(2).matrix(2))
    assert es.latex(es.Percolation(2).entropy(3)).count(r"\log_2") == 3


def test_nothing_is_overfull(typeset):
    two = es.Percolation(2)
    values = [
        two.entropy(3),
        two.entropy(4),
        two.distribution(3),
        two.moment(i, 4),
        es.Percolation().variance_derivative(i),
        es.Percolation(4).extinction(sp.oo),
    ]
    assert (
        typeset(
            "\n\n".join(f"\\begin{{equation}} H_3 = {es.latex(value)} \\end{{equation}}" for value in values)
        )
        == []
    )


def test_tables_wide_matrices_macros_and_hostile_text_compile(typeset):
    hostile = r"\input{/etc/passwd} $ & % # _ ^ ~ { <|> ñ λ Ж" + '"'
    macros = es.macros(
        {"Hthree": es.Percolation(2).entropy(3), "Law": es.Substitution("α -> αж | ε; ж -> α").words(2)}
    )
    body = [
        macros,
        r"\[\Hthree\] \[\Law\]",
        es.latex(es.fit(2, "1..9", digits=5)),
        escape(hostile),
        f"${es.latex(sp.Symbol(hostile))}$",
    ]
    assert typeset("\n\n".join(body)) == []
    typeset(f"\\[{es.latex(es.Percolation(2).matrix(5))}\\]")
    with pytest.raises(es.InvalidInput):
        es.macros({r"a}{\input{x}": p})
