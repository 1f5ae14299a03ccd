"""What reads as arithmetic, but is as likely to be meant as something else."""

from collections.abc import Iterator, Sequence

from exactsub.manuscripts.formulas import spellings
from exactsub.manuscripts.formulas.atoms import Atom, Kind, visible, walk

_DIVISIONS = ("/", r"\div", "÷")


def doubts_in(atoms: Sequence[Atom]) -> list[str]:
    """Each says how it was read."""
    lists = [atoms, *(part for atom in walk(atoms) for part in atom.parts)]
    return list(dict.fromkeys(doubt for written in lists for doubt in _in_list(visible(written))))


def _in_list(atoms: Sequence[Atom]) -> Iterator[str]:
    for n, atom in enumerate(atoms):
        before, after = atoms[max(n - 1, 0) : n], atoms[n + 1 : n + 3]
        if atom.kind is Kind.BRACKET and _is_needless(atom, [*before, *after[:1]]):
            yield "its brackets only group"  # they may be a floor, a class, a cycle or a Legendre symbol
        is_touched = atom.kind is Kind.NUMBER and bool(after) and after[0].start == atom.end
        if is_touched and "." in atom.name and after[0].name == "(" and _is_digits(after[0].inside):
            yield "a bracket after a decimal is a factor"  # or its period
        if is_touched and after[0].name == "e" and not after[0].has_scripts:
            yield "e is Euler's number"  # or a power of ten
        is_bare_log = atom.name in ("log", "ln") and bool(after) and after[0].kind is Kind.NUMBER
        if is_bare_log and [x.mark for x in after[1:]] in ([r"\cdot"], [r"\times"]):
            yield "the logarithm is of one factor only"
    for term in _terms(atoms):
        if sum(atom.mark in _DIVISIONS for atom in term) > 1:
            yield "it divides from left to right"


def _is_needless(bracket: Atom, neighbours: Sequence[Atom]) -> bool:
    inside = visible(bracket.inside)
    has_letters = any(atom.kind is Kind.LETTER for atom in walk(inside))
    if (
        has_letters
        or bracket.name not in ("(", "[", r"\{")
        or any(x.mark in spellings.SIGNS | {","} for x in inside)
    ):
        return False
    if bracket.name != "(":
        return True
    stands_alone = not bracket.has_scripts and all(x.mark in spellings.SIGNS for x in neighbours)
    return stands_alone and len(inside) == 1 and not inside[0].has_scripts and "." not in inside[0].name


def _is_digits(atoms: Sequence[Atom]) -> bool:
    return len(atoms) == 1 and atoms[0].name.isdigit()


def _terms(atoms: Sequence[Atom]) -> Iterator[list[Atom]]:
    """What + and - separate, and a sign of multiplication too."""
    term: list[Atom] = []
    for atom in atoms:
        if atom.mark in spellings.SIGNS | {",", "*", r"\cdot", r"\times"} or atom.kind is Kind.GAP:
            yield term
            term = []
        else:
            term.append(atom)
    yield term
