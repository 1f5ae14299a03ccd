"""One of a manuscript's definitions, and what it gives for a term."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from enum import IntEnum
from functools import cached_property
from typing import NamedTuple, TypeAlias, TypeGuard

import sympy as sp

from exactsub.manuscripts.formulas.terms import Role, Shape, Term, shape_of, terms_in
from exactsub.manuscripts.meanings.substitution import canonical, offset_of, rational, substituted
from exactsub.notation import tree
from exactsub.notation.indices import shifted
from exactsub.notation.reading.vocabulary import COUNTERS
from exactsub.notation.tree import Node
from exactsub.prover.evaluator.reals import NoValue, Unknown
from exactsub.prover.evaluator.values import holds_at

Named: TypeAlias = tree.Name | Term
_NEVER_WHOLE = frozenset("pqstz")


class Trust(IntEnum):
    """How surely a definition still holds. One of any trust can take part in a proof, which then names it."""

    STALE = 0  # its example has ended, or it may hold under conditions only
    DISTANT = 1  # it is from another section
    FRESH = 2


class Parameter(NamedTuple):
    """The argument in this slot is written as letter + shift."""

    slot: int
    letter: str
    shift: int


@dataclass(eq=False)
class Definition:
    name: Named
    body: Node
    text: str  # as it is shown, with its place
    written: Node | None = None  # the body, before other definitions were put in
    parameters: tuple[Parameter, ...] = ()
    conditions: tuple[Node, ...] = ()  # under which it holds
    rests_on: tuple[Definition, ...] = ()  # those that were put into the body
    assuming: tuple[str, ...] = ()
    trust: Trust = Trust.FRESH
    is_explicit: bool = False  # the text says that it is a definition
    is_declared: bool = False  # in a comment, so it holds until it is replaced
    is_closed_form: bool = False  # of a recurrence, and proved
    slip: str | None = None  # the place of the slip that led to this value, if one did

    @cached_property
    def key(self) -> str:
        return shape_for(self.name).key

    @cached_property
    def is_number(self) -> bool:
        return isinstance(self.name, tree.Name) and not self.body.free_names and not any(terms_in(self.body))

    @property
    def is_about_chance(self) -> bool:
        return isinstance(self.name, Term) and self.name.is_operator()

    @cached_property
    def order(self) -> int:
        """How far a recurrence looks back in its first argument, or 0 for any other definition."""
        return max(steps_back(self.name, self.body) or [0])

    def value_for(self, arguments: Sequence[Node]) -> Node | None:
        values = self._parameter_values(arguments)
        if values is None or any(_fails(substituted(condition, values)) for condition in self.conditions):
            return None
        return substituted(self.body, values)

    def _parameter_values(self, arguments: Sequence[Node]) -> dict[str, Node] | None:
        by_slot = {parameter.slot: parameter for parameter in self.parameters}
        values: dict[str, Node] = {}
        for slot, (written, argument) in enumerate(zip(shape_for(self.name).arguments, arguments)):
            if slot not in by_slot:
                if canonical(written) != canonical(argument):
                    return None
                continue
            _, letter, shift = by_slot[slot]
            value = shifted(argument, -shift)
            if letter in COUNTERS and not _may_be_whole(argument):
                return None
            if canonical(values.setdefault(letter, value)) != canonical(value):
                return None
        return values


def shape_for(name: Named) -> Shape:
    return Shape(name.name, ()) if isinstance(name, tree.Name) else shape_of(name)


def is_name(node: Node) -> TypeGuard[Named]:
    """Whether a definition could give it a value."""
    return isinstance(node, tree.Name) or (
        isinstance(node, Term) and node.head.role in (Role.NAME, Role.OPERATOR)
    )


def parameters_of(name: Named, body: Node) -> tuple[Parameter, ...]:
    """A letter that the body lacks is fixed: f(x) = 0 says nothing of f(1)."""
    parameters = []
    arguments = shape_for(name).arguments
    for slot, argument in enumerate(arguments):
        letter, shift = offset_of(argument)
        if isinstance(letter, sp.Symbol) and letter.name in body.free_names and not letter.name[0].isupper():
            parameters.append(Parameter(slot, letter.name, shift))
    slots = {parameter.slot for parameter in parameters}
    fixed = frozenset().union(*(x.free_names for slot, x in enumerate(arguments) if slot not in slots))
    return tuple(parameter for parameter in parameters if parameter.letter not in fixed)


def steps_back(name: Named, body: Node) -> list[int] | None:
    """For each time that the body holds the name, how much earlier its first argument is.

    None if one is not earlier: then this is an equation for the name, and no definition.
    """
    if isinstance(name, tree.Name):
        return None if name.name in body.free_names else []
    key, arguments = shape_of(name)
    steps = []
    for shape in map(shape_of, terms_in(body)):
        if shape.key == key:
            if not arguments:
                return None
            (letter, offset), (own_letter, own) = offset_of(shape.arguments[0]), offset_of(arguments[0])
            if letter != own_letter or offset >= own:
                return None
            steps.append(own - offset)
    return steps


def _may_be_whole(argument: Node) -> bool:
    value = rational(argument)
    return value.q == 1 if value is not None else not argument.free_names & _NEVER_WHOLE


def _fails(condition: Node) -> bool:
    try:
        return not condition.free_names and not holds_at(condition, {})
    except (NoValue, Unknown):
        return False
