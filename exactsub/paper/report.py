"""Arrange the findings: as a document, as JSON, and as a summary for the terminal."""

import sympy as sp

from exactsub import __version__
from exactsub.catalogue import shapes
from exactsub.models.formats.json import fit_record, value_record
from exactsub.paper.claims import tally
from exactsub.paper.document.blocks import Block
from exactsub.paper.findings import Findings
from exactsub.paper.prose import passage
from exactsub.paper.sections import errata, results, verdicts
from exactsub.paper.table_1 import TABLE_1, side_by_side
from exactsub.quantities.distribution import Distribution

TITLE = "Random substitutions of constant length: a reproduction"


def as_blocks(findings: Findings) -> list[Block]:
    opening = passage(
        "report.opening",
        version=__version__,
        claims=tally(findings.claims),
        conclusions=tally(findings.conclusions, "conclusions of its own"),
    )
    return [
        opening,
        *errata.section(findings.claims),
        *results.section(findings.formulas, findings.fits),
        *findings.open_questions,
        *verdicts.section(findings.claims, findings.conclusions),
    ]


def as_json(findings: Findings) -> dict[str, object]:
    fits = [fit_record(fit) | {"paper": TABLE_1[length]._asdict()} for length, fit in findings.fits.items()]
    formulas = findings.formulas.by_name()
    return {
        "version": __version__,
        "table_1": fits,
        "claims": [claim.as_json() for claim in findings.claims],
        "conclusions": [claim.as_json() for claim in findings.conclusions],
        "results": {name: value_record(_shape(value)) for name, value in formulas.items()},
    }


def _shape(value: sp.Expr | sp.Matrix | Distribution) -> shapes.Shape:
    if isinstance(value, Distribution):
        return shapes.Law(value)
    if isinstance(value, sp.Matrix):
        return shapes.Matrix(value)
    return shapes.Scalar(value)


def summary(findings: Findings) -> tuple[list[list[str]], list[str]]:
    """Table 1, and a few lines."""
    header = [
        "k",
        "alpha (paper)",
        "alpha (ours)",
        "beta (paper)",
        "beta (ours)",
        "RSS (paper)",
        "RSS (ours)",
    ]
    lines = [
        "Table 1: ours are least-squares estimates, on certified maxima for i = 1..100.",
        tally(findings.claims),
        tally(findings.conclusions, "conclusions on its open questions"),
    ]
    for slip, title in errata.TITLES.items():
        places = dict.fromkeys(claim.label for claim in errata.refuted_as(slip, findings.claims))
        lines.append(f"{title}: {', '.join(places)}")
    return [header, *side_by_side(findings.fits)], lines
