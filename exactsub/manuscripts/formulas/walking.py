"""What the readers of each kind of term share: a way to read the parts inside, and verbatim terms."""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from typing import NamedTuple

from exactsub.manuscripts.formulas import spellings
from exactsub.manuscripts.formulas.atoms import Atom, Kind, visible, walk
from exactsub.manuscripts.formulas.terms import Head, Role, Term
from exactsub.manuscripts.formulas.usage import Usage
from exactsub.notation import tree
from exactsub.notation.tree import Node
from exactsub.support.errors import FormulaError


class Found(NamedTuple):
    value: Node
    length: int  # in atoms


class Walk(ABC):
    def __init__(self, text: str, usage: Usage) -> None:
        self.text = text
        self.usage = usage
        self.guesses: list[str] = []  # readings that may not be the author's

    @abstractmethod
    def formula(self, atoms: Sequence[Atom]) -> Node:
        """It raises `FormulaError` if they cannot be read."""

    def number(self, atoms: Sequence[Atom]) -> Node:
        """One number, verbatim if need be."""
        try:
            value = self.formula(atoms)
        except FormulaError:
            return verbatim(atoms)
        return verbatim(atoms) if isinstance(value, tree.Condition | tree.Matrix) else value

    def raised(self, value: Node, atom: Atom) -> Node:
        """To the power that stands on `atom`."""
        if atom.below is not None or atom.primes:
            raise FormulaError("a bracket has a subscript or a prime")
        return value if atom.above is None else self.power(value, atom.above)

    def power(self, base: Node, above: Sequence[Atom]) -> Node:
        exponent = self.formula(above)
        if isinstance(exponent, tree.Condition | tree.Matrix) or isinstance(base, tree.Matrix):
            raise FormulaError("this power is not one of a number to a number")
        return tree.Power(base, exponent)


def verbatim(atoms: Sequence[Atom]) -> Term:
    """Some function of the letters in these atoms, and the same one wherever they are written alike."""
    letters = sorted({atom.name for atom in walk(atoms) if atom.kind is Kind.LETTER} - {"e", "pi"})
    return Term(Head(spelling_of(atoms), Role.VERBATIM), tuple(map(tree.Name, letters)))


def spelling_of(atoms: Sequence[Atom]) -> str:
    return " ".join(map(_spelling, visible(atoms)))


def _spelling(atom: Atom) -> str:
    text = atom.font + atom.name + "".join(f"{{{spelling_of(part)}}}" for part in atom.parts)
    if atom.kind is Kind.GRID:
        text += "".join(part.name for part in atom.inside if part.kind in (Kind.GAP, Kind.ROW))
    for mark, script in (("_", atom.below), ("^", atom.above)):
        if script is not None:
            text += f"{mark}{{{spelling_of(script)}}}"
    return text + "'" * atom.primes


def product_length(atoms: Sequence[Atom]) -> int:
    """How many of the atoms come before the next + or -, or before whatever else ends a term."""
    ends = spellings.SIGNS | spellings.RELATIONS.keys() | {",", ";"}
    bars = 0
    for n, atom in enumerate(atoms):
        bars += atom.mark == "|"
        follows_operator = n > 0 and atoms[n - 1].mark in spellings.OPERATORS
        is_cell = atom.kind is Kind.GAP and "&" in atom.name and atoms[n + 1 : n + 2] != []
        if (
            bars % 2 == 0
            and not follows_operator
            and (atom.mark in ends or is_cell or atom.kind is Kind.PROSE)
        ):
            return n
    if bars % 2:
        raise FormulaError("it is not clear which bars belong together")
    return len(atoms)


def bracket_after(atoms: Sequence[Atom], start: int, kinds: Sequence[str]) -> int | None:
    """The place of the bracket that comes next from `start` on, with only small spaces before it."""
    for n in range(start, len(atoms)):
        if atoms[n].kind is not Kind.SPACE:
            return n if atoms[n].kind is Kind.BRACKET and atoms[n].name in kinds else None
    return None
