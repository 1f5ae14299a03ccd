"""How large an exact law is, and so what it costs to compute, to sum over and to write."""

import math
from typing import NamedTuple

from flint import fmpq

from exactsub.kernels.offspring import products_per_step
from exactsub.kernels.rational_functions import RationalFunction
from exactsub.rules.rule import Rule
from exactsub.support import costs
from exactsub.support.limits import capped

_BYTES_PER_INTEGER = 16  # beside its digits
_PEAK_OVER_RESULT = 8  # memory while a law is computed, over that of the finished law
_SHARE_OF_TERMS = 1 / 3  # that a typical entry has, of those that its degrees allow
_SPARSE_OVER_DENSE = 4  # the cost of a product in several variables, over that of one as long in a single one
_STEPS_PER_ZERO = 3  # to list an entry that is zero


class LawSize(NamedTuple):
    """Of the law after some iterations. The bits and the degrees grow with each random draw."""

    iterations: float
    letters: int  # each has a law of its own
    products: int  # of two laws, in one iteration
    bits: float  # of a coefficient, at most
    terms: float  # of an entry, at most

    @classmethod
    def of(cls, rule: Rule, iterations: int, marked: str | None = None) -> "LawSize":
        letters = rule.ancestors(marked or rule.letter)
        field = rule.field()
        offspring = rule.offspring(letters, field.of)
        chances: dict[str, list[RationalFunction]] = {letter: [] for letter in rule.letters}
        for letter, (terms, _) in zip(letters, offspring):
            chances[letter] = [chance for chance, _ in terms]

        def accumulated(per_draw: list[int]) -> float:
            return capped(rule.extreme(iterations, [0] * len(rule.letters), added=per_draw))

        bits = accumulated([_bits_per_draw(chances[letter]) for letter in rule.letters])
        monomials = math.prod(
            accumulated([_degree_per_draw(chances[letter], variable) for letter in rule.letters]) + 1
            for variable in range(len(field.meanings))
        )
        return cls(capped(iterations), max(len(letters), 1), products_per_step(offspring), bits, monomials)

    def _bytes(self, entries: float) -> float:
        return entries * self.terms * (self.bits / 8 + _BYTES_PER_INTEGER)

    def peak_bytes(self, entries: float) -> float:
        return _PEAK_OVER_RESULT * self._bytes(entries) * self.letters

    def computing_steps(self, entries: float) -> float:
        """The last iteration's products, whose factors are half as long as the law, outweigh the others'."""
        last = self.products * costs.product_steps(8 * self._bytes(entries) / 2)
        calls = self.iterations * (self.products + self.letters) * costs.FIELD_OPERATION
        return calls + last * (_SPARSE_OVER_DENSE if self.terms > 1 else 1)

    def writing_steps(self, entries: float) -> float:
        """Through sympy. A rational entry has two long numbers, and with no random draw all but one are 0."""
        if self.terms > 1:
            per_term = costs.SYMPY_TERM + costs.decimal_steps(self.bits)
            return entries * (costs.WRITTEN_ENTRY + _SHARE_OF_TERMS * self.terms * per_term)
        if not self.bits:
            return entries * _STEPS_PER_ZERO
        return entries * (costs.WRITTEN_ENTRY + 2 * costs.decimal_steps(self.bits))

    def summing_steps(self, entries: float) -> float:
        """To expand each entry, which is a product of its own length, and add it to a few totals."""
        return entries * (costs.WRITTEN_ENTRY + costs.product_steps(8 * self._bytes(1)))


def exact_bytes(rule: Rule, iterations: int, entries: float, marked: str | None = None) -> float:
    """Peak memory for a law with this many entries."""
    return LawSize.of(rule, iterations, marked).peak_bytes(entries)


def _bits_per_draw(chances: list[RationalFunction]) -> int:
    """The logarithm of the sum of their coefficients' sizes, over a common denominator."""
    if not chances:
        return 0
    parts = [part for chance in chances for part in (chance.num, chance.den)]
    denominator = math.lcm(*(int(c.q) for part in parts for c in part.coeffs()))
    weight = sum((abs(c) for chance in chances for c in chance.num.coeffs()), fmpq(0))
    return int((weight * denominator).ceil() - 1).bit_length()


def _degree_per_draw(chances: list[RationalFunction], variable: int) -> int:
    parts = [part for chance in chances for part in (chance.num, chance.den)]
    return int(max((part.degrees()[variable] for part in parts), default=0))
