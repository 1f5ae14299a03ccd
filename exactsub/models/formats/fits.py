"""What every format says about a fit."""

from collections.abc import Sequence

from exactsub.quantities.asymptotics import Fit

HEADER = ("k", "alpha", "beta", "rss")


def row(fit: Fit) -> list[str]:
    return [str(fit.k), fit.alpha.decimal, fit.beta.decimal, fit.rss.decimal]


def remark(fits: Sequence[Fit]) -> str:
    span = fits[0].iterations
    return f"estimated by least squares, on {len(span)} certified maxima from i = {min(span)} to {max(span)}"
