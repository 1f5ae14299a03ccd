"""Put an expanded sum into the shape that an author would write, before any syntax is chosen."""

import sympy as sp
from flint import fmpq, fmpq_mpoly

from exactsub.kernels.rational_functions import RationalFunction
from exactsub.notation.field import Factorization, Field, as_power, obvious_factors
from exactsub.notation.flint_conversion import from_fmpq
from exactsub.notation.symbols import Label

# An expression with a higher power than these is left as it is.
_HIGHEST_POWER_OF_SYMBOL = 100_000
_HIGHEST_POWER_OF_SUM = 20
_FEW_TERMS = 3


def arranged(expr: sp.Expr) -> sp.Expr:
    """Pull the common factors out of an expanded sum, with one group for each logarithm."""
    if not expr.is_Add:
        return expr
    symbols = symbols_in(expr)
    if not symbols or any(isinstance(symbol, Label) for symbol in symbols):
        return expr
    groups = _by_logarithm(expr)
    several = len(groups) > 1
    is_readable = _is_product_of_sums if several else _is_monomial
    if not all(is_readable(term) for terms in groups.values() for term in terms):
        return expr
    field = Field(sorted(symbols, key=str))
    polys = {log: field.total(terms).num for log, terms in groups.items()}
    if all(poly.is_zero() for poly in polys.values()):
        return sp.S.Zero
    if not several:
        ((log, poly),) = polys.items()
        return _product([*_shortest(field, poly), log])
    common = _common_factor(field, list(polys.values()))
    inner = [_product([*_shortest(field, poly / common), log]) for log, poly in polys.items()]
    flat = [term for group in inner for term in sp.Add.make_args(group)]
    return _product([*_shortest(field, common), sp.Add._from_args(flat, is_commutative=True)])


def symbols_in(expr: sp.Expr) -> set[sp.Symbol]:
    """Bound ones too. It visits each shared part once, so it is far quicker than `free_symbols`."""
    found: set[sp.Symbol] = set()
    level = [expr]
    while level:
        found |= {node for node in level if isinstance(node, sp.Symbol)}
        parts = {id(part): part for node in level for part in node.args if not part.is_Number}
        level = list(parts.values())
    return found


def _by_logarithm(expr: sp.Expr) -> dict[sp.Expr, list[sp.Expr]]:
    """The terms that multiply each product of logarithms. Those with none come under 1."""
    groups: dict[sp.Expr, list[sp.Expr]] = {}
    for term in expr.args:
        logs, others = sp.sift(sp.Mul.make_args(term), _is_log, binary=True)
        rest = sp.Mul._from_args(others, is_commutative=True) if logs else term
        groups.setdefault(sp.Mul(*logs), []).append(rest)
    return groups


def _is_log(factor: sp.Expr) -> bool:
    base, _ = as_power(factor)
    return isinstance(base, sp.log)


def _is_monomial(term: sp.Expr) -> bool:
    return all(map(_is_monomial_factor, sp.Mul.make_args(term)))


def _is_product_of_sums(term: sp.Expr) -> bool:
    """Whether it is a monomial times small powers of sums of monomials."""
    return all(_is_monomial_factor(factor) or _is_power_of_sum(factor) for factor in sp.Mul.make_args(term))


def _is_monomial_factor(factor: sp.Expr) -> bool:
    if factor.is_Rational:
        return True
    base, exponent = as_power(factor)
    return base.is_Symbol and _counts_up_to(exponent, _HIGHEST_POWER_OF_SYMBOL)


def _is_power_of_sum(factor: sp.Expr) -> bool:
    base, exponent = as_power(factor)
    return (
        base.is_Add and _counts_up_to(exponent, _HIGHEST_POWER_OF_SUM) and all(map(_is_monomial, base.args))
    )


def _counts_up_to(exponent: sp.Expr, highest: int) -> bool:
    return isinstance(exponent, sp.Integer) and 0 < exponent.p <= highest


def _common_factor(field: Field, polys: list[fmpq_mpoly]) -> fmpq_mpoly:
    """Their greatest common divisor, with the number that they share as well."""
    common = field.zero.num
    for poly in polys:
        common = common.gcd(poly)
    shared = fmpq(0)
    for poly in polys:
        content, _ = obvious_factors(poly / common, complements=False)
        shared = shared.gcd(content)
    return common * shared


def _shortest(field: Field, poly: fmpq_mpoly) -> list[sp.Expr]:
    """The factors of the form with the fewest terms."""
    short = len(poly) <= _FEW_TERMS
    factored = min(field.factors(RationalFunction(poly)), obvious_factors(poly), key=_length)
    unfactored = obvious_factors(poly, complements=False)
    allowance = 0 if short else 1  # a factor such as 1 - p is worth a little length
    content, factors = factored if _length(factored) <= _length(unfactored) + allowance else unfactored
    nothing_to_take_out = [power for _, power in factors] == [1] and abs(content.p) == 1
    if short and nothing_to_take_out:
        return [field.expanded(poly)]
    powers = (field.expanded(f) if n == 1 else field.expanded(f) ** n for f, n in factors)
    return [from_fmpq(content), *powers]


def _length(form: Factorization) -> int:
    """The number of terms that stand in brackets."""
    _, factors = form
    return sum(len(factor) for factor, _ in factors if len(factor) > 1)


def _product(factors: list[sp.Expr]) -> sp.Expr:
    """Unevaluated, since sympy would multiply a number back into a sum."""
    parts = [part for factor in factors for part in sp.Mul.make_args(factor) if part is not sp.S.One]
    return sp.Mul._from_args(parts, is_commutative=True)
