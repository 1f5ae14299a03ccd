"""Take off what stands around a formula: dollar signs, final punctuation, and a name before `=`."""

import re
from collections.abc import Iterator
from typing import NamedTuple

from exactsub.notation import tree
from exactsub.notation.symbols import GREEK

_OPENING = re.compile(r"\s*(\$\$?|\\\[(?![A-Z][a-z]+\])|\\\()")
_CLOSING = {"$": "$", "$$": "$$", r"\[": r"\]", r"\(": r"\)"}
_MARK = re.compile(r"\\begin\{\w*(?:cases|matrix|array)|\\[A-Za-z]+|[<>!=:]=|.", re.DOTALL)
_LAYOUT = re.compile(r"\\(begin|label|left|right|frac|displaystyle)\b|\\[ ,;:!\\]|[\s&]")
_ARITHMETIC = re.compile(
    r"[-+−*·×!|]|^[0-9^]|\\(sum|prod|lim|lfloor|lceil|binom|cdot|times|sqrt|log|ln|exp)|/(?!d)"
)
_DERIVATIVE = re.compile(r"\\frac\s*\{\s*(d|\\partial|\\mathrm\{d\})")
_PUNCTUATION_BEFORE_END = re.compile(r"[.,;](?=\s*\\end\{(equation|align|eqnarray|multline|gather)\*?\}$)")
_ENDS_IN_COMMAND = re.compile(r"(\\|\.|\\right\s*|\\[Bb]igg?r?\s*).$")  # as do \, and ... and \right.
_LONGEST_NAME = 400


class Unframed(NamedTuple):
    text: str
    start: int  # where the formula begins: after the opening $, or at 0 if there is none


class LeftHandSide(NamedTuple):
    start: int
    end: int
    after_equals: int
    shows_arithmetic: bool


def without_frame(text: str) -> Unframed:
    """Cut off $...$ and final punctuation, without moving any position."""
    body = _trimmed(text)
    if opening := _OPENING.match(body):
        closing = _CLOSING[opening[1]]
        if body[opening.end() :].endswith(closing):
            return Unframed(_trimmed(body.removesuffix(closing)), start=opening.end())
    if punctuation := _PUNCTUATION_BEFORE_END.search(body, max(len(body) - 80, 0)):
        up_to_punctuation = body[: punctuation.end()]
        if _trimmed(up_to_punctuation) != up_to_punctuation:
            body = body[: punctuation.start()] + " " + body[punctuation.end() :]
    return Unframed(body, start=0)


def _trimmed(text: str) -> str:
    text = text.rstrip()
    if text.endswith((".", ",", ";")) and not _ENDS_IN_COMMAND.search(text[-20:]):
        return text[:-1].rstrip()
    return text


def left_hand_sides(text: str, start: int) -> Iterator[LeftHandSide]:
    """Each part before an `=` that is in no bracket, environment or condition."""
    depth = 0
    outside = ""  # what this part has outside its brackets
    for match in _MARK.finditer(text, start, start + _LONGEST_NAME):
        mark = match[0]
        if mark.startswith(r"\begin{") or (depth == 0 and re.search(r"\bif$", outside)):
            return
        if mark in ("(", "[", "{"):
            depth += 1
        elif mark in (")", "]", "}"):
            depth -= 1
            continue
        if depth != 0:
            continue
        if mark in ("=", ":="):
            arithmetic = _shows_arithmetic(text[start : match.start()], outside)
            yield LeftHandSide(start, match.start(), after_equals=match.end(), shows_arithmetic=arithmetic)
            start = match.end()
            outside = ""
        else:
            outside += mark


def _shows_arithmetic(part: str, outside_brackets: str) -> bool:
    plain = _LAYOUT.sub("", outside_brackets)
    if _ARITHMETIC.search(plain):
        return True
    if "frac" in outside_brackets:
        return not _DERIVATIVE.search(part)
    return bool(re.fullmatch("[ijkmnpqx]*", plain))


def is_name(formula: tree.Node) -> bool:
    r"""Whether a left-hand side that reads as a formula is meant as a name, like V, EX or \sigma^2."""
    match formula:
        case tree.Name() | tree.Constant("e"):
            return True
        case tree.Power(tree.Name(name), tree.Number()):
            return name in GREEK or "_" in name
        case tree.Multiply((tree.Name(first), tree.Name())):
            return first.isupper()
    return False
