"""The power series whose general coefficient is known, and the coefficients of their products."""

from __future__ import annotations

import math
from abc import ABC, abstractmethod
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import ClassVar

import sympy as sp

from exactsub.notation import tree
from exactsub.notation.from_sympy import from_sympy
from exactsub.notation.to_sympy import inert_range
from exactsub.notation.tree import Function, Node
from exactsub.prover.algebra import Algebra
from exactsub.prover.atoms import Value
from exactsub.prover.normalising import Normalising
from exactsub.prover.obstacles import Undecidable

_MAX_FACTORS = 4  # in a Cauchy product


class Names:
    """Lets values and new indices stand in a tree, by names that no user can write."""

    def __init__(self) -> None:
        self.values: dict[str, Value] = {}
        self._indices = 0

    def __call__(self, value: Value) -> Node:
        if (number := value.constant()) is not None:
            return tree.Number(number)
        name = f"value {len(self.values)}"
        self.values[name] = value
        return tree.Name(name)

    def index(self) -> tree.Name:
        self._indices += 1
        return tree.Name(f"place {self._indices}")


@dataclass(frozen=True, kw_only=True)
class Factor(ABC):
    """A power series in u, which is s to the power `step`."""

    source: ClassVar[str]  # of its coefficients, as a proof cites it
    step: int = 1

    @abstractmethod
    def coefficient(self, j: Node, names: Names) -> Node:
        """That of u^j, for j >= 0."""

    @abstractmethod
    def expr(self, algebra: Algebra, u: sp.Expr) -> sp.Expr: ...


@dataclass(frozen=True, kw_only=True)
class Binomial(Factor):
    """(1 + rate u)^exponent."""

    source = "the binomial series"
    rate: Value
    exponent: Value

    @property
    def pole_order(self) -> int:
        """m if the exponent is a given negative integer -m, and otherwise 0."""
        number = self.exponent.constant()
        return -int(number) if number is not None and number.q == 1 and number < 0 else 0

    def coefficient(self, j: Node, names: Names) -> Node:
        if self.pole_order:
            degree = tree.number(self.pole_order - 1)
            return _times(_choose(tree.Add((j, degree)), degree), tree.Power(names(-self.rate), j))
        return _times(_choose(names(self.exponent), j), tree.Power(names(self.rate), j))

    def expr(self, algebra: Algebra, u: sp.Expr) -> sp.Expr:
        return (1 + algebra.expr(self.rate) * u) ** algebra.expr(self.exponent)


@dataclass(frozen=True, kw_only=True)
class Trinomial(Factor):
    """(1 + linear u + quadratic u^2)^exponent."""

    source = "the binomial series"
    linear: Value
    quadratic: Value
    exponent: Value

    def coefficient(self, j: Node, names: Names) -> Node:
        squares = names.index()
        factors = tree.minus(j, squares)  # that are not 1
        term = _times(
            _choose(names(self.exponent), factors),
            _choose(factors, squares),
            tree.Power(names(self.linear), tree.minus(factors, squares)),
            tree.Power(names(self.quadratic), squares),
        )
        return tree.Sum(term, squares.name, tree.ZERO, _quotient(j, 2))

    def expr(self, algebra: Algebra, u: sp.Expr) -> sp.Expr:
        base = 1 + algebra.expr(self.linear) * u + algebra.expr(self.quadratic) * u**2
        return base ** algebra.expr(self.exponent)


@dataclass(frozen=True, kw_only=True)
class Exponential(Factor):
    """e^(rate u)."""

    source = "the exponential series"
    rate: Value

    def coefficient(self, j: Node, names: Names) -> Node:
        return tree.Divide(tree.Power(names(self.rate), j), tree.Call(Function.FACTORIAL, (j,)))

    def expr(self, algebra: Algebra, u: sp.Expr) -> sp.Expr:
        return sp.exp(algebra.expr(self.rate) * u)


@dataclass(frozen=True, kw_only=True)
class Logarithm(Factor):
    """log(1 + rate u) / (rate u), whose first coefficient follows the same rule as the rest."""

    source = "the logarithmic series"
    rate: Value

    def coefficient(self, j: Node, names: Names) -> Node:
        return tree.Divide(tree.Power(names(-self.rate), j), tree.Add((j, tree.ONE)))

    def expr(self, algebra: Algebra, u: sp.Expr) -> sp.Expr:
        argument = algebra.expr(self.rate) * u
        return sp.log(1 + argument) / argument


@dataclass(frozen=True, kw_only=True)
class Listed(Factor):
    """The sum of weight * u^index over index = 0, ..., count - 1. A count of None is infinite."""

    source = "the terms of the sum"
    weight: sp.Expr
    index: sp.Symbol
    count: Value | None
    symbols: Mapping[str, Value]  # the others that the weight holds

    def coefficient(self, j: Node, names: Names) -> Node:
        names.values.update(self.symbols)
        weight = tree.At(from_sympy(self.weight), self.index.name, j)
        if self.count is None:
            return weight
        return tree.Cases((weight, tree.ZERO), (tree.Comparison(j, "<", names(self.count)), tree.TRUE))

    def expr(self, algebra: Algebra, u: sp.Expr) -> sp.Expr:
        last = sp.oo if self.count is None else algebra.expr(self.count) - 1
        return inert_range(sp.Sum, self.weight * u**self.index, self.index, sp.S.Zero, last)


@dataclass(frozen=True, kw_only=True)
class Term:
    """weight * s^shift * the product of the factors."""

    weight: Value
    shift: Value
    factors: tuple[Factor, ...] = ()

    def __mul__(self, other: Term) -> Term:
        factors = self.factors + other.factors
        return Term(weight=self.weight * other.weight, shift=self.shift + other.shift, factors=factors)

    def expr(self, algebra: Algebra, s: sp.Symbol) -> sp.Expr:
        factors = (factor.expr(algebra, s**factor.step) for factor in self.factors)
        return sp.Mul(algebra.expr(self.weight), s ** algebra.expr(self.shift), *factors)


def coefficient_of_term(normaliser: Normalising, term: Term, order: Value) -> Value:
    algebra = normaliser.algebra
    place = order - term.shift
    if not algebra.at_least_zero(place):
        return algebra.zero
    if not term.factors:
        return algebra.zero if algebra.sign(place) else term.weight
    if len(term.factors) > _MAX_FACTORS:
        raise Undecidable("a coefficient is taken of a product of too many series")
    names = Names()
    coefficient = _cauchy(sorted(term.factors, key=_place_in_product), names(place), names)
    with normaliser.binding(names.values):
        return algebra.times(term.weight, normaliser.of(coefficient))


def _place_in_product(factor: Factor) -> tuple[int, bool]:
    """The last factor's coefficients run backwards along the sum, so it should be the simplest."""
    return -factor.step, isinstance(factor, Binomial) and factor.pole_order > 0


def _cauchy(factors: Sequence[Factor], place: Node, names: Names) -> Node:
    """The coefficient of s^place in the product, for place >= 0."""
    if (step := math.gcd(*(factor.step for factor in factors))) > 1:
        quotient = _quotient(place, step)
        is_multiple = tree.Comparison(_times(tree.number(step), quotient), "==", place)
        closer = [replace(factor, step=factor.step // step) for factor in factors]
        return tree.Cases((_cauchy(closer, quotient, names), tree.ZERO), (is_multiple, tree.TRUE))
    first, *others = factors
    if not others:
        return first.coefficient(place, names)
    j = names.index()
    rest = _cauchy(others, tree.minus(place, _times(tree.number(first.step), j)), names)
    return tree.Sum(
        _times(first.coefficient(j, names), rest), j.name, tree.ZERO, _quotient(place, first.step)
    )


def _times(*factors: Node) -> Node:
    return tree.Multiply(factors)


def _choose(top: Node, bottom: Node) -> Node:
    return tree.Call(Function.BINOMIAL, (top, bottom))


def _quotient(node: Node, divisor: int) -> Node:
    return node if divisor == 1 else tree.Call(Function.FLOOR, (tree.Divide(node, tree.number(divisor)),))
