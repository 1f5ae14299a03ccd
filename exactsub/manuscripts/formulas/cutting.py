"""Find the statements of a display: what commas, wide spaces, words, columns and rows separate."""

import re
from collections.abc import Sequence
from itertools import takewhile

from exactsub.manuscripts.documents.parts import Row
from exactsub.manuscripts.formulas import spellings
from exactsub.manuscripts.formulas.atoms import Atom, Kind, visible
from exactsub.manuscripts.formulas.statements import Chain, Side, relation_of, unstacked

ROW_BREAK = r" \\ "
_STOPS = (",", ";", ":", r"\colon")
_CONSEQUENCE_WORDS = re.compile(r"\b(so|hence|thus|therefore|i\.e|implies|gives|then)\b")


class Cutter:
    """`text` is the rows, joined by `ROW_BREAK`."""

    def __init__(self, rows: Sequence[Row], text: str) -> None:
        self.rows = rows
        self.text = text
        self.statements: list[Chain] = []
        self.words: list[tuple[int, str]] = []  # with their rows

        self._row = 0
        self._column = 0  # how many & have come in this row
        self._starts_row = True  # no side has ended in it yet
        self._main: Chain | None = None  # the one that a row which starts with = goes on with
        self._aligned: dict[int, Chain] = {}  # the same, by the column of that =

        self._open: Chain | None = None
        self._atoms: list[Atom] = []  # of the side that is being read
        self._relation: Atom | None = None  # before that side
        self._lead = ""
        self._implied = False
        self._may_be_cut = False  # of the next statement

    def cut(self, atoms: list[Atom]) -> None:
        for n, atom in enumerate(atoms):
            if atom.kind is Kind.ROW:
                self._end_row(atom, atoms[n + 1 :])
            elif atom.kind is Kind.GAP:
                self._gap(atom, atoms[n + 1 :])
            elif atom.kind is Kind.PROSE or atom.mark in spellings.QUANTIFIERS:
                self._prose(atom.name)
            elif unstacked(atom).mark in spellings.IMPLICATIONS:
                self._end()
                self._implied = True
            elif atom.mark in _STOPS or (atom.mark == "." and _ends_sentence(atoms[n + 1 : n + 2])):
                self._end()
            elif relation_of(atom):
                self._relate(atom)
            elif atom.kind is not Kind.SPACE or self._atoms:
                self._atoms.append(atom)
        self._end()

    def _awaits_more(self) -> bool:
        before = next(reversed(visible(self._atoms)), self._relation)
        return before is None or _joins(before) or before.mark == r"\right."

    def _gap(self, gap: Atom, rest: Sequence[Atom]) -> None:
        self._column += gap.name.count("&")
        spaces = [gap, *takewhile(_is_space, reversed(self._atoms))]
        is_indent = any(space.kind is Kind.ROW for space in spaces)  # of a row that was found to go on
        is_next_column = not is_indent and sum(space.name.count("&") for space in spaces) > 1
        if self._awaits_more() or is_indent or (_joins(_first(rest)) and not is_next_column):
            self._atoms += [gap] if self._atoms else []
        else:
            self._end()

    def _end_row(self, end: Atom, rest: Sequence[Atom]) -> None:
        if self._awaits_more() or self._goes_on(list(takewhile(lambda x: x.kind is not Kind.ROW, rest))):
            self._atoms += [end] if self._atoms else []
        else:
            self._end()
        self._row, self._column, self._starts_row = self._row + 1, 0, True

    def _goes_on(self, row: Sequence[Atom]) -> bool:
        """Whether the next row continues the side that this one ends with."""
        first = _first(row)
        if first is None or first.kind is Kind.PROSE or relation_of(first):
            return False
        has_relation = any(map(relation_of, row))
        if first.mark not in spellings.OPERATORS:
            if self._open and not has_relation and first.kind is not Kind.BRACKET:
                self._open.may_be_cut = True
            return self._open is not None and not has_relation
        is_indented = row[0].kind is Kind.GAP
        if self._open is None or is_indented or not has_relation or first.mark not in spellings.SIGNS:
            return True
        # A row such as -x &= 1 is an equation of its own. Without the &, it may or may not be.
        if not any("&" in atom.name for atom in row if atom.kind is Kind.GAP):
            self._open.may_be_cut = self._may_be_cut = True
        return False

    def _prose(self, words: str) -> None:
        self._end()
        if words.strip(" .,;:~\n"):
            self._lead += f" {words.lower()}"
            self._implied |= bool(_CONSEQUENCE_WORDS.search(words.lower()))
            self.words.append((self._row, words))

    def _relate(self, relation: Atom) -> None:
        is_bare = self._open is None and not self._atoms and not self._implied
        above = self._aligned.get(self._column) if self._column else None
        if is_bare and (above or (self._starts_row and self._main)):
            self._open = above or self._main
            self._starts_row = False
        elif self._atoms or self._relation is None or self._relation.mark != relation.mark:
            self._add_side()  # unless the sign is only repeated after a line break
        if self._open and (above is None or above.row < self._row or self._open is self._main):
            self._aligned[self._column] = self._open
        self._relation = relation

    def _add_side(self) -> None:
        if self._open is None:
            self._open = Chain([], self._row, self._lead, self._implied, may_be_cut=self._may_be_cut)
            self.statements.append(self._open)
            if self._main and self._atoms and self._atoms[0].mark in spellings.OPERATORS - {"-"}:
                self._main.may_be_cut = True
            if self._starts_row or self._implied:
                self._main = self._open
            self._lead, self._implied, self._may_be_cut = "", False, False
        self._open.sides.append(self.side(self._atoms, self._relation))
        self._open.row = self._row
        self._atoms = []
        self._starts_row = False

    def _end(self) -> None:
        if self._atoms or self._relation:
            self._add_side()
        self._open = self._relation = None

    def side(self, atoms: list[Atom], relation: Atom | None = None) -> Side:
        atoms = atoms[: atoms.index(visible(atoms)[-1]) + 1] if visible(atoms) else []
        if len(atoms) > 1 and atoms[-1].mark in spellings.CLOSINGS and atoms[-2].kind is Kind.BRACKET:
            atoms = atoms[:-1]  # one bracket too many need not hide what the side says
        start = atoms[0].start if atoms else relation.end if relation else 0
        end = atoms[-1].end if atoms else start
        row, within = self._located(start)
        sign = " ".join(self.text[relation.start : relation.end].split()) if relation else ""
        return Side(
            text=self.text[start:end],
            relation=(relation and relation_of(relation)) or "",
            sign=sign,
            row=self._located(end)[0],
            offset=row.offset + within,
            atoms=atoms,
            qualified=relation is not None and (relation.kind is Kind.COMMAND or relation.has_scripts),
        )

    def _located(self, position: int) -> tuple[Row, int]:
        """From a position in the joined rows to its row, and the position in that."""
        for row in self.rows:
            if position <= len(row.text):
                break
            position -= len(row.text) + len(ROW_BREAK)
        return row, max(min(position, len(row.text)), 0)


def _is_space(atom: Atom) -> bool:
    return not visible([atom])


def _first(atoms: Sequence[Atom]) -> Atom | None:
    return next((atom for atom in atoms if not _is_space(atom) and atom.mark != r"\left."), None)


def _joins(atom: Atom | None) -> bool:
    return atom is not None and (atom.mark in spellings.OPERATORS or relation_of(atom) is not None)


def _ends_sentence(following: Sequence[Atom]) -> bool:
    """Of a full stop, which may also stand for a product."""
    return all(atom.kind is Kind.PROSE for atom in visible(following))
