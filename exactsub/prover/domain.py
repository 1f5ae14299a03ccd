"""Where an identity is claimed: a range for each symbol, and conditions that tie them together."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field, replace
from typing import NamedTuple

from flint import fmpq

from exactsub.notation import tree
from exactsub.notation.flint_conversion import from_fmpq
from exactsub.notation.symbols import INTEGER_NAMES
from exactsub.notation.tree import Node
from exactsub.notation.writing.as_written import TreeWriter
from exactsub.notation.writing.printer import TextPrinter
from exactsub.prover.evaluator.reals import NoValue, Unknown
from exactsub.prover.evaluator.values import Point, holds_at, value_at

_UNIT_NAMES = ("p", "s", "phi")
_MIRRORED = {"<": ">", "<=": ">=", ">": "<", ">=": "<=", "==": "=="}
NO_VARIABLES = "no variables"


class Bound(NamedTuple):
    """A condition such as p <= 1/2."""

    name: str
    operator: str
    value: fmpq


class Fact(NamedTuple):
    """What sympy assumes of a symbol, where no condition can say it."""

    name: str
    wording: str  # sympy's word, as in "prime" or "not prime"

    def holds_for(self, number: fmpq) -> bool:
        word = self.wording.removeprefix("not ")
        is_so = bool(getattr(from_fmpq(number), f"is_{word}"))
        return not is_so if self.wording.startswith("not ") else is_so


@dataclass(frozen=True)
class Range:
    """An end of None is infinite. The ends of a whole range are whole, and belong to it."""

    whole: bool = False
    low: fmpq | None = None
    high: fmpq | None = None
    low_included: bool = True
    high_included: bool = True

    def narrowed(self, operator: str, bound: fmpq) -> Range:
        """Where `symbol operator bound` holds too."""
        if operator == "==":
            return self.narrowed(">=", bound).narrowed("<=", bound)
        included = operator in ("<=", ">=")
        if operator in ("<", "<="):
            return self._mirrored().narrowed(_MIRRORED[operator], -bound)._mirrored()
        if self.whole:
            bound = fmpq(bound.ceil() if included else bound.floor() + 1)
            included = True
        if self.low is None or bound > self.low:
            return replace(self, low=bound, low_included=included)
        if bound == self.low and not included:
            return replace(self, low_included=False)
        return self

    def _mirrored(self) -> Range:
        """The range of minus the symbol."""
        return Range(
            whole=self.whole,
            low=None if self.high is None else -self.high,
            high=None if self.low is None else -self.low,
            low_included=self.high_included,
            high_included=self.low_included,
        )

    @property
    def is_empty(self) -> bool:
        if self.low is None or self.high is None:
            return False
        if self.low == self.high:
            return not self.contains(self.low)
        return self.low > self.high

    def contains(self, x: fmpq) -> bool:
        above = self.low is None or (x >= self.low if self.low_included else x > self.low)
        below = self.high is None or (x <= self.high if self.high_included else x < self.high)
        of_its_kind = x.q == 1 or not self.whole
        return above and below and of_its_kind

    def describe(self, name: str) -> str:
        kind = "whole" if self.whole else "real"
        above = "<=" if self.low_included else "<"
        below = "<=" if self.high_included else "<"
        if self.low is None:
            return f"{kind} {name}" if self.high is None else f"{kind} {name} {below} {self.high}"
        if self.high is None:
            return f"{kind} {name} {_MIRRORED[above]} {self.low}"
        if self.low == self.high:
            return f"{name} = {self.low}"
        between = f"{self.low} {above} {name} {below} {self.high}"
        return f"whole {name} with {between}" if self.whole else between


UNIT = Range(low=fmpq(0), high=fmpq(1), low_included=False, high_included=False)
REALS = Range()
INTEGERS = Range(whole=True)
COUNTS = Range(whole=True, low=fmpq(0))


def usual_range(name: str) -> Range:
    if name in INTEGER_NAMES:
        return Range(whole=True, low=fmpq(INTEGER_NAMES[name]))
    return UNIT if name in _UNIT_NAMES else REALS


@dataclass(frozen=True)
class Domain:
    """A proof may ignore a condition or a fact, and so prove more. A counterexample may not."""

    ranges: Mapping[str, Range]
    conditions: tuple[Node, ...] = ()
    facts: frozenset[Fact] = field(default_factory=frozenset)

    @property
    def names(self) -> list[str]:
        """The whole ones first."""
        return sorted(self.ranges, key=lambda name: (not self.ranges[name].whole, name))

    def narrowed(self, conditions: Iterable[Node]) -> Domain:
        ranges = dict(self.ranges)
        kept = list(self.conditions)
        for condition in (part for whole in conditions for part in conjuncts(whole)):
            if bound := as_bound(condition):
                ranges[bound.name] = ranges[bound.name].narrowed(bound.operator, bound.value)
            elif condition not in kept:
                kept.append(condition)
        return replace(self, ranges=ranges, conditions=tuple(kept))

    def contains(self, point: Point) -> bool:
        if not all(span.contains(point[name]) for name, span in self.ranges.items()):
            return False
        if not all(fact.holds_for(point[fact.name]) for fact in self.facts):
            return False
        try:
            return all(holds_at(condition, point) for condition in self.conditions)
        except (NoValue, Unknown):
            return False

    def __str__(self) -> str:
        parts = [self.ranges[name].describe(name) for name in self.names]
        parts += [_described(condition) for condition in self.conditions]
        parts += [f"{fact.name} {fact.wording}" for fact in sorted(self.facts)]
        return ", ".join(parts) or NO_VARIABLES


def range_conditions(domain: Domain) -> Iterator[Node]:
    """The ends of the ranges, as conditions."""
    for name, span in domain.ranges.items():
        if span.low is not None:
            yield tree.Comparison(tree.Name(name), ">=" if span.low_included else ">", tree.Number(span.low))
        if span.high is not None:
            yield tree.Comparison(
                tree.Name(name), "<=" if span.high_included else "<", tree.Number(span.high)
            )


def conjuncts(condition: Node) -> list[Node]:
    if isinstance(condition, tree.And):
        return [conjunct for part in condition.parts for conjunct in conjuncts(part)]
    return [condition]


def as_bound(condition: Node) -> Bound | None:
    """If the condition just compares a name with a rational."""
    if not isinstance(condition, tree.Comparison) or condition.operator not in _MIRRORED:
        return None
    left, operator, right = condition.left, condition.operator, condition.right
    if not left.free_names:
        left, operator, right = right, _MIRRORED[operator], left
    if not isinstance(left, tree.Name) or right.free_names:
        return None
    try:
        bound = value_at(right, {})
    except (NoValue, Unknown):
        return None
    return Bound(left.name, operator, bound) if isinstance(bound, fmpq) else None


def parity(name: str, *, odd: bool) -> Node:
    return tree.Comparison(tree.Power(tree.number(-1), tree.Name(name)), "==", tree.number(-1 if odd else 1))


def _described(condition: Node) -> str:
    for name in condition.free_names:
        for word in ("even", "odd"):
            if condition == parity(name, odd=word == "odd"):
                return f"{name} {word}"
    return TreeWriter(TextPrinter()).write(condition).replace(" == ", " = ")
