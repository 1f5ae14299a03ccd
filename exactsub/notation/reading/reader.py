"""Read a formula. Users' text reaches sympy only through this grammar, and is never executed."""

import re
from collections.abc import Collection, Iterator, Mapping
from dataclasses import dataclass
from functools import cache
from pathlib import Path

import sympy as sp
from lark import Lark, Token, UnexpectedToken
from lark.lexer import Lexer

from exactsub.notation import tree
from exactsub.notation.reading import framing
from exactsub.notation.reading.meaning import Meaning
from exactsub.notation.reading.tokens import Scanner
from exactsub.notation.to_sympy import to_sympy
from exactsub.notation.tree import Node
from exactsub.support.errors import FormulaError, InvalidInput, quoted

SYNTAXES = ("latex", "python", "mathematica", "unicode")
MAX_LENGTH = 500_000
_MAX_DEPTH = 190
_MATHEMATICA = re.compile(r"\b(D|[A-Z][a-z]+[A-Za-z0-9]*)\[|\\\[[A-Z][a-z]+\]|^\s*\{\{|/\..*->")
_EQUATION = "this is an equation between two formulas; give one side, or use compare for both"


@dataclass(frozen=True)
class Reading:
    """A formula as written, its value in sympy, and every convention that was applied."""

    tree: Node
    value: sp.Expr
    notes: tuple[str, ...] = ()
    bare_log: bool = False


class _Given(Lexer):
    def __init__(self, configuration: object) -> None:
        pass

    def lex(self, tokens: list[Token]) -> Iterator[Token]:  # type: ignore[override]
        return iter(tokens)


@cache
def _parser() -> Lark:
    return Lark(Path(__file__).with_name("formula.lark").read_text(), parser="lalr", lexer=_Given)


def detect_syntax(text: str) -> str:
    if _MATHEMATICA.search(text) and not re.search(r"\\[a-z]", text):
        return "mathematica"
    if re.search(r"[\\$]|(?<!\|)[_^]\s*\{", text):
        return "latex"
    return "python" if text.isascii() else "unicode"


def read(
    text: str,
    syntax: str | None = None,
    variables: Collection[str] = (),
    log_base: int | None = None,
    bound: Mapping[str, Node] | None = None,
    only_arithmetic: bool = False,
) -> Reading:
    """`variables` are further names that count as variables; `bound` gives placeholders their values.

    `only_arithmetic` is for text in which every letter is known to be a number, as in a rule.
    """
    body, start, syntax = _prepared(text, syntax)
    name, names, end = _left_hand_side(body, start, syntax, variables)
    formula, meaning = _parsed(Scanner(body, syntax, variables, end, only_arithmetic), log_base, bound or {})
    if isinstance(formula, tree.Condition):
        raise FormulaError("this is a condition, not a formula; give one side", formula.position)
    if names & formula.free_names:
        raise FormulaError(_EQUATION, end)
    if syntax in ("latex", "unicode"):
        _check_indices(formula)
    notes = [f"the left-hand side {quoted(name)} is taken as a name"] if name else []
    notes += meaning.scanner.notes
    if "q" not in variables and uses_shorthand(formula):
        formula = with_q_written_out(formula)
        notes.append("q is 1 - p")
    value = to_sympy(formula)
    if value.has(sp.zoo, sp.I) or value is sp.nan:
        raise FormulaError("the formula is not a real number: it divides by zero or leaves the real line")
    return Reading(formula, value, tuple(dict.fromkeys(notes)), meaning.bare_log)


def read_condition(text: str, variables: Collection[str] = ()) -> Node:
    """A comparison, or several. Here q is left as it stands."""
    body, start, syntax = _prepared(text, None)
    condition, _ = _parsed(Scanner(body, syntax, variables, start), None, {})
    if not isinstance(condition, tree.Condition):
        raise FormulaError("this is no comparison")
    to_sympy(condition)  # it holds the numbers to their limits
    return condition


def _prepared(text: str, syntax: str | None) -> tuple[str, int, str]:
    if syntax is not None and syntax not in SYNTAXES:
        raise InvalidInput(f"unknown syntax {quoted(syntax)}; choose from {', '.join(SYNTAXES)}")
    if len(text) > MAX_LENGTH:
        raise FormulaError(f"the formula has {len(text):,} characters, past the limit of {MAX_LENGTH:,}")
    body, start = framing.without_frame(text)
    syntax = syntax or detect_syntax(text[start:] if start else body)
    return body, start, "latex" if start and syntax != "mathematica" else syntax


def _parsed(scanner: Scanner, log_base: int | None, bound: Mapping[str, Node]) -> tuple[Node, Meaning]:
    tokens = scanner.scan()
    if not tokens:
        raise FormulaError("the formula is empty")
    try:
        parsed = _parser().parse(tokens)  # type: ignore[arg-type]
    except UnexpectedToken as error:
        if error.token.type == "$END":
            message = "the formula ends too early; complete its last term"
            raise FormulaError(message, len(scanner.text)) from None
        position = error.token.start_pos
        message = f"did not expect {quoted(scanner.text[position - 1 :], 12)} here"
        raise FormulaError(message, position) from None
    meaning = Meaning(scanner, log_base, bound)
    try:
        formula = meaning.value(parsed)
    except RecursionError:
        formula = None
    if formula is None or tree.depth(formula) > _MAX_DEPTH:
        raise FormulaError("the formula nests deeper than the limit")
    return formula, meaning


def _left_hand_side(
    text: str, start: int, syntax: str, variables: Collection[str]
) -> tuple[str, set[str], int]:
    """Split off `name =`. Arithmetic on the left is refused: dropping it would change the claim.

    The result is that text, the variables that it names, and where the formula begins.
    """
    names: set[str] = set()
    formula_start = start
    for begin, end, formula_start, arithmetic in framing.left_hand_sides(text, start):
        try:
            left, _ = _parsed(Scanner(text[:end], syntax, variables, begin), None, {})
        except FormulaError:
            left = None
        if arithmetic or left is not None and not framing.is_name(left):
            raise FormulaError(_EQUATION, formula_start)
        names |= left.free_names if left else set()
    return text[start : max(formula_start - 1, start)].strip(" &:"), names, formula_start


def _check_indices(formula: Node) -> None:
    """A sum reaches only to the next + or -, so its index after that is a sign that more was meant."""
    ranges = [node for node in tree.walk(formula) if isinstance(node, tree.OverRange) and node.position]
    for node, bound in tree.walk_with_bound(formula) if ranges else ():
        if not isinstance(node, tree.Name) or node.name in bound:
            continue
        starts = [x.position or 0 for x in ranges if x.index == node.name]
        # i and k have a meaning of their own, which holds before the sum.
        if starts and (node.name not in ("i", "k") or (node.position or 0) > min(starts)):
            message = f"{node.name} also stands outside its sum; put the summed term in brackets"
            raise FormulaError(message, node.position)


def uses_shorthand(formula: Node) -> bool:
    """Whether q stands for 1 - p. In a sum's limit it is a whole number instead."""
    limits = (
        x.low.free_names | x.high.free_names for x in tree.walk(formula) if isinstance(x, tree.OverRange)
    )
    at_a_point = any(isinstance(x, tree.At) and x.variable == "q" for x in tree.walk(formula))
    return (at_a_point or "q" in formula.free_names) and not any("q" in names for names in limits)


def with_q_written_out(formula: Node) -> Node:
    for node in tree.walk(formula):
        if (
            isinstance(node, tree.Derivative | tree.At)
            and node.variable == "q"
            and "p" in node.body.free_names
        ):
            raise FormulaError("does p vary with q here? Write this part in one of them", node.position)
    return tree.replaced(formula, {"q": tree.minus(tree.ONE, tree.Name("p"))})
