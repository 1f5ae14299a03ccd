"""Close sums of polynomial * geometric terms, with or without one binomial coefficient."""

import math
from collections.abc import Iterator
from itertools import combinations
from typing import NamedTuple

from exactsub.prover.algebra import Algebra
from exactsub.prover.atoms import BinomialAtom, PowerAtom, Value
from exactsub.prover.factorials import binomial
from exactsub.prover.obstacles import Undecidable, Undefined
from exactsub.prover.powers import falling, integer_power, power
from exactsub.prover.summation.pieces import pieces_of, ratio_of
from exactsub.prover.summation.spans import NotClosed, Span

_MAX_DEGREE = 60
_MAX_OFFSET = 60  # between an end of a sum, and that end of its binomial's range


class _Piece(NamedTuple):
    """polynomial(j) * ratio^j, perhaps times a binomial coefficient."""

    polynomial: Value
    ratio: Value
    choose: BinomialAtom | None


def close_sum(span: Span, term: Value) -> Value:
    """It raises `NotClosed` for a term of any other kind."""
    algebra, index, count = span.algebra, span.variable, span.count
    pieces = list(_pieces(span, term))
    if count is None:
        pieces = _converging(algebra, pieces, index)
    total = algebra.zero
    for polynomial, ratio, choose in pieces:
        if polynomial.num.degrees()[index] > _MAX_DEGREE:
            raise Undecidable("a summed polynomial is of too high a degree")
        if choose:
            total += _binomial_sum(algebra, polynomial, ratio, choose, index, count)
        else:
            total += _geometric_sum(algebra, polynomial, ratio, index, count)
    return total


def _converging(algebra: Algebra, pieces: list[_Piece], index: int) -> list[_Piece]:
    """Without those that vanish. A piece that grows makes the sum diverge, unless another cancels it."""
    kept = []
    growing_ratios = []
    for piece in pieces:
        if piece.choose or algebra.is_within_one(piece.ratio):
            kept.append(piece)
        elif any(algebra.sign(c) for c in piece.polynomial.coefficients(index).values()):
            growing_ratios.append(piece.ratio)
    if not growing_ratios:
        return kept
    if any(piece.choose for piece in kept):
        raise NotClosed
    if any(algebra.sign(a - b) == 0 for a, b in combinations(growing_ratios, 2)):
        raise NotClosed
    raise Undefined("has a sum that diverges")


def _pieces(span: Span, term: Value) -> Iterator[_Piece]:
    algebra = span.algebra
    if term.den.degrees()[span.variable] > 0:
        raise NotClosed
    for piece in pieces_of(span, term):
        ratio = algebra.one
        choose = None
        for n, degree in piece.degrees.items():
            atom = algebra.atoms[n]
            if isinstance(atom, BinomialAtom) and degree == 1 and choose is None:
                if span.varies(atom.top) or not algebra.is_whole(atom.top):
                    raise NotClosed
                choose = atom
            elif isinstance(atom, PowerAtom):
                ratio *= integer_power(algebra, ratio_of(span, atom), degree)
            else:
                raise NotClosed
        yield _Piece(piece.rational, algebra.reduced(ratio), choose)


def antidifference_of(algebra: Algebra, polynomial: Value, ratio: Value, index: int) -> Value:
    """The polynomial Q with ratio * Q(j + 1) - Q(j) = polynomial(j)."""
    j = algebra.generators[index]
    rest = polynomial
    antidifference = algebra.zero
    for degree in range(polynomial.num.degrees()[index], -1, -1):
        lead = rest.coefficients(index).get(degree, algebra.zero)
        part = lead * j ** (degree + 1) / (degree + 1) if ratio == 1 else lead * j**degree / (ratio - 1)
        rest -= ratio * part.substitute(index, j + 1) - part
        antidifference += part
    return antidifference


def _geometric_sum(
    algebra: Algebra, polynomial: Value, ratio: Value, index: int, count: Value | None
) -> Value:
    if algebra.is_zero(ratio - 1):
        ratio = algebra.one
    else:
        algebra.require_generic(ratio - 1)
    antidifference = antidifference_of(algebra, polynomial, ratio, index)
    start = antidifference.substitute(index, algebra.zero)
    if count is None:
        return -start
    end = antidifference.substitute(index, count)
    return (end if ratio == 1 else end * power(algebra, ratio, count)) - start


def _binomial_sum(
    algebra: Algebra, polynomial: Value, ratio: Value, choose: BinomialAtom, index: int, count: Value | None
) -> Value:
    """The sum over the binomial's whole range, less the few terms at its ends that are left out."""
    t, n = algebra.generators[index], choose.top
    shift = _small_offset(choose.bottom - t)
    missing = 0 if count is None else _small_offset(n - (count - 1 + shift))
    if not algebra.at_least_zero(n):
        raise NotClosed
    algebra.require_generic(ratio)
    weight = polynomial.substitute(index, t - shift)  # in t = j + shift, the binomial's own bottom
    total = _whole_binomial_sum(algebra, weight, ratio, n, index)
    # The count is not negative, so the terms left out at the two ends are distinct.
    first = [algebra.one * x for x in range(shift)]
    last = [n - x for x in range(missing)]
    for left_out in first + last:
        weighted = weight.substitute(index, left_out) * binomial(algebra, n, left_out)
        total -= weighted * power(algebra, ratio, left_out)
    return total * integer_power(algebra, ratio, -shift)


def _small_offset(difference: Value) -> int:
    """Of two integers, which must differ by a small constant."""
    offset = difference.constant()
    if offset is None or abs(offset) > _MAX_OFFSET:
        raise NotClosed
    return int(offset)


def _whole_binomial_sum(algebra: Algebra, weight: Value, ratio: Value, n: Value, index: int) -> Value:
    """The sum over all t of weight(t) C(n, t) r^t.

    Newton's forward differences give the weight in falling factorials, and for falling(t, m) the sum is
    falling(n, m) r^m (1 + r)^(n - m).
    """
    degree = int(weight.num.degrees()[index])
    differences = [weight.substitute(index, algebra.one * x) for x in range(degree + 1)]
    total = algebra.zero
    for m in range(degree + 1):
        base_vanishes = algebra.is_zero(1 + ratio)
        if not base_vanishes or algebra.at_least_zero(n - m):
            if m > 0 and not base_vanishes:
                algebra.require_generic(1 + ratio)
            coefficient = differences[0] / math.factorial(m)
            total += coefficient * falling(algebra, n, m) * ratio**m * power(algebra, 1 + ratio, n - m)
        differences = [b - a for a, b in zip(differences, differences[1:])]
    return total
