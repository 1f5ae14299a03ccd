"""Where to cut a series off, with a proved bound on what is left."""

from collections.abc import Callable

from flint import arb, fmpq

from exactsub.notation.tree import Node, Sum
from exactsub.prover.evaluator.envelopes import Envelope
from exactsub.prover.evaluator.growth import FLAT, HARMONIC
from exactsub.prover.evaluator.jets import Value
from exactsub.prover.evaluator.reals import Cause, NoValue, Unknown
from exactsub.prover.evaluator.terms import Linear, Terms

_LENGTHS = (12, 24, 48, 96, 192, 384, 768, 1536, 3072)
_SLOW_LENGTH = 192  # for terms that fall like a power, where more would hardly help


def cut(
    series: Sum, low: int, constant: Callable[[Node], Value], moving: frozenset[str], tolerance: arb
) -> tuple[int, arb]:
    """An index N, and a bound on the sum of the sizes of the terms from N on."""
    best = None
    for length in _LENGTHS:
        start = max(low, 0) + length
        terms = Terms({series.index: Linear(fmpq(start), {0: fmpq(1)})}, {0: start}, constant, moving)
        try:
            envelope = terms.envelope(series.body)
        except (NoValue, Unknown):
            continue
        if envelope.is_zero:
            return start, arb(0)
        if _diverges(envelope):
            raise NoValue(Cause.DIVERGENCE)
        scale = envelope.upper.scale(0)
        if scale >= HARMONIC:
            continue
        if scale[:2] != FLAT[:2] and not scale.step_bound(start) < 1:
            continue
        if (tail := envelope.upper.size * scale.total(start)).is_finite():
            best = start, tail
            if tail < tolerance or scale[:2] == FLAT[:2] and length >= _SLOW_LENGTH:
                break
    if best is None:
        raise Unknown
    return best


def _diverges(envelope: Envelope) -> bool:
    """Terms of one sign that are as large as 1/j, or terms that do not tend to zero."""
    return envelope.lower is not None and envelope.lower.scale(0) >= (HARMONIC if envelope.sign else FLAT)
