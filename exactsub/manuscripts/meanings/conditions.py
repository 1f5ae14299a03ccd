"""Read what is written beside an equation, such as k = 3, 0 < p < 1 or i = 1, 2, ..."""

from collections.abc import Iterator, Mapping, Set
from dataclasses import dataclass, field
from itertools import pairwise

from exactsub.manuscripts.documents.parts import Row
from exactsub.manuscripts.formulas import spellings
from exactsub.manuscripts.formulas.atoms import Kind, split, visible
from exactsub.manuscripts.formulas.chains import chains_of
from exactsub.manuscripts.formulas.reading import Reader
from exactsub.manuscripts.formulas.statements import Chain, Side
from exactsub.manuscripts.formulas.terms import is_closed
from exactsub.manuscripts.formulas.usage import Usage, Use
from exactsub.manuscripts.meanings.substitution import whole
from exactsub.notation import tree
from exactsub.notation.tree import Node
from exactsub.prover.domain import REALS, Range, as_bound
from exactsub.support.errors import FormulaError

_INFINITIES = (tree.INFINITY, tree.MINUS_INFINITY)


@dataclass
class Conditions:
    values: dict[str, Node] = field(default_factory=dict)
    bounds: list[Node] = field(default_factory=list)
    understood: bool = True  # all of them, and the words beside them


def conditions_of(chain: Chain, functions: Set[Use], fixed: Mapping[str, Node]) -> Conditions:
    """The `fixed` values come before those that are written."""
    conditions = Conditions(dict(fixed), understood=not chain.words)
    for written in chain.conditions:
        comparisons = comparisons_in(written, functions)
        conditions.understood &= bool(comparisons) or _is_harmless(written)
        for comparison in comparisons:
            match comparison:
                case tree.Comparison(tree.Name(name), "==", value) if name not in value.free_names:
                    conditions.values.setdefault(name, value)
                case tree.Comparison(_, operator, _) if operator != "==" and is_closed(comparison):
                    conditions.bounds.append(comparison)
                case _:
                    conditions.understood = False
    spans: dict[str, Range] = {}
    for bound in filter(None, map(as_bound, conditions.bounds)):
        spans[bound.name] = spans.get(bound.name, REALS).narrowed(bound.operator, bound.value)
    if any(span.is_empty for span in spans.values()):  # they are for different rows
        return Conditions(dict(fixed), understood=False)
    return conditions


def comparisons_in(chain: Chain, functions: Set[Use]) -> list[tree.Comparison]:
    """There are none if it cannot be read."""
    first, *rest = chain.sides
    if not rest and [atom.name for atom in first.atoms] == ["("]:  # as in (n > 1)
        inner = chains_of([Row(first.text.strip()[1:-1], 0)]).chains
        return comparisons_in(inner[0], functions) if len(inner) == 1 else []
    reader = Reader(Usage([side.atoms for side in chain.sides], functions))
    try:
        if [side.relation for side in rest] == [spellings.MEMBER]:
            return list(_in_interval(reader.read(first.text).tree, rest[0], reader))
        return list(_of_list(chain, reader) if chain.listed else _of_chain(chain, reader))
    except FormulaError:
        return []


def _of_chain(chain: Chain, reader: Reader) -> Iterator[tree.Comparison]:
    if all(side.relation in spellings.COMPARISONS and not side.qualified for side in chain.sides[1:]):
        sides = [reader.read(side.text).tree for side in chain.sides]
        for (left, right), side in zip(pairwise(sides), chain.sides[1:]):
            if not any(x in _INFINITIES or isinstance(x, tree.Matrix) for x in (left, right)):
                yield tree.Comparison(left, side.relation, right)


def _of_list(chain: Chain, reader: Reader) -> Iterator[tree.Comparison]:
    """j = 1, 2, ..., n. Not one that skips numbers, or has no dots."""
    letter, items = chain.sides[0].letter, [chain.sides[-1], *chain.listed]
    dots = [n for n, item in enumerate(items) if [atom.kind for atom in item.atoms] == [Kind.DOTS]]
    if letter is None or not dots or dots[0] == 0 or chain.sides[-1].relation != spellings.EQUALS:
        return
    first = [whole(reader.read(item.text).tree) for item in items[: dots[0]]]
    if first[0] is not None and first == list(range(first[0], first[0] + len(first))):
        yield tree.Comparison(tree.Name(letter), ">=", tree.number(first[0]))
        if dots[-1] < len(items) - 1:
            yield tree.Comparison(tree.Name(letter), "<=", reader.read(items[-1].text).tree)


def _in_interval(member: Node, interval: Side, reader: Reader) -> Iterator[tree.Comparison]:
    if len(interval.atoms) != 1 or interval.atoms[0].name not in ("(", "[", "interval"):
        return
    bracket, text = interval.atoms[0], interval.text
    ends = [visible(end) for end in split(bracket.inside, spellings.COMMA)]
    if len(ends) != 2 or not all(ends) or bracket.has_scripts:
        return
    operators = (">" if text.startswith("(") else ">=", "<" if text.endswith(")") else "<=")
    for end, operator in zip(ends, operators):
        value = reader.read(text[end[0].start - bracket.start : end[-1].end - bracket.start]).tree
        if value not in _INFINITIES:
            yield tree.Comparison(member, operator, value)


def _is_harmless(condition: Chain) -> bool:
    """Such as the n of "for all n", or n in N. These say nothing that could make a false link true."""
    first, *rest = condition.sides
    names = [(atom.font, atom.name) for side in rest for atom in side.atoms]
    return first.letter is not None and names in ([], [("blackboard", "N")], [("blackboard", "R")])
