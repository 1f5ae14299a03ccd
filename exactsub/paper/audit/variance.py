"""Equations 41 to 57, and the statements beside them: the second moment and the variance."""

from collections.abc import Iterator

import sympy as sp

from exactsub.models.functions import parse
from exactsub.notation.symbols import i
from exactsub.paper.audit.common import definition, printed
from exactsub.paper.audit.matrices import M53, M_I, column_sum, m, matrix_carries_the_law
from exactsub.paper.checks import Check, equal, mended, weakest
from exactsub.paper.claims import Claim, Slip
from exactsub.paper.prose import passage
from exactsub.paper.subjects import ANY_K, K_TWO, VARIANCE
from exactsub.paper.theorems import SUPERCRITICAL, tends_to

_FIRST_LAW = r"\begin{pmatrix} (1-p)^2 \\ 2\,p\,(1-p) \\ p^2 \end{pmatrix}"


def claims() -> Iterator[Claim]:
    yield from _first_iterations()
    yield from _by_matrices()
    yield from _closed_forms_for_length_two()
    yield from _closed_forms_for_any_length()


def _first_iterations() -> Iterator[Claim]:
    yield Claim(
        41,
        r"E({\bf X}_i^2) = \sum_{j=0}^{i} j^2 \, P(X=j)",
        mended(_sum_of_squares(up_to=1), corrected=_sum_of_squares(up_to=2)),
        Slip.MISPRINT,
        "The sum runs to $2^i$.",
    )
    first = printed(42, rf"E({{\bf X}}_1^2) = (0,1,4) {_FIRST_LAW} = 2\,p\,(1+p)")
    yield Claim(
        "before (42)",
        "Equation (42) is for the second iteration.",
        mended(equal("2p(1+p)", K_TWO.moment(2, 2), i=2), corrected=first.check),
        Slip.MISPRINT,
        "It is for the first, as its subscript says.",
    )
    yield first
    yield printed(43, rf"E({{\bf X}}_2^2) = (0,1,4,9,16) {M53} {_FIRST_LAW}")
    yield printed(
        44, rf"E({{\bf X}}_2^2) = (0, 2\,p\,(1+p), 4\,p\,(1+3p)) {_FIRST_LAW} = 4\,p^2 (2\,p^2 + p + 1)"
    )


def _sum_of_squares(up_to: int) -> Check:
    """(41) at i = 1, with this upper limit."""
    law = K_TWO.distribution(1)
    return equal(sum(j**2 * law[j] for j in range(up_to + 1)), K_TWO.moment(1, 2), i=1)


def _by_matrices() -> Iterator[Claim]:
    yield printed(45, r"E({\bf X}_i^2) = 2\,p\,(1-p) \, E({\bf X}_{i-1}) + (2\,p)^2 \, E({\bf X}_{i-1}^2)")
    column_squares = column_sum("j^2")
    binomial_squares = parse("2*m*p*(1 + (2*m - 1)*p)")
    columns_are_binomial = equal(column_squares, binomial_squares)
    earlier_law = r"{\bf P}({\bf X}_{i-1})"
    yield Claim(
        46,
        rf"E({{\bf X}}_i^2) = {{\bf X}}_i^2 \, {M_I} \, {earlier_law} = E^B({{\bf X}}_i^2) \, {earlier_law}",
        weakest([columns_are_binomial, matrix_carries_the_law()]),
    )
    yield definition(47, r"{\bf X}_i^2 = \left(0, 1, 2^2, 3^2, \ldots, (2^i)^2\right)")

    # The two vectors below are checked by their last entries.
    last_column = 2 ** (i - 1)
    last_entry = column_squares.subs(m, last_column)
    corrected_entry = equal("2^i p (1 + (2^i - 1) p)", binomial_squares.subs(m, last_column))
    corrected = weakest([columns_are_binomial, corrected_entry])
    yield Claim(
        48,
        r"E^B({\bf X}_i^2) = \left(0, 2\,p\,(1+p), 2^2\,p\,(1+3\,p), \ldots, 2^i\,p\,(2^i-1)\,p)\right)",
        mended(equal("2^i p (2^i - 1) p", last_entry), corrected),
        Slip.MISPRINT,
        r"The last entry is $2^i p\,(1 + (2^i - 1)\,p)$.",
    )
    yield Claim(
        49,
        r"E^B({\bf X}_i^2) = \left(0, 2\,p, 2^2\,p, \ldots, 2^i\,p\right)"
        r" + \left(0, 2\,p^2, 2^2\,p^2, \ldots, 2^i\,p^2\right)",
        mended(equal("2^i p + 2^i p^2", last_entry), corrected),
        Slip.MISPRINT,
        passage("corrections.equation-49"),
    )


def _closed_forms_for_length_two() -> Iterator[Claim]:
    yield printed(50, r"E({\bf X}_i^2) = 2^{i-1} \, p^i \, \left(1 + \sum_{j=0}^i (2\,p)^j\right)")
    second_moment = r"\frac{1}{2} \, (2\,p)^i \, \left(1 + \frac{1 - (2\,p)^{i+1}}{1-2\,p}\right)"
    yield printed(51, r"E({\bf X}_i^2) = " + second_moment)
    yield printed(52, r"VAR({\bf X}_i) = " + second_moment + r" - (2\,p)^{2\,i}")
    yield printed(53, r"VAR({\bf X}_i) = \frac{1-p}{1-2\,p} (2\,p)^i (1-(2\,p)^i)")
    yield printed(54, r"VAR({\bf X}_i) = \frac{1-p}{1-2\,p} \, \mu_i(p) (1-\mu_i(p))")


def _closed_forms_for_any_length() -> Iterator[Claim]:
    yield printed(55, r"E({\bf X}_i)(p,k) = (k\,p)^i")
    yield printed(
        56, r"E({\bf X}_i^2)(p,k) = (k\,p)^i \, \left(1 + (k-1) \, p \, \frac{1-(k\,p)^i}{1-k\,p}\right)"
    )
    yield printed(57, r"VAR({\bf X}_i) = \frac{1-p}{1-k\,p} (k\,p)^i (1-(k\,p)^i)")
    limits = [equal(VARIANCE, ANY_K.variance(i), assume="k*p != 1")]
    for moment in (ANY_K.mean(i), VARIANCE):
        limits += [tends_to(moment, 0, assume="k*p < 1"), tends_to(moment, sp.oo, assume=SUPERCRITICAL)]
    yield Claim(
        "after (57)",
        "Mean and variance tend to 0 for $p < 1/k$, and to infinity for $1/k < p < 1$.",
        weakest(limits),
    )
