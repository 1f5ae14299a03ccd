"""Ask z3 whether polynomial conditions leave any point. What it cannot express is left out, which is safe."""

import math
import operator
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from functools import cache, reduce

import z3
from flint import fmpq

from exactsub.notation import tree
from exactsub.notation.from_sympy import from_sympy
from exactsub.notation.tree import Function, Node
from exactsub.prover.domain import Domain, range_conditions
from exactsub.prover.evaluator.values import Point
from exactsub.prover.regions import Region

_MILLISECONDS = 1500
# In z3's own units, so that an answer does not depend on the speed of the machine.
_REAL_WORK = 200_000
_WHOLE_WORK = 30_000
_ROUNDED_DIGITS = 12
_MAX_DEGREE = 30
MAX_WHOLE_DEGREE = 12  # past it, z3 keeps to none of its limits when it looks for whole numbers
_MAX_BITS = 4000
_TESTS = {
    "==": operator.eq,
    "!=": operator.ne,
    "<": operator.lt,
    "<=": operator.le,
    ">": operator.gt,
    ">=": operator.ge,
}
_TEST_OF_SIGN = {1: ">", 0: "==", -1: "<"}


@dataclass(frozen=True)
class Feasibility:
    """If z3 cannot tell, neither `is_empty` nor `has_point` is set."""

    is_empty: bool = False
    has_point: bool = False  # perhaps an irrational one
    example: Point | None = None


@dataclass(frozen=True)
class Solution:
    """If z3 cannot tell, it is not impossible and has no values. An irrational value is rounded."""

    is_impossible: bool = False
    values: Mapping[str, fmpq] = field(default_factory=dict)


class _NotPolynomial(Exception):
    pass


def feasibility(domain: Domain, region: Region | None = None) -> Feasibility:
    """Of the domain, or of its part in the region."""
    context = z3.Context()
    whole = {name for name, span in domain.ranges.items() if span.whole}
    conditions = [*domain.conditions, *range_conditions(domain)]
    if region is not None:
        whole |= {x.name for x in region.lower}
        conditions += _region_conditions(region)
    is_relaxed = any(_is_of_high_degree(condition, whole) for condition in conditions)
    translator = _Translator(context, set() if is_relaxed else whole)
    solver = z3.Solver(ctx=context)
    solver.set("timeout", _MILLISECONDS)
    complete = not domain.facts and not is_relaxed
    for condition in conditions:
        try:
            solver.add(translator.of(condition))
        except _NotPolynomial:
            complete = False
    answer = solver.check()
    if answer != z3.sat:
        return Feasibility(is_empty=answer == z3.unsat)
    return Feasibility(has_point=complete, example=_rational_point(solver.model(), translator, domain))


def _is_of_high_degree(condition: Node, whole: set[str]) -> bool:
    return any(MAX_WHOLE_DEGREE < tree.degree(part, whole) < math.inf for part in tree.walk(condition))


def solve(script: str, seconds: float, *, whole: bool) -> Solution:
    """For polynomial conditions in SMT-LIB. With `whole`, they may ask that a value be whole."""
    if seconds <= 0:
        return Solution()
    context = _shared_context()
    solver = z3.Solver(ctx=context) if whole else z3.Tactic("qfnra-nlsat", context).solver()
    solver.set("timeout", min(math.ceil(seconds * 1000), _MILLISECONDS))
    solver.set("rlimit", _WHOLE_WORK if whole else _REAL_WORK)
    solver.from_string(script)
    answer = solver.check()
    if answer != z3.sat:
        return Solution(is_impossible=answer == z3.unsat)
    model = solver.model()
    values = {}
    for unknown in model.decls():
        value = model[unknown]
        if z3.is_algebraic_value(value):
            value = value.approx(_ROUNDED_DIGITS)
        if z3.is_rational_value(value):
            values[unknown.name()] = fmpq(value.as_string())
    return Solution(values=values)


@cache
def _shared_context() -> z3.Context:
    """Making one takes longer than most questions."""
    return z3.Context()


def _rational_point(model: z3.ModelRef, translator: "_Translator", domain: Domain) -> Point | None:
    values = {
        name: model.eval(translator.of(tree.Name(name)), model_completion=True) for name in domain.ranges
    }
    if not all(map(z3.is_rational_value, values.values())):
        return None
    try:
        return {name: fmpq(x.numerator_as_long(), x.denominator_as_long()) for name, x in values.items()}
    except ValueError:  # Python will not read very long integers
        return None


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
        yield tree.Comparison(from_sympy(expr), _TEST_OF_SIGN[sign], tree.ZERO)


@dataclass(frozen=True)
class _Translator:
    context: z3.Context
    whole: set[str]

    def of(self, node: Node) -> z3.ExprRef:
        match node:
            case tree.Number(value) if value.height_bits() < _MAX_BITS:
                return z3.RealVal(str(value), self.context)
            case tree.Name(name) if name in self.whole:
                return z3.ToReal(z3.Int(name, self.context))
            case tree.Name(name):
                return z3.Real(name, self.context)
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
            case tree.Call(Function.FLOOR, (argument,)):
                return z3.ToReal(z3.ToInt(self.of(argument)))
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
