"""A coefficient of a Laurent series, within one region.

The body's normal form is found for small positive values of the variable, and must hold for negative ones.
A coefficient of a given order comes from truncated series, and any other from standard series.
"""

from collections.abc import Sequence
from functools import partial

import sympy as sp

from exactsub.notation import tree
from exactsub.prover.algebra import Algebra
from exactsub.prover.atoms import Value
from exactsub.prover.coefficients.decomposing import Decomposer
from exactsub.prover.coefficients.standard_series import Term, coefficient_of_term
from exactsub.prover.coefficients.truncated import Truncator
from exactsub.prover.limits.moving import Motion, eventual_value, moving_symbol
from exactsub.prover.normalising import Normalising
from exactsub.prover.obstacles import DividesByZero, Infinite, Undecidable, Undefined
from exactsub.prover.proof_steps import ProofStep, Shown, StepKind

_NO_SERIES = "a coefficient is taken of a formula that is not shown to have a Laurent series at 0"


def coefficient_of(normaliser: Normalising, node: tree.Coefficient) -> Value:
    algebra = normaliser.algebra
    order = normaliser.of(node.order)
    if not algebra.is_whole(order):
        raise Undecidable("the order of a coefficient is not known to be a whole number")
    with moving_symbol(normaliser, Motion.SMALL, sp.Symbol(node.variable)) as (small, _):
        body = _near_zero(normaliser, node, small)
        truncator = Truncator(algebra, small)
        if (number := order.constant()) is not None and truncator.suits(body, int(number)):
            value = truncator.coefficient(body, int(number))
            normaliser.methods.add("truncated power series")
            normaliser.record(partial(_step, algebra, node, value, None))
            return value
        terms = Decomposer(algebra, small).terms(body)
    value = sum((coefficient_of_term(normaliser, term, order) for term in terms), algebra.zero)
    normaliser.methods.add("coefficients of standard series")
    normaliser.record(partial(_step, algebra, node, value, terms))
    return value


def _near_zero(normaliser: Normalising, node: tree.Coefficient, small: Value) -> Value:
    """The body's normal form on both sides of 0. That of |s| differs between them, so it has no series."""
    algebra = normaliser.algebra
    try:
        with normaliser.binding({node.variable: small}):
            above = eventual_value(normaliser, node.body)
        with (
            moving_symbol(normaliser, Motion.SMALL, sp.Symbol(node.variable)) as (mirrored, _),
            normaliser.binding({node.variable: -mirrored}),
        ):
            below = eventual_value(normaliser, node.body)
            doubts = len(algebra.doubts)
            (symbol,) = algebra.symbols(small.variables())
            continued = normaliser.substituted(above, symbol, -mirrored)
    except DividesByZero:
        raise
    except (Undefined, Infinite):
        raise Undecidable(_NO_SERIES) from None
    if len(algebra.doubts) > doubts or not algebra.is_zero(below - continued):
        raise Undecidable(_NO_SERIES)
    return above


def _step(algebra: Algebra, node: tree.Coefficient, value: Value, terms: Sequence[Term] | None) -> ProofStep:
    """There are no `terms` if the series was truncated."""
    formulas: dict[str, Shown] = {
        "body": node.body,
        "power": tree.Power(tree.Name(node.variable), node.order),
        "value": algebra.region.shown(algebra.expr(value)),
    }
    if terms is None:
        sentence = "Expanding {body} around 0 as far as {power} gives it the coefficient {value}."
        return ProofStep(StepKind.COEFFICIENT, sentence, formulas)
    variable = sp.Symbol(node.variable)
    formulas["form"] = algebra.region.shown(sp.Add(*(term.expr(algebra, variable) for term in terms)))
    used = sorted({factor.source for term in terms for factor in term.factors})
    if any(len(term.factors) > 1 for term in terms):
        used.append("Cauchy's product")
    reason = f"By {' and '.join(used)}" if used else "So"
    sentence = f"Near 0, {{body}} is {{form}}. {reason} the coefficient of {{power}} is {{value}}."
    return ProofStep(StepKind.COEFFICIENT, sentence, formulas)
