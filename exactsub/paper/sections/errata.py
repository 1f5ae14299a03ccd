"""The refuted claims, with their counterexamples and corrections."""

from collections.abc import Iterator, Sequence

from exactsub.paper.claims import Claim, Slip
from exactsub.paper.document.blocks import Block, Cell, Heading, Table
from exactsub.paper.prose import passage
from exactsub.paper.sections.cells import as_sentence, claim_cell

TITLES = {
    Slip.ERROR: "Errors that change a stated result",
    Slip.MISPRINT: "Misprints",
    Slip.OVERSTATED: "Statements that need a qualification",
}


def section(claims: Sequence[Claim]) -> Iterator[Block]:
    yield Heading("Errata")
    yield passage("report.errata")
    for slip, title in TITLES.items():
        yield Heading(title, level=2)
        yield Table(
            ["Where", "As printed, and the counterexample", "Correction"],
            [_row(claim) for claim in refuted_as(slip, claims)],
            widths=(0.1, 0.49, 0.33),
        )


def refuted_as(slip: Slip, claims: Sequence[Claim]) -> list[Claim]:
    return [claim for claim in claims if claim.check.is_refuted and claim.slip is slip]


def _row(claim: Claim) -> list[Cell]:
    return [claim.label, claim_cell(claim, as_sentence(claim.check.evidence)), claim.correction]
