"""The signs of normal forms, within one region.

A method that needs a sign asks for it as if there were no cases. `Algebra.sign` raises `Split` if there are,
and the whole proof is run again in each. `Algebra.known_sign` is for a sign that is only nice to have.
"""

from functools import partial

import sympy as sp
from flint import fmpq, fmpq_mpoly

from exactsub.kernels.rational_functions import (
    RationalFunction,
    split,
    univariate,
    variables_of,
)
from exactsub.kernels.real_roots import RealRoot, real_roots, simple_point
from exactsub.notation.flint_conversion import algebraic_number
from exactsub.notation.numbers import sign as constant_sign
from exactsub.prover.atom_table import MAX_WORK, AtomTable
from exactsub.prover.atoms import Atom, FactorialAtom, LogAtom, PowerAtom, SymbolAtom, Value
from exactsub.prover.linear_bounds import cannot_be_nonnegative, margins_for
from exactsub.prover.obstacles import EmptyRegion, Split, SplitInASum, Undecidable
from exactsub.support.errors import NotAvailable

# Passing a limit leaves a verdict undecided, and never makes it wrong.
_MAX_PINNED = 300  # values of a whole symbol that get a case each
_MAX_ASSUMED = 10  # signs in one region
_MAX_SURDS = 2  # square roots in a polynomial whose sign is found by squaring


class Algebra(AtomTable):
    """A table of atoms that also finds signs."""

    # Zeros that may be left to continuity.

    def require_generic(self, value: Value) -> None:
        """Before dividing by something that the formula itself does not divide by.

        Its zeros may be ignored if they are isolated in a real variable, since both sides are continuous.
        Otherwise they become cases of their own.
        """
        _, factors = self.factors(self.reduced(value))
        for factor, _ in factors:
            if self.is_never_zero(factor) or self.has_isolated_zeros(factor):
                continue
            if not self._irreducible_sign(factor):
                raise Undecidable("a ratio or base degenerates on a boundary")

    def is_known_generic(self, value: Value) -> bool:
        """Whether `require_generic` passes without further cases."""
        try:
            self.require_generic(value)
        except (Split, Undecidable):
            return False
        return True

    def takes_each_value_seldom(self, value: Value) -> bool:
        """Whether value - c has isolated zeros in a real symbol, for every constant c."""
        if not value.den.is_one():
            return False
        reals = (n for n in value.variables() if self.is_symbol(n) and not self.atoms[n].whole)
        is_linear = any(value.derivative(n).constant() is not None for n in reals)
        return is_linear and self.has_isolated_zeros(value.num)

    def has_isolated_zeros(self, poly: fmpq_mpoly) -> bool:
        """Whether it is a nonzero polynomial in a free real symbol, whatever the other symbols are."""
        variables = variables_of(poly)
        real = [n for n in variables if self.is_symbol(n) and not self.atoms[n].whole]
        only_symbols_vary = all(self.is_symbol(n) or not self.symbols({n}) for n in variables)
        if not real or not only_symbols_vary or self.vanishing:
            return False
        if self.large or not self.allows_generic:  # a limit of continuous functions may jump
            return False
        return any(self._coefficient_sign(c, strict=True) for c in split(poly, real[0]).values())

    def solution(self, poly: fmpq_mpoly) -> tuple[sp.Symbol, sp.Expr] | None:
        """poly = 0, solved for one symbol, if that needs no further cases. Real symbols are tried first."""
        variables = variables_of(poly)
        symbols = {n: atom for n in variables if isinstance(atom := self.atoms[n], SymbolAtom)}
        if len(symbols) < len(variables) or self.region.algebraic:
            return None
        for n in sorted(variables, key=lambda n: symbols[n].whole):
            parts = split(poly, n)
            if max(parts) == 1 and self._coefficient_sign(parts[1], strict=True):
                value = -RationalFunction(parts.get(0, self.zero.num), parts[1])
                if not symbols[n].whole or self.is_whole(value):
                    return symbols[n].meaning, self.expr(value)
        return None

    # Signs.

    def assume(self, value: Value, sign: int) -> None:
        """Record a sign. An assumption that is no longer irreducible is dropped, which is safe."""
        if (known := self.known_sign(value)) is not None:
            if known != sign:
                raise EmptyRegion
            return
        _, factors = self.factors(value)
        unknown = [(factor, n) for factor, n in factors if not self.known_sign(RationalFunction(factor))]
        if len(unknown) == 1:
            ((factor, multiplicity),) = unknown
            if multiplicity == 1:
                self.signs.append((factor, sign * self.sign(value / RationalFunction(factor))))
                if sign == 0:
                    self.vanishing.append(factor)
        if sign != 0 and self.is_whole(value):  # a positive whole number is at least 1
            margin = value * sign - 1
            for other in self.nonnegative:
                if self._coefficient_sign((margin + other).num, strict=True) == -1:
                    raise EmptyRegion
            self.nonnegative.append(margin)

    def sign(self, value: Value) -> int:
        """The sign throughout the region; raises `Split` if it has none."""
        if (number := value.constant()) is not None:
            return _rational_sign(number)
        if self.is_zero(value):
            return 0
        constant, factors = self.factors(self.reduced(value))
        sign = 1 if constant > 0 else -1
        for factor, n in factors:
            factor_sign = self._irreducible_sign(factor)
            if factor_sign == 0 and n < 0:
                raise Undecidable("a denominator may vanish")
            sign *= factor_sign ** abs(n)
        return sign

    def known_sign(self, value: Value) -> int | None:
        """The sign, if it is found without further cases."""
        try:
            return self.sign(value)
        except (Split, Undecidable):
            return None

    def at_least_zero(self, value: Value) -> bool:
        """Like sign >= 0, but it does not split where the value merely touches zero."""
        if (constant := value.constant()) is not None:
            return constant >= 0
        return self._is_above_a_margin(value) or self.sign(value) >= 0

    def is_within_one(self, value: Value) -> bool:
        return self.sign(1 - value) > 0 and self.sign(1 + value) > 0

    def is_known_nonnegative(self, value: Value) -> bool:
        """Whether it is seen to be so without further cases."""
        try:
            return self.at_least_zero(value)
        except (Split, Undecidable):
            return False

    def _is_above_a_margin(self, value: Value) -> bool:
        for margin in (self.zero, *margins_for(self, value)):
            excess = value - margin
            if excess.den.is_one() and self._coefficient_sign(excess.num, strict=False) == 1:
                return True
        return self.is_whole(value) and cannot_be_nonnegative(self, -value - 1)

    def split_parity(self, variables: set[int]) -> None:
        """(-1)^i is 1 or -1, so it must not be treated as free where a sign or a divisor is at stake."""
        for n in variables:
            atom = self.atoms[n]
            if isinstance(atom, PowerAtom) and atom.base == -1:
                symbol = min(atom.meaning.free_symbols, key=str)
                halves = partial(self.region.split_residues, symbol, 2)
                raise Split(halves if symbol in self.region.lower else list, {symbol}, modulus=2)

    def _irreducible_sign(self, poly: fmpq_mpoly) -> int:
        """Each way to find a sign, in turn. The last resort is a case for each sign."""
        for known, assumed in self.signs:
            if known == poly:
                return assumed
        variables = variables_of(poly)
        symbols = self.symbols(variables)
        for symbol, eventual_sign in reversed(self.large.items()):
            if symbol in symbols and symbols.isdisjoint(self.indices):
                return eventual_sign(poly)
        if symbols <= set(self.region.algebraic):
            return self._sign_of_number(poly)
        for sign in (1, -1):
            if cannot_be_nonnegative(self, RationalFunction(poly) * -sign):
                return sign
        first = self.atoms[min(variables)]
        if len(variables) == 1 and isinstance(first, SymbolAtom):
            return self._univariate_sign(poly, min(variables), first.meaning)
        if like_signs := self._coefficient_sign(poly, strict=True):
            return like_signs
        if len(poly) == 1 and isinstance(first, LogAtom):
            return self.sign(first.argument - 1)
        self.split_parity(variables)
        if (surd_sign := self._surd_sign(poly)) is not None:
            return surd_sign
        self._split_bases(variables)
        raise self._cases_by_sign(poly, symbols)

    def _sign_of_number(self, poly: fmpq_mpoly) -> int:
        """Any symbol in it is fixed at an algebraic number."""
        at_point = {x: algebraic_number(root) for x, root in self.region.algebraic.items()}
        try:
            if sign := constant_sign(self.expr(poly).xreplace(at_point)):
                return sign
        except NotAvailable:
            pass
        raise Undecidable("the sign of a constant could not be determined")

    def _split_bases(self, variables: set[int]) -> None:
        """Raise `Split` if the base of a power changes sign, since that is the simpler case to make."""
        for n in variables:
            atom = self.atoms[n]
            if isinstance(atom, PowerAtom) and not atom.positive and atom.base is not None:
                self.sign(atom.base)

    def _cases_by_sign(self, poly: fmpq_mpoly, symbols: set[sp.Symbol]) -> Split:
        region = self.region
        if len(region.assumed) >= _MAX_ASSUMED or self.expr(poly) in dict(region.assumed):
            raise Undecidable("a sign could not be settled by cases")
        atoms = (self.atoms[n] for n in variables_of(poly))
        if any(isinstance(atom, FactorialAtom) and not atom.positive for atom in atoms):
            raise Undecidable("the sign of a factorial or binomial of a real number is not known")
        if not symbols <= {*region.lower, *region.intervals}:  # one is the index of a sum
            return SplitInASum(symbols, RationalFunction(poly))
        return Split(lambda: region.split_sign(self.expr(poly), self.solution(poly)), symbols)

    def _univariate_sign(self, poly: fmpq_mpoly, variable: int, symbol: sp.Symbol) -> int:
        """The sign at one point, once it is seen that no root is in the way."""
        line = univariate(poly, variable)
        if symbol in self.lower:
            point = fmpq(self.lower[symbol])
            roots = real_roots(line, RealRoot.at(point - fmpq(1, 2)))
            if roots and roots[-1].compare(RealRoot.at(point)) >= 0:
                bound = int(simple_point(roots[-1], None))
                if bound - point > _MAX_PINNED:
                    raise Undecidable(f"over {_MAX_PINNED} values of {symbol} would need a case each")
                parts = partial(self.region.split_whole, symbol, bound)
                raise Split(parts if symbol in self.region.lower else list, {symbol}, bound)
        else:
            low, high = self.region.intervals[symbol]
            if roots := real_roots(line, low, high):
                raise Split(partial(self.region.split_real, symbol, roots[0]), {symbol})
            point = simple_point(low, high)
        return 1 if line(point) > 0 else -1

    def _surd_sign(self, poly: fmpq_mpoly) -> int | None:
        """Of a + b r, for a square root r, by comparing squares. All else must be symbols or such roots."""
        roots = sorted(n for n in variables_of(poly) if not self.is_symbol(n))
        squares = [square for n in roots if (square := self._square_of(self.atoms[n])) is not None]
        if len(squares) < len(roots) or not 0 < len(roots) <= _MAX_SURDS:
            return None
        parts = RationalFunction(poly).coefficients(roots[-1])
        a, b = parts.get(0, self.zero), parts[1]
        sign_a, sign_b = self.sign(a), self.sign(b)
        if sign_a * sign_b >= 0:
            return sign_a or sign_b
        return sign_a * self.sign(a * a - b * b * squares[-1])

    def _square_of(self, atom: Atom) -> Value | None:
        """If the atom is the positive square root of something that holds only symbols."""
        if not atom.positive or atom.relation is None or atom.relation.order != 2:
            return None
        square = atom.relation.value
        return square if all(map(self.is_symbol, square.variables())) else None

    def _coefficient_sign(self, poly: fmpq_mpoly, *, strict: bool) -> int | None:
        """Map each variable's range onto the positive numbers; then like coefficients fix the sign.

        Unless `strict`, the polynomial may also be zero at some points.
        """
        if poly.is_zero():
            return None if strict else 1
        if len(poly) * poly.total_degree() ** 2 > MAX_WORK:
            return None
        value = RationalFunction(poly)
        may_vanish = []  # the variables whose new range includes 0
        for n in variables_of(poly):
            atom, x = self.atoms[n], self.generators[n]
            if isinstance(atom, SymbolAtom) and atom.meaning in self.lower:
                value = value.substitute(n, x + self.lower[atom.meaning])
                may_vanish.append(n)
            elif isinstance(atom, SymbolAtom):
                low, high = self._rational_ends(atom.meaning)
                if low is None:
                    return None
                inside = x + low if high is None else (x * high + low) / (x + 1)
                value = RationalFunction(value.substitute(n, inside).num)
            elif side := self._side_of_one(atom):
                inside = x + 1 if side > 0 else x / (x + 1)
                value = RationalFunction(value.substitute(n, inside).num)
            elif isinstance(atom, PowerAtom) and atom.whole and atom.positive:
                value = value.substitute(n, x + 1)
                may_vanish.append(n)
            elif not atom.positive:
                return None
        signs = {1 if c > 0 else -1 for c in value.num.coeffs()}
        if len(signs) != 1:
            return None
        if strict and all(any(degrees[n] for n in may_vanish) for degrees in value.num.monoms()):
            return None  # every term may vanish
        return signs.pop()

    def _rational_ends(self, symbol: sp.Symbol) -> tuple[fmpq | None, fmpq | None]:
        """Of a real symbol's interval. An irrational end counts as infinite, which only widens it."""
        low, high = self.region.intervals[symbol]
        return (None if low is None else low.rational(), None if high is None else high.rational())

    def _side_of_one(self, atom: Atom) -> int:
        """1 for a positive power that is above 1 throughout, -1 for one that is below, and otherwise 0."""
        if not isinstance(atom, PowerAtom) or not atom.positive:
            return 0
        growth = 1 if atom.base is None else self.known_sign(atom.base - 1)
        if not growth:
            return 0
        return growth * (self.known_sign(atom.exponent) or 0)


def _rational_sign(number: fmpq) -> int:
    if number == 0:
        return 0
    return 1 if number > 0 else -1
