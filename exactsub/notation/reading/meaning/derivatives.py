"""Derivatives, written with an operator such as d/dp, or as a call such as diff(f, p)."""

from collections.abc import Sequence
from dataclasses import replace

from exactsub.notation import tree
from exactsub.notation.functions import Refusal
from exactsub.notation.reading.meaning import ambiguity
from exactsub.notation.reading.meaning.arithmetic import entrywise
from exactsub.notation.reading.meaning.context import Context
from exactsub.notation.reading.meaning.derivative_notation import Operator, operator_at
from exactsub.notation.reading.meaning.parse_nodes import (
    Factor,
    Parsed,
    is_branch,
    is_token,
    refuse,
    unwrapped,
)
from exactsub.notation.reading.vocabulary import COUNTERS
from exactsub.notation.tree import Node


def leading_operator(context: Context, factors: Sequence[Factor]) -> Operator | None:
    """The d/dp that these factors begin with, unless d is a variable here."""
    source = context.source
    d_is_a_variable = source.only_arithmetic or "d" in source.declared or "d" in context.indices
    if d_is_a_variable or source.mathematica:
        return None
    return operator_at(factors)


def read_operator(context: Context, operator: Operator, factors: Sequence[Factor]) -> Node:
    """`factors` run from the operator to the end of its product."""
    head, rest = factors[0].item, factors[operator.length :]
    names = [context.variable(differential.letter) for differential in operator.differentials]
    orders = [_read_order(context, differential.order) for differential in operator.differentials]
    if not _add_up_to(orders, _read_order(context, operator.total_order)):
        refuse(head, "the orders above and below this derivative differ")
    if operator.body:
        _check_no_point_follows(rest)
    else:
        _check_formula_follows(context, head, rest, names)
    body = context.product(operator.body or rest)
    if isinstance(body, tree.At) and body.variable in names:  # the point comes after the derivative
        return replace(body, body=_differentiated(body.body, names, orders))
    _check_dependence(head, body, names)
    context.notes.append("a derivative holds all other letters constant")
    return _differentiated(body, names, orders)


def read_diff(context: Context, body: Node, arguments: Sequence[Parsed]) -> Node:
    """After the formula come variables, pairs of a variable and an order, or a variable and a number."""
    names: list[str] = []
    orders: list[Node] = []
    for argument in map(unwrapped, arguments):
        if is_token(argument, "NUMBER") and orders and orders[-1] == tree.ONE:
            orders[-1] = context.value(argument)
        elif is_branch(argument, "bracket") and len(argument.children) == 3:
            _, variable, order = argument.children
            names.append(context.variable(variable))
            orders.append(context.scalar(order))
        else:
            names.append(context.variable(argument))
            orders.append(tree.ONE)
    if not names:
        raise Refusal("a derivative needs its variable, as in diff(p^2, p) or D[p^2, p]")
    return _differentiated(body, names, orders)


def _read_order(context: Context, order: Parsed | None) -> Node:
    return tree.ONE if order is None else context.scalar(order)


def _add_up_to(orders: list[Node], total: Node) -> bool:
    if orders == [total]:
        return True
    numbers = [order.value for order in orders if isinstance(order, tree.Number)]
    return len(numbers) == len(orders) and tree.number(sum(numbers)) == total


def _varying(names: Sequence[str]) -> set[str]:
    """The letters that change with these variables: q is 1 - p."""
    return {*names, "q"} if "p" in names else set(names)


def _check_no_point_follows(rest: Sequence[Factor]) -> None:
    if rest and not rest[0].operator and ambiguity.is_lone_argument(rest[0].primary):
        refuse(rest[0].item, "a point, or a factor? Write |_{p=1} for a point")


def _check_formula_follows(
    context: Context, head: Parsed, rest: Sequence[Factor], names: Sequence[str]
) -> None:
    """An operator takes the rest of its product, so that must be there, and be plainly one formula."""
    if not rest or rest[0].operator:
        refuse(head, "this derivative has no formula after it")
    ambiguity.check_reach_of_derivative(rest, _varying(names))
    for n in range(1, len(rest)):
        if leading_operator(context, rest[n:]) and not leading_operator(context, rest):
            refuse(rest[n].item, "is this differentiated twice? Put brackets around each part")


def _check_dependence(head: Parsed, body: Node, names: Sequence[str]) -> None:
    """The derivative of y in p is not taken to be 0: whoever writes it means y to depend on p."""
    if any(isinstance(part, tree.At) and part.variable in names for part in body.children):
        refuse(head, "is the point put in before or after this derivative? Add brackets")
    others = body.free_names if isinstance(body, tree.Name) else body.free_names - COUNTERS
    if others and not body.free_names & _varying(names):
        unknown = min(others)
        refuse(head, f"how {unknown} depends on {names[0]} is not known; write out what it stands for")


def _differentiated(body: Node, names: Sequence[str], orders: Sequence[Node]) -> Node:
    def of_entry(entry: Node) -> Node:
        for name, order in zip(names, orders):
            entry = tree.Derivative(entry, name, order)
        return entry

    return entrywise(body, of_entry)
