"""Where an identity is claimed: a range for each symbol, and conditions that tie them together."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace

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
            bound, included = fmpq(bound.ceil() if included else bound.floor() + 1), True
        if self.low is None or bound > self.low or bound == self.low and not included:
            return replace(self, low=bound, low_included=included)
        return self

    def _mirrored(self) -> Range:
        low, high = (None if end is None else -end for end in (self.high, self.low))
        return Range(self.whole, low, high, self.high_included, self.low_included)

    @property
    def is_empty(self) -> bool:
        if self.low is None or self.high is None:
            return False
        return self.low > self.high or self.low == self.high and not self.contains(self.low)

    def contains(self, x: fmpq) -> bool:
        above = self.low is None or x > self.low or x == self.low and self.low_included
        below = self.high is None or x < self.high or x == self.high and self.high_included
        return bool(above and below and (x.q == 1 or not self.whole))

    def describe(self, name: str) -> str:
        kind = "whole" if self.whole else "real"
        above, below = ("<=" if included else "<" for included in (self.low_included, self.high_included))
        if self.low is None:
            return f"{kind} {name}" if self.high is None else f"{kind} {name} {below} {self.high}"
        if self.high is None:
            return f"{kind} {name} {_MIRRORED[above]} {self.low}"
        if self.low == self.high:
            return f"{name} = {self.low}"
        between = f"{self.low} {above} {name} {below} {self.high}"
        return f"whole {name} with {between}" if self.whole else between


UNIT = Range(low=fmpq(0), high=fmpq(1), low_included=False, high_included=False)
REALS, INTEGERS, COUNTS = Range(), Range(whole=True), Range(whole=True, low=fmpq(0))


def usual_range(name: str) -> Range:
    if name in INTEGER_NAMES:
        return Range(whole=True, low=fmpq(INTEGER_NAMES[name]))
    return UNIT if name in _UNIT_NAMES else REALS


@dataclass(frozen=True)
class Domain:
    """A proof may ignore a condition or a fact, and so prove more. A counterexample may not."""

    ranges: Mapping[str, Range]
    conditions: tuple[Node, ...] = ()
    facts: frozenset[tuple[str, str]] = field(default_factory=frozenset)  # in sympy's words: ("n", "prime")

    @property
    def names(self) -> list[str]:
        return sorted(self.ranges, key=lambda name: (not self.ranges[name].whole, name))

    def narrowed(self, conditions: Iterable[Node]) -> Domain:
        ranges, kept = dict(self.ranges), list(self.conditions)
        for condition in (part for whole in conditions for part in conjuncts(whole)):
            if bound := as_bound(condition):
                name, operator, value = bound
                ranges[name] = ranges[name].narrowed(operator, value)
            elif condition not in kept:
                kept.append(condition)
        return replace(self, ranges=ranges, conditions=tuple(kept))

    def contains(self, point: Point) -> bool:
        if not all(span.contains(point[name]) for name, span in self.ranges.items()):
            return False
        if not all(_is_so(point[name], fact) for name, fact in self.facts):
            return False
        try:
            return all(holds_at(condition, point) for condition in self.conditions)
        except (NoValue, Unknown):
            return False

    def __str__(self) -> str:
        parts = [self.ranges[name].describe(name) for name in self.names]
        parts += [_described(condition) for condition in self.conditions]
        parts += [f"{name} {fact}" for name, fact in sorted(self.facts)]
        return ", ".join(parts) or NO_VARIABLES


NO_VARIABLES = "no variables"


def _is_so(number: fmpq, fact: str) -> bool:
    word = fact.removeprefix("not ")
    return bool(getattr(from_fmpq(number), f"is_{word}")) == (word == fact)


def conjuncts(condition: Node) -> list[Node]:
    if isinstance(condition, tree.And):
        return [conjunct for part in condition.parts for conjunct in conjuncts(part)]
    return [condition]


def as_bound(condition: Node) -> tuple[str, str, fmpq] | None:
    """A name, an operator and a rational, if the condition is just that."""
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
    return (left.name, operator, bound) if isinstance(bound, fmpq) else None


def parity(name: str, odd: bool) -> Node:
    return tree.Comparison(tree.Power(tree.number(-1), tree.Name(name)), "==", tree.number(-1 if odd else 1))


def _described(condition: Node) -> str:
    for name in condition.free_names:
        for word in ("even", "odd"):
            if condition == parity(name, word == "odd"):
                return f"{name} {word}"
    return TreeWriter(TextPrinter()).write(condition).replace(" == ", " = ")
