"""Cut a display into chains a = b = c, and the conditions written beside them."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from exactsub.manuscripts.documents.parts import Row
from exactsub.manuscripts.formulas import spellings
from exactsub.manuscripts.formulas.atoms import Atom, Kind, parse, walk
from exactsub.manuscripts.formulas.cutting import ROW_BREAK, Cutter
from exactsub.manuscripts.formulas.holes import holes_in
from exactsub.manuscripts.formulas.layout import without_layout
from exactsub.manuscripts.formulas.statements import Chain, Side, relation_of

_CONDITION_WORDS = re.compile(r"\b(if|for|when|where|with|whenever|since|as|at|provided|forall|because)\b")
_CASE_WORDS = re.compile(r"\b(if|for|when|otherwise|else|even|odd|with prob|w\.p)")
_ALWAYS_CONDITION = re.compile(r"\b(if|when|whenever|given|provided)\s*$")
_HARMLESS_WORDS = frozenset("for all every any each and forall where with if when".split())


class Chains(NamedTuple):
    chains: list[Chain]
    unbalanced: Side | None  # the first bracket with no partner
    hole: Side | None  # the first place where a symbol is missing


def chains_of(rows: Sequence[Row]) -> Chains:
    text = ROW_BREAK.join(without_layout(row.text) for row in rows)
    parsed = parse(text)
    cutter = Cutter(rows, text)
    cutter.cut(list(_ungrouped(parsed.atoms)))
    chains = _with_conditions(cutter.statements, cutter.words)
    stray = [] if _is_balanced_in_print(parsed.atoms, text) else parsed.unbalanced[:1]
    hole = next(holes_in(parsed.atoms, text), None)
    return Chains(chains, cutter.side(stray) if stray else None, cutter.side([hole]) if hole else None)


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
        if _has_rows_for_cases(chain, conditions, words):
            chain.may_be_cut, chain.conditions = True, []
    return chains or conditions


def _has_rows_for_cases(chain: Chain, conditions: Sequence[Chain], words: Sequence[tuple[int, str]]) -> bool:
    """As in f &= 1 && x > 0 and, below it, &= 0 && x < 0."""
    rows = {x.row for x in conditions if len(x.sides) > 1} | {n for n, x in words if _CASE_WORDS.search(x)}
    length = len({id(side.row) for side in chain.sides})
    return len({row for row in rows if chain.row - length < row <= chain.row}) > 1


def _is_item(statement: Chain) -> bool:
    first, *rest = statement.sides
    return not rest and not statement.lead and not any(atom.kind is Kind.BRACKET for atom in first.atoms)


def _is_harmless(words: str) -> bool:
    return _HARMLESS_WORDS.issuperset(re.findall("[a-z]+", words.lower())) and "$" not in words


def _is_condition(statement: Chain, earlier: Sequence[Chain], everything: Sequence[Chain]) -> bool:
    """Such as k = 3 or 0 < p < 1, rather than a further equation."""
    if statement.implied or len(everything) == 1:
        return False
    if earlier and _ALWAYS_CONDITION.search(statement.lead):
        return True
    if _CONDITION_WORDS.search(statement.lead) and (earlier or statement is not everything[-1]):
        return any(side.letter for side in statement.sides) or "==" not in _relations(statement)
    if not earlier:
        return False
    if len(statement.sides) == 1:
        return statement.row <= earlier[-1].row
    if _relations(statement) != {spellings.EQUALS}:
        return statement.row <= earlier[-1].row and any(side.letter for side in statement.sides)
    letter = statement.sides[0].letter
    is_used = any(letter in chain.letters and chain.sides[0].letter != letter for chain in earlier)
    is_setting = letter in ("i", "k", "p") and earlier[-1].sides[0].letter is None
    return (is_used or is_setting) and len(statement.sides) == 2 and statement.row <= earlier[-1].row


def _relations(chain: Chain) -> set[str]:
    return {side.relation for side in chain.sides[1:]}
