"""A chain a = b = c, as it is written."""

from __future__ import annotations

from dataclasses import dataclass, field

from exactsub.manuscripts.documents.parts import Row
from exactsub.manuscripts.formulas import spellings
from exactsub.manuscripts.formulas.atoms import Atom, Kind, visible, walk

_STACKED = (r"\stackrel", r"\overset", r"\underset")


@dataclass(eq=False)
class Side:
    text: str
    relation: str  # the one before it, as `spellings.RELATIONS` names it; "" for the first of a chain
    sign: str  # that relation as it was written
    row: Row  # where it ends
    offset: int  # where it starts, in the manuscript
    atoms: list[Atom]
    qualified: bool = False  # something stands over the relation, such as the d of "equal in distribution"

    @property
    def is_symbol(self) -> bool:
        """With any scripts and arguments, but no arithmetic."""
        shown = visible(self.atoms)
        is_head = bool(shown) and shown[0].kind in (Kind.LETTER, Kind.WORD)
        return is_head and all(atom.kind is Kind.BRACKET for atom in shown[1:])

    @property
    def letter(self) -> str | None:
        """If it is just one."""
        return self.atoms[0].name if len(self.atoms) == 1 and self.atoms[0].is_plain_letter else None


@dataclass(eq=False)
class Chain:
    sides: list[Side]
    row: int  # in which it ends
    lead: str = ""  # the words before it in the display
    implied: bool = False  # a sign or word of consequence leads to it
    listed: list[Side] = field(default_factory=list)  # what follows after commas, as in i = 1, 2, ...
    conditions: list[Chain] = field(default_factory=list)
    words: list[str] = field(default_factory=list)  # beside it, which may qualify it
    may_be_cut: bool = False  # its sides may not begin and end where they were taken to

    @property
    def text(self) -> str:
        return " ".join(part for side in self.sides for part in (side.sign, side.text) if part)

    @property
    def letters(self) -> set[str]:
        """Those of its conditions too."""
        sides = (side for chain in (self, *self.conditions) for side in chain.sides)
        return {atom.name for side in sides for atom in walk(side.atoms) if atom.kind is Kind.LETTER}


def relation_of(atom: Atom) -> str | None:
    sign = unstacked(atom)
    above = "".join(part.name for part in atom.inside) if sign is not atom else ""
    if sign.mark == "=" and ("def" in above or above in ("Delta", r"\triangle")):
        return spellings.DEFINES
    return spellings.RELATIONS.get(sign.mark)


def unstacked(atom: Atom) -> Atom:
    is_stacked = atom.kind is Kind.COMMAND and atom.name in _STACKED and len(atom.parts[1]) == 1
    return atom.parts[1][0] if is_stacked else atom
