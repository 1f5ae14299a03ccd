"""Cut a domain into regions, and work through them as a proof splits them further."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import replace
from typing import TypeVar

import sympy as sp

from exactsub.kernels.real_roots import RealRoot
from exactsub.notation import tree
from exactsub.notation.flint_conversion import from_fmpq
from exactsub.notation.tree import Node
from exactsub.prover.domain import Domain, Range
from exactsub.prover.normal_form import Normaliser
from exactsub.prover.obstacles import EmptyRegion, OutOfVariables, Split, Undecidable, Undefined
from exactsub.prover.regions import Region, Thin
from exactsub.support import clock

Result = TypeVar("Result")
_MAX_REGIONS = 1500
_FIRST_VARIABLES = 16
_MAX_VARIABLES = 2048
_CARVING_SECONDS = 5


def in_each(
    regions: Iterable[Region], work: Callable[[Normaliser], Result], deadline: float
) -> Iterator[tuple[Region, Result | Undecidable]]:
    """The outcome of `work` in each part. The parts cover the regions."""
    pending = list(regions)[::-1]  # a stack, with the next region last
    capacity = _FIRST_VARIABLES
    for _ in range(_MAX_REGIONS):
        if not pending:
            return
        region = pending.pop()
        outcome: Result | Undecidable
        try:
            outcome = work(Normaliser(region, capacity, deadline))
        except Split as split:
            pending += reversed(split.regions)
            if split.regions:
                continue
            outcome = Undecidable("the terms of a sum change form along it")
        except OutOfVariables:
            if capacity < _MAX_VARIABLES:
                capacity *= 2
                pending.append(region)
                continue
            outcome = Undecidable("the formula has too many distinct parts")
        except EmptyRegion:
            continue
        except Undecidable as reason:
            outcome = reason
        except (ZeroDivisionError, Undefined):
            outcome = Undecidable("a denominator may vanish")
        except RecursionError:
            outcome = Undecidable("the formula nests too deeply")
        yield region, outcome
    for region in pending:
        yield region, Undecidable("there are too many cases")


def regions_of(domain: Domain) -> list[Region]:
    """They cover the domain. Where a condition cannot be followed they cover more, which is safe."""
    regions = [Region({}, {})]
    conditions = list(domain.conditions)
    for name in domain.names:
        span = domain.ranges[name]
        extend = _with_whole if span.whole else _with_real
        regions = [part for region in regions for part in extend(region, sp.Symbol(name), span)]
        if len(regions) > _MAX_REGIONS:
            raise Undecidable("there are too many cases")
        if span.whole and span.high is not None:
            conditions.insert(0, tree.Comparison(tree.Name(name), "<=", tree.Number(span.high)))
    deadline = clock.now() + _CARVING_SECONDS
    for condition in conditions:
        regions = [region for region, holds in _tested(condition, regions, deadline) if holds is not False]
    if len(regions) == 1:
        regions = [replace(regions[0], labels=())]
    return [replace(region, thin=min(region.thin, Thin.EDGE)) for region in regions]


def is_implied(condition: Node, domain: Domain) -> bool:
    """Whether the condition is seen to hold throughout."""
    try:
        outcomes = _tested(condition, regions_of(domain), clock.now() + _CARVING_SECONDS)
    except Undecidable:
        return False
    return all(holds is True for _, holds in outcomes)


def is_empty(region: Region, domain: Domain) -> bool:
    """Signs that were assumed one at a time may contradict each other."""
    may_contradict = region.assumed or (region.fixed and domain.conditions)
    if not may_contradict:
        return False
    from exactsub.prover.feasibility import feasibility  # z3 is slow to load

    return feasibility(domain, region).is_empty


def _tested(
    condition: Node, regions: list[Region], deadline: float
) -> Iterator[tuple[Region, bool | Undecidable]]:
    def holds(normaliser: Normaliser) -> bool:
        try:
            return normaliser.holds(condition)
        except Undefined:
            return False

    return in_each(regions, holds, deadline)


def _with_whole(region: Region, symbol: sp.Symbol, span: Range) -> list[Region]:
    """A region's own whole numbers are never negative, so a range that is gets a new symbol."""
    least = 0 if span.low is None else int(span.low)
    plain = replace(region, lower={**region.lower, symbol: max(least, 0)})
    if span.low is None:
        negative = plain.reparametrised(symbol, scale=-1, shift=-1)
        return [
            replace(plain, labels=(*region.labels, f"{symbol} >= 0")),
            replace(negative, labels=(*region.labels, f"{symbol} < 0")),
        ]
    if least < 0:
        return [replace(plain.reparametrised(symbol, scale=1, shift=least), labels=plain.labels)]
    return [plain]


def _with_real(region: Region, symbol: sp.Symbol, span: Range) -> list[Region]:
    """The open interval, and a region for each end that belongs to the range."""
    low, high = (None if end is None else RealRoot.at(end) for end in (span.low, span.high))
    inside = replace(region, intervals={**region.intervals, symbol: (low, high)})
    ends = dict.fromkeys(end for end in (span.low, span.high) if end is not None and span.contains(end))
    edges = [inside.pinned(symbol, from_fmpq(end)) for end in ends]
    if span.low is not None and span.low == span.high:
        return edges
    return [replace(inside, labels=(*region.labels, *(f"{symbol} != {end}" for end in ends))), *edges]
