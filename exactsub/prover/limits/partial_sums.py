"""How a sum that has no closed form behaves as its count of terms grows."""

from typing import Protocol

import sympy as sp
from flint import fmpq

from exactsub.notation import tree
from exactsub.notation.from_sympy import from_sympy
from exactsub.prover.atoms import RangeAtom, Value
from exactsub.prover.limits.asymptotics import BOUNDED, Asymptotics, Expansion, TooShallow, constant
from exactsub.prover.limits.scales import SLOWEST_LEVEL, UNIT, Scale
from exactsub.prover.normalising import Normalising
from exactsub.prover.obstacles import Split, Undecidable, Undefined

_MAX_HARMONIC_START = 1000
_NOT_CLOSED = "a limit is taken of a sum for which no closed form is found"


class Expanding(Protocol):
    normaliser: Normalising
    asymptotics: Asymptotics
    symbol: sp.Symbol

    def of(self, value: Value) -> Expansion: ...

    def varies(self, value: Value) -> bool: ...


def partial_sum(expander: Expanding, atom: RangeAtom, count: Value) -> Expansion:
    term, index = atom.term, atom.index
    asymptotics, algebra = expander.asymptotics, expander.normaliser.algebra
    if (harmonic := _harmonic(expander, term, index, count)) is not None:
        return harmonic
    if expander.varies(term) or not asymptotics.tends_to_infinity(expander.of(count)):
        raise Undecidable(_NOT_CLOSED)
    negligible = Scale.of([(SLOWEST_LEVEL, -algebra.one)])
    if (integral := _integral(expander, term, index, count)) is not None:
        expander.normaliser.methods.add("a divergent sum compared with an integral")
        return asymptotics.multiply(integral, Expansion({UNIT: algebra.one}, (negligible,)))
    try:
        total = _series(expander.normaliser, atom)
    except Undefined:
        raise Undecidable("a limit is taken of the partial sums of a series that diverges") from None
    return Expansion(constant(total).terms, (negligible,))


def _series(normaliser: Normalising, atom: RangeAtom) -> Value:
    """The sum without end, in the user's letter if that is free, so that the proof shows it so."""
    algebra = normaliser.algebra
    symbols = {x.name: algebra.symbol(x) for x in algebra.symbols(atom.term.variables())}
    letter = atom.index.name if atom.letter in symbols else atom.letter
    start = tree.number(atom.start.constant() or 0)
    term = tree.At(from_sympy(algebra.expr(atom.term)), atom.index.name, tree.minus(tree.Name(letter), start))
    with normaliser.binding(symbols):
        return normaliser.of(tree.Sum(term, letter, start, tree.INFINITY))


def _integral(expander: Expanding, term: Value, index: sp.Symbol, count: Value) -> Expansion | None:
    """What the sum is asymptotic to, if its term is to c j^d log(j)^l with d > -1, or to c/j."""
    asymptotics, algebra = expander.asymptotics, expander.normaliser.algebra
    large = algebra.symbol(expander.symbol)
    if not algebra.is_whole(large):
        return None
    try:
        leading = asymptotics.leading(expander.of(expander.normaliser.substituted(term, index, large)))
    except (Undecidable, TooShallow):
        return None
    except Split as split:
        if expander.symbol not in split.symbols:
            raise
        return None
    if leading is None or not (exponents := dict(leading[0].factors)).keys() <= {0, 1}:
        return None
    degree, log_degree = exponents.get(0, algebra.zero) + 1, exponents.get(1, algebra.zero)
    sign, size = algebra.sign(degree), expander.of(count)
    if sign == 0 and not log_degree:
        return asymptotics.scaled(asymptotics.logarithm(size), leading[1])
    if sign <= 0:
        return None
    logarithms = asymptotics.power(asymptotics.logarithm(size), log_degree)
    return asymptotics.scaled(
        asymptotics.multiply(asymptotics.power(size, degree), logarithms), leading[1] / degree
    )


def _harmonic(expander: Expanding, term: Value, index: sp.Symbol, count: Value) -> Expansion | None:
    """If the term is 1 / (slope (index + first))."""
    asymptotics, algebra = expander.asymptotics, expander.normaliser.algebra
    (variable,) = algebra.symbol(index).variables()
    slope = (1 / term).derivative(variable)
    if not slope or index in algebra.symbols(slope.variables()):
        return None
    first = 1 / (term * slope) - algebra.symbol(index)
    if index in algebra.symbols(first.variables()):
        return None
    if expander.varies(first) and algebra.sign(first) < 0:  # read it backwards
        slope, first = -slope, 1 - first - count
    ends = _digamma(expander, first + count), asymptotics.scaled(_digamma(expander, first), -1)
    return asymptotics.multiply(asymptotics.add(*ends), expander.of(1 / slope))


def _digamma(expander: Expanding, value: Value) -> Expansion:
    """The function psi, for which psi(x + 1) - psi(x) = 1/x."""
    asymptotics, normaliser = expander.asymptotics, expander.normaliser
    start = value.constant()
    if start is not None and start.q == 1 and 0 < start <= _MAX_HARMONIC_START:
        harmonic = sum((fmpq(1, n) for n in range(1, int(start))), fmpq(0))
        return constant(harmonic - normaliser.of(from_sympy(sp.EulerGamma)))
    if not expander.varies(value) and normaliser.algebra.sign(value) > 0:
        return BOUNDED
    x = expander.of(value)
    if not asymptotics.tends_to_infinity(x):
        raise Undecidable(_NOT_CLOSED)
    normaliser.methods.add("the expansion of harmonic numbers")
    correction = asymptotics.series(asymptotics.inverse(x), _digamma_coefficient)
    return asymptotics.add(asymptotics.logarithm(x), correction)


def _digamma_coefficient(n: int) -> fmpq:
    """Of x^-n in psi(x) - log x."""
    return (-1) ** (n + 1) * fmpq.bernoulli(n) / n if n else fmpq(0)
