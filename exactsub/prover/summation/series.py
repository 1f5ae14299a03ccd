"""Close a hypergeometric series, as multiples of standard series plus a part that telescopes."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import partial

import sympy as sp

from exactsub.kernels.rational_functions import RationalFunction
from exactsub.prover.atoms import Value
from exactsub.prover.normalising import Normalising
from exactsub.prover.powers import falling
from exactsub.prover.proof_steps import ProofStep, StepKind
from exactsub.prover.summation.gosper import Problem, leading_coefficient, second_coefficient, solve
from exactsub.prover.summation.hypergeometric import Kernel, Term
from exactsub.prover.summation.spans import NotClosed, ShownSpan
from exactsub.prover.summation.standard_series import StandardSeries, standard_series
from exactsub.prover.summation.telescoping import (
    MAX_MARGIN,
    Margins,
    find_margins,
    telescoped,
    written_out,
)

_MAX_SHIFT = 40


@dataclass(frozen=True)
class _Match:
    """From some first term on, rational * kernel is a multiple of a standard series, whose sum is `total`."""

    series: StandardSeries
    rational: Value
    total: Value
    argument: Value


def by_standard_series(normaliser: Normalising, term: Term) -> Value:
    """It raises `NotClosed` if the term is of no such family."""
    first = find_margins(term, []).first
    while first <= MAX_MARGIN:
        matches = list(_matches(term.kernel, first))
        solution = solve([Problem(term.kernel, [*(match.rational for match in matches), term.rational])])
        if solution is None:
            break
        used = [(match, -weight) for match, weight in zip(matches, solution.weights) if weight]
        (certificate,) = solution.certificates
        needed = find_margins(
            term, [certificate, *(x for match, weight in used for x in (match.rational, weight))]
        )
        if needed.first <= first:
            return _total(normaliser, term, used, certificate, Margins(first, 0))
        first += 1
    raise NotClosed


def _total(
    normaliser: Normalising,
    term: Term,
    used: Sequence[tuple[_Match, Value]],
    certificate: Value,
    margins: Margins,
) -> Value:
    kernel, span = term.kernel, term.kernel.span
    first = span.algebra.one * margins.first
    total = ends = written_out(normaliser, term, margins)
    rest = term.rational
    for match, weight in used:
        part = weight * match.rational
        value = part.substitute(span.variable, first) * kernel.at(first) * match.total
        normaliser.methods.add(match.series.name)
        normaliser.record(partial(_step, span.shown(), kernel, match, part, margins.first, value))
        total += value
        rest -= part
    if rest:
        normaliser.record(partial(_rest_step, span.shown(), term.value, kernel, rest))
    return total + telescoped(normaliser, kernel, rest, certificate, margins, ends)


def _matches(kernel: Kernel, first: int) -> Iterator[_Match]:
    span = kernel.span
    now, following = kernel.weights()
    x = span.algebra.reduced(leading_coefficient(span, following) / leading_coefficient(span, now))
    above, below = _offsets(kernel, following), _offsets(kernel, now)
    exponents = [a + first for a in above if not span.algebra.is_whole(a) or a.variables()]
    for series in standard_series(span.algebra, x, list(dict.fromkeys(exponents))):
        wanted_above, wanted_below = (
            [x.lift(a) - first for a in each] for each in (series.above, series.below)
        )
        rational = _with_ratio(kernel, wanted_above + below, wanted_below + above)
        if rational is None or not _obeys(kernel, rational, series, x, first):
            continue
        if (total := series.total()) is not None:
            yield _Match(series, rational, total, x)


def _offsets(kernel: Kernel, polynomial: Value) -> list[Value]:
    """The a of each of its factors t + a."""
    span = kernel.span
    _, factors = span.algebra.factors(polynomial)
    linear = [(RationalFunction(factor), n) for factor, n in factors if factor.degrees()[span.variable] > 0]
    return [second_coefficient(span, factor) for factor, n in linear for _ in range(n)]


def _with_ratio(kernel: Kernel, above: list[Value], below: list[Value]) -> Value | None:
    """A rational r for which r(t + 1)/r(t) is the product of each t + a above, over each t + b below."""
    span = kernel.span
    rational, t = span.algebra.one, span.position
    for a in above:
        gaps = [(int(x), b) for b in below if (x := (a - b).constant()) is not None and x.q == 1]
        if not gaps:
            return None
        gap, b = min(gaps, key=lambda pair: abs(pair[0]))
        if abs(gap) > _MAX_SHIFT:
            return None
        below.remove(b)
        rational *= (
            falling(span.algebra, t + a - 1, gap) if gap >= 0 else 1 / falling(span.algebra, t + b - 1, -gap)
        )
    return None if below else rational


def _obeys(kernel: Kernel, rational: Value, series: StandardSeries, x: Value, first: int) -> bool:
    """The check that rational * kernel has the recurrence of the series."""
    span = kernel.span
    now, following = kernel.weights()
    left = rational.substitute(span.variable, span.position + 1) * following
    right = rational * now * x
    for b in series.below:
        left *= span.position - first + b
    for a in series.above:
        right *= span.position - first + a
    return span.algebra.is_zero(left - right)


def _rest_step(shown: ShownSpan, term: Value, kernel: Kernel, rest: Value) -> ProofStep:
    formulas = {"term": shown.expr(term), "rest": shown.expr(rest) * kernel.shown(shown)}
    return ProofStep(StepKind.LINEARITY, "What that leaves of the term {term} is {rest}.", formulas)


def _step(
    shown: ShownSpan, kernel: Kernel, match: _Match, part: Value, first: int, value: Value
) -> ProofStep:
    formulas: dict[str, sp.Expr | str] = {
        "term": shown.expr(part) * kernel.shown(shown),
        "index": shown.letter,
        "low": shown.limit(first),
        "series": match.series.name,
        "condition": match.series.condition,
        "argument": shown.expr(match.argument),
        "value": shown.expr(value),
    }
    sentence = (
        "The sum of {term} over {index} from {low} on is a multiple of {series} at x = {argument}, which "
        "converges {condition}. It is {value}."
    )
    return ProofStep(StepKind.SERIES, sentence, formulas)
