"""Comparisons, `and` and `or`, and the cases that they choose between."""

from collections.abc import Sequence

from exactsub.notation import tree
from exactsub.notation.functions import Refusal
from exactsub.notation.reading.meaning.context import Context
from exactsub.notation.reading.meaning.parse_nodes import Branch, Parsed, entries, refuse
from exactsub.notation.tree import Node


def read_relation(context: Context, node: Branch) -> Node:
    """A comparison, or a chain such as 0 < p < 1."""
    operators = node.children[1::2]
    for operator in operators:
        if operator == "in":
            refuse(operator, r"a set is read only below a sum, as in \sum_{j \in \mathbb{Z}}")
        if operator not in tree.SIGNS_ALLOWED:
            refuse(operator, "an arrow is read only in a limit, or after /., as in D[s^2, s] /. s -> 1")
    sides = [context.scalar(side) for side in node.children[::2]]
    links = [
        tree.Comparison(left, str(operator), right)
        for left, operator, right in zip(sides, operators, sides[1:])
    ]
    return links[0] if len(links) == 1 else tree.And(tuple(links))


def read_logic(context: Context, node: Branch) -> Node:
    connectives = node.children[1::2]
    if len(set(connectives)) > 1:
        refuse(node, "put brackets around the parts of a condition with both 'and' and 'or'")
    return read_connected(context, str(connectives[0]), node.children[::2])


def read_connected(context: Context, connective: str, parts: Sequence[Parsed]) -> Node:
    conditions = tuple(map(context.condition, parts))
    return tree.And(conditions) if connective == "and" else tree.Or(conditions)


def read_conditional(context: Context, node: Branch) -> Node:
    """`a if condition`, perhaps with `else b`."""
    value, condition, *otherwise = node.children
    values = tuple(map(context.scalar, (value, *otherwise)))
    when = context.condition(condition)
    return tree.Cases(values, (when, tree.TRUE) if otherwise else (when,))


def read_cases(context: Context, rows: Sequence[Sequence[Parsed]]) -> tree.Cases:
    if any(len(row) != 2 for row in rows):
        raise Refusal("each case needs a value and then its condition; in LaTeX, with & between them")
    values: list[Node] = []
    conditions: list[Node] = []
    for value, condition in rows:
        values.append(context.scalar(value))
        conditions.append(context.condition(condition))
    return tree.Cases(tuple(values), tuple(conditions))


def read_mathematica_piecewise(context: Context, arguments: Sequence[Parsed]) -> Node:
    """A list of cases, and the value where none holds, which is 0 unless it is given."""
    if len(arguments) > 2:
        raise Refusal("Piecewise takes a list of cases and one default")
    cases = read_cases(context, [entries(pair) for pair in entries(arguments[0])])
    default = context.scalar(arguments[1]) if len(arguments) == 2 else tree.ZERO
    if default == tree.UNDEFINED:
        return cases
    return tree.Cases((*cases.values, default), (*cases.conditions, tree.TRUE))
