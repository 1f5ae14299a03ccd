"""The paper's results, derived from its rule."""

from typing import NamedTuple

import sympy as sp

from exactsub.models.model import Bernoulli, Percolation
from exactsub.notation.symbols import i
from exactsub.paper.subjects import ANY_K, K_TWO, SERIES_ORDER, result_of
from exactsub.quantities.distribution import Distribution


class Formulas(NamedTuple):
    """Numbers are spelt out, because the fields give their names to LaTeX macros."""

    matrix_two: sp.Matrix
    law_two: Distribution
    extinction_two: sp.Expr
    extinction_three: sp.Expr
    critical: sp.Expr
    mean: sp.Expr
    zeros_mean: sp.Expr
    ratio: sp.Expr
    second_moment: sp.Expr
    variance: sp.Expr
    variance_derivative: sp.Expr
    dispersion: sp.Expr
    runs: sp.Expr
    maximum_series: sp.Expr
    baseline_three: sp.Expr
    entropy_one: sp.Expr
    entropy_two: sp.Expr
    entropy_three: sp.Expr
    entropy_four: sp.Expr

    def by_name(self) -> dict[str, sp.Expr | sp.Matrix | Distribution]:
        """Under names such as `ZerosMean`, as results.json and macros.tex have them."""
        return {name.title().replace("_", ""): value for name, value in self._asdict().items()}


def derive_formulas() -> Formulas:
    return Formulas(
        matrix_two=K_TWO.matrix(2),
        law_two=K_TWO.distribution(2),
        extinction_two=K_TWO.extinction(sp.oo),
        extinction_three=Percolation(k=3).extinction(sp.oo),
        critical=ANY_K.critical_probability(),
        mean=ANY_K.mean(i),
        zeros_mean=ANY_K.zeros_mean(i),
        ratio=ANY_K.ratio(i),
        second_moment=ANY_K.moment(i, 2),
        variance=ANY_K.variance(i),
        variance_derivative=result_of(ANY_K.steps("variance-derivative")),
        dispersion=ANY_K.dispersion(i),
        runs=ANY_K.runs(i),
        maximum_series=ANY_K.variance_maximum_series(SERIES_ORDER),
        baseline_three=Bernoulli(k=3).entropy(1),
        entropy_one=K_TWO.entropy(1),
        entropy_two=K_TWO.entropy(2),
        entropy_three=K_TWO.entropy(3),
        entropy_four=K_TWO.entropy(4),
    )
