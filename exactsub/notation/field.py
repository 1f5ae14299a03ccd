"""Move polynomials and rational functions between sympy and FLINT."""

import bisect
from collections.abc import Iterable, Sequence
from functools import cmp_to_key, lru_cache

import sympy as sp
from flint import fmpq, fmpq_mpoly, fmpq_poly, fmpz_poly

from exactsub.kernels.rational_functions import RationalFunction, generators, univariate, variables_of
from exactsub.notation.flint_conversion import from_fmpq, to_fmpq
from exactsub.notation.symbols import INTEGER_NAMES
from exactsub.support.limits import require_memory

SYMPY_BYTES_PER_TERM = 400
_FACTOR_DEGREE = 150  # above it, factoring costs more than it shows


class NotRational(Exception):
    """The expression is no rational function of the field's generators."""


class Field:
    """The rational functions of some sympy expressions, which are treated as independent variables."""

    def __init__(self, meanings: Iterable[sp.Expr]) -> None:
        self.meanings = list(meanings)
        self.generators = generators(len(self.meanings))
        self.index = {meaning: n for n, meaning in enumerate(self.meanings)}
        self.zero, self.one = self.generators[0].lift(0), self.generators[0].lift(1)

    def of(self, expr: sp.Expr | int) -> RationalFunction:
        if isinstance(expr, int):
            return self.one.lift(expr)
        if expr.is_Rational:
            return self.one.lift(to_fmpq(expr))
        if expr in self.index:
            return self.generators[self.index[expr]]
        if expr.is_Add:
            return self.total(expr.args)
        if expr.is_Mul:
            result = self.one
            for factor in expr.args:
                result *= self.of(factor)
            return result
        if expr.is_Pow and expr.exp.is_Integer:
            return self.of(expr.base) ** int(expr.exp)
        raise NotRational(expr)

    def total(self, terms: Iterable[sp.Expr]) -> RationalFunction:
        """Monomials go to FLINT all at once: adding them one by one takes quadratic time."""
        monomials: dict[tuple[int, ...], fmpq] = {}
        others = self.zero
        for term in terms:
            c, factors = term.as_coeff_mul() if term.is_Mul else (sp.S.One, (term,))
            powers = [0] * len(self.generators)
            for base, n in (f.args if f.is_Pow else (f, sp.S.One) for f in factors):
                if not (n.is_Integer and n.p > 0 and base in self.index):
                    others += self.of(term)
                    break
                powers[self.index[base]] += n.p
            else:
                monomials[tuple(powers)] = monomials.get(tuple(powers), 0) + to_fmpq(c)
        return others + RationalFunction(self.zero.num.context().from_dict(monomials))

    def expanded(self, value: RationalFunction | fmpq_mpoly) -> sp.Expr:
        if isinstance(value, RationalFunction):
            return self.expanded(value.num) / self.expanded(value.den)
        used = sorted(variables_of(value))
        if len(used) == 1 and self.meanings[used[0]].is_Symbol and value.total_degree() < 4 * len(value):
            return polynomial(univariate(value, used[0]), self.meanings[used[0]])
        require_terms(len(value))
        return sp.Add(
            *(
                sp.Mul(from_fmpq(c), *(self.meanings[n] ** int(powers[n]) for n in used))
                for powers, c in value.terms()
            )
        )

    def factored(self, value: RationalFunction) -> sp.Expr:
        """A product of irreducible factors, turned to read 1 - p rather than p - 1."""
        constant, parts = self.factors(value)
        return sp.Mul(from_fmpq(constant), *(self.expanded(f) ** n for f, n in parts))

    def factors(self, value: RationalFunction) -> tuple[fmpq, list[tuple[fmpq_mpoly, int]]]:
        constant, parts = fmpq(1), []
        for poly, direction in ((value.num, 1), (value.den, -1)):
            easy = poly.total_degree() <= _FACTOR_DEGREE or len(poly) <= 1
            content, factors = poly.factor() if easy else obvious_factors(poly)
            constant *= content**direction
            for factor, power in factors:
                if self._leading(factor) < 0:
                    factor, constant = -factor, constant * (-1) ** power
                parts.append((factor, power * direction))
        return constant, parts

    def _leading(self, poly: fmpq_mpoly) -> fmpq:
        """The coefficient that dominates when whole numbers are large and everything else is small."""
        whole = [meaning.is_Symbol and meaning.name in INTEGER_NAMES for meaning in self.meanings]

        def order(powers: Sequence[int]) -> tuple[int, int]:
            large = sum(power for power, flag in zip(powers, whole) if flag)
            return sum(powers) - large, -large

        return min(poly.terms(), key=lambda term: order(term[0]))[1]


def obvious_factors(poly: fmpq_mpoly, complements: bool = True) -> tuple[fmpq, list[tuple[fmpq_mpoly, int]]]:
    """Like `factor`, but it splits off only the content, each variable x and, if asked, 1 - x."""
    content = fmpq(0)
    for coefficient in poly.coeffs():
        content = content.gcd(coefficient)
    if not content:
        return content, []
    monomial, variables = poly.term_content(), poly.context().gens()
    factors = [(x, int(power)) for x, power in zip(variables, monomial.degrees()) if power]
    poly = poly / (monomial * (content / monomial.leading_coefficient()))
    for n in sorted(variables_of(poly)) if complements else ():
        power = 0
        while poly.subs({n: 1}).is_zero():
            poly, power = poly / (1 - variables[n]), power + 1
        factors += [(1 - variables[n], power)] * (power > 0)
    if poly.is_constant():
        return content * poly.leading_coefficient(), factors
    return content, [*factors, (poly, 1)]


def field_of(*exprs: sp.Expr) -> Field:
    return Field(sorted(set().union(*(expr.free_symbols for expr in exprs)), key=sp.default_sort_key))


def factored(expr: sp.Expr) -> sp.Expr:
    field = field_of(expr)
    return field.factored(field.of(expr))


def require_terms(count: float) -> None:
    require_memory(
        count * SYMPY_BYTES_PER_TERM,
        f"a sympy expression of {count:.2g} terms",
        "give p a value, or use --digits",
    )


_canonical = cmp_to_key(sp.Basic.compare)


def assembled(operation: type[sp.Expr], parts: list[sp.Expr]) -> sp.Expr:
    """The sum or product of parts that are known not to combine, in sympy's own order."""
    return operation._from_args(sorted(parts, key=lambda x: (not x.is_Number, _canonical(x))), True)


@lru_cache(maxsize=1 << 14)
def _power(variable: sp.Symbol, degree: int) -> sp.Expr:
    return variable**degree


def polynomial(poly: fmpz_poly | fmpq_poly, variable: sp.Symbol) -> sp.Expr:
    """The same object that `Add` would build, ten times sooner: most of its time goes on sorting."""
    require_terms(poly.length())
    whole = isinstance(poly, fmpz_poly) or poly.denom() == 1
    coefficients = (poly if isinstance(poly, fmpz_poly) or not whole else poly.numer()).coeffs()
    regular, irregular = [], []
    for degree, c in enumerate(coefficients):
        if not degree or not c:
            continue
        top, bottom = (int(c), 1) if whole else (int(c.p), int(c.q))
        if degree == 1 or -1 <= top <= 1:
            irregular.append(sp.Rational(top, bottom) * _power(variable, degree))
        else:
            regular.append((bottom != 1, top, bottom, degree))
    regular.sort()
    number, product = sp.Rational.from_coprime_ints, sp.Mul._from_args
    terms = [product((number(top, bottom), _power(variable, n)), True) for _, top, bottom, n in regular]
    for term in irregular:
        bisect.insort(terms, term, key=_canonical)
    if poly[0]:
        terms.insert(0, from_fmpq(fmpq(poly[0])))
    return sp.Add._from_args(terms, True)
