"""The small changes that would undo a slip of the pen: a sign, a digit, an exponent, a limit, a letter."""

from collections.abc import Iterator, Sequence, Set
from enum import IntEnum
from typing import NamedTuple

from exactsub.manuscripts.formulas import spellings
from exactsub.manuscripts.formulas.atoms import Atom, Kind, parse, visible, walk
from exactsub.manuscripts.reports.records import Edit

_CONTEXT = 2  # atoms that are shown on each side of a sign


class Size(IntEnum):
    """The likelier slips come first."""

    SIGN = 0
    NEIGHBOUR = 1  # a digit that is off by one
    BOUND = 2  # an exponent, index or limit that is off by one
    DIGIT = 3
    MISSING = 4  # a square, a factorial, a minus or a factor that is lacking, or too much
    LETTER = 5


class Change(NamedTuple):
    size: Size
    start: int
    stop: int
    new: str
    shown: tuple[int, int]  # the part of the text that is quoted

    def applied_to(self, text: str) -> str:
        return text[: self.start] + self.new + text[self.stop :]

    def described(self, text: str) -> Edit:
        start, end = self.shown
        new = text[start : self.start] + self.new + text[self.stop : end]
        return Edit(*(" ".join(part.split()) for part in (text[start:end], new, self.applied_to(text))))


def changes(text: str, letters: Set[str]) -> list[Change]:
    """`letters` are the spellings that may have been meant in place of another."""
    atoms = parse(text).atoms
    found = list(_in_list(atoms, text, letters, owner=None))
    for atom in walk(atoms):
        found += _of_scripts(atom, text)
        for inner in atom.lists:
            is_script = inner is atom.below or inner is atom.above
            found += _in_list(inner, text, letters, owner=atom if is_script or _is_short(atom) else None)
    return sorted(found, key=lambda change: change.size)


def _is_short(atom: Atom) -> bool:
    return atom.end - atom.start <= 24


def _in_list(written: Sequence[Atom], text: str, letters: Set[str], owner: Atom | None) -> Iterator[Change]:
    atoms = visible(written)
    is_bare_argument = len(atoms) == 1 and text[: atoms[0].start].rstrip()[-1:] not in ("{", "(", "[", "")
    for n, atom in enumerate(atoms):
        near = atoms[max(n - _CONTEXT, 0) : n + _CONTEXT + 1]
        near = [x for x in near if _is_short(x) or x is atom] if not all(map(_is_short, near)) else near
        shown = (owner.start, owner.end) if owner else (near[0].start, near[-1].end)
        if owner is None and not all(map(_is_short, atoms[max(n - 1, 0) : n + 2])):
            shown = (atoms[max(n - 1, 0)].start, atoms[min(n + 1, len(atoms) - 1)].end)
        if atom.mark in ("+", "-"):
            yield Change(Size.SIGN, atom.start, atom.stop, "-" if atom.mark == "+" else "+" * (n > 0), shown)
        elif n == 0 and not is_bare_argument and atom.kind is not Kind.MARK:
            yield Change(Size.MISSING, atom.start, atom.start, "-", shown)
        kinds = {atom.kind, atoms[n - 1].kind} if n > 0 else {Kind.MARK}
        is_wide = text[: atom.start].endswith("  ")
        if Kind.MARK not in kinds and (kinds != {Kind.LETTER} or is_wide):  # a lost sign
            yield from (Change(Size.MISSING, atom.start, atom.start, f" {sign} ", shown) for sign in "+-")
        if n == 0 and atom.mark == "-":
            yield Change(Size.MISSING, atom.start, atom.start, "1", shown)
        starts_term = n == 0 or atoms[n - 1].mark in ("+", "-")
        if starts_term and not is_bare_argument and atom.kind in (Kind.LETTER, Kind.BRACKET):
            yield from (Change(Size.MISSING, atom.start, atom.start, digit, shown) for digit in "234")
        is_last_term = n > 1 and atoms[n - 1].mark in ("+", "-") and n == len(atoms) - 1
        if atom.kind is Kind.NUMBER and is_last_term and not atom.has_scripts:
            yield Change(Size.SIGN, atoms[n - 1].start, atom.end, "", shown)
        if atom.kind is Kind.NUMBER:
            yield from _of_number(atom, shown)
            is_factor = n + 1 < len(atoms) and atoms[n + 1].kind is not Kind.MARK and not atom.has_scripts
            if is_factor:
                yield Change(Size.MISSING, atom.start, atom.stop, "", shown)
        if atom.mark == "!":
            yield Change(Size.MISSING, atom.start, atom.stop, "", shown)
        if atom.kind is Kind.LETTER and not atom.font and text[atom.start : atom.stop] in letters:
            own = text[atom.start : atom.stop]
            for other in sorted(letters - {own}):
                if other.lstrip("\\")[0].isupper() == own.lstrip("\\")[0].isupper():
                    yield Change(
                        Size.LETTER,
                        atom.start,
                        atom.stop,
                        f" {other} " if "\\" in own + other else other,
                        shown,
                    )
        if atom.kind in (Kind.LETTER, Kind.BRACKET) and atom.above is None and not is_bare_argument:
            yield Change(Size.MISSING, atom.end, atom.end, "^2", shown)


def _of_number(atom: Atom, shown: tuple[int, int]) -> Iterator[Change]:
    for place, digit in enumerate(atom.name, atom.start):
        if digit.isdigit():
            for other in set(range(10)) - {int(digit)}:
                size = Size.NEIGHBOUR if abs(other - int(digit)) == 1 else Size.DIGIT
                yield Change(size, place, place + 1, str(other), shown)


def _of_scripts(atom: Atom, text: str) -> Iterator[Change]:
    shown = (atom.start, atom.end)
    for script in filter(None, (atom.below, atom.above)):
        start, end = script[0].start, script[-1].end
        is_braced = text[:start].rstrip().endswith("{")
        if script[-1].kind is not Kind.NUMBER and script[-1].mark != r"\infty":
            for step in ("+1", "-1"):
                new = text[start:end] + step
                yield Change(Size.BOUND, start, end, new if is_braced else f"{{{new}}}", shown)
    if atom.above and atom.below is None and atom.mark not in spellings.BIG_SIGNS:
        yield Change(Size.SIGN, atom.stop, atom.end, "", shown)


def letters_of(texts: Sequence[str]) -> set[str]:
    """As they are spelt. The d and e of calculus, and the E and P of probability, are no variables."""
    found = set()
    for text in texts:
        plain = (atom for atom in walk(parse(text).atoms) if atom.kind is Kind.LETTER and not atom.font)
        found |= {text[atom.start : atom.stop] for atom in plain if atom.name not in ("d", "e", "E", "P")}
    return {letter for letter in found if "{" not in letter}
