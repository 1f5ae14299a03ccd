"""The asymptotic expansion of a normal form, atom by atom, as one symbol grows."""

import math
from collections.abc import Callable, Mapping
from typing import TypeVar

import sympy as sp
from flint import fmpq, fmpq_mpoly

from exactsub.kernels.rational_functions import RationalFunction, variables_of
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
from exactsub.prover.limits.partial_sums import partial_sum
from exactsub.prover.limits.scales import Ordering, Scale
from exactsub.prover.normalising import Normalising
from exactsub.prover.obstacles import Split, Undecidable, Undefined

Result = TypeVar("Result")
_DEPTHS = (1, 2, 4, 7, 11)  # tried in turn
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
            except Undefined:  # that says nothing of the formula itself
                raise Undecidable("a term of the expansion for a limit has no value") from None
        raise Undecidable("no expansion is sharp enough to settle a limit; try its logarithm, or its parts")

    def eventual_sign(self, poly: fmpq_mpoly) -> int:
        return self.deeply_enough(lambda expander: expander.asymptotics.sign(expander.polynomial(poly, {})))


class Expander:
    """At one depth."""

    def __init__(
        self, normaliser: Normalising, symbol: sp.Symbol, degree: int, asymptotics: Asymptotics
    ) -> None:
        self.asymptotics = asymptotics
        self.normaliser = normaliser
        self._algebra = normaliser.algebra
        self.symbol = symbol
        self._degree = degree
        self._powers: dict[tuple[int, int], Expansion] = {}  # by an atom's variable, and its degree
        self._exponentials: dict[tuple[tuple[int, int], ...], Expansion] = {}  # by several such pairs

    def of(self, value: Value) -> Expansion:
        if not self.varies(value):
            return constant(value)
        # (N + 1)^x / N^x is expanded as one exponential, since its parts may be known far less closely.
        degrees = value.den.monoms()[0]
        common = {n: int(degrees[n]) for n in variables_of(value.den) if self._is_exponential(n)}
        top, bottom = self.polynomial(value.num, common), self.polynomial(value.den, common)
        return self.asymptotics.multiply(top, self.asymptotics.inverse(bottom))

    def polynomial(self, poly: fmpq_mpoly, divisor: Mapping[int, int]) -> Expansion:
        """Divided by some exponentials, which are given by their variables and degrees."""
        varying = [n for n in sorted(variables_of(poly)) if self.symbol in self._algebra.symbols({n})]
        terms = []
        for degrees, weight in RationalFunction(poly).by_powers(varying).items():
            term = constant(weight)
            exponentials = {n: -degree for n, degree in divisor.items()}
            for n, degree in zip(varying, degrees):
                if self._is_exponential(n):
                    exponentials[n] = exponentials.get(n, 0) + degree
                elif degree:
                    term = self.asymptotics.multiply(term, self._atom_power(n, degree))
            product = self._exponential(tuple(pair for pair in sorted(exponentials.items()) if pair[1]))
            terms.append(self.asymptotics.multiply(term, product))
        return self.asymptotics.add(*terms)

    def _is_exponential(self, variable: int) -> bool:
        atom = self._algebra.atoms[variable]
        return isinstance(atom, PowerAtom) and self.varies(atom.exponent)

    def varies(self, value: Value) -> bool:
        return self.symbol in self._algebra.symbols(value.variables())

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
            case PowerAtom(base=RationalFunction() as base):
                return self.asymptotics.power(self._base(base), atom.exponent)
            case LogAtom():
                return self.asymptotics.logarithm(self.of(atom.argument))
            case FactorialAtom():
                return self._factorial(self.of(atom.argument))
            case FloorAtom():
                return self.asymptotics.add(self.of(atom.argument), BOUNDED)
            case RangeAtom(is_sum=True, count=RationalFunction() as count):
                return partial_sum(self, atom, count)
            case RangeAtom():
                raise Undecidable("a limit is taken of a series or product for which no closed form is found")
        if atom.meaning.func in _WAVES:
            return self._wave(atom.meaning)
        raise Undecidable(f"a limit is taken of {atom.meaning.func.__name__}, whose growth is not known")

    def _base(self, base: Value) -> Expansion:
        if base == -1:
            raise Split(list, {self.symbol}, modulus=2)
        if self._algebra.sign(base) <= 0:
            raise Undecidable("a limit is taken of a power whose base is not known to be positive")
        return self.of(base)

    def _exponential(self, degrees: tuple[tuple[int, int], ...]) -> Expansion:
        """A product of powers whose exponents vary."""
        asymptotics = self.asymptotics
        if degrees not in self._exponentials:
            logarithms: dict[Value, list[Expansion]] = {}  # of the bases that have each exponent
            for variable, degree in degrees:
                atom = self._algebra.atoms[variable]
                assert isinstance(atom, PowerAtom)
                one = constant(self._algebra.one)
                logarithm = one if atom.base is None else asymptotics.logarithm(self._base(atom.base))
                logarithms.setdefault(atom.exponent, []).append(asymptotics.scaled(logarithm, degree))
            parts = (
                asymptotics.multiply(self.of(x), asymptotics.add(*logs)) for x, logs in logarithms.items()
            )
            self._exponentials[degrees] = asymptotics.exponential(asymptotics.add(*parts))
        return self._exponentials[degrees]

    def _factorial(self, x: Expansion) -> Expansion:
        asymptotics, algebra = self.asymptotics, self._algebra
        if not asymptotics.tends_to_infinity(x):
            growing, steady, rest = asymptotics.parts(x)
            if growing or not asymptotics.tends_to_zero(rest) or algebra.sign(steady + 1) <= 0:
                raise Undecidable("a limit is taken of a factorial near its poles")
            return Expansion(constant(factorials.factorial(algebra, steady)).terms, tuple(rest.scales))
        self.normaliser.methods.add("Stirling's series")
        half = algebra.one / 2
        main = asymptotics.multiply(asymptotics.add(x, constant(half)), asymptotics.logarithm(x))
        correction = asymptotics.series(asymptotics.inverse(x), _stirling_coefficient)
        logarithm = asymptotics.add(main, asymptotics.scaled(x, -1), correction)
        root_of_two_pi = powers.power(algebra, 2 * self.normaliser.of(tree.PI), half)
        return asymptotics.scaled(asymptotics.exponential(logarithm), root_of_two_pi)

    def _wave(self, call: sp.Expr) -> Expansion:
        """A sine or a cosine."""
        with self.normaliser.binding({x.name: self._algebra.symbol(x) for x in call.free_symbols}):
            argument = self.of(self.normaliser.of(from_sympy(call.args[0])))
        if not self.asymptotics.tends_to_zero(argument):
            return BOUNDED
        signs = _WAVES[call.func]
        return self.asymptotics.series(argument, lambda n: fmpq(signs[n % len(signs)], math.factorial(n)))


def _stirling_coefficient(n: int) -> fmpq:
    """Of x^-n in log(x!) - (x + 1/2) log x + x - log(2 pi)/2."""
    return fmpq.bernoulli(n + 1) / (n * (n + 1)) if n else fmpq(0)
