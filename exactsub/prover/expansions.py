"""The limit of a formula where it divides by zero, from its Laurent series in one variable."""

from __future__ import annotations

import math
from dataclasses import dataclass, field, replace
from enum import Enum, auto

from exactsub.notation import tree
from exactsub.notation.differentiation import Guarded, PowerDerivative
from exactsub.notation.tree import Function, Node
from exactsub.prover.atoms import Value
from exactsub.prover.normal_form import Normaliser
from exactsub.prover.obstacles import Undecidable, Undefined

_LENGTHS = (2, 3, 5, 9, 17)  # of the series, tried in turn
_LONGEST_WITH_CASES = 5
_MAX_POWER = 200


class NoLimit(Enum):
    POLE = auto()
    NOT_FOUND = auto()


class _TooShort(Exception):
    """Every known coefficient of a divisor is zero."""


@dataclass(frozen=True)
class _Series:
    """epsilon^shift times these coefficients, and then terms that are not known."""

    shift: int
    coefficients: list[Value]

    @property
    def end(self) -> int:
        return self.shift + len(self.coefficients)


def limit(normaliser: Normaliser, node: Node, variable: str, *, frozen: bool = False) -> Value | NoLimit:
    """As the variable tends to its value in this region.

    With `frozen`, a part that has no derivative counts as a constant. That tells 0/0 from 1/0, but no more.
    """
    for length in _LENGTHS:
        try:
            series = _Expander(normaliser, variable, length, frozen).of(node)
        except _TooShort:
            continue
        except (Undefined, Undecidable):
            break
        if series.coefficients and series.shift < 0:
            return NoLimit.POLE
        if series.end > 0:
            return series.coefficients[0] if series.shift == 0 else normaliser.algebra.zero
    return NoLimit.NOT_FOUND


@dataclass(frozen=True)
class _Expander:
    normaliser: Normaliser
    variable: str
    length: int
    frozen: bool
    _known: dict[Node, _Series] = field(default_factory=dict)

    def of(self, node: Node) -> _Series:
        if node not in self._known:
            self._known[node] = self._expanded(node)
        return self._known[node]

    def _expanded(self, node: Node) -> _Series:
        algebra = self.normaliser.algebra
        if self.variable not in node.free_names:
            return self._series(0, [self.normaliser.of(node)] + [algebra.zero] * (self.length - 1))
        match node:
            case tree.Add(terms):
                return self._total([self.of(term) for term in terms])
            case tree.Negate(operand):
                return self.of(tree.Multiply((tree.number(-1), operand)))
            case tree.Multiply(factors):
                return self._product([self.of(factor) for factor in factors])
            case tree.Divide(top, bottom) if self.variable not in bottom.free_names:
                return self.of(tree.Multiply((tree.Divide(tree.ONE, bottom), top)))
            case tree.Divide(top, bottom):
                return self._product([self.of(top), self._inverse(self.of(bottom))])
            case tree.Power(base, exponent) if self.variable not in exponent.free_names:
                n = self.normaliser.of(exponent).constant()
                if n is not None and n.q == 1 and 0 < abs(n) <= _MAX_POWER:
                    factor = self.of(base) if n > 0 else self._inverse(self.of(base))
                    return self._product([factor] * abs(int(n)))
            case tree.At(body, name, value) if self.variable not in {name, *value.free_names}:
                with self.normaliser.binding({name: self.normaliser.of(value)}):
                    return replace(self, _known={}).of(body)
            case tree.Derivative():
                return self.of(self.normaliser.slope_tree(node))
            case Guarded(value, guard):
                self.of(guard)
                return self.of(value)
            case PowerDerivative(base=base) if self._may_be_singular(base):
                return self.of(node.by_formula())
            case tree.Call(Function.ABS, (argument,)) if sign := algebra.sign(self.normaliser.of(argument)):
                return self.of(argument if sign > 0 else tree.Negate(argument))
            case tree.Call(Function.MIN | Function.MAX, arguments):
                best = self.normaliser.of(node)
                winners = [x for x in arguments if algebra.sign(self.normaliser.of(x) - best) == 0]
                if len(winners) == 1:
                    return self.of(winners[0])
            case tree.Cases(_, conditions) if not any(self.variable in x.free_names for x in conditions):
                return self.of(self.normaliser.branch(node))
        return self._taylor(node)

    def _may_be_singular(self, node: Node) -> bool:
        try:
            return self.normaliser.algebra.is_zero(self.normaliser.of(node))
        except Undefined:
            return True

    def _taylor(self, node: Node) -> _Series:
        if self.length > _LONGEST_WITH_CASES and any(map(_has_cases, tree.walk(node))):
            raise Undecidable("the derivatives of cases grow too fast")
        coefficients = [self.normaliser.of(node)]
        for order in range(1, self.length):
            try:
                slope = self.normaliser.of(tree.Derivative(node, self.variable, tree.number(order)))
            except (Undefined, Undecidable):
                if not self.frozen:
                    raise
                coefficients += [self.normaliser.algebra.zero] * (self.length - order)
                break
            coefficients.append(slope / math.factorial(order))
        return self._series(0, coefficients)

    def _series(self, shift: int, coefficients: list[Value]) -> _Series:
        """Without leading zeros."""
        while coefficients and self.normaliser.algebra.is_zero(coefficients[0]):
            shift += 1
            coefficients = coefficients[1:]
        return _Series(shift, coefficients)

    def _total(self, terms: list[_Series]) -> _Series:
        shift = min(term.shift for term in terms)
        end = min(term.end for term in terms)
        sums = []
        for n in range(shift, end):
            coefficients = (term.coefficients[n - term.shift] for term in terms if n >= term.shift)
            sums.append(sum(coefficients, self.normaliser.algebra.zero))
        return self._series(shift, sums)

    def _product(self, factors: list[_Series]) -> _Series:
        result = factors[0].coefficients
        for factor in factors[1:]:
            length = min(len(result), len(factor.coefficients))
            result = [self._convolution(result, factor.coefficients, n) for n in range(length)]
        return self._series(sum(factor.shift for factor in factors), result)

    def _convolution(self, a: list[Value], b: list[Value], n: int, first: int = 0) -> Value:
        """The sum of a[m] b[n - m], for m from `first` to n."""
        algebra = self.normaliser.algebra
        return sum((algebra.times(a[m], b[n - m]) for m in range(first, n + 1)), algebra.zero)

    def _inverse(self, series: _Series) -> _Series:
        if not series.coefficients:
            raise _TooShort
        given = series.coefficients
        result = [self.normaliser.inverse(given[0])]
        for n in range(1, len(given)):
            result.append(-self._convolution(given, result, n, first=1) * result[0])
        return _Series(-series.shift, result)


def _has_cases(node: Node) -> bool:
    chooses = isinstance(node, tree.Call) and node.function in (Function.ABS, Function.MIN, Function.MAX)
    return chooses or isinstance(node, tree.Cases)
