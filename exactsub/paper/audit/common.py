"""Shorthands for the files of claims."""

import itertools
from collections.abc import Iterable

import sympy as sp

from exactsub.notation.numbers import Approximation
from exactsub.paper.checks import DEFINITION
from exactsub.paper.claims import Claim
from exactsub.paper.equations import checked


def printed(number: int, latex: str) -> Claim:
    """An equation that the manuscript checker can read as it stands."""
    return Claim(number, latex, checked(latex))


def definition(number: int, latex: str) -> Claim:
    return Claim(number, latex, DEFINITION)


def is_rising(values: Iterable[sp.Expr]) -> bool:
    return all(earlier < later for earlier, later in itertools.pairwise(values))


def is_falling(values: Iterable[sp.Expr]) -> bool:
    return all(earlier > later for earlier, later in itertools.pairwise(values))


def is_certainly_below(first: Approximation, second: Approximation) -> bool:
    gap = sp.Rational(second.decimal) - sp.Rational(first.decimal)
    return bool(gap > sp.Rational(first.error) + sp.Rational(second.error))


def listed(values: Iterable[int | sp.Expr]) -> str:
    return ", ".join(map(str, values))
