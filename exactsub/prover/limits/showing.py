"""A limit's step in a proof: the leading terms above and below, in the user's letters."""

from collections.abc import Callable

import sympy as sp

from exactsub.kernels.rational_functions import RationalFunction
from exactsub.notation import tree
from exactsub.prover.atoms import Value
from exactsub.prover.limits.asymptotics import Asymptotics, Expansion
from exactsub.prover.limits.expanding import Expander
from exactsub.prover.limits.scales import SLOWEST_LEVEL, Scale
from exactsub.prover.proof_steps import ProofStep, Shown, StepKind


def limit_step(
    node: tree.Limit, manner: str, large: sp.Expr, expander: Expander, body: Value, limit: Value | sp.Expr
) -> Callable[[], ProofStep]:
    """`large` is the large symbol in terms of the limit's variable, and `manner` says how that moves."""
    asymptotics = expander.asymptotics
    algebra = asymptotics.algebra
    top, bottom = (_greatest_terms(asymptotics, expander.polynomial(x)) for x in (body.num, body.den))
    has_quotient = not body.den.is_constant()

    def written(part: Expansion) -> sp.Expr:
        terms = [algebra.expr(weight) * scale.expr(algebra, large) for scale, weight in part.terms.items()]
        return algebra.region.shown(sp.Add(*terms, *(bound(error) for error in part.errors)))

    def bound(error: Scale) -> sp.Expr:
        plain = Scale.of(pair for pair in error.factors if pair[0] != SLOWEST_LEVEL)
        return sp.Function("O" if plain == error else "o")(plain.expr(algebra, large))

    def step() -> ProofStep:
        value = algebra.expr(limit) if isinstance(limit, RationalFunction) else limit
        formulas: dict[str, Shown] = {
            "variable": tree.Name(node.variable),
            "point": node.point,
            "body": node.body,
            "top": written(top),
            "limit": algebra.region.shown(value),
        }
        if has_quotient:
            formulas["bottom"] = written(bottom)
            form = "is a quotient with leading terms {top} above and {bottom} below"
        else:
            form = "has the leading terms {top}"
        sentence = f"As {{variable}} tends to {{point}}{manner}, {{body}} {form}, so it tends to {{limit}}."
        return ProofStep(StepKind.LIMIT, sentence, formulas)

    return step


def _greatest_terms(asymptotics: Asymptotics, x: Expansion) -> Expansion:
    """Without those that a term outweighs whose weight is known not to vanish."""
    algebra, ordering = asymptotics.algebra, asymptotics.ordering
    distinct: dict[Scale, Value] = {}
    for scale, weight in x.terms.items():
        same = next((other for other in distinct if ordering.known_trend(scale / other) == 0), scale)
        distinct[same] = distinct.get(same, algebra.zero) + weight
    signs = {scale: algebra.known_sign(weight) for scale, weight in distinct.items()}
    sure = ordering.greatest(scale for scale in distinct if signs[scale])

    def matters(scale: Scale) -> bool:
        return all(ordering.known_trend(scale / other) != -1 for other in sure)

    terms = {scale: weight for scale, weight in distinct.items() if signs[scale] != 0 and matters(scale)}
    return Expansion(terms, tuple(filter(matters, x.errors)))
