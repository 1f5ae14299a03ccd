"""Say how a refuted formula is nearly right. Every hint is itself proved."""

from collections.abc import Iterator

import sympy as sp

from exactsub.notation.printer import text
from exactsub.notation.symbols import k, p
from exactsub.proof.counterexamples import Search
from exactsub.proof.domain import Region
from exactsub.proof.prover import Attempt, prove, where

_TRIED = 6


def holds(claim: sp.Expr, truth: sp.Expr, domain: Region, part: Region | None = None) -> bool:
    search = Search(claim, truth, domain)
    points = search.small_points(5) if part is None else search.points_in(part, 5)
    if any(search.differs(point) for point in points) or not search.agreements:
        return False
    return prove(claim, truth, part or domain, truth_limits_domain=True, patience=2).proved


def find_hint(
    claim: sp.Expr, truth: sp.Expr, domain: Region, values: tuple[sp.Expr, sp.Expr], attempt: Attempt
) -> str | None:
    for changed, hint in _changes(claim, domain, *values):
        if holds(changed, truth, domain):
            return hint
    if k in domain.lower and (lengths := _special_values(claim, truth, domain, k)):
        return lengths
    if regions := [where(region) for region in attempt.proved_in if region.thin != "real"]:
        return "holds for " + ", and for ".join(regions[:3])
    return next(
        filter(None, (_special_values(claim, truth, domain, x) for x in domain.lower if x != k)), None
    )


def _changes(
    claim: sp.Expr, domain: Region, claimed: sp.Expr, correct: sp.Expr
) -> Iterator[tuple[sp.Expr, str]]:
    if not claim.free_symbols and not domain.lower and not domain.intervals:
        return  # any two numbers differ by some factor
    yield -claim, "has the wrong sign"
    if (
        correct != 0
        and claimed != 0
        and (ratio := claimed / correct).is_Rational
        and ratio.q.bit_length() < 64
    ):
        size = "large" if abs(ratio) > 1 else "small"
        yield claim / ratio, f"off by a factor of {text(ratio if abs(ratio) > 1 else 1 / ratio)} (too {size})"
    if (gap := claimed - correct).is_Rational and gap.q.bit_length() < 64:
        yield claim - gap, f"too {'large' if gap > 0 else 'small'} by {text(abs(gap))}"
    for symbol in domain.lower:
        for shift in (1, -1):
            yield claim.subs(symbol, symbol + shift), f"holds with {text(symbol + shift)} for {symbol}"
    if p in domain.intervals:
        yield claim.subs(p, 1 - p), "holds with 1 - p for p"
    for factor in [*domain.lower, *domain.intervals, *[1 - p] * (p in domain.intervals)]:
        yield claim * factor, f"lacks a factor of {text(factor)}"
        yield claim / factor, f"has an extra factor of {text(factor)}"


def _special_values(claim: sp.Expr, truth: sp.Expr, domain: Region, symbol: sp.Symbol) -> str | None:
    tried = range(domain.lower[symbol], domain.lower[symbol] + _TRIED)
    good = [n for n in tried if holds(claim, truth, domain, domain.pinned(symbol, sp.Integer(n)))]
    if not good:
        return None
    only = " only" * (len(good) < _TRIED)
    return (
        f"holds for {symbol} = {', '.join(map(str, good))}{only} ({symbol} = {tried[0]} to {tried[-1]} "
        "were tried)"
    )
