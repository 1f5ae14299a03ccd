"""Compare two formulas at points, with the evaluator alone."""

from collections.abc import Iterable
from dataclasses import dataclass, field

from flint import arb, ctx, fmpq

from exactsub.notation import tree
from exactsub.notation.tree import Node
from exactsub.prover.domain import Domain
from exactsub.prover.evaluator.reals import Cause, Infinity, NoValue, Real, Unknown
from exactsub.prover.evaluator.values import PRECISE, USUAL, Care, Point, extended_value_at, value_at
from exactsub.prover.points import choices
from exactsub.support import clock

_SECONDS = 2  # for one search; giving up leaves a verdict undecided, never wrong
_PATIENCE = 3  # times as long, while no point has given two values
_SIMPLER_VALUES = 16  # that are tried for each symbol of a counterexample
_AGREEING_BITS = 5  # a ball that is wider than this says too little to count


@dataclass(frozen=True)
class Counterexample:
    point: Point
    values: tuple[Real | Infinity, Real | Infinity]


@dataclass(frozen=True)
class Gap:
    """A point at which a side has no value."""

    point: Point
    cause: Cause
    one_sided: bool


@dataclass
class Trial:
    """It keeps what each point showed."""

    claim: Node
    truth: Node
    domain: Domain
    truth_limits_domain: bool = False
    agreements: int = 0
    gaps: list[Gap] = field(default_factory=list)
    _tried: set[tuple[Care, tuple[fmpq, ...]]] = field(default_factory=set)
    _settled: set[tuple[int, tuple[fmpq, ...]]] = field(default_factory=set)  # by the bits of precision

    def search(
        self, points: Iterable[Point], care: Care = USUAL, seconds: float = _SECONDS
    ) -> Counterexample | None:
        """It stops after `seconds`, or goes on for longer while no point has given two values."""
        start = clock.now()
        for point in points:
            if found := self._compared(point, care):
                return found
            if clock.now() - start > (seconds if self.agreements else _PATIENCE * seconds):
                break
        return None

    def shrunk(self, found: Counterexample) -> Counterexample:
        """Each symbol in turn takes the simplest value that still shows a difference."""
        for name in found.point:
            values = choices(self.domain.ranges[name], _SIMPLER_VALUES)
            simpler = values[: values.index(found.point[name])] if found.point[name] in values else values
            found = self.search([{**found.point, name: value} for value in simpler], seconds=1) or found
        return found

    def _compared(self, point: Point, care: Care) -> Counterexample | None:
        coordinates = tuple(point[name] for name in self.domain.ranges)
        is_known = (care.bits, coordinates) in self._settled or (care, coordinates) in self._tried
        if is_known or not self.domain.contains(point):
            return None
        self._tried.add((care, coordinates))
        try:
            right = self._outcome(self.truth, point, care)
            if self.truth_limits_domain and isinstance(right, Cause):
                return None
            left = self._outcome(self.claim, point, care)
        except Unknown:
            return None
        self._settled.add((care.bits, coordinates))
        if isinstance(left, Cause) or isinstance(right, Cause):
            causes = [side for side in (left, right) if isinstance(side, Cause)]
            self.gaps.append(Gap(point, causes[0], one_sided=len(causes) == 1))
            return None
        if isinstance(left, Infinity) or isinstance(right, Infinity):
            if left is not right:
                return Counterexample(point, (left, right))
            self.agreements += care != PRECISE
            return None
        with ctx.workprec(care.bits):
            difference = left - right
            if difference > 0 or difference < 0:  # a ball that holds 0 is neither
                return Counterexample(point, (left, right))
            close = isinstance(difference, fmpq) or abs(difference) * 2**_AGREEING_BITS < abs(arb(left)) + 1
        if close and care != PRECISE:
            self.agreements += 1
        return None

    def _outcome(self, node: Node, point: Point, care: Care) -> Real | Infinity | Cause:
        """A series that diverges has no value, unless it stands against a limit or infinity itself."""
        may_be_infinite = _may_be_infinite(self.claim) or _may_be_infinite(self.truth)
        try:
            return (extended_value_at if may_be_infinite else value_at)(node, point, care)
        except NoValue as failure:
            return failure.cause


def _may_be_infinite(node: Node) -> bool:
    if isinstance(node, tree.Cases):
        return any(map(_may_be_infinite, node.values))
    return isinstance(node, tree.Limit) or node in (tree.INFINITY, tree.MINUS_INFINITY)
