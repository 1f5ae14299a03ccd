"""Compare two sides at a few ordinary points. That is quick, and shows whether a proof is worth a try."""

import random
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import islice

from flint import arb, ctx, fmpq

from exactsub.notation import tree
from exactsub.notation.tree import Node
from exactsub.prover.domain import Domain, Range
from exactsub.prover.evaluator.reals import Infinity, NoValue, Real, Unknown
from exactsub.prover.evaluator.values import Care, Point, extended_value_at, value_at
from exactsub.prover.points import simplest_points

CARE = Care(bits=128, terms=4000, longest_sum=2000, seconds=0.05)
_POINTS = 6
_ATTEMPTS = 40  # to meet the conditions
_DENOMINATOR = 101  # a prime, so that two values seldom add up or multiply to a third
# For each point in turn, the range of a letter that may be any real number.
_REAL_RANGES = ((0, 1), (0, 1), (1, 4), (0, 1), (1, 4), (-2, 2))
# Writers mean j, k < m < n < N, and many formulas are 0 or have no value otherwise.
_WHOLE_RANGES = {"m": (5, 7), "n": (8, 11), "N": (12, 15), "M": (12, 15)}
_OTHER_WHOLE_RANGE = (2, 4)


@dataclass(frozen=True)
class Probe:
    holds: int  # the points at which the link does, other than by 0 = 0
    fails: int

    @property
    def is_false(self) -> bool:
        """Not just at some points."""
        return self.fails > 0 and self.holds == 0


def probe(sides: Sequence[Node], relation: str, domain: Domain, *, until_failure: bool = False) -> Probe:
    holds = fails = 0
    for point in ordinary_points(domain):
        outcomes = [_compared(left, relation, right, point) for left, right in entries(*sides)]
        fails += False in outcomes
        holds += False not in outcomes and True in outcomes
        if fails and until_failure:
            break
    return Probe(holds, fails)


def entries(left: Node, right: Node) -> list[tuple[Node, Node]]:
    if isinstance(left, tree.Matrix) and isinstance(right, tree.Matrix):
        return list(zip(left.entries, right.entries))
    return [(left, right)]


def ordinary_points(domain: Domain) -> Iterator[Point]:
    if not domain.ranges:
        yield {}
        return
    candidates = ({x: _value(x, span, n) for x, span in domain.ranges.items()} for n in range(_ATTEMPTS))
    found = False
    for point in islice(filter(domain.contains, candidates), _POINTS):
        found = True
        yield point
    if not found:
        yield from islice(simplest_points(domain), _POINTS)


def _value(name: str, span: Range, attempt: int) -> fmpq:
    chooser = random.Random(f"{name} {attempt}")
    if span.whole:
        value = fmpq(chooser.randint(*_WHOLE_RANGES.get(name, _OTHER_WHOLE_RANGE)))
        end = span.low if span.low is not None else span.high
        return (
            value
            if span.contains(value) or end is None
            else end + attempt % 3 * (1 if span.low is not None else -1)
        )
    share = fmpq(chooser.randint(8, 93), _DENOMINATOR)
    if span.low is not None and span.high is not None:
        return span.low + (span.high - span.low) * share
    low, high = _REAL_RANGES[attempt % len(_REAL_RANGES)]
    value = low + (high - low) * share
    if span.low is not None:
        return span.low + abs(value)
    return value if span.high is None else span.high - abs(value)


def value_of(node: Node, point: Point) -> Real | None:
    try:
        return value_at(node, point, CARE)
    except (NoValue, Unknown):
        return None


def _compared(left: Node, relation: str, right: Node, point: Point) -> bool | None:
    """None if this point says nothing."""
    infinities = (tree.INFINITY, tree.MINUS_INFINITY)
    may_be_infinite = any(x in infinities or isinstance(x, tree.Limit) for x in (left, right))
    try:
        a, b = ((extended_value_at if may_be_infinite else value_at)(x, point, CARE) for x in (left, right))
    except (NoValue, Unknown):
        return None
    if isinstance(a, Infinity) or isinstance(b, Infinity):
        return a is b if relation == "==" else None
    with ctx.workprec(CARE.bits):
        difference = a - b
        sign = 1 if difference > 0 else -1 if difference < 0 else 0
        if sign == 0 and (a == 0 or not abs(arb(difference)) * 10**6 < abs(arb(a))):
            return None
    return sign in tree.SIGNS_ALLOWED[relation]
