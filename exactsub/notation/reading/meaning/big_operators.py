r"""Sums and products over a range: \sum_{j=0}^{i} p^j, or Sum(p**j, (j, 0, i))."""

from collections.abc import Callable, Sequence

from exactsub.notation import tree
from exactsub.notation.functions import Refusal
from exactsub.notation.reading.meaning import ambiguity
from exactsub.notation.reading.meaning.context import Context
from exactsub.notation.reading.meaning.parse_nodes import (
    Factor,
    Parsed,
    entries,
    is_token,
    letters_in,
    refuse,
    unwrapped,
)
from exactsub.notation.reading.meaning.ranges import NEEDS_RANGE, Range, read_ranges
from exactsub.notation.reading.source import MAX_NESTING
from exactsub.notation.tree import Node

_KINDS: dict[str, type[tree.OverRange]] = {"Sum": tree.Sum, "Product": tree.Product}


def read_sign(context: Context, sign: Factor, body: Sequence[Factor]) -> Node:
    """The sign of a sum or product, with its scripts. It reaches over `body`, the rest of its product."""
    if not body or body[0].operator:
        refuse(sign.item, NEEDS_RANGE)
    ranges = read_ranges(context, sign)
    kind = _KINDS[str(sign.primary)]
    if kind is tree.Product:
        ambiguity.check_reach_of_product(body, {str(written.letter) for written in ranges})
    letter, low, high = ranges[0]
    in_placeholders = any(letter in value.free_names for value in context.bound.values())
    is_unused = not in_placeholders and not any(letter in letters_in(factor.item) for factor in body)
    if is_unused and isinstance(low, tree.Name) and high == tree.INFINITY and "^" not in sign.marks:
        refuse(sign.item, f"is the index {letter} or {low.name}? Write both limits")
    return _over_ranges(context, kind, lambda: context.product(body), ranges)


def read_call(context: Context, name: str, arguments: Sequence[Parsed]) -> Node:
    if len(arguments) != 2:
        raise Refusal(f"{name} takes a term and one range; nest them for more")
    term, index_and_limits = arguments
    index, *ends = entries(index_and_limits)
    limits = [context.scalar(end) for end in ends]
    if len(limits) == 1 and context.source.mathematica:
        limits.insert(0, tree.ONE)
    if len(limits) != 2:
        refuse(index_and_limits, "a range is an index and two limits")
    low, high = limits
    return _over_ranges(context, _KINDS[name], lambda: context.number(term), [Range(index, low, high)])


def _over_ranges(
    context: Context, kind: type[tree.OverRange], read_term: Callable[[], Node], ranges: Sequence[Range]
) -> Node:
    """The term is read last, when the indices are in scope."""
    if not ranges:
        return read_term()
    (index, low, high), *inner = ranges
    index = unwrapped(index)
    if not is_token(index, "NAME"):
        refuse(index, "the index must be one letter")
    if index in low.free_names | high.free_names or index in context.indices:
        refuse(index, f"{index} is both the index and something else; rename the index")
    if len(context.indices) > MAX_NESTING:
        refuse(index, f"sums nest deeper than the limit of {MAX_NESTING}")
    with context.binding(str(index)):
        term = _over_ranges(context, kind, read_term, inner)
    if isinstance(term, tree.Matrix):
        refuse(index, "sums of matrices are not supported")
    return kind(term, str(index), low, high, position=index.start_pos)
