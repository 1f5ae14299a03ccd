"""Laws by the Markov chain of the letter counts. The quantities compose generating functions instead."""

import operator
from functools import reduce
from typing import TypeAlias

import sympy as sp

from exactsub.kernels.rational_functions import RationalFunction
from exactsub.rules.rule import Rule

Counts: TypeAlias = tuple[int, ...]
Law: TypeAlias = dict[Counts, RationalFunction]


class CountChain:
    """A state holds the counts of the letters that can produce the counted one. It needs a number for k."""

    def __init__(self, rule: Rule) -> None:
        self.rule = rule
        self.field = rule.field()
        # The counted letter comes first.
        self.letters = "".join(dict.fromkeys(rule.letter + rule.ancestors(rule.letter)))
        nothing: Law = {rule.counts("", self.letters): self.field.one}
        self._after_draws = {a: [nothing] for a in self.letters}  # after 0, 1, ... draws of a piece
        self._laws: list[Law] = [{rule.counts(rule.start, self.letters): self.field.one}]

    def _convolved(self, left: Law, right: Law) -> Law:
        total: Law = {}
        for a, x in left.items():
            for b, y in right.items():
                counts = tuple(map(operator.add, a, b))
                total[counts] = total.get(counts, self.field.zero) + x * y
        return total

    def _offspring(self, letter: str, copies: int) -> Law:
        production = self.rule[letter]
        piece: Law = {}
        for word, chance in production.pieces:
            counts = self.rule.counts(word, self.letters)
            piece[counts] = piece.get(counts, self.field.zero) + self.field.of(chance)
        draws = copies * int(production.draws)
        laws = self._after_draws[letter]
        while len(laws) <= draws:
            laws.append(self._convolved(laws[-1], piece))
        return laws[draws]

    def _transition(self, state: Counts) -> Law:
        return reduce(self._convolved, map(self._offspring, self.letters, state))

    def _entries(self, law: Law, size: int = 0) -> list[sp.Expr]:
        """The law of the counted letter alone, padded with zeros to `size` entries."""
        totals = [self.field.zero] * max(size, _greatest_count(law) + 1)
        for counts, chance in law.items():
            totals[counts[0]] += chance
        return [self.field.expanded(total) for total in totals]

    def _law(self, iterations: int) -> Law:
        while len(self._laws) <= iterations:
            following: Law = {}
            for state, chance in self._laws[-1].items():
                for counts, step in self._transition(state).items():
                    following[counts] = following.get(counts, self.field.zero) + chance * step
            self._laws.append(following)
        return self._laws[iterations]

    def law(self, iterations: int) -> list[sp.Expr]:
        """P(X_i = x), up to the greatest x."""
        return self._entries(self._law(iterations))

    def matrix(self, iterations: int) -> sp.ImmutableMatrix:
        """For a rule of a single type. The first matrix has a column for the start only."""
        before = [1] if iterations == 1 else range(_greatest_count(self._law(iterations - 1)) + 1)
        columns = [self._transition((count,)) for count in before]
        rows = _greatest_count(columns[-1]) + 1
        return sp.ImmutableMatrix([self._entries(column, rows) for column in columns]).T

    def absence(self, iterations: int) -> sp.Expr:
        """P(X_i = 0) for a rule of a single type: only the first row of the last matrix is needed."""
        childless = self._transition((1,)).get((0,), self.field.zero)
        terms = (chance * childless**count for (count,), chance in self._law(iterations - 1).items())
        return self.field.expanded(sum(terms, self.field.zero))


def _greatest_count(law: Law) -> int:
    return max(counts[0] for counts in law)


def over_first_generation(rule: Rule, argument: sp.Expr) -> sp.Expr:
    """The sum of P(X_1 = x) argument^x, for a rule of a single type, with k a symbol or a number."""
    if not rule.percolation:
        return sp.Add(*(chance * argument**x for x, chance in enumerate(CountChain(rule).law(1))))
    length, chance = rule.percolation
    if chance in (0, 1):
        return argument ** (length * chance)
    j = rule.summation_index
    term = sp.binomial(length, j) * chance**j * (1 - chance) ** (length - j) * argument**j
    return sp.Sum(term, (j, 0, length))
