"""Powers and logarithms in terms of atoms with irreducible bases."""

import math
from typing import NamedTuple

import sympy as sp
from flint import fmpq, fmpq_mpoly

from exactsub.kernels.integers import factorisation
from exactsub.kernels.rational_functions import RationalFunction
from exactsub.notation.writing.printer import text
from exactsub.prover.algebra import Algebra
from exactsub.prover.atoms import LogAtom, OpaqueAtom, PowerAtom, Relation, Value
from exactsub.prover.obstacles import DividesByZero, Undecidable, Undefined
from exactsub.prover.residues import split_by_residues

_MAX_BYTES = 5e7  # of an expanded power
_BYTES_PER_TERM = 50  # beside those of its coefficient
_MAX_EXPONENT = 1e9
_FEW_TERMS = 50
_MAX_ROOT_DEPTH = 64  # the power of a prime in the order of a root
_MAX_PRODUCT = 2000  # factors that are multiplied out


class _Part(NamedTuple):
    """A factor that is not split further: an integer, or an irreducible polynomial."""

    value: Value
    multiplicity: int
    positive: bool  # whether it is known to be


def integer_power(algebra: Algebra, base: Value, n: int) -> Value:
    if n < 0 and algebra.is_zero(base):
        raise DividesByZero
    if abs(n) > 1 and any(_is_too_large(poly, abs(n)) for poly in (base.num, base.den)):
        raise Undecidable("a power is too large to expand")
    return base**n


def _is_too_large(poly: fmpq_mpoly, n: int) -> bool:
    """Whether poly ** n is, by an estimate of its terms and of their coefficients."""
    terms = math.prod(int(degree) * n + 1 for degree in poly.degrees() if degree > 0)  # if it is dense
    if 0 < len(poly) < _FEW_TERMS:
        terms = min(terms, math.comb(n + len(poly) - 1, n))  # by the multinomial theorem
    if n > _MAX_EXPONENT or terms > _MAX_BYTES:
        return True
    coefficient_bits = max((c.height_bits() for c in poly.coeffs()), default=1) - 1
    bits_per_factor = coefficient_bits + math.log2(len(poly) or 1)
    return terms * (bits_per_factor * n / 8 + _BYTES_PER_TERM) > _MAX_BYTES


def unknown(algebra: Algebra, function: type[sp.Expr], *arguments: Value, has_value: bool) -> Value:
    """A function that we know nothing about, except that equal arguments give equal values."""
    meaning = function(*map(algebra.expr, arguments), evaluate=False)
    if not has_value:
        algebra.doubts.append(f"{text(meaning)} has no value")
    return algebra.atom(("unknown", function.__name__, arguments), OpaqueAtom(meaning=meaning))


def power(algebra: Algebra, base: Value | None, exponent: Value) -> Value:
    """A base of None is e."""
    exponent = algebra.reduced(exponent)
    if base is None:
        return _exponential(algebra, exponent)
    if _logarithms_in(algebra, exponent) and algebra.known_sign(base) == 1:
        return _exponential(algebra, exponent * logarithm(algebra, base))
    constant = exponent.constant()
    if constant is not None and constant.q == 1:
        return integer_power(algebra, base, int(constant))
    if algebra.is_zero(base):
        return _power_of_zero(algebra, exponent)
    whole = algebra.is_whole(exponent)
    if not whole and algebra.sign(base) < 0:
        if constant is not None:
            raise Undefined("takes a root of a negative number")
        split_by_residues(algebra, exponent)  # it may be whole all the same, as n (n + 1)/2 is
        return unknown(algebra, sp.Pow, base, exponent, has_value=False)
    algebra.require_generic(base)
    sign, parts = _irreducible_parts(algebra, base, need_signs=not whole)
    result = _prime_power(algebra, -algebra.one, exponent, positive=False) if sign < 0 else algebra.one
    for part in parts:
        if inner := _as_power(algebra, part.value):
            factor = power(algebra, inner.base, inner.exponent * exponent * part.multiplicity)
        else:
            factor = _prime_power(algebra, part.value, exponent * part.multiplicity, positive=part.positive)
        result = algebra.times(result, factor)
    return result


def _power_of_zero(algebra: Algebra, exponent: Value) -> Value:
    sign = algebra.sign(exponent)
    if sign < 0:
        raise DividesByZero
    return algebra.one if sign == 0 else algebra.zero


def _logarithms_in(algebra: Algebra, value: Value) -> dict[int, LogAtom]:
    atoms = {n: algebra.atoms[n] for n in sorted(value.variables())}
    return {n: atom for n, atom in atoms.items() if isinstance(atom, LogAtom)}


def _exponential(algebra: Algebra, exponent: Value) -> Value:
    """e^(a log b) is b^a."""
    logs = _logarithms_in(algebra, exponent)
    result = algebra.one
    if all(not exponent.den.degrees()[n] for n in logs):
        for n, log in logs.items():
            weight = exponent.coefficients(n).get(1)
            if weight and weight.variables().isdisjoint(logs):
                result *= power(algebra, log.argument, weight)
                exponent -= weight * algebra.generators[n]
    return result * _prime_power(algebra, None, exponent, positive=True)


def _as_power(algebra: Algebra, part: Value) -> PowerAtom | None:
    """The atom, if the part is just one power."""
    if len(part.num) != 1 or not part.variables():
        return None
    n = min(part.variables())
    atom = algebra.atoms[n]
    return atom if part == algebra.generators[n] and isinstance(atom, PowerAtom) else None


def _irreducible_parts(algebra: Algebra, value: Value, *, need_signs: bool) -> tuple[int, list[_Part]]:
    """The sign that stands in front, and the parts. They are made positive where possible."""
    constant, factors = algebra.factors(algebra.reduced(value))
    result_sign = 1 if constant > 0 else -1
    parts = [
        _Part(algebra.one * prime, n * direction, positive=True)
        for number, direction in ((abs(constant.p), 1), (constant.q, -1))
        for prime, n in factorisation(int(number))
    ]
    for factor, n in factors:
        part = RationalFunction(factor)
        sign = algebra.sign(part) if need_signs else algebra.known_sign(part)
        if sign == -1:
            part = -part
            result_sign *= (-1) ** abs(n)
        parts.append(_Part(part, n, positive=bool(sign)))
    return result_sign, parts


def _prime_power(algebra: Algebra, base: Value | None, exponent: Value, *, positive: bool) -> Value:
    """One atom for each monomial of the exponent.

    A monomial's coefficient goes into partial fractions, so that there is one chain of roots for each prime.
    """
    result = algebra.one
    for degrees, coefficient in exponent.num.terms():
        if base is not None and base == -1:  # n^2 is odd exactly if n is
            degrees = tuple(min(degree, 1) for degree in degrees)
        monomial = RationalFunction(exponent.num.context().from_dict({degrees: 1}), exponent.den)
        top, bottom = int(coefficient.p), int(coefficient.q)
        whole_part = coefficient
        for prime, depth in factorisation(bottom):
            if depth > _MAX_ROOT_DEPTH:
                raise Undecidable("a root is of too high an order")
            order = prime**depth
            share = top * pow(bottom // order, -1, order) % order
            root = _root_atom(algebra, base, monomial, positive=positive, prime=prime, depth=depth)
            result *= integer_power(algebra, root, share)
            whole_part = whole_part - fmpq(share, order)
        unit = _root_atom(algebra, base, monomial, positive=positive, prime=1, depth=0)
        result = algebra.times(result, integer_power(algebra, unit, int(whole_part)))
    return result


def _root_atom(
    algebra: Algebra, base: Value | None, monomial: Value, *, positive: bool, prime: int, depth: int
) -> Value:
    """base ** (monomial / prime**depth)."""
    if depth == 0 and monomial == 1 and base is not None:
        return base
    relation = None
    if depth > 0:
        previous = _root_atom(algebra, base, monomial, positive=positive, prime=prime, depth=depth - 1)
        relation = Relation(prime, previous)
    if base == -1:
        relation = Relation(2, algebra.one)
    exponent = monomial / prime**depth
    natural = algebra.is_whole(exponent) and all(algebra.atoms[n].whole for n in exponent.variables())
    whole = base is not None and algebra.is_whole(base) and natural
    atom = PowerAtom(
        meaning=sp.Pow(sp.E if base is None else algebra.expr(base), algebra.expr(exponent)),
        positive=positive,
        whole=positive and whole,
        relation=relation,
        base=base,
        exponent=exponent,
    )
    return algebra.atom(("power", None if base is None else base.num.str(), exponent), atom)


def logarithm(algebra: Algebra, value: Value | None) -> Value:
    """The natural one. A value of None is e."""
    if value is None:
        return algebra.one
    if algebra.sign(value) <= 0:
        raise Undefined("takes the logarithm of a number that is not positive")
    total = algebra.zero
    _, parts = _irreducible_parts(algebra, value, need_signs=True)
    for part, multiplicity, _ in parts:
        inner = _as_power(algebra, part)
        if inner and inner.positive:
            total += inner.exponent * multiplicity * logarithm(algebra, inner.base)
        else:
            above_one = algebra.known_sign(part - 1) == 1
            atom = LogAtom(meaning=sp.log(algebra.expr(part)), positive=above_one, argument=part)
            total += algebra.atom(("log", part), atom) * multiplicity
    return total


def falling(algebra: Algebra, top: Value, count: int) -> Value:
    """top (top - 1) ..., with `count` factors."""
    if count > _MAX_PRODUCT:
        raise Undecidable("a factorial or binomial is too large to expand")
    result = algebra.one
    for n in range(count):
        result = algebra.times(result, top - n)
    return result
