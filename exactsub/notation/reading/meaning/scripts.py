"""What follows an operand: powers, a subscript, a factorial's !, and the methods .diff and .subs."""

from collections.abc import Sequence

from exactsub.notation.functions import applied
from exactsub.notation.reading.meaning import ambiguity, derivatives, names, points
from exactsub.notation.reading.meaning.arithmetic import negated
from exactsub.notation.reading.meaning.context import Context
from exactsub.notation.reading.meaning.parse_nodes import (
    Branch,
    Factor,
    entries,
    inside,
    is_branch,
    is_token,
    mark_of,
    refuse,
)
from exactsub.notation.reading.source import MAX_NESTING
from exactsub.notation.tree import Node

_METHODS = {"diff": derivatives.read_diff, "subs": points.read_subs}


def read_item(context: Context, node: Branch) -> Node:
    item = Factor(node)
    primary, scripts = item.primary, item.scripts
    if not scripts:
        return context.value(primary)
    ambiguity.check_invisible_group(context.source, primary, raised=True)
    # p^2_1 is p_1^2, so the subscript may come second.
    subscript = next((script for script in scripts[:2] if mark_of(script) == "_"), None)
    if subscript is None:
        return with_scripts(context, context.number(primary), scripts)
    label = inside(subscript.children[1])
    others = [script for script in scripts if script is not subscript]
    if is_branch(primary, "bracket") and is_branch(label, "relation") and not others:  # [f]_{s=1}
        return points.at_point(context.number(primary), points.read_point(context, label))
    return with_scripts(context, names.read_labelled(context, primary, label), others)


def with_scripts(context: Context, value: Node, scripts: Sequence[Branch]) -> Node:
    """Methods come first, then one factorial, then powers. Any other order is refused."""
    while scripts and mark_of(scripts[0]) in _METHODS:
        method, arguments = scripts[0].children
        value = _METHODS[str(method)](context, value, entries(arguments))
        scripts = scripts[1:]
    if scripts and mark_of(scripts[0]) == "!":
        value = applied("factorial", [value])
        scripts = scripts[1:]
    _check_only_powers(context, scripts)
    exponent: Node | None = None
    for script in reversed(scripts):  # a^b^c is a^(b^c)
        base = context.number(script.children[-1])
        exponent = base if exponent is None else applied("pow", [base, exponent])
        if is_token(script.children[1], "SIGN") and script.children[1] == "-":
            exponent = negated(exponent)
    return value if exponent is None else applied("pow", [value, exponent])


def _check_only_powers(context: Context, scripts: Sequence[Branch]) -> None:
    double_superscript = context.source.latex and len(scripts) > 1
    if double_superscript or any(mark_of(script) != "^" for script in scripts):
        refuse(scripts[-1], "these marks read two ways; add brackets")
    if len(scripts) > MAX_NESTING:
        refuse(scripts[0], f"powers nest deeper than the limit of {MAX_NESTING}")
