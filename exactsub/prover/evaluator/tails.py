"""Where to cut a series off, with a proved bound on what is left."""

from collections.abc import Callable
from typing import NamedTuple

from flint import arb, fmpq

from exactsub.notation.tree import Node, Sum
from exactsub.prover.evaluator.envelopes import Envelope
from exactsub.prover.evaluator.growth import FLAT, HARMONIC
from exactsub.prover.evaluator.jets import Value
from exactsub.prover.evaluator.reals import Cause, NoValue, Unknown
from exactsub.prover.evaluator.terms import Linear, Terms

_LENGTHS = (12, 24, 48, 96, 192, 384, 768, 1536, 3072)
_SLOW_LENGTH = 192  # for terms that fall like a power, where more would hardly help


class Cut(NamedTuple):
    """The sizes of the terms from `start` on add up to at most `tail`."""

    start: int
    tail: arb


def cut(
    series: Sum, low: int, constant: Callable[[Node], Value], moving: frozenset[str], tolerance: arb
) -> Cut:
    """The first cut whose tail is below `tolerance`, or else the latest that was found."""
    best = None
    for length in _LENGTHS:
        start = max(low, 0) + length
        terms = Terms({series.index: Linear(fmpq(start), {0: fmpq(1)})}, {0: start}, constant, moving)
        try:
            envelope = terms.envelope(series.body)
        except (NoValue, Unknown):
            continue
        if envelope.is_zero:
            return Cut(start, arb(0))
        if _diverges(envelope):
            raise NoValue(Cause.DIVERGENCE)
        scale = envelope.upper.scale(0)
        if scale >= HARMONIC:
            continue
        if not (scale.is_power or scale.step_bound(start) < 1):
            continue
        tail = envelope.upper.size * scale.total(start)
        if tail.is_finite():
            best = Cut(start, tail)
            if tail < tolerance or (scale.is_power and length >= _SLOW_LENGTH):
                break
    if best is None:
        raise Unknown
    return best


def _diverges(envelope: Envelope) -> bool:
    """Terms of one sign that are as large as 1/j, or terms that do not tend to zero."""
    if envelope.lower is None:
        return False
    least_diverging = HARMONIC if envelope.sign else FLAT
    return envelope.lower.scale(0) >= least_diverging
