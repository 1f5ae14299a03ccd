"""Moments for i = 0, 1, ..., from the moment generating function.

The quantities push a system of joint moments forward, by conditioning on the last iteration. Here the moment
generating function is composed as a truncated power series, by conditioning on the first.

Each moment is that of Y, which counts a letter as often as it stands in `marked`.
"""

import math
from collections import Counter
from collections.abc import Iterator
from typing import TypeAlias

from exactsub.kernels.rational_functions import RationalFunction
from exactsub.notation.field import Field
from exactsub.rules.rule import Rule

Series: TypeAlias = list[RationalFunction]  # the coefficients of 1, t, t^2, ...
Terms: TypeAlias = Iterator[RationalFunction]  # for i = 0, 1, ...


def moments(rule: Rule, ring: Field, marked: str, order: int) -> Terms:
    for series in _generating_functions(rule, ring, marked, order):
        yield series[order] * math.factorial(order)


def central_moments(rule: Rule, ring: Field, marked: str, order: int) -> Terms:
    for series in _generating_functions(rule, ring, marked, max(order, 1)):
        mean = series[1]
        centred = _times(series, _exponential(-mean, order + 1))
        yield centred[order] * math.factorial(order)


def cumulants(rule: Rule, ring: Field, marked: str, order: int) -> Terms:
    for series in _generating_functions(rule, ring, marked, order):
        slope = [c * n for n, c in enumerate(series) if n]
        log_slope = _times(slope, _power(series, -ring.one))
        yield log_slope[order - 1] * math.factorial(order - 1)


def covariances(rule: Rule, ring: Field, first: str, second: str) -> Terms:
    variances = (cumulants(rule, ring, marked, 2) for marked in (first + second, first, second))
    for of_sum, of_first, of_second in zip(*variances):
        yield (of_sum - of_first - of_second) / 2


def _generating_functions(rule: Rule, ring: Field, marked: str, order: int) -> Iterator[Series]:
    """E[exp(t Y_i)] for i = 0, 1, ..."""
    one = _exponential(ring.zero, order)
    of_letter = {a: _exponential(ring.of(marked.count(a)), order) for a in rule.ancestors(marked)}

    def of_word(word: str) -> Series:
        product = one
        for letter, copies in Counter(word).items():
            if letter in of_letter:
                product = _times(product, _power(of_letter[letter], ring.of(copies)))
        return product

    def of_image(letter: str) -> Series:
        of_piece = [ring.zero] * (order + 1)
        for word, chance in rule[letter].pieces:
            weight = ring.of(chance)
            of_piece = [total + weight * c for total, c in zip(of_piece, of_word(word))]
        return _power(of_piece, ring.of(rule[letter].draws))

    while True:
        yield of_word(rule.start)
        of_letter = {a: of_image(a) for a in of_letter}


def _times(a: Series, b: Series) -> Series:
    zero = a[0].lift(0)

    def coefficient(n: int) -> RationalFunction:
        return sum((a[j] * b[n - j] for j in range(n + 1) if a[j] and b[n - j]), zero)

    return [coefficient(n) for n in range(len(a))]


def _power(series: Series, exponent: RationalFunction) -> Series:
    """For a series that starts with 1, from y' series = exponent y series'. The exponent may be a symbol."""
    if exponent == 1:
        return series
    result = series[:1]
    for n in range(1, len(series)):
        terms = ((exponent * j - (n - j)) * series[j] * result[n - j] for j in range(1, n + 1))
        result.append(sum(terms, exponent.lift(0)) / n)
    return result


def _exponential(rate: RationalFunction, order: int) -> Series:
    return [rate**n / math.factorial(n) for n in range(order + 1)]
