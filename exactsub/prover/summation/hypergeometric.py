"""Terms whose ratio is a rational function of the index, written with factorials.

Below the line, a factorial of a negative integer counts as infinite. So 1/b! = (b + 1)/(b + 1)! for every b,
and a binomial needs no cases where it is zero. Above the line a factorial must have no pole, and that is
checked for the part of the range on which the form is used.
"""

from collections import defaultdict
from collections.abc import Hashable, Iterable, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

import sympy as sp

from exactsub.prover import factorials
from exactsub.prover.atoms import BinomialAtom, FactorialAtom, PowerAtom, Value
from exactsub.prover.factorials import whole_shift
from exactsub.prover.powers import falling, integer_power, power
from exactsub.prover.summation.pieces import Piece, ratio_of
from exactsub.prover.summation.spans import NotClosed, ShownSpan, Span

_MAX_SLOPE = 12
_MAX_SHIFT = 60
_MAX_FACTORIALS = 24


class Weights(NamedTuple):
    """Polynomials with H(t) = now * K(t) and H(t + 1) = next * K(t), for one K that has no pole."""

    now: Value
    next: Value


@dataclass(frozen=True)
class Kernel:
    """H(t) = ratio^t times the factorials of `above`, over those of `below`. Each argument is linear in t."""

    span: Span
    ratio: Value
    above: tuple[Value, ...]
    below: tuple[Value, ...]

    def weights(self) -> Weights:
        algebra = self.span.algebra
        now, following = algebra.one, self.ratio
        for arguments, is_above in ((self.above, True), (self.below, False)):
            for argument in arguments:
                slope = slope_of(self.span, argument)
                between = falling(algebra, argument + max(slope, 0), abs(slope))
                if (slope > 0) == is_above:
                    following *= between
                else:
                    now *= between
        return Weights(now, following)

    def at(self, position: Value) -> Value:
        algebra, variable = self.span.algebra, self.span.variable
        value = algebra.one
        for argument in self.below:
            value *= factorials.inverse_factorial(algebra, argument.substitute(variable, position))
            if not value:
                return value
        for argument in self.above:
            value *= factorials.factorial_away_from_poles(algebra, argument.substitute(variable, position))
        return value * power(algebra, self.ratio, position)

    def shown(self, shown: ShownSpan) -> sp.Expr:
        above, below = (
            sp.Mul(*(sp.factorial(sp.expand(shown.expr(x)), evaluate=False) for x in arguments))
            for arguments in (self.above, self.below)
        )
        return shown.expr(self.ratio) ** shown.expr(self.span.position) * above / below


@dataclass(frozen=True)
class Term:
    """`value` = `rational` * `kernel`, wherever the factorial of each of `guards` has no pole."""

    value: Value
    rational: Value
    kernel: Kernel
    guards: tuple[Value, ...]


def slope_of(span: Span, argument: Value) -> int:
    """It raises `NotClosed` unless the argument is a whole multiple of the index, plus what is free of it."""
    slope = (argument.substitute(span.variable, span.position + 1) - argument).constant()
    if slope is None or slope.q != 1 or abs(slope) > _MAX_SLOPE:
        raise NotClosed
    if span.varies(argument - span.position * slope):
        raise NotClosed
    return int(slope)


def as_term(span: Span, piece: Piece) -> Term:
    """It raises `NotClosed` if the piece is not hypergeometric."""
    algebra = span.algebra
    ratio = algebra.one
    above: list[Value] = []
    below: list[Value] = []
    for n, degree in piece.degrees.items():
        atom = algebra.atoms[n]
        if isinstance(atom, PowerAtom):
            ratio *= integer_power(algebra, ratio_of(span, atom), degree)
            continue
        if abs(degree) > _MAX_FACTORIALS:
            raise NotClosed
        up, down = (above, below) if degree > 0 else (below, above)
        if isinstance(atom, FactorialAtom):
            up += [atom.argument] * abs(degree)
        elif isinstance(atom, BinomialAtom):
            up += [atom.top] * abs(degree)
            down += [atom.bottom, atom.top - atom.bottom] * abs(degree)
        else:
            raise NotClosed
    rational = piece.rational * _fixed_factorials(span, above, below)
    above, below = ([x for x in arguments if slope_of(span, x)] for arguments in (above, below))
    guards = tuple(dict.fromkeys(above))
    rational *= _cancel(span, above, below)
    return Term(piece.value, rational, Kernel(span, algebra.reduced(ratio), (*above,), (*below,)), guards)


def _fixed_factorials(span: Span, above: Sequence[Value], below: Sequence[Value]) -> Value:
    """Those that are free of the index."""
    algebra = span.algebra
    value = algebra.one
    for argument in (x for x in above if not slope_of(span, x)):
        is_natural = algebra.is_whole(argument) and algebra.at_least_zero(argument)
        if not is_natural and not factorials.avoids_poles(algebra, argument):
            raise NotClosed
        value *= factorials.factorial_away_from_poles(algebra, argument)
    for argument in (x for x in below if not slope_of(span, x)):
        if not algebra.is_whole(argument) and not factorials.avoids_poles(algebra, argument):
            raise NotClosed
        value *= factorials.inverse_factorial(algebra, argument)
    return value


def _cancel(span: Span, above: list[Value], below: list[Value]) -> Value:
    """Take out each pair that differs by a whole number, and give the product of their quotients."""
    algebra = span.algebra
    quotient = algebra.one
    for top in list(above):
        bottom = next((x for x in below if _core(x) == _core(top)), None)
        if bottom is not None:
            above.remove(top)
            below.remove(bottom)
            gap = _gap(top, bottom)
            quotient *= falling(algebra, top, gap) if gap >= 0 else 1 / falling(algebra, bottom, -gap)
    return quotient


def _core(argument: Value) -> Value:
    return argument - whole_shift(argument)


def _gap(first: Value, second: Value) -> int:
    gap = whole_shift(first) - whole_shift(second)
    if abs(gap) > _MAX_SHIFT:
        raise NotClosed
    return gap


def kind_of(term: Term) -> Hashable:
    """Terms of one kind have a rational quotient."""
    kernel = term.kernel
    above, below = (tuple(map(_core, _in_order(arguments))) for arguments in (kernel.above, kernel.below))
    return kernel.ratio, above, below


def _in_order(arguments: Iterable[Value]) -> list[Value]:
    return sorted(arguments, key=lambda x: (str(_core(x).num), str(x.den), whole_shift(x)))


def over_one_kernel(terms: Sequence[Term]) -> list[Term]:
    """Terms of one kind, with the least factorials above the line and the greatest below."""
    aboves = [_in_order(term.kernel.above) for term in terms]
    belows = [_in_order(term.kernel.below) for term in terms]
    kernel = replace(
        terms[0].kernel,
        above=tuple(min(arguments, key=whole_shift) for arguments in zip(*aboves)),
        below=tuple(max(arguments, key=whole_shift) for arguments in zip(*belows)),
    )
    algebra = kernel.span.algebra
    rewritten = []
    for term, above, below in zip(terms, aboves, belows):
        rational = term.rational
        for greater, lesser in (*zip(above, kernel.above), *zip(kernel.below, below)):
            rational *= falling(algebra, greater, _gap(greater, lesser))
        rewritten.append(replace(term, rational=rational, kernel=kernel))
    return rewritten


def added_by_kind(terms: Iterable[Term]) -> list[Term]:
    kinds: dict[Hashable, list[Term]] = defaultdict(list)
    for term in terms:
        kinds[kind_of(term)].append(term)
    return [_added(over_one_kernel(kind)) for kind in kinds.values()]


def _added(terms: Sequence[Term]) -> Term:
    zero = terms[0].kernel.span.algebra.zero
    return Term(
        value=sum((term.value for term in terms), zero),
        rational=sum((term.rational for term in terms), zero),
        kernel=terms[0].kernel,
        guards=tuple(dict.fromkeys(guard for term in terms for guard in term.guards)),
    )
