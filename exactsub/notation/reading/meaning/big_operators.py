r"""Sums and products over a range: \sum_{j=0}^{i} p^j, or Sum(p**j, (j, 0, i))."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

from exactsub.notation import tree
from exactsub.notation.functions import Refusal
from exactsub.notation.reading.meaning import ambiguity
from exactsub.notation.reading.meaning.context import Context
from exactsub.notation.reading.meaning.parse_nodes import (
    Factor,
    Parsed,
    entries,
    inside,
    is_token,
    refuse,
    sides_of,
    unwrapped,
)
from exactsub.notation.reading.source import MAX_NESTING
from exactsub.notation.tree import Node

_KINDS: dict[str, type[tree.OverRange]] = {"Sum": tree.Sum, "Product": tree.Product}


class _WrittenRange(NamedTuple):
    variable: Parsed
    low: Parsed
    high: Parsed


def read_sign(context: Context, sign: Factor, body: Sequence[Factor]) -> Node:
    """The sign of a sum or product, with its scripts. It reaches over `body`, the rest of its product."""
    written = _written_range(sign)
    if written is None or not body or body[0].operator:
        refuse(sign.item, r"a sum needs both limits and a term, as in \sum_{j=0}^{i} p^j")
    kind = _KINDS[str(sign.primary)]
    if kind is tree.Product:
        ambiguity.check_reach_of_product(body, str(unwrapped(written.variable)))
    low, high = context.scalar(written.low), context.scalar(written.high)
    return _over_range(context, kind, lambda: context.product(body), written.variable, low, high)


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
    return _over_range(context, _KINDS[name], lambda: context.number(term), index, low, high)


def _written_range(sign: Factor) -> _WrittenRange | None:
    """The range that the sign's scripts give: j = low below it, and high above."""
    scripts = sign.scripts_by_mark()
    if "_" not in scripts or "^" not in scripts:
        return None
    start = sides_of(inside(scripts["_"]), "==")
    if start is None:
        return None
    return _WrittenRange(variable=start.left, low=start.right, high=scripts["^"])


def _over_range(
    context: Context,
    kind: type[tree.OverRange],
    read_term: Callable[[], Node],
    index: Parsed,
    low: Node,
    high: Node,
) -> Node:
    """The term is read last, when the index is in scope."""
    index = unwrapped(index)
    if not is_token(index, "NAME"):
        refuse(index, "the index must be one letter")
    if index in low.free_names | high.free_names or index in context.indices:
        refuse(index, f"{index} is both the index and something else; rename the index")
    if len(context.indices) > MAX_NESTING:
        refuse(index, f"sums nest deeper than the limit of {MAX_NESTING}")
    context.indices.append(str(index))
    term = read_term()
    context.indices.pop()
    if isinstance(term, tree.Matrix):
        refuse(index, "sums of matrices are not supported")
    return kind(term, str(index), low, high, position=index.start_pos)
