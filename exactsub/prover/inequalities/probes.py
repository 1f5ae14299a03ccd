"""Try a goal at a few points, so that no time goes into a false one. Passing proves nothing."""

import random
from collections.abc import Iterator
from itertools import islice

from flint import fmpq

from exactsub.prover.domain import Domain, Range
from exactsub.prover.evaluator.reals import NoValue, Unknown
from exactsub.prover.evaluator.values import Care, Point, value_at
from exactsub.prover.inequalities.goals import Goal

_CARE = Care(terms=600, longest_sum=150)
_POINTS = 14
_TRIES_FOR_EACH = 6  # since conditions reject some
_MAX_UNKNOWN = 3
_WHOLE_STEPS = (0, 1, 2, 3, 5, 9, 20, 70)
_SHARES = [fmpq(*x) for x in ((1, 2), (1, 50), (49, 50), (1, 4), (3, 4), (1, 9), (7, 8), (2, 5), (3, 5))]
_DISTANCES = [fmpq(*x) for x in ((1, 1), (1, 50), (30, 1), (1, 2), (2, 1), (1, 7), (5, 1), (3, 2))]


def seems_false(goal: Goal) -> bool:
    return next(failures(goal), None) is not None


def failures(goal: Goal) -> Iterator[Point]:
    """Points at which the goal fails, or has no value."""
    unknown = 0
    for point in spread_points(goal.domain, _POINTS):
        try:
            value = value_at(goal.gap, point, _CARE)
        except NoValue:
            yield point
        except Unknown:
            unknown += 1
            if unknown > _MAX_UNKNOWN:
                return
        else:
            if value < 0 or (goal.strict and value <= 0):
                yield point


def spread_points(domain: Domain, count: int) -> Iterator[Point]:
    """Points of the domain: near its ends, in its middle and far out."""
    options = {name: _values(span) for name, span in sorted(domain.ranges.items())}
    if not all(options.values()):
        return iter(())

    def candidates() -> Iterator[tuple[fmpq, ...]]:
        chooser = random.Random(0)
        if len(options) == 1:
            yield from zip(*options.values())
        yield tuple(values[0] for values in options.values())
        for _ in range(count * _TRIES_FOR_EACH if len(options) > 1 else 0):
            yield tuple(chooser.choice(values) for values in options.values())

    points = (dict(zip(options, values)) for values in dict.fromkeys(candidates()))
    return islice(filter(domain.contains, points), count)


def _values(span: Range) -> list[fmpq]:
    low, high = span.low, span.high
    steps = [fmpq(step) for step in _WHOLE_STEPS] if span.whole else [*_DISTANCES, fmpq(0)]
    if low is not None and high is not None and not span.whole:
        values = [*(low + (high - low) * share for share in _SHARES), low, high]
    elif low is not None:
        values = [low + step for step in steps]
    elif high is not None:
        values = [high - step for step in steps]
    else:
        values = [fmpq(0), *(step * side for step in steps for side in (1, -1))]
    return [value for value in dict.fromkeys(values) if span.contains(value)]
