r"""The range below the sign of a sum or product: j = 0, j \ge 0, 0 \le j < l \le n, or j \in \mathbb{Z}."""

from collections.abc import Sequence
from typing import NamedTuple

from exactsub.notation import tree
from exactsub.notation.indices import shifted
from exactsub.notation.reading.meaning.context import Context
from exactsub.notation.reading.meaning.parse_nodes import (
    Factor,
    Parsed,
    inside,
    is_branch,
    is_token,
    refuse,
    unwrapped,
)
from exactsub.notation.tree import Function, Node

NEEDS_RANGE = r"a sum needs both limits and a term, as in \sum_{j=0}^{i} p^j or \sum_{j \ge 0} p^j"
_REVERSED = {">": "<", ">=": "<="}


class Range(NamedTuple):
    letter: Parsed
    low: Node
    high: Node


def read_ranges(context: Context, sign: Factor) -> list[Range]:
    """One for each index, the outermost first."""
    scripts = sign.scripts_by_mark()
    below = inside(scripts["_"]) if "_" in scripts else None
    if not is_branch(below, "relation"):
        refuse(sign.item, NEEDS_RANGE)
    parts = [unwrapped(part) for part in below.children[::2]]
    relations = list(map(str, below.children[1::2]))
    high = context.scalar(scripts["^"]) if "^" in scripts else None
    match relations, parts:
        case ["=="], [index, low] if high:
            return [Range(index, context.scalar(low), high)]
        case ["in"], [index, numbers] if is_token(numbers, "INTEGERS") and not high:
            return [Range(index, tree.MINUS_INFINITY, tree.INFINITY)]
        case [">" | ">=" as relation], [index, low] if is_token(index, "NAME"):
            if is_token(low, "NAME") and low not in context.indices:
                context.notes.append(f"the index below the sign is {index}, not {low}")
            return [Range(index, _first(context.scalar(low), _REVERSED[relation]), high or tree.INFINITY)]
        case ["<" | "<=" as relation], [low, index] if is_token(low, "NUMBER"):
            return [Range(index, _first(context.scalar(low), relation), high or tree.INFINITY)]
    if len(relations) > 1 and not high:
        if set(relations) <= set(_REVERSED):
            return _between(context, parts[::-1], [_REVERSED[relation] for relation in reversed(relations)])
        if set(relations) <= set(_REVERSED.values()):
            return _between(context, parts, relations)
    refuse(sign.item, NEEDS_RANGE)


def _between(context: Context, parts: Sequence[Parsed], relations: Sequence[str]) -> list[Range]:
    """A rising chain. All between its ends are indices, and each runs up to the next."""
    start, *indices, end = parts
    low, high = context.scalar(start), context.scalar(end)
    names = list(map(context.variable, indices))
    if len(names) > 1:
        if set(names) & (low.free_names | high.free_names):
            refuse(start, "an index also stands at an end of its range; rename it")
        context.notes.append(f"{' and '.join(names)} are all indices of one range")
    first = _first(low, relations[0])
    ranges = []
    for index, following, relation in zip(indices, [*names[1:], None], relations[1:]):
        step = int(relation == "<")
        last = shifted(tree.Name(following), -step) if following else _last(high, relation)
        ranges.append(Range(index, first, last))
        first = shifted(first, step)
    return ranges[::-1]


def _first(bound: Node, relation: str) -> Node:
    """The least whole j with `bound relation j`."""
    if relation == "<":
        return shifted(_rounded(Function.FLOOR, bound), 1)
    return _rounded(Function.CEILING, bound)


def _last(bound: Node, relation: str) -> Node:
    if relation == "<":
        return shifted(_rounded(Function.CEILING, bound), -1)
    return _rounded(Function.FLOOR, bound)


def _rounded(direction: Function, bound: Node) -> Node:
    return bound if _is_whole(bound) else tree.Call(direction, (bound,))


def _is_whole(bound: Node) -> bool:
    """A letter in a limit is a whole number, unless it is the probability p."""
    match bound:
        case tree.Number(value):
            return value.q == 1
        case tree.Name(name):
            return name != "p"
        case tree.Call(Function.FLOOR | Function.CEILING):
            return True
        case tree.Power(base, tree.Name() | tree.Number() as exponent):
            return _is_whole(base) and _is_whole(exponent)
        case tree.Add() | tree.Negate() | tree.Multiply() | tree.Call(Function.MIN | Function.MAX):
            return all(map(_is_whole, bound.children))
    return bound == tree.INFINITY
