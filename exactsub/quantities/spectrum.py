"""The mean substitution matrix, primitivity and the Perron eigenvalue."""

import math
from dataclasses import dataclass

import sympy as sp

from exactsub.kernels.linear_algebra import Matrix, characteristic_polynomial, components, reachable
from exactsub.kernels.rational_functions import RationalFunction, univariate
from exactsub.kernels.real_roots import RealRoot, real_roots
from exactsub.notation.cases import Max
from exactsub.notation.field import Field
from exactsub.notation.flint_conversion import algebraic_number
from exactsub.notation.symbols import unused_symbol
from exactsub.notation.writing.printer import text
from exactsub.quantities.closed_forms.poles import Pole
from exactsub.quantities.closed_forms.surds import (
    as_quotient,
    discriminant,
    surd_parts,
    written_surd,
)
from exactsub.rules.ranges import LARGE_LENGTH, Ranges
from exactsub.rules.rule import Rule
from exactsub.support.errors import NotAvailable

Z = 0  # the eigenvalue is the first variable of a spectral field


def spectral_field(rule: Rule) -> Field:
    return rule.field(sp.Dummy("z"), order=1)


def mean_entries(rule: Rule, letters: str, field: Field) -> Matrix:
    """Entry (a, b) is the expected number of letters a in the image of b."""
    if rule.open_law:
        return [[field.of(rule.open_law.mean)]]
    columns = []
    for terms, draws in rule.offspring(letters, field.of):
        of_one_draw = [
            sum((chance * counts[a] for chance, counts in terms), field.zero) for a in range(len(letters))
        ]
        columns.append([mean * field.of(draws) for mean in of_one_draw])
    return [list(row) for row in zip(*columns)]


def mean_matrix(rule: Rule) -> sp.Matrix:
    field = spectral_field(rule)
    return sp.Matrix([[field.factored(x) for x in row] for row in mean_entries(rule, rule.letters, field)])


def classes(rule: Rule, letters: str) -> list[str]:
    """The communicating classes that contain a cycle, each after those that it produces."""
    rule = rule.support()
    found = components(letters, lambda a: [b for b in rule.children(a) if b in letters])
    return ["".join(group) for group in found if set(rule.children(group[0])) & set(group)]


def period(rule: Rule, group: str) -> int:
    """Of a class: the greatest common divisor of the lengths of its cycles."""
    rule = rule.support()
    depth = {group[0]: 0}
    found = 0
    for letter in reachable(group[0], lambda a: [b for b in rule.children(a) if b in group]):
        for child in (b for b in rule.children(letter) if b in group):
            found = math.gcd(found, depth[letter] + 1 - depth.setdefault(child, depth[letter] + 1))
    return found


def is_primitive(rule: Rule, letters: str | None = None) -> bool:
    """Whether some power of the mean matrix is positive, with symbolic probabilities taken as positive."""
    rule = rule.support()
    letters = letters or rule.letters
    reach = {a: {a} for a in letters}
    for _ in range((len(letters) - 1) ** 2 + 1):  # Wielandt's bound
        reach = {
            a: {c for b in found for c in rule.children(b) if c in letters} for a, found in reach.items()
        }
    return all(len(found) == len(letters) for found in reach.values())


@dataclass(frozen=True)
class Perron:
    """The Perron eigenvalue of one class: its minimal polynomial, and its value at a sample point."""

    field: Field
    minimal: RationalFunction
    sample: RealRoot
    ranges: Ranges

    def evaluate(self, value: RationalFunction) -> sp.Expr:
        """A rational function of z, at the eigenvalue."""
        field = self.field
        coefficients = self.minimal.coefficients(Z)
        degree = max(coefficients)
        if degree == 1:
            return field.factored(value.substitute(Z, -coefficients.get(0, field.zero) / coefficients[1]))
        if degree == 2:
            a, b = surd_parts(value, self.minimal, Z)
            if self._has_pole_inside(a) or self._has_pole_inside(b):
                return as_quotient(field, value, self.minimal, Z)
            return written_surd(field, a, b, discriminant(self.minimal, Z))
        z = field.meanings[Z]
        if self.minimal.variables() != {Z}:
            shown = unused_symbol(("z", "w", "y", "t"), field.meanings)
            polynomial = text(field.expanded(self.minimal).subs(z, shown))
            raise NotAvailable(
                f"the Perron eigenvalue is the largest root of {polynomial}, "
                "which has no simple closed form; give the parameters numbers"
            )
        return field.factored(value).subs(z, algebraic_number(self.sample))

    def _has_pole_inside(self, part: RationalFunction) -> bool:
        """Whether it could make a + b sqrt(d) read 0/0 inside the parameters' ranges."""
        factors = (factor for factor, _ in part.den.factor()[1])
        return any(Pole(factor, self.field, self.ranges).can_vanish_inside() for factor in factors)


def perron(rule: Rule, letters: str, field: Field) -> Perron:
    """For one class. The eigenvalue is simple, so it stays with one factor as the parameters vary."""
    point = rule.interior_point | dict.fromkeys(rule.length_symbols, LARGE_LENGTH)
    characteristic = characteristic_polynomial(mean_entries(rule, letters, field), field.generators[Z])
    best: Perron | None = None
    for factor, _ in characteristic.num.factor()[1]:
        sampled = RationalFunction(factor)
        for symbol, value in point.items():
            sampled = sampled.substitute(field.index[symbol], field.of(value))
        roots = real_roots(univariate(sampled.num, Z))
        if roots and (best is None or roots[-1].compare(best.sample) > 0):
            best = Perron(field, RationalFunction(factor), roots[-1], rule.ranges)
    assert best is not None  # a nonnegative matrix has a real eigenvalue
    return best


def perron_eigenvalue(rule: Rule, letters: str | None = None) -> sp.Expr:
    """The spectral radius of the mean matrix."""
    if rule.law:
        return rule.law.mean
    letters = rule.letters if letters is None else letters
    length = rule.constant_length()
    if length is not None and letters == rule.occurring():
        return length  # every column sums to it
    field = spectral_field(rule)
    roots = [perron(rule, group, field) for group in classes(rule, letters)]
    if not roots:
        return sp.S.Zero
    if not rule.symbols:
        roots = [next(a for a in roots if all(a.sample.compare(b.sample) >= 0 for b in roots))]
    return Max(*(root.evaluate(field.generators[Z]) for root in roots))
