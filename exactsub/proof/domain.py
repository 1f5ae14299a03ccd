"""Where an identity is claimed, and the regions that a proof cuts that into."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace

import sympy as sp

from exactsub.kernels.real_roots import RealRoot
from exactsub.notation.printer import text
from exactsub.notation.symbols import INTEGER_NAMES, algebraic_number

Interval = tuple[RealRoot | None, RealRoot | None]  # open; None is infinite
_UNIT: Interval = (RealRoot.at(0), RealRoot.at(1))
_UNIT_NAMES = ("p", "s", "phi")
Point = dict[sp.Symbol, sp.Expr]


@dataclass(frozen=True)
class Region:
    """Whole-number symbols have a least value, never negative. Real symbols have an open interval."""

    lower: Mapping[sp.Symbol, int]
    intervals: Mapping[sp.Symbol, Interval]
    fixed: tuple[tuple[sp.Symbol, sp.Expr], ...] = ()  # each in terms of the symbols that were left then
    assumed: tuple[tuple[sp.Expr, int], ...] = ()  # an expression, and its sign
    algebraic: Mapping[sp.Symbol, RealRoot] = field(default_factory=dict)
    constraints: tuple[sp.Expr, ...] = ()  # a counterexample must keep these nonnegative
    thin: str = ""  # "whole" if a whole number is pinned; "real" on the boundary between two real regions
    labels: tuple[str, ...] = ()

    def pinned(self, symbol: sp.Symbol, value: sp.Expr) -> Region:
        return replace(
            self,
            lower={x: n for x, n in self.lower.items() if x != symbol},
            intervals={x: ends for x, ends in self.intervals.items() if x != symbol},
            fixed=(*self.fixed, (symbol, value)),
            thin=self.thin if self.thin == "real" else "whole" if symbol in self.lower else "real",
            labels=(*self.labels, f"{symbol} = {text(value)}"),
        )

    def split_whole(self, symbol: sp.Symbol, bound: int) -> list[Region]:
        """Each value below `bound`, and then all the rest."""
        rest = replace(
            self, lower={**self.lower, symbol: bound}, labels=(*self.labels, f"{symbol} >= {bound}")
        )
        return [self.pinned(symbol, sp.Integer(n)) for n in range(self.lower[symbol], bound)] + [rest]

    def split_parity(self, symbol: sp.Symbol) -> list[Region]:
        half, regions = sp.Dummy(symbol.name), []
        for remainder, name in enumerate(("even", "odd")):
            region = self.pinned(symbol, 2 * half + remainder)
            lower = {**region.lower, half: (self.lower[symbol] - remainder + 1) // 2}
            regions.append(
                replace(region, lower=lower, thin=self.thin, labels=(*self.labels, f"{name} {symbol}"))
            )
        return regions

    def split_real(self, symbol: sp.Symbol, root: RealRoot) -> list[Region]:
        low, high = self.intervals[symbol]
        value = algebraic_number(root)
        sides = [
            replace(
                self,
                intervals={**self.intervals, symbol: ends},
                labels=(*self.labels, f"{symbol} {op} {text(value)}"),
            )
            for ends, op in (((low, root), "<"), ((root, high), ">"))
        ]
        if value.is_Rational:
            return [*sides, self.pinned(symbol, value)]
        label = f"{symbol} = {text(value)}"
        return [
            *sides,
            replace(
                self, algebraic={**self.algebraic, symbol: root}, thin="real", labels=(*self.labels, label)
            ),
        ]

    def split_sign(self, expr: sp.Expr, solution: tuple[sp.Symbol, sp.Expr] | None) -> list[Region]:
        regions = [
            replace(self, assumed=(*self.assumed, (expr, sign)), labels=(*self.labels, relation(expr, op)))
            for sign, op in ((1, ">"), (-1, "<"), (0, "="))
        ]
        thin = "real" if expr.free_symbols & set(self.intervals) else self.thin or "whole"
        zero = (
            replace(self.pinned(*solution), labels=regions[2].labels)
            if solution
            else replace(regions[2], thin=thin)
        )
        return [*regions[:2], zero]

    def contains(self, point: Point) -> bool:
        for symbol, value in point.items():
            if (
                not value.is_Rational
                or symbol in self.lower
                and not (value.is_Integer and value >= self.lower[symbol])
            ):
                return False
            low, high = self.intervals.get(symbol, (None, None))
            if (
                low is not None
                and value <= algebraic_number(low)
                or high is not None
                and value >= algebraic_number(high)
            ):
                return False
        return all(
            (c := constraint.xreplace(point)).free_symbols or c.is_nonnegative
            for constraint in self.constraints
        )

    def __str__(self) -> str:
        parts = [f"whole {x} >= {n}" for x, n in self.lower.items()]
        parts += [f"0 < {x} < 1" if ends == _UNIT else f"real {x}" for x, ends in self.intervals.items()]
        return ", ".join(parts) or "no variables"


def relation(expr: sp.Expr, operator: str = "=") -> str:
    """`expr op 0`, with the negative terms taken across."""
    constant, rest = expr.as_coeff_Add()
    if rest.could_extract_minus_sign():
        return relation(-expr, {"<": ">", ">": "<"}.get(operator, operator))
    scale, rest = rest.as_coeff_Mul()
    return f"{text(rest)} {operator} {text(-constant / scale)}"


def default_domain(
    symbols: Iterable[sp.Symbol],
    unit: Iterable[sp.Symbol] = (),
    lower: Mapping[sp.Symbol, int] | None = None,
    constraints: Iterable[sp.Expr] = (),
) -> Region:
    symbols, unit, lower = sorted(symbols, key=str), set(unit), lower or {}
    whole = {
        x: lower.get(x, INTEGER_NAMES.get(x.name, 0))
        for x in symbols
        if x in lower or x.name in INTEGER_NAMES and x not in unit
    }
    real = {
        x: _UNIT if x in unit or x.name in _UNIT_NAMES else (None, None) for x in symbols if x not in whole
    }
    return Region(whole, real, constraints=tuple(constraints))
