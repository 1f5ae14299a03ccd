"""Cut a display into chains a = b = c, and the conditions written beside them."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from itertools import takewhile
from typing import NamedTuple

from exactsub.manuscripts.documents.parts import Row
from exactsub.manuscripts.formulas import spellings
from exactsub.manuscripts.formulas.atoms import Atom, Kind, parse, visible, walk
from exactsub.manuscripts.formulas.layout import without_layout

_ROW_BREAK = r" \\ "
_STACKED = (r"\stackrel", r"\overset", r"\underset")
_CONDITION_WORDS = re.compile(r"\b(if|for|when|where|with|whenever|since|as|at|provided|forall|because)\b")
_HARMLESS_WORDS = frozenset("for all every any each and forall where with if when".split())
_CONSEQUENCE_WORDS = re.compile(r"\b(so|hence|thus|therefore|i\.e|implies|gives|then)\b")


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


class Chains(NamedTuple):
    chains: list[Chain]
    unbalanced: Side | None  # the first bracket with no partner


def chains_of(rows: Sequence[Row]) -> Chains:
    text = _ROW_BREAK.join(without_layout(row.text) for row in rows)
    parsed = parse(text)
    cutter = _Cutter(rows, text)
    cutter.cut(list(_ungrouped(parsed.atoms)))
    chains = _with_conditions(cutter.statements, cutter.words)
    stray = [] if _is_balanced_in_print(parsed.atoms, text) else parsed.unbalanced[:1]
    return Chains(chains, cutter.side(stray) if stray else None)


def _is_balanced_in_print(atoms: Sequence[Atom], text: str) -> bool:
    """A partner may stand in words, or in another group; and ]0, 1[ is an interval."""
    if re.search(r"\][^\[\]]*[,;][^\[\]]*\[|\[[^\[\]]*[,;][^\[\]]*\[|\][^\[\]]*[,;][^\[\]]*\]", text):
        return text.count("(") == text.count(")") and (text.count("[") + text.count("]")) % 2 == 0
    marks = "".join(x.name for x in walk(atoms) if x.kind in (Kind.MARK, Kind.PROSE))
    has_mismatch = any(x.name == "interval" for x in walk(atoms))
    pairs = [("(", ")"), ("[", "]"), (r"\{", r"\}"), (r"\lfloor", r"\rfloor"), (r"\lceil", r"\rceil")]
    return not has_mismatch and all(marks.count(left) == marks.count(right) for left, right in pairs)


def _ungrouped(atoms: Sequence[Atom]) -> Iterator[Atom]:
    """Braces around a whole equation, or around its sign, hide nothing."""
    for atom in atoms:
        if atom.kind is Kind.GROUP and not atom.has_scripts and any(map(relation_of, atom.inside)):
            yield from _ungrouped(atom.inside)
        else:
            yield atom


def relation_of(atom: Atom) -> str | None:
    sign = _unstacked(atom)
    above = "".join(part.name for part in atom.inside) if sign is not atom else ""
    if sign.mark == "=" and ("def" in above or above in ("Delta", r"\triangle")):
        return spellings.DEFINES
    return spellings.RELATIONS.get(sign.mark)


def _unstacked(atom: Atom) -> Atom:
    is_stacked = atom.kind is Kind.COMMAND and atom.name in _STACKED and len(atom.parts[1]) == 1
    return atom.parts[1][0] if is_stacked else atom


def _is_space(atom: Atom) -> bool:
    return not visible([atom])


def _joins(atom: Atom | None) -> bool:
    return atom is not None and (atom.mark in spellings.OPERATORS or relation_of(atom) is not None)


class _Cutter:
    """It finds the statements: what commas, wide spaces, words and rows separate."""

    def __init__(self, rows: Sequence[Row], text: str) -> None:
        self.rows = rows
        self.text = text
        self.statements: list[Chain] = []
        self.words: list[tuple[int, str]] = []  # with their rows
        self._row = 0
        self._open: Chain | None = None
        self._main: Chain | None = None  # the one that a row which starts with = goes on with
        self._atoms: list[Atom] = []
        self._relation: Atom | None = None
        self._lead = ""
        self._implied = False
        self._starts_row = True

    def cut(self, atoms: list[Atom]) -> None:
        for n, atom in enumerate(atoms):
            if atom.kind in (Kind.GAP, Kind.ROW):
                self._space(atom, atoms[n + 1 :])
            elif atom.kind is Kind.PROSE or atom.mark in spellings.QUANTIFIERS:
                self._prose(atom.name)
            elif _unstacked(atom).mark in spellings.IMPLICATIONS:
                self._end()
                self._implied = True
            elif atom.mark in (",", ";", ":") or self._is_full_stop(atom, atoms[n + 1 : n + 2]):
                self._end()
            elif relation_of(atom):
                self._relate(atom)
            elif atom.kind is not Kind.SPACE or self._atoms:
                self._atoms.append(atom)
        self._end()

    def _is_full_stop(self, atom: Atom, following: Sequence[Atom]) -> bool:
        return atom.mark == "." and not any(x.kind is not Kind.PROSE for x in visible(following))

    def _space(self, atom: Atom, rest: Sequence[Atom]) -> None:
        before = next(reversed(visible(self._atoms)), self._relation)
        after = next((x for x in rest if visible([x]) and x.mark != r"\left."), None)
        goes_on = before is None or _joins(before) or _joins(after) or before.mark == r"\right."
        if atom.kind is Kind.GAP and any(x.kind is Kind.ROW for x in takewhile(_is_space, self._atoms[::-1])):
            goes_on = True  # the row before it has been found to go on
        elif not goes_on and atom.kind is Kind.ROW and self._open and after and not _has_relation(rest):
            goes_on = after.kind is not Kind.PROSE
            self._open.may_be_cut |= goes_on and after.kind is not Kind.BRACKET
        if goes_on and self._atoms:
            self._atoms.append(atom)
        elif not goes_on:
            self._end()
        if atom.kind is Kind.ROW:
            self._row += 1
            self._starts_row = True

    def _prose(self, words: str) -> None:
        self._end()
        if not words.strip(" .,;:~\n"):
            return
        self._lead += f" {words.lower()}"
        self._implied |= bool(_CONSEQUENCE_WORDS.search(words.lower()))
        self.words.append((self._row, words))

    def _relate(self, relation: Atom) -> None:
        if self._open is None and not self._atoms and self._starts_row and self._main:
            self._open = self._main
        elif self._atoms or self._relation is None or self._relation.mark != relation.mark:
            self._add_side()  # unless the sign is only repeated after a line break
        self._relation = relation

    def _add_side(self) -> None:
        if self._open is None:
            self._open = Chain([], self._row, self._lead, self._implied)
            self.statements.append(self._open)
            if self._main and self._atoms and self._atoms[0].mark in spellings.OPERATORS - {"-"}:
                self._main.may_be_cut = True
            if self._starts_row or self._implied:
                self._main = self._open
            self._lead, self._implied = "", False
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
            position -= len(row.text) + len(_ROW_BREAK)
        return row, max(min(position, len(row.text)), 0)


def _has_relation(atoms: Sequence[Atom]) -> bool:
    """In the row that these start."""
    for atom in atoms:
        if atom.kind is Kind.ROW:
            break
        if relation_of(atom):
            return True
    return False


def _with_conditions(statements: list[Chain], words: list[tuple[int, str]]) -> list[Chain]:
    """If only one row has conditions, they apply to all the chains; otherwise to those of their own row."""
    chains: list[Chain] = []
    conditions: list[Chain] = []
    previous = None
    for statement in statements:
        if previous and previous.row == statement.row and _is_item(statement):
            previous.listed.append(statement.sides[0])
            continue
        is_condition = _is_condition(statement, chains, statements)
        (conditions if is_condition else chains).append(statement)
        previous = statement
    is_shared = len({condition.row for condition in conditions}) == 1
    for chain in chains:
        chain.conditions = [x for x in conditions if is_shared or x.row == chain.row or len(chains) == 1]
        chain.words = [text for _, text in words if not _is_harmless(text)]
        chain.may_be_cut |= bool(chain.listed)
    return chains or conditions


def _is_item(statement: Chain) -> bool:
    first, *rest = statement.sides
    return not rest and not statement.lead and not any(atom.kind is Kind.BRACKET for atom in first.atoms)


def _is_harmless(words: str) -> bool:
    return _HARMLESS_WORDS.issuperset(re.findall("[a-z]+", words.lower())) and "$" not in words


def _is_condition(statement: Chain, earlier: Sequence[Chain], everything: Sequence[Chain]) -> bool:
    """Such as k = 3 or 0 < p < 1, rather than a further equation."""
    if statement.implied or len(everything) == 1:
        return False
    if _CONDITION_WORDS.search(statement.lead) and (earlier or statement is not everything[-1]):
        return any(side.letter for side in statement.sides) or "==" not in _relations(statement)
    if not earlier:
        return False
    if len(statement.sides) == 1:
        return statement.row == earlier[-1].row
    if _relations(statement) != {spellings.EQUALS}:
        return statement.row == earlier[-1].row and any(side.letter for side in statement.sides)
    letter = statement.sides[0].letter
    is_used = any(letter in chain.letters and chain.sides[0].letter != letter for chain in earlier)
    is_setting = letter in ("i", "k", "p") and earlier[-1].sides[0].letter is None
    return (is_used or is_setting) and len(statement.sides) == 2 and statement.row == earlier[-1].row


def _relations(chain: Chain) -> set[str]:
    return {side.relation for side in chain.sides[1:]}
