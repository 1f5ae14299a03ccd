"""The verdict on one step, from the verdicts on its parts."""

from dataclasses import replace

import sympy as sp

from exactsub.prover.comparing import compare_values
from exactsub.prover.verdicts import Verdict
from exactsub.rules.rule import Rule

_WEAKEST_FIRST = ("refuted", "undecided", "argued", "cited", "proved")


def equal(claim: sp.Basic, truth: sp.Basic, rule: Rule, method: str = "") -> Verdict:
    """The prover's verdict, wherever `truth` has a value. `method` says what is being compared."""
    verdict = compare_values(claim, truth, rule.parameters, rule.chances)
    return replace(verdict, method=method) if method else verdict


def outcome(verdict: str, method: str, reason: str | None = None) -> Verdict:
    """A verdict that does not come from the prover. The step fills in the two sides."""
    return Verdict(verdict, method, sp.nan, sp.nan, "", reason=reason)


def exactly(holds: bool, method: str) -> Verdict:
    return outcome("proved" if holds else "refuted", method)


def all_of(*parts: Verdict) -> Verdict:
    """The weakest part. If none fails, the method names them all."""
    weakest = min(parts, key=lambda part: _WEAKEST_FIRST.index(part.verdict))
    if weakest.verdict in ("refuted", "undecided"):
        return weakest
    methods = dict.fromkeys(method for part in parts for method in part.method.split("; "))
    return replace(weakest, method="; ".join(methods))


def resting_on(check: Verdict, *premises: Verdict) -> Verdict:
    """A premise that fails does not refute what rests on it, but leaves it open."""
    for premise in premises:
        if not premise:
            reason = f"it rests on a value whose own check ends {premise.verdict}"
            return outcome("undecided", premise.method, reason)
    return all_of(check, *premises)


def argued(argument: str, premise: Verdict, *others: Verdict) -> Verdict:
    """No program checks the argument, only the formulas that it starts from."""
    return resting_on(outcome("argued", argument), premise, *others)


def cited(theorem: str, premise: Verdict, *others: Verdict) -> Verdict:
    return resting_on(outcome("cited", theorem), premise, *others)
