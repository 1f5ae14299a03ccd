"""Every claim, in the order of the paper, in two halves that can be audited side by side."""

from collections.abc import Iterator, Mapping

from exactsub.paper.audit import (
    baseline_entropy,
    closing_example,
    dispersion,
    entropy,
    entropy_variance,
    extinction,
    fitted_curve,
    matrices,
    means,
    peaks,
    rules,
    variance,
    variance_maximum,
)
from exactsub.paper.claims import Claim
from exactsub.quantities.asymptotics import Fit


def earlier_claims() -> Iterator[Claim]:
    yield from rules.claims()
    yield from matrices.claims()
    yield from peaks.claims()
    yield from extinction.claims()
    yield from means.claims()
    yield from variance.claims()
    yield from dispersion.claims()


def later_claims(fits: Mapping[int, Fit]) -> Iterator[Claim]:
    """`fits` holds our fit for each k of Table 1."""
    yield from variance_maximum.claims()
    yield from fitted_curve.claims(fits)
    yield from baseline_entropy.claims()
    yield from entropy.claims()
    yield from entropy_variance.claims()
    yield from closing_example.claims()
