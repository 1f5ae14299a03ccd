"""A formula as it was written. Nothing here computes, so nothing can cancel or lose its domain."""

from __future__ import annotations

import math
import operator
from collections.abc import Callable, Iterator, Mapping, Sequence, Set
from dataclasses import dataclass, field, fields, replace
from enum import StrEnum
from typing import Protocol, Self

from flint import fmpq, fmpz

from exactsub.kernels.real_roots import RealRoot
from exactsub.support.caching import cached_property

_MAX_DEGREE = 200


_FIELD_NAMES: dict[type, tuple[str, ...]] = {}  # by kind of node; `fields` is slow


@dataclass(frozen=True, eq=False)
class Node:
    """`position` counts characters from 1, and is None if no text wrote the node. Equality ignores it."""

    position: int | None = field(default=None, kw_only=True, repr=False)

    @cached_property
    def _contents(self) -> tuple[object, ...]:
        """The fields that the subclass declares, in order."""
        if type(self) not in _FIELD_NAMES:
            _FIELD_NAMES[type(self)] = tuple(field.name for field in fields(self) if not field.kw_only)
        return tuple([getattr(self, name) for name in _FIELD_NAMES[type(self)]])

    @cached_property
    def _hash(self) -> int:
        return hash((type(self), self._contents))

    def __hash__(self) -> int:
        return self._hash

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Node) or type(other) is not type(self):
            return False
        if self._hash != other._hash or self._contents != other._contents:
            return False
        # Trees share parts. Sharing these too keeps the next comparison from descending again.
        vars(other)["_contents"] = self._contents
        return True

    @cached_property
    def children(self) -> tuple[Node, ...]:
        groups = (part if isinstance(part, tuple) else (part,) for part in self._contents)
        return tuple(child for group in groups for child in group if isinstance(child, Node))

    @cached_property
    def free_names(self) -> frozenset[str]:
        return frozenset().union(*(child.free_names for child in self.children))

    def with_children(self, convert: Callable[[Node], Node]) -> Self:
        """The same node, with `convert` applied to each child."""

        changed = [convert(child) for child in self.children]
        if all(map(operator.is_, changed, self.children)):
            return self
        remaining = iter(changed)

        def converted(part: object) -> object:
            if isinstance(part, tuple):
                return tuple([next(remaining) for _ in part])
            return next(remaining) if isinstance(part, Node) else part

        make: Callable[..., Self] = type(self)
        return make(*map(converted, self._contents), position=self.position)


@dataclass(frozen=True, eq=False)
class Number(Node):
    value: fmpq


@dataclass(frozen=True, eq=False)
class Name(Node):
    name: str

    @cached_property
    def free_names(self) -> frozenset[str]:
        return frozenset([self.name])


@dataclass(frozen=True, eq=False)
class Constant(Node):
    """pi, e, oo or undefined."""

    name: str


@dataclass(frozen=True, eq=False)
class Algebraic(Node):
    root: RealRoot

    @cached_property
    def _hash(self) -> int:
        return hash((str(self.root.poly), self.root.index))


@dataclass(frozen=True, eq=False)
class Add(Node):
    terms: tuple[Node, ...]


@dataclass(frozen=True, eq=False)
class Negate(Node):
    operand: Node


@dataclass(frozen=True, eq=False)
class Multiply(Node):
    factors: tuple[Node, ...]


@dataclass(frozen=True, eq=False)
class Divide(Node):
    top: Node
    bottom: Node


@dataclass(frozen=True, eq=False)
class Power(Node):
    """0^0 is 1. A negative base needs a whole exponent."""

    base: Node
    exponent: Node


class Function(StrEnum):
    LOG = "log"  # natural, or with the base second
    ABS = "abs"
    MIN = "min"
    MAX = "max"
    FACTORIAL = "factorial"
    BINOMIAL = "binomial"
    FLOOR = "floor"
    CEILING = "ceiling"
    ODD_ROOT = "real_root"  # of a number of either sign, with the order second


@dataclass(frozen=True, eq=False)
class Call(Node):
    function: Function
    arguments: tuple[Node, ...]


class Gamma(Call):
    """A factorial that was written as the gamma function, so its letters need not be whole."""


class ForeignFunction(Protocol):
    @property
    def name(self) -> str: ...

    @property
    def is_total(self) -> bool:
        """Whether it has a real value for all real arguments."""

    def at(self, arguments: Sequence[fmpq]) -> Node | None:
        """Its value at rationals, if that can be written without it."""


@dataclass(frozen=True, eq=False)
class Foreign(Node):
    """A call of a function that is not one of ours, such as a sine in a sympy expression."""

    function: ForeignFunction
    arguments: tuple[Node, ...]


@dataclass(frozen=True, eq=False)
class OverRange(Node):
    """It binds `index` in `body`. A range that is empty, or runs backwards, has no terms.

    It may start at minus infinity. If both ends are infinite, each half must converge by itself.
    """

    body: Node
    index: str
    low: Node
    high: Node

    @cached_property
    def free_names(self) -> frozenset[str]:
        return (self.body.free_names - {self.index}) | self.low.free_names | self.high.free_names


class Sum(OverRange):
    pass


class Product(OverRange):
    pass


@dataclass(frozen=True, eq=False)
class Derivative(Node):
    body: Node
    variable: str
    order: Node

    @cached_property
    def free_names(self) -> frozenset[str]:
        return self.body.free_names | self.order.free_names | {self.variable}


@dataclass(frozen=True, eq=False)
class At(Node):
    """`body` where `variable`, which it binds, is `value`."""

    body: Node
    variable: str
    value: Node

    @cached_property
    def free_names(self) -> frozenset[str]:
        return (self.body.free_names - {self.variable}) | self.value.free_names


class Side(StrEnum):
    BOTH = "+-"  # or the only one on which the body has a value
    ABOVE = "+"
    BELOW = "-"


@dataclass(frozen=True, eq=False)
class Limit(Node):
    """`body` as `variable`, which it binds, tends to `point`. With `whole`, that is through whole numbers."""

    body: Node
    variable: str
    point: Node  # a formula, or plus or minus infinity
    side: Side = Side.BOTH
    whole: bool = False

    @cached_property
    def free_names(self) -> frozenset[str]:
        return (self.body.free_names - {self.variable}) | self.point.free_names


@dataclass(frozen=True, eq=False)
class Coefficient(Node):
    """That of variable^order in the Laurent series of `body` around 0. It binds `variable` in `body`."""

    body: Node
    variable: str
    order: Node

    @cached_property
    def free_names(self) -> frozenset[str]:
        return (self.body.free_names - {self.variable}) | self.order.free_names


@dataclass(frozen=True, eq=False)
class Cases(Node):
    """The first condition that holds decides. Where none does, there is no value."""

    values: tuple[Node, ...]
    conditions: tuple[Node, ...]


@dataclass(frozen=True, eq=False)
class Matrix(Node):
    rows: int
    columns: int
    entries: tuple[Node, ...]  # row by row


class Condition(Node):
    """It holds or fails, where any other node has a value."""


@dataclass(frozen=True, eq=False)
class Comparison(Condition):
    left: Node
    operator: str  # ==, !=, <, <=, > or >=
    right: Node


@dataclass(frozen=True, eq=False)
class And(Condition):
    """Read from the left, up to the first part that decides; so is `Or`."""

    parts: tuple[Node, ...]


@dataclass(frozen=True, eq=False)
class Or(Condition):
    parts: tuple[Node, ...]


@dataclass(frozen=True, eq=False)
class Not(Condition):
    operand: Node


def number(value: fmpq | fmpz | int) -> Number:
    return Number(fmpq(value))


ZERO = number(0)
ONE = number(1)
HALF = number(fmpq(1, 2))
PI = Constant("pi")
E = Constant("e")
INFINITY = Constant("oo")
MINUS_INFINITY = Negate(INFINITY)
UNDEFINED = Constant("undefined")
TRUE = And(())
FALSE = Or(())
# The signs of left - right at which each comparison holds.
SIGNS_ALLOWED = {"==": {0}, "!=": {-1, 1}, "<": {-1}, "<=": {-1, 0}, ">": {1}, ">=": {0, 1}}


def minus(left: Node, right: Node) -> Node:
    return Add((left, Negate(right)))


def walk(node: Node) -> Iterator[Node]:
    """The node and all that it holds, in the order of writing."""
    pending = [node]
    while pending:
        current = pending.pop()
        yield current
        pending += reversed(current.children)


def depth(node: Node) -> int:
    level = [node]
    count = 0
    while level:
        level = [child for parent in level for child in parent.children]
        count += 1
    return count


def degree(node: Node, names: Set[str]) -> float:
    """At least its degree as a polynomial in these names; infinite if it is not written as one."""
    if node.free_names.isdisjoint(names):
        return 0
    match node:
        case Name():
            return 1
        case Add() | Negate():
            return max(degree(part, names) for part in node.children)
        case Multiply(factors):
            return sum(degree(factor, names) for factor in factors)
        case Divide(top, bottom) if bottom.free_names.isdisjoint(names):
            return degree(top, names)
        case Power(base, Number(n)) if n.q == 1 and 0 < n <= _MAX_DEGREE:
            return degree(base, names) * int(n)
    return math.inf


def walk_with_bound(node: Node, bound: frozenset[str] = frozenset()) -> Iterator[tuple[Node, frozenset[str]]]:
    """Like `walk`, with the names that are bound around each node."""
    yield node, bound
    if isinstance(node, OverRange):
        yield from walk_with_bound(node.low, bound)
        yield from walk_with_bound(node.high, bound)
        yield from walk_with_bound(node.body, bound | {node.index})
    elif isinstance(node, At | Limit | Coefficient):
        body, outside = node.children
        yield from walk_with_bound(body, bound | {node.variable})
        yield from walk_with_bound(outside, bound)
    else:
        for child in node.children:
            yield from walk_with_bound(child, bound)


def replaced(node: Node, values: Mapping[str, Node]) -> Node:
    """With values for free names. A value stands as if it had been written there, inside any binding."""
    values = {name: value for name, value in values.items() if name in node.free_names}
    if not values:
        return node
    if isinstance(node, Name):
        return replace(values[node.name], position=node.position)
    if isinstance(node, OverRange):
        body = replaced(node.body, _without(values, node.index))
        return replace(node, body=body, low=replaced(node.low, values), high=replaced(node.high, values))
    if isinstance(node, At):
        body = replaced(node.body, _without(values, node.variable))
        return replace(node, body=body, value=replaced(node.value, values))
    if isinstance(node, Limit):
        body = replaced(node.body, _without(values, node.variable))
        return replace(node, body=body, point=replaced(node.point, values))
    if isinstance(node, Coefficient):
        body = replaced(node.body, _without(values, node.variable))
        return replace(node, body=body, order=replaced(node.order, values))
    if isinstance(node, Derivative) and node.variable in values:
        inner = replaced(node, _without(values, node.variable))
        return At(inner, node.variable, values[node.variable], position=node.position)
    return node.with_children(lambda child: replaced(child, values))


def _without(values: Mapping[str, Node], name: str) -> dict[str, Node]:
    return {other: value for other, value in values.items() if other != name}
