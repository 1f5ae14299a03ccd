"""Equation 58, and the statements after it: the index of dispersion."""

from collections.abc import Iterator

from exactsub.notation.symbols import i, k, p
from exactsub.paper.audit.common import printed
from exactsub.paper.checks import Check, equal, exactly, explained, weakest
from exactsub.paper.claims import Claim, Slip
from exactsub.paper.prose import passage
from exactsub.paper.subjects import ANY_K, DISPERSION, K_TWO
from exactsub.paper.theorems import (
    Polynomial,
    falls_through_zero,
    is_positive,
    j,
    root_tends_to_one,
    tends_to,
)

# (D_i - 1)/p, and the derivative of D_i.
_EXCESS = Polynomial(first=k - 1, middle=(k - 1) * k**j, last=-(k ** (i - 1)), degree=i - 1)
_SLOPE = Polynomial(first=k - 1, middle=(j + 1) * (k - 1) * k**j, last=-i * k ** (i - 1), degree=i - 1)


def claims() -> Iterator[Claim]:
    yield printed(58, r"D_i(p,k) = \frac{VAR({\bf X}_i)}{E({\bf X}_i)} = \frac{1-p}{1-k\,p} (1-(k\,p)^i)")
    excess = (ANY_K.dispersion(i) - 1) / p
    crosses_once = falls_through_zero(excess, _EXCESS, first_i=2)
    peaks_once = falls_through_zero(ANY_K.dispersion(i).diff(p), _SLOPE, first_i=2)
    yield Claim(
        "after (58)",
        "$D_i$ is 1 at $p = 0$, rises there if $i > 1$, and is 0 at $p = 1$.",
        _values_at_the_ends(),
    )
    yield Claim(
        "after (58)",
        "For $i > 1$, $D_i$ has one maximum, and equals 1 at one value $p_1$.",
        explained(weakest([crosses_once, peaks_once]), passage("evidence.dispersion-has-one-maximum")),
    )
    yield _unit_dispersion_is_near_one()
    yield Claim(
        "after (58)",
        r"$p_1 \to 1$ as $i \to \infty$.",
        explained(root_tends_to_one(excess, crosses_once), passage("evidence.unit-dispersion-limit")),
    )


def _values_at_the_ends() -> Check:
    """At p = 0 the mean is 0, so there the dispersion and its slope are limits."""
    slope = (DISPERSION - 1) / p
    return weakest(
        [
            equal(DISPERSION, ANY_K.dispersion(i), assume="k*p != 1"),
            tends_to(DISPERSION, 1, r"p \to 0^+"),
            tends_to(slope, k - 1, r"p \to 0^+", assume="i > 1"),
            is_positive(k - 1),
            equal(ANY_K.subs(p=1).dispersion(i), 0),
        ]
    )


def _unit_dispersion_is_near_one() -> Claim:
    at_one_half = K_TWO.subs(p="1/2").dispersion(2)
    later_values = ", ".join(f"${K_TWO.unit_dispersion(iterations, digits=4)}$" for iterations in (3, 5, 9))
    return Claim(
        "after (58)",
        "$p_1$ is very close to 1 for all $k$ and $i$.",
        exactly(at_one_half != 1, f"$D_2(1/2, 2) = {at_one_half}$, so $p_1 = 1/2$ there", k=2, i=2),
        Slip.OVERSTATED,
        passage("corrections.unit-dispersion", values=later_values),
    )
