"""Let sums that do not close cancel: cut them to one range, add them under one sign, and shift their indices.

It works outside any sum, where each atom has its value throughout the region.
"""

from collections import defaultdict
from collections.abc import Callable, Hashable, Iterator, Sequence
from contextlib import suppress
from functools import partial

from exactsub.kernels.rational_functions import RationalFunction
from exactsub.prover.algebra import Algebra
from exactsub.prover.atoms import RangeAtom, Value
from exactsub.prover.factorials import whole_shift
from exactsub.prover.normalising import Normalising
from exactsub.prover.obstacles import Split, Undecidable, Undefined
from exactsub.prover.proof_steps import ProofStep, StepKind
from exactsub.prover.summation.spans import NotClosed, Span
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
    for n in range(extra):
        last = normaliser.substituted(term, span.index, count + n)
        value = value + last if atom.is_sum else value * last
    return value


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
    coefficients, rest = linear_parts(RationalFunction(value.num), list(group))
    if len(coefficients) < 2 or not atom.is_sum or range_atoms(algebra, [RationalFunction(value.den)]):
        return value
    term = sum((coefficient * group[n].term for n, coefficient in coefficients.items()), algebra.zero)
    try:
        total = summed(normaliser, span_of(algebra, atom), term)
    except Undecidable:
        return value
    return (rest + total) / RationalFunction(value.den)


def cancels(normaliser: Normalising, value: Value) -> bool:
    """Whether it is zero once its sums are related, also by a shift or a reversal of an index."""
    algebra = normaliser.algebra
    value = related(normaliser, value)
    while not algebra.is_zero(value):
        size = len(range_atoms(algebra, [value]))
        smaller = (x for x in _rearranged(normaliser, value) if len(range_atoms(algebra, [x])) < size)
        if not 1 < size <= _MAX_SHIFTED_ATOMS or (found := next(smaller, None)) is None:
            return False
        value = found
        normaliser.record(lambda: ProofStep(StepKind.CLOSED_FORM, "An index is shifted or reversed."))
    normaliser.methods.add("sums over one range added")
    return True


def _rearranged(normaliser: Normalising, value: Value) -> Iterator[Value]:
    """The same value, with one move made in all the sums whose terms have the same varying parts."""
    algebra = normaliser.algebra
    alike: dict[Hashable, dict[int, RangeAtom]] = defaultdict(dict)
    for group in by_range(range_atoms(algebra, [value])):
        for n, atom in group.items():
            if atom.is_sum and len(group) > 1:
                parts = frozenset(atom.term.variables() - {span_of(algebra, atom).variable})
                alike[parts, str(atom.term.den)][n] = atom
    moves: list[Callable[[Normalising, RangeAtom], Value]] = [partial(_shifted, by=n) for n in _SHIFTS]
    for move in (*moves, _reversed) if len(alike) > 1 else ():
        for atoms in alike.values():
            with suppress(NotClosed, Undefined, Undecidable):
                moved = value
                for n, atom in atoms.items():
                    moved = moved.substitute(n, move(normaliser, atom))
                yield related(normaliser, moved)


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
    return range_atom(span, term, is_sum=True) if span.count is None else as_atoms(span, term)
