"""What the paper left open, derived here. Each part says what kind of evidence it has."""

import math
from collections.abc import Iterator

import sympy as sp

from exactsub.models.functions import fit
from exactsub.models.model import Percolation
from exactsub.notation.symbols import i, k, p
from exactsub.notation.writing.latex import formula
from exactsub.paper.conclusions import SERIES_ORDER, Conclusions
from exactsub.paper.distribution_claims import TWO
from exactsub.paper.document import Block, Heading, Picture, Result, Table
from exactsub.paper.entropy_claims import special
from exactsub.paper.moment_claims import ANY
from exactsub.quantities.entropy import binary_entropy


def variance_maximum(found: Conclusions) -> Iterator[Block]:
    yield Heading("Why the variance maximum hardly depends on $k$", 2)
    yield (
        "Near $p = 1$ the variance is $(1-p)(kp)^{2i}/(kp-1)$, up to a relative error $(kp)^{-i}$ "
        "that is smaller than "
        "every power of $1/i$. The factor $k^{2i}$ does not move the maximum. So $k$ enters only "
        "through $1/(kp-1)$, "
        "which varies slowly beside $(1-p)\\,p^{2i}$. Solving order by order gives the series below. "
        f"That it solves the equation of the leading term is {found.series_algebra.verdict}; that it is "
        f"therefore the asymptotic series of $p_m$ is {found.series.verdict}."
    )
    series = ANY.variance_maximum_series(SERIES_ORDER)
    yield Result(r"\tilde{p}_m", series)
    rows = []
    for length, n in ((2, 30), (2, 100), (2, 1000), (3, 100), (10, 100)):
        root = Percolation(length).variance_maximum(n, digits=40)
        gap = root - series.subs({k: length, i: n})
        rows.append(
            [
                str(length),
                str(n),
                Percolation(length).variance_maximum(n, digits=18).decimal,
                f"{float(gap):.2e}",
                f"{float(gap * n**5):.4f}",
            ]
        )
    yield "Numerical evidence: against certified roots, what is left falls like $1/i^5$:"
    yield Table(["$k$", "$i$", "$p_m$", r"$p_m - \tilde{p}_m$", r"$i^5 (p_m - \tilde{p}_m)$"], rows)
    yield (
        r"The curve (64) is $1 - \alpha / (2\alpha + (i-1)^\beta)$. It matches the leading term only "
        r"if $\alpha = 1/2$ "
        r"and $\beta = 1$, and that for every $k$, not just in the limit. The values in Table 1 "
        r"differ from these because "
        "least squares is dominated by small $i$, where the term in $1/((k-1)\\,i^2)$ matters. So "
        "they describe the range "
        "of the fit as much as the process. Dropping large $i$ changes little, and dropping small "
        "$i$ changes much "
        "(estimates, at $k = 2$):"
    )
    ranges = {
        "1 to 10": "1..10",
        "1 to 100": "1..100",
        "1 to 200": "1..200",
        "10 to 100": "10..100",
        "100 to 1000, every 50th": "100..1000:19",
    }
    fits = {name: fit(2, span, digits=6) for name, span in ranges.items()}
    yield Table(
        ["range of $i$", r"$\alpha$", r"$\beta$"],
        [[name, x.alpha.decimal, x.beta.decimal] for name, x in fits.items()],
    )
    yield Picture(
        "fit",
        "The maxima and their fitted curves. The series says that the points tend to 1 for every "
        "$k$; the curves do not.",
        0.9,
    )


def clusters(found: Conclusions) -> Iterator[Block]:
    yield Heading("The clusters of ones", 2)
    yield (
        f"The expected number of maximal runs of ones is exact ({found.runs.verdict}, from its "
        "recurrence and first values):"
    )
    yield Result("R_i", ANY.runs(i))
    yield (
        "The expected number $R_i(n)$ of runs of length $n$ is exact for each given $i$. For $k = 2$ "
        "and $i = 2$:"
    )
    yield Table(
        ["$n$", "$R_2(n)$"],
        [[str(n), f"${formula(value)}$"] for n, value in enumerate(TWO.run_lengths(2)) if n],
    )
    yield Heading("The Hausdorff dimension", 2)
    yield (
        f"{found.dimension.verdict.capitalize()}: given survival, which needs $kp > 1$, the limit set almost "
        "surely has the dimension below. This is the standard dimension theorem for fractal percolation; "
        "only the mean that goes into it is checked here."
    )
    yield Result(r"\dim_H", ANY.dimension().args[0][0])
    yield Picture("percolation", "The same rule in the plane, by Kronecker products.", 0.45)


def entropy_limit(found: Conclusions) -> Iterator[Block]:
    yield Heading("The limit of the entropy", 2)
    yield (
        "Write $f = X_i/k^i$ for the frequency of ones, and $H$ for the function (66). Then $f$ has "
        "mean $p^i$ and, "
        f"for $kp \\ne 1$, this variance (both {found.frequency.verdict}):"
    )
    yield Result(r"\operatorname{Var}(f)", ANY.steps("entropy", sp.oo).steps[-1].right)
    yield (
        f"{found.entropy_limit.verdict.capitalize()}: "
        r"at fixed $p$, $H_i \to 0$. Since $H$ is concave, $H_i = E[H(f)] \le H(p^i)$, and "
        r"this tends to 0 "
        r"for $p < 1$; at $p = 1$ the entropy is 0 throughout. So the paper's limit $H_\infty$ is "
        r"identically 0."
    )
    yield (
        f"{found.entropy_peak.verdict.capitalize()}: "
        r"along $p = e^{-c/i}$ with $k \ge 2$, $H_i \to H(e^{-c})$. The mean of $f$ stays "
        r"$e^{-c}$, its variance is of "
        r"order $1/i$, and $H$ is continuous and bounded. At $c = \ln 2$ the limit is one bit, so the "
        r"height of the peak "
        r"tends to 1. With the bound $H(p^i)$, the peak's position $p_H$ must then have $-i \ln p_H "
        r"\to \ln 2$."
    )
    rows = []
    for n in (2, 5, 10, 30, 100):
        peak = special("entropy-maximum", n)
        height = TWO.subs(p=peak.decimal).entropy(n, digits=6)
        along = TWO.subs(p=sp.Rational(str(sp.exp(-sp.Rational(1, n)).evalf(20)))).entropy(n, digits=6)
        rows.append(
            [
                str(n),
                peak.decimal,
                f"{-n * math.log(peak):.4f}",
                height.decimal,
                f"{n * (1 - float(height)):.3f}",
                along.decimal,
            ]
        )
    rows.append([r"$\infty$", "1", f"{math.log(2):.4f}", "1", "", f"{float(binary_entropy(sp.exp(-1))):.6f}"])
    yield (
        "Numerical evidence only: that $H_i$ has a single peak, and that it falls short of one bit by a "
        "multiple of $1/i$. For $k = 2$:"
    )
    yield Table(
        ["$i$", "$p_H$", r"$-i \ln p_H$", "$H_i(p_H)$", "$i\\,(1 - H_i(p_H))$", "$H_i(e^{-1/i})$"], rows
    )


def partners() -> Iterator[Block]:
    yield Heading("The closing example, solved", 2)
    yield (
        "For $k = 2$ and $i = 10$, these values on the other side of the peak share the variance, or the "
        "entropy (certified):"
    )
    rows = [
        [
            x,
            *(
                TWO.subs(p=x).derive(f"same-{name}", 10, digits=10).decimal
                for name in ("variance", "entropy")
            ),
        ]
        for x in ("0.79", "0.85", "0.99")
    ]
    yield Table([f"${p}$", "same variance", "same entropy"], rows)


def blocks(found: Conclusions) -> Iterator[Block]:
    yield Heading("What the paper left open")
    for part in (variance_maximum, clusters, entropy_limit):
        yield from part(found)
    yield from partners()
