"""Find d/dp and its relatives, which the grammar sees as fractions and products of letters."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

from lark import Tree

from exactsub.notation.reading.meaning.parse_nodes import (
    Factor,
    Parsed,
    factors_of,
    inside,
    is_branch,
    is_token,
    letters_in,
    mark_of,
    refuse,
    without_braces,
)
from exactsub.notation.reading.vocabulary import PARTIAL

_DIFFERENTIALS = {"d", PARTIAL}
_FACTORS_OF_BARE_OPERATOR = 3  # d, /d and p
_EXAMPLE = r"write a derivative like \frac{d^2}{dp^2} p^3, and a product with \cdot"


@dataclass(frozen=True)
class Differential:
    """The dp^2 below the line."""

    letter: Parsed
    order: Parsed | None  # None is 1


@dataclass(frozen=True)
class Operator:
    differentials: list[Differential]
    total_order: Parsed | None  # as written above the line; None is 1
    body: list[Factor]  # empty if the formula follows the operator
    length: int  # in factors


def operator_at(factors: Sequence[Factor]) -> Operator | None:
    """The derivative that these factors begin with, if any."""
    head = factors[0]
    if _is_differential(head):
        return _with_subscript(head) or _with_slash(factors)
    if fraction := _fraction(head.primary):
        operator = _from_fraction(*fraction)
        if operator and head.scripts:
            refuse(head.item, _EXAMPLE)
        return operator
    return _in_brackets(head)


def _in_brackets(head: Factor) -> Operator | None:
    """(d/dp), with the formula after the bracket."""
    if head.scripts or not is_branch(head.primary, "bracket"):
        return None
    content = inside(head.primary)
    if content is head.primary:  # a list, or an absolute value
        return None
    inner = factors_of(content)
    operator = operator_at(inner) if len(inner) <= _FACTORS_OF_BARE_OPERATOR else None
    if operator and not operator.body and operator.length == len(inner):
        return replace(operator, length=1)
    return None


def _is_differential(factor: Factor) -> bool:
    letter = without_braces(factor.primary)
    return is_token(letter, "NAME") and letter in _DIFFERENTIALS


def _fraction(node: Parsed) -> tuple[Parsed, Parsed] | None:
    """Its top and bottom, if this is a fraction."""
    if is_branch(node, "command") and node.children[0] == "frac":
        return node.children[1], node.children[2]
    if is_branch(node, "infix") and node.children[2] == "frac":
        return node.children[1], node.children[3]
    return None


def _with_subscript(head: Factor) -> Operator | None:
    r"""\partial_p, or \partial_p^2."""
    scripts = head.scripts_by_mark() if head.primary == PARTIAL else {}
    if "_" not in scripts:
        return None
    order = scripts.get("^")
    return Operator([Differential(inside(scripts["_"]), order)], total_order=order, body=[], length=1)


def _with_slash(factors: Sequence[Factor]) -> Operator | None:
    """d/dp, or d^2 f/dp ds."""
    slash = next((n for n in range(1, len(factors)) if factors[n].operator), None)
    if slash is None or factors[slash].operator != "/" or not _holds_differential(factors[slash : slash + 2]):
        return None
    end = slash + 2
    while _holds_differential(factors[end : end + 2]) and not factors[end].operator:
        end += 2
    return _operator(factors[:slash], factors[slash:end], length=end)


def _from_fraction(top: Parsed, bottom: Parsed) -> Operator | None:
    above, below = factors_of(inside(top)), factors_of(inside(bottom))
    begin_alike = above[0].primary == below[0].primary
    product_below = len(below) > 1 and not below[1].operator
    if product_below and begin_alike and above[0].primary in ("delta", "D"):
        refuse(top, r"is this a derivative? Write it with d or \partial, or a product with \cdot")
    bracketed = factors_of(inside(below[0].primary))  # as in (dp)^2
    if letters_in(top) & _DIFFERENTIALS and (_holds_differential(below) or _holds_differential(bracketed)):
        return _operator(above, below, length=1)
    return None


def _holds_differential(factors: Sequence[Factor]) -> bool:
    return any(_is_differential(a) and not b.operator for a, b in zip(factors, factors[1:]))


def _operator(above: Sequence[Factor], below: Sequence[Factor], length: int) -> Operator:
    if not _is_list_of_differentials(below) or not _begins_with_power_of_d(above):
        refuse(above[0].item, _EXAMPLE)
    differentials = []
    for letter in below[1::2]:
        labels = [script for script in letter.scripts if mark_of(script) != "^"]
        without_order = Tree("item", [letter.primary, *labels])
        differentials.append(Differential(without_order, letter.scripts_by_mark().get("^")))
    total_order = above[0].scripts_by_mark().get("^")
    return Operator(differentials, total_order, body=list(above[1:]), length=length)


def _is_list_of_differentials(factors: Sequence[Factor]) -> bool:
    """A bare d and a letter in turn, side by side."""
    marks, letters = factors[::2], factors[1::2]
    if len(marks) != len(letters) or any(factor.operator for factor in factors[1:]):
        return False
    all_bare = all(_is_differential(mark) and not mark.scripts for mark in marks)
    return all_bare and all(is_token(letter.primary, "NAME") for letter in letters)


def _begins_with_power_of_d(factors: Sequence[Factor]) -> bool:
    """d or d^n, alone or with a formula right beside it."""
    if len(factors) > 1 and factors[1].operator:
        return False
    return _is_differential(factors[0]) and set(factors[0].scripts_by_mark()) <= {"^"}
