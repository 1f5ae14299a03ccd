"""Sequences in i that obey a linear recurrence: single terms, enclosures, limits and closed forms."""

from __future__ import annotations

import math
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import sympy as sp
from flint import arb, ctx, fmpq_mpoly, fmpq_poly

from exactsub.kernels.rational_functions import RationalFunction, univariate, variables_of
from exactsub.kernels.real_roots import RealRoot, real_roots
from exactsub.notation.cases import Piecewise
from exactsub.notation.field import Field
from exactsub.notation.flint_conversion import from_fmpq
from exactsub.notation.numbers import Approximation, certified
from exactsub.notation.root_nodes import RootSum
from exactsub.notation.symbols import i
from exactsub.quantities.closed_forms.exponentials import factor_exponentials
from exactsub.quantities.closed_forms.surds import at_root, discriminant
from exactsub.rules.rule import Rule
from exactsub.support.errors import NotAvailable
from exactsub.support.limits import capped, require_memory

Z, ROOT = 0, 1  # the first variables of a recurrence's field; i is the third
_EXPANDED_DEGREE = 200  # past it, a term is shorter as its closed form than as a polynomial
Cases = list[tuple[sp.Expr, Any]]


def recurrence_field(rule: Rule, *extra: sp.Symbol) -> Field:
    return rule.field(sp.Dummy("z"), sp.Dummy("r"), i if i not in rule.symbols else sp.Dummy(), *extra)


@dataclass(frozen=True, eq=False)
class Recurrence:
    """`annihilator` is monic in z, where z shifts i by one; `terms` are the first values, one per degree."""

    field: Field
    annihilator: RationalFunction
    terms: list[RationalFunction]
    whole: frozenset[sp.Symbol] = frozenset()  # the symbols that stand for lengths, not probabilities

    @cached_property
    def transform(self) -> RationalFunction:
        """The sum of term(n) / z^(n+1). In lowest terms, its poles are the bases that really occur."""
        z, top = self.field.generators[Z], self.field.zero
        for degree, c in self.annihilator.coefficients(Z).items():
            top += c * sum((self.terms[n] * z ** (degree - n - 1) for n in range(degree)), self.field.zero)
        return top / self.annihilator

    def first(self, count: int) -> list[RationalFunction]:
        terms, coefficients = list(self.terms), self.annihilator.coefficients(Z)
        order = max(coefficients)
        while len(terms) < count:
            terms.append(
                -sum((c * terms[n - order] for n, c in coefficients.items() if n < order), self.field.zero)
            )
        return terms[:count]

    def derivative(self, symbol: sp.Symbol) -> Recurrence:
        terms = [term.derivative(self.field.index[symbol]) for term in self.first(2 * len(self.terms))]
        return Recurrence(self.field, self.annihilator**2, terms, self.whole)

    def substitute(self, variable: int, value: RationalFunction) -> Recurrence:
        terms = [term.substitute(variable, value) for term in self.terms]
        return Recurrence(self.field, self.annihilator.substitute(variable, value), terms, self.whole)

    def over(self, other: Recurrence) -> Recurrence | None:
        """The quotient, which is again a recurrence when `other` is geometric."""
        if other.transform.den.degrees()[Z] != 1 or not all(other.first(2)):
            return None
        start, second = other.first(2)
        ratio, z = second / start, self.field.generators[Z]
        annihilator = self.annihilator.substitute(Z, ratio * z) / ratio ** len(self.terms)
        terms = [term / (start * ratio**n) for n, term in enumerate(self.terms)]
        return Recurrence(self.field, annihilator, terms, self.whole)

    def at(self, index: sp.Expr) -> sp.Expr:
        if index.free_symbols:
            return self.closed_form.subs(i, index) if index != i else self.closed_form
        if index == sp.oo:
            return self._limit()
        n = int(index)
        symbolic = bool(self.transform.variables() - {Z})
        if n < len(self.terms) or symbolic and n * self._growth() <= _EXPANDED_DEGREE:
            return self.field.factored(self.first(n + 1)[n])
        coefficients = self.transform.den.coeffs()
        height = max(c.height_bits() for c in coefficients) - 1 + math.log2(len(coefficients))
        roots_of_unity = not symbolic and all(f.numer().is_cyclotomic() for f, _ in self._minimal.factor()[1])
        if not roots_of_unity:
            require_memory(
                100 * height * capped(n), f"the exact value at i = {capped(n):.3g}", "use --digits"
            )
        if symbolic:
            return self.closed_form.subs(i, n)
        return from_fmpq(self._far_term(n, lambda x: x))

    def _growth(self) -> int:
        degrees = [0] + [int(d) for n, d in enumerate(self.annihilator.num.degrees()) if n != Z]
        top = self.annihilator.coefficients(Z).get(len(self.terms) - 1, self.field.zero)
        return max(int(top.num.total_degree()), max(degrees) // max(len(self.terms), 1), 1)

    @cached_property
    def _minimal(self) -> fmpq_poly:
        return univariate(self.transform.den, Z)

    def _far_term(self, n: int, convert: Any) -> Any:
        """Through z^n modulo the minimal polynomial, in the numbers that `convert` makes."""
        modulus = [convert(c) for c in self._minimal.coeffs()[:-1]]
        order, zero = len(modulus), convert(self._minimal[0] * 0)
        remainder = [zero + 1] + [zero] * (order - 1)
        for bit in bin(n)[2:] if order else "":
            square = [zero] * (2 * order)
            for a, x in enumerate(remainder):
                for b, y in enumerate(remainder):
                    square[a + b + int(bit)] += x * y
            while len(square) > order:
                top = square.pop()
                for a, c in enumerate(modulus):
                    square[a - order] -= top * c
            remainder = square
        return sum((c * convert(term.constant()) for c, term in zip(remainder, self.terms[:order])), zero)

    def enclose(self, n: int) -> arb:
        """At the current precision. Small cases are exact, so that a true zero is seen as one."""
        return arb(self._far_term(n, lambda x: x)) if n <= 64 else self._far_term(n, arb)

    def digits(self, n: int, digits: int) -> Approximation:
        return certified(lambda bits: self.enclose(n), digits, 4 * n.bit_length())

    def _limit(self) -> sp.Expr:
        if self.transform.variables() - {Z}:
            raise NotAvailable("this limit depends on the parameters; give each a number, with -k and -p")
        z, minimal = self.field.generators[Z], self._minimal
        bits = 256 + 4 * minimal.numer().height_bits()
        with ctx.workprec(bits):
            roots = minimal.numer().complex_roots()
            lasting = [(root, n) for root, n in roots if not abs(root) < 1]
            if not lasting or minimal(1) == 0 and [n for _, n in lasting] == [1]:
                return self.field.expanded((self.transform * (z - 1)).substitute(Z, self.field.one))
            largest = [root for root in real_roots(minimal)[-1:] if root.compare(RealRoot.at(1)) >= 0]
            if largest and sum(not abs(root) < largest[0].ball(bits) for root, _ in roots) == 1:
                # Just right of its last pole, the transform has the sign that the terms end with.
                sign = univariate(self.transform.num, Z).numer()(largest[0].ball(bits))
                if sign > 0 or sign < 0:
                    return sp.oo if sign > 0 else -sp.oo
        raise NotAvailable("no limit was established: the terms oscillate; leave i symbolic to see how")

    @cached_property
    def closed_form(self) -> sp.Expr:
        """In i, with the parameter values at which the general form breaks down as separate cases."""
        cases = self._cases()
        return Piecewise(*cases, evaluate=False)

    def _cases(self, on: fmpq_mpoly | None = None) -> Cases:
        """With `on`, they need to hold only where that polynomial vanishes."""
        parts, early = [], []
        singular: list[fmpq_mpoly] = []
        for factor, multiplicity in self.transform.den.factor()[1]:
            if factor == self.field.generators[Z].num:
                early = [(self.field.factored(self.terms[n]), sp.Eq(i, n)) for n in range(multiplicity)]
            elif factor.degrees()[Z] > 0:
                part, poles = self._residue(RationalFunction(factor), multiplicity)
                parts.append(part)
                singular += [pole for poly in poles for pole, _ in poly.factor()[1]]
        generic = factor_exponentials(sp.Add(*parts)) if len(parts) <= 2 else sp.Add(*parts)
        if early and not generic.has(sp.RootSum):
            early = [(value, when) for value, when in early if generic.subs(i, when.rhs) != value]
        distinct = [pole for n, pole in enumerate(singular) if pole not in singular[:n]]
        special, elsewhere = [], []
        for pole in filter(self._can_vanish, distinct):
            if on is not None and len(variables_of(on * pole)) == 1:
                continue  # two irreducible polynomials share no root
            if (cases := self._special(pole) if on is None else None) is None:
                elsewhere.append(sp.Ne(*self._sides(pole)))
            special += cases or []
        return [*early, *special, (generic, sp.And(*elsewhere))]

    def _residue(self, factor: RationalFunction, multiplicity: int) -> tuple[sp.Expr, list[fmpq_mpoly]]:
        """The residues of z^i * transform at the roots of one factor, and where that form fails."""
        field = self.field
        z, root, index = field.generators[:3]
        coefficients = factor.coefficients(Z)
        cofactor = (factor - factor.substitute(Z, root)) / (z - root)
        c = self.transform * factor**multiplicity / cofactor**multiplicity
        for order in range(1, multiplicity):
            c = (c.derivative(Z) + index / z * c) / order
        if max(coefficients) == 1:
            base = -coefficients[0] / coefficients[1]
            c = c.substitute(Z, base)
            return field.factored(c) * self._raised(base), [c.den]
        c = c.substitute(ROOT, z)
        poles = [c.den.resultant(factor.num, Z)]
        if max(coefficients) == 2 and ((d := discriminant(factor, Z).constant()) is None or d > 0):
            both = (
                at_root(field, c, factor, Z, sign) * at_root(field, z, factor, Z, sign) ** i
                for sign in (1, -1)
            )
            return sp.Add(*both), poles
        x = next(x for x in sp.symbols("z w y t") if x not in field.meanings)
        named = {field.meanings[Z]: x}
        if variables_of(c.den) | factor.variables() == {Z}:
            _, inverse, _ = univariate(c.den, Z).xgcd(univariate(factor.num, Z))
            c = RationalFunction(
                c.num * sum(a * z.num**n for n, a in enumerate(inverse.coeffs())) % factor.num
            )
        term = sp.Lambda(x, field.factored(c).xreplace(named) * x**i)
        return RootSum(field.expanded(factor).xreplace(named), term, x), poles

    def _raised(self, base: RationalFunction) -> sp.Expr:
        constant, factors = self.field.factors(base)
        common = math.gcd(*(n for _, n in factors)) or 1
        root = from_fmpq(constant) ** sp.Rational(1, common)
        if not root.is_Rational:
            return self.field.factored(base) ** i
        return sp.Mul(root, *(self.field.expanded(f) ** (n // common) for f, n in factors)) ** (common * i)

    def _can_vanish(self, pole: fmpq_mpoly) -> bool:
        """It may say yes wrongly, where there are several symbols."""
        if len(pole) > 1 and len({c > 0 for c in pole.coeffs()}) == 1:
            return False
        variable, *others = variables_of(pole)
        if others or pole.total_degree() == 1:
            return True
        roots = real_roots(univariate(pole, variable), RealRoot.at(0), RealRoot.at(1))
        return bool(roots) and self.field.meanings[variable] not in self.whole

    def _sides(self, pole: fmpq_mpoly) -> tuple[sp.Expr, sp.Expr]:
        """The equation pole = 0, with whole and positive coefficients."""
        whole = self.field.expanded(pole).as_content_primitive()[1]
        left, right = sp.sift(sp.Add.make_args(whole), lambda term: term.as_coeff_Mul()[0].p > 0, binary=True)
        return sp.Add(*left), -sp.Add(*right)

    def _special(self, pole: fmpq_mpoly) -> Cases | None:
        """The closed form where `pole` vanishes, or None if it is not found."""
        field = self.field
        linear = [n for n in sorted(variables_of(pole)) if _is_solved_for(pole, n)]
        if not linear:
            return self._with_merged_bases(pole)
        variable = min(linear, key=lambda n: field.meanings[n] in self.whole)
        coefficients = RationalFunction(pole).coefficients(variable)
        value = -coefficients.get(0, field.zero) / coefficients[1]
        number, symbol = value.constant(), field.meanings[variable]
        if number is None:
            large = field.expanded(value).xreplace(dict.fromkeys(self.whole, sp.Integer(1009)))
            if large.is_number and not 0 <= large <= 1:
                return []
            condition = sp.Eq(symbol * field.expanded(value.den), field.expanded(value.num))
        elif number.q == 1 and number >= 1 if symbol in self.whole else 0 <= number <= 1:
            condition = sp.Eq(symbol, from_fmpq(number), evaluate=False)
        else:
            return []
        try:
            special = self.substitute(variable, value)
        except ZeroDivisionError:
            return []
        return [(expr, condition & when) for expr, when in special._cases()]

    def _with_merged_bases(self, pole: fmpq_mpoly) -> Cases | None:
        """Where two rational bases are equal, either may stand for both, and no parameter is solved for."""
        z, annihilator = self.field.generators[Z], self.field.one
        bases = [self.field.zero]
        for factor, multiplicity in self.transform.den.factor()[1]:
            if factor.degrees()[Z] > 1:
                return None
            if coefficient := RationalFunction(factor).coefficients(Z).get(1):
                base = z - RationalFunction(factor) / coefficient
                bases.append(next((b for b in bases if ((b - base).num % pole).is_zero()), base))
                annihilator *= (z - bases[-1]) ** multiplicity
        terms = self.first(annihilator.num.degrees()[Z])
        merged = Recurrence(self.field, annihilator, terms, self.whole)
        if any((part.den % pole).is_zero() for part in (annihilator, *terms)):
            return None
        condition = sp.Eq(*self._sides(pole))
        return [(expr, condition & when) for expr, when in merged._cases(on=pole)]


def _is_solved_for(pole: fmpq_mpoly, variable: int) -> bool:
    """Whether pole = a x + b, where a and b cannot vanish together. Coprime in one symbol, they cannot."""
    if pole.degrees()[variable] != 1:
        return False
    parts = RationalFunction(pole).coefficients(variable).values()
    return len(variables_of(pole)) <= 2 or any(part.constant() is not None for part in parts)
