"""Check with mpmath alone that each statement of a corpus is true or false, as it is labelled.

Usage: python benchmarks/numerical_check.py [CORPUS.json]. Sample points are evidence, and no proof.
"""

import ast
import itertools
import operator
import random
import sys

from corpus import CHANCES, CORPORA, LEAST_WHOLE, parsed, statements
from mpmath import mp

DIGITS = 50
TOLERANCE = 1e-25  # relative
FAR = 10**80  # stands for infinity in a limit, and its inverse for a small step
DIGITS_IN_LIMITS = 400
MOST_POINTS = 60
WHOLE_OFFSETS = (0, 1, 2, 3, 4, 7, 12, 25)
SAMPLE_CHANCES = ("1/8", "1/4", "3/8", "3/4")
SAMPLE_REALS = ("-9/4", "-3/8", "1/4", "5/4", "7/2")
FIRST_TERMS = 60  # of a series are added as they are, since they may be 0 or irregular

OPERATORS = {
    ast.Add: operator.add,
    ast.Sub: operator.sub,
    ast.Mult: operator.mul,
    ast.Div: operator.truediv,
    ast.Pow: operator.pow,
    ast.Lt: operator.lt,
    ast.LtE: operator.le,
    ast.Gt: operator.gt,
    ast.GtE: operator.ge,
}
SIGNS_ALLOWED = {"==": {0}, "<": {-1}, "<=": {-1, 0}, ">": {1}, ">=": {0, 1}}


def binomial(top, bottom):
    return mp.zero if bottom < 0 else mp.binomial(top, bottom)


FUNCTIONS = {"binomial": binomial, "min": min, "abs": abs} | {
    name: getattr(mp, name) for name in ("exp", "log", "sqrt", "floor", "factorial")
}


def value(node, point):
    def as_function(body, variable):
        return lambda at: value(body, point | {variable.id: mp.mpf(at)})

    match node:
        case ast.Constant(number):
            return mp.mpf(number)
        case ast.Name(name):
            return ({"oo": mp.inf, "Pi": +mp.pi} | point)[name]
        case ast.UnaryOp(ast.USub(), operand):
            return -value(operand, point)
        case ast.BinOp(left, sign, right) | ast.Compare(left, [sign], [right]):
            return OPERATORS[type(sign)](value(left, point), value(right, point))
        case ast.Call(ast.Name(name), [body, ast.Tuple([index, low, high])]):
            return over_range(name, as_function(body, index), value(low, point), value(high, point))
        case ast.Call(ast.Name("Limit"), [body, variable, target]):
            with mp.workdps(DIGITS_IN_LIMITS):
                end = value(target, point)
                return as_function(body, variable)(FAR if end == mp.inf else end + mp.one / FAR)
        case ast.Call(ast.Name("Derivative"), [body, variable]):
            return mp.diff(as_function(body, variable), point[variable.id])
        case ast.Call(ast.Name(name), arguments):
            return FUNCTIONS[name](*(value(argument, point) for argument in arguments))
    raise ValueError(f"cannot evaluate {ast.unparse(node)}")


def over_range(name, function, low, high):
    if name == "Integral":
        return mp.quad(function, [low, high])
    if high == mp.inf:
        first = over_range(name, function, low, low + FIRST_TERMS - 1)
        return first + mp.nsum(function, [low + FIRST_TERMS, high])
    terms = map(function, range(int(low), int(high) + 1))
    return mp.fsum(terms) if name == "Sum" else mp.fprod(terms)


def samples(letter):
    if letter in LEAST_WHOLE:
        return [mp.mpf(LEAST_WHOLE[letter] + offset) for offset in WHOLE_OFFSETS]
    return list(map(mp.mpf, SAMPLE_CHANCES if letter in CHANCES else SAMPLE_REALS))


def points(statement):
    letters = statement.letters()
    grid = [dict(zip(letters, values)) for values in itertools.product(*map(samples, letters))]
    allowed = [point for point in grid if all(value(parsed(x), point) for x in statement.assumptions)]
    return random.Random(0).sample(allowed, min(len(allowed), MOST_POINTS))


def holds_at(statement, point):
    left, right = (value(parsed(side), point) for side in (statement.left, statement.right))
    agree = abs(left - right) <= TOLERANCE * max(1, abs(right))
    return (0 if agree else int(mp.sign(left - right))) in SIGNS_ALLOWED[statement.relation]


def is_labelled_rightly(statement):
    with mp.workdps(DIGITS):
        tried = points(statement)
        return bool(tried) and all(holds_at(statement, point) for point in tried) == statement.is_true


def main(corpus=CORPORA[-1]):
    every = list(statements(corpus))
    wrong = [statement for statement in every if not is_labelled_rightly(statement)]
    for statement in wrong:
        print(f"labelled {statement.is_true}, against the evidence: {statement}")
    print(f"{len(every) - len(wrong)} of {len(every)} statements agree with their labels")
    return 1 if wrong else 0


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:2]))
