"""The regions that a proof cuts its domain into."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from enum import IntEnum
from typing import NamedTuple, TypeAlias

import sympy as sp

from exactsub.kernels.real_roots import RealRoot
from exactsub.notation.flint_conversion import algebraic_number
from exactsub.notation.writing.printer import text

Interval: TypeAlias = tuple[RealRoot | None, RealRoot | None]  # open; None is infinite


class Thin(IntEnum):
    """Whether an equation holds throughout a region, and of which kind."""

    NO = 0
    WHOLE = 1  # between whole numbers
    EDGE = 2  # the domain itself fixes a real symbol, so there may be nothing beside the region
    BOUNDARY = 3  # the proof cut a real range here, so it has a region on each side


class Origin(NamedTuple):
    """How a new symbol t replaces an older one: symbol = scale * t + shift."""

    symbol: sp.Symbol
    scale: int
    shift: int


@dataclass(frozen=True)
class Region:
    """Whole-number symbols have a least value, never negative. Real symbols have an open interval."""

    lower: Mapping[sp.Symbol, int]
    intervals: Mapping[sp.Symbol, Interval]
    fixed: tuple[tuple[sp.Symbol, sp.Expr], ...] = ()  # each in terms of the symbols that were left then
    assumed: tuple[tuple[sp.Expr, int], ...] = ()  # an expression, and its sign
    nonnegative: tuple[sp.Expr, ...] = ()  # what is left of the least values of fixed whole symbols
    algebraic: Mapping[sp.Symbol, RealRoot] = field(default_factory=dict)  # symbols fixed at irrationals
    origins: Mapping[sp.Symbol, Origin] = field(default_factory=dict)  # of new symbols
    cuts: tuple[frozenset[str], ...] = ()  # for each equation that ties real symbols down, their names
    thin: Thin = Thin.NO
    labels: tuple[str, ...] = ()  # its conditions, as a verdict shows them

    def shown(self, expr: sp.Expr) -> sp.Expr:
        """In the user's symbols."""
        for t, (symbol, scale, shift) in reversed(list(self.origins.items())):
            expr = expr.subs(t, (symbol - shift) / scale)
        return expr

    def labelled(self, symbol: sp.Symbol, operator: str, value: sp.Expr) -> tuple[str, ...]:
        """The labels with this one, and without the bounds that it makes needless."""
        if symbol in self.origins:
            original, scale, shift = self.origins[symbol]
            operator = operator.replace(">", "<") if scale < 0 else operator
            return self.labelled(original, operator, scale * value + shift)
        marks = ("<", ">", "!") if operator == "=" and value.is_number else (operator[0],)
        outdated = tuple(f"{symbol} {mark}" for mark in marks)
        kept = (label for label in self.labels if not label.startswith(outdated))
        return (*kept, f"{symbol} {operator} {text(self.shown(value))}")

    def _cut_by(self, expr: sp.Expr) -> tuple[frozenset[str], ...]:
        real = frozenset(x.name for x in expr.free_symbols if x in self.intervals)
        return (*self.cuts, real) if real else self.cuts

    def pinned(self, symbol: sp.Symbol, value: sp.Expr) -> Region:
        """The part where symbol = value."""
        return replace(
            self,
            lower={x: n for x, n in self.lower.items() if x != symbol},
            intervals={x: ends for x, ends in self.intervals.items() if x != symbol},
            fixed=(*self.fixed, (symbol, value)),
            cuts=self._cut_by(symbol - value) if symbol in self.intervals else self.cuts,
            thin=max(self.thin, Thin.WHOLE if symbol in self.lower else Thin.BOUNDARY),
            labels=self.labelled(symbol, "=", value),
        )

    def split_whole(self, symbol: sp.Symbol, bound: int) -> list[Region]:
        """Each value below `bound`, and then all the rest."""
        rest = replace(
            self, lower={**self.lower, symbol: bound}, labels=self.labelled(symbol, ">=", sp.Integer(bound))
        )
        return [self.pinned(symbol, sp.Integer(n)) for n in range(self.lower[symbol], bound)] + [rest]

    def split_residues(self, symbol: sp.Symbol, modulus: int) -> list[Region]:
        """A part for each remainder."""
        parts = []
        shown = text(self.shown(symbol))
        for remainder in range(modulus):
            least = -((remainder - self.lower[symbol]) // modulus)
            part = self.reparametrised(symbol, scale=modulus, shift=remainder, least=least)
            label = (
                f"{('even', 'odd')[remainder]} {shown}"
                if modulus == 2
                else f"{shown} mod {modulus} = {remainder}"
            )
            parts.append(replace(part, labels=(*self.labels, label)))
        return parts

    def split_real(self, symbol: sp.Symbol, root: RealRoot) -> list[Region]:
        """Below the root, above it, and at it."""
        low, high = self.intervals[symbol]
        value = algebraic_number(root)

        def side(ends: Interval, operator: str) -> Region:
            labels = self.labelled(symbol, operator, value)
            return replace(self, intervals={**self.intervals, symbol: ends}, labels=labels)

        below, above = side((low, root), "<"), side((root, high), ">")
        if value.is_Rational:
            return [below, above, self.pinned(symbol, value)]
        at_root = replace(
            self,
            algebraic={**self.algebraic, symbol: root},
            cuts=self._cut_by(symbol),
            thin=Thin.BOUNDARY,
            labels=self.labelled(symbol, "=", value),
        )
        return [below, above, at_root]

    def split_sign(self, expr: sp.Expr, solution: tuple[sp.Symbol, sp.Expr] | None) -> list[Region]:
        """Where `expr` is positive, negative and zero. `solution` solves expr = 0 for a symbol."""

        def with_sign(sign: int, operator: str) -> Region:
            label = relation(self.shown(expr), operator)
            labels = self.labels
            if all(term.as_coeff_Mul()[1] in (1, *self.lower) for term in sp.Add.make_args(expr)):
                # A linear sign in whole symbols is asked for only if earlier bounds leave it open.
                side, mark, _ = label.rsplit(" ", 2)
                outdated = tuple(f"{side} {x} " for x in ("<>" if mark == "=" else mark))
                labels = tuple(x for x in labels if not x.startswith(outdated))
            return replace(self, assumed=(*self.assumed, (expr, sign)), labels=(*labels, label))

        positive, negative, zero = with_sign(1, ">"), with_sign(-1, "<"), with_sign(0, "=")
        if solution:
            symbol, value = solution
            kept = (value - self.lower[symbol],) if symbol in self.lower else ()
            solved = replace(self.pinned(symbol, value), nonnegative=(*self.nonnegative, *kept))
            return [positive, negative, replace(solved, labels=zero.labels)]
        thin = Thin.WHOLE if expr.free_symbols.isdisjoint(self.intervals) else Thin.BOUNDARY
        return [positive, negative, replace(zero, cuts=self._cut_by(expr), thin=max(self.thin, thin))]

    def fresh_symbol(self, name: str) -> sp.Symbol:
        taken = {x.name for x in (*self.lower, *self.intervals, *dict(self.fixed))}
        while name in taken:
            name += "0"
        return sp.Symbol(name)

    def reparametrised(self, symbol: sp.Symbol, *, scale: int, shift: int, least: int = 0) -> Region:
        """With symbol = scale * t + shift, for a new whole t from `least` on."""
        t = self.fresh_symbol(f"t_{symbol.name}")
        region = self.pinned(symbol, scale * t + shift)
        origins = {**self.origins, t: Origin(symbol, scale, shift)}
        return replace(region, lower={**region.lower, t: least}, origins=origins, thin=self.thin)

    def __str__(self) -> str:
        return " and ".join(self.labels) or "the whole domain"


def relation(expr: sp.Expr, operator: str = "=") -> str:
    """`expr op 0`, with the negative terms taken across."""
    constant, rest = expr.as_coeff_Add()
    if rest.could_extract_minus_sign():
        return relation(-expr, {"<": ">", ">": "<"}.get(operator, operator))
    scale, rest = rest.as_coeff_Mul()
    return f"{text(rest)} {operator} {text(-constant / scale)}"
