"""The value of a formula at a point: f|_{s=1}, f /. s -> 1, and f.subs(s, 1)."""

from collections.abc import Sequence
from typing import NamedTuple

from exactsub.notation import tree
from exactsub.notation.functions import Refusal
from exactsub.notation.reading.meaning.arithmetic import entrywise, multiplied
from exactsub.notation.reading.meaning.context import Context
from exactsub.notation.reading.meaning.parse_nodes import (
    Branch,
    Factor,
    Parsed,
    entries,
    inside,
    is_branch,
    refuse,
    sides_of,
    unwrapped,
)
from exactsub.notation.tree import Node


class Point(NamedTuple):
    variable: str
    value: Node


def at_point(body: Node, point: Point) -> Node:
    return entrywise(body, lambda entry: tree.At(entry, point.variable, point.value))


def read_point(context: Context, node: Parsed, relation: str = "==") -> Point:
    """s = 1, or the same with another `relation`."""
    node = inside(node)
    sides = sides_of(node, relation)
    if sides is None:
        refuse(node, "a point such as s = 1 is needed here, or s -> 1 in Mathematica")
    return Point(context.variable(sides.left), context.scalar(sides.right))


def read_bar(context: Context, before: Sequence[Factor], bar: Factor, after: Sequence[Factor]) -> Node:
    """A product with a bar in it, which evaluates all the factors before it."""
    value = at_point(context.product(before), read_point(context, bar.item.children[-1]))
    if not after:
        return value
    if after[0].operator == "/":
        refuse(after[0].item, "put brackets around the value at this point")
    return multiplied([value, context.product(after)])


def read_replacement(context: Context, node: Branch) -> Node:
    """Mathematica's /. with one rule, or a list of them."""
    body, _, rules = node.children
    listed = entries(rules) if is_branch(unwrapped(rules), "bracket") else [rules]
    points = [read_point(context, rule, "->") for rule in listed]
    variables = {point.variable for point in points}
    if len(points) > 1 and any(variables & point.value.free_names for point in points):
        refuse(rules, "these replacements depend on each other; make them one at a time")
    result = context.number(body)
    for point in points:
        result = at_point(result, point)
    return result


def read_subs(context: Context, body: Node, arguments: Sequence[Parsed]) -> Node:
    """The arguments of body.subs(...), or those after the first in Subs(...)."""
    if len(arguments) != 2:
        raise Refusal("a substitution takes one variable and its value")
    variable, value = arguments
    return at_point(body, Point(context.variable(variable), context.scalar(value)))
