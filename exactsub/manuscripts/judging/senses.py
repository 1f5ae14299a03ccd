"""The ways to understand a link, from plain algebra to all that is known. An earlier one assumes less."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from enum import IntEnum
from functools import cached_property

from exactsub.manuscripts.formulas.terms import DOTTED_LIST, Term, is_no_number, terms_in
from exactsub.manuscripts.judging.situations import Situation
from exactsub.manuscripts.meanings.definitions import Definition, Trust
from exactsub.manuscripts.meanings.opaque import Closed, closed, is_stand_in
from exactsub.manuscripts.meanings.processes import Process, with_iterations
from exactsub.manuscripts.meanings.resolving import Account, Resolver, TooInvolved, View
from exactsub.manuscripts.meanings.scope import Hypothesis
from exactsub.notation import tree
from exactsub.notation.reading.reader import with_q_written_out
from exactsub.notation.tree import Node
from exactsub.notation.writing.as_written import TreeWriter
from exactsub.notation.writing.printer import TextPrinter
from exactsub.prover.assumptions import NONE, Assumptions
from exactsub.prover.domain import REALS, Domain
from exactsub.prover.scoping import Setting, scope_of
from exactsub.support.errors import FormulaError

SHORTHAND = "q = 1 - p"


class Reach(IntEnum):
    ALGEBRA = 0
    LAWS = 1  # those of E, Var, P, sums and integrals
    FUNCTIONS = 2  # the processes, and the text's functions and sequences
    VALUES = 3  # its letters too, and what it says of expectations and probabilities
    VALUES_AND_LAWS = 4
    SUPPOSED = 5  # also stale definitions, and what the sentences nearby suppose


@dataclass(frozen=True, eq=False)
class Sense:
    """Some formulas, with the terms that have a meaning in this `view` replaced."""

    reach: Reach
    view: View
    sides: tuple[Node, ...]
    account: Account
    given: Assumptions
    remarks: tuple[str, ...] = ()  # further things that it assumes

    @cached_property
    def closed(self) -> Closed:
        return closed(self.sides)

    @property
    def is_opaque(self) -> bool:
        return self.closed.is_opaque

    @property
    def definitions(self) -> list[Definition]:
        found = list(self.account.definitions)
        for definition in found:  # the list grows
            found += [earlier for earlier in definition.rests_on if earlier not in found]
        return found

    @property
    def trust(self) -> Trust:
        return min((x.trust for x in self.account.definitions), default=Trust.FRESH)

    @cached_property
    def letters(self) -> tuple[frozenset[str], ...]:
        """Of each side, without the stand-ins."""
        return tuple(
            frozenset(x for x in side.free_names if not is_stand_in(x)) for side in self.closed.general
        )

    @cached_property
    def setting(self) -> Setting:
        rules = [process.rule for process in self.account.processes]
        parameters = {symbol.name for rule in rules for symbol in rule.parameters}
        return Setting(
            parameters=parameters | ({"q"} - self.given.declared),
            chances=[chance for rule in rules for chance in rule.chances],
            least={name: 1 for index in self.account.iterations for name in index.free_names},
            fixed_ranges=bool(rules),
        )

    @cached_property
    def assumed(self) -> Assumptions:
        """What bears on these letters. In a manuscript x is real, unless it counts."""
        names = frozenset().union(*(side.free_names for side in self.closed.general))
        shifted = (index for index in self.account.iterations if not isinstance(index, tree.Name))
        starts = [
            tree.Comparison(x, ">=", tree.ZERO) for x in shifted if x.free_names and x.free_names <= names
        ]
        assumed = self.given | Assumptions(conditions=tuple(starts))
        if "x" in names - assumed.declared and not _is_counted("x", self.closed.general):
            assumed |= Assumptions(real=frozenset("x"))
        return assumed

    @cached_property
    def _whole_domain(self) -> Domain:
        return scope_of(self.closed.general, self.assumed, self.setting).domain

    def domain(self, further: Assumptions = NONE) -> Domain:
        """It raises `NothingLeft` if there is no point."""
        if further is NONE:
            return self._whole_domain
        return scope_of(self.closed.general, self.assumed | further, self.setting).domain

    def assuming(self, domain: Domain) -> tuple[str, ...]:
        writer = TreeWriter(TextPrinter())
        found = [process.description for process in self.account.processes]
        for definition in self.definitions:
            found += [definition.text, *definition.assuming]
        found += [
            f"{name} = {writer.write(closed([x]).general[0])}" for name, x in self.account.values.items()
        ]
        found += [*self.account.assuming, *self.remarks]
        shown = {x: span for x, span in domain.ranges.items() if span != REALS and not is_stand_in(x)}
        found += [shown[name].describe(name).removeprefix("real ") for name in domain.names if name in shown]
        if any(span != REALS for name, span in domain.ranges.items() if is_stand_in(name)):
            found.append("its other terms are not negative")
        found += [str(Domain({}, (condition,))) for condition in domain.conditions]
        return tuple(dict.fromkeys(found))


def _is_counted(letter: str, formulas: Sequence[Node]) -> bool:
    """Whether the prover would take a letter of no special name for a whole number, if it stood there."""
    renamed = [tree.replaced(formula, {letter: tree.Name("#")}) for formula in formulas]
    return scope_of(renamed).domain.ranges["#"].whole


def senses_of(
    formulas: Sequence[Node], situation: Situation, reaches: Sequence[Reach] = tuple(Reach)
) -> Iterator[Sense]:
    """Each that differs from those before it; and after each, the same with q = 1 - p."""
    seen = set()
    for reach in reaches:
        if reach < Reach.FUNCTIONS and _hides_dependence(formulas, situation):
            continue
        for sense in senses_in(view_for(reach, formulas, situation), reach, formulas, situation):
            key = (sense.sides, sense.given.conditions, bool(sense.account.pending))
            if key not in seen:
                seen.add(key)
                yield sense


def view_for(reach: Reach, formulas: Sequence[Node], situation: Situation) -> View:
    values = dict(situation.conditions.values)
    if reach < Reach.FUNCTIONS:
        return View(values=values, laws=reach is Reach.LAWS)
    definitions = situation.scope.definitions
    definitions = [x for x in definitions if not x.is_number or _is_meant_at(x, formulas)]
    if reach < Reach.SUPPOSED:
        definitions = [x for x in definitions if x.trust > Trust.STALE]
    if reach is Reach.FUNCTIONS and not _hides_dependence(formulas, situation):
        definitions = [x for x in definitions if isinstance(x.name, Term) and not x.is_about_chance]
    processes = situation.processes_for(formulas)
    if reach is Reach.SUPPOSED:
        values = _supposed_values(situation.hypotheses) | values
    for process in processes:
        if process.is_given:
            is_counted = "k" in frozenset().union(*(x.free_names for x in formulas))
            values = {x: value for x, value in process.numbers.items() if x != "k" or not is_counted} | values
    if not processes[-1].is_given and not _may_be_the_papers(formulas, processes[-1]):
        processes = processes[:-1]
    return View(definitions, processes, values, laws=reach >= Reach.VALUES_AND_LAWS)


def _is_meant_at(number: Definition, formulas: Sequence[Node]) -> bool:
    """A formula that is about all p is not proved by its truth at a p = 1 from some pages before."""
    is_general = all(number.key in formula.free_names for formula in formulas)
    if number.is_explicit:
        return number.trust is Trust.FRESH or not is_general
    return number.trust is Trust.FRESH and not is_general


def _may_be_the_papers(formulas: Sequence[Node], process: Process) -> bool:
    """That X_0 is 1 is the one thing that no letter of an equation shows to be about this rule."""
    return any(term.free_names - {process.letter} for x in formulas for term in terms_in(x)) or any(
        x.free_names & {"k", "p"} for x in formulas
    )


def _supposed_values(hypotheses: Sequence[Hypothesis]) -> dict[str, Node]:
    values: dict[str, Node] = {}
    for comparison in (x.comparison for x in hypotheses):
        left, right = comparison.children
        if comparison.operator == "==" and isinstance(left, tree.Name) and left.name not in values:
            if not right.free_names & {left.name, *values}:
                values[left.name] = right
    return values


def senses_in(view: View, reach: Reach, formulas: Sequence[Node], situation: Situation) -> Iterator[Sense]:
    resolver = Resolver(view)
    prepared = _with_iterations(formulas, view, resolver, situation)
    bounds = list(situation.conditions.bounds)
    try:
        sides = tuple(map(resolver.resolve, prepared))
        names = frozenset().union(*(side.free_names for side in sides))
        if reach is Reach.SUPPOSED:
            supposed = (x.comparison for x in situation.hypotheses if x.comparison.operator != "==")
            bounds += [x for x in supposed if x.free_names <= names | {"p", "q"} and x.free_names & names]
        given = situation.scope.given | situation.scope.assumed | Assumptions(conditions=tuple(bounds))
        given = given.with_values(
            {name: x for name, x in resolver.account.values.items() if not any(terms_in(x))}
        )
    except TooInvolved:
        return
    if any(_multiplies_no_numbers(side, situation) for side in sides):
        return
    resolver.account.processes |= dict.fromkeys(process for process, _ in situation.matrices.values())
    if situation.asserted:
        resolver.account.processes[situation.asserted] = None
    sense = Sense(reach, view, sides, resolver.account, given)
    yield sense
    if _may_be_shorthand(sense, names, situation):
        try:
            written_out = tuple(map(with_q_written_out, sides))
            yield replace(sense, sides=written_out, given=given.with_q_written_out(), remarks=(SHORTHAND,))
        except FormulaError:
            return


def _may_be_shorthand(sense: Sense, names: frozenset[str], situation: Situation) -> bool:
    parameters = {x.name for process in sense.view.processes for x in process.rule.parameters}
    has_own_meaning = "q" in parameters | sense.given.declared or any(
        x.key == "q" and x.trust is Trust.FRESH for x in situation.scope.definitions
    )
    return {"p", "q"} <= names | sense.given.names and not has_own_meaning


def _with_iterations(
    formulas: Sequence[Node], view: View, resolver: Resolver, situation: Situation
) -> Sequence[Node]:
    for process in view.processes:
        if not process.is_given and "k" not in frozenset().union(*(x.free_names for x in formulas)):
            continue
        formulas = [with_iterations(x, process, None) for x in formulas]
        indices = {index for x in formulas for index in process.iterations_in(x)}
        indices = indices or set([index for _, index in situation.matrices.values() if index][:1])
        guessed = (
            [with_iterations(x, process, next(iter(indices))) for x in formulas]
            if len(indices) == 1
            else formulas
        )
        if all(new != old for new, old in zip(guessed, formulas)):
            continue  # on two sides it may stand for two iterations
        if guessed != formulas:
            resolver.account.is_guess = True
            resolver.account.assuming[f"a bare {process.letter} has the iteration of the others"] = None
        formulas = guessed
    return formulas


def _hides_dependence(formulas: Sequence[Node], situation: Situation) -> bool:
    """Whether a defined letter stands where its own letters vary, as m = 2p does in d/dp (m p)."""
    bodies = {x.key: x.body.free_names for x in situation.scope.definitions if isinstance(x.name, tree.Name)}
    for formula in formulas:
        for node in tree.walk(formula):
            if isinstance(node, tree.OverRange):
                variable = node.index
            elif isinstance(node, tree.Derivative | tree.Limit | tree.At | tree.Coefficient):
                variable = node.variable
            else:
                continue
            if any(variable in bodies.get(name, ()) for name in node.body.free_names):
                return True
    return False


def _multiplies_no_numbers(formula: Node, situation: Situation) -> bool:
    """Vectors and matrices do not commute, and the prover would take it that they do."""

    def is_unsafe(node: Node) -> bool:
        if isinstance(node, Term):
            is_capital = node.head.letter[0].isupper() and len(node.head.letter) == 1 and not node.inputs
            is_entry = len(node.indices) > 1 + bool(node.head.label)
            return is_no_number(node) or (situation.scope.has_no_numbers and is_capital and not is_entry)
        if isinstance(node, tree.Name):
            return situation.scope.has_no_numbers and node.name[0].isupper()
        return any(
            map(
                is_unsafe,
                node.children[:1] if isinstance(node, tree.OverRange | tree.Power) else node.children,
            )
        )

    def multiplies(node: Node) -> bool:
        if isinstance(node, Term):
            return node.head == DOTTED_LIST
        if isinstance(node, tree.Multiply) and sum(map(is_unsafe, node.factors)) > 1:
            return True
        if (
            isinstance(node, tree.Power)
            and isinstance(node.base, tree.Add)
            and sum(map(is_unsafe, node.base.terms)) > 1
        ):
            return True
        return any(map(multiplies, node.children))

    return multiplies(formula)
