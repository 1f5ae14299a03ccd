"""What a manuscript writes that is not arithmetic. A scope may give it a value; otherwise it is opaque."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from enum import Enum, auto
from functools import lru_cache
from typing import NamedTuple

from flint import fmpq

from exactsub.notation import tree
from exactsub.notation.tree import Node

# Beside the capitals, these often name random variables.
_RANDOM_GREEK = frozenset("xi eta zeta tau epsilon omega chi".split())


class Role(Enum):
    NAME = auto()  # such as a_n, f(x) or G_n'(s)
    OPERATOR = auto()  # E, Var, Cov or P
    UNIQUE = auto()  # such as O(h), of which no two need be equal
    VERBATIM = auto()  # not read at all: some function of the letters in it


@dataclass(frozen=True)
class Head:
    letter: str
    role: Role = Role.NAME
    font: str = ""
    label: str = ""  # a superscript that is no power, or a subscript that is no index
    indices: int = 0  # how many of the term's arguments stand in its scripts
    primes: int = 0
    conditional: bool = False  # of an operator, whose last argument is then what is given

    @property
    def name(self) -> str:
        marks = "'" * self.primes + "_" * self.indices + "|" * self.conditional
        return " ".join(part for part in (self.font, self.letter, self.label) if part) + marks

    @property
    def is_total(self) -> bool:
        return True

    def at(self, arguments: Sequence[fmpq]) -> None:
        return None


@dataclass(frozen=True, eq=False)
class Term(tree.Foreign):
    function: Head

    @property
    def head(self) -> Head:
        return self.function

    @property
    def indices(self) -> tuple[Node, ...]:
        return self.arguments[: self.head.indices]

    @property
    def inputs(self) -> tuple[Node, ...]:
        """The arguments in its brackets."""
        return self.arguments[self.head.indices :]

    def with_inputs(self, *inputs: Node) -> Term:
        return replace(self, arguments=(*self.indices, *inputs))

    def is_operator(self, *names: str) -> bool:
        return self.head.role is Role.OPERATOR and (not names or self.head.letter in names)


class Gathering(tree.OverRange):
    """An integral, or a sum with no plain range. It is linear in its `body`, and `low` describes its range.

    The letters in `high` may vary with the index too, as j may in a sum over i < j.
    """


ORDER = "()"  # the label of f^{(n)}, whose last index is then n
RAISED = "^"  # of a name whose superscript, its last index, is no power
VARYING = "varying"  # of the y in dy/dx, whose argument is then x
INTEGRAL = Head("integral")  # the range of one; its arguments are its two limits, if it has them
WITH_PARAMETERS = Head("with parameters")  # of E(X_i)(p, k), whose first argument is E(X_i)
DOTTED_LIST = Head("list with dots")  # its arguments are the entries before the dots


def terms_in(node: Node) -> Iterator[Term]:
    return (part for part in tree.walk(node) if isinstance(part, Term))


def outermost_terms(node: Node) -> list[Term | Gathering]:
    if isinstance(node, Term | Gathering):
        return [node]
    return [term for child in node.children for term in outermost_terms(child)]


def is_closed(node: Node) -> bool:
    """Whether it is all arithmetic."""
    if "_is_closed" not in vars(node):  # it is asked at every level of every walk
        vars(node)["_is_closed"] = not isinstance(node, Term | Gathering) and all(
            map(is_closed, node.children)
        )
    return bool(vars(node)["_is_closed"])


def is_random_letter(letter: str) -> bool:
    return letter[0].isupper() or letter in _RANDOM_GREEK


def may_be_random(node: Node) -> bool:
    """By the usual choice of letters. An expectation or probability is a number, unless it is conditional."""
    if isinstance(node, tree.Name):
        return is_random_letter(node.name)
    if isinstance(node, Term):
        if node.is_operator():
            return node.head.conditional and not _is_event(node.arguments[-1])
        if node.head.role is not Role.NAME or is_random_letter(node.head.letter):
            return True
        return any(map(may_be_random, node.inputs))  # the X of mu_X is only a label
    return any(map(may_be_random, node.children))


def _is_event(given: Node) -> bool:
    """Rather than a random variable, as the X of E[Y | X] is."""
    return (
        all(map(_is_event, given.parts)) if isinstance(given, tree.And) else isinstance(given, tree.Condition)
    )


class Shape(NamedTuple):
    """A term as a function of numbers: P(X_n = j + 1) is P(X_# = #), of n and j + 1."""

    key: str
    arguments: tuple[Node, ...]


@lru_cache(maxsize=4096)
def shape_of(node: Term | Gathering) -> Shape:
    arguments: list[Node] = []
    if isinstance(node, Gathering):
        body = tree.replaced(node.body, {node.index: tree.Name("#index")})
        varying = {"#index"}
        key = _outline(body, lambda part: not varying.isdisjoint(part.free_names), arguments)
        return Shape(f"gathered {key}", (*arguments, node.low))
    if not node.is_operator():
        return Shape(f"{node.head.name}/{len(node.arguments)}", node.arguments)
    is_kept = may_be_random if any(map(may_be_random, node.inputs)) else _holds_letters
    inner = ",".join(_outline(part, is_kept, arguments) for part in node.inputs)
    if is_kept is _holds_letters:
        arguments += map(tree.Name, sorted(node.free_names))
    return Shape(f"{node.head.name}[{inner}]", (*node.indices, *arguments))


def _holds_letters(node: Node) -> bool:
    return bool(node.free_names) or isinstance(node, Term)


def _outline(node: Node, is_kept: Callable[[Node], bool], arguments: list[Node]) -> str:
    """The node as text, with # for each part that is not kept. Those parts are added to `arguments`."""
    if not is_kept(node) and not isinstance(node, tree.Condition):
        arguments.append(node)
        return "#"
    match node:
        case tree.Name(name):
            if name.isupper() and len(name) == 1:  # such as N, which a sum outside may run over
                arguments.append(node)
            return name
        case tree.OverRange() | tree.Limit() | tree.At() | tree.Coefficient() | tree.Derivative():
            arguments += map(tree.Name, sorted(name for name in node.free_names if not name.startswith("#")))
            return repr(node)
        case Term():
            kind = node.head.name
        case tree.Call(function, _):
            kind = function.value
        case tree.Comparison(_, operator, _):
            kind = operator
        case _:
            kind = type(node).__name__
    return f"{kind}({','.join(_outline(child, is_kept, arguments) for child in node.children)})"
