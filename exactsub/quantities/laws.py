"""The law of the count X_i, by iterating the generating function. One class for each kind of coefficient."""

import math
from abc import ABC, abstractmethod
from collections.abc import Callable, Mapping
from typing import Generic, TypeAlias, TypeVar, cast

import sympy as sp
from flint import arb, arb_poly, fmpq_poly, fmpz, fmpz_poly

from exactsub.kernels.integers import lowest_terms
from exactsub.kernels.offspring import Chance, Truncation, product, step
from exactsub.kernels.rational_functions import RationalFunction
from exactsub.kernels.scaled_polynomials import ScaledPolynomial
from exactsub.kernels.trees import TreeTable, table_bytes, table_steps
from exactsub.notation.field import FACTOR_DEGREE, Field, polynomial, require_terms
from exactsub.notation.flint_conversion import to_fmpq
from exactsub.notation.long_polynomials import is_long, printable_product
from exactsub.notation.symbols import q
from exactsub.quantities.law_costs import LawSize
from exactsub.rules.offspring_laws import ARGUMENT
from exactsub.rules.rule import Rule, require_iterations
from exactsub.support.limits import (
    DEFAULT_STEPS,
    capped,
    capped_power,
    expect_steps,
    limit_steps,
    require_memory,
)
from exactsub.support.progress import track

USE_DIGITS = "use --digits with a number for p"
_BYTES_PER_JOINT_ENTRY = 600
_BITS_OF_SURE_COUNT = 1000  # far beyond, `Rule.extreme` gives up, and its two ends would seem to meet
_DEEPEST_NESTING = 50  # at the default limit; sympy's walks over a formula are recursive

Polynomial = TypeVar("Polynomial", ScaledPolynomial, RationalFunction, arb_poly, arb)
Raw = TypeVar("Raw", fmpz, fmpz_poly, RationalFunction)


def iterate(
    rule: Rule,
    iterations: int,
    marks: dict[str, Polynomial],
    convert: Callable[[sp.Expr], Chance],
    cut: Truncation[Polynomial] = None,
    prepare: Callable[[int], None] | None = None,
) -> Polynomial:
    """The expected product of the marks of the word's letters; other letters count 1.

    `convert` makes a constant of each probability. Before each step, `prepare` is told how many are left.
    """
    require_iterations(iterations)
    letters = rule.ancestors(marks)
    one = next(iter(marks.values())) * 0 + 1
    offspring = rule.offspring(letters, convert)
    values = [marks.get(letter, one) for letter in letters]
    for left in track(range(iterations, 0, -1), "iterating", iterations):
        if prepare:
            prepare(left)
        # A letter with no children here gets a constant, which multiplies like a polynomial.
        images = cast("list[Polynomial]", step(offspring, values, cut))
        values = [image if isinstance(image, type(one)) else one * image for image in images]
    result = product(values, rule.counts(rule.start, letters), cut)
    return one if isinstance(result, int) else result


class _Law(ABC, Generic[Raw]):
    @abstractmethod
    def raw(self, x: int) -> Raw:
        """P(X = x), in a form that adds quickly."""

    @abstractmethod
    def to_sympy(self, raw: Raw, divisor: int = 1) -> sp.Expr:
        """A sum of raw entries, over `divisor`."""

    def entry(self, x: int) -> sp.Expr:
        return self.to_sympy(self.raw(x))

    def weighted_sums(
        self, counts: range, weights: Callable[[int], Mapping[int, int]], divisor: int
    ) -> dict[int, sp.Expr]:
        """For each key, the sum of P(X = x) weights(x)[key] / divisor over the x in `counts`."""
        totals = self.raw_sums(counts, weights)
        finished = track(totals.items(), "writing the result", len(totals))
        return {key: self.to_sympy(total, divisor) for key, total in finished}

    def raw_sums(self, counts: range, weights: Callable[[int], Mapping[int, int]]) -> dict[int, Raw]:
        totals: dict[int, Raw] = {}
        for x in track(counts, "summing over the law", len(counts)):
            if raw := self.raw(x):
                for key, weight in weights(x).items():
                    totals[key] = totals[key] + raw * weight if key in totals else raw * weight
        return totals


class TreeLaw(_Law[fmpz_poly]):
    """The paper's model with symbolic p."""

    def __init__(self, k: int, p: sp.Symbol, iterations: int, last: int | None) -> None:
        self._table = TreeTable(k, iterations, last)
        self._p = p

    def raw(self, x: int) -> fmpz_poly:
        return self._table.in_p(x)

    def to_sympy(self, raw: fmpz_poly, divisor: int = 1) -> sp.Expr:
        return polynomial(raw if divisor == 1 else fmpq_poly(raw) / divisor, self._p)

    def for_printing(self, x: int) -> sp.Expr:
        """The product that a printer would make of the entry, without the way there and back."""
        entry = self._table.factored(x)
        is_small = entry.rest.degree() + entry.p_power + entry.q_power <= FACTOR_DEGREE
        # The printer may find more factors in a small entry, and the first is shorter when multiplied out.
        if is_small or not entry.rest or (x == 0 and is_long(entry.rest)):
            return self.to_sympy(entry.expanded())
        return printable_product(entry, self._p)

    def in_p_and_q(self, x: int) -> sp.Expr:
        return sp.Add(*(int(count) * self._p**a * q**b for count, a, b in self._table.terms(x)))


class RationalLaw(_Law[fmpz]):
    """Integer numerators over one denominator, reduced only when they are read."""

    def __init__(self, rule: Rule, iterations: int, last: int | None) -> None:
        s = ScaledPolynomial(fmpz_poly([0, 1]), fmpz(1))
        cut: Truncation[ScaledPolynomial] = None if last is None else lambda poly: poly.truncate(last + 1)
        self._law = iterate(rule, iterations, {rule.letter: s}, to_fmpq, cut)
        # Every prime of the law's denominator divides it.
        self._radical = math.lcm(*(int(to_fmpq(chance).q) for chance in rule.chances))

    def raw(self, x: int) -> fmpz:
        return self._law.numerators[x]

    def to_sympy(self, raw: fmpz, divisor: int = 1) -> sp.Expr:
        fraction = lowest_terms(raw, self._law.denominator * divisor, self._radical * divisor)
        return sp.Rational.from_coprime_ints(*fraction)


class SymbolicLaw(_Law[RationalFunction]):
    """Any rule with symbolic probabilities."""

    def __init__(self, rule: Rule, iterations: int, last: int | None) -> None:
        self._field = field = rule.field(sp.Dummy("s"))
        s = field.generators[0]
        cut: Truncation[RationalFunction] = (
            None
            if last is None
            else lambda value: RationalFunction(value.num % s.num ** (last + 1), value.den)
        )
        self._entries = iterate(rule, iterations, {rule.letter: s}, field.of, cut).coefficients(0)

    def raw(self, x: int) -> RationalFunction:
        return self._entries.get(x, self._field.zero)

    def to_sympy(self, raw: RationalFunction, divisor: int = 1) -> sp.Expr:
        return self._field.expanded(raw / divisor)


ExactLaw: TypeAlias = TreeLaw | RationalLaw | SymbolicLaw


def exact_law(rule: Rule, iterations: int, last: int | None = None) -> ExactLaw:
    """With `last`, only the entries up to it are right."""
    rule.require_length()
    job = f"the exact law of X_{iterations}" if last is None else f"the exact P(X_{iterations} = {last})"
    if rule.percolation:
        k, p = rule.percolation
        if isinstance(p, sp.Symbol):
            require_memory(table_bytes(int(k), iterations, last), job, USE_DIGITS)
            expect_steps(table_steps(int(k), iterations, last), job, USE_DIGITS)
            return TreeLaw(int(k), p, iterations, last)
    size, entries = LawSize.of(rule, iterations), entry_count(rule, iterations, last)
    require_memory(size.peak_bytes(entries), job, USE_DIGITS)
    expect_steps(size.computing_steps(entries), job, USE_DIGITS)
    if rule.parameters:
        return SymbolicLaw(rule, iterations, last)
    return RationalLaw(rule, iterations, last)


def entry_count(rule: Rule, iterations: int, last: int | None) -> float:
    if last == 0:
        return 1
    greatest = rule.greatest_count(iterations)
    return capped(greatest if last is None else min(greatest, last)) + 1


def _range_of_count(rule: Rule, iterations: int, letter: str) -> float:
    """How many values it can have, at most."""
    greatest = rule.greatest_count(iterations, letter)
    if greatest.bit_length() > _BITS_OF_SURE_COUNT:
        return capped(greatest)
    return capped(greatest - rule.extreme(iterations, [int(a == letter) for a in rule.letters], min)) + 1


def joint_law(rule: Rule, iterations: int) -> tuple[Field, dict[tuple[int, ...], RationalFunction]]:
    """The chance of each tuple of counts, of all letters in the rule's order, and the chances' field."""
    ranges = sorted(_range_of_count(rule, iterations, letter) for letter in rule.letters)
    if rule.fixed_length(iterations) is not None:
        ranges.pop()  # the other counts fix this one
    size, entries = LawSize.of(rule, iterations, rule.letters), math.prod(ranges)
    job, cheaper = f"the joint law at i = {iterations}", "choose a smaller i"
    require_memory(size.peak_bytes(entries) + _BYTES_PER_JOINT_ENTRY * entries, job, cheaper)
    expect_steps(size.computing_steps(entries) + size.writing_steps(entries), job, cheaper)
    field = rule.field(*(sp.Dummy(a) for a in rule.letters))
    total = iterate(rule, iterations, dict(zip(rule.letters, field.generators)), field.of)
    require_terms(len(total.num))
    law = total.by_powers(range(len(rule.letters)))
    return field, {counts: law[counts] for counts in sorted(law)}


def nested_generating_function(rule: Rule, iterations: int, mark: sp.Expr) -> sp.Expr:
    """G_i(mark), unexpanded: the form that a symbolic k allows, or a law with no bound."""
    limit_steps(
        DEFAULT_STEPS * capped(iterations) / _DEEPEST_NESTING, "a nested formula", "give numbers for k and p"
    )
    if rule.open_law:
        require_terms(capped_power(rule.open_law.function.count(ARGUMENT), iterations))
        for _ in range(iterations):
            mark = rule.offspring_function(mark)
        return mark ** len(rule.start)
    letters = rule.ancestors(rule.letter)
    widest = max(len(production.pieces) * len(rule.letters) for production in rule.productions)
    # About how many copies of one level's formula the next level holds.
    copies = 1 if len(letters) == 1 and widest <= 4 else widest
    require_terms(float(copies) ** min(iterations, 100))
    offspring = rule.offspring(letters, lambda chance: chance)
    values = [mark if letter == rule.letter else sp.S.One for letter in letters]
    for _ in range(iterations):
        values = step(offspring, values)
    return sp.S.One * product(values, rule.counts(rule.start, letters))
