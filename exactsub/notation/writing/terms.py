"""Split an expression into terms and factors, and put each in the order that an author would choose."""

from enum import IntEnum, auto
from typing import NamedTuple

import sympy as sp

from exactsub.notation.field import as_power
from exactsub.notation.symbols import Label, is_whole_symbol, p

_SYMBOLIC_DEGREE = 1e6  # what a name in an exponent counts for: it outweighs every number
_COMPOUND_DEGREE = 0.5  # what a factor such as sqrt(2) counts for: between the constant and p
_LONGEST_SEARCHED = 8  # terms; a longer sum is not searched for powers


class Term(NamedTuple):
    number: sp.Rational
    factors: list[sp.Expr]  # all the others


def rational(value: sp.Expr) -> sp.Rational:
    """The result of arithmetic on rationals, which sympy promises only to be an `Expr`."""
    assert isinstance(value, sp.Rational)
    return value


def split_term(expr: sp.Expr) -> Term:
    number: sp.Rational = sp.S.One
    factors: list[sp.Expr] = []
    for factor in sp.Mul.make_args(expr):
        if isinstance(factor, sp.Rational):
            number = factor if number is sp.S.One else rational(number * factor)
        elif factor.is_Mul:
            inner = split_term(factor)
            number = rational(number * inner.number)
            factors += inner.factors
        else:
            factors.append(factor)
    return Term(number, factors)


def ordered_terms(expr: sp.Expr) -> list[Term]:
    """Rising powers of p, falling powers of whole numbers such as k, and logarithms last."""
    return sorted(map(split_term, sp.Add.make_args(expr)), key=_term_order)


def positive_first(terms: list[Term]) -> list[Term]:
    return sorted(terms, key=lambda term: term.number.p < 0)


def _term_order(term: Term) -> tuple[list[object], float, float, list[str]]:
    logs: list[object] = []
    names: list[str] = []
    whole_degree = other_degree = 0.0
    for factor in term.factors:
        base, exponent = as_power(factor)
        if isinstance(base, sp.log):
            if exponent.is_positive:
                logs.append(sp.default_sort_key(base.args[0]))
            continue
        if is_whole_symbol(base):
            whole_degree += _degree(exponent)
        elif base.is_Symbol or not exponent.is_Rational:
            other_degree += _degree(exponent)
        else:
            other_degree += _COMPOUND_DEGREE
        names.append(getattr(base, "name", ""))  # a user's function, as in f(x), has one too
    return logs, other_degree, -whole_degree, names


def _degree(exponent: sp.Expr) -> float:
    if isinstance(exponent, sp.Rational):
        return exponent.p / exponent.q
    terms = map(split_term, sp.Add.make_args(exponent))
    return sum(float(term.number) * (_SYMBOLIC_DEGREE if term.factors else 1) for term in terms)


def is_complement(expr: sp.Expr) -> bool:
    """Whether it is 1 - p, with either sign."""
    return len(expr.args) == 2 and expr in (1 - p, p - 1)


class _Place(IntEnum):
    """Where a factor stands in a product, from the left."""

    BINOMIAL = auto()
    NUMBER = auto()
    LETTER = auto()
    PRODUCT = auto()
    SUM = auto()
    OTHER = auto()
    LABEL = auto()
    LOGARITHM = auto()
    OVER_RANGE = auto()


def factor_order(factor: sp.Expr) -> tuple[_Place, tuple[str | int, ...]]:
    """A sort key: the factor's place, and then what orders the factors that share it."""
    base, exponent = as_power(factor)
    if isinstance(base, sp.Sum | sp.Product):
        return _Place.OVER_RANGE, ()
    if isinstance(base, sp.log):
        return _Place.LOGARITHM, ()
    if isinstance(base, sp.binomial):
        return _Place.BINOMIAL, ()
    if isinstance(base, sp.Symbol):
        place = _Place.LABEL if isinstance(base, Label) else _Place.LETTER
        return place, (base.name,)
    if base.is_Add:  # 1 - p first, and then the simpler sums
        holds_powers = len(base.args) <= _LONGEST_SEARCHED and base.has(sp.Pow)
        return _Place.SUM, (not is_complement(base), len(base.args), not exponent.is_Rational, holds_powers)
    if base.is_number:
        return _Place.NUMBER, ()
    return (_Place.PRODUCT if base.is_Mul else _Place.OTHER), ()
