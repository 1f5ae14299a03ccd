"""Equations 22 to 30, and the statements beside them: extinction."""

from collections.abc import Iterator

import sympy as sp

from exactsub.models.model import Percolation
from exactsub.notation.symbols import k, p, q, s
from exactsub.paper.audit.common import is_falling, listed, printed
from exactsub.paper.checks import equal, exactly, explained, numerically, weakest
from exactsub.paper.claims import Claim, Slip
from exactsub.paper.equations import checked
from exactsub.paper.prose import passage
from exactsub.paper.subjects import ANY_K, K_TWO
from exactsub.paper.theorems import iteration_converges, tends_to

_A202019 = [
    [1, 1],
    [1, 2, 1, 1],
    [1, 4, 6, 6, 5, 2, 1, 1],
    [1, 8, 28, 60, 94, 116, 114, 94, 69, 44, 26, 14, 5, 2, 1, 1],
]


def claims() -> Iterator[Claim]:
    yield printed(22, r"P(X_{i+1}=0) = \left(P(X_i=0) \, p + (1-p)\right)^2")
    yield printed(23, r"1 - p \, P(X_i \neq 0) = 1 - p (1 - P(X_i=0)) = 1 - p + p \, P(X_i=0)")
    yield printed(24, "P(X_1=0) = (1-p)^2")
    yield printed(25, r"P(X_2=0) = \left((1-p)^2 \, p + (1-p)\right)^2")
    yield _oeis_rows()
    yield from _limit_for_length_two()
    yield from _limit_for_any_length()


def _oeis_rows() -> Claim:
    chances = [K_TWO.extinction(iterations, in_q=True) for iterations in (1, 2, 3, 4)]
    rows = [_coefficients(chance) for chance in chances]
    corrected_rows = [_coefficients(q + p * chance) for chance in chances]
    evidence = passage("evidence.oeis-row", coefficients=listed(rows[1]), row=listed(_A202019[1]))
    return Claim(
        "after (25)",
        "In $p$ and $q$, the coefficients of $P(X_i = 0)$ are the rows of OEIS A202019.",
        exactly(rows == _A202019, evidence, i=2),
        Slip.OVERSTATED,
        passage("corrections.oeis-rows") if corrected_rows == _A202019 else "",
    )


def _coefficients(polynomial: sp.Expr) -> list[int]:
    return [int(coefficient) for coefficient in sp.Poly(polynomial, p, q).coeffs()]


def _limit_for_length_two() -> Iterator[Claim]:
    fixed_point = r"\phi = \left(\phi \, p + (1-p)\right)^2"
    of_the_limit = fixed_point.replace(r"\phi", r"\phi(p)")
    yield Claim(26, fixed_point, checked(of_the_limit, reading=passage("readings.extinction-limit")))
    yield printed(27, r"\phi(p) = \min\{1, \left(\frac{1-p}{p}\right)^2\}")
    # As p runs over (0, 1), p/2 runs over the values below one half.
    yield Claim("after (27)", "Extinction is certain for $p < 1/2$.", checked(r"\phi(p/2) = 1"))


def _limit_for_any_length() -> Iterator[Claim]:
    recurrence = printed(
        28, r"P(X_{i+1}=0) = \left(1 - p \, P(X_i \neq 0)\right)^k = \left(P(X_i=0) \, p + (1-p)\right)^k"
    )
    yield recurrence
    converges = weakest(
        [recurrence.check, equal(ANY_K.extinction(0), 0), iteration_converges((s * p + 1 - p) ** k)]
    )
    yield Claim(
        29,
        r"\phi = \left(\phi \, p + (1-p)\right)^k",
        explained(converges, passage("evidence.extinction-limit")),
    )
    yield printed(30, r"p_c(k) = \frac{1}{k}")
    falls = all(_falls_with_length(chance) for chance in ("0.5", "0.6", "0.7", "0.8", "0.9"))
    yield Claim(
        "Figure 5",
        "Above $p_c$, extinction grows less likely with $k$.",
        numerically(falls, "$k$ from 2 to 6, $p$ from 0.5 to 0.9"),
    )
    yield Claim(
        "after (30)",
        r"$p_c \to 0$ as $k \to \infty$.",
        tends_to(ANY_K.critical_probability(), 0, r"k \to \infty"),
    )


def _falls_with_length(chance: str) -> bool:
    return is_falling(Percolation(length, chance).extinction(sp.oo, digits=8) for length in range(2, 7))
