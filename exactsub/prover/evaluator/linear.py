"""Linear functions of a series' indices, and how to find them in a tree."""

from __future__ import annotations

import math
from collections.abc import Callable, Mapping
from contextlib import suppress
from dataclasses import dataclass
from functools import reduce
from typing import NamedTuple

from flint import fmpq

from exactsub.notation import tree
from exactsub.notation.tree import Function, Node
from exactsub.prover.evaluator import jets, reals
from exactsub.prover.evaluator.growth import Starts
from exactsub.prover.evaluator.jets import Jet, Value
from exactsub.prover.evaluator.reals import NoValue, Unknown

_MAX_PERIOD = 12


def _is_zero(x: Value) -> bool:
    """For certain. A ball around zero is neither equal nor unequal to it."""
    return x == 0


def is_nonnegative(x: Value) -> bool:
    """For certain. A jet has no sign."""
    return not isinstance(x, Jet) and x >= 0


def integer(x: Value) -> int:
    """A part of a `Linear` that is whole."""
    n = reals.whole(x)
    assert n is not None
    return n


@dataclass(frozen=True)
class Linear:
    """first + the sum of slope * (index - its start)."""

    first: Value
    slopes: Mapping[int, Value]

    def plus(self, other: Linear) -> Linear:
        slopes = dict(self.slopes)
        for index, slope in other.slopes.items():
            slopes[index] = jets.add(slopes.get(index, fmpq(0)), slope)
        return Linear(jets.add(self.first, other.first), {n: x for n, x in slopes.items() if not _is_zero(x)})

    def times(self, factor: Value) -> Linear:
        slopes = {index: jets.multiply(slope, factor) for index, slope in self.slopes.items()}
        return Linear(jets.multiply(self.first, factor), slopes)

    def negated(self) -> Linear:
        return self.times(fmpq(-1))

    def minus(self, other: Linear) -> Linear:
        return self.plus(other.negated())

    def shifted(self, change: int) -> Linear:
        return self.plus(Linear(fmpq(change), {}))

    @property
    def has_whole_slopes(self) -> bool:
        return all(reals.whole(x) is not None for x in self.slopes.values())

    @property
    def is_whole(self) -> bool:
        return self.has_whole_slopes and reals.whole(self.first) is not None

    @property
    def is_nonnegative(self) -> bool:
        return all(is_nonnegative(x) for x in (self.first, *self.slopes.values()))

    @property
    def is_natural(self) -> bool:
        """Whether it is always one of 0, 1, 2, ..."""
        return self.is_whole and self.is_nonnegative

    @property
    def is_at_most_minus_one(self) -> bool:
        return self.negated().shifted(-1).is_nonnegative

    @property
    def has_factorial(self) -> bool:
        """Whether it is rational, and never a negative whole number."""
        if not (isinstance(self.first, fmpq) and self.has_whole_slopes):
            return False
        return self.is_nonnegative or not (self.slopes or self.is_whole)


class Factorials(NamedTuple):
    """(-1)^minuses * top! / (bottom! rest!)."""

    minuses: Linear
    top: Linear
    bottom: Linear
    rest: Linear


def as_factorials(top: Linear, bottom: Linear) -> Factorials | None:
    """A binomial, as it stands or by C(t, m) = (-1)^m C(m - t - 1, m)."""
    if not bottom.is_natural:
        return None
    for minuses, above in ((Linear(fmpq(0), {}), top), (bottom, bottom.minus(top).shifted(-1))):
        rest = above.minus(bottom)
        if above.has_factorial and rest.has_factorial:
            return Factorials(minuses, above, bottom, rest)
    return None


@dataclass(frozen=True)
class Setting:
    """That of one term: which names are indices, and how to evaluate what is free of them."""

    indices: Mapping[str, Linear]
    starts: Starts
    constant: Callable[[Node], Value]
    moving: frozenset[str]  # the names that an open derivative moves

    def varies(self, node: Node) -> bool:
        return not node.free_names.isdisjoint(self.indices)

    def linear(self, node: Node) -> Linear | None:
        """The node as a linear function of the indices, if it is written as one."""
        if not self.varies(node):
            return Linear(self.constant(node), {})
        match node:
            case tree.Name(name):
                return self.indices[name]
            case tree.Negate(operand):
                return self.linear(tree.Multiply((tree.number(-1), operand)))
            case tree.Divide(top, bottom) if not self.varies(bottom):
                return self.linear(tree.Multiply((tree.Divide(tree.ONE, bottom), top)))
            case tree.Add(terms):
                parts = [part for term in terms if (part := self.linear(term))]
                return reduce(Linear.plus, parts) if len(parts) == len(terms) else None
            case tree.Multiply(factors):
                return self._linear_product(factors)
            case tree.Call(Function.FLOOR | Function.CEILING):
                return self._linear_rounding(node)
            case tree.Call(Function.ABS, (argument,)) if part := self.linear(argument):
                return next((x for x in (part, part.negated()) if x.is_nonnegative), None)
        return None

    def _linear_rounding(self, node: tree.Call) -> Linear | None:
        """Whole slopes pass through a floor or a ceiling."""
        part = self.linear(node.arguments[0])
        if part is None or not part.has_whole_slopes or isinstance(part.first, Jet):
            return None
        first = reals.floor(part.first) if node.function == Function.FLOOR else -reals.floor(-part.first)
        return Linear(first, part.slopes)

    def _linear_product(self, factors: tuple[Node, ...]) -> Linear | None:
        varying = [factor for factor in factors if self.varies(factor)]
        if len(varying) != 1:
            return None
        part = self.linear(varying[0])
        if part is None:
            return None
        others = tree.Multiply(tuple(factor for factor in factors if not self.varies(factor)))
        return part.times(self.constant(others))

    def needs_linear(self, node: Node) -> Linear:
        if linear := self.linear(node):
            return linear
        raise Unknown


def period(body: Node, index: str, constant: Callable[[Node], Value]) -> int:
    """A step of the index that makes the floors in `body` linear, if a short one does. Any step is sound."""
    setting = Setting({index: Linear(fmpq(0), {0: fmpq(1)})}, {}, constant, frozenset())
    step = 1
    for node, bound in tree.walk_with_bound(body):
        is_rounding = isinstance(node, tree.Call) and node.function in (Function.FLOOR, Function.CEILING)
        if is_rounding and node.free_names.isdisjoint(bound):
            with suppress(NoValue, Unknown):
                slope = setting.needs_linear(node.children[0]).slopes.get(0)
                step = math.lcm(step, int(slope.q) if isinstance(slope, fmpq) else 1)
    return step if step <= _MAX_PERIOD else 1
