"""Refuse what stands side by side like a product, but usually means something else, or could."""

from collections.abc import Sequence

from exactsub.notation.reading.parse_nodes import (
    Factor,
    Parsed,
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
from exactsub.notation.reading.tokens import Scanner
from exactsub.notation.reading.vocabulary import FUNCTION_LETTERS
from exactsub.notation.symbols import INTEGER_NAMES


def check_invisible_group(scanner: Scanner, node: Parsed, raised: bool = False) -> None:
    """TeX prints {a + b} c as a + b c, so the source and the page would disagree."""
    node = unwrapped(node)
    if scanner.latex and is_branch(node, "bracket") and node.children[0] == "{":
        inner = inside(node)
        if is_branch(inner, "sum") or raised and is_branch(inner, "product"):
            refuse(node, "braces print no brackets, so this reads two ways; write (...)")


def check_juxtaposition(scanner: Scanner, left: Factor, right: Factor, divided: bool) -> None:
    start = first_token(right.item)
    if scanner.syntax == "mathematica":
        if _bracket_kind(right.primary) == "[" and not scanner.only_arithmetic:
            refuse(left.item, "this calls a function that is not known; for a product, write (...)")
        return
    spaced = start.start_pos in scanner.spaced
    left_number = is_token(left.primary, "NUMBER") and not left.scripts
    if divided and not (spaced and (left_number or is_branch(left.primary, "bracket"))):
        refuse(start, "is this above or below the line? Write (a/b)*c or a/(b*c)")
    clearly_a_factor = scanner.latex or spaced and right.scripts
    if is_token(right.primary, "NUMBER") and (left_number or not clearly_a_factor):
        refuse(start, "is this number a factor, an exponent or more digits? Write * or ^ before it")
    if left_number and _is_plain_fraction(right):
        refuse(start, r"a mixed number or a product? Write + or \cdot before the fraction")
    if _looks_like_call(scanner, left, right, spaced):
        name = "E" if _is_capital_e(scanner, left.item) else str(first_token(left.item))
        refuse(left.item, f"is {name} a function or a factor? For a product, write * after it")
    if not scanner.latex and not spaced and left.scripts and start.type == "NAME":
        exponent = left.scripts[-1].children[-1]
        if is_token(exponent, "NAME") or is_token(exponent, "NUMBER") and start in INTEGER_NAMES:
            refuse(start, "is this letter in the exponent? Write a^(b*c) or a^b*c")


def _bracket_kind(node: Parsed) -> str:
    return str(node.children[0]) if is_branch(node, "bracket") else ""


def _is_plain_fraction(factor: Factor) -> bool:
    node = factor.primary
    if factor.scripts or not is_branch(node, "command") or node.children[0] != "frac":
        return False
    return all(is_token(inside(part), "NUMBER") for part in node.children[1:])


def is_lone_argument(node: Parsed) -> bool:
    """One letter, one number or a list, in brackets. Nobody writes a factor so."""
    if not is_branch(node, "bracket") or _bracket_kind(node) not in ("(", "["):
        return False
    return len(node.children) > 2 or is_token(inside(node), "NAME", "NUMBER")


def _is_capital_e(scanner: Scanner, node: Parsed) -> bool:
    """Before a bracket it is an expectation, though elsewhere it may be Euler's number."""
    return scanner.text[(first_token(node).start_pos or 1) - 1] == "E"


def _looks_like_call(scanner: Scanner, left: Factor, right: Factor, spaced: bool) -> bool:
    head, bracket = without_braces(left.primary), without_braces(right.primary)
    is_name = is_token(head, "NAME") or is_token(head, "CONSTANT") and head in ("pi", "e")
    if not is_name or _bracket_kind(bracket) not in ("(", "["):
        return False
    marks = {str(script.children[0]) for script in left.scripts}
    if marks & {"!", "diff", "subs"} or head in scanner.declared and "_" not in marks:
        return False
    if scanner.only_arithmetic:
        return marks == {"_"} and not spaced
    if is_lone_argument(bracket) or not marks and _is_capital_e(scanner, head):
        return True
    if spaced:
        return head in FUNCTION_LETTERS and not scanner.latex
    if "^" in marks:
        return head in FUNCTION_LETTERS
    if _bracket_kind(bracket) == "[" and not scanner.latex:
        return True
    return bool(marks) or not is_token(head, "CONSTANT") and head not in scanner.variables


def check_special_brackets(scanner: Scanner, factor: Factor, following: Factor | None) -> None:
    """Brackets that are needless as brackets are notation: a coefficient, an integer part, an order."""
    if scanner.syntax == "mathematica" or scanner.only_arithmetic:
        return
    kind, content = _bracket_kind(factor.primary), inside(factor.primary)
    if kind == "[" and following and not factor.scripts and _is_monomial(content):
        refuse(factor.item, "is this a coefficient, or a factor? Coefficients are not read; write (...)")
    if kind in ("[", r"\{") and is_token(content, "NAME") and scanner.syntax != "python":
        refuse(factor.item, "these brackets may mean an integer or fractional part; leave them out")
    if factor.primary == "C" and {script.children[0] for script in factor.scripts} >= {"^", "_"}:
        refuse(factor.item, r"is this a binomial? Write \binom{n}{j}, or (C_j)^n for a power")
    for script in factor.scripts if scanner.latex else ():
        exponent = without_braces(script.children[-1])
        if _bracket_kind(exponent) == "(" and is_token(inside(exponent), "NAME", "NUMBER"):
            refuse(script, "a superscript in brackets may be a derivative or a label; leave them out")


def _is_monomial(node: Parsed) -> bool:
    return all(is_token(x.primary, "NAME") and x.operator != "/" for x in factors_of(node))


def check_reach(body: Sequence[Factor], letters: set[str], of_derivative: bool) -> None:
    """A product sign or a derivative may stop before the last factors, if that changes the value.

    `letters` are the index, or the variables of differentiation.
    """
    closed_first = is_branch(body[0].primary, "bracket") and not body[0].scripts
    for n, factor in enumerate(body[1:], 1):
        involved = any(letters & letters_in(later.item) for later in body[n:])
        if of_derivative and involved and (closed_first or factor.operator == "*"):
            refuse(factor.item, "is this differentiated too? Put brackets around what is")
        if not of_derivative and not involved and _stands_apart(factor):
            refuse(factor.item, "is this inside the product before it? Put brackets around that product")


def _stands_apart(factor: Factor) -> bool:
    if factor.operator == "/":
        return bool(factor.scripts) or not is_token(factor.primary, "NAME", "NUMBER")
    return factor.operator == "*" or is_token(factor.primary, "BIG")
