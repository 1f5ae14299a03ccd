"""Find the one small edit that makes a false link provable."""

from collections.abc import Callable, Iterator, Sequence

from exactsub.manuscripts.formulas.terms import Term, is_closed, outermost_terms
from exactsub.manuscripts.judging.edits import Change, Size, changes, letters_of
from exactsub.manuscripts.judging.following import followed
from exactsub.manuscripts.judging.links import Link
from exactsub.manuscripts.judging.probing import probe
from exactsub.manuscripts.judging.proving import attempt
from exactsub.manuscripts.judging.senses import Sense, senses_in, senses_of
from exactsub.manuscripts.judging.sequences import by_recurrence
from exactsub.manuscripts.judging.situations import Situation
from exactsub.manuscripts.judging.twins import changes_towards_twins
from exactsub.manuscripts.judging.views import Reach
from exactsub.manuscripts.meanings.opaque import closed
from exactsub.manuscripts.meanings.substitution import canonical
from exactsub.manuscripts.reports.records import Edit
from exactsub.notation import tree
from exactsub.notation.tree import Node
from exactsub.prover.scoping import NothingLeft
from exactsub.support import clock
from exactsub.support.errors import FormulaError

_SECONDS = 0.6
_MAX_TWINS = 12  # edits of that kind that are tried
_MAX_REFERENCES = 6  # definitions in which twins are looked for
_FEWEST_PARTS = 3  # letters and terms in a link, for an edit within a term to count


def repair(link: Link, senses: Sequence[Sense], situation: Situation) -> Edit | None:
    """`senses` are those in which it is false."""
    distinct = list({id(sense.view): sense for sense in senses}.values())

    def holds(edited: Link) -> bool:
        return any(_holds(edited, like, situation) for like in distinct)

    return _first_repair(link, _candidates(link, distinct, situation), holds, situation) if senses else None


def repair_of_unread(link: Link, situation: Situation) -> Edit | None:
    """For a link of which one side cannot be read, or has no value."""
    twins = changes_towards_twins(link.texts, [])[:_MAX_TWINS]
    if all(map(is_closed, link.trees)):  # it was read, but divides by zero
        twins += ((n, x) for n in (1, 0) for x in changes(link.texts[n], set()) if x.size <= Size.DIGIT)

    def holds(edited: Link) -> bool:
        senses = senses_of(edited.trees, situation, (Reach.ALGEBRA, Reach.LAWS, Reach.VALUES_AND_LAWS))
        try:
            return any(_holds_in(sense, "==") for sense in senses)
        except (NothingLeft, FormulaError):
            return False

    return _first_repair(link, iter(twins), holds, situation)


def repair_of_step(link: Link, situation: Situation) -> Edit | None:
    """One with which the link follows from the equation before it."""
    every = ((n, x) for n in (1, 0) for x in changes(link.texts[n], set()) if x.size <= Size.DIGIT)

    def follows(edited: Link) -> bool:
        return (result := followed(edited, situation, only_last=True)) is not None and result.holds

    return _first_repair(link, iter(sorted(every, key=lambda x: x[1].size)), follows, situation)


def _first_repair(
    link: Link, candidates: Iterator[tuple[int, Change]], holds: Callable[[Link], bool], situation: Situation
) -> Edit | None:
    deadline = clock.now() + _SECONDS
    tried = set()
    for side, change in candidates:
        if clock.now() > deadline:
            break
        texts = tuple(change.applied_to(text) if n == side else text for n, text in enumerate(link.texts))
        edited = None if texts in tried else link.reread(texts, situation)
        tried.add(texts)
        if edited and _is_telling(edited, link) and holds(edited):
            return change.described(link.texts[side])
    return None


def _candidates(link: Link, senses: Sequence[Sense], situation: Situation) -> Iterator[tuple[int, Change]]:
    """Every small edit is tried only if the sides have nearly the same terms. The right side comes first."""
    if link.comparison != "==":  # a further minus or square would make many an inequality true
        yield from ((n, x) for n in (1, 0) for x in changes(link.texts[n], set()) if x.size <= Size.NEIGHBOUR)
        return
    is_near = any(not sense.is_opaque or _has_same_terms(sense) or _is_one_step(sense) for sense in senses)
    is_arithmetic = all(is_closed(side) and not side.free_names for side in link.trees)
    has_letters = all(side.free_names or not is_closed(side) for side in link.trees)  # or they may be units
    if not is_near and not any(map(_shares_terms, senses)):
        every = []
    else:
        letters = letters_of(link.texts) if is_near else set()
        every = [(side, change) for side in (1, 0) for change in changes(link.texts[side], letters)]
        every.sort(key=lambda pair: pair[1].size)
    if is_near:
        yield from (pair for pair in every if pair[1].size <= Size.BOUND)
    if has_letters:
        used = {definition: None for sense in senses for definition in sense.definitions}
        references = [x.text.rpartition(" (")[0] for x in (*used, *situation.scope.definitions)][
            :_MAX_REFERENCES
        ]
        yield from changes_towards_twins(link.texts, references)[:_MAX_TWINS]
    if is_near:
        # Among plain numbers, so many edits are possible that an unlikely one may fit by chance.
        largest = Size.DIGIT if is_arithmetic else Size.LETTER if has_letters else Size.MISSING
        yield from (pair for pair in every if Size.BOUND < pair[1].size <= largest)
    else:
        yield from (pair for pair in every if _is_in_short_list(pair[1], link.texts[pair[0]], link))


def _is_in_short_list(change: Change, text: str, link: Link) -> bool:
    """A sign, or a digit that stands nowhere else in the link, for 0, 1 or 2."""
    old = text[change.start : change.stop]
    is_lone_digit = old.isdigit() and "".join(link.texts).count(old) == 1
    is_lost_sign = change.new in (" + ", " - ") and text[: change.start].endswith(" ")
    return old in ("+", "-") or is_lost_sign or (is_lone_digit and change.new in ("0", "1", "2"))


def _has_same_terms(sense: Sense) -> bool:
    left, right = sense.closed.atoms
    return left == right or (len(left | right) == 1 and any(map(is_closed, sense.sides)) and _cancels(sense))


def _is_one_step(sense: Sense) -> bool:
    """Of a recurrence that the text has given."""
    return bool(sense.account.pending) and any(definition.order for definition in sense.view.definitions)


def _cancels(sense: Sense) -> bool:
    """Whether its one term could: it is written more than once."""
    return sum(len(outermost_terms(side)) for side in sense.sides) > 1


def _shares_terms(sense: Sense) -> bool:
    """Or their kinds: E[Y^2] and E[Y^7] are of one kind."""
    left, right = ({_kind(term) for term in outermost_terms(side)} for side in sense.sides)
    return bool(left & right) or bool(sense.account.definitions)


def _kind(term: Node) -> str:
    return term.head.letter if isinstance(term, Term) else "sum or integral"


def _is_telling(edited: Link, link: Link) -> bool:
    """Not if it just makes the sides read alike, or makes a part vanish, or swaps one term for another.

    P(X = 1) = P(Y = 1) is a claim about X and Y. Only in a longer calculation can a wrong term be seen.
    """
    if edited.trees == link.trees or sum(map(_idle_parts, edited.trees)) > sum(map(_idle_parts, link.trees)):
        return False
    left, right = edited.trees
    if left == right or (isinstance(left, Term) and isinstance(right, Term) and _are_alike(left, right)):
        return False
    old, new = ({term for side in x.trees for term in outermost_terms(side)} for x in (link, edited))
    parts = frozenset().union(*(side.free_names for side in closed(link.trees).general))
    return old == new or len(parts) >= _FEWEST_PARTS or not _is_about_two(link)


def _are_alike(left: Term, right: Term) -> bool:
    return left.head == right.head and list(map(canonical, left.arguments)) == list(
        map(canonical, right.arguments)
    )


def _is_about_two(link: Link) -> bool:
    """Whether it may just relate two terms of one kind, or give the value of one."""
    return sum(len(list(tree.walk(side))) for side in link.trees) < 12


def _idle_parts(node: Node) -> int:
    """Such as + 0, a factor 0, a power 0, or 2/2."""

    def is_idle(part: Node) -> bool:
        if isinstance(part, tree.Divide):
            return part.top in (part.bottom, tree.ZERO)
        if isinstance(part, tree.Power):
            return part.exponent == tree.ZERO or part.base in (tree.ZERO, tree.ONE)
        if isinstance(part, tree.And | tree.Or):
            return len(set(part.parts)) < len(part.parts)
        return isinstance(part, tree.Add | tree.Multiply | tree.Negate) and tree.ZERO in part.children

    return sum(map(is_idle, tree.walk(node)))


def _holds(link: Link, like: Sense, situation: Situation) -> bool:
    try:
        senses = senses_in(like.view, like.reach, link.trees, situation)
        return any(_holds_in(sense, link.comparison) or _holds_by_recurrence(sense, link) for sense in senses)
    except (NothingLeft, FormulaError):
        return False


def _holds_by_recurrence(sense: Sense, link: Link) -> bool:
    return link.comparison == "==" and bool(sense.account.pending) and by_recurrence(sense) is not None


def _holds_in(sense: Sense, comparison: str) -> bool:
    if isinstance(sense.sides[0], tree.Matrix) != isinstance(sense.sides[1], tree.Matrix):
        return False
    seen = probe(sense.closed.examples, comparison, sense.domain(), until_failure=True)
    if seen.fails or not (seen.holds or tree.ZERO in sense.sides):
        return False
    result = attempt(sense, comparison).result
    return result is not None and result.holds
