"""Rational functions of symbols and atoms, within one region, and when they are zero.

An atom is a power, logarithm or unknown function, treated as a new variable. What vanishes with the atoms
independent vanishes for their true values too, so a zero found here is a proof. A nonzero proves nothing.
"""

import math
from collections.abc import Callable, Hashable
from dataclasses import replace

import sympy as sp
from flint import fmpq, fmpq_mpoly

from exactsub.kernels.rational_functions import (
    RationalFunction,
    generators,
    reduce_root,
    variables_of,
)
from exactsub.notation.flint_conversion import from_fmpq
from exactsub.prover.atoms import Atom, FactorialAtom, FloorAtom, PowerAtom, SymbolAtom, Value
from exactsub.prover.obstacles import OutOfVariables, Undecidable
from exactsub.prover.regions import Region
from exactsub.support import clock

# Passing a limit leaves a verdict undecided, and never makes it wrong.
MAX_WORK = 30_000_000  # of one multiplication, in pairs of terms
_MAX_FACTOR_DEGREE = 1200
_MAX_FACTOR_TERMS = 20_000
_MAX_SYMPY_TERMS = 5000
_MAX_REGROUPED_TERMS = 1000


class AtomTable:
    """The atoms of one region, and what is known there. `capacity` is how many atoms there is room for."""

    def __init__(self, region: Region, capacity: int, deadline: float = math.inf) -> None:
        self.region = region
        self._deadline = deadline
        self.lower = dict(region.lower)  # the least value of each whole symbol, with the indices of sums
        self.generators = generators(capacity)
        self.zero = self.generators[0].lift(0)
        self.one = self.generators[0].lift(1)
        self.atoms: list[Atom] = []
        self.signs: list[tuple[fmpq_mpoly, int]] = []  # irreducible polynomials, with their assumed signs
        self.vanishing: list[fmpq_mpoly] = []  # these are zero throughout
        self.nonnegative: list[Value] = []
        self.doubts: list[str] = []  # where parts that were taken as atoms may have no value
        self.indices: list[sp.Symbol] = []  # of the sums that are being closed, the outermost first
        self.letters: dict[sp.Symbol, sp.Expr] = {}  # each of those, in the user's letters
        self.allows_generic = True  # whether isolated values of a real symbol may be left to continuity
        # Inside a limit: its symbol, which is large, with the sign that a polynomial in it has in the end.
        self.large: dict[sp.Symbol, Callable[[fmpq_mpoly], int]] = {}
        self._index: dict[Hashable, int] = {}

    # Atoms, and the way back to sympy.

    def atom(self, key: Hashable, atom: Atom) -> Value:
        """The variable for this atom. Equal keys share a variable, so they must mean equal values."""
        if key not in self._index:
            if len(self.atoms) == len(self.generators):
                raise OutOfVariables
            self._index[key] = len(self.atoms)
            self.atoms.append(atom)
        elif self.indices:
            self._keep_common_facts(self._index[key], atom)
        return self.generators[self._index[key]]

    def _keep_common_facts(self, variable: int, again: Atom) -> None:
        """Sums with different ranges share an index, so what holds in one may fail in the next."""
        known = self.atoms[variable]
        is_weaker = known.positive > again.positive or known.whole > again.whole
        if is_weaker and self.has_index(self.generators[variable]):
            positive, whole = known.positive and again.positive, known.whole and again.whole
            self.atoms[variable] = replace(known, positive=positive, whole=whole)

    def symbol(self, symbol: sp.Symbol) -> Value:
        return self.atom(symbol, SymbolAtom(meaning=symbol, whole=symbol in self.lower))

    def expr(self, value: Value | fmpq_mpoly) -> sp.Expr:
        if isinstance(value, RationalFunction):
            return self.expr(value.num) / self.expr(value.den)
        if len(value) > _MAX_SYMPY_TERMS:
            raise Undecidable("a part of the formula is too large to split into cases")
        terms = []
        for degrees, coefficient in value.terms():
            powers = (atom.meaning ** int(degree) for atom, degree in zip(self.atoms, degrees) if degree)
            terms.append(sp.Mul(from_fmpq(coefficient), *powers))
        return sp.Add(*terms)

    def has_index(self, value: Value) -> bool:
        """Whether it varies with the index of a sum."""
        return any(symbol.name.startswith("index ") for symbol in self.symbols(value.variables()))

    def symbols(self, variables: set[int]) -> set[sp.Symbol]:
        """Those on which these variables depend, inside atoms too."""
        return set().union(*(self.atoms[n].meaning.free_symbols for n in variables))

    def is_symbol(self, variable: int) -> bool:
        return isinstance(self.atoms[variable], SymbolAtom)

    def is_whole(self, value: Value) -> bool:
        """An integer everywhere, of either sign."""
        integral = value.den.is_one() and all(c.q == 1 for c in value.num.coeffs())
        atoms = (self.atoms[n] for n in value.variables())
        return integral and all(atom.whole or isinstance(atom, FloorAtom) for atom in atoms)

    # Arithmetic that gives up before it grows too large.

    def check_time(self) -> None:
        if clock.now() > self._deadline:
            raise Undecidable("the proof took too long")

    def require_small(self, a: Value, b: Value) -> None:
        if (len(a.num) + len(a.den)) * (len(b.num) + len(b.den)) > MAX_WORK:
            raise Undecidable("the expanded formula is too large")

    def times(self, a: Value, b: Value) -> Value:
        self.require_small(a, b)
        return a * b

    def factors(self, value: Value) -> tuple[fmpq, list[tuple[fmpq_mpoly, int]]]:
        """A constant, and irreducible factors with their powers, which are negative for the denominator."""
        if (constant := value.constant()) is not None:
            return constant, []
        constant = fmpq(1)
        factors = []
        for poly, direction in ((value.num, 1), (value.den, -1)):
            of_high_degree = len(poly) > 1 and poly.total_degree() > _MAX_FACTOR_DEGREE
            if of_high_degree or len(poly) > _MAX_FACTOR_TERMS:
                raise Undecidable("a part of the formula is too large to factor")
            content, parts = poly.factor()
            constant *= content**direction
            factors += [(factor, int(n) * direction) for factor, n in parts]
        return constant, factors

    # Zeros.

    def reduced(self, value: Value) -> Value:
        """With each root's power below its order. Later atoms are defined by earlier ones."""
        for n in reversed(range(len(self.atoms))):
            relation = self.atoms[n].relation
            if relation is None or max(value.num.degrees()[n], value.den.degrees()[n]) < relation.order:
                continue
            bottom = reduce_root(value.den, n, relation.order, relation.value)
            if not bottom:
                raise Undecidable("a denominator may vanish")
            value = reduce_root(value.num, n, relation.order, relation.value) / bottom
        return value

    def is_zero(self, value: Value) -> bool:
        """True is a proof. False only says that none was found."""
        top = self.reduced(RationalFunction(value.num)).num
        if top.is_zero() or any((top % poly).is_zero() for poly in self.vanishing):
            return True
        return self._bases_cancel(top)

    def _bases_cancel(self, poly: fmpq_mpoly) -> bool:
        """Irrational bases can be equal though they factor differently, as phi^2 and phi + 1 are.

        So each term is written with one base for each exponent, and terms with equal bases are added.
        """
        powers = self._varying_powers(poly)
        irrational = any(self.atoms[n].relation for base, _ in powers.values() for n in base.variables())
        if len(poly) > _MAX_REGROUPED_TERMS or not irrational:
            return False
        exponents = list({exponent for _, exponent in powers.values()})
        groups: list[tuple[list[Value], Value]] = []  # the bases, and the sum of what multiplies their powers
        for degrees, coefficient in poly.terms():
            bases = [self.one] * len(exponents)
            for n, (base, exponent) in powers.items():
                bases[exponents.index(exponent)] *= base ** int(degrees[n])
            other_degrees = tuple(0 if n in powers else degree for n, degree in enumerate(degrees))
            rest = RationalFunction(poly.context().from_dict({other_degrees: coefficient}))
            for place, (others, total) in enumerate(groups):
                if not any(self.reduced(a - b) for a, b in zip(bases, others)):
                    groups[place] = (others, total + rest)
                    break
            else:
                groups.append((bases, rest))
        return not any(total for _, total in groups)

    def _varying_powers(self, poly: fmpq_mpoly) -> dict[int, tuple[Value, Value]]:
        """The base and exponent of each power whose exponent is not a rational number, except those of e."""
        powers = {}
        for n in variables_of(poly):
            atom = self.atoms[n]
            if isinstance(atom, PowerAtom) and atom.base is not None and atom.exponent.variables():
                powers[n] = (atom.base, atom.exponent)
        return powers

    def is_never_zero(self, factor: fmpq_mpoly) -> bool:
        """An irreducible factor that may change sign, such as 2n - 1, or a factorial."""
        variables = variables_of(factor)
        first = self.atoms[min(variables)]
        if len(factor) == 1 and factor.total_degree() == 1 and isinstance(first, FactorialAtom):
            return True
        if not self.is_whole(RationalFunction(factor)):
            return False
        if len(variables) == 1 and factor.total_degree() > 1:
            return True  # it has no rational root
        step = math.gcd(*(int(c) for degrees, c in factor.terms() if any(degrees)))
        return any(int(c) % step for c in factor.coeffs())
