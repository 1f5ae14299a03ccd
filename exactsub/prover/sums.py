"""Close sums of polynomial * geometric terms, with or without one binomial coefficient."""

import math
from collections.abc import Iterator
from itertools import combinations

from exactsub.kernels.rational_functions import RationalFunction
from exactsub.prover.algebra import Algebra, Atom, Undecidable, Undefined, Value
from exactsub.prover.powers import binomial, falling, integer_power, power

_MAX_DEGREE = 60
Piece = tuple[Value, Value, Atom | None]  # polynomial(j) * ratio^j, perhaps times a binomial


class NotClosed(Exception):
    """The term is of no kind that we can sum."""


def close_sum(algebra: Algebra, term: Value, index: int, count: Value | None) -> Value:
    """The sum of `term` as variable `index` runs over 0, ..., count - 1. A count of None is infinite."""
    pieces = list(_pieces(algebra, term, index))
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


def _converging(algebra: Algebra, pieces: list[Piece], index: int) -> list[Piece]:
    """Without those that vanish. A piece that grows makes the sum diverge, unless another cancels it."""
    kept, growing = [], []
    for piece in pieces:
        polynomial, ratio, choose = piece
        if choose or algebra.sign(1 - ratio) > 0 and algebra.sign(1 + ratio) > 0:
            kept.append(piece)
        elif any(algebra.sign(c) for c in polynomial.coefficients(index).values()):
            growing.append(ratio)
    if not growing:
        return kept
    if any(choose for _, _, choose in kept) or not all(
        algebra.sign(a - b) for a, b in combinations(growing, 2)
    ):
        raise NotClosed
    raise Undefined("has a sum that diverges")


def _pieces(algebra: Algebra, term: Value, index: int) -> Iterator[Piece]:
    j, symbol = algebra.generators[index], algebra.atoms[index].meaning
    varying = [n for n in sorted(term.variables()) if n != index and symbol in algebra.symbols({n})]
    tops, bottoms = (RationalFunction(part).by_powers(varying) for part in (term.num, term.den))
    if len(bottoms) != 1 or term.den.degrees()[index] > 0:
        raise NotClosed
    ((lowered, bottom),) = bottoms.items()
    for raised, top in tops.items():
        ratio, choose = algebra.one, None
        for atom, degree in zip(
            (algebra.atoms[n] for n in varying), (a - b for a, b in zip(raised, lowered))
        ):
            if not degree:
                continue
            if atom.kind == "binomial" and atom.base is not None and degree == 1 and not choose:
                if symbol in algebra.symbols(atom.base.variables()):
                    raise NotClosed
                choose = atom
            elif atom.kind == "power" and atom.exponent:
                slope = atom.exponent / j
                if symbol in algebra.symbols(
                    slope.variables() | (atom.base.variables() if atom.base else set())
                ):
                    raise NotClosed
                ratio *= integer_power(algebra, power(algebra, atom.base, slope), degree)
            else:
                raise NotClosed
        yield top / bottom, algebra.reduced(ratio), choose


def _geometric_sum(
    algebra: Algebra, polynomial: Value, ratio: Value, index: int, count: Value | None
) -> Value:
    """Find Q with ratio * Q(j + 1) - Q(j) = polynomial(j); then the sum telescopes."""
    j, flat = algebra.generators[index], algebra.is_zero(ratio - 1)
    if not flat:
        algebra.require_generic(ratio - 1)
    rest, antidifference = polynomial, algebra.zero
    for degree in range(polynomial.num.degrees()[index], -1, -1):
        lead = rest.coefficients(index).get(degree, algebra.zero)
        part = lead * j ** (degree + 1) / (degree + 1) if flat else lead * j**degree / (ratio - 1)
        rest -= (1 if flat else ratio) * part.substitute(index, j + 1) - part
        antidifference += part
    start = antidifference.substitute(index, algebra.zero)
    if count is None:
        return -start
    return antidifference.substitute(index, count) * (1 if flat else power(algebra, ratio, count)) - start


def _binomial_sum(
    algebra: Algebra, polynomial: Value, ratio: Value, choose: Atom, index: int, count: Value | None
) -> Value:
    """The sum over all t of falling(t, m) C(n, t) r^t is falling(n, m) r^m (1 + r)^(n - m)."""
    assert choose.base is not None and choose.exponent is not None
    t, n = algebra.generators[index], choose.base
    shift = (choose.exponent - t).constant()
    missing = 0 if count is None or shift is None else (n - (count - 1 + shift)).constant()
    if shift is None or missing is None or max(abs(shift), abs(missing)) > _MAX_DEGREE:
        raise NotClosed
    shift, missing = int(shift), int(missing)
    if not algebra.at_least_zero(n):
        raise NotClosed
    algebra.require_generic(ratio)
    weight = polynomial.substitute(index, t - shift)  # now in t = j + shift, the binomial's own bottom
    degree = int(weight.num.degrees()[index])
    values = [weight.substitute(index, algebra.one * x) for x in range(degree + 1)]
    total = algebra.zero
    for m in range(degree + 1):
        if not algebra.is_zero(1 + ratio) or algebra.at_least_zero(n - m):
            if m and not algebra.is_zero(1 + ratio):
                algebra.require_generic(1 + ratio)
            total += (
                values[0]
                / math.factorial(m)
                * falling(algebra, n, m)
                * ratio**m
                * power(algebra, 1 + ratio, n - m)
            )
        values = [b - a for a, b in zip(values, values[1:])]
    # The count is not negative, so the terms left out at the two ends are distinct.
    for left_out in [algebra.one * x for x in range(shift)] + [n - x for x in range(missing)]:
        total -= (
            weight.substitute(index, left_out)
            * binomial(algebra, n, left_out)
            * power(algebra, ratio, left_out)
        )
    return total * integer_power(algebra, ratio, -shift)
