"""Rational points to try, simplest first. Whether one lies in the domain is checked where it is used."""

import itertools
import random
from collections.abc import Iterator, Sequence

from flint import fmpq

from exactsub.kernels.real_roots import RealRoot, simple_point
from exactsub.notation.from_sympy import from_sympy
from exactsub.notation.tree import Node
from exactsub.prover.domain import Domain, Range
from exactsub.prover.evaluator.reals import NoValue, Unknown
from exactsub.prover.evaluator.values import Point, value_at
from exactsub.prover.regions import Interval, Region

_FRACTIONS = [fmpq(1, 2), fmpq(1, 3), fmpq(2, 3), fmpq(1, 4), fmpq(3, 4), fmpq(1, 5), fmpq(4, 5), fmpq(9, 10)]
_REALS = [fmpq(2), fmpq(1, 2), fmpq(-1), fmpq(3), fmpq(-2), fmpq(0), fmpq(1), fmpq(-1, 2)]
_CHOICES = 8
_MAX_TRIED = 400
# For random points in a region.
_MAX_STEP = 12  # of a whole number, from its least value
_MAX_HALVINGS = 8  # of an interval
_FIRST_LEAP = 20  # from this attempt on, one whole number leaps far
_FIRST_CLIMB = 40  # from this one on, the whole numbers take turns to climb by ones


def choices(span: Range, count: int = _CHOICES) -> list[fmpq]:
    """Some of the range's values, the simplest first."""
    candidates = _whole_candidates(span, count) if span.whole else _real_candidates(span.low, span.high)
    return [x for x in dict.fromkeys(candidates) if span.contains(x)][:count]


def _whole_candidates(span: Range, count: int) -> list[fmpq]:
    """Outwards from the value that is nearest to 0."""
    if span.low is not None and span.low > 0:
        centre = span.low
    elif span.high is not None and span.high < 0:
        centre = span.high
    else:
        centre = fmpq(0)
    return [centre + n * side for n in range(count) for side in (1, -1)]


def _real_candidates(low: fmpq | None, high: fmpq | None) -> list[fmpq]:
    if low is not None and high is not None:
        inside = [low + (high - low) * share for share in _FRACTIONS]
        return [*inside[:2], low, high, *inside[2:]]
    if low is not None:
        return [low + x for x in _REALS + _FRACTIONS]
    if high is not None:
        return [high - x for x in _REALS + _FRACTIONS]
    return _REALS


def simplest_points(domain: Domain) -> Iterator[Point]:
    """These do lie in the domain."""
    names = domain.names
    options = [choices(domain.ranges[name]) for name in names]
    for rank in itertools.islice(_ranks(len(names)), _MAX_TRIED):
        point = {name: values[n] for name, values, n in zip(names, options, rank) if n < len(values)}
        if len(point) == len(names) and domain.contains(point):
            yield point


def _ranks(length: int) -> Iterator[list[int]]:
    """Lists of so many whole numbers, in order of their totals."""
    for total in range((_CHOICES - 1) * length + 1):
        for picks in itertools.combinations_with_replacement(range(length), total):
            yield [picks.count(n) for n in range(length)]


def points_in(region: Region, domain: Domain, count: int) -> Iterator[Point]:
    """The region's corner, then random points, and then each whole number climbs alone."""
    chooser = random.Random(0)
    fixed = [(symbol.name, from_sympy(value)) for symbol, value in reversed(region.fixed)]
    least = {symbol.name: low for symbol, low in region.lower.items()}
    for attempt in range(count if region.lower or region.intervals else 1):
        free = _whole_values(least, attempt, chooser)
        for symbol, interval in region.intervals.items():
            halvings = chooser.randint(min(attempt, 1), min(attempt * 2, _MAX_HALVINGS))
            free[symbol.name] = _inside(interval, halvings, chooser)
        point = _completed(free, fixed)
        if point is not None and all(name in point for name in domain.ranges):
            yield {name: point[name] for name in domain.names}


def points_in_each(regions: Sequence[Region], domain: Domain, count: int) -> Iterator[Point]:
    """From each region in turn, so that every corner and boundary comes before any second point."""
    each = max(count // max(len(regions), 1), 2)
    sources = [points_in(region, domain, each) for region in regions]
    for _ in range(each):
        for source in sources:
            yield from itertools.islice(source, 1)


def _whole_values(least: dict[str, int], attempt: int, chooser: random.Random) -> dict[str, fmpq]:
    step = min(attempt * 2, _MAX_STEP)
    values = {name: fmpq(low + chooser.randint(0, step)) for name, low in least.items()}
    if not least or attempt < _FIRST_LEAP:
        return values
    names = list(least)
    if attempt < _FIRST_CLIMB:
        leaper = chooser.choice(names)
        values[leaper] += 3 ** chooser.randint(3, 9)
    else:
        climber = names[attempt % len(names)]
        values[climber] = fmpq(least[climber] + (attempt - _FIRST_CLIMB) // len(names))
    return values


def _completed(free: Point, fixed: list[tuple[str, Node]]) -> Point | None:
    """With the names that the others fix, if their values are rational."""
    point = dict(free)
    for name, formula in fixed:
        try:
            value = value_at(formula, point)
        except (NoValue, Unknown):
            return None
        if not isinstance(value, fmpq):
            return None
        point[name] = value
    return point


def _inside(interval: Interval, halvings: int, chooser: random.Random) -> fmpq:
    low, high = interval
    middle = simple_point(low, high)
    for _ in range(halvings):
        if chooser.random() < 0.5:
            high = RealRoot.at(middle)
        else:
            low = RealRoot.at(middle)
        middle = simple_point(low, high)
    return middle
