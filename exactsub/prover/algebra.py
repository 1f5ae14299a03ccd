"""Rational functions of symbols and atoms, within one region: their signs, and when they are zero.

An atom is a power, logarithm or unknown function, treated as a new variable. What vanishes with the atoms
independent vanishes for their true values too, so a zero found here is a proof. A nonzero proves nothing.
"""

from collections.abc import Hashable
from dataclasses import dataclass

import sympy as sp
from flint import fmpq, fmpq_mpoly

from exactsub.kernels.rational_functions import (
    RationalFunction,
    generators,
    reduce_root,
    split,
    univariate,
    variables_of,
)
from exactsub.kernels.real_roots import RealRoot, real_roots, simple_point
from exactsub.notation.flint_conversion import algebraic_number, from_fmpq
from exactsub.notation.numbers import sign as constant_sign
from exactsub.prover.regions import Region
from exactsub.support.errors import NotAvailable

MAX_WORK = 30_000_000  # of one multiplication, in pairs of terms
_MAX_FACTOR_DEGREE = 1200
_MAX_PINNED = 300
_MAX_ASSUMED = 10
_MAX_SURDS = 2
Value = RationalFunction


class Undecidable(Exception):
    """This method cannot tell."""


class Undefined(Exception):
    """The formula has no real value anywhere in the region."""


class DividesByZero(Undefined):
    def __init__(self) -> None:
        super().__init__("divides by zero")


class NoDerivativeFound(Undefined):
    """Unlike its parent, it may be wrong: the rules fail at some points that do have a derivative."""

    def __init__(self) -> None:
        super().__init__("has no derivative, or none that is found,")


class EmptyRegion(Exception):
    """The region's assumptions contradict each other."""


class OutOfVariables(Exception):
    """Start again with more."""


class Split(Exception):
    """The answer differs between these parts of the region."""

    def __init__(self, regions: list[Region], symbols: set[sp.Symbol], bound: int | None = None) -> None:
        self.regions, self.symbols, self.bound = regions, symbols, bound


@dataclass
class Atom:
    meaning: sp.Expr
    kind: str  # symbol, power, log, binomial or unknown
    positive: bool = False
    whole: bool = False  # a whole number, 0 or more
    base: Value | None = None  # of a power, where None is e; a logarithm's argument; a binomial's top
    exponent: Value | None = None  # of a power. Of a binomial: its bottom
    relation: tuple[int, Value] | None = None  # atom ** order = value


class Algebra:
    def __init__(self, region: Region, capacity: int) -> None:
        self.region, self.lower = region, dict(region.lower)
        self.generators = generators(capacity)
        self.zero, self.one = self.generators[0].lift(0), self.generators[0].lift(1)
        self.atoms: list[Atom] = []
        self.signs: list[tuple[fmpq_mpoly, int]] = []
        self.vanishing: list[fmpq_mpoly] = []
        self.nonnegative: list[Value] = []
        self.doubts: list[str] = []  # where parts that were taken as atoms may have no value
        self._index: dict[Hashable, int] = {}

    def atom(self, key: Hashable, atom: Atom) -> Value:
        if key not in self._index:
            if len(self.atoms) == len(self.generators):
                raise OutOfVariables
            self._index[key] = len(self.atoms)
            self.atoms.append(atom)
        return self.generators[self._index[key]]

    def symbol(self, symbol: sp.Symbol) -> Value:
        return self.atom(symbol, Atom(symbol, "symbol", whole=symbol in self.lower))

    def expr(self, value: Value | fmpq_mpoly) -> sp.Expr:
        if isinstance(value, RationalFunction):
            return self.expr(value.num) / self.expr(value.den)
        if len(value) > 5000:
            raise Undecidable("a part of the formula is too large to split into cases")
        terms = (
            (from_fmpq(c), *(a.meaning ** int(n) for a, n in zip(self.atoms, powers) if n))
            for powers, c in value.terms()
        )
        return sp.Add(*(sp.Mul(*factors) for factors in terms))

    def symbols(self, variables: set[int]) -> set[sp.Symbol]:
        return set().union(*(self.atoms[n].meaning.free_symbols for n in variables))

    def is_whole(self, value: Value) -> bool:
        """An integer everywhere, of either sign."""
        integral = value.den.is_one() and all(c.q == 1 for c in value.num.coeffs())
        return integral and all(self.atoms[n].whole for n in value.variables())

    def require_small(self, a: Value, b: Value) -> None:
        if (len(a.num) + len(a.den)) * (len(b.num) + len(b.den)) > MAX_WORK:
            raise Undecidable("the expanded formula is too large")

    def times(self, a: Value, b: Value) -> Value:
        self.require_small(a, b)
        return a * b

    def factors(self, value: Value) -> tuple[fmpq, list[tuple[fmpq_mpoly, int]]]:
        if (constant := value.constant()) is not None:
            return constant, []
        constant, factors = fmpq(1), []
        for poly, direction in ((value.num, 1), (value.den, -1)):
            if len(poly) > 1 and poly.total_degree() > _MAX_FACTOR_DEGREE or len(poly) > 20000:
                raise Undecidable("a part of the formula is too large to factor")
            content, parts = poly.factor()
            constant *= content**direction
            factors += [(factor, int(n) * direction) for factor, n in parts]
        return constant, factors

    def reduced(self, value: Value) -> Value:
        """With each root's power below its order. Later atoms are defined by earlier ones."""
        for n in reversed(range(len(self.atoms))):
            if (relation := self.atoms[n].relation) and max(
                value.num.degrees()[n], value.den.degrees()[n]
            ) >= relation[0]:
                bottom = reduce_root(value.den, n, *relation)
                if not bottom:
                    raise Undecidable("a denominator may vanish")
                value = reduce_root(value.num, n, *relation) / bottom
        return value

    def is_zero(self, value: Value) -> bool:
        top = self.reduced(RationalFunction(value.num)).num
        return (
            top.is_zero() or any((top % poly).is_zero() for poly in self.vanishing) or self._bases_cancel(top)
        )

    def _bases_cancel(self, poly: fmpq_mpoly) -> bool:
        """Irrational bases can be equal though they factor differently, as phi^2 and phi + 1 are."""
        atoms = ((n, self.atoms[n]) for n in variables_of(poly))
        powers = {
            n: (a.base, a.exponent)
            for n, a in atoms
            if a.kind == "power" and a.base and a.exponent and a.exponent.variables()
        }
        irrational = any(self.atoms[n].relation for base, _ in powers.values() for n in base.variables())
        if len(poly) > 1000 or not irrational:
            return False
        exponents = list({exponent for _, exponent in powers.values()})
        groups: list[tuple[list[Value], Value]] = []
        for degrees, c in poly.terms():
            bases = [self.one] * len(exponents)
            for n, (base, exponent) in powers.items():
                bases[exponents.index(exponent)] *= base ** int(degrees[n])
            rest = RationalFunction(
                poly.context().from_dict({tuple(0 if n in powers else d for n, d in enumerate(degrees)): c})
            )
            for n, (others, total) in enumerate(groups):
                if not any(self.reduced(a - b) for a, b in zip(bases, others)):
                    groups[n] = (others, total + rest)
                    break
            else:
                groups.append((bases, rest))
        return not any(total for _, total in groups)

    def assume(self, value: Value, sign: int) -> None:
        """Record a sign. An assumption that is no longer irreducible is dropped, which is safe."""
        if (known := self.known_sign(value)) is not None:
            if known != sign:
                raise EmptyRegion
            return
        constant, factors = self.factors(value)
        unknown = [(f, n) for f, n in factors if not self.known_sign(RationalFunction(f))]
        if len(unknown) == 1 and unknown[0][1] == 1:
            factor = unknown[0][0]
            self.signs.append((factor, sign * self.sign(value / RationalFunction(factor))))
            if not sign:
                self.vanishing.append(factor)
        if sign and self.is_whole(value):  # a positive whole number is at least 1
            margin = value * sign - 1
            if any(
                self._coefficient_sign((margin + other).num, strict=True) == -1 for other in self.nonnegative
            ):
                raise EmptyRegion
            self.nonnegative.append(margin)

    def known_sign(self, value: Value) -> int | None:
        try:
            return self.sign(value)
        except (Split, Undecidable):
            return None

    def sign(self, value: Value) -> int:
        """The sign throughout the region; raises `Split` if it has none."""
        if (number := value.constant()) is not None:
            return int(number > 0) - int(number < 0)
        if self.is_zero(value):
            return 0
        constant, factors = self.factors(self.reduced(value))
        sign = 1 if constant > 0 else -1
        for factor, n in factors:
            if not (part := self._irreducible_sign(factor)) and n < 0:
                raise Undecidable("a denominator may vanish")
            sign *= part ** abs(n)
        return sign

    def at_least_zero(self, value: Value) -> bool:
        """Like sign >= 0, but it does not split where the value merely touches zero."""
        if (constant := value.constant()) is not None:
            return bool(constant >= 0)
        for margin in (self.zero, *self.nonnegative):
            if (value - margin).den.is_one() and self._coefficient_sign(
                (value - margin).num, strict=False
            ) == 1:
                return True
        return self.sign(value) >= 0

    def _irreducible_sign(self, poly: fmpq_mpoly) -> int:
        for known, assumed in self.signs:
            if known == poly:
                return assumed
        variables = variables_of(poly)
        symbols = self.symbols(variables)
        if symbols <= set(self.region.algebraic):
            at_point = {x: algebraic_number(root) for x, root in self.region.algebraic.items()}
            try:
                if sign := constant_sign(self.expr(poly).xreplace(at_point)):
                    return sign
            except NotAvailable:
                pass
            raise Undecidable("the sign of a constant could not be determined")
        if len(variables) == 1 and self.atoms[min(variables)].kind == "symbol":
            return self._univariate_sign(poly, min(variables))
        if sign := self._coefficient_sign(poly, strict=True):
            return sign
        if len(poly) == 1 and (only := self.atoms[min(variables)]).kind == "log" and only.base:
            return self.sign(only.base - 1)
        self.split_parity(variables)
        if (surd_sign := self._surd_sign(poly)) is not None:
            return surd_sign
        for atom in (self.atoms[n] for n in variables):
            if atom.kind == "power" and not atom.positive and atom.base:
                self.sign(atom.base)
        if len(self.region.assumed) >= _MAX_ASSUMED or self.expr(poly) in dict(self.region.assumed):
            raise Undecidable("a sign could not be settled by cases")
        free = symbols <= {*self.region.lower, *self.region.intervals}
        raise Split(self.region.split_sign(self.expr(poly), self.solution(poly)) if free else [], symbols)

    def _surd_sign(self, poly: fmpq_mpoly) -> int | None:
        """Of a + b r, for a square root r, by comparing squares. All else must be symbols or such roots."""
        roots = sorted(n for n in variables_of(poly) if self.atoms[n].kind != "symbol")
        squares = [square for n in roots if (square := self._square_of(self.atoms[n])) is not None]
        if not 0 < len(roots) == len(squares) <= _MAX_SURDS:
            return None
        square, parts = squares[-1], RationalFunction(poly).coefficients(roots[-1])
        a, b = parts.get(0, self.zero), parts[1]
        sign_a, sign_b = self.sign(a), self.sign(b)
        if sign_a * sign_b >= 0:
            return sign_a or sign_b
        return sign_a * self.sign(a * a - b * b * square)

    def _square_of(self, atom: Atom) -> Value | None:
        if not atom.positive or not atom.relation or atom.relation[0] != 2:
            return None
        square = atom.relation[1]
        return square if all(self.atoms[n].kind == "symbol" for n in square.variables()) else None

    def _side_of_one(self, atom: Atom) -> int | None:
        """1 for a positive power that is above 1 throughout, and -1 for one that is below."""
        if atom.kind != "power" or not atom.positive or atom.exponent is None:
            return None
        growth = 1 if atom.base is None else self.known_sign(atom.base - 1)
        return growth and growth * (self.known_sign(atom.exponent) or 0)

    def split_parity(self, variables: set[int]) -> None:
        """(-1)^i is 1 or -1, so it must not be treated as free where a sign or a divisor is at stake."""
        for atom in (self.atoms[n] for n in variables):
            if atom.kind == "power" and atom.base and atom.base == -1:
                symbol = min(atom.meaning.free_symbols, key=str)
                raise Split(self.region.split_parity(symbol) if symbol in self.region.lower else [], {symbol})

    def solution(self, poly: fmpq_mpoly) -> tuple[sp.Symbol, sp.Expr] | None:
        """poly = 0, solved for one symbol, if that needs no further cases."""
        variables = sorted(variables_of(poly), key=lambda n: self.atoms[n].whole)
        if any(self.atoms[n].kind != "symbol" for n in variables) or self.region.algebraic:
            return None
        for n in variables:
            parts = split(poly, n)
            if max(parts) == 1 and self._coefficient_sign(parts[1], strict=True):
                value = -RationalFunction(parts.get(0, self.zero.num), parts[1])
                if not self.atoms[n].whole or self.is_whole(value):
                    return self.atoms[n].meaning, self.expr(value)
        return None

    def _univariate_sign(self, poly: fmpq_mpoly, variable: int) -> int:
        symbol, line = self.atoms[variable].meaning, univariate(poly, variable)
        if symbol in self.lower:
            point = fmpq(self.lower[symbol])
            roots = real_roots(line, RealRoot.at(point - fmpq(1, 2)))
            if roots and roots[-1].compare(RealRoot.at(point)) >= 0:
                bound = int(simple_point(roots[-1], None))
                if bound - point > _MAX_PINNED:
                    raise Undecidable(f"over {_MAX_PINNED} values of {symbol} would need a case each")
                regions = self.region.split_whole(symbol, bound) if symbol in self.region.lower else []
                raise Split(regions, {symbol}, bound)
        else:
            ends = self.region.intervals[symbol]
            if roots := real_roots(line, *ends):
                raise Split(self.region.split_real(symbol, roots[0]), {symbol})
            point = simple_point(*ends)
        return 1 if line(point) > 0 else -1

    def _coefficient_sign(self, poly: fmpq_mpoly, strict: bool) -> int | None:
        """Map each variable's range onto the positive numbers; then like coefficients fix the sign."""
        value, may_vanish = RationalFunction(poly), []
        if poly.is_zero():
            return None if strict else 1
        if len(poly) * poly.total_degree() ** 2 > MAX_WORK:
            return None
        for n in variables_of(poly):
            atom, x = self.atoms[n], self.generators[n]
            if atom.kind == "symbol" and atom.meaning in self.lower:
                value = value.substitute(n, x + self.lower[atom.meaning])
                may_vanish.append(n)
            elif atom.kind == "symbol":
                low, high = (end and end.rational() for end in self.region.intervals[atom.meaning])
                if low is None:
                    return None
                value = RationalFunction(
                    value.substitute(n, x + low if high is None else (x * high + low) / (x + 1)).num
                )
            elif side := self._side_of_one(atom):
                value = RationalFunction(value.substitute(n, x + 1 if side > 0 else x / (x + 1)).num)
            elif atom.kind == "power" and atom.whole and atom.positive:
                value = value.substitute(n, x + 1)
                may_vanish.append(n)
            elif not atom.positive:
                return None
        signs = {1 if c > 0 else -1 for c in value.num.coeffs()}
        survives = any(not any(powers[n] for n in may_vanish) for powers in value.num.monoms())
        return signs.pop() if len(signs) == 1 and (survives or not strict) else None

    def require_generic(self, value: Value) -> None:
        """Before dividing by something that the formula itself does not divide by.

        Its zeros may be ignored if they are isolated in a real variable, since both sides are continuous.
        Otherwise they become cases of their own.
        """
        for factor, _ in self.factors(self.reduced(value))[1]:
            variables = variables_of(factor)
            real = [n for n in variables if self.atoms[n].kind == "symbol" and not self.atoms[n].whole]
            plain = all(self.atoms[n].kind == "symbol" or not self.symbols({n}) for n in variables)
            if real and plain and not self.vanishing:
                coefficients = split(factor, real[0]).values()
                if any(self._coefficient_sign(c, strict=True) for c in coefficients):
                    continue
            if not self._irreducible_sign(factor):
                raise Undecidable("a ratio or base degenerates on a boundary")
