"""A tree's value the slow, obvious way: in floating point, with cut-off series and nearby points."""

import mpmath

from exactsub.notation import tree

DIGITS = 120
_TERMS = 100
_NOISE, _HUGE = mpmath.mpf("1e-100"), mpmath.mpf("1e400")
_LARGEST_ARGUMENT = 10**45  # of a power or a factorial
_FAR_OUT = (10**15, 10**15 + 1, 10**19)
_POLE_ORDER, _MAX_ORDER, _SPARE_NODES = 3, 7, 4


class Unreliable(Exception):
    """There is no value here, or this method cannot be trusted to find it."""


def floating_value(node, point):
    with mpmath.workdps(DIGITS):
        try:
            result = _value(node, {name: mpmath.mpf(int(x.p)) / int(x.q) for name, x in point.items()})
        except (ZeroDivisionError, ValueError, OverflowError):
            raise Unreliable from None
    return _modest(result, _HUGE)


def _modest(x, largest=_LARGEST_ARGUMENT):
    if abs(x) > largest:
        raise Unreliable
    return x


def _agreed(estimates):
    if max(estimates) - min(estimates) > 1e-13 * (1 + abs(estimates[-1])):
        raise Unreliable
    return estimates[-1]


def _value(node, scope):
    result = _raw(node, scope)
    if isinstance(result, mpmath.mpc) or not mpmath.isfinite(result):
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
        case tree.Limit():
            return _limit(node, scope)
        case tree.Coefficient():
            return _agreed([_coefficient(node, scope, mpmath.mpf(step)) for step in ("1e-6", "1e-7")])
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
    combined = mpmath.fsum if isinstance(node, tree.Sum) else mpmath.fprod
    low = None if node.low == tree.MINUS_INFINITY else int(_modest(_value(node.low, scope)))
    high = None if node.high == tree.INFINITY else int(_modest(_value(node.high, scope)))

    def terms(indices):
        return [_value(node.body, scope | {node.index: mpmath.mpf(n)}) for n in indices]

    def endless(first, step):
        if any(isinstance(part, tree.OverRange) for part in tree.walk(node.body)):
            raise Unreliable
        some = terms(range(first, first + step * _TERMS, step))
        changes = [abs(term - combined([])) for term in some]
        if max(changes[-4:]) <= 1e-20 * max(changes):
            return combined(some)
        return _agreed([_extrapolated(combined, some[:count]) for count in (_TERMS - 12, _TERMS)])

    if low is None and high is None:
        return combined([endless(-1, -1), endless(0, 1)])
    if low is None or high is None:
        return endless(high, -1) if low is None else endless(low, 1)
    return combined(terms(range(low, low + _modest(max(high - low + 1, 0), _TERMS + 1))))


def _extrapolated(combined, terms):
    """The partial results as a polynomial in 1/sqrt(count), taken at 0."""
    counts = range(len(terms), 16, -4)
    places = [1 / mpmath.sqrt(count) for count in counts]
    weights = (mpmath.fprod(y / (y - x) for y in places if y != x) for x in places)
    return mpmath.fdot(weights, (combined(terms[:count]) for count in counts))


def _limit(node, scope):
    if direction := {tree.INFINITY: 1, tree.MINUS_INFINITY: -1}.get(node.point):
        places = [direction * mpmath.mpf(x) for x in _FAR_OUT]
    else:
        sides = [int(f"{sign}1") for sign in node.side]
        places = [_value(node.point, scope) + side / mpmath.mpf(x) for side in sides for x in _FAR_OUT]
    return _agreed([_value(node.body, scope | {node.variable: x}) for x in places])


def _coefficient(node, scope, step):
    """From the polynomial through a few values of s^3 times the body."""
    order = int(_modest(_value(node.order, scope), _MAX_ORDER)) + _POLE_ORDER
    if order < 0:
        raise Unreliable
    places = range(1, order + _SPARE_NODES + 2)
    values = [
        (n * step) ** _POLE_ORDER * _value(node.body, scope | {node.variable: n * step}) for n in places
    ]
    powers = mpmath.matrix([[n**degree for degree in range(len(places))] for n in places])
    return mpmath.lu_solve(powers, values)[order] / step**order


def _binomial(top, bottom):
    if _modest(bottom) != int(bottom):
        raise Unreliable
    if bottom > 1000:
        return mpmath.binomial(_modest(top), bottom)
    return mpmath.fprod((top - n) / (n + 1) for n in range(int(bottom))) * mpmath.mpf(bottom >= 0)


_OPERATIONS = {
    tree.Negate: lambda x: -x,
    tree.Multiply: lambda *factors: mpmath.fprod(factors),
    tree.Divide: lambda a, b: a / b,
    tree.Power: lambda base, exponent: mpmath.power(base, _modest(exponent)),
    "log": lambda x, base=mpmath.e: mpmath.log(x) / mpmath.log(base) if base > 0 else mpmath.nan,
    "abs": abs,
    "min": min,
    "max": max,
    "floor": mpmath.floor,
    "ceiling": mpmath.ceil,
    "factorial": lambda x: mpmath.factorial(_modest(x)),
    "binomial": _binomial,
    "real_root": lambda x, n: mpmath.sign(x) * abs(x) ** (1 / n),
}
