"""What the paper says of Figure 8: the curve of the entropy against the variance."""

from collections.abc import Iterator
from enum import Enum, auto
from typing import NamedTuple

import sympy as sp
from flint import arb, ctx, fmpq

from exactsub.models.model import request_of
from exactsub.notation.flint_conversion import to_fmpq
from exactsub.paper.audit.common import is_falling
from exactsub.paper.checks import Check, numerically
from exactsub.paper.claims import Claim, Slip
from exactsub.paper.equations import checked
from exactsub.paper.prose import passage
from exactsub.paper.subjects import K_TWO, Special, as_number, special_value
from exactsub.quantities.curves import entropy_curve
from exactsub.quantities.extrema import variance_curve

_BITS = 100
_STEPS_ALONG_AN_ARC = 20


class _Arc(Enum):
    BEFORE_TURN = auto()  # said to be concave down
    AFTER_TURN = auto()  # said to be concave up


class _Point(NamedTuple):
    p: fmpq
    variance: arb
    entropy: arb


def claims() -> Iterator[Claim]:
    yield Claim(
        "after Figure 8",
        "For $i = 1$, entropy and variance are equal.",
        checked("H_1(p) = VAR(X_1)"),
    )
    yield _closed_curve()
    yield _both_fall_after_the_turn()
    yield _turn_approaches_the_maximum()
    yield Claim(
        "Figure 8",
        "For $p < p_r$, the entropy is concave down in the variance.",
        _bends_as_claimed(_Arc.BEFORE_TURN),
        Slip.OVERSTATED,
        passage("corrections.concavity"),
    )
    yield Claim(
        "conclusion",
        "For $p > p_r$, it is concave up.",
        _bends_as_claimed(_Arc.AFTER_TURN),
        Slip.OVERSTATED,
        passage("corrections.concavity"),
    )


def _closed_curve() -> Claim:
    ends = [K_TWO.subs(p=0), K_TWO.subs(p=1)]
    closed = all(end.variance(10) == 0 and end.entropy(10) == 0 for end in ends)
    partner = K_TWO.same_variance(10, "0.99", digits=12)
    entropy = as_number(K_TWO.subs(p="0.99").entropy(10, digits=4))
    partner_entropy = as_number(K_TWO.subs(p=partner.decimal).entropy(10, digits=4))
    evidence = passage(
        "evidence.one-variance-two-entropies",
        partner=f"{float(partner):.6f}",
        partner_entropy=partner_entropy.decimal,
        entropy=entropy.decimal,
    )
    return Claim(
        "before Figure 8",
        "The curve of entropy against variance is closed, and is not the graph of a function.",
        numerically(closed and partner_entropy != entropy, evidence),
    )


def _both_fall_after_the_turn() -> Claim:
    turn = special_value(Special.TURNING_POINT, 2)
    maximum = special_value(Special.VARIANCE_MAXIMUM, 2)
    evidence = passage("evidence.variance-still-rises", turn=turn.decimal, maximum=maximum.decimal)
    return Claim(
        "Figure 8",
        "For $p > p_r$, both the variance and the entropy fall.",
        numerically(bool(turn >= maximum), evidence, i=2),
        Slip.OVERSTATED,
        passage("corrections.both-fall"),
    )


def _turn_approaches_the_maximum() -> Claim:
    gaps = [
        K_TWO.variance_maximum(iterations, digits=20) - K_TWO.turning_point(iterations, digits=20)
        for iterations in range(3, 11)
    ]
    evidence = passage("evidence.closing-gap", first=f"{float(gaps[0]):.1e}", last=f"{float(gaps[-1]):.1e}")
    return Claim("Figure 8", "$p_r$ approaches $p_m$ as $i$ grows.", numerically(is_falling(gaps), evidence))


def _bends_as_claimed(arc: _Arc) -> Check:
    for iterations in range(2, 11):
        if chances := _opposite_bend(arc, iterations):
            shown = [f"{chance:.4f}" for chance in chances]
            evidence = passage(
                "evidence.chords-bend-the-other-way", iterations=iterations, points=", ".join(shown)
            )
            return numerically(False, evidence, i=iterations, p=shown[1])
    return numerically(True, passage("evidence.chords-agree"))


def _opposite_bend(arc: _Arc, iterations: int) -> list[float] | None:
    """Three values of p at which the arc provably bends the other way than is claimed."""
    with ctx.workprec(_BITS):
        points = _points_towards_the_turn(arc, iterations)
        for left, middle, right in zip(points, points[1:], points[2:]):
            bend = _slope(middle, right) - _slope(left, middle)
            is_opposite = bend > 0 if arc is _Arc.BEFORE_TURN else bend < 0
            if left.variance < middle.variance < right.variance and is_opposite:
                return sorted(float(arb(point.p)) for point in (left, middle, right))
    return None


def _points_towards_the_turn(arc: _Arc, iterations: int) -> list[_Point]:
    """Evenly spaced in p, from the end at which the variance is 0."""
    end = fmpq(0) if arc is _Arc.BEFORE_TURN else fmpq(1)
    turn = to_fmpq(sp.Rational(special_value(Special.TURNING_POINT, iterations).decimal))
    chances = [end + (turn - end) * fmpq(step, _STEPS_ALONG_AN_ARC) for step in range(1, _STEPS_ALONG_AN_ARC)]
    rule = request_of(K_TWO).rule
    variance, entropy = variance_curve(rule, iterations), entropy_curve(rule, iterations)
    return [_Point(chance, variance(chance, _BITS), entropy(chance, _BITS)) for chance in chances]


def _slope(start: _Point, end: _Point) -> arb:
    return (end.entropy - start.entropy) / (end.variance - start.variance)
