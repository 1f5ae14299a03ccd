"""Show that two formulas are equal. This is the only source of the verdict "proved" for an identity.

Whatever is proved here is still put to the evaluator, by `checked_proofs`.
"""

from exactsub.notation import tree
from exactsub.notation.tree import Node
from exactsub.prover.attempts import Attempt
from exactsub.prover.comparison import compare
from exactsub.prover.domain import Domain
from exactsub.prover.induction.checking import Induction
from exactsub.prover.induction.goals import Goal
from exactsub.prover.summation.ranges import as_a_limit
from exactsub.support import clock

_INDUCTION_SECONDS = 4


def prove(
    claim: Node, truth: Node, domain: Domain, truth_limits_domain: bool = False, patience: float = 20
) -> Attempt:
    """With `truth_limits_domain`, nothing is claimed where `truth` has no value. `patience` is in seconds."""
    deadline = clock.now() + patience
    claim, truth = _against(claim, truth), _against(truth, claim)
    attempt = compare(claim, truth, domain, deadline, truth_limits_domain=truth_limits_domain)
    if not attempt.wants_induction:
        return attempt
    induction = Induction(min(deadline, clock.now() + _INDUCTION_SECONDS))
    step = induction.prove(Goal(claim, truth, domain))
    if step is None:
        return attempt
    attempt = compare(
        claim, truth, domain, deadline, truth_limits_domain=truth_limits_domain, known_equal=True
    )
    attempt.steps.append(step)
    attempt.methods |= induction.methods
    return attempt


def _against(side: Node, other: Node) -> Node:
    """A series that is said to be infinite is meant as the limit of its partial sums."""
    other_is_infinite = other in (tree.INFINITY, tree.MINUS_INFINITY)
    if other_is_infinite and isinstance(side, tree.OverRange) and side.high == tree.INFINITY:
        return as_a_limit(side)
    return side
