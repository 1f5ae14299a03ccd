"""Take a term apart, by the atoms in it that vary with the index."""

from collections.abc import Iterator
from typing import NamedTuple

from exactsub.kernels.rational_functions import RationalFunction
from exactsub.prover.atoms import PowerAtom, Value
from exactsub.prover.powers import power
from exactsub.prover.summation.spans import NotClosed, Span


class Piece(NamedTuple):
    """A rational function of the index, times whole powers of atoms that vary with it."""

    rational: Value
    degrees: dict[int, int]  # of those atoms, by their numbers
    value: Value


def pieces_of(span: Span, term: Value) -> Iterator[Piece]:
    """They add up to the term. It raises `NotClosed` if a sum of varying atoms stands below the line."""
    algebra = span.algebra
    varying = [n for n in sorted(term.variables() - {span.variable}) if span.varies(algebra.generators[n])]
    bottoms = RationalFunction(term.den).by_powers(varying)
    if len(bottoms) != 1:
        raise NotClosed
    ((degrees_below, bottom),) = bottoms.items()
    for degrees_above, top in RationalFunction(term.num).by_powers(varying).items():
        net = zip(varying, degrees_above, degrees_below)
        degrees = {n: above - below for n, above, below in net if above != below}
        value = rational = top / bottom
        for n, degree in degrees.items():
            value *= algebra.generators[n] ** degree
        yield Piece(rational, degrees, value)


def ratio_of(span: Span, atom: PowerAtom) -> Value:
    """What one step of the index multiplies a power by. It raises `NotClosed` if that varies."""
    slope = atom.exponent / span.position
    if span.varies(slope) or (atom.base is not None and span.varies(atom.base)):
        raise NotClosed
    return power(span.algebra, atom.base, slope)


def fixed_and_varying(span: Span, value: Value) -> tuple[Value, Value]:
    """Two factors, of which the first is free of the index."""
    constant, factors = span.algebra.factors(value)
    fixed = value.lift(constant)
    for factor, multiplicity in factors:
        if not span.varies(RationalFunction(factor)):
            fixed *= RationalFunction(factor) ** multiplicity
    return fixed, value / fixed
