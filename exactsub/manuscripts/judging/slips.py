"""The verdict on a link that was not proved: refuted, suspect, undecided, or left alone."""

from collections.abc import Sequence
from dataclasses import replace

import sympy as sp

from exactsub.manuscripts.formulas import spellings
from exactsub.manuscripts.formulas.terms import is_closed
from exactsub.manuscripts.judging import excuses
from exactsub.manuscripts.judging.evidence import (
    Evidence,
    evidence_in,
    has_operation,
    may_be_other_chances,
    may_leave_its_range,
)
from exactsub.manuscripts.judging.links import Finding, Link
from exactsub.manuscripts.judging.proving import refutation, simple_witness
from exactsub.manuscripts.judging.repairs import repair, repair_of_unread
from exactsub.manuscripts.judging.results import Reason, Result, not_checked
from exactsub.manuscripts.judging.senses import SHORTHAND, Sense
from exactsub.manuscripts.judging.situations import Situation
from exactsub.manuscripts.judging.views import Reach
from exactsub.manuscripts.meanings.definitions import Trust, is_name
from exactsub.manuscripts.meanings.substitution import size
from exactsub.manuscripts.meanings.topics import Topic
from exactsub.notation import tree
from exactsub.prover.verdict_kinds import VerdictKind

_SMALLEST_IDENTITY = 9  # nodes in a lone link; in a shorter one, an edit that fits says little


def judged(link: Link, finding: Finding, situation: Situation) -> Result:
    if undecided := [attempt for attempt in finding.attempts if attempt.result]:
        # With terms that are not understood, a failure to decide says little.
        understood = [x.result for x in undecided if x.result and not x.sense.is_opaque]
        return understood[-1] if understood else finding.obstacle or not_checked(Reason.OPAQUE)
    senses = _telling_senses(finding, situation)
    if not senses and finding.obstacle and (edit := repair_of_unread(link, situation)):
        return Result(VerdictKind.SUSPECT, Reason.SMALL_EDIT, finding.obstacle.detail, edit=edit)
    if not senses:
        return finding.obstacle or not_checked(Reason.UNKNOWN_NOTATION, "its symbols may not be real numbers")
    if excuse := excuses.by_rounding(link, senses, situation):
        return excuse
    if link.is_asserted and not senses[-1].is_opaque:
        return _with_edit(Evidence(senses[-1], Reason.NONE, is_sure=True), link, situation)
    if excuses.may_be_meant_otherwise(link, senses, situation):
        return _passed_over(link, senses, finding, Reason.NOT_UNDERSTOOD)
    throughout = all(attempt.probe.is_false for attempt in finding.attempts)
    found = (evidence_in(sense, link, situation, fails_throughout=throughout) for sense in senses)
    evidence = max(filter(None, found), key=lambda x: x.is_sure, default=None)
    if evidence and (situation.conditions.understood or not evidence.sense.account.processes):
        return _with_edit(_tempered(evidence, link, situation), link, situation)
    if all(attempt.probe.fails > attempt.probe.holds for attempt in finding.attempts):
        editable = [sense for sense in senses if _may_be_one_slip(link, sense, situation)]
        if edit := repair(link, editable, situation):
            sense = next((sense for sense in editable if not sense.is_opaque), editable[-1])
            result = _flagged(Evidence(sense, Reason.SMALL_EDIT), link)
            return replace(result, edit=edit if result.is_flagged else None)
    return _passed_over(link, senses, finding, Reason.NOT_UNDERSTOOD if evidence else Reason.SPECIAL_CASE)


def _telling_senses(finding: Finding, situation: Situation) -> list[Sense]:
    """Those that may count against a link. Where q may be 1 - p, it is taken to be."""
    senses = [attempt.sense for attempt in finding.attempts if attempt.sense.reach < Reach.SUPPOSED]
    if situation.has_own_q:
        return [sense for sense in senses if SHORTHAND not in sense.remarks]
    shortened = {id(sense.view) for sense in senses if SHORTHAND in sense.remarks}
    return [sense for sense in senses if SHORTHAND in sense.remarks or id(sense.view) not in shortened]


def _tempered(evidence: Evidence, link: Link, situation: Situation) -> Evidence:
    """Nothing is refuted while a word, a condition, a reading or the rounding is in doubt."""
    has_other_arithmetic = Topic.OTHER_ARITHMETIC in situation.topics and not evidence.sense.account.processes
    is_clear = situation.conditions.understood and not link.guesses and not has_other_arithmetic
    is_sure = (
        evidence.is_sure and is_clear and not excuses.is_nearly_rounding(link, evidence.sense, situation)
    )
    return evidence._replace(is_sure=is_sure)


def _may_be_one_slip(link: Link, sense: Sense, situation: Situation) -> bool:
    """Whether an edit that repairs it would be evidence enough."""
    if link.relation == spellings.ABOUT or link.is_bridge:
        return False
    if link.comparison != "==":  # a short inequality is a condition
        return not sense.is_opaque and sum(map(size, link.trees)) >= 2 * _SMALLEST_IDENTITY
    is_stale = sense.trust is Trust.STALE
    if (
        is_stale
        or may_leave_its_range(link, sense)
        or (sense.account.processes and may_be_other_chances(link, sense))
        or not all(process.is_given for process in sense.account.processes)
    ):
        return False
    if sense.account.processes and not situation.conditions.understood:
        return False
    if all(isinstance(side, tree.Name | tree.Number) for side in link.trees):
        return False
    if situation.cues.solves and any(is_name(side) or not side.free_names for side in link.trees):
        return False
    has_meaning = bool(sense.account.processes) or any(x.parameters for x in sense.account.definitions)
    has_meaning |= sense.view.laws and bool(sense.account.assuming) and not any(map(is_closed, link.trees))
    is_large = sum(map(size, link.trees)) >= _SMALLEST_IDENTITY
    is_rewriting = link.is_later and not all(map(is_name, link.trees))
    return has_meaning or is_large or is_rewriting or any(map(has_operation, sense.sides))


def _with_edit(evidence: Evidence, link: Link, situation: Situation) -> Result:
    result = _flagged(evidence, link)
    if not result.is_flagged or link.comparison != "==" or evidence.sense.case:
        return result
    return replace(result, edit=repair(link, [evidence.sense], situation))


def _flagged(evidence: Evidence, link: Link) -> Result:
    sense = evidence.sense
    assuming = (*sense.assuming(sense.domain()), *link.guesses)
    reason = Reason.NONE if evidence.is_sure else evidence.reason
    if sense.is_opaque:
        return Result(evidence.verdict, reason, "the sides differ, unless their terms are related", assuming)
    # The left side is taken for the correct one, unless the right alone is a name.
    is_turned = is_name(link.trees[1]) and not is_name(link.trees[0]) and link.comparison == "=="
    outcome = refutation(replace(sense, sides=sense.sides[::-1]) if is_turned else sense, link.comparison)
    if outcome is None:
        return Result(VerdictKind.UNDECIDED, Reason.UNDECIDED, "it seems false, but that was not certified")
    if sense.case and outcome.counterexample is not None:
        case: dict[sp.Symbol, sp.Expr] = {sp.Symbol(name): sp.Integer(n) for name, n in sense.case.items()}
        outcome = replace(outcome, counterexample=case | outcome.counterexample)
    return Result(evidence.verdict, reason, outcome.witness(), assuming, outcome=outcome)


def _passed_over(link: Link, senses: Sequence[Sense], finding: Finding, reason: Reason) -> Result:
    if link.relation == spellings.ABOUT:
        return not_checked(Reason.APPROXIMATION)
    understood = (x for x in senses if not x.is_opaque and all(p.is_given for p in x.account.processes))
    sense = next(understood, None)
    if sense is None:
        return finding.obstacle or not_checked(Reason.OPAQUE)
    if link.comparison != "==":
        return not_checked(Reason.NOT_AN_EQUATION)
    detail = f"it is no identity: {witness}" if (witness := simple_witness(sense)) else ""
    return Result(VerdictKind.NOT_CHECKED, reason, detail, sense.assuming(sense.domain()))
