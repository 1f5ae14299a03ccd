"""The paper's formulas, figures and tables, as they are derived here."""

from collections.abc import Iterator, Mapping

from exactsub.notation.writing.latex import formula
from exactsub.paper.document.blocks import Block, Display, Heading, Picture, Result, Table
from exactsub.paper.formulas import Formulas
from exactsub.paper.prose import passage
from exactsub.paper.subjects import Special, special_value
from exactsub.paper.table_1 import side_by_side
from exactsub.quantities.asymptotics import Fit
from exactsub.support.errors import NotAvailable

_SYMBOLS = {
    Special.VARIANCE_MAXIMUM: "$p_m$",
    Special.ENTROPY_MAXIMUM: "$p_H$",
    Special.ENTROPY_CROSSOVER: "$p_{ch}$",
    Special.UNIT_DISPERSION: "$p_1$",
    Special.TURNING_POINT: "$p_r$",
}


def section(formulas: Formulas, fits: Mapping[int, Fit]) -> Iterator[Block]:
    yield Heading("The paper's results, derived")
    yield passage("results.opening")
    yield Picture("generations", passage("results.figure-1"))
    yield from _distribution(formulas)
    yield from _extinction(formulas)
    yield from _moments(formulas)
    yield from _table_1(fits)
    yield from _entropy(formulas)
    yield from _special_values()


def _distribution(formulas: Formulas) -> Iterator[Block]:
    yield Heading("Matrices and distribution", level=2)
    yield passage("results.matrix")
    yield Display(r"M_{5 \times 3} = " + formula(formulas.matrix_two))
    rows = [[str(x), f"${formula(chance)}$"] for x, chance in enumerate(formulas.law_two)]
    yield Table(["$x$", "$P(X_2 = x)$"], rows)
    yield Picture("tree", passage("results.figure-2"), width=0.85)
    yield Picture("distribution", passage("results.figure-3"), width=0.95)
    yield Picture("simulation", passage("results.figure-4"), width=0.95)


def _extinction(formulas: Formulas) -> Iterator[Block]:
    yield Heading("Extinction", level=2)
    yield passage("results.extinction", critical=formula(formulas.critical))
    yield Result(r"\phi_2", formulas.extinction_two)
    yield Result(r"\phi_3", formulas.extinction_three)
    yield Picture("extinction", passage("results.figure-5"), width=0.65)


def _moments(formulas: Formulas) -> Iterator[Block]:
    yield Heading("Moments", level=2)
    yield passage(
        "results.moments",
        ones=formula(formulas.mean),
        zeros=formula(formulas.zeros_mean),
        ratio=formula(formulas.ratio),
    )
    yield Result("E(X_i^2)", formulas.second_moment)
    yield Result(r"\operatorname{Var}(X_i)", formulas.variance)
    yield Result("D_i", formulas.dispersion)
    yield Result(r"\frac{d}{dp} \operatorname{Var}(X_i)", formulas.variance_derivative)
    yield Picture("standard-deviation", passage("results.figure-6"), width=0.95)


def _table_1(fits: Mapping[int, Fit]) -> Iterator[Block]:
    yield Heading("Table 1", level=2)
    yield passage("results.table-1")
    header = ["$k$"]
    for name in (r"$\alpha$", r"$\beta$", "RSS"):
        header += [f"{name}, paper", f"{name}, ours"]
    yield Table(header, side_by_side(fits))


def _entropy(formulas: Formulas) -> Iterator[Block]:
    yield Heading("Entropy", level=2)
    yield passage("results.entropy")
    yield Result("H_1", formulas.entropy_one)
    yield Result("H_2", formulas.entropy_two)
    yield Result("H_3", formulas.entropy_three)
    yield Result("H_4", formulas.entropy_four)
    yield Picture("entropy", passage("results.figure-7"), width=0.85)
    yield Picture("entropy-variance", passage("results.figure-8"), width=0.9)


def _special_values() -> Iterator[Block]:
    yield passage("results.special-values")
    yield Table(["$i$", *_SYMBOLS.values()], [_special_row(iterations) for iterations in (1, 2, 3, 5, 9)])


def _special_row(iterations: int) -> list[str]:
    row = [str(iterations)]
    for which in _SYMBOLS:
        try:
            row.append(special_value(which, iterations).decimal)
        except NotAvailable:
            row.append("none")
    return row
