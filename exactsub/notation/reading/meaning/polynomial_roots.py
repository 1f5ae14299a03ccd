"""Read back the roots of polynomials that the package prints. sympy knows them, so they are foreign calls."""

from collections.abc import Sequence
from typing import NamedTuple

import sympy as sp
from sympy.polys.polyerrors import GeneratorsNeeded, NotInvertible

from exactsub.notation.from_sympy import from_sympy
from exactsub.notation.functions import Refusal
from exactsub.notation.reading.meaning.context import Context
from exactsub.notation.reading.meaning.parse_nodes import Parsed, entries, is_branch, unwrapped
from exactsub.notation.root_nodes import LeastRoot, RootSum
from exactsub.notation.to_sympy import NO_VALUE, to_sympy
from exactsub.notation.tree import Node

_MAX_DEGREE = 200
# The last three come from a constant polynomial, or a term with a pole at a root.
_NO_ROOT = (*NO_VALUE, GeneratorsNeeded, NotInvertible, ZeroDivisionError)


class _Argument(NamedTuple):
    body: Node
    variable: str | None = None  # if it was written as Lambda(variable, body)


def read_call(context: Context, name: str, written: Sequence[Parsed]) -> Node:
    """Each of these functions takes a polynomial, and then a variable, an index or a term."""
    arguments = [_read_argument(context, argument) for argument in written]
    allowed_counts = (2, 3) if name == "RootSum" else (2,)
    if len(arguments) not in allowed_counts:
        raise Refusal(f"{name} cannot take {len(arguments)} argument(s) like this")
    first, second = arguments[:2]
    polynomial, second_value = to_sympy(first.body), to_sympy(second.body)
    _check_degree(polynomial)
    try:
        if name == "RootSum" and second.variable is not None:
            term = sp.Lambda(sp.Symbol(second.variable), second_value)
            result = RootSum(polynomial, term, sp.Symbol(first.variable or second.variable))
            if result is sp.nan:
                raise Refusal("RootSum needs a polynomial at whose roots the term has a value")
        elif name == "RootSum" or second.variable is not None:
            raise Refusal(f"{name} cannot take these arguments")
        elif name == "LeastRoot":
            if not isinstance(second_value, sp.Symbol):
                raise Refusal("LeastRoot takes a polynomial and then its variable")
            result = LeastRoot(polynomial, second_value)
        elif not second_value.is_Integer:
            raise Refusal("a whole number is needed here")
        else:  # Mathematica's Root counts from 1
            result = sp.CRootOf(polynomial, second_value - 1 if name == "Root" else second_value)
    except _NO_ROOT:
        raise Refusal(f"{name} needs a polynomial that has this root") from None
    return from_sympy(result)


def _read_argument(context: Context, node: Parsed) -> _Argument:
    node = unwrapped(node)
    if is_branch(node, "call") and node.children[0] == "Lambda" and len(entries(node.children[1])) == 2:
        variable, body = entries(node.children[1])
        return _Argument(variable=context.variable(variable), body=context.scalar(body))
    return _Argument(context.scalar(node))


def _check_degree(polynomial: sp.Expr) -> None:
    """Nothing is expanded: the powers of sums are all taken to multiply each other's degree."""
    degree = 1
    for power in polynomial.atoms(sp.Pow):
        if not isinstance(power.exp, sp.Integer):
            continue
        exponent = abs(power.exp.p)
        if power.base.is_Add:
            degree *= exponent
        if max(exponent, degree) > _MAX_DEGREE:
            raise Refusal(f"roots of polynomials are limited to degree {_MAX_DEGREE}")
