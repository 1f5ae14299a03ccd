"""The variables of the normal form: symbols, and the parts of a formula that are treated like symbols."""

from dataclasses import dataclass
from typing import NamedTuple, TypeAlias

import sympy as sp

from exactsub.kernels.rational_functions import RationalFunction

Value: TypeAlias = RationalFunction  # its variable number n stands for `Algebra.atoms[n]`


class Relation(NamedTuple):
    """atom ** order = value, where the value holds only earlier atoms."""

    order: int
    value: Value


@dataclass(frozen=True, kw_only=True)
class Atom:
    """Proofs rely on these facts, so each must hold throughout the region. Leaving one out is safe."""

    meaning: sp.Expr
    positive: bool = False
    whole: bool = False  # a whole number, 0 or more
    relation: Relation | None = None


@dataclass(frozen=True, kw_only=True)
class SymbolAtom(Atom):
    """A symbol of the region, or the index of a sum."""

    meaning: sp.Symbol


@dataclass(frozen=True, kw_only=True)
class PowerAtom(Atom):
    """The base is -1, or a factor that was not split further, or None for e. The exponent is not 0."""

    base: Value | None
    exponent: Value


@dataclass(frozen=True, kw_only=True)
class LogAtom(Atom):
    """The natural logarithm of a positive factor that was not split further."""

    argument: Value


@dataclass(frozen=True, kw_only=True)
class BinomialAtom(Atom):
    """A binomial coefficient with a whole bottom, which varies with the index of a sum."""

    top: Value
    bottom: Value


@dataclass(frozen=True, kw_only=True)
class OpaqueAtom(Atom):
    """Anything else, such as pi or an unknown function. It may hide a division, and so may its subclasses."""


@dataclass(frozen=True, kw_only=True)
class FactorialAtom(OpaqueAtom):
    """Gamma(argument + 1), at no pole. The argument need not be whole."""

    argument: Value


@dataclass(frozen=True, kw_only=True)
class FloorAtom(OpaqueAtom):
    argument: Value


@dataclass(frozen=True, kw_only=True)
class RangeAtom(OpaqueAtom):
    """A sum or product of `term`, which does not close, over index = 0, ..., count - 1."""

    is_sum: bool
    term: Value
    index: sp.Symbol
    count: Value | None  # never negative; None for a series, which converges
    letter: str  # the formula's own index, which is `start` more; these two are only shown
    start: Value
