"""Equations 66 to 80, and the statements beside them: entropy, and its curve against the variance."""

import itertools
from collections.abc import Iterator
from functools import cache

import sympy as sp
from flint import arb, ctx, fmpq

from exactsub.models.functions import parse
from exactsub.models.model import Bernoulli, request_of
from exactsub.notation.flint_conversion import to_fmpq
from exactsub.notation.numbers import Approximation
from exactsub.notation.symbols import i, p
from exactsub.notation.writing.latex import formula
from exactsub.paper.claims import (
    DEFINITION,
    ERROR,
    MISPRINT,
    OVERSTATED,
    Check,
    Claim,
    argued,
    equal,
    exactly,
    mended,
    numerically,
)
from exactsub.paper.distribution_claims import M31, M_I, TWO, columns_are_offspring, printed
from exactsub.quantities.curves import entropy_curve
from exactsub.quantities.entropy import binary_entropy
from exactsub.quantities.extrema import variance_curve

_H3 = (
    r"202\,p^3\,(1-p) \Bigl[-20/101\,p^3 + 4/101\,p + p^{10} - 3\,p^9 + 285/101\,p^8 + 15/101\,p^7",
    r"- 173/101\,p^6 + 91/101\,p^5 + 17/101\,p^4 - 12/101\,p^2 + 12/101",
    r"+ \bigl(-7/101\,p^{10} + 21/101\,p^9 - 42/101\,p^8 + 35/202\,p^7 + 42/101\,p^6",
    r"- 42/101\,p^5 - 7/101\,p^4 + 21/202\,p^3 + 7/101\,p^2 - 7/202\bigr) \log_2(7)",
    r"- \tfrac{35}{101}\,p \bigl(-27/35\,p^7 + 9/14\,p^6 + 39/35\,p^5 - 33/35\,p^4 - 9/35\,p^3",
    r"+ 3/35\,p^2 + 9/70\,p + 3/70\bigr) \log_2(3) + \tfrac{35}{101}\,p^3\,(1-p) \bigl(p^6 - 2\,p^5",
    r"+ 4/7\,p^4 + 13/14\,p^3 - 1/2\,p^2 - 3/14\,p - 1/14\bigr) \log_2(5)\Bigr]",
)
_HALF = r"-\frac{1}{2} \log_2\left(\frac{1}{2}\right) - \frac{1}{2} \log_2\left(\frac{1}{2}\right)"
_QUARTER = r"-\frac{%d}{4} \log_2\left(\frac{%d}{4}\right) - \frac{%d}{4} \log_2\left(\frac{%d}{4}\right)"


@cache
def special(name: str, iterations: int) -> Approximation:
    return TWO.derive(name, iterations, digits=6)


def _entropy_row(iterations: int) -> sp.Matrix:
    return sp.Matrix([[binary_entropy(sp.Rational(x, 2**iterations)) for x in range(2**iterations + 1)]])


def _baseline() -> Iterator[Claim]:
    entropy = r"-p \log_2(p) - (1-p) \log_2(1-p)"
    yield Claim(66, f"H(p) = {entropy}", DEFINITION)
    h = parse(entropy)
    shape = argued(
        r"symmetry is proved, and the derivative is $\log_2((1-p)/p)$",
        equal(h.subs(p, 1 - p), h),
        equal(h.diff(p), "log2((1-p)/p)"),
    )
    yield Claim("after (66)", "This is symmetric, with its maximum at $1/2$.", shape)
    yield Claim(
        67, r"H(j) = -\frac{j}{n} \log_2(\frac{j}{n}) - (1-\frac{j}{n}) \log_2(1-\frac{j}{n})", DEFINITION
    )
    ends = [sp.limit(h, p, 0, "+"), sp.limit(h, p, 1, "-"), h.subs(p, sp.S.Half)]
    yield Claim(
        "after (67)",
        "The entropy is 0 at the frequencies 0 and 1, and 1 at one half.",
        argued(r"$x \log x \to 0$ as $x \to 0$; the two limits are sympy's", equal(ends, [0, 0, 1])),
    )
    yield Claim(
        68, r"H^B_n(p) = {\bf H}\,{\bf P}(p) = \sum_{k=0}^{n} H(k) \binom{n}{k} p^k (1-p)^{n-k}", DEFINITION
    )
    statement = (
        r"H^B_1(p) = \binom{2}{0} p^0 (1-p)^2 H(0) + \binom{2}{1} p^1 (1-p)^1 H(1) \\ &+ \binom{2}{2} p^2 "
        r"(1-p)^0 H(2) = 2\,p\,(1-p)"
    )
    one, two = (equal("2p(1-p)", Bernoulli(n).entropy(1), n=n) for n in (1, 2))
    yield Claim(69, statement, mended(one, two), MISPRINT, "This is $H^B_2$, for length $n = 2$.")
    value = r"-3\,p\,(1-p) \left((1-p) \left(\frac{3}{4} \log(3) - 2\right) + p\right)"
    readings = [
        equal(value.replace("log", base), Bernoulli(n).entropy(1), n=n)
        for base in ("log_2", "ln")
        for n in (2, 3, 4)
    ]
    check = (
        readings[0]
        if all(x.verdict == "refuted" for x in readings)
        else max(readings, key=lambda x: x.verdict == "proved")
    )
    true = [formula(Bernoulli(n).entropy(1)) for n in (2, 3)]
    yield Claim(
        70,
        rf"H^B_2(p) = \sum_{{k=0}}^3 \binom{{3}}{{k}} p^k (1-p)^{{n-k}} H_2(k) \\ &= {value}",
        check,
        ERROR,
        f"$H^B_2 = {true[0]}$, and the sum shown is $H^B_3 = {true[1]}$. The printed value fits none "
        "of $n = 2, 3, 4$, in either base. Nothing later uses it.",
    )


def _product(iterations: int, printed_chain: bool) -> Check:
    """(73), whose chain ends in M_1 P(X_1); or the same without that last factor."""
    result = _entropy_row(iterations)
    for factor in [TWO.matrix(n) for n in range(iterations, 0, -1)] + [
        sp.Matrix(TWO.distribution(1)[:])
    ] * printed_chain:
        if result.cols != factor.rows:
            return exactly(
                False,
                f"a factor with {result.cols} column meets one with {factor.rows} rows",
                "comparing shapes",
                i=iterations,
            )
        result = result * factor
    return equal(result[0], TWO.entropy(iterations))


def _exact_entropy() -> Iterator[Claim]:
    yield Claim(71, r"H_i(p) = {\bf H}_i \, {\bf P}({\bf X}_i)", DEFINITION)
    yield Claim(
        72, r"H_i(j) = -j\,2^{-i} \log_2(j\,2^{-i}) - (1 - j\,2^{-i}) \log_2((1 - j\,2^{-i}))", DEFINITION
    )
    statement = (
        rf"H_i(p) = {{\bf H}}_i \, {M_I} \ldots M_{{5\times3}} \, M_{{3\times1}} \, {{\bf P}}({{\bf X}}_1) "
        r"= {\bf H}_i \, M_{(2^i+1)\times1} \, {\bf P}({\bf X}_1)"
    )
    yield Claim(
        73,
        statement,
        mended(_product(2, True), argued("(21) put into (71)", columns_are_offspring(), _product(3, False))),
        MISPRINT,
        r"The last factor is $P(X_0) = 1$, since $M_{3\times1}$ is already ${\bf P}({\bf X}_1)$.",
    )
    yield printed(74, rf"H_1(p) = \left(0, {_HALF}, 0\right) {M31}")
    yield printed(75, r"H_1(p) = 2\,p\,(1-p)")
    yield Claim(76, r"H_2(p) = {\bf H}_2 \, M_{5\times3} \, {\bf P}({\bf X}_1)", _product(2, False))
    row = rf"\Bigl(0, {_QUARTER % (1, 1, 3, 3)}, {_HALF}, \\ & {_QUARTER % (3, 3, 1, 1)}, 0\Bigr)"
    yield Claim(77, r"{\bf H}_2 = " + row, equal(row, _entropy_row(2)))
    yield printed(
        78,
        r"H_2(p) = 10\,p^2\,(1-p) \left((p^3 - p^2 + \frac{1}{5}\,p + \frac{4}{5}) - "
        r"\frac{3}{5}\,(p^3 - p^2 + \frac{1}{2}) \log_2(3)\right)",
    )
    yield printed(79, "H_3(p) = " + r" \\ &".join(_H3))
    lopsided = all(equal(TWO.entropy(n).subs(p, 1 - p), TWO.entropy(n)).verdict == "refuted" for n in (2, 3))
    yield Claim(
        "after (79)",
        "Unlike the baseline, these entropies are not symmetric in $p$.",
        exactly(lopsided, "for $i = 2$ and 3; $H_1$ is symmetric"),
    )
    vanishes = argued(
        r"by concavity $H_i \le H(p^i)$, and this tends to 0; the limit is 0 for every $p$",
        equal(TWO.mean(i) / 2**i, p**i),
    )
    yield Claim("after (79)", r"$H_i / 2^i \to 0$ for every $p$.", vanishes)
    yield Claim(80, r"h_i(p) = H_{i+1}(p) - H_i(p)", DEFINITION)
    yield Claim("after (80)", r"$h_i \to 0$, and $H_i$ converges to a function $H_\infty(p)$.", vanishes)
    crossovers = [special("entropy-crossover", n) for n in (*range(1, 10), 30, 100)]
    signs = all(
        (TWO.subs(p=x).entropy_increment(n, digits=3) > 0) == (x > crossovers[n - 1])
        for n in range(1, 10)
        for x in (sp.Rational(m, 20) for m in range(1, 20))
    )
    yield Claim(
        "after (80)",
        "$h_i$ is negative below one value $p_{ch}$, and positive above it.",
        numerically(signs, "at 19 values of $p$, for $i$ from 1 to 9"),
    )
    yield Claim(
        "after (80)",
        r"$p_{ch} \to 1$ as $i \to \infty$.",
        numerically(
            _rising(crossovers),
            f"it rises from ${crossovers[0]}$ at $i = 1$ to ${crossovers[-1]}$ at $i = 100$",
        ),
    )
    peaks = [special("entropy-maximum", n) for n in range(1, 11)]
    yield Claim(
        "Figure 7",
        "The entropy's maximum moves to larger $p$ as $i$ grows.",
        numerically(_rising(peaks), f"from ${peaks[0]}$ at $i = 1$ to ${peaks[-1]}$ at $i = 10$"),
    )


def _rising(values: list[Approximation]) -> bool:
    return all(a < b for a, b in itertools.pairwise(values))


def _bending(iterations: int, low: fmpq, high: fmpq, convex: bool) -> tuple[float, ...] | None:
    """Three values of p at which H against the variance provably bends the other way."""
    rule = request_of(TWO).rule
    points = [low + (high - low) * fmpq(n, 20) for n in range(1, 20)]
    with ctx.workprec(100):
        curve = [
            (variance_curve(rule, iterations)(x, 100), entropy_curve(rule, iterations)(x, 100), x)
            for x in points
        ]
        curve = curve[::-1] if convex else curve
        for a, b, c in zip(curve, curve[1:], curve[2:]):
            change = (c[1] - b[1]) / (c[0] - b[0]) - (b[1] - a[1]) / (b[0] - a[0])
            if a[0] < b[0] < c[0] and (change < 0 if convex else change > 0):
                return tuple(sorted(float(arb(x[2])) for x in (a, b, c)))
    return None


def _concavity(convex: bool) -> Check:
    for n in range(2, 11):
        turn = to_fmpq(sp.Rational(special("turning-point", n).decimal))
        if found := _bending(n, *((turn, fmpq(1)) if convex else (fmpq(0), turn)), convex):
            places = ", ".join(f"{x:.4f}" for x in found)
            return numerically(
                False,
                f"for $i = {n}$ the chords through $p = {places}$ bend the other way",
                i=n,
                p=f"{found[1]:.4f}",
            )
    return numerically(True, "chords through 19 values of $p$, for $i$ from 2 to 10")


def _curves() -> Iterator[Claim]:
    yield Claim(
        "after Figure 8",
        "For $i = 1$, entropy and variance are equal.",
        equal(TWO.entropy(1), TWO.variance(1)),
    )
    given, other = TWO.subs(p="0.99"), TWO.same_variance(10, "0.99", digits=12)
    heights = [model.entropy(10, digits=4) for model in (TWO.subs(p=other.decimal), given)]
    closed = all(TWO.subs(p=end).derive(name, 10) == 0 for end in (0, 1) for name in ("variance", "entropy"))
    evidence = (
        f"at $i = 10$, $p = {float(other):.6f}$ and $0.99$ share a variance, with entropies "
        f"${heights[0]}$ and ${heights[1]}$"
    )
    yield Claim(
        "before Figure 8",
        "The curve of entropy against variance is closed, and is not the graph of a function.",
        numerically(closed and heights[0] != heights[1], evidence),
    )
    turn, top = special("turning-point", 2), special("variance-maximum", 2)
    yield Claim(
        "Figure 8",
        "For $p > p_r$, both the variance and the entropy fall.",
        numerically(
            turn >= top, f"for $i = 2$ the variance still rises from $p_r = {turn}$ to $p_m = {top}$", i=2
        ),
        OVERSTATED,
        "Both fall for $p > p_m$; the gap from $p_r$ to $p_m$ closes quickly as $i$ grows.",
    )
    gaps = [TWO.variance_maximum(n, digits=20) - TWO.turning_point(n, digits=20) for n in range(3, 11)]
    yield Claim(
        "Figure 8",
        "$p_r$ approaches $p_m$ as $i$ grows.",
        numerically(
            _rising(gaps[::-1]),
            f"the gap falls from {float(gaps[0]):.1e} at $i = 3$ to {float(gaps[-1]):.1e} at $i = 10$",
        ),
    )
    yield Claim(
        "Figure 8",
        "For $p < p_r$, the entropy is concave down in the variance.",
        _concavity(False),
        OVERSTATED,
        "It describes the overall shape, but does not hold on the whole arc.",
    )
    yield Claim(
        "conclusion",
        "For $p > p_r$, it is concave up.",
        _concavity(True),
        OVERSTATED,
        "It describes the overall shape, but does not hold on the whole arc.",
    )
    quoted = [
        ("variance", "0.85", 8700, 100),
        ("variance", "0.99", 8700, 100),
        ("entropy", "0.85", 0.67, 0.005),
        ("entropy", "0.99", 0.41, 0.005),
        ("variance", "0.79", 3368, 1),
        ("variance", "0.99", 8741, 1),
    ]
    for name, chance, value, tolerance in quoted:
        ours = TWO.subs(p=chance).derive(name, 10, digits=6)
        statement = rf"${'H' if name == 'entropy' else 'VAR'}({chance}) \approx {value}$."
        yield Claim(
            "closing example",
            statement,
            numerically(
                abs(ours - value) <= tolerance,
                f"${ours}$ at $i = 10$, the iteration that fits these numbers",
                i=10,
                p=chance,
            ),
            MISPRINT,
            f"It is ${ours}$.",
        )
    same = TWO.same_entropy(10, "0.99", digits=6)
    yield Claim(
        "closing example",
        "The entropies at $p = 0.79$ and $0.99$ are similar.",
        numerically(abs(same - 0.79) <= 0.005, f"they are equal at $p = {same}$"),
    )


def claims() -> Iterator[Claim]:
    return itertools.chain(_baseline(), _exact_entropy(), _curves())
