r"""Limits: \lim_{n \to \infty} f, Limit(f, n, oo), and Limit[f, n -> Infinity]."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

from exactsub.notation import tree
from exactsub.notation.functions import Refusal
from exactsub.notation.indices import limit_of
from exactsub.notation.reading.meaning.context import Context
from exactsub.notation.reading.meaning.parse_nodes import (
    Factor,
    Parsed,
    inside,
    is_token,
    refuse,
    sides_of,
    unwrapped,
)
from exactsub.notation.tree import Node, Side

_ARROWS = {"->": Side.BOTH, "->+": Side.ABOVE, "->-": Side.BELOW}
_INFINITIES = (tree.INFINITY, tree.MINUS_INFINITY)


class Approach(NamedTuple):
    variable: Parsed
    point: Parsed
    side: Side


def is_sign(factor: Factor) -> bool:
    return is_token(factor.primary, "BIG") and factor.primary == "Limit"


def approach_below(sign: Factor) -> Approach:
    scripts = sign.scripts_by_mark()
    approach = _with_arrow(scripts["_"]) if set(scripts) == {"_"} else None
    if approach is None:
        refuse(sign.item, r"a limit needs its variable and its point, as in \lim_{n \to \infty}")
    return approach


def read_sign(context: Context, sign: Factor, body: Sequence[Factor]) -> Node:
    """It reaches over `body`, the rest of its product."""
    approach = approach_below(sign)
    if not body or body[0].operator:
        refuse(sign.item, "this limit has no formula after it; put one that begins with a sign in brackets")
    return _limit(context, lambda: context.product(body), approach)


def read_call(context: Context, name: str, arguments: Sequence[Parsed]) -> Node:
    body, *others = arguments
    direction = unwrapped(others.pop()) if others and is_token(unwrapped(others[-1]), "DIRECTION") else None
    approach = _with_arrow(others[0]) if len(others) == 1 else None
    if len(others) == 2:
        approach = Approach(others[0], others[1], Side.BOTH)
    if approach is None:
        raise Refusal("write a limit as Limit(f, n, oo), Limit(f, p, 0, '+') or Limit[f, n -> Infinity]")
    if direction:
        approach = approach._replace(side=Side(str(direction)))
    return _limit(context, lambda: context.number(body), approach, discrete=name == "DiscreteLimit")


def _with_arrow(node: Parsed) -> Approach | None:
    for arrow, side in _ARROWS.items():
        if sides := sides_of(inside(node), arrow):
            return Approach(sides.left, sides.right, side)
    return None


def _limit(
    context: Context, read_body: Callable[[], Node], approach: Approach, *, discrete: bool = False
) -> Node:
    variable, point = context.variable(approach.variable), context.scalar(approach.point)
    if variable in point.free_names:
        refuse(approach.point, f"{variable} cannot tend to a point that depends on {variable}")
    if point not in _INFINITIES and _is_arithmetic_on_infinity(point):
        refuse(approach.point, "the point of a limit is a formula, or plus or minus infinity")
    with context.binding(variable):
        body = read_body()
    if isinstance(body, tree.Matrix):
        refuse(approach.variable, "limits of matrices are not supported")
    limit = limit_of(body, variable, point, approach.side)
    if discrete and not limit.whole:
        refuse(approach.variable, "a limit through whole numbers is at infinity, in one of i, j, k, m and n")
    if point in _INFINITIES:
        numbers = "whole" if limit.whole else "real"
        context.notes.append(f"in the limit, {variable} runs through {numbers} numbers")
    elif limit.side is Side.BOTH:
        context.notes.append(f"the limit in {variable} is from each side on which the formula has values")
    return limit


def _is_arithmetic_on_infinity(point: Node) -> bool:
    if isinstance(point, tree.OverRange | tree.Limit):
        return False
    return point == tree.INFINITY or any(map(_is_arithmetic_on_infinity, point.children))
