"""A link that starts with a name may define the name, give it a value again, or claim something of it."""

from dataclasses import replace
from enum import Enum, auto

from exactsub.manuscripts.formulas import spellings
from exactsub.manuscripts.formulas.terms import Term, is_closed
from exactsub.manuscripts.judging.links import Link
from exactsub.manuscripts.judging.probing import value_of
from exactsub.manuscripts.judging.situations import Situation
from exactsub.manuscripts.meanings.definitions import Definition, Named, Trust, is_name, shape_for, steps_back
from exactsub.manuscripts.meanings.resolving import Resolver
from exactsub.manuscripts.meanings.substitution import canonical
from exactsub.manuscripts.meanings.views import View
from exactsub.notation import tree
from exactsub.notation.tree import Node

_NEAR = 0.05  # as a share; a value for e or pi that is this near is meant to be the constant


class Role(Enum):
    CLAIM = auto()
    DEFINITION = auto()  # the text says so
    NEW = auto()  # the name has no meaning yet
    AGAIN = auto()  # just this name was given a value before


def role_of(link: Link, situation: Situation) -> Role:
    name, value = link.trees[::-1] if link.relation == spellings.DEFINED_BY else link.trees
    is_marked = link.relation in (spellings.DEFINES, spellings.DEFINED_BY)
    if link.is_asserted or link.relation not in spellings.EQUALITIES or (link.is_later and not is_marked):
        return Role.CLAIM
    if name in (tree.PI, tree.E) and not _is_near(name, value):  # then it is a letter like any other
        return Role.NEW
    if not is_name(name) or steps_back(name, value) is None:
        return Role.DEFINITION if is_marked and not is_closed(name) else Role.CLAIM
    is_operator = isinstance(name, Term) and name.is_operator()
    is_instance = _is_instance(name, situation)
    is_said = situation.cues.defines_outright or (situation.cues.defines and not is_instance)
    is_defined = is_marked or (is_said and not is_operator)
    if is_of_process(name, situation) and (is_operator or not is_defined):
        return Role.CLAIM
    if is_defined:
        return Role.DEFINITION
    if earlier_definition(name, situation):
        return Role.AGAIN
    is_new_recurrence = bool(steps_back(name, value)) and not situation.is_concluded
    return Role.CLAIM if is_instance and not is_new_recurrence else Role.NEW


def _is_near(constant: Node, value: Node) -> bool:
    usual, given = (value_of(x, {}) if is_closed(x) and not x.free_names else None for x in (constant, value))
    return usual is not None and given is not None and abs(float(given) / float(usual) - 1) < _NEAR


def is_of_process(name: Named, situation: Situation) -> bool:
    """Whether a process gives it a value, if only for small iterations."""
    if not isinstance(name, Term):
        return False
    if not name.is_operator() and (_is_instance(name, situation) or earlier_definition(name, situation)):
        return False
    processes = [x for x in situation.processes_for([name]) if x.is_given or situation.is_in_papers_letters]
    resolver = Resolver(View(processes=processes))
    resolver.resolve(name)
    return bool(resolver.account.processes or (resolver.account.pending and not name.head.label))


def _is_instance(name: Named, situation: Situation) -> bool:
    """Of a function or sequence that is defined, as f'(1) and u_3 are."""
    if not isinstance(name, Term) or earlier_definition(name, situation):
        return False
    keys = {shape_for(name).key, shape_for(replace(name, function=replace(name.head, primes=0))).key}
    known = [x for x in situation.scope.definitions if x.trust > Trust.STALE]
    resolver = Resolver(View(known))
    if not is_closed(resolver.resolve(name)) and not name.free_names and any(x.order for x in known):
        return False  # it is a first value of its recurrence
    is_covered = any(x.key in keys and x.parameters for x in resolver.account.definitions)
    return is_covered or bool(resolver.account.pending)


def earlier_definition(name: Named, situation: Situation) -> Definition | None:
    """The one for the same name with the same arguments, or with other letters for them."""
    key, arguments = shape_for(name)
    candidates = (x for x in situation.scope.definitions if x.key == key and not x.order)
    return next((x for x in candidates if _is_written_alike(x, name) and x.value_for(arguments)), None)


def _is_written_alike(definition: Definition, name: Named) -> bool:
    general = {parameter.slot for parameter in definition.parameters}
    pairs = enumerate(zip(shape_for(definition.name).arguments, shape_for(name).arguments))
    return all(
        canonical(old) == canonical(new) or (slot in general and isinstance(new, tree.Name))
        for slot, (old, new) in pairs
    )
