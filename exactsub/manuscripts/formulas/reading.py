"""Read one side of a chain. Each term becomes a private character, and `notation` reads the rest."""

import re
import string
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace

from exactsub.manuscripts.formulas import gatherings, naming, operators, spellings
from exactsub.manuscripts.formulas.atoms import Atom, Kind, parse, split, visible
from exactsub.manuscripts.formulas.doubts import doubts_in
from exactsub.manuscripts.formulas.terms import DOTTED_LIST, VARYING, Head, Role, Term, terms_in
from exactsub.manuscripts.formulas.usage import Usage
from exactsub.manuscripts.formulas.walking import Found, Walk, verbatim
from exactsub.notation import tree
from exactsub.notation.reading.reader import read_as_written
from exactsub.notation.reading.tokens import PLACEHOLDER
from exactsub.notation.symbols import GREEK
from exactsub.notation.tree import Node
from exactsub.support.errors import FormulaError

_VARIABLES = frozenset([*string.ascii_letters, *GREEK]) - {"d", "e"}
_BRACES = (r"\underbrace", r"\overbrace")
_DOTS_NOTE = "the dots are read as"
_RANGE_NOTE = "the index below the sign"


@dataclass(frozen=True)
class Formula:
    tree: Node
    guesses: tuple[str, ...] = ()  # how it was read, where the author may have meant something else
    notes: tuple[str, ...] = ()  # how it was read, where that is clear
    bare_log: bool = False
    is_doubtful: bool = False  # one of the guesses is as likely to be wrong as right


@dataclass(frozen=True)
class Reader:
    usage: Usage
    matrix_for: Callable[[Term], Node | None] = lambda term: None  # matrices multiply while they are read
    log_base: int | None = None
    parts: dict[str, Node] = field(default_factory=dict)  # that were read without a remark, by their text

    def read(self, text: str) -> Formula:
        """It raises `FormulaError` if the text is no formula."""
        if any(ord(character) in PLACEHOLDER for character in text):
            raise FormulaError("it has a private character")
        walk = _Walk(text, self)
        atoms = parse(text).atoms
        try:
            value = walk.formula(atoms)
        except RecursionError:
            raise FormulaError("the formula nests deeper than the limit") from None
        if isinstance(value, tree.Condition):
            raise FormulaError("this is a condition, not a formula")
        doubts = doubts_in(atoms)
        guesses = tuple(dict.fromkeys([*walk.guesses, *doubts]))
        return Formula(value, guesses, tuple(walk.notes), walk.bare_log, is_doubtful=bool(doubts))


class _Walk(Walk):
    def __init__(self, text: str, reader: Reader) -> None:
        super().__init__(text, reader.usage)
        self.reader = reader
        self.values: dict[str, Node] = {}  # by placeholder
        self.notes: list[str] = []
        self.bare_log = False

    def formula(self, atoms: Sequence[Atom]) -> Node:
        if len(atoms) == 1 and atoms[0].is_plain_letter and atoms[0].name in _VARIABLES:
            return self._variant(atoms[0]) or tree.Name(atoms[0].name)
        text = self.text[atoms[0].start : atoms[-1].end] if atoms else ""
        if text not in self.reader.parts:
            remarks = len(self.guesses), len(self.notes)
            value = self._read(atoms)
            is_plain = remarks == (len(self.guesses), len(self.notes)) and not self.bare_log
            if not is_plain or any(term.head.role is Role.UNIQUE for term in terms_in(value)):
                return value
            self.reader.parts[text] = value
        return self.reader.parts[text]

    def _read(self, atoms: Sequence[Atom]) -> Node:
        written = read_as_written(self._arithmetic(atoms), _VARIABLES, self.reader.log_base, self.values)
        self.bare_log |= written.bare_log
        for note in written.notes:
            if note.startswith(_DOTS_NOTE):  # a pattern in numbers alone may hold by chance
                (self.notes if written.tree.free_names else self.guesses).append(note)
            elif note.startswith(_RANGE_NOTE):
                self.guesses.append(note)
        return written.tree

    def _arithmetic(self, atoms: Sequence[Atom]) -> str:
        """Their text, with a placeholder for each term."""
        pieces = []
        n = 0
        while n < len(atoms):
            atom = atoms[n]
            if n > 0:
                # Letters are set apart, so that they spell no word. Digits are not: 2^10 is refused.
                pieces.append(self.text[atoms[n - 1].end : atom.start] + " " * (atom.kind is not Kind.NUMBER))
            follows_word = n > 0 and atoms[n - 1].kind is Kind.WORD
            found = None if follows_word and atom.kind is Kind.BRACKET else self._term_at(atoms[n:])
            if found:
                pieces.append(self._placeholder(found.value))
            elif atom.kind is Kind.NUMBER:
                pieces.append(self._number(atom))
            elif not (n > 0 and atom.kind is Kind.DOTS and n == len(atoms) - 1 and "." in atoms[n - 1].name):
                pieces.append(self._with_parts_read(atom))
            n += found.length if found else 1
        return "".join(pieces)

    def _placeholder(self, value: Node) -> str:
        mark = chr(PLACEHOLDER[len(self.values)])
        matrix = self.reader.matrix_for(value) if isinstance(value, Term) else None
        self.values[mark] = matrix or value
        return mark

    def _number(self, atom: Atom) -> str:
        """Without the marks between its thousands, and with a point for a decimal comma."""
        is_grouped = re.fullmatch(r"[1-9]\d{0,2}((\{,\}|\\,)\d{3})+(\.\d+)?", atom.name)
        if "{,}" in atom.name:
            self.guesses.append("{,} separates thousands" if is_grouped else "{,} is a decimal comma")
        digits = re.sub(r"\{,\}|\\,", "" if is_grouped else ".", atom.name)
        return digits + self._with_parts_read(atom)[atom.stop - atom.start :]

    def _with_parts_read(self, atom: Atom) -> str:
        pieces = []
        position = atom.start
        for inner in sorted((x for x in atom.lists if x), key=lambda atoms: atoms[0].start):
            pieces += [self.text[position : inner[0].start], self._part(atom, inner)]
            position = inner[-1].end
        return "".join(pieces) + self.text[position : atom.end]

    def _part(self, atom: Atom, inner: Sequence[Atom]) -> str:
        if atom.kind is Kind.GRID:  # no term reaches past its cell
            ends = [n for n, x in enumerate(inner) if x.kind is Kind.ROW or x.name.startswith("&")]
            cells = [inner[start:stop] for start, stop in zip([0, *ends], [*ends, len(inner)])]
            return " ".join(map(self._arithmetic, cells))
        if variable := _variable_of_derivative(atom, inner):
            d, letter = visible(inner)
            varying = Term(Head(letter.name, label=VARYING), (tree.Name(variable),))
            return f"{self.text[d.start : d.end]} {self._placeholder(varying)}"
        return self._arithmetic(inner)

    def _term_at(self, atoms: Sequence[Atom]) -> Found | None:
        atom = atoms[0]
        if composed := naming.composition_at(self, atoms):
            return composed
        if atom.kind is Kind.LETTER and (word := naming.spelt_word(atoms)):
            found = naming.word_at(self, [word, *atoms[len(word.name) :]])
            return found and Found(found.value, found.length + len(word.name) - 1)
        if atom.kind is Kind.LETTER and (variant := self._variant(atom)):
            return Found(variant, 1)
        if atom.kind is Kind.LETTER and atom.name == "Delta" and _is_increment(atoms):
            return Found(verbatim(atoms[:2]), 2)
        if atom.kind in (Kind.LETTER, Kind.WORD):
            read_name = naming.letter_at if atom.kind is Kind.LETTER else naming.word_at
            return operators.operator_at(self, atoms) or read_name(self, atoms)
        if atom.mark in spellings.BIG_SIGNS:
            return gatherings.sum_at(self, atoms)
        if atom.mark in spellings.INTEGRALS:
            return gatherings.integral_at(self, atoms)
        if atom.kind is Kind.NUMBER and [x.mark for x in visible(atoms[1:3])][:1] == [r"\%"]:
            self.guesses.append("% is 1/100")
            share = tree.Divide(self.formula([atom]), tree.number(100))
            return Found(share, 2 if atoms[1].mark else 3)
        value = self._enclosed(atom)
        return None if value is None else Found(value, 1)

    def _variant(self, letter: Atom) -> Node | None:
        r"""\varphi is \phi, unless both are used."""
        written = self.text[letter.start : letter.stop]
        has_both = written in spellings.VARIANTS and re.search(rf"\\{letter.name}(?![a-z])", self.text)
        return verbatim([replace(letter, name=written)]) if has_both and not letter.has_scripts else None

    def _enclosed(self, atom: Atom) -> Node | None:
        if atom.kind is Kind.COMMAND and atom.name in _BRACES:
            return self.formula(atom.inside)
        if atom.kind is Kind.COMMAND and (atom.name in spellings.FONTS or atom.name in spellings.ACCENTS):
            return verbatim([atom])
        if atom.kind is Kind.NUMBER and atom.below is not None:  # an indicator, or a number in another base
            return verbatim([atom])
        if atom.kind is not Kind.BRACKET:
            return None
        is_at_a_point = any(x.mark == "=" for x in atom.below or []) and atom.above is None
        has_mark_above = atom.above is not None and all(x.kind is Kind.MARK for x in atom.above)
        if atom.primes or has_mark_above or (atom.below is not None and not is_at_a_point):
            return verbatim([atom])
        entries = split(atom.inside, spellings.COMMA)
        if atom.name in ("angle", "interval") or (atom.name != "(" and len(entries) > 1):
            return verbatim([atom])
        dots = [n for n, entry in enumerate(entries) if [x.kind for x in visible(entry)] == [Kind.DOTS]]
        if dots:
            return self.raised(Term(DOTTED_LIST, tuple(map(self.number, entries[: dots[0]]))), atom)
        return None


def _is_increment(atoms: Sequence[Atom]) -> bool:
    return len(atoms) > 1 and not atoms[0].has_scripts and atoms[1].kind is Kind.LETTER


def _variable_of_derivative(fraction: Atom, top: Sequence[Atom]) -> str | None:
    r"""The x of \frac{dy}{dx}, in which y is a function of it."""
    if fraction.kind is not Kind.COMMAND or len(fraction.parts) != 2 or top is not fraction.parts[0]:
        return None
    above, below = map(visible, fraction.parts)
    if len(above) != 2 or len(below) != 2 or not above[1].is_plain_letter or below[1].below is not None:
        return None
    is_derivative = above[0].name == below[0].name and above[0].name in ("d", r"\partial")
    is_other = below[1].kind is Kind.LETTER and below[1].name != above[1].name
    return below[1].name if is_derivative and is_other else None
