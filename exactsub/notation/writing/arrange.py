"""Put an expression into the shape that an author would write, before any syntax is chosen."""

from typing import Any

import sympy as sp
from flint import fmpq, fmpq_mpoly

from exactsub.kernels.rational_functions import RationalFunction
from exactsub.notation.field import Field, obvious_factors
from exactsub.notation.flint_conversion import from_fmpq
from exactsub.notation.symbols import INTEGER_NAMES, Label, p

Term = tuple[sp.Expr, list[sp.Expr]]  # a number, and the other factors
_DENSE_DEGREE = 100_000


def arranged(expr: sp.Expr) -> sp.Expr:
    """Pull the common factors out of an expanded sum, with one group for each logarithm."""
    symbols = symbols_in(expr) if expr.is_Add else ()
    if not symbols or any(isinstance(symbol, Label) for symbol in symbols):
        return expr
    groups: dict[sp.Expr, list[sp.Expr]] = {}
    for term in expr.args:
        logs, others = sp.sift(sp.Mul.make_args(term), _is_log, binary=True)
        groups.setdefault(sp.Mul(*logs), []).append(sp.Mul._from_args(others, True) if logs else term)
    nested = len(groups) > 1
    if not all(_is_polynomial(term, nested) for terms in groups.values() for term in terms):
        return expr
    field = Field(sorted(symbols, key=str))
    polys = {log: field.total(terms).num for log, terms in groups.items()}
    common = field.zero.num
    for poly in polys.values():
        common = common.gcd(poly)
    if common.is_zero():
        return sp.S.Zero
    if not nested:
        ((log, poly),) = polys.items()
        return _product([*_shortest(field, poly), log])
    content = fmpq(0)
    for poly in polys.values():
        content = content.gcd(obvious_factors(poly / common, complements=False)[0])
    common *= content
    inner = [_product([*_shortest(field, poly / common), log]) for log, poly in polys.items()]
    flat = [term for group in inner for term in sp.Add.make_args(group)]
    return _product([*_shortest(field, common), sp.Add._from_args(flat, True)])


def symbols_in(expr: sp.Expr) -> set[sp.Symbol]:
    """Bound ones too. It visits each shared part once, so it is far quicker than `free_symbols`."""
    found, level = set(), [expr]
    while level:
        found |= {node for node in level if node.is_Symbol}
        level = list({id(part): part for node in level for part in node.args if not part.is_Number}.values())
    return found


def _is_log(factor: sp.Expr) -> bool:
    return isinstance(factor.base if factor.is_Pow else factor, sp.log)


def _is_polynomial(term: sp.Expr, nested: bool) -> bool:
    """A monomial; or if `nested`, also a product of sums of them."""
    for factor in sp.Mul.make_args(term):
        base, exponent = factor.args if factor.is_Pow else (factor, sp.S.One)
        if factor.is_Rational or base.is_Symbol and exponent.is_Integer and 0 < exponent.p <= _DENSE_DEGREE:
            continue
        small = exponent.is_Integer and 0 < exponent <= 20
        if not (nested and small and base.is_Add and all(_is_polynomial(part, False) for part in base.args)):
            return False
    return True


def _shortest(field: Field, poly: fmpq_mpoly) -> list[sp.Expr]:
    """The factors of the form with the fewest terms; a factor 1 - p is worth a little length."""
    forms = [
        field.factors(RationalFunction(poly)),
        obvious_factors(poly),
        obvious_factors(poly, complements=False),
    ]
    lengths = [sum(len(f) for f, _ in factors if len(f) > 1) for _, factors in forms]
    best = min(range(3), key=lambda n: lengths[n] - (n < 2 and len(poly) > 3))
    content, factors = forms[best]
    if len(factors) == 1 and factors[0][1] == 1 and len(poly) <= 3 and abs(content.p) == 1:
        return [field.expanded(poly)]
    return [
        from_fmpq(content),
        *(field.expanded(f) if n == 1 else field.expanded(f) ** n for f, n in factors),
    ]


def _product(factors: list[sp.Expr]) -> sp.Expr:
    """Unevaluated, since sympy would multiply a number back into a sum."""
    return sp.Mul._from_args(
        [part for f in factors for part in sp.Mul.make_args(f) if part is not sp.S.One], True
    )


def split_term(expr: sp.Expr) -> Term:
    number = sp.S.One
    factors: list[sp.Expr] = []
    for factor in sp.Mul.make_args(expr):
        if factor.is_Rational:
            number = factor if number is sp.S.One else number * factor
        elif factor.is_Mul:
            inner_number, inner = split_term(factor)
            number, factors = number * inner_number, factors + inner
        else:
            factors.append(factor)
    return number, factors


def ordered_terms(expr: sp.Expr) -> list[Term]:
    """Rising powers of p, falling powers of whole numbers such as k, and logarithms last."""
    return sorted(map(split_term, sp.Add.make_args(expr)), key=_term_order)


def _term_order(term: Term) -> tuple[Any, ...]:
    logs, small, large, names = [], 0.0, 0.0, []
    for factor in term[1]:
        base, exponent = factor.args if factor.is_Pow else (factor, sp.S.One)
        if isinstance(base, sp.log):
            if exponent.is_positive:
                logs.append(sp.default_sort_key(base.args[0]))
            continue
        weight = _weight(exponent)
        if base.is_Symbol and base.name in INTEGER_NAMES:
            large += weight
        elif base.is_Symbol or not exponent.is_Rational:
            small += weight
        else:
            small += 0.5
        names.append(getattr(base, "name", ""))
    return logs, small, -large, names


def _weight(exponent: sp.Expr) -> float:
    """A symbolic exponent outweighs every number."""
    if exponent.is_Rational:
        return exponent.p / exponent.q
    return sum(float(c) * (1e6 if rest else 1) for c, rest in map(split_term, sp.Add.make_args(exponent)))


def is_complement(expr: sp.Expr) -> bool:
    return len(expr.args) == 2 and expr in (1 - p, p - 1)


def factor_order(factor: sp.Expr) -> tuple[Any, ...]:
    """Binomials, numbers and letters first, then brackets, then what takes an argument."""
    base, exponent = factor.args if factor.is_Pow else (factor, sp.S.One)
    if isinstance(base, sp.Sum | sp.Product):
        return (7, 0)
    if isinstance(base, sp.log):
        return (6, 0)
    if isinstance(base, sp.binomial):
        return (0, 0)
    if base.is_Symbol:
        return (5.5 if isinstance(base, Label) else 2, base.name)
    if not base.is_Add and base.is_number:
        return (1, 0)
    if base.is_Add:
        nested = len(base.args) < 9 and base.has(sp.Pow)
        return (4, (not is_complement(base), len(base.args), not exponent.is_Rational, nested))
    return (3, 0) if base.is_Mul else (5, 0)
