"""Take off what stands around a formula: dollar signs, final punctuation, and a name before `=`."""

import re
from collections.abc import Iterator

from exactsub.notation import tree
from exactsub.notation.symbols import GREEK

_OPENING = re.compile(r"\s*(\$\$?|\\\[(?![A-Z][a-z]+\])|\\\()")
_CLOSING = {"$": "$", "$$": "$$", r"\[": r"\]", r"\(": r"\)"}
_MARK = re.compile(r"\\begin\{\w*(?:cases|matrix|array)|\\[A-Za-z]+|[<>!=:]=|.", re.DOTALL)
_LAYOUT = re.compile(r"\\(begin|label|left|right|frac|displaystyle)\b|\\[ ,;:!\\]|[\s&]")
_ARITHMETIC = re.compile(r"[-+−*·×!|]|^[0-9^]|\\(sum|prod|binom|cdot|times|sqrt|log|ln|exp)|/(?!d)")
_DERIVATIVE = re.compile(r"\\frac\s*\{\s*(d|\\partial|\\mathrm\{d\})")
_LONGEST_NAME = 400


def without_frame(text: str) -> tuple[str, int]:
    """Cut off $...$ and final punctuation, without moving any position. The formula's start comes second."""
    body = _trimmed(text)
    if (opening := _OPENING.match(body)) and body[opening.end() :].endswith(_CLOSING[opening[1]]):
        return _trimmed(body.removesuffix(_CLOSING[opening[1]])), opening.end()
    if ending := re.search(r"[.,;](?=\s*\\end\{(equation|align|eqnarray|multline|gather)\*?\}$)", body[-80:]):
        cut = len(body) - len(body[-80:]) + ending.start()
        if _trimmed(body[: cut + 1]) != body[: cut + 1]:
            body = body[:cut] + " " + body[cut + 1 :]
    return body, 0


def _trimmed(text: str) -> str:
    text = text.rstrip()
    in_command = re.search(r"(\\|\.|\\right\s*|\\[Bb]igg?r?\s*).$", text[-20:])
    return text[:-1].rstrip() if text.endswith((".", ",", ";")) and not in_command else text


def left_hand_sides(text: str, start: int) -> Iterator[tuple[int, int, int, bool]]:
    """For each part before an `=`: its start and end, where the `=` ends, and if it shows arithmetic."""
    depth, outside = 0, ""
    for match in _MARK.finditer(text, start, start + _LONGEST_NAME):
        mark = match[0]
        if mark.startswith(r"\begin{") or not depth and re.search(r"\bif$", outside):
            return
        depth += (mark in "([{") - (mark in ")]}")
        if mark in ("=", ":=") and not depth:
            yield start, match.start(), match.end(), _shows_arithmetic(text[start : match.start()], outside)
            outside, start = "", match.end()
        elif not depth and mark not in ")]}":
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
