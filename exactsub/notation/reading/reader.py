"""Read a formula. Users' text reaches sympy only through this grammar, and is never executed."""

import re
from collections.abc import Collection, Iterator, Mapping
from dataclasses import dataclass, replace
from functools import cache
from pathlib import Path
from typing import NamedTuple

import sympy as sp
from lark import Lark, Token, UnexpectedToken
from lark.lexer import Lexer

from exactsub.notation import tree
from exactsub.notation.reading import framing
from exactsub.notation.reading.meaning.dispatch import Meaning
from exactsub.notation.reading.meaning.parse_nodes import Parsed
from exactsub.notation.reading.source import Source, Syntax
from exactsub.notation.reading.tokens.lexemes import scan
from exactsub.notation.reading.tokens.scanner import Scanner
from exactsub.notation.to_sympy import to_sympy
from exactsub.notation.tree import Node
from exactsub.support.errors import FormulaError, InvalidInput, quoted

MAX_LENGTH = 500_000
_MAX_DEPTH = 190
_MATHEMATICA = re.compile(r"\b(D|[A-Z][a-z]+[A-Za-z0-9]*)\[|\\\[[A-Z][a-z]+\]|^\s*\{\{|/\..*->")
_EQUATION = "this is an equation between two formulas; give one side, or use compare for both"


@dataclass(frozen=True)
class Reading:
    """A formula as written, its value in sympy, and every convention that was applied."""

    tree: Node
    value: sp.Expr  # an ImmutableMatrix for a list or matrix
    notes: tuple[str, ...] = ()
    bare_log: bool = False  # whether it has a log with no base


class Written(NamedTuple):
    """A formula or a condition, before it is checked as a whole."""

    tree: Node
    notes: list[str]
    bare_log: bool


class _LeftHandSide(NamedTuple):
    text: str
    names: set[str]  # the variables in it
    formula_start: int


class _Given(Lexer):
    """Hands lark the tokens that `scan` made, in place of text."""

    def __init__(self, configuration: object) -> None:
        pass

    def lex(self, tokens: list[Token]) -> Iterator[Token]:  # type: ignore[override]  # lark passes any input on
        return iter(tokens)


@cache
def _parser() -> Lark:
    return Lark(Path(__file__).with_name("formula.lark").read_text(), parser="lalr", lexer=_Given)


def detect_syntax(text: str) -> Syntax:
    if _MATHEMATICA.search(text) and not re.search(r"\\[a-z]", text):
        return Syntax.MATHEMATICA
    if re.search(r"[\\$]|(?<!\|)[_^]\s*\{", text):
        return Syntax.LATEX
    return Syntax.PYTHON if text.isascii() else Syntax.UNICODE


def read(
    text: str,
    syntax: str | None = None,
    variables: Collection[str] = (),
    log_base: int | None = None,
    bound: Mapping[str, Node] | None = None,
    *,
    only_arithmetic: bool = False,
) -> Reading:
    """`variables` are further names that count as variables; `bound` gives placeholders their values.

    `only_arithmetic` is for text in which every letter is known to be a number, as in a rule.
    """
    whole = source_of(text, syntax, variables)
    left = _left_hand_side(whole)
    source = replace(whole, start=left.formula_start, only_arithmetic=only_arithmetic)
    written = _read_tree(source, log_base, bound)
    formula = written.tree
    if isinstance(formula, tree.Condition):
        raise FormulaError("this is a condition, not a formula; give one side", formula.position)
    if left.names & formula.free_names:
        raise FormulaError(_EQUATION, left.formula_start)
    if left.text:
        written.notes.insert(0, f"the left-hand side {quoted(left.text)} is taken as a name")
    return checked(written, source, with_shorthand=uses_shorthand(formula))


def read_as_written(
    latex: str, variables: Collection[str], log_base: int | None, bound: Mapping[str, Node]
) -> Written:
    """Nothing is computed, so `bound` may give the placeholders values that only the caller understands."""
    written = _read_tree(Source(latex, 0, Syntax.LATEX, frozenset(variables)), log_base, bound)
    _check_indices(written.tree)
    return written


def checked(written: Written, source: Source, *, with_shorthand: bool) -> Reading:
    """The formula, if it stands as a whole. `with_shorthand` says that q is 1 - p, unless it is declared."""
    formula, notes = written.tree, list(written.notes)
    if source.syntax in (Syntax.LATEX, Syntax.UNICODE):
        _check_indices(formula)
    if with_shorthand and "q" not in source.declared:
        formula = with_q_written_out(formula)
        notes.append("q is 1 - p")
    value = to_sympy(formula)
    if value.has(sp.zoo, sp.I) or value is sp.nan:
        raise FormulaError("the formula is not a real number: it divides by zero or leaves the real line")
    return Reading(formula, value, tuple(dict.fromkeys(notes)), written.bare_log)


def read_condition(text: str, variables: Collection[str] = ()) -> Node:
    """A comparison, or several. Here q is left as it stands."""
    condition = _read_tree(source_of(text, None, variables)).tree
    if not isinstance(condition, tree.Condition):
        raise FormulaError("this is no comparison")
    to_sympy(condition)  # it holds the numbers to their limits
    return condition


def source_of(text: str, chosen: str | None, variables: Collection[str]) -> Source:
    if chosen is not None and chosen not in list(Syntax):
        raise InvalidInput(f"unknown syntax {quoted(chosen)}; choose from {', '.join(Syntax)}")
    if len(text) > MAX_LENGTH:
        raise FormulaError(f"the formula has {len(text):,} characters, past the limit of {MAX_LENGTH:,}")
    body, start = framing.without_frame(text)
    framed = start > 0
    syntax = Syntax(chosen) if chosen else detect_syntax(text[start:] if framed else body)
    if framed and syntax is not Syntax.MATHEMATICA:
        syntax = Syntax.LATEX
    return Source(body, start, syntax, declared=frozenset(variables))


def _read_tree(
    source: Source, log_base: int | None = None, bound: Mapping[str, Node] | None = None
) -> Written:
    scanned = scan(source)
    return meaning_of(parse(scanned.tokens, source.text), scanned, log_base, bound)


def meaning_of(
    parsed: Parsed, scanned: Scanner, log_base: int | None, bound: Mapping[str, Node] | None = None
) -> Written:
    meaning = Meaning(scanned, log_base, bound or {})
    try:
        formula = meaning.value(parsed)
    except RecursionError:
        formula = None
    if formula is None or tree.depth(formula) > _MAX_DEPTH:
        raise FormulaError("the formula nests deeper than the limit")
    return Written(formula, meaning.notes, meaning.bare_log)


def parse(tokens: list[Token], text: str) -> Parsed:
    if not tokens:
        raise FormulaError("the formula is empty")
    try:
        return _parser().parse(tokens)
    except UnexpectedToken as error:
        if error.token.type == "$END":
            raise FormulaError("the formula ends too early; complete its last term", len(text)) from None
        position = error.token.start_pos
        raise FormulaError(f"did not expect {quoted(text[position - 1 :], 12)} here", position) from None


def _left_hand_side(source: Source) -> _LeftHandSide:
    """Split off `name =`. Arithmetic on the left is refused: dropping it would change the claim."""
    names: set[str] = set()
    formula_start = source.start
    for side in framing.left_hand_sides(source.text, source.start):
        formula_start = side.after_equals
        if side.shows_arithmetic:
            raise FormulaError(_EQUATION, formula_start)
        try:
            left = _read_tree(replace(source, text=source.text[: side.end], start=side.start)).tree
        except FormulaError:
            continue  # what is no formula, such as VAR(X_i), is a name
        if not framing.is_name(left):
            raise FormulaError(_EQUATION, formula_start)
        names |= left.free_names
    with_equals = source.text[source.start : formula_start]
    return _LeftHandSide(with_equals[:-1].strip(" &:"), names, formula_start)


def _check_indices(formula: Node) -> None:
    """A sum reaches only to the next + or -, so its index after that is a sign that more was meant."""
    first_binding: dict[str, int] = {}  # the position of each index in its first sum
    for node in tree.walk(formula):
        if isinstance(node, tree.Sum | tree.Product) and node.position:
            first_binding[node.index] = min(node.position, first_binding.get(node.index, node.position))
    if not first_binding:
        return
    for node, bound in tree.walk_with_bound(formula):
        if not isinstance(node, tree.Name) or node.name in bound or node.name not in first_binding:
            continue
        # i and k have a meaning of their own, which holds before the sum.
        if node.name not in ("i", "k") or (node.position or 0) > first_binding[node.name]:
            message = f"{node.name} also stands outside its sum; put the summed term in brackets"
            raise FormulaError(message, node.position)


def uses_shorthand(formula: Node) -> bool:
    """Whether q stands for 1 - p. In a sum's limit it is a whole number instead."""
    if "q" not in formula.free_names and not any(map(_fixes_q, tree.walk(formula))):
        return False
    ranges = (node for node in tree.walk(formula) if isinstance(node, tree.OverRange))
    return not any("q" in node.low.free_names | node.high.free_names for node in ranges)


def _fixes_q(node: Node) -> bool:
    """Whether it binds q where that bears on p. In [q^n] 1/(1 - q), any letter would do."""
    if isinstance(node, tree.Limit | tree.Coefficient):
        return node.variable == "q" and "p" in node.body.free_names
    return isinstance(node, tree.At) and node.variable == "q"


def with_q_written_out(formula: Node) -> Node:
    for node in tree.walk(formula):
        if not isinstance(node, tree.Derivative | tree.At | tree.Limit | tree.Coefficient):
            continue
        if node.variable == "q" and "p" in node.body.free_names:
            raise FormulaError("does p vary with q here? Write this part in one of them", node.position)
        if isinstance(node, tree.Limit) and node.variable == "p" and "q" in node.point.free_names:
            raise FormulaError("p cannot tend to a point that depends on q, which is 1 - p", node.position)
    return tree.replaced(formula, {"q": tree.minus(tree.ONE, tree.Name("p"))})
