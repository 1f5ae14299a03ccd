"""Every claim with its verdict: first the paper's, then the report's own."""

from collections.abc import Iterator, Sequence

from exactsub.paper.checks import NORMAL_FORM, Check
from exactsub.paper.claims import Claim
from exactsub.paper.document.blocks import Block, Cell, Heading, Table
from exactsub.paper.prose import passage
from exactsub.paper.sections.cells import as_sentence, claim_cell


def section(claims: Sequence[Claim], conclusions: Sequence[Claim]) -> Iterator[Block]:
    yield Heading("The audit")
    yield passage("report.audit")
    yield _table(claims)
    yield Heading("This report's own conclusions", level=2)
    yield _table(conclusions)


def _table(claims: Sequence[Claim]) -> Table:
    return Table(["Where", "Claim", "Verdict"], [_row(claim) for claim in claims], widths=(0.1, 0.7, 0.12))


def _row(claim: Claim) -> list[Cell]:
    note = _how(claim.check)
    verdict = claim.verdict.replace("-", " ")
    if claim.check.is_refuted:
        note += f" {claim.correction}"
        verdict += f" ({claim.slip or ''})"
    return [claim.label, claim_cell(claim, note), verdict]


def _how(check: Check) -> str:
    """The section's opening names the usual method, so the rows do not."""
    method = "" if check.method == NORMAL_FORM else check.method
    return as_sentence(": ".join(part for part in (method, check.evidence) if part))
