"""Cut formula text into the grammar's terminals, keeping each one's position."""

import re
import unicodedata
from collections.abc import Collection
from typing import NoReturn

from lark import Token

from exactsub.notation.reading import vocabulary as words
from exactsub.notation.symbols import GREEK
from exactsub.support.errors import FormulaError, quoted

MAX_NESTING = 60
PLACEHOLDER = range(0xF0000, 0xFFFFE)  # private characters that a caller may bind to values

_LEXEME = re.compile(
    r"""(?P<space>[ \t\r\n\u00a0\u2000-\u200b\u202f\u205f\u2061\u2062\ufeff]+)
    |(?P<comment>\#[ ][^\n]*|\(\*[ ][^*]*\*\))
    |(?P<dots>\\[lc]?dots[a-z]?|\.\.\.|[…⋯]|···)
    |(?P<number>[0-9]+\.[0-9]+|\.[0-9]+|[0-9]+)
    |(?P<module>\b(?:math|np|numpy|sp|sympy|mp|mpmath)\.(?=[A-Za-z]))
    |(?P<method>\.(?P<called>diff|subs)(?=\()|\.doit\(\))
    |(?P<replace>/\.(?![0-9]))
    |(?P<arrow>->|\\\[Rule\])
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
_NUMBERED = re.compile(r"[A-Za-z][0-9]+")
_SCIENTIFIC = re.compile(r"[eE][-+]?[0-9]+")
_LONE_E = re.compile(r"(?<![A-Za-z])[eE](?![A-Za-z]|[-+]?[0-9])|(?<![A-Za-z0-9.])[eE](?![A-Za-z])")
_AFTER_SIZE = re.compile(r"\s*\.")
_BRACED_GRID = re.compile(r"\s*\\begin\s*\{(?:array|matrix)\}")
_COLUMNS = re.compile(r"\s*\{[lcr|@{} ]*\}")
_LEFT_OR_RIGHT = re.compile(r"\\(left|right)(?![A-Za-z])")
_BAR_AT_POINT = re.compile(r"\s*(\||\\r?vert)(?=\s*_)")
_OVER_DIFFERENTIAL = re.compile(r"/\s*d[A-Za-z]")
_LOOKAHEAD = 5000
_ENDS_OPERAND = {"NUMBER", "NAME", "CONSTANT", "BANG", "_CLOSE", "_END"}
_CONTROL = {
    "\f": r"\frac",
    "\b": r"\binom",
    "\a": r"\alpha",
    "\v": r"\varphi",
    "\t": r"\times",
    "\r": r"\right",
}
_MANGLED = re.compile(r"[\f\b\a\v]|\t(?=imes|ext|frac|binom)|\r(?=ight|ho)|\n(?=onumber|eq\b)")


class Scanner:
    def __init__(
        self,
        text: str,
        syntax: str,
        variables: Collection[str],
        start: int = 0,
        only_arithmetic: bool = False,
    ) -> None:
        """With `only_arithmetic` every letter is a number, so nothing is a call or a derivative."""
        self.only_arithmetic = only_arithmetic
        self.text, self.latex, self.syntax = text, syntax == "latex", syntax
        self.declared = frozenset(variables)
        self.variables = words.VARIABLES | self.declared
        self.position = self.start = start
        self.tokens: list[Token] = []
        self.spaced: set[int] = set()  # positions of the tokens that follow a visible space
        self.notes: list[str] = []
        self._open: list[tuple[Token, int]] = []  # each with the TeX arguments still due after it
        self._closing_bars: set[int] = set()  # where the bars of \left. ... \right|_{s=1} end
        self._has_differentials = not only_arithmetic and bool(_OVER_DIFFERENTIAL.search(text))
        self._uses_e = bool(_LONE_E.search(text))
        self._arguments_due = 0
        self._after_space = self._after_break = self._brace_for_cases = False

    def scan(self) -> list[Token]:
        if match := _MANGLED.search(self.text):
            example = _CONTROL.get(match[0], r"\nonumber")
            raise FormulaError(
                f'a control character, probably from {example} in a Python string; write r"..."', match.end()
            )
        while match := _LEXEME.match(self.text, self.position):
            self.start, self.position = match.span()
            getattr(self, f"_{match.lastgroup}")(match)
        if self._open:
            token = self._open[-1][0]
            raise FormulaError(f"{quoted(token.value)} is never closed; add its partner", token.start_pos)
        return self.tokens

    def fail(self, message: str) -> NoReturn:
        raise FormulaError(message, self.start + 1)

    def emit(self, terminal: str, value: str) -> None:
        last = self.tokens[-1] if self.tokens else Token("", "")
        repeated = (
            self._after_break
            and terminal in ("SIGN", "TIMES")
            and (last.type, last.value) == (terminal, value)
        )
        self._after_break = False
        if repeated:
            self.notes.append("an operator repeated across a line break counts once")
            return
        token = Token(terminal, value, self.start + 1)
        if self._after_space:
            self.spaced.add(self.start + 1)
        self._after_space = False
        if self._arguments_due and terminal == "SIGN":
            self.fail("TeX would raise the sign alone; put the whole argument in braces, as in p^{-1}")
        self._arguments_due = max(self._arguments_due - 1, 0)
        if terminal in ("OPEN", "BEGIN"):
            self._open.append((token, self._arguments_due))
            self._arguments_due = 0
            if len(self._open) > MAX_NESTING:
                self.fail(f"brackets nest deeper than the limit of {MAX_NESTING}")
        elif terminal in ("_CLOSE", "_END"):
            if not self._open or self._open[-1][0].value != value and terminal == "_CLOSE":
                self.fail("this bracket closes nothing of its kind; check the pairs")
            self._arguments_due = self._open.pop()[1]
            if last.type == "OPEN" and value == "{" and self.latex:  # {} is spacing
                self.tokens.pop()
                return
        elif self.latex and terminal in ("POWER", "UNDER", "ONE", "TWO"):
            self._arguments_due = 2 if terminal == "TWO" else 1
        self.tokens.append(token)

    def _grid(self) -> str:
        """The kind of grid whose cells we are directly in, if any."""
        return self._open[-1][0].value if self._open and self._open[-1][0].type == "BEGIN" else ""

    def _ahead(self) -> str:
        return self.text[self.position : self.position + 80].lstrip()[:1]

    def _space(self, match: re.Match[str]) -> None:
        self._after_space = self._after_space or not self.latex and match[0] not in "\u2061\u2062\u200b"
        if "\n" in match[0] and self.syntax == "unicode":
            self._after_break = True

    def _skip(self, match: re.Match[str]) -> None:
        self._after_space = True

    def _comment(self, match: re.Match[str]) -> None:
        self.notes.append(f"the comment {quoted(match[0])} was left out")

    def _dots(self, match: re.Match[str]) -> None:
        self.fail(r"dots leave the terms to a guess; write a sum, such as \sum_{j=1}^{i} p^j")

    def _module(self, match: re.Match[str]) -> None:
        """sympy.log is log."""

    def _upright(self, match: re.Match[str]) -> None:
        self.emit("NAME", words.PARTIAL)

    def _method(self, match: re.Match[str]) -> None:
        if match["called"]:
            self.emit("METHOD", match["called"])

    def _replace(self, match: re.Match[str]) -> None:
        self.emit("REPLACE", "/.")

    def _arrow(self, match: re.Match[str]) -> None:
        self.emit("RELATION", "->")

    def _named(self, match: re.Match[str]) -> None:
        self.emit("NAME", match["name"])

    def _number(self, match: re.Match[str]) -> None:
        text = match[0]
        if self._arguments_due and len(text) > 1:
            log_base = [t.type for t in self.tokens[-2:]] == ["FUNCTION", "UNDER"] and text[0] == "2"
            if not text.isdigit() or self._arguments_due < len(text) and not log_base:
                self.fail(f"TeX takes only the first digit of {text[:20]}; write {{{text[:20]}}} in braces")
            text, self.position = text[0], self.start + 1
        elif (exponent := _SCIENTIFIC.match(self.text, self.position)) and not self._arguments_due:
            if self.latex:
                self.fail(r"is this e a power of ten? Write \times 10^{...}, or put \, before e")
            if (self._uses_e or self.syntax == "mathematica") and not self.only_arithmetic:
                self.fail("is this e a power of ten? Write *10^(...), or put * before e")
            text, self.position = text + exponent[0].lower(), exponent.end()
        self.emit("NUMBER", text)

    def _word(self, match: re.Match[str]) -> None:
        word = match[0]
        numbered = _NUMBERED.match(self.text, self.start)
        if numbered and numbered[0] in self.variables and not self.latex:
            self.position = numbered.end()
            return self.emit("NAME", numbered[0])
        if self.latex and self._arguments_due:
            self.position = self.start + 1
            return self.emit("NAME", word[0])
        if (word, self.syntax, self._ahead()) == ("D", "mathematica", "[") and not self.only_arithmetic:
            return self.emit("CALL", "Derivative")
        if self._has_differentials and word[0] == "d" and (len(word) == 2 or word[1:] in GREEK):
            self.position = self.start + 1
            return self.emit("NAME", "d")
        if word == "pi" and not self.latex:
            self.fail("pi could be p times i or the constant; write p*i, or π")
        if word == "I" and not self.latex:
            self.fail("formulas are real, so I is not allowed; the iteration is a small i")
        if word in ("E", "e") and not self.latex and word not in self.variables:
            return self.emit("CONSTANT", "e")
        if word in words.WORDS and not self.latex:
            return self.emit(*words.WORDS[word])
        names = ("log", "ln", "exp", "min", "max") if self.latex else ("log", "ln", "exp", "sqrt", word)
        name = next((n for n in reversed(names) if n in words.FUNCTIONS and word.endswith(n)), "")
        letters = word.removesuffix(name)
        allowed = 2 if self.latex else 1
        known = set(letters) <= self.variables and letters not in words.UNSUPPORTED
        if len(letters) > allowed and not known:
            hint = f"\\{word}, or " if self.latex and word in words.WORDS | words.FUNCTIONS else ""
            self.fail(f"unknown name {quoted(word)}; write {hint}a product of letters with * between them")
        for letter in letters:
            self.emit(
                *(("CONSTANT", "e") if letter == "e" and letter not in self.variables else ("NAME", letter))
            )
            self.start += 1
        if name:
            self._function(name)

    def _function(self, name: str) -> None:
        if name in ("log", "Log") and (base := re.match(r"(2|10)\s*[(\[]", self.text[self.position :][:40])):
            name, self.position = name + base[1], self.position + len(base[1])
        meaning = words.FUNCTIONS[name]
        always_called = meaning in (*words.ROOT_FUNCTIONS, "Lambda")
        called = always_called or not self.latex and self._ahead() in ("(", "[")
        self.emit("CALL" if called else "FUNCTION", meaning)

    def _text(self, match: re.Match[str]) -> None:
        for word in match["content"].replace("~", " ").replace("\\ ", " ").strip(" ,.:;").split():
            if word in words.FUNCTIONS:
                self._function(word)
            elif word.lower() in ("otherwise", "else", "elsewhere") and self._grid():
                self.emit("CONSTANT", "true")
            elif words.WORDS.get(word.lower(), ("",))[0] == "_IF" and self._grid():
                self._drop_comma()
                if self.tokens[-1].type != "CELL":
                    self.emit("CELL", "&")
            elif word == "d":
                self.emit("NAME", words.PARTIAL)  # an upright d is never a variable
            elif word in ("and", "or") or word == "e":
                self.emit(*words.WORDS.get(word, ("CONSTANT", "e")))
            else:
                self.fail(f"cannot read the words {quoted(match['content'])}; give the formula alone")

    def _drop_comma(self) -> None:
        if self.tokens[-1].type == "_COMMA":
            self.tokens.pop()

    def _environment(self, match: re.Match[str]) -> None:
        kind = match["kind"]
        if kind in words.LINE_ENVIRONMENTS:
            if self._grid() and match["edge"] == "begin":
                self.emit("OPEN", "(")
                self._open[-1][0].end_pos = -1
            elif match["edge"] == "end" and self._open and self._open[-1][0].end_pos == -1:
                self.emit("_CLOSE", "(")
        elif kind not in words.GRID_ENVIRONMENTS:
            self.fail(f"cannot read the environment {quoted(kind)}; use cases, pmatrix or aligned")
        elif match["edge"] == "end":
            if not self._grid():
                self.fail("this \\end has no \\begin, or a bracket before it is open")
            self._drop_comma()
            self.emit("_END", kind)
        else:
            if kind == "array" and (columns := _COLUMNS.match(self.text, self.position)):
                self.position = columns.end()
            self.emit("BEGIN", "cases" if self._brace_for_cases else words.GRID_ENVIRONMENTS[kind])
            self._brace_for_cases = False

    def _row(self, match: re.Match[str]) -> None:
        if self._grid():
            self._drop_comma()
            self.emit("ROW", "\\\\")
        else:
            self._after_break = self._after_space = True

    def _mark(self, match: re.Match[str]) -> None:
        mark = match[0]
        if mark in words.SPACES:
            self._after_space = True
        elif mark in words.SIZES:
            if invisible := _AFTER_SIZE.match(self.text, self.position):
                self.position = invisible.end()
                if mark == r"\left":
                    self._open_for_bar()
        elif mark in words.LAYOUT:
            pass
        elif mark in ("&", "&&") and self.latex:
            if self._grid():
                self._drop_comma()
                self.emit("CELL", "&")
        elif mark == "&":
            self.emit("LOGIC", "and")
        elif mark == "." and self._grid() and re.match(r"\s*\\(end|\\)", self.text[self.position :][:40]):
            pass
        elif mark == "%" and self.latex and "\n" in self.text[self.position :]:
            self.position = self.text.index("\n", self.position)
            self.notes.append("a % comment was left out")
        elif mark == r"\{" and _BRACED_GRID.match(self.text, self.position):
            self._brace_for_cases = True
        elif mark == "!=" and self.latex:
            self.position -= 1
            self.emit("BANG", "!")
        elif mark == r"\mid" and self._ahead() == "_":
            self.emit("AT", "|")
        elif mark in words.MARKS:
            self._known_mark(*words.MARKS[mark])
        elif len(mark) > 1:
            self.fail(f"unknown command {quoted(mark)}; write out what it stands for")
        else:
            self._character(mark)

    def _open_for_bar(self) -> None:
        r"""\left. is a bracket if its partner is the bar that evaluates at a point."""
        depth = 1
        for size in _LEFT_OR_RIGHT.finditer(self.text, self.position, self.position + _LOOKAHEAD):
            depth += 1 if size[1] == "left" else -1
            if not depth:
                if bar := _BAR_AT_POINT.match(self.text, size.end()):
                    self._closing_bars.add(bar.end())
                    self.emit("OPEN", "(")
                return

    def _known_mark(self, terminal: str, value: str) -> None:
        if self.position in self._closing_bars:
            terminal, value = "_CLOSE", "("
        elif terminal == "BAR" or value == "|" and terminal == "_CLOSE" and self._ahead() == "_":
            terminal, value = self._bar()
        elif terminal == "ONE" and self._ahead() == "[":
            terminal, value = "TWO", "nth root"
        self.emit(terminal, value)

    def _bar(self) -> words.Entry:
        if not self.tokens or self.tokens[-1].type not in _ENDS_OPERAND:
            return "OPEN", "|"
        if self._open and self._open[-1][0].value == "|":
            return "_CLOSE", "|"
        if self._ahead() in ("_", *words.SUBSCRIPTS):
            return "AT", "|"
        return ("LOGIC", "or") if self.syntax == "python" and "Piecewise" in self.text else ("OPEN", "|")

    def _character(self, character: str) -> None:
        plain = unicodedata.normalize("NFKC", character)
        if ord(character) in PLACEHOLDER:
            self.emit("CONSTANT", character)
        elif character in words.SUPERSCRIPTS + words.SUBSCRIPTS:
            self._script(words.SUPERSCRIPTS if character in words.SUPERSCRIPTS else words.SUBSCRIPTS)
        elif fraction := re.fullmatch("([0-9]+)⁄([0-9]+)", plain):
            self.emit("TWO", "frac")
            self.emit("NUMBER", fraction[1])
            self.emit("NUMBER", fraction[2])
        elif plain in words.MARKS:
            self._known_mark(*words.MARKS[plain])
        elif re.fullmatch("[A-Za-z]", plain) and unicodedata.decomposition(character).startswith("<font>"):
            self.emit("NAME", plain)
        else:
            self.fail(f"cannot read the character {character!r}; remove it or write it in ASCII")

    def _script(self, alphabet: str) -> None:
        while self.position < len(self.text) and self.text[self.position] in alphabet:
            self.position += 1
        plain = unicodedata.normalize("NFKC", self.text[self.start : self.position])
        self.emit(*words.MARKS["^" if alphabet is words.SUPERSCRIPTS else "_"])
        self.emit("OPEN", "(")
        for part in re.findall("[0-9]+|.", plain):
            self.emit(*words.MARKS.get(part, ("NUMBER" if part.isdigit() else "NAME", part)))
        self.emit("_CLOSE", "(")
