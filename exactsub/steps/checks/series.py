"""Check that a polynomial in 1/i is the start of the series of a root."""

import sympy as sp

from exactsub.kernels.rational_functions import RationalFunction
from exactsub.notation.field import Field, NotRational
from exactsub.notation.symbols import i, p
from exactsub.prover.verdicts import Verdict
from exactsub.rules.rule import Rule
from exactsub.steps.checks.outcomes import all_of, equal, exactly, refuted, undecided

_SMALL, _P = 0, 1  # the places of 1/i and p among the variables of the ring


def is_series_of_root(stated: sp.Expr, equation: sp.Expr, order: int, rule: Rule) -> Verdict:
    """`equation` is Q, a polynomial in p and i of size i. The root is the one that tends to 1.

    At a simple root, an error of size 1/i^n in the series leaves a residual of that size in Q/i.
    """
    method = f"the order of the residual: the series starts at 1, and leaves Q/i of order 1/i^{order + 1}"
    small = sp.Dummy("epsilon")
    ring = Field([small, p, *rule.length_symbols])
    try:
        series = ring.of(stated.subs(i, 1 / small))
        scaled = ring.of((equation / i).subs(i, 1 / small))
    except NotRational:
        return undecided(method, "it is no rational function of i and k")
    if not _is_polynomial(series) or series.num.degrees()[_SMALL] > order or _P in series.variables():
        return refuted(f"it must be a polynomial in 1/i of degree at most {order}")
    starts_at_one = series.substitute(_SMALL, ring.zero) == 1
    residual = scaled.substitute(_P, series)
    small_enough = _is_polynomial(residual) and all(n > order for n in residual.coefficients(_SMALL))
    slope = ring.factored(scaled.derivative(_P).substitute(_P, ring.one).substitute(_SMALL, ring.zero))
    simple = equal(sp.Piecewise((0, sp.Eq(slope, 0)), (1, True)), sp.S.One, rule, "the root is simple")
    return all_of(exactly(starts_at_one and small_enough, method), simple)


def _is_polynomial(value: RationalFunction) -> bool:
    """In 1/i."""
    return value.den.degrees()[_SMALL] == 0
