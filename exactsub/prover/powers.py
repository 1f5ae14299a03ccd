"""Powers, logarithms and factorials in terms of atoms with irreducible bases."""

import math

import sympy as sp
from flint import fmpq, fmpq_mpoly, fmpz

from exactsub.kernels.integers import factorisation
from exactsub.kernels.rational_functions import RationalFunction
from exactsub.notation.writing.printer import text
from exactsub.prover.algebra import Algebra, Atom, DividesByZero, Undecidable, Undefined, Value

_MAX_BYTES = 5e7
_MAX_PRODUCT = 2000


def integer_power(algebra: Algebra, base: Value, n: int) -> Value:
    if n < 0 and algebra.is_zero(base):
        raise DividesByZero
    for poly in (base.num, base.den) if abs(n) > 1 else ():
        dense = math.prod(int(degree) * abs(n) + 1 for degree in poly.degrees() if degree > 0)
        terms = min(
            dense, math.comb(abs(n) + min(len(poly), 50) - 1, abs(n)) if 0 < len(poly) < 50 else dense
        )
        bits = max((c.height_bits() for c in poly.coeffs()), default=1) - 1 + math.log2(len(poly) or 1)
        if abs(n) > 1e9 or terms > _MAX_BYTES or terms * (bits * abs(n) / 8 + 50) > _MAX_BYTES:
            raise Undecidable("a power is too large to expand")
    return base**n


def unknown(algebra: Algebra, function: type, *arguments: Value, has_value: bool) -> Value:
    """A function that we know nothing about, except that equal arguments give equal values."""
    meaning = function(*map(algebra.expr, arguments), evaluate=False)
    if not has_value:
        algebra.doubts.append(f"{text(meaning)} has no value")
    return algebra.atom((function, arguments), Atom(meaning, "unknown"))


def power(algebra: Algebra, base: Value | None, exponent: Value) -> Value:
    """A base of None is e."""
    exponent = algebra.reduced(exponent)
    if base is None:
        return _exponential(algebra, exponent)
    if any(algebra.atoms[n].kind == "log" for n in exponent.variables()) and algebra.known_sign(base) == 1:
        return _exponential(algebra, exponent * logarithm(algebra, base))
    if (n := exponent.constant()) is not None and n.q == 1:
        return integer_power(algebra, base, int(n))
    if algebra.is_zero(base):
        if (sign := algebra.sign(exponent)) < 0:
            raise DividesByZero
        return algebra.one * (1 - sign)
    whole = algebra.is_whole(exponent)
    if not whole and algebra.sign(base) < 0:
        if n is not None:
            raise Undefined("takes a root of a negative number")
        return unknown(algebra, sp.Pow, base, exponent, has_value=False)
    algebra.require_generic(base)
    constant, parts = _irreducible_parts(algebra, base, need_signs=not whole)
    result = _prime_power(algebra, -algebra.one, exponent, False) if constant < 0 else algebra.one
    for part, multiplicity, positive in parts:
        inner = _as_power(algebra, part)
        if inner and inner.exponent:
            factor = power(algebra, inner.base, inner.exponent * exponent * multiplicity)
        else:
            factor = _prime_power(algebra, part, exponent * multiplicity, positive)
        result = algebra.times(result, factor)
    return result


def _exponential(algebra: Algebra, exponent: Value) -> Value:
    """e^(a log b) is b^a."""
    logs = [n for n in sorted(exponent.variables()) if algebra.atoms[n].kind == "log"]
    result = algebra.one
    if all(not exponent.den.degrees()[n] for n in logs):
        for n in logs:
            weight = exponent.coefficients(n).get(1)
            if weight and not weight.variables() & set(logs):
                result *= power(algebra, algebra.atoms[n].base, weight)
                exponent -= weight * algebra.generators[n]
    return result * _prime_power(algebra, None, exponent, True)


def _as_power(algebra: Algebra, part: Value) -> Atom | None:
    if len(part.num) == 1 and part.variables() and part == algebra.generators[n := min(part.variables())]:
        return algebra.atoms[n] if algebra.atoms[n].kind == "power" else None
    return None


def _irreducible_parts(
    algebra: Algebra, value: Value, need_signs: bool
) -> tuple[int, list[tuple[Value, int, bool]]]:
    """A sign, and (part, multiplicity, whether it is positive). Parts are made positive where possible."""
    constant, factors = algebra.factors(algebra.reduced(value))
    result_sign = 1 if constant > 0 else -1
    parts = [
        (algebra.one * prime, n * direction, True)
        for number, direction in ((abs(constant.p), 1), (constant.q, -1))
        for prime, n in factorisation(int(number))
    ]
    for factor, n in factors:
        part = RationalFunction(factor)
        sign = algebra.sign(part) if need_signs else algebra.known_sign(part)
        if sign == -1:
            part, result_sign = -part, result_sign * (-1) ** abs(n)
        parts.append((part, n, bool(sign)))
    return result_sign, parts


def _prime_power(algebra: Algebra, base: Value | None, exponent: Value, positive: bool) -> Value:
    """One atom for each monomial of the exponent."""
    result = algebra.one
    for degrees, c in exponent.num.terms():
        monomial = RationalFunction(exponent.num.context().from_dict({degrees: 1}), exponent.den)
        whole_part, rest = c, fmpq(0)
        for prime, n in factorisation(int(c.q)):  # partial fractions: one chain of roots for each prime
            order = prime**n
            share = int(c.p) * pow(int(c.q) // order, -1, order) % order
            if n > 64:
                raise Undecidable("a root is of too high an order")
            result *= integer_power(algebra, _root_atom(algebra, base, monomial, positive, prime, n), share)
            rest += fmpq(share, order)
        unit = _root_atom(algebra, base, monomial, positive, 1, 0)
        result = algebra.times(result, integer_power(algebra, unit, int(whole_part - rest)))
    return result


def _root_atom(
    algebra: Algebra, base: Value | None, monomial: Value, positive: bool, prime: int, depth: int
) -> Value:
    """base ** (monomial / prime**depth)."""
    if not depth and monomial == 1 and base is not None:
        return base
    relation = (prime, _root_atom(algebra, base, monomial, positive, prime, depth - 1)) if depth else None
    if base is not None and base == -1:
        relation = (2, algebra.one)
    exponent = monomial / prime**depth
    meaning = sp.Pow(sp.E if base is None else algebra.expr(base), algebra.expr(exponent))
    whole = positive and base is not None and algebra.is_whole(base) and algebra.is_whole(exponent)
    return algebra.atom(
        ("power", base and base.num.str(), exponent),
        Atom(meaning, "power", positive, whole, base, exponent, relation),
    )


def logarithm(algebra: Algebra, value: Value | None) -> Value:
    if value is None:
        return algebra.one
    if algebra.sign(value) <= 0:
        raise Undefined("takes the logarithm of a number that is not positive")
    total = algebra.zero
    for part, multiplicity, _ in _irreducible_parts(algebra, value, need_signs=True)[1]:
        if (inner := _as_power(algebra, part)) and inner.exponent and inner.positive:
            total += inner.exponent * multiplicity * logarithm(algebra, inner.base)
        else:
            above_one = algebra.known_sign(part - 1) == 1
            total += (
                algebra.atom(("log", part), Atom(sp.log(algebra.expr(part)), "log", above_one, base=part))
                * multiplicity
            )
    return total


def falling(algebra: Algebra, top: Value, count: int) -> Value:
    if count > _MAX_PRODUCT:
        raise Undecidable("a factorial or binomial is too large to expand")
    result = algebra.one
    for n in range(count):
        result = algebra.times(result, top - n)
    return result


def factorial(algebra: Algebra, value: Value) -> Value:
    if not algebra.is_whole(value):
        return unknown(algebra, sp.factorial, value, has_value=algebra.known_sign(value + 1) == 1)
    if not algebra.at_least_zero(value):
        raise Undefined("takes the factorial of a negative number")
    shift = int(_constant_term(value.num))
    if not value.variables():
        if shift > 50 * _MAX_PRODUCT:
            raise Undecidable("a factorial is too large")
        return algebra.one * fmpz.fac_ui(shift)
    if algebra.vanishing:
        return unknown(algebra, sp.factorial, value, has_value=True)
    core = value - shift
    never_negative = all(c > 0 for c in core.num.coeffs())
    atom = algebra.atom(
        ("factorial", core), Atom(sp.factorial(algebra.expr(core)), "unknown", never_negative)
    )
    steps = falling(algebra, value if shift > 0 else core, abs(shift))
    algebra.require_generic(steps)
    return atom * steps if shift > 0 else atom / steps


def binomial(algebra: Algebra, top: Value, bottom: Value) -> Value:
    if (n := bottom.constant()) is not None and n.q == 1:
        return falling(algebra, top, int(n)) / fmpz.fac_ui(int(n)) if n >= 0 else algebra.zero
    if not (algebra.is_whole(top) and algebra.is_whole(bottom) and algebra.at_least_zero(top)):
        return unknown(algebra, sp.binomial, top, bottom, has_value=algebra.is_whole(bottom))
    if (top - bottom).constant() is not None:
        return binomial(algebra, top, top - bottom)
    if not (algebra.at_least_zero(bottom) and algebra.at_least_zero(top - bottom)):
        return algebra.zero
    return factorial(algebra, top) / (factorial(algebra, bottom) * factorial(algebra, top - bottom))


def _constant_term(poly: fmpq_mpoly) -> fmpq:
    return poly(*[0] * poly.context().nvars())
