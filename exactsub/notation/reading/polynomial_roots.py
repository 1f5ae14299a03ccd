"""Read back the roots of polynomials that the package prints. sympy knows them, so they are foreign calls."""

from collections.abc import Sequence

import sympy as sp

from exactsub.notation.from_sympy import from_sympy
from exactsub.notation.functions import Refusal
from exactsub.notation.root_nodes import LeastRoot, RootSum
from exactsub.notation.to_sympy import NO_VALUE, to_sympy
from exactsub.notation.tree import Node

_MAX_DEGREE = 200


def root_call(name: str, arguments: Sequence[tuple[str | None, Node]]) -> Node:
    """An argument with a name is a function of that variable."""
    if len(arguments) not in ((2, 3) if name == "RootSum" else (2,)):
        raise Refusal(f"{name} cannot take {len(arguments)} argument(s) like this")
    (variable, polynomial), (second_variable, second) = ((x, to_sympy(body)) for x, body in arguments[:2])
    _check_degree(polynomial)
    if (name == "RootSum") != (second_variable is not None):
        raise Refusal(f"{name} cannot take these arguments")
    if name in ("CRootOf", "Root") and not second.is_Integer:
        raise Refusal("a whole number is needed here")
    try:
        if name == "LeastRoot":
            result = LeastRoot(polynomial, second)
        elif name == "RootSum":
            term = sp.Lambda(sp.Symbol(second_variable), second)
            result = RootSum(polynomial, term, sp.Symbol(variable or second_variable))
        else:
            result = sp.CRootOf(polynomial, second - 1 if name == "Root" else second)
    except NO_VALUE:
        raise Refusal(f"{name} needs a polynomial that has this root") from None
    return from_sympy(result)


def _check_degree(polynomial: sp.Expr) -> None:
    degree = 1
    for power in polynomial.atoms(sp.Pow):
        if power.exp.is_Integer and power.base.is_Add:
            degree *= abs(power.exp)
        if power.exp.is_Integer and max(abs(power.exp), degree) > _MAX_DEGREE:
            raise Refusal(f"roots of polynomials are limited to degree {_MAX_DEGREE}")
