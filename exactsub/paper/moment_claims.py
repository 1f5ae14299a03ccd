"""Equations 31 to 65, Table 1, and the statements beside them: moments and the variance maximum."""

import itertools
from collections.abc import Iterator
from dataclasses import replace

import sympy as sp

from exactsub.kernels.least_squares import fitted_curve
from exactsub.kernels.real_roots import RealRoot, real_roots
from exactsub.models.functions import fit, parse
from exactsub.models.model import Percolation
from exactsub.notation.flint_conversion import to_flint_poly
from exactsub.notation.symbols import i, k, p
from exactsub.paper.claims import (
    DEFINITION,
    ERROR,
    MISPRINT,
    OVERSTATED,
    Claim,
    argued,
    chain,
    combined,
    equal,
    exactly,
    mended,
    numerically,
)
from exactsub.paper.distribution_claims import M53, M_I, TWO, column_sum, columns_are_offspring, printed
from exactsub.quantities.asymptotics import Fit

TABLE_1 = {
    2: ("0.6256", "1.0645", "1.78e-05"),
    3: ("0.5832", "1.0486", "2.35e-05"),
    4: ("0.5622", "1.0383", "2.10e-05"),
    5: ("0.5497", "1.0316", "1.73e-05"),
    10: ("0.5248", "1.0167", "6.99e-06"),
    100: ("0.5025", "1.0017", "1.05e-07"),
}
ANY = Percolation()
_FIRST_LAW = r"\begin{pmatrix} (1-p)^2 \\ 2\,p\,(1-p) \\ p^2 \end{pmatrix}"
_SUM = r"\sum_{j=1}^{i-1} (i+j) k^{j-1} p^j"
_PRINTED_POLYNOMIAL = rf"i + {_SUM} - i \, k^i p^i"
TRUE_POLYNOMIAL = rf"i + (k-1) {_SUM} - 2 \, i \, k^{{i-1}} p^i"


def rounded(result: Fit) -> tuple[str, str, str]:
    """To the digits of Table 1."""
    return f"{float(result.alpha):.4f}", f"{float(result.beta):.4f}", f"{float(result.rss):.2e}"


def _mean() -> Iterator[Claim]:
    yield Claim(31, r"E({\bf X}) = \sum_{j=0}^{2^i} j \, P_i(X=j)", DEFINITION)
    yield Claim(32, r"E({\bf X}_i) = {\bf X}_i \, {\bf P}({\bf X}_i)", DEFINITION)
    yield Claim(
        33,
        rf"E({{\bf X}}_i) = {{\bf X}}_i \, {M_I} \, {{\bf P}}({{\bf X}}_{{i-1}})",
        argued("(18) put into (32)", columns_are_offspring()),
    )
    means = equal(column_sum("j"), "2*m*p")
    yield Claim(34, rf"{{\bf X}}_i \, {M_I} = E^B({{\bf X}}_i)", means)
    doubled = equal([2 * x for x in range(3)], [0, 2 * p], i=1)
    yield Claim(
        35,
        r"E^B({\bf X}_i) = 2 \, {\bf X}_i = (0, 2\,p, 4\,p, \ldots, 2^i\,p)",
        mended(doubled, means),
        MISPRINT,
        r"The middle term is $2\,p\,{\bf X}_{i-1}$.",
    )
    yield printed(36, r"E({\bf X}_{i+1}) = 2\,p \, E({\bf X}_i)")
    yield printed(37, r"E({\bf X}_i) = \mu_i(p,2) = (2\,p)^i")
    yield printed(38, r"E({\bf X}_i) = \mu_i(p,k) = (k\,p)^i")
    yield printed(39, r"\mu_i^0(p,k) = k^i - (kp)^i = k^i (1-p^i)")
    ratio = printed(40, r"\mu_i^{10}(p) = \frac{(kp)^i}{k^i \, (1-p^i)} = \frac{p^i}{1-p^i}")
    yield ratio
    yield Claim(
        "after (40)",
        r"The ratio tends to 0 as $i \to \infty$ for $p < 1$, and to infinity as $p \to 1$.",
        argued("from (40)", ratio.check),
    )
    yield Claim(
        "after (40)",
        "The ratio is 1 at $p = 2^{-1/i}$, for every $k$.",
        equal(ANY.ratio(i).subs(p, 2 ** (-1 / i)), 1),
    )


def _second_moment() -> Iterator[Claim]:
    law = TWO.distribution(1)
    short, whole = (
        equal(sum(x * x * law[x] for x in range(top + 1)), TWO.moment(1, 2), i=1) for top in (1, 2)
    )
    yield Claim(
        41,
        r"E({\bf X}_i^2) = \sum_{j=0}^{i} j^2 \, P(X=j)",
        mended(short, whole),
        MISPRINT,
        "The sum runs to $2^i$.",
    )
    first = printed(42, rf"E({{\bf X}}_1^2) = (0,1,4) {_FIRST_LAW} = 2\,p\,(1+p)")
    yield Claim(
        "before (42)",
        "Equation (42) is for the second iteration.",
        mended(equal("2p(1+p)", TWO.moment(2, 2), i=2), first.check),
        MISPRINT,
        "It is for the first, as its subscript says.",
    )
    yield first
    yield printed(43, rf"E({{\bf X}}_2^2) = (0,1,4,9,16) {M53} {_FIRST_LAW}")
    yield printed(
        44, rf"E({{\bf X}}_2^2) = (0, 2\,p\,(1+p), 4\,p\,(1+3p)) {_FIRST_LAW} = 4\,p^2 (2\,p^2 + p + 1)"
    )
    yield printed(45, r"E({\bf X}_i^2) = 2\,p\,(1-p) \, E({\bf X}_{i-1}) + (2\,p)^2 \, E({\bf X}_{i-1}^2)")
    squares = column_sum("j^2")
    entries = equal(squares, parse("2*m*p*(1 + (2*m - 1)*p)"))
    yield Claim(
        46,
        rf"E({{\bf X}}_i^2) = {{\bf X}}_i^2 \, {M_I} \, {{\bf P}}({{\bf X}}_{{i-1}}) = E^B({{\bf "
        r"X}_i^2) \, {\bf P}({\bf X}_{i-1})",
        combined([entries, columns_are_offspring()]),
    )
    yield Claim(47, r"{\bf X}_i^2 = \left(0, 1, 2^2, 3^2, \ldots, (2^i)^2\right)", DEFINITION)
    last = squares.subs(sp.Symbol("m"), 2 ** (i - 1))
    right = equal(
        r"2^i p (1 + (2^i - 1) p)", parse("2*m*p*(1 + (2*m - 1)*p)").subs(sp.Symbol("m"), 2 ** (i - 1))
    )
    yield Claim(
        48,
        r"E^B({\bf X}_i^2) = \left(0, 2\,p\,(1+p), 2^2\,p\,(1+3\,p), \ldots, 2^i\,p\,(2^i-1)\,p)\right)",
        mended(equal(r"2^i p (2^i - 1) p", last), combined([entries, right])),
        MISPRINT,
        r"The last entry is $2^i p\,(1 + (2^i - 1)\,p)$.",
    )
    yield Claim(
        49,
        r"E^B({\bf X}_i^2) = \left(0, 2\,p, 2^2\,p, \ldots, 2^i\,p\right) + \left(0, 2\,p^2, "
        r"2^2\,p^2, \ldots, 2^i\,p^2\right)",
        mended(equal("2^i p + 2^i p^2", last), combined([entries, right])),
        MISPRINT,
        r"The second vector is $(0, 2\,p^2, 12\,p^2, \ldots, 2^i (2^i - 1)\,p^2)$; (45) is right.",
    )
    yield printed(50, r"E({\bf X}_i^2) = 2^{i-1} \, p^i \, \left(1 + \sum_{j=0}^i (2\,p)^j\right)")
    closed = r"\frac{1}{2} \, (2\,p)^i \, \left(1 + \frac{1 - (2\,p)^{i+1}}{1-2\,p}\right)"
    yield printed(51, r"E({\bf X}_i^2) = " + closed)
    yield printed(52, rf"VAR({{\bf X}}_i) = {closed} - (2\,p)^{{2\,i}}")
    yield printed(53, r"VAR({\bf X}_i) = \frac{1-p}{1-2\,p} (2\,p)^i (1-(2\,p)^i)")
    yield printed(54, r"VAR({\bf X}_i) = \frac{1-p}{1-2\,p} \, \mu_i(p) (1-\mu_i(p))")
    yield printed(55, r"E({\bf X}_i)(p,k) = (k\,p)^i")
    yield printed(
        56, r"E({\bf X}_i^2)(p,k) = (k\,p)^i \, \left(1 + (k-1) \, p \, \frac{1-(k\,p)^i}{1-k\,p}\right)"
    )
    variance = printed(57, r"VAR({\bf X}_i) = \frac{1-p}{1-k\,p} (k\,p)^i (1-(k\,p)^i)")
    yield variance
    limits = argued(
        "from (38) and (57); at $p = 1/k$ the mean stays 1 and the variance is $i\\,(1 - p)$",
        variance.check,
        chain("E(X_i) = (kp)^i"),
        equal(ANY.variance(i).subs(p, 1 / k), i * (1 - 1 / k)),
    )
    yield Claim(
        "after (57)", "Mean and variance tend to 0 for $p < 1/k$, and to infinity for $1/k < p < 1$.", limits
    )


def _dispersion() -> Iterator[Claim]:
    yield printed(58, r"D_i(p,k) = \frac{VAR({\bf X}_i)}{E({\bf X}_i)} = \frac{1-p}{1-k\,p} (1-(k\,p)^i)")
    form = r"1 + (k-1) \sum_{j=1}^{i-1} k^{j-1} p^j - k^{i-1} p^i"
    expansion = equal(form, ANY.dispersion(i))
    yield Claim(
        "after (58)",
        "$D_i$ is 1 at $p = 0$, rises there if $i > 1$, and is 0 at $p = 1$.",
        argued(f"$D_i = {form}$", expansion),
    )
    yield Claim(
        "after (58)",
        "For $i > 1$, $D_i$ has one maximum, and equals 1 at one value $p_1$.",
        argued("Descartes' rule of signs on that form", expansion),
    )
    half = TWO.subs(p="1/2").dispersion(2)
    near = ", ".join(f"${TWO.unit_dispersion(n, digits=4)}$" for n in (3, 5, 9))
    yield Claim(
        "after (58)",
        "$p_1$ is very close to 1 for all $k$ and $i$.",
        exactly(half != 1, f"$D_2(1/2, 2) = {half}$, so $p_1 = 1/2$ there", k=2, i=2),
        OVERSTATED,
        f"It is so for larger $i$: at $k = 2$ and $i = 3, 5, 9$ it is {near}.",
    )
    yield Claim(
        "after (58)",
        r"$p_1 \to 1$ as $i \to \infty$.",
        argued("$D_i$ tends to infinity at each $p$ between $1/k$ and 1", expansion),
    )


def _maximum(fits: dict[int, Fit]) -> Iterator[Claim]:
    scale = k**i * p ** (i - 1)
    true = equal(scale * parse(TRUE_POLYNOMIAL), ANY.variance_derivative(i))
    yield Claim(
        "before (59)",
        "The variance has a maximum inside $(0, 1)$ for every $k$ and $i$.",
        argued("the true derivative's coefficients change sign once, so it is unique too", true),
    )
    values = [Percolation(n).variance_maximum(m, digits=6) for n, m in ((2, 10), (3, 10), (2, 2))]
    apart = all(abs(a - b) > float(a.error) + float(b.error) for a, b in itertools.combinations(values, 2))
    yield Claim(
        "before (58)",
        "That maximum depends on both $k$ and $i$.",
        exactly(
            apart,
            "${}$ at $k = 2$ and ${}$ at $k = 3$ for $i = 10$; ${}$ at $k = i = 2$".format(*values),
            "certified numbers",
        ),
    )
    yield Claim(59, r"\frac{d\,VAR({\bf X}_i)}{d\,p} = 0", DEFINITION)
    closed = r"\frac{(1+i) k\,p - i\,k^2 p^2 - 2\,i k^i p^i + (-1 + 2\,i) k^{1+i} p^{1+i}}{k (-1 + k\,p)^2}"
    right, polynomial = r"i \, ((k\,p)^i - 1)", parse(TRUE_POLYNOMIAL)
    first = mended(equal(scale * parse(_PRINTED_POLYNOMIAL), ANY.variance_derivative(i)), true)
    yield Claim(
        60,
        rf"k^i p^{{i-1}} \left({_PRINTED_POLYNOMIAL}\right) = 0",
        first,
        ERROR,
        rf"The derivative is $k^i p^{{i-1}} \bigl({TRUE_POLYNOMIAL}\bigr)$.",
    )
    true_right = r"i \, (2\,k^{i-1} p^i - 1)"
    for number, left, correction in (
        (61, _SUM, rf"$(k-1) {_SUM} = {true_right}$."),
        (
            62,
            closed,
            rf"The sum is closed correctly. Multiply it by $k - 1$, and equate it to ${true_right}$.",
        ),
    ):
        mend = combined([true, equal((k - 1) * parse(left) - parse(true_right), polynomial)])
        check = mended(equal(parse(left) - parse(right), polynomial), mend)
        yield Claim(
            number,
            f"{left} = {right}",
            replace(check, evidence="as left side minus right, " + check.evidence),
            ERROR,
            correction,
        )
    yield Claim(
        63,
        f"r_{{k,i}}(p) = {_PRINTED_POLYNOMIAL}",
        mended(equal(_PRINTED_POLYNOMIAL, polynomial), true),
        ERROR,
        f"$r_{{k,i}}(p) = {TRUE_POLYNOMIAL}$.",
    )
    curve = r"\frac{1}{1 + \frac{\alpha(k)}{\alpha(k) + (i-1)^{\beta(k)}}}"
    yield Claim(64, f"r_k(i) = {curve}", DEFINITION)
    (root,) = real_roots(
        to_flint_poly(parse(_PRINTED_POLYNOMIAL).subs({i: 10, k: 3}).doit(), p), RealRoot.at(0)
    )
    found, fitted = float(root.ball(64)), fitted_curve(10, *map(float, TABLE_1[3][:2]))
    evidence = (
        f"at $k = 3$, $i = 10$ that root is ${found:.4f}$, the table's curve gives ${fitted:.4f}$, and "
        f"$p_m = {float(values[1]):.4f}$"
    )
    yield Claim(
        "before (64)",
        "Table 1 is fitted to the roots of (63).",
        numerically(abs(found - fitted) < 0.01, evidence, k=3, i=10),
        MISPRINT,
        "It is fitted to the true maxima, over $i$ from 1 to 100, so the error in (60) to (63) does "
        "not reach it.",
    )
    for length, row in TABLE_1.items():
        ours = rounded(fits[length])
        statement, result = (rf"$\alpha = {a}$, $\beta = {b}$, RSS {c}" for a, b, c in (row, ours))
        units = (1e-4, 1e-4, 10.0 ** (int(row[2][-3:]) - 2))
        close = all(abs(float(a) - float(b)) < 1.5 * unit for a, b, unit in zip(ours, row, units))
        note = "; rounded, the last digit differs by one" * (close and ours != row)
        evidence = (
            rf"we find $\alpha = {float(fits[length].alpha):.6f}$, $\beta = "
            rf"{float(fits[length].beta):.6f}$, RSS {float(fits[length].rss):.3e}"
        )
        yield Claim(
            "Table 1",
            f"For $k = {length}$: {statement}.",
            numerically(close, evidence + note, "least squares, an estimate", k=length),
            MISPRINT,
            f"Rounded, these are {result}.",
        )
    far = fit(10**6, digits=9)
    limit = equal(r"\frac{1}{1 + \frac{1/2}{1/2 + (i-1)}}", "1 - 1/(2*i)")
    near = abs(far.alpha - 0.5) < 1e-5 and abs(far.beta - 1) < 1e-5
    evidence = (
        rf"at $k = 10^6$, $\alpha = {far.alpha}$ and $\beta = {far.beta}$; with $1/2$ and 1 the identity "
        r"is proved"
    )
    yield Claim(
        65,
        r"r_k(i) \to r(i) = 1 - \frac{1}{2\,i}",
        combined([numerically(near, evidence, "least squares, an estimate"), limit]),
    )
    grows = argued(
        "by (57), at each $p$ between $1/k$ and 1 the variance grows without bound, and faster for "
        "larger $p$",
        true,
        equal(ANY.subs(p=1).variance(i), 0),
    )
    yield Claim(
        "after (65)",
        r"As $i \to \infty$, $p_m \to 1$ and the greatest variance diverges, though it is 0 at $p = 1$.",
        grows,
    )


def claims(fits: dict[int, Fit]) -> Iterator[Claim]:
    return itertools.chain(_mean(), _second_moment(), _dispersion(), _maximum(fits))
