"""The named functions, at numbers and at jets."""

from functools import reduce

from flint import fmpq

from exactsub.notation.tree import Function
from exactsub.prover.evaluator import jets, reals
from exactsub.prover.evaluator.jets import Jet, Value
from exactsub.prover.evaluator.reals import Real, Unknown


def sign_of(x: Value) -> int:
    """On a boundary that moves, a derivative may not exist."""
    sign = reals.sign(jets.constant_term(x))
    if sign == 0 and isinstance(x, Jet):
        raise Unknown
    return sign


def call(function: Function, arguments: list[Value]) -> Value:
    first, last = arguments[0], arguments[-1]
    match function:
        case Function.LOG if len(arguments) == 1:
            return jets.log(first)
        case Function.LOG:
            return jets.multiply(jets.log(first), jets.inverse(jets.log(last)))
        case Function.ABS if isinstance(first, Jet):
            return jets.multiply(first, fmpq(sign_of(first)))
        case Function.ABS:
            return jets.norm(first)
        case Function.MIN | Function.MAX:
            return reduce(lambda a, b: _extreme(a, b, greatest=function == Function.MAX), arguments)
        case Function.FLOOR:
            return _floor(first)
        case Function.CEILING:
            return -_floor(jets.negate(first))
        case Function.ODD_ROOT:
            sign = fmpq(sign_of(first))
            return jets.multiply(sign, jets.power(jets.multiply(sign, first), jets.inverse(last)))
        case Function.BINOMIAL if (bottom := reals.whole(last)) is not None:
            return jets.binomial(first, bottom)
    if isinstance(first, Jet) or isinstance(last, Jet):
        raise Unknown
    if function == Function.FACTORIAL:
        return reals.factorial(first)
    return _binomial_by_gamma(first, last)


def _floor(x: Value) -> fmpq:
    """At a jump there may be no derivative."""
    centre = jets.constant_term(x)
    floor = reals.floor(centre)
    if isinstance(x, Jet) and not centre > floor:
        raise Unknown
    return floor


def _binomial_by_gamma(top: Real, bottom: Real) -> Real:
    """Only to the right of all the poles."""
    rest = top - bottom
    if not (top > -1 and bottom > -1 and rest > -1):
        raise Unknown
    return reals.factorial(top) / (reals.factorial(bottom) * reals.factorial(rest))


def _extreme(a: Value, b: Value, *, greatest: bool) -> Value:
    if not isinstance(a, Jet) and not isinstance(b, Jet):
        return reals.extreme(a, b, greatest=greatest)
    if sign_of(jets.add(a, jets.negate(b))) > 0:
        return a if greatest else b
    return b if greatest else a
