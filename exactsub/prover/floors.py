"""Floors: by residues for whole symbols, by comparison where the argument is bounded, or else as an atom."""

import sympy as sp
from flint import fmpq

from exactsub.kernels.rational_functions import RationalFunction
from exactsub.prover.algebra import Algebra
from exactsub.prover.atoms import FloorAtom, Value
from exactsub.prover.residues import split_by_residues

_MAX_CASES = 16  # values on each side of 0, for an argument that varies
_MAX_NUMBER = 2**64


def floor(algebra: Algebra, value: Value) -> Value:
    whole, rest = _whole_and_rest(algebra, algebra.reduced(value))
    if (constant := rest.constant()) is not None:
        return whole + constant.floor()
    if not algebra.has_index(rest):
        split_by_residues(algebra, rest)
        if (bounded := _of_bounded(algebra, rest)) is not None:
            return whole + bounded
    meaning = sp.floor(algebra.expr(rest), evaluate=False)
    atom = FloorAtom(meaning=meaning, whole=algebra.is_known_nonnegative(rest), argument=rest)
    return whole + algebra.atom(("floor", rest), atom)


def _whole_and_rest(algebra: Algebra, value: Value) -> tuple[Value, Value]:
    """An integer, and what is left when it is taken out."""
    whole = algebra.zero
    if value.den.is_one():
        for degrees, coefficient in value.num.terms():
            monomial = RationalFunction(value.num.context().from_dict({degrees: 1}))
            if algebra.is_whole(monomial):
                whole += monomial * coefficient.floor()
    return whole, value - whole


def _of_bounded(algebra: Algebra, value: Value) -> int | None:
    high = _MAX_CASES if algebra.symbols(value.variables()) else _MAX_NUMBER
    low = -high
    if algebra.known_sign(value - low) != 1 or algebra.known_sign(value - high) != -1:
        return None
    while high - low > 1:
        middle = (low + high) // 2
        if algebra.at_least_zero(value - fmpq(middle)):
            low = middle
        else:
            high = middle
    return low
