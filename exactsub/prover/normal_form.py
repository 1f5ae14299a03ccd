"""Turn a formula's tree into a rational function of atoms, within one region."""

import math
import time
from collections.abc import Iterator, Mapping
from contextlib import contextmanager, suppress
from functools import lru_cache

import sympy as sp
from flint import fmpq_mpoly

from exactsub.kernels.rational_functions import RationalFunction, variables_of
from exactsub.notation import tree
from exactsub.notation.differentiation import Guarded, NotDifferentiated, PowerDerivative, derivative
from exactsub.notation.from_sympy import SympyFunction, from_sympy
from exactsub.notation.to_sympy import inert_range, to_sympy
from exactsub.notation.tree import Function, Node
from exactsub.prover import powers
from exactsub.prover.algebra import (
    Algebra,
    Atom,
    DividesByZero,
    NoDerivativeFound,
    Split,
    Undecidable,
    Undefined,
    Value,
)
from exactsub.prover.regions import Region
from exactsub.prover.sums import NotClosed, close_sum

_MAX_TERMS = 20_000  # that are written out one by one, in all of a formula's sums
_SHORT_SUM = 200
_derivative = lru_cache(maxsize=64)(derivative)


class Normaliser:
    def __init__(self, region: Region, capacity: int, deadline: float) -> None:
        self._deadline = deadline
        self.algebra = algebra = Algebra(region, capacity)
        self.methods: set[str] = set()
        self._divisors: list[fmpq_mpoly] = []
        self._values = {x.name: algebra.symbol(x) for x in (*region.lower, *region.intervals)}
        self._cache: dict[Node, Value] = {}
        self._indices: list[sp.Symbol] = []
        self._terms_left = _MAX_TERMS
        for symbol, value in reversed(region.fixed):
            self._values[symbol.name] = self.of(from_sympy(value))
        for symbol, root in region.algebraic.items():
            x = self._values[symbol.name]
            algebra.vanishing.append(
                sum((x**n * c for n, c in enumerate(root.poly.coeffs())), algebra.zero).num
            )
        for expr, sign in region.assumed:
            # It was assumed where the expression had a value; doing without it is safe.
            with suppress(Undefined):
                algebra.assume(self.of(from_sympy(expr)), sign)

    def side(self, node: Node) -> tuple[Value, list[fmpq_mpoly]]:
        """A formula's value, and what it divides by. The value holds wherever none of those is zero."""
        self._cache, self._divisors = {}, []
        return self.of(node), self._divisors

    def of(self, node: Node) -> Value:
        if isinstance(node, tree.Number):
            return self.algebra.one.lift(node.value)
        if isinstance(node, tree.Name):
            return self._values[node.name]
        if node not in self._cache:
            if time.monotonic() > self._deadline:
                raise Undecidable("the proof took too long")
            self._cache[node] = self._convert(node)
        return self._cache[node]

    def _convert(self, node: Node) -> Value:
        algebra = self.algebra
        match node:
            case tree.Add(terms):
                total = algebra.zero
                for term in map(self.of, terms):
                    if total.den != term.den:
                        algebra.require_small(total, RationalFunction(term.den))
                    total += term
                return total
            case tree.Negate(operand):
                return -self.of(operand)
            case tree.Multiply(factors):
                product = algebra.one
                for factor in factors:
                    product = algebra.times(product, self.of(factor))
                return product
            case tree.Divide(top, bottom):
                return algebra.times(self.of(top), self.inverse(self.of(bottom)))
            case tree.Power(base, exponent):
                return self._power(None if base == tree.E else self.of(base), self.of(exponent))
            case tree.Call(function, arguments):
                return self._call(function, [self.of(argument) for argument in arguments])
            case tree.Cases():
                return self.of(self.branch(node))
            case tree.OverRange():
                return self._over_range(node)
            case tree.At(body, variable, value):
                with self.binding({variable: self.of(value)}):
                    return self.of(body)
            case tree.Derivative():
                return self._differentiated(node)
            case PowerDerivative(base, exponent, order):
                return self._power_derivative(self.of(base), self.of(exponent), order)
            case Guarded(value, guard):
                self.of(guard)
                return self.of(value)
            case tree.Foreign(SympyFunction() as function, arguments):
                return self._foreign(function, [self.of(argument) for argument in arguments])
            case tree.Constant("e"):
                return self._power(None, algebra.one)
            case tree.Constant("undefined"):
                raise Undefined("has no value")
            case tree.Algebraic() | tree.Constant("pi"):
                return algebra.atom(node, Atom(to_sympy(node), "unknown", positive=node == tree.PI))
        raise Undecidable("infinity stands where a number is needed")

    def _power(self, base: Value | None, exponent: Value) -> Value:
        algebra, n = self.algebra, exponent.constant()
        if base is not None and n is not None and n.q == 1:
            return powers.integer_power(algebra, self.inverse(base) if n < 0 else base, abs(int(n)))
        radical = base is not None and n is not None
        self.methods.add("radicals reduced by their equations" if radical else "exponential polynomials")
        result = powers.power(algebra, base, exponent)
        if base is not None and algebra.known_sign(base) is None and not self._never_negative(exponent):
            self.inverse(base)
        return result

    def _never_negative(self, value: Value) -> bool:
        try:
            return self.algebra.at_least_zero(value)
        except (Split, Undecidable):
            return False

    def inverse(self, value: Value) -> Value:
        algebra = self.algebra
        value = algebra.reduced(value)
        inverse = powers.integer_power(algebra, value, -1)
        variables = variables_of(value.num)
        if len(value.num) > 1:
            algebra.split_parity(variables)
        symbols = algebra.symbols(variables)
        summed, real = bool(symbols & set(self._indices)), bool(symbols & set(algebra.region.intervals))
        # A divisor that is constant, or varies with an index or along a boundary, must be seen to be nonzero.
        if not symbols or summed and not real or algebra.vanishing:
            if not algebra.sign(value):
                raise DividesByZero
        elif not summed:
            self._divisors.append(value.num)
        elif not algebra.known_sign(value):
            algebra.doubts.append("a term of a sum divides by zero")
        return inverse

    def _call(self, function: Function, arguments: list[Value]) -> Value:
        algebra, first, last = self.algebra, arguments[0], arguments[-1]
        match function:
            case Function.LOG:
                self.methods.add("logarithms of irreducible factors")
                natural = powers.logarithm(algebra, first)
                return natural * self.inverse(powers.logarithm(algebra, last)) if arguments[1:] else natural
            case Function.ODD_ROOT:
                sign = algebra.sign(first)
                return self._power(first * sign, 1 / last) * sign
            case Function.FACTORIAL:
                return powers.factorial(algebra, first)
            case Function.BINOMIAL:
                return self._binomial(first, last)
        self.methods.add("case splitting by exact signs")
        best = first
        for other in [-first] if function == Function.ABS else arguments[1:]:
            if not algebra.at_least_zero(other - best if function == Function.MIN else best - other):
                best = other
        return best

    def branch(self, node: Node) -> Node:
        """The case that holds in this region."""
        if not isinstance(node, tree.Cases):
            return node
        self.methods.add("case splitting by exact signs")
        for value, condition in zip(node.values, node.conditions):
            if self.holds(condition):
                return self.branch(value)
        raise Undefined("has no case")

    def holds(self, condition: Node) -> bool:
        match condition:
            case tree.And(parts):
                return all(map(self.holds, parts))
            case tree.Or(parts):
                return any(map(self.holds, parts))
            case tree.Not(operand):
                return not self.holds(operand)
            case tree.Comparison(left, operator, right):
                gap = self.of(left) - self.of(right)
                if operator in ("==", "!="):
                    return (self.algebra.sign(gap) == 0) == (operator == "==")
                weakly = self.algebra.at_least_zero(gap if operator in (">=", "<") else -gap)
                return weakly == (operator in (">=", "<="))
        raise Undecidable("a condition is not a comparison")

    def slope_tree(self, node: tree.Derivative) -> Node:
        order = self.of(node.order).constant()
        if order is None or order.q != 1 or order < 0:
            raise Undecidable("the order of a derivative is not a given whole number")
        self.methods.add("the rules of differentiation")
        try:
            return _derivative(node.body, node.variable, int(order))
        except NotDifferentiated as reason:
            raise Undecidable(str(reason)) from None

    def _differentiated(self, node: tree.Derivative) -> Value:
        self.of(node.body)
        try:
            return self.of(self.slope_tree(node))
        except Undefined:
            raise NoDerivativeFound from None

    def _power_derivative(self, base: Value, exponent: Value, order: int) -> Value:
        algebra = self.algebra
        weight = powers.falling(algebra, exponent, order)
        whole = algebra.is_whole(exponent)
        if not whole and algebra.sign(base) == 0:
            raise NoDerivativeFound
        if algebra.is_zero(base):
            if not algebra.at_least_zero(exponent):
                raise DividesByZero
            return algebra.zero if algebra.sign(exponent - order) else algebra.one * math.factorial(order)
        if whole and self._never_negative(exponent):  # a polynomial, which divides by nothing
            return weight * powers.power(algebra, base, exponent - order) if weight else weight
        return weight * self._power(base, exponent - order)

    def _foreign(self, function: SympyFunction, arguments: list[Value]) -> Value:
        """An unknown function of its arguments, unless these make it explicit."""
        algebra = self.algebra
        meaning = function.of([algebra.expr(argument) for argument in arguments])
        explicit = from_sympy(meaning)
        if not function.is_total and (
            isinstance(explicit, tree.Foreign) or any(x.variables() for x in arguments)
        ):
            algebra.doubts.append(f"{function.name} has no value")
        if not isinstance(explicit, tree.Foreign):
            with self.binding({x.name: algebra.symbol(x) for x in meaning.free_symbols}):
                return self.of(explicit)
        return algebra.atom(meaning, Atom(meaning, "unknown"))

    def _binomial(self, top: Value, bottom: Value) -> Value:
        """In a sum it stays one atom, since factorials would split the range where it is zero."""
        algebra = self.algebra
        below = algebra.symbols(bottom.variables())
        moving = [index for index in self._indices if index in below]
        if not moving or not (algebra.is_whole(top) and algebra.is_whole(bottom)):
            return powers.binomial(algebra, top, bottom)
        if moving[-1] in algebra.symbols(top.variables()):
            return powers.unknown(algebra, sp.binomial, top, bottom, has_value=True)
        if (top - bottom - algebra.symbol(moving[-1])).constant() is not None and algebra.at_least_zero(top):
            bottom = top - bottom
        meaning = sp.binomial(algebra.expr(top), algebra.expr(bottom), evaluate=False)
        return algebra.atom(("binomial", top, bottom), Atom(meaning, "binomial", base=top, exponent=bottom))

    @contextmanager
    def binding(self, values: Mapping[str, Value]) -> Iterator[None]:
        saved = self._values, self._cache
        self._values, self._cache = {**self._values, **values}, {}
        try:
            yield
        finally:
            self._values, self._cache = saved

    def _over_range(self, node: tree.OverRange) -> Value:
        """An empty range gives 0, or 1 for a product."""
        algebra, adding = self.algebra, isinstance(node, tree.Sum)
        start = self.of(node.low)
        count = None if node.high == tree.INFINITY else self.of(node.high) - start + 1
        if not algebra.is_whole(start) or count is not None and not algebra.is_whole(count):
            raise Undecidable("the limits of a sum are not known to be whole numbers")
        total = algebra.zero if adding else algebra.one
        while count is None or algebra.at_least_zero(count):
            written_out = None if count is None else count.constant()
            if written_out is None or adding and written_out > _SHORT_SUM:
                try:
                    rest = self._closed(node, start, count)
                    return total + rest if adding else total * rest
                except _EarlyTerms as early:
                    if count is not None and not algebra.at_least_zero(count - early.count):
                        raise Undecidable("a sum has too few terms to separate its first ones") from None
                    written_out = early.count
                except NotClosed:
                    assert written_out is not None
            self._terms_left -= int(written_out)
            if self._terms_left < 0:
                raise Undecidable("a sum has too many terms to write out")
            for n in range(int(written_out)):
                with self.binding({node.index: start + n}):
                    total = total + self.of(node.body) if adding else algebra.times(total, self.of(node.body))
            start, count = start + written_out, None if count is None else count - written_out
            if count is not None and not count:
                break
        return total

    @contextmanager
    def _running(self, index: sp.Symbol, count: Value | None) -> Iterator[None]:
        """While `index` runs from 0 to count - 1. A split along it becomes a request for early terms."""
        algebra, known = self.algebra, self.algebra.nonnegative
        algebra.lower[index] = 0
        if count is not None:
            algebra.nonnegative = [*known, count - 1 - algebra.symbol(index)]
        self._indices.append(index)
        try:
            yield
        except Split as split:
            if index not in split.symbols:
                raise
            if split.bound is None:
                raise Undecidable("the terms of a sum change form along it") from None
            raise _EarlyTerms(split.bound) from None
        finally:
            self._indices.pop()
            algebra.nonnegative = known

    def _closed(self, node: tree.OverRange, start: Value, count: Value | None) -> Value:
        algebra, index = self.algebra, sp.Symbol(f"index {len(self._indices)}")
        adding = isinstance(node, tree.Sum)
        try:
            with self._running(index, count), self.binding({node.index: start + algebra.symbol(index)}):
                term = self.of(node.body)
        except Undefined:
            if count is None or algebra.sign(count):
                raise
            return algebra.zero if adding else algebra.one
        try:
            if not adding:
                if count is None or index in algebra.symbols(term.variables()):
                    raise NotClosed
                return powers.power(algebra, term, count)
            value = close_sum(algebra, term, min(algebra.symbol(index).variables()), count)
        except NotClosed:
            if count is None:
                raise Undecidable("an infinite sum is of a kind whose convergence is not decided") from None
            if count.constant() is not None:
                raise
            kind = sp.Sum if adding else sp.Product
            meaning = inert_range(kind, algebra.expr(term), index, sp.S.Zero, algebra.expr(count) - 1)
            return algebra.atom((kind, term, count, index), Atom(meaning, "unknown"))
        self.methods.add("sums closed by telescoping and the binomial theorem")
        return value


class _EarlyTerms(Exception):
    """The first terms of a sum differ in form from the rest."""

    def __init__(self, count: int) -> None:
        self.count = count
