"""Terms with no closed form. Their recurrences can prove a link; small cases can only refute it."""

import itertools
from collections.abc import Iterator, Sequence
from dataclasses import replace

from exactsub.manuscripts.formulas.terms import Term, is_closed, shape_of, terms_in
from exactsub.manuscripts.judging.proving import attempt
from exactsub.manuscripts.judging.results import Result
from exactsub.manuscripts.judging.senses import Sense, senses_in
from exactsub.manuscripts.judging.situations import Situation
from exactsub.manuscripts.meanings.definitions import Definition, Parameter, shape_for
from exactsub.manuscripts.meanings.resolving import Resolver
from exactsub.manuscripts.meanings.substitution import offset_of, substituted, whole
from exactsub.notation import tree
from exactsub.notation.tree import Node
from exactsub.prover.assumptions import Assumptions
from exactsub.prover.evaluator.values import holds_at
from exactsub.prover.verdict_kinds import VerdictKind

_MAX_STEPS = 6  # of a recurrence, in one proof
_CASES = 3  # values of each index that are tried; a text's own recurrence gets twice as many
_FURTHEST_START = 12


def by_recurrence(sense: Sense) -> Result | None:
    """Later terms are written through earlier ones, until the sides agree."""
    for inner in (False, True):
        resolver = Resolver(sense.view)
        resolver.account = sense.account
        sides = sense.sides
        for _ in range(_MAX_STEPS):
            latest = _latest(sides, resolver)
            earlier = latest and resolver.step(latest, inner=inner)
            if latest is None or earlier is None:
                break
            sides = tuple(_with_term(side, latest, earlier) for side in sides)
            result = attempt(replace(sense, sides=sides), "==", may_narrow=False).result
            if result and result.verdict is VerdictKind.PROVED:
                return replace(result, outcome=None)
    return None


def _latest(sides: Sequence[Node], resolver: Resolver) -> Term | None:
    """One that has a recurrence, and an earlier term of its kind beside it."""
    terms = [term for side in sides for term in terms_in(side) if shape_of(term).arguments]
    places = {term: (shape_of(term).key, *offset_of(shape_of(term).arguments[0])) for term in terms}
    for term, (key, letter, offset) in sorted(places.items(), key=lambda item: -item[1][2]):
        has_earlier = any(place[:2] == (key, letter) and place[2] < offset for place in places.values())
        if has_earlier and Resolver(resolver.view).step(term, inner=False):
            return term
    return None


def _with_term(node: Node, term: Term, value: Node) -> Node:
    return value if node == term else node.with_children(lambda child: _with_term(child, term, value))


def by_induction(sense: Sense, situation: Situation) -> Result | None:
    """For u_n = g(n): g has the first values of u, and obeys its recurrence."""
    term, formula = sorted(sense.sides, key=is_closed)
    if not isinstance(term, Term) or not is_closed(formula) or not term.arguments:
        return None
    key, (index, *others) = shape_of(term)
    letter, shift = offset_of(index)
    recurrence = next((x for x in sense.view.definitions if x.key == key and x.order), None)
    starts = [whole(shape_for(x.name).arguments[0]) for x in sense.view.definitions if x.key == key]
    if recurrence is None or index.free_names != {str(letter)} or not set(starts) - {None}:
        return None
    name = str(letter)
    if any(name in other.free_names for other in others):
        return None
    claimed = Definition(term, formula, "", parameters=(Parameter(0, name, shift), *_free_slots(others)))
    first = min(start for start in starts if start is not None)
    # Every value that is given must be met, since it comes before the recurrence.
    last = max(first + recurrence.order - 1, *(start for start in starts if start is not None))
    for start in (first, first + 1):
        values = range(start - shift, max(last, start + recurrence.order - 1) - shift + 1)
        cases = [[substituted(side, {name: tree.number(n)}) for side in (term, formula)] for n in values]
        results = [_proved(case, sense, situation) for case in cases]
        step = recurrence.value_for((index, *others))
        if step is None or not all(results):
            continue
        later = Assumptions(
            integer=frozenset([name]),
            conditions=(tree.Comparison(tree.Name(name), ">=", tree.number(values.stop)),),
        )
        stepped = replace(
            sense,
            view=replace(
                sense.view, definitions=[claimed, *(x for x in sense.view.definitions if x.key != key)]
            ),
        )
        if proof := _proved([step, formula], stepped, situation, later):
            taken = (text for result in (*results, proof) if result for text in result.assuming)
            kept = [text for text in taken if text and not text.startswith(f"whole {name} ")]
            assuming = (recurrence.text, *kept, f"whole {name} >= {values.start}")
            return Result(VerdictKind.PROVED, detail="by induction", assuming=tuple(dict.fromkeys(assuming)))
    return None


def _free_slots(others: Sequence[Node]) -> Iterator[Parameter]:
    """The s of G_n(s) is as general as the n."""
    for slot, argument in enumerate(others, 1):
        if isinstance(argument, tree.Name):
            yield Parameter(slot, argument.name, 0)


def _proved(
    sides: Sequence[Node], like: Sense, situation: Situation, further: Assumptions | None = None
) -> Result | None:
    for sense in senses_in(like.view, like.reach, sides, situation):
        narrowed = replace(sense, given=sense.given | further) if further else sense
        result = attempt(narrowed, "==", may_narrow=False).result
        if result and result.verdict is VerdictKind.PROVED:
            return result
    return None


def small_cases(
    formulas: Sequence[Node], sense: Sense, situation: Situation
) -> Iterator[tuple[dict[str, int], Sense]]:
    """The link with numbers for the indices that have no closed form, wherever that leaves nothing opaque."""
    free = frozenset().union(*(formula.free_names for formula in formulas))
    letters = sorted(free & frozenset().union(*(index.free_names for index in sense.account.pending)))
    if not 0 < len(letters) <= 2:
        return
    is_cheap = any(definition.order for definition in sense.view.definitions)
    wanted = _CASES * (len(letters) + is_cheap)
    bounds = [x for x in sense.given.conditions if x.free_names <= set(letters)]
    found = 0
    for numbers in sorted(itertools.product(range(1, _FURTHEST_START), repeat=len(letters)), key=sum):
        values: dict[str, Node] = {name: tree.number(n) for name, n in zip(letters, numbers)}
        indices = [whole(substituted(index, values)) for index in sense.account.pending]
        if any(index is not None and index < 0 for index in indices) or not all(
            _holds(x, values) for x in bounds
        ):
            continue
        view = replace(sense.view, values={**sense.view.values, **values})
        cases = list(senses_in(view, sense.reach, formulas, situation))
        if not cases or cases[-1].is_opaque:
            return
        for name in letters:
            cases[-1].account.values.pop(name, None)
        yield dict(zip(letters, numbers)), cases[-1]
        found += 1
        if found == wanted:
            return


def _holds(condition: Node, values: dict[str, Node]) -> bool:
    return holds_at(substituted(condition, values), {})
