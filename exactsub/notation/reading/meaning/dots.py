"""Dots among terms or factors. The run that they belong to becomes a sum or product over a range."""

import itertools
from collections.abc import Sequence
from dataclasses import dataclass, replace

from flint import fmpq

from exactsub.notation import tree
from exactsub.notation.functions import Refusal
from exactsub.notation.indices import shifted, unused_index
from exactsub.notation.reading.dots.runs import UNCLEAR, Gap, Run, only_run
from exactsub.notation.reading.dots.samples import value_at
from exactsub.notation.reading.meaning.context import Context
from exactsub.notation.reading.meaning.parse_nodes import Factor, is_token, refuse
from exactsub.notation.symbols import INTEGER_NAMES
from exactsub.notation.tree import Node
from exactsub.notation.writing.as_written import TreeWriter
from exactsub.notation.writing.printer import TextPrinter
from exactsub.support.errors import FormulaError

_ADVICE = r"show more terms, or write a sum or product, such as \sum_{j=1}^{i} p^j"
_FAR = 50  # above a letter's least value, where a range that shrinks as the letter grows runs backwards
_MAX_LETTERS = 4  # in the ends of a range, for which the extreme values are tried


@dataclass(frozen=True, eq=False)
class Dots(Node):
    """It stands among the terms until `filled_in` has replaced it."""

    follows_minus: bool = False


def are_dots(factor: Factor) -> bool:
    return is_token(factor.primary, "DOTS") and not factor.scripts and not factor.negated


def check_no_slash_in_run(factors: Sequence[Factor]) -> None:
    """In 1/2 * 3/4 ... the slashes are parts of the factors, and in 1 * 2 ... n/2 one may be."""
    last_dots = max(n for n, factor in enumerate(factors) if are_dots(factor))
    for n, factor in enumerate(factors[1:], 1):
        is_number = is_token(factor.primary, "NUMBER") and not factor.scripts
        if factor.operator == "/" and (n <= last_dots + 1 or is_number):
            refuse(factor.item, "a slash beside dots reads two ways; put each fraction in brackets")


def filled_in(context: Context, kind: type[tree.OverRange], parts: Sequence[Node]) -> list[Node]:
    """The terms of a sum or the factors of a product, with no dots left among them."""
    done: list[Node] = []
    rest = list(parts)
    while rest:
        part = rest.pop(0)
        if not isinstance(part, Dots):
            done.append(part)
            continue
        after = tuple(itertools.takewhile(lambda later: not isinstance(later, Dots), rest))
        rest = rest[len(after) :]
        index = unused_index(*parts, taken=context.letters)
        try:
            if rest and not after:
                raise Refusal(UNCLEAR)
            run = only_run(_groupings(Gap(tuple(done), after, part.follows_minus), kind), index)
            if len(rest) == 1 and not run.outside_after:
                rest.clear()
                run = _without_end(run)
        except Refusal as refusal:
            raise FormulaError(f"{refusal}; {_ADVICE}", part.position) from None
        whole = _over_range(context, kind(run.term, index, run.low, run.high))
        done = [*run.outside_before, whole, *run.outside_after]
    return done


def _groupings(gap: Gap, kind: type[tree.OverRange]) -> list[Gap]:
    """Writers leave out brackets: in 1 + 3 + ... + 2n - 1, in 2 * 4 ... 2n, and in 2n (2n - 1) ... 1."""
    joined = tree.Add if kind is tree.Sum else tree.Multiply
    gaps = [gap]
    if len(gap.after) > 1:
        gaps.append(replace(gap, after=(joined(gap.after[:2]), *gap.after[2:])))
    if kind is tree.Product and len(gap.before) > 2 and isinstance(gap.before[0], tree.Number):
        gaps.append(replace(gap, before=(joined(gap.before[:2]), *gap.before[2:])))
    return gaps


def _without_end(run: Run) -> Run:
    """In 1 + p + ... + p^n + ..., the n only shows the general term."""
    letters = run.high.free_names
    if not letters or run.low.free_names or letters & run.term.free_names:
        raise Refusal(f"{UNCLEAR}: it is not clear that the terms go on for ever")
    return run._replace(high=tree.INFINITY)


def _over_range(context: Context, whole: tree.OverRange) -> Node:
    """Whoever writes m + (m + 1) + ... + n says nothing of an n far below m, so there it has no value."""
    writer = TreeWriter(TextPrinter())
    if any(isinstance(part, tree.Foreign) for part in tree.walk(whole.body)):  # a term of a manuscript
        note = f"the dots are read as terms from {writer.write(whole.low)} to {writer.write(whole.high)}"
    else:
        note = f"the dots are read as {writer.write(whole)}"
    if not _may_run_backwards(whole.low, whole.high):
        context.notes.append(note)
        return whole
    in_order = tree.Comparison(whole.high, ">=", shifted(whole.low, -1))
    context.notes.append(f"{note}, for {writer.write(in_order)}")
    return tree.Cases((whole,), (in_order,))


def _may_run_backwards(low: Node, high: Node) -> bool:
    if high == tree.INFINITY:
        return False
    count = shifted(tree.minus(high, low), 1)
    letters = sorted(count.free_names)
    if len(letters) > _MAX_LETTERS:
        return True
    least = [fmpq(INTEGER_NAMES.get(letter, 0)) for letter in letters]
    corners = itertools.product(*((value, value + _FAR) for value in least))
    counts = (value_at(count, dict(zip(letters, corner))) for corner in corners)
    return any(value is not None and value < 0 for value in counts)
