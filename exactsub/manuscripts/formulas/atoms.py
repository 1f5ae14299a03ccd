"""The syntax tree of any mathematics: symbols and groups, each with its scripts. It never refuses."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from enum import Enum, auto

from exactsub.manuscripts.documents.tex_arguments import argument
from exactsub.manuscripts.formulas import spellings
from exactsub.notation.reading.vocabulary import DOTS

_MAX_DEPTH = 60
_BARE_WORDS = "Var|VAR|var|Cov|COV|cov|Prob|Pr|log|ln|exp|min|max|lim|sin|cos|tan"
_TOKEN = re.compile(
    rf"(?P<blank>\s+)|(?P<dots>{DOTS})"
    r"|(?P<number>\d{1,3}(?:(?:\{,\}|\\,)\d{3})+(?!\d)(?:\.\d+)?|\d+\{,\}\d+|\d*\.\d+|\d+)"
    rf"|(?P<word>{_BARE_WORDS})"
    r"|\\(?P<edge>begin|end)\s*\{(?P<environment>[A-Za-z*]+)\}"
    r"|(?P<row>\\\\\*?(?:\[[-\d. ]+(?:pt|ex|em|mm|cm)\])?)"
    r"|(?P<gap>\\q?quad(?![A-Za-z])|\\hspace\*?\s*\{[^{}]*\}|(?:(?:\\[ ;\n]|~)\s*){2,}|&+)"
    r"|(?P<space>\\[ ,;:>\n]|~|\\(?:thin|en)space(?![A-Za-z]))"
    r"|(?P<invisible>\\(?:left|right)\s*\.)"
    r"|(?P<size>\\(?:left|right|middle|[Bb]igg?[lrm]?)(?![A-Za-z]))"
    r"|(?P<mark>\\not\s*=|\\operatorname\*|\\[A-Za-z]+|\\.|:=|=:|<=|>=|.)",
    re.DOTALL,
)


class Kind(Enum):
    LETTER = auto()  # `name` is x or mu
    NUMBER = auto()
    WORD = auto()  # one that can name a function, such as Var or sin
    PROSE = auto()  # any other text
    MARK = auto()  # an operator, a relation, punctuation, or a command that is not known
    DOTS = auto()
    SPACE = auto()
    GAP = auto()  # a wide space, or an &
    ROW = auto()
    GROUP = auto()  # in braces
    BRACKET = auto()  # `name` is the opening one, or "interval"
    COMMAND = auto()  # with its arguments
    GRID = auto()  # an environment


@dataclass(eq=False)
class Atom:
    """It lies from `start` to `end` in the text, and without its scripts to `stop`."""

    kind: Kind
    name: str
    start: int
    stop: int
    parts: list[list[Atom]] = field(default_factory=list)  # its contents, or its arguments
    font: str = ""  # or an accent
    below: list[Atom] | None = None
    above: list[Atom] | None = None
    primes: int = 0
    end: int = 0

    def __post_init__(self) -> None:
        self.end = self.stop

    @property
    def has_scripts(self) -> bool:
        return self.end > self.stop

    @property
    def inside(self) -> list[Atom]:
        return self.parts[0]

    @property
    def mark(self) -> str:
        return self.name if self.kind is Kind.MARK else ""

    @property
    def is_plain_letter(self) -> bool:
        return self.kind is Kind.LETTER and not self.has_scripts and not self.font

    @property
    def lists(self) -> list[list[Atom]]:
        return [*self.parts, *(script for script in (self.below, self.above) if script)]


@dataclass
class Parsed:
    atoms: list[Atom]
    unbalanced: list[Atom]  # brackets with no partner


def parse(text: str) -> Parsed:
    parser = _Parser(text)
    return Parsed(parser.sequence(until=None), parser.unbalanced)


def walk(atoms: Sequence[Atom]) -> Iterator[Atom]:
    for atom in atoms:
        yield atom
        for inner in atom.lists:
            yield from walk(inner)


def visible(atoms: Sequence[Atom]) -> list[Atom]:
    return [atom for atom in atoms if atom.kind not in (Kind.SPACE, Kind.GAP, Kind.ROW)]


def split(atoms: Sequence[Atom], marks: frozenset[str]) -> list[list[Atom]]:
    parts: list[list[Atom]] = [[]]
    for atom in atoms:
        if atom.mark in marks:
            parts.append([])
        else:
            parts[-1].append(atom)
    return parts


def _is_small(word: str) -> bool:
    return word in spellings.SMALL_WORDS or (len(word) > 2 and word.lower() in spellings.SMALL_WORDS)


class _Parser:
    def __init__(self, text: str) -> None:
        self.text = text
        self.position = 0
        self.depth = 0
        self.unbalanced: list[Atom] = []

    def sequence(self, until: str | None) -> list[Atom]:
        r"""Up to the "}" or the "\end" that closes it. Brackets are paired within it."""
        levels: list[list[Atom]] = [[]]  # each later one starts with its opening bracket
        while atom := self._next():
            if atom.mark == until:
                break
            if atom.mark in ("_", "^", "'"):
                self._attach(atom, levels[-1])
            elif atom.mark in spellings.OPENINGS and self.depth < _MAX_DEPTH:
                levels.append([atom])
                self.depth += 1
            elif atom.mark in spellings.CLOSINGS:
                self._close(atom, levels)
            elif atom.kind is not Kind.GROUP or atom.inside:
                levels[-1].append(atom)
        while len(levels) > 1:
            unclosed = levels.pop()
            self.depth -= 1
            if not any(atom.kind is Kind.GRID or atom.mark == r"\right." for atom in unclosed):
                self.unbalanced.append(unclosed[0])
            levels[-1] += unclosed
        return levels[0]

    def _close(self, closing: Atom, levels: list[list[Atom]]) -> None:
        kind = spellings.CLOSINGS[closing.name]
        if len(levels) == 1:
            if not any(atom.kind is Kind.GRID or atom.mark in (r"\left.", "|") for atom in levels[0]):
                self.unbalanced.append(closing)
            levels[0].append(closing)
            return
        opening, *inside = levels.pop()
        self.depth -= 1
        opened = spellings.OPENINGS[opening.name]
        if opened != kind:
            is_interval = {opened, kind} == {"(", "["} and any(atom.mark in (",", ";") for atom in inside)
            if not is_interval and {opened, kind} != {"floor", "ceiling"}:  # that is the nearest whole number
                self.unbalanced.append(closing)
            opened = "interval"
        levels[-1].append(Atom(Kind.BRACKET, opened, opening.start, closing.stop, [inside]))

    def _attach(self, mark: Atom, atoms: list[Atom]) -> None:
        script = [] if mark.name == "'" else self._argument()
        base = atoms[-1] if atoms and visible(atoms[-1:]) else None
        is_taken = base is not None and (base.below if mark.name == "_" else base.above) is not None
        if base is None or is_taken or base.mark in spellings.OPENINGS:
            base = Atom(Kind.MARK, mark.name, mark.start, mark.start)
            atoms.append(base)
        if mark.name == "_":
            base.below = script
        elif mark.name == "'" or (script and all(atom.mark in (r"\prime", "'") for atom in script)):
            base.primes += len(script) or 1
        else:
            base.above = script
        base.end = self.position

    def _argument(self) -> list[Atom]:
        """What is in the braces that follow, or else one symbol."""
        if self.depth >= _MAX_DEPTH:
            return []
        self.depth += 1
        atom = self._next(one_symbol=True)
        self.depth -= 1
        if atom is None:
            return []
        return atom.inside if atom.kind is Kind.GROUP else [atom]

    def _nested(self, until: str) -> list[Atom]:
        self.depth += 1
        atoms = self.sequence(until)
        self.depth -= 1
        return atoms

    def _next(self, *, one_symbol: bool = False) -> Atom | None:
        while (match := _TOKEN.match(self.text, self.position)) and match.lastgroup in ("blank", "size"):
            self.position = match.end()
        if match is None:
            return None
        start, group, spelling = match.start(), match.lastgroup, match[0]
        if one_symbol and group in ("number", "word"):
            spelling, group = spelling[0], "mark"
        self.position = start + len(spelling)
        if match["edge"] == "end":
            return self._made(Kind.MARK, r"\end", start)
        if match["edge"] and self.depth < _MAX_DEPTH:
            return self._made(Kind.GRID, match["environment"], start, self._nested(r"\end"))
        if group in ("dots", "number", "word", "row", "gap", "space"):
            return self._made(Kind[group.upper()], spelling, start)
        return self._symbol(re.sub(r"\s|\*(?<=name\*)", "", spelling), start, is_argument=one_symbol)

    def _made(self, kind: Kind, name: str, start: int, *parts: list[Atom]) -> Atom:
        return Atom(kind, name, start, self.position, list(parts))

    def _symbol(self, spelling: str, start: int, *, is_argument: bool) -> Atom:
        if spelling.isascii() and spelling.isalnum():
            return self._made(Kind.NUMBER if spelling.isdigit() else Kind.LETTER, spelling, start)
        if spelling in spellings.LETTERS:
            return self._made(Kind.LETTER, spellings.LETTERS[spelling], start)
        if spelling == "{" and self.depth < _MAX_DEPTH:
            return (
                self._made(Kind.GROUP, "{", start, self._nested("}")) if is_argument else self._group(start)
            )
        if spelling in spellings.WORD_COMMANDS or spelling == r"\operatorname":
            words, self.position = argument(self.text, self.position)
            return self._words(words or "", start, is_text=spelling != r"\operatorname")
        if spelling in spellings.COMMANDS:
            return self._command(spelling, start)
        functions = spellings.ARITHMETIC_FUNCTIONS | spellings.OTHER_FUNCTIONS | spellings.EXTREMES | {"Pr"}
        if spelling[1:] in functions:
            return self._made(Kind.WORD, spelling[1:], start)
        return self._made(Kind.MARK, spelling, start)

    def _group(self, start: int) -> Atom:
        """Braces around one letter or word print nothing, and are taken as a part of it."""
        inside = self._nested("}")
        if len(inside) == 1 and inside[0].kind in (Kind.LETTER, Kind.WORD) and not inside[0].has_scripts:
            (atom,) = inside
            atom.start, atom.stop, atom.end = start, self.position, self.position
            return atom
        return self._made(Kind.GROUP, "{", start, inside)

    def _words(self, words: str, start: int, *, is_text: bool) -> Atom:
        word = words.strip(" \n{}")
        is_sentence = is_text and (_is_small(word) or word != words.strip("{}"))
        if not re.fullmatch("[A-Za-z]+", word) or (is_sentence and word not in spellings.RANDOM_OPERATORS):
            return self._made(Kind.PROSE, words, start)
        atom = self._made(Kind.LETTER if len(word) == 1 else Kind.WORD, word, start)
        atom.font = spellings.UPRIGHT
        return atom

    def _command(self, name: str, start: int) -> Atom:
        parts = [self._argument() for _ in range(spellings.COMMANDS[name])]
        if name == r"\sqrt" and [atom.mark for atom in parts[0]] == ["["]:
            parts = [self._nested("]"), self._argument()]
        font = spellings.FONTS.get(name, name if name in spellings.ACCENTS else "")
        letters = visible(parts[0])
        if font == spellings.UPRIGHT and len(letters) > 1 and not any(atom.has_scripts for atom in letters):
            return self._words(self.text[letters[0].start : letters[-1].end], start, is_text=False)
        if font and len(letters) == 1 and letters[0].kind in (Kind.LETTER, Kind.WORD):
            (atom,) = letters
            atom.font = font if atom.font in ("", font) else f"{font} {atom.font}"
            atom.stop = atom.stop if atom.has_scripts else self.position
            atom.start, atom.end = start, self.position
            return atom
        return self._made(Kind.COMMAND, name, start, *parts)
