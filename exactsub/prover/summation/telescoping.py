"""Check a certificate, and close a sum with it.

If G = R * H has G(t + 1) - G(t) = term(t), the sum is the difference of two values of G. That identity is one
of rational functions, so it holds wherever no factorial above the line has a pole and R has none. A few terms
at each end are written out until that is so for all the rest.
"""

from collections.abc import Iterable
from functools import partial
from itertools import product
from typing import NamedTuple

import sympy as sp

from exactsub.kernels.rational_functions import RationalFunction
from exactsub.prover.atoms import Value
from exactsub.prover.factorials import avoids_poles
from exactsub.prover.normalising import Normalising
from exactsub.prover.proof_steps import ProofStep, StepKind
from exactsub.prover.summation.gosper import Problem, solve
from exactsub.prover.summation.growth import limit_at_infinity
from exactsub.prover.summation.hypergeometric import Kernel, Term
from exactsub.prover.summation.pieces import fixed_and_varying
from exactsub.prover.summation.spans import NotClosed, ShownSpan, Span

MAX_MARGIN = 4
_SENTENCE = (
    "The term {term} is G({index} + 1) - G({index}), where the certificate G is {antidifference}. "
    "So its sum from {low} to {high} is {value}."
)
_WITH_FACTORIALS = (
    " Neither the term nor G has a pole in that range, where a factorial below the line counts as infinite "
    "at the negative integers."
)
_TO_INFINITY = " By the ratio of its consecutive values, G tends to {limit}."
_BY_CONTINUITY = " Isolated values of a real letter at which a factor has a pole follow by continuity."
_WITH_ENDS = " The terms outside that range add up to {ends}."


class Margins(NamedTuple):
    """How many terms are written out at each end."""

    first: int
    last: int


def by_telescoping(normaliser: Normalising, term: Term) -> Value:
    """It raises `NotClosed` if the term has no hypergeometric antidifference."""
    solution = solve([Problem(term.kernel, [term.rational])])
    if solution is None:
        raise NotClosed
    (certificate,) = solution.certificates
    margins = find_margins(term, [certificate])
    ends = written_out(normaliser, term, margins)
    return ends + telescoped(normaliser, term.kernel, term.rational, certificate, margins, ends)


def find_margins(term: Term, rationals: Iterable[Value]) -> Margins:
    """The narrowest within which the term has its form, and none of the `rationals` has a pole."""
    span = term.kernel.span
    divisors = []
    for rational in (term.rational, *rationals):
        fixed, varying = fixed_and_varying(span, RationalFunction(rational.den))
        divisors.append(varying)
        if rational is not term.rational:
            span.algebra.require_generic(fixed)
    lasts = [0] if span.count is None else range(MAX_MARGIN + 1)
    for first, last in sorted(product(range(MAX_MARGIN + 1), lasts), key=sum):
        if _is_regular(term, divisors[0], divisors[1:], Margins(first, last)):
            _require_terms(span, first + last)
            return Margins(first, last)
    raise NotClosed


def _is_regular(term: Term, own_divisor: Value, divisors: Iterable[Value], margins: Margins) -> bool:
    span = term.kernel.span
    algebra = span.algebra
    end = None if span.count is None else span.count - margins.last
    with span.with_count(end).running(margins.first):
        if not all(avoids_poles(algebra, guard) for guard in term.guards):
            return False
        if not algebra.is_known_generic(own_divisor):
            return False
    # The antidifference is needed one step past the last term.
    with span.with_count(None if end is None else end + 1).running(margins.first):
        no_poles = all(avoids_poles(algebra, argument) for argument in term.kernel.above)
        return no_poles and all(map(algebra.is_known_generic, divisors))


def _require_terms(span: Span, least: int) -> None:
    """Each smaller count becomes a case, in which the sum is written out."""
    if span.count is None:
        return
    for count in range(least):
        if span.algebra.sign(span.count - count) <= 0:
            raise NotClosed


def written_out(normaliser: Normalising, term: Term, margins: Margins) -> Value:
    span = term.kernel.span
    positions = [span.algebra.one * n for n in range(margins.first)]
    if span.count is not None:
        positions += [span.count - 1 - n for n in range(margins.last)]
    return sum((normaliser.substituted(term.value, span.index, x) for x in positions), span.algebra.zero)


def telescoped(
    normaliser: Normalising,
    kernel: Kernel,
    rational: Value,
    certificate: Value,
    margins: Margins,
    ends: Value,
) -> Value:
    """The sum of rational * kernel within the margins. `ends`, the sum outside them, is only shown."""
    span = kernel.span
    algebra, variable = span.algebra, span.variable
    now, following = kernel.weights()
    difference = certificate.substitute(variable, span.position + 1) * following - certificate * now
    if not algebra.is_zero(difference - rational * now):
        raise NotClosed
    if not rational:
        return algebra.zero

    def antidifference(position: Value) -> Value:
        factor = certificate.substitute(variable, position)
        return factor * kernel.at(position) if factor else factor

    if span.count is None:
        value = limit_at_infinity(kernel, certificate)
    else:
        value = antidifference(span.count - margins.last)
    value -= antidifference(algebra.one * margins.first)
    normaliser.methods.add("telescoping by a checked certificate")
    normaliser.record(partial(_step, span.shown(), kernel, rational, certificate, margins, value, ends))
    return value


def _step(
    shown: ShownSpan,
    kernel: Kernel,
    rational: Value,
    certificate: Value,
    margins: Margins,
    value: Value,
    ends: Value,
) -> ProofStep:
    formulas: dict[str, sp.Expr] = {
        "term": shown.expr(rational) * kernel.shown(shown),
        "antidifference": shown.expr(certificate) * kernel.shown(shown),
        "index": shown.letter,
        "low": shown.limit(margins.first),
        "high": shown.last - margins.last,
        "value": shown.expr(value),
    }
    sentence = _SENTENCE
    if kernel.above or kernel.below:
        sentence += _WITH_FACTORIALS
        formulas["certificate"] = shown.expr(certificate / rational)
    if kernel.span.count is None:
        sentence += _TO_INFINITY
        formulas["limit"] = shown.expr(limit_at_infinity(kernel, certificate))
    algebra = kernel.span.algebra
    with_poles = (RationalFunction(certificate.den), *kernel.above)
    if any(not algebra.symbols(x.variables()).isdisjoint(algebra.region.intervals) for x in with_poles):
        sentence += _BY_CONTINUITY
    if any(margins):
        sentence += _WITH_ENDS
        formulas["ends"] = shown.expr(ends)
    return ProofStep(StepKind.TELESCOPING, sentence, formulas)
