"""Rational points to try, simplest first. Whether one lies in the domain is checked where it is used."""

import itertools
import random
from collections.abc import Iterator
from contextlib import suppress

from flint import fmpq

from exactsub.kernels.real_roots import RealRoot, simple_point
from exactsub.notation.from_sympy import from_sympy
from exactsub.prover.domain import REALS, Domain, Range
from exactsub.prover.evaluator.reals import NoValue, Unknown
from exactsub.prover.evaluator.values import Point, value_at
from exactsub.prover.regions import Interval, Region

_FRACTIONS = [fmpq(*x) for x in ((1, 2), (1, 3), (2, 3), (1, 4), (3, 4), (1, 5), (4, 5), (9, 10))]
_REALS = [fmpq(*x) for x in ((2,), (1, 2), (-1,), (3,), (-2,), (0,), (1,), (-1, 2))]
_CHOICES = 8
_MAX_TRIED = 400


def choices(span: Range, count: int = _CHOICES) -> list[fmpq]:
    if span.whole:
        low, high = span.low, span.high
        centre = low if low is not None and low > 0 else high if high is not None and high < 0 else fmpq(0)
        values = [centre + n * side for n in range(count) for side in (1, -1)]
    elif span == REALS:
        values = _REALS
    elif span.low is not None and span.high is not None:
        inside = [span.low + (span.high - span.low) * share for share in _FRACTIONS]
        values = [*inside[:2], span.low, span.high, *inside[2:]]
    else:
        end, side = (span.low, 1) if span.high is None else (span.high, -1)
        values = [end + side * x for x in _REALS + _FRACTIONS]
    return [x for x in dict.fromkeys(values) if span.contains(x)][:count]


def simplest_points(domain: Domain) -> Iterator[Point]:
    """These do lie in the domain."""
    names = domain.names
    options = [choices(domain.ranges[name]) for name in names]
    ranks = (
        [picks.count(n) for n in range(len(names))]
        for total in range((_CHOICES - 1) * len(names) + 1)
        for picks in itertools.combinations_with_replacement(range(len(names)), total)
    )
    for rank in itertools.islice(ranks, _MAX_TRIED):
        point = {name: values[n] for name, values, n in zip(names, options, rank) if n < len(values)}
        if len(point) == len(names) and domain.contains(point):
            yield point


def points_in(region: Region, domain: Domain, count: int) -> Iterator[Point]:
    """The region's corner, then random points, and then each whole number climbs alone."""
    chooser = random.Random(0)
    fixed = [(symbol.name, from_sympy(value)) for symbol, value in reversed(region.fixed)]
    least = {symbol.name: low for symbol, low in region.lower.items()}
    for attempt in range(count if region.lower or region.intervals else 1):
        point = {name: fmpq(low + chooser.randint(0, min(attempt * 2, 12))) for name, low in least.items()}
        if 20 <= attempt < 40 and least:
            point[chooser.choice(list(least))] += 3 ** chooser.randint(3, 9)
        if attempt >= 40 and least:
            climber = list(least)[attempt % len(least)]
            point[climber] = fmpq(least[climber] + (attempt - 40) // len(least))
        for symbol, interval in region.intervals.items():
            point[symbol.name] = _inside(
                interval, chooser.randint(min(attempt, 1), min(attempt * 2, 8)), chooser
            )
        with suppress(NoValue, Unknown):
            for name, value in fixed:
                point[name] = value_at(value, point)
            if all(isinstance(point.get(name), fmpq) for name in domain.ranges):
                yield {name: point[name] for name in domain.names}


def _inside(interval: Interval, halvings: int, chooser: random.Random) -> fmpq:
    low, high = interval
    middle = simple_point(low, high)
    for _ in range(halvings):
        low, high = (low, RealRoot.at(middle)) if chooser.random() < 0.5 else (RealRoot.at(middle), high)
        middle = simple_point(low, high)
    return middle
