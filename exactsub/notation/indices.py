"""Letters that count: a fresh one for a sum, a bound moved by a number, and a limit through whole numbers."""

import itertools
from collections.abc import Collection

from exactsub.notation import tree
from exactsub.notation.tree import Function, Node

_INDEX_LETTERS = "jlruvw"
_SEQUENCE_LETTERS = frozenset("ijkmn")


def unused_index(*parts: Node, taken: Collection[str] = ()) -> str:
    """A letter that none of these parts has, free or bound."""
    nodes = [node for part in parts for node in tree.walk(part)]
    used = {node.name for node in nodes if isinstance(node, tree.Name)}
    used |= {node.index for node in nodes if isinstance(node, tree.OverRange)}
    letters = itertools.chain(_INDEX_LETTERS, (f"j_{n}" for n in itertools.count(1)))
    return next(letter for letter in letters if letter not in used and letter not in taken)


def shifted(node: Node, step: int) -> Node:
    """node + step, in which the step is added to a number that ends the node."""
    if step == 0 or node in (tree.INFINITY, tree.MINUS_INFINITY):
        return node
    terms = list(node.terms) if isinstance(node, tree.Add) else [node]
    total = tree.number(step).value
    match terms[-1]:
        case tree.Number(value):
            total += value
            terms.pop()
        case tree.Negate(tree.Number(value)):
            total -= value
            terms.pop()
    if total != 0 or not terms:
        terms.append(tree.Negate(tree.Number(-total)) if total < 0 else tree.Number(total))
    return terms[0] if len(terms) == 1 else tree.Add(tuple(terms))


def limit_of(
    body: Node, variable: str, point: Node, side: tree.Side, whole: bool | None = None
) -> tree.Limit:
    """At infinity there is one side only. Unless `whole` says, a letter that counts is whole there."""
    if point not in (tree.INFINITY, tree.MINUS_INFINITY):
        return tree.Limit(body, variable, point, side)
    if whole is None:
        whole = variable in _SEQUENCE_LETTERS or (_counts(variable, body) and not _is_rounded(variable, body))
    return tree.Limit(body, variable, point, whole=whole)


def _is_rounded(letter: str, body: Node) -> bool:
    """Whether the floor of the letter itself is taken, which shows that it is real."""
    roundings = [tree.Call(function, (tree.Name(letter),)) for function in (Function.FLOOR, Function.CEILING)]
    return any(node in roundings for node in tree.walk(body))


def _counts(letter: str, body: Node) -> bool:
    """Whether it stands where a whole number is needed."""
    for node, bound in tree.walk_with_bound(body):
        if letter not in bound and any(letter in unrounded_names(part) for part in _whole_parts(node)):
            return True
    return False


def _whole_parts(node: Node) -> tuple[Node, ...]:
    match node:
        case tree.OverRange(_, _, low, high):
            return low, high
        case tree.Call(Function.FACTORIAL | Function.BINOMIAL, arguments) if not isinstance(node, tree.Gamma):
            return arguments[-1:]
        case tree.Coefficient(_, _, order) | tree.Derivative(_, _, order):
            return (order,)
        case tree.Power(base, exponent) if _is_negative_number(base):
            return (exponent,)
    return ()


def unrounded_names(node: Node) -> frozenset[str]:
    """The free names outside floors and ceilings, which are whole whatever they hold."""
    if isinstance(node, tree.Call) and node.function in (Function.FLOOR, Function.CEILING):
        return frozenset()
    if not node.children:
        return node.free_names
    return node.free_names & frozenset().union(*map(unrounded_names, node.children))


def _is_negative_number(node: Node) -> bool:
    match node:
        case tree.Number(value):
            return value < 0
        case tree.Negate(operand):
            return not operand.free_names and not _is_negative_number(operand)
        case tree.Divide(top, bottom):
            return not node.free_names and _is_negative_number(top) != _is_negative_number(bottom)
    return False
