"""Sequences in i that obey a linear recurrence: single terms, enclosures, limits and closed forms."""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple, TypeVar

import sympy as sp
from flint import arb, fmpq, fmpq_mpoly, fmpq_poly
from sympy.logic.boolalg import Boolean

from exactsub.kernels.known_factors import Powers, factors_given
from exactsub.kernels.rational_functions import RationalFunction, univariate, variables_of
from exactsub.notation.cases import Piecewise
from exactsub.notation.field import Field
from exactsub.notation.flint_conversion import from_fmpq
from exactsub.notation.numbers import Approximation, certified, enclose
from exactsub.notation.symbols import i
from exactsub.quantities.closed_forms.exponentials import factor_exponentials
from exactsub.quantities.closed_forms.limits import limit
from exactsub.quantities.closed_forms.poles import Pole, sides
from exactsub.quantities.closed_forms.regions import Piece
from exactsub.quantities.closed_forms.residues import Transform
from exactsub.quantities.closed_forms.variables import Z
from exactsub.rules.ranges import Ranges
from exactsub.support import costs
from exactsub.support.limits import capped, expect_steps, require_memory, require_steps

_EXPANDED_DEGREE = 200  # past it, a term is shorter as its closed form than as a polynomial
_TERMS_WITH_SPECIAL_CASES = 3000  # of a transform whose conditions are too long to multiply out
_WALKS_OVER_A_SUM = 5  # sympy builds a sum over roots, renames and checks its variable, and prints it
_LAST_EXACT_ENCLOSURE = 64
_BYTES_PER_BIT = 4  # of an exact far term, for the last product and for its text
_BITS_OVER_LAST_FACTOR = 4  # those that the coefficients allow, over those of a power's last factors

Scalar = TypeVar("Scalar", fmpq, arb)


class Case(NamedTuple):
    value: sp.Expr
    condition: Boolean


@dataclass(frozen=True, eq=False)
class Recurrence:
    """`annihilator` is monic in z, where z shifts i by one; `terms` are the first values, one per degree."""

    field: Field
    annihilator: RationalFunction
    terms: list[RationalFunction]
    ranges: Ranges
    known_limits: Callable[[], list[Piece]] = list  # those that follow from where the sequence comes from
    likely_factors: Sequence[RationalFunction] = ()  # of the annihilator; they only make factoring quicker

    @cached_property
    def transform(self) -> RationalFunction:
        """The sum of term(n) / z^(n+1). In lowest terms, its poles are the bases that really occur."""
        z, zero = self.field.generators[Z], self.field.zero
        top = zero
        for degree, c in self.annihilator.coefficients(Z).items():
            top += c * sum((self.terms[n] * z ** (degree - n - 1) for n in range(degree)), zero)
        return top / self.annihilator

    @cached_property
    def _factors(self) -> Powers:
        """Of the transform's denominator."""
        return factors_given(self.transform.den, (factor.num for factor in self.likely_factors))

    @cached_property
    def _minimal(self) -> fmpq_poly:
        """The least annihilator of a sequence of numbers."""
        return univariate(self.transform.den, Z)

    def _has_parameters(self) -> bool:
        return bool(self.transform.variables() - {Z})

    def first(self, count: int) -> list[RationalFunction]:
        terms = list(self.terms)
        coefficients = self.annihilator.coefficients(Z)
        order = max(coefficients)
        while len(terms) < count:
            earlier = (c * terms[n - order] for n, c in coefficients.items() if n < order)
            terms.append(-sum(earlier, self.field.zero))
        return terms[:count]

    def derivative(self, symbol: sp.Symbol) -> Recurrence:
        terms = [term.derivative(self.field.index[symbol]) for term in self.first(2 * len(self.terms))]
        return Recurrence(self.field, self.annihilator**2, terms, self.ranges)

    def substitute(self, variable: int, value: RationalFunction) -> Recurrence:
        terms = [term.substitute(variable, value) for term in self.terms]
        return Recurrence(self.field, self.annihilator.substitute(variable, value), terms, self.ranges)

    def over(self, other: Recurrence) -> Recurrence | None:
        """The quotient, which is again a recurrence when `other` is geometric."""
        if other.transform.den.degrees()[Z] != 1 or not all(other.first(2)):
            return None
        start, second = other.first(2)
        ratio = second / start
        z = self.field.generators[Z]
        annihilator = self.annihilator.substitute(Z, ratio * z) / ratio ** len(self.terms)
        terms = [term / (start * ratio**n) for n, term in enumerate(self.terms)]
        return Recurrence(self.field, annihilator, terms, self.ranges)

    def at(self, index: sp.Expr) -> sp.Expr:
        """The exact term at a whole number or a symbolic index, or the limit at oo."""
        if index.free_symbols:
            return self.closed_form if index == i else self.closed_form.subs(i, index)
        if index == sp.oo:
            return limit(self.field, self.transform, self.ranges, self.known_limits)
        n = int(index)
        symbolic = self._has_parameters()
        if n < len(self.terms) or (symbolic and n * self._degree_per_step() <= _EXPANDED_DEGREE):
            return self.field.factored(self.first(n + 1)[n])
        if symbolic or not self._bases_are_roots_of_unity():
            self._require_room_for_term(n)
        if symbolic:
            return self.closed_form.subs(i, n)
        return from_fmpq(self._far_term(n, fmpq))

    def _require_room_for_term(self, n: int) -> None:
        """With parameters, sympy raises the bases. Without, FLINT's time goes on reducing fractions."""
        bits = self._bits_per_step() * capped(n)
        job = f"the exact value at i = {capped(n):.3g}"
        require_memory(_BYTES_PER_BIT * bits, job, "use --digits")
        in_sympy = costs.python_product_steps(bits / _BITS_OVER_LAST_FACTOR)
        require_steps(in_sympy if self._has_parameters() else costs.gcd_steps(bits), job, "use --digits")

    def _degree_per_step(self) -> int:
        """About how fast the terms' degree in the parameters grows."""
        order = len(self.terms)
        sum_of_bases = self.annihilator.coefficients(Z).get(order - 1, self.field.zero)
        degrees = [int(d) for n, d in enumerate(self.annihilator.num.degrees()) if n != Z]
        return max(int(sum_of_bases.num.total_degree()), max([0, *degrees]) // max(order, 1), 1)

    def _bits_per_step(self) -> float:
        """About how fast the terms' numerators and denominators grow."""
        coefficients = self.transform.den.coeffs()
        return max(c.height_bits() for c in coefficients) - 1 + math.log2(len(coefficients))

    def _bases_are_roots_of_unity(self) -> bool:
        _, factors = self._minimal.factor()
        return all(factor.numer().is_cyclotomic() for factor, _ in factors)

    def _far_term(self, n: int, convert: Callable[[fmpq], Scalar]) -> Scalar:
        """Through z^n modulo the minimal polynomial, in the numbers that `convert` makes."""
        total = zero = convert(fmpq(0))
        modulus = [convert(c) for c in self._minimal.coeffs()[:-1]]
        for weight, term in zip(_power_of_z(n, modulus, zero), self.terms):
            number = term.constant()
            assert number is not None  # only a sequence of numbers has far terms
            total += weight * convert(number)
        return total

    def enclose(self, n: int) -> arb:
        """At the current precision. Small cases are exact, so that a true zero is seen as one."""
        if self._has_parameters():  # they are constants such as log(2)
            return enclose(self.at(sp.Integer(n)))
        if n <= _LAST_EXACT_ENCLOSURE:
            return arb(self._far_term(n, fmpq))
        return self._far_term(n, arb)

    def digits(self, n: int, digits: int) -> Approximation:
        return certified(lambda bits: self.enclose(n), digits, head_start=4 * n.bit_length())

    @cached_property
    def closed_form(self) -> sp.Expr:
        """In i, with the parameter values at which the general form breaks down as separate cases."""
        return Piecewise(*self._cases(), evaluate=False)

    def _cases(self, on: Pole | None = None) -> list[Case]:
        """With `on`, they need to hold only where that pole vanishes, and no further pole is solved."""
        general, delay, poles, resultants = self._general_form()
        cases = self._early_cases(general, delay)
        unsolved = [sp.Ne(resultant, 0, evaluate=False) for resultant in resultants]
        # Each special case is about as long as the general form.
        solves = on is None and not (resultants and len(self.transform.num) > _TERMS_WITH_SPECIAL_CASES)
        for pole in poles:
            if not pole.can_vanish():
                continue
            if on is not None and len(variables_of(on.poly * pole.poly)) == 1:
                continue  # two irreducible polynomials share no root
            special, is_covered = self._special_cases(pole) if solves else ([], False)
            cases += special
            if not is_covered:
                unsolved.append(sp.Ne(*sides(self.field, pole.poly)))
        return [*cases, Case(general, sp.And(*unsolved))]

    def _general_form(self) -> _GeneralForm:
        parts = []
        delay = 0
        poles: list[fmpq_mpoly] = []
        resultants: list[sp.Expr] = []
        sums = sum(factor.degrees()[Z] > 1 for factor, _ in self._factors)  # each as long as the transform
        steps = sums * len(self.transform.num) * _WALKS_OVER_A_SUM * costs.SYMPY_TERM
        expect_steps(steps, "the closed form in i", "give -i, or numbers for some parameters")
        transform = Transform(self.field, self.transform, self._factors)
        for factor, multiplicity in self._factors:
            if factor == self.field.generators[Z].num:
                delay = multiplicity
            elif factor.degrees()[Z] > 0:
                found = transform.residues(factor, multiplicity)
                parts.append(found.total)
                for pole in found.poles:
                    if pole not in poles:
                        poles.append(pole)
                resultants += found.resultants
        value = factor_exponentials(sp.Add(*parts)) if len(parts) <= 2 else sp.Add(*parts)
        return _GeneralForm(value, delay, [Pole(pole, self.field, self.ranges) for pole in poles], resultants)

    def _early_cases(self, general: sp.Expr, delay: int) -> list[Case]:
        """The terms before `delay`, but for those that the general form is seen to give."""
        cases = []
        for n in range(delay):
            value = self.field.factored(self.terms[n])
            if general.has(sp.RootSum) or general.subs(i, n) != value:
                cases.append(Case(value, sp.Eq(i, n)))
        return cases

    def _special_cases(self, pole: Pole) -> tuple[list[Case], bool]:
        """The closed form where `pole` vanishes, and whether these cases cover all of that."""
        solution = pole.solution()
        is_covered = solution is not None and solution.slope is None
        if not is_covered and (merged := self._with_merged_bases(pole)) is not None:
            return merged, True
        if solution is None or (condition := pole.condition(solution)) is None:
            return [], is_covered
        try:
            special = self.substitute(solution.variable, solution.value)
        except ZeroDivisionError:
            return [], is_covered
        return _only_where(condition, special._cases()), is_covered

    def _with_merged_bases(self, pole: Pole) -> list[Case] | None:
        """Where two rational bases are equal, either may stand for both, and no parameter is solved for."""
        z = self.field.generators[Z]
        annihilator = self.field.one
        bases = [self.field.zero]
        for factor, multiplicity in self._factors:
            if factor.degrees()[Z] > 1:
                return None
            if slope := RationalFunction(factor).coefficients(Z).get(1):
                own = z - RationalFunction(factor) / slope
                base = next((earlier for earlier in bases if pole.divides((earlier - own).num)), own)
                bases.append(base)
                annihilator *= (z - base) ** multiplicity
        terms = self.first(annihilator.num.degrees()[Z])
        if any(pole.divides(part.den) for part in (annihilator, *terms)):
            return None
        merged = Recurrence(self.field, annihilator, terms, self.ranges)
        return _only_where(sp.Eq(*sides(self.field, pole.poly)), merged._cases(on=pole))


class _GeneralForm(NamedTuple):
    """`value` holds from i = `delay` on, wherever none of the `poles` and `resultants` vanishes."""

    value: sp.Expr
    delay: int
    poles: list[Pole]
    resultants: list[sp.Expr]


def _only_where(condition: Boolean, cases: list[Case]) -> list[Case]:
    return [Case(case.value, condition & case.condition) for case in cases]


def _power_of_z(n: int, modulus: list[Scalar], zero: Scalar) -> list[Scalar]:
    """The coefficients of z^n modulo a monic polynomial, which is given without its leading 1."""
    order = len(modulus)
    if not order:
        return []
    remainder = [zero + 1] + [zero] * (order - 1)
    for shift in map(int, f"{n:b}"):
        square = [zero] * (2 * order)
        for a, x in enumerate(remainder):
            for b, y in enumerate(remainder):
                square[a + b + shift] += x * y
        while len(square) > order:
            top = square.pop()
            for a, c in enumerate(modulus):
                square[a - order] -= top * c
        remainder = square
    return remainder
