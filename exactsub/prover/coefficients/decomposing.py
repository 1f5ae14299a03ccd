"""Write a normal form, near 0, as a sum of products of standard series."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import replace

import sympy as sp

from exactsub.kernels.rational_functions import RationalFunction
from exactsub.prover import powers
from exactsub.prover.algebra import Algebra
from exactsub.prover.atoms import LogAtom, PowerAtom, RangeAtom, Value
from exactsub.prover.coefficients.partial_fractions import partial_fractions
from exactsub.prover.coefficients.standard_series import (
    Binomial,
    Exponential,
    Factor,
    Listed,
    Logarithm,
    Term,
    Trinomial,
)
from exactsub.prover.obstacles import Undecidable

_MAX_TERMS = 400
_NOT_STANDARD = (
    "a coefficient of symbolic order is found only for products of polynomials, their powers, "
    "exponentials and logarithms; give the order a value"
)


class Decomposer:
    """For normal forms in the symbol `small`. Whatever it divides by is given a sign."""

    def __init__(self, algebra: Algebra, small: Value) -> None:
        self._algebra = algebra
        self._small = small
        (self._variable,) = small.variables()
        (self._symbol,) = self._algebra.symbols({self._variable})

    def terms(self, value: Value) -> list[Term]:
        algebra = self._algebra
        value = self._rationalised(value)
        atoms = self._varying_atoms(value)
        bottoms = RationalFunction(value.den).by_powers(atoms)
        if len(bottoms) > 1:
            raise Undecidable(_NOT_STANDARD)
        ((below, bottom),) = bottoms.items()
        terms: list[Term] = []
        for above, top in RationalFunction(value.num).by_powers(atoms).items():
            degrees = {n: a - b for n, a, b in zip(atoms, above, below) if a != b}
            terms += self._product(top / bottom, degrees)
        if len(terms) > _MAX_TERMS:
            raise Undecidable("a coefficient is taken of a sum of too many series")
        return [replace(term, weight=algebra.reduced(term.weight)) for term in terms if term.weight]

    def _varies(self, value: Value) -> bool:
        return self._symbol in self._algebra.symbols(value.variables())

    def _varying_atoms(self, value: Value) -> list[int]:
        """Other than the symbol itself."""
        others = sorted(value.variables() - {self._variable})
        return [n for n in others if self._symbol in self._algebra.symbols({n})]

    def _rationalised(self, value: Value) -> Value:
        """With the square roots taken out of the denominator."""
        algebra = self._algebra
        for n in reversed(self._varying_atoms(RationalFunction(value.den))):
            relation = algebra.atoms[n].relation
            bottom = RationalFunction(value.den)
            if relation is not None and relation.order == 2 and len(bottom.coefficients(n)) > 1:
                conjugate = bottom.substitute(n, -algebra.generators[n])
                if algebra.sign(conjugate):
                    value = algebra.reduced(conjugate * bottom * value) / algebra.reduced(conjugate * bottom)
        return value

    def _term(self, weight: Value, shift: Value | int = 0, *factors: Factor) -> Term:
        return Term(weight=weight, shift=weight.lift(shift), factors=factors)

    def _by_degree(self, polynomial: Value) -> dict[int, Value]:
        if self._varying_atoms(polynomial) or polynomial.den.degrees()[self._variable] > 0:
            raise Undecidable(_NOT_STANDARD)
        return polynomial.coefficients(self._variable)

    def _nonzero_by_degree(self, polynomial: Value) -> dict[int, Value]:
        return {
            n: weight
            for n, weight in sorted(self._by_degree(polynomial).items())
            if self._algebra.sign(weight)
        }

    def _at_zero(self, polynomial: Value) -> Value:
        start = self._by_degree(polynomial).get(0, self._algebra.zero)
        if not self._algebra.sign(start):
            raise Undecidable("a coefficient is taken of a power or logarithm of what vanishes at 0")
        return start

    def _product(self, rational: Value, degrees: Mapping[int, int]) -> list[Term]:
        """A rational function of the symbol, times powers of atoms."""
        algebra = self._algebra
        bases: list[tuple[Value, Value]] = []  # each with its exponent
        in_exponential = algebra.zero
        sums: list[list[Term]] = []  # to be multiplied
        for variable, degree in degrees.items():
            match algebra.atoms[variable]:
                case PowerAtom(base=base, exponent=exponent) if base is None or not self._varies(base):
                    in_exponential += degree * exponent * powers.logarithm(algebra, base)
                case PowerAtom(base=RationalFunction() as base, exponent=exponent) if not self._varies(
                    exponent
                ):
                    bases.append((base, degree * exponent))
                case LogAtom(argument=argument) if degree > 0:
                    sums += [self._logarithm(argument)] * degree
                case RangeAtom(is_sum=True) as atom if degree > 0:
                    sums += [[self._listed(atom)]] * degree
                case _:
                    raise Undecidable(_NOT_STANDARD)
        polynomial = rational
        for factor, multiplicity in algebra.factors(RationalFunction(rational.den))[1]:
            if self._varies(base := RationalFunction(factor)):
                bases.append((base, -algebra.one * multiplicity))
                polynomial *= base**multiplicity
        product = self._powers(polynomial, bases)
        for terms in (*sums, [self._exponential(in_exponential)]):
            product = [a * b for a in product for b in terms]
        return product

    def _exponential(self, exponent: Value) -> Term:
        rates = self._nonzero_by_degree(exponent)
        weight = powers.power(self._algebra, None, rates.pop(0, self._algebra.zero))
        return self._term(weight, 0, *(Exponential(rate=rate, step=step) for step, rate in rates.items()))

    def _listed(self, atom: RangeAtom) -> Term:
        """A sum that is written as a power series. If it is infinite, it converges near 0."""
        algebra = self._algebra
        exponent = algebra.zero
        weight = atom.term
        for n in atom.term.variables():
            power = algebra.atoms[n]
            degree = int(weight.num.degrees()[n])
            if n == self._variable:
                exponent += degree
            elif isinstance(power, PowerAtom) and power.base is not None and power.base == self._small:
                exponent += degree * power.exponent
            else:
                continue
            weight /= algebra.generators[n] ** degree
        by_degree = exponent.coefficients(min(algebra.symbol(atom.index).variables()))
        shift, step = by_degree.get(0, algebra.zero), by_degree.get(1, algebra.zero).constant()
        is_linear = by_degree.keys() <= {0, 1} and algebra.is_whole(exponent)
        count_varies = atom.count is not None and self._varies(atom.count)
        if self._varies(weight) or count_varies or not is_linear or step is None or step <= 0:
            raise Undecidable(_NOT_STANDARD)
        symbols = {x.name: algebra.symbol(x) for x in algebra.symbols(weight.variables()) - {atom.index}}
        index = atom.index if atom.letter in symbols else sp.Symbol(atom.letter)
        listed = Listed(
            weight=algebra.expr(weight).xreplace({atom.index: index}),
            index=index,
            count=atom.count,
            symbols=symbols,
            step=int(step),
        )
        return self._term(algebra.one, shift, listed)

    def _logarithm(self, polynomial: Value) -> list[Term]:
        start = self._at_zero(polynomial)
        terms = [self._term(powers.logarithm(self._algebra, start))]
        for factor in self._factors(polynomial / start, -self._algebra.one):
            if not isinstance(factor, Binomial):
                raise Undecidable(_NOT_STANDARD)
            terms.append(self._term(factor.rate, factor.step, Logarithm(rate=factor.rate, step=factor.step)))
        return terms

    def _powers(self, polynomial: Value, bases: Sequence[tuple[Value, Value]]) -> list[Term]:
        """The polynomial, times each base to its exponent."""
        algebra = self._algebra
        shift = algebra.zero
        exponents: dict[Value, Value] = {}  # of bases that are 1 at 0
        for base, exponent in bases:
            if base == self._small:
                shift += exponent
                continue
            start = self._at_zero(base)
            polynomial *= powers.power(algebra, start, exponent)
            exponents[base / start] = exponents.get(base / start, algebra.zero) + exponent
        if not algebra.is_whole(shift):
            raise Undecidable("a coefficient is taken of a power of the variable that may not be whole")
        polynomial *= self._recombine(exponents)
        factors = [factor for base, exponent in exponents.items() for factor in self._factors(base, exponent)]
        monomials = [self._term(weight, shift + n) for n, weight in self._by_degree(polynomial).items()]
        return [a * b for a in monomials for b in partial_fractions(algebra, factors)]

    def _recombine(self, exponents: dict[Value, Value]) -> Value:
        """Turn (1 - s)^a (1 + s)^a back into (1 - s^2)^a, in place. A polynomial is left over."""
        one = self._algebra.one
        left_over = one
        for first in list(exponents):
            if first not in exponents:
                continue
            gaps = {base: (exponent - exponents[first]).constant() for base, exponent in exponents.items()}
            offsets = {base: int(gap) for base, gap in gaps.items() if gap is not None and gap.q == 1}
            product = math.prod(offsets, start=one)
            are_linear = all(max(self._by_degree(base)) == 1 for base in offsets)
            has_partial_fractions = are_linear and Binomial(rate=one, exponent=exponents[first]).pole_order
            if len(self._by_degree(product)) > 2 or has_partial_fractions:
                continue
            least = min(offsets.values())
            common = exponents[first] + least
            for base, offset in offsets.items():
                left_over *= base ** (offset - least)
                del exponents[base]
            exponents[product] = exponents.get(product, self._algebra.zero) + common
        return left_over

    def _factors(self, base: Value, exponent: Value) -> list[Factor]:
        """Whose product is this power of a polynomial that is 1 at 0."""
        algebra = self._algebra
        rates = {n: rate for n, rate in self._nonzero_by_degree(base).items() if n > 0}
        if len(rates) <= 1:
            return [Binomial(rate=rate, step=step, exponent=exponent) for step, rate in rates.items()]
        step = min(rates)
        if set(rates) != {step, 2 * step}:
            raise Undecidable("a coefficient of symbolic order needs factors of degree 2 at most")
        linear, quadratic = rates[step], rates[2 * step]
        discriminant = linear**2 - 4 * quadratic
        if not Binomial(rate=linear, exponent=exponent).pole_order or algebra.sign(discriminant) < 0:
            return [Trinomial(linear=linear, quadratic=quadratic, step=step, exponent=exponent)]
        root = powers.power(algebra, discriminant, algebra.one / 2)
        return [Binomial(rate=(linear + x) / 2, step=step, exponent=exponent) for x in (root, -root)]
