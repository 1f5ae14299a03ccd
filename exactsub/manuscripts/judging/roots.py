"""Compare the roots of two equations in one unknown, with numbers for their other letters."""

import itertools
from collections.abc import Iterator, Mapping
from dataclasses import dataclass

import sympy as sp
from flint import fmpq

from exactsub.manuscripts.judging.probing import ordinary_points
from exactsub.notation import tree
from exactsub.notation.to_sympy import to_sympy
from exactsub.notation.tree import Node
from exactsub.notation.writing.printer import text
from exactsub.prover.domain import Domain, Range
from exactsub.prover.points import choices
from exactsub.support.errors import ExactsubError

_INSTANCES = 6
_MAX_DEGREE = 40
_SHOWN_ROOTS = 3
_SHOWN_DIGITS = 6


@dataclass(frozen=True)
class Roots:
    """Those in the unknown's range, at one choice of the other letters."""

    values: Mapping[str, fmpq]
    earlier: tuple[sp.Expr, ...]
    later: tuple[sp.Expr, ...]
    lost: int  # how many of the earlier ones the later equation lacks
    gained: int

    @property
    def are_apart(self) -> bool:
        """Neither a choice among the earlier roots, nor all of those and some more."""
        return self.lost > 0 and (self.gained > 0 or not self.later)

    def described(self, unknown: str, earlier: str) -> str:
        where = ", ".join(f"{name} = {value}" for name, value in self.values.items())
        sentence = (
            f"{earlier} has {_listed(unknown, self.earlier)}, and this has {_listed(unknown, self.later)}"
        )
        return f"at {where}, {sentence}" if where else sentence


def _listed(unknown: str, roots: tuple[sp.Expr, ...]) -> str:
    if not roots:
        return "no root in the range"
    shown = [text(x) if x.is_Rational else f"about {x.evalf(_SHOWN_DIGITS)}" for x in roots[:_SHOWN_ROOTS]]
    more = ", ..." if len(roots) > _SHOWN_ROOTS else ""
    return f"the root{'s' if len(roots) > 1 else ''} {unknown} = {', '.join(shown)}{more}"


def compared(earlier: Node, later: Node, unknown: str, domain: Domain) -> Iterator[Roots]:
    """Each node is one side minus the other. Choices at which the earlier has no root are left out."""
    for values in _instances(domain, unknown):
        first, second = (_numerator(side, values, unknown) for side in (earlier, later))
        if first is None or second is None:
            continue
        span, common = domain.ranges[unknown], first.gcd(second)
        roots = [
            tuple(x for x in poly.real_roots() if _is_within(x, span)) for poly in (first, second, common)
        ]
        lost, gained = (len(found) - len(roots[2]) for found in roots[:2])
        if roots[0]:
            yield Roots(values, roots[0], roots[1], lost, gained)


def _instances(domain: Domain, unknown: str) -> Iterator[dict[str, fmpq]]:
    """Whole letters are small, so that the degree is. The others take ordinary values."""
    others = [name for name in domain.names if name != unknown]
    counts = [name for name in others if domain.ranges[name].whole]
    options = [[x for x in choices(domain.ranges[name], 4) if x > 0][:3] for name in counts]
    small = sorted(itertools.product(*options), key=sum) if len(counts) <= 3 else []
    points = ordinary_points(domain)
    for numbers, point in zip(itertools.cycle(small), itertools.islice(points, _INSTANCES if counts else 2)):
        values = {name: point[name] for name in others} | dict(zip(counts, numbers))
        if domain.contains({**point, **values}):
            yield values


def _numerator(gap: Node, values: Mapping[str, fmpq], unknown: str) -> sp.Poly | None:
    """Without repeated factors. None unless the equation is one between rational functions."""
    try:
        value = to_sympy(
            tree.replaced(_generic(gap), {name: tree.Number(x) for name, x in values.items()})
        ).doit()
    except ExactsubError:
        return None
    symbol = sp.Symbol(unknown)
    if not value.is_rational_function(symbol) or any(
        abs(x.exp) > _MAX_DEGREE for x in value.atoms(sp.Pow) if x.exp.is_number
    ):
        return None
    poly = sp.Poly(sp.fraction(sp.cancel(value))[0], symbol)
    is_rational = all(x.is_Rational for x in poly.all_coeffs()) and not poly.is_zero
    return poly.sqf_part() if is_rational and poly.degree() <= _MAX_DEGREE else None


def _generic(node: Node) -> Node:
    """Without the cases that a closed form has for single points, such as kp = 1."""
    if isinstance(node, tree.Cases):
        for value, condition in zip(node.values, node.conditions):
            operator = condition.operator if isinstance(condition, tree.Comparison) else None
            if condition == tree.TRUE or operator == "!=":
                return _generic(value)
            if operator != "==":
                break
    return node.with_children(_generic)


def _is_within(root: sp.Expr, span: Range) -> bool:
    if isinstance(root, sp.Rational):
        return span.contains(fmpq(root.p, root.q))
    ends = [None if end is None else sp.Rational(int(end.p), int(end.q)) for end in (span.low, span.high)]
    return (
        not span.whole
        and (ends[0] is None or bool(root > ends[0]))
        and (ends[1] is None or bool(root < ends[1]))
    )
