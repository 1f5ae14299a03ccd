"""A tree's value the slow, obvious way: in floating point, with series cut off and difference quotients."""

import mpmath

from exactsub.notation import tree

DIGITS = 120
_TERMS = 100
_NOISE, _HUGE = mpmath.mpf("1e-100"), mpmath.mpf("1e400")


class Unreliable(Exception):
    """There is no value here, or this method cannot be trusted to find it."""


def floating_value(node, point):
    with mpmath.workdps(DIGITS):
        try:
            return _value(node, {name: mpmath.mpf(int(x.p)) / int(x.q) for name, x in point.items()})
        except (ZeroDivisionError, ValueError, OverflowError):
            raise Unreliable from None


def _value(node, scope):
    result = _raw(node, scope)
    if isinstance(result, mpmath.mpc) or not mpmath.isfinite(result) or abs(result) > _HUGE:
        raise Unreliable
    nearest = mpmath.nint(result)
    return nearest if nearest and abs(result - nearest) < _NOISE else result


def _raw(node, scope):
    match node:
        case tree.Number(value):
            return mpmath.mpf(int(value.p)) / int(value.q)
        case tree.Name(name):
            return scope[name]
        case tree.Constant(name):
            return +{"e": mpmath.e, "pi": mpmath.pi}.get(name, mpmath.nan)
        case tree.Add(terms):
            values = [_value(term, scope) for term in terms]
            total = mpmath.fsum(values)
            return total if abs(total) > _NOISE * max(map(abs, values)) else mpmath.mpf(0)
        case tree.Cases(values, conditions):
            for value, condition in zip(values, conditions):
                if _holds(condition, scope):
                    return _value(value, scope)
            raise Unreliable
        case tree.OverRange():
            return _over_range(node, scope)
        case tree.At(body, variable, value):
            return _value(body, scope | {variable: _value(value, scope)})
        case tree.Derivative(body, variable, order):
            n, step = int(_value(order, scope)), mpmath.mpf(10) ** -20
            nearby = [
                _value(body, scope | {variable: scope[variable] + (m - n / 2) * step}) for m in range(n + 1)
            ]
            slope = mpmath.difference(nearby, n) / step**n
            if 0 < abs(slope) < 1e-15:
                raise Unreliable
            return slope
    operation = _OPERATIONS[node.function if isinstance(node, tree.Call) else type(node)]
    return operation(*(_value(child, scope) for child in node.children))


def _holds(condition, scope):
    if isinstance(condition, tree.Comparison):
        gap = _value(tree.minus(condition.left, condition.right), scope)
        return mpmath.sign(gap) in tree.SIGNS_ALLOWED[condition.operator]
    return (all if isinstance(condition, tree.And) else any)(_holds(part, scope) for part in condition.parts)


def _over_range(node, scope):
    infinite, low = node.high == tree.INFINITY, int(_value(node.low, scope))
    high = low + _TERMS if infinite else int(_value(node.high, scope))
    nested = any(isinstance(part, tree.OverRange) for part in tree.walk(node.body))
    if high - low > _TERMS or infinite and nested:
        raise Unreliable
    terms = [_value(node.body, scope | {node.index: mpmath.mpf(n)}) for n in range(low, high + 1)]
    if infinite and max(map(abs, terms[-4:])) > 1e-20 * max(map(abs, terms)):
        raise Unreliable
    return mpmath.fsum(terms) if isinstance(node, tree.Sum) else mpmath.fprod(terms)


def _binomial(top, bottom):
    if bottom != int(bottom) or bottom > 1000:
        raise Unreliable
    return mpmath.fprod((top - n) / (n + 1) for n in range(int(bottom))) * mpmath.mpf(bottom >= 0)


def _power(base, exponent):
    if abs(exponent) > 10**6:
        raise Unreliable
    return mpmath.power(base, exponent)


_OPERATIONS = {
    tree.Negate: lambda x: -x,
    tree.Multiply: lambda *factors: mpmath.fprod(factors),
    tree.Divide: lambda a, b: a / b,
    tree.Power: _power,
    "log": lambda x, base=mpmath.e: mpmath.log(x) / mpmath.log(base) if base > 0 else mpmath.nan,
    "abs": abs,
    "min": min,
    "max": max,
    "factorial": mpmath.factorial,
    "binomial": _binomial,
    "real_root": lambda x, n: mpmath.sign(x) * abs(x) ** (1 / n),
}
