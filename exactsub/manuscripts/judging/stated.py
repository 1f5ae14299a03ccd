"""Ranges that the text states for letters, where they depart from the usual ones."""

from collections.abc import Sequence, Set

from flint import fmpq

from exactsub.manuscripts.judging.situations import Situation
from exactsub.notation import tree
from exactsub.notation.tree import Node
from exactsub.prover.assumptions import Assumptions
from exactsub.prover.domain import REALS, UNIT, Bound, Range, as_bound, usual_range

_POSITIVE = Range(low=fmpq(0))
OFTEN_REAL = (
    "x",
    "m",
)  # the prover takes them for counts, but in a manuscript they are so only if they count


def stated_bounds(formulas: Sequence[Node], situation: Situation) -> list[Bound]:
    """Beside the chain, in the sentences nearby, or assumed. A case such as n = 0 counts as n >= 0."""
    assumed = situation.scope.given | situation.scope.assumed
    conditions = [*situation.conditions.bounds, *(x.comparison for x in situation.hypotheses)]
    bounds = [x for x in map(as_bound, [*conditions, *assumed.conditions]) if x and x.operator != "=="]
    cases = (part for formula in formulas for part in tree.walk(formula) if isinstance(part, tree.Cases))
    branches = (as_bound(condition) for part in cases for condition in part.conditions)
    edges = [x._replace(operator=">=") for x in branches if x and x.operator == "==" and x.value == 0]
    bounds += [x for x in edges if _usual(x.name).whole and x.name not in {y.name for y in bounds}]
    # Bounds that contradict each other are for several cases.
    return [x for x in bounds if not range_of(x.name, bounds).is_empty]


def range_of(name: str, bounds: Sequence[Bound], span: Range = REALS) -> Range:
    for bound in bounds:
        span = span.narrowed(bound.operator, bound.value) if bound.name == name else span
    return span


def stated_ranges(letters: Set[str], bounds: Sequence[Bound], situation: Situation) -> Assumptions:
    """After "let $p > 1$", p is not below 1; and after "$x < 0$", x is not taken to be positive."""
    domains = {name: domain for name, domain in situation.scope.domains.items() if name in letters}
    kept = {bound.name for bound in bounds if bound.name in letters and _is_unusual(bound)} | domains.keys()
    whole = {x for x in kept if domains.get(x) == "Z" or (x not in domains and _counts(x, bounds))}
    conditions = (
        tree.Comparison(tree.Name(x), operator, tree.Number(y)) for x, operator, y in bounds if x in kept
    )
    return Assumptions(real=frozenset(kept - whole), integer=frozenset(whole), conditions=tuple(conditions))


def _counts(name: str, bounds: Sequence[Bound]) -> bool:
    """Not the k of 0 < k < 1."""
    span = range_of(name, bounds, Range(whole=True))
    return _usual(name).whole and (span.low is None or span.high is None or span.low < span.high)


def _usual(name: str) -> Range:
    usual = UNIT if name == "q" else usual_range(name)
    return _POSITIVE if name in OFTEN_REAL or usual == REALS else usual


def _is_unusual(bound: Bound) -> bool:
    usual = _usual(bound.name)
    stated = Range(whole=usual.whole).narrowed(bound.operator, bound.value)
    end = stated.low if stated.low is not None else stated.high
    is_outside = usual.narrowed(bound.operator, bound.value).is_empty or end == usual.low == stated.high
    is_below = end is not None and usual.low is not None and end < usual.low
    is_above = end is not None and usual.high is not None and end > usual.high
    is_large = usual == _POSITIVE and stated.low is not None and stated.low >= 1  # so no series converges
    return is_outside or is_below or is_above or is_large
