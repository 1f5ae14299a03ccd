"""Equations 1 to 30, and the statements beside them: the rules, the matrices, and extinction."""

import itertools
from collections.abc import Iterator
from dataclasses import replace
from functools import cache

import sympy as sp

from exactsub.models.functions import parse
from exactsub.models.model import Bernoulli, Percolation, Substitution
from exactsub.notation.symbols import i, k, p, q
from exactsub.paper.claims import (
    DEFINITION,
    MISPRINT,
    OVERSTATED,
    Check,
    Claim,
    argued,
    chain,
    combined,
    equal,
    exactly,
    numerically,
)

M31 = r"\begin{pmatrix} \binom{2}{0} (1-p)^2 \\ \binom{2}{1} p (1-p) \\ \binom{2}{2} p^2 \end{pmatrix}"
M53 = r"""\begin{pmatrix} 1 & \binom{2}{0} (1-p)^2 & \binom{4}{0} (1-p)^4 \\
0 & \binom{2}{1} p (1-p) & \binom{4}{1} p (1-p)^3 \\ 0 & \binom{2}{2} p^2 & \binom{4}{2} p^2 (1-p)^2 \\
0 & 0 & \binom{4}{3} p^3 (1-p) \\ 0 & 0 & \binom{4}{4} p^4 \end{pmatrix}"""
_M95 = r"""\begin{pmatrix}
1 & \binom{2}{0} (1-p)^2 & \binom{4}{0} (1-p)^4 & \binom{6}{0} (1-p)^6 & \binom{8}{0} (1-p)^8 \\
0 & \binom{2}{1} p (1-p) & \binom{4}{1} p (1-p)^3 & \binom{6}{1} p (1-p)^5 & \binom{8}{1} p (1-p)^7 \\
0 & \binom{2}{2} p^2 & \binom{4}{2} p^2 (1-p)^2 & \binom{6}{2} p^2 (1-p)^4 & \binom{8}{2} p^2 (1-p)^6 \\
0 & 0 & \binom{4}{3} p^3 (1-p) & \binom{6}{3} p^3 (1-p)^3 & \binom{8}{3} p^3 (1-p)^5 \\
0 & 0 & \binom{4}{4} p^4 & \binom{6}{4} p^4 (1-p)^2 & \binom{8}{4} p^4 (1-p)^4 \\
0 & 0 & 0 & \binom{6}{5} p^5 (1-p) & \binom{8}{5} p^5 (1-p)^3 \\
0 & 0 & 0 & \binom{6}{6} p^6 & \binom{8}{6} p^6 (1-p)^2 \\
0 & 0 & 0 & 0 & \binom{8}{7} p^7 (1-p) \\ 0 & 0 & 0 & 0 & \binom{8}{8} p^8 \end{pmatrix}"""
M_I = r"M_{(2^i+1)\times(2^{i-1}+1)}"
_ENTRY = r"\binom{2\,(b-1)}{a-1} \, p^{a-1} \, (1-p)^{2\,(b-1) - (a-1)}"
_FIRST_ENTRY = r"\binom{2}{a-1} \, p^{a-1} \, (1-p)^{2 - (a-1)}"
_A202019 = [
    [1, 1],
    [1, 2, 1, 1],
    [1, 4, 6, 6, 5, 2, 1, 1],
    [1, 8, 28, 60, 94, 116, 114, 94, 69, 44, 26, 14, 5, 2, 1, 1],
]
TWO = Percolation(k=2)


def printed(number: int, latex: str) -> Claim:
    return Claim(number, latex, chain(latex))


def _vector(pattern: str, size: int) -> str:
    return r"\begin{pmatrix}" + r" \\ ".join(pattern % x for x in range(size)) + r"\end{pmatrix}"


def column_sum(weight: str) -> sp.Expr:
    """The sum down column m + 1 of the printed matrix (19), entry j + 1 having this weight."""
    a, b, j, m = sp.symbols("a b j m")
    return sp.Sum(parse(weight) * parse(_ENTRY).subs({a: j + 1, b: m + 1}), (j, 0, 2 * m))


@cache
def columns_are_offspring() -> Check:
    one_step = TWO.generating_function(1)
    return argued(
        "every column has the generating function of that many ones' offspring",
        equal(column_sum("s^j"), one_step ** sp.Symbol("m")),
    )


def _rules() -> Iterator[Claim]:
    yield Claim(
        1, r"0 \to \langle 0\,0 \ldots 0 \rangle, \quad 1 \to \langle Y_1\,Y_2 \ldots Y_k \rangle", DEFINITION
    )
    yield Claim(2, r"0 \to \langle 0\,0\,0 \rangle, \quad 1 \to \langle 1\,0\,1 \rangle", DEFINITION)
    words = ["101", "101000101", "101000101000000000101000101"]
    rows = r" \\ &".join(f"s_{n} = ({','.join(word)})" for n, word in enumerate(words, 1))
    yield Claim(3, rows, exactly(Substitution("cantor").sample_generations(3)[1:] == words, ""))
    yield Claim(
        "after (3)",
        "The word at iteration $i$ has length $k^i$.",
        argued(
            "all images have one length, and the expected counts add up to this",
            equal(Percolation().mean(i) + Percolation().zeros_mean(i), k**i),
        ),
    )
    yield Claim(4, r"0 \to \langle 1 \rangle, \quad 1 \to \langle 1\,0 \rangle", DEFINITION)
    fibonacci = Substitution("fibonacci").sample_generations(6)
    when = fibonacci.index("10110101")
    yield Claim(
        "after (4)",
        "Six iterations from 0 give the word 10110101.",
        exactly(when == 6, f"six give {fibonacci[6]}", i=6),
        MISPRINT,
        f"That word is reached after {when} iterations.",
    )
    ones = Substitution("fibonacci").mean(6)
    yield Claim(
        "after (4)",
        "There are 5 ones after six generations.",
        exactly(ones == 5, f"there are {ones}", i=6),
        MISPRINT,
        f"There are {fibonacci[when].count('1')} after {when} iterations; the paper counts the start "
        "as the first.",
    )
    yield Claim(5, r"0 \to \langle 0\,1 \rangle, \quad 1 \to \langle 1\,0 \rangle", DEFINITION)
    zero, one = (Substitution("thue-morse", start=a).sample(1) for a in "01")
    commutes = exactly(zero == "01" and one == zero.translate(str.maketrans("01", "10")), "")
    yield Claim(
        "after (5)",
        "Each Thue-Morse word is the one before, followed by its complement.",
        argued("the rule commutes with the complement; then by induction", commutes),
    )
    yield Claim(
        6,
        r"0 \to \langle Z_1, Z_2, \ldots, Z_k \rangle, \quad 1 \to \langle Y_1, Y_2, \ldots, Y_k \rangle",
        DEFINITION,
    )
    baseline, binomial = Bernoulli(k=sp.Symbol("n")), r"\binom{n}{x} \, p^x (1-p)^{n-x}"
    generating = sp.Sum(parse(binomial + "s^x"), (sp.Symbol("x"), 0, sp.Symbol("n")))
    yield Claim(7, f"P(X=x) = {binomial}", equal(generating, baseline.generating_function(1)))
    yield printed(8, r"E^B(X_n) = n \, p")
    yield printed(9, r"E^B(X_n^2) = n \, p \, (1 + (n-1) \, p)")
    yield printed(10, r"VAR^B(X_n) = E^B(X_n^2) - (E^B(X_n))^2 = n \, p \, (1-p)")
    yield Claim(
        "after (10)",
        "The binomial law has dispersion $1 - p$ for every $n$.",
        equal("1 - p", baseline.dispersion(1)),
    )


def _matrices() -> Iterator[Claim]:
    yield printed(11, "P(X_0=1) = 1")
    yield printed(12, r"M_{3\times1} = " + M31)
    yield printed(
        13, r"{\bf P}({\bf X}_1) = " + _vector("P_1(X=%d)", 3) + r" = M_{3\times1} \, P(X_0) = M_{3\times1}"
    )

    def second(new: str, old: str) -> str:
        product = M53 + _vector(f"P({old}=%d)", 3)
        return (
            rf"{{\bf P}}({{\bf X}}_2) = {_vector(f'P({new}=%d)', 5)} \\ &= {product} = M_{{5\times3}} \, "
            r"{\bf P}({\bf X}_1)"
        )

    subscripted = chain(second("X_2", "X_1"))
    reading = "read with $X_2$ in the first vector and $X_1$ in the second"
    yield Claim(14, second("X", "X"), replace(subscripted, evidence=subscripted.evidence or reading))
    yield printed(15, r"{\bf P}({\bf X}_3) = M_{9\times5} \, {\bf P}({\bf X}_2)")
    yield Claim(16, r"{\bf P}({\bf X}_3) = (P(X=0), P(X=1), \ldots, P(X=8))^T", DEFINITION)
    yield printed(17, r"M_{9\times5} = " + _M95)
    yield Claim(
        18, rf"{{\bf P}}({{\bf X}}_i) = {M_I} \, {{\bf P}}({{\bf X}}_{{i-1}})", columns_are_offspring()
    )
    a, b = sp.symbols("a b")
    entries = sp.Matrix(
        9, 5, lambda row, column: parse(_ENTRY).subs({a: row + 1, b: column + 1}) if row <= 2 * column else 0
    )
    general = combined([columns_are_offspring(), equal(entries, TWO.matrix(3))])
    yield Claim(19, rf"m_{{ab}}^i = {_ENTRY} \text{{ if }} a \le 2b - 1, \text{{ else }} 0", general)
    yield Claim(
        20,
        f"m_{{a1}}^1 = {_FIRST_ENTRY}",
        equal([parse(_FIRST_ENTRY).subs(a, n) for n in (1, 2, 3)], TWO.matrix(1)),
    )
    product = argued(
        "by repeating (18)", columns_are_offspring(), equal(TWO.matrix_chain(4), TWO.distribution(4))
    )
    yield Claim(
        21,
        rf"{{\bf P}}({{\bf X}}_i) = {M_I} \ldots M_{{9\times5}} \, M_{{5\times3}} \, {{\bf P}}({{\bf X}}_1)",
        product,
    )


def _peaks() -> Iterator[Claim]:
    models = [TWO.subs(p=value) for value in ("0.5", "0.8", "0.9", "0.99")]
    heights = [model.extinction(7, digits=3) for model in models]
    falling = all(0 in model.modes(7) for model in models) and all(
        a > b for a, b in itertools.pairwise(heights)
    )
    yield Claim(
        "Figure 3",
        "At $i = 7$ the law has a peak at 0, which falls as $p$ grows.",
        numerically(
            falling, "heights " + ", ".join(f"${float(h):.2g}$" for h in heights) + " in the four panels"
        ),
    )
    modes = {value: TWO.subs(p=value).modes(7) for value in ("0.9", "0.92", "0.94", "0.96")}
    found = sorted({x for values in modes.values() for x in values})
    nearest = [min(found, key=lambda x: abs(x - quoted)) for quoted in (18, 30, 54, 85)]
    close = all(abs(x - quoted) <= 2 for x, quoted in zip(nearest, (18, 30, 54, 85)))
    listed = "; ".join(
        f"at $p = {value}$ the modes above 12 are {', '.join(str(x) for x in xs if x > 12)}"
        for value, xs in modes.items()
    )
    yield Claim(
        "Figure 4",
        "Further peaks lie near 18, 30, 54 and 85.",
        numerically(close, listed, "certified modes, allowing a distance of 2", i=7),
        OVERSTATED,
        f"The nearest modes in the four panels are {', '.join(map(str, nearest))}; the last peak "
        "moves with $p$.",
    )
    yield Claim("Figure 4", "At $p = 1$ one peak is left.", exactly(len(TWO.subs(p=1).modes(7)) == 1, ""))


def _extinction() -> Iterator[Claim]:
    yield printed(22, r"P(X_{i+1}=0) = \left(P(X_i=0) \, p + (1-p)\right)^2")
    yield printed(23, r"1 - p \, P(X_i \neq 0) = 1 - p (1 - P(X_i=0)) = 1 - p + p \, P(X_i=0)")
    yield printed(24, "P(X_1=0) = (1-p)^2")
    yield printed(25, r"P(X_2=0) = \left((1-p)^2 \, p + (1-p)\right)^2")
    forms = [TWO.extinction(n, in_q=True) for n in range(1, 5)]
    own, shifted = ([sp.Poly(f(x), p, q).coeffs() for x in forms] for f in (lambda x: x, lambda x: q + p * x))
    mend = (
        "The rows are the coefficients of $q + p\\,P(X_i = 0)$; those of $P(X_i = 0)$ lack the final 1 "
        "(checked to $i = 4$)."
    )
    evidence = (
        f"$P(X_2 = 0)$ has {', '.join(map(str, own[1]))}, and the row is {', '.join(map(str, _A202019[1]))}"
    )
    yield Claim(
        "after (25)",
        "In $p$ and $q$, the coefficients of $P(X_i = 0)$ are the rows of OEIS A202019.",
        exactly(own == _A202019, evidence, i=2),
        OVERSTATED,
        mend if shifted == _A202019 else "",
    )
    limit, equation = TWO.extinction(sp.oo), r"\left(\phi \, p + (1-p)\right)^2"
    yield Claim(
        26,
        rf"\phi = {equation}",
        equal(sp.piecewise_fold(parse(equation).subs(sp.Symbol("phi"), limit)), limit),
    )
    yield printed(27, r"\phi(p) = \min\{1, \left(\frac{1-p}{p}\right)^2\}")
    yield Claim("after (27)", r"Extinction is certain for $p < 1/2$.", equal(limit.subs(p, p / 2), 1))
    general = printed(
        28, r"P(X_{i+1}=0) = \left(1 - p \, P(X_i \neq 0)\right)^k = \left(P(X_i=0) \, p + (1-p)\right)^k"
    )
    yield general
    yield Claim(
        29,
        r"\phi = \left(\phi \, p + (1-p)\right)^k",
        argued("the increasing sequence (28) converges, and its map is continuous", general.check),
    )
    critical = printed(30, r"p_c(k) = \frac{1}{k}")
    yield critical
    rows = [
        [Percolation(n, sp.Rational(tenths, 10)).extinction(sp.oo, digits=8) for n in range(2, 7)]
        for tenths in range(5, 10)
    ]
    falls = all(a > b for row in rows for a, b in itertools.pairwise(row))
    yield Claim(
        "Figure 5",
        "Above $p_c$, extinction grows less likely with $k$.",
        numerically(falls, "$k$ from 2 to 6, $p$ from 0.5 to 0.9"),
    )
    yield Claim("after (30)", r"$p_c \to 0$ as $k \to \infty$.", argued("from (30)", critical.check))


def claims() -> Iterator[Claim]:
    return itertools.chain(_rules(), _matrices(), _peaks(), _extinction())
