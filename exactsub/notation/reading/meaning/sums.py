"""Terms with + and - between them. Sums over a range are in `big_operators.py`."""

from collections.abc import Sequence

from lark import Token

from exactsub.notation.reading.meaning import ambiguity, coefficients, dots, limits, remainders
from exactsub.notation.reading.meaning.arithmetic import added, negated
from exactsub.notation.reading.meaning.context import Context
from exactsub.notation.reading.meaning.parse_nodes import Branch, factors_of, first_token, is_branch, refuse
from exactsub.notation.reading.meaning.points import read_point
from exactsub.notation.tree import Node, Sum


def read_sum(context: Context, node: Branch) -> Node:
    if len(node.children) == 1:
        return context.value(node.children[0])
    terms: list[Node] = []
    negative = False
    bound_earlier: set[str] = set()
    for child in node.children:
        if isinstance(child, Token):
            if child == "-":
                negative = not negative
            continue
        if len(child.children) == 1 and dots.are_dots(factors_of(child)[0]):
            terms.append(dots.Dots(follows_minus=negative, position=first_token(child).start_pos))
            negative = False
            continue
        ambiguity.check_invisible_group(context.source, child)
        if terms:
            _check_reach_of_bars(context, child, terms)
        remainders.check_reach_among_terms(node, child)
        term = context.number(child)
        if loose := bound_earlier & term.free_names:
            refuse(child, f"{min(loose)} also stands outside its limit or coefficient; add brackets")
        bound_earlier |= _bound_by_operators(context, child)
        terms.append(negated(term) if negative else term)
        negative = False
    return added(dots.filled_in(context, Sum, terms))


def _bound_by_operators(context: Context, product: Branch) -> set[str]:
    """A limit or a coefficient reaches only to the next + or -. Its letter after that says more was meant."""
    factors = factors_of(product)
    letters = set()
    for n, factor in enumerate(factors):
        if limits.is_sign(factor):
            letters.add(context.variable(limits.approach_below(factor).variable))
        elif coefficients.is_operator(context, factors[n : n + 2]):
            letters.add(coefficients.power_in(context, factor.primary)[0])
    return letters | {"p", "q"} if letters & {"p", "q"} else letters


def _check_reach_of_bars(context: Context, product: Branch, earlier_terms: Sequence[Node]) -> None:
    """In s + s^2 |_{s=1}, the point may be meant for both terms."""
    for part in product.children:
        if is_branch(part, "point"):
            variable = read_point(context, part.children[-1]).variable
            if any(variable in term.free_names for term in earlier_terms):
                refuse(part, "does this bar reach over the whole sum? Put brackets around what it takes")
