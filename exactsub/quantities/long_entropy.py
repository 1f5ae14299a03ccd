"""The paper's H_i with symbolic p, where it is so long that it goes from FLINT to a printer directly."""

import math

import sympy as sp
from flint import fmpz_poly

from exactsub.kernels.trees import Factored
from exactsub.notation.field import FACTOR_DEGREE
from exactsub.notation.long_polynomials import printable_product
from exactsub.quantities.entropy import prime_weights, require_room_for_sums
from exactsub.quantities.laws import TreeLaw, exact_law
from exactsub.rules.rule import Rule
from exactsub.support.forks import process_count, shared_map
from exactsub.support.limits import capped_power

_LENGTH_FOR_ALL_CORES = 300  # of the word; below, forking costs more than it saves

_Sums = dict[int, fmpz_poly]  # for each prime, the coefficient of its logarithm times the word's length


def is_long(rule: Rule, index: sp.Expr) -> bool:
    """Whether the printer would find no more factors in H_i than powers of p and of 1 - p."""
    if not (rule.percolation and rule.percolation[1].is_Symbol and index.is_Integer) or rule.length_symbols:
        return False
    return capped_power(int(rule.percolation[0]), int(index)) > FACTOR_DEGREE


def entropy(rule: Rule, iterations: int) -> sp.Expr:
    sums, length = _sums(rule, iterations)
    return _printable(sums, length, rule.parameters[0])


def increment(rule: Rule, iterations: int) -> sp.Expr:
    after, longer = _sums(rule, iterations + 1)
    before, shorter = _sums(rule, iterations)
    for prime, total in before.items():
        after[prime] = after.get(prime, 0) - total * (longer // shorter)
    return _printable(after, longer, rule.parameters[0])


def _sums(rule: Rule, iterations: int) -> tuple[_Sums, int]:
    """And the word's length."""
    length = rule.fixed_length(iterations)
    assert length is not None
    if length == 1:
        return {}, length
    require_room_for_sums(rule, iterations, length, through_sympy=False)
    law = exact_law(rule, iterations)
    assert isinstance(law, TreeLaw)
    shares = process_count() if length >= _LENGTH_FOR_ALL_CORES else 1

    def share(first: int) -> dict[int, list[int]]:
        totals = law.raw_sums(
            range(1 + first, length, shares), lambda x: prime_weights((x, length - x), length)
        )
        return {prime: list(map(int, total.coeffs())) for prime, total in totals.items()}

    sums: _Sums = {}
    for totals in shared_map(share, range(shares), "summing"):
        for prime, coefficients in totals.items():
            sums[prime] = sums.get(prime, 0) + fmpz_poly(coefficients)
    return sums, length


def _printable(sums: _Sums, divisor: int, p: sp.Symbol) -> sp.Expr:
    """The factors that all coefficients share, times a sum with one term for each prime."""
    parts = {prime: Factored.of(total) for prime, total in sorted(sums.items()) if total}
    common = Factored(
        fmpz_poly([math.gcd(*(int(part.rest.content()) for part in parts.values()))]),
        min(part.p_power for part in parts.values()),
        min(part.q_power for part in parts.values()),
    )
    terms = []
    for prime, part in parts.items():
        own = Factored(part.rest // common.rest, part.p_power - common.p_power, part.q_power - common.q_power)
        terms.append(printable_product(own, p, *sp.Mul.make_args(sp.log(prime) / sp.log(2))))
    return printable_product(common, p, sp.Add._from_args(terms, is_commutative=True), divisor=divisor)
