"""Equations 31 to 40, and the statements beside them: the expected numbers of ones and zeros."""

from collections.abc import Iterator

import sympy as sp

from exactsub.notation.symbols import i, p
from exactsub.paper.audit.common import definition, printed
from exactsub.paper.audit.matrices import M_I, column_gives_mean, matrix_carries_the_law
from exactsub.paper.checks import argued, equal, for_case, mended, weakest
from exactsub.paper.claims import Claim, Slip
from exactsub.paper.equations import checked
from exactsub.paper.subjects import ANY_K
from exactsub.paper.theorems import tends_to


def claims() -> Iterator[Claim]:
    yield from _by_matrices()
    yield printed(36, r"E({\bf X}_{i+1}) = 2\,p \, E({\bf X}_i)")
    yield printed(37, r"E({\bf X}_i) = \mu_i(p,2) = (2\,p)^i")
    yield printed(38, r"E({\bf X}_i) = \mu_i(p,k) = (k\,p)^i")
    yield printed(39, r"\mu_i^0(p,k) = k^i - (kp)^i = k^i (1-p^i)")
    yield from _ratio()


def _by_matrices() -> Iterator[Claim]:
    yield definition(31, r"E({\bf X}) = \sum_{j=0}^{2^i} j \, P_i(X=j)")
    yield definition(32, r"E({\bf X}_i) = {\bf X}_i \, {\bf P}({\bf X}_i)")
    yield Claim(
        33,
        r"E({\bf X}_i) = {\bf X}_i \, " + M_I + r" \, {\bf P}({\bf X}_{i-1})",
        argued("(18) put into (32)", matrix_carries_the_law()),
    )
    yield Claim(34, r"{\bf X}_i \, " + M_I + r" = E^B({\bf X}_i)", column_gives_mean("j"))
    middle_term = for_case(equal([0, 2, 4], ["0", "2p"]), i=1)  # X_1 is (0, 1, 2)
    yield Claim(
        35,
        r"E^B({\bf X}_i) = 2 \, {\bf X}_i = (0, 2\,p, 4\,p, \ldots, 2^i\,p)",
        mended(middle_term, corrected=checked(r"E(X_i \mid X_{i-1} = m) = 2\,p\,m")),
        Slip.MISPRINT,
        r"The middle term is $2\,p\,{\bf X}_{i-1}$.",
    )


def _ratio() -> Iterator[Claim]:
    yield printed(40, r"\mu_i^{10}(p) = \frac{(kp)^i}{k^i \, (1-p^i)} = \frac{p^i}{1-p^i}")
    closed_form = p**i / (1 - p**i)
    limits = [
        tends_to(closed_form, 0),
        equal(ANY_K.subs(p=0).ratio(i), 0),
        tends_to(closed_form, sp.oo, r"p \to 1^-"),
    ]
    yield Claim(
        "after (40)",
        r"The ratio tends to 0 as $i \to \infty$ for $p < 1$, and to infinity as $p \to 1$.",
        weakest([equal(closed_form, ANY_K.ratio(i)), *limits]),
    )
    yield Claim(
        "after (40)",
        "The ratio is 1 at $p = 2^{-1/i}$, for every $k$.",
        equal(ANY_K.ratio(i).subs(p, 2 ** (-1 / i)), 1),
    )
