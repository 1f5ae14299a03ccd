"""The normal form of a sum or product as it is written: its limits, its early terms, and then the rest."""

from contextlib import suppress
from dataclasses import replace

from exactsub.notation import tree
from exactsub.prover.atoms import Value
from exactsub.prover.normalising import Normalising
from exactsub.prover.obstacles import Split, SplitInASum, Undecidable, Undefined
from exactsub.prover.summation.products import close_product
from exactsub.prover.summation.spans import NotClosed, Span
from exactsub.prover.summation.sums import by_formula, range_atom, summed
from exactsub.prover.summation.support import support

_MAX_TERMS = 20_000  # that are written out one by one, in all of a formula's sums
_MAX_BREAKS = 200
_CHANGES_FORM = "the terms of a sum change form along it"
_SHORT_SUM = 200  # terms; a closed form is sought only for more


class _EarlyTerms(Exception):
    """The first terms of a sum differ in form from the rest."""

    def __init__(self, count: int) -> None:
        self.count = count


class _Break(Exception):
    """The terms differ in form before this position and after it."""

    def __init__(self, position: Value) -> None:
        self.position = position


class Ranges:
    """A range is its `start`, and its `count` of terms, which is None if it is infinite."""

    def __init__(self, normaliser: Normalising) -> None:
        self._normaliser = normaliser
        self._algebra = normaliser.algebra
        self._terms_left = _MAX_TERMS
        self._breaks_left = _MAX_BREAKS

    def value(self, node: tree.OverRange) -> Value:
        of = self._normaliser.of
        if node.low == tree.MINUS_INFINITY:
            return of(_counted_from_the_top(node))
        if node.high == tree.INFINITY and isinstance(node, tree.Product):
            return of(as_a_limit(node))
        start = of(node.low)
        count = None if node.high == tree.INFINITY else of(node.high) - start + 1
        if not all(self._algebra.is_whole(limit) for limit in (start, count) if limit is not None):
            raise Undecidable("the limits of a sum are not known to be whole numbers")
        return self._over(node, start, count)

    def _over(self, node: tree.OverRange, start: Value, count: Value | None) -> Value:
        """Terms are written out until the rest has a closed form, or none are left."""
        algebra = self._algebra
        is_sum = isinstance(node, tree.Sum)
        total = self._of_no_terms(node)
        while count is None or algebra.at_least_zero(count):
            to_write = _as_integer(count)
            if to_write is None or (is_sum and to_write > _SHORT_SUM):
                try:
                    rest = self._closed(node, Span(algebra, node.index, start, count, len(algebra.indices)))
                    return total + rest if is_sum else total * rest
                except _EarlyTerms as early:
                    if count is not None and not algebra.at_least_zero(count - early.count):
                        raise Undecidable("a sum has too few terms to separate its first ones") from None
                    to_write = early.count
                except NotClosed:
                    pass
            assert to_write is not None  # `_closed` raises `NotClosed` only for a constant count
            self._terms_left -= to_write
            if self._terms_left < 0:
                raise Undecidable("a sum has too many terms to write out")
            for n in range(to_write):
                with self._normaliser.binding({node.index: start + n}):
                    term = self._normaliser.of(node.body)
                total = total + term if is_sum else algebra.times(total, term)
            start += to_write
            if count is not None:
                count -= to_write
                if not count:
                    break
        return total

    def _of_no_terms(self, node: tree.OverRange) -> Value:
        return self._algebra.zero if isinstance(node, tree.Sum) else self._algebra.one

    def _term(self, node: tree.OverRange, span: Span) -> Value:
        """A split along the index becomes a request for early terms."""
        try:
            with span.running(), self._normaliser.binding({node.index: span.start + span.position}):
                return self._algebra.reduced(self._normaliser.of(node.body))
        except Split as split:
            if span.index not in split.symbols:
                raise
            if isinstance(split, SplitInASum) and (position := _zero_of(span, split.polynomial)) is not None:
                raise _Break(position) from None
            if split.bound is None:
                raise Undecidable(_CHANGES_FORM) from None
            raise _EarlyTerms(split.bound) from None

    def _in_parts(self, node: tree.OverRange, span: Span, position: Value) -> Value:
        """The terms before the position, the one at it, and those after it."""
        algebra = self._algebra
        after = None if span.count is None else span.count - position - 1
        self._breaks_left -= 1
        is_inside = algebra.at_least_zero(position) and (after is None or algebra.at_least_zero(after))
        if not is_inside or self._breaks_left < 0:
            raise Undecidable(_CHANGES_FORM)
        first = self._over(node, span.start, position)
        middle = self._over(node, span.start + position, algebra.one)
        last = self._over(node, span.start + position + 1, after)
        return first + middle + last if isinstance(node, tree.Sum) else first * middle * last

    def _closed(self, node: tree.OverRange, span: Span) -> Value:
        """A closed form, or else atoms. It raises `NotClosed` if the terms can be written out instead."""
        normaliser = self._normaliser
        try:
            term = self._term(node, span)
        except _Break as broken:
            return self._in_parts(node, span, broken.position)
        except Undefined:
            if span.count is None or self._algebra.sign(span.count) != 0:
                raise
            return self._of_no_terms(node)
        if isinstance(node, tree.Product):
            with suppress(NotClosed):
                return close_product(normaliser, span, term)
            return range_atom(span, term, is_sum=False)
        with suppress(NotClosed):
            return by_formula(normaliser, span, term)
        if (count := _as_integer(span.count)) is not None and count <= self._terms_left:
            raise NotClosed
        if shorter := support(span, term):
            return self._over(node, *shorter)
        return summed(normaliser, span, term)


def as_a_limit(node: tree.OverRange) -> tree.Limit:
    """Of its partial sums or products."""
    used = {name for part, bound in tree.walk_with_bound(node) for name in (*part.free_names, *bound)}
    end = "N"
    while end in used:
        end += "0"
    return tree.Limit(replace(node, high=tree.Name(end)), end, tree.INFINITY, whole=True)


def _zero_of(span: Span, polynomial: Value) -> Value | None:
    """The whole position at which it changes sign, if it is the index plus something whole."""
    at_first = polynomial.substitute(span.variable, span.algebra.zero)
    slope = ((polynomial - at_first) / span.position).constant()
    if slope is None or abs(slope) != 1 or span.varies(at_first) or not span.algebra.is_whole(at_first):
        return None
    return -at_first * slope


def _counted_from_the_top(node: tree.OverRange) -> tree.Node:
    """A range from minus infinity, as one or two that go up to infinity."""
    index = tree.Name(node.index)
    mirrored = replace(node, body=tree.At(node.body, node.index, tree.Negate(index)), high=tree.INFINITY)
    if node.high != tree.INFINITY:
        return replace(mirrored, low=tree.Negate(node.high))
    halves = (replace(mirrored, low=tree.ONE), replace(node, low=tree.ZERO))
    return tree.Add(halves) if isinstance(node, tree.Sum) else tree.Multiply(halves)


def _as_integer(count: Value | None) -> int | None:
    """A count of terms, if it is finite and constant."""
    constant = None if count is None else count.constant()
    return None if constant is None else int(constant)
