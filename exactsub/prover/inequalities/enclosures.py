"""A number is positive if a ball that is certified to hold it is."""

from exactsub.prover.evaluator.reals import NoValue, Unknown
from exactsub.prover.evaluator.values import PRECISE, USUAL, value_at
from exactsub.prover.inequalities.goals import Goal, Proof
from exactsub.prover.proof_steps import StepKind


def by_enclosure(goal: Goal) -> Proof | None:
    """For a number that has no normal form, such as a series that does not close."""
    if goal.gap.free_names:
        return None
    for care in (USUAL, PRECISE):
        try:
            value = value_at(goal.gap, {}, care)
        except (NoValue, Unknown):
            return None
        if value > 0:
            sentence = "A ball that is certified to hold {number} lies above 0."
            return Proof().under(StepKind.SIGN, sentence, {"number": goal.gap}).by("certified enclosures")
        if value <= 0:
            return None
    return None
