"""Turn the prover's -1 + (-1)*a*b**(-1) + c into c - 1 - a/b. Nothing cancels, so the domain stays."""

from collections.abc import Sequence

from exactsub.notation import tree
from exactsub.notation.tree import Node


def tidied(node: Node) -> Node:
    node = node.with_children(tidied)
    match node:
        case tree.Add(terms):
            return _sum(terms)
        case tree.Multiply(factors):
            return _product(factors)
        case tree.Power(base, tree.ONE):
            return base
        case tree.Power(base, tree.Number(exponent)) if exponent < 0:
            return tree.Divide(tree.ONE, base if exponent == -1 else tree.Power(base, tree.number(-exponent)))
        case tree.Divide(tree.Negate(top), bottom):
            return _negated(tree.Divide(top, bottom))
        case tree.Negate(operand):
            return _negated(operand)
    return node


def _is_negative(node: Node) -> bool:
    return isinstance(node, tree.Negate) or (isinstance(node, tree.Number) and node.value < 0)


def _negated(node: Node) -> Node:
    if isinstance(node, tree.Number):
        return tree.number(-node.value)
    return node.operand if isinstance(node, tree.Negate) else tree.Negate(node)


def _sum(terms: Sequence[Node]) -> Node:
    """Led by its first term that has no minus sign."""
    kept = [term for term in terms if term != tree.ZERO] or [tree.ZERO]
    first = next((place for place, term in enumerate(kept) if not _is_negative(term)), 0)
    kept.insert(0, kept.pop(first))
    return kept[0] if len(kept) == 1 else tree.Add(tuple(kept))


def _product(factors: Sequence[Node]) -> Node:
    """With one sign and one fraction line."""
    above: list[Node] = []
    below: list[Node] = []
    is_negative = False
    pending = list(factors)
    while pending:
        factor = pending.pop(0)
        if _is_negative(factor):
            is_negative = not is_negative
            factor = _negated(factor)
        match factor:
            case tree.Multiply(inner):
                pending[:0] = inner
            case tree.Divide(top, bottom):
                pending.insert(0, top)
                below += bottom.factors if isinstance(bottom, tree.Multiply) else [bottom]
            case tree.Number(value):
                above.append(tree.number(value.p))
                below.append(tree.number(value.q))
            case _:
                above.append(factor)
    top, bottom = _without_ones(above), _without_ones(below)
    size = top if bottom == tree.ONE else tree.Divide(top, bottom)
    return _negated(size) if is_negative else size


def _without_ones(factors: Sequence[Node]) -> Node:
    kept = [factor for factor in factors if factor != tree.ONE] or [tree.ONE]
    return kept[0] if len(kept) == 1 else tree.Multiply(tuple(kept))
