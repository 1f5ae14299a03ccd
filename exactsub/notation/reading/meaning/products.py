r"""Products. The grammar leaves them flat; here each operator, such as \sum or d/dp, takes its factors."""

from collections.abc import Sequence
from typing import NamedTuple

from exactsub.notation import tree
from exactsub.notation.reading.meaning import (
    ambiguity,
    big_operators,
    calls,
    coefficients,
    derivatives,
    dots,
    limits,
    points,
    remainders,
)
from exactsub.notation.reading.meaning.arithmetic import divided, multiplied, negated
from exactsub.notation.reading.meaning.context import Context
from exactsub.notation.reading.meaning.parse_nodes import (
    Branch,
    Factor,
    factors_of,
    first_token,
    inside,
    is_branch,
    is_token,
    letters_in,
    refuse,
)
from exactsub.notation.tree import Node


class _Operand(NamedTuple):
    value: Node
    length: int  # in factors


def read_product(context: Context, node: Branch) -> Node:
    factors = factors_of(node)
    if len(factors) > 1 or _begins_with_operator(context, factors):
        return read_factors(context, factors)
    # Nothing is multiplied, so this may also be a condition in brackets.
    ambiguity.check_special_brackets(context.source, factors[0], following=None)
    return context.value(factors[0].item)


def read_factors(context: Context, factors: Sequence[Factor]) -> Node:
    if bars := [n for n, factor in enumerate(factors) if factor.is_bar]:
        last = bars[-1]
        return points.read_bar(context, factors[:last], factors[last], factors[last + 1 :])
    if any(factor.operator in remainders.SIGNS for factor in factors[1:]):
        return remainders.read_remainder(context, factors)
    has_dots = any(map(dots.are_dots, factors))
    if has_dots:
        dots.check_no_slash_in_run(factors)
    above: list[Node] = []
    below: list[Node] = []
    dividing = False
    n = 0
    while n < len(factors):
        factor = factors[n]
        if n > 0 and not factor.operator and not (has_dots and _is_step_of_run(factors[n - 1], factor)):
            ambiguity.check_juxtaposition(context, factors[n - 1], factor, after_slash=dividing)
        dividing = n > 0 and factor.operator == "/"
        value, length = _first_operand(context, factors[n:], alone=len(factors) == 1)
        if factor.negated:
            value = negated(value)
        if not dividing:
            above.append(value)
        elif isinstance(value, tree.Matrix):
            refuse(factor.item, "division by a matrix")
        else:
            below.append(value)
        n += length
    above = dots.filled_in(context, tree.Product, above)
    matrices = [value for value in above if isinstance(value, tree.Matrix)]
    if context.source.mathematica and len(matrices) > 1:
        refuse(factors[0].item, "Mathematica multiplies lists entry by entry, which is not read")
    return divided(multiplied(above), multiplied(below)) if below else multiplied(above)


def _is_step_of_run(left: Factor, right: Factor) -> bool:
    """Beside dots, a number is a factor. So is the a of a (a + 1) ..., which could else be a function."""
    if dots.are_dots(left) or dots.are_dots(right):
        return True
    is_letter = is_token(left.primary, "NAME") and not left.scripts
    return is_letter and is_branch(inside(right.primary), "sum") and left.primary in letters_in(right.item)


def _begins_with_operator(context: Context, factors: Sequence[Factor]) -> bool:
    if is_token(factors[0].primary, "FUNCTION", "BIG"):
        return True
    return derivatives.leading_operator(context, factors) is not None


def _first_operand(context: Context, factors: Sequence[Factor], *, alone: bool) -> _Operand:
    """One factor, or an operator with all that it reaches. `alone` says that the product has no other."""
    head = factors[0]
    if dots.are_dots(head):
        return _Operand(dots.Dots(position=first_token(head.item).start_pos), length=1)
    if limits.is_sign(head):
        return _Operand(limits.read_sign(context, head, factors[1:]), length=len(factors))
    if coefficients.is_operator(context, factors):
        return _Operand(coefficients.read_operator(context, head, factors[1:]), length=len(factors))
    if is_token(head.primary, "BIG"):
        return _Operand(big_operators.read_sign(context, head, factors[1:]), length=len(factors))
    if is_token(head.primary, "FUNCTION"):
        return _Operand(calls.read_prefix_function(context, factors), length=2)
    if operator := derivatives.leading_operator(context, factors):
        length = operator.length if operator.body else len(factors)
        return _Operand(derivatives.read_operator(context, operator, factors), length)
    if not alone:
        ambiguity.check_invisible_group(context.source, head.primary)
    beside = factors[1] if len(factors) > 1 and not factors[1].operator else None
    ambiguity.check_special_brackets(context.source, head, following=beside)
    return _Operand(context.number(head.item), length=1)
