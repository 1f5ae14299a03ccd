"""Look for a point at which an inequality fails, with the evaluator alone."""

import random
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field

from flint import arb, ctx, fmpq

from exactsub.notation import tree
from exactsub.notation.tree import Node
from exactsub.prover.domain import Domain, Range
from exactsub.prover.evaluator.reals import Cause, NoValue, Real, Unknown
from exactsub.prover.evaluator.values import QUICK, Care, Point, value_at
from exactsub.prover.points import choices
from exactsub.prover.second_opinion import Counterexample
from exactsub.support import clock

_PATIENCE = 3  # times as long, while no point has given two values
_SIMPLER_VALUES = 16
_SHRINKING_SECONDS = 0.4
_MAX_DENOMINATOR_DIGITS = 30
_DESCENTS = 3
_DESCENT_ROUNDS = 14
_FAR_WHOLE = (*range(13), 16, 24, 40, 64, 100, 200, 400, 1000, 4000, 20_000, 10**7, 10**12)
_SCALES = [fmpq(10) ** n for n in (-1, 1, -2, 2, -3, 3, -5, 5, -9, 9, -16)]
_MIXED_POINTS = 150


@dataclass
class OrderTrial:
    """Tries `left relation right`, and keeps what each point showed."""

    left: Node
    relation: str
    right: Node
    domain: Domain
    agreements: int = 0
    gaps: list[tuple[Point, Cause]] = field(default_factory=list)  # where a side has no value
    ties: list[Counterexample] = field(default_factory=list)  # where balls cannot tell the sides apart
    costly: list[Point] = field(default_factory=list)  # where more care might give a value
    _margins: dict[tuple[fmpq, ...], float] = field(default_factory=dict)  # relative to the sides' sizes
    _telling_care: Care = QUICK  # with which the counterexample was found
    _tried: set[tuple[Care, tuple[fmpq, ...]]] = field(default_factory=set)

    def search(self, points: Iterable[Point], seconds: float, care: Care = QUICK) -> Counterexample | None:
        start = clock.now()
        for point in points:
            if found := self._tried_at(point, care):
                return found
            if clock.now() - start > (seconds if self.agreements else _PATIENCE * seconds):
                break
        return None

    def _coordinates(self, point: Point) -> tuple[fmpq, ...]:
        return tuple(point[name] for name in self.domain.names)

    def _tried_at(self, point: Point, care: Care) -> Counterexample | None:
        coordinates = self._coordinates(point)
        point = dict(zip(self.domain.names, coordinates))
        if (care, coordinates) in self._tried or not self.domain.contains(point):
            return None
        self._tried.add((care, coordinates))
        try:
            left, right = (value_at(side, point, care) for side in (self.left, self.right))
        except NoValue as failure:
            self.gaps.append((point, failure.cause))
            return None
        except Unknown:
            self.costly.append(point)
            return None
        with ctx.workprec(care.bits):
            sign = _sign(left - right)
            margin = abs(arb(left - right)) / (abs(arb(left)) + abs(arb(right)))
        if sign is not None and sign not in tree.SIGNS_ALLOWED[self.relation]:
            self._telling_care = care
            return Counterexample(point, (left, right))
        self.agreements += 1
        if sign is None:
            self.ties.append(Counterexample(point, (left, right)))
        elif sign:
            self._margins[coordinates] = float(margin.mid())
        return None

    def descents(self) -> Iterator[Point]:
        """From the closest calls towards closer ones. Each point must be tried before the next is made."""
        for start in sorted(self._margins, key=self._margins.__getitem__)[:_DESCENTS]:
            best = dict(zip(self.domain.names, start))
            strides = {name: _first_stride(self.domain.ranges[name], x) for name, x in best.items()}
            for _ in range(_DESCENT_ROUNDS):
                for name, stride in strides.items():
                    neighbours = [{**best, name: best[name] + side * stride} for side in (1, -1)]
                    yield from neighbours
                    closest = min([best, *neighbours], key=self._margin)
                    if closest is best:
                        is_whole = self.domain.ranges[name].whole
                        strides[name] = fmpq((stride / 2).ceil()) if is_whole else stride / 2
                    best = closest

    def _margin(self, point: Point) -> float:
        return self._margins.get(self._coordinates(point), float("inf"))

    def shrunk(self, found: Counterexample) -> Counterexample:
        """Each letter in turn takes the simplest value at which the inequality still fails."""
        for name in found.point:
            span, value = self.domain.ranges[name], found.point[name]
            values = choices(span, _SIMPLER_VALUES)
            simpler = values[: values.index(value)] if value in values else [*values, *_rounded(value)]
            points = [{**found.point, name: x} for x in simpler]
            found = self.search(points, _SHRINKING_SECONDS, self._telling_care) or found
            if span.whole and found.point[name] not in values:
                found = self._bisected(found, name, values[0])
        return found

    def _bisected(self, found: Counterexample, name: str, holding: fmpq) -> Counterexample:
        deadline = clock.now() + _SHRINKING_SECONDS
        while abs(found.point[name] - holding) > 1 and clock.now() < deadline:
            middle = fmpq(((found.point[name] + holding) / 2).floor())
            if nearer := self._tried_at({**found.point, name: middle}, self._telling_care):
                found = nearer
            else:
                holding = middle
        return found


def _sign(x: Real) -> int | None:
    """None for a ball that holds 0 and more."""
    if x > 0:
        return 1
    if x < 0:
        return -1
    return 0 if isinstance(x, fmpq) or x.is_zero() else None


def _first_stride(span: Range, value: fmpq) -> fmpq:
    if span.whole:
        return fmpq((abs(value) / 2).floor() + 1)
    return (abs(value) + 1) / 2 if span.low is None or span.high is None else (span.high - span.low) / 8


def _rounded(value: fmpq) -> Iterator[fmpq]:
    """To more and more decimal places, while that is simpler."""
    for places in range(_MAX_DENOMINATOR_DIGITS):
        scale = 10**places
        if scale >= value.q:
            return
        yield from (fmpq(n, scale) for n in ((value * scale).floor(), (value * scale).ceil()))


def extreme_points(domain: Domain, centres: Iterable[Point]) -> Iterator[Point]:
    """Very near to the ends and to the centres, and far out: one letter at a time, and then several."""
    centres = list(centres)
    for centre in centres:
        for name in domain.names:
            yield from ({**centre, name: x} for x in _extreme_values(domain.ranges[name], centre[name]))
    chooser = random.Random(0)
    for centre in centres[:1] if len(domain.names) > 1 else ():
        options = {name: _extreme_values(domain.ranges[name], centre[name]) for name in domain.names}
        for _ in range(_MIXED_POINTS):
            yield {name: chooser.choice(values) for name, values in options.items()}


def _extreme_values(span: Range, centre: fmpq) -> list[fmpq]:
    if span.whole:
        values = [centre + side * step for step in _FAR_WHOLE for side in (1, -1)]
    else:
        anchors = [x for x in (span.low, span.high, fmpq(0), fmpq(1), centre) if x is not None]
        values = [x + side * scale for scale in _SCALES for x in anchors for side in (1, -1)]
    ends = [x for x in (span.low, span.high) if x is not None]
    return [x for x in dict.fromkeys([centre, *ends, *values]) if span.contains(x)]
