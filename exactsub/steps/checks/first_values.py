"""The first values of the sequences that have closed forms, by routes that the quantities do not take.

The quantities push a system of joint moments forward, by conditioning on the last iteration. Here the moment
generating function is composed as a truncated power series, by conditioning on the first. Runs are counted
as letters less neighbouring pairs.
"""

import itertools
import math
from collections import Counter
from collections.abc import Iterator
from functools import reduce

from exactsub.catalogue.request import Request
from exactsub.kernels.rational_functions import RationalFunction
from exactsub.notation.field import Field
from exactsub.notation.symbols import p
from exactsub.rules.rule import Rule

Series = list[RationalFunction]  # the coefficients of 1, t, t^2, ...
Terms = Iterator[RationalFunction]
Pairs = dict[str, RationalFunction]  # the expected number of each word of one or two letters


class FirstValues:
    """The sequence is known to obey some linear recurrence of order at most `order_bound`."""

    def __init__(self, field: Field, order_bound: int, route: str, source: Terms) -> None:
        self.field, self.order_bound, self.route = field, order_bound, route
        self._source = source
        self._known: list[RationalFunction] = []

    def first(self, count: int) -> list[RationalFunction]:
        self._known += itertools.islice(self._source, max(count - len(self._known), 0))
        return self._known[:count]


def first_values(name: str, request: Request) -> FirstValues:
    rule = request.rule
    ring = Field(dict.fromkeys([*rule.symbols, *request.family.symbols]))
    if name == "runs":
        size = len(rule.occurring())
        return FirstValues(ring, size + size**2, "the count of neighbouring pairs", _runs(rule, ring))
    marked, copies = rule.letter, 1
    if name == "mean":
        order, terms = 1, _cumulants(rule, ring, marked, 1)
    elif name == "zeros-mean":
        marked = rule.letters.replace(marked, "")
        order, terms = 1, _cumulants(rule, ring, marked, 1)
    elif name == "variance":
        order, terms = 2, _cumulants(rule, ring, marked, 2)
    elif name == "covariance":
        marked += rule.counting(request.other_letter).letter
        order, terms = 2, _covariances(rule, ring, marked)
    elif name == "variance-derivative":
        rule, copies = request.family, 2  # differentiating doubles each root of the recurrence
        order, terms = 2, _variance_slopes(request, ring)
    else:
        route = {"moment": _moments, "central-moment": _central_moments, "cumulant": _cumulants}[name]
        order, terms = request.order, route(rule, ring, marked, request.order)
    joint_moments = math.comb(order + len(rule.ancestors(marked)), order) - 1
    return FirstValues(ring, copies * max(joint_moments, 1), "the moment generating function", terms)


def _times(a: Series, b: Series) -> Series:
    zero = a[0].lift(0)
    return [sum((a[j] * b[n - j] for j in range(n + 1) if a[j] and b[n - j]), zero) for n in range(len(a))]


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


def _generating_functions(rule: Rule, ring: Field, marked: str, order: int) -> Iterator[Series]:
    """E[exp(t Y_i)] for i = 0, 1, ..., where Y counts a letter as often as it stands in `marked`."""
    one = _exponential(ring.zero, order)
    below = {a: _exponential(ring.of(marked.count(a)), order) for a in rule.ancestors(marked)}

    def of_word(word: str) -> Series:
        counts = Counter(a for a in word if a in below)
        return reduce(_times, (_power(below[a], ring.of(n)) for a, n in counts.items()), one)

    def of_image(letter: str) -> Series:
        weighted = ([ring.of(chance) * c for c in of_word(word)] for word, chance in rule[letter].pieces)
        return _power([sum(column, ring.zero) for column in zip(*weighted)], ring.of(rule[letter].draws))

    while True:
        yield of_word(rule.start)
        below = {a: of_image(a) for a in below}


def _moments(rule: Rule, ring: Field, marked: str, order: int) -> Terms:
    for series in _generating_functions(rule, ring, marked, order):
        yield series[order] * math.factorial(order)


def _central_moments(rule: Rule, ring: Field, marked: str, order: int) -> Terms:
    for series in _generating_functions(rule, ring, marked, max(order, 1)):
        yield _times(series, _exponential(-series[1], order + 1))[order] * math.factorial(order)


def _cumulants(rule: Rule, ring: Field, marked: str, order: int) -> Terms:
    for series in _generating_functions(rule, ring, marked, order):
        slope = [c * n for n, c in enumerate(series) if n]
        log_slope = _times(slope, _power(series, -ring.one))
        yield log_slope[order - 1] * math.factorial(order - 1)


def _covariances(rule: Rule, ring: Field, both: str) -> Terms:
    for of_sum, of_first, of_second in zip(*(_cumulants(rule, ring, x, 2) for x in (both, *both))):
        yield (of_sum - of_first - of_second) / 2


def _variance_slopes(request: Request, ring: Field) -> Terms:
    """In p, or in the only parameter, which gets its value after the differentiation."""
    parameters, values = request.family.parameters, dict(request.values)
    symbol = p if p in parameters else parameters[0]
    value = ring.of(values.pop(symbol, symbol))
    for variance in _cumulants(request.family.at(values), ring, request.family.letter, 2):
        yield variance.derivative(ring.index[symbol]).substitute(ring.index[symbol], value)


def _runs(rule: Rule, ring: Field) -> Terms:
    """A run of n letters holds n - 1 neighbouring pairs. No image may be empty."""
    letters = rule.occurring()

    def mixed(parts: list[tuple[RationalFunction, Pairs]]) -> Pairs:
        total: Pairs = {}
        for weight, counts in parts:
            for word, count in counts.items():
                total[word] = total.get(word, ring.zero) + weight * count
        return total

    def inside(word: str) -> Pairs:
        return {x: ring.of(n) for x, n in Counter([*word, *map("".join, itertools.pairwise(word))]).items()}

    pieces = {a: [(ring.of(chance), word) for word, chance in rule[a].pieces] for a in letters}
    images = {
        a + b: mixed([(c * d, {u[-1] + v[0]: ring.one}) for c, u in pieces[a] for d, v in pieces[b]])
        for a, b in itertools.product(letters, repeat=2)
    }
    for a in letters:
        draws = ring.of(rule[a].draws)
        images[a] = mixed([*((draws * c, inside(word)) for c, word in pieces[a]), (draws - 1, images[a + a])])
    counts = inside(rule.start)
    while True:
        yield counts.get(rule.letter, ring.zero) - counts.get(2 * rule.letter, ring.zero)
        counts = mixed([(count, images[word]) for word, count in counts.items()])
