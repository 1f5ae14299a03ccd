"""Small questions about the grammar's parse trees.

A bracket's first child is its opening token, and the rest are its entries. A script's is its mark.
"""

from dataclasses import dataclass
from typing import NamedTuple, NoReturn, TypeGuard

from lark import Token, Tree

from exactsub.notation.reading.vocabulary import Terminal
from exactsub.support.errors import FormulaError

Branch = Tree[Token]
Parsed = Branch | Token


def first_token(node: Parsed) -> Token:
    while isinstance(node, Tree):
        node = node.children[0]
    return node


def is_token(node: Parsed | None, *terminals: Terminal) -> TypeGuard[Token]:
    return isinstance(node, Token) and node.type in terminals


def is_branch(node: Parsed | None, kind: str) -> TypeGuard[Branch]:
    return isinstance(node, Tree) and node.data == kind


def refuse(node: Parsed, message: str) -> NoReturn:
    raise FormulaError(message, first_token(node).start_pos)


def bracket_kind(node: Parsed) -> str:
    """The opening bracket, or "" if this is no bracket."""
    return str(node.children[0]) if is_branch(node, "bracket") else ""


def mark_of(script: Branch) -> str:
    """^, _, !, or the name of a method."""
    return str(script.children[0])


def unwrapped(node: Parsed) -> Parsed:
    """Without the sum of one term, and the product of one factor, that the grammar puts around everything."""
    while isinstance(node, Tree) and node.data in ("sum", "product", "item") and len(node.children) == 1:
        node = node.children[0]
    return node


def inside(node: Parsed) -> Parsed:
    """What one pair of brackets holds; or the node itself, if it is no such pair."""
    node = unwrapped(node)
    if is_branch(node, "bracket") and len(node.children) == 2 and node.children[0] != "|":
        return unwrapped(node.children[1])
    return node


def without_braces(node: Parsed) -> Parsed:
    """TeX's braces around one thing print nothing."""
    while is_branch(node, "bracket") and node.children[0] == "{" and len(node.children) == 2:
        node = inside(node)
    return node


def entries(node: Parsed) -> list[Parsed]:
    node = unwrapped(node)
    if not is_branch(node, "bracket"):
        refuse(node, "a list in brackets is needed here")
    return node.children[1:]


class Sides(NamedTuple):
    left: Parsed
    right: Parsed


def sides_of(node: Parsed, relation: str) -> Sides | None:
    """None, unless this is two sides with that relation between them."""
    if is_branch(node, "relation") and node.children[1::2] == [relation]:
        return Sides(node.children[0], node.children[2])
    return None


def letters_in(node: Parsed) -> set[str]:
    tokens = node.scan_values(lambda token: True) if isinstance(node, Tree) else [node]
    return {str(token) for token in tokens if token.type == "NAME"}


@dataclass(frozen=True)
class Factor:
    """A primary, such as a letter or a bracket, with its scripts and the signs before it."""

    item: Branch  # or a bar that evaluates at a point
    operator: str = ""  # "*", "/", or "" when it merely stands beside the one before
    negated: bool = False

    @property
    def is_bar(self) -> bool:
        return self.item.data == "point"

    @property
    def primary(self) -> Parsed:
        return self.item.children[0]

    @property
    def scripts(self) -> list[Branch]:
        return [script for script in self.item.children[1:] if isinstance(script, Tree)]

    @property
    def marks(self) -> set[str]:
        return {mark_of(script) for script in self.scripts}

    def scripts_by_mark(self) -> dict[str, Parsed]:
        """What follows each mark. A repeated mark, a signed exponent and a factorial are refused."""
        scripts = {mark_of(script): script.children[-1] for script in self.scripts}
        if len(scripts) < len(self.scripts) or any(len(script.children) != 2 for script in self.scripts):
            refuse(self.item, "cannot read these subscripts and superscripts")
        return scripts


def factors_of(node: Parsed) -> list[Factor]:
    """A product's factors. Anything else is one factor."""
    node = unwrapped(node)
    if not is_branch(node, "product"):
        return [Factor(node if is_branch(node, "item") else Tree("item", [node]))]
    factors = []
    operator = ""
    negated = False
    for child in node.children:
        if isinstance(child, Tree):
            factors.append(Factor(child, operator, negated))
            operator = ""
            negated = False
        elif child.type == "TIMES":
            operator = str(child)
        else:
            negated = child == "-"
    return factors
