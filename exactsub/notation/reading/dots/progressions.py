"""General terms that the terms beside dots suggest. Most are wrong, and `runs.py` finds out which."""

import itertools
import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace

from flint import fmpq

from exactsub.notation import tree
from exactsub.notation.functions import Refusal
from exactsub.notation.indices import shifted
from exactsub.notation.reading.dots.samples import Point, value_at
from exactsub.notation.tree import ONE, ZERO, Node

Place = tuple[int, ...]  # the way down to a part of a term, by the number of each child

_SMALL_NUMBERS = tuple(map(tree.number, range(-2, 13)))
_MAX_REPEATS = 6  # of one part in a term; every choice among them is tried
_MAX_CHOICES = 20_000  # of ways to move the numbers in a term
_MAX_DOUBLINGS = 64  # in the search for the end of 1, 2, 4, ..., 1024
_TOO_LONG = "the terms beside these dots are too long to find their pattern"


@dataclass(frozen=True)
class Progression:
    """The index is `before` in the term just before the dots, and `after` in the one just after them."""

    term: Node
    index: str
    before: Node
    after: Node = tree.INFINITY
    step: int = 1
    in_strides: bool = False  # a number in it was seen to grow by more than 1

    def value(self, point: Point, start: Node, steps: int) -> fmpq | None:
        """That of the term some steps on from where the index is `start`."""
        position = value_at(start, point)
        if position is None or position.q != 1:
            return None
        return value_at(self.term, {**point, self.index: position + steps * self.step})

    def with_signs(self, *, alternating: bool) -> Iterator["Progression"]:
        if not alternating:
            yield from (self, replace(self, term=tree.Negate(self.term)))
            return
        index = tree.Name(self.index)
        for exponent in (index, shifted(index, 1)):
            yield replace(self, term=tree.Multiply((tree.Power(tree.Negate(ONE), exponent), self.term)))


def from_last_term(last: Node, earlier: Node, index: str) -> Iterator[Progression]:
    """A part of the term after the dots counts up or down, as n does in 1/(n (n + 1)).

    It does so from a small number, or from a part of the term before the dots.
    """
    starts = dict.fromkeys([*_SMALL_NUMBERS, *tree.walk(earlier)])
    places: dict[Node, list[Place]] = {}
    for place, part in _parts(last):
        places.setdefault(part, []).append(place)
    for part, repeats in reversed(places.items()):
        if len(repeats) > _MAX_REPEATS:
            raise Refusal(_TOO_LONG)
        for size in range(len(repeats), 0, -1):
            for chosen in itertools.combinations(repeats, size):
                term = _with_parts(last, dict.fromkeys(chosen, tree.Name(index)))
                for start, step in itertools.product(starts, (1, -1)):
                    yield Progression(term, index, start, part, step)


@dataclass(frozen=True)
class _Motion:
    """How a number in a term changes from one term to the next."""

    value: fmpq
    difference: int = 0
    ratio: int = 1

    def plain_position(self) -> int | None:
        """Where the index must stand for the number to be just the index, or a power with that exponent."""
        if self.difference == 1:
            return int(self.value)
        if self.ratio == 1:
            return None
        return next((n for n in range(_MAX_DOUBLINGS) if self.ratio**n == self.value), None)

    def formula(self, index: str, position: int) -> Node:
        """The number is `value` where the index is `position`."""
        letter = tree.Name(index)
        if self.ratio != 1:
            scale = self.value / fmpq(self.ratio) ** position
            power = tree.Power(tree.number(self.ratio), letter)
            return power if scale == 1 else tree.Multiply((tree.Number(scale), power))
        size = abs(self.difference)
        multiple = letter if size == 1 else tree.Multiply((tree.number(size), letter))
        start = int(self.value) - self.difference * position
        return shifted(multiple, start) if self.difference > 0 else tree.minus(tree.number(start), multiple)


def from_first_terms(
    earlier: Node, later: Node, index: str, position: int, shown: Sequence[Node]
) -> Iterator[tuple[Progression, Iterator[Node]]]:
    """Numbers in `later` go on as they came from those in `earlier`, as in 2 p, 3 p^2.

    With each progression come the values of its index that might give a term after the dots. They are
    where a moving number becomes a part of one of the terms `shown`.
    """
    kept = _numbers_kept(earlier, later)
    later = _with_first_powers(later) if kept is None else later
    numbers = {place: part.value for place, part in _parts(later) if isinstance(part, tree.Number)}
    origins = {part.value for part in tree.walk(earlier) if isinstance(part, tree.Number)} | {
        fmpq(0),
        fmpq(1),
    }
    options = [
        _motions(value, [] if place in (kept or ()) else sorted(origins)) for place, value in numbers.items()
    ]
    if math.prod(map(len, options)) > _MAX_CHOICES:
        raise Refusal(_TOO_LONG)
    for motions in itertools.product(*options):
        moving = {place: motion for place, motion in zip(numbers, motions) if motion}
        if not moving:
            continue
        here = next((n for motion in moving.values() if (n := motion.plain_position()) is not None), position)
        term = _with_parts(later, {place: motion.formula(index, here) for place, motion in moving.items()})
        in_strides = any(abs(motion.difference) > 1 for motion in moving.values())
        progression = Progression(term, index, tree.number(here), in_strides=in_strides)
        yield progression, _ends(list(moving.values()), here, shown)


def _numbers_kept(earlier: Node, later: Node) -> set[Place] | None:
    """Where two terms of one shape have the same number. None if their shapes differ."""
    first, second = dict(_parts(earlier)), dict(_parts(later))
    if first.keys() != second.keys() or any(type(first[place]) is not type(second[place]) for place in first):
        return None
    return {place for place in first if first[place] == second[place]}


def _motions(value: fmpq, origins: Sequence[fmpq]) -> list[_Motion | None]:
    """None is for a number that stays."""
    motions: list[_Motion | None] = [None]
    for origin in origins:
        if origin != value and origin.q == value.q == 1:
            motions.append(_Motion(value, difference=int(value - origin)))
        if origin > 0 and value > origin and (value / origin).q == 1:
            motions.append(_Motion(value, ratio=int(value / origin)))
    return motions


def _ends(motions: Sequence[_Motion], here: int, shown: Sequence[Node]) -> Iterator[Node]:
    targets = dict.fromkeys([ZERO, ONE, *(part for term in shown for part in tree.walk(term))])
    for motion in dict.fromkeys(motions):
        if motion.ratio != 1:
            yield from map(tree.number, range(here + 1, here + _MAX_DOUBLINGS))
            continue
        for target in targets:
            steps = tree.Divide(tree.minus(target, tree.Number(motion.value)), tree.number(motion.difference))
            yield tree.Add((steps, tree.number(here)))


def _with_first_powers(term: Node) -> Node:
    """The b of a^(n-1) b is b^1, whose exponent may move."""
    if isinstance(term, tree.Multiply):
        return term.with_children(_with_first_powers)
    return tree.Power(term, ONE) if isinstance(term, tree.Name) else term


def _parts(node: Node, place: Place = ()) -> Iterator[tuple[Place, Node]]:
    yield place, node
    for n, child in enumerate(node.children):
        yield from _parts(child, (*place, n))


def _with_parts(node: Node, parts: Mapping[Place, Node], place: Place = ()) -> Node:
    if place in parts:
        return parts[place]
    if not node.children:
        return node
    numbers = itertools.count()
    rebuilt = node.with_children(lambda child: _with_parts(child, parts, (*place, next(numbers))))
    return rebuilt.base if isinstance(rebuilt, tree.Power) and rebuilt.exponent == ONE else rebuilt
