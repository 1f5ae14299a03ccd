"""Search for a recurrence that removes the sums from a goal. Nothing here is trusted."""

from collections import defaultdict
from collections.abc import Hashable, Sequence
from dataclasses import dataclass, replace

import sympy as sp

from exactsub.kernels.rational_functions import RationalFunction
from exactsub.kernels.real_roots import RealRoot
from exactsub.notation import tree
from exactsub.prover.algebra import Algebra
from exactsub.prover.atoms import FactorialAtom, RangeAtom, Value
from exactsub.prover.induction.goals import Goal
from exactsub.prover.normal_form import Normaliser
from exactsub.prover.obstacles import EmptyRegion, OutOfVariables, Split, Undecidable, Undefined
from exactsub.prover.regions import Region
from exactsub.prover.showing import shown
from exactsub.prover.summation.gosper import Problem, solve
from exactsub.prover.summation.hypergeometric import Term, as_term, kind_of, over_one_kernel
from exactsub.prover.summation.pieces import pieces_of
from exactsub.prover.summation.relating import aligned, by_range, linear_parts, range_atoms, span_of
from exactsub.prover.summation.spans import NotClosed

_CAPACITIES = (32, 128)


@dataclass(frozen=True)
class Recurrence:
    """The sum of coefficients[i] * difference(name + i) should be zero."""

    name: str
    coefficients: tuple[sp.Expr, ...]
    roots: tuple[sp.Expr, ...]  # the values of the name at which the last coefficient may vanish

    @property
    def order(self) -> int:
        return len(self.coefficients) - 1


@dataclass(frozen=True)
class Residues:
    """The goal has another form for each remainder of the name."""

    name: str
    modulus: int


class _Hopeful(Algebra):
    """It makes no cases: a sign that is not known is taken as positive, so that no binomial is zero."""

    _hoping = True

    def sign(self, value: Value) -> int:
        try:
            return super().sign(value)
        except Split as split:
            if not self._hoping or split.modulus or not split.symbols.isdisjoint(self.indices):
                raise
            return 1

    def known_sign(self, value: Value) -> int | None:
        hoping, self._hoping = self._hoping, False
        try:
            return super().known_sign(value)
        finally:
            self._hoping = hoping

    def is_known_nonnegative(self, value: Value) -> bool:
        hoping, self._hoping = self._hoping, False
        try:
            return super().is_known_nonnegative(value)
        finally:
            self._hoping = hoping

    def require_generic(self, value: Value) -> None:
        if self.has_index(value):
            super().require_generic(value)


def propose(goal: Goal, name: str, order: int, deadline: float) -> Recurrence | Residues | None:
    for capacity in _CAPACITIES:
        try:
            return _recurrence(
                Normaliser(_broad_region(goal), capacity, deadline, _Hopeful), goal, name, order
            )
        except OutOfVariables:
            continue
        except Split as split:
            names = [symbol.name for symbol in split.symbols if symbol.name in goal.whole_names]
            return Residues(names[0], split.modulus) if split.modulus and names else None
        except (Undecidable, Undefined, EmptyRegion, NotClosed, ZeroDivisionError):
            break
    return None


def _broad_region(goal: Goal) -> Region:
    """One that has the names' ranges, and none of the conditions."""
    lower, intervals = {}, {}
    for name, span in goal.domain.ranges.items():
        if span.whole:
            lower[sp.Symbol(name)] = max(int(span.low or 0), 0)
        else:
            low, high = (None if end is None else RealRoot.at(end) for end in (span.low, span.high))
            is_a_point = span.low is not None and span.low == span.high
            intervals[sp.Symbol(name)] = (None, None) if is_a_point else (low, high)
    return Region(lower, intervals)


def _recurrence(normaliser: Normaliser, goal: Goal, name: str, order: int) -> Recurrence | None:
    algebra, symbol = normaliser.algebra, sp.Symbol(name)
    shifts = (tree.Add((tree.Name(name), tree.number(n))) for n in range(order + 1))
    values = aligned(normaliser, [normaliser.of(tree.At(goal.difference, name, x)) for x in shifts])
    atoms = range_atoms(algebra, values)
    definite = {n: x for n, x in atoms.items() if x.is_sum and symbol in algebra.symbols(x.term.variables())}
    if definite:
        weights = _by_creative_telescoping(algebra, values, definite)
    else:
        weights = _cancelling(algebra, symbol, values) if order == 1 else None
    if weights is None or not weights[-1] or range_atoms(algebra, weights):
        return None
    weights = _without_denominators(weights)
    return Recurrence(name, tuple(shown(algebra, x) for x in weights), _roots(algebra, weights[-1], symbol))


def _by_creative_telescoping(
    algebra: Algebra, values: Sequence[Value], definite: dict[int, RangeAtom]
) -> list[Value] | None:
    """Zeilberger's algorithm, for all the sums at once."""
    problems = []
    for group in by_range(definite):
        span = span_of(algebra, next(iter(group.values())))
        kinds: dict[Hashable, list[tuple[int, Term]]] = defaultdict(list)
        for shift, value in enumerate(values):
            coefficients, _ = linear_parts(value, list(group))
            for n, coefficient in coefficients.items():
                for piece in pieces_of(span, group[n].term):
                    term = as_term(span, piece)
                    kinds[kind_of(term)].append((shift, replace(term, rational=term.rational * coefficient)))
        for kind in kinds.values():
            terms = over_one_kernel([term for _, term in kind])
            rationals = [algebra.zero] * len(values)
            for (shift, _), term in zip(kind, terms):
                rationals[shift] += term.rational
            problems.append(Problem(terms[0].kernel, rationals))
    solution = solve(problems) if problems else None
    return None if solution is None else solution.weights


def _cancelling(algebra: Algebra, symbol: sp.Symbol, values: Sequence[Value]) -> list[Value] | None:
    """Weights that remove the most involved sum or product; or, if there is none, a product of factorials."""
    numbers = sorted(set().union(*(value.variables() for value in values)))
    moving = [n for n in numbers if symbol in algebra.symbols({n})]
    hard = [n for n in moving if isinstance(algebra.atoms[n], RangeAtom)]
    hard = hard or [n for n in moving if isinstance(algebra.atoms[n], FactorialAtom)]
    hard.sort(key=lambda n: -len(str(algebra.atoms[n].meaning)))
    if not hard:
        return None
    leading = []
    for value in values:
        top, bottom = (RationalFunction(part).by_powers(hard) for part in (value.num, value.den))
        leading.append(top[max(top)] / bottom[max(bottom)] if top else value)
    return [-leading[1], leading[0]]


def _without_denominators(weights: Sequence[Value]) -> list[Value]:
    scaled = [weight / weights[-1] for weight in weights]
    for n in range(len(scaled)):
        denominator = RationalFunction(scaled[n].den)
        scaled = [weight * denominator for weight in scaled]
    return scaled


def _roots(algebra: Algebra, leading: Value, symbol: sp.Symbol) -> tuple[sp.Expr, ...]:
    """Those of its factors that can be solved for the symbol. The check finds out if there are others."""
    roots = []
    (variable,) = algebra.symbol(symbol).variables()
    for factor, _ in algebra.factors(leading)[1]:
        value = RationalFunction(factor)
        if algebra.is_never_zero(factor) or algebra.has_isolated_zeros(factor) or algebra.known_sign(value):
            continue
        slope = value.derivative(variable).constant()
        if (
            slope not in (1, -1)
            or not algebra.is_whole(value)
            or not all(map(algebra.is_symbol, value.variables()))
        ):
            continue  # the domain's conditions may still exclude its zeros
        roots.append(algebra.expr(algebra.generators[variable] - value * slope))
    return tuple(roots)
