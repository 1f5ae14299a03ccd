"""The run of terms that dots belong to. It is found only if the terms shown leave one reading."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

import sympy as sp
from flint import fmpq

from exactsub.notation import tree
from exactsub.notation.from_sympy import from_sympy
from exactsub.notation.functions import Refusal
from exactsub.notation.indices import shifted
from exactsub.notation.reading.dots import progressions
from exactsub.notation.reading.dots.progressions import Progression
from exactsub.notation.reading.dots.samples import Point, sample_points, value_at
from exactsub.notation.to_sympy import to_sympy
from exactsub.notation.tree import Node

UNCLEAR = "dots leave the terms to a guess"
_NEVER_COUNTING = frozenset("pqs")
_COUNTS = frozenset("ijkmnrN")
_MAX_SIZE = 60  # nodes in a term beside the dots
_HIDDEN_TERMS = 3  # how many of them are compared, to tell two readings apart


@dataclass(frozen=True)
class Gap:
    """Dots, with all the terms or factors before and after them. A term after a minus sign is negated."""

    before: tuple[Node, ...]
    after: tuple[Node, ...]
    follows_minus: bool = False


class Run(NamedTuple):
    """`term` for the index from `low` to `high` gives all of a gap but what stands outside it."""

    term: Node
    low: Node
    high: Node
    outside_before: tuple[Node, ...]
    outside_after: tuple[Node, ...]


@dataclass(frozen=True)
class _Fit:
    """A progression, and how many of the terms on each side of the dots it gives."""

    progression: Progression
    gap: Gap
    terms_before: int
    terms_after: int

    @property
    def terms(self) -> int:
        return self.terms_before + self.terms_after


def only_run(gaps: Sequence[Gap], index: str) -> Run:
    """`gaps` are the ways to cut one text into terms. The readings that give most terms must agree."""
    points = sample_points(tree.Add(gaps[0].before + gaps[0].after).free_names)
    fits = [fit for gap in gaps if gap.before for fit in _Search(gap, index, points).fits()]
    most = max((fit.terms for fit in fits), default=0)
    best = [fit for fit in fits if fit.terms == most]
    if len({_hidden_terms(fit.progression, points) for fit in best}) > 1:
        raise Refusal(f"{UNCLEAR}: those shown fit two patterns")
    runs = [
        run
        for fit in best
        if _shows_enough(fit) and not _fits_by_chance(fit, points) and (run := _as_run(fit))
    ]
    if not runs:
        raise Refusal(f"{UNCLEAR}: those shown settle no pattern")
    return min(runs, key=_awkwardness)


class _Search:
    def __init__(self, gap: Gap, index: str, points: Sequence[Point]) -> None:
        self.gap = gap
        self.index = index
        self.points = points
        self._values: dict[Node, list[fmpq | None]] = {}  # of the terms shown
        self.beside_dots = [_unsigned(term) for term in (*gap.before[-2:], *gap.after[:1])]
        # The sign before the dots is that of the first term that they stand for.
        self.signs_alternate = gap.follows_minus != isinstance(gap.before[-1], tree.Negate)

    def fits(self) -> Iterator[_Fit]:
        if any(_size(term) > _MAX_SIZE for term in self.beside_dots):
            return
        for progression in (*self._from_last_term(), *self._from_first_terms()):
            earlier = self._terms_given(progression, progression.before, self.gap.before[::-1], -1)
            later = self._terms_given(progression, progression.after, self.gap.after, 1)
            yield _Fit(progression, self.gap, earlier, later)

    def _from_last_term(self) -> Iterator[Progression]:
        if not self.gap.after:
            return
        *_, earlier, last = self.beside_dots
        # The last term may hold its own (-1)^n, and writers then put either sign before the dots.
        may_hold_sign = any(isinstance(term, tree.Negate) for term in self.gap.before[-2:])
        for unsigned in progressions.from_last_term(last, earlier, self.index):
            signed = list(unsigned.with_signs(alternating=self.signs_alternate))
            if self.signs_alternate and may_hold_sign and _has_power_of_negative(last):
                signed += unsigned.with_signs(alternating=False)
            for progression in signed:
                if self._gives(progression, progression.before, 0, self.gap.before[-1]):
                    yield from filter(self._crosses_gap, [progression])

    def _from_first_terms(self) -> Iterator[Progression]:
        if len(self.gap.before) < 2:
            return
        earlier, later, *_ = self.beside_dots
        position = len(self.gap.before) - 1
        for unsigned, ends in progressions.from_first_terms(
            earlier, later, self.index, position, self.beside_dots
        ):
            for progression in unsigned.with_signs(alternating=self.signs_alternate):
                if self._terms_given(progression, progression.before, self.gap.before[:-3:-1], -1) < 2:
                    continue
                if self.gap.after:
                    yield from filter(self._crosses_gap, (replace(progression, after=end) for end in ends))
                else:
                    yield progression

    def _crosses_gap(self, progression: Progression) -> bool:
        """Whether a whole number of steps leads to the term after the dots, for all values of the letters."""
        if (progression.before.free_names | progression.after.free_names) & _NEVER_COUNTING:
            return False
        lengths = [_length(progression, point) for point in self.points]
        goes_forward = any(length is not None and length > 0 for length in lengths)
        return goes_forward and self._gives(progression, progression.after, 0, self.gap.after[0])

    def _terms_given(
        self, progression: Progression, start: Node, terms: Sequence[Node], direction: int
    ) -> int:
        for n, term in enumerate(terms):
            if not self._gives(progression, start, direction * n, term):
                return n
        return len(terms)

    def _gives(self, progression: Progression, start: Node, steps: int, term: Node) -> bool:
        """A point at which the term shown has no value, as (n - m)! may not, says nothing."""
        compared = False
        if term not in self._values:
            self._values[term] = [value_at(term, point) for point in self.points]
        for point, shown in zip(self.points, self._values[term]):
            if shown is not None and progression.value(point, start, steps) != shown:
                return False
            compared |= shown is not None
        return compared


def _awkwardness(run: Run) -> tuple[int, ...]:
    """Of the ways to write one reading, the plainest is shown."""
    return len(run.low.free_names), _size(run.low), _size(run.term) + _size(run.high), _size(run.term)


def _size(node: Node) -> int:
    return sum(1 for _ in tree.walk(node))


def _unsigned(term: Node) -> Node:
    return term.operand if isinstance(term, tree.Negate) else term


def _has_power_of_negative(term: Node) -> bool:
    bases = (part.base for part in tree.walk(term) if isinstance(part, tree.Power))
    return any(isinstance(part, tree.Negate) for base in bases for part in tree.walk(base))


def _length(progression: Progression, point: Point) -> fmpq | None:
    """The steps from one side of the dots to the other."""
    distance = value_at(tree.minus(progression.after, progression.before), point)
    return None if distance is None else distance * progression.step


def _hidden_terms(progression: Progression, points: Sequence[Point]) -> tuple[fmpq | None, ...]:
    """How many terms the dots stand for, and the first few of them."""
    steps = range(1, _HIDDEN_TERMS + 1)
    values = (progression.value(point, progression.before, n) for point in points for n in steps)
    return (*(_length(progression, point) for point in points), *values)


def _shows_enough(fit: _Fit) -> bool:
    """Patterns that are not searched for, such as the primes, fit a few terms too."""
    before = fit.gap.before
    gives_all = fit.terms_before == len(before)
    if not fit.gap.after:  # 1 + p + 2 p^2 + 3 p^3 may go on with 5 p^4
        return fit.terms_before >= (3 if gives_all else 4) and not _counts_down(fit.progression)
    if fit.terms_before >= 3:
        return True
    if fit.progression.in_strides and not fit.progression.after.free_names:  # 1 + 4 + ... + 100
        return False
    if gives_all:
        return True
    return fit.terms_before == 2 and before[-3].free_names != before[-2].free_names


def _fits_by_chance(fit: _Fit, points: Sequence[Point]) -> bool:
    """In 2 * 1/36 + 3 * 2/36 + ... + 12 * 1/36, the last term only happens to equal 4 * 3/36."""
    gap, progression = fit.gap, fit.progression
    if len(gap.before) == 1 and len(gap.after) == 1 and not progression.after.free_names:
        # In 1/(1 * 2) + ... + 1/(100 * 101), it is not the product that counts up by ones.
        return len(_numbers(progression.after)) > 1 and _shape(gap.before[0]) == _shape(gap.after[0])
    if not gap.after or len(gap.before) < 2 or tree.minus(progression.after, progression.before).free_names:
        return False
    steps = _length(progression, points[0])
    terms = [_unsigned(term) for term in (*gap.before[-2:], gap.after[0])]
    if steps is None or len({_shape(term) for term in terms}) > 1:
        return False
    moving = [(a, b, c) for a, b, c in zip(*map(_numbers, terms)) if not a == b == c]
    if len(moving) < 2:
        return False
    return not all(
        c == b + steps * (b - a) or (a != 0 and c == b * (b / a) ** int(steps)) for a, b, c in moving
    )


def _shape(term: Node) -> Node:
    return tree.ONE if isinstance(term, tree.Number) else term.with_children(_shape)


def _numbers(term: Node) -> list[fmpq]:
    return [part.value for part in tree.walk(term) if isinstance(part, tree.Number)]


def _counts_down(progression: Progression) -> bool:
    """n (n - 1) (n - 2) ... is meant to stop somewhere, and so is (1 - 1/n) (1 - 2/n) (1 - 3/n) ..."""
    index = tree.Name(progression.index)
    for total in tree.walk(progression.term):
        if not isinstance(total, tree.Add):
            continue
        for part in (term.operand for term in total.terms if isinstance(term, tree.Negate)):
            is_multiple = part == index or (isinstance(part, tree.Multiply) and index in part.factors)
            beside_a_count = index.name in part.free_names and total.free_names & _COUNTS - {index.name}
            if is_multiple or beside_a_count:
                return True
    return False


def _as_run(fit: _Fit) -> Run | None:
    progression, gap = fit.progression, fit.gap
    first = _tidied(shifted(progression.before, -progression.step * (fit.terms_before - 1)))
    last: Node | None = tree.INFINITY
    if gap.after:
        last = _tidied(shifted(progression.after, progression.step * (fit.terms_after - 1)))
    if first is None or last is None:
        return None
    low, high = (first, last) if progression.step > 0 else (last, first)
    return Run(progression.term, low, high, gap.before[: -fit.terms_before], gap.after[fit.terms_after :])


def _tidied(end: Node) -> Node | None:
    """None if it has a fraction, since only samples say that it is whole."""
    value = to_sympy(end)
    outside_floors = value.xreplace(dict.fromkeys(value.atoms(sp.floor, sp.ceiling), sp.Dummy()))
    if any(not number.is_Integer for number in outside_floors.atoms(sp.Rational)):
        return None
    number, rest = value.as_coeff_Add()
    return shifted(from_sympy(rest), int(number))
