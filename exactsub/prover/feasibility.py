"""Ask z3 whether polynomial conditions leave any point. What it cannot express is left out, which is safe."""

import operator
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass
from functools import reduce

import z3
from flint import fmpq

from exactsub.notation import tree
from exactsub.notation.from_sympy import from_sympy
from exactsub.notation.tree import Function, Node
from exactsub.prover.domain import Domain
from exactsub.prover.evaluator.values import Point
from exactsub.prover.regions import Region

_MILLISECONDS = 1500
_MAX_DEGREE = 30
_MAX_BITS = 4000
_TESTS = {
    "==": operator.eq,
    "!=": operator.ne,
    "<": operator.lt,
    "<=": operator.le,
    ">": operator.gt,
    ">=": operator.ge,
}


@dataclass(frozen=True)
class Feasibility:
    is_empty: bool = False
    has_point: bool = False  # perhaps an irrational one
    example: Point | None = None


class _NotPolynomial(Exception):
    pass


def feasibility(domain: Domain, region: Region | None = None) -> Feasibility:
    """Of the domain, or of its part in the region."""
    context = z3.Context()
    whole = {name for name, span in domain.ranges.items() if span.whole}
    whole |= {x.name for x in region.lower} if region else set()
    translator, solver = _Translator(context, whole), z3.Solver(ctx=context)
    solver.set("timeout", _MILLISECONDS)
    complete = not domain.facts
    for condition in (*_conditions_of(domain), *(_region_conditions(region) if region else ())):
        try:
            solver.add(translator.of(condition))
        except _NotPolynomial:
            complete = False
    answer = solver.check()
    if answer != z3.sat:
        return Feasibility(is_empty=answer == z3.unsat)
    values = {name: solver.model().eval(translator.of(tree.Name(name)), True) for name in domain.ranges}
    example = None
    if all(map(z3.is_rational_value, values.values())):
        with suppress(ValueError):  # Python will not read very long integers
            example = {
                name: fmpq(x.numerator_as_long(), x.denominator_as_long()) for name, x in values.items()
            }
    return Feasibility(has_point=complete, example=example)


def _conditions_of(domain: Domain) -> Iterator[Node]:
    yield from domain.conditions
    for name, span in domain.ranges.items():
        if span.low is not None:
            yield tree.Comparison(tree.Name(name), ">=" if span.low_included else ">", tree.Number(span.low))
        if span.high is not None:
            yield tree.Comparison(
                tree.Name(name), "<=" if span.high_included else "<", tree.Number(span.high)
            )


def _region_conditions(region: Region) -> Iterator[Node]:
    for symbol, least in region.lower.items():
        yield tree.Comparison(from_sympy(symbol), ">=", tree.number(least))
    for symbol, ends in region.intervals.items():
        for end, side in zip(ends, (">", "<")):
            if end is not None and (value := end.rational()) is not None:
                yield tree.Comparison(from_sympy(symbol), side, tree.Number(value))
    for symbol, expr in region.fixed:
        yield tree.Comparison(from_sympy(symbol), "==", from_sympy(expr))
    for expr, sign in region.assumed:
        yield tree.Comparison(from_sympy(expr), {1: ">", 0: "==", -1: "<"}[sign], tree.ZERO)


@dataclass(frozen=True)
class _Translator:
    context: z3.Context
    whole: set[str]

    def of(self, node: Node) -> z3.ExprRef:
        match node:
            case tree.Number(value) if value.height_bits() < _MAX_BITS:
                return z3.RealVal(str(value), self.context)
            case tree.Name(name):
                return (
                    z3.ToReal(z3.Int(name, self.context))
                    if name in self.whole
                    else z3.Real(name, self.context)
                )
            case tree.Add(terms):
                return reduce(operator.add, map(self.of, terms))
            case tree.Negate(operand):
                return -self.of(operand)
            case tree.Multiply(factors):
                return reduce(operator.mul, map(self.of, factors))
            case tree.Divide(top, bottom) if isinstance(bottom, tree.Number):
                return self.of(top) / self.of(bottom)
            case tree.Comparison(left, test, tree.Divide(top, bottom)) if bottom.free_names:
                return self._with_quotient(left, test, top, bottom)
            case tree.Power(base, tree.Number(n)) if n.q == 1 and 0 < n <= _MAX_DEGREE:
                return reduce(operator.mul, [self.of(base)] * int(n))
            case tree.Call(Function.ABS, (argument,)):
                value = self.of(argument)
                return z3.If(value < 0, -value, value)
            case tree.Comparison(left, test, right):
                return _TESTS[test](self.of(left), self.of(right))
            case tree.And(parts):
                return z3.And(*map(self.of, parts), self.context)
            case tree.Or(parts):
                return z3.Or(*map(self.of, parts), self.context)
        raise _NotPolynomial

    def _with_quotient(self, left: Node, test: str, top: Node, bottom: Node) -> z3.ExprRef:
        """A bound such as p < 1/k, multiplied by the square of its divisor."""
        a, b, c = self.of(left), self.of(top), self.of(bottom)
        return z3.And(c != 0, _TESTS[test](a * c * c, b * c))
