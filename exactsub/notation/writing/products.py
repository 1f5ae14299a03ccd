"""Decide how one product is written: its factors, and which way round each sum among them stands."""

import math
from dataclasses import dataclass
from typing import NamedTuple

import sympy as sp

from exactsub.notation.field import as_power
from exactsub.notation.symbols import p
from exactsub.notation.writing.terms import (
    Term,
    factor_order,
    is_complement,
    ordered_terms,
    positive_first,
    rational,
)


@dataclass
class Power:
    base: sp.Expr
    exponent: sp.Expr


@dataclass
class Bracket(Power):
    """A whole power of a sum. `terms` stand for the base, up to a constant factor."""

    terms: list[Term]

    @property
    def is_odd(self) -> bool:
        return int(self.exponent) % 2 == 1

    @property
    def is_difference(self) -> bool:
        return len(self.terms) == 2 and self.terms[0].number.p * self.terms[1].number.p < 0

    def negate(self) -> None:
        self.terms = [Term(-term.number, term.factors) for term in self.terms]

    def take_out_content(self) -> sp.Expr:
        """Turn 2 - 4p into 1 - 2p, and return the number that the product must gain."""
        content = math.gcd(*(term.number.p for term in self.terms))
        whole = all(term.number.is_Integer for term in self.terms)
        if not (whole and content > 1 and abs(self.exponent) == 1):
            return sp.S.One
        self.terms = [Term(rational(term.number / content), term.factors) for term in self.terms]
        return sp.Integer(content) ** self.exponent

    def reads_better_negated(self) -> bool:
        """Whether it starts with a minus. A difference of constants, as -1 + sqrt(5), keeps its sign."""
        constant_difference = (
            len(self.terms) == 2 and self.terms[1].number.p >= 0 and not self.base.free_symbols
        )
        return self.terms[0].number.p < 0 and not constant_difference

    def can_take_minus(self) -> bool:
        """Whether the product's minus reads better inside it, as 2p - 1 does for -(1 - 2p)."""
        if not self.is_odd:
            return False
        return self._changes_sign() or (self.is_difference and self.base.has(sp.log))

    def _changes_sign(self) -> bool:
        """Whether it holds p, and reaches 0 by the time that all its factors are 1. 1 - p is left out."""
        if not self.base.has(p) or is_complement(self.base):
            return False
        return bool(sum(term.number for term in self.terms) <= 0)


class Product(NamedTuple):
    negative: bool
    size: sp.Rational  # the number in front, without its sign
    powers: list[Power]


def arranged_product(term: Term) -> Product:
    factors = sorted(_with_log_bases(_merged(term.factors)), key=factor_order)
    powers = [_power(factor) for factor in factors]
    brackets = [power for power in powers if isinstance(power, Bracket)]
    negative = term.number.p < 0
    size = abs(term.number)

    # Each bracket gives its common factor and its leading minus to the product.
    for bracket in brackets:
        size = rational(size * bracket.take_out_content())
        if bracket.reads_better_negated():
            bracket.negate()
            if bracket.is_odd:
                negative = not negative

    # One may take a minus back, and a difference starts with its positive term.
    for bracket in brackets:
        if negative and bracket.can_take_minus():
            bracket.negate()
            bracket.terms = positive_first(bracket.terms)
            negative = False
        elif bracket.is_difference:
            bracket.terms = positive_first(bracket.terms)
    return Product(negative, size, powers)


def _power(factor: sp.Expr) -> Power:
    base, exponent = as_power(factor)
    if base.is_Add and exponent.is_Integer:
        return Bracket(base, exponent, ordered_terms(base))
    return Power(base, exponent)


def _merged(factors: list[sp.Expr]) -> list[sp.Expr]:
    """k k^i is k^(i + 1)."""
    for factor in factors:
        base, exponent = as_power(factor)
        if base.is_Symbol and not exponent.is_number:
            same = [f for f in factors if f.as_base_exp()[0] == base]
            if len(same) > 1:
                merged = base ** sp.Add(*(f.as_base_exp()[1] for f in same))
                return _merged([merged, *(f for f in factors if f not in same)])
    return factors


def _with_log_bases(factors: list[sp.Expr]) -> list[sp.Expr]:
    """sympy stores a logarithm to base 2 as a quotient of two."""
    top = next(filter(_is_natural_log, factors), None)
    if top is None:
        return factors
    for factor in factors:
        bottom, exponent = as_power(factor)
        if exponent == -1 and _is_natural_log(bottom) and bottom.args[0].is_Integer:
            others = [f for f in factors if f is not factor and f is not top]
            return [*others, sp.log(top.args[0], bottom.args[0], evaluate=False)]
    return factors


def _is_natural_log(expr: sp.Expr) -> bool:
    return isinstance(expr, sp.log) and len(expr.args) == 1
