"""The ways to reach a claim's verdict. No verdict is written down in advance."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace

from exactsub.models.functions import prove, verify
from exactsub.notation.writing.latex import formula
from exactsub.notation.writing.printer import exact_string
from exactsub.prover.inputs import Formula
from exactsub.prover.verdict_kinds import VerdictKind, strength
from exactsub.prover.verdicts import NOTHING_CLAIMED, Verdict

NORMAL_FORM = "normal form"
CERTIFIED_NUMBERS = "certified numbers"


@dataclass(frozen=True)
class Check:
    verdict: VerdictKind
    method: str
    evidence: str = ""  # text, in which $...$ is mathematics
    counterexample: dict[str, str] = field(default_factory=dict)
    rules: tuple[str, ...] = ()  # of inference, if it is deduced

    @property
    def is_proved(self) -> bool:
        return self.verdict is VerdictKind.PROVED

    @property
    def is_refuted(self) -> bool:
        return self.verdict is VerdictKind.REFUTED

    @property
    def is_established(self) -> bool:
        return self.verdict in (VerdictKind.ARGUED, VerdictKind.CITED, VerdictKind.PROVED)


DEFINITION = Check(VerdictKind.DEFINITION, "")


def equal(claim: Formula, truth: Formula, assume: str = "") -> Check:
    """By the prover, for what the manuscript checker cannot read."""
    return from_verdict(verify(claim, truth, assume=assume or None))


def holds(statement: str, assume: str = "") -> Check:
    """By the prover, for a statement with limits or inequalities. It must hold at every point."""
    verdict = prove(statement, assume=assume or None)
    if verdict and any(note.startswith(NOTHING_CLAIMED) for note in verdict.notes):
        return Check(VerdictKind.UNDECIDED, NORMAL_FORM, "the proof leaves out some points")
    return from_verdict(verdict)


def exactly(holds: bool, evidence: str = "", method: str = "exact computation", **point: int | str) -> Check:
    """By a computation that settles the claim. If it fails, `point` is the counterexample."""
    if holds:
        return Check(VerdictKind.PROVED, method, evidence)
    return Check(VerdictKind.REFUTED, method, evidence, _as_text(point))


def numerically(agrees: bool, evidence: str, method: str = CERTIFIED_NUMBERS, **point: int | str) -> Check:
    """By numbers that can refute the claim, but not prove it. If they do, `point` is the counterexample."""
    if agrees:
        return Check(VerdictKind.NUMERIC_AGREEMENT, method, evidence)
    return Check(VerdictKind.REFUTED, method, evidence, _as_text(point))


def deduced(rule: str, *hypotheses: Check) -> Check:
    """By a rule of inference, all of whose hypotheses are given. It is as strong as the weakest of them."""
    weakest_hypothesis = weakest(hypotheses)
    if not weakest_hypothesis.is_established:
        return Check(VerdictKind.UNDECIDED, weakest_hypothesis.method, weakest_hypothesis.evidence)
    earlier = [name for hypothesis in hypotheses for name in hypothesis.rules]
    rules = tuple(dict.fromkeys([*earlier, rule]))
    return Check(weakest_hypothesis.verdict, "by " + ", then ".join(rules), rules=rules)


def argued(argument: str, *premises: Check) -> Check:
    """By a written argument, which no program checks. It counts only if its premises hold."""
    weakest_premise = weakest(premises)
    if weakest_premise.is_established:
        return Check(VerdictKind.ARGUED, argument)
    return replace(weakest_premise, verdict=VerdictKind.UNDECIDED)


def explained(check: Check, evidence: str) -> Check:
    """With a word on what was proved, if it was."""
    return replace(check, evidence=evidence) if check.is_proved else check


def for_case(check: Check, **case: int) -> Check:
    """A refutation's counterexample also names the values that the formula was written out for."""
    if not check.is_refuted:
        return check
    point = _as_text(case)
    evidence = f"for {_listed(point)}, {check.evidence}"
    return replace(check, evidence=evidence, counterexample=point | check.counterexample)


def restated(original: Check, same: Check) -> Check:
    """Another form of a claim has its verdict and its counterexample, if the two are proved the same."""
    return original if same.is_proved else replace(same, verdict=VerdictKind.UNDECIDED, counterexample={})


def mended(printed: Check, corrected: Check) -> Check:
    """A refutation is reported only together with a correction that holds."""
    if not printed.is_refuted or corrected.is_proved:
        return printed
    if corrected.is_established:
        return replace(printed, evidence=f"{printed.evidence}; the correction is {corrected.verdict}")
    evidence = f"{printed.evidence}; the correction was not proved"
    return replace(printed, verdict=VerdictKind.UNDECIDED, evidence=evidence)


def weakest(checks: Iterable[Check]) -> Check:
    """Of equally weak checks the first is taken, but one that names rules or evidence before the others."""
    return min(checks, key=lambda check: (strength(check.verdict), not check.rules, not check.evidence))


def from_verdict(verdict: Verdict) -> Check:
    if verdict.verdict is VerdictKind.REFUTED:
        return _refutation(verdict)
    poles = [singularity.split(",")[0].replace("*", "") for singularity in verdict.singularities]
    evidence = "; ".join(f"0/0 at ${pole}$, which is removable" for pole in poles)
    return Check(verdict.verdict, NORMAL_FORM, evidence)


def _refutation(verdict: Verdict) -> Check:
    point = {str(symbol): exact_string(value) for symbol, value in (verdict.counterexample or {}).items()}
    evidence = verdict.reason or ""
    if verdict.values:
        given, true = verdict.values
        evidence = f"it gives ${formula(given)}$, not ${formula(true)}$"
        if point:
            evidence = f"at {_listed(point)} {evidence}"
    if verdict.hint and verdict.hint.startswith("holds for k"):
        evidence += f"; it {verdict.hint}"
    return Check(VerdictKind.REFUTED, verdict.method, evidence, point)


def _as_text(point: Mapping[str, int | str]) -> dict[str, str]:
    return {name: str(value) for name, value in point.items()}


def _listed(point: Mapping[str, str]) -> str:
    return ", ".join(f"${name} = {value}$" for name, value in point.items())
