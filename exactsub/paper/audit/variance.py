"""Equations 41 to 57, and the statements beside them: the second moment and the variance."""

from collections.abc import Iterator

import sympy as sp

from exactsub.notation.symbols import i
from exactsub.paper.audit.common import definition, printed
from exactsub.paper.audit.matrices import M53, M_I, column_gives_mean, matrix_carries_the_law
from exactsub.paper.checks import argued, equal, for_case, mended, weakest
from exactsub.paper.claims import Claim, Slip
from exactsub.paper.equations import checked
from exactsub.paper.prose import passage
from exactsub.paper.subjects import ANY_K, VARIANCE
from exactsub.paper.theorems import SUPERCRITICAL, tends_to

_FIRST_LAW = r"\begin{pmatrix} (1-p)^2 \\ 2\,p\,(1-p) \\ p^2 \end{pmatrix}"


def claims() -> Iterator[Claim]:
    yield from _first_iterations()
    yield from _by_matrices()
    yield from _closed_forms_for_length_two()
    yield from _closed_forms_for_any_length()


def _first_iterations() -> Iterator[Claim]:
    yield _equation_41()
    first = printed(42, rf"E({{\bf X}}_1^2) = (0,1,4) {_FIRST_LAW} = 2\,p\,(1+p)")
    yield Claim(
        "before (42)",
        "Equation (42) is for the second iteration.",
        mended(for_case(checked(r"E({\bf X}_2^2) = 2\,p\,(1+p)"), i=2), corrected=first.check),
        Slip.MISPRINT,
        "It is for the first, as its subscript says.",
    )
    yield first
    yield printed(43, rf"E({{\bf X}}_2^2) = (0,1,4,9,16) {M53} {_FIRST_LAW}")
    yield printed(
        44, rf"E({{\bf X}}_2^2) = (0, 2\,p\,(1+p), 4\,p\,(1+3p)) {_FIRST_LAW} = 4\,p^2 (2\,p^2 + p + 1)"
    )


def _equation_41() -> Claim:
    as_printed = checked(_sum_of_squares("i", up_to="i"), reading=passage("readings.same-iteration"))
    first_cases = [checked(_sum_of_squares(case, up_to=f"2^{case}")) for case in "123"]
    return Claim(
        41,
        r"E({\bf X}_i^2) = \sum_{j=0}^{i} j^2 \, P(X=j)",
        mended(as_printed, corrected=argued("by the definition of a mean", *first_cases)),
        Slip.MISPRINT,
        "The sum runs to $2^i$, the greatest value of $X_i$.",
    )


def _sum_of_squares(iteration: str, up_to: str) -> str:
    return rf"E({{\bf X}}_{iteration}^2) = \sum_{{j=0}}^{{{up_to}}} j^2 \, P(X_{iteration}=j)"


def _by_matrices() -> Iterator[Claim]:
    yield printed(45, r"E({\bf X}_i^2) = 2\,p\,(1-p) \, E({\bf X}_{i-1}) + (2\,p)^2 \, E({\bf X}_{i-1}^2)")
    earlier_law = r"{\bf P}({\bf X}_{i-1})"
    yield Claim(
        46,
        rf"E({{\bf X}}_i^2) = {{\bf X}}_i^2 \, {M_I} \, {earlier_law} = E^B({{\bf X}}_i^2) \, {earlier_law}",
        weakest([column_gives_mean("j^2"), matrix_carries_the_law()]),
    )
    yield definition(47, r"{\bf X}_i^2 = \left(0, 1, 2^2, 3^2, \ldots, (2^i)^2\right)")
    yield from _vectors_of_squares()


def _vectors_of_squares() -> Iterator[Claim]:
    """The entry for m ones is a mean given that many, and the last is for a word of ones only."""
    last_entry = r"E(X_i^2 \mid X_{i-1} = 2^{i-1})"
    reading = passage("readings.last-entry")
    yield Claim(
        48,
        r"E^B({\bf X}_i^2) = \left(0, 2\,p\,(1+p), 2^2\,p\,(1+3\,p), \ldots, 2^i\,p\,(2^i-1)\,p)\right)",
        mended(
            checked(rf"{last_entry} = 2^i\,p\,(2^i-1)\,p", reading=reading),
            corrected=checked(rf"{last_entry} = 2^i\,p\,(1 + (2^i-1)\,p)"),
        ),
        Slip.MISPRINT,
        r"The last entry is $2^i p\,(1 + (2^i - 1)\,p)$.",
    )
    yield Claim(
        49,
        r"E^B({\bf X}_i^2) = \left(0, 2\,p, 2^2\,p, \ldots, 2^i\,p\right)"
        r" + \left(0, 2\,p^2, 2^2\,p^2, \ldots, 2^i\,p^2\right)",
        mended(
            checked(rf"{last_entry} = 2^i\,p + 2^i\,p^2", reading=reading),
            corrected=checked(r"E(X_i^2 \mid X_{i-1} = m) = 2\,m\,p + 2\,m\,(2\,m-1)\,p^2"),
        ),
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
