"""What is taken into account for a link, from plain algebra to all that is known."""

from collections.abc import Sequence
from enum import IntEnum

from exactsub.manuscripts.formulas.terms import Term, is_closed, terms_in
from exactsub.manuscripts.judging.situations import Situation
from exactsub.manuscripts.meanings.definitions import Definition, Trust
from exactsub.manuscripts.meanings.processes import Process
from exactsub.manuscripts.meanings.resolving import Resolver
from exactsub.manuscripts.meanings.scope import ranging_letter
from exactsub.manuscripts.meanings.substitution import canonical
from exactsub.manuscripts.meanings.views import View
from exactsub.notation import tree
from exactsub.notation.from_sympy import from_sympy
from exactsub.notation.tree import Node


class Reach(IntEnum):
    """An earlier one assumes less."""

    ALGEBRA = 0
    LAWS = 1  # those of E, Var, P, sums and integrals
    FUNCTIONS = 2  # the processes, and the text's functions and sequences
    VALUES = 3  # its letters too, and what it says of expectations and probabilities
    VALUES_AND_LAWS = 4
    SUPPOSED = 5  # also stale definitions, and what the sentences nearby suppose


def view_for(reach: Reach, formulas: Sequence[Node], situation: Situation) -> View | None:
    """None where it would take a defined letter for a constant, which it is not."""
    values = dict(situation.conditions.values)
    if reach < Reach.VALUES and _hides_dependence(formulas, situation):
        return None
    if reach < Reach.FUNCTIONS:
        return View(values=values, laws=reach is Reach.LAWS)
    if reach is Reach.SUPPOSED:
        values = _supposed_values(situation) | values
    processes = [x for x in situation.processes_for(formulas) if x.is_given or _may_be_about(x, formulas)]
    has_other_k = any("k" in formula.free_names for formula in formulas)
    for process in processes:
        values = {x: y for x, y in process.numbers.items() if x != "k" or not has_other_k} | values
    definitions = [x for x in situation.scope.definitions if _is_within(reach, x, formulas)]
    beside = [*situation.conditions.bounds, *(x.comparison for x in situation.afterwards)]
    ranging = set(map(ranging_letter, beside))
    definitions = [x for x in definitions if not (x.is_number and x.name in ranging)]
    return View(definitions, processes, values, laws=reach >= Reach.VALUES_AND_LAWS)


def _is_within(reach: Reach, definition: Definition, formulas: Sequence[Node]) -> bool:
    if definition.trust is Trust.STALE and reach < Reach.SUPPOSED:
        return False
    if reach is Reach.FUNCTIONS:
        return isinstance(definition.name, Term) and not definition.is_about_chance
    if not definition.is_number:
        return True
    # A formula that is about all p is not proved by its truth at a p = 1 from some pages before.
    is_general = all(definition.key in formula.free_names for formula in formulas)
    if definition.is_explicit:
        return definition.trust is Trust.FRESH or not is_general
    return definition.trust is Trust.FRESH and not is_general and tree.ZERO not in formulas


def _may_be_about(process: Process, formulas: Sequence[Node]) -> bool:
    """For the paper's rule, when none is given. That X_0 is 1 says nothing of that rule."""
    has_index = any(term.free_names - {process.letter} for x in formulas for term in terms_in(x))
    return has_index or any(formula.free_names & {"k", "p"} for formula in formulas)


def _supposed_values(situation: Situation) -> dict[str, Node]:
    """From p = 1/2; and from 2p = 1, or m = 1 where m is 2p."""
    letters = [x for x in situation.scope.definitions if isinstance(x.name, tree.Name) and not x.is_number]
    values: dict[str, Node] = {}
    for comparison in (x.comparison for x in situation.hypotheses if x.comparison.operator == "=="):
        written_out = Resolver(View(letters)).resolve(comparison)
        for name, value in filter(None, map(_solved, (comparison, written_out))):
            if name not in values and not value.free_names & {name, *values}:
                values[name] = value
    return values


def _solved(equation: Node) -> tuple[str, Node] | None:
    """For its left side if that is a letter, or else for p if it is linear in that."""
    left, right = equation.children
    if not is_closed(equation):
        return None
    if isinstance(left, tree.Name):
        return left.name, right
    gap = tree.minus(left, right)
    if "p" not in gap.free_names or tree.degree(gap, {"p"}) != 1 or "q" in gap.free_names:
        return None
    at_zero, at_one = (tree.replaced(gap, {"p": x}) for x in (tree.ZERO, tree.ONE))
    root = canonical(tree.Divide(at_zero, tree.minus(at_zero, at_one)))
    return None if isinstance(root, Node) else ("p", from_sympy(root))


def _hides_dependence(formulas: Sequence[Node], situation: Situation) -> bool:
    """Whether a defined letter stands where its own letters vary, as m = 2p does in d/dp (m p)."""
    bodies = {x.key: x.body.free_names for x in situation.scope.definitions if isinstance(x.name, tree.Name)}
    for node in (part for formula in formulas for part in tree.walk(formula)):
        if isinstance(node, tree.OverRange | tree.Derivative | tree.Limit | tree.At | tree.Coefficient):
            variable = node.index if isinstance(node, tree.OverRange) else node.variable
            if any(variable in bodies.get(name, ()) for name in node.body.free_names):
                return True
    return False
