"""Follow the conditionals that can be decided. Any other stays in the text, with both of its branches."""

import re

from exactsub.manuscripts.documents.expansion.macro_table import MacroTable
from exactsub.manuscripts.documents.expansion.macros import NO_VALUE, TRUE
from exactsub.manuscripts.documents.expansion.stream import Frame, Stream
from exactsub.manuscripts.documents.traced_text import TracedText

_BRANCHING = re.compile(
    r"\\newif\s*\\[A-Za-z@]+|\\(if[A-Za-z@]*|else|fi)(?![A-Za-z@])|\\.|%[^\n]*", re.DOTALL
)
_PRIMITIVES = ("if", "ifx", "ifnum", "ifdim", "ifodd", "ifcase", "iftrue", "iffalse", "ifmmode")
_UNDEFINED = (r"\undefined", r"\@undefined", r"\relax")
# In prose the other branch of \ifmmode only wraps the same symbols in dollars.
_CONSTANTS = {"iftrue": True, "iffalse": False, "ifmmode": True}
_XPARSE_TEST = re.compile(r"If(Boolean|Value|NoValue)(TF|T|F)")


class Conditionals:
    def __init__(self, table: MacroTable) -> None:
        self._table = table
        self._switches = dict(_CONSTANTS)
        self._decided: list[bool] = []  # whether each of the open ones was

    def obey(self, name: str, stream: Stream) -> bool:
        """Whether the command is dealt with, and so leaves the text."""
        if name == "newif":
            self._switches[stream.word().removeprefix("\\")] = False
            return True
        if name in ("else", "fi"):
            is_decided = bool(self._decided) and self._decided[-1]
            if is_decided and name == "else":
                self._skip(stream.frames[-1], ("fi",))
            if is_decided or name == "fi":
                del self._decided[-1:]
            return is_decided
        for ending, value in (("true", True), ("false", False)):
            switch = f"if{name.removesuffix(ending)}"
            if name.endswith(ending) and switch in self._switches:
                self._switches[switch] = value
                return True
        return self.opens(name, stream.peek()) and self._begin(name, stream)

    def opens(self, name: str, following: str) -> bool:
        r"""\iff is a symbol, and \ifthenelse and its like take braces and need no \fi."""
        if not name.startswith("if") or name == "iff" or self._table.get(name):
            return False
        return name in self._switches or name in _PRIMITIVES or following != "{"

    def _begin(self, name: str, stream: Stream) -> bool:
        before = stream.saved()
        holds = self._value(name, stream)
        if holds is None:
            stream.frames = before
        if holds is not False or self._skip(stream.frames[-1], ("else", "fi")) == "else":
            self._decided.append(holds is not None)
        return holds is not None

    def _value(self, name: str, stream: Stream) -> bool | None:
        if name == "ifdefined":
            return self._table.get(stream.word().removeprefix("\\")) is not None
        if name == "ifnum" and (test := stream.match(re.compile(r"\s*(\d{1,9})\s*([<=>])\s*(\d{1,9})"))):
            left, right = int(test[1]), int(test[3])
            return {"<": left < right, "=": left == right, ">": left > right}[test[2]]
        if name != "ifx":
            return self._switches.get(name)
        tokens = [token.text for token in (stream.token(), stream.token()) if token]
        if len(tokens) < 2 or r"\csname" in tokens:
            return None
        first, second = (self._table.get(token[1:]) if token[0] == "\\" else None for token in tokens)
        if first and second:
            return (first.body, first.parameters) == (second.body, second.parameters)
        if tokens[0] == tokens[1]:
            return True
        if any(token[0] != "\\" for token in tokens):
            return False
        if r"\relax" in tokens or not set(tokens) & set(_UNDEFINED):
            return None
        return not (first or second)

    def _skip(self, frame: Frame, endings: tuple[str, ...]) -> str | None:
        """Pass over a branch, and say what ended it. One that never ends is left to be read."""
        text = frame.traced.text
        depth = 0
        for mark in _BRANCHING.finditer(text, frame.position):
            if depth == 0 and mark[1] in endings:
                frame.position = mark.end()
                return mark[1]
            if mark[1] == "fi":
                depth -= 1
            elif mark[1] and self.opens(mark[1], text[mark.end() : mark.end() + 1]):
                depth += 1
        return None


def is_a_choice(name: str) -> bool:
    """Whether it is a test that takes its branches as arguments."""
    return name in ("@ifstar", "@ifnextchar", "@ifundefined") or _XPARSE_TEST.fullmatch(name) is not None


def chosen(name: str, stream: Stream, table: MacroTable) -> TracedText | None:
    """The branch that such a test takes."""
    test = _XPARSE_TEST.fullmatch(name)
    subject = "*" if name == "@ifstar" else stream.word()
    branches = {outcome: stream.argument() for outcome in (test[2] if test else "TF")}
    if test:
        holds = subject == TRUE if test[1] == "Boolean" else (subject == NO_VALUE) == (test[1] == "NoValue")
    elif name == "@ifundefined":
        holds = table.get(subject) is None
    else:
        holds = stream.take("*") if name == "@ifstar" else stream.peek() == subject
    return branches.get("T" if holds else "F")
