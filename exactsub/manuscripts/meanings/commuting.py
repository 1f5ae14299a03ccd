"""Vectors and matrices do not commute, and the prover would take it that they do."""

from exactsub.manuscripts.formulas import spellings
from exactsub.manuscripts.formulas.terms import DOTTED_LIST, Role, Term
from exactsub.notation import tree
from exactsub.notation.tree import Node


def may_not_commute(node: Node, *, with_capitals: bool) -> bool:
    """Whether it multiplies two bold things, or `with_capitals` two capitals; or holds a list with dots."""
    if isinstance(node, Term):
        return node.head == DOTTED_LIST
    factors: tuple[Node, ...] = node.factors if isinstance(node, tree.Multiply) else ()
    if isinstance(node, tree.Power) and isinstance(node.base, tree.Add):
        factors = node.base.terms
    if isinstance(node, tree.Power) and node.base == tree.E and isinstance(node.exponent, tree.Add):
        factors = node.exponent.terms
    if sum(_is_no_number(factor, with_capitals) for factor in factors) > 1:
        return True
    return any(may_not_commute(child, with_capitals=with_capitals) for child in node.children)


def _is_no_number(node: Node, with_capitals: bool) -> bool:
    if isinstance(node, tree.Name):
        return with_capitals and node.name[0].isupper()
    if isinstance(node, Term):
        head = node.head
        is_entry = head.indices > 1 + bool(head.label)
        is_capital = head.role is Role.NAME and head.letter[0].isupper() and not node.inputs and not is_entry
        return (spellings.BOLD in head.font and not node.is_operator()) or (with_capitals and is_capital)
    is_only_first = isinstance(node, tree.OverRange) or (isinstance(node, tree.Power) and node.base != tree.E)
    return any(_is_no_number(part, with_capitals) for part in node.children[: 1 if is_only_first else None])
