"""The paper's Table 1: the curve (64), fitted to the maxima of the variance."""

from collections.abc import Mapping
from typing import NamedTuple

from exactsub.quantities.asymptotics import Fit


class FitRow(NamedTuple):
    """As text, to the digits that the paper prints."""

    alpha: str
    beta: str
    rss: str


TABLE_1 = {  # by k
    2: FitRow("0.6256", "1.0645", "1.78e-05"),
    3: FitRow("0.5832", "1.0486", "2.35e-05"),
    4: FitRow("0.5622", "1.0383", "2.10e-05"),
    5: FitRow("0.5497", "1.0316", "1.73e-05"),
    10: FitRow("0.5248", "1.0167", "6.99e-06"),
    100: FitRow("0.5025", "1.0017", "1.05e-07"),
}


def rounded(fit: Fit) -> FitRow:
    return FitRow(f"{float(fit.alpha):.4f}", f"{float(fit.beta):.4f}", f"{float(fit.rss):.2e}")


def side_by_side(fits: Mapping[int, Fit]) -> list[list[str]]:
    """For each k, every printed number followed by ours."""
    rows = []
    for length, fit in fits.items():
        paper, ours = TABLE_1[length], rounded(fit)
        rows.append([str(length), paper.alpha, ours.alpha, paper.beta, ours.beta, paper.rss, ours.rss])
    return rows
