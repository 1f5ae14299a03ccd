"""Exact values of terms at sample points, to tell whether two terms are the same."""

import math
import random
from collections.abc import Iterable, Mapping

from flint import fmpq

from exactsub.notation import tree
from exactsub.notation.tree import Function, Node

Point = Mapping[str, fmpq]

_POINTS = 12
_VALUES = range(9, 64)  # past the numbers in the first few terms, and small enough for 2^n
_MAX_COUNT = 400  # of the factors in a factorial or a binomial
_MAX_BITS = 100_000  # of a power


class _NoValue(Exception):
    pass


def sample_points(letters: Iterable[str]) -> list[Point]:
    """The same on every run. Among them, each letter is odd and even, and above and below each other."""
    names = sorted(letters)
    generator = random.Random(0)
    values = range(_VALUES.start, _VALUES.stop + len(names))
    return [dict(zip(names, map(fmpq, generator.sample(values, len(names))))) for _ in range(_POINTS)]


def value_at(term: Node, point: Point) -> fmpq | None:
    """What is not rational, or is too large to compute, gets a rational that stands for it alone."""
    try:
        return _value(term, point)
    except (_NoValue, ZeroDivisionError):
        return None


def _value(node: Node, point: Point) -> fmpq:
    match node:
        case tree.Number(value):
            return value
        case tree.Name(name) if name in point:  # any other is the index of an inner sum
            return point[name]
        case tree.Constant("e" | "pi" as name):
            return _stand_in(name)
        case tree.Add(terms):
            return sum((_value(term, point) for term in terms), fmpq(0))
        case tree.Negate(operand):
            return -_value(operand, point)
        case tree.Multiply(factors):
            return math.prod((_value(factor, point) for factor in factors), start=fmpq(1))
        case tree.Divide(top, bottom):
            return _value(top, point) / _value(bottom, point)
        case tree.Power(base, exponent):
            return _power(_value(base, point), _value(exponent, point))
        case tree.Call(function, arguments):
            return _call(function, [_value(argument, point) for argument in arguments])
        case tree.Foreign(function, arguments):
            return _stand_in(function.name, *(_value(argument, point) for argument in arguments))
    raise _NoValue


def _stand_in(*parts: str | fmpq) -> fmpq:
    """Never a whole number, so that it cannot pass for a count."""
    key = " ".join(part if isinstance(part, str) else f"{int(part.p):x}/{int(part.q):x}" for part in parts)
    return fmpq(2 * random.Random(key).getrandbits(40) + 1, 2**39)


def _power(base: fmpq, exponent: fmpq) -> fmpq:
    if base in (0, 1) and exponent > 0:
        return base
    if base == -1 and exponent.q == 1:
        return base ** int(exponent.p % 2)
    if abs(exponent.p) * (base.p.bit_length() + base.q.bit_length()) > _MAX_BITS:
        return _stand_in("power", base, exponent)
    if exponent.q == 1:
        return base ** int(exponent.p)
    if exponent.q == 2 and base > 0:
        root = fmpq(math.isqrt(int(base.p)), math.isqrt(int(base.q)))
        if root * root == base:
            return root ** int(exponent.p)
    return _stand_in("root", base, fmpq(exponent.q)) ** int(exponent.p)


def _call(function: Function, arguments: list[fmpq]) -> fmpq:
    first, last = arguments[0], arguments[-1]
    match function:
        case Function.FACTORIAL:
            return fmpq(math.factorial(_count(first)))
        case Function.BINOMIAL:
            if last.q == 1 and last < 0:
                return fmpq(0)
            return math.prod(((first - n) / (n + 1) for n in range(_count(last))), start=fmpq(1))
        case Function.FLOOR:
            return fmpq(first.floor())
        case Function.CEILING:
            return fmpq(first.ceil())
        case Function.ABS:
            return abs(first)
        case Function.MIN:
            return min(arguments)
        case Function.MAX:
            return max(arguments)
        case Function.LOG if first == 1:
            return fmpq(0)
    return _stand_in(function, *arguments)


def _count(value: fmpq) -> int:
    if value.q != 1 or not 0 <= value <= _MAX_COUNT:
        raise _NoValue
    return int(value.p)
