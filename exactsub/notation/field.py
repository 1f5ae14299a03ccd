"""Move polynomials and rational functions between sympy and FLINT."""

import bisect
from collections.abc import Iterable, Iterator, Sequence
from functools import cmp_to_key, lru_cache
from typing import TypeAlias

import sympy as sp
from flint import fmpq, fmpq_mpoly, fmpq_poly, fmpz_poly

from exactsub.kernels.known_factors import Powers
from exactsub.kernels.rational_functions import RationalFunction, generators, univariate, variables_of
from exactsub.notation.flint_conversion import from_fmpq, to_fmpq
from exactsub.notation.symbols import is_whole_symbol
from exactsub.support.limits import require_memory

SYMPY_BYTES_PER_TERM = 400
FACTOR_DEGREE = 150  # above it, factoring costs more than it shows
_MANY_FACTORS = 6
_DENSE_DEGREE_PER_TERM = 4  # a sparser polynomial is not worth a list of all its coefficients

# A constant, and each other factor with its power.
Factorization: TypeAlias = tuple[fmpq, Powers]


class NotRational(Exception):
    """The expression is no rational function of the field's generators."""


class Field:
    """The rational functions of some sympy expressions, which are treated as independent variables."""

    def __init__(self, meanings: Iterable[sp.Expr]) -> None:
        self.meanings = list(meanings)
        self.generators = generators(len(self.meanings))
        self.index = {meaning: n for n, meaning in enumerate(self.meanings)}
        self.zero = self.generators[0].lift(0)
        self.one = self.generators[0].lift(1)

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
        if isinstance(expr, sp.Pow) and expr.exp.is_Integer:
            return self.of(expr.base) ** int(expr.exp)
        raise NotRational(expr)

    def total(self, terms: Iterable[sp.Expr]) -> RationalFunction:
        """Monomials go to FLINT all at once: adding them one by one takes quadratic time."""
        monomials: dict[tuple[int, ...], fmpq] = {}
        others = self.zero
        for term in terms:
            coefficient, factors = term.as_coeff_mul() if term.is_Mul else (sp.S.One, (term,))
            powers = self._monomial_powers(factors)
            if powers is None:
                others += self.of(term)
            else:
                monomials[powers] = monomials.get(powers, 0) + to_fmpq(coefficient)
        return others + RationalFunction(self.zero.num.context().from_dict(monomials))

    def _monomial_powers(self, factors: Iterable[sp.Expr]) -> tuple[int, ...] | None:
        """The power of each generator in a product, if it is a monomial in them."""
        powers = [0] * len(self.generators)
        for factor in factors:
            base, exponent = as_power(factor)
            if not (isinstance(exponent, sp.Integer) and exponent.p > 0 and base in self.index):
                return None
            powers[self.index[base]] += exponent.p
        return tuple(powers)

    def expanded(self, value: RationalFunction | fmpq_mpoly) -> sp.Expr:
        if isinstance(value, RationalFunction):
            return self.expanded(value.num) / self.expanded(value.den)
        used = sorted(variables_of(value))
        if len(used) == 1 and value.total_degree() < _DENSE_DEGREE_PER_TERM * len(value):
            variable = self.meanings[used[0]]
            if isinstance(variable, sp.Symbol):
                return polynomial(univariate(value, used[0]), variable)
        require_terms(len(value))
        return sp.Add(
            *(
                sp.Mul(from_fmpq(c), *(self.meanings[n] ** int(powers[n]) for n in used))
                for powers, c in value.terms()
            )
        )

    def factored(self, value: RationalFunction, over: Powers | None = None) -> sp.Expr:
        """A product of irreducible factors, turned to read 1 - p rather than p - 1.

        The value is divided by the factors in `over`, which must have none in common with it.
        """
        constant, parts = self.factors(value)
        sign, known = self._turned([(factor, -power) for factor, power in over or []])
        number, powers = from_fmpq(constant * sign), [(self.expanded(f), n) for f, n in parts + known]
        if len(powers) < _MANY_FACTORS or not all(isinstance(x, sp.Symbol) for x in self.meanings):
            return sp.Mul(number, *(base**n for base, n in powers))
        # Distinct polynomials in symbols cannot combine, which sympy would take long to find out.
        factors = [base if n == 1 else sp.Pow(base, n, evaluate=False) for base, n in powers]
        return assembled(sp.Mul, factors if number == 1 else [number, *factors])

    def factors(self, value: RationalFunction) -> Factorization:
        """The factors of the denominator have negative powers."""
        constant = fmpq(1)
        parts = []
        for poly, direction in ((value.num, 1), (value.den, -1)):
            easy = poly.total_degree() <= FACTOR_DEGREE or len(poly) <= 1
            content, factors = poly.factor() if easy else obvious_factors(poly)
            constant *= content**direction
            parts += [(factor, power * direction) for factor, power in factors]
        sign, parts = self._turned(parts)
        return constant * sign, parts

    def _turned(self, factors: Powers) -> Factorization:
        sign = fmpq(1)
        turned = []
        for factor, power in factors:
            if self._leading(factor) < 0:
                factor = -factor
                sign *= (-1) ** abs(power)
            turned.append((factor, power))
        return sign, turned

    def _leading(self, poly: fmpq_mpoly) -> fmpq:
        """The coefficient that dominates when whole numbers are large and everything else is small."""
        whole = [is_whole_symbol(meaning) for meaning in self.meanings]
        used = variables_of(poly)
        if len(used) == 1:  # FLINT keeps the terms by falling degree
            return poly.coefficient(0 if whole[used.pop()] else len(poly) - 1)

        def order(powers: Sequence[int]) -> tuple[int, int]:
            large = sum(power for power, is_whole in zip(powers, whole) if is_whole)
            return sum(powers) - large, -large

        return min(poly.terms(), key=lambda term: order(term[0]))[1]


def as_power(factor: sp.Expr) -> tuple[sp.Expr, sp.Expr]:
    """Its base and exponent. Unlike `as_base_exp`, it leaves 1/2 and exp(x) whole."""
    base, exponent = factor.args if factor.is_Pow else (factor, sp.S.One)
    return base, exponent


def obvious_factors(poly: fmpq_mpoly, *, complements: bool = True) -> Factorization:
    """Like `factor`, but it splits off only the content, each variable x and, if asked, 1 - x."""
    content = fmpq(0)
    for coefficient in poly.coeffs():
        content = content.gcd(coefficient)
    if not content:
        return content, []
    monomial = poly.term_content()
    variables = poly.context().gens()
    factors = [(x, int(power)) for x, power in zip(variables, monomial.degrees()) if power]
    poly = poly / (monomial * (content / monomial.leading_coefficient()))
    if complements:
        for n in sorted(variables_of(poly)):
            power = 0
            while poly.subs({n: 1}).is_zero():
                poly = poly / (1 - variables[n])
                power += 1
            if power:
                factors.append((1 - variables[n], power))
    if poly.is_constant():
        return content * poly.leading_coefficient(), factors
    return content, [*factors, (poly, 1)]


def field_of(*exprs: sp.Expr) -> Field:
    symbols = {symbol for expr in exprs for symbol in expr.free_symbols}
    return Field(sorted(symbols, key=sp.default_sort_key))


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


def assembled(operation: type[sp.Add] | type[sp.Mul], parts: list[sp.Expr]) -> sp.Expr:
    """The sum or product of parts that are known not to combine, in sympy's own order."""
    in_order = sorted(parts, key=lambda x: (not x.is_Number, _canonical(x)))
    return operation._from_args(in_order, is_commutative=True)


@lru_cache(maxsize=1 << 14)
def _power(variable: sp.Symbol, degree: int) -> sp.Expr:
    return variable**degree


def polynomial(poly: fmpz_poly | fmpq_poly, variable: sp.Symbol) -> sp.Expr:
    """The same object that `Add` would build, ten times sooner: most of its time goes on sorting."""
    require_terms(poly.length())
    # sympy orders the terms c*x**n by c, integers first, and then by n. It places the others itself.
    regular = []
    irregular = []
    for degree, (top, bottom) in enumerate(_coefficients(poly)):
        if not degree or not top:
            continue
        if degree == 1 or -1 <= top <= 1:
            irregular.append(sp.Rational(top, bottom) * _power(variable, degree))
        else:
            is_fraction = bottom != 1
            regular.append((is_fraction, top, bottom, degree))
    regular.sort()
    terms = []
    for _, top, bottom, degree in regular:
        factors = (sp.Rational.from_coprime_ints(top, bottom), _power(variable, degree))
        terms.append(sp.Mul._from_args(factors, is_commutative=True))
    for term in irregular:
        bisect.insort(terms, term, key=_canonical)
    if poly[0]:
        terms.insert(0, from_fmpq(fmpq(poly[0])))
    return sp.Add._from_args(terms, is_commutative=True)


def _coefficients(poly: fmpz_poly | fmpq_poly) -> Iterator[tuple[int, int]]:
    """The numerator and denominator of each, from the constant term up."""
    if isinstance(poly, fmpq_poly):
        if poly.denom() != 1:
            return ((int(c.p), int(c.q)) for c in poly.coeffs())
        poly = poly.numer()
    return ((int(c), 1) for c in poly.coeffs())
