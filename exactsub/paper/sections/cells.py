"""A claim as a cell of a table."""

from exactsub.paper.claims import Claim
from exactsub.paper.document.blocks import Display, Noted


def claim_cell(claim: Claim, note: str) -> Noted:
    return Noted(Display(claim.statement) if claim.is_equation else claim.statement, note)


def as_sentence(text: str) -> str:
    return f"{text[0].upper()}{text[1:]}." if text else ""
