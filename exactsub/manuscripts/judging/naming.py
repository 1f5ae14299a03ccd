"""A link that starts with a name: it may define the name, say it again, or claim something of it."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from enum import Enum, auto
from typing import NamedTuple

from exactsub.manuscripts.formulas import spellings
from exactsub.manuscripts.formulas.chains import Side
from exactsub.manuscripts.formulas.reading import Formula
from exactsub.manuscripts.formulas.terms import DOTTED_LIST, Term, is_closed, terms_in
from exactsub.manuscripts.judging.links import Finding, Link, examine
from exactsub.manuscripts.judging.results import Reason, Result, not_checked
from exactsub.manuscripts.judging.senses import Reach, senses_of
from exactsub.manuscripts.judging.situations import Situation
from exactsub.manuscripts.judging.slips import judged
from exactsub.manuscripts.meanings.definitions import (
    Definition,
    Trust,
    is_name,
    parameters_of,
    shape_for,
    steps_back,
)
from exactsub.manuscripts.meanings.learning import definition_of, shortened
from exactsub.manuscripts.meanings.resolving import Resolver, View
from exactsub.manuscripts.meanings.substitution import canonical, size
from exactsub.notation import tree
from exactsub.notation.tree import Node
from exactsub.prover.verdict_kinds import VerdictKind

_LENGTHS_TRIED = (2, 3, 4)
_SMALLEST_RESTATEMENT = 5  # nodes; that x = 2 follows x = 3 is no slip


class Role(Enum):
    DEFINITION = auto()  # the text says so
    NEW = auto()  # the name has no meaning yet
    AGAIN = auto()  # just this name was given a value before


class Stage(NamedTuple):
    """A side in a run of equalities, with the verdict on the link that leads to it."""

    side: Side
    formula: Formula | None
    result: Result | None


def role_of(link: Link, situation: Situation, *, has_more: bool) -> Role | None:
    """None if the link claims something."""
    name, value = link.trees[::-1] if link.relation == "=:" else link.trees
    if link.is_asserted or link.relation in (spellings.ABOUT, *spellings.INEQUALITIES):
        return None
    if name in (tree.PI, tree.E) and not any("." in text for text in link.texts):
        return Role.NEW
    is_marked = link.relation in (spellings.DEFINES, "=:")
    if not isinstance(name, tree.Name | Term) or not is_name(name) or steps_back(name, value) is None:
        return (
            Role.DEFINITION
            if is_marked and not _is_of_process(name, situation) and not is_closed(name)
            else None
        )
    is_operator = isinstance(name, Term) and name.is_operator()
    if _is_of_process(name, situation) and (is_operator or not (is_marked or situation.cues.defines)):
        return None
    if is_marked or (situation.cues.defines and not is_operator and not _is_instance(name, situation)):
        return Role.DEFINITION
    if _earlier(name, situation):
        return Role.AGAIN
    return None if _is_instance(name, situation) else Role.NEW


def _is_of_process(name: Node, situation: Situation) -> bool:
    processes = [
        x for x in situation.processes_for([name]) if x.is_given or {"k", "p"} <= situation.chain.letters
    ]
    resolver = Resolver(View(processes=processes))
    is_defined = isinstance(name, Term) and not name.is_operator() and _is_instance(name, situation)
    resolver.resolve(name)
    return (
        isinstance(name, Term)
        and not is_defined
        and bool(
            resolver.account.processes
            or resolver.account.pending
            and not name.indices[1:]
            and not (name.is_operator() and name.head.label)
        )
    )


def _is_instance(name: tree.Name | Term, situation: Situation) -> bool:
    """Of a function or sequence that is defined, as f'(1) is."""
    if isinstance(name, tree.Name):
        return False
    known = [x for x in situation.scope.definitions if x.trust > Trust.STALE and x.parameters]
    resolver = Resolver(
        View(
            [
                *known,
                *(x for x in situation.scope.definitions if any(y.order and y.key == x.key for y in known)),
            ]
        )
    )
    if not is_closed(resolver.resolve(name)) and not name.free_names:
        return False  # it is a first value of its recurrence
    keys = {shape_for(name).key, shape_for(replace(name, function=replace(name.head, primes=0))).key}
    is_covered = any(x.key in keys and x.parameters for x in resolver.account.definitions) or bool(
        resolver.account.pending
    )
    return is_covered and not _earlier(name, situation)


def _earlier(name: tree.Name | Term, situation: Situation) -> Definition | None:
    """The one for the same name with the same arguments, or with other letters for them."""
    key, arguments = shape_for(name)
    for definition in situation.scope.definitions:
        if definition.key == key and not definition.order:
            own = shape_for(definition.name).arguments
            general = {parameter.slot for parameter in definition.parameters}
            pairs = enumerate(zip(own, arguments))
            if all(
                isinstance(b, tree.Name) and isinstance(a, tree.Name)
                if n in general
                else canonical(a) == canonical(b)
                for n, (a, b) in pairs
            ):
                if definition.value_for(arguments) is not None:
                    return definition
    return None


def verdict(role: Role, link: Link, finding: Finding, situation: Situation, *, has_more: bool) -> Result:
    """For a link that gives a name a value, and was not proved."""
    name, value = link.trees
    earlier = _earlier(name, situation) if role is Role.AGAIN and isinstance(name, tree.Name | Term) else None
    if earlier and (conflict := _conflict(earlier, link, finding, situation)):
        return conflict
    if earlier and has_more:
        situation.scope.drop(earlier)  # the later links are about the new one
    is_operator = isinstance(name, Term) and name.is_operator()
    if is_operator and not (has_more and is_closed(value)):
        return with_advice(
            not_checked(Reason.GIVEN if is_closed(value) else Reason.OPAQUE), link, finding, situation
        )
    if has_more:
        return Result(VerdictKind.DEFINITION, assuming=(shortened(" = ".join(link.texts)),))
    is_result = (situation.cues.concludes or situation.chain.implied) and not situation.cues.defines
    return not_checked(Reason.GIVEN) if is_result or is_name(value) else Result(VerdictKind.DEFINITION)


def _conflict(earlier: Definition, link: Link, finding: Finding, situation: Situation) -> Result | None:
    """A second value is a new definition, unless it is meant to be the same one."""
    cues = situation.cues
    is_another_case = (
        cues.has_condition or cues.supposes or situation.conditions.values or situation.conditions.bounds
    )
    if earlier.trust < Trust.FRESH or is_another_case or not situation.conditions.understood:
        return None
    if differing := _differing_entry(earlier, link, situation):
        return differing
    if size(link.trees[1]) < _SMALLEST_RESTATEMENT or not (
        cues.concludes or situation.chain.implied or earlier.is_declared
    ):
        return None
    result = judged(
        link, finding, situation, only_by_edit=not earlier.is_declared and not is_closed(earlier.body)
    )
    return with_inheritance(result, link, situation) if result.is_flagged or result.holds else None


def _differing_entry(earlier: Definition, link: Link, situation: Situation) -> Result | None:
    """Lists with dots can be compared by their first entries only."""
    before = (
        earlier.value_for(shape_for(link.trees[0]).arguments)
        if isinstance(link.trees[0], tree.Name | Term)
        else None
    )
    for n, pair in enumerate(zip(_first_entries(before or tree.ZERO), _first_entries(link.trees[1])), 1):
        entry = replace(
            link, texts=("", ""), formulas=(Formula(pair[0]), Formula(pair[1])), is_later=True, is_named=False
        )
        finding = examine(entry, situation)
        if finding.result is None and (result := judged(entry, finding, situation)).is_flagged:
            detail = f"entry {n} is not what it was: {result.detail}"
            return Result(VerdictKind.SUSPECT, Reason.CONTRADICTION, detail, (earlier.text, *result.assuming))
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


def unless_repeated(finding: Finding, link: Link) -> Result:
    """That a line says again what an earlier one said proves nothing."""
    assert finding.result is not None
    definitions = finding.attempts[-1].sense.account.definitions if finding.attempts else ()
    is_repeated = any({x.name, x.written} == set(link.trees) for x in definitions)
    if finding.attempts and isinstance(link.trees[0], tree.Name):
        sense = finding.attempts[-1].sense
        is_repeated |= link.trees[0].name in sense.account.values or (
            link.trees[0].name == "q" and bool(sense.remarks)
        )
    return not_checked(Reason.GIVEN) if is_repeated else finding.result


def is_about_process(link: Link, finding: Finding) -> bool:
    return any(
        x.sense.account.processes
        and all(p.is_given for p in x.sense.account.processes)
        and not x.sense.is_opaque
        for x in finding.attempts
    )


def with_advice(result: Result, link: Link, finding: Finding, situation: Situation) -> Result:
    """-k is urged only where some k would make the link true."""
    model = situation.scope.model
    is_open = result.verdict is VerdictKind.NOT_CHECKED and "k" not in situation.chain.letters
    lacks_length = any(
        "k" in x.sense.letters[0] | x.sense.letters[1] and x.sense.account.processes for x in finding.attempts
    )
    for length in _LENGTHS_TRIED if is_open and lacks_length and model in situation.scope.processes else ():
        found = examine(link, replace(situation, settings={**situation.settings, "k": length})).result
        if found:
            return not_checked(Reason.NEEDS_K, f"it holds for the paper's rule with k = {length}")
    return result


def with_inheritance(result: Result, link: Link, situation: Situation) -> Result:
    """A link that is true of a wrong value from before only inherits that slip."""
    if result.holds or not situation.scope.slips:
        return result
    resolver = Resolver(View(situation.scope.slips))
    left, right = (replace(formula, tree=resolver.resolve(formula.tree)) for formula in link.formulas)
    if (
        not resolver.account.definitions
        or not examine(replace(link, texts=("", ""), formulas=(left, right)), situation).result
    ):
        return result
    slip = next(iter(resolver.account.definitions)).slip
    is_refuted = result.verdict is VerdictKind.REFUTED
    return replace(
        result if is_refuted else not_checked(Reason.INHERITED, result.detail), inherits=slip, edit=None
    )


def defines_function(name: Formula, value: Formula, situation: Situation) -> bool:
    if (
        not isinstance(name.tree, Term)
        or name.tree.is_operator()
        or steps_back(name.tree, value.tree) is None
    ):
        return False
    return (
        bool(parameters_of(name.tree, value.tree))
        and not _is_of_process(name.tree, situation)
        and not is_name(value.tree)
        and any(x.name == name.tree for x in situation.scope.definitions)
    )


def learn(stages: Sequence[Stage], situation: Situation, place: Callable[[Side], str]) -> None:
    """Give the name that a chain starts with the best value that the chain has for it."""
    if len(stages) > 1 and stages[-1].side.relation == "=:":
        stages = [stages[-1], stages[0]._replace(result=stages[-1].result), *stages[1:-1]]
    (named, name, _), *rest = stages
    if name is None or not rest or not isinstance(name.tree, tree.Name | Term) or not is_name(name.tree):
        return
    first = rest[0].result
    assert first is not None
    slip = next(
        (
            x.result.inherits or place(x.side)
            for x in rest
            if x.result and (x.result.is_flagged or x.result.inherits)
        ),
        None,
    )
    values = list(_values(rest, situation))
    is_given = (
        first.verdict is VerdictKind.DEFINITION
        or first.reason
        in (Reason.GIVEN, Reason.OPAQUE, Reason.NEEDS_K, Reason.OTHER_ROOTS, Reason.UNKNOWN_NOTATION)
        or first.detail.startswith("it follows")
        and first.holds
    )
    is_solution = first.holds and first.detail == "by induction"
    if values and (
        is_solution
        or is_given
        and not _is_of_process(name.tree, situation)
        or first.verdict is VerdictKind.DEFINITION
    ):
        if definition := _definition(named, name.tree, values[-1], situation, place):
            if not _is_idle(definition, situation) and not (is_solution and False):
                situation.scope.define(definition)
    if slip and rest[-1].formula and (wrong := _definition(named, name.tree, rest[-1], situation, place)):
        situation.scope.slips.insert(0, replace(wrong, slip=slip))


def _values(stages: Sequence[Stage], situation: Situation) -> Iterator[Stage]:
    """From the first side that is all understood, as far as proofs lead; or else the first side."""
    readable = [stage for stage in stages if stage.formula]
    understood = (
        n for n, stage in enumerate(stages) if stage.formula and _is_understood(stage.formula, situation)
    )
    start = next(understood, None)
    if any(x.result and x.result.is_flagged for x in stages[: (start or 0) + 1]):
        return
    if start is None:
        yield from readable[:1]
        return
    yield stages[start]
    for stage in stages[start + 1 :]:
        if not stage.result or stage.result.verdict is not VerdictKind.PROVED or stage.result.inherits:
            return
        yield stage


def _is_understood(formula: Formula, situation: Situation) -> bool:
    return is_closed(formula.tree) or any(
        not x.is_opaque for x in senses_of([formula.tree], situation, [Reach.VALUES])
    )


def _definition(
    named: Side, name: Node, stage: Stage, situation: Situation, place: Callable[[Side], str]
) -> Definition | None:
    assert stage.formula is not None
    written = f"{named.text} = {stage.side.text}"
    definition = definition_of(name, stage.formula.tree, situation.scope, written, place(named))
    if definition is None:
        return None
    conditions = situation.conditions
    fixed = [tree.Comparison(tree.Name(letter), "==", value) for letter, value in conditions.values.items()]
    is_partial = (
        not conditions.understood or situation.chain.may_be_cut or bool(fixed) or bool(stage.formula.guesses)
    )
    is_marked = any(side.relation in (spellings.DEFINES, "=:") for side in situation.chain.sides)
    is_explicit = is_marked or situation.cues.defines
    letters = {parameter.letter for parameter in definition.parameters}
    supposed = [
        x.comparison
        for x in situation.afterwards
        if x.comparison.free_names & letters and x.comparison.operator != "=="
    ]
    return replace(
        definition,
        conditions=(*conditions.bounds, *supposed, *fixed),
        is_explicit=is_explicit,
        trust=Trust.STALE
        if is_partial
        else Trust.FRESH
        if is_explicit or not situation.cues.has_condition
        else Trust.DISTANT,
    )


def _is_idle(definition: Definition, situation: Situation) -> bool:
    """F(q) = q is an equation for q, and a name that is known gains nothing from terms that are not."""
    is_identity_map = (
        definition.parameters and isinstance(definition.body, tree.Name) and not definition.is_explicit
    )
    earlier = _earlier(definition.name, situation)
    loses = (
        earlier is not None
        and is_closed(earlier.body)
        and any(terms_in(definition.body))
        and not definition.is_explicit
        and not definition.order
        and earlier.trust is Trust.FRESH
        and False
    )
    return bool(is_identity_map or loses or situation.cues.doubts)
