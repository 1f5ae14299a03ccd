"""Cut a display into chains a = b = c, and read the conditions written beside them."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field

from exactsub.manuscripts.displays import Row
from exactsub.manuscripts.latex_source import argument

_DECORATION = re.compile(r"\\(label|tag\*?|(?:short)?intertext)(?![A-Za-z])")
_NOISE = re.compile(
    r"\\(nonumber|notag|displaystyle|footnotesize|scriptsize|small|displaybreak)\b"
    r"|\\(begin|end)\s*\{(split|aligned|gathered|multlined)\}"
)
_MARK = re.compile(
    r"(?P<invisible>\\(?:left|right)\s*\.)"
    r"|(?P<relation>:=|\\(?:coloneqq|triangleq|equiv|approx|simeq|sim|to|leq?|geq?|neq?|in|propto|[Rr]ightarrow|iff|implies)(?![A-Za-z])|[=<>≤≥≠≈→])"
    r"|(?P<words>\\(?:text|textrm|mbox)\s*\{(?!\s*(?:Var|VAR|var|E|P|Pr)\s*\})[^{}]*\}|\\forall\b)"
    r"|(?P<space>\\q?quad\b|\\hspace\*?\s*\{[^{}]*\})"
    r"|(?P<stop>[,;])"
    r"|(?P<open>\\begin\b|\\\{(?!\s*\\begin)|[({\[])|(?P<close>\\end\b|\\\}|[)}\]])|\\[A-Za-z]+|\\.",
    re.DOTALL,
)
_OPERATOR = r"[-+=*/]|\\(?:times|cdot|approx|leq?|geq?)(?![A-Za-z])"
_PADDING = r"(?:\s|&|\{\}|\\hspace\*?\{[^{}]*\}|\\[ ,;:!\\]|\\q?quad|\\(?:left|right)\s*\.)*"
_HARMLESS = re.compile(
    r"(\d+|\\[lc]?dots|\.\.\.|k=2|k\\geq?[12]|0(<|\\leq?)p(<|\\leq?)1|p\\in[\[(]0,1[\])]|(kp|2p)\\neq?1|p\\neq?(1/[2k]|\\frac\{1\}\{[2k]\})|)\.?"
)
_HARMLESS_WORDS = {"for", "all", "every", "any", "each", "and", "forall"}


@dataclass
class Side:
    text: str
    relation: str  # the one before it
    row: Row  # where it ends
    offset: int  # where it starts, in the manuscript


@dataclass
class Chain:
    sides: list[Side]
    settings: dict[str, str] = field(default_factory=dict)  # from a condition such as k = 3
    least_i: int = 1
    conditional: bool = False  # a condition beside it was not understood


def _marks(text: str) -> Iterator[re.Match[str]]:
    """Relations and separators outside all brackets."""
    depth = 0
    for match in _MARK.finditer(text):
        depth += (match.lastgroup == "open") - (match.lastgroup == "close")
        if depth <= 0 and match.lastgroup in ("relation", "words", "space", "stop"):
            yield match


def _cleaned(text: str) -> str:
    """Labels and layout become spaces, so that positions stay."""
    while match := _DECORATION.search(text):
        end = argument(text, match.end())[1]
        text = text[: match.start()] + " " * (end - match.start()) + text[end:]
    return _NOISE.sub(lambda m: " " * len(m[0]), text)


def _is_blank(text: str) -> bool:
    return bool(re.fullmatch(_PADDING + r"\.?" + _PADDING, text))


def _continues(before: str, after: str) -> bool:
    starts = re.match(f"{_PADDING}(?:{_OPERATOR})", after)
    ends = re.search(f"(?:{_OPERATOR}){_PADDING}$", before[-200:])
    related = any(mark.lastgroup == "relation" for mark in _marks(after))
    return bool(starts or ends or not related or _is_blank(before))


def chains_of(rows: list[Row]) -> Iterator[Chain]:
    groups: list[list[Row]] = []
    for row in rows:
        row.text = _cleaned(row.text)
        if groups and _continues(" ".join(r.text for r in groups[-1]), row.text):
            groups[-1].append(row)
        else:
            groups.append([row])
    found = [_segments(group) for group in groups]
    conditions = [text for _, texts in found for text in texts]
    for sides in (sides for chains, _ in found for sides in chains):
        yield _with_conditions(Chain(sides), conditions)


def _segments(rows: list[Row]) -> tuple[list[list[Side]], list[str]]:
    text = " \\\\ ".join(row.text for row in rows)

    def locate(position: int) -> tuple[Row, int]:
        for row in rows:
            if position <= len(row.text):
                break
            position -= len(row.text) + 4
        return row, row.offset + max(min(position, len(row.text)), 0)

    segments: list[list[Side]] = [[]]
    conditions, start, relation = [], 0, ""
    for mark in [*_marks(text), None]:
        end = mark.start() if mark else len(text)
        if mark and mark.lastgroup == "space" and _continues(text[start:end], text[mark.end() :]):
            continue
        part = text[start:end]
        lead = re.match(_PADDING, part).end()  # type: ignore[union-attr]
        body = re.sub(r"(?:\s|&|\\[ ,;:!\\]|\\q?quad)+$", "", part[lead:])
        segments[-1].append(
            Side(body, relation, locate(start + lead + len(body))[0], locate(start + lead)[1])
        )
        start, relation = (mark.end(), mark[0]) if mark else (end, "")
        if mark and mark.lastgroup != "relation":
            words = set(re.findall("[a-z]+", mark[0].lower())[1:]) if mark.lastgroup == "words" else set()
            conditions += [mark[0]] * bool(words - _HARMLESS_WORDS)
            segments.append([])
            relation = ""
    chains: list[list[Side]] = []
    for sides in segments:
        written = re.sub(r"\s|\\[ ,;!]", "", "".join(side.relation + side.text for side in sides))
        if _is_blank(written):
            continue
        about_variables = (
            len(sides) == 1 or re.fullmatch(r"[\d\sikpnx]*", sides[0].text) or "=" not in written
        )
        if chains and about_variables:
            conditions.append(written)
        else:
            chains.append(sides)
    return chains, conditions


def _with_conditions(chain: Chain, conditions: list[str]) -> Chain:
    for condition, following in zip(conditions, [*conditions[1:], ""]):
        listed = re.fullmatch(r"\d+|\\[lc]?dots|\.\.\.", following)
        if match := re.fullmatch(r"i(=|\\geq?|>)(\d{1,3})\.?", condition):
            if match[1] == "=" and not listed:
                chain.settings["i"] = match[2]
            chain.least_i = max(chain.least_i, int(match[2]) + (match[1] == ">"))
        elif not listed and (match := re.fullmatch(r"([kp])=(\d+(?:[./]\d+)?)\.?", condition)):
            chain.settings[match[1]] = match[2]
        elif not _HARMLESS.fullmatch(condition):
            chain.conditional = True
    # A list that does not end in dots names only some values.
    numbers = [c for c in conditions if c.rstrip(".").isdigit()]
    chain.conditional |= bool(numbers) and not any(re.match(r"\\[lc]?dots|\.\.\.", c) for c in conditions)
    return chain
