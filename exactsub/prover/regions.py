"""The regions that a proof cuts its domain into."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from enum import IntEnum

import sympy as sp

from exactsub.kernels.real_roots import RealRoot
from exactsub.notation.flint_conversion import algebraic_number
from exactsub.notation.writing.printer import text

Interval = tuple[RealRoot | None, RealRoot | None]  # open; None is infinite


class Thin(IntEnum):
    """Whether an equation holds throughout a region, and of which kind."""

    NO = 0
    WHOLE = 1  # between whole numbers
    EDGE = 2  # the domain itself fixes a real symbol, so there may be nothing beside the region
    BOUNDARY = 3  # the proof cut a real range here, so it has a region on each side


@dataclass(frozen=True)
class Region:
    """Whole-number symbols have a least value, never negative. Real symbols have an open interval."""

    lower: Mapping[sp.Symbol, int]
    intervals: Mapping[sp.Symbol, Interval]
    fixed: tuple[tuple[sp.Symbol, sp.Expr], ...] = ()  # each in terms of the symbols that were left then
    assumed: tuple[tuple[sp.Expr, int], ...] = ()  # an expression, and its sign
    algebraic: Mapping[sp.Symbol, RealRoot] = field(default_factory=dict)
    origins: Mapping[sp.Symbol, tuple[sp.Symbol, int, int]] = field(default_factory=dict)  # of new symbols
    cuts: tuple[frozenset[str], ...] = ()  # for each equation that ties real symbols down, their names
    thin: Thin = Thin.NO
    labels: tuple[str, ...] = ()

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
        outdated = ("<", ">", "!") if operator == "=" and value.is_number else (operator[0],)
        kept = (x for x in self.labels if not x.startswith(tuple(f"{symbol} {mark}" for mark in outdated)))
        return (*kept, f"{symbol} {operator} {text(self.shown(value))}")

    def _cut_by(self, expr: sp.Expr) -> tuple[frozenset[str], ...]:
        real = frozenset(x.name for x in expr.free_symbols if x in self.intervals)
        return (*self.cuts, real) if real else self.cuts

    def pinned(self, symbol: sp.Symbol, value: sp.Expr) -> Region:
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

    def split_parity(self, symbol: sp.Symbol) -> list[Region]:
        halves = (
            self.reparametrised(symbol, 2, remainder, (self.lower[symbol] - remainder + 1) // 2)
            for remainder in (0, 1)
        )
        labels = [f"{name} {text(self.shown(symbol))}" for name in ("even", "odd")]
        return [replace(half, labels=(*self.labels, label)) for half, label in zip(halves, labels)]

    def split_real(self, symbol: sp.Symbol, root: RealRoot) -> list[Region]:
        low, high = self.intervals[symbol]
        value = algebraic_number(root)
        sides = [
            replace(
                self,
                intervals={**self.intervals, symbol: ends},
                labels=self.labelled(symbol, op, value),
            )
            for ends, op in (((low, root), "<"), ((root, high), ">"))
        ]
        if value.is_Rational:
            return [*sides, self.pinned(symbol, value)]
        labels = self.labelled(symbol, "=", value)
        return [
            *sides,
            replace(
                self,
                algebraic={**self.algebraic, symbol: root},
                cuts=self._cut_by(symbol),
                thin=Thin.BOUNDARY,
                labels=labels,
            ),
        ]

    def split_sign(self, expr: sp.Expr, solution: tuple[sp.Symbol, sp.Expr] | None) -> list[Region]:
        regions = [
            replace(
                self,
                assumed=(*self.assumed, (expr, sign)),
                labels=(*self.labels, relation(self.shown(expr), op)),
            )
            for sign, op in ((1, ">"), (-1, "<"), (0, "="))
        ]
        thin = max(self.thin, Thin.BOUNDARY if expr.free_symbols & set(self.intervals) else Thin.WHOLE)
        zero = (
            replace(self.pinned(*solution), labels=regions[2].labels)
            if solution
            else replace(regions[2], cuts=self._cut_by(expr), thin=thin)
        )
        return [*regions[:2], zero]

    def fresh_symbol(self, name: str) -> sp.Symbol:
        taken = {x.name for x in (*self.lower, *self.intervals, *dict(self.fixed))}
        while name in taken:
            name += "0"
        return sp.Symbol(name)

    def reparametrised(self, symbol: sp.Symbol, scale: int, shift: int, least: int = 0) -> Region:
        """With symbol = scale * t + shift, for a new whole t from `least` on."""
        t = self.fresh_symbol(f"t_{symbol.name}")
        region = self.pinned(symbol, scale * t + shift)
        origins = {**self.origins, t: (symbol, scale, shift)}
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
