"""Find d/dp and its relatives, which the grammar sees as fractions and products of letters."""

from collections.abc import Sequence
from dataclasses import dataclass

from lark import Tree

from exactsub.notation.reading.parse_nodes import (
    Factor,
    Parsed,
    factors_of,
    inside,
    is_branch,
    is_token,
    letters_in,
    refuse,
    without_braces,
)
from exactsub.notation.reading.vocabulary import PARTIAL

_DIFFERENTIALS = {"d", PARTIAL}
_EXAMPLE = r"write a derivative like \frac{d^2}{dp^2} p^3, and a product with \cdot"


@dataclass(frozen=True)
class Operator:
    """An order of None is 1."""

    variables: list[tuple[Parsed, Parsed | None]]  # each with its order
    total_order: Parsed | None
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
    if is_branch(head.primary, "bracket") and not head.scripts and inside(head.primary) is not head.primary:
        inner = factors_of(inside(head.primary))
        operator = operator_at(inner) if len(inner) <= 3 else None
        if operator and not operator.body and operator.length == len(inner):
            return Operator(operator.variables, operator.total_order, [], length=1)
    return None


def _is_differential(factor: Factor) -> bool:
    letter = without_braces(factor.primary)
    return is_token(letter, "NAME") and letter in _DIFFERENTIALS


def _fraction(node: Parsed) -> tuple[Parsed, Parsed] | None:
    if is_branch(node, "command") and node.children[0] == "frac":
        return node.children[1], node.children[2]
    if is_branch(node, "infix") and node.children[2] == "frac":
        return node.children[1], node.children[3]
    return None


def _with_subscript(head: Factor) -> Operator | None:
    scripts = head.scripts_by_mark() if head.primary == PARTIAL else {}
    if "_" not in scripts:
        return None
    return Operator([(inside(scripts["_"]), scripts.get("^"))], scripts.get("^"), [], length=1)


def _with_slash(factors: Sequence[Factor]) -> Operator | None:
    slash = next((n for n, factor in enumerate(factors) if n and factor.operator), 0)
    below = factors[slash : slash + 2]
    if not slash or below[0].operator != "/" or not _holds_differential(below):
        return None
    end = slash + 2
    while _holds_differential(factors[end : end + 2]) and not factors[end].operator:
        end += 2
    return _operator(factors[:slash], factors[slash:end], length=end)


def _from_fraction(top: Parsed, bottom: Parsed) -> Operator | None:
    above, below = factors_of(inside(top)), factors_of(inside(bottom))
    if len(below) > 1 and not below[1].operator and above[0].primary == below[0].primary in ("delta", "D"):
        refuse(top, r"is this a derivative? Write it with d or \partial, or a product with \cdot")
    bracketed = factors_of(inside(below[0].primary))  # as in (dp)^2
    if letters_in(top) & _DIFFERENTIALS and (_holds_differential(below) or _holds_differential(bracketed)):
        return _operator(above, below, length=1)
    return None


def _holds_differential(factors: Sequence[Factor]) -> bool:
    return any(_is_differential(a) and not b.operator for a, b in zip(factors, factors[1:]))


def _operator(above: Sequence[Factor], below: Sequence[Factor], length: int) -> Operator:
    marks, letters = below[::2], below[1::2]
    well_formed = (
        len(marks) == len(letters)
        and all(_is_differential(mark) and not mark.scripts for mark in marks)
        and all(is_token(letter.primary, "NAME") for letter in letters)
        and not any(factor.operator for factor in (*below[1:], *above[1:2]))
    )
    if not well_formed or not _is_differential(above[0]) or set(above[0].scripts_by_mark()) - {"^"}:
        refuse(above[0].item, _EXAMPLE)
    variables: list[tuple[Parsed, Parsed | None]] = []
    for letter in letters:
        labels = [script for script in letter.scripts if script.children[0] != "^"]
        variables.append((Tree("item", [letter.primary, *labels]), letter.scripts_by_mark().get("^")))
    return Operator(variables, above[0].scripts_by_mark().get("^"), list(above[1:]), length)
