"""Check what is stated about a sequence in i: a recurrence, a closed form, a single term, the limit."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import sympy as sp
from flint import fmpq, fmpq_poly

from exactsub.kernels.rational_functions import RationalFunction
from exactsub.notation.field import NotRational
from exactsub.notation.flint_conversion import from_fmpq, to_fmpq
from exactsub.notation.symbols import i
from exactsub.prover.verdicts import Verdict
from exactsub.rules.rule import Rule
from exactsub.steps.checks.first_values import FirstValues
from exactsub.steps.checks.outcomes import all_of, argued, equal, exactly, outcome, resting_on

_FAR = 1000  # the iteration at which an unbounded sequence has to show its sign


@dataclass(frozen=True)
class CheckedSequence:
    """`weights` propose that term(i + order) is the sum of weights[n] term(i + n). They are not trusted."""

    rule: Rule
    values: FirstValues
    weights: Sequence[sp.Expr]

    @property
    def order(self) -> int:
        return len(self.weights)

    def obeys(self, weights: Sequence[sp.Expr], constant: sp.Expr = sp.S.Zero) -> Verdict:
        """What a recurrence leaves over obeys the sequence's own, so enough zeros make it zero for good."""
        ring, needed = self.values.field, self.values.order_bound + (1 if constant != 0 else 0)
        method = f"the recurrence, for i < {needed} from {self.values.route}, which forces it for all i"
        try:
            factors, shift = [ring.of(weight) for weight in weights], ring.of(constant)
        except NotRational:
            return outcome("undecided", method, "the recurrence is not linear with constant coefficients")
        terms = self.values.first(needed + len(factors))
        predicted = (sum((c * x for c, x in zip(factors, terms[n:])), shift) for n in range(needed))
        return exactly(all(a == b for a, b in zip(predicted, terms[len(factors) :])), method)

    @cached_property
    def recurrence(self) -> Verdict:
        return self.obeys(self.weights)

    def direct(self, n: int) -> sp.Expr:
        """The term, without the recurrence."""
        return self.values.field.expanded(self.values.first(n + 1)[n])

    def closed_form(self, form: sp.Expr) -> Verdict:
        """By induction. The prover's i starts at 1, so there is one more first value than the order."""
        method = f"the first values, from {self.values.route}"
        first = all_of(
            *(equal(form.subs(i, n), self.direct(n), self.rule, method) for n in range(self.order + 1))
        )
        if first.verdict == "refuted":
            return first
        *earlier, last = (_shifted(form, n) for n in range(self.order + 1))
        combined = sp.Add(*(weight * term for weight, term in zip(self.weights, earlier)))
        induction = equal(last, combined, self.rule, "the closed form obeys the recurrence, by normal form")
        if induction.verdict == "refuted" and form.has(sp.RootSum):
            induction = outcome("undecided", induction.method, "the sums over roots may be related")
        return all_of(resting_on(induction, self.recurrence), first)

    def by_recurrence(self, n: int) -> sp.Expr:
        """The term, if the recurrence holds."""
        ring = self.values.field
        if not self.rule.symbols:
            return from_fmpq(self._numbers.term(n))
        terms, factors = self.values.first(self.order), [ring.of(weight) for weight in self.weights]
        for start in range(n + 1 - self.order):
            terms.append(sum((c * x for c, x in zip(factors, terms[start:])), ring.zero))
        return ring.expanded(terms[n])

    @cached_property
    def _numbers(self) -> _NumberSequence:
        annihilator = fmpq_poly([*(-to_fmpq(weight) for weight in self.weights), 1])
        return _NumberSequence(annihilator, [_number(term) for term in self.values.first(self.order)])

    def limit(self, stated: sp.Expr, divisor: CheckedSequence | None = None) -> Verdict:
        """Of the terms, or of their quotients by a geometric sequence. Every parameter has a number."""
        numbers, premises = self._numbers, [self.recurrence]
        if divisor is not None:
            if divisor.order != 1 or divisor.weights[0] == 0:
                return outcome("undecided", "none applies", "the divisor is not geometric")
            numbers = numbers.over(divisor._numbers.term(0), to_fmpq(divisor.weights[0]))
            premises.append(divisor.recurrence)
        if stated.is_Rational:
            method = "less the limit, its recurrence has roots inside the unit circle only (Schur-Cohn test)"
            return resting_on(exactly(numbers.tends_to(to_fmpq(stated)), method), *premises)
        if stated not in (sp.oo, -sp.oo):
            return resting_on(exactly(False, "a finite limit would be rational"), *premises)
        diverges = resting_on(exactly(not numbers.converges(), "there is no finite limit"), *premises)
        if not diverges:
            return diverges
        sign = exactly(bool(from_fmpq(numbers.term(_FAR)) * stated == sp.oo), f"the sign at i = {_FAR}")
        return argued("the term with the greatest base outgrows the others", diverges, sign)


def _number(value: RationalFunction) -> fmpq:
    constant = value.constant()
    assert constant is not None
    return constant


@dataclass(frozen=True)
class _NumberSequence:
    annihilator: fmpq_poly  # monic, in the shift
    start: list[fmpq]

    def term(self, n: int) -> fmpq:
        remainder = fmpq_poly([1])
        for bit in bin(n)[2:]:
            remainder = (remainder * remainder).left_shift(int(bit)) % self.annihilator
        return sum((c * x for c, x in zip(remainder.coeffs(), self.start)), fmpq(0))

    def over(self, first: fmpq, ratio: fmpq) -> _NumberSequence:
        scaled = self.annihilator(fmpq_poly([0, ratio])) / ratio ** len(self.start)
        return _NumberSequence(scaled, [x / (first * ratio**n) for n, x in enumerate(self.start)])

    def tends_to(self, limit: fmpq) -> bool:
        gaps = [self.term(n) - limit for n in range(len(self.start) + 1)]
        return _NumberSequence(self.annihilator * fmpq_poly([-1, 1]), gaps).decays()

    def converges(self) -> bool:
        steps = [self.term(n + 1) - x for n, x in enumerate(self.start)]
        return _NumberSequence(self.annihilator, steps).decays()

    def decays(self) -> bool:
        """Whether each root of the least recurrence is inside the unit circle."""
        top = (self.annihilator * fmpq_poly(self.start[::-1])).right_shift(len(self.start))
        c = (self.annihilator / self.annihilator.gcd(top)).coeffs()
        while len(c) > 1:
            if abs(c[0]) >= abs(c[-1]):
                return False
            c = [a - c[0] / c[-1] * b for a, b in zip(c, c[::-1])][1:]
        return True


def _shifted(form: sp.Expr, shift: int) -> sp.Expr:
    """The form at i + shift, with its sums over roots in terms that the prover can take as unknowns.

    A sum of top(x) x^i / bottom(x) over the roots of a polynomial of degree d, shifted, is a combination of
    the d sums of x^j x^i / bottom(x). Each of those gets a symbol, the same for every shift.
    """
    unknowns = sp.numbered_symbols("rootsum")
    replacements = {i: i + shift}
    for total in sorted(form.atoms(sp.RootSum), key=sp.default_sort_key):
        (x,) = total.fun.variables
        polynomial = total.poly.as_expr(x)
        top, bottom = sp.fraction(sp.powsimp(total.fun(x) / x**i, combine="exp"))
        if bottom.has(i) or not top.is_polynomial(x):
            continue
        remainder = sp.Poly(sp.rem(top.subs(i, i + shift) * x**shift, polynomial, x), x)
        powers = range(total.poly.degree())
        replacements[total] = sp.Add(*(remainder.coeff_monomial(x**j) * next(unknowns) for j in powers))
    return form.xreplace(replacements)
