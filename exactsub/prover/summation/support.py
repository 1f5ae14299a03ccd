"""Leave out the part of a sum's range on which a binomial makes every term zero."""

from collections.abc import Iterator

from exactsub.prover.atoms import BinomialAtom, Value
from exactsub.prover.factorials import whole_shift
from exactsub.prover.summation.hypergeometric import slope_of
from exactsub.prover.summation.spans import NotClosed, Span

# An end that is within this of being known is settled by cases, so that shifted sums are cut alike.
_NEARLY = 4


def support(span: Span, term: Value) -> tuple[Value, Value | None] | None:
    """The start and count of a shorter range with the same sum, if one is seen."""
    algebra, count = span.algebra, span.count
    for form in _must_be_nonnegative(span, term):
        try:
            slope = slope_of(span, form)
        except NotClosed:
            continue
        at_first = form - span.position * slope
        if slope == 1 and _is_worth_cutting(span, -at_first):
            if count is None:
                return span.start - at_first, None
            if algebra.is_known_nonnegative(count + at_first + _NEARLY) or _is_empty(span, count + at_first):
                return span.start - at_first, count + at_first
        if slope < 0:
            kept = _last_position(span, at_first, -slope) + 1
            if count is None or _is_worth_cutting(span, count - kept):
                return span.start, kept
    return None


def _must_be_nonnegative(span: Span, term: Value) -> Iterator[Value]:
    """Whole numbers, such that a term is zero where one is negative."""
    algebra = span.algebra
    for n in sorted(term.variables()):
        atom = algebra.atoms[n]
        if isinstance(atom, BinomialAtom) and all(degrees[n] for degrees in term.num.monoms()):
            yield atom.bottom
            with span.running():
                top_is_natural = algebra.is_whole(atom.top) and algebra.is_known_nonnegative(atom.top)
            if top_is_natural:
                yield atom.top - atom.bottom


def _is_worth_cutting(span: Span, length: Value) -> bool:
    """A few zeros do a finite sum no harm."""
    if length.constant() is not None and span.count is not None:
        return False
    return span.algebra.is_known_nonnegative(length + _NEARLY) and span.algebra.sign(length) > 0


def _is_empty(span: Span, count: Value) -> bool:
    return span.algebra.is_known_nonnegative(-count)


def _last_position(span: Span, at_first: Value, fall: int) -> Value:
    """Past it, at_first - fall * t is negative for t >= 0."""
    shift = whole_shift(at_first)
    quotient = (at_first - shift) / fall
    return quotient + shift // fall if span.algebra.is_whole(quotient) else at_first
