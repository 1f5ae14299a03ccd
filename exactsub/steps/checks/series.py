"""Check that a polynomial in 1/i is the start of the series of a root."""

import sympy as sp

from exactsub.notation.field import Field, NotRational
from exactsub.notation.symbols import i, p
from exactsub.prover.verdicts import Verdict
from exactsub.rules.rule import Rule
from exactsub.steps.checks.outcomes import all_of, equal, exactly, outcome


def is_series_of_root(stated: sp.Expr, equation: sp.Expr, order: int, rule: Rule) -> Verdict:
    """`equation` is Q, a polynomial in p and i of size i. The root is the one that tends to 1.

    At a simple root, an error of size 1/i^n in the series leaves a residual of that size in Q/i.
    """
    method = f"the order of the residual: the series starts at 1, and leaves Q/i of order 1/i^{order + 1}"
    small = sp.Dummy("epsilon")
    ring = Field([small, p, *rule.length_symbols])
    try:
        series, scaled = (ring.of(x.subs(i, 1 / small)) for x in (stated, equation / i))
    except NotRational:
        return outcome("undecided", method, "it is no rational function of i and k")
    if series.den.degrees()[0] > 0 or series.num.degrees()[0] > order or 1 in series.variables():
        return exactly(False, f"it must be a polynomial in 1/i of degree at most {order}")
    residual = scaled.substitute(1, series)
    starts_at_one = series.substitute(0, ring.zero) == 1
    small_enough = residual.den.degrees()[0] == 0 and all(n > order for n in residual.coefficients(0))
    slope = ring.factored(scaled.derivative(1).substitute(1, ring.one).substitute(0, ring.zero))
    simple = equal(sp.Piecewise((0, sp.Eq(slope, 0)), (1, True)), sp.S.One, rule, "the root is simple")
    return all_of(exactly(starts_at_one and small_enough, method), simple)
