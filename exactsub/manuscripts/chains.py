"""Cut a display into chains a = b = c, and the conditions written beside them."""

import re
from collections.abc import Iterator
from dataclasses import dataclass

from exactsub.manuscripts.conditions import Conditions, may_be_a_condition, read_conditions
from exactsub.manuscripts.documents.parts import Row
from exactsub.manuscripts.documents.tex_arguments import argument

_DECORATION = re.compile(r"\\(label|tag\*?|(?:short)?intertext)(?![A-Za-z])")
_NOISE = re.compile(
    r"\\(nonumber|notag|displaystyle|footnotesize|scriptsize|small|displaybreak)\b"
    r"|\\(begin|end)\s*\{(split|aligned|gathered|multlined)\}"
)
_RELATION_COMMANDS = (
    "coloneqq|triangleq|equiv|approx|simeq|sim|to|leq?|geq?|neq?|in|propto|[Rr]ightarrow|iff|implies"
)
_MARK = re.compile(
    r"(?P<invisible>\\(?:left|right)\s*\.)"
    rf"|(?P<relation>:=|\\(?:{_RELATION_COMMANDS})(?![A-Za-z])|[=<>≤≥≠≈→])"
    r"|(?P<words>\\(?:text|textrm|mbox)\s*\{(?!\s*(?:Var|VAR|var|E|P|Pr)\s*\})[^{}]*\}|\\forall\b)"
    r"|(?P<space>\\q?quad\b|\\hspace\*?\s*\{[^{}]*\})"
    r"|(?P<stop>[,;])"
    r"|(?P<open>\\begin\b|\\\{(?!\s*\\begin)|[({\[])"
    r"|(?P<close>\\end\b|\\\}|[)}\]])"
    r"|\\[A-Za-z]+|\\.",
    re.DOTALL,
)
_OPERATOR = r"[-+=*/]|\\(?:times|cdot|approx|leq?|geq?)(?![A-Za-z])"
_PADDING = r"(?:\s|&|\{\}|\\hspace\*?\{[^{}]*\}|\\[ ,;:!\\]|\\q?quad|\\(?:left|right)\s*\.)*"
_TRAILING_SPACE = r"(?:\s|&|\\[ ,;:!\\]|\\q?quad)+$"
_ROW_BREAK = r" \\ "
_LOOK_BACK = 200  # characters, in search of an operator that ends a row


@dataclass(eq=False)
class Side:
    text: str
    relation: str  # the one before it, or "" for the first of a chain
    row: Row  # where it ends
    offset: int  # where it starts, in the manuscript


@dataclass
class Chain:
    sides: list[Side]
    conditions: Conditions

    @property
    def text(self) -> str:
        return " ".join(side.text for side in self.sides)


def chains_of(rows: list[Row]) -> Iterator[Chain]:
    """A condition anywhere in a display applies to all its chains."""
    chains: list[list[Side]] = []
    conditions: list[str] = []
    for passage in _passages(rows):
        statements, words = _statements(passage)
        conditions += filter(may_be_a_condition, words)
        for n, sides in enumerate(statements):
            if n > 0 and _is_about_variables(sides):
                conditions.append(_without_spaces(sides))
            else:
                chains.append(sides)
    for sides in chains:
        yield Chain(sides, read_conditions(conditions))


def _passages(rows: list[Row]) -> list[list[Row]]:
    """The rows, with those that continue one another together."""
    passages: list[list[Row]] = []
    for row in rows:
        row.text = _cleaned(row.text)
        if passages and _continues(" ".join(earlier.text for earlier in passages[-1]), row.text):
            passages[-1].append(row)
        else:
            passages.append([row])
    return passages


def _statements(rows: list[Row]) -> tuple[list[list[Side]], list[str]]:
    """The parts that commas, wide spaces and words separate, each cut at its relations; and those words."""
    text = _ROW_BREAK.join(row.text for row in rows)
    statements: list[list[Side]] = [[]]
    words = []
    start = 0
    relation = ""
    for mark in _marks(text):
        before = text[start : mark.start()]
        if mark.lastgroup == "space" and _continues(before, text[mark.end() :]):
            continue
        statements[-1].append(_side(rows, before, start, relation))
        start = mark.end()
        if mark.lastgroup == "relation":
            relation = mark[0]
        else:
            relation = ""
            statements.append([])
        if mark.lastgroup == "words":
            words.append(mark[0])
    statements[-1].append(_side(rows, text[start:], start, relation))
    return [sides for sides in statements if not _is_blank(_without_spaces(sides))], words


def _side(rows: list[Row], padded: str, start: int, relation: str) -> Side:
    """`start` is the position of `padded` in the joined rows."""
    unpadded = re.sub(f"^{_PADDING}", "", padded)
    start += len(padded) - len(unpadded)
    text = re.sub(_TRAILING_SPACE, "", unpadded)
    _, offset = _locate(rows, start)
    last_row, _ = _locate(rows, start + len(text))
    return Side(text, relation, last_row, offset)


def _locate(rows: list[Row], position: int) -> tuple[Row, int]:
    """From a position in the joined rows to its row, and its offset in the manuscript."""
    for row in rows:
        if position <= len(row.text):
            break
        position -= len(row.text) + len(_ROW_BREAK)
    return row, row.offset + max(min(position, len(row.text)), 0)


def _marks(text: str) -> Iterator[re.Match[str]]:
    """Relations and separators outside all brackets."""
    depth = 0
    for mark in _MARK.finditer(text):
        if mark.lastgroup == "open":
            depth += 1
        elif mark.lastgroup == "close":
            depth -= 1
        elif depth <= 0 and mark.lastgroup in ("relation", "words", "space", "stop"):
            yield mark


def _cleaned(text: str) -> str:
    """Labels and layout become spaces, so that positions stay."""
    while match := _DECORATION.search(text):
        _, end = argument(text, match.end())
        text = text[: match.start()] + " " * (end - match.start()) + text[end:]
    return _NOISE.sub(lambda noise: " " * len(noise[0]), text)


def _is_blank(text: str) -> bool:
    return bool(re.fullmatch(_PADDING + r"\.?" + _PADDING, text))


def _continues(before: str, after: str) -> bool:
    starts_with_operator = re.match(f"{_PADDING}(?:{_OPERATOR})", after)
    ends_with_operator = re.search(f"(?:{_OPERATOR}){_PADDING}$", before[-_LOOK_BACK:])
    if starts_with_operator or ends_with_operator:
        return True
    has_own_relation = any(mark.lastgroup == "relation" for mark in _marks(after))
    return not has_own_relation or _is_blank(before)


def _without_spaces(sides: list[Side]) -> str:
    return re.sub(r"\s|\\[ ,;!]", "", "".join(side.relation + side.text for side in sides))


def _is_about_variables(sides: list[Side]) -> bool:
    """Such as k = 3 or 0 < p < 1, rather than a further equation."""
    starts_with_variable = bool(re.fullmatch(r"[\d\sikpnx]*", sides[0].text))
    return len(sides) == 1 or starts_with_variable or "=" not in _without_spaces(sides)
