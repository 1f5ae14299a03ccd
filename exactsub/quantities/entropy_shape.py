"""Proofs that the entropy has one peak, and that its increment changes sign once.

For words of a fixed length, H_i is a polynomial in the rule's parameter. Its Bernstein coefficients are
enclosed in balls, and their signs bound the number of its roots and of its stationary points.
"""

from collections.abc import Callable, Mapping
from dataclasses import replace
from functools import lru_cache, partial
from typing import TYPE_CHECKING

import sympy as sp
from flint import arb, arb_poly, ctx, fmpq_poly

from exactsub.kernels.bernstein import Coefficients, Form, derivative, form_of, has_at_most_one_root, in_balls
from exactsub.kernels.offspring import product, step
from exactsub.notation.flint_conversion import to_flint_poly
from exactsub.quantities.entropy import information
from exactsub.rules.rule import Rule
from exactsub.support.lazy import LazyModule
from exactsub.support.progress import track

if TYPE_CHECKING:
    from exactsub.kernels import exponential_sums
else:
    exponential_sums = LazyModule("exactsub.kernels.exponential_sums")

# The `_work` allowed for one H_i. It admits H_11 at k = 2, which takes about two seconds.
_MOST_WORK = 12_500
_MOST_ITERATIONS = 12  # `_work` counts only the last, which is fair if the words grow exponentially
_SPARE_BITS = 96
_STEPS_PER_COEFFICIENT = 150  # of `_work`, over all the bases of the exponential sum


@lru_cache(maxsize=64)
def has_one_stationary_point(rule: Rule, iterations: int) -> bool:
    """Whether H_i is proved to have at most one in (0, 1). It is not tried where it would be slow."""
    if not is_affordable(rule, iterations):
        return False
    with ctx.workprec(_bits(rule, iterations)):
        return has_at_most_one_root(derivative(entropy_form(rule, iterations)))


@lru_cache(maxsize=64)
def has_one_crossover(rule: Rule, iterations: int) -> bool:
    """Whether h_i is proved to have at most one root in (0, 1). It is not tried where it would be slow."""
    if not (is_affordable(rule, iterations) and is_affordable(rule, iterations + 1)):
        return False
    with ctx.workprec(_bits(rule, iterations + 1)):
        return has_at_most_one_root(entropy_form(rule, iterations + 1) - entropy_form(rule, iterations))


def is_affordable(rule: Rule, iterations: int) -> bool:
    """Whether `entropy_form` applies, and takes a few seconds at most."""
    if iterations > _MOST_ITERATIONS or rule.fixed_length(iterations) is None:
        return False
    if not all(_is_rational_polynomial(chance, rule.parameters[0]) for chance in rule.chances):
        return False
    return _work(rule, iterations) <= _MOST_WORK and _chances_are_positive_forms(rule)


def uniqueness_steps(rule: Rule, iterations: int) -> float:
    """For one `entropy_form`, where it is tried."""
    return _STEPS_PER_COEFFICIENT * _work(rule, iterations) if is_affordable(rule, iterations) else 0


def _is_rational_polynomial(chance: sp.Expr, parameter: sp.Symbol) -> bool:
    if not chance.is_polynomial(parameter):
        return False
    return all(c.is_Rational for c in sp.Poly(chance, parameter).coeffs())


def _chance_form(rule: Rule, chance: sp.Expr) -> Form[fmpq_poly]:
    return form_of(to_flint_poly(chance, rule.parameters[0]))


def _chances_are_positive_forms(rule: Rule) -> bool:
    """Then no P(X = x) has a negative coefficient, on which the bound for the error rests."""
    offspring = rule.offspring(rule.occurring(), partial(_chance_form, rule))
    return all(c >= 0 for terms, _ in offspring for chance, _ in terms for c in chance.in_t.coeffs())


def _degree(rule: Rule, iterations: int) -> int:
    """Of the generating function, as a form: each draw adds the degree of its chances."""
    per_draw = [max(_chance_form(rule, chance).degree for _, chance in rule[a].pieces) for a in rule.letters]
    return rule.extreme(iterations, [0] * len(rule.letters), added=per_draw)


def _work(rule: Rule, iterations: int) -> int:
    """How many coefficients are multiplied in the last iteration, for one base of the exponential sum."""
    factors = sum(len(word) for a in rule.occurring() for word in rule[a].words)
    # Every letter's generating function is iterated, whether or not the word has reached that letter.
    starts = [replace(rule, start=start) for start in (rule.start, *rule.occurring())]
    degree = max(_degree(start, iterations) for start in starts)
    length = max(start.greatest_count(iterations, rule.letters) for start in starts)
    return len(_counted_letters(rule)) * factors * max(degree, length)


def _counted_letters(rule: Rule) -> str:
    """Of two letters, one fixes the other."""
    letters = rule.occurring()
    return letters[0] if len(letters) == 2 else letters


def _bits(rule: Rule, iterations: int) -> int:
    """The first coefficient of H_i can be as small as degree^-i beside that of P(X = 0), which cancels."""
    return _SPARE_BITS + iterations * _degree(rule, iterations).bit_length()


@lru_cache(maxsize=16)
def entropy_form(rule: Rule, iterations: int) -> Form[arb_poly]:
    """An enclosure of H_i, for a rule and an iteration that are affordable."""
    length = rule.fixed_length(iterations)
    assert length is not None
    total = Form(arb_poly(), 0)
    if length <= 1:
        return total
    bits = _bits(rule, iterations)
    with ctx.workprec(bits):
        values = information(length, bits, binary=len(rule.occurring()) == 2)
        weights = exponential_sums.exponential_sum(values)
        for letter in _counted_letters(rule):
            total += _mean_weight(rule, iterations, length, letter, weights)
    return total


def _mean_weight(
    rule: Rule, iterations: int, length: int, letter: str, weights: "exponential_sums.ExponentialSum"
) -> Form[arb_poly]:
    """The mean of a function of the letter's count X, which is `weights` for 0 < X < length and else 0."""
    others = rule.occurring().replace(letter, "")
    exact = _generating_function(rule, iterations, fmpq_poly)
    absent = exact({letter: fmpq_poly()})
    alone = exact(dict.fromkeys(others, fmpq_poly()))
    mixed = exact({}) - absent - alone

    rounded = _generating_function(rule, iterations, arb_poly)
    total = Form(arb_poly(), 0)
    at_zero = at_length = arb(0)
    for base, falling, rising in track(weights.terms, "proving uniqueness", len(weights.terms)):
        mark = arb_poly([base])
        total += _constant(falling) * rounded({letter: mark})
        total += _constant(rising) * rounded(dict.fromkeys(others, mark))
        at_zero += falling + rising * base**length
        at_length += rising + falling * base**length
    total -= _constant(at_zero) * in_balls(absent) + _constant(at_length) * in_balls(alone)
    total += _constant(arb(0, weights.error)) * in_balls(mixed)

    # Where no mixed word contributes, the coefficient is exactly zero, which no ball could show.
    assert total.degree == mixed.degree
    coefficients = [total.in_t[n] if mixed.in_t[n] else arb(0) for n in range(total.degree + 1)]
    return Form(arb_poly(coefficients), total.degree)


def _constant(value: arb) -> Form[arb_poly]:
    return Form(arb_poly([value]), 0)


def _generating_function(
    rule: Rule, iterations: int, kind: type[Coefficients]
) -> Callable[[Mapping[str, Coefficients]], Form[Coefficients]]:
    """From constant marks for some letters to the expected product of the word's marks. Others count 1."""
    letters = rule.occurring()

    def convert(chance: sp.Expr) -> Form[Coefficients]:
        exact = _chance_form(rule, chance)
        return Form(kind(exact.in_t), exact.degree)

    offspring = rule.offspring(letters, convert)

    def at(marks: Mapping[str, Coefficients]) -> Form[Coefficients]:
        values = [Form(marks.get(letter, kind([1])), 0) for letter in letters]
        for _ in range(iterations):
            values = step(offspring, values)
        result = product(values, rule.counts(rule.start, letters))
        assert isinstance(result, Form), "the word is not empty"
        return result

    return at
