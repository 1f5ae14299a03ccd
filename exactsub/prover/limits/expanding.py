"""The asymptotic expansion of a normal form, atom by atom, as one symbol grows."""

import math
from collections.abc import Callable
from typing import TypeVar

import sympy as sp
from flint import fmpq, fmpq_mpoly

from exactsub.kernels.rational_functions import RationalFunction
from exactsub.notation import tree
from exactsub.notation.from_sympy import from_sympy
from exactsub.prover import factorials, powers
from exactsub.prover.atoms import (
    Atom,
    FactorialAtom,
    FloorAtom,
    LogAtom,
    PowerAtom,
    RangeAtom,
    SymbolAtom,
    Value,
)
from exactsub.prover.limits.asymptotics import BOUNDED, Asymptotics, Expansion, TooShallow, constant
from exactsub.prover.limits.scales import SLOWEST_LEVEL, Ordering, Scale
from exactsub.prover.normalising import Normalising
from exactsub.prover.obstacles import Split, Undecidable, Undefined

Result = TypeVar("Result")
_DEPTHS = (1, 2, 4, 7, 11)  # tried in turn
_MAX_HARMONIC_START = 1000
# The signs of the derivatives at 0, which repeat.
_WAVES: dict[type[sp.Basic], tuple[int, ...]] = {sp.sin: (0, 1, 0, -1), sp.cos: (1, 0, -1, 0)}


class Growth:
    """How normal forms behave as N tends to infinity, where `symbol` is N to the power `degree`."""

    def __init__(self, normaliser: Normalising, symbol: sp.Symbol, degree: int) -> None:
        ordering = Ordering(normaliser.algebra)
        self._expanders = [
            Expander(normaliser, symbol, degree, Asymptotics(normaliser.algebra, ordering, depth))
            for depth in _DEPTHS
        ]

    def deeply_enough(self, work: Callable[["Expander"], Result]) -> Result:
        for expander in self._expanders:
            try:
                return work(expander)
            except TooShallow:
                continue
        raise Undecidable("in a limit, the leading terms cancel as far as they can be expanded")

    def eventual_sign(self, poly: fmpq_mpoly) -> int:
        return self.deeply_enough(lambda expander: expander.asymptotics.sign(expander.polynomial(poly)))


class Expander:
    """At one depth."""

    def __init__(
        self, normaliser: Normalising, symbol: sp.Symbol, degree: int, asymptotics: Asymptotics
    ) -> None:
        self.asymptotics = asymptotics
        self._normaliser = normaliser
        self._algebra = normaliser.algebra
        self._symbol = symbol
        self._degree = degree
        self._powers: dict[tuple[int, int], Expansion] = {}  # by an atom's variable, and its degree

    def of(self, value: Value) -> Expansion:
        if not self._varies(value):
            return constant(value)
        top, bottom = self.polynomial(value.num), self.polynomial(value.den)
        return self.asymptotics.multiply(top, self.asymptotics.inverse(bottom))

    def polynomial(self, poly: fmpq_mpoly) -> Expansion:
        value = RationalFunction(poly)
        varying = [n for n in sorted(value.variables()) if self._symbol in self._algebra.symbols({n})]
        terms = []
        for degrees, weight in value.by_powers(varying).items():
            term = constant(weight)
            for variable, degree in zip(varying, degrees):
                if degree:
                    term = self.asymptotics.multiply(term, self._atom_power(variable, degree))
            terms.append(term)
        return self.asymptotics.add(*terms)

    def _varies(self, value: Value) -> bool:
        return self._symbol in self._algebra.symbols(value.variables())

    def _atom_power(self, variable: int, degree: int) -> Expansion:
        if (variable, degree) not in self._powers:
            if degree == 1:
                expansion = self._atom(self._algebra.atoms[variable])
            else:
                expansion = self.asymptotics.whole_power(self._atom_power(variable, 1), degree)
            self._powers[variable, degree] = expansion
        return self._powers[variable, degree]

    def _atom(self, atom: Atom) -> Expansion:
        one = self._algebra.one
        match atom:
            case SymbolAtom():
                return Expansion({Scale.of([(0, one * self._degree)]): one})
            case PowerAtom():
                return self._power(atom)
            case LogAtom():
                return self.asymptotics.logarithm(self.of(atom.argument))
            case FactorialAtom():
                return self._factorial(self.of(atom.argument))
            case FloorAtom():
                return self._floor(self.of(atom.argument))
            case RangeAtom(is_sum=True, count=RationalFunction() as count):
                return self._partial_sum(atom.term, atom.index, count)
            case RangeAtom():
                raise Undecidable("a limit is taken of a series or product for which no closed form is found")
        if atom.meaning.func in _WAVES:
            return self._wave(atom.meaning)
        raise Undecidable(f"a limit is taken of {atom.meaning.func.__name__}, whose growth is not known")

    def _power(self, atom: PowerAtom) -> Expansion:
        asymptotics = self.asymptotics
        if atom.base is None:
            return asymptotics.exponential(self.of(atom.exponent))
        if atom.base == -1:
            raise Split([], {self._symbol})  # into even and odd values
        if not atom.positive and self._algebra.sign(atom.base) <= 0:
            raise Undecidable("a limit is taken of a power whose base is not known to be positive")
        base = self.of(atom.base)
        if not self._varies(atom.exponent):
            return asymptotics.power(base, atom.exponent)
        return asymptotics.exponential(
            asymptotics.multiply(self.of(atom.exponent), asymptotics.logarithm(base))
        )

    def _tends_to_infinity(self, x: Expansion) -> bool:
        term = self.asymptotics.leading(x)
        ordering = self.asymptotics.ordering
        return term is not None and ordering.trend(term[0]) > 0 and ordering.sign(term[1]) > 0

    def _settling(self, x: Expansion) -> tuple[Value, Expansion] | None:
        """Its limit and the rest, if it is seen to have a finite limit."""
        growing, steady, rest = self.asymptotics.parts(x)
        return None if growing or not self.asymptotics.tends_to_zero(rest) else (steady, rest)

    def _factorial(self, x: Expansion) -> Expansion:
        asymptotics, algebra = self.asymptotics, self._algebra
        if not self._tends_to_infinity(x):
            settling = self._settling(x)
            if settling is None or algebra.sign(settling[0] + 1) <= 0:
                raise Undecidable("a limit is taken of a factorial near its poles")
            steady, rest = settling
            return asymptotics.add(
                constant(factorials.factorial(algebra, steady)), Expansion({}, (*rest.scales,))
            )
        self._normaliser.methods.add("Stirling's series")
        half = algebra.one / 2
        main = asymptotics.multiply(asymptotics.add(x, constant(half)), asymptotics.logarithm(x))
        correction = asymptotics.series(asymptotics.inverse(x), _stirling_coefficient)
        logarithm = asymptotics.add(main, asymptotics.scaled(x, -1), correction)
        root_of_two_pi = powers.power(algebra, 2 * self._normaliser.of(tree.PI), half)
        return asymptotics.scaled(asymptotics.exponential(logarithm), root_of_two_pi)

    def _floor(self, x: Expansion) -> Expansion:
        settling = self._settling(x)
        if settling is None or (limit := settling[0].constant()) is None:
            return self.asymptotics.add(x, BOUNDED)
        from_below = limit.q == 1 and self.asymptotics.sign(settling[1]) < 0
        return constant(self._algebra.one * (limit - 1 if from_below else limit.floor()))

    def _wave(self, call: sp.Expr) -> Expansion:
        """A sine or a cosine."""
        with self._normaliser.binding({x.name: self._algebra.symbol(x) for x in call.free_symbols}):
            argument = self.of(self._normaliser.of(from_sympy(call.args[0])))
        if not self.asymptotics.tends_to_zero(argument):
            return BOUNDED
        signs = _WAVES[call.func]
        return self.asymptotics.series(argument, lambda n: fmpq(signs[n % len(signs)], math.factorial(n)))

    def _partial_sum(self, term: Value, index: sp.Symbol, count: Value) -> Expansion:
        asymptotics, algebra = self.asymptotics, self._algebra
        (variable,) = algebra.symbol(index).variables()
        slope = (1 / term).derivative(variable)
        if slope and index not in algebra.symbols(slope.variables()):
            first = 1 / (term * slope) - algebra.symbol(index)
            if index not in algebra.symbols(first.variables()):  # the term is 1 / (slope (index + first))
                ends = self._digamma(first + count), asymptotics.scaled(self._digamma(first), -1)
                return asymptotics.multiply(asymptotics.add(*ends), self.of(1 / slope))
        if self._varies(term) or not self._tends_to_infinity(self.of(count)):
            raise Undecidable("a limit is taken of a sum for which no closed form is found")
        try:
            total = self._normaliser.series(term, index)
        except Undefined:
            raise Undecidable("a limit is taken of the partial sums of a series that diverges") from None
        return Expansion(constant(total).terms, (Scale.of([(SLOWEST_LEVEL, -algebra.one)]),))

    def _digamma(self, value: Value) -> Expansion:
        """The function psi, for which psi(x + 1) - psi(x) = 1/x."""
        asymptotics = self.asymptotics
        start = value.constant()
        if start is not None and start.q == 1 and 0 < start <= _MAX_HARMONIC_START:
            harmonic = sum((fmpq(1, n) for n in range(1, int(start))), fmpq(0))
            return constant(harmonic - self._normaliser.of(from_sympy(sp.EulerGamma)))
        if not self._varies(value) and self._algebra.sign(value) > 0:
            return BOUNDED
        x = self.of(value)
        if not self._tends_to_infinity(x):
            raise Undecidable("a limit is taken of a sum for which no closed form is found")
        self._normaliser.methods.add("the expansion of harmonic numbers")
        correction = asymptotics.series(asymptotics.inverse(x), _digamma_coefficient)
        return asymptotics.add(asymptotics.logarithm(x), correction)


def _stirling_coefficient(n: int) -> fmpq:
    """Of x^-n in log(x!) - (x + 1/2) log x + x - log(2 pi)/2."""
    return fmpq.bernoulli(n + 1) / (n * (n + 1)) if n else fmpq(0)


def _digamma_coefficient(n: int) -> fmpq:
    """Of x^-n in psi(x) - log x."""
    return (-1) ** (n + 1) * fmpq.bernoulli(n) / n if n else fmpq(0)
