"""Stand-ins for the terms that have no meaning. What is proved with these holds whatever the terms are."""

import random
from collections.abc import Sequence
from dataclasses import dataclass

import sympy as sp
from flint import fmpq
from sympy.core.function import UndefinedFunction

from exactsub.manuscripts.formulas.terms import Gathering, Head, Role, Term, is_closed, shape_of, terms_in
from exactsub.manuscripts.meanings.linearity import sum_of
from exactsub.manuscripts.meanings.substitution import canonical, size, substituted, whole
from exactsub.notation import tree
from exactsub.notation.from_sympy import SympyFunction
from exactsub.notation.tree import Node

_MAX_ORDER = 4  # of a derivative that is carried out
_PREFIX = "term_"


@dataclass(frozen=True)
class Closed:
    """Formulas that are all arithmetic, in two forms."""

    general: tuple[Node, ...]  # for the prover: each term is a letter, or an unknown function
    examples: tuple[Node, ...]  # for the evaluator: each unknown function is some polynomial
    atoms: tuple[frozenset[str], ...]  # the stand-ins in each

    @property
    def is_opaque(self) -> bool:
        return any(self.atoms)


def is_stand_in(name: str) -> bool:
    return name.startswith(_PREFIX)


def closed(formulas: Sequence[Node]) -> Closed:
    if all(map(is_closed, formulas)):
        return Closed(tuple(formulas), tuple(formulas), tuple(frozenset() for _ in formulas))
    plain = [_as_functions(formula) for formula in formulas]
    # A term whose arguments are bound by a sum must stay a function, and then so must all of its kind.
    functions = {
        node.head
        for formula in plain
        for node, bound in tree.walk_with_bound(formula)
        if isinstance(node, Term) and not bound.isdisjoint(node.free_names)
    }
    namer = _Namer(functions)
    general = tuple(namer.named(formula, as_example=False) for formula in plain)
    examples = tuple(namer.named(formula, as_example=True) for formula in plain)
    return Closed(general, examples, tuple(frozenset(map(namer.name_of, _outermost(x))) for x in plain))


def _outermost(node: Node) -> list[Term]:
    return [node] if isinstance(node, Term) else [term for x in node.children for term in _outermost(x)]


def _as_functions(node: Node) -> Node:
    """Each term as a plain function of numbers, with derivatives carried out."""
    if is_closed(node):
        return node
    if isinstance(node, Term) and node.head.role is Role.NAME and node.head.primes and len(node.inputs) == 1:
        slot = len(node.indices)
        base = Term(
            Head(node.head.letter, font=node.head.font, label=node.head.label, indices=slot), node.arguments
        )
        return _function(shape_of(base).key + f" d{slot}" * node.head.primes, node.arguments)
    if isinstance(node, Term | Gathering):
        return _function(*shape_of(node))
    if isinstance(node, tree.Limit | tree.Coefficient) and not is_closed(node.body):
        kind = f"{type(node).__name__} {getattr(node, 'side', '')}"
        span = Term(Head(kind), node.children[1:])
        return _as_functions(Gathering(node.body, node.variable, span, tree.Add(())))
    inner = node.with_children(_as_functions)
    if isinstance(inner, tree.Derivative):
        return _derivative(inner)
    if isinstance(inner, tree.At) and not is_closed(inner.body):
        return substituted(inner.body, {inner.variable: inner.value})
    return inner


def _function(key: str, arguments: Sequence[Node]) -> Term:
    return Term(Head(key, Role.VERBATIM), tuple(map(_as_functions, arguments)))


def _derivative(node: tree.Derivative) -> Node:
    order = whole(node.order)
    binds = any(isinstance(part, tree.OverRange) and not is_closed(part) for part in tree.walk(node.body))
    hides_variable = any(node.variable not in term.free_names for term in terms_in(node.body))
    if order is None or not 0 <= order <= _MAX_ORDER or binds or hides_variable:
        return _function(repr(node), [tree.Name(name) for name in sorted(node.free_names)])
    body = node.body
    for _ in range(order):
        body = _by_chain_rule(body, node.variable)
    return body


def _by_chain_rule(body: Node, variable: str) -> Node:
    # The size keeps these letters apart from those of an earlier derivative.
    terms = {term: f"{_PREFIX}{size(body)}_{n}" for n, term in enumerate(dict.fromkeys(_outermost(body)))}
    outer = _with_letters(body, terms)
    pieces: list[Node] = [tree.Derivative(outer, variable, tree.ONE)]
    for term, letter in terms.items():
        for slot, argument in enumerate(term.arguments):
            if variable in argument.free_names:
                partial = Term(Head(f"{term.head.letter} d{slot}", Role.VERBATIM), term.arguments)
                slopes = tree.Derivative(outer, letter, tree.ONE), partial, _by_chain_rule(argument, variable)
                pieces.append(tree.Multiply(slopes))
    result = sum_of(pieces)
    for term, letter in terms.items():
        result = tree.At(result, letter, term)
    return result


def _with_letters(node: Node, letters: dict[Term, str]) -> Node:
    if isinstance(node, Term):
        return tree.Name(letters[node])
    return node.with_children(lambda child: _with_letters(child, letters))


class _Namer:
    def __init__(self, functions: set[Head]) -> None:
        self.functions = functions
        self.names: dict[object, str] = {}

    def name_of(self, term: Term) -> str:
        arguments = [self.named(argument, as_example=False) for argument in term.arguments]
        key = term.head if term.head in self.functions else (term.head, *map(canonical, arguments))
        return self.names.setdefault(key, _own_name(term) or f"{_PREFIX}{len(self.names)}")

    def named(self, node: Node, *, as_example: bool) -> Node:
        if not isinstance(node, Term):
            return node.with_children(lambda child: self.named(child, as_example=as_example))
        name = self.name_of(node)
        if node.head not in self.functions:
            return tree.Name(name)
        arguments = tuple(self.named(argument, as_example=as_example) for argument in node.arguments)
        if as_example:
            return _some_polynomial(name, arguments)
        slots = tuple(sp.Dummy() for _ in arguments)
        return tree.Foreign(SympyFunction(UndefinedFunction(name)(*slots), slots), arguments)


def _own_name(term: Term) -> str | None:
    """a_1 keeps its name, so that it can be assumed of."""
    letter, _, rest = term.head.letter.partition("_/")
    number = whole(term.arguments[0]) if rest == "1" and letter.isalpha() else None
    return f"{letter}_{number}" if number is not None and number >= 0 else None


def _some_polynomial(name: str, arguments: Sequence[Node]) -> Node:
    """It is positive, and the same one each time."""
    chooser = random.Random(name)
    constant, shift, *slopes = (
        tree.number(fmpq(chooser.randint(3, 97), 101)) for _ in range(len(arguments) + 2)
    )
    linear = tree.Add((shift, *(tree.Multiply(pair) for pair in zip(slopes, arguments))))
    return tree.Add((constant, tree.Power(linear, tree.number(2))))
