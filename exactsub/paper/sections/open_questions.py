"""What the paper left open, derived here. Each part says what kind of evidence it has."""

import math
from collections.abc import Iterator

import sympy as sp

from exactsub.models.functions import fit
from exactsub.models.model import Percolation
from exactsub.notation.cases import cases_of
from exactsub.notation.symbols import i, k
from exactsub.notation.writing.latex import formula
from exactsub.paper.conclusions import Conclusions
from exactsub.paper.document.blocks import Block, Heading, Picture, Result, Table
from exactsub.paper.prose import passage
from exactsub.paper.subjects import ANY_K, K_TWO, SERIES_ORDER, Special, as_number, result_of, special_value
from exactsub.quantities.entropy import binary_entropy

_FIT_RANGES = {
    "1 to 10": "1..10",
    "1 to 100": "1..100",
    "1 to 200": "1..200",
    "10 to 100": "10..100",
    "100 to 1000, every 50th": "100..1000:19",
}


def section(conclusions: Conclusions) -> Iterator[Block]:
    yield Heading("What the paper left open")
    yield from _maximum_series(conclusions)
    yield from _fitted_curve()
    yield from _clusters(conclusions)
    yield from dimension(conclusions)
    yield from _entropy_limit(conclusions)
    yield from _entropy_peak(conclusions)
    yield from _closing_example()


def _maximum_series(conclusions: Conclusions) -> Iterator[Block]:
    yield Heading("Why the variance maximum hardly depends on $k$", level=2)
    yield passage(
        "open_questions.series",
        algebra_verdict=conclusions.series_algebra.verdict,
        series_verdict=conclusions.series.verdict,
    )
    series = ANY_K.variance_maximum_series(SERIES_ORDER)
    yield Result(r"\tilde{p}_m", series)
    yield passage("open_questions.series-remainder")
    instances = [(2, 30), (2, 100), (2, 1000), (3, 100), (10, 100)]
    yield Table(
        ["$k$", "$i$", "$p_m$", r"$p_m - \tilde{p}_m$", r"$i^5 (p_m - \tilde{p}_m)$"],
        [_remainder_row(series, length, iterations) for length, iterations in instances],
    )


def _remainder_row(series: sp.Expr, length: int, iterations: int) -> list[str]:
    model = Percolation(k=length)
    # The difference cancels many more digits than the table shows.
    remainder = model.variance_maximum(iterations, digits=40) - series.subs({k: length, i: iterations})
    return [
        str(length),
        str(iterations),
        model.variance_maximum(iterations, digits=18).decimal,
        f"{float(remainder):.2e}",
        f"{float(remainder * iterations**5):.4f}",
    ]


def _fitted_curve() -> Iterator[Block]:
    yield passage("open_questions.fitted-curve")
    rows = []
    for description, iterations in _FIT_RANGES.items():
        curve = fit(2, iterations, digits=6)
        rows.append([description, curve.alpha.decimal, curve.beta.decimal])
    yield Table(["range of $i$", r"$\alpha$", r"$\beta$"], rows)
    yield Picture("fit", passage("open_questions.fit-figure"), width=0.9)


def _clusters(conclusions: Conclusions) -> Iterator[Block]:
    yield Heading("The clusters of ones", level=2)
    yield passage("open_questions.runs", verdict=conclusions.runs.verdict)
    yield Result("R_i", ANY_K.runs(i))
    yield passage("open_questions.run-lengths")
    rows = [[str(n), f"${formula(runs)}$"] for n, runs in enumerate(K_TWO.run_lengths(2)) if n > 0]
    yield Table(["$n$", "$R_2(n)$"], rows)


def dimension(conclusions: Conclusions) -> Iterator[Block]:
    yield Heading("The Hausdorff dimension", level=2)
    yield passage("open_questions.dimension", verdict=conclusions.dimension.verdict.capitalize())
    given_survival, _ = cases_of(ANY_K.dimension())[0]
    yield Result(r"\dim_H", given_survival)
    yield Picture("percolation", passage("open_questions.percolation-figure"), width=0.45)


def _entropy_limit(conclusions: Conclusions) -> Iterator[Block]:
    yield Heading("The limit of the entropy", level=2)
    yield passage("open_questions.frequency", verdict=conclusions.frequency.verdict)
    yield Result(r"\operatorname{Var}(f)", result_of(ANY_K.steps("entropy", sp.oo)))
    yield passage("open_questions.entropy-limit", verdict=conclusions.entropy_limit.verdict.capitalize())


def _entropy_peak(conclusions: Conclusions) -> Iterator[Block]:
    yield passage("open_questions.entropy-peak", verdict=conclusions.entropy_peak.verdict.capitalize())
    yield passage(
        "open_questions.one-peak",
        peak_verdict=conclusions.one_peak.verdict,
        crossover_verdict=conclusions.one_crossover.verdict,
    )
    rows = [_peak_row(iterations) for iterations in (2, 5, 10, 30, 100)]
    limits = [r"$\infty$", "1", f"{math.log(2):.4f}", "1", "", f"{float(binary_entropy(sp.exp(-1))):.6f}"]
    yield passage("open_questions.peak-table")
    header = ["$i$", "$p_H$", r"$-i \ln p_H$", "$H_i(p_H)$", r"$i\,(1 - H_i(p_H))$", "$H_i(e^{-1/i})$"]
    yield Table(header, [*rows, limits])


def _peak_row(iterations: int) -> list[str]:
    peak = special_value(Special.ENTROPY_MAXIMUM, iterations)
    height = as_number(K_TWO.subs(p=peak.decimal).entropy(iterations, digits=6))
    scaled_p = sp.Rational(str(sp.exp(-sp.Rational(1, iterations)).evalf(20)))
    at_scaled_p = as_number(K_TWO.subs(p=scaled_p).entropy(iterations, digits=6))
    return [
        str(iterations),
        peak.decimal,
        f"{-iterations * math.log(peak):.4f}",
        height.decimal,
        f"{iterations * (1 - float(height)):.3f}",
        at_scaled_p.decimal,
    ]


def _closing_example() -> Iterator[Block]:
    yield Heading("The closing example, solved", level=2)
    yield passage("open_questions.closing-example")
    rows = []
    for chance in ("0.79", "0.85", "0.99"):
        same_variance = K_TWO.same_variance(10, chance, digits=10)
        same_entropy = K_TWO.same_entropy(10, chance, digits=10)
        rows.append([chance, same_variance.decimal, same_entropy.decimal])
    yield Table(["$p$", "same variance", "same entropy"], rows)
