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
    """The reader adds the position."""


def _call(function: Function) -> Callable[..., Node]:
    return lambda *arguments: Call(function, arguments)


def _real_root(radicand: Node, order: Node) -> Node:
    if isinstance(order, Number) and order.value.q == 1 and order.value.p % 2:
        return Call(Function.ODD_ROOT, (radicand, order))
    return Power(radicand, Divide(ONE, order))


def _integer(value: Node) -> Node:
    if isinstance(value, Number) and value.value.q != 1 or value.free_names:
        raise Refusal("a whole number is needed here")
    return value


_log = _call(Function.LOG)
# The numbers of arguments that each takes, and its tree.
_KNOWN: dict[str, tuple[Sequence[int], Callable[..., Node]]] = {
    "ln": ((1,), _log),
    "log": ((1, 2), _log),
    "Log": ((1, 2), lambda *arguments: _log(*reversed(arguments))),
    "log2": ((1,), lambda x: _log(x, number(2))),
    "log10": ((1,), lambda x: _log(x, number(10))),
    "exp": ((1,), lambda x: Power(E, x)),
    "sqrt": ((1,), lambda x: Power(x, HALF)),
    "cbrt": ((1,), lambda x: _real_root(x, number(3))),
    "real_root": ((2,), _real_root),
    "nth root": ((2,), lambda order, x: _real_root(x, order)),
    "root": ((2,), lambda x, order: Power(x, Divide(ONE, order))),
    "pow": ((2,), Power),
    "abs": ((1,), _call(Function.ABS)),
    "min": (range(2, 20), _call(Function.MIN)),
    "max": (range(2, 20), _call(Function.MAX)),
    "binomial": ((2,), _call(Function.BINOMIAL)),
    "factorial": ((1,), _call(Function.FACTORIAL)),
    "Rational": ((1, 2), lambda top, bottom=None: top if bottom is None else Divide(top, bottom)),
    "Integer": ((1,), _integer),
    "Eq": ((2,), lambda left, right: Comparison(left, "==", right)),
    "Ne": ((2,), lambda left, right: Comparison(left, "!=", right)),
}


def applied(name: str, arguments: Sequence[Node]) -> Node:
    if name not in _KNOWN or len(arguments) not in _KNOWN[name][0]:
        raise Refusal(f"{name} cannot take {len(arguments)} argument(s) like this")
    if any(isinstance(argument, Matrix | Condition) for argument in arguments):
        if name == "pow":
            raise Refusal("powers of matrices are not supported; write the product")
        raise Refusal(f"{name} takes numbers, not lists or conditions")
    return _KNOWN[name][1](*arguments)
