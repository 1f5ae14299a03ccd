"""The paper's mean entropy H_i: the expected Shannon entropy, in bits, of the word's letter frequencies."""

import math
from collections.abc import Iterator
from decimal import Decimal
from fractions import Fraction
from functools import lru_cache
from typing import Any

import sympy as sp
from flint import arb, ctx

from exactsub.kernels.deep_entropy import Count, entropy_term, estimated_steps, working_bits
from exactsub.kernels.integers import factorisation
from exactsub.notation.field import assembled, require_terms
from exactsub.notation.flint_conversion import to_fmpq
from exactsub.notation.numbers import enclose
from exactsub.notation.reading.arguments import exact
from exactsub.quantities.laws import USE_DIGITS, ball_law, exact_bytes, exact_law, joint_law
from exactsub.rules.rule import Rule
from exactsub.support.errors import InvalidInput, NotAvailable, quoted
from exactsub.support.limits import capped, require_memory, require_steps
from exactsub.support.progress import track

_LAW_LENGTH = 1100  # up to it, summing over the law is quicker than the integral


def binary_entropy(f: sp.Expr | Fraction | Decimal | float | str) -> sp.Expr:
    """-f log2 f - (1 - f) log2(1 - f), which is 0 at both ends.

    `f` is a number from 0 to 1, text for one, or a sympy expression. A float gives a rounded result.

    >>> binary_entropy(sp.Rational(1, 2)), binary_entropy(0.0)
    (1, 0)
    """
    share = sp.Float(f) if isinstance(f, float | sp.Float) else exact(f, "f")
    if not _can_be_share(share):
        raise InvalidInput(f"f = {quoted(f)} has no binary entropy; give a value from 0 to 1")
    if share.is_zero or (1 - share).is_zero:
        return sp.S.Zero
    return -share * sp.log(share, 2) - (1 - share) * sp.log(1 - share, 2)


def _can_be_share(value: sp.Expr) -> bool:
    if value.is_Matrix or value is sp.nan:
        return False
    sides = (value.is_nonnegative, (1 - value).is_nonnegative)
    return all(sides) if value.is_number else False not in sides


def _weights(counts: tuple[int, ...], length: int) -> Iterator[tuple[int, int]]:
    """The sum of c log2(length / c) over the counts, as a weight for each prime's logarithm."""
    for count in filter(None, counts):
        yield from ((prime, count * n) for prime, n in factorisation(length))
        yield from ((prime, -count * n) for prime, n in factorisation(count))


def _in_bits(coefficients: dict[int, sp.Expr]) -> sp.Expr:
    """The groups cannot combine, so they are put side by side without sympy looking inside them."""
    terms = list(sp.Add.make_args(coefficients.get(2, sp.S.Zero)))
    for prime, c in coefficients.items():
        if prime != 2:
            unit = sp.log(prime) / sp.log(2)
            terms.append(assembled(sp.Mul, [c, *unit.args]) if c.is_Add else c * unit)
    return assembled(sp.Add, [term for term in terms if term is not sp.S.Zero])


def entropy_coefficients(rule: Rule, iterations: int) -> dict[int, sp.Expr]:
    """H_i is the sum of coefficient * log2(prime). This form is canonical."""
    length, letters = rule.fixed_length(iterations), rule.occurring()
    totals: dict[int, Any] = {}
    if length is None:
        field, law = joint_law(rule, iterations)
        for counts, chance in law.items():
            for prime, weight in _weights(counts, sum(counts)):
                totals[prime] = totals.get(prime, 0) + chance * weight / sum(counts)
        return {prime: field.expanded(total) for prime, total in totals.items()}
    if length <= 1 or len(letters) == 1:
        return {}
    job, primes = f"the exact H_{iterations}", capped(length) / math.log(length)
    if rule.parameters and rule.percolation:
        require_memory(primes * capped(length) * (1200 + capped(length)), job, USE_DIGITS)
    require_memory(exact_bytes(rule, iterations, primes), job, USE_DIGITS)
    binary = len(letters) == 2
    for letter in [rule.letter if rule.letter in letters else letters[0]] if binary else letters:
        marginal = exact_law(rule.counting(letter), iterations)
        top = min(length - 1, rule.greatest_count(iterations, letter))
        for x in track(range(1, top + 1), "summing over the law", top):
            if raw := marginal.raw(x):
                weights: dict[int, int] = {}
                for prime, weight in _weights((x, length - x) if binary else (x,), length):
                    weights[prime] = weights.get(prime, 0) + weight
                for prime, weight in weights.items():
                    key = (marginal, prime)
                    totals[key] = totals[key] + raw * weight if key in totals else raw * weight  # type: ignore[index]
    result: dict[int, sp.Expr] = {}
    for (marginal, prime), total in track(totals.items(), "writing the result", len(totals)):  # type: ignore[misc]
        value = marginal.to_sympy(total, length)
        result[prime] = result[prime] + value if prime in result else value
    return result


def entropy(rule: Rule, index: sp.Expr) -> sp.Expr:
    if index == sp.oo:
        return _limit(rule)
    return _in_bits(entropy_coefficients(rule, int(index)))


def entropy_increment(rule: Rule, index: sp.Expr) -> sp.Expr:
    if index == sp.oo:
        return _limit(rule)
    after, before = (entropy_coefficients(rule, int(index) + n) for n in (1, 0))
    require_terms(sum(len(c.args) for c in after.values()) * 3)
    return _in_bits({prime: after.get(prime, 0) - before.get(prime, 0) for prime in after | before})


def _limit(rule: Rule) -> sp.Expr:
    """Argued, not computed: see `remarks.entropy_limit`, which every output shows."""
    if not rule.percolation:
        raise NotAvailable("the limit of the entropy is derived for the paper's rule only; see frequencies")
    return sp.S.Zero


def entropy_ball(rule: Rule, iterations: int, bits: int) -> arb:
    """An enclosure of H_i, by whichever method is quicker."""
    require_steps(
        estimated_steps(bits, capped(iterations)),
        f"H_{iterations} to this accuracy",
        "ask for fewer digits or a smaller i",
    )
    length, letters = rule.fixed_length(iterations), rule.occurring()
    if length is None:
        return enclose(_exact_entropy(rule, iterations))
    if length <= 1 or len(letters) == 1:
        return arb(0)
    if length <= max(_LAW_LENGTH, bits * bits // 16):
        return _from_law(rule, iterations, length, bits)
    return deep_entropy(rule, iterations, length, bits)


@lru_cache(maxsize=4)
def _exact_entropy(rule: Rule, iterations: int) -> sp.Expr:
    return entropy(rule, sp.Integer(iterations))


@lru_cache(maxsize=32)
def _information(length: int, binary: bool, bits: int) -> list[arb]:
    with ctx.workprec(bits):
        shares = (arb(x) / length for x in range(1, length))
        terms = [arb(0), *(-f * f.log() / arb.const_log2() for f in shares), arb(0)]
        return [a + b for a, b in zip(terms, terms[::-1])] if binary else terms


def _from_law(rule: Rule, iterations: int, length: int, bits: int) -> arb:
    letters = rule.occurring()
    binary = len(letters) == 2
    bits += length.bit_length()
    with ctx.workprec(bits):
        laws = (ball_law(rule.counting(a), iterations, bits) for a in (letters[0] if binary else letters))
        information = _information(length, binary, bits)
        return sum((a * b for law in laws for a, b in zip(law.coeffs(), information)), arb(0))


def deep_entropy(rule: Rule, iterations: int, length: int, bits: int) -> arb:
    """By the integral. It always counts the rarer side, so that nothing cancels."""
    letters = rule.occurring()

    def count(marked: str) -> Count:
        live = rule.ancestors(marked)
        offspring = rule.offspring(live, to_fmpq)
        return Count(offspring, [a in marked for a in live], rule.counts(rule.start, live), iterations)

    total = arb(0)
    with ctx.workprec(working_bits(bits, iterations)):
        for letter in letters:
            common = count(letter).transform(arb(0))[1] * 2 > length
            if len(letters) == 2:
                rare = count(letters.replace(letter, "") if common else letter)
                return (
                    sum(entropy_term(rare, length, side, bits) for side in (False, True)) / arb.const_log2()
                )
            total += entropy_term(
                count(letters.replace(letter, "") if common else letter), length, common, bits
            )
        return total / arb.const_log2()
