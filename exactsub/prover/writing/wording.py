"""The signs and phrases that a verdict is written with."""

from collections.abc import Mapping

import sympy as sp

from exactsub.notation.numbers import Approximation, approximate
from exactsub.notation.writing.printer import text
from exactsub.prover.verdict_kinds import VerdictKind
from exactsub.support.errors import NotAvailable

EQUALS = "=="
_LATEX_SIGNS = {EQUALS: "=", "<": "<", "<=": r"\le", ">": ">", ">=": r"\ge", "!=": r"\ne"}
_LONGEST_EXACT = 60  # characters; a longer value is shown rounded
_ROUNDED_DIGITS = 12


def text_sign(relation: str) -> str:
    return "=" if relation == EQUALS else relation


def latex_sign(relation: str, verdict: VerdictKind) -> str:
    """The sign alone only if it is proved. A struck-out inequality would read as its opposite."""
    sign = _LATEX_SIGNS[relation]
    if verdict == VerdictKind.PROVED:
        return sign
    if verdict == VerdictKind.REFUTED:
        return r"\ne" if relation == EQUALS else rf"\stackrel{{\text{{false}}}}{{{sign}}}"
    return rf"\stackrel{{?}}{{{sign}}}"


def at_point(point: Mapping[sp.Symbol, sp.Expr], clause: str) -> str:
    place = ", ".join(f"{symbol} = {text(value)}" for symbol, value in point.items())
    return f"at {place} {clause}" if place else clause


def short(number: sp.Expr) -> str:
    if isinstance(number, Approximation):
        return f"{number.decimal} (to within {number.error})"
    exact = text(number)
    try:
        return exact if len(exact) <= _LONGEST_EXACT else f"about {approximate(number, _ROUNDED_DIGITS)}"
    except NotAvailable:
        return exact
