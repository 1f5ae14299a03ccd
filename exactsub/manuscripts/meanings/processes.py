"""The values that a rule gives to the usual spellings of E, Var, P and the generating function of its count."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import TypeVar

import sympy as sp

from exactsub.catalogue import registry
from exactsub.catalogue.quantity import Quantity
from exactsub.catalogue.settings import Settings, bind, make_request
from exactsub.catalogue.shapes import Value
from exactsub.manuscripts.formulas.spellings import COVARIANCE, EXPECTATION, PROBABILITY, VARIANCE
from exactsub.manuscripts.formulas.terms import RAISED, Head, Role, Term, may_be_random, terms_in
from exactsub.manuscripts.meanings.linearity import product_of, sum_of
from exactsub.manuscripts.meanings.substitution import offset_of, substituted, whole
from exactsub.notation import tree
from exactsub.notation.from_sympy import from_sympy
from exactsub.notation.indices import shifted
from exactsub.notation.symbols import i, p
from exactsub.notation.tree import Node
from exactsub.rules.rule import Rule, bernoulli
from exactsub.support.errors import ExactsubError
from exactsub.support.limits import current_limits, limits

Kind = TypeVar("Kind", bound=Value)

# One equation must not hold up the others, so a quantity that is larger than this stays opaque.
_MEMORY = 3e7
_STEPS = 2e7
_MAX_COUNT = 64  # in P(X < x), which is summed
_MAX_CONDITIONAL_MOMENT = 6
_ARGUMENT = sp.Symbol("the argument")
_BASELINE = (tree.Name("B"),)


@dataclass(frozen=True, eq=False)
class Process:
    letter: str
    family: Rule
    settings: Settings
    description: str  # what a verdict that uses it assumes
    is_given: bool = True  # if not, it is the paper's rule, for want of another
    has_names: bool = True  # those of `names.py`
    _values: dict[object, Node | None] = field(default_factory=dict)

    @cached_property
    def rule(self) -> Rule:
        """With k put in, but not the numbers for its probabilities."""
        return bind(self.family, self.settings)[0]

    @cached_property
    def numbers(self) -> dict[str, Node]:
        """What the settings give for the letters of a formula."""
        values = {
            symbol.name: from_sympy(value) for symbol, value in bind(self.family, self.settings)[1].items()
        }
        length = str(self.settings.get("k", ""))
        return values | ({"k": tree.number(int(length))} if length.isdigit() else {})

    def with_settings(self, settings: Settings) -> Process:
        merged = {name: value for name, value in {**self.settings, **settings}.items() if value is not None}
        return self if merged == self.settings else replace(self, settings=merged)

    def evaluate(self, quantity: Quantity[Kind], **arguments: int | str | sp.Expr) -> Kind:
        now = current_limits()
        with limits(memory=min(now.memory, _MEMORY), steps=min(now.steps, _STEPS)):
            return quantity.evaluate(make_request(self.rule, arguments))

    def value(self, quantity: Quantity[sp.Expr], index: Node | None, **arguments: int | str) -> Node | None:
        """None where there is no closed form, or it is too large."""
        number = None if index is None else whole(index)
        if index is not None and not self.is_iteration(index):
            return None
        iteration = {} if index is None else {"i": i if number is None else number}
        key = (quantity.name, *sorted(map(str, {**self.settings, **iteration, **arguments}.items())))
        if key not in self._values:
            try:
                self._values[key] = from_sympy(self.evaluate(quantity, **iteration, **arguments))
            except ExactsubError:
                self._values[key] = None
        value = self._values[key]
        return substituted(value, {"i": index}) if value and index and number is None else value

    def is_iteration(self, index: Node) -> bool:
        if not index.free_names:
            return (whole(index) or 0) >= 0 and whole(index) is not None
        own = {symbol.name for symbol in self.rule.symbols}
        return not any(terms_in(index)) and own.isdisjoint(index.free_names) and not may_be_random(index)

    def iteration_of(self, node: Node) -> Node | None:
        """The n of Z_n."""
        is_count = isinstance(node, Term) and node.head.letter == self.letter and node.head.role is Role.NAME
        if is_count and isinstance(node, Term) and len(node.arguments) == 1 and not node.head.label:
            return None if node.head.primes or node.head.font not in ("", "bold") else node.arguments[0]
        return None

    def count(self, index: Node) -> Term:
        return Term(Head(self.letter, indices=1), (index,))

    def iterations_in(self, node: Node) -> list[Node]:
        return [index for term in terms_in(node) if (index := self.iteration_of(term))]

    def of_operator(self, term: Term) -> Node | None:
        """For the simplest terms only; the laws bring the others to these."""
        if term.head.label == RAISED and term.indices == _BASELINE:
            return self._of_baseline(term)
        if term.indices:
            return None
        if term.head.conditional:
            return self._of_conditional(term)
        body, index = term.inputs[0], self.iteration_of(term.inputs[0])
        if term.head.letter == VARIANCE and index:
            return self.value(registry.VARIANCE, index)
        if term.head.letter == EXPECTATION:
            return self._mean_of(body)
        if term.head.letter == PROBABILITY and isinstance(body, tree.Comparison):
            return self._chance(body)
        return None

    def _of_baseline(self, term: Term) -> Node | None:
        """n Bernoulli digits are one step of length n."""
        if self.rule.percolation is None or set(self.iterations_in(term)) != {tree.Name("n")}:
            return None
        digits = Process(self.letter, bernoulli(sp.Symbol("n"), p), {}, self.description)
        plain = Term(replace(term.head, label="", indices=0), term.inputs)
        return digits.of_operator(plain.with_children(lambda child: self._at_first_step(child)))

    def _at_first_step(self, node: Node) -> Node:
        return self.count(tree.ONE) if self.iteration_of(node) else node.with_children(self._at_first_step)

    def _mean_of(self, body: Node) -> Node | None:
        if isinstance(body, tree.Power) and not may_be_random(body.base):
            index = self.iteration_of(body.exponent)
            return self.generating_function(index, body.base) if index else None
        factors = body.factors if isinstance(body, tree.Multiply) else (body,)
        indices = [index for factor in factors if (index := self.iteration_of(factor))]
        if len(indices) < len(factors):
            return None
        places = {offset_of(index) for index in indices}
        if len(places) == 1:
            return self.value(registry.MOMENT, indices[0], m=len(indices))
        if len(indices) == 2 and len({letter for letter, _ in places}) == 1 and self._branches:
            earlier, later = sorted(indices, key=lambda index: offset_of(index)[1])
            growth = self.value(registry.MEAN, tree.number(offset_of(later)[1] - offset_of(earlier)[1]))
            square = self.value(registry.MOMENT, earlier, m=2)
            return tree.Multiply((growth, square)) if growth and square else None
        return None

    @property
    def _branches(self) -> bool:
        """Whether the count alone decides the law of the next, and starts at 1."""
        return self.rule.single_type and self.value(registry.MEAN, tree.ZERO) == tree.ONE

    def offspring_function(self, argument: Node) -> Node:
        return substituted(from_sympy(self.rule.offspring_function(_ARGUMENT)), {_ARGUMENT.name: argument})

    def generating_function(self, index: Node, argument: Node) -> Node | None:
        """Where there is no closed form, this is a term that `step` takes one iteration back."""
        if not self.is_iteration(index):
            return None
        steps = whole(index)
        if not self._branches:
            value = self.value(registry.GENERATING_FUNCTION, index)
            return value and substituted(value, {self.rule.generating_variable.name: argument})
        if steps is not None and self.value(registry.EXTINCTION, index) is not None:  # so it is small enough
            for _ in range(steps):
                argument = self.offspring_function(argument)
            return argument
        return Term(self._iterate, (index, argument))

    @property
    def _iterate(self) -> Head:
        return Head(f"generating function of {self.letter}", indices=1)

    def step(self, term: Term, *, inner: bool) -> Node | None:
        """G_n(s) is f(G_{n-1}(s)), and with `inner` it is G_{n-1}(f(s))."""
        if term.head != self._iterate:
            return None
        earlier, argument = shifted(term.arguments[0], -1), term.arguments[1]
        if inner:
            return Term(self._iterate, (earlier, self.offspring_function(argument)))
        return self.offspring_function(Term(self._iterate, (earlier, argument)))

    def _chance(self, event: tree.Comparison) -> Node | None:
        index, count = self.iteration_of(event.left), whole(event.right)
        if index is None or may_be_random(event.right) or not self.is_iteration(index):
            return None
        if event.operator == "<" and count is not None and count <= _MAX_COUNT:
            chances = [
                self._chance(replace(event, operator="==", right=tree.number(x))) for x in range(count)
            ]
            return None if None in chances else sum_of([chance for chance in chances if chance])
        if event.operator != "==":
            return None
        if count == 0:
            closed = self.value(registry.EXTINCTION, index)
            return closed or (self.generating_function(index, tree.ZERO) if self._branches else None)
        if count is not None:
            return tree.ZERO if count < 0 else self.value(registry.PROBABILITY, index, x=count)
        general = self.value(registry.PROBABILITY, index, x="x") if event.right.free_names else None
        return general and substituted(general, {"x": event.right})

    def _of_conditional(self, term: Term) -> Node | None:
        """Given Z_n, each of its members starts the process afresh."""
        subject, given = term.inputs[0], term.inputs[-1]
        is_event = isinstance(given, tree.Comparison) and given.operator == "=="
        count, members = given.children if is_event else (given, given)
        earlier, later = self.iteration_of(count), set(self.iterations_in(subject))
        if earlier is None or len(later) != 1 or term.head.letter == COVARIANCE or not self._branches:
            return None
        (index,) = later
        steps = whole(tree.minus(index, earlier))
        if steps is None or steps < 0 or (is_event and may_be_random(members)):
            return None
        return self._of_members(term.head.letter, subject, tree.number(steps), members)

    def _of_members(self, operator: str, subject: Node, steps: Node, members: Node) -> Node | None:
        match operator, subject:
            case "P", tree.Comparison(left, "==", right) if self.iteration_of(left) and whole(right) == 0:
                each = self.generating_function(steps, tree.ZERO)
                return each and tree.Power(each, members)
            case "E", tree.Power(base, exponent) if self.iteration_of(exponent) and not may_be_random(base):
                each = self.generating_function(steps, base)
                return each and tree.Power(each, members)
            case "Var", _ if self.iteration_of(subject):
                each = self.value(registry.VARIANCE, steps)
                return each and tree.Multiply((each, members))
        factors = subject.factors if isinstance(subject, tree.Multiply) else (subject,)
        is_power = all(map(self.iteration_of, factors)) and len(factors) <= _MAX_CONDITIONAL_MOMENT
        return self._moment_of_sum(len(factors), steps, members) if operator == "E" and is_power else None

    def _moment_of_sum(self, order: int, steps: Node, members: Node) -> Node | None:
        """Cumulants add over independent members, and the moments follow from them."""
        cumulants = [self.value(registry.CUMULANT, steps, m=m) for m in range(1, order + 1)]
        moments: list[Node] = [tree.ONE]
        for n in range(order):
            terms = []
            for m, cumulant in enumerate(cumulants[: n + 1]):
                if cumulant is None:
                    return None
                ways = tree.number(int(sp.binomial(n, m)))
                terms.append(product_of([ways, cumulant, members, moments[n - m]]))
            moments.append(sum_of(terms))
        return moments[order]


def with_iterations(node: Node, process: Process, usual: Node | None) -> Node:
    """A bare X takes the iteration that stands on its P or E, as in P_i(X = j); or else the `usual` one."""
    if not (isinstance(node, Term) and node.is_operator()):
        return node.with_children(lambda child: with_iterations(child, process, usual))
    if not any(_is_bare(part, process) for written in node.inputs for part in tree.walk(written)):
        return node
    has_own = len(node.indices) == 1 and not node.head.label
    index = node.indices[0] if has_own else None if node.indices else usual
    if index is None:
        return node
    inputs = tuple(_indexed(part, process, index) for part in node.inputs)
    return Term(replace(node.head, indices=0), inputs)


def _is_bare(node: Node, process: Process) -> bool:
    return node in (tree.Name(process.letter), Term(Head(process.letter, font="bold"), ()))


def _indexed(node: Node, process: Process, index: Node) -> Node:
    if _is_bare(node, process):
        return process.count(index)
    is_verbatim = isinstance(node, Term) and node.head.role is Role.VERBATIM
    return node if is_verbatim else node.with_children(lambda child: _indexed(child, process, index))


def with_parameters(
    process: Process, parameters: Mapping[str, Node]
) -> tuple[Process, dict[str, Node]] | None:
    """For H_i(1/2, 3): the process with that k, and the values to put into what it gives."""
    values = {name: value for name, value in parameters.items() if value != tree.Name(name)}
    length = values.pop("k", None)
    if length is None:
        return process, values
    number = whole(length)
    has_length = "k" in map(str, process.family.length_symbols)
    return (process.with_settings({"k": number}), values) if has_length and number and number > 0 else None
