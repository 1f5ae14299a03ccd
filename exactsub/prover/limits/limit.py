"""The value of a limit, within one region.

The variable is written in terms of a new symbol that tends to infinity, and the normal form is expanded.
While that is done, the sign of anything that holds the symbol is the one that it has in the end.
"""

from dataclasses import dataclass, replace
from enum import Enum
from functools import partial
from typing import TypeAlias

import sympy as sp

from exactsub.notation import tree
from exactsub.notation.tree import Side
from exactsub.prover.algebra import Algebra
from exactsub.prover.atoms import Value
from exactsub.prover.limits.asymptotics import Expansion, TooShallow
from exactsub.prover.limits.expanding import Expander
from exactsub.prover.limits.moving import Motion, Periodic, eventual_value, moving_symbol
from exactsub.prover.limits.showing import limit_step, shown_expansions
from exactsub.prover.normalising import Normalising
from exactsub.prover.obstacles import Infinite, Undecidable, Undefined

_DIRECTIONS = {Side.ABOVE: (1,), Side.BELOW: (-1,), Side.BOTH: (1, -1)}
_MAX_PERIOD = 30  # residue classes, through each of which a whole variable is followed


class _Infinity(Enum):
    PLUS = 1
    MINUS = -1


_Outcome: TypeAlias = Value | _Infinity


@dataclass(frozen=True)
class _Approach:
    """For large N, the variable is point + direction/N, or else direction * (period * N + remainder)."""

    point: Value | None
    direction: int
    period: int = 1
    remainder: int = 0

    def variable(self, large: Value) -> Value:
        if self.point is None:
            return (large * self.period + self.remainder) * self.direction
        return self.point + self.direction / large

    def large(self, algebra: Algebra, variable: sp.Symbol) -> sp.Expr:
        if self.point is None:
            return (variable * self.direction - self.remainder) / self.period
        return 1 / (self.direction * (variable - algebra.expr(self.point)))

    @property
    def wording(self) -> str:
        if self.point is not None:
            return " from above" if self.direction > 0 else " from below"
        if self.period == 1:
            return ""
        return f" through the numbers that are {self.direction * self.remainder} modulo {self.period}"


def limit_of(normaliser: Normalising, node: tree.Limit) -> Value:
    """It raises `Infinite` if the limit is, and `Undefined` if there is none."""
    normaliser.methods.add("asymptotic expansions")
    try:
        first, *others = _outcomes(normaliser, node)
    except Infinite as inner:  # it belongs to a limit inside this one
        raise Undecidable(str(inner)) from None
    if not all(_agree(normaliser.algebra, first, other) for other in others):
        raise Undefined("has a limit that does not exist")
    if isinstance(first, _Infinity):
        raise Infinite(first.value)
    return first


def _agree(algebra: Algebra, a: _Outcome, b: _Outcome) -> bool:
    if isinstance(a, _Infinity) or isinstance(b, _Infinity):
        return a is b
    return algebra.sign(a - b) == 0


def _outcomes(normaliser: Normalising, node: tree.Limit) -> list[_Outcome]:
    """One for each way to approach the point. There is at least one."""
    if node.point in (tree.INFINITY, tree.MINUS_INFINITY):
        return _at_infinity(normaliser, node, _Approach(None, 1 if node.point == tree.INFINITY else -1))
    if node.whole:
        raise Undecidable("a whole variable cannot tend to a finite point")
    point = normaliser.of(node.point)
    outcomes = []
    causes = []
    for direction in _DIRECTIONS[node.side]:
        try:
            outcomes.append(_along(normaliser, node, _Approach(point, direction)))
        except Undefined as cause:
            causes.append(cause)
    if not outcomes:
        raise causes[0]
    return outcomes


def _at_infinity(normaliser: Normalising, node: tree.Limit, approach: _Approach) -> list[_Outcome]:
    period = 1
    while period <= _MAX_PERIOD:
        classes = [replace(approach, period=period, remainder=remainder) for remainder in range(period)]
        try:
            return [_along(normaliser, node, each) for each in classes]
        except Periodic as periodic:
            period *= periodic.modulus
        except Undefined:
            if period == 1:
                raise
            raise Undecidable("the formula in a limit has no value at infinitely many places") from None
    raise Undecidable("the formula in a limit keeps changing form")


def _along(normaliser: Normalising, node: tree.Limit, approach: _Approach) -> _Outcome:
    """It raises `Undefined` only if the body has no value from some place on."""
    algebra = normaliser.algebra
    in_variable = approach.large(algebra, sp.Symbol(node.variable))
    with moving_symbol(normaliser, Motion.WHOLE if node.whole else Motion.LARGE, in_variable) as (
        large,
        growth,
    ):
        with normaliser.binding({node.variable: approach.variable(large)}):
            value = eventual_value(normaliser, node.body)
            halves = [normaliser.of(x) for x in node.body.children if isinstance(node.body, tree.Divide)]
        expander, outcome = growth.deeply_enough(lambda x: (x, _outcome(x, x.of(value))))
        result = sp.oo * outcome.value if isinstance(outcome, _Infinity) else outcome
        expansions = shown_expansions(expander, value, halves)
        normaliser.record(
            partial(limit_step, algebra, node, approach.wording, in_variable, expansions, result)
        )
    return outcome


def _outcome(expander: Expander, expansion: Expansion) -> _Outcome:
    asymptotics, ordering = expander.asymptotics, expander.asymptotics.ordering
    growing, steady, rest = asymptotics.parts(expansion)
    if (term := ordering.leading(growing)) is not None:
        scale, weight = term
        if all(ordering.trend(error / scale) < 0 for error in expansion.errors):
            return _Infinity(ordering.sign(weight))
    elif asymptotics.tends_to_zero(rest):
        return steady
    raise TooShallow
