"""Numbers, names, constants, and labels such as p_1."""

from flint import fmpq, fmpz
from lark import Token

from exactsub.kernels.integers import read_integer
from exactsub.notation import tree
from exactsub.notation.reading.meaning.context import Context
from exactsub.notation.reading.meaning.parse_nodes import Parsed, is_token, refuse
from exactsub.notation.reading.vocabulary import COUNTERS, PARTIAL
from exactsub.notation.tree import Node

_CONSTANTS = {"pi": tree.PI, "e": tree.E, "oo": tree.INFINITY, "true": tree.TRUE, "nan": tree.UNDEFINED}
_MAX_FIGURES = 100_000  # of a power of ten that is written with e


def read_number(context: Context, token: Token) -> Node:
    figures, _, exponent = token.partition("e")
    whole, _, fraction = figures.partition(".")
    digits = fmpz(read_integer(whole + fraction))
    scale = read_integer(exponent or "0") - len(fraction)
    if abs(scale) > _MAX_FIGURES:  # as a power, it is held to the limits on powers
        return tree.Multiply((tree.number(digits), tree.Power(tree.number(10), tree.number(scale))))
    return tree.Number(digits * fmpq(10) ** scale)


def read_name(context: Context, token: Token) -> Node:
    if token == PARTIAL:
        refuse(token, r"a differential is read only in a derivative, such as \frac{d}{dp} p^2")
    return tree.Name(str(token))


def read_constant(context: Context, token: Token) -> Node:
    """A constant such as pi, or a placeholder."""
    value = context.bound.get(token, _CONSTANTS.get(token))
    if value is None:
        refuse(token, "cannot read this character")
    if token == "e":
        context.notes.append("e is Euler's number")
    return value


def read_labelled(context: Context, letter: Parsed, label: Parsed) -> Node:
    """p_1 is one name. a_j is refused, since it is another number for each j."""
    if not is_token(letter, "NAME") or not _is_fixed_label(context, label):
        refuse(label, "a subscript must be a fixed label, as in p_1; write out what this stands for")
    return tree.Name(f"{context.variable(letter)}_{label}", position=letter.start_pos)


def _is_fixed_label(context: Context, label: Parsed) -> bool:
    if is_token(label, "NAME"):
        return label not in context.indices and label not in COUNTERS
    return is_token(label, "NUMBER")
