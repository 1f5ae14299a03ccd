"""Operators, brackets, bars, TeX commands and Unicode characters."""

import re
import unicodedata

from exactsub.notation.functions import NO_INTEGRALS
from exactsub.notation.reading.source import Syntax
from exactsub.notation.reading.tokens import PLACEHOLDER
from exactsub.notation.reading.tokens.scanner import Scanner
from exactsub.notation.reading.vocabulary import (
    INTEGRALS,
    LAYOUT,
    MARKS,
    SIZES,
    SPACES,
    SUBSCRIPTS,
    SUPERSCRIPTS,
    Entry,
)
from exactsub.support.errors import quoted

_INVISIBLE_BRACKET = re.compile(r"\s*\.")
_BRACED_GRID = re.compile(r"\s*\\begin\s*\{(?:array|matrix)\}")
_END_OF_ROW = re.compile(r"\s*\\(end|\\)")
_LEFT_OR_RIGHT = re.compile(r"\\(left|right)(?![A-Za-z])")
_BAR_AT_POINT = re.compile(r"\s*(\||\\r?vert)(?=\s*_)")
_SIDE = re.compile(r"(\^\s*\{\s*[-+−]\s*\}|(\^\s*)?[-+−]|[⁺⁻])(?=\s*[})])|(?P<zero>[-+−]\s*0)(?=\s*\})")
_PERCENTAGE = re.compile(r"[0-9]%[^0-9]")
_MODULUS = re.compile(r"\s*([0-9(]|[jkmn]\b)")
_LOOKAHEAD = 5000  # characters, in the search for the partner of a \left


def read_mark(scanner: Scanner, match: re.Match[str]) -> None:
    mark, latex = match[0], scanner.source.latex
    if mark in SPACES:
        scanner.after_space = True
        scanner.after_gap |= mark.endswith("quad")
    elif _read_side_of_limit(scanner):
        pass
    elif mark in INTEGRALS:
        scanner.fail(NO_INTEGRALS)
    elif mark in SIZES:
        _read_size(scanner, mark)
    elif mark in LAYOUT or _is_full_stop_of_row(scanner, mark):
        pass
    elif mark in ("&", "&&") and latex:
        if scanner.in_grid():  # elsewhere it only aligns
            scanner.drop_comma()
            scanner.emit("CELL", "&")
        else:
            scanner.after_gap = True
    elif mark == "&":
        scanner.emit("LOGIC", "and")
    elif mark == "%" and latex and "\n" in scanner.text[scanner.position :]:
        scanner.position = scanner.text.index("\n", scanner.position)
        scanner.notes.append("a % comment was left out")
    elif mark == "%" and _is_remainder(scanner):
        scanner.emit("TIMES", "%")
    elif mark == r"\{" and _BRACED_GRID.match(scanner.text, scanner.position):
        scanner.brace_for_cases = True
    elif mark == "!=" and latex:  # a factorial, and then =
        scanner.emit("BANG", scanner.take_one_character())
    elif mark == r"\mid" and scanner.next_character() == "_":
        scanner.emit("AT", "|")
    elif mark in MARKS:
        scanner.emit(*_in_this_place(scanner, MARKS[mark]))
    elif len(mark) > 1:
        scanner.fail(f"unknown command {quoted(mark)}; write out what it stands for")
    else:
        _read_character(scanner, mark)


def _read_side_of_limit(scanner: Scanner) -> bool:
    """The sign of 0^+, +0 or 1-0, if it stands here. It gives the arrow before it a side."""
    arrow = scanner.open_arrow()
    side = None if arrow is None else _SIDE.match(scanner.text, scanner.start)
    if arrow is None or side is None:
        return False
    from_above = "+" in side[0] or "⁺" in side[0]
    scanner.tokens[arrow] = scanner.tokens[arrow].update(value="->+" if from_above else "->-")
    if side["zero"] and arrow == len(scanner.tokens) - 1:
        scanner.emit("NUMBER", "0")
    scanner.position = side.end()
    return True


def _is_remainder(scanner: Scanner) -> bool:
    """Python's %, and not a percentage, a comment in words, or Maxima's %e."""
    is_python = scanner.source.syntax is Syntax.PYTHON
    is_percentage = bool(_PERCENTAGE.match(scanner.text, max(scanner.start - 1, 0)))
    return is_python and not is_percentage and bool(_MODULUS.match(scanner.text, scanner.position))


def _is_full_stop_of_row(scanner: Scanner, mark: str) -> bool:
    return mark == "." and scanner.in_grid() and bool(_END_OF_ROW.match(scanner.upcoming(40)))


def _read_size(scanner: Scanner, size: str) -> None:
    r"""A size means nothing, and mostly nor does the invisible bracket of \left. or \right."""
    if invisible := _INVISIBLE_BRACKET.match(scanner.text, scanner.position):
        scanner.position = invisible.end()
        if size == r"\left":
            _open_for_bar(scanner)


def _open_for_bar(scanner: Scanner) -> None:
    r"""\left. is a bracket if its partner is the bar that evaluates at a point."""
    depth = 1
    for size in _LEFT_OR_RIGHT.finditer(scanner.text, scanner.position, scanner.position + _LOOKAHEAD):
        depth += 1 if size[1] == "left" else -1
        if depth == 0:
            if bar := _BAR_AT_POINT.match(scanner.text, size.end()):
                scanner.closing_bars.add(bar.end())
                scanner.emit("OPEN", "(")
            return


def _in_this_place(scanner: Scanner, entry: Entry) -> Entry:
    """What a mark is, given what stands around it."""
    if scanner.position in scanner.closing_bars:
        return Entry("_CLOSE", "(")
    if entry.terminal == "BAR" or (entry == MARKS[r"\rvert"] and scanner.next_character() == "_"):
        return _bar(scanner)
    if entry == MARKS[r"\sqrt"] and scanner.next_character() == "[":
        return Entry("TWO", "nth root")
    return entry


def _bar(scanner: Scanner) -> Entry:
    """A bar opens or closes an absolute value, evaluates at a point, or is sympy's `or`."""
    after_operand = scanner.follows("NUMBER", "NAME", "CONSTANT", "BANG", "_CLOSE", "_END")
    if not after_operand:
        return Entry("OPEN", "|")
    if scanner.openings and scanner.openings[-1].token.value == "|":
        return Entry("_CLOSE", "|")
    if scanner.next_character() in ("_", *SUBSCRIPTS):
        return Entry("AT", "|")
    if scanner.source.syntax is Syntax.PYTHON and "Piecewise" in scanner.text:
        return Entry("LOGIC", "or")
    return Entry("OPEN", "|")


def _read_character(scanner: Scanner, character: str) -> None:
    plain = unicodedata.normalize("NFKC", character)
    if ord(character) in PLACEHOLDER:
        scanner.emit("CONSTANT", character)
    elif character in SUPERSCRIPTS:
        _read_script(scanner, "^", SUPERSCRIPTS)
    elif character in SUBSCRIPTS:
        _read_script(scanner, "_", SUBSCRIPTS)
    elif fraction := re.fullmatch("([0-9]+)⁄([0-9]+)", plain):
        scanner.emit("TWO", "frac")
        scanner.emit("NUMBER", fraction[1])
        scanner.emit("NUMBER", fraction[2])
    elif plain in MARKS:
        scanner.emit(*_in_this_place(scanner, MARKS[plain]))
    elif re.fullmatch("[A-Za-z]", plain) and unicodedata.decomposition(character).startswith("<font>"):
        scanner.emit_single_letter(plain)
    else:
        scanner.fail(f"cannot read the character {character!r}; remove it or write it in ASCII")


def _read_script(scanner: Scanner, mark: str, alphabet: str) -> None:
    """A run of raised or lowered characters: ⁱ⁻¹ is ^(i-1)."""
    while scanner.position < len(scanner.text) and scanner.text[scanner.position] in alphabet:
        scanner.position += 1
    plain = unicodedata.normalize("NFKC", scanner.text[scanner.start : scanner.position])
    scanner.emit(*MARKS[mark])
    scanner.emit("OPEN", "(")
    for part in re.findall("[0-9]+|.", plain):
        if part in MARKS:
            scanner.emit(*MARKS[part])
        else:
            scanner.emit("NUMBER" if part.isdigit() else "NAME", part)
    scanner.emit("_CLOSE", "(")
