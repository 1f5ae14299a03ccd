"""The state of a scan: the place in the text, the tokens so far, and the brackets that are open."""

import re
from dataclasses import dataclass
from typing import NoReturn

from lark import Token

from exactsub.notation.reading.source import MAX_NESTING, Source
from exactsub.notation.reading.vocabulary import Terminal
from exactsub.support.errors import FormulaError, quoted

_LONE_E = re.compile(r"(?<![A-Za-z])[eE](?![A-Za-z]|[-+]?[0-9])|(?<![A-Za-z0-9.])[eE](?![A-Za-z])")
_OVER_DIFFERENTIAL = re.compile(r"/\s*d[A-Za-z]")
_TEX_ARGUMENTS: dict[Terminal, int] = {"POWER": 1, "UNDER": 1, "ONE": 1, "TWO": 2}


@dataclass
class Opening:
    """A bracket or grid that has not been closed."""

    token: Token
    arguments_due: int  # the TeX arguments that are still due after it
    stands_for_lines: bool = False  # it is an environment such as aligned, in a cell of a grid


class Scanner:
    def __init__(self, source: Source) -> None:
        self.source = source
        self.text = source.text
        self.has_differentials = not source.only_arithmetic and bool(_OVER_DIFFERENTIAL.search(self.text))
        self.has_lone_e = bool(_LONE_E.search(self.text))

        # The piece that is being read is text[start:position]. Reading goes on from `position`.
        self.start = source.start
        self.position = source.start

        self.tokens: list[Token] = []
        self.spaced: set[int] = set()  # positions of the tokens that follow a visible space
        self.outermost: set[int] = set()  # of those in no bracket
        self.set_apart: set[int] = set()  # of the outermost ones that follow a wide space, an & or a break
        self.line_starts: set[int] = set()
        self.notes: list[str] = []

        self.openings: list[Opening] = []
        self.arguments_due = 0  # to a TeX command, which takes one character for each if it has no braces
        self.after_space = False
        self.after_break = False
        self.after_gap = False
        self.after_line = False  # unlike a break, a line of plain text need not be one of the formula
        self.brace_for_cases = False  # a \{ stands before the coming array
        self.closing_bars: set[int] = set()  # where the bars of \left. ... \right|_{s=1} end
        self._last_arrow: int | None = None
        self._was_argument = False  # the last token, of a TeX command

    def fail(self, message: str) -> NoReturn:
        raise FormulaError(message, self.start + 1)

    def upcoming(self, length: int) -> str:
        return self.text[self.position : self.position + length]

    def next_character(self) -> str:
        """Spaces are passed over."""
        return self.upcoming(80).lstrip()[:1]

    def take_one_character(self) -> str:
        """Leave the rest of this piece to be read again."""
        self.position = self.start + 1
        return self.text[self.start]

    def follows(self, *terminals: Terminal) -> bool:
        """Whether the last token is one of these."""
        return bool(self.tokens) and self.tokens[-1].type in terminals

    def in_grid(self) -> bool:
        """Whether this is directly in a cell of cases or of a matrix."""
        return bool(self.openings) and self.openings[-1].token.type == "BEGIN"

    def open_arrow(self) -> int | None:
        """The index of the token that is a plain arrow, if the innermost bracket has one."""
        opened_at = self.openings[-1].token.start_pos if self.openings else None
        arrow = self._last_arrow
        if arrow is None or opened_at is None or self.tokens[arrow] != "->":
            return None
        return arrow if opened_at < (self.tokens[arrow].start_pos or 0) else None

    def drop_comma(self) -> None:
        """At the end of a cell, a comma is punctuation."""
        if self.follows("_COMMA"):
            self.tokens.pop()

    def emit(self, terminal: Terminal, value: str) -> None:
        repeated = self.after_break and self._repeats_operator(terminal, value)
        self.after_break = False
        if repeated:
            self.notes.append("an operator repeated across a line break counts once")
            return
        token = Token(terminal, value, self.start + 1)
        self._record_place(self.start + 1)
        was_argument = bool(self.arguments_due)
        if self.arguments_due:
            if terminal == "SIGN":
                self.fail("TeX would raise the sign alone; put the whole argument in braces, as in p^{-1}")
            self.arguments_due -= 1
        if terminal in ("OPEN", "ROUNDING", "BEGIN"):
            self._open(token)
        elif terminal in ("_CLOSE", "_END"):
            self._close(token)
            if self.source.latex and value == "{" and self.follows("OPEN"):  # {} is spacing
                if self._was_argument:
                    self.fail("these braces are empty; give the command its argument")
                self.tokens.pop()
                return
        elif self.source.latex and terminal in _TEX_ARGUMENTS:
            self.arguments_due = _TEX_ARGUMENTS[terminal]
        elif value == "->":
            self._last_arrow = len(self.tokens)
        self._was_argument = was_argument
        self.tokens.append(token)

    def emit_single_letter(self, letter: str) -> None:
        """An e is Euler's number, unless it is a variable, or a whole subscript as in p_e."""
        is_eulers_number = letter == "e" and not self.source.is_variable(letter) and not self.follows("UNDER")
        self.emit("CONSTANT" if is_eulers_number else "NAME", letter)

    def check_all_closed(self) -> None:
        if self.openings:
            token = self.openings[-1].token
            raise FormulaError(f"{quoted(token.value)} is never closed; add its partner", token.start_pos)

    def _record_place(self, position: int) -> None:
        if self.after_space:
            self.spaced.add(position)
        if self.after_line:
            self.line_starts.add(position)
        if not self.openings:
            self.outermost.add(position)
            if self.after_gap or self.after_line:
                self.set_apart.add(position)
        self.after_space = self.after_gap = self.after_line = False

    def _repeats_operator(self, terminal: Terminal, value: str) -> bool:
        is_operator = terminal in ("SIGN", "TIMES", "RELATION")
        return is_operator and self.follows(terminal) and self.tokens[-1].value == value

    def _open(self, token: Token) -> None:
        self.openings.append(Opening(token, self.arguments_due))
        self.arguments_due = 0
        if len(self.openings) > MAX_NESTING:
            self.fail(f"brackets nest deeper than the limit of {MAX_NESTING}")

    def _close(self, token: Token) -> None:
        if not self.openings or (token.type == "_CLOSE" and self.openings[-1].token.value != token.value):
            self.fail("this bracket closes nothing of its kind; check the pairs")
        self.arguments_due = self.openings.pop().arguments_due
