"""Tell a slip from a condition. A link that is no identity is often an equation to solve, or a special case."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import sympy as sp

from exactsub.manuscripts.formulas import spellings
from exactsub.manuscripts.formulas.terms import is_closed
from exactsub.manuscripts.judging import excuses
from exactsub.manuscripts.judging.links import Finding, Link
from exactsub.manuscripts.judging.proving import refutation
from exactsub.manuscripts.judging.repairs import repair
from exactsub.manuscripts.judging.results import Reason, Result, not_checked
from exactsub.manuscripts.judging.senses import SHORTHAND, Reach, Sense
from exactsub.manuscripts.judging.situations import Situation
from exactsub.manuscripts.meanings.definitions import Trust, is_name
from exactsub.manuscripts.meanings.substitution import size
from exactsub.notation import tree
from exactsub.notation.reading.vocabulary import FUNCTION_LETTERS, VARIABLES
from exactsub.notation.tree import Node
from exactsub.prover.verdict_kinds import VerdictKind, strength

_SMALLEST_IDENTITY = 9  # nodes in a lone link; in a shorter one, an edit that fits says little
_OPERATIONS = (tree.OverRange, tree.Derivative, tree.Limit)


class Evidence(NamedTuple):
    sense: Sense
    verdict: VerdictKind
    reason: Reason


def judged(link: Link, finding: Finding, situation: Situation, *, only_by_edit: bool = False) -> Result:
    """For a link that was not proved."""
    undecided = [x.result for x in finding.attempts if x.result]
    if undecided:
        return (
            undecided[-1] if not finding.attempts[0].sense.is_opaque else _undecided(undecided[-1], finding)
        )
    senses = _telling_senses(finding)
    if not senses or (finding.obstacle and finding.obstacle.reason is Reason.OUTSIDE_ASSUMPTIONS):
        return finding.obstacle or not_checked(Reason.UNKNOWN_NOTATION, "it multiplies vectors or matrices")
    if excuse := excuses.by_rounding(link, senses, situation):
        return excuse
    is_mostly_false = all(x.probe.fails > x.probe.holds for x in finding.attempts)
    is_false = all(x.probe.is_false for x in finding.attempts)
    found = [x for sense in senses if (x := _evidence(link, sense, situation, is_false=is_false))]
    evidence = None if only_by_edit else min(found, key=lambda x: strength(x.verdict), default=None)
    if link.is_asserted and not senses[-1].is_opaque:
        return _flagged(link, Evidence(senses[-1], VerdictKind.REFUTED, Reason.NONE), finding, situation)
    if _may_be_meant_otherwise(link, senses, situation):
        return _passed_over(link, senses, finding, Reason.NOT_UNDERSTOOD)
    if evidence and (situation.conditions.understood or not evidence.sense.account.processes):
        return _flagged(link, _tempered(evidence, link, situation), finding, situation)
    editable = [sense for sense in senses if _may_be_one_slip(link, sense, situation)]
    if is_mostly_false and link.comparison == "==" and (edit := repair(link, editable, situation)):
        sense = next((x for x in editable if not x.is_opaque), editable[-1])
        result = _flagged(link, Evidence(sense, VerdictKind.SUSPECT, Reason.SMALL_EDIT), finding, None)
        return replace(result, edit=edit) if result.is_flagged else result
    return _passed_over(link, senses, finding, Reason.NOT_UNDERSTOOD if evidence else Reason.SPECIAL_CASE)


def _undecided(result: Result, finding: Finding) -> Result:
    """With terms that are not understood, a failure to decide says little."""
    is_understood = any(x.result and not x.sense.is_opaque for x in finding.attempts)
    return result if is_understood else finding.obstacle or not_checked(Reason.OPAQUE)


def _telling_senses(finding: Finding) -> list[Sense]:
    """Those that may count against a link. Where q may be 1 - p, it is taken to be."""
    senses = [x.sense for x in finding.attempts if x.sense.reach < Reach.SUPPOSED]
    shortened = {id(x.view) for x in senses if SHORTHAND in x.remarks}
    return [x for x in senses if SHORTHAND in x.remarks or id(x.view) not in shortened]


def _evidence(link: Link, sense: Sense, situation: Situation, *, is_false: bool) -> Evidence | None:
    if sense.is_opaque or sense.trust < Trust.FRESH:
        return None
    if sense.account.processes:
        return _against_process(link, sense, situation)
    if not is_false:
        return None
    left, right = sense.letters
    if not sense.account.definitions and not sense.account.values and not left | right:
        return _among_numbers(link, sense, situation)
    if link.comparison != "==" or link.relation == spellings.ABOUT or situation.cues.solves:
        return None
    if sense.account.definitions or sense.account.values:
        return _against_definitions(link, sense, situation)
    are_numbers = FUNCTION_LETTERS.isdisjoint(left)  # f * g may be a convolution, and f g a composition
    if (
        link.is_later
        and not link.is_bridge
        and left == right
        and are_numbers
        and not any(map(is_name, link.trees))
    ):
        is_sure = (
            link.is_named
            and "q" not in left
            and left <= VARIABLES | sense.given.names
            and not _may_need_a_condition(sense, situation)
        )
        return Evidence(sense, VerdictKind.REFUTED if is_sure else VerdictKind.SUSPECT, Reason.NO_REWRITING)
    has_operation = [any(isinstance(part, _OPERATIONS) for part in tree.walk(side)) for side in sense.sides]
    if sum(has_operation) == 1 and not any(map(is_name, link.trees)):
        operated, plain = (left, right) if has_operation[0] else (right, left)
        if plain and plain == operated and not _has_limit_with_letters(sense):
            return Evidence(sense, VerdictKind.SUSPECT, Reason.NOT_THE_CLOSED_FORM)
    return None


def _among_numbers(link: Link, sense: Sense, situation: Situation) -> Evidence | None:
    are_plain = all(
        isinstance(x.operand if isinstance(x, tree.Negate) else x, tree.Number) for x in link.trees
    )
    if are_plain and not link.is_later:  # such as the 0 = 1 that ends a proof by contradiction
        return None
    if link.relation == spellings.ABOUT and not excuses.is_poor_rounding(link, sense):
        return None
    has_constant = any(_has_bare_constant(side) for side in link.trees)
    is_list = any(isinstance(side, tree.Matrix) for side in sense.sides) and not any(
        r"\begin" in x for x in link.texts
    )
    is_unsure = are_plain or has_constant or is_list or link.is_bridge or link.relation == spellings.ABOUT
    return Evidence(sense, VerdictKind.SUSPECT if is_unsure else VerdictKind.REFUTED, Reason.NUMBERS_DIFFER)


def _has_bare_constant(node: Node) -> bool:
    """Either of e and pi may be a letter like any other, unless it is raised or under a root."""
    if isinstance(node, tree.Power) and node.base == tree.E:
        return _has_bare_constant(node.exponent)
    return node in (tree.E, tree.PI) or any(map(_has_bare_constant, node.children))


def _against_process(link: Link, sense: Sense, situation: Situation) -> Evidence | None:
    (process, *_) = sense.account.processes
    if link.relation == spellings.ABOUT and any(sense.letters):
        return None
    if link.comparison != "==" or _is_special_case(link, sense) or _has_limit_with_letters(sense):
        return None
    if not process.is_given and not {"k", "p"} <= situation.chain.letters:
        return None
    is_sure = (
        not sense.account.is_guess and not sense.account.definitions and link.relation != spellings.ABOUT
    )
    is_introduced = any(
        use.letter in _names_in(link) for use in situation.scope.introduced if use.letter != process.letter
    )
    verdict = VerdictKind.REFUTED if is_sure and not is_introduced else VerdictKind.SUSPECT
    return Evidence(sense, verdict, Reason.CONTRADICTION)


def _names_in(link: Link) -> set[str]:
    return {
        part.function.name.split()[0].rstrip("_'")
        for x in link.trees
        for part in tree.walk(x)
        if isinstance(part, tree.Foreign) and part.function.name.strip()
    }


def _against_definitions(link: Link, sense: Sense, situation: Situation) -> Evidence | None:
    if any(x.is_about_chance for x in sense.definitions) and not (
        link.is_later and any(map(is_closed, link.trees))
    ):
        return None
    has_numbers = sense.account.values or any(x.is_number for x in sense.account.definitions)
    is_evaluated = any(is_closed(side) and not side.free_names for side in link.trees)
    if has_numbers and not (is_evaluated and (link.is_later or situation.cues.concludes)):
        return None
    if _is_special_case(link, sense) or _has_limit_with_letters(sense):
        return None
    return Evidence(sense, VerdictKind.SUSPECT, Reason.CONTRADICTION)


def _is_special_case(link: Link, sense: Sense) -> bool:
    """Or an equation to solve: a name's value has letters that the other side lacks, or the other way round."""
    iterations = {name for index in sense.account.iterations for name in index.free_names}
    iterations |= sense.view.values.keys() - sense.account.values.keys() - {"k", *sense.setting.parameters}
    own = {"i", *iterations, *sense.setting.parameters} if sense.account.processes else set()
    length = {x.name for process in sense.account.processes for x in process.rule.length_symbols}
    left, right = (
        (x | (iterations & written.free_names)) - length for x, written in zip(sense.letters, link.trees)
    )
    is_named = [
        resolved != written and not _differs_by_q(written, sense)
        for resolved, written in zip(sense.sides, link.trees)
    ]
    if all(is_named) and all(map(is_name, link.trees)):
        return True
    drops_a_letter = (is_named[0] and left - right) or (is_named[1] and right - left)
    return bool(bool(left) != bool(right) or drops_a_letter or (left ^ right) - own)


def _differs_by_q(written: Node, sense: Sense) -> bool:
    """Or by the numbers that letters were given: then it holds no name."""
    keys = {x.key for x in sense.account.definitions}
    return is_closed(written) and keys.isdisjoint(written.free_names)


def _has_limit_with_letters(sense: Sense) -> bool:
    """It often depends on a condition, such as kp < 1, that stands only in the words around it."""
    return any(
        isinstance(part, tree.Limit) and part.free_names for side in sense.sides for part in tree.walk(side)
    )


def _may_need_a_condition(sense: Sense, situation: Situation) -> bool:
    letters = frozenset().union(*sense.letters)
    equations = [
        tree.minus(x.left, x.right)
        for x in situation.scope.equations
        if is_closed(x.left) and is_closed(x.right)
    ]
    equations += [x.comparison for x in situation.hypotheses if x.comparison.operator == "=="]
    is_tied = any(x.free_names and x.free_names <= letters for x in equations)
    return is_tied or situation.cues.has_condition or _has_limit_with_letters(sense)


def _may_be_meant_otherwise(link: Link, senses: Sequence[Sense], situation: Situation) -> bool:
    if any(sense.account.processes for sense in senses) and not situation.is_inline:
        return link.is_qualified or situation.chain.may_be_cut
    is_supposed = (
        situation.is_inline
        and situation.cues.supposes
        and not link.is_later
        and any(x.free_names for x in link.trees)
    )
    is_other_relation = link.relation == spellings.EQUIVALENT or link.is_qualified
    return (
        is_supposed
        or is_other_relation
        or situation.cues.doubts
        or situation.chain.may_be_cut
        or situation.scope.has_other_arithmetic
        and excuses.holds_in_other_arithmetic(link, senses[0])
        or excuses.holds_otherwise(link, senses, situation)
    )


def _tempered(evidence: Evidence, link: Link, situation: Situation) -> Evidence:
    """Nothing is refuted while a word, a condition or a reading is in doubt."""
    is_clear = (
        situation.conditions.understood and not link.guesses and not situation.scope.has_other_arithmetic
    )
    is_clear = is_clear and not excuses.is_nearly_rounding(link, evidence.sense, situation)
    return evidence if is_clear else evidence._replace(verdict=VerdictKind.SUSPECT)


def _may_be_one_slip(link: Link, sense: Sense, situation: Situation) -> bool:
    if link.relation == spellings.ABOUT or link.is_bridge or sense.trust < Trust.DISTANT:
        return False
    if any(x.is_about_chance and x.trust < Trust.FRESH for x in sense.definitions):
        return False
    if any(not process.is_given for process in sense.account.processes):
        return False
    if situation.cues.solves and any(is_name(side) or not side.free_names for side in link.trees):
        return False
    if all(isinstance(side, tree.Name | tree.Number) for side in link.trees):
        return False
    has_operation = any(isinstance(part, _OPERATIONS) for side in sense.sides for part in tree.walk(side))
    has_meaning = bool(sense.account.processes) or any(x.parameters for x in sense.account.definitions)
    if has_operation or has_meaning:
        return True
    is_large = sum(map(size, link.trees)) >= _SMALLEST_IDENTITY
    return is_large or (link.is_later and not all(map(is_name, link.trees)))


def _flagged(link: Link, evidence: Evidence, finding: Finding, situation: Situation | None) -> Result:
    """With a `situation`, an edit is looked for."""
    sense = evidence.sense
    assuming = (*sense.assuming(sense.domain()), *link.guesses)
    reason = evidence.reason if evidence.verdict is VerdictKind.SUSPECT else Reason.NONE
    if sense.is_opaque:
        detail = "the sides differ, unless their terms are related"
        return Result(evidence.verdict, reason, detail, assuming)
    is_turned = is_name(link.trees[1]) and not is_name(link.trees[0]) and link.comparison == "=="
    outcome = refutation(replace(sense, sides=sense.sides[::-1]) if is_turned else sense, link.comparison)
    if outcome is None:
        return Result(
            VerdictKind.UNDECIDED, Reason.UNDECIDED, "it seems false, but no counterexample was certified"
        )
    if outcome.counterexample is not None and sense in finding.cases:
        case = {sp.Symbol(name): sp.Integer(n) for name, n in finding.cases[sense].items()}
        outcome = replace(outcome, counterexample=case | outcome.counterexample)
    has_edit = situation and link.comparison == "==" and sense not in finding.cases
    edit = repair(link, [sense], situation) if has_edit and situation else None
    return Result(evidence.verdict, reason, outcome.witness(), assuming, edit, outcome=outcome)


def _passed_over(link: Link, senses: Sequence[Sense], finding: Finding, reason: Reason) -> Result:
    if link.relation == spellings.ABOUT:
        return not_checked(Reason.APPROXIMATION)
    understood = [x for x in senses if not x.is_opaque and all(p.is_given for p in x.account.processes)]
    if not understood:
        return finding.obstacle or not_checked(Reason.OPAQUE)
    if link.comparison != "==":
        return not_checked(Reason.NOT_AN_EQUATION)
    outcome = refutation(understood[0], "==", with_hints=False)
    detail = f"it is no identity: {outcome.witness()}" if outcome is not None else ""
    return Result(VerdictKind.NOT_CHECKED, reason, detail, understood[0].assuming(understood[0].domain()))
