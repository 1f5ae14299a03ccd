"""The steps that stand where there is no proof to show, and those that hold a chain together."""

from collections.abc import Mapping

import sympy as sp

from exactsub.notation.numbers import Approximation
from exactsub.prover.proof_steps import ProofStep, Shown, StepKind
from exactsub.prover.verdict_kinds import VerdictKind


def counterexample_step(point: Mapping[sp.Symbol, sp.Expr], values: tuple[sp.Expr, sp.Expr]) -> ProofStep:
    formulas: dict[str, Shown] = {
        f"point_{number}": sp.Eq(symbol, value, evaluate=False)
        for number, (symbol, value) in enumerate(point.items(), 1)
    }
    place = ", ".join(f"{{{name}}}" for name in formulas)
    shown = []
    for side, value in zip(("left", "right"), values):
        formulas[side] = value
        if isinstance(value, Approximation):
            shown.append(f"{{{side}}} (to within {value.error})")
        else:
            shown.append(f"{{{side}}}")
    both = "the left side is {}, and the right {}. So the statement is false.".format(*shown)
    sentence = f"at {place} {both}" if place else both
    return ProofStep(StepKind.COUNTEREXAMPLE, sentence, formulas, verdict=VerdictKind.REFUTED)


def remark_step(verdict: VerdictKind, method: str, reason: str | None) -> ProofStep:
    """For a verdict with neither a counterexample nor recorded steps."""
    if verdict == VerdictKind.REFUTED:
        sentence = "The statement is false: {why}."
    elif verdict == VerdictKind.PROVED:
        sentence = "The method was: {why}. It records no steps."
    else:
        sentence = "There is no proof, and no counterexample was found: {why}."
    return ProofStep(StepKind.REMARK, sentence, {"why": reason or method}, verdict=verdict)


def link_step(number: int, verdict: VerdictKind, steps: tuple[ProofStep, ...]) -> ProofStep:
    return ProofStep(StepKind.LINK, f"Link {number} of the chain is {verdict}.", {}, steps, verdict)
