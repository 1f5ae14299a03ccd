"""The definitions, processes and conditions that hold at a place in the manuscript, and for how long."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from exactsub.manuscripts.documents.parts import Boundary, Edge
from exactsub.manuscripts.formulas.terms import Role, Term
from exactsub.manuscripts.formulas.usage import Use
from exactsub.manuscripts.meanings import cues
from exactsub.manuscripts.meanings.definitions import Definition, Trust, shape_for
from exactsub.manuscripts.meanings.processes import Process
from exactsub.manuscripts.meanings.substitution import canonical
from exactsub.manuscripts.meanings.topics import Topic, topics_in_words
from exactsub.notation import tree
from exactsub.notation.symbols import INTEGER_NAMES
from exactsub.notation.tree import Node
from exactsub.prover.assumptions import Assumptions

_REMEMBERED = 6  # of the latest hypotheses, and of the latest equations
# What is defined in one of these belongs to it, and to the proof or solution that follows it.
_UNIT = re.compile(
    r"e(g|x|xm|xmp)|.*(exampl|exer|prob|quest|theorem|thm|lem|prop|cor|claim|remark|rem\b|figure|table).*"
)
_ANSWER = re.compile(r".*(proof|pf|sol|answer).*")


class Hypothesis(NamedTuple):
    """Something that a sentence supposes, such as 2p < 1 or n = 1."""

    comparison: tree.Comparison
    is_passing: bool = False  # it holds only to the end of its sentence


@dataclass(eq=False)
class Equation:
    """One that is no identity. Later ones may follow from it."""

    left: Node
    right: Node
    label: str  # its number, or else its place
    slip: str | None = None  # the place of the slip that it holds, or inherits
    words_since: str = ""


@dataclass
class Scope:
    model: Process  # from the options
    given: Assumptions  # likewise
    declared: dict[str, Process] = field(default_factory=dict)
    assumed: Assumptions = field(default_factory=Assumptions)
    definitions: list[Definition] = field(default_factory=list)  # the latest first
    slips: list[Definition] = field(default_factory=list)  # the wrong values that the text goes on with
    hypotheses: list[Hypothesis] = field(default_factory=list)  # likewise
    equations: list[Equation] = field(default_factory=list)  # likewise
    introduced: set[Use] = field(default_factory=set)  # letters that the words give a meaning
    domains: dict[str, str] = field(default_factory=dict)  # Z, R or C, for a letter that is said to be in it
    # The processes of which a count is supposed, as in Z_0 = 2; and whether only to the end of the sentence.
    counts_supposed: dict[str, bool] = field(default_factory=dict)
    topics: set[Topic] = field(default_factory=set)  # that this section speaks of
    _times_defined: Counter[str] = field(default_factory=Counter)
    _units: list[list[Definition]] = field(default_factory=list)  # for each open one, what it has defined
    _ended: list[Definition] | None = None  # of the unit that has just ended

    @property
    def processes(self) -> list[Process]:
        """One that is declared replaces the paper's rule, unless that was asked for."""
        is_replaced = self.model.letter in self.declared or (self.declared and not self.model.is_given)
        return [*self.declared.values(), *([] if is_replaced else [self.model])]

    def is_conditioned(self, process: Process) -> bool:
        return process.letter in self.counts_supposed

    @property
    def functions(self) -> set[Use]:
        names = (x.name for x in self.definitions if x.trust > Trust.STALE)
        terms = [name for name in names if isinstance(name, Term) and name.head.role is Role.NAME]
        return {Use(term.head.letter, bool(term.indices)) for term in terms if term.inputs}

    @property
    def own_letters(self) -> set[Use]:
        defined = (x.key for x in self.definitions if isinstance(x.name, tree.Name) and x.trust > Trust.STALE)
        return self.introduced | {Use(letter, has_subscript=False) for letter in defined}

    def define(self, definition: Definition) -> None:
        """It replaces those that it covers. One in other letters stays, as H(p) does beside H(j)."""
        self.definitions = [definition, *(x for x in self.definitions if not _is_replaced(x, definition))]
        self.slips = [x for x in self.slips if not _is_replaced(x, definition)]
        self._times_defined[definition.key] += bool(definition.parameters) or isinstance(
            definition.name, tree.Name
        )
        if self._units:
            self._units[-1].append(definition)

    def introduce(self, use: Use) -> None:
        """After "let f be any function", what f was before does not hold."""
        self.introduced.add(use)
        if not use.has_subscript:
            self.hypotheses = [x for x in self.hypotheses if use.letter not in x.comparison.free_names]
        self.definitions = [x for x in self.definitions if x.is_declared or use not in _uses(x)]

    def suppose(self, hypotheses: Sequence[Hypothesis]) -> None:
        """They replace what was supposed of the same letters."""
        subjects = {hypothesis.comparison.free_names for hypothesis in hypotheses}
        others = [x for x in self.hypotheses if x.comparison.free_names not in subjects]
        self.hypotheses = [*hypotheses, *others][:_REMEMBERED]
        ranging = {x.name for y in hypotheses if (x := ranging_letter(y.comparison))}
        self.definitions = [x for x in self.definitions if not (x.is_number and x.key in ranging)]

    def _end_sentence(self) -> None:
        """A value such as n = 1 is at most for its own sentence and the next. A bound holds on."""
        self.counts_supposed = {x: False for x, is_passing in self.counts_supposed.items() if not is_passing}
        lasting = (x for x in self.hypotheses if not x.is_passing)
        self.hypotheses = [x._replace(is_passing=x.comparison.operator == "==") for x in lasting]

    def drop(self, definition: Definition) -> None:
        self.definitions = [x for x in self.definitions if x is not definition]

    def remember(self, equation: Equation, in_place_of: Equation | None) -> None:
        self.equations = [equation, *(x for x in self.equations if x is not in_place_of)][:_REMEMBERED]

    def hear(self, words: str) -> None:
        self.topics |= topics_in_words(words)
        for _ in range(cues.sentences_ended(words)):
            self._end_sentence()
        if cues.turns_general(words):
            self.hypotheses = [x for x in self.hypotheses if x.comparison.operator != "=="]
        for equation in self.equations:
            equation.words_since += words

    def cross(self, boundary: Boundary) -> None:
        name = boundary.name.lower().rstrip("*")
        is_answer = bool(_ANSWER.fullmatch(name))
        is_unit = is_answer or bool(_UNIT.fullmatch(name))
        if boundary.edge is Edge.BEGIN and is_unit:
            inherited, self._ended = (self._ended, None) if is_answer else (None, self._ended)
            self.settle()
            self._units.append(inherited or [])
            if not is_answer:
                self._forget_the_case()
        elif boundary.edge is Edge.END and is_unit and self._units:
            self.settle()
            self._ended = self._units.pop()
            self.equations = []
        elif boundary.edge is Edge.ITEM:
            self.equations = []
            for definition in self.definitions:  # each part of a problem may have its own chances
                if definition.is_about_chance:
                    definition.trust = min(definition.trust, Trust.DISTANT)
        elif boundary.edge is Edge.HEADING:
            self._start_section()

    def settle(self) -> None:
        """Before a formula: no proof follows the unit that has ended, so what it defined is stale."""
        if self._ended is not None:
            self._make_stale(self._ended)
            self._ended = None
            self._forget_the_case()

    def _forget_the_case(self) -> None:
        self.hypotheses, self.equations, self.domains, self.counts_supposed = [], [], {}, {}

    def _make_stale(self, definitions: list[Definition]) -> None:
        for definition in definitions:
            definition.trust = Trust.STALE
        lost = [x for x in definitions if x.is_about_chance or not (x.is_explicit or x.parameters)]
        self.definitions = [x for x in self.definitions if x not in lost]

    def _start_section(self) -> None:
        self.settle()
        self._forget_the_case()
        self.topics, self.introduced = set(), set()
        is_reused = {x: self._times_defined[x.key] > 1 or x.key in INTEGER_NAMES for x in self.definitions}
        passing = [x for x in self.definitions if x.is_about_chance or is_reused[x]]
        self._make_stale([x for x in passing if not x.is_declared])
        for definition in self.definitions:
            if not definition.is_declared:
                definition.trust = min(definition.trust, Trust.DISTANT)

    def reset(self) -> None:
        """Back to what the options say."""
        self.declared, self.assumed = {}, Assumptions()
        self.definitions, self.slips, self.introduced = [], [], set()
        self._times_defined.clear()
        self._forget_the_case()


def ranging_letter(condition: Node) -> tree.Name | None:
    """The n of n > 0, and the p of p != 1/2. A number that it had before does not hold then."""
    if (
        not isinstance(condition, tree.Comparison)
        or condition.operator == "=="
        or len(condition.free_names) != 1
    ):
        return None
    return next((side for side in condition.children if isinstance(side, tree.Name)), None)


def _uses(definition: Definition) -> set[Use]:
    """Its own letter, and the random variables that it is about."""
    parts = tree.walk(definition.name) if definition.is_about_chance else [definition.name]
    uses = set()
    for part in parts:
        if isinstance(part, tree.Name):
            uses.add(Use(part.name, has_subscript=False))
        elif isinstance(part, Term):
            uses.add(Use(part.head.letter, bool(part.indices)))
    return uses


def _is_replaced(old: Definition, new: Definition) -> bool:
    if old.key != new.key:
        return False
    arguments = shape_for(old.name).arguments
    if old.is_closed_form and new.is_explicit:  # its first values or its recurrence change
        return True
    if new.order:  # first values stay beside their recurrence
        return bool(old.parameters) and old.parameters[0].slot == 0
    if list(map(canonical, arguments)) == list(map(canonical, shape_for(new.name).arguments)):
        return True
    return bool(new.parameters) and new.value_for(arguments) is not None
