"""Turn a sympy formula into a rational function of atoms, within one region."""

import time
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import sympy as sp
from flint import fmpq_mpoly

from exactsub.kernels.rational_functions import RationalFunction, variables_of
from exactsub.notation.symbols import to_fmpq
from exactsub.proof import powers
from exactsub.proof.algebra import Algebra, Atom, Split, Undecidable, Undefined, Value
from exactsub.proof.domain import Region
from exactsub.proof.sums import NotClosed, close_sum

_MAX_TERMS = 20_000  # that are written out one by one, in all of a formula's sums


class Normaliser:
    def __init__(self, region: Region, capacity: int, deadline: float) -> None:
        self._deadline = deadline
        self.algebra = algebra = Algebra(region, capacity)
        self.methods: set[str] = set()
        self.divisors: list[fmpq_mpoly] = []
        self._values: dict[sp.Symbol, Value] = {
            x: algebra.symbol(x) for x in (*region.lower, *region.intervals)
        }
        self._cache: dict[sp.Expr, Value] = {}
        self._indices: list[sp.Symbol] = []
        self._terms_left = _MAX_TERMS
        for symbol, value in reversed(region.fixed):
            self._values[symbol] = self.of(value)
        for symbol, root in region.algebraic.items():
            x = self._values[symbol]
            algebra.vanishing.append(
                sum((x**n * c for n, c in enumerate(root.poly.coeffs())), algebra.zero).num
            )
        for expr, sign in region.assumed:
            try:
                algebra.assume(self.of(expr), sign)
            except Undefined:  # it was made where the expression had a value; doing without it is safe
                continue
        self.divisors.clear()

    def of(self, expr: sp.Expr) -> Value:
        if expr.is_Rational:
            return self.algebra.one.lift(to_fmpq(expr))
        if expr.is_Symbol:
            return self._values[expr]
        if expr not in self._cache:
            if time.monotonic() > self._deadline:
                raise Undecidable("the proof took too long")
            self._cache[expr] = self._convert(expr)
        return self._cache[expr]

    def _convert(self, expr: sp.Expr) -> Value:
        algebra = self.algebra
        if expr.is_Add:
            total = algebra.zero
            for term in map(self.of, expr.args):
                if total.den != term.den:
                    algebra.require_small(total, RationalFunction(term.den))
                total += term
            return total
        if expr.is_Mul:
            product = algebra.one
            for factor in expr.args:
                product = algebra.times(product, self.of(factor))
            return product
        if expr.is_Pow or isinstance(expr, sp.exp) or expr is sp.E:
            return self._power(*expr.as_base_exp())
        if isinstance(expr, sp.log):
            self.methods.add("logarithms of irreducible factors")
            top, *base = (powers.logarithm(algebra, self.of(x)) for x in expr.args)
            return top * self._inverse(base[0]) if base else top
        if isinstance(expr, sp.Piecewise | sp.Min | sp.Max | sp.Abs):
            self.methods.add("case splitting by exact signs")
            return self._choose(expr)
        if isinstance(expr, sp.Sum | sp.Product):
            return self._over_range(expr)
        if isinstance(expr, sp.binomial):
            return self._binomial(*map(self.of, expr.args))
        if isinstance(expr, sp.factorial):
            return powers.factorial(algebra, self.of(expr.args[0]))
        if expr in (sp.oo, -sp.oo, sp.nan, sp.zoo):
            raise Undefined("is infinite or 0/0", pole=True)
        if expr.is_Float or expr.has(sp.I):
            raise Undecidable("the formula holds an inexact or complex number")
        # Anything else is an unknown function of its symbols.
        values = {x: algebra.expr(self._values[x]) for x in expr.free_symbols}
        meaning = expr.subs({x: v for x, v in values.items() if x != v}, simultaneous=True)
        if meaning.func != expr.func:  # numbers for its symbols made it explicit
            with self._binding({x: algebra.symbol(x) for x in meaning.free_symbols}):
                return self.of(meaning)
        return algebra.atom(meaning, Atom(meaning, "unknown", positive=expr is sp.pi))

    def _power(self, base: sp.Expr, exponent: sp.Expr) -> Value:
        if exponent.is_Integer and exponent < 0 and base is not sp.E:
            return powers.integer_power(self.algebra, self._inverse(self.of(base)), -int(exponent))
        if not exponent.is_Integer:
            self.methods.add(
                "radicals reduced by their equations" if exponent.is_Rational else "exponential polynomials"
            )
        return powers.power(self.algebra, None if base is sp.E else self.of(base), self.of(exponent))

    def _inverse(self, value: Value) -> Value:
        algebra = self.algebra
        value = algebra.reduced(value)
        inverse = powers.integer_power(algebra, value, -1)
        variables = variables_of(value.num)
        if len(value.num) > 1:
            algebra.split_parity(variables)
        symbols = algebra.symbols(variables)
        # A divisor that is constant, or varies with an index or along a boundary, must be seen to be nonzero.
        if (
            not symbols
            or symbols & set(self._indices)
            and not symbols & set(algebra.region.intervals)
            or algebra.vanishing
        ):
            if not algebra.sign(value):
                raise Undefined("divides by zero", pole=True)
        elif not symbols & set(self._indices):
            self.divisors.append(value.num)
        return inverse

    def _choose(self, expr: sp.Expr) -> Value:
        if isinstance(expr, sp.Piecewise):
            for value, condition in expr.args:
                if self._holds(condition):
                    return self.of(value)
            raise Undefined("has no case")
        best, *others = map(self.of, expr.args)
        for other in others or [-best]:
            keep = self.algebra.at_least_zero(other - best if isinstance(expr, sp.Min) else best - other)
            best = best if keep else other
        return best

    def _holds(self, condition: Any) -> bool:
        if condition in (sp.true, sp.false):
            return bool(condition)
        if isinstance(condition, sp.And | sp.Or):
            return (all if isinstance(condition, sp.And) else any)(map(self._holds, condition.args))
        if isinstance(condition, sp.Not):
            return not self._holds(condition.args[0])
        if isinstance(condition, sp.ITE):
            return self._holds(condition.args[1 if self._holds(condition.args[0]) else 2])
        if not condition.is_Relational:
            raise Undecidable("a condition is not a comparison")
        gap, operator = self.of(condition.lhs) - self.of(condition.rhs), condition.rel_op
        if operator in ("==", "!="):
            return (self.algebra.sign(gap) == 0) == (operator == "==")
        return self.algebra.at_least_zero(gap if operator in (">=", "<") else -gap) == (
            operator in (">=", "<=")
        )

    def _binomial(self, top: Value, bottom: Value) -> Value:
        algebra = self.algebra
        summed = set(self._indices)
        if not algebra.symbols(bottom.variables()) & summed or not (
            algebra.is_whole(top) and algebra.is_whole(bottom)
        ):
            return powers.binomial(algebra, top, bottom)
        index = algebra.symbol(self._indices[-1])
        if self._indices[-1] in algebra.symbols(top.variables()):
            return powers.unknown(algebra, sp.binomial, top, bottom)
        if (top - bottom - index).constant() is not None and algebra.at_least_zero(top):
            bottom = top - bottom
        meaning = sp.binomial(algebra.expr(top), algebra.expr(bottom), evaluate=False)
        return algebra.atom(("binomial", top, bottom), Atom(meaning, "binomial", base=top, exponent=bottom))

    @contextmanager
    def _binding(self, values: dict[sp.Symbol, Value]) -> Iterator[None]:
        saved = self._values, self._cache
        self._values, self._cache = self._values | values, {}
        try:
            yield
        finally:
            self._values, self._cache = saved

    def _over_range(self, expr: sp.Expr) -> Value:
        """An empty range gives 0, or 1 for a product."""
        algebra, adding = self.algebra, isinstance(expr, sp.Sum)
        symbol, low, high = expr.limits[-1]
        body = expr.func(expr.function, *expr.limits[:-1]) if expr.limits[1:] else expr.function
        start = self.of(low)
        count = None if high is sp.oo else self.of(high) - start + 1
        if not algebra.is_whole(start) or count is not None and not algebra.is_whole(count):
            raise Undecidable("the limits of a sum are not known to be whole numbers")
        total = algebra.zero if adding else algebra.one
        while count is None or algebra.at_least_zero(count):
            written_out = None if count is None else count.constant()
            if written_out is None or adding and written_out > 200:
                try:
                    rest = self._closed(expr.func, body, symbol, start, count)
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
                with self._binding({symbol: start + n}):
                    total = total + self.of(body) if adding else algebra.times(total, self.of(body))
            start, count = start + written_out, None if count is None else count - written_out
            if count is not None and not count:
                break
        return total

    def _closed(
        self, kind: type, body: sp.Expr, symbol: sp.Symbol, start: Value, count: Value | None
    ) -> Value:
        algebra, index = self.algebra, sp.Symbol(f"index {len(self._indices)}")
        algebra.lower[index] = 0
        j = algebra.symbol(index)
        self._indices.append(index)
        known = list(algebra.nonnegative)
        algebra.nonnegative += [] if count is None else [count - 1 - j]
        try:
            with self._binding({symbol: start + j}):
                term = self.of(body)
        except Split as split:
            if index not in split.symbols:
                raise
            if split.bound is None:
                raise Undecidable("the terms of a sum change form along it") from None
            raise _EarlyTerms(split.bound) from None
        except Undefined:
            if count is None or algebra.sign(count):
                raise
            return algebra.zero if kind is sp.Sum else algebra.one
        finally:
            self._indices.pop()
            algebra.nonnegative = known
        try:
            if kind is sp.Product:
                if count is None or index in algebra.symbols(term.variables()):
                    raise NotClosed
                return powers.power(algebra, term, count)
            value = close_sum(algebra, term, min(j.variables()), count)
        except NotClosed:
            if count is None:
                raise Undecidable("an infinite sum is of a kind whose convergence is not decided") from None
            if count.constant() is not None:
                raise
            meaning = kind(algebra.expr(term), (index, 0, algebra.expr(count) - 1))
            return algebra.atom((kind, term, count, index), Atom(meaning, "unknown"))
        self.methods.add("sums closed by telescoping and the binomial theorem")
        return value


class _EarlyTerms(Exception):
    """The first terms of a sum differ in form from the rest."""

    def __init__(self, count: int) -> None:
        self.count = count
