"""What each named function is, as a tree."""

from collections.abc import Callable, Sequence

from exactsub.notation.indices import shifted, unused_index
from exactsub.notation.tree import (
    HALF,
    ONE,
    Add,
    Call,
    Comparison,
    Condition,
    Divide,
    E,
    Function,
    Gamma,
    Matrix,
    Multiply,
    Name,
    Node,
    Number,
    Power,
    Sum,
    minus,
    number,
)

NO_INTEGRALS = "integrals are out of scope: exactsub decides sums, products, limits and derivatives"
COMPARISONS = {"Eq": "==", "Ne": "!=", "Lt": "<", "Le": "<=", "Gt": ">", "Ge": ">="}


class Refusal(Exception):
    """Why a part of a formula is not read. Whoever catches it adds the position."""


def _call(function: Function, *arguments: Node) -> Node:
    return Call(function, arguments)


def _real_root(radicand: Node, order: Node) -> Node:
    if isinstance(order, Number) and order.value.q == 1 and order.value.p % 2 == 1:
        return Call(Function.ODD_ROOT, (radicand, order))
    return Power(radicand, Divide(ONE, order))


def _integer(value: Node) -> Node:
    is_fraction = isinstance(value, Number) and value.value.q != 1
    if is_fraction or value.free_names:
        raise Refusal("a whole number is needed here")
    return value


def _remainder(value: Node, modulus: Node) -> Node:
    return minus(value, Multiply((modulus, _call(Function.FLOOR, Divide(value, modulus)))))


def _harmonic(count: Node, order: Node = ONE) -> Node:
    index = unused_index(count, order)
    return Sum(Divide(ONE, Name(index) if order == ONE else Power(Name(index), order)), index, ONE, count)


def _catalan(n: Node) -> Node:
    return Divide(_call(Function.BINOMIAL, Multiply((number(2), n)), n), shifted(n, 1))


def _falling_factorial(top: Node, count: Node) -> Node:
    """Not as a product, which would be 1 for a negative count. That has no value here."""
    return Multiply((_call(Function.FACTORIAL, count), _call(Function.BINOMIAL, top, count)))


def _rising_factorial(bottom: Node, count: Node) -> Node:
    return _falling_factorial(shifted(Add((bottom, count)), -1), count)


_OF_ONE: dict[str, Callable[[Node], Node]] = {
    "ln": lambda x: _call(Function.LOG, x),
    "log": lambda x: _call(Function.LOG, x),
    "Log": lambda x: _call(Function.LOG, x),
    "log2": lambda x: _call(Function.LOG, x, number(2)),
    "log10": lambda x: _call(Function.LOG, x, number(10)),
    "exp": lambda x: Power(E, x),
    "sqrt": lambda x: Power(x, HALF),
    "cbrt": lambda x: _real_root(x, number(3)),
    "abs": lambda x: _call(Function.ABS, x),
    "factorial": lambda x: _call(Function.FACTORIAL, x),
    "gamma": lambda x: Gamma(Function.FACTORIAL, (shifted(x, -1),)),
    "floor": lambda x: _call(Function.FLOOR, x),
    "ceiling": lambda x: _call(Function.CEILING, x),
    "harmonic": _harmonic,
    "catalan": _catalan,
    "Rational": lambda x: x,
    "Integer": _integer,
}
_OF_TWO: dict[str, Callable[[Node, Node], Node]] = {
    "log": lambda x, base: _call(Function.LOG, x, base),
    "Log": lambda base, x: _call(Function.LOG, x, base),
    "real_root": _real_root,
    "nth root": lambda order, x: _real_root(x, order),
    "root": lambda x, order: Power(x, Divide(ONE, order)),
    "pow": Power,
    "binomial": lambda top, bottom: _call(Function.BINOMIAL, top, bottom),
    "Rational": Divide,
    "Mod": _remainder,
    "harmonic": _harmonic,
    "rf": _rising_factorial,
    "ff": _falling_factorial,
}
_OF_SEVERAL = {"min": Function.MIN, "max": Function.MAX}
_MAX_ARGUMENTS = 19


def applied(name: str, arguments: Sequence[Node]) -> Node:
    if not _takes(name, len(arguments)):
        raise Refusal(f"{name} cannot take {len(arguments)} argument(s) like this")
    if any(isinstance(argument, Matrix | Condition) for argument in arguments):
        if name == "pow":
            raise Refusal("powers of matrices are not supported; write the product")
        raise Refusal(f"{name} takes numbers, not lists or conditions")
    if name in COMPARISONS:
        return Comparison(arguments[0], COMPARISONS[name], arguments[1])
    if name in _OF_SEVERAL:
        return _call(_OF_SEVERAL[name], *arguments)
    return _OF_ONE[name](*arguments) if len(arguments) == 1 else _OF_TWO[name](*arguments)


def _takes(name: str, count: int) -> bool:
    if name in _OF_SEVERAL:
        return 2 <= count <= _MAX_ARGUMENTS
    return (count == 1 and name in _OF_ONE) or (count == 2 and (name in _OF_TWO or name in COMPARISONS))
