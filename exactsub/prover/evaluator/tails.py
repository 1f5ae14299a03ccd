"""Where to cut a series off, with a proved bound on what is left."""

from collections.abc import Callable
from typing import NamedTuple

from flint import arb, fmpq

from exactsub.notation.tree import Node, Sum
from exactsub.prover.evaluator.envelopes import Envelope
from exactsub.prover.evaluator.growth import FLAT, HARMONIC
from exactsub.prover.evaluator.jets import Value
from exactsub.prover.evaluator.linear import Linear, period
from exactsub.prover.evaluator.reals import Diverges, Infinity, NoValue, Unknown
from exactsub.prover.evaluator.terms import Terms

_LENGTHS = (12, 24, 48, 96, 192, 384, 768, 1536, 3072)
_SLOW_LENGTH = 192  # for terms that fall like a power, where more would hardly help
_EXACT_LENGTH = 384  # a series that has only zeros from here on is summed exactly


class Cut(NamedTuple):
    """The sizes of the terms from `start` on add up to at most `tail`."""

    start: int
    tail: arb


def cut(
    series: Sum, low: int, constant: Callable[[Node], Value], moving: frozenset[str], tolerance: arb
) -> Cut:
    """The first cut whose tail is below `tolerance`, or else the latest that was found."""
    step = period(series.body, series.index, constant)

    def envelopes(start: int) -> list[Envelope]:
        """One for each residue of the index, in terms of a count that runs from start // step."""
        lines = (Linear(fmpq(start + residue), {0: fmpq(step)}) for residue in range(step))
        settings = (Terms({series.index: line}, {0: start // step}, constant, moving) for line in lines)
        try:
            return [terms.envelope(series.body) for terms in settings]
        except (NoValue, Unknown):
            return []

    far_out = envelopes(max(low, 0) + _EXACT_LENGTH)
    terminates = bool(far_out) and all(envelope.is_zero for envelope in far_out)
    best = None
    for length in _LENGTHS:
        start = max(low, 0) + length
        found = envelopes(start)
        if not found:
            continue
        parts = [envelope for envelope in found if not envelope.is_zero]
        if not parts:
            return Cut(start, arb(0))
        _check_divergence(parts, start)
        if not terminates and (tail := _total(parts, start // step)) is not None:
            best = Cut(start, tail)
            is_slow = any(part.upper.scale(0).is_power for part in parts)
            if tail < tolerance or (is_slow and length >= _SLOW_LENGTH):
                break
    if best is None:
        raise Unknown
    return best


def _total(parts: list[Envelope], start: int) -> arb | None:
    total = arb(0)
    for part in parts:
        scale = part.upper.scale(0)
        if scale >= HARMONIC or not (scale.is_power or scale.step_bound(start) < 1):
            return None
        total += part.upper.size * scale.total(start)
    return total if total.is_finite() else None


def _check_divergence(parts: list[Envelope], start: int) -> None:
    """Terms of one sign that are as large as 1/j, or terms that do not tend to zero."""
    signs = {part.sign for part in parts}
    sign = signs.pop() if len(signs) == 1 else None
    least_diverging = HARMONIC if sign else FLAT
    if any(part.lower and part.lower.scale(0) >= least_diverging for part in parts):
        raise Diverges(start, Infinity(sign) if sign else None)
