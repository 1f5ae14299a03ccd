"""Turn a formula's tree into a rational function of atoms, within one region.

`Normaliser._convert` has a case for each kind of node, and `_call` one for each function. Sums, limits and
coefficients have modules of their own. A rule must hold throughout the region: it asks `Algebra` for any
sign that it needs, divides through `inverse`, and adds its name to `methods`, which the verdict shows.
"""

import math
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager, suppress
from functools import lru_cache
from typing import assert_never

import sympy as sp
from flint import fmpq_mpoly

from exactsub.kernels.rational_functions import RationalFunction, variables_of
from exactsub.notation import tree
from exactsub.notation.differentiation import Guarded, NotDifferentiated, PowerDerivative, derivative
from exactsub.notation.from_sympy import SympyFunction, from_sympy
from exactsub.notation.to_sympy import to_sympy
from exactsub.notation.tree import Function, Node
from exactsub.prover import factorials, powers
from exactsub.prover.algebra import Algebra
from exactsub.prover.atoms import FactorialAtom, OpaqueAtom, Value
from exactsub.prover.coefficients import coefficient_of
from exactsub.prover.floors import floor
from exactsub.prover.limits.limit import limit_of
from exactsub.prover.obstacles import (
    DividesByZero,
    EmptyRegion,
    NoDerivativeFound,
    Undecidable,
    Undefined,
)
from exactsub.prover.proof_steps import ProofStep
from exactsub.prover.regions import Region
from exactsub.prover.showing import in_public_letters
from exactsub.prover.summation.ranges import Ranges

_IN_A_TERM = "a term of a sum divides by zero"
_BY_A_BINOMIAL = "a binomial or product in a divisor is zero"
SELDOM_DOUBTS = {_IN_A_TERM, _BY_A_BINOMIAL}  # these are for isolated values of a real symbol
_BY_SIGNS = "case splitting by exact signs"
_derivative = lru_cache(maxsize=64)(derivative)


class Normaliser:
    """It has room for `capacity` atoms, and gives up when `clock.now()` passes `deadline`."""

    def __init__(self, region: Region, capacity: int, deadline: float, kind: type[Algebra] = Algebra) -> None:
        self.algebra = kind(region, capacity, deadline)
        self.methods: set[str] = set()
        self._divisors: list[fmpq_mpoly] = []
        self._values = {x.name: self.algebra.symbol(x) for x in (*region.lower, *region.intervals)}
        self._cache: dict[Node, Value] = {}
        self._steps: list[Callable[[], ProofStep]] = []
        self._ranges = Ranges(self)
        self._learn(region)

    def _learn(self, region: Region) -> None:
        """Take in the region's equations and signs."""
        algebra = self.algebra
        for symbol, value in reversed(region.fixed):
            self._values[symbol.name] = self.of(from_sympy(value))
        for symbol, root in region.algebraic.items():
            x = self._values[symbol.name]
            minimal_polynomial = sum((x**n * c for n, c in enumerate(root.poly.coeffs())), algebra.zero)
            algebra.vanishing.append(minimal_polynomial.num)
        for expr in region.nonnegative:
            with suppress(Undefined):
                margin = self.of(from_sympy(expr))
                if algebra.known_sign(margin) == -1:
                    raise EmptyRegion
                algebra.nonnegative.append(margin)
        for expr, sign in region.assumed:
            # It was assumed where the expression had a value; doing without it is safe.
            with suppress(Undefined):
                algebra.assume(self.of(from_sympy(expr)), sign)

    def side(self, node: Node) -> tuple[Value, list[fmpq_mpoly]]:
        """A formula's value, and what it divides by. The value holds wherever none of those is zero."""
        self._cache = {}
        self._divisors = []
        return self.of(node), self._divisors

    def of(self, node: Node) -> Value:
        """The normal form. It may raise any of the `obstacles`."""
        if isinstance(node, tree.Number):
            return self.algebra.one.lift(node.value)
        if isinstance(node, tree.Name):
            return self._values[node.name]
        if node not in self._cache:
            self.algebra.check_time()
            self._cache[node] = self._convert(node)
        return self._cache[node]

    @contextmanager
    def binding(self, values: Mapping[str, Value]) -> Iterator[None]:
        """While these names have these values."""
        saved_values, saved_cache = self._values, self._cache
        self._values = {**self._values, **values}
        self._cache = {}
        try:
            yield
        finally:
            self._values, self._cache = saved_values, saved_cache

    def substituted(self, value: Value, symbol: sp.Symbol, by: Value) -> Value:
        """With `by` for the symbol, inside atoms too."""
        algebra = self.algebra
        names = {x.name: algebra.symbol(x) for x in algebra.symbols(value.variables())}
        with self.binding(names | {symbol.name: by}):
            return self.of(from_sympy(algebra.expr(value)))

    def record(self, step: Callable[[], ProofStep]) -> None:
        letters = self.algebra.letters
        self._steps.append(lambda: in_public_letters(self.algebra, step(), letters))

    @contextmanager
    def tentatively(self) -> Iterator[None]:
        steps, methods = list(self._steps), set(self.methods)
        try:
            yield
        except Exception:
            self._steps, self.methods = steps, methods
            raise

    def steps(self) -> list[ProofStep]:
        """Each once, though a part of a formula may be brought to normal form several times."""
        steps: list[ProofStep] = []
        for write in self._steps:
            if (step := write()) not in steps:
                steps.append(step)
        return steps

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
                return self._ranges.value(node)
            case tree.At(body, variable, value):
                with self.binding({variable: self.of(value)}):
                    return self.of(body)
            case tree.Derivative():
                return self._differentiated(node)
            case tree.Limit():
                return limit_of(self, node)
            case tree.Coefficient():
                return coefficient_of(self, node)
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
                return algebra.atom(node, OpaqueAtom(meaning=to_sympy(node), positive=node == tree.PI))
        raise Undecidable("infinity stands where a number is needed")

    # Powers and quotients.

    def _power(self, base: Value | None, exponent: Value) -> Value:
        """A base of None is e."""
        algebra = self.algebra
        constant = exponent.constant()
        if base is None or constant is None:
            self.methods.add("exponential polynomials")
        elif constant.q == 1:
            factor = self.inverse(base) if constant < 0 else base
            return powers.integer_power(algebra, factor, abs(int(constant)))
        else:
            self.methods.add("radicals reduced by their equations")
        result = powers.power(algebra, base, exponent)
        if (
            base is not None
            and algebra.known_sign(base) is None
            and not algebra.is_known_nonnegative(exponent)
        ):
            self.inverse(base)  # the power may divide by it
        return result

    def inverse(self, value: Value) -> Value:
        """1/value. The divisor is shown to be nonzero, or else it is recorded."""
        algebra = self.algebra
        value = algebra.reduced(value)
        inverse = powers.integer_power(algebra, value, -1)
        variables = variables_of(value.num)
        if len(value.num) > 1:
            algebra.split_parity(variables)
        if any(map(self._may_have_poles, variables_of(value.den))):
            algebra.doubts.append(_BY_A_BINOMIAL)
        symbols = algebra.symbols(variables)
        # A divisor that is constant, or varies along a boundary or in a limit, must be seen to be nonzero.
        if not symbols or algebra.vanishing or algebra.large:
            self._require_nonzero(value)
        elif symbols.isdisjoint(algebra.indices):
            self._divisors.append(value.num)
        else:
            self._divide_a_term(RationalFunction(value.num))
        return inverse

    def _may_have_poles(self, variable: int) -> bool:
        atom = self.algebra.atoms[variable]
        is_real = not atom.meaning.free_symbols.isdisjoint(self.algebra.region.intervals)
        return isinstance(atom, FactorialAtom) and not atom.positive and is_real

    def _require_nonzero(self, value: Value) -> None:
        if self.algebra.sign(value) == 0:
            raise DividesByZero

    def _divide_a_term(self, divisor: Value) -> None:
        algebra = self.algebra
        for factor, _ in algebra.factors(divisor)[1]:
            part = RationalFunction(factor)
            if algebra.is_never_zero(factor) or algebra.known_sign(part):
                continue
            if algebra.symbols(part.variables()).isdisjoint(algebra.region.intervals):
                self._require_nonzero(part)
            elif algebra.has_isolated_zeros(factor):
                algebra.doubts.append(_IN_A_TERM)
            else:
                algebra.doubts.append("a divisor in a term of a sum is zero")

    # Functions.

    def _call(self, function: Function, arguments: list[Value]) -> Value:
        algebra = self.algebra
        first, last = arguments[0], arguments[-1]
        match function:
            case Function.LOG:
                self.methods.add("logarithms of irreducible factors")
                natural = powers.logarithm(algebra, first)
                if len(arguments) == 1:
                    return natural
                return natural * self.inverse(powers.logarithm(algebra, last))
            case Function.ODD_ROOT:
                sign = algebra.sign(first)
                return self._power(first * sign, 1 / last) * sign
            case Function.FACTORIAL:
                return factorials.factorial(algebra, first)
            case Function.BINOMIAL:
                return factorials.binomial(algebra, first, last)
            case Function.FLOOR:
                return floor(algebra, first)
            case Function.CEILING:
                return -floor(algebra, -first)
            case Function.ABS:
                return self._extreme([first, -first], greatest=True)
            case Function.MAX:
                return self._extreme(arguments, greatest=True)
            case Function.MIN:
                return self._extreme(arguments, greatest=False)
        assert_never(function)

    def _extreme(self, values: list[Value], *, greatest: bool) -> Value:
        self.methods.add(_BY_SIGNS)
        best, *others = values
        for other in others:
            lead = best - other if greatest else other - best
            if not self.algebra.at_least_zero(lead):
                best = other
        return best

    def _foreign(self, function: SympyFunction, arguments: list[Value]) -> Value:
        """An unknown function of its arguments, unless these make it explicit."""
        algebra = self.algebra
        meaning = function.of([algebra.expr(argument) for argument in arguments])
        rewritten = from_sympy(meaning)
        is_explicit = not isinstance(rewritten, tree.Foreign)
        is_one_number = is_explicit and not any(argument.variables() for argument in arguments)
        if not function.is_total and not is_one_number:
            algebra.doubts.append(f"{function.name} has no value")
        if is_explicit:
            with self.binding({x.name: algebra.symbol(x) for x in meaning.free_symbols}):
                return self.of(rewritten)
        return algebra.atom(meaning, OpaqueAtom(meaning=meaning))

    # Cases and conditions.

    def branch(self, node: Node) -> Node:
        """The case that holds in this region."""
        if not isinstance(node, tree.Cases):
            return node
        self.methods.add(_BY_SIGNS)
        for value, condition in zip(node.values, node.conditions):
            if self.holds(condition):
                return self.branch(value)
        raise Undefined("has no case")

    def holds(self, condition: Node) -> bool:
        """True if it holds throughout the region, and False if it holds nowhere in it."""
        match condition:
            case tree.And(parts):
                return all(map(self.holds, parts))
            case tree.Or(parts):
                return any(map(self.holds, parts))
            case tree.Not(operand):
                return not self.holds(operand)
            case tree.Comparison(left, operator, right):
                gap = self.of(left) - self.of(right)
                match operator:
                    case "==":
                        return self.algebra.sign(gap) == 0
                    case "!=":
                        return self.algebra.sign(gap) != 0
                    case ">=":
                        return self.algebra.at_least_zero(gap)
                    case "<":
                        return not self.algebra.at_least_zero(gap)
                    case "<=":
                        return self.algebra.at_least_zero(-gap)
                    case ">":
                        return not self.algebra.at_least_zero(-gap)
        raise Undecidable("a condition is not a comparison")

    # Derivatives.

    def slope_tree(self, node: tree.Derivative) -> Node:
        """The derivative, written out by the rules of differentiation."""
        order = self.of(node.order).constant()
        if order is None or order.q != 1 or order < 0:
            raise Undecidable("the order of a derivative is not a given whole number")
        self.methods.add("the rules of differentiation")
        try:
            return _derivative(node.body, node.variable, int(order))
        except NotDifferentiated as reason:
            raise Undecidable(str(reason)) from None

    def _differentiated(self, node: tree.Derivative) -> Value:
        self.of(node.body)  # where it has no value, it has no derivative
        try:
            return self.of(self.slope_tree(node))
        except Undefined:
            raise NoDerivativeFound from None

    def _power_derivative(self, base: Value, exponent: Value, order: int) -> Value:
        """The derivative of this order of x^exponent, at x = base."""
        algebra = self.algebra
        weight = powers.falling(algebra, exponent, order)
        whole = algebra.is_whole(exponent)
        if not whole and algebra.sign(base) == 0:
            raise NoDerivativeFound
        if algebra.is_zero(base):
            if not algebra.at_least_zero(exponent):
                raise DividesByZero
            return algebra.zero if algebra.sign(exponent - order) else algebra.one * math.factorial(order)
        if whole and algebra.is_known_nonnegative(exponent):  # a polynomial, which divides by nothing
            return weight * powers.power(algebra, base, exponent - order) if weight else weight
        return weight * self._power(base, exponent - order)
