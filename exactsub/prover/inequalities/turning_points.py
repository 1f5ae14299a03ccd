"""Guess where a derivative vanishes. A wrong guess only wastes a case, as long as it has a value."""

from collections.abc import Iterator
from contextlib import suppress
from itertools import combinations

import sympy as sp

from exactsub.kernels.rational_functions import RationalFunction
from exactsub.notation import tree
from exactsub.prover import powers
from exactsub.prover.atoms import LogAtom, PowerAtom, Value
from exactsub.prover.inequalities.places import SETBACKS, Place
from exactsub.prover.inequalities.rays import as_line

_MAX_POINTS = 2


def turning_points(place: Place, value: Value, letter: sp.Symbol) -> list[Value]:
    """Zeros of the derivative that may lie inside the place."""
    algebra, normaliser = place.algebra, place.normaliser
    found: list[Value] = []
    try:
        slope = algebra.reduced(normaliser.of(tree.Derivative(place.written(value), letter.name, tree.ONE)))
        equations = list(_equations(place, slope, letter))
    except SETBACKS:
        return []
    for equation in equations:
        with suppress(*SETBACKS):
            for factor, _ in algebra.factors(RationalFunction(equation.num))[1]:
                if line := as_line(place, RationalFunction(factor), letter):
                    point = -line[1] / line[0]
                    is_new = point not in found and not place.sign(algebra.symbol(letter) - point)
                    if is_new and place.has_value(point) and _may_vanish_at(place, slope, letter, point):
                        found.append(point)
    return found[:_MAX_POINTS]


def _may_vanish_at(place: Place, slope: Value, letter: sp.Symbol, point: Value) -> bool:
    with suppress(*SETBACKS):
        return place.algebra.is_zero(place.normaliser.substituted(slope, letter, point))
    return not place.algebra.symbols(point.variables()).isdisjoint(place.region.intervals)


def _equations(place: Place, slope: Value, letter: sp.Symbol) -> Iterator[Value]:
    """The slope itself, and what vanishes where its logarithms and powers are simplest."""
    algebra = place.algebra
    yield slope
    atoms = [algebra.atoms[n] for n in place.atoms_with(slope, letter)]
    exponents = [x.exponent for x in atoms if isinstance(x, PowerAtom)]
    arguments = [x.argument for x in atoms if isinstance(x, LogAtom)]
    arguments += [x.base for x in atoms if isinstance(x, PowerAtom) and x.base is not None]
    yield from exponents
    yield from (argument - 1 for argument in arguments)
    yield from (a - b for a, b in combinations(arguments, 2))
    yield from (algebra.symbol(letter) - algebra.symbol(other) for other in place.letters(slope))
    for factor, _ in algebra.factors(place.in_roots(RationalFunction(slope.num)))[1]:
        with suppress(*SETBACKS):
            yield from _solved_for_atom(place, RationalFunction(factor), letter)


def _solved_for_atom(place: Place, factor: Value, letter: sp.Symbol) -> Iterator[Value]:
    """If the letter stands only in one logarithm or power, in one term of the factor."""
    algebra = place.algebra
    for n in place.atoms_with(factor, letter):
        atom, parts = algebra.atoms[n], factor.coefficients(n)
        if len(parts) != 2 or 0 not in parts or place.varies(target := -parts[0] / parts[max(parts)], letter):
            continue
        target = powers.power(algebra, target, algebra.one / max(parts))
        if isinstance(atom, LogAtom):
            yield atom.argument - powers.power(algebra, None, target)
        elif isinstance(atom, PowerAtom) and place.varies(atom.exponent, letter):
            yield atom.exponent * powers.logarithm(algebra, atom.base) - powers.logarithm(algebra, target)
        elif isinstance(atom, PowerAtom) and atom.base is not None:
            yield atom.base - powers.power(algebra, target, 1 / atom.exponent)
