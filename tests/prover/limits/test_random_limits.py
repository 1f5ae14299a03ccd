"""Limits and coefficients of random formulas, in each region of their parameters, against mpmath."""

import itertools
import random

import mpmath
import sympy as sp

from exactsub.notation import tree
from exactsub.notation.flint_conversion import algebraic_number
from exactsub.notation.reading.reader import read
from exactsub.prover.cases import in_each, regions_of
from exactsub.prover.domain import COUNTS, REALS, UNIT, Domain
from exactsub.prover.obstacles import Infinite, Undecidable, Undefined
from exactsub.support import clock

RANGES = {"a": REALS, "p": UNIT, "m": COUNTS, "j": COUNTS}
GRID = [sp.Rational(n, 6) for n in (2, 3, 4, -2, -3, 9, -6, 12, -9, 18, -18, 0, 6)]
CONSTANTS = ["1", "2", "3", "(1/2)", "(-1)", "a", "p", "m"]
SHAPES = [
    "({}+{})",
    "({}-{})",
    "({}*{})",
    "({}/{})",
    "sqrt({})",
    "log({})",
    "abs({})",
    "max({},{})",
    "({})^2",
]
LARGE = ["x", "x", "(x+{})", "(1/x)", "({}*x)", "({})^x", "x^({})", "(1+{}/x)^x", "exp({}/x)", "x!", "(2*x)!"]
LARGE += ["floor({}*x)", "(x+{})!"]
NEAR_ZERO = ["x", "(x+{})", "({}*x)", "(exp({}*x)-1)", "log(1+{}*x)", "(1+x)^({})", "(1+{}*x)^(1/x)"]
SERIES = [
    *("x", "x^m", "(1/x)", "({}+x)", "(1/(1-{}*x))", "(1/({}+x)^2)", "(1/(1-x-{}*x^2))", "(1+{}*x^2)^m"),
    *("(2+{}*x)^m", "exp({}*x)", "exp({}*x^2)", "log(2+{}*x)", "sqrt(1+{}*x)", "(1-x)^({})", "(1/(1-x^3))"),
]
FUNCTIONS = {"sqrt": mpmath.sqrt, "log": mpmath.log, "abs": abs, "max": max, "factorial": mpmath.factorial}
FUNCTIONS["floor"] = mpmath.floor


def random_text(rng, leaves, shapes, depth):
    if depth == 0 or rng.random() < 0.15:
        return rng.choice([*leaves, "{}"]).format(rng.choice(CONSTANTS))
    return rng.choice(shapes).format(*(random_text(rng, leaves, shapes, depth - 1) for _ in range(2)))


def numerically(node, point):
    match node:
        case tree.Number(value):
            return mpmath.mpf(int(value.p)) / int(value.q)
        case tree.Name(name):
            return point[name]
        case tree.Constant("e"):
            return +mpmath.e
    parts = [numerically(child, point) for child in node.children]
    match node:
        case tree.Add():
            return mpmath.fsum(parts)
        case tree.Multiply():
            return mpmath.fprod(parts)
        case tree.Negate():
            return -parts[0]
        case tree.Divide():
            return parts[0] / parts[1]
        case tree.Power():
            return parts[0] ** parts[1]
    return FUNCTIONS[node.function](*parts)


def points_in(region):
    """A few, with the symbols that the region has fixed."""
    choices = {x: [sp.Integer(least + n) for n in (0, 1, 3)] for x, least in region.lower.items()}
    for x, (low, high) in region.intervals.items():
        above = [y for y in GRID if low is None or y > algebraic_number(low)]
        choices[x] = [y for y in above if high is None or y < algebraic_number(high)][:3]
    for values in itertools.product(*choices.values()):
        point = dict(zip(choices, values))
        for x, value in reversed(region.fixed):
            point[x] = value.subs(point)
        in_range = all(x.name != "p" or 0 < value < 1 for x, value in point.items())
        in_range &= all(x.name not in "jm" or value >= 0 for x, value in point.items())
        in_range &= all(margin.subs(point) >= 0 for margin in region.nonnegative)
        if in_range and not region.algebraic and all(sp.sign(x.subs(point)) == s for x, s in region.assumed):
            yield point


def written_out(expr):
    """The outermost sum first, so that the limits of inner ones are numbers."""
    if isinstance(expr, sp.Sum):
        *inner, (index, low, high) = expr.limits
        term = sp.Sum(expr.function, *inner) if inner else expr.function
        return sp.Add(*(written_out(term.subs(index, n)) for n in range(low, high + 1)))
    return expr.func(*map(written_out, expr.args)) if expr.args else expr


def value_at(expr, point):
    return mpmath.mpf(sp.N(written_out(expr.subs(point)), 60))


def answers(node):
    """Points, each with the value that the prover finds there."""

    def value(normaliser):
        try:
            found, divisors = normaliser.side(node)
        except Infinite as infinite:
            return infinite.sign * mpmath.inf
        except Undefined:
            raise Undecidable("no value") from None
        if normaliser.algebra.doubts or divisors:
            raise Undecidable("no value in places")
        return normaliser.algebra.expr(found)

    regions = regions_of(Domain({name: RANGES[name] for name in node.free_names}))
    for region, outcome in itertools.islice(in_each(regions, value, clock.now() + 3), 40):
        if not isinstance(outcome, Undecidable):
            for point in itertools.islice(points_in(region), 3):
                numbers = {x.name: mpmath.mpf(sp.N(y, mpmath.mp.dps)) for x, y in point.items()}
                yield numbers, outcome if isinstance(outcome, mpmath.mpf) else value_at(outcome, point)


def approaches(near, nearer, limit):
    if mpmath.isinf(limit):
        return nearer * mpmath.sign(limit) > near * mpmath.sign(limit) + 0.1
    return abs(nearer - limit) < max(1e-12 * (1 + abs(limit)), 0.9 * abs(near - limit))


def wrong_limits(seed):
    """How many values were checked, and those that mpmath contradicts."""
    rng = random.Random(seed)
    at_zero = seed % 2
    text = random_text(rng, NEAR_ZERO if at_zero else LARGE, SHAPES, 2)
    side = rng.choice([-1, 1])
    body = read(text).tree
    if at_zero:
        node = tree.Limit(body, "x", tree.ZERO, tree.Side.ABOVE if side > 0 else tree.Side.BELOW)
    else:
        node = tree.Limit(body, "x", tree.INFINITY, whole=True)
    results = []
    with mpmath.workdps(700):
        places = [
            side / x if at_zero else x + (side > 0) for x in (mpmath.mpf(10) ** 20, mpmath.mpf(10) ** 100)
        ]
        for point, limit in answers(node):
            near, nearer = (numerically(body, point | {"x": x}) for x in places)
            results.append(None if approaches(near, nearer, limit) else (text, point, limit))
    return len(results), list(filter(None, results))


def wrong_coefficients(seed):
    """The coefficient by Cauchy's integral, around a small circle."""
    rng = random.Random(seed)
    text = random_text(rng, SERIES, ["({}+{})", "({}*{})", "({}*{})"], rng.choice([1, 1, 2]))
    order = rng.choice(["j", "j", "j-1", "2*j", "3", "0", "-1"])
    node = tree.Coefficient(read(text).tree, "x", read(order).tree)
    results = []
    with mpmath.workdps(150):
        circle = [root / 10**4 for root in mpmath.unitroots(32)]
        for point, value in answers(node):
            power = numerically(node.order, point)
            integral = mpmath.fsum(numerically(node.body, point | {"x": x}) / x**power for x in circle) / 32
            results.append(None if abs(integral - value) < 1e-20 else (text, order, point, value))
    return len(results), list(filter(None, results))


def test_random_limits():
    counts, wrong = zip(*map(wrong_limits, range(80)))
    assert not any(wrong)
    assert sum(map(bool, counts)) > 50


def test_random_coefficients():
    counts, wrong = zip(*map(wrong_coefficients, range(40)))
    assert not any(wrong)
    assert sum(map(bool, counts)) > 25
