"""Whether a letter before a bracket is a function or a factor, from how its chain and its scope use it."""

from collections.abc import Iterable, Iterator, Sequence, Set
from enum import Enum, auto
from typing import NamedTuple

from exactsub.manuscripts.formulas.atoms import Atom, Kind, visible, walk
from exactsub.notation.reading.vocabulary import FUNCTION_LETTERS, VARIABLES


class Use(NamedTuple):
    """To a reader p_j is another letter than p."""

    letter: str
    has_subscript: bool

    @classmethod
    def of(cls, atom: Atom) -> "Use":
        return cls(atom.name, atom.below is not None)


class Choice(Enum):
    CALL = auto()
    PRODUCT = auto()
    PROBABLY_PRODUCT = auto()


class Usage:
    def __init__(
        self,
        formulas: Iterable[Sequence[Atom]],
        functions: Set[Use] = frozenset(),
        own: Set[Use] = frozenset(),
    ) -> None:
        """The manuscript has defined the `functions`, and has given its `own` meaning to those letters."""
        self.own = own
        self.functions = functions
        self.called: set[Use] = set()
        self.bare: set[Use] = set()
        for atoms in formulas:
            self.called |= {Use.of(x) for x, bracket in _letters(atoms) if bracket and _is_argument(bracket)}
            self.bare |= _bare_in(atoms)

    def choice(self, letter: Atom, bracket: Atom, *, spaced: bool) -> Choice:
        """When in doubt a capital is called, since a call is opaque and proves nothing that is false."""
        use = Use.of(letter)
        if letter.primes or (_is_argument(bracket) and not (spaced and use not in self.functions)):
            return Choice.CALL
        if use in _bare_in(bracket.inside):
            return Choice.PRODUCT
        if spaced and not _is_argument(bracket):
            return Choice.PRODUCT
        if use in self.called or (use in self.functions and use not in self.bare):
            return Choice.CALL
        if use in self.bare:
            return Choice.PRODUCT
        if letter.name in FUNCTION_LETTERS or letter.name in ("o", "O", "delta", "pi"):
            return Choice.CALL
        if letter.name in VARIABLES and not use.has_subscript:
            return Choice.PRODUCT
        is_called = letter.name[0].isupper() and letter.above is None
        return Choice.CALL if is_called else Choice.PROBABLY_PRODUCT


def _is_argument(bracket: Atom) -> bool:
    """One letter, one number or a list. Nobody writes a factor so."""
    inside = visible(bracket.inside)
    if any(atom.mark in (",", ";") for atom in inside):
        return True
    is_single = len(inside) == 1 and inside[0].kind in (Kind.LETTER, Kind.NUMBER) and not inside[0].above
    return is_single and not (inside[0].kind is Kind.NUMBER and bracket.above and "." in inside[0].name)


def _bare_in(atoms: Sequence[Atom]) -> set[Use]:
    return {Use.of(letter) for letter, bracket in _letters(atoms) if bracket is None}


def _letters(atoms: Sequence[Atom]) -> Iterator[tuple[Atom, Atom | None]]:
    """Each letter, with the round bracket that follows it."""
    for row in (atoms, *(inner for atom in walk(atoms) for inner in atom.lists)):
        shown = visible(row)
        for atom, following in zip(shown, [*shown[1:], None]):
            if atom.kind is Kind.LETTER:
                is_bracket = following and following.kind is Kind.BRACKET and following.name == "("
                yield atom, following if is_bracket else None
