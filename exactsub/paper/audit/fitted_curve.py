"""Equations 64 and 65, Table 1, and the statements beside them: the curve through the maxima."""

from collections.abc import Iterator, Mapping

import sympy as sp

from exactsub.kernels.least_squares import fitted_curve
from exactsub.kernels.real_roots import RealRoot, real_roots
from exactsub.models.functions import fit, parse
from exactsub.models.model import Percolation
from exactsub.notation.flint_conversion import to_flint_poly
from exactsub.notation.symbols import i, k, p
from exactsub.paper.audit.common import definition
from exactsub.paper.audit.variance_maximum import PRINTED_POLYNOMIAL, reduced_slope, variance_peaks_once
from exactsub.paper.checks import equal, explained, numerically, weakest
from exactsub.paper.claims import Claim, Slip
from exactsub.paper.equations import checked
from exactsub.paper.prose import passage
from exactsub.paper.subjects import ANY_K
from exactsub.paper.table_1 import TABLE_1, FitRow, rounded
from exactsub.paper.theorems import SUPERCRITICAL, root_tends_to_one, tends_to
from exactsub.quantities.asymptotics import Fit

_LEAST_SQUARES = "least squares, an estimate"
_ON_THE_CURVE = 0.01  # how far a fitted point may lie from the curve
_AT_THE_LIMIT = 1e-5  # how far alpha and beta may lie from their limits, at k = 10^6


def claims(fits: Mapping[int, Fit]) -> Iterator[Claim]:
    yield definition(64, r"r_k(i) = \frac{1}{1 + \frac{\alpha(k)}{\alpha(k) + (i-1)^{\beta(k)}}}")
    yield _fitted_to_the_printed_roots()
    for length in TABLE_1:
        yield _table_row(length, fits[length])
    yield _limit_for_large_k()
    parts = [
        root_tends_to_one(reduced_slope(), variance_peaks_once()),
        tends_to(ANY_K.variance(i), sp.oo, assume=SUPERCRITICAL),  # and the greatest is no less
        equal(ANY_K.subs(p=1).variance(i), 0),
    ]
    yield Claim(
        "after (65)",
        r"As $i \to \infty$, $p_m \to 1$ and the greatest variance diverges, though it is 0 at $p = 1$.",
        explained(weakest(parts), passage("evidence.maximum-limit")),
    )


def _fitted_to_the_printed_roots() -> Claim:
    length, iterations = 3, 10
    polynomial = parse(PRINTED_POLYNOMIAL).subs({i: iterations, k: length}).doit()
    (positive_root,) = real_roots(to_flint_poly(polynomial, p), RealRoot.at(0))
    root = float(positive_root.ball(64))
    row = TABLE_1[length]
    curve = fitted_curve(iterations, float(row.alpha), float(row.beta))
    maximum = float(Percolation(k=length).variance_maximum(iterations, digits=6))
    evidence = passage(
        "evidence.root-of-63", root=f"{root:.4f}", curve=f"{curve:.4f}", maximum=f"{maximum:.4f}"
    )
    return Claim(
        "before (64)",
        "Table 1 is fitted to the roots of (63).",
        numerically(abs(root - curve) < _ON_THE_CURVE, evidence, k=length, i=iterations),
        Slip.MISPRINT,
        passage("corrections.fitted-to-true-maxima"),
    )


def _table_row(length: int, our_fit: Fit) -> Claim:
    paper, ours = TABLE_1[length], rounded(our_fit)
    agrees = all(map(_within_one_in_the_last_digit, paper, ours))
    evidence = passage(
        "evidence.our-fit",
        alpha=f"{float(our_fit.alpha):.6f}",
        beta=f"{float(our_fit.beta):.6f}",
        rss=f"{float(our_fit.rss):.3e}",
    )
    if agrees and ours != paper:
        evidence += "; rounded, the last digit differs by one"
    return Claim(
        "Table 1",
        f"For $k = {length}$: {_in_words(paper)}.",
        numerically(agrees, evidence, _LEAST_SQUARES, k=length),
        Slip.MISPRINT,
        f"Rounded, these are {_in_words(ours)}.",
    )


def _within_one_in_the_last_digit(printed: str, ours: str) -> bool:
    figures, _, exponent = printed.partition("e")
    decimals = len(figures.partition(".")[2])
    unit = 10.0 ** (int(exponent or 0) - decimals)
    return abs(float(printed) - float(ours)) < 1.5 * unit  # the half allows for the rounding of floats


def _in_words(row: FitRow) -> str:
    return rf"$\alpha = {row.alpha}$, $\beta = {row.beta}$, RSS {row.rss}"


def _limit_for_large_k() -> Claim:
    far = fit(10**6, digits=9)
    distance = max(abs(float(far.alpha) - 0.5), abs(float(far.beta) - 1))
    evidence = passage("evidence.fit-for-large-k", alpha=far.alpha.decimal, beta=far.beta.decimal)
    parameters_converge = numerically(distance < _AT_THE_LIMIT, evidence, _LEAST_SQUARES)
    curve_at_the_limit = checked(r"\frac{1}{1 + \frac{1/2}{1/2 + (i-1)}} = 1 - \frac{1}{2\,i}")
    return Claim(
        65, r"r_k(i) \to r(i) = 1 - \frac{1}{2\,i}", weakest([parameters_converge, curve_at_the_limit])
    )
