"""Refuse what stands side by side like a product, but usually means something else, or could."""

from collections.abc import Sequence

from exactsub.notation.reading.meaning.context import Context
from exactsub.notation.reading.meaning.parse_nodes import (
    Factor,
    Parsed,
    bracket_kind,
    factors_of,
    first_token,
    inside,
    is_branch,
    is_token,
    letters_in,
    refuse,
    unwrapped,
    without_braces,
)
from exactsub.notation.reading.source import Source, Syntax
from exactsub.notation.reading.vocabulary import FUNCTION_LETTERS, SUPERSCRIPTS
from exactsub.notation.symbols import INTEGER_NAMES


def check_invisible_group(source: Source, node: Parsed, *, raised: bool = False) -> None:
    """TeX prints {a + b} c as a + b c, so the source and the page would disagree."""
    node = unwrapped(node)
    if source.latex and bracket_kind(node) == "{":
        inner = inside(node)
        if is_branch(inner, "sum") or (raised and is_branch(inner, "product")):
            refuse(node, "braces print no brackets, so this reads two ways; write (...)")


def check_juxtaposition(context: Context, left: Factor, right: Factor, *, after_slash: bool) -> None:
    """Two factors with no sign between them. `after_slash` says that the left one divides."""
    source = context.source
    if source.mathematica:
        if bracket_kind(right.primary) == "[" and not source.only_arithmetic:
            refuse(left.item, "this calls a function that is not known; for a product, write (...)")
        return
    start = first_token(right.item)
    spaced = start.start_pos in context.spaced
    left_is_number = is_token(left.primary, "NUMBER") and not left.scripts

    divisor_has_ended = spaced and (left_is_number or is_branch(left.primary, "bracket"))
    if after_slash and not divisor_has_ended:
        refuse(start, "is this above or below the line? Write (a/b)*c or a/(b*c)")
    clearly_a_factor = source.latex or (spaced and bool(right.scripts))
    if is_token(right.primary, "NUMBER") and (left_is_number or not clearly_a_factor):
        refuse(start, "is this number a factor, an exponent or more digits? Write * or ^ before it")
    if left_is_number and _is_plain_fraction(right):
        refuse(start, r"a mixed number or a product? Write + or \cdot before the fraction")
    if _looks_like_call(source, left, right, spaced=spaced):
        name = "E" if _is_capital_e(source, left.item) else str(first_token(left.item))
        refuse(left.item, f"is {name} a function or a factor? For a product, write * after it")
    if not source.latex and not spaced and _may_continue_exponent(left, right):
        refuse(start, "is this letter in the exponent? Write a^(b*c) or a^b*c")


def _may_continue_exponent(left: Factor, right: Factor) -> bool:
    """As in 2^ip, or p^2i."""
    start = first_token(right.item)
    if not left.scripts or start.type != "NAME":
        return False
    exponent = left.scripts[-1].children[-1]
    return is_token(exponent, "NAME") or (is_token(exponent, "NUMBER") and start in INTEGER_NAMES)


def _is_plain_fraction(factor: Factor) -> bool:
    node = factor.primary
    if factor.scripts or not is_branch(node, "command") or node.children[0] != "frac":
        return False
    return all(is_token(inside(part), "NUMBER") for part in node.children[1:])


def is_lone_argument(node: Parsed) -> bool:
    """One letter, one number or a list, in brackets. Nobody writes a factor so."""
    if not is_branch(node, "bracket") or bracket_kind(node) not in ("(", "["):
        return False
    return len(node.children) > 2 or is_token(inside(node), "NAME", "NUMBER")


def _is_capital_e(source: Source, node: Parsed) -> bool:
    """Before a bracket it is an expectation, though elsewhere it may be Euler's number."""
    return _character_at(source, node) == "E"


def _character_at(source: Source, node: Parsed) -> str:
    return source.text[(first_token(node).start_pos or 1) - 1]


def _looks_like_call(source: Source, left: Factor, right: Factor, *, spaced: bool) -> bool:
    head, bracket = without_braces(left.primary), without_braces(right.primary)
    is_constant = is_token(head, "CONSTANT") and head in ("pi", "e")
    if not (is_token(head, "NAME") or is_constant) or bracket_kind(bracket) not in ("(", "["):
        return False
    marks = left.marks
    if marks & {"!", "diff", "subs"}:
        return False
    if head in source.declared and "_" not in marks:
        return False
    if source.only_arithmetic:
        return marks == {"_"} and not spaced
    if is_lone_argument(bracket) or (not marks and _is_capital_e(source, head)):
        return True
    if spaced:
        return head in FUNCTION_LETTERS and not source.latex
    if "^" in marks:
        return head in FUNCTION_LETTERS
    if marks or (bracket_kind(bracket) == "[" and not source.latex):
        return True
    return not is_constant and not source.is_variable(str(head))


def check_special_brackets(source: Source, factor: Factor, *, following: Factor | None) -> None:
    """Brackets that are needless as brackets are notation: a coefficient, an integer part, an order."""
    if source.mathematica or source.only_arithmetic:
        return
    kind, content = bracket_kind(factor.primary), inside(factor.primary)
    in_plain_square_brackets = kind == "[" and not factor.scripts
    if in_plain_square_brackets and following and (_is_monomial(content) or _is_over_factorial(content)):
        refuse(factor.item, "is this a coefficient, or a factor? Write [s^n] with one power, or (...)")
    if kind in ("[", r"\{") and is_token(content, "NAME") and source.syntax is not Syntax.PYTHON:
        refuse(factor.item, "these brackets may mean an integer or fractional part; leave them out")
    if factor.primary == "C" and factor.marks >= {"^", "_"}:
        refuse(factor.item, r"is this a binomial? Write \binom{n}{j}, or (C_j)^n for a power")
    if source.latex:
        for script in factor.scripts:
            exponent = without_braces(script.children[-1])
            is_bracketed = (
                bracket_kind(exponent) == "(" and _character_at(source, exponent) not in SUPERSCRIPTS
            )
            if is_bracketed and is_token(inside(exponent), "NAME", "NUMBER"):
                refuse(script, "a superscript in brackets may be a derivative or a label; leave them out")


def _is_monomial(node: Parsed) -> bool:
    return all(is_token(factor.primary, "NAME") and factor.operator != "/" for factor in factors_of(node))


def _is_over_factorial(node: Parsed) -> bool:
    """As in [s^n/n!], for a coefficient of an exponential generating function."""
    if is_branch(node, "command") and node.children[0] == "frac":
        top, bottom = (factors_of(inside(part)) for part in node.children[1:])
    else:
        top, bottom = factors_of(node)[:1], factors_of(node)[1:]
    return len(top) == len(bottom) == 1 and top[0].marks == {"^"} and bottom[0].marks == {"!"}


def check_reach_of_derivative(body: Sequence[Factor], varying: set[str]) -> None:
    """It may be meant to stop after a bracket, or at a *. That matters if a later factor varies."""
    closed_first = is_branch(body[0].primary, "bracket") and not body[0].scripts
    for n, factor in enumerate(body[1:], 1):
        if (closed_first or factor.operator == "*") and _mentions(body[n:], varying):
            refuse(factor.item, "is this differentiated too? Put brackets around what is")


def check_reach_of_product(body: Sequence[Factor], indices: set[str]) -> None:
    """The sign of a product may be meant to stop before last factors that lack its index."""
    for n, factor in enumerate(body[1:], 1):
        if _stands_apart(factor) and not _mentions(body[n:], indices):
            refuse(factor.item, "is this inside the product before it? Put brackets around that product")


def _mentions(factors: Sequence[Factor], letters: set[str]) -> bool:
    return any(letters & letters_in(factor.item) for factor in factors)


def _stands_apart(factor: Factor) -> bool:
    if factor.operator == "/":
        return bool(factor.scripts) or not is_token(factor.primary, "NAME", "NUMBER")
    return factor.operator == "*" or is_token(factor.primary, "BIG")
