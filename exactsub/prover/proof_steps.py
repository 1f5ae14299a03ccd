"""A proof, as a referee would check it by hand."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from enum import StrEnum
from typing import TypeAlias

import sympy as sp

from exactsub.notation.tree import Node
from exactsub.prover.verdict_kinds import VerdictKind

Shown: TypeAlias = Node | sp.Basic | str  # a string is plain text, such as a region's conditions


class StepKind(StrEnum):
    LINK = "link"  # of a chain, or an entry of a matrix
    CASE = "case"
    NORMAL_FORM = "normal-form"
    CLOSED_FORM = "closed-form"  # of a sum or product, by a standard formula
    LINEARITY = "linearity"  # sums are cut, shifted or added
    TELESCOPING = "telescoping"
    SERIES = "series"
    COEFFICIENT = "coefficient"
    LIMIT = "limit"
    INDUCTION = "induction"
    BASE = "base"
    RECURRENCE = "recurrence"
    SIGN = "sign"
    MONOTONIC = "monotonic"
    COUNTEREXAMPLE = "counterexample"
    REMARK = "remark"  # where there is nothing to check, as for an undecided statement

    def __repr__(self) -> str:
        return repr(self.value)


@dataclass(frozen=True)
class ProofStep:
    """`sentence` names each of its `formulas` in braces, and holds no text of the user's."""

    kind: StepKind
    sentence: str
    formulas: Mapping[str, Shown] = field(default_factory=dict)
    steps: tuple["ProofStep", ...] = ()  # those that it rests on
    verdict: VerdictKind = VerdictKind.PROVED
