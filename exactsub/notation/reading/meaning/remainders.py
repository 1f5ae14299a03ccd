r"""The remainder of a division, as a \bmod b or a % b. Writers differ on how far its sign reaches."""

from collections.abc import Sequence

from exactsub.notation.functions import applied
from exactsub.notation.reading.meaning.context import Context
from exactsub.notation.reading.meaning.parse_nodes import Branch, Factor, is_token, refuse
from exactsub.notation.tree import Node

SIGNS = ("mod", "%")
_REACH = r"how far does this remainder reach? Put brackets around it and its parts, as in ((n + 1) \bmod 2)"


def read_remainder(context: Context, factors: Sequence[Factor]) -> Node:
    """A whole product, whose last factor is the modulus."""
    *before, modulus = factors
    is_multiple = (
        len(before) == 2 and is_token(before[0].primary, "NUMBER") and before[1].operator in ("", "*")
    )
    if modulus.operator not in SIGNS or modulus.negated or not (len(before) == 1 or is_multiple):
        refuse(factors[0].item, _REACH)
    return applied("Mod", [context.product(before), context.scalar(modulus.item)])


def check_reach_among_terms(node: Branch, product: Branch) -> None:
    """n + 1 mod 2 has two readings. Python's % has one, in which a leading minus sign comes first."""
    is_negated_first = node.children[0] == "-" and node.children[1] is product
    follows_two_signs = any(
        is_token(a, "SIGN") and is_token(b, "SIGN") for a, b in zip(node.children, node.children[1:])
    )
    if "mod" in product.children or ("%" in product.children and (is_negated_first or follows_two_signs)):
        refuse(product, _REACH)
