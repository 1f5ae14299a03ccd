"""What each named function is, as a tree."""

from collections.abc import Callable, Sequence

from exactsub.notation.tree import (
    HALF,
    ONE,
    Call,
    Comparison,
    Condition,
    Divide,
    E,
    Function,
    Matrix,
    Node,
    Number,
    Power,
    number,
)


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
    "Eq": lambda left, right: Comparison(left, "==", right),
    "Ne": lambda left, right: Comparison(left, "!=", right),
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
    if name in _OF_SEVERAL:
        return _call(_OF_SEVERAL[name], *arguments)
    return _OF_ONE[name](*arguments) if len(arguments) == 1 else _OF_TWO[name](*arguments)


def _takes(name: str, count: int) -> bool:
    if name in _OF_SEVERAL:
        return 2 <= count <= _MAX_ARGUMENTS
    return (count == 1 and name in _OF_ONE) or (count == 2 and name in _OF_TWO)
