"""A limit's value: the expansion along each way of approach, and whether they agree."""

from dataclasses import replace
from typing import TypeAlias

from flint import fmpq

from exactsub.notation import tree
from exactsub.notation.tree import Side
from exactsub.prover.evaluator import jets
from exactsub.prover.evaluator.asymptotics.expander import Alternates, Expander
from exactsub.prover.evaluator.asymptotics.expansions import Arithmetic, Expansion
from exactsub.prover.evaluator.asymptotics.orders import X
from exactsub.prover.evaluator.asymptotics.scalars import Scalar
from exactsub.prover.evaluator.linear import period
from exactsub.prover.evaluator.ranges import Ranges
from exactsub.prover.evaluator.reals import Cause, Infinity, NoValue, Real, TooShort, Unknown
from exactsub.prover.evaluator.surroundings import Surroundings

# A cause says why the body has no value along that way.
Outcome: TypeAlias = Scalar | Infinity | Cause
_LENGTHS = (3, 6, 12)
_DIRECTIONS = {Side.ABOVE: (1,), Side.BELOW: (-1,), Side.BOTH: (1, -1)}
_INFINITIES = {tree.INFINITY: 1, tree.MINUS_INFINITY: -1}


def limit(node: tree.Limit, ranges: Ranges) -> Real | Infinity:
    if ranges.around.moves(node):
        raise Unknown
    if infinity := _of_partial_sums(node, ranges):
        return infinity
    for length in _LENGTHS:
        expander = Expander(ranges.around, Arithmetic(length, ranges.around.budget), {}, whole=False)
        try:
            return _agreed(_outcomes(node, expander))
        except TooShort:
            continue
        except Unknown:
            break
    return _by_continuity(node, ranges.around)


def _by_continuity(node: tree.Limit, around: Surroundings) -> Real:
    """Where the body has a derivative. That serves for series and derivatives, which have no expansion."""
    if node.whole or node.point in _INFINITIES:
        raise Unknown
    there = {node.variable: around.value(node.point)}
    try:
        around.value(tree.Derivative(node.body, node.variable, tree.ONE), there)
    except NoValue:
        raise Unknown from None
    return jets.constant_term(around.value(node.body, there))


def _of_partial_sums(node: tree.Limit, ranges: Ranges) -> Infinity | None:
    """Those of a series that is infinite, which have no expansion."""
    body = node.body
    if not (isinstance(body, tree.Sum) and body.high == tree.Name(node.variable)):
        return None
    series = replace(body, high=tree.INFINITY)
    if not node.whole or node.point != tree.INFINITY or node.variable in series.free_names:
        return None
    try:
        total = ranges.value(series)
    except (NoValue, Unknown):
        return None
    return total if isinstance(total, Infinity) else None


def _outcomes(node: tree.Limit, expander: Expander) -> list[Outcome]:
    if direction := _INFINITIES.get(node.point):
        if not node.whole:
            return [_along(node, Expansion.of(direction, X), expander)]
        step = period(node.body, node.variable, expander.around.value)
        try:
            return _along_residues(node, direction * step, expander)
        except Alternates:
            return _along_residues(node, 2 * direction * step, expander)
    if node.whole:
        raise Unknown
    point = expander.of(node.point)
    ways = (expander.arithmetic.add(point, Expansion.of(side, X**-1)) for side in _DIRECTIONS[node.side])
    outcomes = [_along(node, way, expander) for way in ways]
    return [outcome for outcome in outcomes if not isinstance(outcome, Cause)] or outcomes


def _along_residues(node: tree.Limit, step: int, expander: Expander) -> list[Outcome]:
    ways = (expander.arithmetic.add(Expansion.of(step, X), Expansion.of(fmpq(r))) for r in range(abs(step)))
    return [_along(node, way, replace(expander, whole=True)) for way in ways]


def _along(node: tree.Limit, way: Expansion, expander: Expander) -> Outcome:
    try:
        body = replace(expander, bound={node.variable: way}).of(node.body)
    except NoValue as failure:
        return failure.cause
    return Infinity(body.sign) if body.is_unbounded else body.split()[1]


def _agreed(outcomes: list[Outcome]) -> Real | Infinity:
    causes = [outcome for outcome in outcomes if isinstance(outcome, Cause)]
    limits = [outcome for outcome in outcomes if not isinstance(outcome, Cause)]
    if causes:
        raise Unknown if limits else NoValue(causes[0])
    first, *others = limits
    for other in others:
        if _differ(first, other):
            raise NoValue(Cause.NO_LIMIT)
    return first if isinstance(first, Infinity) else first.value


def _differ(a: Scalar | Infinity, b: Scalar | Infinity) -> bool:
    return (a + -b).sign != 0 if isinstance(a, Scalar) and isinstance(b, Scalar) else a != b
