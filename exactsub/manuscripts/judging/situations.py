"""What is known around one chain: its scope, the conditions beside it, and the words of its sentence."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import pairwise

from flint import fmpq

from exactsub.catalogue.settings import Settings
from exactsub.manuscripts.documents.parts import Row
from exactsub.manuscripts.formulas import spellings
from exactsub.manuscripts.formulas.atoms import Kind, split, visible
from exactsub.manuscripts.formulas.chains import Chain, Side, chains_of
from exactsub.manuscripts.formulas.reading import Formula, Reader
from exactsub.manuscripts.formulas.terms import Term, is_closed
from exactsub.manuscripts.formulas.usage import Usage
from exactsub.manuscripts.meanings import names
from exactsub.manuscripts.meanings.cues import Cues
from exactsub.manuscripts.meanings.processes import Process
from exactsub.manuscripts.meanings.scope import Hypothesis, Scope
from exactsub.manuscripts.meanings.substitution import rational, whole
from exactsub.notation import tree
from exactsub.notation.tree import Node
from exactsub.support.errors import FormulaError

_COMPARISONS = (spellings.EQUALS, *spellings.INEQUALITIES)
_COMMA = frozenset(",")


@dataclass
class Conditions:
    values: dict[str, Node] = field(default_factory=dict)
    bounds: list[Node] = field(default_factory=list)
    understood: bool = True  # all of them


@dataclass
class Situation:
    chain: Chain
    scope: Scope
    cues: Cues = field(default_factory=Cues)
    is_inline: bool = False
    afterwards: Sequence[Hypothesis] = ()  # what the rest of its sentence supposes
    settings: Settings = field(default_factory=dict)  # from its annotation
    fixed: dict[str, Node] = field(default_factory=dict)  # the values that those give to letters
    is_annotated: bool = False
    asserted: Process | None = None  # whose quantity the annotation names
    # The terms that were read as matrices, with their process and its iteration, if they have one.
    matrices: dict[Term, tuple[Process, Node | None]] = field(default_factory=dict)

    @cached_property
    def usage(self) -> Usage:
        return Usage([side.atoms for side in self.chain.sides], self.scope.functions)

    def read(self, text: str, log_base: int | None = None) -> Formula:
        return Reader(self.usage, self._matrix_for, log_base).read(text)

    def _matrix_for(self, term: Term) -> Node | None:
        for process in self.scope.processes:
            if matrix := names.matrix_for(term, process.with_settings(self._settings_for(process))):
                self.matrices[term] = (process, next(iter(process.iterations_in(term)), None))
                return matrix
        return None

    @cached_property
    def conditions(self) -> Conditions:
        conditions = Conditions(dict(self.fixed), understood=not self.chain.words)
        for written in self.chain.conditions:
            comparisons = list(comparisons_in(written, self.scope))
            conditions.understood &= bool(comparisons) or _is_harmless(written)
            for comparison in comparisons:
                left, right = comparison.children
                is_value = comparison.operator == "==" and isinstance(left, tree.Name)
                if is_value and isinstance(left, tree.Name) and left.name not in right.free_names:
                    conditions.values.setdefault(left.name, right)
                elif is_closed(comparison) and comparison.operator != "==":
                    conditions.bounds.append(comparison)
                else:
                    conditions.understood = False
        return conditions

    def numbers_beside(self) -> dict[str, fmpq]:
        values = {name: rational(value) for name, value in self.conditions.values.items()}
        return {name: value for name, value in values.items() if value is not None}

    @property
    def hypotheses(self) -> list[Hypothesis]:
        return [*self.afterwards, *self.scope.hypotheses]

    def _settings_for(self, process: Process) -> Settings:
        """Only k and the start change the rule itself. Its probabilities get their numbers later."""
        settings = {name: value for name, value in self.settings.items() if name in ("k", "letter", "start")}
        length = whole(self.conditions.values["k"]) if "k" in self.conditions.values else None
        if length and length > 0:
            settings["k"] = length
        if "k" not in map(str, process.family.length_symbols):
            settings.pop("k", None)
        return settings

    def processes_for(self, formulas: Sequence[Node]) -> list[Process]:
        """A k from the options or a declaration is only for the equations that have no k in them."""
        processes = []
        for process in self.scope.processes:
            own = self._settings_for(process)
            if "k" not in own and self.mentions_length(formulas, process):
                own = {**own, "k": None}
            process = process.with_settings(own)
            processes.append(replace(process, is_given=True) if self.is_annotated else process)
        return processes

    def mentions_length(self, formulas: Sequence[Node], process: Process) -> bool:
        """The k of X_k, or of P(X_n = k), is some other k."""
        if "k" not in map(str, process.family.length_symbols):
            return False
        is_counted = any(
            "k" in counted.free_names - bound
            for formula in formulas
            for node, bound in tree.walk_with_bound(formula)
            if (counted := process.iteration_of(node) or _compared_with_count(node, process))
        )
        return not is_counted and (self.has_free_k or any("k" in x.free_names for x in formulas))

    @cached_property
    def has_free_k(self) -> bool:
        return "k" in self.chain.letters and any(
            "k" in formula.tree.free_names for formula in map(self.readable, self.chain.sides) if formula
        )

    def readable(self, side: Side) -> Formula | None:
        try:
            return self.read(side.text)
        except FormulaError:
            return None


def _compared_with_count(node: Node, process: Process) -> Node | None:
    if isinstance(node, tree.Comparison) and process.iteration_of(node.left):
        return node.right if node.right == tree.Name("k") or node.operator == "==" else None
    return None


def comparisons_in(chain: Chain, scope: Scope) -> Iterator[tree.Comparison]:
    """Of a condition such as 0 < p < 1, (n > 1), i = 1, 2, ... or s in [0, 1]. Nothing if it cannot be read."""
    first = chain.sides[0]
    if len(chain.sides) == 1 and len(first.atoms) == 1 and first.atoms[0].name == "(":
        for inner in chains_of([Row(first.text.strip()[1:-1], 0)]).chains[:1]:
            yield from comparisons_in(inner, scope)
        return
    reader = Reader(Usage([side.atoms for side in chain.sides], scope.functions))
    try:
        yield from list(_comparisons(chain, reader))
    except FormulaError:
        return


def _comparisons(chain: Chain, reader: Reader) -> Iterator[tree.Comparison]:
    first, last = chain.sides[0], chain.sides[-1]
    if [side.relation for side in chain.sides] == ["", spellings.MEMBER]:
        yield from _in_interval(reader.read(first.text).tree, last, reader)
        return
    if not all(side.relation in _COMPARISONS and not side.qualified for side in chain.sides[1:]):
        return
    sides = [reader.read(side.text).tree for side in chain.sides]
    if any(isinstance(side, tree.Matrix) for side in sides):
        return
    if not chain.listed:
        for (left, right), side in zip(pairwise(sides), chain.sides[1:]):
            if tree.INFINITY not in (left, right) and tree.MINUS_INFINITY not in (left, right):
                yield tree.Comparison(left, side.relation, right)
        return
    dots = [n for n, item in enumerate(chain.listed) if [x.kind for x in item.atoms] == [Kind.DOTS]]
    start, second = whole(sides[-1]), whole(reader.read(chain.listed[0].text).tree) if dots != [0] else None
    if first.letter and dots and start is not None and second in (None, start + 1):
        yield tree.Comparison(sides[0], ">=", sides[-1])
        if dots[-1] < len(chain.listed) - 1:
            yield tree.Comparison(sides[0], "<=", reader.read(chain.listed[-1].text).tree)


def _in_interval(member: Node, interval: Side, reader: Reader) -> Iterator[tree.Comparison]:
    if len(interval.atoms) != 1 or interval.atoms[0].name not in ("(", "[", "interval"):
        return
    (bracket,) = interval.atoms
    ends = [visible(end) for end in split(bracket.inside, _COMMA)]
    if len(ends) != 2 or not all(ends) or bracket.has_scripts:
        return
    text = interval.text.strip()
    operators = (">" if text.startswith("(") else ">=", "<" if text.endswith(")") else "<=")
    for end, operator in zip(ends, operators):
        value = reader.read(interval.text[end[0].start - bracket.start : end[-1].end - bracket.start]).tree
        if value not in (tree.INFINITY, tree.MINUS_INFINITY):
            yield tree.Comparison(member, operator, value)


def _is_harmless(condition: Chain) -> bool:
    """Such as the n of "for all n", or n in N. These say nothing that could make a false link true."""
    first, last = condition.sides[0], condition.sides[-1]
    is_set = len(last.atoms) == 1 and last.atoms[0].font == "blackboard" and last.atoms[0].name in "NR"
    return first.letter is not None and (len(condition.sides) == 1 or (len(condition.sides) == 2 and is_set))
