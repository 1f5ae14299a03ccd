"""What each part of a formula is read with: the source, what is in scope, and a way to read its own parts."""

from abc import ABC, abstractmethod
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager

from exactsub.notation import tree
from exactsub.notation.reading.meaning.parse_nodes import Factor, Parsed, refuse
from exactsub.notation.reading.tokens.scanner import Scanner
from exactsub.notation.tree import Node


class Context(ABC):
    def __init__(self, scanned: Scanner, log_base: int | None, bound: Mapping[str, Node]) -> None:
        self.source = scanned.source
        self.spaced = scanned.spaced  # positions of the tokens that follow a visible space
        self.letters = {str(token) for token in scanned.tokens if token.type == "NAME"}
        self.log_base = log_base
        self.bound = bound  # the values of placeholders
        self.indices: list[str] = []  # bound by the sums, limits and such around the part that is being read
        self.notes = list(scanned.notes)  # the conventions that were applied
        self.bare_log = False  # whether a log had no base

    @abstractmethod
    def value(self, node: Parsed) -> Node:
        """The tree of any part: a number, a matrix or a condition."""

    @abstractmethod
    def product(self, factors: Sequence[Factor]) -> Node:
        """The tree of some of a product's factors, such as those that an operator reaches."""

    @contextmanager
    def binding(self, letter: str) -> Iterator[None]:
        self.indices.append(letter)
        try:
            yield
        finally:
            self.indices.pop()

    def number(self, node: Parsed) -> Node:
        """A value that can take part in arithmetic. It may be a matrix."""
        value = self.value(node)
        if isinstance(value, tree.Condition):
            refuse(node, "a condition stands where a number is needed")
        return value

    def scalar(self, node: Parsed) -> Node:
        value = self.number(node)
        if isinstance(value, tree.Matrix):
            refuse(node, "a list or matrix stands where one number is needed")
        return value

    def condition(self, node: Parsed) -> tree.Condition:
        value = self.value(node)
        if not isinstance(value, tree.Condition):
            refuse(node, "a condition such as p < 1/2 is needed here")
        return value

    def variable(self, node: Parsed) -> str:
        value = self.value(node)
        if not isinstance(value, tree.Name):
            refuse(node, "one variable is needed here")
        return value.name
