"""What a checked chain adds to the scope: a value for its name, a slip, or an equation to be solved."""

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from itertools import pairwise
from typing import NamedTuple

from exactsub.manuscripts.formulas import spellings
from exactsub.manuscripts.formulas.reading import Formula
from exactsub.manuscripts.formulas.statements import Side
from exactsub.manuscripts.formulas.terms import DOTTED_LIST, Term, is_closed
from exactsub.manuscripts.judging.results import Reason, Result
from exactsub.manuscripts.judging.roles import is_of_process
from exactsub.manuscripts.judging.senses import senses_of
from exactsub.manuscripts.judging.situations import Situation
from exactsub.manuscripts.judging.views import Reach
from exactsub.manuscripts.meanings.definitions import Definition, Named, Trust, is_name
from exactsub.manuscripts.meanings.learning import definition_of
from exactsub.manuscripts.meanings.scope import Equation
from exactsub.notation import tree
from exactsub.prover.verdict_kinds import VerdictKind

# With these, a link that starts with a name was not checked because it gives the name its value.
_GIVING = (
    Reason.GIVEN,
    Reason.OPAQUE,
    Reason.NEEDS_K,
    Reason.OTHER_ROOTS,
    Reason.SAME_ROOTS,
    Reason.UNKNOWN_NOTATION,
)


@dataclass(frozen=True)
class Places:
    """How to speak of where a side stands."""

    place: Callable[[Side], str]  # file:line
    label: Callable[[Side], str]  # its equation's number, or else its place


class Stage(NamedTuple):
    """A side in a run of equalities, with the verdict on the link that leads to it."""

    side: Side
    formula: Formula | None
    result: Result


def learn(first: Side, stages: Sequence[Stage], situation: Situation, places: Places) -> None:
    """`stages` are the sides that equalities join to the first."""
    opening = Stage(first, situation.readable(first), stages[-1].result)
    if stages[-1].side.relation == spellings.DEFINED_BY:
        definition = _learn_name(stages[-1], [opening, *stages[:-1]], situation, places)
    else:
        definition = _learn_name(opening, stages, situation, places)
        for n, stage in enumerate(stages[:-1], 1):  # as in F_1 = F_2 = 1
            if all(x.formula and is_name(x.formula.tree) for x in (opening, *stages[:n])):
                _learn_name(stage, stages[n:], situation, places)
    is_function = definition and definition.parameters and not definition.is_about_chance
    _remember_equation(list(stages) if is_function else [opening, *stages], situation, places)


def _learn_name(
    named: Stage, stages: Sequence[Stage], situation: Situation, places: Places
) -> Definition | None:
    name = named.formula and named.formula.tree
    if isinstance(name, tree.Constant) and name != tree.INFINITY and not stages[0].result.holds:
        name = tree.Name(name.name)  # the text has its own e or pi
    if not name or not is_name(name) or situation.cues.doubts:
        return None
    definition = None
    if _gives_value(stages[0].result, name, situation) and (best := _best_value(stages, situation)):
        definition = _definition(named.side, name, best, situation, places)
    if definition and not definition.is_explicit and _is_an_equation(definition):
        definition = None
    if definition:
        situation.scope.define(definition)
    slipped = next((x for x in stages if x.result.is_flagged or x.result.inherits), None)
    if slipped and (wrong := _definition(named.side, name, stages[-1], situation, places)):
        situation.scope.slips.insert(
            0, replace(wrong, slip=slipped.result.inherits or places.place(slipped.side))
        )
    return definition


def _is_an_equation(definition: Definition) -> bool:
    """F(q) = q and f(x) = 0 are to be solved, or end an argument. u(0) = 0 is a first value."""
    if definition.parameters and isinstance(definition.body, tree.Name):
        return True
    name = definition.name
    inputs = name.inputs if isinstance(name, Term) and not name.is_operator() else ()
    return definition.body == tree.ZERO and bool(inputs) and all(isinstance(x, tree.Name) for x in inputs)


def _gives_value(first: Result, name: Named, situation: Situation) -> bool:
    if first.verdict is VerdictKind.DEFINITION or first.is_closed_form:
        return True
    is_given = first.reason in _GIVING or (first.premise is not None and first.holds)
    return is_given and not is_of_process(name, situation)


def _best_value(stages: Sequence[Stage], situation: Situation) -> Stage | None:
    """From the first side that is all understood, as far as proofs lead; or else the first side."""
    start = next(
        (n for n, x in enumerate(stages) if x.formula and _is_understood(x.formula, situation)), None
    )
    if any(stage.result.is_flagged for stage in stages[: (start or 0) + 1]):
        return None
    if start is None:
        return next((stage for stage in stages if stage.formula), None)
    best = stages[start]
    for stage in stages[start + 1 :]:
        is_general = not stage.result.rests_on_text
        if stage.result.verdict is not VerdictKind.PROVED or stage.result.inherits or not is_general:
            break
        best = stage
    return best


def _is_understood(formula: Formula, situation: Situation) -> bool:
    senses = senses_of([formula.tree], situation, [Reach.VALUES])
    return is_closed(formula.tree) or any(not sense.is_opaque for sense in senses)


def _definition(
    side: Side, name: Named, value: Stage, situation: Situation, places: Places
) -> Definition | None:
    if value.formula is None:
        return None
    written = f"{side.text} = {value.side.text}"
    definition = definition_of(name, value.formula.tree, situation.scope, written, places.place(side))
    if definition is None:
        return None
    conditions, cues = situation.conditions, situation.cues
    letters = {parameter.letter for parameter in definition.parameters}
    fixed = [tree.Comparison(tree.Name(x), "==", y) for x, y in conditions.values.items() if x in letters]
    in_its_sentence = (*situation.afterwards, *(x for x in situation.scope.hypotheses if x.is_passing))
    supposed = [x.comparison for x in in_its_sentence if x.comparison.free_names & letters]
    is_marked = any(x.relation in (spellings.DEFINES, spellings.DEFINED_BY) for x in situation.chain.sides)
    is_partial = not conditions.understood or (cues.is_restricted and not supposed) or bool(fixed)
    may_be_rounded = re.fullmatch(r"-?\d*\.\d*[1-9]\d{2,}", value.side.text)
    # Only the first entries of such a list are ever used, so it does not matter where it ends.
    is_list = isinstance(value.formula.tree, Term) and value.formula.tree.head == DOTTED_LIST
    is_cut = situation.chain.may_be_cut and not is_list
    trust = Trust.FRESH
    if is_partial or is_cut or value.formula.guesses or cues.guesses:
        trust = Trust.STALE
    elif may_be_rounded or (cues.has_condition and not (is_marked or cues.defines)):
        trust = Trust.DISTANT
    return replace(
        definition,
        is_closed_form=value.result.is_closed_form,
        conditions=(*conditions.bounds, *supposed, *fixed),
        is_explicit=is_marked or cues.defines,
        trust=trust,
    )


def _remember_equation(stages: Sequence[Stage], situation: Situation, places: Places) -> None:
    """The last link that is no identity is the equation that may be solved next."""
    unproved = [(x, y) for x, y in pairwise(stages) if not y.result.holds or y.result.premise]
    if not unproved or situation.cues.doubts:
        return
    before, stage = unproved[-1]
    result, last = stage.result, stages[-1].formula
    is_misstep = result.reason is Reason.DOES_NOT_FOLLOW
    if before.formula is None or last is None or (result.is_flagged and not is_misstep):
        return
    if isinstance(before.formula.tree, Term) and before.formula.tree == last.tree:
        return
    slip = result.inherits or (places.place(stage.side) if is_misstep else None)
    equation = Equation(before.formula.tree, last.tree, places.label(stage.side), slip)
    situation.scope.remember(equation, in_place_of=result.premise)
