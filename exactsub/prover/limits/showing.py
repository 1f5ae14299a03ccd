"""A limit's step in a proof: the leading terms above and below, in the user's letters."""

from collections.abc import Sequence
from contextlib import suppress

import sympy as sp

from exactsub.kernels.rational_functions import RationalFunction
from exactsub.notation import tree
from exactsub.prover.algebra import Algebra
from exactsub.prover.atoms import Value
from exactsub.prover.limits.asymptotics import Asymptotics, Expansion, TooShallow
from exactsub.prover.limits.expanding import Expander
from exactsub.prover.limits.scales import SLOWEST_LEVEL, Scale
from exactsub.prover.obstacles import Split, Undecidable, Undefined
from exactsub.prover.proof_steps import ProofStep, Shown, StepKind

_FEW_TERMS = 3


class O(sp.Function):  # noqa: E742
    """Landau's symbol, only to be written: at most a constant times its argument."""


class o(sp.Function):  # noqa: N801
    """Likewise, for what is negligible beside its argument."""


def shown_expansions(expander: Expander, body: Value, halves: Sequence[Value]) -> list[Expansion]:
    """Those of the `halves` of a quotient, if they need no further cases; or else that of the body."""
    asymptotics = expander.asymptotics
    with suppress(Split, Undecidable, Undefined, TooShallow):
        expansions = [expander.of(half) for half in halves]
        if expansions and all(asymptotics.leading(x) for x in expansions):
            return [_greatest_terms(asymptotics, x) for x in expansions]
    whole = expander.of(body)
    return [whole if len(whole.terms) <= _FEW_TERMS else _greatest_terms(asymptotics, whole)]


def limit_step(
    algebra: Algebra,
    node: tree.Limit,
    manner: str,
    large: sp.Expr,
    expansions: Sequence[Expansion],
    limit: Value | sp.Expr,
) -> ProofStep:
    """`large` is the large symbol in terms of the limit's variable, and `manner` says how that moves."""

    def written(part: Expansion) -> sp.Expr:
        terms = [algebra.expr(weight) * scale.expr(algebra, large) for scale, weight in part.terms.items()]
        return algebra.region.shown(sp.Add(*terms, *map(bound, part.errors)))

    def bound(error: Scale) -> sp.Expr:
        plain = Scale.of(pair for pair in error.factors if pair[0] != SLOWEST_LEVEL)
        return (O if plain == error else o)(plain.expr(algebra, large))

    formulas: dict[str, Shown] = {
        "variable": tree.Name(node.variable),
        "point": node.point,
        "body": node.body,
        "limit": algebra.region.shown(algebra.expr(limit) if isinstance(limit, RationalFunction) else limit),
    }
    if len(expansions) == 1:
        formulas["expansion"] = written(expansions[0])
        form = "the expansion of {body} begins with {expansion}"
    else:
        formulas["top"], formulas["bottom"] = map(written, expansions)
        form = "the numerator of {body} has the leading term {top}, and its denominator {bottom}"
    sentence = f"As {{variable}} tends to {{point}}{manner}, {form}. So it tends to {{limit}}."
    return ProofStep(StepKind.LIMIT, sentence, formulas)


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
