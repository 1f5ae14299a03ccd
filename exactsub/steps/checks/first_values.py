"""The first values of the sequences that have closed forms, by routes that the quantities do not take."""

import itertools
import math
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, field

import sympy as sp

from exactsub.catalogue import registry
from exactsub.catalogue.quantity import Quantity
from exactsub.catalogue.request import Request
from exactsub.kernels.rational_functions import RationalFunction
from exactsub.notation.field import Field
from exactsub.notation.symbols import p
from exactsub.rules.rule import Rule
from exactsub.steps.checks.moment_series import Terms, central_moments, covariances, cumulants, moments
from exactsub.steps.checks.neighbouring_pairs import expected_runs

_GENERATING_FUNCTION = "the moment generating function"


@dataclass
class FirstValues:
    """The sequence is known to obey some linear recurrence of order at most `order_bound`."""

    ring: Field
    order_bound: int
    route: str
    source: Iterator[RationalFunction]
    _known: list[RationalFunction] = field(default_factory=list, init=False)

    def first(self, count: int) -> list[RationalFunction]:
        missing = max(count - len(self._known), 0)
        self._known += itertools.islice(self.source, missing)
        return self._known[:count]


def _ring(request: Request) -> Field:
    return Field(dict.fromkeys([*request.rule.symbols, *request.family.symbols]))


def _order_bound(rule: Rule, marked: str, order: int) -> int:
    """The number of joint moments, up to this order, of the letters that can produce a marked one."""
    joint_moments = math.comb(order + len(rule.ancestors(marked)), order) - 1
    return max(joint_moments, 1)


def _of_count(
    statistic: Callable[[Rule, Field, str, int], Terms], request: Request, marked: str, order: int
) -> FirstValues:
    rule, ring = request.rule, _ring(request)
    terms = statistic(rule, ring, marked, order)
    return FirstValues(ring, _order_bound(rule, marked, order), _GENERATING_FUNCTION, terms)


def _zeros_means(request: Request) -> FirstValues:
    others = request.rule.letters.replace(request.rule.letter, "")
    return _of_count(cumulants, request, others, order=1)


def _covariances(request: Request) -> FirstValues:
    rule, ring = request.rule, _ring(request)
    first, second = rule.letter, rule.counting(request.other_letter).letter
    terms = covariances(rule, ring, first, second)
    return FirstValues(ring, _order_bound(rule, first + second, 2), _GENERATING_FUNCTION, terms)


def _variance_slopes(request: Request) -> FirstValues:
    """In p, or in the only parameter, which gets its value after the differentiation."""
    family, ring = request.family, _ring(request)

    def slopes() -> Terms:
        values = dict(request.values)
        symbol = p if p in family.parameters else family.parameters[0]
        variable, value = ring.index[symbol], ring.of(values.pop(symbol, symbol))
        for variance in cumulants(family.at(values), ring, family.letter, 2):
            yield variance.derivative(variable).substitute(variable, value)

    bound = 2 * _order_bound(family, family.letter, 2)  # differentiating doubles each root of the recurrence
    return FirstValues(ring, bound, _GENERATING_FUNCTION, slopes())


def _runs(request: Request) -> FirstValues:
    rule, ring = request.rule, _ring(request)
    letters = len(rule.occurring())
    short_words = letters + letters**2
    return FirstValues(ring, short_words, "the count of neighbouring pairs", expected_runs(rule, ring))


# A quantity with a `sequence` has a derivation in steps only if it is here. `r` is the `Request`.
SECOND_ROUTES: Mapping[Quantity[sp.Expr], Callable[[Request], FirstValues]] = {
    registry.MEAN: lambda r: _of_count(cumulants, r, r.rule.letter, order=1),
    registry.ZEROS_MEAN: _zeros_means,
    registry.MOMENT: lambda r: _of_count(moments, r, r.rule.letter, r.order),
    registry.CENTRAL_MOMENT: lambda r: _of_count(central_moments, r, r.rule.letter, r.order),
    registry.CUMULANT: lambda r: _of_count(cumulants, r, r.rule.letter, r.order),
    registry.VARIANCE: lambda r: _of_count(cumulants, r, r.rule.letter, order=2),
    registry.VARIANCE_DERIVATIVE: _variance_slopes,
    registry.COVARIANCE: _covariances,
    registry.RUNS: _runs,
}
