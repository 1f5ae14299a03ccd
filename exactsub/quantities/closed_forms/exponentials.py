"""Factor sums of powers b^i, so that k^i - (kp)^i reads k^i (1 - p^i)."""

import math

import sympy as sp
from flint import fmpq_mpoly

from exactsub.kernels.rational_functions import RationalFunction
from exactsub.notation.field import Field, NotRational, field_of
from exactsub.notation.flint_conversion import from_fmpq
from exactsub.notation.symbols import i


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
        stand_ins = {base: sp.Dummy() for base in bases}
        plain = expr.xreplace(
            {x: sp.Mul(*(stand_ins[b] ** n for b, n in exponents[x].items())) for x in powers}
        )
        field = Field([*stand_ins.values(), *sorted(expr.free_symbols, key=str)])
        constant, factors = field.factors(field.of(plain))
    except NotRational:
        return expr

    def power_of(vector: list[int]) -> sp.Expr:
        common = math.gcd(*vector) or 1
        return sp.Mul(*(base ** (n // common) for base, n in zip(bases, vector))) ** (common * i)

    def show(poly: fmpq_mpoly) -> sp.Expr:
        parts = RationalFunction(poly).by_powers(range(len(bases)))
        return sp.Add(*(field.factored(c) * power_of(list(degrees)) for degrees, c in parts.items()))

    shared, shown = [0] * len(bases), []
    for poly, n in factors:
        degrees = poly.degrees()[: len(bases)]
        if len(poly) == 1 and any(degrees):
            shared = [a + n * int(b) for a, b in zip(shared, degrees)]
        else:
            shown.append((show(poly) if any(degrees) else field.expanded(poly)) ** n)
    result = sp.Mul(from_fmpq(constant), power_of(shared) if any(shared) else 1, *shown)
    return result if _leaves(result) <= _leaves(expr) + 1 else expr


def _leaves(expr: sp.Expr) -> int:
    return sum(map(_leaves, expr.args)) if expr.args else int(expr is not sp.S.NegativeOne)


def _irreducible_bases(power: sp.Expr) -> dict[sp.Expr, int]:
    multiple = power.exp / i
    field = field_of(power.base)
    constant, factors = field.factors(field.of(power.base))
    if not multiple.is_Integer or constant <= 0 or constant.q != 1 or constant.p.bit_length() > 100:
        raise NotRational(power)
    vector = {sp.Integer(prime): n for prime, n in sp.factorint(int(constant.p)).items()}
    vector |= {field.expanded(poly): n for poly, n in factors}
    return {base: n * int(multiple) for base, n in vector.items()}
