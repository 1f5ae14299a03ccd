r"""Functions: called by name, as in log(p); before their argument, as in \log p; or as TeX commands."""

from collections.abc import Sequence
from typing import NoReturn

from lark import Token

from exactsub.notation import tree
from exactsub.notation.functions import applied
from exactsub.notation.reading.meaning import (
    big_operators,
    brackets,
    coefficients,
    conditions,
    derivatives,
    limits,
    names,
    points,
    polynomial_roots,
)
from exactsub.notation.reading.meaning.arithmetic import divided
from exactsub.notation.reading.meaning.context import Context
from exactsub.notation.reading.meaning.parse_nodes import (
    Branch,
    Factor,
    Parsed,
    bracket_kind,
    entries,
    first_token,
    is_token,
    refuse,
    unwrapped,
    without_braces,
)
from exactsub.notation.reading.meaning.scripts import with_scripts
from exactsub.notation.reading.vocabulary import ROOT_FUNCTIONS
from exactsub.notation.tree import Node

_PLACES = {
    "DOTS": "dots are read only among the terms of a sum, or the factors of a product",
    "DIRECTION": "a direction is read only at the end of Limit(...)",
    "INTEGERS": "the integers are read only as the range of a sum",
}


def read_call(context: Context, node: Branch) -> Node:
    function, bracket = node.children
    name, arguments = str(function), entries(bracket)
    match name, arguments:
        case "Sum" | "Product", _:
            return big_operators.read_call(context, name, arguments)
        case "Limit" | "DiscreteLimit", _:
            return limits.read_call(context, name, arguments)
        case "Coefficient" | "SeriesCoefficient", _:
            return coefficients.read_call(context, name, arguments)
        case "Piecewise", _ if first_token(bracket) == "[":
            return conditions.read_mathematica_piecewise(context, arguments)
        case "Piecewise", _:
            return conditions.read_cases(context, [entries(pair) for pair in arguments])
        case "And" | "Or", _:
            return conditions.read_connected(context, name.lower(), arguments)
        case "Matrix", [rows]:
            return brackets.read_matrix_call(context, rows)
        case "Derivative", [body, *others]:
            return derivatives.read_diff(context, context.number(body), others)
        case "Subs", [body, *others]:
            return points.read_subs(context, context.number(body), others)
        case "Subscript", [letter, label]:
            return names.read_labelled(context, unwrapped(letter), unwrapped(label))
        case _ if name in ROOT_FUNCTIONS:
            return polynomial_roots.read_call(context, name, arguments)
    return _applied(context, name, [context.value(argument) for argument in arguments])


def read_command(context: Context, node: Branch) -> Node:
    r"""\frac{a}{b}, \sqrt{a} and their like."""
    name, *arguments = node.children
    return _applied(context, str(name), [context.number(argument) for argument in arguments])


def read_infix(context: Context, node: Branch) -> Node:
    r"""{a \over b} and {n \choose j}."""
    _, top, name, bottom = node.children
    return _applied(context, str(name), [context.number(top), context.number(bottom)])


def refuse_without_argument(context: Context, token: Token) -> NoReturn:
    refuse(token, "put this function and its argument in brackets")


def refuse_out_of_place(context: Context, token: Token) -> NoReturn:
    refuse(token, _PLACES[token.type])


def read_prefix_function(context: Context, factors: Sequence[Factor]) -> Node:
    """The first of these factors is a function, and the second its argument."""
    head = factors[0]
    name = str(head.primary)
    if len(factors) == 1 or factors[1].operator:
        refuse(head.item, f"{name} needs an argument")
    argument = factors[1]
    if name == "gamma" and bracket_kind(without_braces(argument.primary)) != "(":
        refuse(head.item, "is this the gamma function, or a letter? Put its argument in round brackets")
    if bracket_kind(argument.primary) in ("", "|"):
        arguments = [context.number(argument.item)]
        if len(factors) > 2 and not _ends_bare_argument(factors[2]):
            refuse(factors[2].item, f"is this inside {name}? Put its argument in brackets")
        outer_scripts = []
    else:
        if argument.scripts and context.source.latex and name != "gamma":
            refuse(argument.scripts[0], rf"is this inside {name}? Write (\{name} x)^2 or \{name}(x^2)")
        arguments = [context.value(entry) for entry in entries(argument.primary)]
        outer_scripts = argument.scripts
    return with_scripts(context, _applied_with_own_scripts(context, head, arguments), outer_scripts)


def _ends_bare_argument(following: Factor) -> bool:
    return following.operator == "*" or is_token(following.primary, "FUNCTION", "CALL")


def _applied_with_own_scripts(context: Context, function: Factor, arguments: list[Node]) -> Node:
    r"""The base of \log_2 p, and the power of \ln^2 p."""
    name, scripts = str(function.primary), function.scripts_by_mark()
    if "_" in scripts:
        if name != "log" or len(arguments) != 1:
            refuse(function.item, f"{name} takes no subscript")
        arguments = [*arguments, _read_base(context, scripts["_"])]
    value = _applied(context, name, arguments)
    if "^" not in scripts:
        return value
    exponent = context.number(scripts["^"])
    if not (isinstance(exponent, tree.Number) and exponent.value.q == 1 and exponent.value > 0):
        refuse(function.item, f"an inverse or a power? Write ({name}(x))^n")
    return applied("pow", [value, exponent])


def _read_base(context: Context, base: Parsed) -> Node:
    r"""The scanner takes the e of \log_e for a label, like that of p_e."""
    if is_token(base, "NAME") and base == "e" and not context.source.is_variable("e"):
        return names.read_constant(context, base)
    return context.number(base)


def _applied(context: Context, name: str, arguments: list[Node]) -> Node:
    if name == "frac":
        top, bottom = arguments
        return divided(top, bottom)
    if name == "gamma":
        context.notes.append("the gamma function of x is (x - 1)!")
    if name == "log" and len(arguments) == 1:
        context.bare_log = True
        context.notes.append(f"log is to base {context.log_base or 'e'}")
        if context.log_base:
            arguments = [*arguments, tree.number(context.log_base)]
    return applied(name, arguments)
