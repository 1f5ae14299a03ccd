"""Close a finite product of linear factors and powers."""

import itertools
from functools import partial

import sympy as sp

from exactsub.kernels.rational_functions import RationalFunction
from exactsub.prover.atoms import PowerAtom, Value
from exactsub.prover.factorials import binomial, factorial
from exactsub.prover.normalising import Normalising
from exactsub.prover.powers import integer_power, power
from exactsub.prover.summation.geometric import close_sum
from exactsub.prover.summation.gosper import degree_in, shift_between
from exactsub.prover.summation.pieces import fixed_and_varying
from exactsub.prover.summation.spans import NotClosed, Span
from exactsub.prover.summation.sums import closed_form_step


def close_product(normaliser: Normalising, span: Span, factor: Value) -> Value:
    """It raises `NotClosed` for a factor of any other kind."""
    algebra, count = span.algebra, span.count
    assert count is not None
    if not span.varies(factor):
        return power(algebra, factor, count)
    fixed, varying = fixed_and_varying(span, factor)
    telescoped, varying = _without_shifted_pairs(span, varying, count)
    value = power(algebra, fixed, count) * telescoped
    constant, parts = algebra.factors(varying)
    value *= power(algebra, value.lift(constant), count)
    for part, multiplicity in parts:
        product = _of_irreducible(span, RationalFunction(part), count)
        if multiplicity < 0 and not product:
            raise NotClosed
        value = algebra.times(value, integer_power(algebra, product, multiplicity))
    normaliser.methods.add("products as factorials")
    normaliser.record(partial(closed_form_step, span.shown(), sp.Product, factor, value))
    return value


def _without_shifted_pairs(span: Span, factor: Value, count: Value) -> tuple[Value, Value]:
    """The product of each f(t + h)/f(t) for an f with no rational root, and what is left of the factor."""
    algebra, variable = span.algebra, span.variable
    factors = [(RationalFunction(part), n) for part, n in algebra.factors(factor)[1]]
    rootless = [(x, n) for x, n in factors if x.variables() == {variable} and degree_in(span, x) > 1]
    for (later, m), (earlier, n) in itertools.permutations(rootless, 2):
        shift = shift_between(span, later, earlier)
        if m * n < 0 and shift is not None and shift > 0:
            quotient = earlier.substitute(variable, span.position + shift) / earlier
            product = algebra.one
            for step in range(shift):
                product *= earlier.substitute(variable, count + step)
                product /= earlier.substitute(variable, algebra.one * step)
            direction = 1 if m > 0 else -1
            others, rest = _without_shifted_pairs(span, factor / quotient**direction, count)
            return product**direction * others, rest
    return algebra.one, factor


def _of_irreducible(span: Span, factor: Value, count: Value) -> Value:
    algebra = span.algebra
    for n in factor.variables():
        atom = algebra.atoms[n]
        if factor == algebra.generators[n] and isinstance(atom, PowerAtom):
            if atom.base is not None and span.varies(atom.base):
                raise NotClosed
            if not atom.positive and not algebra.is_whole(atom.exponent):
                raise NotClosed
            return power(algebra, atom.base, close_sum(span, atom.exponent))
    first = factor.substitute(span.variable, algebra.zero)
    slope = ((factor - first) / span.position).constant()
    if not slope or span.varies(first):
        raise NotClosed
    # The factors are |slope| times x, x - 1, ..., from the largest down.
    largest = first / slope + count - 1 if slope > 0 else -first / slope
    return (
        power(algebra, first.lift(abs(slope)), count)
        * binomial(algebra, largest, count)
        * factorial(algebra, count)
    )
