"""Make a definition of `name = value`, as a chain or a comment gives it."""

from exactsub.manuscripts.formulas.terms import Role, Term, terms_in
from exactsub.manuscripts.meanings.definitions import (
    Definition,
    Trust,
    is_name,
    parameters_of,
    shape_for,
    steps_back,
)
from exactsub.manuscripts.meanings.resolving import Resolver, TooInvolved
from exactsub.manuscripts.meanings.scope import Scope
from exactsub.manuscripts.meanings.substitution import size
from exactsub.manuscripts.meanings.views import View
from exactsub.notation.tree import Node

_MAX_SIZE = 2000  # nodes, with the definitions that it rests on put in
_LONGEST_TEXT = 70


def definition_of(name: Node, value: Node, scope: Scope, written: str, place: str) -> Definition | None:
    """None if this is an equation for the name instead, or if the name's arguments are no plain letters."""
    if not is_name(name) or steps_back(name, value) is None:
        return None
    if isinstance(name, Term) and not name.is_operator() and any(map(_holds_unknowns, name.inputs)):
        return None
    key, arguments = shape_for(name)
    letters = frozenset().union(*(argument.free_names for argument in arguments))
    others = [x for x in scope.definitions if x.trust > Trust.STALE and x.key != key and x.key not in letters]
    # Functions are put in now, since they may be redefined later; a letter only if an argument is in it.
    resolver = Resolver(View([x for x in others if isinstance(x.name, Term) or letters & x.body.free_names]))
    try:
        body = resolver.resolve(value)
        is_circular = steps_back(name, Resolver(View(others)).resolve(body)) is None
    except TooInvolved:
        return None
    if is_circular or size(body) > _MAX_SIZE:
        return None
    rests_on = tuple(resolver.account.definitions)
    definition = Definition(
        name,
        body,
        f"{shortened(written)} ({place})",
        written=value,
        parameters=parameters_of(name, body),
        rests_on=rests_on,
        assuming=tuple(resolver.account.assuming),
    )
    is_recurrence_without_index = definition.order and not definition.parameters
    return None if is_recurrence_without_index else definition


def _holds_unknowns(argument: Node) -> bool:
    return any(term.head.role is not Role.NAME or term.inputs for term in terms_in(argument))


def shortened(latex: str) -> str:
    text = " ".join(latex.replace("&", " ").split())
    return text if len(text) <= _LONGEST_TEXT else f"{text[: _LONGEST_TEXT - 3].rstrip()}..."
