"""Cut the text into pieces, and hand each to the function that turns it into tokens."""

import re
from collections.abc import Callable

from exactsub.notation.reading.source import Source, Syntax
from exactsub.notation.reading.tokens import environments, marks, words
from exactsub.notation.reading.tokens.scanner import Scanner
from exactsub.notation.reading.vocabulary import DOTS, PARTIAL
from exactsub.support.errors import FormulaError, quoted

# The first alternative that matches is taken. Each has an entry in `_READERS`.
_LEXEME = re.compile(
    r"""(?P<space>[ \t\r\n\u00a0\u2000-\u200b\u202f\u205f\u2061\u2062\ufeff]+)
    |(?P<comment>\#[ ][^\n]*|\(\*[ ][^*]*\*\))
    |(?P<dots>"""
    + DOTS
    + r""")
    |(?P<number>[0-9]+\.[0-9]+|\.[0-9]+|[0-9]+)
    |(?P<module>\b(?:math|np|numpy|sp|sympy|mp|mpmath)\.(?=[A-Za-z]))
    |(?P<method>\.(?P<called>diff|subs)(?=\()|\.doit\(\))
    |(?P<replace>/\.(?![0-9]))
    |(?P<arrow>->|\\\[Rule\])
    |(?P<direction>(?:dir\s*=\s*)?(?P<quote>['"])(?P<side>\+-|\+|-)(?P=quote)
        |Direction\s*->\s*(?P<approach>"(?:FromAbove|FromBelow|TwoSided)"|-?1\b))
    |(?P<numbers>\\(?:mathbb|mathbf|Bbb)\s*(?:\{\s*[ZN]\s*\}|[ZN])|[ℤℕ])
    |(?P<named>Symbol\(['"](?P<name>[A-Za-z]+(?:_[A-Za-z0-9]+)?)['"]\))
    |(?P<word>[A-Za-z]+)
    |(?P<environment>\\(?P<edge>begin|end)\s*\{(?P<kind>[a-zA-Z]+)\*?\})
    |(?P<text>\\(?:text(?:rm|normal)?|mbox|mathrm|mathit|operatorname)\s*\{(?P<content>[^{}]{0,200})\})
    |(?P<upright>\\mathrm\s+d)
    |(?P<skip>\\(?:hspace|label|tag)\*?\s*\{[^{}]{0,200}\})
    |(?P<row>\\\\\*?(?:\[[-0-9. ]+(?:pt|ex|em|mm|cm)\])?)
    |(?P<mark>\\\[[A-Z][a-z]+\]|\\[A-Za-z]+|\\.|\*\*|&&|\|\||[=!<>]=|.)""",
    re.VERBOSE | re.DOTALL,
)
# Outside a raw string, Python turns the \f of \frac into a control character; and so on.
_CONTROL = {
    "\f": r"\frac",
    "\b": r"\binom",
    "\a": r"\alpha",
    "\v": r"\varphi",
    "\t": r"\times",
    "\r": r"\right",
}
_MANGLED = re.compile(r"[\f\b\a\v]|\t(?=imes|ext|frac|binom)|\r(?=ight|ho)|\n(?=onumber|eq\b)")
# In Mathematica, 1 is the direction of travel, so it comes from below.
_APPROACHES = {'"FromAbove"': "+", "-1": "+", '"FromBelow"': "-", "1": "-", '"TwoSided"': "+-"}
_INVISIBLE = "\u2061\u2062\u200b"


def scan(source: Source) -> Scanner:
    """The scanner at the end of the text, with its tokens and notes."""
    _check_not_mangled(source.text)
    scanner = Scanner(source)
    while match := _LEXEME.match(source.text, scanner.position):
        scanner.start, scanner.position = match.span()
        _READERS[str(match.lastgroup)](scanner, match)
    scanner.check_all_closed()
    return scanner


def _check_not_mangled(text: str) -> None:
    if match := _MANGLED.search(text):
        example = _CONTROL.get(match[0], r"\nonumber")
        raise FormulaError(
            f'a control character, probably from {example} in a Python string; write r"..."', match.end()
        )


def _read_space(scanner: Scanner, match: re.Match[str]) -> None:
    if not scanner.source.latex and match[0] not in _INVISIBLE:
        scanner.after_space = True
        scanner.after_line |= "\n" in match[0]
    if "\n" in match[0] and scanner.source.syntax is Syntax.UNICODE:
        scanner.after_break = True


def _read_as_space(scanner: Scanner, match: re.Match[str]) -> None:
    scanner.after_space = True
    scanner.after_gap |= match[0].startswith(r"\hspace")


def _read_comment(scanner: Scanner, match: re.Match[str]) -> None:
    scanner.notes.append(f"the comment {quoted(match[0])} was left out")


def _read_method(scanner: Scanner, match: re.Match[str]) -> None:
    """.doit() changes no value, and is left out."""
    if match["called"]:
        scanner.emit("METHOD", match["called"])


def _read_direction(scanner: Scanner, match: re.Match[str]) -> None:
    scanner.emit("DIRECTION", match["side"] or _APPROACHES[match["approach"]])


def _read_set_of_numbers(scanner: Scanner, match: re.Match[str]) -> None:
    if not {"Z", "ℤ"} & set(match[0]):
        scanner.fail(r"do the natural numbers start at 0 or at 1? Write a range such as j \ge 0")
    scanner.emit("INTEGERS", "Z")


_READERS: dict[str, Callable[[Scanner, re.Match[str]], None]] = {
    "space": _read_space,
    "comment": _read_comment,
    "dots": lambda scanner, match: scanner.emit("DOTS", "..."),
    "number": words.read_number,
    "module": lambda scanner, match: None,  # sympy.log is log
    "method": _read_method,
    "replace": lambda scanner, match: scanner.emit("REPLACE", "/."),
    "arrow": lambda scanner, match: scanner.emit("RELATION", "->"),
    "direction": _read_direction,
    "numbers": _read_set_of_numbers,
    "named": lambda scanner, match: scanner.emit("NAME", match["name"]),
    "word": words.read_word,
    "environment": environments.read_environment,
    "text": words.read_text,
    "upright": lambda scanner, match: scanner.emit("NAME", PARTIAL),
    "skip": _read_as_space,
    "row": environments.read_line_break,
    "mark": marks.read_mark,
}
