"""Compute everything that the report says."""

from collections.abc import Callable
from dataclasses import dataclass

from exactsub.models.functions import fit
from exactsub.paper.audit.in_order import earlier_claims, later_claims
from exactsub.paper.claims import Claim
from exactsub.paper.conclusions import Conclusions, conclude
from exactsub.paper.document.blocks import Block
from exactsub.paper.formulas import Formulas, derive_formulas
from exactsub.paper.sections import open_questions
from exactsub.paper.table_1 import TABLE_1
from exactsub.quantities.asymptotics import Fit
from exactsub.support.forks import in_background
from exactsub.support.progress import track


@dataclass(frozen=True)
class Findings:
    formulas: Formulas
    fits: dict[int, Fit]  # by k
    claims: list[Claim]
    conclusions: Conclusions
    open_questions: list[Block]


def investigate(announce: Callable[[str], None]) -> Findings:
    announce("Deriving the closed forms")
    formulas = derive_formulas()
    with in_background(lambda: list(track(earlier_claims(), "auditing"))) as earlier:
        announce("Fitting Table 1")
        fits = {length: fit(length) for length in track(TABLE_1, "fitting", len(TABLE_1))}
        announce("Auditing the paper's claims")
        later = list(track(later_claims(fits), "auditing"))
        announce("Answering its open questions")
        conclusions = conclude()
        answers = list(track(open_questions.section(conclusions), "deriving"))
        return Findings(formulas, fits, earlier() + later, conclusions, answers)
