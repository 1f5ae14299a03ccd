"""Let sums that do not close cancel: cut them to one range, add them under one sign, and shift their indices.

It works outside any sum, where each atom has its value throughout the region.
"""

import operator
from collections import defaultdict
from collections.abc import Callable, Hashable, Sequence
from contextlib import suppress
from functools import partial, reduce
from itertools import product

import sympy as sp

from exactsub.kernels.rational_functions import RationalFunction
from exactsub.prover.algebra import Algebra
from exactsub.prover.atoms import RangeAtom, Value
from exactsub.prover.factorials import whole_shift
from exactsub.prover.normalising import Normalising
from exactsub.prover.obstacles import Split, Undecidable, Undefined
from exactsub.prover.proof_steps import ProofStep, StepKind
from exactsub.prover.summation.spans import NotClosed, ShownSpan, Span
from exactsub.prover.summation.sums import as_atoms, range_atom, summed

_MAX_PEELED = 40
_MAX_SHIFTED_ATOMS = 12
_SHIFTS = (1, 2)


def range_atoms(algebra: Algebra, values: Sequence[Value]) -> dict[int, RangeAtom]:
    numbers = sorted(set().union(*(value.variables() for value in values)))
    return {n: atom for n in numbers if isinstance(atom := algebra.atoms[n], RangeAtom)}


def span_of(algebra: Algebra, atom: RangeAtom) -> Span:
    start = algebra.zero if algebra.has_index(atom.start) else atom.start
    return Span(algebra, atom.letter, start, atom.count, depth=0)


def by_range(atoms: dict[int, RangeAtom]) -> list[dict[int, RangeAtom]]:
    """In groups whose counts differ by constants."""
    groups: dict[Hashable, dict[int, RangeAtom]] = defaultdict(dict)
    for n, atom in atoms.items():
        core = () if atom.count is None else (atom.count - whole_shift(atom.count),)
        groups[atom.is_sum, core][n] = atom
    return list(groups.values())


def related(normaliser: Normalising, value: Value) -> Value:
    """The same value, with as few sums and products as these methods leave."""
    algebra = normaliser.algebra
    if not range_atoms(algebra, [value]):
        return value
    (value,) = aligned(normaliser, [value])
    for group in by_range(range_atoms(algebra, [value])):
        value = _merged(normaliser, value, group)
    return value


def aligned(normaliser: Normalising, values: Sequence[Value]) -> list[Value]:
    """Ranges that differ by a constant lose their last terms, until they are one."""
    algebra = normaliser.algebra
    results = list(values)
    for group in by_range(range_atoms(algebra, values)):
        counts = [atom.count for atom in group.values() if atom.count is not None]
        least = min(counts, key=whole_shift, default=None)
        for n, atom in group.items():
            shortened = _shortened(normaliser, atom, least)
            results = [value.substitute(n, shortened) for value in results]
    return results


def _shortened(normaliser: Normalising, atom: RangeAtom, count: Value | None) -> Value:
    span = span_of(normaliser.algebra, atom)
    term = atom.term
    if atom.index != span.index:
        with span.running():
            term = normaliser.substituted(term, atom.index, span.position)
    value = range_atom(span.with_count(count), term, is_sum=atom.is_sum)
    if count is None or atom.count is None:
        return value
    extra = whole_shift(atom.count) - whole_shift(count)
    if extra > _MAX_PEELED:
        raise Undecidable("the limits of two sums are too far apart")
    if not extra:
        return value
    ends = [normaliser.substituted(term, span.index, count + n) for n in range(extra)]
    last = reduce(operator.add if atom.is_sum else operator.mul, ends)
    normaliser.record(partial(_shortening_step, span.with_count(count).shown(), atom, term, extra, last))
    return value + last if atom.is_sum else value * last


def linear_parts(value: Value, numbers: Sequence[int]) -> tuple[dict[int, Value], Value]:
    """The coefficient of each of these atoms, and the rest, in which they do not occur linearly."""
    if any(value.den.degrees()[n] > 0 for n in numbers):
        return {}, value
    coefficients = {}
    rest = value
    for degrees, coefficient in value.by_powers(numbers).items():
        if sum(degrees) == 1:
            n = numbers[degrees.index(1)]
            coefficients[n] = coefficient
            rest -= coefficient * RationalFunction(value.num.context().gen(n))
    return coefficients, rest


def _merged(normaliser: Normalising, value: Value, group: dict[int, RangeAtom]) -> Value:
    """The sums of one range become one sum, which may close although none of them does."""
    algebra = normaliser.algebra
    atom = next(iter(group.values()))
    coefficients, rest = linear_parts(value, list(group))
    if len(coefficients) < 2 or not atom.is_sum:
        return value
    span = span_of(algebra, atom)
    term = sum((coefficient * group[n].term for n, coefficient in coefficients.items()), algebra.zero)
    try:
        with normaliser.tentatively():
            normaliser.record(partial(_merging_step, span.shown(), term, rest))
            return rest + summed(normaliser, span, term)
    except Undecidable:
        return value


def _merging_step(shown: ShownSpan, term: Value, rest: Value) -> ProofStep:
    formulas = {"sum": shown.whole(sp.Sum, term), "rest": shown.expr(rest)}
    return ProofStep(
        StepKind.LINEARITY, "Added under one sign, the sums make {sum}. The rest is {rest}.", formulas
    )


def _shortening_step(shown: ShownSpan, atom: RangeAtom, term: Value, extra: int, last: Value) -> ProofStep:
    kind = sp.Sum if atom.is_sum else sp.Product
    formulas = {
        "longer": shown.whole(kind, term, extra),
        "shorter": shown.whole(kind, term),
        "last": shown.expr(last),
    }
    sentence = "{longer} is {shorter} " + ("plus" if atom.is_sum else "times") + " {last}."
    return ProofStep(StepKind.LINEARITY, "With its end taken off, " + sentence, formulas)


def cancels(normaliser: Normalising, value: Value) -> bool:
    """Whether it is zero once its sums are related, also by a shift or a reversal of an index."""
    algebra = normaliser.algebra
    simpler: Value | None = related(normaliser, value)
    while simpler is not None and not algebra.is_zero(simpler):
        simpler = _rearranged(normaliser, simpler)
    normaliser.methods.add("linearity of sums")
    return simpler is not None


def _rearranged(normaliser: Normalising, value: Value) -> Value | None:
    """The same value with fewer sums, after one move in all those whose terms have the same varying parts."""
    algebra = normaliser.algebra
    before = range_atoms(algebra, [value])
    alike: dict[Hashable, dict[int, RangeAtom]] = defaultdict(dict)
    for group in by_range(before):
        for n, atom in group.items():
            if atom.is_sum and len(group) > 1:
                parts = frozenset(atom.term.variables() - {span_of(algebra, atom).variable})
                alike[parts, str(atom.term.den)][n] = atom
    if len(alike) < 2 or len(before) > _MAX_SHIFTED_ATOMS:
        return None
    moves: list[Callable[[Normalising, RangeAtom], Value]] = [partial(_shifted, by=n) for n in _SHIFTS]
    for move, atoms in product((*moves, _reversed), alike.values()):
        with suppress(NotClosed, Undefined, Undecidable), normaliser.tentatively():
            moved = value
            for n, atom in atoms.items():
                moved = moved.substitute(n, move(normaliser, atom))
            moved = related(normaliser, moved)
            if len(range_atoms(algebra, [moved])) >= len(before):
                raise NotClosed
            return moved
    return None


def _shifted(normaliser: Normalising, atom: RangeAtom, by: int) -> Value:
    algebra = normaliser.algebra
    span = span_of(algebra, atom)
    if atom.count is not None:
        if not algebra.at_least_zero(atom.count - by):
            raise NotClosed
        span = span.with_count(atom.count - by)
    firsts = (normaliser.substituted(atom.term, span.index, algebra.one * n) for n in range(by))
    return sum(firsts, _reindexed(normaliser, atom, span, span.position + by))


def _reversed(normaliser: Normalising, atom: RangeAtom) -> Value:
    if atom.count is None:
        raise NotClosed
    span = span_of(normaliser.algebra, atom)
    return _reindexed(normaliser, atom, span, atom.count - 1 - span.position)


def _reindexed(normaliser: Normalising, atom: RangeAtom, span: Span, position: Value) -> Value:
    try:
        with span.running():
            term = normaliser.substituted(atom.term, span.index, position)
    except Split as split:
        if span.index in split.symbols:
            raise NotClosed from None
        raise
    normaliser.record(partial(_reindexing_step, span.shown(), atom.term, position, term))
    return range_atom(span, term, is_sum=True) if span.count is None else as_atoms(span, term)


def _reindexing_step(shown: ShownSpan, old: Value, position: Value, new: Value) -> ProofStep:
    formulas = {
        "term": shown.expr(old),
        "value": shown.limit(position),
        "index": shown.letter,
        "sum": shown.whole(sp.Sum, new),
    }
    sentence = (
        "With {value} for {index}, the sum of {term} is {sum}, and any first terms that this leaves out."
    )
    return ProofStep(StepKind.LINEARITY, sentence, formulas)
