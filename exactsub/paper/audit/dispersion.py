"""Equation 58, and the statements after it: the index of dispersion."""

from collections.abc import Iterator

from exactsub.notation.symbols import i
from exactsub.paper.audit.common import printed
from exactsub.paper.checks import argued, equal, exactly
from exactsub.paper.claims import Claim, Slip
from exactsub.paper.prose import passage
from exactsub.paper.subjects import ANY_K, K_TWO

_POLYNOMIAL = r"1 + (k-1) \sum_{j=1}^{i-1} k^{j-1} p^j - k^{i-1} p^i"


def claims() -> Iterator[Claim]:
    yield printed(58, r"D_i(p,k) = \frac{VAR({\bf X}_i)}{E({\bf X}_i)} = \frac{1-p}{1-k\,p} (1-(k\,p)^i)")
    is_that_polynomial = equal(_POLYNOMIAL, ANY_K.dispersion(i))
    yield Claim(
        "after (58)",
        "$D_i$ is 1 at $p = 0$, rises there if $i > 1$, and is 0 at $p = 1$.",
        argued(f"$D_i = {_POLYNOMIAL}$", is_that_polynomial),
    )
    yield Claim(
        "after (58)",
        "For $i > 1$, $D_i$ has one maximum, and equals 1 at one value $p_1$.",
        argued(passage("arguments.dispersion-has-one-maximum"), is_that_polynomial),
    )
    yield _unit_dispersion_is_near_one()
    yield Claim(
        "after (58)",
        r"$p_1 \to 1$ as $i \to \infty$.",
        argued(passage("arguments.unit-dispersion-limit"), is_that_polynomial),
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
