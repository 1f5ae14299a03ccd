"""The law of the count X_i, by iterating the generating function. One class for each kind of coefficient."""

import math
from collections.abc import Callable
from typing import Any

import sympy as sp
from flint import arb, arb_poly, ctx, fmpq, fmpq_poly, fmpz, fmpz_poly

from exactsub.kernels.integers import lowest_terms
from exactsub.kernels.offspring import Truncation, product, step
from exactsub.kernels.rational_functions import RationalFunction
from exactsub.kernels.scaled_polynomials import ScaledPolynomial
from exactsub.kernels.threads import all_cores
from exactsub.kernels.trees import TreeTable, table_bytes
from exactsub.notation.field import Field, polynomial, require_terms
from exactsub.notation.flint_conversion import to_fmpq
from exactsub.notation.symbols import q
from exactsub.rules.rule import Rule, require_iterations
from exactsub.support.limits import capped, require_memory, require_steps
from exactsub.support.progress import track

USE_DIGITS = "use --digits with a number for p"


def iterate(
    rule: Rule,
    iterations: int,
    marks: dict[str, Any],
    convert: Callable[[sp.Expr], Any],
    cut: Truncation = None,
    prepare: Callable[[int], None] | None = None,
) -> Any:
    """The expected product of the marks of the word's letters; other letters count 1."""
    require_iterations(iterations)
    letters = rule.ancestors(marks)
    one = next(iter(marks.values())) * 0 + 1
    offspring = rule.offspring(letters, convert)
    values = [marks.get(letter, one) for letter in letters]
    for left in track(range(iterations, 0, -1), "iterating", iterations):
        if prepare:
            prepare(left)
        values = [
            one * value if not isinstance(value, type(one)) else value
            for value in step(offspring, values, cut)
        ]
    result = product(values, rule.counts(rule.start, letters), cut)
    return one if isinstance(result, int) else result


def exact_bytes(rule: Rule, iterations: int, entries: float, marked: str | None = None) -> float:
    """Peak memory for a law with this many entries: bits and degrees grow with each random draw."""
    letters = rule.ancestors(marked or rule.letter)
    field = rule.field()
    bits, degrees = [0] * len(rule.letters), [[0] * len(rule.letters) for _ in field.meanings]
    for letter, (terms, _) in zip(letters, rule.offspring(letters, field.of)):
        position = rule.letters.index(letter)
        parts = [part for chance, _ in terms for part in (chance.num, chance.den)]
        denominator = math.lcm(*(int(c.q) for part in parts for c in part.coeffs()))
        weight = sum((abs(c) for chance, _ in terms for c in chance.num.coeffs()), fmpq(0))
        bits[position] = int((weight * denominator).ceil() - 1).bit_length()
        for n, row in enumerate(degrees):
            row[position] = int(max(part.degrees()[n] for part in parts))
    nothing = [0] * len(rule.letters)
    size = entries * (capped(rule.extreme(iterations, nothing, added=bits)) / 8 + 16)
    for row in degrees:
        size *= capped(rule.extreme(iterations, nothing, added=row)) + 1
    return 8 * size * max(len(letters), 1)


class ExactLaw:
    """`raw(x)` is P(X = x) in a form that adds quickly; `to_sympy` finishes it."""

    def raw(self, x: int) -> Any:
        raise NotImplementedError

    def to_sympy(self, raw: Any, divisor: int = 1) -> sp.Expr:
        raise NotImplementedError

    def entry(self, x: int) -> sp.Expr:
        return self.to_sympy(self.raw(x))


class TreeLaw(ExactLaw):
    """The paper's model with symbolic p."""

    def __init__(self, k: int, p: sp.Symbol, iterations: int, last: int | None) -> None:
        self._table, self._p = TreeTable(k, iterations, last), p

    def raw(self, x: int) -> fmpz_poly:
        return self._table.in_p(x)

    def to_sympy(self, raw: fmpz_poly, divisor: int = 1) -> sp.Expr:
        return polynomial(raw if divisor == 1 else fmpq_poly(raw) / divisor, self._p)

    def in_p_and_q(self, x: int) -> sp.Expr:
        return sp.Add(*(int(count) * self._p**a * q**b for count, a, b in self._table.terms(x)))


class RationalLaw(ExactLaw):
    """Integer numerators over one denominator, reduced only when they are read."""

    def __init__(self, rule: Rule, iterations: int, last: int | None) -> None:
        cut = None if last is None else lambda poly: poly.truncate(last + 1)
        s = ScaledPolynomial(fmpz_poly([0, 1]), fmpz(1))
        law = iterate(rule, iterations, {rule.letter: s}, to_fmpq, cut)
        self._numerators, self._denominator = law.numerators, law.denominator
        self._radical = math.lcm(*(chance.q for chance in rule.chances))

    def raw(self, x: int) -> Any:
        return self._numerators[x]

    def to_sympy(self, raw: Any, divisor: int = 1) -> sp.Expr:
        fraction = lowest_terms(raw, self._denominator * divisor, self._radical * divisor)
        return sp.Rational.from_coprime_ints(*fraction)


class SymbolicLaw(ExactLaw):
    """Any rule with symbolic probabilities."""

    def __init__(self, rule: Rule, iterations: int, last: int | None) -> None:
        self._field = field = rule.field(sp.Dummy("s"))
        s = field.generators[0]

        def cut(value: RationalFunction) -> RationalFunction:
            return RationalFunction(value.num % s.num ** (last + 1), value.den)  # type: ignore[operator]

        total = iterate(rule, iterations, {rule.letter: s}, field.of, None if last is None else cut)
        self._entries = total.coefficients(0)

    def raw(self, x: int) -> RationalFunction:
        return self._entries.get(x, self._field.zero)

    def to_sympy(self, raw: RationalFunction, divisor: int = 1) -> sp.Expr:
        return self._field.expanded(raw / divisor)


def exact_law(rule: Rule, iterations: int, last: int | None = None) -> ExactLaw:
    """With `last`, only the entries up to it are right."""
    rule.require_length()
    job = f"the exact law of X_{iterations}" if last is None else f"the exact P(X_{iterations} = {last})"
    if rule.percolation and rule.percolation[1].is_Symbol:
        k, p = rule.percolation
        require_memory(table_bytes(int(k), iterations, last), job, USE_DIGITS)
        return TreeLaw(int(k), p, iterations, last)
    require_memory(exact_bytes(rule, iterations, entry_count(rule, iterations, last)), job, USE_DIGITS)
    return (SymbolicLaw if rule.parameters else RationalLaw)(rule, iterations, last)


def entry_count(rule: Rule, iterations: int, last: int | None = None) -> float:
    return capped(min(rule.greatest_count(iterations), math.inf if last is None else last)) + 1


def ball_law(rule: Rule, iterations: int, bits: int, last: int | None = None) -> arb_poly:
    """Enclosures with about `bits` right in every entry: `arb_poly` keeps relative accuracy in the tails."""
    entries = entry_count(rule, iterations, last)
    longest = max(int(x.draws) * len(word) for x in rule.productions for word, _ in x.pieces)

    def precision(left: int) -> int:
        """Each k-th power multiplies the error by k, so the late, large steps need the fewest bits."""
        return bits + 4 + iterations.bit_length() + math.ceil(capped(left) * math.log2(max(longest, 1)))

    job = f"the law of X_{iterations} in digits"
    size = entries * (precision(iterations) + 400) * 4 * len(rule.letters)
    require_memory(size, job, "ask for one probability, with -x")
    require_steps(capped(iterations) * precision(iterations) / 100, job, "choose a smaller i")
    cut = None if last is None else lambda poly: poly.truncate(last + 1)
    with ctx.workprec(precision(iterations)), all_cores(entries > 10_000):
        marks = {rule.letter: arb_poly([0, 1])}
        return iterate(
            rule,
            iterations,
            marks,
            lambda c: arb(to_fmpq(c)),
            cut,
            lambda left: setattr(ctx, "prec", precision(left)),
        )


def joint_law(rule: Rule, iterations: int) -> tuple[Field, dict[tuple[int, ...], RationalFunction]]:
    """The counts of all letters, in the rule's order."""
    sizes = sorted(capped(rule.greatest_count(iterations, a)) + 1 for a in rule.letters)
    entries = math.prod(sizes[:-1] if rule.fixed_length(iterations) is not None else sizes)
    job = f"the joint law at i = {iterations}"
    require_memory(
        exact_bytes(rule, iterations, entries, rule.letters) + 600 * entries, job, "choose a smaller i"
    )
    field = rule.field(*(sp.Dummy(a) for a in rule.letters))
    total = iterate(rule, iterations, dict(zip(rule.letters, field.generators)), field.of)
    require_terms(len(total.num))
    law = total.by_powers(range(len(rule.letters)))
    return field, {counts: law[counts] for counts in sorted(law)}


def nested_generating_function(rule: Rule, iterations: int, mark: sp.Expr) -> sp.Expr:
    """G_i(mark), unexpanded: the form that a symbolic k allows."""
    widest = max(len(production.pieces) * len(rule.letters) for production in rule.productions)
    branching = 1 if len(rule.ancestors(rule.letter)) == 1 and widest <= 4 else widest
    require_steps(2e6 * capped(iterations), "a nested formula", "give numbers for k and p")
    require_terms(float(branching) ** min(iterations, 100))
    letters = rule.ancestors(rule.letter)
    offspring = rule.offspring(letters, lambda chance: chance)
    values = [mark if letter == rule.letter else sp.S.One for letter in letters]
    for _ in range(iterations):
        values = step(offspring, values)
    return sp.S.One * product(values, rule.counts(rule.start, letters))
