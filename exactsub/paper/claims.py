"""A row of the audit: what is claimed, where, and how its check came out."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from enum import StrEnum

from exactsub.paper.checks import Check
from exactsub.prover.verdict_kinds import VerdictKind


class Slip(StrEnum):
    """How much it matters that a claim is false."""

    ERROR = "error"
    MISPRINT = "misprint"
    OVERSTATED = "overstated"


@dataclass(frozen=True)
class Claim:
    """`place` is an equation's number, with its LaTeX; or where some prose stands, with a paraphrase.

    `slip` and `correction` count only if the check refutes the claim.
    """

    place: int | str
    statement: str
    check: Check
    slip: Slip | None = None
    correction: str = ""

    @property
    def verdict(self) -> VerdictKind:
        return self.check.verdict

    @property
    def is_equation(self) -> bool:
        return isinstance(self.place, int)

    @property
    def label(self) -> str:
        return f"({self.place})" if self.is_equation else str(self.place)

    def as_json(self) -> dict[str, object]:
        record: dict[str, object] = {
            "equation": self.place if self.is_equation else None,
            "place": self.label,
            "claim": self.statement,
            "verdict": self.verdict,
            "method": self.check.method,
            "evidence": self.check.evidence,
        }
        if self.check.is_refuted:
            record["kind"] = self.slip or ""
            record["counterexample"] = self.check.counterexample
            record["correction"] = self.correction
        return record


def tally(claims: Sequence[Claim], noun: str = "claims") -> str:
    """Such as "3 claims: 2 proved, 1 refuted"."""
    counts = Counter(claim.verdict for claim in claims)
    verdicts = ", ".join(f"{count} {verdict}" for verdict, count in counts.most_common())
    return f"{len(claims)} {noun}: {verdicts}"
