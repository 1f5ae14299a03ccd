"""What an induction has to show, and the linear bounds on the letter that it runs over."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace

import sympy as sp
from flint import fmpq

from exactsub.notation import tree
from exactsub.notation.from_sympy import from_sympy
from exactsub.notation.to_sympy import to_sympy
from exactsub.notation.tree import Function, Node
from exactsub.prover.domain import COUNTS, Domain

_ARITHMETIC = (tree.Number, tree.Name, tree.Add, tree.Negate, tree.Multiply, tree.Comparison)


@dataclass(frozen=True)
class Goal:
    """left = right, on the domain."""

    left: Node
    right: Node
    domain: Domain

    @property
    def difference(self) -> Node:
        return self.left if self.right == tree.ZERO else tree.minus(self.left, self.right)

    @property
    def whole_names(self) -> list[str]:
        """Those that it depends on, and that have a least value."""
        ranges = self.domain.ranges
        used = self.difference.free_names
        return [x for x in self.domain.names if x in used and ranges[x].whole and ranges[x].low is not None]

    def at(self, name: str, value: sp.Expr, domain: Domain) -> "Goal":
        left, right = (_at(side, name, value) for side in (self.left, self.right))
        return Goal(left, right, domain)

    def is_continuous(self) -> bool:
        """Whether an equality that holds for nearly all values of the real names holds for the rest too.

        That needs both sides to be continuous where they have a value, on a domain with no thin parts.
        """
        reals = {name: span for name, span in self.domain.ranges.items() if not span.whole}
        if any(span.low is not None and span.low == span.high for span in reals.values()):
            return False
        conditions = (x for x in self.domain.conditions if not x.free_names.isdisjoint(reals))
        if not all(isinstance(x, tree.Comparison) and x.operator in ("<", ">", "!=") for x in conditions):
            return False
        parts = list(tree.walk(self.difference))
        moving = set(reals)
        for part in parts:  # from the outside in
            if isinstance(part, tree.At) and not part.value.free_names.isdisjoint(moving):
                moving.add(part.variable)
        return not any(_may_jump(part, moving) for part in parts)


def _at(node: Node, name: str, value: sp.Expr) -> Node:
    """Written out, which reads better, unless a name in the value would be captured."""
    replacement = from_sympy(value)
    bound = frozenset().union(*(names for _, names in tree.walk_with_bound(node)))
    differentiates = any(isinstance(part, tree.Derivative) for part in tree.walk(node))
    if differentiates or bound & replacement.free_names:
        return tree.At(node, name, replacement)
    return tree.replaced(node, {name: replacement})


def _may_jump(node: Node, moving: set[str]) -> bool:
    if node.free_names.isdisjoint(moving):
        return False
    match node:
        case tree.Power(base, exponent):  # as 0^x does
            is_positive = base == tree.E or (isinstance(base, tree.Number) and base.value > 0)
            return not is_positive and not exponent.free_names.isdisjoint(moving)
        case tree.OverRange(low=low, high=high):
            return high == tree.INFINITY or low == tree.MINUS_INFINITY
        case tree.Call(function):
            return function in (Function.FLOOR, Function.CEILING)
    return not isinstance(node, tree.Name | tree.Add | tree.Negate | tree.Multiply | tree.Divide | tree.At)


@dataclass(frozen=True)
class Axis:
    """A domain that holds the goal's, in which `name` has only linear bounds. The rest are left out."""

    name: str
    others: Domain  # without the name
    lower: tuple[sp.Expr, ...]  # the name is at least each of these; the first is a number
    upper: tuple[sp.Expr, ...]  # each of these is at least 0, and falls as the name grows

    @property
    def symbol(self) -> sp.Symbol:
        return sp.Symbol(self.name)

    @classmethod
    def of(cls, domain: Domain, name: str) -> "Axis":
        symbol, span = sp.Symbol(name), domain.ranges[name]
        assert span.low is not None
        lower: list[sp.Expr] = [sp.Integer(int(span.low))]
        upper: list[sp.Expr] = [] if span.high is None else [int(span.high) - symbol]
        for condition in domain.conditions:
            margin = _margin(condition, domain) if name in condition.free_names else None
            if margin is not None and margin.diff(symbol) == 1:
                lower.append(symbol - margin)
            elif margin is not None and margin.diff(symbol).is_negative:
                upper.append(margin)
        others = Domain(
            {other: span for other, span in domain.ranges.items() if other != name},
            tuple(condition for condition in domain.conditions if name not in condition.free_names),
        )
        return cls(name, others, tuple(lower), tuple(upper))

    def starting_later(self, delay: int) -> "Axis":
        return replace(self, lower=(self.lower[0] + delay, *self.lower[1:]))

    def where_it_is(self, value: sp.Expr) -> Domain:
        """The part of the other names' domain in which this value is within the bounds."""
        margins = [value - bound for bound in self.lower]
        margins += [margin.subs(self.symbol, value) for margin in self.upper]
        return self.others.narrowed(_nonnegative(margins))

    def with_room_for(self, order: int, avoiding: Sequence[sp.Expr] = ()) -> Domain:
        """Where the name is within the bounds, and so is the name plus `order`."""
        span = replace(COUNTS, low=fmpq(int(self.lower[0])))
        domain = replace(self.others, ranges={**self.others.ranges, self.name: span})
        margins = [self.symbol - bound for bound in self.lower[1:]]
        margins += [margin.subs(self.symbol, self.symbol + order) for margin in self.upper]
        differing = (tree.Comparison(tree.Name(self.name), "!=", from_sympy(x)) for x in avoiding)
        return domain.narrowed([*_nonnegative(margins), *differing])

    def residue_class(self, modulus: int, remainder: int) -> Domain:
        """With the name standing for its quotient by `modulus`, where it has this remainder."""
        value = modulus * self.symbol + remainder
        least = -((remainder - int(self.lower[0])) // modulus)
        domain = replace(
            self.others, ranges={**self.others.ranges, self.name: replace(COUNTS, low=fmpq(least))}
        )
        margins = [value - bound for bound in self.lower[1:]]
        return domain.narrowed(_nonnegative([*margins, *(x.subs(self.symbol, value) for x in self.upper)]))


def _margin(condition: Node, domain: Domain) -> sp.Expr | None:
    """A linear form in whole names, with whole coefficients, that the condition makes at least 0."""
    if not isinstance(condition, tree.Comparison) or condition.operator not in ("<", "<=", ">", ">="):
        return None
    if not all(isinstance(part, _ARITHMETIC) for part in tree.walk(condition)):
        return None
    gap = sp.expand(to_sympy(condition.left) - to_sympy(condition.right))
    for term in sp.Add.make_args(gap):
        coefficient, rest = term.as_coeff_Mul()
        is_whole_name = isinstance(rest, sp.Symbol) and domain.ranges[rest.name].whole
        if not coefficient.is_Integer or not (rest == 1 or is_whole_name):
            return None
    margin = gap if condition.operator in (">", ">=") else -gap
    return margin if condition.operator in ("<=", ">=") else margin - 1


def _nonnegative(margins: Iterable[sp.Expr]) -> list[Node]:
    conditions: list[Node] = []
    for margin in map(sp.expand, margins):
        constant, rest = margin.as_coeff_Add()
        if rest == 0 and constant >= 0:
            continue
        if rest.could_extract_minus_sign():
            conditions.append(tree.Comparison(from_sympy(-rest), "<=", from_sympy(constant)))
        else:
            conditions.append(tree.Comparison(from_sympy(rest), ">=", from_sympy(-constant)))
    return conditions
