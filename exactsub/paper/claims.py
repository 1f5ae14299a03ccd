"""A row of the audit, and the ways to reach its verdict. No verdict is written down in advance."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from typing import Any

from exactsub.manuscripts.chains import chains_of
from exactsub.manuscripts.displays import Row
from exactsub.manuscripts.links import ChainChecker, mentions_k
from exactsub.models.functions import verify
from exactsub.notation.writing.latex import formula
from exactsub.notation.writing.printer import exact_string
from exactsub.prover.verdicts import Verdict
from exactsub.rules.rule_text import load_rule

MISPRINT, ERROR, OVERSTATED = "misprint", "error", "overstated"
_ESTABLISHED = ("argued", "cited", "proved")
_WEAKEST_FIRST = ("refuted", "not-checked", "undecided", "numeric-agreement", *_ESTABLISHED)


@dataclass(frozen=True)
class Check:
    verdict: str
    method: str
    evidence: str = ""  # text, in which $...$ is mathematics
    counterexample: dict[str, str] | None = None


@dataclass(frozen=True)
class Claim:
    """`place` is an equation's number, with its LaTeX; or where some prose stands, with a paraphrase."""

    place: int | str
    statement: str
    check: Check
    kind: str = ""  # these two count only if the claim is refuted
    correction: str = ""

    @property
    def verdict(self) -> str:
        return self.check.verdict

    @property
    def label(self) -> str:
        return f"({self.place})" if isinstance(self.place, int) else self.place

    def as_json(self) -> dict[str, Any]:
        number = self.place if isinstance(self.place, int) else None
        record = {"equation": number, "place": self.label, "claim": self.statement, "verdict": self.verdict}
        record |= {"method": self.check.method, "evidence": self.check.evidence}
        if self.verdict != "refuted":
            return record
        return record | {
            "kind": self.kind,
            "counterexample": self.check.counterexample or {},
            "correction": self.correction,
        }  # type: ignore[dict-item]


DEFINITION = Check("definition", "")


def from_verdict(verdict: Verdict) -> Check:
    if verdict.verdict != "refuted":
        poles = [where.split(",")[0].replace("*", "") for where in verdict.singularities]
        return Check(
            verdict.verdict,
            "normal form",
            "; ".join(f"0/0 at ${pole}$, which is removable" for pole in poles),
        )
    point = verdict.counterexample or {}
    evidence = verdict.reason or ""
    if verdict.values:
        place = ", ".join(f"${symbol} = {exact_string(value)}$" for symbol, value in point.items())
        evidence = f"at {place} " * bool(place) + "it gives ${}$, not ${}$".format(
            *map(formula, verdict.values)
        )
    hint = f"; it {verdict.hint}" if verdict.hint and verdict.hint.startswith("holds for k") else ""
    return Check(
        "refuted", verdict.method, evidence + hint, {str(x): exact_string(v) for x, v in point.items()}
    )


def combined(checks: Iterable[Check]) -> Check:
    """The weakest of them."""
    return min(checks, key=lambda check: (_WEAKEST_FIRST.index(check.verdict), not check.evidence))


def equal(claim: Any, truth: Any, **at: int) -> Check:
    """`at` names the instance that the two sides were built for."""
    check = from_verdict(verify(claim, truth))
    if check.verdict != "refuted" or not at:
        return check
    instance = ", ".join(f"${name} = {value}$" for name, value in at.items())
    point = {name: str(value) for name, value in at.items()} | (check.counterexample or {})
    return replace(check, evidence=f"for {instance}, {check.evidence}", counterexample=point)


def chain(latex: str) -> Check:
    """As the manuscript checker reads it, with k = 2 where there is no k."""
    (found,) = chains_of([Row(row, 0) for row in latex.split(r"\\ &")])
    links = ChainChecker(found, load_rule("percolation"), {} if mentions_k(latex) else {"k": 2}).links()
    return combined(
        from_verdict(x.outcome) if x.outcome else Check(x.verdict, x.reason, x.detail) for x in links
    )


def argued(argument: str, *premises: Check) -> Check:
    """A written argument, which no program checks. It counts only if its premises hold."""
    weakest = combined(premises)
    if weakest.verdict in _ESTABLISHED:
        return Check("argued", argument)
    return replace(weakest, verdict="undecided")


def exactly(holds: bool, evidence: str, method: str = "exact computation", **at: object) -> Check:
    point = None if holds else {name: str(value) for name, value in at.items()}
    return Check("proved" if holds else "refuted", method, evidence, point)


def numerically(agrees: bool, evidence: str, method: str = "certified numbers", **at: object) -> Check:
    return replace(
        exactly(agrees, evidence, method, **at), verdict="numeric-agreement" if agrees else "refuted"
    )


def mended(printed: Check, corrected: Check) -> Check:
    """A refutation is reported only together with a correction that holds."""
    if printed.verdict != "refuted" or corrected.verdict == "proved":
        return printed
    if corrected.verdict in _ESTABLISHED:
        return replace(printed, evidence=f"{printed.evidence}; the correction is {corrected.verdict}")
    return replace(
        printed, verdict="undecided", evidence=f"{printed.evidence}; the correction was not proved"
    )
