"""Write a formula as a sum of constants times products of what varies."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

from exactsub.notation import tree
from exactsub.notation.tree import Node

_MAX_TERMS = 64
_MAX_POWER = 12


class Monomial(NamedTuple):
    coefficient: Node
    factors: tuple[Node, ...]  # sorted, so that their order in the text does not matter

    @property
    def product(self) -> Node:
        return product_of(self.factors)


class _TooMany(Exception):
    pass


def product_of(factors: Sequence[Node]) -> Node:
    kept = tuple(factor for factor in factors if factor != tree.ONE)
    return tree.Multiply(kept) if len(kept) > 1 else kept[0] if kept else tree.ONE


def factors_of(node: Node) -> tuple[Node, ...]:
    return node.factors if isinstance(node, tree.Multiply) else (node,)


def sum_of(terms: Sequence[Node]) -> Node:
    return tree.Add(tuple(terms)) if len(terms) > 1 else terms[0] if terms else tree.ZERO


def monomials(node: Node, varies: Callable[[Node], bool]) -> list[Monomial]:
    try:
        return _monomials(node, varies)
    except _TooMany:
        return [Monomial(tree.ONE, (node,))]


def _monomials(node: Node, varies: Callable[[Node], bool]) -> list[Monomial]:
    if not varies(node):
        return [Monomial(node, ())]
    match node:
        case tree.Add(terms):
            return [monomial for term in terms for monomial in _monomials(term, varies)]
        case tree.Negate(operand):
            return [Monomial(tree.Negate(x.coefficient), x.factors) for x in _monomials(operand, varies)]
        case tree.Multiply(factors):
            return _multiplied([_monomials(factor, varies) for factor in factors])
        case tree.Divide(top, bottom):
            return _multiplied([_monomials(top, varies), [_reciprocal(bottom, varies)]])
        case tree.Power(base, tree.Number(n)) if n.q == 1 and 0 < n <= _MAX_POWER:
            return _multiplied([_monomials(base, varies)] * int(n))
    return [Monomial(tree.ONE, (node,))]


def _reciprocal(node: Node, varies: Callable[[Node], bool]) -> Monomial:
    factors = factors_of(node)
    constant = product_of([factor for factor in factors if not varies(factor)])
    inverses = (tree.Divide(tree.ONE, factor) for factor in factors if varies(factor))
    return Monomial(tree.Divide(tree.ONE, constant), tuple(inverses))


def _multiplied(sums: Sequence[list[Monomial]]) -> list[Monomial]:
    result = [Monomial(tree.ONE, ())]
    for terms in sums:
        alike: dict[tuple[Node, ...], list[Node]] = {}
        for left in result:
            for right in terms:
                factors = tuple(sorted(left.factors + right.factors, key=repr))
                alike.setdefault(factors, []).append(product_of([left.coefficient, right.coefficient]))
        if len(alike) > _MAX_TERMS:
            raise _TooMany
        result = [Monomial(sum_of(coefficients), factors) for factors, coefficients in alike.items()]
    return result
