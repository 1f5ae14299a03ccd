"""The range of a sum or product, counted from 0, and what is known while its index runs."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, replace

import sympy as sp

from exactsub.prover.algebra import Algebra
from exactsub.prover.atoms import Value


class NotClosed(Exception):
    """The term is of no kind that this method can sum."""


@dataclass(frozen=True)
class Span:
    """`index` runs over 0, ..., count - 1. The formula's own index, `letter`, is `start` more."""

    algebra: Algebra
    letter: str
    start: Value
    count: Value | None  # never negative; None is infinite
    depth: int  # how many sums are open around it

    @property
    def index(self) -> sp.Symbol:
        return sp.Symbol(f"index {self.depth}")

    @property
    def position(self) -> Value:
        """The index, as a value."""
        self.algebra.lower[self.index] = 0
        return self.algebra.symbol(self.index)

    @property
    def variable(self) -> int:
        (variable,) = self.position.variables()
        return variable

    def varies(self, value: Value) -> bool:
        return self.index in self.algebra.symbols(value.variables())

    def with_count(self, count: Value | None) -> "Span":
        return replace(self, count=count)

    @contextmanager
    def running(self, first: int = 0) -> Iterator[None]:
        """While the index runs from `first` to its end."""
        algebra = self.algebra
        known, letters = algebra.nonnegative, algebra.letters
        algebra.nonnegative = [*known, self.position - first] if first else [*known]
        if self.count is not None:
            algebra.nonnegative.append(self.count - 1 - self.position)
        algebra.letters = {**letters, self.index: self._in_own_letter()}
        algebra.lower[self.index] = 0
        algebra.indices.append(self.index)
        try:
            yield
        finally:
            algebra.indices.pop()
            algebra.nonnegative, algebra.letters = known, letters

    def _in_own_letter(self) -> sp.Expr:
        return sp.Symbol(self._free_letter()) - self.algebra.expr(self.start).xreplace(self.algebra.letters)

    def _free_letter(self) -> str:
        """Sums that were merged may come from where the letter is free."""
        algebra = self.algebra
        region = algebra.region
        taken = {*region.lower, *region.intervals, *dict(region.fixed)}
        taken = taken.union(*(outer.free_symbols for outer in algebra.letters.values()))
        letter = self.letter
        while sp.Symbol(letter) in taken:
            letter += "0"
        return letter

    def shown(self) -> "ShownSpan":
        """For a step of the proof, which is written after the sums around this one have closed."""
        letters = {**self.algebra.letters, self.index: self._in_own_letter()}
        return ShownSpan(self, sp.Symbol(self._free_letter()), lambda expr: expr.xreplace(letters))


@dataclass(frozen=True)
class ShownSpan:
    span: Span
    letter: sp.Symbol
    renamed: Callable[[sp.Expr], sp.Expr]

    def expr(self, value: Value) -> sp.Expr:
        """In the user's letters, and factored."""
        return self.span.algebra.shown(value, self.renamed)

    def limit(self, position: Value | int | None) -> sp.Expr:
        """The value of the user's index at this position. None is infinity."""
        return sp.oo if position is None else sp.expand(self.expr(self.span.start + position))

    @property
    def last(self) -> sp.Expr:
        return self.limit(None if self.span.count is None else self.span.count - 1)
