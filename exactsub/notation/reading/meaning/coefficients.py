"""Coefficients of series: [s^n] f, SeriesCoefficient[f, {s, 0, n}], and Coefficient[f, s, n]."""

from collections.abc import Callable, Sequence

from exactsub.notation import tree
from exactsub.notation.functions import Refusal
from exactsub.notation.reading.meaning.context import Context
from exactsub.notation.reading.meaning.parse_nodes import (
    Factor,
    Parsed,
    bracket_kind,
    entries,
    factors_of,
    inside,
    is_token,
    refuse,
)
from exactsub.notation.tree import Node


def is_operator(context: Context, factors: Sequence[Factor]) -> bool:
    """Whether they begin with a power of a letter in square brackets, and a formula beside it."""
    head, source = factors[0], context.source
    if source.mathematica or source.only_arithmetic or bracket_kind(head.primary) != "[" or head.scripts:
        return False
    if len(factors) == 1 or factors[1].operator or factors[1].is_bar:
        return False
    power, *others = factors_of(inside(head.primary))
    return not others and is_token(power.primary, "NAME") and "^" in power.marks


def power_in(context: Context, bracket: Parsed) -> tuple[str, Node]:
    """The variable and the order of [s^n]."""
    match context.scalar(bracket):
        case tree.Power(tree.Name(variable), order):
            return variable, order
    refuse(bracket, "a coefficient is that of a power of one letter, as in [s^n]")


def read_operator(context: Context, head: Factor, body: Sequence[Factor]) -> Node:
    """It reaches over `body`, the rest of its product."""
    variable, order = power_in(context, head.primary)
    coefficient = _coefficient(context, lambda: context.product(body), variable, order)
    if not coefficient.body.free_names & ({"p", "q"} if variable == "p" else {variable}):
        refuse(
            head.item,
            f"a coefficient, or a factor? What follows has no {variable}; for a factor, write (...)",
        )
    return coefficient


def read_call(context: Context, name: str, arguments: Sequence[Parsed]) -> Node:
    match name, arguments:
        case "SeriesCoefficient", [body, expansion] if len(entries(expansion)) == 3:
            letter, centre, exponent = entries(expansion)
            if context.scalar(centre) != tree.ZERO:
                refuse(centre, "a series is taken around 0; shift its variable")
            variable, order = context.variable(letter), context.scalar(exponent)
        case "Coefficient", [body, letter, exponent]:
            variable, order = context.variable(letter), context.scalar(exponent)
        case "Coefficient", [body, power]:
            variable, order = power_in(context, power)
        case _:
            raise Refusal("write a coefficient as SeriesCoefficient[f, {s, 0, n}] or Coefficient[f, s, n]")
    return _coefficient(context, lambda: context.number(body), variable, order)


def _coefficient(
    context: Context, read_body: Callable[[], Node], variable: str, order: Node
) -> tree.Coefficient:
    if variable in order.free_names:
        raise Refusal(f"the order of a coefficient in {variable} cannot depend on {variable}")
    with context.binding(variable):
        body = read_body()
    if isinstance(body, tree.Matrix):
        raise Refusal("coefficients of matrices are not supported")
    context.notes.append(f"a coefficient is taken from the series in {variable} around 0")
    return tree.Coefficient(body, variable, order)
