"""The verdict on one link: a proof, a definition, a step in solving an equation, or a slip."""

from collections.abc import Sequence
from dataclasses import replace

from exactsub.manuscripts.formulas import spellings
from exactsub.manuscripts.formulas.terms import DOTTED_LIST, Term, is_closed
from exactsub.manuscripts.judging.following import followed, rearranges_the_last
from exactsub.manuscripts.judging.links import Finding, Link, examine
from exactsub.manuscripts.judging.repairs import repair_of_step, repair_of_unread
from exactsub.manuscripts.judging.results import Reason, Result, not_checked
from exactsub.manuscripts.judging.roles import Role, earlier_definition, role_of
from exactsub.manuscripts.judging.senses import SHORTHAND
from exactsub.manuscripts.judging.situations import Situation
from exactsub.manuscripts.judging.slips import judged
from exactsub.manuscripts.meanings.definitions import Definition, Trust, is_name, shape_for
from exactsub.manuscripts.meanings.learning import shortened
from exactsub.manuscripts.meanings.resolving import Resolver
from exactsub.manuscripts.meanings.substitution import size
from exactsub.manuscripts.meanings.topics import swaps_factors
from exactsub.manuscripts.meanings.views import View
from exactsub.manuscripts.reports.records import Edit
from exactsub.notation import tree
from exactsub.notation.tree import Node
from exactsub.prover.verdict_kinds import VerdictKind

_LENGTHS_TRIED = (2, 3, 4)
_SMALLEST_REWRITING = 12  # nodes; one this long that is an edit away from the old value is no new definition
_SMALLEST_RESTATEMENT = 5  # nodes; that x = 2 follows x = 3 is no slip


def verdict_on(link: Link, situation: Situation) -> Result:
    if link.comparison != "==" and _is_bound(link):
        return not_checked(Reason.NOT_AN_EQUATION)
    role = role_of(link, situation)
    if role is Role.DEFINITION:
        return Result(VerdictKind.DEFINITION)
    finding = examine(link, situation)
    if finding.result:
        return _unless_idle(finding.result, link, finding, situation)
    if finding.obstacle and finding.obstacle.reason is Reason.OUTSIDE_ASSUMPTIONS:
        return finding.obstacle
    # That an equation follows from the last does not excuse it if a process shows it to be false.
    against_process = (
        judged(link, finding, situation) if finding.is_about_process and role is Role.CLAIM else None
    )
    is_solved = link.relation == spellings.EQUALS and not (against_process and against_process.is_flagged)
    step = followed(link, situation) if is_solved else None
    if is_solved and (step is None or step.is_flagged) and rearranges_the_last(link, situation):
        step = _with_edit(step, repair_of_step(link, situation), situation)
    if step:
        return step
    if role is Role.CLAIM:
        result = against_process or judged(link, finding, situation)
    else:
        result = _of_value(role, link, finding, situation)
    return _with_inheritance(_with_advice(result, link, finding, situation), link, situation)


def _with_edit(step: Result | None, edit: Edit | None, situation: Situation) -> Result | None:
    if edit is None:
        return step
    label = situation.scope.equations[0].label
    detail = f"it would follow from {label} after one small edit"
    return replace(step or Result(VerdictKind.SUSPECT, Reason.DOES_NOT_FOLLOW, detail), edit=edit)


def verdict_on_unread(link: Link, situation: Situation) -> Result | None:
    """One side is only a stand-in for what could not be read. None unless an edit makes it provable."""
    is_in_doubt = situation.chain.may_be_cut or situation.cues.doubts or link.relation != spellings.EQUALS
    edit = None if is_in_doubt else repair_of_unread(link, situation)
    detail = "as it stands, it cannot be read"
    return Result(VerdictKind.SUSPECT, Reason.SMALL_EDIT, detail, edit=edit) if edit else None


def verdict_across(bridge: Link, situation: Situation) -> Result | None:
    """On two sides that are no neighbours. None unless it holds or is flagged."""
    finding = examine(bridge, situation)
    if finding.result:
        result = _unless_idle(finding.result, bridge, finding, situation)
        return result if result.holds else None
    if all(x.sense.is_opaque for x in finding.attempts) or role_of(bridge, situation) is not Role.CLAIM:
        return None
    result = judged(bridge, finding, situation)
    return result if result.holds or result.is_flagged else None


def _is_bound(link: Link) -> bool:
    """Such as n > 0. That a letter has its usual range proves nothing."""
    pairs = (link.trees, link.trees[::-1])
    return any(_is_letter(one) and is_closed(other) and not other.free_names for one, other in pairs)


def _is_letter(node: Node) -> bool:
    is_absolute = isinstance(node, tree.Call) and node.function is tree.Function.ABS
    return isinstance(node.children[0] if is_absolute else node, tree.Name)


def _unless_idle(proof: Result, link: Link, finding: Finding, situation: Situation) -> Result:
    if _is_repeated(link, finding):
        return not_checked(Reason.GIVEN)
    if situation.has_own_q and SHORTHAND in proof.assuming:
        return not_checked(Reason.NOT_UNDERSTOOD, f"it holds if {SHORTHAND}")
    if not link.is_later and swaps_factors(*link.trees):
        return not_checked(Reason.UNKNOWN_NOTATION, "its symbols may not be real numbers")
    return proof


def _is_repeated(link: Link, finding: Finding) -> bool:
    """That a line says again what was said or assumed before proves nothing."""
    if not finding.attempts:
        return False
    sense, name = finding.attempts[-1].sense, link.trees[0]
    assumed = {*sense.account.values, *(["q"] if SHORTHAND in sense.remarks else [])}
    is_assumed = isinstance(name, tree.Name) and name.name in assumed
    return is_assumed or any({x.name, x.written} == set(link.trees) for x in sense.account.definitions)


def _of_value(role: Role, link: Link, finding: Finding, situation: Situation) -> Result:
    """For a link that gives a name a value, and was not proved."""
    name, value = link.trees
    is_continued = len(situation.chain.sides) > 2
    if role is Role.AGAIN and is_name(name) and (earlier := earlier_definition(name, situation)):
        if conflict := _conflict(earlier, link, finding, situation):
            return conflict
        if is_continued and not earlier.is_declared:
            situation.scope.drop(earlier)  # the later links are about the new value
    is_operator = isinstance(name, Term) and name.is_operator()
    if is_operator and not is_closed(value):  # it may be meant to follow from the laws
        result = judged(link, finding, situation)
        return result if result.is_flagged else not_checked(Reason.OPAQUE)
    if is_operator and not is_continued:
        return not_checked(Reason.GIVEN)
    if is_continued:
        return Result(VerdictKind.DEFINITION, assuming=(shortened(" = ".join(link.texts)),))
    is_result = situation.is_concluded and not situation.cues.defines
    return not_checked(Reason.GIVEN) if is_result or is_name(value) else Result(VerdictKind.DEFINITION)


def _conflict(earlier: Definition, link: Link, finding: Finding, situation: Situation) -> Result | None:
    """A second value is a new definition, unless it is meant to be the same one."""
    conditions, cues = situation.conditions, situation.cues
    is_another_case = cues.has_condition or cues.supposes or conditions.values or conditions.bounds
    if earlier.trust < Trust.FRESH or is_another_case or not conditions.understood:
        return None
    if differing := _differing_entry(earlier, link, situation):
        return differing
    written = size(link.trees[1])
    is_meant_again = earlier.is_declared or (situation.is_concluded and written >= _SMALLEST_RESTATEMENT)
    if not is_meant_again and written < _SMALLEST_REWRITING:
        return None
    result = judged(link, finding, situation)
    return result if result.holds or (result.is_flagged and (is_meant_again or result.edit)) else None


def _differing_entry(earlier: Definition, link: Link, situation: Situation) -> Result | None:
    """Lists with dots can be compared by their first entries only."""
    name, value = link.trees
    before = earlier.value_for(shape_for(name).arguments) if is_name(name) else None
    for n, pair in enumerate(zip(_first_entries(before or tree.ZERO), _first_entries(value)), 1):
        entry = replace(link.with_trees(*pair), is_later=True, is_named=False)
        finding = examine(entry, situation)
        if finding.result is None and (result := judged(entry, finding, situation)).is_flagged:
            detail = f"entry {n} is not what it was: {result.detail}"
            assuming = (earlier.text, *result.assuming)
            return Result(VerdictKind.SUSPECT, Reason.CONTRADICTION, detail, assuming, outcome=result.outcome)
    return None


def _first_entries(node: Node) -> Sequence[Node]:
    match node:
        case Term() if node.head == DOTTED_LIST:
            return node.arguments
        case tree.Negate(operand):
            return [tree.Negate(entry) for entry in _first_entries(operand)]
        case tree.Add(terms):
            return [tree.Add(entries) for entries in zip(*map(_first_entries, terms))]
    return ()


def _with_advice(result: Result, link: Link, finding: Finding, situation: Situation) -> Result:
    """-k is urged only where some k would make the link true."""
    lacks_length = any(process.rule.length_symbols for process in situation.scope.processes)
    is_open = result.verdict is VerdictKind.NOT_CHECKED and "k" not in situation.chain.letters
    accounts = (attempt.sense.account for attempt in finding.attempts)
    uses_count = "p" in situation.chain.letters and any(x.processes or x.pending for x in accounts)
    for length in _LENGTHS_TRIED if is_open and lacks_length and uses_count else ():
        with_length = replace(situation, settings={**situation.settings, "k": length}, is_annotated=True)
        if examine(link, with_length).result:
            return not_checked(Reason.NEEDS_K, f"it holds for the paper's rule with k = {length}")
    return result


def _with_inheritance(result: Result, link: Link, situation: Situation) -> Result:
    """A link that is true of a wrong value from before only inherits that slip."""
    if result.holds or result.verdict is VerdictKind.DEFINITION or not situation.scope.slips:
        return result
    resolver = Resolver(View(situation.scope.slips))
    as_the_text_goes_on = link.with_trees(*map(resolver.resolve, link.trees))
    if not resolver.account.definitions or not examine(as_the_text_goes_on, situation).result:
        return result
    kept = result if result.verdict is VerdictKind.REFUTED else not_checked(Reason.INHERITED, result.detail)
    return replace(kept, inherits=next(iter(resolver.account.definitions)).slip, edit=None)
