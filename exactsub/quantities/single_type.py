"""A count that is a plain branching process: its offspring law, its regimes, and its first entries."""

import itertools
import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import cached_property

import sympy as sp
from flint import arb, arb_series

from exactsub.kernels import power_series
from exactsub.kernels.power_series import Series
from exactsub.notation.field import Field, require_terms
from exactsub.notation.numbers import sign
from exactsub.notation.series import ExactExpander, constants_in, in_balls, series_length
from exactsub.quantities.closed_forms.regions import Piece, Region, positive, zero
from exactsub.rules.offspring_laws import ARGUMENT, Binomial, GeneratingFunction, OffspringLaw
from exactsub.rules.rule import Rule, require_iterations
from exactsub.support import costs
from exactsub.support.errors import NotAvailable
from exactsub.support.limits import (
    DEFAULT_STEPS,
    capped,
    capped_power,
    expect_steps,
    limit_steps,
    require_steps,
)
from exactsub.support.progress import track

_STEPS_PER_NESTING = DEFAULT_STEPS / 34  # it bounds the depth, since sympy's walks are recursive
_STEPS_PER_EXACT_PRODUCT = 10
_STEPS_PER_NODE = 3  # of a formula that is evaluated in balls


@dataclass(frozen=True)
class SingleType:
    rule: Rule

    def __post_init__(self) -> None:
        rule = self.rule
        if rule.ancestors(rule.letter) != rule.letter or rule.letter not in rule.start:
            raise NotAvailable(
                "this is derived for a count that is a branching process by itself, so "
                f"{rule.called(rule.letter)} must stand in the start word, and no other letter may produce it"
            )

    @property
    def ancestors(self) -> int:
        return self.rule.start.count(self.rule.letter)

    @cached_property
    def law(self) -> OffspringLaw:
        rule = self.rule
        if rule.law:
            return rule.law
        if rule.percolation:
            return Binomial(tuple(rule.percolation))
        return GeneratingFunction((rule.offspring_function(ARGUMENT),))

    def field(self, order: int) -> Field:
        """One that holds the offspring's moments up to this order."""
        return Field([*self.rule.symbols, *constants_in(self.law.moments(order))])

    def regime(self) -> int:
        """The sign of mean - 1, for a rule whose parameters have numbers."""
        found = sign(self.law.mean - 1)
        if found is None:
            raise NotAvailable("the mean number of children could not be told from 1")
        return found

    def by_regime(
        self, *, below: Callable[[], sp.Expr], at: Callable[[], sp.Expr], above: Callable[[], sp.Expr]
    ) -> sp.Expr:
        """One value for each side of mean 1, and one at it. Only those that can apply are computed."""
        if not self.law.mean.free_symbols:
            return (below, at, above)[self.regime() + 1]()
        field = self.field(1)
        excess = field.of(self.law.mean) - 1
        region = Region.of(field, self.rule.ranges, defined=[excess])
        regimes = [(below, positive(-excess)), (at, zero(excess)), (above, positive(excess))]
        return region.in_cases(
            [Piece(value(), (x,)) for value, x in regimes if not region.where(x).is_empty()]
        )

    def cumulant_series(self, field: Field, order: int) -> Series:
        """log E[exp(t Y)], for the number Y of children."""
        moments = [field.of(x) / math.factorial(n) for n, x in enumerate(self.law.moments(order))]
        return power_series.log(moments, field.zero)

    def exact_entries(self, iterations: int, length: int) -> list[sp.Expr]:
        """P(X_i = x) for x below `length`. The exact function is applied to a truncated series."""
        function = self.law.function
        self._require_room(iterations, length)
        expander = ExactExpander(function, ARGUMENT, uses=iterations)
        field = expander.field
        series = [field.zero, field.one, *[field.zero] * length][:length]
        for _ in track(range(iterations), "iterating", iterations):
            series = expander.of(series)
        entries = power_series.whole_power(series, self.ancestors)
        require_terms(sum(len(entry.num) for entry in entries))
        return [field.factored(entry) for entry in entries]

    def _require_room(self, iterations: int, length: int) -> None:
        """An entry is a polynomial in one constant for each iteration, which holds those before it."""
        function = self.law.function
        powers = (abs(int(x.exp)) for x in function.atoms(sp.Pow) if x.exp.is_Integer and x.has(ARGUMENT))
        growth = max(function.count(ARGUMENT), *powers, 1)
        variables = len(self.rule.symbols) + (0 if function.is_rational_function() else iterations)
        terms = math.prod(1 + capped(length - 1) / n for n in range(1, min(variables, 100) + 1))
        products = capped(length) * capped(length) * capped(iterations) * terms
        steps = _STEPS_PER_EXACT_PRODUCT * products * capped_power(growth * growth, iterations - 1)
        job, cheaper = f"the exact law of X_{iterations}", "use --digits, with a number for each parameter"
        limit_steps(steps + _STEPS_PER_NESTING * capped(iterations), job, cheaper)
        expect_steps(steps, job, cheaper)

    def entry_balls(self, iterations: int, length: int, bits: int) -> list[arb]:
        """The same entries, at the working precision, which has about so many bits."""
        require_iterations(iterations)
        per_product = costs.BALL_PRODUCT_IN_SERIES + costs.product_steps(bits)
        steps = capped(iterations) * (self._evaluation_steps(bits) + capped_power(length, 2) * per_product)
        least = capped(iterations) * (
            _STEPS_PER_NODE + capped_power(length, 2) * costs.BALL_PRODUCT_IN_SERIES
        )
        require_steps(steps, f"the law of X_{iterations} in digits", "choose a smaller i or x", least=least)
        if length == 1:
            return [next(itertools.islice(self.extinction_balls(), iterations, None)) ** self.ancestors]
        with series_length(length):
            series = arb_series([0, 1])
            for _ in track(range(iterations), "iterating", iterations):
                series = in_balls(self.law.function, ARGUMENT, series)
            total = series**self.ancestors
        return [total[x] for x in range(length)]

    def _evaluation_steps(self, bits: int) -> float:
        """Of the generating function, at one ball."""
        nodes = [node for node in self.law.function.atoms(sp.Expr) if node.has(ARGUMENT)]
        elementary = sum(
            node.is_Function or (isinstance(node, sp.Pow) and not node.exp.is_Integer) for node in nodes
        )
        per_node = _STEPS_PER_NODE + costs.product_steps(bits)
        return len(nodes) * per_node + elementary * costs.logarithm_steps(bits)

    def require_extinction_balls(self, count: float, bits: int, job: str, alternative: str) -> None:
        """Each has two ends, and each end takes a product at the least."""
        least = 2 * count * (_STEPS_PER_NODE + costs.product_steps(bits))
        require_steps(2 * count * self._evaluation_steps(bits), job, alternative, least=least)

    def extinction_balls(self) -> Iterator[arb]:
        """P(X_i = 0) from one individual, for i = 0, 1, ... The function increases, so ends go to ends."""
        function = self.law.function
        ball = arb(0)
        while True:
            yield ball
            low, high = ball.lower().max(arb(0)), ball.upper()
            top = in_balls(function, ARGUMENT, high) if high < 1 else arb(1)
            ball = top.union(in_balls(function, ARGUMENT, low)) if low < 1 else arb(1)
