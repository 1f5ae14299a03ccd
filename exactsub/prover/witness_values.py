"""Show a counterexample's two values. The refutation rests on the evaluator's numbers, whatever is shown."""

from contextlib import suppress

import sympy as sp
from flint import arb, ctx, fmpq

from exactsub.kernels.balls import to_digits
from exactsub.notation.flint_conversion import from_fmpq
from exactsub.notation.from_sympy import from_sympy
from exactsub.notation.numbers import Approximation
from exactsub.notation.tree import Node
from exactsub.prover.cases import in_each
from exactsub.prover.evaluator.reals import Infinity, NoValue, Real, Unknown
from exactsub.prover.evaluator.values import PRECISE, Care, Point, value_at
from exactsub.prover.regions import Region
from exactsub.support import clock

_SECONDS = 2
_MIN_DIGITS = 2
_MAX_DIGITS = 30
_SHARPER = Care(bits=300)


def shown_value(node: Node, point: Point, value: Real | Infinity) -> sp.Expr:
    """A closed form from the prover, if it lies in the evaluator's ball; or else certified digits."""
    if isinstance(value, Infinity):
        return sp.oo if value is Infinity.PLUS else -sp.oo
    if isinstance(value, fmpq):
        return from_fmpq(value)
    there = Region({}, {}, fixed=tuple((sp.Symbol(name), from_fmpq(x)) for name, x in point.items()))
    deadline = clock.now() + _SECONDS
    forms = in_each([there], lambda normaliser: normaliser.algebra.expr(normaliser.of(node)), deadline)
    for _, exact in forms:
        if isinstance(exact, sp.Expr) and _is_closed(exact) and _lies_in(exact, value):
            return sp.expand_mul(exact, deep=False) if exact.has(sp.log) else exact
    with suppress(NoValue, Unknown):
        value = min(value, arb(value_at(node, point, _SHARPER)), key=lambda ball: ball.rad())
    accurate_digits = value.rel_accuracy_bits() * 3 // 10  # a bit is about 0.3 digits
    digits = min(max(accurate_digits, _MIN_DIGITS), _MAX_DIGITS)
    return Approximation.of(to_digits(value, digits))


def _is_closed(form: sp.Expr) -> bool:
    return not form.free_symbols and not form.has(sp.Sum, sp.Product)


def _lies_in(exact: sp.Expr, ball: arb) -> bool:
    try:
        value = value_at(from_sympy(exact), {}, PRECISE)
    except (NoValue, Unknown):
        return False
    with ctx.workprec(PRECISE.bits):
        return bool(ball.overlaps(arb(value)))
