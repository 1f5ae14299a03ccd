"""The routes that take more than one call: chiefly to digits, where rounding the exact value is too slow."""

from collections.abc import Callable
from functools import partial

import sympy as sp
from flint import arb

from exactsub.catalogue.request import Request
from exactsub.catalogue.rounding import ROOT_DIGITS, rounded
from exactsub.catalogue.shapes import Bounded
from exactsub.notation.numbers import Approximation, approximate, certified
from exactsub.quantities import distribution, entropy, geometry, long_entropy, long_run, moments
from exactsub.quantities.bounds import Bounds
from exactsub.quantities.closed_forms.recurrences import Recurrence
from exactsub.quantities.distribution import Distribution
from exactsub.rules.rule import Rule

# Up to these sizes the exact value is cheap. Only it can show a true zero, or a quotient's pole.
_EXACT_ITERATIONS = 64
_EXACT_WORD_LENGTH = 64


def ratio_digits(request: Request) -> sp.Expr:
    rule = request.rule
    return _quotient_digits(request, moments.moment(rule), moments.others_mean(rule), moments.ratio)


def dispersion_digits(request: Request) -> sp.Expr:
    rule = request.rule
    return _quotient_digits(request, moments.variance(rule), moments.moment(rule), moments.dispersion)


def _quotient_digits(
    request: Request, top: Recurrence, bottom: Recurrence, exact: Callable[[Rule, sp.Expr], sp.Expr]
) -> sp.Expr:
    n = request.n
    if n <= _EXACT_ITERATIONS or not bottom.transform:
        return rounded(exact(request.rule, request.i), request.places)
    return certified(lambda bits: top.enclose(n) / bottom.enclose(n), request.places, 4 * n.bit_length())


def exact_entropy(request: Request) -> sp.Expr:
    if request.for_printing and long_entropy.is_long(request.rule, request.number_or_limit):
        return long_entropy.entropy(request.rule, request.n)
    return entropy.entropy(request.rule, request.number_or_limit)


def exact_increment(request: Request) -> sp.Expr:
    if request.for_printing and long_entropy.is_long(request.rule, request.number_or_limit + 1):
        return long_entropy.increment(request.rule, request.n)
    return entropy.entropy_increment(request.rule, request.number_or_limit)


def entropy_digits(request: Request) -> Approximation:
    return certified(lambda bits: entropy.entropy_ball(request.rule, request.n, bits), request.places)


def increment_digits(request: Request) -> Approximation:
    rule, n = request.rule, request.n
    length = rule.fixed_length(n + 1)
    if length is None or length <= _EXACT_WORD_LENGTH:
        return approximate(entropy.entropy_increment(rule, request.i), request.places)

    def enclosure(bits: int) -> arb:
        return entropy.entropy_ball(rule, n + 1, bits) - entropy.entropy_ball(rule, n, bits)

    return certified(enclosure, request.places, n.bit_length())


def runs_digits(request: Request) -> Approximation:
    if geometry.has_empty_image(request.rule):
        return approximate(exact_runs(request), request.places)
    return geometry.runs(request.rule).digits(request.n, request.places)


def exact_runs(request: Request) -> sp.Expr:
    """An empty image joins runs, and then no recurrence counts them."""
    if request.i.is_Integer and geometry.has_empty_image(request.rule):
        return sp.factor(sp.Add(*geometry.run_lengths(request.rule, request.n)))
    return geometry.runs(request.rule).at(request.i)


def total_progeny(request: Request) -> sp.Expr:
    if request.asks_for_moment:
        return long_run.total_progeny_moment(request.rule, request.order)
    return long_run.total_progeny_chance(request.rule, request.count)


def total_progeny_digits(request: Request) -> sp.Expr:
    if request.asks_for_moment:
        return rounded(total_progeny(request), request.places)
    return long_run.total_progeny_digits(request.rule, request.whole_count, request.places)


def extinction_time(request: Request) -> sp.Expr:
    if request.asks_for_moment:
        return long_run.extinction_time_moment(request.rule, request.order)
    return long_run.extinction_time_chance(request.rule, request.count)


def extinction_time_digits(request: Request) -> sp.Expr:
    if request.asks_for_moment:
        return long_run.extinction_time_moment_digits(request.rule, request.order, request.places)
    return long_run.extinction_time_digits(request.rule, request.whole_count, request.places)


def law(request: Request) -> Distribution:
    if request.last is None and request.for_printing:
        return distribution.distribution_for_printing(request.rule, request.n, request.in_q)
    if request.last is None:
        return distribution.distribution(request.rule, request.n, request.in_q, request.read_all)
    return distribution.first_entries(request.rule, request.n, request.last, request.in_q)


def bounded_entropy(find: Callable[[Rule, int | None, int], Bounds], request: Request) -> Bounds:
    bounds = find(request.rule, request.level, request.digits or ROOT_DIGITS)
    if request.digits is None or bounds.value is None:
        return bounds
    if bounds.value.free_symbols:
        request.rule.require_numbers("--digits")
    return Bounded(bounds).converted(partial(rounded, digits=request.places))
