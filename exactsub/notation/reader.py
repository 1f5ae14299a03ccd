"""Read a formula. Users' text reaches sympy only through this grammar, and is never executed."""

import re
from collections.abc import Collection, Iterator, Mapping
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import Any

import sympy as sp
from lark import Lark, Token, UnexpectedToken
from lark.lexer import Lexer

from exactsub.notation.meaning import Meaning
from exactsub.notation.tokens import Scanner
from exactsub.support.errors import FormulaError, InvalidInput, quoted

SYNTAXES = ("latex", "python", "mathematica", "unicode")
MAX_LENGTH = 500_000
_MAX_DEPTH = 150
_OPENING = re.compile(r"\s*(\$\$?|\\\[(?![A-Z][a-z]+\])|\\\()")
_CLOSING = {"$": "$", "$$": "$$", r"\[": r"\]", r"\(": r"\)"}


@dataclass(frozen=True)
class Reading:
    """A formula's value, and every convention that was applied to get it."""

    value: Any
    notes: tuple[str, ...] = ()
    bare_log: bool = False


class _Given(Lexer):
    def __init__(self, configuration: Any) -> None:
        pass

    def lex(self, tokens: list[Token]) -> Iterator[Token]:  # type: ignore[override]
        return iter(tokens)


@cache
def _parser() -> Lark:
    return Lark(Path(__file__).with_name("formula.lark").read_text(), parser="lalr", lexer=_Given)


def detect_syntax(text: str) -> str:
    if re.search(r"\b[A-Z][a-z]+[A-Za-z0-9]*\[|\\\[[A-Z][a-z]+\]|^\s*\{\{", text) and not re.search(
        r"\\[a-z]", text
    ):
        return "mathematica"
    if re.search(r"[\\$]|[_^]\s*\{", text):
        return "latex"
    return "python" if text.isascii() else "unicode"


def read(
    text: str,
    syntax: str | None = None,
    variables: Collection[str] = (),
    log_base: int | None = None,
    bound: Mapping[str, Any] | None = None,
) -> Reading:
    """`variables` are further names that count as variables; `bound` gives placeholders their values."""
    if syntax is not None and syntax not in SYNTAXES:
        raise InvalidInput(f"unknown syntax {quoted(syntax)}; choose from {', '.join(SYNTAXES)}")
    if len(text) > MAX_LENGTH:
        raise FormulaError(f"the formula has {len(text):,} characters, past the limit of {MAX_LENGTH:,}")
    body, start = _without_frame(text)
    syntax = syntax or detect_syntax(text[start:] if start else body)
    syntax = "latex" if start and syntax != "mathematica" else syntax
    name, start = _left_hand_side(body, start)
    scanner = Scanner(body, syntax, variables, start)
    tokens = scanner.scan()
    if not tokens:
        raise FormulaError("the formula is empty")
    try:
        tree = _parser().parse(tokens)  # type: ignore[arg-type]
    except UnexpectedToken as error:
        if error.token.type == "$END":
            raise FormulaError("the formula ends too early; complete its last term", len(body)) from None
        position = error.token.start_pos
        raise FormulaError(f"did not expect {quoted(text[position - 1 :], 12)} here", position) from None
    meaning = Meaning(scanner, log_base, bound or {}, keep_q="q" in variables)
    try:
        value = meaning.value(tree)
    except RecursionError:
        raise FormulaError("the formula nests deeper than the limit") from None
    _check(value, meaning.all_indices if syntax in ("latex", "unicode") else set(), tokens)
    notes = [f"the left-hand side {quoted(name)} is taken as a name"] * bool(name) + scanner.notes
    return Reading(value, tuple(dict.fromkeys(notes)), meaning.bare_log)


def _without_frame(text: str) -> tuple[str, int]:
    """Cut off $...$ and final punctuation, without moving any position."""

    def trimmed(part: str) -> str:
        part = part.rstrip()
        if part.endswith((".", ",", ";")) and not re.search(
            r"(\\|\.|\\right\s*|\\[Bb]igg?r?\s*).$", part[-20:]
        ):
            return part[:-1].rstrip()
        return part

    body = trimmed(text)
    if (opening := _OPENING.match(body)) and body[opening.end() :].endswith(_CLOSING[opening[1]]):
        return trimmed(body.removesuffix(_CLOSING[opening[1]])), opening.end()
    if ending := re.search(r"[.,;](?=\s*\\end\{(equation|align|eqnarray|multline|gather)\*?\}$)", body[-80:]):
        cut = len(body) - len(body[-80:]) + ending.start()
        if trimmed(body[: cut + 1]) != body[: cut + 1]:
            body = body[:cut] + " " + body[cut + 1 :]
    return body, 0


def _left_hand_side(text: str, start: int) -> tuple[str, int]:
    """Split off `name =`. Arithmetic on the left is refused: dropping it would change the claim."""
    depth, outside, end = 0, "", start
    for match in re.finditer(
        r"\\begin\{\w*(?:cases|matrix|array)|\\[A-Za-z]+|[<>!=:]=|.", text[start : start + 400], re.DOTALL
    ):
        mark = match[0]
        if mark.startswith(r"\begin{") or not depth and re.search(r"\bif$", outside):
            break
        depth += (mark in "([{") - (mark in ")]}")
        if mark in ("=", ":=") and not depth:
            plain = re.sub(r"\\(begin|label|left|right|frac|displaystyle)\b|\\[ ,;:!\\]|[\s&]", "", outside)
            lone_letters = re.fullmatch("[ijkmnpqx]*", plain) and "frac" not in outside
            derivative = re.search(
                r"\\frac\s*\{\s*(d|\\partial|\\mathrm\{d\})", text[end : start + match.start()]
            )
            arithmetic = re.search(r"[-+−*·×]|^[0-9]|\\(sum|binom|cdot|times|sqrt|log)|/(?!d)", plain)
            if (
                lone_letters
                and not re.search("_", outside)
                or arithmetic
                or "frac" in outside
                and not derivative
            ):
                raise FormulaError(
                    "this is an equation between two formulas; give one side, or use compare for both",
                    start + match.end(),
                )
            outside, end = "", start + match.end()
        elif not depth and mark not in ")]}":
            outside += mark
    return text[start : max(end - 1, start)].strip(" &:"), end


def _check(value: Any, indices: set[str], tokens: list[Token]) -> None:
    if not isinstance(value, sp.Expr | sp.MatrixBase) or isinstance(value, sp.Lambda):
        relation = next((token for token in tokens if token.type == "RELATION"), tokens[0])
        raise FormulaError("this is a condition, not a formula; give one side", relation.start_pos)
    level = {value}
    for _ in range(_MAX_DEPTH):
        level = {argument for node in level for argument in node.args}
    if level:
        raise FormulaError("the formula nests deeper than the limit")
    if value.has(sp.zoo, sp.nan, sp.I):
        raise FormulaError("the formula is not a real number: it divides by zero or leaves the real line")
    for symbol in value.free_symbols:
        if symbol.name in indices and symbol.name not in ("i", "k"):
            position = next(t.start_pos for t in reversed(tokens) if t.type == "NAME" and t == symbol.name)
            raise FormulaError(
                f"{symbol} also stands outside its sum; put the summed term in brackets", position
            )
