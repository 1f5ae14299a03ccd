"""The range of a sum or product, counted from 0, and what is known while its index runs."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, replace

import sympy as sp

from exactsub.notation.to_sympy import inert_range
from exactsub.prover.algebra import Algebra
from exactsub.prover.atoms import Value
from exactsub.prover.showing import Letters, free_letter, shown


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
        _, algebra.letters = self._letters()
        algebra.lower[self.index] = 0
        algebra.indices.append(self.index)
        try:
            yield
        finally:
            algebra.indices.pop()
            algebra.nonnegative, algebra.letters = known, letters

    def _letters(self) -> tuple[sp.Symbol, dict[sp.Symbol, sp.Expr]]:
        """The user's letter for this index, and what each open index is in such letters."""
        algebra, outer = self.algebra, self.algebra.letters
        letter = free_letter(algebra, self.letter, outer)
        return letter, {**outer, self.index: letter - shown(algebra, self.start, outer)}

    def shown(self) -> "ShownSpan":
        """For a step of the proof, which is written after the sums around this one have closed."""
        return ShownSpan(self, *self._letters())


@dataclass(frozen=True)
class ShownSpan:
    span: Span
    letter: sp.Symbol
    letters: Letters

    def expr(self, value: Value) -> sp.Expr:
        return shown(self.span.algebra, value, self.letters)

    def limit(self, position: Value | int | None) -> sp.Expr:
        """The value of the user's index at this position. None is infinity."""
        return sp.oo if position is None else sp.expand(self.expr(self.span.start + position))

    def whole(self, kind: type[sp.Expr], term: Value, extra: int = 0) -> sp.Expr:
        """The sum or product of the term, with `extra` more terms."""
        return inert_range(kind, self.expr(term), self.letter, self.limit(0), self.last + extra)

    @property
    def last(self) -> sp.Expr:
        return self.limit(None if self.span.count is None else self.span.count - 1)
