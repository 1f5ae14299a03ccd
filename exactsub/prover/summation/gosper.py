"""Search for certificates, by Gosper's algorithm with Zeilberger's parameters. Nothing here is trusted."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

from exactsub.kernels.rational_functions import RationalFunction
from exactsub.prover.algebra import Algebra
from exactsub.prover.atoms import Value
from exactsub.prover.summation.hypergeometric import Kernel
from exactsub.prover.summation.spans import Span

_MAX_DEGREE = 40
_MAX_SHIFT = 40


class Problem(NamedTuple):
    """To make the sum of c_i * rationals[i] * kernel the difference of R * kernel, for a rational R."""

    kernel: Kernel
    rationals: Sequence[Value]


class Solution(NamedTuple):
    weights: list[Value]  # the c_i, of which the last is 1
    certificates: list[Value]  # the R of each problem


def solve(problems: Sequence[Problem]) -> Solution | None:
    """With the same weights in all the problems."""
    algebra = problems[0].kernel.span.algebra
    equations = [_equation(problem) for problem in problems]
    if any(len(equation.columns) > _MAX_DEGREE for equation in equations):
        return None
    unknowns = sum(len(equation.columns) for equation in equations)
    rows = []
    before = 0
    for equation in equations:
        after = unknowns - before - len(equation.columns)
        columns = [algebra.zero] * before + equation.columns + [algebra.zero] * after + equation.targets
        by_degree = [column.coefficients(equation.span.variable) for column in columns]
        for degree in sorted(set().union(*by_degree), reverse=True):
            rows.append([column.get(degree, algebra.zero) for column in by_degree])
        before += len(equation.columns)
    vector = _null_vector(algebra, rows, unknowns + len(problems[0].rationals))
    if vector is None:
        return None
    certificates = []
    for equation in equations:
        t, size = equation.span.position, len(equation.columns)
        polynomial = sum((c * t**degree for degree, c in enumerate(vector[:size])), algebra.zero)
        certificates.append(polynomial * equation.scale)
        vector = vector[size:]
    return Solution(vector, certificates)


@dataclass(frozen=True)
class _Equation:
    """a(t) x(t + 1) - b(t - 1) x(t) = c(t) p(t), for a polynomial x. Then R is `scale` times x."""

    span: Span
    columns: list[Value]  # the left side, for x = 1, t, t^2, ...
    targets: list[Value]  # minus the right side, for each weight
    scale: Value


def _equation(problem: Problem) -> _Equation:
    span = problem.kernel.span
    t, variable = span.position, span.variable
    common = span.algebra.one
    for rational in problem.rationals:
        common *= RationalFunction((rational * common).den)
    weights = problem.kernel.weights()
    a, b, c = _normal_form(span, weights.next / weights.now * common / common.substitute(variable, t + 1))
    b = b.substitute(variable, t - 1)
    targets = [-rational * common * c for rational in problem.rationals]
    degree = _degree_bound(span, a, b, max(degree_in(span, target) for target in targets))
    columns = [a * (t + 1) ** n - b * t**n for n in range(min(degree, _MAX_DEGREE) + 1)]
    return _Equation(span, columns, targets, b / (c * common))


def _normal_form(span: Span, ratio: Value) -> tuple[Value, Value, Value]:
    """Polynomials with ratio = a(t)/b(t) * c(t + 1)/c(t), and no factor of a a forward shift of one of b."""
    t, variable = span.position, span.variable
    _, factors = span.algebra.factors(ratio)
    varying = [(RationalFunction(factor), n) for factor, n in factors if factor.degrees()[variable] > 0]
    tops = [factor for factor, n in varying for _ in range(n)]
    bottoms = [factor for factor, n in varying for _ in range(-n)]
    c = span.algebra.one
    for top in tops:
        shifts = [(shift, x) for x in bottoms if (shift := shift_between(span, top, x)) and shift > 0]
        if shifts:
            shift, bottom = min(shifts, key=lambda pair: pair[0])
            bottoms.remove(bottom)
            for step in range(1, shift + 1):
                c *= top.substitute(variable, t - step)
    rest = ratio * c / c.substitute(variable, t + 1)
    return RationalFunction(rest.num), RationalFunction(rest.den), c


def shift_between(span: Span, first: Value, second: Value) -> int | None:
    """The h for which the polynomial first(t) is a multiple of second(t + h), if it is small and whole."""
    degree = degree_in(span, first)
    if degree != degree_in(span, second):
        return None
    shift = ((second_coefficient(span, first) - second_coefficient(span, second)) / degree).constant()
    if shift is None or shift.q != 1 or abs(shift) > _MAX_SHIFT:
        return None
    moved = second.substitute(span.variable, span.position + shift)
    return None if span.varies(first / moved) else int(shift)


def degree_in(span: Span, value: Value) -> int:
    """Of a rational function of the index: that of the numerator, less that of the denominator."""
    return int(value.num.degrees()[span.variable] - value.den.degrees()[span.variable])


def leading_coefficient(span: Span, polynomial: Value) -> Value:
    return polynomial.coefficients(span.variable)[degree_in(span, polynomial)]


def second_coefficient(span: Span, polynomial: Value) -> Value:
    """The one after the leading coefficient, once that is made 1."""
    second = polynomial.coefficients(span.variable).get(degree_in(span, polynomial) - 1, span.algebra.zero)
    return second / leading_coefficient(span, polynomial)


def _degree_bound(span: Span, a: Value, b: Value, target: int) -> int:
    degree = max(degree_in(span, a), degree_in(span, b))
    if degree_in(span, span.algebra.reduced(a - b)) == degree:
        return target - degree
    # The leading terms cancel. For one degree of x, the next ones do too.
    special = (second_coefficient(span, b) - second_coefficient(span, a)).constant()
    is_a_degree = special is not None and special.q == 1 and special <= _MAX_DEGREE
    return max(target - degree + 1, int(special) if special is not None and is_a_degree else 0)


def _null_vector(algebra: Algebra, rows: list[list[Value]], width: int) -> list[Value] | None:
    """One whose last entry is 1, with 0 wherever else there is a choice."""
    pivots: list[tuple[int, list[Value]]] = []
    for column in range(width):
        candidates = [row for row in rows if algebra.reduced(row[column])]
        if not candidates:
            continue
        if column == width - 1:
            return None
        chosen = min(candidates, key=lambda row: sum(len(x.num) + len(x.den) - 1 for x in row))
        pivot = [algebra.reduced(entry / chosen[column]) for entry in chosen]
        pivots.append((column, pivot))
        rows = [_cleared(algebra, row, pivot, column) for row in rows if row is not chosen]
    vector = [algebra.zero] * (width - 1) + [algebra.one]
    for column, pivot in reversed(pivots):
        later = zip(pivot[column + 1 :], vector[column + 1 :])
        vector[column] = algebra.reduced(-sum((a * b for a, b in later), algebra.zero))
    return vector


def _cleared(algebra: Algebra, row: list[Value], pivot: list[Value], column: int) -> list[Value]:
    algebra.check_time()
    if not row[column]:
        return row
    return [entry - algebra.times(row[column], other) if other else entry for entry, other in zip(row, pivot)]
