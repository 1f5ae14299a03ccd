"""Factor sums of powers b^i, so that k^i - (kp)^i reads k^i (1 - p^i)."""

import math
from collections.abc import Sequence

import sympy as sp
from flint import fmpq_mpoly

from exactsub.kernels.rational_functions import RationalFunction
from exactsub.notation.field import Field, NotRational, field_of
from exactsub.notation.flint_conversion import from_fmpq
from exactsub.notation.symbols import i

_FACTORED_BITS = 100  # a longer integer may be slow to factor


def factor_exponentials(expr: sp.Expr) -> sp.Expr:
    """The same value, factored if that is possible over the rationals and no longer."""
    if expr.has(sp.RootSum):  # its powers have a bound base
        return expr
    powers = [x for x in expr.atoms(sp.Pow) if x.exp.has(i)]
    if not powers:
        return expr
    try:
        exponents = {power: _irreducible_bases(power) for power in powers}
        bases = sorted({base for vector in exponents.values() for base in vector}, key=sp.default_sort_key)
        stand_ins = {base: sp.Dummy() for base in bases}  # each stands for base^i
        monomials = {x: sp.Mul(*(stand_ins[base] ** n for base, n in exponents[x].items())) for x in powers}
        field = Field([*stand_ins.values(), *sorted(expr.free_symbols, key=str)])
        value = field.of(expr.xreplace(monomials))
    except NotRational:
        return expr
    result = _factored(field, bases, value)
    return result if _leaves(result) <= _leaves(expr) + 1 else expr


def _irreducible_bases(power: sp.Pow) -> dict[sp.Expr, int]:
    """The exponent of each irreducible base^i in the power."""
    multiple = power.exp / i
    field = field_of(power.base)
    constant, factors = field.factors(field.of(power.base))
    is_natural = constant > 0 and constant.q == 1
    if not multiple.is_Integer or not is_natural or constant.p.bit_length() > _FACTORED_BITS:
        raise NotRational(power)
    vector: dict[sp.Expr, int] = {sp.Integer(prime): n for prime, n in sp.factorint(int(constant.p)).items()}
    vector |= {field.expanded(poly): n for poly, n in factors}
    return {base: n * int(multiple) for base, n in vector.items()}


def _factored(field: Field, bases: list[sp.Expr], value: RationalFunction) -> sp.Expr:
    """The field's first variables stand for base^i. Factors that are single powers become one power."""
    constant, factors = field.factors(value)
    shared = [0] * len(bases)
    shown = []
    for poly, n in factors:
        degrees = poly.degrees()[: len(bases)]
        if not any(degrees):
            shown.append(field.expanded(poly) ** n)
        elif len(poly) == 1:
            shared = [so_far + n * int(degree) for so_far, degree in zip(shared, degrees)]
        else:
            shown.append(_sum_of_powers(field, bases, poly) ** n)
    power = _power(bases, shared) if any(shared) else sp.S.One
    return sp.Mul(from_fmpq(constant), power, *shown)


def _sum_of_powers(field: Field, bases: list[sp.Expr], poly: fmpq_mpoly) -> sp.Expr:
    parts = RationalFunction(poly).by_powers(range(len(bases)))
    return sp.Add(*(field.factored(c) * _power(bases, degrees) for degrees, c in parts.items()))


def _power(bases: list[sp.Expr], degrees: Sequence[int]) -> sp.Expr:
    """The product of (base^i)^degree, as a single power."""
    common = math.gcd(*degrees) or 1
    return sp.Mul(*(base ** (n // common) for base, n in zip(bases, degrees))) ** (common * i)


def _leaves(expr: sp.Expr) -> int:
    """A measure of written length, in which a minus sign is free."""
    if expr.args:
        return sum(map(_leaves, expr.args))
    return 0 if expr is sp.S.NegativeOne else 1
