"""Which function reads each terminal and each rule of `formula.lark`."""

from collections.abc import Callable
from dataclasses import replace

from lark import Token

from exactsub.notation.functions import Refusal
from exactsub.notation.reading.meaning import (
    brackets,
    calls,
    conditions,
    names,
    points,
    products,
    scripts,
    sums,
)
from exactsub.notation.reading.meaning.context import Context
from exactsub.notation.reading.meaning.parse_nodes import Branch, Parsed, first_token, refuse
from exactsub.notation.tree import Node

_TERMINALS: dict[str, Callable[[Context, Token], Node]] = {
    "NUMBER": names.read_number,
    "NAME": names.read_name,
    "CONSTANT": names.read_constant,
    "FUNCTION": calls.refuse_without_argument,
    "BIG": calls.refuse_without_argument,
    "DOTS": calls.refuse_out_of_place,
    "DIRECTION": calls.refuse_out_of_place,
    "INTEGERS": calls.refuse_out_of_place,
}
_RULES: dict[str, Callable[[Context, Branch], Node]] = {
    "replacement": points.read_replacement,
    "conditional": conditions.read_conditional,
    "logic": conditions.read_logic,
    "relation": conditions.read_relation,
    "sum": sums.read_sum,
    "product": products.read_product,
    "item": scripts.read_item,
    "call": calls.read_call,
    "command": calls.read_command,
    "infix": calls.read_infix,
    "bracket": brackets.read_bracket,
    "grid": brackets.read_grid,
}


class Meaning(Context):
    """Reads one formula. Each tree, and each `Refusal`, gets the position of the part that it came from."""

    def value(self, node: Parsed) -> Node:
        try:
            if isinstance(node, Token):
                result = _TERMINALS[node.type](self, node)
            else:
                result = _RULES[node.data](self, node)
        except Refusal as refusal:
            refuse(node, str(refusal))
        return result if result.position else replace(result, position=first_token(node).start_pos)

    product = products.read_factors
