"""Find the one small edit that makes a false link provable."""

from collections.abc import Iterator, Sequence

from exactsub.manuscripts.formulas.terms import Gathering, Term, is_closed
from exactsub.manuscripts.judging.edits import Change, Size, changes, letters_of
from exactsub.manuscripts.judging.links import Link
from exactsub.manuscripts.judging.probing import probe
from exactsub.manuscripts.judging.proving import attempt
from exactsub.manuscripts.judging.senses import Sense, senses_in
from exactsub.manuscripts.judging.situations import Situation
from exactsub.manuscripts.meanings.opaque import Closed, closed
from exactsub.manuscripts.reports.records import Edit
from exactsub.notation import tree
from exactsub.notation.tree import Node
from exactsub.prover.scoping import NothingLeft
from exactsub.support import clock
from exactsub.support.errors import FormulaError

_SECONDS = 1
_FEWEST_PARTS = 4  # letters and terms in a link, for an edit within a term to count
_MAX_UNSHARED = 2  # letters and terms that only one side has; one edit changes no more


def repair(link: Link, senses: Sequence[Sense], situation: Situation) -> Edit | None:
    """`senses` are those in which it is false."""
    hopeful = _one_for_each_view([sense for sense in senses if _is_hopeful(sense)])
    written = closed(link.trees)
    deadline = clock.now() + _SECONDS
    for side, change in _candidates(link, hopeful):
        if clock.now() > deadline:
            break
        texts = [change.applied_to(text) if n == side else text for n, text in enumerate(link.texts)]
        edited = link.reread(texts, situation)
        if (
            edited
            and _is_telling(edited, link, written)
            and any(_holds(edited, x, situation) for x in hopeful)
        ):
            return change.described(link.texts[side])
    return None


def _is_hopeful(sense: Sense) -> bool:
    if not sense.is_opaque:
        return True
    left, right = (atoms | letters for atoms, letters in zip(sense.closed.atoms, sense.letters))
    return len(left ^ right) <= _MAX_UNSHARED * (1 + sense.view.laws) and (
        left == right or len(left & right) > 0
    )


def _is_telling(edited: Link, link: Link, written: Closed) -> bool:
    """Not if it just makes the sides read alike, or makes a part vanish, or swaps one term for another.

    P(X = 1) = P(Y = 1) is a claim about X and Y. Only in a longer calculation can a wrong term be seen.
    """
    if edited.trees == link.trees or sum(map(_idle_parts, edited.trees)) > sum(map(_idle_parts, link.trees)):
        return False
    if edited.trees[0] == edited.trees[1]:
        return False
    old, new = ({term for side in x.trees for term in _outermost(side)} for x in (link, edited))
    parts = frozenset().union(*written.atoms, *(side.free_names for side in written.general))
    return old == new or len(parts) >= _FEWEST_PARTS


def _outermost(node: Node) -> list[Node]:
    is_term = isinstance(node, Term | Gathering)
    return [node] if is_term else [term for child in node.children for term in _outermost(child)]


def _idle_parts(node: Node) -> int:
    """Such as + 0, a factor 0, a power 0, or 2/2."""

    def is_idle(part: Node) -> bool:
        if isinstance(part, tree.Divide):
            return part.top in (part.bottom, tree.ZERO)
        if isinstance(part, tree.Power):
            return part.exponent == tree.ZERO or part.base in (tree.ZERO, tree.ONE)
        return isinstance(part, tree.Add | tree.Multiply | tree.Negate) and tree.ZERO in part.children

    return sum(map(is_idle, tree.walk(node)))


def _one_for_each_view(senses: Sequence[Sense]) -> list[Sense]:
    return list({id(sense.view): sense for sense in senses}.values())


def _candidates(link: Link, senses: Sequence[Sense]) -> Iterator[tuple[int, Change]]:
    """A slip is likelier on the right, which is the side that was worked out."""
    if not senses:
        return
    letters = letters_of(link.texts)
    found = [(side, change) for side in (1, 0) for change in changes(link.texts[side], letters)]
    is_arithmetic = all(is_closed(x) and not x.free_names for x in link.trees)
    has_letters = all(side.free_names or not is_closed(side) for side in link.trees)  # or they may be units
    found = [(side, change) for side, change in found if has_letters or change.size < Size.LETTER]
    for side, change in sorted(found, key=lambda pair: pair[1].size):
        # Among plain numbers, so many edits are possible that an unlikely one may fit by chance.
        if not (is_arithmetic and change.size > Size.DIGIT):
            yield side, change


def _holds(link: Link, like: Sense, situation: Situation) -> bool:
    try:
        for sense in senses_in(like.view, like.reach, link.trees, situation):
            if any(isinstance(x, tree.Matrix) for x in sense.sides) and type(sense.sides[0]) is not type(
                sense.sides[1]
            ):
                continue
            if _holds_in(sense):
                return True
    except (NothingLeft, FormulaError):
        pass
    return False


def _holds_in(sense: Sense) -> bool:
    seen = probe(sense.closed.examples, "==", sense.domain(), until_failure=True)
    if seen.fails or not (seen.holds or tree.ZERO in sense.sides):
        return False
    result = attempt(sense, "==").result
    return result is not None and result.holds
