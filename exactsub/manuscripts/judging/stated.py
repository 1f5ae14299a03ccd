"""Ranges that the text states for letters, where they depart from the usual ones."""

from collections.abc import Sequence, Set

from flint import fmpq

from exactsub.manuscripts.judging.situations import Situation
from exactsub.prover.assumptions import Assumptions
from exactsub.prover.domain import REALS, UNIT, Bound, Range, as_bound, usual_range

_POSITIVE = Range(low=fmpq(0))


def stated_ranges(letters: Set[str], situation: Situation) -> Assumptions:
    """After "let $p > 1$", p is not below 1; and after "$x < 0$", x is not taken to be positive."""
    conditions = [*situation.conditions.bounds, *(x.comparison for x in situation.hypotheses)]
    bounds = [(bound, x) for x in conditions if (bound := as_bound(x)) and bound.name in letters]
    bounds = [(bound, condition) for bound, condition in bounds if bound.operator != "=="]
    for name in {bound.name for bound, _ in bounds}:
        if _range_of([bound for bound, _ in bounds if bound.name == name]).is_empty:  # they are several cases
            bounds = [(bound, condition) for bound, condition in bounds if bound.name != name]
    unusual = {bound.name for bound, _ in bounds if _is_unusual(bound)}
    domains = {name: domain for name, domain in situation.scope.domains.items() if name in letters}
    whole = {name for name in unusual if _usual(name).whole} | {x for x, y in domains.items() if y == "Z"}
    kept = unusual | domains.keys()
    return Assumptions(
        real=frozenset(kept - whole),
        integer=frozenset(whole),
        conditions=tuple(condition for bound, condition in bounds if bound.name in kept),
    )


def _range_of(bounds: Sequence[Bound]) -> Range:
    span = REALS
    for bound in bounds:
        span = span.narrowed(bound.operator, bound.value)
    return span


def _usual(name: str) -> Range:
    usual = UNIT if name == "q" else usual_range(name)
    return _POSITIVE if name == "x" or usual == REALS else usual


def _is_unusual(bound: Bound) -> bool:
    usual = _usual(bound.name)
    stated = Range(whole=usual.whole).narrowed(bound.operator, bound.value)
    end = stated.low if stated.low is not None else stated.high
    is_outside = usual.narrowed(bound.operator, bound.value).is_empty or end == usual.low == stated.high
    is_below = end is not None and usual.low is not None and end < usual.low
    is_above = end is not None and usual.high is not None and end > usual.high
    is_large = usual == _POSITIVE and stated.low is not None and stated.low >= 1  # so no series converges
    return is_outside or is_below or is_above or is_large
