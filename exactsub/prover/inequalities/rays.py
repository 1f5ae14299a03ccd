"""The way from an end of a letter's range to a point of a place, while the other letters stand still."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import sympy as sp

from exactsub.notation import tree
from exactsub.notation.tree import Node
from exactsub.prover.atoms import Value
from exactsub.prover.domain import Domain
from exactsub.prover.inequalities.places import Known, Place


@dataclass(frozen=True)
class Ray:
    """The letter moves from `start`, which is None if it is infinite, upwards if `direction` is 1.

    For each point of the place, `along` holds the whole way from the start to that point. A whole letter's
    way includes the start, and a real letter's does not. `others` holds the point's other letters.
    """

    letter: str
    direction: int
    start: Value | None
    along: Domain
    others: Domain
    ahead: tuple[Node, ...]  # the conditions of `along` that end the way


def rays(place: Place, letter: sp.Symbol, direction: int) -> Iterator[Ray]:
    """One for each bound behind the letter. A condition that is no bound is dropped, which only widens."""
    span = place.ranges[letter.name]
    still = tuple(place.condition(x) for x in place.known if not place.varies(x.value, letter))
    bounds = [(known, *found) for known in place.known if (found := _as_bound(place, known, letter))]
    ahead = tuple(place.condition(known) for known, side, _ in bounds if side != direction)
    others = Domain({name: x for name, x in place.ranges.items() if name != letter.name}, still)
    own_end = span.low if direction > 0 else span.high
    for known, side, bound in bounds:
        start = _start(place, known, bound, direction, whole=span.whole) if side == direction else None
        if start is None:
            continue
        if own_end is not None and place.is_never_negative((start - own_end) * direction):
            reach = span
        else:
            reach = replace(span, low=None) if direction > 0 else replace(span, high=None)
        along = Domain({**place.ranges, letter.name: reach}, (*still, *ahead, place.condition(known)))
        yield Ray(letter.name, direction, start, along, others, ahead)
    own_start = None if own_end is None else place.algebra.one * own_end
    yield Ray(letter.name, direction, own_start, Domain(place.ranges, (*still, *ahead)), others, ahead)


def _as_bound(place: Place, known: Known, letter: sp.Symbol) -> tuple[int, Value] | None:
    """1 and a lower bound, or -1 and an upper bound, if the condition is that."""
    line = None if known.operator == "==" else as_line(place, known.value, letter)
    if line is None or not (side := place.sign(line[0])):
        return None
    slope, rest = line
    return side, -rest / slope


def as_line(place: Place, value: Value, letter: sp.Symbol) -> tuple[Value, Value] | None:
    """a and b, if the value is a * letter + b and a is not 0."""
    x = place.algebra.symbol(letter)
    (variable,) = x.variables()
    slope = value.derivative(variable)
    if not slope or place.varies(slope, letter) or place.atoms_with(value, letter):
        return None
    return slope, value - slope * x


def _start(place: Place, known: Known, bound: Value, direction: int, *, whole: bool) -> Value | None:
    if not whole:
        return bound if known.operator == ">" else None
    if not place.algebra.is_whole(bound):
        return None
    return bound + direction if known.operator == ">" else bound


def with_letter_at(ray: Ray, value: Node) -> Domain:
    """The other letters of each point whose way passes this value, or starts from it."""
    passed = (tree.replaced(condition, {ray.letter: value}) for condition in ray.ahead)
    return replace(ray.others, conditions=(*ray.others.conditions, *passed))
