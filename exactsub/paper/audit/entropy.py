"""Equations 71 to 80, and the statements beside them: the entropy, and its change with i."""

import itertools
from collections.abc import Iterator, Sequence

import sympy as sp

from exactsub.notation.symbols import p
from exactsub.paper.audit.common import definition, is_certainly_below, is_rising, printed
from exactsub.paper.audit.matrices import M31, M_I, product_is_the_law
from exactsub.paper.checks import (
    CERTIFIED_NUMBERS,
    Check,
    argued,
    deduced,
    equal,
    exactly,
    explained,
    mended,
    numerically,
    weakest,
)
from exactsub.paper.claims import Claim, Slip
from exactsub.paper.conclusions import entropy_vanishes, has_one_crossover_each, has_one_peak_each
from exactsub.paper.equations import checked
from exactsub.paper.prose import passage
from exactsub.paper.subjects import K_TWO, PAPER_ITERATIONS, Special, special_value
from exactsub.quantities.entropy import binary_entropy

_H3_ROWS = (
    r"202\,p^3\,(1-p) \Bigl[-20/101\,p^3 + 4/101\,p + p^{10} - 3\,p^9 + 285/101\,p^8 + 15/101\,p^7",
    r"- 173/101\,p^6 + 91/101\,p^5 + 17/101\,p^4 - 12/101\,p^2 + 12/101",
    r"+ \bigl(-7/101\,p^{10} + 21/101\,p^9 - 42/101\,p^8 + 35/202\,p^7 + 42/101\,p^6",
    r"- 42/101\,p^5 - 7/101\,p^4 + 21/202\,p^3 + 7/101\,p^2 - 7/202\bigr) \log_2(7)",
    r"- \tfrac{35}{101}\,p \bigl(-27/35\,p^7 + 9/14\,p^6 + 39/35\,p^5 - 33/35\,p^4 - 9/35\,p^3",
    r"+ 3/35\,p^2 + 9/70\,p + 3/70\bigr) \log_2(3) + \tfrac{35}{101}\,p^3\,(1-p) \bigl(p^6 - 2\,p^5",
    r"+ 4/7\,p^4 + 13/14\,p^3 - 1/2\,p^2 - 3/14\,p - 1/14\bigr) \log_2(5)\Bigr]",
)
_WORD_ENTROPY = r"H_i(j) = -j\,2^{-i} \log_2(j\,2^{-i}) - (1 - j\,2^{-i}) \log_2((1 - j\,2^{-i}))"
# The binary entropy at three frequencies.
_ONE_QUARTER = r"-\frac{1}{4} \log_2\left(\frac{1}{4}\right) - \frac{3}{4} \log_2\left(\frac{3}{4}\right)"
_HALF = r"-\frac{1}{2} \log_2\left(\frac{1}{2}\right) - \frac{1}{2} \log_2\left(\frac{1}{2}\right)"
_THREE_QUARTERS = r"-\frac{3}{4} \log_2\left(\frac{3}{4}\right) - \frac{1}{4} \log_2\left(\frac{1}{4}\right)"


def claims() -> Iterator[Claim]:
    yield from _by_matrices()
    yield from _first_iterations()
    yield from _limits()
    yield from _crossover()
    yield _moving_peak()


def _by_matrices() -> Iterator[Claim]:
    yield definition(71, r"H_i(p) = {\bf H}_i \, {\bf P}({\bf X}_i)")
    yield definition(72, _WORD_ENTROPY)
    first_law = sp.Matrix(list(K_TWO.distribution(1)))
    as_printed = _product_is_entropy(2, further_factors=[first_law])
    corrected = argued("(21) put into (71)", product_is_the_law(), _product_is_entropy(3))
    yield Claim(
        73,
        rf"H_i(p) = {{\bf H}}_i \, {M_I} \ldots "
        r"M_{5\times3} \, M_{3\times1} \, {\bf P}({\bf X}_1) "
        r"= {\bf H}_i \, M_{(2^i+1)\times1} \, {\bf P}({\bf X}_1)",
        mended(as_printed, corrected),
        Slip.MISPRINT,
        passage("corrections.equation-73"),
    )


def _entropy_row(iterations: int) -> sp.Matrix:
    """The vector (72)."""
    length = 2**iterations
    row = [binary_entropy(sp.Rational(ones, length)) for ones in range(length + 1)]
    return sp.Matrix([row])


def _product_is_entropy(iterations: int, further_factors: Sequence[sp.Matrix] = ()) -> Check:
    """The vector (72), times the matrices from the last to the first, times `further_factors`."""
    matrices = [K_TWO.matrix(n) for n in range(iterations, 0, -1)]
    product = _entropy_row(iterations)
    for factor in [*matrices, *further_factors]:
        if product.cols != factor.rows:
            evidence = f"a factor with {product.cols} column meets one with {factor.rows} rows"
            return exactly(False, evidence, "comparing shapes", i=iterations)
        product = product * factor
    return equal(product[0], K_TWO.entropy(iterations))


def _first_iterations() -> Iterator[Claim]:
    yield printed(74, rf"H_1(p) = \left(0, {_HALF}, 0\right) {M31}")
    yield printed(75, r"H_1(p) = 2\,p\,(1-p)")
    yield from _second_iteration_by_matrices()
    yield printed(
        78,
        r"H_2(p) = 10\,p^2\,(1-p) \left((p^3 - p^2 + \frac{1}{5}\,p + \frac{4}{5}) "
        r"- \frac{3}{5}\,(p^3 - p^2 + \frac{1}{2}) \log_2(3)\right)",
    )
    yield printed(79, "H_3(p) = " + r" \\ &".join(_H3_ROWS))
    entropies = [K_TWO.entropy(2), K_TWO.entropy(3)]
    asymmetric = all(equal(entropy.subs(p, 1 - p), entropy).is_refuted for entropy in entropies)
    yield Claim(
        "after (79)",
        "Unlike the baseline, these entropies are not symmetric in $p$.",
        exactly(asymmetric, "for $i = 2$ and 3; $H_1$ is symmetric"),
    )


def _second_iteration_by_matrices() -> Iterator[Claim]:
    row = rf"\Bigl(0, {_ONE_QUARTER}, {_HALF}, \\ & {_THREE_QUARTERS}, 0\Bigr)"
    row_is_right = checked(f"(H_2(0), H_2(1), H_2(2), H_2(3), H_2(4)) = {row}", definitions=[_WORD_ENTROPY])
    law = r"M_{5\times3} \, {\bf P}({\bf X}_1)"
    product = checked(f"H_2(p) = {row} {law}", reading=passage("readings.entropy-row"))
    yield Claim(76, r"H_2(p) = {\bf H}_2 \, " + law, weakest([product, row_is_right]))
    yield Claim(77, r"{\bf H}_2 = " + row, row_is_right)


def _limits() -> Iterator[Claim]:
    vanishes = explained(deduced("the limit laws", entropy_vanishes()), passage("evidence.entropy-vanishes"))
    yield Claim("after (79)", r"$H_i / 2^i \to 0$ for every $p$.", vanishes)
    yield definition(80, "h_i(p) = H_{i+1}(p) - H_i(p)")
    yield Claim("after (80)", r"$h_i \to 0$, and $H_i$ converges to a function $H_\infty(p)$.", vanishes)


def _crossover() -> Iterator[Claim]:
    yield Claim(
        "after (80)",
        "$h_i$ is negative below one value $p_{ch}$, and positive above it.",
        _beyond_the_figure(has_one_crossover_each()),
    )
    crossovers = [
        special_value(Special.ENTROPY_CROSSOVER, iterations) for iterations in (*PAPER_ITERATIONS, 30, 100)
    ]
    evidence = passage("evidence.rising-crossover", first=crossovers[0].decimal, last=crossovers[-1].decimal)
    yield Claim(
        "after (80)", r"$p_{ch} \to 1$ as $i \to \infty$.", numerically(is_rising(crossovers), evidence)
    )


def _beyond_the_figure(in_the_figure: Check) -> Check:
    """For a claim about every i, a proof for the figure's iterations is evidence only."""
    if not in_the_figure.is_proved:
        return in_the_figure
    evidence = ["proved for $i$ from 1 to 10", in_the_figure.evidence]
    return numerically(True, "; ".join(filter(None, evidence)))


def _moving_peak() -> Claim:
    peaks = [special_value(Special.ENTROPY_MAXIMUM, iterations) for iterations in PAPER_ITERATIONS]
    apart = all(is_certainly_below(*pair) for pair in itertools.pairwise(peaks))
    moves = exactly(
        apart, f"it goes from ${peaks[0]}$ at $i = 1$ to ${peaks[-1]}$ at $i = 10$", CERTIFIED_NUMBERS
    )
    return Claim(
        "Figure 7",
        "The entropy's maximum moves to larger $p$ as $i$ grows.",
        _beyond_the_figure(weakest([moves, has_one_peak_each()])),
    )
