"""The limit of absence from a class that renews itself: each of its letters has exactly one child in it.

The line of those children is a Markov chain, and the other children are immigrants. The chance of absence is
multiplied at each step by the immigrants' own, so all the letters of the class have one limit.
"""

from dataclasses import dataclass

import sympy as sp
from flint import arb, arb_mat, ctx

from exactsub.kernels.linear_algebra import solve
from exactsub.kernels.offspring import step
from exactsub.notation.numbers import enclose
from exactsub.quantities.law_costs import exact_bytes
from exactsub.quantities.laws import USE_DIGITS
from exactsub.quantities.phases import Phased
from exactsub.quantities.spectrum import mean_entries
from exactsub.rules.rule import Rule
from exactsub.support.limits import require_memory, require_steps

_STEPS_PER_TERM = 30
_GUARD_BITS = 64


def renews_itself(rule: Rule, group: str) -> bool:
    return all(rule[a].draws * sum(map(word.count, group)) == 1 for a in group for word in rule[a].words)


@dataclass(frozen=True)
class Renewal:
    phased: Phased
    group: str
    immigrants: str  # the lasting letters that it leads to

    def stationary(self) -> sp.Expr:
        """With no lasting immigrants the chain's stationary law gives the limit, once the others are gone."""
        rule, period = self.phased.rule, self.phased.period
        field = rule.field()
        moves = mean_entries(rule, self.group, field)
        balance = [[x - (1 if a == b else 0) for b, x in enumerate(row)] for a, row in enumerate(moves)]
        size = len(self.group)
        weights = solve([[field.one] * size, *balance[1:]], [field.one, *[field.zero] * (size - 1)])
        letters = self._letters()
        steps = len(self.phased.original.letters)
        original = self.phased.original
        require_memory(exact_bytes(original, steps, 1, self.phased.marked_letters), "this limit", USE_DIGITS)
        values = [field.zero if a in self.phased.marked else field.one for a in letters]
        offspring = rule.offspring(letters, field.of)
        for _ in range(steps):
            values = step(offspring, values)
        # Each phase has the share 1/period of the weights, and only one of them is due.
        terms = (x * values[letters.index(a)] for a, x in zip(self.group, weights) if self._is_due(a, steps))
        return field.factored(sum(terms, field.zero) * period)

    def _letters(self) -> str:
        rule = self.phased.rule
        return Rule(rule.letters, rule.productions, self.group, rule.letter).ancestors(self.phased.marked)

    def _is_due(self, letter: str, steps: int) -> bool:
        return self.phased.phase_of(letter) == steps % self.phased.period

    def enclosure(self, bits: int) -> arb:
        """For immigrants that all grow at a rate below 1.

        The limit is at most the class's greatest value so far. It is at least the least, less the chance that
        any later immigrant leads to a marked letter, which the mean matrix bounds.
        """
        rule, letters = self.phased.rule, self._letters()
        with ctx.workprec(bits + _GUARD_BITS):
            offspring = rule.offspring(letters, enclose)
            weights = self._weights_of_immigrants()
            values = [arb(0 if a in self.phased.marked else 1) for a in letters]
            steps = 0
            while True:
                steps += 1
                require_steps(
                    _STEPS_PER_TERM * steps * len(rule.chances), "this limit", "ask for fewer digits"
                )
                values = step(offspring, values)
                value = dict(zip(letters, values))
                due = [value[a] for a in self.group if self._is_due(a, steps)]
                loss = sum((x * (1 - value[a]) for a, x in zip(self.immigrants, weights)), arb(0))
                ball = due[0]
                for x in due:
                    ball = ball.union(x).union(x * (1 - loss))
                has_settled = ball.rel_accuracy_bits() >= bits or ball.rel_accuracy_bits() >= _noise(due) - 8
                if steps >= len(self.phased.original.letters) and (has_settled or not loss.is_finite()):
                    return ball

    def _weights_of_immigrants(self) -> list[arb]:
        """The chances of presence obey u' <= M u, so they sum to at most (1 - M)^-1 u from here on."""
        rule = self.phased.rule
        field = rule.field()
        means = [
            [enclose(field.expanded(x)) for x in row] for row in mean_entries(rule, self.immigrants, field)
        ]
        size = len(means)
        gap = arb_mat([[(1 if a == b else 0) - means[a][b] for b in range(size)] for a in range(size)])
        longest = max(len(word) for a in self.group for word in rule[a].words)
        return gap.solve(arb_mat([[arb(longest)]] * size), nonstop=True).entries()


def _noise(values: list[arb]) -> int:
    """How many bits rounding has left."""
    return min(x.rel_accuracy_bits() for x in values)
