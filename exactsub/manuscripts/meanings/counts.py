"""How a formula speaks of the count of a process."""

from collections.abc import Sequence
from dataclasses import replace

from exactsub.manuscripts.formulas.terms import Head, Role, Term, terms_in
from exactsub.manuscripts.meanings.processes import Process
from exactsub.manuscripts.meanings.substitution import with_term
from exactsub.notation import tree
from exactsub.notation.tree import Node


def counts_with(letter: str, formulas: Sequence[Node], process: Process) -> bool:
    """Whether the letter is an iteration or a count, as k is in X_k, in P(X_n = k) and in C(n, k)."""
    for node in (part for formula in formulas for part in tree.walk(formula)):
        counted = process.iteration_of(node)
        if isinstance(node, tree.Comparison) and process.iteration_of(node.left):
            counted = node.right if node.right == tree.Name(letter) or node.operator == "==" else None
        if isinstance(node, tree.Call) and node.function is tree.Function.BINOMIAL:
            counted = node.arguments[1] if not process.is_given else None
        if isinstance(node, tree.OverRange) and tree.Name(node.index) in process.iterations_in(node.body):
            counted = node.high
        if counted and letter in counted.free_names:
            return True
    return False


def with_count_as_letter(sides: Sequence[Node], process: Process) -> Sequence[Node]:
    """If Z_n is the only term that is left, it is some number, and nothing else is related to it."""
    terms = {term for side in sides for term in terms_in(side)}
    if len(terms) != 1 or not process.iteration_of(count := terms.pop()):
        return sides
    is_bound = any(node == count and bound for side in sides for node, bound in tree.walk_with_bound(side))
    return sides if is_bound else [with_term(side, count, tree.Name(process.letter)) for side in sides]


def with_iterations(node: Node, process: Process, usual: Node | None) -> Node:
    """A bare X takes the iteration that stands on its P or E, as in P_i(X = j); or else the `usual` one."""
    if not (isinstance(node, Term) and node.is_operator()):
        return node.with_children(lambda child: with_iterations(child, process, usual))
    index = usual if not node.indices else None
    if len(node.indices) == 1 and not node.head.label:
        index = node.indices[0]
    inputs = tuple(_indexed(part, process, index) for part in node.inputs) if index else node.inputs
    return node if inputs == node.inputs else Term(replace(node.head, indices=0), inputs)


def _indexed(node: Node, process: Process, index: Node) -> Node:
    if node in (tree.Name(process.letter), Term(Head(process.letter, font="bold"), ())):
        return process.count(index)
    is_verbatim = isinstance(node, Term) and node.head.role is Role.VERBATIM
    return node if is_verbatim else node.with_children(lambda child: _indexed(child, process, index))
