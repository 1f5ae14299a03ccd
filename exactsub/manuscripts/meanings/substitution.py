"""Put values into trees, and tell whether two arguments are the same."""

from collections.abc import Mapping
from dataclasses import replace
from functools import lru_cache

import sympy as sp
from flint import fmpq

from exactsub.manuscripts.formulas.terms import is_closed
from exactsub.notation import tree
from exactsub.notation.indices import unused_index
from exactsub.notation.to_sympy import to_sympy
from exactsub.notation.tree import Node
from exactsub.support.errors import ExactsubError

_MAX_EXPANDED = 40  # nodes in an argument that is multiplied out


def substituted(node: Node, values: Mapping[str, Node]) -> Node:
    """No sum or limit in `node` captures a letter of the values."""
    incoming = frozenset().union(*(value.free_names for value in values.values()))
    return tree.replaced(_with_bound_renamed(node, incoming), values)


def with_term(node: Node, term: Node, value: Node) -> Node:
    return value if node == term else node.with_children(lambda child: with_term(child, term, value))


def _with_bound_renamed(node: Node, taken: frozenset[str]) -> Node:
    node = node.with_children(lambda child: _with_bound_renamed(child, taken))
    if isinstance(node, tree.OverRange) and node.index in taken:
        fresh = unused_index(node, taken=taken)
        return replace(node, body=tree.replaced(node.body, {node.index: tree.Name(fresh)}), index=fresh)
    if isinstance(node, tree.Limit | tree.At | tree.Coefficient) and node.variable in taken:
        fresh = unused_index(node, taken=taken)
        return replace(node, body=tree.replaced(node.body, {node.variable: tree.Name(fresh)}), variable=fresh)
    return node


@lru_cache(maxsize=4096)
def canonical(node: Node) -> sp.Expr | Node:
    """Equal for n + 1 and 1 + n. Where this differs, the values may still be equal."""
    if not is_closed(node) or isinstance(node, tree.Condition):
        return node
    try:
        value = to_sympy(node)
    except ExactsubError:
        return node
    is_small = size(node) <= _MAX_EXPANDED and not any(power.exp.is_Integer for power in value.atoms(sp.Pow))
    return sp.expand(value) if is_small else value


def rational(node: Node) -> fmpq | None:
    """Its value, if that is plainly one rational."""
    if isinstance(node, tree.Number):
        return node.value
    value = canonical(node)
    return fmpq(value.p, value.q) if isinstance(value, sp.Rational) else None


def whole(node: Node) -> int | None:
    value = rational(node)
    return int(value.p) if value is not None and value.q == 1 else None


def offset_of(node: Node) -> tuple[sp.Expr | Node, int]:
    """n + 2 as n and 2."""
    value = canonical(node)
    if isinstance(value, Node):
        return value, 0
    number, rest = value.as_coeff_Add()
    return (rest, int(number)) if number.is_Integer else (value, 0)


def size(node: Node) -> int:
    return sum(1 for _ in tree.walk(node))
