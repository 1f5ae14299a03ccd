"""Say how a refuted formula is nearly right. Every hint is itself proved."""

from collections.abc import Iterator

import sympy as sp
from flint import fmpq

from exactsub.notation import tree
from exactsub.notation.from_sympy import from_sympy
from exactsub.notation.symbols import p
from exactsub.notation.tree import Node
from exactsub.notation.writing.printer import text
from exactsub.prover.attempts import Attempt
from exactsub.prover.checked_proofs import holds
from exactsub.prover.domain import UNIT, Domain
from exactsub.prover.points import choices, points_in
from exactsub.prover.regions import Thin
from exactsub.prover.second_opinion import Trial
from exactsub.support import clock

_TRIED = 6  # values of a whole symbol
_SHOWN_REGIONS = 3
_SIMPLE_BITS = 64  # of a denominator
_SECONDS = 4


def find_hint(
    claim: Node, truth: Node, domain: Domain, values: tuple[sp.Expr, sp.Expr], attempt: Attempt
) -> str | None:
    """`values` are those of the two sides at the counterexample, and `attempt` is the failed proof."""
    deadline = clock.now() + _SECONDS
    for changed, hint in _changes(claim, domain, *values):
        if clock.now() < deadline and holds(changed, truth, domain):
            return hint
    wholes = [name for name in domain.names if domain.ranges[name].whole]
    if "k" in wholes and (lengths := _special_values(claim, truth, domain, "k")):
        return lengths
    if regions := _confirmed_regions(claim, truth, domain, attempt):
        return "holds for " + ", and for ".join(regions)
    for name in wholes:
        if name == "k" or clock.now() >= deadline:
            continue
        if special := _special_values(claim, truth, domain, name):
            return special
    return None


def _confirmed_regions(claim: Node, truth: Node, domain: Domain, attempt: Attempt) -> list[str]:
    """The first few where the proof succeeded and the evaluator agrees. Real edges are too thin to name."""
    confirmed: list[str] = []
    for region in attempt.proved_in:
        if len(confirmed) == _SHOWN_REGIONS:
            break
        if region.thin >= Thin.EDGE or not region.labels:
            continue
        trial = Trial(claim, truth, domain)
        if not trial.search(points_in(region, domain, 5), seconds=1) and trial.agreements:
            confirmed.append(str(region))
    return confirmed


def _changes(claim: Node, domain: Domain, claimed: sp.Expr, correct: sp.Expr) -> Iterator[tuple[Node, str]]:
    """Each small change that might mend the claim, with the hint to give if it does."""
    if not domain.ranges:
        return  # any two numbers differ by some factor
    yield tree.Negate(claim), "has the wrong sign"
    if correct != 0 and claimed != 0 and _is_simple(ratio := claimed / correct):
        factor, size = (ratio, "large") if abs(ratio) > 1 else (1 / ratio, "small")
        yield tree.Divide(claim, from_sympy(ratio)), f"off by a factor of {text(factor)} (too {size})"
    if _is_simple(gap := claimed - correct):
        size = "large" if gap > 0 else "small"
        yield tree.minus(claim, from_sympy(gap)), f"too {size} by {text(abs(gap))}"
    symbols = [sp.Symbol(name) for name in domain.names]
    substitutes = [(x, x + shift) for x in symbols if domain.ranges[x.name].whole for shift in (1, -1)]
    factors: list[sp.Expr] = list(symbols)
    if domain.ranges.get("p") == UNIT:
        substitutes.append((p, 1 - p))
        factors.append(1 - p)
    for symbol, value in substitutes:
        yield tree.At(claim, symbol.name, from_sympy(value)), f"holds with {text(value)} for {symbol}"
    for factor in factors:
        yield tree.Multiply((claim, from_sympy(factor))), f"lacks a factor of {text(factor)}"
        yield tree.Divide(claim, from_sympy(factor)), f"has an extra factor of {text(factor)}"


def _is_simple(number: sp.Expr) -> bool:
    return isinstance(number, sp.Rational) and number.q.bit_length() < _SIMPLE_BITS


def _special_values(claim: Node, truth: Node, domain: Domain, name: str) -> str | None:
    def holds_at(value: fmpq) -> bool:
        pinned = domain.narrowed([tree.Comparison(tree.Name(name), "==", tree.Number(value))])
        return holds(claim, truth, pinned)

    tried = sorted(choices(domain.ranges[name], _TRIED))
    good = list(filter(holds_at, tried))
    if not good:
        return None
    only = " only" if len(good) < len(tried) else ""
    span = f"{name} = {tried[0]} to {tried[-1]} were tried"
    return f"holds for {name} = {', '.join(map(str, good))}{only} ({span})"
